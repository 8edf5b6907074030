//! `runner CONFIG.toml`, `merge` and `plot`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use scenario::text::count;

use crate::config::Config;
use crate::config::measures::drawable;
use crate::console::{Console, warn, warn_of};
use crate::outputs::FilesRead;
use crate::sweep::{Paths, Shard, Sweep, redraw_figure};
use crate::versions;

pub struct Configs {
    pub configs: Vec<PathBuf>,
    /// Where `results/` and `figures/` go.
    pub out: Option<PathBuf>,
    /// Overrides each config's own.
    pub seed: Option<u64>,
}

impl Configs {
    fn read(&self, shard: Option<Shard>) -> Result<Vec<(Config, Paths)>> {
        ensure!(
            !self.configs.is_empty(),
            "name a config, such as configs/fig2.toml, or see --help"
        );
        let mut read: Vec<(Config, Paths)> = Vec::new();
        for path in &self.configs {
            let config = Config::read(path, self.seed)?;
            ensure!(
                read.iter().all(|(other, _)| other.name != config.name),
                "two configs are called {}; rename one",
                config.name
            );
            let paths = Paths::new(self.out.as_deref().unwrap_or(Path::new("")), &config);
            read.push((config, paths));
        }
        let mut inputs = FilesRead::default();
        for (config, _) in &read {
            inputs.add(&config.path);
            config.grid.paths().for_each(|path| inputs.add(&config.directory().join(path)));
            let mut measures = drawable(config.kind, &config.grid);
            measures.extend(config.layout.measures().cloned());
            if let Some(unused) = config.layout.names.unused(&config.grid, measures) {
                warn(&format!(
                    "{}: [plot.names] has `{unused}`, which is no key, value or measure here",
                    config.path.display()
                ));
            }
        }
        for (_, paths) in &read {
            let shard_file = shard.map(|shard| paths.shard(shard));
            inputs.refuse_to_replace(
                paths.outputs().into_iter().chain([paths.journal(shard)]).chain(shard_file),
            )?;
        }
        Ok(read)
    }

    /// Every config is checked before any is run.
    fn prepare(&self, shard: Option<Shard>) -> Result<Vec<Sweep>> {
        self.read(shard)?.into_iter().map(|(config, paths)| Sweep::prepare(config, paths)).collect()
    }
}

pub fn run(args: &Configs, dry_run: bool, shard: Option<Shard>, console: Console) -> Result<()> {
    let sweeps = args.prepare(shard)?;
    for Sweep { config, notes, .. } in &sweeps {
        let is_given = |name: &str| config.grid.axis(name).is_some();
        let warning = config.version.as_ref().and_then(|own| versions::warning(own, is_given));
        warning.iter().for_each(|warning| warn(&format!("{}: {warning}", config.path.display())));
        console.remark(notes)?;
    }
    sweeps.iter().try_for_each(|sweep| sweep.refuse_to_replace_edits(shard))?;
    if dry_run {
        return preview(&sweeps, shard, console);
    }
    let mut files = Vec::new();
    for sweep in &sweeps {
        files.extend(sweep.run(shard, console)?);
    }
    console.wrote(&files, &doubts(&sweeps))
}

fn doubts(sweeps: &[Sweep]) -> Vec<String> {
    sweeps.iter().flat_map(|sweep| sweep.doubts.iter().cloned()).collect()
}

fn preview(sweeps: &[Sweep], shard: Option<Shard>, console: Console) -> Result<()> {
    let (mut lines, mut json) = (Vec::new(), Vec::new());
    for sweep in sweeps {
        let config = &sweep.config;
        let files =
            shard.map_or_else(|| sweep.paths.outputs(), |shard| vec![sweep.paths.shard(shard)]);
        let files: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        let (points, graphs) = (config.grid.len(), sweep.graph_count());
        lines.push(format!(
            "{}: {} points × {} replicates, on {} graphs",
            config.name,
            count(points),
            config.replicates,
            count(graphs)
        ));
        lines.extend(files.iter().map(|file| format!("  would write {file}")));
        json.push(serde_json::json!({ "name": config.name, "points": points, "replicates": config.replicates, "graphs": graphs, "files": files }));
    }
    let doubts = doubts(sweeps);
    console.answer(&serde_json::json!({ "sweeps": json, "doubts": doubts }), &lines)?;
    warn_of(&doubts);
    Ok(())
}

pub fn merge(args: &Configs, console: Console) -> Result<()> {
    let sweeps = args.prepare(None)?;
    sweeps.iter().try_for_each(|sweep| sweep.refuse_to_replace_edits(None))?;
    let files: Result<Vec<_>> = sweeps.iter().map(|sweep| sweep.merge(console)).collect();
    console.wrote(&files?.concat(), &doubts(&sweeps))
}

pub fn redraw(args: &Configs, console: Console) -> Result<()> {
    let mut files = Vec::new();
    for (config, paths) in args.read(None)? {
        let (written, notes) = redraw_figure(&config, &paths)?;
        console
            .remark(&Vec::from_iter(notes.iter().map(|note| format!("{}: {note}", config.name))))?;
        files.extend(written);
    }
    console.wrote(&files, &[])
}

//! The commands for sweeps: `runner CONFIG.toml`, `merge` and `plot`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use scenario::text::count;
use serde_json::json;

use crate::config::Config;
use crate::config::measures::available;
use crate::console::{Console, warn, warn_of};
use crate::outputs::FilesRead;
use crate::sweep::{INDEX, Paths, Shard, Sweep, redraw_figure};
use crate::versions;

pub struct Configs {
    pub configs: Vec<PathBuf>,
    /// The folder in which `results/` and `figures/` are created.
    pub out: Option<PathBuf>,
    /// A seed that overrides the seed of each config.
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
            config
                .grid
                .paths()
                .into_iter()
                .for_each(|path| inputs.add(&config.directory().join(path)));
            let mut measures = available(config.kind, &config.grid);
            measures.extend(config.named_measures().cloned());
            measures.extend(config.layout.levels.iter().map(f64::to_string));
            if let Some(unused) = config.layout.names.unused(&config.grid, measures) {
                warn(&format!(
                    "{}: [plot.names] has `{unused}`, which is not a key, value or measure of this config",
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

    /// Reads and checks every config, so that a mistake is reported before any config is run.
    fn prepare(&self, shard: Option<Shard>) -> Result<Vec<Sweep>> {
        self.read(shard)?.into_iter().map(|(config, paths)| Sweep::prepare(config, paths)).collect()
    }
}

/// The flags that apply only to running a sweep.
#[derive(Clone, Copy)]
pub struct Mode {
    pub dry_run: bool,
    pub fresh: bool,
    pub shard: Option<Shard>,
}

pub fn run(args: &Configs, Mode { dry_run, fresh, shard }: Mode, console: Console) -> Result<()> {
    let sweeps = args.prepare(shard)?;
    for sweep in &sweeps {
        let config = &sweep.config;
        let warning = config
            .version
            .as_ref()
            .and_then(|own| versions::warning(own, |name| config.grid.has(name)));
        warning.iter().for_each(|warning| warn(&format!("{}: {warning}", config.path.display())));
        console.remark(sweep.notes())?;
    }
    sweeps.iter().try_for_each(|sweep| sweep.refuse_to_replace_edits(shard))?;
    if dry_run {
        return preview(&sweeps, shard, console);
    }
    let (mut files, mut tallies) = (Vec::new(), Vec::new());
    for sweep in &sweeps {
        let tally = sweep.run(shard, fresh, console)?;
        tallies.push(json!({ "name": sweep.config.name, "reused": tally.reused, "computed": tally.computed, "skipped": tally.skipped }));
        files.extend(tally.files);
    }
    console.wrote_with(&files, &doubts(&sweeps), json!({ "sweeps": tallies }))
}

fn doubts(sweeps: &[Sweep]) -> Vec<String> {
    sweeps.iter().flat_map(|sweep| sweep.doubts().iter().cloned()).collect()
}

fn preview(sweeps: &[Sweep], shard: Option<Shard>, console: Console) -> Result<()> {
    let (mut lines, mut json) = (Vec::new(), Vec::new());
    for sweep in sweeps {
        let Sweep { config, paths, .. } = sweep;
        let index = (!config.keep.is_empty()).then(|| paths.kept().join(INDEX));
        let files = shard.map_or_else(
            || paths.outputs().into_iter().chain(index).collect(),
            |shard| vec![paths.shard(shard)],
        );
        let files: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        let (points, graphs, (skipped, why)) =
            (config.grid.len(), sweep.graph_count(), sweep.skipped());
        let (least, most) = config.replicate_range();
        let replicates =
            if least == most { most.to_string() } else { format!("{least} to {most}") };
        lines.push(format!(
            "{}: {} points × {replicates} replicates, on {} graphs",
            config.name,
            count(points),
            count(graphs)
        ));
        lines.extend(files.iter().map(|file| format!("  would write {file}")));
        lines.extend(why);
        json.push(json!({ "name": config.name, "points": points, "replicates": most, "graphs": graphs, "skipped": skipped, "files": files }));
    }
    let doubts = doubts(sweeps);
    console.answer(&json!({ "sweeps": json, "doubts": doubts }), &lines)?;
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

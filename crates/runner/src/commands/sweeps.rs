//! `runner CONFIG.toml`, `merge` and `plot`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::CommandFactory;

use crate::cli::{Cli, Global};
use crate::config::Config;
use crate::console::count;
use crate::sweep::{Paths, Shard, Sweep, redraw_figure};

#[derive(clap::Args)]
pub struct Configs {
    /// Experiments to run
    #[arg(value_name = "CONFIG.toml")]
    configs: Vec<PathBuf>,
    /// Where `results/` and `figures/` go [default: here]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    configs: Configs,
    /// Show the grid's size and the files it would write
    #[arg(long)]
    dry_run: bool,
    /// Run only part I of N, counted from 1; `runner merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

impl RunArgs {
    pub fn is_empty(&self) -> bool {
        self.configs.configs.is_empty()
            && self.configs.out.is_none()
            && !self.dry_run
            && self.shard.is_none()
    }
}

impl Configs {
    fn read(&self, global: &Global) -> Result<Vec<(Config, Paths)>> {
        ensure!(
            !self.configs.is_empty(),
            "name a config, such as configs/fig2.toml, or see --help"
        );
        let mut read: Vec<(Config, Paths)> = Vec::new();
        for path in &self.configs {
            refuse_misspelt_command(path)?;
            let config = Config::read(path, global.rng_seed)?;
            ensure!(
                read.iter().all(|(other, _)| other.name != config.name),
                "two configs are called {}; rename one",
                config.name
            );
            let paths = Paths::new(self.out.as_deref().unwrap_or(Path::new("")), &config);
            read.push((config, paths));
        }
        Ok(read)
    }

    /// Every config is checked before any is run.
    fn prepare(&self, global: &Global) -> Result<Vec<Sweep>> {
        self.read(global)?
            .into_iter()
            .map(|(config, paths)| Sweep::prepare(config, paths))
            .collect()
    }
}

fn refuse_misspelt_command(path: &Path) -> Result<()> {
    let (word, cli) = (path.to_string_lossy(), Cli::command());
    match graphio::nearest(&word, cli.get_subcommands().map(clap::Command::get_name)) {
        Some((command, ..=2)) if !path.exists() => {
            bail!("`{word}` is neither a config nor a command; did you mean `{command}`?")
        }
        _ => Ok(()),
    }
}

pub fn run(args: &RunArgs, global: &Global) -> Result<()> {
    let sweeps = args.configs.prepare(global)?;
    if args.dry_run {
        return preview(&sweeps, args.shard, global);
    }
    let mut files = Vec::new();
    for sweep in &sweeps {
        files.extend(sweep.run(args.shard, global)?);
    }
    global.wrote(&files)
}

fn preview(sweeps: &[Sweep], shard: Option<Shard>, global: &Global) -> Result<()> {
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
    global.answer(&serde_json::json!({ "sweeps": json }), &lines)
}

pub fn merge(args: &Configs, global: &Global) -> Result<()> {
    let files: Result<Vec<_>> = args.prepare(global)?.iter().map(Sweep::merge).collect();
    global.wrote(&files?.concat())
}

pub fn redraw(args: &Configs, global: &Global) -> Result<()> {
    let files: Result<Vec<_>> =
        args.read(global)?.iter().map(|(config, paths)| redraw_figure(config, paths)).collect();
    global.wrote(&files?.concat())
}

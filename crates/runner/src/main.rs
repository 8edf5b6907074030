//! The command line: plans, scores and bounds for one network, and sweeps over many.

mod cli;
mod commands;
mod config;
mod console;
mod outputs;
mod plot;
mod scenario;
mod sweep;
mod table;

use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::cli::{Cli, Command};

const MAX_THREADS: usize = 1024;

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::warn(&format!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn run(cli: Cli) -> Result<()> {
    let global = &cli.global;
    if let Some(threads) = global.threads {
        ensure!(
            (1..=MAX_THREADS).contains(&threads),
            "--threads is {threads}, but must be from 1 to {MAX_THREADS}"
        );
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(global.threads.unwrap_or(0)).build();
    let Some(command) = &cli.command else {
        return pool
            .context("cannot start threads")?
            .install(|| commands::sweeps::run(&cli.sweep, global));
    };
    ensure!(
        cli.sweep.is_empty(),
        "configs, --out, --dry-run and --shard cannot come before a command"
    );
    // Running inside the pool saves a hand-over between threads at every parallel step.
    pool.context("cannot start threads")?.install(|| match command {
        Command::Inspect(network) => commands::inspect::run(network, global),
        Command::Bound(args) => commands::bound::run(args, global),
        Command::Immunize(args) => commands::immunize::run(args, global),
        Command::Evaluate(args) => commands::evaluate::run(args, global),
        Command::Merge(args) => commands::sweeps::merge(args, global),
        Command::Plot(args) => commands::sweeps::redraw(args, global),
        Command::Generate(args) => commands::generate::run(args, global),
        Command::Init { directory } => commands::init::run(directory, global),
        Command::Completions { shell } => cli::print_completions(*shell),
    })
}

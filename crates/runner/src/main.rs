//! The `runner` program. It computes plans, scores and bounds for one network, and runs sweeps over
//! many.
//!
//! Only this file and `cli` know the command line. Each command is a module of `commands`.

mod cli;
mod commands;
mod config;
mod console;
mod outputs;
mod plot;
mod sweep;
mod table;
mod versions;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::ArgMatches;
use scenario::{Command, Options};

use crate::commands::sweeps::{self, Configs, Mode};
use crate::commands::{generate, init, network, repeat};
use crate::console::Console;
use crate::outputs::FilesRead;

fn main() -> ExitCode {
    match run(&cli::command().get_matches()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::warn(&format!("error: {}", console::describe(&error)));
            ExitCode::FAILURE
        }
    }
}

fn run(top: &ArgMatches) -> Result<()> {
    let (name, matches) = top.subcommand().unwrap_or(("", top));
    let is_for_sweeps = ["configs", "out", "shard"].iter().any(|id| top.contains_id(id))
        || top.get_flag("dry_run")
        || top.get_flag("fresh");
    ensure!(
        name.is_empty() || !is_for_sweeps,
        "configs, --out, --dry-run, --fresh and --shard cannot come before a command"
    );
    let options = cli::options(matches)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).build();
    // Running the whole command inside the thread pool avoids a hand-over between threads at every
    // parallel step.
    pool.context("cannot start threads")?.install(|| dispatch(name, matches, &options))
}

fn dispatch(name: &str, matches: &ArgMatches, options: &Options) -> Result<()> {
    let console = Console {
        json: matches.get_flag("json"),
        quiet: matches.get_flag("quiet"),
        verbose: matches.get_flag("verbose"),
    };
    let path = |id: &str| matches.try_get_one::<PathBuf>(id).ok().flatten().cloned();
    let on_network = |command| {
        network::run(command, options, path("out").as_deref(), FilesRead::default(), console)
    };
    let configs = || {
        let configs: Vec<PathBuf> =
            matches.get_many("configs").into_iter().flatten().cloned().collect();
        configs.iter().try_for_each(|config| cli::refuse_misspelt_command(config))?;
        anyhow::Ok(Configs { configs, out: path("out"), seed: options.rng_seed })
    };
    let draws_nothing = ["init", "plot", "completions"].contains(&name);
    if draws_nothing && options.rng_seed.is_some() && !console.quiet {
        console::warn(&format!("--rng-seed has no effect: `{name}` draws nothing at random"));
    }
    if name == "completions" && console.json && !console.quiet {
        console::warn("--json has no effect: completions are a shell script");
    }
    match name {
        "inspect" => on_network(Command::Inspect),
        "bound" => on_network(Command::Bound),
        "evaluate" => on_network(Command::Evaluate),
        "immunize" => on_network(Command::Immunize),
        "repeat" => repeat::run(
            &path("summary").unwrap_or_default(),
            path("out").as_deref(),
            options.rng_seed,
            console,
        ),
        "generate" => generate::run(
            &options.clone().for_generating()?,
            &path("out").unwrap_or_default(),
            console,
        ),
        "init" => init::run(&path("directory").unwrap_or_default(), console),
        "merge" => sweeps::merge(&configs()?, console),
        "plot" => sweeps::redraw(&configs()?, console),
        "completions" => {
            let (shell, mut script) =
                (matches.get_one::<clap_complete::Shell>("shell"), Vec::new());
            clap_complete::generate(
                *shell.context("name a shell")?,
                &mut cli::command(),
                "runner",
                &mut script,
            );
            console::print(String::from_utf8_lossy(&script).trim_end())
        }
        _ => {
            let [dry_run, fresh] = ["dry_run", "fresh"].map(|id| matches.get_flag(id));
            sweeps::run(
                &configs()?,
                Mode { dry_run, fresh, shard: matches.get_one("shard").copied() },
                console,
            )
        }
    }
}

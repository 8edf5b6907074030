//! The commands and their help.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::commands::{bound, evaluate, generate, immunize, sweeps};
use crate::console;
use crate::scenario::NetworkArgs;

const EXAMPLES: &str = "Examples:
  runner init .                  write out the paper's configs and an example network
  runner configs/fig2.toml       regenerate the paper's Figure 2
  runner inspect contacts.csv    see how a file is read
  runner immunize contacts.csv --r0 1.5 --infected Ann,Bo -k 20 --out plan";

const IMMUNIZE_EXAMPLES: &str = "Examples:
  runner immunize contacts.csv --r0 1.5 --infected Ann,Bo -k 20 --out plan
  runner immunize contacts.csv --per-contact 0.01 --infected-random 5 -k 50 --target links
  runner immunize school.gexf --r0 2 --gamma 0.3 --infected-file cases.txt -k 2 \\
      --target groups --group-column class --acceptance 0.7";

/// Whom to vaccinate in a contact network, and how good that plan is.
#[derive(Parser)]
#[command(name = "runner", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(subcommand_precedence_over_arg = true, allow_negative_numbers = true)]
#[command(override_usage = "runner <CONFIG.toml>... [OPTIONS]\n       runner <COMMAND> [OPTIONS]")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub sweep: sweeps::RunArgs,
    #[command(flatten)]
    pub global: Global,
}

#[derive(Args)]
#[command(next_help_heading = "Everywhere")]
pub struct Global {
    /// Print one JSON object on stdout, and nothing else
    #[arg(long, global = true)]
    pub json: bool,
    /// Threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<usize>,
    /// The source of all randomness [default: 1, or the config's seed]
    #[arg(long, global = true, value_name = "N")]
    pub rng_seed: Option<u64>,
    /// No notes and no progress bar
    #[arg(long, global = true)]
    pub quiet: bool,
}

pub const DEFAULT_SEED: u64 = 1;

impl Global {
    pub fn seed(&self) -> u64 {
        self.rng_seed.unwrap_or(DEFAULT_SEED)
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Show what was read from a network file, and how
    #[command(after_help = "Example:\n  runner inspect contacts.csv.gz --columns 2,3")]
    Inspect(Box<NetworkArgs>),
    /// Compute the paper factor (the paper's number; no guarantee)
    #[command(
        allow_negative_numbers = true,
        after_help = "Example:\n  runner bound contacts.csv --r0 1.5 -k 100"
    )]
    Bound(Box<bound::Args>),
    /// Choose a plan, score it and certify it
    #[command(allow_negative_numbers = true, after_help = IMMUNIZE_EXAMPLES)]
    Immunize(Box<immunize::Args>),
    /// Score any plan, or the outbreak with none
    #[command(allow_negative_numbers = true)]
    #[command(
        after_help = "Example:\n  runner evaluate contacts.csv --r0 1.5 --infected Ann,Bo --plan plan/plan.csv"
    )]
    Evaluate(Box<evaluate::Args>),
    /// Join a sweep's finished shards into its tables and figure
    #[command(
        after_help = "Example:\n  runner big.toml --shard 1/2; runner big.toml --shard 2/2; runner merge big.toml"
    )]
    Merge(sweeps::Configs),
    /// Redraw a config's figure from its table
    #[command(after_help = "Example:\n  runner plot configs/fig2.toml")]
    Plot(sweeps::Configs),
    /// Write a random graph to a file
    #[command(allow_negative_numbers = true)]
    #[command(
        after_help = "Example:\n  runner generate ba -n 10000 --mean-degree 10 --out ba.graphml"
    )]
    Generate(generate::Args),
    /// Write out the shipped configs and the example network
    Init {
        /// Where to put `configs/`
        #[arg(default_value = ".")]
        directory: PathBuf,
    },
    /// Print shell completions
    #[command(after_help = "Example:\n  source <(runner completions bash)")]
    Completions { shell: clap_complete::Shell },
}

pub fn print_completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "runner", &mut script);
    console::print(String::from_utf8_lossy(&script).trim_end())
}

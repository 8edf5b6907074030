//! The commands and help of the command line. The flags are generated from the options table of the
//! `scenario` crate.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use scenario::{Command, Graphs, Group, Kind, Options, Spec};
use serde_json::{Map, Value};

use crate::sweep::Shard;

const EXAMPLES: &str = "Examples:
  runner init                            write out the paper's configs and two example networks
  runner configs/fig2.toml               regenerate the paper's Figure 2
  runner inspect configs/data/town.csv   see how a file is read
  runner immunize configs/data/town.csv --network-r0 2 --infected p1,p2,p3 -k 20 --out plan";

const IMMUNIZE_EXAMPLES: &str = "Examples, on the networks that `runner init` writes:
  # Three people are ill, and there are 20 doses.
  runner immunize configs/data/town.csv --network-r0 2 --infected p1,p2,p3 -k 20 --out plan

  # No case is known yet, and there are doses for 5% of the town.
  runner immunize configs/data/town.csv --network-r0 2 --introductions 1 -k 5%

  # An SEIR disease on a log of contacts, with the plan tested on the last two days.
  runner immunize configs/data/ward.csv --per-contact 0.05 --infected w1,w2 -k 8 \\
      --step 1h --cycle 5d --latent-period 2d --infectious-period 4d --holdout 2d";

const REQUIRED: &str = "Give a network, one option under Transmission, and who is infected.";

/// The options that most users need. `-h` shows only these, and `--help` shows every option.
const COMMON: &[&str] = &[
    "network",
    "directed",
    "columns",
    "places",
    "nodes",
    "k",
    "goal",
    "plan",
    "network_r0",
    "r0",
    "p",
    "per_contact",
    "step",
    "infectious_period",
    "latent_period",
    "cycle",
    "efficacy",
    "infected",
    "infected_file",
    "introductions",
    "holdout",
];

fn switch(name: &'static str, help: impl Into<String>) -> Arg {
    Arg::new(name).long(name.replace('_', "-")).help(help.into()).action(ArgAction::SetTrue)
}

fn flags(spec: &'static Spec) -> Vec<Arg> {
    let help = spec.help.replace(" (default: false)", "");
    let first_sentence = help.split_once(". ").map_or(help.trim_end_matches('.'), |split| split.0);
    let mut flag = switch(spec.name, first_sentence).long_help(help.clone());
    if spec.kind != Kind::Flag {
        flag = flag.value_name(spec.value_name).action(if spec.kind.is_list() {
            ArgAction::Append
        } else {
            ArgAction::Set
        });
    }
    // This lets a value such as `-2d` get its own error, and not be mistaken for a flag.
    flag = flag.allow_hyphen_values(spec.kind == Kind::Length);
    if !spec.words.is_empty() {
        flag = flag.value_parser(PossibleValuesParser::new(&spec.words)).ignore_case(true);
    }
    flag = match (spec.name, spec.name.parse::<char>()) {
        ("network", _) => flag.long(None).required_unless_present("family"),
        // `-k` and `-n` are short flags, but `--p` has been a long flag in every release.
        ("k" | "n", Ok(letter)) => flag.short(letter).long(spec.alias.unwrap_or(spec.name)),
        _ => flag,
    };
    let opposite = spec.opposite.map(|(name, help)| switch(name, help).hide_short_help(true));
    let placed =
        |flag: Arg| flag.help_heading(spec.group.heading()).global(spec.group == Group::Everywhere);
    let flag = flag.hide_short_help(!COMMON.contains(&spec.name));
    [flag].into_iter().chain(opposite).map(placed).collect()
}

fn flags_where(applies: impl Fn(&Spec) -> bool) -> Vec<Arg> {
    Options::specs_by_topic().into_iter().filter(|spec| applies(spec)).flat_map(flags).collect()
}

/// Returns the flags of a `command` that reads a network or generates one.
fn flags_of(command: Command) -> Vec<Arg> {
    let generating = flags_where(|spec| {
        spec.graphs == Graphs::Generated
            && (spec.group == Group::Network || command >= Command::Bound)
    });
    let in_place = |flag: Arg| {
        flag.help_heading("A random graph, in place of NETWORK").conflicts_with("network")
    };
    let own = flags_where(|spec| spec.applies_to(command) && spec.group != Group::Everywhere);
    own.into_iter().chain(generating.into_iter().map(in_place)).collect()
}

/// Returns the arguments of `generate`, whose one positional argument is a graph family or a
/// network to shuffle.
fn flags_of_generate() -> Vec<Arg> {
    let families = Options::spec("family").map(|spec| spec.words.join(", ")).unwrap_or_default();
    let source = Arg::new("network")
        .value_name("FAMILY")
        .required(true)
        .help_heading(Group::Network.heading());
    let mut flags = vec![source.help(format!(
        "The family of the graph: {families}. With --shuffle, give a network file instead"
    ))];
    let parameters = flags_where(|spec| spec.is_for_generating() && spec.name != "family");
    flags.extend(parameters.into_iter().map(|flag| flag.hide_short_help(false)));
    let reading = flags_where(|spec| {
        spec.group == Group::Network && !spec.is_for_generating() && spec.name != "network"
    });
    flags.extend(
        reading
            .into_iter()
            .map(|flag| flag.help_heading("Reading a network to shuffle").hide_short_help(true)),
    );
    flags
}

fn out(value_name: &'static str, help: &'static str) -> Arg {
    Arg::new("out")
        .long("out")
        .value_name(value_name)
        .help(help)
        .value_parser(value_parser!(PathBuf))
}

fn configs() -> [Arg; 2] {
    let configs = Arg::new("configs")
        .value_name("CONFIG.toml")
        .help("The configs of the sweeps to run")
        .action(ArgAction::Append);
    [
        configs.value_parser(value_parser!(PathBuf)),
        out("DIR", "The folder to put `results/` and `figures/` in (default: the current folder)"),
    ]
}

fn subcommand(name: &'static str, about: &'static str, example: &str) -> clap::Command {
    clap::Command::new(name)
        .about(about)
        .after_help(format!("`--help` lists every option.\n\nExample:\n  {example}"))
        .after_long_help(format!("Example:\n  {example}"))
        .allow_negative_numbers(true)
}

pub fn command() -> clap::Command {
    let everywhere = Group::Everywhere.heading();
    let shard =
        Arg::new("shard").long("shard").value_name("I/N").value_parser(value_parser!(Shard));
    let endings = "The file to write. Its ending sets the format: .txt, .csv, .tsv, .mtx, .graphml, .gexf, .gml or .net, with .gz to compress it";
    let subcommands = [
        subcommand(
            "inspect",
            "Show how a network file is read, and what each row is taken to mean",
            "runner inspect contacts.csv.gz --columns 2,3",
        )
        .args(flags_of(Command::Inspect)),
        subcommand(
            "bound",
            "Compute the paper's approximation factor, which is not a guarantee, and the proved factor",
            "runner bound contacts.csv --r0 1.5 -k 100",
        )
        .args(flags_of(Command::Bound)),
        subcommand("immunize", "Choose whom to vaccinate, and estimate how good that plan is", "")
            .after_help(format!("{REQUIRED}\n`--help` lists every option.\n\n{IMMUNIZE_EXAMPLES}"))
            .after_long_help(format!("{REQUIRED}\n\n{IMMUNIZE_EXAMPLES}"))
            .arg(out("DIR", "Write the plan, a report, charts and each node's risk into this folder"))
            .args(flags_of(Command::Immunize)),
        subcommand(
            "evaluate",
            "Estimate what a given plan averts, or how large outbreaks are with no plan",
            "runner evaluate contacts.csv --r0 1.5 --infected Ann,Bo --plan plan/plan.csv",
        )
        .arg(out("DIR", "Write a report, charts and each node's risk into this folder"))
        .args(flags_of(Command::Evaluate)),
        subcommand(
            "repeat",
            "Repeat the run that a summary.json records",
            "runner repeat plan/summary.json --out again",
        )
        .arg(
            Arg::new("summary")
                .value_name("SUMMARY.json")
                .help("A summary that --out wrote, or that was saved from --json")
                .required(true)
                .value_parser(value_parser!(PathBuf)),
        )
        .arg(out("DIR", "Write the run's files into this folder")),
        subcommand(
            "merge",
            "Join a sweep's finished shards into its tables and figure",
            "runner big.toml --shard 1/2; runner big.toml --shard 2/2; runner merge big.toml",
        )
        .args(configs()),
        subcommand(
            "plot",
            "Redraw a config's figure from its table",
            "runner plot configs/fig2.toml",
        )
        .args(configs()),
        subcommand(
            "generate",
            "Write a random graph, or a shuffled copy of a network, to a file",
            "runner generate ba -n 10000 --mean-degree 10 --out ba.graphml",
        )
        .args(flags_of_generate())
        .arg(out("FILE", endings).required(true)),
        subcommand(
            "init",
            "Write out the shipped configs and the example networks",
            "runner init .",
        )
        .arg(
            Arg::new("directory")
                .help("The folder to put `configs/` in")
                .default_value(".")
                .value_parser(value_parser!(PathBuf)),
        ),
        subcommand("completions", "Print shell completions", "source <(runner completions bash)")
            .arg(
                Arg::new("shell").required(true).value_parser(value_parser!(clap_complete::Shell)),
            ),
    ];
    clap::Command::new("runner")
        .about("Chooses whom to vaccinate in a contact network, and says how good that plan is")
        .max_term_width(100)
        .version(crate::versions::CURRENT)
        .override_usage("runner <CONFIG.toml>... [OPTIONS]\n       runner <COMMAND> [OPTIONS]")
        .after_help(EXAMPLES)
        .arg_required_else_help(true)
        .subcommand_precedence_over_arg(true)
        .allow_negative_numbers(true)
        .args(configs())
        .arg(switch(
            "dry_run",
            "Show the size of each sweep and the files that it would write, and run nothing",
        ))
        .arg(switch("fresh", "Compute every point, and reuse none from earlier runs"))
        .arg(shard.help("Run only shard I of N, counted from 1. `runner merge` joins the shards"))
        .arg(
            switch("json", "Print one JSON object on stdout, and nothing else")
                .global(true)
                .help_heading(everywhere),
        )
        .arg(
            switch(
                "verbose",
                "Show every note on how the input was read, and time each step of the solver",
            )
            .global(true)
            .help_heading(everywhere),
        )
        .arg(
            switch("quiet", "Hide the notes and the progress bar")
                .global(true)
                .help_heading(everywhere),
        )
        .args(flags_where(|spec| spec.group == Group::Everywhere))
        .subcommands(subcommands)
}

/// Builds the options from the parsed arguments.
pub fn options(matches: &ArgMatches) -> Result<Options> {
    let mut values = Map::new();
    for spec in Options::specs() {
        for name in [spec.name].into_iter().chain(spec.opposite.map(|opposite| opposite.0)) {
            let texts = || matches.try_get_many::<String>(name).ok().flatten();
            let value = match spec.kind {
                Kind::Flag => matches
                    .try_get_one::<bool>(name)
                    .ok()
                    .flatten()
                    .filter(|is_set| **is_set)
                    .map(|_| true.into()),
                kind if kind.is_list() => texts().map(|texts| texts.cloned().collect()),
                _ => {
                    texts().and_then(|mut texts| texts.next()).map(|text| Value::from(text.clone()))
                }
            };
            values.extend(value.map(|value| (name.to_owned(), value)));
        }
    }
    Ok(Options::from_values(&values)?)
}

pub fn refuse_misspelt_command(config: &std::path::Path) -> Result<()> {
    let (word, cli) = (config.to_string_lossy(), command());
    match graphio::nearest(&word, cli.get_subcommands().map(clap::Command::get_name)) {
        Some((command, ..=2)) if !config.exists() => {
            bail!("`{word}` is neither a config nor a command; did you mean `{command}`?")
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_help_has_the_common_options_and_the_long_help_has_all() {
        let mut immunize = command().find_subcommand("immunize").unwrap().clone().term_width(100);
        let [short, long] =
            [immunize.render_help(), immunize.render_long_help()].map(|help| help.to_string());
        assert!(COMMON.iter().all(|name| Options::spec(name).is_some()));
        assert!(short.lines().count() <= 70, "{short}");
        assert!(short.contains("--infected-file") && !short.contains("--bound-runs"), "{short}");
        let flags = immunize.get_arguments().filter_map(Arg::get_long);
        flags.for_each(|flag| assert!(long.contains(&format!("--{flag}")), "{flag}"));
    }
}

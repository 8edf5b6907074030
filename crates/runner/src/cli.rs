//! The command line: its commands and help. The flags of a scenario come from its options.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use scenario::{Command, Graphs, Group, Kind, Options, Spec};
use serde_json::{Map, Value};

use crate::sweep::Shard;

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

const EVERYWHERE: &str = "Everywhere";

fn heading(group: Group) -> &'static str {
    match group {
        Group::Network => "Network",
        Group::Model => "Model",
        Group::Layered => "Layered model",
        Group::Disease => "Disease in time",
        Group::Vaccine => "Vaccine",
        Group::Infected => "Infected",
        Group::UnderWay => "An outbreak under way",
        Group::Rollout => "Rollout",
        Group::Chosen => "What is chosen",
        Group::Choosing | Group::Scoring => "Effort",
        Group::Judging | Group::KeptBack => "Is the plan worth it",
        Group::Everywhere => EVERYWHERE,
        _ => "Options",
    }
}

fn switch(name: &'static str, help: impl Into<String>) -> Arg {
    Arg::new(name).long(name.replace('_', "-")).help(help.into()).action(ArgAction::SetTrue)
}

fn flags(spec: &'static Spec) -> Vec<Arg> {
    let mut flag = switch(spec.name, spec.help.replace(" (default: false)", ""));
    if spec.kind != Kind::Flag {
        flag = flag.value_name(spec.value_name).action(if spec.kind.is_list() {
            ArgAction::Append
        } else {
            ArgAction::Set
        });
    }
    // So that `-2d` gets its own error, and is not taken for a flag.
    flag = flag.allow_hyphen_values(spec.kind == Kind::Length);
    if !spec.words.is_empty() {
        flag = flag.value_parser(PossibleValuesParser::new(&spec.words)).ignore_case(true);
    }
    flag = match (spec.name, spec.name.parse::<char>()) {
        ("network", _) => flag.long(None).required_unless_present("family"),
        // `--p` has always been long.
        ("k" | "n", Ok(letter)) => flag.short(letter).long(spec.alias.unwrap_or(spec.name)),
        _ => flag,
    };
    let opposite = spec.opposite.map(|(name, help)| switch(name, help));
    let placed =
        |flag: Arg| flag.help_heading(heading(spec.group)).global(spec.group == Group::Everywhere);
    [flag].into_iter().chain(opposite).map(placed).collect()
}

fn flags_where(applies: impl Fn(&Spec) -> bool) -> Vec<Arg> {
    let mut specs: Vec<&Spec> = Options::specs().iter().filter(|spec| applies(spec)).collect();
    let place = |group| match group {
        Group::Disease | Group::Vaccine => Group::Model,
        Group::UnderWay | Group::Rollout => Group::Infected,
        Group::Judging | Group::KeptBack => Group::Chosen,
        _ => group,
    };
    specs.sort_by_key(|spec| (place(spec.group), spec.group));
    specs.into_iter().flat_map(flags).collect()
}

/// The flags of a `command` that reads a network, or generates one in its place.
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

/// `generate` takes a family, or a network to shuffle, as its one argument.
fn flags_of_generate() -> Vec<Arg> {
    let families = Options::spec("family").map(|spec| spec.words.join(", ")).unwrap_or_default();
    let source = Arg::new("network")
        .value_name("FAMILY")
        .required(true)
        .help_heading(heading(Group::Network));
    let mut flags =
        vec![source.help(format!("One of {families}; or with --shuffle, a network file"))];
    flags.extend(flags_where(|spec| spec.is_for_generating() && spec.name != "family"));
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
        .help("Experiments to run")
        .action(ArgAction::Append);
    [
        configs.value_parser(value_parser!(PathBuf)),
        out("DIR", "Where `results/` and `figures/` go (default: here)"),
    ]
}

fn subcommand(name: &'static str, about: &'static str, example: &str) -> clap::Command {
    clap::Command::new(name)
        .about(about)
        .after_help(format!("Example:\n  {example}"))
        .allow_negative_numbers(true)
}

pub fn command() -> clap::Command {
    let shard =
        Arg::new("shard").long("shard").value_name("I/N").value_parser(value_parser!(Shard));
    let endings = "Its ending sets the format: .txt, .csv, .tsv, .mtx, .graphml, .gexf, .gml or .net, then .gz if wanted";
    let subcommands = [
        subcommand(
            "inspect",
            "Show what was read from a network file, and how",
            "runner inspect contacts.csv.gz --columns 2,3",
        )
        .args(flags_of(Command::Inspect)),
        subcommand(
            "bound",
            "Compute the paper factor (the paper's number; no guarantee)",
            "runner bound contacts.csv --r0 1.5 -k 100",
        )
        .args(flags_of(Command::Bound)),
        subcommand("immunize", "Choose a plan, score it and certify it", "")
            .after_help(IMMUNIZE_EXAMPLES)
            .arg(out("DIR", "Write the plan, a report, its pictures and each node's risk here"))
            .args(flags_of(Command::Immunize)),
        subcommand(
            "evaluate",
            "Score any plan, or the outbreak with none",
            "runner evaluate contacts.csv --r0 1.5 --infected Ann,Bo --plan plan/plan.csv",
        )
        .arg(out("DIR", "Write a report, its pictures and each node's risk here"))
        .args(flags_of(Command::Evaluate)),
        subcommand(
            "repeat",
            "Run again what a summary.json records",
            "runner repeat plan/summary.json --out again",
        )
        .arg(
            Arg::new("summary")
                .value_name("SUMMARY.json")
                .help("From --out, or saved from --json")
                .required(true)
                .value_parser(value_parser!(PathBuf)),
        )
        .arg(out("DIR", "Write the run's files here")),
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
                .help("Where to put `configs/`")
                .default_value(".")
                .value_parser(value_parser!(PathBuf)),
        ),
        subcommand("completions", "Print shell completions", "source <(runner completions bash)")
            .arg(
                Arg::new("shell").required(true).value_parser(value_parser!(clap_complete::Shell)),
            ),
    ];
    clap::Command::new("runner")
        .about("Whom to vaccinate in a contact network, and how good that plan is")
        .version(crate::versions::CURRENT)
        .override_usage("runner <CONFIG.toml>... [OPTIONS]\n       runner <COMMAND> [OPTIONS]")
        .after_help(EXAMPLES)
        .arg_required_else_help(true)
        .subcommand_precedence_over_arg(true)
        .allow_negative_numbers(true)
        .args(configs())
        .arg(switch("dry_run", "Show the grid's size and the files it would write"))
        .arg(switch("fresh", "Compute every point, and reuse none from earlier runs"))
        .arg(shard.help("Run only part I of N, counted from 1; `runner merge` joins the parts"))
        .arg(
            switch("json", "Print one JSON object on stdout, and nothing else")
                .global(true)
                .help_heading(EVERYWHERE),
        )
        .arg(switch("verbose", "Show on stderr each step of choosing, scoring and certifying a plan, with its time").global(true).help_heading(EVERYWHERE))
        .arg(switch("quiet", "No notes and no progress bar").global(true).help_heading(EVERYWHERE))
        .args(flags_where(|spec| spec.group == Group::Everywhere))
        .subcommands(subcommands)
}

/// The options among the arguments.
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

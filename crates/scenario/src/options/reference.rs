//! Generates `docs/reference/options.md` from the options table, and tests that the page is
//! current.

use std::ops::Bound::{Excluded, Included};
use std::path::Path;

use super::declared::Options;
use super::spec::{Command, Graphs, Kind, Spec, bare_flag};

const HEAD: &str = "\
# Options

<!-- Generated from crates/scenario/src/options/declared.rs by scripts/regenerate.sh. Do not edit. -->

Each option is a flag on the command line, a key of a config's `[grid]`, and a keyword in Python. \
The key and the keyword have the same name. A switch such as `--strict` takes no value on the command line, \
and is `true` or `false` in a config.

A *length* is a length of time, such as `20s`, `36h`, `4d` or `2w`. A length with no unit is in days, \
or in [the file's own unit](inputs.md#times) if the run has `--step`. \
[Commands](commands.md#flags-of-the-command-line) lists the few flags that only the command line has.
";

fn value_type(spec: &Spec) -> String {
    if !spec.words.is_empty() {
        return Vec::from_iter(spec.words.iter().map(|word| format!("`{word}`"))).join(", ");
    }
    let name = match (spec.kind, spec.name) {
        (Kind::Length, "since" | "until" | "today") => "time",
        (Kind::Length, "infectious_steps") => "whole number or `all`",
        (Kind::Length, "holdout") => "length or share",
        (Kind::Length, _) => "length",
        (Kind::Number, _) => "number",
        (Kind::Whole, _) => "whole number",
        (Kind::Budget, _) => "share, or whole number",
        (Kind::Share, _) => "share",
        (Kind::Flag, _) => "switch",
        (Kind::Word | Kind::Text, _) => "text",
        (Kind::Path, _) => "path",
        (Kind::Texts | Kind::Plans, _) => "list",
        (Kind::Numbers, _) => "list of numbers",
    };
    let short = |end: f64| if end >= 1e6 { format!("{end:e}") } else { end.to_string() };
    match spec.range {
        (Included(least), Included(most)) => format!("{name} from {least} to {}", short(most)),
        (Included(least), _) => format!("{name} from {least}"),
        (Excluded(least), Included(most)) => format!("{name} above {least}, up to {most}"),
        _ => name.into(),
    }
}

/// Returns the commands that take the option, and whether a config does not.
fn scope(spec: &Spec) -> String {
    let as_if_read = Spec { graphs: Graphs::Any, ..spec.clone() };
    let commands = Command::NAMED.iter().filter(|(_, command)| as_if_read.applies_to(*command));
    let names = Vec::from_iter(commands.map(|(name, _)| *name));
    let commands =
        if names.len() == Command::NAMED.len() { "all".into() } else { names.join(", ") };
    if spec.key_from.is_some() { commands } else { format!("{commands}; not in a config") }
}

fn row(spec: &Spec) -> String {
    let (help, default) = spec.help.split_once(" (default: ").unwrap_or((&spec.help, ")"));
    let flag = match spec.name {
        "network" => spec.value_name.into(),
        name => format!("{} {}", bare_flag(name), spec.value_name),
    };
    let listed = |names: &[&str]| Vec::from_iter(names.iter().map(|name| bare_flag(name)));
    let mut meaning = help.to_owned();
    if let Some((name, help)) = spec.opposite {
        meaning += &format!(
            " Its opposite is {}: {}{}",
            bare_flag(name),
            help[..1].to_lowercase(),
            &help[1..]
        );
    }
    if let Some(alias) = spec.alias {
        meaning += &format!(" It is also called {}.", bare_flag(alias));
    }
    if !spec.needs.is_empty() {
        meaning += &format!(" It needs {}.", listed(spec.needs).join(" or "));
    }
    if !spec.excludes.is_empty() {
        meaning += &format!(" It cannot be used with {}.", listed(spec.excludes).join(", "));
    }
    format!(
        "| `{}` | `{}` | {} | {} | {} | {} |\n",
        flag.trim(),
        spec.name,
        value_type(spec),
        flags_as_code(&default[..default.len() - 1]),
        scope(spec),
        flags_as_code(&meaning)
    )
}

/// Puts backticks around each flag in `text`.
fn flags_as_code(text: &str) -> String {
    let marked = |word: &str| {
        let flag = word.trim_end_matches([',', '.', ':']);
        if flag.starts_with('-') { format!("`{flag}`{}", &word[flag.len()..]) } else { word.into() }
    };
    Vec::from_iter(text.split(' ').map(marked)).join(" ")
}

fn page() -> String {
    let heading = |spec: &Spec| match spec.graphs {
        Graphs::Generated => "Generated graphs",
        _ => spec.group.heading(),
    };
    let mut specs = Options::specs_by_topic();
    specs.sort_by_key(|spec| spec.graphs == Graphs::Generated);
    let mut page = HEAD.to_owned();
    for section in specs.chunk_by(|a, b| heading(a) == heading(b)) {
        page += &format!("\n## {}\n\n", heading(section[0]));
        page += "| flag | key | type | default | commands | meaning |\n|---|---|---|---|---|---|\n";
        page.extend(section.iter().map(|spec| row(spec)));
    }
    page
}

/// With `UPDATE_DOCS` set in the environment, this test first rewrites the page.
#[test]
fn the_reference_of_options_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/reference/options.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, page()).unwrap();
    }
    let written = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(written == page(), "{} is stale; run scripts/regenerate.sh", path.display());
}

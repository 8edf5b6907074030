//! Every key of `[grid]`: its type, where it applies, and its name in a figure.

use super::Kind;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Number,
    Whole,
    Flag,
    /// One of a few words, in any letter case.
    Word,
    Text,
    Path,
    /// A list is one value, and a list of lists is a sweep.
    Texts,
    Numbers,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Graphs {
    Any,
    Generated,
    File,
}

/// The least that an experiment must do for the key to matter.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Stage {
    Graph,
    Model,
    Outbreaks,
}

impl Stage {
    pub(super) fn of(kind: Kind) -> Self {
        match kind {
            Kind::Degrees => Self::Graph,
            Kind::Factor => Self::Model,
            Kind::Plans | Kind::Audit => Self::Outbreaks,
        }
    }
}

pub(super) struct Key {
    pub name: &'static str,
    pub kind: Type,
    pub graphs: Graphs,
    pub stage: Stage,
}

/// Tables always have these columns, where the grid has the keys. Others appear when swept.
pub(super) const ALWAYS_SHOWN: [&str; 8] =
    ["family", "mean_degree", "k", "r0", "gamma", "household_size", "strength", "method"];

/// In the order of a table's columns.
pub(super) const KEYS: &[Key] = {
    use Graphs::{Any, File, Generated};
    use Stage::{Graph, Model, Outbreaks};
    use Type::{Flag, Number, Numbers, Path, Text, Texts, Whole, Word};
    const fn key(name: &'static str, kind: Type, graphs: Graphs, stage: Stage) -> Key {
        Key { name, kind, graphs, stage }
    }
    &[
        key("family", Word, Generated, Graph),
        key("network", Path, File, Graph),
        key("mean_degree", Number, Generated, Graph),
        key("k", Whole, Any, Model),
        key("r0", Number, Any, Model),
        key("gamma", Number, Any, Model),
        key("household_size", Whole, Generated, Graph),
        key("strength", Number, Generated, Model),
        key("n", Whole, Generated, Graph),
        key("rewiring", Number, Generated, Graph),
        key("directed", Flag, File, Graph),
        key("columns", Texts, File, Graph),
        key("header", Flag, File, Graph),
        key("delimiter", Text, File, Graph),
        key("format", Word, File, Graph),
        key("encoding", Word, File, Graph),
        key("sheet", Text, File, Graph),
        key("id_column", Text, File, Graph),
        key("count_rows", Flag, File, Graph),
        key("nodes", Path, File, Graph),
        key("p", Number, Any, Model),
        key("p_column", Text, File, Model),
        key("per_contact", Number, File, Model),
        key("weight_column", Text, File, Model),
        key("weighted_cascade", Flag, Any, Model),
        key("gamma_column", Text, File, Model),
        key("susceptibility", Number, Any, Model),
        key("susceptibility_column", Text, File, Model),
        key("utility_column", Text, File, Outbreaks),
        key("horizon", Whole, Any, Model),
        key("leak", Number, Any, Model),
        key("objective", Word, Any, Model),
        key("rate_by_step", Numbers, Any, Model),
        key("timed", Flag, Any, Model),
        key("target", Word, Any, Model),
        key("group_column", Text, File, Model),
        key("link_groups", Path, File, Model),
        key("household_threshold", Number, Any, Model),
        key("repeat", Flag, Any, Model),
        key("acceptance", Number, Any, Model),
        key("acceptance_column", Text, File, Model),
        key("policy", Word, Any, Model),
        key("exclude", Texts, Any, Outbreaks),
        key("exclude_file", Path, Any, Outbreaks),
        key("infected", Texts, Any, Outbreaks),
        key("infected_file", Path, Any, Outbreaks),
        key("infected_random", Whole, Any, Outbreaks),
        key("method", Word, Any, Outbreaks),
        key("samples", Whole, Any, Outbreaks),
        key("precision", Number, Any, Outbreaks),
        key("memory", Text, Any, Outbreaks),
        key("runs", Whole, Any, Outbreaks),
        key("bound_runs", Whole, Any, Outbreaks),
    ]
};

pub(super) fn find(name: &str) -> Option<&'static Key> {
    KEYS.iter().find(|key| key.name == name)
}

/// How a key or a measure is written in a figure.
pub fn label_of(name: &str) -> String {
    match name {
        "r0" => "R₀",
        "r_eff" => "effective R",
        "gamma" => "γ",
        "leak" => "leak ε",
        "strength" => "strength b",
        "household_size" => "household size a",
        "infected_random" => "infected",
        "factor" => "paper factor",
        "thresholded" => "thresholded factor",
        "share" => "share of nodes",
        other => return other.replace('_', " "),
    }
    .into()
}

/// `--mean-degree` becomes `` `mean_degree` ``.
pub(super) fn flags_as_keys(message: &str) -> String {
    let word = |word: &str| {
        let end = word.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(word.len());
        match word[..end].trim_start_matches('-').replace('-', "_") {
            name if word.starts_with('-') && find(&name).is_some() => {
                format!("`{name}`{}", &word[end..])
            }
            name if name == "no_header" => format!("`header = false`{}", &word[end..]),
            _ => word.into(),
        }
    };
    message.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

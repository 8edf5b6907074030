//! What each kind of experiment reports.

use anyhow::Result;
use scenario::{as_list, text_of};
use serde_json::Value;

use super::document::Section;
use super::grid::Grid;
use super::kind::Kind;

/// Starts the name of a figure from the contacts that were kept back.
pub const HOLDOUT: &str = "holdout_";
/// Saved over the burden with no plan.
pub const SHARE: &str = "share_averted";
/// Each is followed by a rival's name.
pub const OF_RIVAL: [&str; 2] = ["saved_by_", "lead_over_"];
/// Each is followed by a value of the column `by`, which only the network can tell.
pub const OF_VALUE: [&str; 3] = ["doses_in_", "infected_before_in_", "infected_after_in_"];

/// What the paper claims for plain greedy, and for the method of a row. An audit's tables end with them.
pub const OF_CLAIM: [&str; 2] = ["theorem_factor", "claimed_factor"];

/// The proved factor and its overlap. They take time, so they are worked out only where a config names one.
pub const OF_PROOF: [&str; 2] = ["proved_factor", "proved_overlap"];

/// The share of nodes with at least a degree: the complementary cumulative distribution function.
pub const CCDF: &str = "ccdf";

/// The numbers that `bound` prints, and the graph's own mean degree.
const OF_BOUND: [&str; 16] = [
    "factor",
    "paper_factor",
    "theorem_factor",
    OF_PROOF[0],
    OF_PROOF[1],
    "n_s",
    "lambda",
    "bicriteria_factor",
    "bicriteria_budget_ratio",
    "thresholded",
    "thresholded_factor",
    "household_size",
    "r0",
    "r_eff",
    "network_r0",
    "realised_mean_degree",
];
/// The numbers of a plan's score, which kept-back contacts have too.
const OF_SCORE: [&str; 14] = [
    SHARE,
    "saved",
    "saved_stderr",
    "burden_before",
    "before_stderr",
    "burden_after",
    "after_stderr",
    "runs",
    "rare_outbreaks",
    "major_outbreaks_threshold",
    "major_outbreaks_chance_before",
    "major_outbreaks_chance_after",
    "major_outbreaks_size_before",
    "major_outbreaks_size_after",
];
/// The other numbers that `evaluate` prints.
const OF_EVALUATE: [&str; 9] = [
    "large",
    "large_before",
    "large_after",
    "doses",
    "spent",
    "incubating",
    "new_before",
    "new_after",
    "chance_all_doses_taken",
];
/// The numbers of each end of a range.
const OF_RANGE_END: [&str; 7] =
    ["value", "burden_before", "before_stderr", "burden_after", "saved", "saved_stderr", "runs"];
/// The numbers of the plan that is chosen with no one included.
const OF_FREE_CHOICE: [&str; 6] =
    ["doses", "saved", "saved_stderr", "lead", "lead_stderr", "rare_outbreaks"];
/// The other numbers that `immunize` prints.
const OF_IMMUNIZE: [&str; 10] = [
    "k",
    "spend",
    "picks",
    "samples",
    "samples_used",
    "memory_limited",
    "upper_bound",
    "bound_is_trivial",
    "certified_ratio",
    "claimed_factor",
];

/// What the summary table always averages, the usual one to plot first.
pub fn measures(kind: Kind, grid: &Grid) -> Vec<String> {
    let mut names = Vec::from_iter(of_kind(kind, grid).into_iter().map(String::from));
    let mut of_rivals = Vec::new();
    for rival in grid.axis("compare").iter().flat_map(|axis| &axis.values).flat_map(rivals) {
        let own = OF_RIVAL.map(|start| format!("{start}{rival}"));
        if !of_rivals.contains(&own[0]) {
            of_rivals.extend(own);
        }
    }
    names.extend(of_rivals.iter().cloned());
    if grid.has("holdout") {
        names.push(SHARE.into());
        let again = [SHARE, "saved", "burden_before", "burden_after"].map(String::from);
        names.extend(again.iter().chain(&of_rivals).map(|name| format!("{HOLDOUT}{name}")));
    }
    names
}

/// Every measure that a config may name. Those beyond [`measures`] get columns only when they are named, so
/// that an older config keeps its columns.
pub fn available(kind: Kind, grid: &Grid) -> Vec<String> {
    let more = match kind {
        Kind::Degrees => vec![CCDF],
        Kind::Factor => OF_BOUND.into(),
        _ if grid.has_everywhere("plan") => [&OF_BOUND[..], &OF_SCORE, &OF_EVALUATE].concat(),
        _ => [&OF_BOUND[..], &OF_SCORE, &OF_EVALUATE, &OF_IMMUNIZE].concat(),
    };
    let includes =
        (grid.has("include") || grid.has("include_file")) && !grid.has_everywhere("plan");
    let nested = [
        (HOLDOUT, &[&OF_SCORE[..], &["is_comparable"]].concat()[..], grid.has("holdout")),
        ("low_end_", &OF_RANGE_END, grid.has("up_to")),
        ("high_end_", &OF_RANGE_END, grid.has("up_to")),
        ("free_choice_", &OF_FREE_CHOICE, includes),
    ]
    .map(|(start, own, applies)| {
        Vec::from_iter(own.iter().filter(|_| applies).map(|name| format!("{start}{name}")))
    });
    let mut names = measures(kind, grid);
    for name in more.into_iter().map(String::from).chain(nested.concat()) {
        names.extend((!names.contains(&name)).then_some(name));
    }
    names
}

/// The measure that `key` of `section` calls `name`.
pub(super) fn named(
    section: &Section<'_>,
    key: &str,
    name: &str,
    kind: Kind,
    grid: &Grid,
) -> Result<String> {
    if grid.has("by") && value_in(name).is_some() {
        return Ok(name.into());
    }
    let valid = available(kind, grid);
    if let Some((other, _)) =
        Kind::NAMED.iter().find(|other| available(other.1, grid).contains(&name.into()))
        && !valid.contains(&name.into())
    {
        let problem = format!(
            "`{key}` names `{name}`, which is not measured by this kind; kind `{other}` measures it"
        );
        return Err(section.error(key, problem));
    }
    section.among(
        key,
        name,
        &Vec::from_iter(valid.iter().map(String::as_str)),
        "measured by this kind",
    )
}

/// The column of the table of replicates that holds `measure`. A key of the grid may have the same name.
pub fn column_of(measure: &str, grid: &Grid) -> String {
    if grid.shown().any(|axis| axis.name == measure) {
        format!("measured_{measure}")
    } else {
        measure.into()
    }
}

/// The names in one value of `compare`.
pub fn rivals(value: &Value) -> impl Iterator<Item = String> {
    as_list(value)
        .iter()
        .map(text_of)
        .filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("none"))
}

/// The value of the column `by` that a measure is of.
pub fn value_in(measure: &str) -> Option<&str> {
    OF_VALUE.iter().find_map(|start| measure.strip_prefix(start))
}

fn of_kind(kind: Kind, grid: &Grid) -> Vec<&'static str> {
    let has = |key: &str| grid.has(key);
    let mut names = match kind {
        Kind::Degrees => return vec!["share"],
        Kind::Factor => vec!["factor"],
        Kind::Plans if grid.has_everywhere("plan") => {
            vec!["saved", "burden_before", "burden_after"]
        }
        Kind::Plans => vec![
            "saved",
            "burden_before",
            "burden_after",
            "upper_bound",
            "certified_ratio",
            "paper_factor",
        ],
        Kind::Audit => vec![
            "measured_ratio",
            "certified_ratio",
            "paper_factor",
            "saved",
            "best_saved",
            "upper_bound",
            "ring_size",
        ],
    };
    if matches!(kind, Kind::Plans)
        && [
            "introductions",
            "goal",
            "large",
            "network_r0",
            "step",
            "plan",
            "spend",
            "infectious_period",
        ]
        .into_iter()
        .any(has)
    {
        names.extend(["large_before", "large_after", "doses"]);
    }
    names.extend((has("goal") && kind != Kind::Factor).then_some("k"));
    names.extend((has("spend") || has("cost_column")).then_some("spent"));
    let has_households = has("household_size") || has("household_threshold");
    names.extend((kind == Kind::Factor && has_households && has("k")).then_some("thresholded"));
    names.extend((has("susceptibility") || has("susceptibility_column")).then_some("r_eff"));
    names
}

/// What only the table of replicates has.
pub fn details(kind: Kind, grid: &Grid) -> &'static [&'static str] {
    match kind {
        Kind::Degrees => &[],
        Kind::Factor => &["n_s", "lambda", "realised_mean_degree"],
        Kind::Plans if grid.has_everywhere("plan") => &["saved_stderr"],
        Kind::Plans | Kind::Audit => &["saved_stderr", "picks", "samples_used", "memory_limited"],
    }
}

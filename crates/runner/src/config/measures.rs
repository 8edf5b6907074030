//! The measures that each kind of sweep reports.

use anyhow::Result;
use scenario::{as_list, text_of};
use serde_json::Value;

use super::document::Section;
use super::grid::Grid;
use super::kind::SweepKind;

/// The prefix of a measure that is estimated on held-out contacts.
pub const HOLDOUT: &str = "holdout_";
/// The measure of infections averted, as a share of the burden with no plan.
pub const SHARE: &str = "share_averted";
/// The prefixes of measures that end in the name of a baseline.
pub const OF_RIVAL: [&str; 2] = ["saved_by_", "lead_over_"];
/// The prefixes of measures that end in a value of the column `by`. The values are known only once
/// the network has been read.
pub const OF_VALUE: [&str; 3] = ["doses_in_", "infected_before_in_", "infected_after_in_"];

/// The paper's claimed factors for plain greedy and for a row's own method. They are the last
/// columns of an audit's tables.
pub const OF_CLAIM: [&str; 2] = ["theorem_factor", "claimed_factor"];

/// The proved factor and its overlap. They are slow to compute, so they are computed only if a
/// config names one of them.
pub const OF_PROOF: [&str; 2] = ["proved_factor", "proved_overlap"];

/// The measure of the share of nodes with at least a given degree, which is the complementary
/// cumulative distribution function.
pub const CCDF: &str = "ccdf";

/// The measures that `bound` prints, and the graph's actual mean degree.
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
/// The measures of a plan's score. They are also available for held-out contacts.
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
/// The other measures that `evaluate` prints.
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
/// The measures for each end of a range of transmission.
const OF_RANGE_END: [&str; 7] =
    ["value", "burden_before", "before_stderr", "burden_after", "saved", "saved_stderr", "runs"];
/// The measures of the plan that is chosen without the nodes of `include`.
const OF_FREE_CHOICE: [&str; 6] =
    ["doses", "saved", "saved_stderr", "lead", "lead_stderr", "rare_outbreaks"];
/// The other measures that `immunize` prints.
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

/// Returns the measures that the summary table always averages. The first is the one that is
/// plotted by default.
pub fn measures(kind: SweepKind, grid: &Grid) -> Vec<String> {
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

/// Returns every measure that a config may name. Measures outside [`measures`] get columns only if
/// they are named, so that an older config keeps its columns.
pub fn available(kind: SweepKind, grid: &Grid) -> Vec<String> {
    let more = match kind {
        SweepKind::Degrees => vec![CCDF],
        SweepKind::Factor => OF_BOUND.into(),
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

/// Returns the measure that `name` refers to. `name` is a value of `key` in `section`.
pub(super) fn named(
    section: &Section<'_>,
    key: &str,
    name: &str,
    kind: SweepKind,
    grid: &Grid,
) -> Result<String> {
    if grid.has("by") && value_in(name).is_some() {
        return Ok(name.into());
    }
    let valid = available(kind, grid);
    if let Some((other, _)) =
        SweepKind::NAMED.iter().find(|other| available(other.1, grid).contains(&name.into()))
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

/// Returns the column of the replicates table that holds `measure`. The name changes if a key of
/// the grid has the same name.
pub fn column_of(measure: &str, grid: &Grid) -> String {
    if grid.shown().any(|axis| axis.name == measure) {
        format!("measured_{measure}")
    } else {
        measure.into()
    }
}

/// Returns the names of the baselines in one value of `compare`.
pub fn rivals(value: &Value) -> impl Iterator<Item = String> {
    as_list(value)
        .iter()
        .map(text_of)
        .filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("none"))
}

/// Returns the value of the column `by` that a measure refers to.
pub fn value_in(measure: &str) -> Option<&str> {
    OF_VALUE.iter().find_map(|start| measure.strip_prefix(start))
}

fn of_kind(kind: SweepKind, grid: &Grid) -> Vec<&'static str> {
    let has = |key: &str| grid.has(key);
    let mut names = match kind {
        SweepKind::Degrees => return vec!["share"],
        SweepKind::Factor => vec!["factor"],
        SweepKind::Plans if grid.has_everywhere("plan") => {
            vec!["saved", "burden_before", "burden_after"]
        }
        SweepKind::Plans => vec![
            "saved",
            "burden_before",
            "burden_after",
            "upper_bound",
            "certified_ratio",
            "paper_factor",
        ],
        SweepKind::Audit => vec![
            "measured_ratio",
            "certified_ratio",
            "paper_factor",
            "saved",
            "best_saved",
            "upper_bound",
            "ring_size",
        ],
    };
    if matches!(kind, SweepKind::Plans)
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
    names.extend((has("goal") && kind != SweepKind::Factor).then_some("k"));
    names.extend((has("spend") || has("cost_column")).then_some("spent"));
    let has_households = has("household_size") || has("household_threshold");
    names
        .extend((kind == SweepKind::Factor && has_households && has("k")).then_some("thresholded"));
    names.extend((has("susceptibility") || has("susceptibility_column")).then_some("r_eff"));
    names
}

/// Returns the measures that appear only in the replicates table.
pub fn details(kind: SweepKind, grid: &Grid) -> &'static [&'static str] {
    match kind {
        SweepKind::Degrees => &[],
        SweepKind::Factor => &["n_s", "lambda", "realised_mean_degree"],
        SweepKind::Plans if grid.has_everywhere("plan") => &["saved_stderr"],
        SweepKind::Plans | SweepKind::Audit => {
            &["saved_stderr", "picks", "samples_used", "memory_limited"]
        }
    }
}

//! What each kind of experiment reports.

use scenario::{as_list, text_of};
use serde_json::Value;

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
    if grid.axis("holdout").is_some() {
        names.push(SHARE.into());
        let again = [SHARE, "saved", "burden_before", "burden_after"].map(String::from);
        names.extend(again.iter().chain(&of_rivals).map(|name| format!("{HOLDOUT}{name}")));
    }
    names
}

/// Those, and what the tables hold only if the figure draws it, so that a config keeps its columns.
pub fn drawable(kind: Kind, grid: &Grid) -> Vec<String> {
    let mut names = measures(kind, grid);
    let has = |wanted: &str| names.iter().any(|name| name == wanted);
    if has("saved") && !has(SHARE) {
        names.push(SHARE.into());
    }
    match kind {
        Kind::Audit => names.extend(OF_CLAIM.map(String::from)),
        _ if names.iter().any(|name| name == "factor" || name == "paper_factor") => {
            names.push(OF_CLAIM[0].into())
        }
        _ => {}
    }
    names
}

/// The names in one value of `compare`.
pub fn rivals(value: &Value) -> impl Iterator<Item = String> {
    as_list(value).iter().map(text_of).filter(|name| !name.eq_ignore_ascii_case("none"))
}

/// The value of the column `by` that a measure is of.
pub fn value_in(measure: &str) -> Option<&str> {
    OF_VALUE.iter().find_map(|start| measure.strip_prefix(start))
}

fn of_kind(kind: Kind, grid: &Grid) -> Vec<&'static str> {
    let has = |key: &str| grid.axis(key).is_some();
    let mut names = match kind {
        Kind::Degrees => return vec!["share"],
        Kind::Factor => vec!["factor"],
        Kind::Plans if has("plan") => vec!["saved", "burden_before", "burden_after"],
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
        Kind::Plans if grid.axis("plan").is_some() => &["saved_stderr"],
        Kind::Plans | Kind::Audit => &["saved_stderr", "picks", "samples_used", "memory_limited"],
    }
}

//! What each kind of experiment reports.

use super::grid::Grid;
use super::kind::Kind;

/// What the summary table averages, the usual one to plot first.
pub fn measures(kind: Kind, grid: &Grid) -> Vec<&'static str> {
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

//! Notes on results that are easy to miss in a sweep's tables, and an audit's count of verdicts.

use scenario::text::count;

use super::audit::Verdict;
use super::unit::{Measured, Point};

/// Returns a sentence for each finding in the results of `points`.
pub(super) fn of(points: &[Point]) -> Vec<String> {
    let results =
        Vec::from_iter(points.iter().flat_map(|point| &point.replicates).map(|own| &own.measured));
    let rows = |holds: &dyn Fn(&Measured) -> bool| results.iter().filter(|own| holds(own)).count();
    let is_rare = |own: &Measured| own.keys().any(|name| name.ends_with("rare_outbreaks"));
    let is_unlike = |own: &Measured| own.get("holdout_is_comparable") == Some(&0.0);
    let cautions = [
        (
            rows(&is_rare),
            "a few rare outbreaks dominate the estimates, so their standard errors may be too small; raise `runs`",
        ),
        (
            rows(&is_unlike),
            "the burdens of the earlier and the held-out contacts differ by half or more, so their shares averted are not comparable",
        ),
    ];
    let caution = |(rows, what): (usize, &str)| {
        (rows > 0)
            .then(|| format!("in {} of {} results, {what}", count(rows), count(results.len())))
    };
    let verdicts = [Verdict::Holds, Verdict::Undecided, Verdict::Fails]
        .map(|verdict| rows(&|own| Verdict::of(own) == Some(verdict)));
    let audited = verdicts.iter().sum();
    let is_audit = results.iter().any(|own| own.contains_key("measured_ratio"));
    let tally = (is_audit && audited > 0).then(|| {
        let [holds, undecided, fails] = verdicts.map(count);
        format!("the paper's claim holds in {holds} of {} results, is undecided in {undecided}, and fails in {fails}", count(audited))
    });
    tally.into_iter().chain(cautions.into_iter().filter_map(caution)).collect()
}

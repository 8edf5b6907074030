//! Tests whether a method reaches the share of the optimum that the paper claims for it.
//!
//! The claim is about greedy with exact expectations, whereas this implementation uses Monte Carlo
//! samples. Too few samples can make greedy look far worse than it is, so a point that seems to
//! break the claim is rerun with more. `docs/explanation/paper.md` explains the verdicts.

use std::collections::BTreeSet;

use scenario::{Error, Immunization, Instance, Options, Session};

use super::unit::Measured;

/// The factor by which each rerun increases the number of samples.
const GROWTH: usize = 4;
/// The fewest samples on which a claim can be said to fail.
const FEWEST_TO_FAIL: usize = 16_000;
/// The number of samples at which reruns stop.
const MOST_SAMPLES: usize = 1_100_000;
/// The relative difference below which two savings count as equal. They also count as equal within
/// their margins of error.
const TOLERANCE: f64 = 0.05;
/// The number of standard errors by which each saving is moved in the claim's favour before a
/// failure is declared.
const MARGIN: f64 = 3.0;
/// The name of the measure that holds the measured ratio before any rerun.
pub(super) const FIRST_RATIO: &str = "first_ratio";
/// The name of the measure that holds the number of samples in the last rerun.
pub(super) const RERUN_SAMPLES: &str = "rerun_samples";
/// The name of the measure that is 1 if the best plan was found by trying every plan.
pub(super) const BEST_IS_EXHAUSTIVE: &str = "best_is_exhaustive";
/// The name of the measure that is 1 if the claim is refuted.
const IS_REFUTED: &str = "is_refuted";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Holds,
    Undecided,
    Fails,
}

impl Verdict {
    /// Returns the verdict on one unit, or `None` if the paper claims nothing for its method.
    pub(super) fn of(measured: &Measured) -> Option<Self> {
        let claim = measured.get("claimed_factor")?;
        Some(match measured.get("certified_ratio") {
            Some(certified) if certified >= claim => Self::Holds,
            _ if measured.get(IS_REFUTED) == Some(&1.0) => Self::Fails,
            _ => Self::Undecided,
        })
    }

    pub(super) fn name(self) -> &'static str {
        ["holds", "undecided", "fails"][self as usize]
    }
}

/// A plan's expected saving on fresh outbreaks, with its standard error.
#[derive(Clone, Copy)]
pub(super) struct Saving {
    mean: f64,
    stderr: f64,
}

impl Saving {
    pub(super) fn of(result: &Immunization) -> Self {
        let [mean, stderr] =
            [result.outcome.saved, result.outcome.saved_stderr].map(Option::unwrap_or_default);
        Self { mean, stderr }
    }

    fn is_clearly_under(self, other: f64) -> bool {
        other > self.mean + (TOLERANCE * self.mean).max(MARGIN * self.stderr)
    }

    fn share_of(self, best: Self) -> f64 {
        if best.mean > self.mean { self.mean / best.mean } else { 1.0 }
    }
}

/// The best known plan, against which a method is measured.
#[derive(Clone, Copy)]
pub(super) struct Best {
    pub saving: Saving,
    /// Whether every plan was tried. If not, this is the default solver's plan.
    pub is_exhaustive: bool,
}

/// Runs the method in `options`, and reruns it with more samples if needed. Returns the last run
/// and the audit's own measures.
pub(super) fn run(
    session: &mut Session,
    instance: &Instance,
    options: &Options,
    Best { saving: best, is_exhaustive }: Best,
) -> Result<(Immunization, Measured), Error> {
    let mut result = session.immunize(instance, options)?;
    let (claim, first_ratio) =
        (result.claimed_factor.unwrap_or(0.0), Saving::of(&result).share_of(best));
    // `flat_runs` counts the consecutive reruns that did not raise the saving above the highest so
    // far.
    let (mut highest, mut flat_runs, mut is_refuted) = (Saving::of(&result), 0, false);
    let mut rerun_samples = None;
    while first_ratio < claim && result.certified_ratio < Some(claim) {
        let samples = GROWTH * result.samples;
        if result.samples_set_by == "memory" || !(1..=MOST_SAMPLES).contains(&samples) {
            break;
        }
        let mut again = options.clone();
        (again.samples, rerun_samples) = (Some(samples), Some((RERUN_SAMPLES, samples as f64)));
        result = session.immunize(instance, &again)?;
        let saving = Saving::of(&result);
        flat_runs = if highest.is_clearly_under(saving.mean) { 0 } else { flat_runs + 1 };
        highest = if saving.mean > highest.mean { saving } else { highest };
        // While sampling noise still steers greedy, its plan saves more on its own samples than on
        // fresh outbreaks.
        let is_overfitted = saving.is_clearly_under(result.sampled_gains.iter().sum());
        if flat_runs >= 2 && samples >= FEWEST_TO_FAIL && !is_overfitted {
            is_refuted = result.outcome.rare_outbreaks.is_none()
                && highest.mean + MARGIN * highest.stderr
                    < claim * (best.mean - MARGIN * best.stderr);
            break;
        }
    }
    let saving = Saving::of(&result);
    let measures = [
        ("best_saved", best.mean.max(saving.mean)),
        ("measured_ratio", saving.share_of(best)),
        (FIRST_RATIO, first_ratio),
        ("ring_size", ring_size(instance, &result) as f64),
        (IS_REFUTED, is_refuted.into()),
        (BEST_IS_EXHAUSTIVE, is_exhaustive.into()),
    ];
    Ok((
        result,
        measures
            .into_iter()
            .chain(rerun_samples)
            .map(|(name, value)| (name.into(), value))
            .collect(),
    ))
}

/// Returns the size of the ring, which consists of the known cases' neighbours that are not cases
/// themselves.
fn ring_size(instance: &Instance, result: &Immunization) -> usize {
    let infected: BTreeSet<u32> =
        result.infected.iter().filter_map(|id| instance.labels().find(id)).collect();
    let neighbours = infected.iter().flat_map(|&node| instance.graph().neighbours(node));
    BTreeSet::from_iter(neighbours.filter(|node| !infected.contains(node))).len()
}

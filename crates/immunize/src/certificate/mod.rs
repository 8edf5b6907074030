//! An upper bound on what any plan saves. `docs/certificate.md` derives it.
//!
//! A saved node has every path to it cut, so also the one path that we single out. Charge each
//! node to all the picks on its path, or write it off as saved: then no plan saves more than the
//! write-offs plus the largest charges that the budget buys. Any paths give a true bound. To make
//! it small, picks get *lengths* that grow with their charges, and each outbreak uses its shortest
//! paths.

mod charges;
pub(crate) mod fractional;
mod lengths;
mod rounds;
mod tree;

use self::lengths::WARM_UP_ROUNDS;
use self::rounds::Rounds;
use crate::problem::budget::Purse;
use crate::sample::sampler::Sampler;
use crate::score::confidence::{LEFT_FAILURE, Moments, SAVED_FAILURE};
use crate::score::default_runs;
use crate::{Budget, Effort, Error, Problem, Score};

/// With no count given, runs are as many as fit this [cost](Sampler::mean_cost).
const DEFAULT_WORK: usize = 60_000_000;
const MOST_RUNS: usize = 600_000;
const ROUNDS: usize = 100;

/// A bound on what any plan within a budget saves.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// No plan within the budget saves more, with 97.5% confidence.
    pub upper_bound: f64,
    /// Whether the bound is only "everyone at risk": nothing tighter was found.
    pub trivial: bool,
    /// The number of outbreaks behind the bound.
    pub runs: usize,
    /// No plan within the budget leaves less of the burden at risk.
    least_left: f64,
}

impl Certificate {
    /// With 95% confidence, the scored plan saves at least this share of what the best one does.
    pub fn ratio(&self, score: &Score) -> f64 {
        if score.is_sealed || self.upper_bound == 0.0 {
            return 1.0;
        }
        // The best plan saves what this one does, and then at most the gap in what they leave.
        let by_gap = score.saved_at_least + (score.left_at_most - self.least_left).max(0.0);
        (score.saved_at_least / self.upper_bound.min(by_gap).max(f64::MIN_POSITIVE)).min(1.0)
    }
}

impl Problem<'_> {
    /// Bounds what any plan of at most `k` picks saves.
    ///
    /// # Errors
    /// If `k` is 0, `effort` is out of range, spells transmit [too often](Error::TooManyTries), or a
    /// pick [can do harm](crate::Setting::can_do_harm).
    pub fn certify(&self, k: usize, effort: &Effort) -> Result<Certificate, Error> {
        self.certify_within(Budget::Picks(k), effort)
    }

    /// Bounds what any plan within `budget` saves.
    ///
    /// # Errors
    /// As [`Problem::certify`] and [`Problem::check_budget`].
    pub fn certify_within(&self, budget: Budget, effort: &Effort) -> Result<Certificate, Error> {
        let purse = Purse::new(self, budget)?;
        effort.check()?;
        if self.setting.can_do_harm() {
            let why = "a pick can add an infection there";
            let second = "a disease on a log";
            return Err(Error::Incompatible { first: "a certificate", second, why });
        }
        self.check_duration(effort)?;
        let runs = effort.bound_runs.unwrap_or_else(|| {
            default_runs(Sampler::mean_cost(self, effort.stream("size")), DEFAULT_WORK, MOST_RUNS)
        });
        let mut rounds = Rounds::new(
            self,
            &purse,
            purse.total,
            runs.div_ceil(ROUNDS),
            effort,
            effort.stream("bound"),
        );
        let (mut written_off, mut at_risk, mut charged) =
            (0, Vec::new(), vec![0u64; rounds.picks.count()]);
        for round in 0..ROUNDS {
            let (tallies, charges) = rounds.next();
            if round >= WARM_UP_ROUNDS {
                written_off += tallies.iter().map(|tally| tally.written_off).sum::<u64>();
                at_risk.extend(tallies.iter().map(|tally| tally.at_risk as f64));
                charged.iter_mut().zip(&charges).for_each(|(sum, charge)| *sum += charge);
            }
            effort.report("certifying", round + 1, ROUNDS);
        }
        self.require_whole_outbreaks()?;

        let by_paths = written_off as f64 + purse.knapsack(rounds.picks.by_choice(&charged, 0));
        at_risk.sort_unstable_by(|a, b| b.total_cmp(a));
        let all: f64 = at_risk.iter().sum();
        let trivial = rounds.picks.doses == 0 || by_paths >= all;
        let most_saved = if trivial { all } else { by_paths };
        let range = self.most_weight_at_risk() as f64;
        let moments = |sum| Moments::at_worst(sum, &at_risk, range);
        Ok(Certificate {
            upper_bound: moments(most_saved).mean_at_most(SAVED_FAILURE) * self.weights.unit,
            // Weights are rounded up, which only an upper bound may do.
            least_left: if self.weights.are_exact {
                moments(all - most_saved).mean_at_least_from_below(LEFT_FAILURE) * self.weights.unit
            } else {
                0.0
            },
            trivial,
            runs: at_risk.len(),
        })
    }
}

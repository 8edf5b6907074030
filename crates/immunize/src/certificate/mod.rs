//! An upper bound on what any plan saves. `docs/certificate.md` derives it.
//!
//! A saved node has every path to it cut, so also the one path that we single out. Charge each
//! node to all the picks on its path, or write it off as saved: then no plan saves more than the
//! write-offs plus the largest charges that the budget buys. Any paths give a true bound. To make
//! it small, picks get *lengths* that grow with their charges, and each outbreak uses its shortest
//! paths. That solves the dual of a linear programme. With [`Effort::tight`], the [`two_path`] bound is
//! tried as well.

mod charges;
pub(crate) mod fractional;
pub(crate) mod given_plan;
mod lengths;
mod rounds;
mod sampled;
mod tree;
mod two_path;

use std::cell::LazyCell;

use self::lengths::WARM_UP_ROUNDS;
use self::rounds::Rounds;
use self::sampled::{Limits, Sampled};
use crate::model::resolve::{self, Use};
use crate::problem::budget::Purse;
use crate::sample::sampler::Sampler;
use crate::score::default_runs;
use crate::{Budget, Effort, Error, PerNode, Problem, Rollout, Score};

/// With no count given, runs are as many as fit this [cost](Sampler::mean_cost).
const DEFAULT_WORK: usize = 60_000_000;
const MOST_RUNS: usize = 600_000;
const ROUNDS: usize = 100;
/// The two-path bound is usually the lower one for plans of up to this many picks,
const FEW_PICKS: usize = 15;
/// unless the margin of error is over this share of the bound, in which case only more outbreaks help.
const WIDE_MARGIN: f64 = 0.3;

/// What came of the two-path bound, which [`Effort::tight`] asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TwoPath {
    /// It was not asked for.
    NotAsked {
        /// Whether it would probably be lower than the bound that was found.
        is_promising: bool,
    },
    /// It was left out, since the budget buys too many picks for it to help.
    TooManyPicks {
        /// The most picks for which it is tried.
        most: usize,
    },
    /// It was left out, since outbreaks are so large that it would take long. It is tried all the
    /// same if [`Effort::bound_runs`] is given.
    TooSlow,
    /// It was no lower than the linear programme's bound.
    Looser,
    /// It was the lower bound, and is the one given.
    Tighter,
}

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
    /// What came of the two-path bound.
    pub two_path: TwoPath,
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

    /// Bounds what any plan within `budget` saves, if it holds the [included](crate::Rollout::included) nodes.
    ///
    /// Under a [`Rollout`](crate::Rollout), the bound is for doses that are all given at the start. If refused doses
    /// are passed on, it is for any nodes, who all accept. No rollout saves more than those plans do.
    ///
    /// # Errors
    /// As [`Problem::certify`] and [`Problem::check_budget`].
    pub fn certify_within(&self, budget: Budget, effort: &Effort) -> Result<Certificate, Error> {
        let purse = Purse::new(self, budget)?;
        effort.check()?;
        resolve::check_use(&self.model, Use::Certificate)?;
        self.check_duration(effort)?;
        if self.model.rollout.pass_on.is_some() {
            let all_accept = self.altered(|setting| {
                (setting.acceptance, setting.rollout) = (PerNode::All(1.0), Rollout::default());
            })?;
            return all_accept.certify_within(budget, effort);
        }
        let cost = LazyCell::new(|| Sampler::mean_cost(self, effort.stream("size")));
        let runs =
            effort.bound_runs.unwrap_or_else(|| default_runs(*cost, DEFAULT_WORK, MOST_RUNS));
        let (batch, stream) = (runs.div_ceil(ROUNDS), effort.stream("bound"));
        let mut rounds = Rounds::new(self, &purse, purse.total, batch, effort, stream);
        let (picks, mut tallies, mut charged) =
            (rounds.picks, Vec::new(), vec![0; rounds.picks.count()]);
        for round in 0..ROUNDS {
            let (own, charges) = rounds.next();
            if round >= WARM_UP_ROUNDS {
                tallies.extend(own);
                charged.iter_mut().zip(&charges).for_each(|(sum, charge)| *sum += charge);
            }
            effort.report("certifying", round + 1, ROUNDS);
        }
        drop(rounds);
        // With no picks to charge, a plan is taken to save everyone.
        let most_charged = match picks.doses {
            0 => f64::INFINITY,
            _ => purse.knapsack(picks.by_choice(&charged, 0), purse.total),
        };
        let (by_one_path, most_picks) =
            (Sampled::new(most_charged, &tallies), purse.most_picks(purse.total));
        let certificate = |sampled: &Sampled, limits: Limits, two_path| Certificate {
            upper_bound: limits.most_saved,
            least_left: limits.least_left,
            trivial: sampled.is_trivial(),
            runs: sampled.runs(),
            two_path,
        };

        let alone = by_one_path.limits(self, 1.0);
        let left_out = if !effort.tight {
            let margin = alone.most_saved - by_one_path.mean_saved() * self.weights.unit;
            let is_promising = most_picks <= FEW_PICKS
                && picks.doses > 0
                && margin < WIDE_MARGIN * alone.most_saved
                && two_path::is_affordable(*cost);
            Some(TwoPath::NotAsked { is_promising })
        } else if most_picks > two_path::MOST_PICKS {
            Some(TwoPath::TooManyPicks { most: two_path::MOST_PICKS })
        } else if picks.count() == 0 {
            // With nothing to charge, it would be the same bound.
            Some(TwoPath::Looser)
        } else {
            (effort.bound_runs.is_none() && !two_path::is_affordable(*cost))
                .then_some(TwoPath::TooSlow)
        };
        if let Some(why) = left_out {
            self.require_whole_outbreaks()?;
            return Ok(certificate(&by_one_path, alone, why));
        }
        let by_two_paths = two_path::bound(picks, &purse, &charged, effort);
        self.require_whole_outbreaks()?;
        // Taking the better of two bounds is valid if each may fail half as often.
        let [one, two] = [&by_one_path, &by_two_paths].map(|sampled| sampled.limits(self, 0.5));
        let least_left = one.least_left.max(two.least_left);
        Ok(match two.most_saved < one.most_saved {
            true => certificate(&by_two_paths, Limits { least_left, ..two }, TwoPath::Tighter),
            false => certificate(&by_one_path, Limits { least_left, ..one }, TwoPath::Looser),
        })
    }
}

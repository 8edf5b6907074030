//! The certificate, which is an upper bound on what any plan within a budget saves.
//! `docs/explanation/certificate.md` derives it.
//!
//! A plan saves a node only if it blocks every path to that node, and so also any one path that we
//! choose. Each infected node's utility is either *charged* to all the picks on its chosen path, or
//! counted as saved by every plan. No plan then saves more than the utility counted as saved, plus
//! the largest charges that the budget buys.
//!
//! Any choice of paths gives a valid bound. To make the bound small, picks get *lengths* that grow
//! with their charges, and each outbreak uses its shortest paths. This approximately solves the
//! dual of the problem's linear relaxation, at the cost of one shortest-path search per outbreak.
//! With [`Effort::tight`], the [`two_path`] bound is computed as well.

mod charges;
pub(crate) mod given_plan;
mod lengths;
mod one_path;
mod ratio;
mod rounds;
mod sampled;
mod tree;
mod two_path;

use self::one_path::OnePath;
use self::ratio::Optimum;
use self::sampled::Sampled;
use crate::model::resolve::{self, Use};
use crate::problem::budget::Knapsack;
use crate::sample::sampler::Sampler;
use crate::{Budget, Effort, Error, PerNode, Problem, Rollout, Score};

/// For plans of up to this many picks, the two-path bound is usually lower than the one-path bound.
const FEW_PICKS: usize = 15;
/// If the margin of error is over this share of the bound, only more outbreaks can lower the bound,
/// so the two-path bound is not suggested.
const WIDE_MARGIN: f64 = 0.3;

/// The outcome of the two-path bound, which [`Effort::tight`] asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TwoPath {
    /// The two-path bound was not asked for.
    NotAsked {
        /// Whether the two-path bound would probably be lower than the bound that was found.
        is_promising: bool,
    },
    /// The two-path bound was skipped, because it does not help when the budget buys so many picks.
    TooManyPicks {
        /// The largest number of picks for which the two-path bound is computed.
        most: usize,
    },
    /// The two-path bound was skipped, because outbreaks are so large that it would take many
    /// minutes. Setting [`Effort::bound_runs`] overrides this limit.
    TooSlow,
    /// The two-path bound was no lower than the one-path bound.
    Looser,
    /// The two-path bound was lower than the one-path bound, so the certificate reports it.
    Tighter,
}

/// An upper bound on the expected utility that any plan within a budget saves.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// No plan within the budget saves more expected utility than this, with 97.5% confidence.
    pub upper_bound: f64,
    /// Whether the bound is simply the whole burden at risk, because nothing tighter was found.
    pub trivial: bool,
    /// The number of simulated outbreaks from which the bound was computed.
    pub runs: usize,
    /// Whether the two-path bound was computed, and whether it helped.
    pub two_path: TwoPath,
    /// What the outbreaks of the one-path bound, and of any two-path bound, show about the best
    /// plan.
    optima: [Option<Optimum>; 2],
}

impl Certificate {
    /// Returns the certified ratio. With 95% confidence, the plan that has this `score` saves at
    /// least that share of what the best plan saves.
    pub fn ratio(&self, score: &Score) -> f64 {
        if score.is_sealed || self.upper_bound == 0.0 {
            return 1.0;
        }
        self.optima.iter().flatten().map(|optimum| optimum.ratio(&score.draws)).fold(0.0, f64::max)
    }
}

impl Problem<'_> {
    /// Computes an upper bound on what any plan of at most `k` picks saves.
    ///
    /// # Errors
    /// Returns an error if `k` is 0, `effort` is out of range, spells transmit [too
    /// often](Error::TooManyTries), or a pick [can do harm](crate::Setting::can_do_harm).
    pub fn certify(&self, k: usize, effort: &Effort) -> Result<Certificate, Error> {
        self.certify_within(Budget::Picks(k), effort)
    }

    /// Computes an upper bound on what any plan within `budget` saves, among the plans that hold
    /// the [included](crate::Rollout::included) nodes.
    ///
    /// Under a [rollout](crate::Rollout), the bound assumes that all doses are given at the
    /// start. If refused doses are passed on, the bound also assumes that everyone accepts. No
    /// rollout saves more than it would under those assumptions.
    ///
    /// # Errors
    /// Returns the same errors as [`Problem::certify`] and [`Problem::check_budget`].
    pub fn certify_within(&self, budget: Budget, effort: &Effort) -> Result<Certificate, Error> {
        let knapsack = Knapsack::new(self, budget)?;
        effort.check()?;
        resolve::check_use(&self.model, Use::Certificate)?;
        self.check_duration(effort)?;
        if self.model.rollout.pass_on.is_some() {
            let all_accept = self.altered(|setting| {
                (setting.acceptance, setting.rollout) = (PerNode::All(1.0), Rollout::default());
            })?;
            return all_accept.certify_within(budget, effort);
        }
        let cost = Sampler::mean_cost(self, effort.stream("size"));
        let run = || OnePath::new(self, &knapsack, effort, cost);
        let describe = |own: &OnePath<'_>| Some(format!("{} outbreaks", own.counted.runs()));
        let OnePath { picks, pilot, counted: by_one_path, charged } =
            effort.logged("certifying", run, describe);
        let most_picks = knapsack.most_picks(knapsack.total);
        let certificate =
            |sampled: &Sampled, [lowest, other]: [Option<Optimum>; 2], two_path| Certificate {
                upper_bound: lowest.map_or(0.0, |own| own.upper_bound),
                optima: [lowest, other],
                trivial: sampled.is_trivial(),
                runs: sampled.runs(),
                two_path,
            };

        let alone = by_one_path.optimum(self, &pilot, 1.0);
        let left_out = if !effort.tight {
            let margin = alone.upper_bound - alone.saved.later.mean();
            let is_promising = most_picks <= FEW_PICKS
                && picks.doses > 0
                && margin < WIDE_MARGIN * alone.upper_bound
                && two_path::is_affordable(cost);
            Some(TwoPath::NotAsked { is_promising })
        } else if most_picks > two_path::MOST_PICKS {
            Some(TwoPath::TooManyPicks { most: two_path::MOST_PICKS })
        } else if picks.count() == 0 {
            // If no pick can be charged, the two-path bound equals the one-path bound.
            Some(TwoPath::Looser)
        } else {
            (effort.bound_runs.is_none() && !two_path::is_affordable(cost))
                .then_some(TwoPath::TooSlow)
        };
        if let Some(why) = left_out {
            self.require_whole_outbreaks()?;
            return Ok(certificate(&by_one_path, [Some(alone), None], why));
        }
        let by_two_paths = two_path::bound(picks, &knapsack, &charged, effort);
        self.require_whole_outbreaks()?;
        // Taking the lower of two bounds is valid if each gets half of the allowed probability of
        // error.
        let [one, two] =
            [&by_one_path, &by_two_paths].map(|sampled| sampled.optimum(self, &pilot, 0.5));
        Ok(match two.upper_bound < one.upper_bound {
            true => certificate(&by_two_paths, [Some(two), Some(one)], TwoPath::Tighter),
            false => certificate(&by_one_path, [Some(one), Some(two)], TwoPath::Looser),
        })
    }
}

//! An upper bound on what any plan saves. `docs/certificate.md` derives it.
//!
//! A saved node has every path to it cut, so also the one path that we single out. Charge each
//! node to all the picks on its path, or write it off as saved: then no plan saves more than the
//! write-offs plus the largest charges that the budget buys. Any paths give a true bound. To make
//! it small, picks get *lengths* that grow with their charges, and each outbreak uses its shortest
//! paths. That solves the dual of a linear programme. With [`Effort::tight`], the [`two_path`] bound is
//! tried as well.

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
use crate::problem::budget::Purse;
use crate::sample::sampler::Sampler;
use crate::{Budget, Effort, Error, PerNode, Problem, Rollout, Score};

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
    /// What the outbreaks of each bound that was tried say of the best plan.
    optima: [Option<Optimum>; 2],
}

impl Certificate {
    /// With 95% confidence, the scored plan saves at least this share of what the best one does.
    pub fn ratio(&self, score: &Score) -> f64 {
        if score.is_sealed || self.upper_bound == 0.0 {
            return 1.0;
        }
        self.optima.iter().flatten().map(|optimum| optimum.ratio(&score.draws)).fold(0.0, f64::max)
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
        let cost = Sampler::mean_cost(self, effort.stream("size"));
        let run = || OnePath::new(self, &purse, effort, cost);
        let describe = |own: &OnePath<'_>| Some(format!("{} outbreaks", own.counted.runs()));
        let OnePath { picks, pilot, counted: by_one_path, charged } =
            effort.logged("certifying", run, describe);
        let most_picks = purse.most_picks(purse.total);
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
            // With nothing to charge, it would be the same bound.
            Some(TwoPath::Looser)
        } else {
            (effort.bound_runs.is_none() && !two_path::is_affordable(cost))
                .then_some(TwoPath::TooSlow)
        };
        if let Some(why) = left_out {
            self.require_whole_outbreaks()?;
            return Ok(certificate(&by_one_path, [Some(alone), None], why));
        }
        let by_two_paths = two_path::bound(picks, &purse, &charged, effort);
        self.require_whole_outbreaks()?;
        // Taking the better of two bounds is valid if each may fail half as often.
        let [one, two] =
            [&by_one_path, &by_two_paths].map(|sampled| sampled.optimum(self, &pilot, 0.5));
        Ok(match two.upper_bound < one.upper_bound {
            true => certificate(&by_two_paths, [Some(two), Some(one)], TwoPath::Tighter),
            false => certificate(&by_one_path, [Some(one), Some(two)], TwoPath::Looser),
        })
    }
}

//! The methods that choose a plan.

mod adaptive;
pub(crate) mod baselines;
mod best;
mod cut;
mod fence;
mod greedy;
mod race;
mod ring;
mod sizing;
mod starts;
mod swap;

use rayon::prelude::*;

use crate::error::{Error, require};
use crate::gains::marginals::Wanted;
use crate::gains::pool::Pool;
use crate::percolation::network::Network;
use crate::percolation::prevention;
use crate::problem::plan::Plan;
use crate::score::{Scorer, Sums};
use crate::support::workers::split;
use crate::{Effort, Pick, Problem};

const MAX_BUDGET: usize = 100_000_000;

/// How to choose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Several starts, compared on fresh outbreaks and improved by swaps.
    Best,
    /// The paper's Algorithm 1.
    Greedy,
    /// §3.2.2: the n_s picks of highest effective degree, then Algorithm 1.
    LambdaFirst,
    /// The infected nodes' neighbours, likeliest to pass the infection on first.
    Ring,
    /// Highest degree first.
    Degree,
    /// Highest PageRank first.
    PageRank,
    /// NetShield (Chen et al.), which lowers the network's largest eigenvalue.
    NetShield,
    /// Uniformly at random.
    Random,
    /// Highest degree among the nodes that are left.
    AdaptiveDegree,
    /// Collective Influence (Morone and Makse) at radius 2, among the nodes that are left.
    CollectiveInfluence,
}

impl Method {
    /// Every method, with its name on the command line and in configs.
    pub const NAMED: &[(&str, Self)] = &[
        ("best", Self::Best),
        ("greedy", Self::Greedy),
        ("lambda-first", Self::LambdaFirst),
        ("ring", Self::Ring),
        ("degree", Self::Degree),
        ("pagerank", Self::PageRank),
        ("netshield", Self::NetShield),
        ("random", Self::Random),
        ("adaptive-degree", Self::AdaptiveDegree),
        ("collective-influence", Self::CollectiveInfluence),
    ];

    /// Whether sampled outbreaks decide its picks. The others go by the network alone.
    pub fn uses_samples(self) -> bool {
        matches!(self, Self::Best | Self::Greedy | Self::LambdaFirst)
    }
}

/// What set the number of outbreaks used to choose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleLimit {
    /// [`Effort::precision`] was reached.
    Precision,
    /// The count was given, or the method needs no outbreaks to choose.
    Fixed,
    /// [`Effort::memory`] ran out first.
    Memory,
    /// A cap on the count came first: a few thousand large outbreaks by default, or a million
    /// when a precision is asked for.
    Ceiling,
}

/// A chosen plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The picks. There are fewer than the budget when the method finds no more.
    pub picks: Vec<Pick>,
    /// Whether it is proved that no plan of any size saves more.
    pub is_sealed: bool,
    /// What each pick saves on top of those before it, on the outbreaks used to choose. That
    /// flatters the plan; [`Problem::score`] does not.
    pub gains: Vec<f64>,
    /// The number of outbreaks used to choose.
    pub samples: usize,
    /// What set that number.
    pub limit: SampleLimit,
}

impl Solution {
    pub(crate) fn new(
        problem: &Problem<'_>,
        choices: &[u32],
        gains: Vec<f64>,
        samples: usize,
        limit: SampleLimit,
    ) -> Self {
        let picks = choices.iter().map(|&choice| problem.pick_of(choice)).collect();
        Self { picks, is_sealed: problem.is_sealed_by(choices), gains, samples, limit }
    }
}

pub(crate) fn require_budget(k: usize) -> Result<(), Error> {
    require((1..=MAX_BUDGET).contains(&k), "k", k as f64, format_args!("from 1 to {MAX_BUDGET}"))
}

impl Problem<'_> {
    /// Chooses at most `k` picks.
    ///
    /// # Errors
    /// If `k` is 0, `effort` is out of range, the method has no meaning for the target, or spells
    /// transmit [too often](Error::TooManyTries).
    pub fn solve(&self, k: usize, method: Method, effort: &Effort) -> Result<Solution, Error> {
        require_budget(k)?;
        effort.check()?;
        let is_prevention = method == Method::Best && self.setting.introductions > 0;
        if let Some(network) = is_prevention.then(|| Network::new(self)).flatten() {
            return Ok(prevention::solve(&network, k, effort));
        }
        let (choices, pool, limit) = match method {
            Method::Best => best::solve(self, k, effort),
            Method::Greedy => greedy::solve(self, Vec::new(), k, effort),
            Method::LambdaFirst => {
                greedy::solve(self, baselines::highest_lambda(self, k)?, k, effort)
            }
            _ => {
                let mut pool = Pool::new(self, effort.stream("choose"), &[], Wanted::BURDEN);
                sizing::grow_to_floor(&mut pool, effort);
                (baselines::choose(self, method, k, effort), pool, SampleLimit::Fixed)
            }
        };
        self.require_whole_outbreaks()?;
        let mut gains = gains_in_order(&pool, &choices);
        if method.uses_samples() {
            gains.truncate(gains.iter().rposition(|&gain| gain > 0.0).map_or(0, |last| last + 1));
        }
        Ok(Solution::new(self, &choices[..gains.len()], gains, pool.len(), limit))
    }
}

fn gains_in_order(pool: &Pool<'_>, choices: &[u32]) -> Vec<f64> {
    let plan = Plan::new(pool.problem, choices);
    let task = |run: std::ops::Range<usize>| {
        let (mut scorer, mut sums) = (Scorer::default(), Sums::new(choices.len()));
        run.for_each(|index| scorer.run(pool.problem, &plan, &pool.outbreak(index), &mut sums));
        sums
    };
    let mut sums = Sums::new(choices.len());
    sums.merge(split(0..pool.len(), 16).map(task).collect());
    sums.rises.iter().map(|rise| rise[0] / pool.len() as f64).collect()
}

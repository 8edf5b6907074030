//! The methods that choose a plan.

use crate::error::Error;
use crate::problem::budget::Purse;
use crate::problem::choices::MOST_OFFERS;
use crate::rank::{adaptive, baselines, ring};
use crate::search::default::{self, Chosen};
use crate::search::exhaustive;
use crate::search::sizing::SampleLimit;
use crate::search::state::Search;
use crate::{Budget, Effort, Pick, Problem};

/// How to choose. Where picks have costs, each goes by its own measure over the cost, but `Random`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Several starts, raced on fresh outbreaks.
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
    /// The best of all plans within the budget, on one set of sampled outbreaks. It is refused past a
    /// million plans, or past 10,000 where a pick [can do harm](crate::Setting::can_do_harm).
    Exhaustive,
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
        ("exhaustive", Self::Exhaustive),
    ];

    /// Whether sampled outbreaks decide its picks. The others go by the network alone.
    pub fn uses_samples(self) -> bool {
        matches!(self, Self::Best | Self::Greedy | Self::LambdaFirst | Self::Exhaustive)
    }
}

/// A chosen plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The picks. They leave budget over when the method finds no more.
    pub picks: Vec<Pick>,
    /// Whether it is proved that no plan of any size saves more.
    pub is_sealed: bool,
    /// What each pick saves on top of those before it, on a few outbreaks that may also have chosen
    /// it. That is rough, and can flatter the plan; [`Problem::score`] is neither.
    pub gains: Vec<f64>,
    /// The number of outbreaks used to choose: 0 for a ranking, or if message passing settled it.
    pub samples: usize,
    /// What set that number.
    pub limit: SampleLimit,
}

impl Problem<'_> {
    /// Chooses at most `k` picks.
    ///
    /// # Errors
    /// If `k` is 0, `effort` is out of range, the method has no meaning for the target, or the work
    /// would be past a limit: see [`Error::TooManyTries`], [`Error::TooManyOffers`],
    /// [`Error::TooManyPlans`] and [`Error::TooLongToTime`].
    pub fn solve(&self, k: usize, method: Method, effort: &Effort) -> Result<Solution, Error> {
        self.solve_within(Budget::Picks(k), method, effort)
    }

    /// Chooses a plan within `budget`.
    ///
    /// # Errors
    /// As [`Problem::solve`] and [`Problem::check_budget`].
    pub fn solve_within(
        &self,
        budget: Budget,
        method: Method,
        effort: &Effort,
    ) -> Result<Solution, Error> {
        let purse = &Purse::new(self, budget)?;
        effort.check()?;
        self.check_method_within(budget, method)?;
        if method.uses_samples() {
            self.check_offers(purse)?;
            self.check_duration(effort)?;
        }
        let (Chosen { plan, samples, limit }, mut search) = match method {
            Method::Best => default::solve(self, purse, effort),
            Method::Exhaustive => exhaustive::solve(self, purse, effort),
            _ => self.solve_plainly(method, purse, effort),
        };
        let (mut plan, mut gains): (Vec<u32>, Vec<f64>) = match &mut search {
            Some(search) if matches!(method, Method::Best | Method::Exhaustive) => {
                search.most_missed_first(&plan).into_iter().unzip()
            }
            Some(search) => search.gains_in_order(&plan).into_iter().unzip(),
            None => (plan.clone(), self.rough_gains(&plan, effort)),
        };
        let was_short_of_memory = search.is_some_and(|search| search.was_short_of_memory);
        self.require_whole_outbreaks()?;
        if method.uses_samples() {
            // A pick that saved nothing in the samples stays, unless it is proved needless.
            let useful = gains.iter().rposition(|&gain| gain > 0.0).map_or(0, |last| last + 1);
            if let Some(met) = self.met_if_sealed(&plan) {
                let idle = plan.split_off(useful).into_iter();
                plan.extend(idle.filter(|&choice| met.contains(self.choices.option_of(choice))));
            }
            let lengths = Vec::from_iter(useful..plan.len());
            plan.truncate(
                useful + lengths.partition_point(|&length| !self.is_sealed_by(&plan[..length])),
            );
            gains.truncate(plan.len());
        }
        Ok(Solution {
            picks: plan.iter().map(|&choice| self.pick_of(choice)).collect(),
            is_sealed: self.is_sealed_by(&plan),
            gains: gains.into_iter().map(|gain| gain.max(0.0)).collect(),
            samples,
            limit: if was_short_of_memory { SampleLimit::Memory } else { limit },
        })
    }

    /// The picks of [`Problem::solve_within`] alone, which for a ranking takes no outbreak.
    ///
    /// # Errors
    /// As [`Problem::solve_within`].
    pub fn picks_within(
        &self,
        budget: Budget,
        method: Method,
        effort: &Effort,
    ) -> Result<Vec<Pick>, Error> {
        if method.uses_samples() {
            return Ok(self.solve_within(budget, method, effort)?.picks);
        }
        let plan = self.solve_plainly(method, &Purse::new(self, budget)?, effort).0.plan;
        Ok(plan.into_iter().map(|choice| self.pick_of(choice)).collect())
    }

    /// Checks `method`. [`Problem::solve_within`] does this too.
    ///
    /// # Errors
    /// If it has no meaning for the target.
    pub fn check_method(&self, method: Method) -> Result<(), Error> {
        if method == Method::LambdaFirst && self.choices.are_grouped() {
            let why = "a group has no effective degree";
            return Err(Error::Incompatible {
                first: "method lambda-first",
                second: "groups",
                why,
            });
        }
        Ok(())
    }

    /// Checks `method` and `budget` together. [`Problem::solve_within`] does this too.
    ///
    /// # Errors
    /// As [`Problem::check_method`] and [`Problem::check_budget`], or if the method would have
    /// [too many plans](Error::TooManyPlans) to try.
    pub fn check_method_within(&self, budget: Budget, method: Method) -> Result<(), Error> {
        let purse = Purse::new(self, budget)?;
        self.check_method(method)?;
        if method == Method::Exhaustive { exhaustive::check(self, &purse) } else { Ok(()) }
    }

    /// Refuses a budget that repeats could go on using past [`MOST_OFFERS`] for every option.
    fn check_offers(&self, purse: &Purse) -> Result<(), Error> {
        let (choices, most) = (&self.choices, f64::from(MOST_OFFERS));
        let price = |option| purse.price(choices.earliest(option));
        let one_each = || choices.eligible_options().map(price).sum::<f64>();
        let is_past = choices.useful_offers > most
            && (f64::MIN_POSITIVE..purse.total / most).contains(&one_each());
        if is_past { Err(Error::TooManyOffers { most: MOST_OFFERS }) } else { Ok(()) }
    }

    /// A ranking, which Algorithm 1 may go on from.
    fn solve_plainly<'a>(
        &'a self,
        method: Method,
        purse: &'a Purse,
        effort: &'a Effort,
    ) -> (Chosen, Option<Search<'a>>) {
        let ranked = match method {
            Method::Best | Method::Exhaustive | Method::Greedy => Vec::new(),
            Method::LambdaFirst => baselines::highest_lambda(self, purse),
            Method::Ring => ring::ranked(self, purse),
            Method::Degree => baselines::by_degree(self, purse),
            Method::PageRank => baselines::by_pagerank(self, purse),
            Method::NetShield => baselines::netshield(self, purse),
            Method::Random => baselines::at_random(self, effort),
            Method::AdaptiveDegree => adaptive::by_degree(self, purse, purse.total),
            Method::CollectiveInfluence => adaptive::by_influence(self, purse),
        };
        let plan = purse.buy(ranked, purse.total);
        if !method.uses_samples() {
            return (Chosen::without_samples(plan), None);
        }
        let mut search = Search::on_outbreaks(self, purse, effort);
        search.pilot("choose", 1.0);
        search.caution = 0.0;
        let limit = search.sample(1.0, |search| search.shortfall(&plan, 1.0));
        let plan = search.use_budget(plan, usize::MAX);
        (Chosen { plan, samples: search.engine.len(), limit }, Some(search))
    }
}

//! Choosing a plan, by a built-in [`Method`] or by a caller's own [`Solver`].

use crate::error::Error;
use crate::methods::order::Ordering;
use crate::methods::{exhaustive, sqrt_weights};
use crate::model::resolve::{self, Use};
use crate::problem::budget::Purse;
use crate::problem::choices::MOST_OFFERS;
use crate::rank::{adaptive, baselines, ring};
use crate::search::default::{self, Chosen, Found};
use crate::search::sizing::SampleLimit;
use crate::search::state::Search;
use crate::{Budget, Effort, Method, Pick, Problem};

/// A way of choosing a plan. Every [`Method`] is a solver. The example `own_method` of the crate
/// `scenario` shows how to write another.
///
/// Any solver's picks can be [scored](Problem::score), [compared](Problem::compare) with other plans, and
/// held against the [certificate](Problem::certify_within) for their budget.
pub trait Solver {
    /// What results call it.
    fn name(&self) -> &str;

    /// Picks within `budget`, the most useful first. [`Problem::every_pick`] lists the picks that are
    /// allowed. For results that can be repeated, draw all random numbers from [`Effort::seed`].
    ///
    /// # Errors
    /// Any error of the problem's methods, or [`Error::SolverFailed`].
    fn choose(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Vec<Pick>, Error>;

    /// The same picks, checked, and each with a rough gain. Any [included](crate::Rollout::included) nodes are put
    /// first.
    ///
    /// # Errors
    /// As [`Solver::choose`], or if a pick is not allowed, or the picks go over the budget.
    fn solve(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Solution, Error> {
        let purse = Purse::new(problem, budget)?;
        effort.check()?;
        let plan = problem.choices_of(&self.choose(problem, budget, effort)?)?;
        let plan = problem.with_included_first(&plan);
        if purse.left(problem.first_offers(&plan)) < 0.0 {
            let why = "its picks go over the budget".into();
            return Err(Error::SolverFailed { solver: self.name().into(), why });
        }
        let gains = problem.rough_gains(&plan, effort);
        problem.solution(&plan, gains, Basis::Unknown)
    }
}

impl Solver for Method {
    fn name(&self) -> &str {
        Self::NAMED.iter().find(|named| named.1 == *self).expect("every method has a name").0
    }

    fn choose(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Vec<Pick>, Error> {
        problem.picks_within(budget, *self, effort)
    }

    fn solve(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Solution, Error> {
        problem.solve_within(budget, *self, effort)
    }
}

/// What the choice of a plan rests on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// The network's structure alone.
    Ranking,
    /// Belief propagation, which needs no sampled outbreak.
    MessagePassing,
    /// Sampled outbreaks, which [`Solution::samples`] counts.
    Samples,
    /// A caller's own [`Solver`] chose it.
    Unknown,
}

/// A chosen plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The picks. They leave budget over when the method finds no more. They end with any
    /// [reserves](crate::Rollout::pass_on).
    pub picks: Vec<Pick>,
    /// Whether it is proved that no plan of any size saves more.
    pub is_sealed: bool,
    /// What each pick saves on top of those before it, on a few outbreaks that may also have chosen
    /// it. That is rough, and can flatter the plan; [`Problem::score`] is neither.
    pub gains: Vec<f64>,
    /// What the choice rests on.
    pub basis: Basis,
    /// The number of outbreaks used to choose. It is 0 unless the basis is [`Basis::Samples`].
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
        effort.check()?;
        self.check_method_within(budget, method)?;
        let rollout = &self.model.rollout;
        if rollout.is_plain() {
            return self.solve_as_set(budget, method, effort);
        }
        if !method.uses_samples() {
            let list = self.ranked_list(budget, method, effort)?;
            return self.solution(&list, self.rough_gains(&list, effort), Basis::Ranking);
        }
        let (relaxed, relaxed_budget) = self.relaxed(budget)?;
        let set = relaxed.solve_as_set(relaxed_budget, method, effort)?;
        let ordering = Ordering::new(self, budget, (&relaxed, relaxed_budget), effort)?;
        let list = match self.choices_of(&set.picks)? {
            plan if method == Method::Best && rollout.has_order() => {
                ordering.best(&plan, &set.gains)?
            }
            plan => ordering.completed(&plan)?,
        };
        let solution = self.solution(&list, self.rough_gains(&list, effort), set.basis)?;
        Ok(Solution { samples: set.samples, limit: set.limit, ..solution })
    }

    /// The plan of a method that needs no samples, with any included nodes first and any reserves last.
    fn ranked_list(
        &self,
        budget: Budget,
        method: Method,
        effort: &Effort,
    ) -> Result<Vec<u32>, Error> {
        let (mut purse, whole) = (Purse::new(self, budget)?, Purse::whole(self, budget)?);
        loop {
            let ranked = self.find(method, &purse, effort).plan().to_vec();
            let list = self.list_from(&ranked, &whole);
            let is_short = |doses| self.length_to_use_up(&list, doses).is_none();
            if !self.model.rollout.pass_on.is_some_and(is_short) || purse.left(&ranked) >= 1.0 {
                return Ok(list);
            }
            purse.total = 2.0 * purse.total + 16.0;
        }
    }

    /// Chooses as if every offer were made at the start. The picks may lack an included node that saves no one.
    fn solve_as_set(
        &self,
        budget: Budget,
        method: Method,
        effort: &Effort,
    ) -> Result<Solution, Error> {
        let purse = &Purse::new(self, budget)?;
        if method.uses_samples() {
            self.check_offers(purse)?;
            self.check_duration(effort)?;
        }
        match self.find(method, purse, effort) {
            Found::Ranked(plan) => {
                self.solution(&plan, self.rough_gains(&plan, effort), Basis::Ranking)
            }
            Found::Settled(plan) => {
                let gains = self.rough_gains(&plan, effort);
                self.solution(&self.without_idle_picks(plan, &gains), gains, Basis::MessagePassing)
            }
            Found::Sampled(Chosen { plan, samples, limit }, mut search) => {
                let in_order = match method {
                    Method::Best | Method::Exhaustive | Method::SqrtWeights => {
                        search.most_missed_first(&plan)
                    }
                    _ => search.gains_in_order(&plan),
                };
                let (plan, gains): (Vec<u32>, Vec<f64>) = in_order.into_iter().unzip();
                let limit = if search.was_short_of_memory { SampleLimit::Memory } else { limit };
                let plan = self.without_idle_picks(plan, &gains);
                Ok(Solution { samples, limit, ..self.solution(&plan, gains, Basis::Samples)? })
            }
        }
    }

    /// `plan` may have lost some of the last picks that the `gains` are for.
    fn solution(&self, plan: &[u32], gains: Vec<f64>, basis: Basis) -> Result<Solution, Error> {
        self.require_whole_outbreaks()?;
        Ok(Solution {
            picks: plan.iter().map(|&choice| self.pick_of(choice)).collect(),
            is_sealed: self.is_sealed_by(plan),
            gains: gains.into_iter().take(plan.len()).map(|gain| gain.max(0.0)).collect(),
            basis,
            samples: 0,
            limit: SampleLimit::Fixed,
        })
    }

    /// A last pick that saved nothing in the samples stays, unless it is proved needless.
    fn without_idle_picks(&self, mut plan: Vec<u32>, gains: &[f64]) -> Vec<u32> {
        let useful = gains.iter().rposition(|&gain| gain > 0.0).map_or(0, |last| last + 1);
        if let Some(met) = self.met_if_sealed(&plan) {
            let idle = plan.split_off(useful).into_iter();
            plan.extend(idle.filter(|&choice| met.contains(self.choices.option_of(choice))));
        }
        let lengths = Vec::from_iter(useful..plan.len());
        plan.truncate(
            useful + lengths.partition_point(|&length| !self.is_sealed_by(&plan[..length])),
        );
        plan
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
        let list = self.ranked_list(budget, method, effort)?;
        Ok(list.into_iter().map(|choice| self.pick_of(choice)).collect())
    }

    /// Checks `method`. [`Problem::solve_within`] does this too.
    ///
    /// # Errors
    /// If it has no meaning for the target.
    pub fn check_method(&self, method: Method) -> Result<(), Error> {
        resolve::check_use(&self.model, Use::Method(method))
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

    fn find<'a>(&'a self, method: Method, purse: &'a Purse, effort: &'a Effort) -> Found<'a> {
        let ranked = match method {
            Method::Best => return default::solve(self, purse, effort),
            Method::SqrtWeights => return sqrt_weights::solve(self, purse, effort),
            Method::Exhaustive => return exhaustive::solve(self, purse, effort),
            Method::Greedy => Vec::new(),
            Method::LambdaFirst => baselines::highest_lambda(self, purse),
            Method::Ring => ring::ranked(self, purse),
            Method::Degree => baselines::by_degree(self, purse),
            Method::WeightedDegree => baselines::by_weighted_degree(self, purse),
            Method::PageRank => baselines::by_pagerank(self, purse),
            Method::NetShield => baselines::netshield(self, purse),
            Method::Random => baselines::at_random(self, effort),
            Method::AdaptiveDegree => adaptive::by_degree(self, purse, purse.total),
            Method::CollectiveInfluence => adaptive::by_influence(self, purse),
        };
        let plan = purse.buy(ranked, purse.total);
        if !method.uses_samples() {
            return Found::Ranked(plan);
        }
        // Algorithm 1 goes on from the ranked picks.
        let mut search = Search::on_outbreaks(self, purse, effort);
        search.pilot("choose");
        search.caution = 0.0;
        let limit = search.sample_around(&plan);
        let plan = search.use_budget(plan, usize::MAX);
        Found::Sampled(Chosen { plan, samples: search.engine.len(), limit }, search)
    }
}

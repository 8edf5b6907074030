//! Chooses a plan, by a built-in [`Method`] or by a custom [`Solver`].

use crate::error::Error;
use crate::methods::order::RolloutOrder;
use crate::methods::{exhaustive, sqrt_weights};
use crate::model::resolve::{self, Use};
use crate::problem::budget::Knapsack;
use crate::problem::choices::MOST_OFFERS;
use crate::rank::{adaptive, baselines, ring};
use crate::search::default::{self, Chosen, Found};
use crate::search::sizing::SampleLimit;
use crate::search::state::Search;
use crate::{Budget, Effort, Method, Pick, Problem};

/// A way of choosing a plan. Every [`Method`] is a solver. The example `own_method` of the crate
/// `scenario` shows how to write another.
///
/// Any solver's picks can be [scored](Problem::score), [compared](Problem::compare) with other
/// plans, and checked against the [certificate](Problem::certify_within) for their budget.
pub trait Solver {
    /// Returns the name by which results refer to this solver.
    fn name(&self) -> &str;

    /// Returns picks within `budget`, the most useful first. [`Problem::every_pick`] lists the
    /// picks that are allowed. To make results repeatable, derive all random numbers from
    /// [`Effort::seed`].
    ///
    /// # Errors
    /// Returns any error from the problem's methods, or [`Error::SolverFailed`].
    fn choose(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Vec<Pick>, Error>;

    /// Calls [`Solver::choose`], checks its picks, and estimates each pick's gain roughly. Any
    /// [included](crate::Rollout::included) nodes are put first.
    ///
    /// # Errors
    /// Returns the same errors as [`Solver::choose`], or if a pick is not allowed, or if the picks
    /// exceed the budget.
    fn solve(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Solution, Error> {
        let knapsack = Knapsack::new(problem, budget)?;
        effort.check()?;
        let plan = problem.choices_of(&self.choose(problem, budget, effort)?)?;
        let plan = problem.with_included_first(&plan);
        if knapsack.left(problem.first_offers(&plan)) < 0.0 {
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

/// The kind of evidence from which a plan was chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// The plan comes from the network's structure alone.
    Ranking,
    /// The plan comes from belief propagation, which needs no sampled outbreaks.
    MessagePassing,
    /// The plan comes from sampled outbreaks, which [`Solution::samples`] counts.
    Samples,
    /// The plan comes from a custom [`Solver`].
    Unknown,
}

/// A chosen plan, with information on how it was chosen.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The plan's picks, followed by any [reserves](crate::Rollout::pass_on). They use less than
    /// the budget if the method finds no more useful picks.
    pub picks: Vec<Pick>,
    /// Whether it is proved that no plan of any size saves more.
    pub is_sealed: bool,
    /// The utility that each pick saves on top of the picks before it. These estimates come from a
    /// few outbreaks that may also have been used to choose the plan, so they are rough and may be
    /// too high. [`Problem::score`] gives unbiased estimates.
    pub gains: Vec<f64>,
    /// The kind of evidence from which the plan was chosen.
    pub basis: Basis,
    /// The number of outbreaks used to choose the plan. It is 0 unless the basis is
    /// [`Basis::Samples`].
    pub samples: usize,
    /// What limited the number of outbreaks.
    pub limit: SampleLimit,
}

impl Problem<'_> {
    /// Chooses a plan of at most `k` picks.
    ///
    /// # Errors
    /// Returns an error if `k` is 0, `effort` is out of range, the method does not apply to the
    /// target, or the work would exceed a limit. The limits give [`Error::TooManyTries`],
    /// [`Error::TooManyOffers`], [`Error::TooManyPlans`] and [`Error::TooLongToTime`].
    pub fn solve(&self, k: usize, method: Method, effort: &Effort) -> Result<Solution, Error> {
        self.solve_within(Budget::Picks(k), method, effort)
    }

    /// Chooses a plan within `budget`.
    ///
    /// # Errors
    /// Returns the same errors as [`Problem::solve`] and [`Problem::check_budget`].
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
        let ordering = RolloutOrder::new(self, budget, (&relaxed, relaxed_budget), effort)?;
        let list = match self.choices_of(&set.picks)? {
            plan if method == Method::Best && rollout.has_order() => {
                ordering.best(&plan, &set.gains)?
            }
            plan => ordering.completed(&plan)?,
        };
        let solution = self.solution(&list, self.rough_gains(&list, effort), set.basis)?;
        Ok(Solution { samples: set.samples, limit: set.limit, ..solution })
    }

    /// Returns the plan of a method that needs no samples, with any included nodes first and any
    /// reserves last.
    fn ranked_list(
        &self,
        budget: Budget,
        method: Method,
        effort: &Effort,
    ) -> Result<Vec<u32>, Error> {
        let (mut knapsack, whole) = (Knapsack::new(self, budget)?, Knapsack::whole(self, budget)?);
        loop {
            let ranked = self.find(method, &knapsack, effort).plan().to_vec();
            let list = self.list_from(&ranked, &whole);
            let is_short = |doses| self.length_to_use_up(&list, doses).is_none();
            if !self.model.rollout.pass_on.is_some_and(is_short) || knapsack.left(&ranked) >= 1.0 {
                return Ok(list);
            }
            knapsack.total = 2.0 * knapsack.total + 16.0;
        }
    }

    /// Chooses a plan as if every offer were made at the start. The plan may omit an included node
    /// that saves nobody.
    fn solve_as_set(
        &self,
        budget: Budget,
        method: Method,
        effort: &Effort,
    ) -> Result<Solution, Error> {
        let knapsack = &Knapsack::new(self, budget)?;
        if method.uses_samples() {
            self.check_offers(knapsack)?;
            self.check_duration(effort)?;
        }
        match self.find(method, knapsack, effort) {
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

    /// Packs `plan` into a solution. `gains` may have extra entries, for picks that were dropped
    /// from the plan's end.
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

    /// Drops the picks at the end of `plan` that are proved useless. A pick that merely saved
    /// nothing in the samples stays.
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

    /// Returns only the picks that [`Problem::solve_within`] would choose. For a ranking method,
    /// this simulates no outbreaks.
    ///
    /// # Errors
    /// Returns the same errors as [`Problem::solve_within`].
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

    /// Checks that `method` can be used on this problem. [`Problem::solve_within`] also does this.
    ///
    /// # Errors
    /// Returns an error if the method does not apply to the problem's target or rollout.
    pub fn check_method(&self, method: Method) -> Result<(), Error> {
        resolve::check_use(&self.model, Use::Method(method))
    }

    /// Checks that `method` can be used with `budget` on this problem. [`Problem::solve_within`]
    /// also does this.
    ///
    /// # Errors
    /// Returns the same errors as [`Problem::check_method`] and [`Problem::check_budget`], or if
    /// the method would have [too many plans](Error::TooManyPlans) to try.
    pub fn check_method_within(&self, budget: Budget, method: Method) -> Result<(), Error> {
        let knapsack = Knapsack::new(self, budget)?;
        self.check_method(method)?;
        if method == Method::Exhaustive { exhaustive::check(self, &knapsack) } else { Ok(()) }
    }

    /// Returns an error if the budget pays for more than [`MOST_OFFERS`] useful repeated offers to
    /// every option.
    fn check_offers(&self, knapsack: &Knapsack) -> Result<(), Error> {
        let (choices, most) = (&self.choices, f64::from(MOST_OFFERS));
        let price = |option| knapsack.price(choices.earliest(option));
        let one_each = || choices.eligible_options().map(price).sum::<f64>();
        let is_past = choices.useful_offers > most
            && (f64::MIN_POSITIVE..knapsack.total / most).contains(&one_each());
        if is_past { Err(Error::TooManyOffers { most: MOST_OFFERS }) } else { Ok(()) }
    }

    fn find<'a>(&'a self, method: Method, knapsack: &'a Knapsack, effort: &'a Effort) -> Found<'a> {
        let ranked = match method {
            Method::Best => return default::solve(self, knapsack, effort),
            Method::SqrtWeights => return sqrt_weights::solve(self, knapsack, effort),
            Method::Exhaustive => return exhaustive::solve(self, knapsack, effort),
            Method::Greedy => Vec::new(),
            Method::LambdaFirst => baselines::highest_lambda(self, knapsack),
            Method::Ring => ring::ranked(self, knapsack),
            Method::Degree => baselines::by_degree(self, knapsack),
            Method::WeightedDegree => baselines::by_weighted_degree(self, knapsack),
            Method::PageRank => baselines::by_pagerank(self, knapsack),
            Method::NetShield => baselines::netshield(self, knapsack),
            Method::Random => baselines::at_random(self, effort),
            Method::AdaptiveDegree => adaptive::by_degree(self, knapsack, knapsack.total),
            Method::CollectiveInfluence => adaptive::by_influence(self, knapsack),
        };
        let plan = knapsack.buy(ranked, knapsack.total);
        if !method.uses_samples() {
            return Found::Ranked(plan);
        }
        // Algorithm 1 continues from the ranked picks.
        let mut search = Search::on_outbreaks(self, knapsack, effort);
        search.pilot("choose");
        search.caution = 0.0;
        let limit = search.sample_around(&plan);
        let plan = search.use_budget(plan, usize::MAX);
        Found::Sampled(Chosen { plan, samples: search.engine.len(), limit }, search)
    }
}

//! Rivals, which are the baselines that a plan is compared with.

use super::budget::Knapsack;
use super::plan::Plan;
use super::random_plan::RandomPlan;
use crate::model::resolve::{self, Use};
use crate::support::bitset::BitSet;
use crate::{Budget, Error, Pick, Problem, Target};

/// A baseline to [score](Problem::compare) on the same outbreaks as a plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Rival {
    /// A fixed plan with the same target as the problem.
    Plan(Vec<Pick>),
    /// A fixed plan with another target, such as groups where the problem has nodes. Either both
    /// targets cut links, or neither does.
    PlanOf(Target, Vec<Pick>),
    /// Random picks within this budget, drawn afresh in each outbreak.
    Random(Budget),
    /// The rival is a given number of picks, drawn from the listed candidates afresh in each
    /// outbreak. A candidate that is `None` uses up a pick and has no effect, like a link that
    /// exists on other days but not in this network.
    RandomAmong(Vec<Option<Pick>>, usize),
    /// The picks of each of these tiers in turn, and then any other picks, within this budget. The
    /// order within a tier is random, and is drawn afresh in each outbreak.
    ByPriority(Vec<Vec<Pick>>, Budget),
}

pub(crate) enum RivalPlan {
    Fixed(Plan),
    Drawn(RandomPlan),
}

/// A [`Rival`] that has been checked against the problem.
pub(crate) struct Contender<'a> {
    shared: &'a Problem<'a>,
    /// The same problem with the rival's own target, if that target differs.
    own: Option<Problem<'a>>,
    pub picks: RivalPlan,
}

impl<'a> Contender<'a> {
    pub(crate) fn new(shared: &'a Problem<'a>, rival: &Rival) -> Result<Self, Error> {
        let own = match rival {
            Rival::PlanOf(target, _) => Some(shared.with_target(target)?),
            _ => None,
        };
        let problem = own.as_ref().unwrap_or(shared);
        let picks = match rival {
            Rival::Plan(picks) | Rival::PlanOf(_, picks) => {
                RivalPlan::Fixed(Plan::new(problem, &problem.choices_of(picks)?))
            }
            Rival::Random(budget) => RivalPlan::Drawn(RandomPlan::new(
                problem,
                Knapsack::whole(problem, *budget)?,
                Vec::new(),
            )),
            Rival::ByPriority(tiers, budget) => {
                let tiers = tiers.iter().map(|tier| problem.choices_of(tier));
                let (knapsack, tiers) =
                    (Knapsack::whole(problem, *budget)?, tiers.collect::<Result<_, _>>()?);
                RivalPlan::Drawn(RandomPlan::new(problem, knapsack, tiers))
            }
            Rival::RandomAmong(candidates, winners) => {
                resolve::check_use(&problem.model, Use::Blanks)?;
                let listed =
                    problem.choices_of(&Vec::from_iter(candidates.iter().flatten().copied()))?;
                let tickets = problem.choices.union(&[], listed);
                let blanks = candidates.len() - tickets.len();
                RivalPlan::Drawn(RandomPlan::among(problem, tickets, blanks, *winners))
            }
        };
        Ok(Self { shared, own, picks })
    }

    pub(crate) fn of_choices(shared: &'a Problem<'a>, choices: &[u32]) -> Self {
        Self { shared, own: None, picks: RivalPlan::Fixed(Plan::new(shared, choices)) }
    }

    /// Returns the problem that defines what this rival's picks remove.
    #[inline]
    pub(crate) fn problem(&self) -> &Problem<'a> {
        self.own.as_ref().unwrap_or(self.shared)
    }

    /// Returns whether this rival is the same as `plan`, so that it need not be simulated.
    pub(crate) fn is(&self, plan: &Plan) -> bool {
        self.own.is_none()
            && matches!(&self.picks, RivalPlan::Fixed(own) if own.choices == plan.choices)
    }

    /// Adds to `elements` every element that this rival could remove.
    pub(crate) fn cover(&self, elements: &mut BitSet) {
        match &self.picks {
            RivalPlan::Fixed(plan) => {
                plan.elements(self.problem()).into_iter().for_each(|own| elements.insert(own))
            }
            RivalPlan::Drawn(_) => {
                let choices = &self.problem().choices;
                for option in choices.eligible_options() {
                    choices.for_each_element(option, |own| elements.insert(own));
                }
            }
        }
    }

    pub(crate) fn mean_doses(&self) -> f64 {
        match &self.picks {
            RivalPlan::Fixed(plan) => self.problem().offered_by(&plan.choices).len() as f64,
            RivalPlan::Drawn(random_plan) => random_plan.mean_doses(self.problem()),
        }
    }
}

impl<'a> Problem<'a> {
    fn with_target(&self, target: &Target) -> Result<Problem<'a>, Error> {
        resolve::check_use(&self.model, Use::Rival(target))?;
        self.altered(|setting| {
            setting.policy.take_if(|_| !matches!(target, Target::Groups(_)));
            setting.target = target.clone();
        })
    }

    /// Checks that `rival` is allowed in this setting. [`Problem::compare`] also does this.
    ///
    /// # Errors
    /// Returns an error that names the first pick at fault, or says what is wrong with the rival's
    /// target or budget.
    pub fn check_rival(&self, rival: &Rival) -> Result<(), Error> {
        Contender::new(self, rival).map(drop)
    }
}

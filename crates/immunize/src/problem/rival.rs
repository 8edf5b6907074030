//! What a plan is compared with.

use super::budget::Purse;
use super::lottery::Lottery;
use super::plan::Plan;
use crate::model::resolve::{self, Use};
use crate::support::bitset::BitSet;
use crate::{Budget, Error, Pick, Problem, Target};

/// Something else that could be done, to [score](Problem::compare) on a plan's own outbreaks.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Rival {
    /// Another plan.
    Plan(Vec<Pick>),
    /// One whose picks are of another target: groups beside nodes, say. Both targets must cut links, or
    /// neither.
    PlanOf(Target, Vec<Pick>),
    /// Picks at random within this budget, drawn afresh in each outbreak.
    Random(Budget),
    /// This many of these candidates at random, drawn afresh in each outbreak. A candidate that is `None`
    /// takes up a pick and does nothing, as does a link that was listed on other days and is absent here.
    RandomAmong(Vec<Option<Pick>>, usize),
    /// The picks of each of these tiers in turn, and then any others, within this budget. The order within a
    /// tier is random, and is drawn afresh in each outbreak.
    ByPriority(Vec<Vec<Pick>>, Budget),
}

pub(crate) enum Picks {
    Fixed(Plan),
    Drawn(Lottery),
}

/// A checked [`Rival`].
pub(crate) struct Contender<'a> {
    shared: &'a Problem<'a>,
    /// The same outbreaks, with its own target.
    own: Option<Problem<'a>>,
    pub picks: Picks,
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
                Picks::Fixed(Plan::new(problem, &problem.choices_of(picks)?))
            }
            Rival::Random(budget) => {
                Picks::Drawn(Lottery::new(problem, Purse::whole(problem, *budget)?, Vec::new()))
            }
            Rival::ByPriority(tiers, budget) => {
                let tiers = tiers.iter().map(|tier| problem.choices_of(tier));
                let (purse, tiers) =
                    (Purse::whole(problem, *budget)?, tiers.collect::<Result<_, _>>()?);
                Picks::Drawn(Lottery::new(problem, purse, tiers))
            }
            Rival::RandomAmong(candidates, winners) => {
                resolve::check_use(&problem.model, Use::Blanks)?;
                let listed =
                    problem.choices_of(&Vec::from_iter(candidates.iter().flatten().copied()))?;
                let tickets = problem.choices.union(&[], listed);
                let blanks = candidates.len() - tickets.len();
                Picks::Drawn(Lottery::among(problem, tickets, blanks, *winners))
            }
        };
        Ok(Self { shared, own, picks })
    }

    pub(crate) fn of_choices(shared: &'a Problem<'a>, choices: &[u32]) -> Self {
        Self { shared, own: None, picks: Picks::Fixed(Plan::new(shared, choices)) }
    }

    /// The one that says what its picks remove.
    #[inline]
    pub(crate) fn problem(&self) -> &Problem<'a> {
        self.own.as_ref().unwrap_or(self.shared)
    }

    /// Whether it is `plan` again, and so need not be run.
    pub(crate) fn is(&self, plan: &Plan) -> bool {
        self.own.is_none()
            && matches!(&self.picks, Picks::Fixed(own) if own.choices == plan.choices)
    }

    /// Adds the elements that it could remove.
    pub(crate) fn cover(&self, elements: &mut BitSet) {
        match &self.picks {
            Picks::Fixed(plan) => {
                plan.elements(self.problem()).into_iter().for_each(|own| elements.insert(own))
            }
            Picks::Drawn(_) => {
                let choices = &self.problem().choices;
                for option in choices.eligible_options() {
                    choices.for_each_element(option, |own| elements.insert(own));
                }
            }
        }
    }

    pub(crate) fn mean_doses(&self) -> f64 {
        match &self.picks {
            Picks::Fixed(plan) => self.problem().offered_by(&plan.choices).len() as f64,
            Picks::Drawn(lottery) => lottery.mean_doses(self.problem()),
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

    /// Checks that `rival` is allowed in this setting. [`Problem::compare`] does this too.
    ///
    /// # Errors
    /// Names the first pick at fault, or what is wrong with its target or its budget.
    pub fn check_rival(&self, rival: &Rival) -> Result<(), Error> {
        Contender::new(self, rival).map(drop)
    }
}

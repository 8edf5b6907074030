//! Scores rivals on the same outbreaks as a plan, so that each difference comes from paired
//! samples.

use std::cell::RefCell;

use super::scorer::Scorer;
use super::tails::Tail;
use crate::Problem;
use crate::problem::dosing::Dosing;
use crate::problem::random_plan::Draw;
use crate::problem::rival::{Contender, RivalPlan};
use crate::sample::cases::CaseSimulator;
use crate::sample::outbreak::Outbreak;
use crate::support::numbers::{BeforeAfter, Sums};

/// The result of a [rival](crate::Rival) on the outbreaks that scored a plan.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of offers that the rival makes to nodes, or of links that it cuts. For a random
    /// rival this is a mean.
    pub doses: f64,
    /// The expected utility that the rival saves.
    pub saved: f64,
    /// The standard error of `saved`.
    pub saved_stderr: f64,
    /// The plan's expected saving minus the rival's, in units of utility.
    pub lead: f64,
    /// The standard error of `lead`, from paired outbreaks.
    pub lead_stderr: f64,
    /// About how many outbreaks dominate the lead, if very few do. The lead's standard error may
    /// then be too small.
    pub rare_outbreaks: Option<usize>,
}

impl Comparison {
    /// Returns the result of a rival that is identical to the plan.
    pub(super) fn of_itself(doses: f64, saved: f64, saved_stderr: f64) -> Self {
        Self { doses, saved, saved_stderr, lead: 0.0, lead_stderr: 0.0, rare_outbreaks: None }
    }
}

/// One rival's results over some outbreaks.
#[derive(Clone, Copy, Default)]
pub(super) struct Paired {
    saved: Sums,
    /// The sums for the plan's saving minus the rival's.
    lead: Sums,
    lead_tail: Tail,
}

/// Returns `larger` minus `smaller`, or 0 if they differ only by the rounding of adding the same
/// utilities in another order.
#[inline]
pub(super) fn difference(larger: f64, smaller: f64) -> f64 {
    const ROUNDING: f64 = 1e-12;
    let gap = larger - smaller;
    if gap.abs() > ROUNDING * smaller { gap } else { 0.0 }
}

impl Paired {
    /// Counts an outbreak that has these `burdens` without and with the plan, and the burden `left`
    /// under the rival. `scale` converts a burden into a share of all utility.
    #[inline]
    pub(super) fn count(&mut self, burdens: BeforeAfter<f64>, left: f64, scale: f64) {
        let lead = difference(left, burdens.after);
        self.saved.add(difference(burdens.before, left));
        self.lead.add(lead);
        self.lead_tail.add(lead * scale);
    }

    pub(super) fn merge(&mut self, part: Self) {
        self.saved += part.saved;
        self.lead += part.lead;
        self.lead_tail.merge(part.lead_tail);
    }

    pub(super) fn comparison(self, runs: usize, doses: f64) -> Comparison {
        let [saved, lead] = [self.saved, self.lead].map(|sums| sums.estimate(runs as f64));
        let (saved_stderr, lead_stderr) = (saved.error, lead.error);
        let (saved, lead, rare_outbreaks) = (saved.value, lead.value, self.lead_tail.rare_events());
        Comparison { doses, saved, saved_stderr, lead, lead_stderr, rare_outbreaks }
    }
}

/// One thread's scratch space for simulating one rival.
pub(super) struct Trial<'a> {
    rival: &'a Contender<'a>,
    /// The rival's random plan. It is in a `RefCell` because a replay queries it through several
    /// shared references.
    draw: RefCell<Draw>,
    dosing: Dosing,
}

impl<'a> Trial<'a> {
    pub(super) fn new(rival: &'a Contender<'a>) -> Self {
        Self { rival, draw: RefCell::new(Draw::new(rival.problem())), dosing: Dosing::default() }
    }

    /// Prepares the rival for the outbreak `seed`, which has about `size` vertices.
    fn start(&mut self, seed: u64, size: usize) {
        let problem = self.rival.problem();
        match &self.rival.picks {
            RivalPlan::Fixed(plan) => self.dosing.give(problem, &plan.choices, seed),
            RivalPlan::Drawn(random_plan) if random_plan.outnumbers(size) => {
                self.draw.get_mut().as_met(random_plan, seed)
            }
            RivalPlan::Drawn(random_plan) => {
                let winners = self.draw.get_mut().whole(problem, random_plan, seed);
                // Only a limit on the doses per day needs more preparation. Such picks have no
                // steps, so their options equal their choices.
                if problem.model.rollout.doses_per_day.is_some() {
                    self.dosing.give(problem, winners, seed);
                }
            }
        }
    }

    /// Returns the burden of `outbreak` under the rival, or `None` if the rival changes nothing in
    /// it.
    pub(super) fn on_graph(&mut self, scorer: &mut Scorer, outbreak: &Outbreak<'_>) -> Option<f64> {
        let (problem, seed) = (self.rival.problem(), outbreak.seed);
        if outbreak.len() == 1 {
            return None;
        }
        self.start(seed, outbreak.len());
        let (draw, offered) = (self.draw.get_mut(), self.dosing.offered);
        match &self.rival.picks {
            RivalPlan::Fixed(plan) => {
                scorer.left(problem, outbreak, |label| plan.covers(problem, offered, label, seed))
            }
            RivalPlan::Drawn(random_plan) => scorer
                .left(problem, outbreak, |label| draw.removes(problem, random_plan, label, seed)),
        }
    }

    /// Returns the burden of the outbreak `seed` under the rival, or `None` if the rival changes
    /// nothing. `met` lists the elements through which nodes are infected with no plan.
    pub(super) fn on_replay(
        &mut self,
        shared: &Problem<'_>,
        simulator: &mut CaseSimulator,
        met: &[u32],
        seed: u64,
    ) -> Option<f64> {
        if met.is_empty() {
            return None;
        }
        self.start(seed, met.len());
        met.iter()
            .any(|&element| self.holds(element, seed))
            .then(|| self.replay(shared, simulator, seed))
    }

    /// Returns the burden of the outbreak `seed` under the rival, without needing the outbreak
    /// under no plan.
    pub(super) fn afresh(
        &mut self,
        shared: &Problem<'_>,
        simulator: &mut CaseSimulator,
        seed: u64,
    ) -> f64 {
        self.start(seed, usize::MAX);
        self.replay(shared, simulator, seed)
    }

    /// Returns whether the rival cuts the link `element`, or gives that node a dose at any time.
    #[inline]
    fn holds(&self, element: u32, seed: u64) -> bool {
        let problem = self.rival.problem();
        match &self.rival.picks {
            RivalPlan::Fixed(plan) => plan.covers(problem, self.dosing.offered, element, seed),
            RivalPlan::Drawn(random_plan) => {
                self.draw.borrow_mut().removes(problem, random_plan, element, seed)
            }
        }
    }

    fn replay(&self, shared: &Problem<'_>, simulator: &mut CaseSimulator, seed: u64) -> f64 {
        simulator.replay(shared, seed, |element, step| {
            self.dosing.is_in_time(element, step) && self.holds(element, seed)
        });
        simulator.burden(shared)
    }
}

//! Scores rivals on the outbreaks that score a plan, so that each difference is paired.

use std::cell::RefCell;

use super::scorer::Scorer;
use super::tails::Tail;
use crate::Problem;
use crate::problem::dosing::Dosing;
use crate::problem::lottery::Draw;
use crate::problem::rival::{Contender, Picks};
use crate::sample::course::Course;
use crate::sample::outbreak::Outbreak;
use crate::support::numbers::{BeforeAfter, Sums};

/// What a [rival](crate::Rival) achieves on a plan's outbreaks.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The offers that it makes to nodes, or the links that it cuts; for random picks, their mean.
    pub doses: f64,
    /// What it saves, in utility.
    pub saved: f64,
    /// The standard error of `saved`.
    pub saved_stderr: f64,
    /// How much more the plan saves.
    pub lead: f64,
    /// The standard error of `lead`, from paired runs.
    pub lead_stderr: f64,
    /// If a few rare outbreaks carry the lead, about how many. Its standard error may then be too small.
    pub rare_outbreaks: Option<usize>,
}

impl Comparison {
    /// For a rival that is the plan again.
    pub(super) fn of_itself(doses: f64, saved: f64, saved_stderr: f64) -> Self {
        Self { doses, saved, saved_stderr, lead: 0.0, lead_stderr: 0.0, rare_outbreaks: None }
    }
}

/// One rival's results over some outbreaks.
#[derive(Clone, Copy, Default)]
pub(super) struct Paired {
    saved: Sums,
    /// How much more the plan saves.
    lead: Sums,
    lead_tail: Tail,
}

/// `larger` less `smaller`, or 0 if they are the same utilities added up in another order.
#[inline]
pub(super) fn difference(larger: f64, smaller: f64) -> f64 {
    const ROUNDING: f64 = 1e-12;
    let gap = larger - smaller;
    if gap.abs() > ROUNDING * smaller { gap } else { 0.0 }
}

impl Paired {
    /// An outbreak has these `burdens` under the plan, and the rival leaves `left`.
    /// `scale` turns a burden into a share of all utility.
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

/// One thread's scratch for one rival.
pub(super) struct Trial<'a> {
    rival: &'a Contender<'a>,
    /// Replays ask from several places at once.
    draw: RefCell<Draw>,
    dosing: Dosing,
}

impl<'a> Trial<'a> {
    pub(super) fn new(rival: &'a Contender<'a>) -> Self {
        Self { rival, draw: RefCell::new(Draw::new(rival.problem())), dosing: Dosing::default() }
    }

    /// Readies it for the outbreak `seed`, of about this many vertices.
    fn start(&mut self, seed: u64, size: usize) {
        let problem = self.rival.problem();
        match &self.rival.picks {
            Picks::Fixed(plan) => self.dosing.give(problem, &plan.choices, seed),
            Picks::Drawn(lottery) if lottery.outnumbers(size) => {
                self.draw.get_mut().as_met(lottery, seed)
            }
            Picks::Drawn(lottery) => {
                let winners = self.draw.get_mut().whole(problem, lottery, seed);
                // Only a paced rollout has more to work out. Its picks have no steps, so its options are its choices.
                if problem.model.rollout.doses_per_day.is_some() {
                    self.dosing.give(problem, winners, seed);
                }
            }
        }
    }

    /// What it leaves of `outbreak`, or `None` if it changes nothing.
    pub(super) fn on_graph(&mut self, scorer: &mut Scorer, outbreak: &Outbreak<'_>) -> Option<f64> {
        let (problem, seed) = (self.rival.problem(), outbreak.seed);
        if outbreak.len() == 1 {
            return None;
        }
        self.start(seed, outbreak.len());
        let (draw, offered) = (self.draw.get_mut(), self.dosing.offered);
        match &self.rival.picks {
            Picks::Fixed(plan) => {
                scorer.left(problem, outbreak, |label| plan.covers(problem, offered, label, seed))
            }
            Picks::Drawn(lottery) => {
                scorer.left(problem, outbreak, |label| draw.removes(problem, lottery, label, seed))
            }
        }
    }

    /// The same for the outbreak `seed`, which with no plan is caught through the elements `met`.
    pub(super) fn on_replay(
        &mut self,
        shared: &Problem<'_>,
        course: &mut Course,
        met: &[u32],
        seed: u64,
    ) -> Option<f64> {
        if met.is_empty() {
            return None;
        }
        self.start(seed, met.len());
        met.iter()
            .any(|&element| self.holds(element, seed))
            .then(|| self.replay(shared, course, seed))
    }

    /// What it leaves of the outbreak `seed`, whatever that is with no plan.
    pub(super) fn afresh(&mut self, shared: &Problem<'_>, course: &mut Course, seed: u64) -> f64 {
        self.start(seed, usize::MAX);
        self.replay(shared, course, seed)
    }

    /// Whether it cuts the link `element`, or gets a dose into that node at any time.
    #[inline]
    fn holds(&self, element: u32, seed: u64) -> bool {
        let problem = self.rival.problem();
        match &self.rival.picks {
            Picks::Fixed(plan) => plan.covers(problem, self.dosing.offered, element, seed),
            Picks::Drawn(lottery) => {
                self.draw.borrow_mut().removes(problem, lottery, element, seed)
            }
        }
    }

    fn replay(&self, shared: &Problem<'_>, course: &mut Course, seed: u64) -> f64 {
        course.replay(shared, seed, |element, step| {
            self.dosing.is_in_time(element, step) && self.holds(element, seed)
        });
        course.burden(shared)
    }
}

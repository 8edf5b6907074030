//! Simulates one batch of outbreaks under a plan. Removing the plan's picks one by one, last first,
//! then gives each pick's gain.

use fearless_simd::{Level, dispatch};
use graphgen::seed;

use super::draws;
use super::spread::Spread;
use crate::Problem;
use crate::draw::bit_sliced::BitSliced;
use crate::problem::plan::Plan;
use crate::problem::random_plan::RandomPlan;
use crate::problem::rival::{Contender, RivalPlan};
use crate::support::bits::{self, Bits, LaneCounts, Rows, and, any, flip, has, or, those, without};

/// The part of the network that a pick removes.
#[derive(Clone, Copy)]
enum Part {
    Node(u32),
    Arc { tail: u32, arc: usize },
}

/// Records that the pick at `position` is the first to remove `part`, in the outbreaks `lanes`.
struct Removal<const W: usize> {
    position: u32,
    part: Part,
    lanes: Bits<W>,
}

/// The results of one outbreak, not counting the known cases.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Outcome {
    /// The total utility that is infected with the plan.
    pub burden: f64,
    /// The number of nodes infected without the plan, and with it. The first number is known only
    /// after all picks have been undone.
    pub sizes: [usize; 2],
    /// Each pick's position, with the utility that it saves on top of the earlier picks. The last
    /// pick comes first, and a pick may appear twice.
    pub savings: Vec<(u32, f64)>,
}

pub(super) struct Batch<'a, const W: usize> {
    problem: &'a Problem<'a>,
    level: Level,
    /// For each arc, the outbreaks in which it is live and not cut.
    pub(super) coins: Rows<W>,
    /// Each outbreak's seed, from which its other random numbers are derived.
    pub(super) seeds: Vec<u64>,
    in_use: Bits<W>,
    /// For each node, the outbreaks in which it has prior immunity. The list is empty if no node
    /// can be immune.
    immune: Vec<Bits<W>>,
    spread: Spread<W>,
    /// What the plan's picks remove, in order of position.
    removals: Vec<Removal<W>>,
    sizes: LaneCounts<W>,
    /// For each outbreak, the utility infected since this was last read. It is used only if
    /// utilities differ.
    utilities: Vec<f64>,
}

impl<'a, const W: usize> Batch<'a, W> {
    pub(super) fn new(problem: &'a Problem<'a>, level: Level) -> Self {
        Self {
            problem,
            level,
            coins: Rows::new(problem.graph.arc_count().next_multiple_of(4)),
            seeds: Vec::new(),
            in_use: [0; W],
            immune: Vec::new(),
            spread: Spread::new(problem.graph.node_count()),
            removals: Vec::new(),
            sizes: LaneCounts::new(),
            utilities: vec![0.0; 64 * W],
        }
    }

    /// Draws the first `lanes` outbreaks of the batch `seed`.
    pub(super) fn draw(&mut self, chances: &BitSliced<'_>, seed: u64, lanes: usize) {
        dispatch!(self.level, simd => chances.toss(simd, !seed, self.coins.get_mut()));
        self.seeds = (0..lanes as u64).map(|lane| seed::derive(seed, lane)).collect();
        self.in_use = those(|lane| lane < lanes);
        self.removals.clear();
        let (problem, seeds) = (self.problem, &self.seeds);
        let immune =
            |node| those(|lane| lane < lanes && problem.model.seeding.is_immune(node, seeds[lane]));
        self.immune.clear();
        if problem.model.seeding.has_immunity {
            self.immune.extend(problem.graph.nodes().map(immune));
        }
    }

    /// Simulates the outbreaks from the start under `plan`. Calls `infect` with a node and the
    /// number of outbreaks in which it is newly infected.
    pub(super) fn run(&mut self, plan: &Plan, infect: impl FnMut(u32, u32)) -> Vec<Outcome> {
        self.reset();
        self.impose(self.problem, plan);
        self.start(infect)
    }

    /// Simulates the outbreaks from the start under `rival`. A rival's picks cannot be undone
    /// afterwards.
    pub(super) fn run_rival(&mut self, rival: &Contender<'_>) -> Vec<Outcome> {
        self.reset();
        match &rival.picks {
            RivalPlan::Fixed(plan) => self.impose(rival.problem(), plan),
            RivalPlan::Drawn(random_plan) => self.impose_draws(rival.problem(), random_plan),
        }
        self.start(|_, _| {})
    }

    /// Clears the last simulation, and restores what its plan removed.
    fn reset(&mut self) {
        self.spread.hit.get_mut().fill([0; W]);
        match self.immune.is_empty() {
            true => self.spread.shut.get_mut().fill([0; W]),
            false => self.spread.shut.get_mut().copy_from_slice(&self.immune),
        }
        let coins = self.coins.get_mut();
        for removal in self.removals.drain(..) {
            if let Part::Arc { arc, .. } = removal.part {
                coins[arc] = or(coins[arc], removal.lanes);
            }
        }
    }

    fn start(&mut self, infect: impl FnMut(u32, u32)) -> Vec<Outcome> {
        let problem = self.problem;
        // Known cases are not counted, so their transmissions are applied here, before the counted
        // spread.
        for &node in problem.model.seeding.cases() {
            self.spread.hit.get_mut()[node as usize] = self.in_use;
            self.spread.shut.get_mut()[node as usize] = self.in_use;
            for arc in problem.graph.arcs(node) {
                self.spread.enter(problem.graph.head(arc), and(self.coins.get()[arc], self.in_use));
            }
        }
        for (lane, &seed) in self.seeds.iter().enumerate() {
            problem
                .model
                .seeding
                .introductions
                .land(seed, |node, _| self.spread.enter(node, only(lane)));
        }
        self.sizes = LaneCounts::new();
        let mut outcomes = vec![Outcome::default(); self.seeds.len()];
        self.spread_on(false, &mut outcomes, infect, |_, outcome, utility| {
            (outcome.burden, outcome.sizes[1]) = (utility, outcome.sizes[0]);
        });
        outcomes
    }

    /// Removes the nodes and arcs that `plan` removes in `problem`.
    fn impose(&mut self, problem: &Problem<'_>, plan: &Plan) {
        for element in plan.elements(problem) {
            let first = |seed| plan.remover(problem, element, seed).map(|(position, _)| position);
            let mut by_position: Vec<(u32, Bits<W>)> = Vec::new();
            if problem.choices.certain {
                by_position.extend(first(0).map(|position| (position, self.in_use)));
            }
            for (lane, &seed) in self.seeds.iter().enumerate().filter(|_| !problem.choices.certain)
            {
                let Some(position) = first(seed) else { continue };
                match by_position.iter_mut().find(|own| own.0 == position) {
                    Some((_, lanes)) => flip(lanes, lane),
                    None => by_position.push((position, only(lane))),
                }
            }
            for (position, lanes) in by_position {
                for part in parts(problem, element) {
                    let lanes = self.take(part, lanes);
                    self.removals.push(Removal { position, part, lanes });
                }
            }
        }
        self.removals.sort_by_key(|removal| removal.position);
    }

    /// Draws a random plan for each outbreak, and removes what it picks.
    fn impose_draws(&mut self, problem: &Problem<'_>, random_plan: &RandomPlan) {
        let choices = &problem.choices;
        for (option, won) in draws::winners(problem, random_plan, self.level, &self.seeds) {
            choices.for_each_element(option, |element| {
                // A member that cannot be vaccinated has no option.
                let mut lanes = [0; W];
                choices.for_each_option(element, |own, place| {
                    match (own == option, choices.certain) {
                        (false, _) => {}
                        (_, true) => lanes = won,
                        _ => bits::for_each_lane(won, |lane| {
                            if problem.is_removed_by_first_dose(
                                option,
                                place,
                                element,
                                self.seeds[lane],
                            ) {
                                lanes = or(lanes, only(lane));
                            }
                        }),
                    }
                });
                for part in parts(problem, element) {
                    let lanes = self.take(part, lanes);
                    self.removals.push(Removal { position: 0, part, lanes });
                }
            });
        }
    }

    /// Removes `part` in `lanes`, and returns the outbreaks in which it was still present.
    #[inline]
    fn take(&mut self, part: Part, lanes: Bits<W>) -> Bits<W> {
        match part {
            Part::Node(node) => {
                let shut = &mut self.spread.shut.get_mut()[node as usize];
                without(lanes, std::mem::replace(shut, or(*shut, lanes)))
            }
            Part::Arc { arc, .. } => {
                let live = &mut self.coins.get_mut()[arc];
                and(lanes, std::mem::replace(live, without(*live, lanes)))
            }
        }
    }

    /// Undoes the picks from last to first, and lets the infection spread further after each. Each
    /// outbreak advances until it reaches a pick whose node infects another node. The spreading in
    /// all such outbreaks then runs together.
    pub(super) fn lift(&mut self, outcomes: &mut [Outcome], mut infect: impl FnMut(u32, u32)) {
        let (mut left, mut lifted) =
            (vec![self.removals.len(); outcomes.len()], vec![0; outcomes.len()]);
        loop {
            let (waiting, mut has_lifted) = (self.spread.waiting, false);
            for lane in (0..outcomes.len()).filter(|&lane| !has(&waiting, lane)) {
                if let Some(position) = self.lift_next(lane, &mut left[lane]) {
                    (lifted[lane], has_lifted) = (position, true);
                }
            }
            if !has_lifted && !any(waiting) {
                return;
            }
            self.spread_on(has_lifted, outcomes, &mut infect, |lane, outcome, utility| {
                outcome.savings.extend((utility > 0.0).then_some((lifted[lane], utility)));
            });
        }
    }

    /// Undoes removals in `lane` until one lets the infection spread, and returns that pick's
    /// position. `left` counts the removals that remain.
    fn lift_next(&mut self, lane: usize, left: &mut usize) -> Option<u32> {
        let mut found = None;
        while let Some(removal) = self.removals[..*left].last()
            && found.is_none_or(|position| position == removal.position)
        {
            *left -= 1;
            if !has(&removal.lanes, lane) {
                continue;
            }
            let is_hit = |node: u32| has(&self.spread.hit.get()[node as usize], lane);
            let (is_exposed, node) = match removal.part {
                Part::Node(node) => {
                    let is_exposed = is_hit(node);
                    flip(&mut self.spread.shut.get_mut()[node as usize], lane);
                    (is_exposed, node)
                }
                Part::Arc { tail, arc } => {
                    flip(&mut self.coins.get_mut()[arc], lane);
                    let is_immune = self.immune.get(tail as usize).is_some_and(|of| has(of, lane));
                    let head = self.problem.graph.head(arc);
                    (is_hit(tail) && !is_immune && !is_hit(head), head)
                }
            };
            if is_exposed {
                self.spread.enter(node, only(lane));
                found = Some(removal.position);
            }
        }
        found
    }

    /// Spreads the infection. Calls `record` with each outbreak's number, its outcome, and the
    /// utility that the spread added.
    fn spread_on(
        &mut self,
        is_brief: bool,
        outcomes: &mut [Outcome],
        mut infect: impl FnMut(u32, u32),
        mut record: impl FnMut(usize, &mut Outcome, f64),
    ) {
        let Self { problem, level, coins, spread, sizes, utilities, .. } = self;
        let (weights, utility) = (&problem.weights, &problem.model.utility);
        dispatch!(*level, _ => spread.advance(
            is_brief,
            problem.graph,
            coins.get(),
            #[inline(always)] |node, lanes| {
                sizes.add(lanes);
                infect(node, bits::count(lanes));
                if !weights.are_uniform() {
                    bits::for_each_lane(lanes, |lane| utilities[lane] += utility.get(node));
                }
            },
        ));
        for (lane, (outcome, &size)) in outcomes.iter_mut().zip(sizes.totals()).enumerate() {
            let added = size as usize - std::mem::replace(&mut outcome.sizes[0], size as usize);
            let utility = match weights.are_uniform() {
                true => added as f64 * weights.unit,
                false => std::mem::take(&mut utilities[lane]),
            };
            record(lane, outcome, utility);
        }
    }
}

#[inline]
fn only<const W: usize>(lane: usize) -> Bits<W> {
    let mut bits = [0; W];
    flip(&mut bits, lane);
    bits
}

/// Returns the node that `element` stands for, or the arcs of its link.
fn parts(problem: &Problem<'_>, element: u32) -> impl Iterator<Item = Part> {
    let graph = problem.graph;
    let Some(arc) = element.checked_sub(graph.node_count() as u32) else {
        return [Some(Part::Node(element)), None].into_iter().flatten();
    };
    let (tail, head) = problem.link_ends(arc);
    let back = graph.find_arc(head, tail).filter(|_| !graph.is_directed());
    [Some(Part::Arc { tail, arc: arc as usize }), back.map(|arc| Part::Arc { tail: head, arc })]
        .into_iter()
        .flatten()
}

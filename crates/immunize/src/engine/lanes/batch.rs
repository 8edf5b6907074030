//! One batch of outbreaks under a plan, whose picks can then be lifted.

use fearless_simd::{Level, dispatch};
use graphgen::seed;

use super::draws;
use super::spread::Spread;
use crate::Problem;
use crate::draw::sliced::Sliced;
use crate::problem::lottery::Lottery;
use crate::problem::plan::Plan;
use crate::problem::rival::{Contender, Picks};
use crate::support::bits::{self, Bits, LaneCounts, Rows, and, any, flip, has, or, those, without};

/// What a pick takes away.
#[derive(Clone, Copy)]
enum Part {
    Node(u32),
    Arc { tail: u32, arc: usize },
}

/// In `lanes`, the pick at `position` is the first to take `part` away.
struct Removal<const W: usize> {
    position: u32,
    part: Part,
    lanes: Bits<W>,
}

/// One outbreak's figures, beyond the known cases.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Outcome {
    /// The utility infected with the plan.
    pub burden: f64,
    /// The nodes infected without the plan, once all its picks are lifted, and with it.
    pub sizes: [usize; 2],
    /// `(position, utility that its pick saves on top of the earlier ones)`, last pick first. A pick may
    /// come twice.
    pub savings: Vec<(u32, f64)>,
}

pub(super) struct Batch<'a, const W: usize> {
    problem: &'a Problem<'a>,
    level: Level,
    /// By arc: the lanes in which it is live and not cut.
    pub(super) coins: Rows<W>,
    /// By lane: what keys its other coins.
    pub(super) seeds: Vec<u64>,
    in_use: Bits<W>,
    /// By node, or empty if no one is.
    immune: Vec<Bits<W>>,
    spread: Spread<W>,
    /// By position.
    removals: Vec<Removal<W>>,
    sizes: LaneCounts<W>,
    /// By lane, where utilities differ: the utility infected since it was last read.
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
    pub(super) fn draw(&mut self, chances: &Sliced<'_>, seed: u64, lanes: usize) {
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

    /// Runs the outbreaks afresh under `plan`, and tells `infect` in how many a node is newly infected.
    pub(super) fn run(&mut self, plan: &Plan, infect: impl FnMut(u32, u32)) -> Vec<Outcome> {
        self.reset();
        self.impose(self.problem, plan);
        self.start(infect)
    }

    /// The same under `rival`, whose picks cannot be lifted.
    pub(super) fn run_rival(&mut self, rival: &Contender<'_>) -> Vec<Outcome> {
        self.reset();
        match &rival.picks {
            Picks::Fixed(plan) => self.impose(rival.problem(), plan),
            Picks::Drawn(lottery) => self.impose_draws(rival.problem(), lottery),
        }
        self.start(|_, _| {})
    }

    /// Forgets the last run, and gives back what its plan took.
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
        // Known cases do not count, so they pass the infection on here.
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

    /// Takes away what `plan`, of `problem`, does.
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

    /// Takes away what each lane's own draw does.
    fn impose_draws(&mut self, problem: &Problem<'_>, lottery: &Lottery) {
        let choices = &problem.choices;
        for (option, won) in draws::winners(problem, lottery, self.level, &self.seeds) {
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

    /// Takes `part` away in `lanes`, and returns those in which it was there.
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

    /// Lifts the picks, last first, and spreads on. Each lane goes at its own pace, up to a pick
    /// whose node infects another. Those spreads then run together.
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

    /// Gives back removals in `lane`, of which so many are `left`, until a pick lets the infection on.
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

    /// Spreads, and tells `record` each lane's number and outcome, and the utility that it added.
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

/// A node, or a link's arcs.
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

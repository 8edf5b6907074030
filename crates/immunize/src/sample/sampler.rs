//! Simulates outbreaks of any model, with the method that the model's [`Drawing`] selects.

use graphgen::seed;

use crate::Problem;
use crate::model::drawing::Drawing;
use crate::sample::cases::CaseSimulator;
use crate::sample::events::Events;
use crate::sample::generations::Generations;
use crate::sample::outbreak::Outbreak;
use crate::support::bitset::BitSet;

/// Marking this many nodes takes less time than following one arc.
const MARKS_FOR_AN_ARC: usize = 8;

/// Nodes that picks remove from every outbreak, so that the outbreak need not be followed past
/// them.
#[derive(Default)]
pub(crate) struct SkippedNodes(Vec<u32>);

impl SkippedNodes {
    /// Returns the nodes that `choices` remove. Returns `None` if the model's sampler cannot skip
    /// nodes, or if marking them would take longer than it could save in an outbreak of this
    /// `work`.
    pub(crate) fn of(problem: &Problem<'_>, choices: &[u32], work: f64) -> Option<Self> {
        let mut nodes = Vec::new();
        for &choice in choices.iter().filter(|_| problem.can_shut_nodes()) {
            problem
                .choices
                .for_each_element(problem.choices.option_of(choice), |node| nodes.push(node));
        }
        (1..=MARKS_FOR_AN_ARC * work as usize).contains(&nodes.len()).then_some(Self(nodes))
    }
}

/// Scratch space for simulating outbreaks. An outbreak depends only on its stream and its index,
/// and never on the outbreaks drawn before it.
#[derive(Default)]
pub(crate) struct Sampler {
    generations: Option<Box<Generations>>,
    events: Option<Box<Events>>,
    /// The case-by-case simulator, which holds the cases of the last outbreak that it drew.
    pub simulator: Box<CaseSimulator>,
    /// Whether the case-by-case simulator records the exact step of every infection.
    keeps_time: bool,
}

impl Sampler {
    /// Makes a sampler for scoring plans that remove only the `covered` elements. Its outbreaks may
    /// omit parts that cannot matter to those plans.
    pub(crate) fn for_scoring(problem: &Problem<'_>, covered: &BitSet) -> Self {
        let events = || Box::new(Events::new(problem.graph.node_count(), Some(covered.clone())));
        Self {
            events: matches!(problem.drawing, Drawing::Events(_)).then(events),
            keeps_time: problem.model.dynamics.days().is_some(),
            ..Self::default()
        }
    }

    /// Simulates the outbreak with this `index` in `stream`.
    pub(crate) fn sample(
        &mut self,
        problem: &Problem<'_>,
        stream: u64,
        index: usize,
    ) -> Outbreak<'_> {
        self.sample_without(problem, stream, index, &SkippedNodes::default())
    }

    /// Simulates the outbreak with this `index` in `stream`, leaving out some nodes. It uses other
    /// random numbers than the whole outbreak would.
    pub(crate) fn sample_without(
        &mut self,
        problem: &Problem<'_>,
        stream: u64,
        index: usize,
        SkippedNodes(shut): &SkippedNodes,
    ) -> Outbreak<'_> {
        let seed = seed::derive(stream, index as u64);
        match &problem.drawing {
            Drawing::Generations(drawing) => {
                let new = || Box::new(Generations::new(problem));
                self.generations.get_or_insert_with(new).sample(problem, drawing, seed, shut)
            }
            Drawing::Events(drawing) => {
                let new = || Box::new(Events::new(problem.graph.node_count(), None));
                self.events.get_or_insert_with(new).sample(problem, drawing, seed)
            }
            Drawing::Courses(_) => self.simulator.record(problem, seed, self.keeps_time),
        }
    }

    /// Estimates the mean work of simulating and traversing an outbreak, from a few samples. One
    /// unit is about the time to visit an arc. Work is counted and not timed, so that results do
    /// not depend on the machine.
    pub(crate) fn mean_cost(problem: &Problem<'_>, stream: u64) -> usize {
        const PER_OUTBREAK: usize = 10;
        let per_vertex = match &problem.drawing {
            Drawing::Generations(drawing) if drawing.hazards.has_fast_path() => 2,
            Drawing::Events(_) if problem.probabilities.as_uniform().is_some() => 2,
            _ => 6,
        };
        let (mut sampler, mut count, mut cost) = (Self::default(), 0, 0);
        while count < 2 || (count < 1_000 && cost < 300_000) {
            let outbreak = sampler.sample(problem, stream, count);
            cost += PER_OUTBREAK
                + outbreak.heads.len()
                + per_vertex * outbreak.len()
                + per_vertex * problem.model.seeding.case_count()
                + 4 * problem.model.seeding.introductions.draws();
            count += 1;
        }
        cost / count
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use graphgen::{Probabilities, erdos_renyi};

    use super::*;
    use crate::sample::generations::LARGE_GENERATION;
    use crate::{PerNode, Setting};

    /// This outbreak's middle generations are
    /// [large](crate::sample::generations::LARGE_GENERATION).
    #[test]
    fn a_sure_outbreak_has_every_arc_that_it_reaches_but_for_shut_and_immune_nodes() {
        let (graph, chances) =
            (erdos_renyi(20_000, 4e-4, 1).unwrap(), Probabilities::uniform(1.0).unwrap());
        let (is_immune, is_shut) = (|node: u32| node % 10 == 3, |node: u32| node % 10 == 7);
        let mut setting = Setting::new(vec![0]);
        setting.susceptibility =
            PerNode::Each(graph.nodes().map(|node| f64::from(!is_immune(node))).collect());
        let problem = Problem::new(&graph, &chances, setting).unwrap();
        let shut = Vec::from_iter(graph.nodes().filter(|&node| is_shut(node)));

        let (mut expected, mut seen, mut stack) = (BTreeSet::new(), BTreeSet::from([0]), vec![0]);
        while let Some(tail) = stack.pop() {
            for &head in graph.neighbours(tail) {
                if head != 0 && !is_immune(head) && !is_shut(head) {
                    expected.insert((tail, head));
                    stack.extend(seen.insert(head).then_some(head));
                }
            }
        }
        let (mut sampler, shut) =
            (Sampler::default(), SkippedNodes::of(&problem, &shut, 1e5).unwrap());
        for index in 0..2 {
            let outbreak = sampler.sample_without(&problem, 1, index, &shut);
            let node = |vertex: u32| if vertex == 0 { 0 } else { outbreak.labels[vertex as usize] };
            let arcs = (0..outbreak.len() as u32).flat_map(|tail| {
                outbreak
                    .row(tail)
                    .iter()
                    .filter(|&&head| head != 0)
                    .map(move |&head| (node(tail), node(head)))
            });
            assert!(outbreak.len() == seen.len() && arcs.collect::<BTreeSet<_>>() == expected);
        }
        assert!(expected.len() > 10 * LARGE_GENERATION);
    }
}

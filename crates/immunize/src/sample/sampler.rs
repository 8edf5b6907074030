//! Draws outbreaks, touching only the nodes they reach and the edges that are live.

use fearless_simd::{Level, Simd, dispatch};
use graphgen::seed;

use crate::draw::clock::{Clock, Hazards};
use crate::problem::drawing::Drawing;
use crate::sample::course::Course;
use crate::sample::events::Events;
use crate::sample::outbreak::Outbreak;
use crate::support::bitset::BitSet;
use crate::support::buffers::{LANES, reserve};
use crate::{Objective, Problem};

/// The clock goes over its rows twice, so it gets only as many as stay in cache.
const ROWS_IN_CACHE: usize = 1024;
/// A generation with this many arcs is put in the order of its nodes, so that their rows are read from
/// memory in order,
const LARGE_GENERATION: usize = 8192;
/// unless it has fewer than one for this many nodes.
const SPARSEST: usize = 128;
/// Marking this many nodes takes less time than one arc does.
const MARKS_FOR_AN_ARC: usize = 8;
/// Stands in for a node that is already immune.
const IMMUNE: u32 = u32::MAX;

/// Nodes that picks remove from every outbreak, so that what lies behind them need not be drawn.
#[derive(Default)]
pub(crate) struct Shut(Vec<u32>);

impl Shut {
    /// Those of `choices`. `None` if the model's sampler cannot leave them out, or if marking them would
    /// cost more than an outbreak of this `work` could save.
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

/// An outbreak depends on its stream and index alone, never on those drawn before it.
pub(crate) struct Sampler {
    clock: Clock,
    level: Level,
    events: Option<Box<Events>>,
    /// After a sample that it drew, this has the cases.
    pub course: Box<Course>,
    /// Whether their steps are exact.
    keeps_time: bool,
    /// By node: `base` plus its latest vertex. Raising `base` forgets them all at once.
    marks: Vec<u32>,
    base: u32,
    /// Empty between generations.
    exposed: Option<BitSet>,
    /// Only the first `count` are the current outbreak's.
    labels: Vec<u32>,
    count: usize,
    offsets: Vec<u32>,
    heads: Vec<u32>,
    spare: Vec<u32>,
}

impl Sampler {
    pub(crate) fn new(problem: &Problem<'_>) -> Self {
        let (marks, labels) = (vec![0; problem.graph.node_count()], vec![problem.labels.root]);
        Self {
            clock: Clock::new(),
            level: Level::new(),
            events: None,
            course: Box::default(),
            keeps_time: false,
            marks,
            base: 1,
            exposed: None,
            labels,
            count: 1,
            offsets: Vec::new(),
            heads: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// For scoring plans that remove only `covered` elements: outbreaks may lack what cannot matter to those.
    pub(crate) fn for_scoring(problem: &Problem<'_>, covered: &BitSet) -> Self {
        let events = || Box::new(Events::new(problem.graph.node_count(), Some(covered.clone())));
        Self {
            events: matches!(problem.drawing, Drawing::Events(_)).then(events),
            keeps_time: problem.periods.is_some(),
            ..Self::new(problem)
        }
    }

    /// Outbreak number `index` of `stream`.
    pub(crate) fn sample(
        &mut self,
        problem: &Problem<'_>,
        stream: u64,
        index: usize,
    ) -> Outbreak<'_> {
        self.sample_without(problem, stream, index, &Shut::default())
    }

    /// The same with some nodes removed. It meets other coins than the whole outbreak does.
    pub(crate) fn sample_without(
        &mut self,
        problem: &Problem<'_>,
        stream: u64,
        index: usize,
        Shut(shut): &Shut,
    ) -> Outbreak<'_> {
        let seed = seed::derive(stream, index as u64);
        match (&problem.drawing, &problem.setting.layers) {
            (Drawing::Generations(hazards), _) => {
                self.reset(problem.setting.infected.iter().chain(shut));
                dispatch!(self.level, simd => self.by_generations(simd, problem, hazards, seed));
                let Self { labels, count, offsets, heads, .. } = self;
                Outbreak { seed, labels: &labels[..*count], offsets, heads, steps: &[] }
            }
            (Drawing::Events(schedule), Some(layers)) => {
                let new = || Box::new(Events::new(problem.graph.node_count(), None));
                self.events.get_or_insert_with(new).sample(problem, layers, schedule, seed)
            }
            _ => self.course.record(problem, seed, self.keeps_time),
        }
    }

    /// First all a generation's live arcs, then where they lead. The second loop has no branch to
    /// mispredict and lets its cache misses overlap.
    #[inline(always)]
    fn by_generations(
        &mut self,
        simd: impl Simd,
        problem: &Problem<'_>,
        hazards: &Hazards,
        seed: u64,
    ) {
        self.clock.restart(seed);
        self.introduce(problem, seed);

        let layers = problem.setting.layers.as_ref();
        let (mut generation, mut step) = (0..self.count, 0);
        while !generation.is_empty() && layers.is_none_or(|layers| step < layers.horizon) {
            let mut first_arc = self.heads.len();
            self.draw_arcs(simd, problem, hazards, generation, step);
            step += u32::from(layers.is_some());
            if problem.setting.cuts_links() {
                first_arc = self.subdivide(problem, first_arc, step);
            }
            let first_vertex = self.count;
            self.resolve_heads(problem, first_arc, step, seed);
            generation = first_vertex..self.count;
        }
        self.offsets.resize(self.count + 1, self.heads.len() as u32);
        if let Some(layers) = layers.filter(|layers| layers.objective == Objective::Ever) {
            self.add_ever_infected(problem, layers.horizon + 1);
        }
        self.heads.extend([0; LANES]);
    }

    #[inline(always)]
    fn draw_arcs(
        &mut self,
        simd: impl Simd,
        problem: &Problem<'_>,
        hazards: &Hazards,
        generation: std::ops::Range<usize>,
        step: u32,
    ) {
        let Self { clock, labels, heads, offsets, .. } = self;
        let first = offsets.len() - 1;
        // Introductions come first in the root's row, and are no arcs to thin.
        let row_start = std::mem::replace(&mut offsets[first], heads.len() as u32);
        if generation.start == 0 {
            let infected = problem.setting.infected.iter().copied();
            clock.push_rows(simd, hazards, problem.graph, infected, heads, offsets);
            // All the infected are one vertex, with one row.
            offsets.truncate(1);
            offsets.push(heads.len() as u32);
        }
        for labels in labels[generation.start.max(1)..generation.end].chunks(ROWS_IN_CACHE) {
            let nodes = labels.iter().map(|&label| problem.labels.element(label));
            clock.push_rows(simd, hazards, problem.graph, nodes, heads, offsets);
        }
        if let Some(&share) = problem.kept_by_step.get(step as usize).filter(|&&share| share < 1.0)
        {
            clock.thin(heads, &mut offsets[first..], share);
        }
        offsets[first] = row_start;
    }

    /// Gives each node that an introduction infects a vertex at step 0, straight under the root.
    fn introduce(&mut self, problem: &Problem<'_>, seed: u64) {
        problem.starts.land(seed, |node, _| {
            if self.marks[node as usize] < self.base && !problem.is_immune(node, seed) {
                let vertex = self.push_vertex(node);
                self.marks[node as usize] = self.base + vertex;
                self.heads.push(vertex);
            }
        });
    }

    /// Arcs into the `closed` nodes will lead to vertex 0, where they mean nothing.
    fn reset<'a>(&mut self, closed: impl Iterator<Item = &'a u32>) {
        self.base += self.count as u32;
        if self.base > 1 << 30 {
            self.marks.fill(0);
            self.base = 1;
        }
        closed.for_each(|&node| self.marks[node as usize] = self.base);
        self.count = 1;
        self.heads.clear();
        self.offsets.clear();
        self.offsets.push(0);
    }

    fn push_vertex(&mut self, label: u32) -> u32 {
        reserve(&mut self.labels, self.count + 1)[self.count] = label;
        self.count += 1;
        self.count as u32 - 1
    }

    /// Puts a vertex on each new live arc, for a cut to remove. Returns where their own arcs start.
    fn subdivide(&mut self, problem: &Problem<'_>, first_arc: usize, step: u32) -> usize {
        let end = self.heads.len();
        for place in first_arc..end {
            let arc = self.heads[place];
            self.heads[place] = self
                .push_vertex(problem.labels.pack(problem.choices.link_of_arc[arc as usize], step));
            self.heads.push(arc);
            self.offsets.push(self.heads.len() as u32);
        }
        end
    }

    /// Turns the arc numbers from `first_arc` on into vertices, adding those not yet seen.
    #[inline(always)]
    fn resolve_heads(&mut self, problem: &Problem<'_>, first_arc: usize, step: u32, seed: u64) {
        let live = &mut self.heads[first_arc..];
        live.iter_mut().for_each(|arc| *arc = problem.graph.head(*arc as usize));
        let (base, mut count) = (self.base, self.count as u32);
        // In the layered model a node gets a new vertex at each step.
        let seen_from = if step == 0 { base } else { base + count };
        let labels = reserve(&mut self.labels, self.count + live.len() + 1);
        if problem.some_immune {
            live.iter_mut()
                .filter(|node| problem.is_immune(**node, seed))
                .for_each(|node| *node = IMMUNE);
        }
        let (marks, in_step) = (&mut self.marks[..], problem.labels.pack(0, step));
        let mut vertex_of = |marks: &mut [u32], node: u32| {
            let Some(mark) = marks.get_mut(node as usize) else { return 0 };
            let is_new = *mark < seen_from;
            *mark = std::hint::select_unpredictable(is_new, base + count, *mark);
            labels[count as usize] = node | in_step;
            count += u32::from(is_new);
            *mark - base
        };
        if live.len() < LARGE_GENERATION.max(marks.len() / SPARSEST) {
            live.iter_mut().for_each(|head| *head = vertex_of(marks, *head));
        } else {
            let exposed = self.exposed.get_or_insert_with(|| BitSet::new(marks.len(), []));
            live.iter().filter(|&&node| node != IMMUNE).for_each(|&node| exposed.insert(node));
            exposed.drain(|node| _ = vertex_of(marks, node));
            live.iter_mut()
                .for_each(|head| *head = marks.get(*head as usize).map_or(0, |mark| mark - base));
        }
        self.count = count as usize;
    }

    /// Joins all of a node's vertices to one more, which alone carries its utility (§4.1).
    fn add_ever_infected(&mut self, problem: &Problem<'_>, step: u32) {
        let (layered, mut start) = (self.count, 0);
        self.spare.clear();
        for vertex in 0..layered {
            let end = self.offsets[vertex + 1] as usize;
            self.spare.extend_from_slice(&self.heads[start..end]);
            start = end;
            let node = problem.labels.element(self.labels[vertex]);
            let is_counted = problem.labels.step(self.labels[vertex]) > 0;
            if let Some(&mark) = self.marks.get(node as usize).filter(|_| is_counted) {
                if mark < self.base + layered as u32 {
                    self.marks[node as usize] =
                        self.base + self.push_vertex(problem.labels.pack(node, step));
                }
                self.spare.push(self.marks[node as usize] - self.base);
            }
            self.offsets[vertex + 1] = self.spare.len() as u32;
        }
        std::mem::swap(&mut self.heads, &mut self.spare);
        self.offsets.resize(self.count + 1, self.heads.len() as u32);
    }

    /// What drawing and traversing an outbreak costs, from a few drawn for the purpose. The unit
    /// is roughly one arc's time, counted and not timed, so that results do not depend on the machine.
    pub(crate) fn mean_cost(problem: &Problem<'_>, stream: u64) -> usize {
        const PER_OUTBREAK: usize = 10;
        let per_vertex = match &problem.drawing {
            Drawing::Generations(hazards) if hazards.has_fast_path() => 2,
            Drawing::Events(_) if problem.probabilities.as_uniform().is_some() => 2,
            _ => 6,
        };
        let (mut sampler, mut count, mut cost) = (Self::new(problem), 0, 0);
        while count < 4 || (count < 2_000 && cost < 1_000_000) {
            let outbreak = sampler.sample(problem, stream, count);
            cost += PER_OUTBREAK
                + outbreak.heads.len()
                + per_vertex * outbreak.len()
                + per_vertex * problem.setting.infected.len()
                + 4 * problem.starts.draws();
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
    use crate::{PerNode, Setting};

    /// Its middle generations are [large](LARGE_GENERATION).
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
        let (mut sampler, shut) = (Sampler::new(&problem), Shut::of(&problem, &shut, 1e5).unwrap());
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

//! Simulates an outbreak one generation at a time, by breadth-first search. The cost is
//! proportional to the nodes reached and their live arcs.

use fearless_simd::{Level, Simd, dispatch};

use crate::draw::clock::Clock;
use crate::model::drawing::ByGeneration;
use crate::sample::outbreak::Outbreak;
use crate::support::bitset::BitSet;
use crate::support::buffers::{LANES, reserve};
use crate::{Objective, Problem};

/// The clock passes over its rows twice, so it is given only as many rows as fit in the cache.
const ROWS_IN_CACHE: usize = 1024;
/// A generation with at least this many arcs is sorted by node, so that its rows are read from
/// memory in order.
pub(super) const LARGE_GENERATION: usize = 8192;
/// A generation is not sorted if it has fewer than one arc for this many nodes of the network.
const SPARSEST: usize = 128;
/// This value replaces the vertex of a node that has prior immunity.
const IMMUNE: u32 = u32::MAX;

pub(super) struct Generations {
    clock: Clock,
    level: Level,
    /// For each node, `base` plus its latest vertex. Raising `base` clears all the marks at once.
    marks: Vec<u32>,
    base: u32,
    /// The nodes that a large generation exposes. The set is empty between generations.
    exposed: Option<BitSet>,
    /// The labels of the vertices. Only the first `count` belong to the current outbreak.
    labels: Vec<u32>,
    count: usize,
    offsets: Vec<u32>,
    heads: Vec<u32>,
    spare: Vec<u32>,
}

impl Generations {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        Self {
            clock: Clock::new(),
            level: Level::new(),
            marks: vec![0; problem.graph.node_count()],
            base: 1,
            exposed: None,
            labels: vec![problem.labels.root],
            count: 1,
            offsets: Vec::new(),
            heads: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Simulates the outbreak `seed`, leaving out the `shut` nodes.
    #[inline]
    pub(super) fn sample(
        &mut self,
        problem: &Problem<'_>,
        drawing: &ByGeneration,
        seed: u64,
        shut: &[u32],
    ) -> Outbreak<'_> {
        self.reset(problem.model.seeding.cases().iter().chain(shut));
        dispatch!(self.level, simd => self.by_generations(simd, problem, drawing, seed));
        let Self { labels, count, offsets, heads, .. } = self;
        Outbreak { seed, labels: &labels[..*count], offsets, heads, steps: &[] }
    }

    /// Runs the search. It draws all of a generation's live arcs, and then looks up where they
    /// lead. The second loop has no branch to mispredict, and its cache misses overlap.
    #[inline(always)]
    fn by_generations(
        &mut self,
        simd: impl Simd,
        problem: &Problem<'_>,
        drawing: &ByGeneration,
        seed: u64,
    ) {
        self.clock.restart(seed);
        self.introduce(problem, seed);

        let layers = drawing.layers.as_deref();
        let (mut generation, mut step) = (0..self.count, 0);
        while !generation.is_empty() && layers.is_none_or(|layers| step < layers.horizon) {
            let mut first_arc = self.heads.len();
            self.draw_arcs(simd, problem, drawing, generation, step);
            step += u32::from(layers.is_some());
            if problem.cuts_links() {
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
        drawing: &ByGeneration,
        generation: std::ops::Range<usize>,
        step: u32,
    ) {
        let Self { clock, labels, heads, offsets, .. } = self;
        let first = offsets.len() - 1;
        // Introductions come first in the root's row. They are not arcs, so they are not thinned.
        let row_start = std::mem::replace(&mut offsets[first], heads.len() as u32);
        if generation.start == 0 {
            let infected = problem.model.seeding.cases().iter().copied();
            clock.push_rows(simd, &drawing.hazards, problem.graph, infected, heads, offsets);
            // All known cases share the root vertex, which has a single row.
            offsets.truncate(1);
            offsets.push(heads.len() as u32);
        }
        for labels in labels[generation.start.max(1)..generation.end].chunks(ROWS_IN_CACHE) {
            let nodes = labels.iter().map(|&label| problem.labels.element(label));
            clock.push_rows(simd, &drawing.hazards, problem.graph, nodes, heads, offsets);
        }
        let rates = drawing.layers.as_ref().and_then(|layers| layers.rates_by_generation());
        if let Some(share) =
            rates.map(|rates| rates.kept_at(step as usize)).filter(|&share| share < 1.0)
        {
            clock.thin(heads, &mut offsets[first..], share);
        }
        offsets[first] = row_start;
    }

    /// Gives each node that an introduction infects a vertex at step 0, as a child of the root.
    fn introduce(&mut self, problem: &Problem<'_>, seed: u64) {
        problem.model.seeding.introductions.land(seed, |node, _| {
            if self.marks[node as usize] < self.base && !problem.model.seeding.is_immune(node, seed)
            {
                let vertex = self.push_vertex(node);
                self.marks[node as usize] = self.base + vertex;
                self.heads.push(vertex);
            }
        });
    }

    /// Clears the marks. Arcs into the `closed` nodes will lead to the root, where they have no
    /// effect.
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

    /// Puts a vertex on each new live arc, so that a cut can remove it. Returns the index at which
    /// those vertices' own arcs start.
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

    /// Replaces the arc numbers from `first_arc` on with the vertices that they lead to, and adds
    /// any vertex that is new.
    #[inline(always)]
    fn resolve_heads(&mut self, problem: &Problem<'_>, first_arc: usize, step: u32, seed: u64) {
        let live = &mut self.heads[first_arc..];
        live.iter_mut().for_each(|arc| *arc = problem.graph.head(*arc as usize));
        let (base, mut count) = (self.base, self.count as u32);
        // In the layered model a node gets a new vertex at each step.
        let seen_from = if step == 0 { base } else { base + count };
        let labels = reserve(&mut self.labels, self.count + live.len() + 1);
        if problem.model.seeding.has_immunity {
            live.iter_mut()
                .filter(|node| problem.model.seeding.is_immune(**node, seed))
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

    /// Adds one more vertex for each node, reached from all of that node's vertices. Only this
    /// vertex carries the node's utility, as in the paper's §4.1.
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
}

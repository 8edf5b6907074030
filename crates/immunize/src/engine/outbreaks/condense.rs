//! Contracts outbreaks into a small graph that is enough for reverse greedy on one plan, in time
//! linear in their size.
//!
//! A vertex that is infected under the plan stays infected as picks are removed, so it is dropped.
//! Among the other vertices, those that no pick removes are merged if they are always infected
//! together. That holds within a strongly connected component, and for a vertex that has only one
//! way in.

use crate::Problem;
use crate::problem::plan::Plan;
use crate::sample::outbreak::Outbreak;
use crate::support::buffers::refill;

/// The contracted graphs of many outbreaks, stored as one graph.
#[derive(Default)]
pub(super) struct Condensed {
    /// The total utility of each contracted vertex.
    pub utilities: Vec<f64>,
    /// For each contracted vertex, whether an infected vertex has an arc to it.
    pub is_exposed: Vec<bool>,
    pub arcs: Vec<(u32, u32)>,
    /// Pairs of a position in the plan and a vertex that the pick at that position removes.
    pub removals: Vec<(u32, u32)>,
}

// An outbreak's vertex has one of these three states until it is assigned a contracted vertex.
const INFECTED: u32 = u32::MAX;
const SPARED: u32 = u32::MAX - 1;
/// The state of a vertex that has arcs from several contracted vertices.
const CONFLUENCE: u32 = u32::MAX - 2;
/// The depth-first number of a vertex whose strongly connected component is complete, or that is
/// not in any.
const DONE: u32 = u32::MAX;

/// Scratch space for contracting one outbreak. Every entry is written before it is read.
#[derive(Default)]
pub(super) struct Condenser {
    /// For each vertex of the outbreak, its contracted vertex, or the only contracted vertex so far
    /// that has an arc to it.
    place: Vec<u32>,
    removed: Vec<u32>,
    stack: Vec<u32>,
    /// For each vertex, the lowest depth-first number that it is known to reach, or 0 if it is not
    /// numbered yet.
    low: Vec<u32>,
    /// The depth-first path. Each entry is a vertex, its depth-first number, and its next arc.
    path: Vec<(u32, u32, u32)>,
    /// The members of the strongly connected components, in reverse topological order. `starts` has
    /// the index at which each component starts.
    members: Vec<u32>,
    starts: Vec<usize>,
    /// For each contracted vertex of this outbreak, the tail of the last arc into it.
    last_tail: Vec<u32>,
}

impl Condensed {
    fn add_vertex(&mut self) -> u32 {
        self.utilities.push(0.0);
        self.is_exposed.push(false);
        self.utilities.len() as u32 - 1
    }

    pub(super) fn size(&self) -> usize {
        self.utilities.len() + self.arcs.len() + self.removals.len()
    }
}

impl Condenser {
    pub(super) fn add(
        &mut self,
        problem: &Problem<'_>,
        plan: &Plan,
        outbreak: &Outbreak<'_>,
        graph: &mut Condensed,
    ) {
        let first = graph.utilities.len() as u32;
        refill(&mut self.place, outbreak.len(), SPARED);
        self.removed.clear();
        for (vertex, &label) in (0..).zip(outbreak.labels) {
            plan.for_each_remover(problem, label, outbreak.seed, |position| {
                if self.place[vertex as usize] == SPARED {
                    self.place[vertex as usize] = graph.add_vertex();
                    self.removed.push(vertex);
                }
                graph.removals.push((position, self.place[vertex as usize]));
            });
        }
        if self.removed.is_empty() {
            return;
        }
        self.infect(outbreak, graph);
        self.find_components(outbreak);
        self.merge(outbreak, graph);

        let last_tail =
            refill(&mut self.last_tail, graph.utilities.len() - first as usize, u32::MAX);
        for &vertex in self.removed.iter().chain(&self.members) {
            let tail = self.place[vertex as usize];
            let node = problem.counted_node(outbreak.labels[vertex as usize]);
            graph.utilities[tail as usize] +=
                node.map_or(0.0, |node| problem.model.utility.get(node));
            for head in outbreak.row(vertex).iter().map(|&head| self.place[head as usize]) {
                if head != tail
                    && head != INFECTED
                    && std::mem::replace(&mut last_tail[(head - first) as usize], tail) != tail
                {
                    graph.arcs.push((tail, head));
                }
            }
        }
    }

    fn infect(&mut self, outbreak: &Outbreak<'_>, graph: &mut Condensed) {
        self.place[0] = INFECTED;
        self.stack.push(0);
        while let Some(vertex) = self.stack.pop() {
            for &head in outbreak.row(vertex) {
                match self.place[head as usize] {
                    INFECTED => {}
                    SPARED => {
                        self.place[head as usize] = INFECTED;
                        self.stack.push(head);
                    }
                    removed => graph.is_exposed[removed as usize] = true,
                }
            }
        }
    }

    /// Finds the strongly connected components of the uninfected vertices, by Tarjan's algorithm
    /// without recursion.
    fn find_components(&mut self, outbreak: &Outbreak<'_>) {
        let Self { place, stack, low, path, members, starts, .. } = self;
        low.clear();
        low.extend(place.iter().map(|&place| if place == SPARED { 0 } else { DONE }));
        members.clear();
        starts.clear();
        let mut count = 0;
        for root in 0..outbreak.len() as u32 {
            let mut entering = (low[root as usize] == 0).then_some(root);
            loop {
                if let Some(vertex) = entering.take() {
                    count += 1;
                    low[vertex as usize] = count;
                    stack.push(vertex);
                    path.push((vertex, count, outbreak.offsets[vertex as usize]));
                }
                let Some((vertex, number, arc)) = path.last_mut() else { break };
                let at = *vertex as usize;
                // An arc that is followed is examined a second time when the search returns.
                while *arc < outbreak.offsets[at + 1] && entering.is_none() {
                    let head = outbreak.heads[*arc as usize];
                    match low[head as usize] {
                        0 => entering = Some(head),
                        reached => (low[at], *arc) = (low[at].min(reached), *arc + 1),
                    }
                }
                if entering.is_some() {
                    continue;
                }
                if low[at] == *number {
                    starts.push(members.len());
                    while low[at] != DONE {
                        let member = stack.pop().expect("the vertex is still on the stack");
                        low[member as usize] = DONE;
                        members.push(member);
                    }
                }
                path.pop();
            }
        }
    }

    /// Merges each component into its only predecessor, or gives it a new contracted vertex if it
    /// has several.
    fn merge(&mut self, outbreak: &Outbreak<'_>, graph: &mut Condensed) {
        // Incoming arcs are recorded only for the vertices that have no contracted vertex yet.
        const WAITING: u32 = 0;
        let Self { place, removed, low: state, members, starts, .. } = self;
        members.iter().for_each(|&member| state[member as usize] = WAITING);
        let joined = |a: u32, b: u32| match (a, b) {
            (SPARED, only) | (only, SPARED) => only,
            _ if a == b => a,
            _ => CONFLUENCE,
        };
        let lead_on = |from: &[u32], place: &mut [u32], state: &[u32]| {
            for &tail in from {
                for &head in
                    outbreak.row(tail).iter().filter(|&&head| state[head as usize] == WAITING)
                {
                    place[head as usize] = joined(place[head as usize], place[tail as usize]);
                }
            }
        };
        lead_on(removed, place, state);
        let mut end = members.len();
        for &start in starts.iter().rev() {
            let component = &members[start..std::mem::replace(&mut end, start)];
            let own =
                match component.iter().map(|&member| place[member as usize]).fold(SPARED, joined) {
                    SPARED | CONFLUENCE => graph.add_vertex(),
                    sole_way_in => sole_way_in,
                };
            component
                .iter()
                .for_each(|&member| (place[member as usize], state[member as usize]) = (own, DONE));
            lead_on(component, place, state);
        }
    }
}

//! Minimum cuts through a part of a hypergraph, by Dinic's maximum flow on Lawler's network.
//!
//! In Lawler's network, each net is an arc whose capacity is its price. The net's pins are joined
//! to both ends of that arc with unlimited capacity.

use super::hypergraph::Hypergraph;
use crate::support::buffers::{group, refill};

const NONE: u32 = u32::MAX;
const SOURCE: u32 = 0;
const SINK: u32 = 1;
const UNLIMITED: i32 = i32::MAX / 2;

/// Scratch space for the flow. Arc 2i runs forwards, and arc 2i + 1 is its reverse.
#[derive(Default)]
pub(super) struct Flow {
    /// The flow node of each vertex and of each net, or `NONE` between cuts. A net has that node
    /// and the next one.
    node_of_vertex: Vec<u32>,
    node_of_net: Vec<u32>,
    nodes: u32,
    heads: Vec<u32>,
    room: Vec<i32>,
    /// The arcs out of each node, in compressed sparse row form. `next` has the next arc to try at
    /// each node.
    starts: Vec<u32>,
    arcs: Vec<u32>,
    next: Vec<u32>,
    /// Each node's distance to the sink, along arcs that have spare capacity.
    distances: Vec<u32>,
}

impl Flow {
    /// Finds the cheapest cut that keeps the infection from the protected vertices, by choosing a
    /// side for each `free` vertex. `is_protected` gives the side of every other vertex. Returns
    /// whether each free vertex is protected. Among cuts of equal cost, the one that protects the
    /// fewest is chosen.
    pub(super) fn cheapest_cut(
        &mut self,
        graph: &Hypergraph,
        free: &[u32],
        is_protected: impl Fn(u32) -> bool,
    ) -> Vec<bool> {
        self.build(graph, free, is_protected);
        while self.find_distances() {
            self.push_blocking_flow();
        }
        (0..free.len()).map(|place| self.distances[2 + place] != NONE).collect()
    }

    fn build(&mut self, graph: &Hypergraph, free: &[u32], is_protected: impl Fn(u32) -> bool) {
        self.node_of_vertex.resize(graph.vertices.len(), NONE);
        self.node_of_net.resize(graph.nets.len(), NONE);
        free.iter()
            .zip(2..)
            .for_each(|(&vertex, node)| self.node_of_vertex[vertex as usize] = node);
        self.nodes = 2 + free.len() as u32;
        self.heads.clear();
        self.room.clear();
        let nets =
            || free.iter().flat_map(|&vertex| graph.of_vertex.of(vertex)).map(|pin| pin.other);
        for net in nets() {
            if self.node_of_net[net as usize] != NONE {
                continue;
            }
            let (entry, exit) = (self.nodes, self.nodes + 1);
            (self.node_of_net[net as usize], self.nodes) = (entry, exit + 1);
            self.add_arc(entry, exit, graph.nets[net as usize].price);
            if graph.nets[net as usize].exposure > 0 {
                self.add_arc(SOURCE, entry, UNLIMITED);
            }
            for pin in graph.of_net.of(net) {
                let node = match self.node_of_vertex[pin.other as usize] {
                    NONE if is_protected(pin.other) => SINK,
                    NONE => SOURCE,
                    node => node,
                };
                if pin.inward > 0 && node != SINK {
                    self.add_arc(node, entry, UNLIMITED);
                }
                if pin.outward > 0 && node != SOURCE {
                    self.add_arc(exit, node, UNLIMITED);
                }
            }
        }
        nets().for_each(|net| self.node_of_net[net as usize] = NONE);
        free.iter().for_each(|&vertex| self.node_of_vertex[vertex as usize] = NONE);
        let by_tail = (0..self.heads.len() as u32).map(|arc| (self.heads[arc as usize ^ 1], arc));
        group(
            by_tail,
            self.nodes as usize,
            &mut self.starts,
            refill(&mut self.arcs, self.heads.len(), 0),
        );
    }

    fn add_arc(&mut self, tail: u32, head: u32, capacity: i32) {
        self.heads.extend([head, tail]);
        self.room.extend([capacity, 0]);
    }

    /// Searches breadth first backwards from the sink, and returns whether the search reached the
    /// source.
    fn find_distances(&mut self) -> bool {
        let distances = refill(&mut self.distances, self.nodes as usize, NONE);
        let (mut queue, mut done) = (vec![SINK], 0);
        distances[SINK as usize] = 0;
        while let Some(&node) = queue.get(done) {
            done += 1;
            for &arc in &self.arcs
                [self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
            {
                let tail = self.heads[arc as usize];
                if self.room[arc as usize ^ 1] > 0 && distances[tail as usize] == NONE {
                    distances[tail as usize] = distances[node as usize] + 1;
                    queue.extend((tail != SOURCE).then_some(tail));
                }
            }
        }
        distances[SOURCE as usize] != NONE
    }

    /// Augments along every path on which each arc leads nearer to the sink. The source may start
    /// at any distance, so one search serves paths of all lengths.
    fn push_blocking_flow(&mut self) {
        let Self { heads, room, starts, arcs, next, distances, .. } = self;
        next.clone_from(starts);
        let (mut path, mut node) = (Vec::<u32>::new(), SOURCE);
        loop {
            if node == SINK {
                let amount = path.iter().map(|&arc| room[arc as usize]).min().unwrap_or(0);
                for arc in path.drain(..) {
                    room[arc as usize] -= amount;
                    room[arc as usize ^ 1] += amount;
                }
                node = SOURCE;
            }
            let at = node as usize;
            if next[at] == starts[at + 1] {
                let Some(arc) = path.pop() else { return };
                node = heads[arc as usize ^ 1];
                next[node as usize] += 1;
                continue;
            }
            let arc = arcs[next[at] as usize];
            let head = heads[arc as usize];
            let limit = if node == SOURCE { NONE } else { distances[at] };
            if room[arc as usize] > 0 && head != SOURCE && distances[head as usize] < limit {
                path.push(arc);
                node = head;
            } else {
                next[at] += 1;
            }
        }
    }
}

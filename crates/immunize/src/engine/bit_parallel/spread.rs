//! Spreads the infection in every outbreak at once, by a bit-parallel graph search.

use graphgen::Graph;

use crate::support::bits::{Bits, Rows, and, any, or, without};
use crate::support::buffers::reserve;

/// A sweep visits every node. It is faster than the queue once the arcs to follow number this share
/// of the nodes.
const SWEEPING: f64 = 0.5;
/// Arcs are tested this many at a time before the live ones are followed, so that cache misses
/// overlap.
const IN_FLIGHT: usize = 512;

/// The state of the search. A node is on the frontier in the outbreaks where it is `hit` and not
/// `shut`. Outside a sweep, every node on the frontier is in the queue or in `parked`.
pub(super) struct Spread<const W: usize> {
    /// For each node, the outbreaks in which a live arc leads to it from an infected node.
    pub hit: Rows<W>,
    /// For each node, the outbreaks in which it has already passed the infection on, or cannot be
    /// infected.
    pub shut: Rows<W>,
    is_queued: Vec<bool>,
    queue: Vec<u32>,
    generation: Vec<u32>,
    /// A batch of arcs that transmit from the frontier. Each entry is the arc's number and its
    /// index in `carried`.
    live: Vec<[u32; 2]>,
    carried: Vec<Bits<W>>,
    /// The outbreaks that wait for the next [run](Self::run). `parked` lists the nodes on the
    /// frontier of those outbreaks.
    pub waiting: Bits<W>,
    parked: Vec<u32>,
}

impl<const W: usize> Spread<W> {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            hit: Rows::new(nodes),
            shut: Rows::new(nodes),
            is_queued: vec![false; nodes],
            queue: Vec::new(),
            generation: Vec::new(),
            live: Vec::new(),
            carried: Vec::new(),
            waiting: [0; W],
            parked: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn enter(&mut self, node: u32, lanes: Bits<W>) {
        let hit = &mut self.hit.get_mut()[node as usize];
        *hit = or(*hit, lanes);
        if !std::mem::replace(&mut self.is_queued[node as usize], true) {
            self.queue.push(node);
        }
    }

    /// Spreads the infection to the end, or for one generation if `is_brief`. Calls `infect` with
    /// each node and the outbreaks in which it is newly infected.
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        is_brief: bool,
        graph: &Graph,
        coins: &[Bits<W>],
        mut infect: impl FnMut(u32, Bits<W>),
    ) {
        match is_brief {
            true => self.spread_one_generation(graph, coins, &mut infect),
            false => self.run(graph, coins, &mut infect),
        }
    }

    #[inline(always)]
    fn run(&mut self, graph: &Graph, coins: &[Bits<W>], infect: &mut impl FnMut(u32, Bits<W>)) {
        self.waiting = [0; W];
        while let Some(node) = self.parked.pop() {
            self.enter(node, [0; W]);
        }
        let many = (SWEEPING * graph.node_count() as f64) as usize;
        while !self.queue.is_empty() {
            if self.follow_queue(graph, coins, infect) > many {
                self.queue.drain(..).for_each(|node| self.is_queued[node as usize] = false);
                while self.sweep(graph, coins, infect) > many {}
                for (node, (&hit, &shut)) in (0..).zip(self.hit.get().iter().zip(self.shut.get())) {
                    if any(without(hit, shut)) {
                        self.is_queued[node as usize] = true;
                        self.queue.push(node);
                    }
                }
            }
        }
    }

    /// Spreads the infection for one generation. The outbreaks that have not died out by then wait,
    /// because spreading many outbreaks together is far faster.
    #[inline(always)]
    fn spread_one_generation(
        &mut self,
        graph: &Graph,
        coins: &[Bits<W>],
        infect: &mut impl FnMut(u32, Bits<W>),
    ) {
        self.follow_queue(graph, coins, infect);
        let (hit, shut) = (self.hit.get(), self.shut.get());
        for &node in &self.queue {
            self.is_queued[node as usize] = false;
            self.waiting = or(self.waiting, without(hit[node as usize], shut[node as usize]));
        }
        self.parked.append(&mut self.queue);
    }

    /// Passes the infection on from every node in turn, without testing what each arc reaches.
    /// Returns the number of arcs followed.
    #[inline(always)]
    fn sweep(
        &mut self,
        graph: &Graph,
        coins: &[Bits<W>],
        infect: &mut impl FnMut(u32, Bits<W>),
    ) -> usize {
        let (hit, mut tried) = (self.hit.get_mut(), 0);
        for (node, shut) in (0..).zip(self.shut.get_mut()) {
            let frontier = without(hit[node as usize], *shut);
            if any(frontier) {
                *shut = or(*shut, frontier);
                infect(node, frontier);
                tried += graph.arcs(node).len();
                for (&head, &coins) in graph.neighbours(node).iter().zip(&coins[graph.arcs(node)]) {
                    hit[head as usize] = or(hit[head as usize], and(frontier, coins));
                }
            }
        }
        tried
    }

    /// Passes the infection on from the queued nodes only, and queues the nodes that they reach.
    /// Returns the number of arcs followed.
    #[inline(always)]
    fn follow_queue(
        &mut self,
        graph: &Graph,
        coins: &[Bits<W>],
        infect: &mut impl FnMut(u32, Bits<W>),
    ) -> usize {
        std::mem::swap(&mut self.queue, &mut self.generation);
        let Self { hit, shut, is_queued, queue, generation, live, carried, waiting, .. } = self;
        let (hit, shut) = (hit.get_mut(), shut.get_mut());
        let (mut tried, mut pending, mut queued) = (0, 0, 0);
        for (done, &node) in generation.iter().enumerate() {
            let (at, row) = (node as usize, graph.arcs(node));
            let frontier = without(hit[at], or(shut[at], *waiting));
            is_queued[at] = false;
            if any(frontier) {
                shut[at] = or(shut[at], frontier);
                infect(node, frontier);
                tried += row.len();
                let live = reserve(live, pending + row.len());
                for (arc, &coins) in (row.start as u32..).zip(&coins[row]) {
                    live[pending] = [arc, carried.len() as u32];
                    pending += usize::from(any(and(frontier, coins)));
                }
                carried.push(frontier);
            }
            if pending >= IN_FLIGHT || done + 1 == generation.len() {
                let queue = reserve(queue, queued + pending);
                for &[arc, frontier] in &live[..std::mem::take(&mut pending)] {
                    let head = graph.head(arc as usize);
                    let (at, lanes) =
                        (head as usize, and(carried[frontier as usize], coins[arc as usize]));
                    let is_news = any(without(lanes, or(hit[at], shut[at])));
                    hit[at] = or(hit[at], lanes);
                    queue[queued] = head;
                    queued += usize::from(is_news & !is_queued[at]);
                    is_queued[at] |= is_news;
                }
                carried.clear();
            }
        }
        queue.truncate(queued);
        tried
    }
}

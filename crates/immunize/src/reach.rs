//! Reachability under 64 different plans at once, one to a bit.

use std::collections::VecDeque;

use crate::outbreak::{Outbreak, refill};

#[derive(Default)]
pub(crate) struct Reach {
    /// By vertex: the plans under which it can be infected.
    pub open: Vec<u64>,
    /// By vertex: the plans under which it is.
    pub reached: Vec<u64>,
    queued: Vec<bool>,
    queue: VecDeque<u32>,
}

impl Reach {
    /// Forgets what was reached. The caller sets `open`.
    pub(crate) fn reset(&mut self, vertices: usize) {
        refill(&mut self.reached, vertices, 0);
        refill(&mut self.queued, vertices, false);
    }

    #[inline]
    pub(crate) fn enter(&mut self, vertex: u32, plans: u64) {
        let at = vertex as usize;
        let news = plans & self.open[at] & !self.reached[at];
        if news != 0 {
            self.reached[at] |= news;
            if !std::mem::replace(&mut self.queued[at], true) {
                self.queue.push_back(vertex);
            }
        }
    }

    pub(crate) fn spread(&mut self, outbreak: &Outbreak<'_>) {
        while let Some(vertex) = self.queue.pop_front() {
            self.queued[vertex as usize] = false;
            let plans = self.reached[vertex as usize];
            outbreak.row(vertex).iter().for_each(|&head| self.enter(head, plans));
        }
    }

    /// Spreads from the root in one pass. Exact only if every arc leads to a later vertex.
    pub(crate) fn spread_forwards(&mut self, outbreak: &Outbreak<'_>) {
        self.reached[0] = u64::MAX;
        for vertex in 0..outbreak.len() {
            let plans = self.reached[vertex] & self.open[vertex];
            self.reached[vertex] = plans;
            outbreak
                .row(vertex as u32)
                .iter()
                .for_each(|&head| self.reached[head as usize] |= plans);
        }
    }
}

/// For each bit, the total weight of the `(bits, weight)` pairs that have it set.
pub(crate) fn weigh_bits(pairs: impl Iterator<Item = (u64, u64)>) -> [u64; 64] {
    let mut totals = [0; 64];
    let mut add = |(mut bits, weight): (u64, u64)| {
        while bits != 0 {
            totals[bits.trailing_zeros() as usize] += weight;
            bits &= bits - 1;
        }
    };
    // Most vertices share their fate with the one before, so runs are added as one.
    let mut run = (0, 0);
    for (bits, weight) in pairs.filter(|&(bits, weight)| bits != 0 && weight != 0) {
        if bits != run.0 {
            add(std::mem::replace(&mut run, (bits, 0)));
        }
        run.1 += weight;
    }
    add(run);
    totals
}

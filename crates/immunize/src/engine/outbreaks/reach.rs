//! Reachability under 64 different plans at once, one to a bit.

use std::ops::AddAssign;

use crate::sample::outbreak::Outbreak;
use crate::support::buffers::{refill, reserve};

/// `reached` lies within `open`, and the queue is empty between calls to `spread`.
#[derive(Default, Clone)]
pub(crate) struct Reach {
    /// By vertex: the plans under which it can be infected.
    pub open: Vec<u64>,
    /// By vertex: the plans under which it is.
    pub reached: Vec<u64>,
    queued: Vec<bool>,
    /// The vertices with news to pass on, and their arcs.
    queue: Vec<u32>,
    heads: Vec<u32>,
    tails: Vec<u32>,
    news: Vec<u64>,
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
                self.queue.push(vertex);
            }
        }
    }

    /// A generation at a time, with no branch on what an arc finds. Returns the arcs followed.
    pub(crate) fn spread(&mut self, outbreak: &Outbreak<'_>) -> usize {
        let mut followed = 0;
        let (heads, tails) = (
            reserve(&mut self.heads, outbreak.heads.len()),
            reserve(&mut self.tails, outbreak.heads.len()),
        );
        let (open, reached, queued) = (&self.open[..], &mut self.reached[..], &mut self.queued[..]);
        while !self.queue.is_empty() {
            let arcs = outbreak.gather(&self.queue, 0, heads, tails);
            followed += arcs;
            self.news.clear();
            self.news.extend(self.queue.drain(..).map(|vertex| {
                queued[vertex as usize] = false;
                reached[vertex as usize]
            }));
            // The next queue overwrites the heads already read.
            let mut count = 0;
            for arc in 0..arcs {
                let head = heads[arc] as usize;
                let news = self.news[tails[arc] as usize] & open[head] & !reached[head];
                reached[head] |= news;
                heads[count] = head as u32;
                count += usize::from((news != 0) & !queued[head]);
                queued[head] |= news != 0;
            }
            self.queue.extend_from_slice(&heads[..count]);
        }
        followed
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
pub(crate) fn weigh_bits<W: Copy + Default + PartialEq + AddAssign>(
    pairs: impl Iterator<Item = (u64, W)>,
) -> [W; 64] {
    let (none, mut totals) = (W::default(), [W::default(); 64]);
    let mut add = |(mut bits, weight): (u64, W)| {
        while bits != 0 {
            totals[bits.trailing_zeros() as usize] += weight;
            bits &= bits - 1;
        }
    };
    // Most vertices share their fate with the one before, so runs are added as one.
    let mut run = (0, none);
    for (bits, weight) in pairs.filter(|&(bits, weight)| bits != 0 && weight != none) {
        if bits != run.0 {
            add(std::mem::replace(&mut run, (bits, none)));
        }
        run.1 += weight;
    }
    add(run);
    totals
}

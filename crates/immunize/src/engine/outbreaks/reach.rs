//! Computes reachability in one outbreak under 64 plans at once, with one bit for each plan.

use std::ops::AddAssign;

use crate::sample::outbreak::Outbreak;
use crate::support::buffers::{refill, reserve};

/// The state of the search. Every bit of `reached` is also set in `open`, and the queue is empty
/// between calls to `spread`.
#[derive(Default, Clone)]
pub(crate) struct Reach {
    /// For each vertex, the plans under which it can be infected.
    pub open: Vec<u64>,
    /// For each vertex, the plans under which it is infected.
    pub reached: Vec<u64>,
    queued: Vec<bool>,
    /// The vertices that have new bits to pass on. `heads` and `tails` are scratch space for their
    /// arcs.
    queue: Vec<u32>,
    heads: Vec<u32>,
    tails: Vec<u32>,
    frontier: Vec<u64>,
}

impl Reach {
    /// Clears `reached`. The caller must set `open`.
    pub(crate) fn reset(&mut self, vertices: usize) {
        refill(&mut self.reached, vertices, 0);
        refill(&mut self.queued, vertices, false);
    }

    #[inline]
    pub(crate) fn enter(&mut self, vertex: u32, plans: u64) {
        let at = vertex as usize;
        let frontier = plans & self.open[at] & !self.reached[at];
        if frontier != 0 {
            self.reached[at] |= frontier;
            if !std::mem::replace(&mut self.queued[at], true) {
                self.queue.push(vertex);
            }
        }
    }

    /// Spreads the infection one generation at a time, without branching on what each arc reaches.
    /// Returns the number of arcs followed.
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
            self.frontier.clear();
            self.frontier.extend(self.queue.drain(..).map(|vertex| {
                queued[vertex as usize] = false;
                reached[vertex as usize]
            }));
            // The next queue overwrites the heads that have already been read.
            let mut count = 0;
            for arc in 0..arcs {
                let head = heads[arc] as usize;
                let frontier = self.frontier[tails[arc] as usize] & open[head] & !reached[head];
                reached[head] |= frontier;
                heads[count] = head as u32;
                count += usize::from((frontier != 0) & !queued[head]);
                queued[head] |= frontier != 0;
            }
            self.queue.extend_from_slice(&heads[..count]);
        }
        followed
    }

    /// Spreads the infection from the root in one pass. The result is exact only if every arc leads
    /// to a later vertex.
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

/// Returns, for each bit, the total weight of the `(bits, weight)` pairs that have that bit set.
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
    // Most vertices have the same bits as the previous vertex, so each run of equal bits is added
    // at once.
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

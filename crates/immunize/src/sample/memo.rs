//! Caches the transmission attempts of one outbreak's cases, for use under any plan.
//!
//! A case's attempts depend only on the outbreak and on when the case was infected. Replays of one
//! outbreak under a plan, its prefixes and its rivals infect many cases at the same steps, so those
//! cases' attempts are drawn only once.

use std::ops::Range;

use super::attempts::{Attempt, CaseDraws, Since, Spare};
use crate::Problem;

const NONE: u32 = u32::MAX;
/// Once the cache has more attempts than this, it is cleared at the next replay, which bounds its
/// memory.
const MOST_ATTEMPTS: usize = 1 << 16;

struct Entry {
    node: u32,
    since: Since,
    /// The same node's previous entry, or `NONE`.
    earlier: u32,
    attempts: Range<usize>,
    last_step: i64,
}

/// The cache for one problem. Every entry of `latest` is `NONE`, except for the nodes in `entries`.
#[derive(Default)]
pub(super) struct Memo {
    seed: u64,
    /// The index of each node's latest entry.
    latest: Vec<u32>,
    entries: Vec<Entry>,
    attempts: Vec<Attempt>,
}

impl Memo {
    /// Switches the cache to the outbreak `seed`, and clears it if it held another outbreak.
    pub(super) fn turn_to(&mut self, problem: &Problem<'_>, seed: u64) {
        self.latest.resize(problem.graph.node_count(), NONE);
        if std::mem::replace(&mut self.seed, seed) != seed || self.attempts.len() > MOST_ATTEMPTS {
            self.entries.drain(..).for_each(|entry| self.latest[entry.node as usize] = NONE);
            self.attempts.clear();
        }
    }

    /// Returns the [attempts](CaseDraws::attempts) of `node`, and its last infectious step.
    #[inline]
    pub(super) fn attempts(
        &mut self,
        luck: &CaseDraws<'_>,
        node: u32,
        since: Since,
        spare: &mut Spare,
    ) -> (&[Attempt], i64) {
        let mut at = self.latest[node as usize] as usize;
        while let Some(entry) = self.entries.get(at).filter(|entry| entry.since != since) {
            at = entry.earlier as usize;
        }
        if at == NONE as usize {
            let (first, latest) = (self.attempts.len(), &mut self.latest[node as usize]);
            let last_step = luck.attempts(node, since, spare, |live| self.attempts.push(live));
            at = self.entries.len();
            let earlier = std::mem::replace(latest, at as u32);
            self.entries.push(Entry {
                node,
                since,
                earlier,
                attempts: first..self.attempts.len(),
                last_step,
            });
        }
        (&self.attempts[self.entries[at].attempts.clone()], self.entries[at].last_step)
    }
}

//! The tries that one outbreak's cases have made so far, under any plan.
//!
//! A case's tries depend only on the outbreak and on when it was caught. Replays of one outbreak under a plan, its
//! prefixes and its rivals catch many cases at the same steps, so those cases' tries are drawn only once.

use std::ops::Range;

use super::tries::{Luck, Since, Spare, Try};
use crate::Problem;

const NONE: u32 = u32::MAX;
/// Past this many tries, the memo starts afresh at the next replay, which bounds its memory.
const MOST_TRIES: usize = 1 << 16;

struct Entry {
    node: u32,
    since: Since,
    /// The same node's entry before this one, or `NONE`.
    earlier: u32,
    tries: Range<usize>,
    last_step: i64,
}

/// It serves one problem. `latest` is `NONE` but for the nodes of `entries`.
#[derive(Default)]
pub(super) struct Memo {
    seed: u64,
    /// By node: its latest entry.
    latest: Vec<u32>,
    entries: Vec<Entry>,
    tries: Vec<Try>,
}

impl Memo {
    /// Forgets every outbreak but `seed`.
    pub(super) fn turn_to(&mut self, problem: &Problem<'_>, seed: u64) {
        self.latest.resize(problem.graph.node_count(), NONE);
        if std::mem::replace(&mut self.seed, seed) != seed || self.tries.len() > MOST_TRIES {
            self.entries.drain(..).for_each(|entry| self.latest[entry.node as usize] = NONE);
            self.tries.clear();
        }
    }

    /// The [tries](Luck::tries) of `node`, and its last infectious step.
    #[inline]
    pub(super) fn tries(
        &mut self,
        luck: &Luck<'_>,
        node: u32,
        since: Since,
        spare: &mut Spare,
    ) -> (&[Try], i64) {
        let mut at = self.latest[node as usize] as usize;
        while let Some(entry) = self.entries.get(at).filter(|entry| entry.since != since) {
            at = entry.earlier as usize;
        }
        if at == NONE as usize {
            let (first, latest) = (self.tries.len(), &mut self.latest[node as usize]);
            let last_step = luck.tries(node, since, spare, |live| self.tries.push(live));
            at = self.entries.len();
            let earlier = std::mem::replace(latest, at as u32);
            self.entries.push(Entry {
                node,
                since,
                earlier,
                tries: first..self.tries.len(),
                last_step,
            });
        }
        (&self.tries[self.entries[at].tries.clone()], self.entries[at].last_step)
    }
}

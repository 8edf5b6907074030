//! Builds the tree of shortest paths through one outbreak, by Dial's bucket algorithm, in time
//! linear in the outbreak's size.

use crate::sample::outbreak::Outbreak;
use crate::support::buffers::reserve;

/// Lengths are whole numbers. A node at this distance from the first cases is counted as saved by
/// every plan.
pub(super) const FAR: u32 = 64;
/// Vertices are followed this many at a time, so that their arcs stay in cache.
const IN_CACHE: usize = 1024;
/// This value replaces the length of a vertex once the vertex has its path.
const MET: u8 = u8::MAX;

/// A vertex, with the position of its parent in the tree.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub vertex: u32,
    pub above: u32,
}

/// The tree of shortest paths to the vertices whose weights are charged to picks.
#[derive(Default)]
pub(super) struct Tree {
    /// For each position in the tree, the total weight of the subtree there.
    pub weights: Vec<u64>,
    /// The vertex at each position, after its parent. Entries beyond the length of `weights` are
    /// stale.
    pub vertices: Vec<u32>,
    pub above: Vec<u32>,
    /// For each distance, the vertices that are waiting to be added at that distance.
    buckets: Vec<Vec<Step>>,
    /// Scratch space for the arcs of the vertices that are being followed.
    heads: Vec<u32>,
    tails: Vec<u32>,
    found: Vec<(Step, u32)>,
}

impl Tree {
    /// Builds the tree. `lengths` has the length of each vertex, and is overwritten. `more` adds
    /// any length that depends on the path, given the `vertices` and `above` found so far.
    #[inline]
    pub(super) fn grow(
        &mut self,
        outbreak: &Outbreak<'_>,
        lengths: &mut [u8],
        more: impl Fn(Step, [&[u32]; 2]) -> u32,
        weight: impl Fn(u32) -> u64,
    ) {
        let count = self.find_paths(outbreak, lengths, more);
        self.weights.clear();
        self.weights.extend(self.vertices[..count].iter().copied().map(weight));
        let weights = &mut self.weights[..];
        (1..count).rev().for_each(|place| weights[self.above[place] as usize] += weights[place]);
    }

    /// Finds the shortest paths, and returns how many vertices have one.
    #[inline]
    fn find_paths(
        &mut self,
        outbreak: &Outbreak<'_>,
        lengths: &mut [u8],
        more: impl Fn(Step, [&[u32]; 2]) -> u32,
    ) -> usize {
        let vertices = reserve(&mut self.vertices, outbreak.len() + 1);
        let above = reserve(&mut self.above, outbreak.len() + 1);
        let heads = reserve(&mut self.heads, outbreak.heads.len());
        let tails = reserve(&mut self.tails, outbreak.heads.len());
        let (buckets, mut occupied) = (reserve(&mut self.buckets, FAR as usize), 0u64);
        (vertices[0], above[0], lengths[0]) = (0, 0, MET);
        let (mut next, mut count, mut distance) = (0, 1, 0);
        loop {
            // Each entry is always written and only sometimes kept, because a branch here would be
            // unpredictable.
            while next < count {
                let end = count.min(next + IN_CACHE);
                let arcs = outbreak.gather(&vertices[next..end], next, heads, tails);
                let (found, mut new, mut further) = (reserve(&mut self.found, arcs), 0, 0);
                for (&vertex, &above) in heads[..arcs].iter().zip(&tails[..arcs]) {
                    let length = std::mem::replace(&mut lengths[vertex as usize], MET);
                    found[new] = (Step { vertex, above }, length.into());
                    new += usize::from(length != MET);
                }
                for at in 0..new {
                    let (step, length) = found[at];
                    let length = length + more(step, [vertices, above]);
                    (vertices[count], above[count]) = (step.vertex, step.above);
                    found[further] = (step, distance + length);
                    count += usize::from(length == 0);
                    further += usize::from((length != 0) & (distance + length < FAR));
                }
                for &(step, far) in &found[..further] {
                    buckets[far as usize].push(step);
                    occupied |= 1 << far;
                }
                next = end;
            }
            if occupied == 0 {
                return count;
            }
            distance = occupied.trailing_zeros();
            occupied &= occupied - 1;
            for step in buckets[distance as usize].drain(..).rev() {
                (vertices[count], above[count]) = (step.vertex, step.above);
                count += 1;
            }
        }
    }
}

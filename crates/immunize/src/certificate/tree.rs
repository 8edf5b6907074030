//! Shortest paths through one outbreak.

use crate::sample::outbreak::Outbreak;
use crate::support::buffers::reserve;

/// Lengths are whole numbers, and a node this far from the infected is written off.
pub(super) const FAR: u32 = 64;
/// Vertices are followed this many at a time, so that their arcs stay in cache.
const IN_CACHE: usize = 1024;
/// In place of the length of a vertex that has its path.
const MET: u8 = u8::MAX;

/// A vertex, with the place in the tree of the one before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub vertex: u32,
    pub above: u32,
}

/// The shortest paths to the vertices that are not written off, by Dial's buckets.
#[derive(Default)]
pub(super) struct Tree {
    /// By place: the weight of its vertex and of all below it.
    pub weights: Vec<u64>,
    /// By place, and stale past the last weight. Each vertex comes after the one above it.
    pub vertices: Vec<u32>,
    pub above: Vec<u32>,
    /// By distance: the steps that wait for it.
    buckets: Vec<Vec<Step>>,
    /// Some vertices' arcs.
    heads: Vec<u32>,
    tails: Vec<u32>,
    found: Vec<(Step, u32)>,
}

impl Tree {
    /// `lengths` are by vertex, and are used up. `more` adds any length that depends on the path, given
    /// the `vertices` and `above` so far.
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

    /// Returns how many vertices have one.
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
            // Each entry is written, and kept or not, since a branch would be a coin toss.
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

//! One sampled outbreak, stored as the graph of the live arcs that the infection reaches with no
//! plan.

use crate::support::buffers::LANES;

/// The [work](Outbreak::work) of an empty outbreak.
pub(crate) const OVERHEAD: usize = 12;

/// A rooted graph whose vertices are in order of infection. The root, vertex 0, represents all the
/// known cases.
///
/// Every model is sampled into this one form, and every pick acts by removing vertices from it.
/// Arcs into the root may occur, and have no effect.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Outbreak<'a> {
    /// The seed of every other random number of this outbreak, such as who accepts a vaccine.
    pub seed: u64,
    /// The [label](crate::problem::labels::Labels) of each vertex, which says what the vertex
    /// represents.
    pub labels: &'a [u32],
    pub offsets: &'a [u32],
    /// The heads of all arcs, row by row, followed by [`LANES`] entries of padding.
    pub heads: &'a [u32],
    /// The step of each vertex, if the outbreak has just been simulated contact by contact.
    /// Otherwise the list is empty.
    pub steps: &'a [u32],
}

impl Outbreak<'_> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.labels.len()
    }

    #[inline]
    pub(crate) fn row(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.heads[self.offsets[vertex] as usize..self.offsets[vertex + 1] as usize]
    }

    /// Lists the arcs out of `vertices`, and returns their number. `heads` gets each arc's head,
    /// and `tails` gets its tail's position in `vertices` plus `first`. Both lists must be as long
    /// as `self.heads`.
    #[inline]
    pub(crate) fn gather(
        &self,
        vertices: &[u32],
        first: usize,
        heads: &mut [u32],
        tails: &mut [u32],
    ) -> usize {
        let mut count = 0;
        for (&vertex, position) in vertices.iter().zip(first as u32..) {
            let (mut start, end) = (
                self.offsets[vertex as usize] as usize,
                self.offsets[vertex as usize + 1] as usize,
            );
            loop {
                heads[count..count + LANES].copy_from_slice(&self.heads[start..start + LANES]);
                tails[count..count + LANES].fill(position);
                if end - start <= LANES {
                    break;
                }
                (start, count) = (start + LANES, count + LANES);
            }
            count += end - start;
        }
        count
    }

    /// Returns a machine-independent measure of what one pass over the outbreak costs.
    pub(crate) fn work(&self) -> usize {
        OVERHEAD + self.labels.len() + self.heads.len()
    }
}

/// An [`Outbreak`] that owns its data, in one allocation.
#[derive(Debug)]
pub(crate) struct Stored {
    seed: u64,
    vertices: u32,
    data: Box<[u32]>,
}

impl Stored {
    pub(crate) fn new(outbreak: Outbreak<'_>) -> Self {
        let data = [outbreak.labels, outbreak.offsets, outbreak.heads].concat().into();
        Self { seed: outbreak.seed, vertices: outbreak.len() as u32, data }
    }

    pub(crate) fn view(&self) -> Outbreak<'_> {
        let (labels, rest) = self.data.split_at(self.vertices as usize);
        let (offsets, heads) = rest.split_at(self.vertices as usize + 1);
        Outbreak { seed: self.seed, labels, offsets, heads, steps: &[] }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.data)
    }
}

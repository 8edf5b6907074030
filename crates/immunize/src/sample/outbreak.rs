//! One sampled outbreak: the live edges that the infection can reach with no plan.

use crate::support::buffers::LANES;

/// The [work](Outbreak::work) of a sample that has nothing in it.
pub(crate) const OVERHEAD: usize = 12;

/// A rooted graph, in the order of infection. Vertex 0 stands for all the initially infected.
///
/// Every setting samples to this one shape, and every pick acts by removing vertices from it.
/// Arcs into vertex 0 may occur and mean nothing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Outbreak<'a> {
    /// Keys every coin that belongs to this outbreak, such as who accepts a vaccine.
    pub seed: u64,
    /// What each vertex is; see [`Labels`](crate::problem::labels::Labels).
    pub labels: &'a [u32],
    pub offsets: &'a [u32],
    /// Ends with [`LANES`] entries that belong to no row.
    pub heads: &'a [u32],
    /// By vertex, in an outbreak fresh from contact-by-contact drawing. Otherwise empty.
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

    /// Lists the arcs out of `vertices`, as their heads and their tails' positions counted from
    /// `first`, and returns how many. Both lists must be as long as `self.heads`.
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

    /// A machine-independent measure of what one pass over the outbreak costs.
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

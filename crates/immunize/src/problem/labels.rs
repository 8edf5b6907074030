//! The labels that tie the vertices of a simulated outbreak to the network.

/// Packs an element and a step into the label of an outbreak's vertex.
///
/// The elements are the nodes, then the arcs if links are cut, and then one element for the root.
/// Outside the layered model the step is 0, so a label equals its element. An imperfect vaccine
/// adds *gates*, which are the vertices that vaccinating a node removes. The gates then have step
/// 0, and the nodes themselves have step 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Labels {
    pub root: u32,
    shift: u32,
}

impl Labels {
    /// Returns `None` if the labels would not fit in 31 bits.
    pub(crate) fn new(elements: usize, last_step: u32) -> Option<Self> {
        let shift = usize::BITS - elements.leading_zeros();
        let fits = shift < 32 && (u64::from(last_step) + 1) << shift <= 1 << 31;
        fits.then_some(Self { root: elements as u32, shift })
    }

    #[inline]
    pub(crate) fn pack(self, element: u32, step: u32) -> u32 {
        element | step << self.shift
    }

    #[inline]
    pub(crate) fn element(self, label: u32) -> u32 {
        label & ((1 << self.shift) - 1)
    }

    #[inline]
    pub(crate) fn step(self, label: u32) -> u32 {
        label >> self.shift
    }
}

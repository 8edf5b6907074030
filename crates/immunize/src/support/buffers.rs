//! Scratch lists that are reused from one sample to the next.

/// Rows are copied this many entries at a time, whatever their length. Most are shorter, so the
/// processor has no loop count to guess.
pub(crate) const LANES: usize = 8;

/// Grows `buffer` to at least `len`, keeping stale contents: the kernels write before they read.
#[inline]
pub(crate) fn reserve<T: Default + Clone>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}

/// Sets `buffer` to `len` copies of `value`.
#[inline]
pub(crate) fn refill<T: Clone>(buffer: &mut Vec<T>, len: usize, value: T) -> &mut [T] {
    buffer.clear();
    buffer.resize(len, value);
    buffer
}

/// Sorts the values of `pairs` by their keys, which are below `keys`. Key i then has
/// `values[offsets[i]..offsets[i + 1]]`, in the order given.
#[inline]
pub(crate) fn group<T>(
    pairs: impl Iterator<Item = (u32, T)> + Clone,
    keys: usize,
    offsets: &mut Vec<u32>,
    values: &mut [T],
) {
    // Counts sit two places to the right: filling then shifts each cursor into its place.
    let cursors = refill(offsets, keys + 2, 0);
    pairs.clone().for_each(|(key, _)| cursors[key as usize + 2] += 1);
    (2..keys + 2).for_each(|key| cursors[key] += cursors[key - 1]);
    pairs.for_each(|(key, value)| {
        let cursor = &mut cursors[key as usize + 1];
        values[*cursor as usize] = value;
        *cursor += 1;
    });
    offsets.pop();
}

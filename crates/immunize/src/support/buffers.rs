//! Scratch lists that are reused from one sample to the next.

/// Rows are copied in chunks of this many entries, whatever their length. Most rows fit in one
/// chunk, so the processor has no loop count to mispredict.
pub(crate) const LANES: usize = 8;

/// Grows `buffer` to at least `len`. Its old contents stay, because the kernels write before they
/// read.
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

/// Groups the values of `pairs` by their keys, with a counting sort. The keys must be below `keys`.
/// Key i then has `values[offsets[i]..offsets[i + 1]]`, in the order given.
#[inline]
pub(crate) fn group<T>(
    pairs: impl Iterator<Item = (u32, T)> + Clone,
    keys: usize,
    offsets: &mut Vec<u32>,
    values: &mut [T],
) {
    // Each count is stored two places to the right of its key, so that filling in the values moves
    // each cursor to its final offset.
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

//! Helpers for parallel work whose results do not depend on the number of threads.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

/// Scratch space that parallel tasks borrow, so that each thread allocates once.
///
/// The scheduler decides which task gets which scratch space. So any sum that is kept there must be
/// an integer, because integers add up the same in any order.
pub(crate) struct Workers<T>(Mutex<Vec<T>>);

impl<T> Workers<T> {
    pub(crate) fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub(crate) fn with<R>(&self, make: impl FnOnce() -> T, task: impl FnOnce(&mut T) -> R) -> R {
        let idle = self.all().pop();
        let mut scratch = idle.unwrap_or_else(make);
        let result = task(&mut scratch);
        self.all().push(scratch);
        result
    }

    pub(crate) fn all(&self) -> MutexGuard<'_, Vec<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Splits `range` into at most `pieces` smaller ranges, in the same way at any thread count.
pub(crate) fn split(
    range: Range<usize>,
    pieces: usize,
) -> impl IndexedParallelIterator<Item = Range<usize>> {
    let (end, length) = (range.end, range.len().div_ceil(pieces).max(1));
    range.into_par_iter().step_by(length).map(move |start| start..end.min(start + length))
}

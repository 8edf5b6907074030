use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

/// Scratch space that parallel tasks borrow, so that each thread allocates once.
///
/// Which task gets which scratch is up to the scheduler, so anything summed in it must be an
/// integer: those add up the same in any order.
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

/// Splits `range` into at most `pieces` runs, the same way at any thread count.
pub(crate) fn split(
    range: Range<usize>,
    pieces: usize,
) -> impl IndexedParallelIterator<Item = Range<usize>> {
    let (end, length) = (range.end, range.len().div_ceil(pieces).max(1));
    range.into_par_iter().step_by(length).map(move |start| start..end.min(start + length))
}

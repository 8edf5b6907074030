//! How much sampling a computation does, and how it reports its progress.

use std::sync::Arc;
use std::time::Instant;

use graphgen::seed;

use crate::error::{Error, require};

const MAX_COUNT: usize = 1_000_000_000;

/// Receives reports on the progress of a long computation.
pub trait Progress: std::fmt::Debug + Send + Sync {
    /// Reports that `done` of about `total` steps of `stage` are finished.
    fn report(&self, stage: &'static str, done: usize, total: usize);

    /// Reports that the step `name` has ended with `outcome`, after `seconds` of wall time. The
    /// default solver reports its diagnosis, each heuristic and each race in this way. Scoring and
    /// certifying are reported too.
    fn log(&self, name: &str, outcome: &str, seconds: f64) {
        _ = (name, outcome, seconds);
    }

    /// Returns whether [`Progress::log`] should be called. Preparing its text takes a little time.
    fn is_verbose(&self) -> bool {
        false
    }

    /// Is called often, from any thread, so that a caller can cancel. Unwinding from this method
    /// abandons the computation.
    fn checkpoint(&self) {}
}

/// The seed, the numbers of samples and the memory for a computation. Start from
/// [`Effort::default`], and set its fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Effort {
    /// The seed of all random numbers.
    pub seed: u64,
    /// The number of outbreaks used to choose a plan. With `None`, `precision` sets the number.
    pub samples: Option<usize>,
    /// The share of the burden at risk that the plan may be expected to lose to sampling noise.
    /// `None` aims for 0.002, but stops at a few thousand outbreaks if they are large.
    pub precision: Option<f64>,
    /// The memory, in bytes, for stored outbreaks or for the charges of the two-path bound.
    pub memory: usize,
    /// The number of outbreaks used to score a plan. With `None`, scoring continues until the
    /// estimates are precise.
    pub runs: Option<usize>,
    /// The number of outbreaks used for the certificate's upper bound. With `None`, a pilot sample
    /// sets the number.
    pub bound_runs: Option<usize>,
    /// Whether the certificate also computes the two-path bound. That bound takes 5 to 40 CPU
    /// seconds, and is often far lower when a plan of a few picks faces a large outbreak.
    pub tight: bool,
    /// The receiver of progress reports, if there is one.
    pub progress: Option<Arc<dyn Progress>>,
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            seed: 1,
            samples: None,
            precision: None,
            memory: 2 << 30,
            runs: None,
            bound_runs: None,
            tight: false,
            progress: None,
        }
    }
}

impl Effort {
    /// Checks that every field is in its range. Every method that takes an `Effort` also does this.
    ///
    /// # Errors
    /// Returns an error that names the first field that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        let counts = [
            ("samples", self.samples, 1),
            ("runs", self.runs, 2),
            ("bound runs", self.bound_runs, 1),
        ];
        for (name, count, least) in counts {
            let count = count.unwrap_or(least);
            let valid = format_args!("from {least} to {MAX_COUNT}");
            require((least..=MAX_COUNT).contains(&count), name, count as f64, valid)?;
        }
        let precision = self.precision.unwrap_or(1.0);
        require(
            precision > 0.0 && precision <= 1.0,
            "precision",
            precision,
            "above 0 and at most 1",
        )
    }

    /// Returns the seed of the random stream `name`. Choosing, scoring and certifying use different
    /// streams, so they never share samples.
    pub(crate) fn stream(&self, name: &str) -> u64 {
        seed::named(self.seed, name)
    }

    #[inline]
    pub(crate) fn checkpoint(&self) {
        if let Some(progress) = &self.progress {
            progress.checkpoint();
        }
    }

    /// Runs `step`. If `describe` returns a description of the result, [logs](Progress::log) it
    /// with the step's time.
    pub(crate) fn logged<R>(
        &self,
        name: &str,
        step: impl FnOnce() -> R,
        describe: impl FnOnce(&R) -> Option<String>,
    ) -> R {
        let Some(progress) = self.progress.as_ref().filter(|own| own.is_verbose()) else {
            return step();
        };
        let (start, result) = (Instant::now(), step());
        let seconds = start.elapsed().as_secs_f64();
        if let Some(outcome) = describe(&result) {
            progress.log(name, &outcome, seconds);
        }
        result
    }

    pub(crate) fn report(&self, stage: &'static str, done: usize, total: usize) {
        if let Some(progress) = &self.progress {
            progress.report(stage, done, total);
        }
    }
}

use std::sync::Arc;
use std::time::Instant;

use graphgen::seed;

use crate::error::{Error, require};

const MAX_COUNT: usize = 1_000_000_000;

/// Receives word of how far a long computation has come.
pub trait Progress: std::fmt::Debug + Send + Sync {
    /// `done` of about `total` steps of `stage` are finished.
    fn report(&self, stage: &'static str, done: usize, total: usize);

    /// The step `name` of a computation has ended with `outcome`, after this many `seconds` of wall time. The
    /// default solver reports its diagnosis, each heuristic and each race in this way. Scoring and certifying do too.
    fn log(&self, name: &str, outcome: &str, seconds: f64) {
        _ = (name, outcome, seconds);
    }

    /// Whether [`Progress::log`] is wanted. Working out what to log takes a little time.
    fn is_verbose(&self) -> bool {
        false
    }

    /// Called often, from any thread. Unwinding from here abandons the computation.
    fn checkpoint(&self) {}
}

/// How hard to work. Start from [`Effort::default`] and set fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Effort {
    /// The source of all randomness.
    pub seed: u64,
    /// Outbreaks used to choose; `None` adapts the count to `precision`.
    pub samples: Option<usize>,
    /// How much of the burden at risk the plan may be expected to miss through sampling noise.
    /// `None` aims for 0.002, but stops at a few thousand outbreaks if they are large.
    pub precision: Option<f64>,
    /// The bytes that stored outbreaks, or the charges of the two-path bound, may take.
    pub memory: usize,
    /// Fresh outbreaks used to score; `None` adapts the count to their size.
    pub runs: Option<usize>,
    /// Fresh outbreaks used for the upper bound; `None` adapts the count to their size.
    pub bound_runs: Option<usize>,
    /// Whether the certificate also tries the two-path bound. That bound takes 5 to 40
    /// CPU seconds, and is often far lower where a plan of up to 10 picks faces a large outbreak.
    pub tight: bool,
    /// Where to report progress.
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
    /// Checks the ranges of the values. Every method that takes an `Effort` does this too.
    ///
    /// # Errors
    /// Names the first value at fault.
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

    /// Each use of outbreaks has its own stream, so none sees another's samples.
    pub(crate) fn stream(&self, name: &str) -> u64 {
        seed::named(self.seed, name)
    }

    #[inline]
    pub(crate) fn checkpoint(&self) {
        if let Some(progress) = &self.progress {
            progress.checkpoint();
        }
    }

    /// Runs `step`, and [logs](Progress::log) its time with what `describe` says of its result, if anything.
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

//! The limit on how long outbreaks may last where picks are timed.

use super::sampler::Sampler;
use crate::setting::MAX_TIMED_STEPS;
use crate::{Effort, Error, Problem};

impl Problem<'_> {
    /// Returns an error if picks are timed and outbreaks last longer than [`MAX_TIMED_STEPS`]. Each
    /// node has a choice for each step, so one outbreak's gains and charges take time proportional
    /// to the square of its steps.
    pub(crate) fn check_duration(&self, effort: &Effort) -> Result<(), Error> {
        const OUTBREAKS: usize = 16;
        if self.choices.steps <= MAX_TIMED_STEPS + 1 {
            return Ok(());
        }
        let mut sampler = Sampler::default();
        let is_long = |index: usize| {
            let labels = sampler.sample(self, effort.stream("size"), index).labels;
            let mut steps = labels.iter().map(|&label| self.labels.step(label));
            steps.any(|step| (MAX_TIMED_STEPS + 1..self.choices.steps).contains(&step))
        };
        match (0..OUTBREAKS).any(is_long) {
            false => Ok(()),
            true => Err(Error::TooLongToTime { most: MAX_TIMED_STEPS }),
        }
    }
}

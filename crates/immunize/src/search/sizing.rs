//! How many samples to draw.
//!
//! Noise matters only where it could put a choice on the wrong side of the line between picked
//! and passed over. The *shortfall* is what knowing every value exactly would be expected to
//! add. Samples are added until that is within the wanted share of the burden at risk.

use super::state::Search;
use super::tuning::*;
use crate::engine::interface::Wanted;
use crate::support::numbers::Estimate;

/// What set the number of outbreaks used to choose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleLimit {
    /// [`Effort::precision`](crate::Effort::precision) was reached.
    Precision,
    /// The count was given, or the method needs no outbreaks to choose.
    Fixed,
    /// [`Effort::memory`](crate::Effort::memory) ran out first.
    Memory,
    /// A cap on the count came first: a few thousand large outbreaks by default, or a million
    /// when a precision is asked for.
    Ceiling,
}

/// What noise may cost by default. A plan that saves nearly everyone is judged by what it leaves.
pub(super) fn usual_shortfall(at_risk: f64, saved: f64) -> f64 {
    PRECISION * (LEFT_COUNTS * (at_risk - saved)).max(ROUGH * at_risk).min(at_risk)
}

impl Search<'_> {
    /// Among the picks of `plan`, and the best others that cost `rivals` budgets.
    pub(crate) fn shortfall(&mut self, plan: &[u32], rivals: f64) -> f64 {
        let (purse, margins) = (
            self.purse,
            self.margins(
                plan,
                if plan.is_empty() { Wanted::Gains } else { Wanted::GainsAndLosses },
            ),
        );
        let others = self.leading(&margins.gains, purse.left(plan) + rivals * purse.total, 0.0);
        let with_error = |(choice, _): (u32, f64)| {
            margins.gains[margins.gains.partition_point(|gain| gain.0 < choice)]
        };
        let picks = margins.losses.iter().map(|&(position, loss)| (plan[position], loss));
        let mut field: Vec<(u32, Estimate)> =
            picks.chain(others.into_iter().map(with_error)).collect();
        let worth = |(choice, estimate): &(u32, Estimate)| purse.worth(*choice, estimate.value);
        field.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        // The line runs where the budget runs out.
        let mut left = purse.total;
        let first_out = field.iter().position(|entry| {
            left -= purse.price(entry.0);
            left < 0.0
        });
        let Some(first_out @ 1..) = first_out else { return 0.0 };
        let line = worth(&field[first_out - 1]).midpoint(worth(&field[first_out]));
        field.iter().map(|(choice, own)| own.expected_crossing(line * purse.price(*choice))).sum()
    }

    /// Drawing a sample visits every known case, however little comes of it.
    pub(super) fn work_of_drawing(&self) -> f64 {
        self.engine.work() + self.problem.model.seeding.case_count() as f64
    }

    /// As many samples as `work` pays for.
    pub(super) fn affordable(&self, work: f64) -> f64 {
        (work / self.work_of_drawing()).clamp(PILOT, MOST_SAMPLES)
    }

    /// The samples in one [look](LOOK_WORK), of which there are usually at most `longest`.
    pub(super) fn for_one_look(&self, longest: f64) -> f64 {
        let usual = (LOOK_WORK / self.engine.work()).clamp(PILOT, longest);
        match (self.effort.samples, self.effort.precision) {
            // A count that is given may lower it at once, but raises it only past the usual ceiling.
            (Some(samples), _) => (samples as f64 / LOOKS_IN_A_RACE)
                .min(usual * (samples as f64 / USUAL_SAMPLES.end()).max(1.0).sqrt()),
            (None, Some(precision)) => {
                (usual * PRECISION / precision).min(MOST_SAMPLES / LOOKS_IN_A_RACE)
            }
            (None, None) => usual,
        }
    }

    /// Starts on the stream `name`, with just enough samples to tell what one costs.
    pub(crate) fn pilot(&mut self, name: &str, share: f64) {
        self.engine.restart(self.effort.stream(name));
        let count = self.effort.samples.map_or(PILOT, |samples| PILOT.min(samples as f64));
        self.draw((count * share).ceil() as usize, share);
    }

    /// Starts with a few samples, or more if they are small, to tell what one costs.
    pub(super) fn glance(&mut self) {
        self.engine.restart(self.effort.stream("choose"));
        let most = self.effort.samples.unwrap_or(usize::MAX).min(2 * PILOT as usize);
        let mut count = most.min(4);
        while self.draw(count, ROUGH) && count < most && self.work_per_pass() < ROUGH * LOOK_WORK {
            count = most.min(2 * count);
        }
    }

    /// Adds samples until there are this many `times` what a rough job takes.
    pub(super) fn draw_roughly(&mut self, times: f64) {
        let work = self.work_of_drawing();
        let count = times * (ROUGH_WORK.start() / work).max(PILOT).min(ROUGH_WORK.end() / work);
        self.draw(self.effort.samples.unwrap_or(usize::MAX).min(count as usize), ROUGH);
    }

    /// After a [pilot](Self::pilot), adds samples until their `shortfall` is small enough. They get
    /// this `share` of the effort.
    pub(crate) fn sample(
        &mut self,
        share: f64,
        shortfall: impl Fn(&mut Self) -> f64,
    ) -> SampleLimit {
        let effort = self.effort;
        let given = match effort.samples {
            Some(samples) => Some(samples as f64),
            None => {
                self.sees_every_source.then(|| LOOKS_IN_A_RACE * self.for_one_look(LONGEST_LOOK))
            }
        };
        let mut count = given.map_or(self.engine.len() as f64, |given| given * share);
        loop {
            effort.report("sampling", self.engine.len(), count.ceil() as usize);
            if !self.draw(count.ceil() as usize, share) {
                return SampleLimit::Memory;
            }
            if given.is_some() {
                return SampleLimit::Fixed;
            }
            let (work, most) = (self.engine.work(), self.affordable(MOST_WORK));
            let floor = USUAL_SAMPLES.start().min(most) * share;
            if count < floor {
                count = floor.min(GROWTH.end() * count);
                continue;
            }
            let wanted =
                effort.precision.unwrap_or(PRECISION) * self.engine.at_risk() / share.sqrt();
            if wanted == 0.0 && self.problem.most_weight_at_risk() == 0 {
                return SampleLimit::Precision;
            }
            // The shortfall goes as 1/√n while many values are near the line, and as 1/n once few are.
            let for_precision = if wanted == 0.0 {
                f64::INFINITY
            } else {
                count * (shortfall(self) / wanted).powf(1.5)
            };
            let needed = for_precision.max(USUAL_WORK.start() / work * share);
            let ceiling = match effort.precision {
                None if wanted > 0.0 => {
                    let growth =
                        if self.problem.model.must_sample_sources() { *GROWTH.end() } else { 1.0 };
                    let usual = *USUAL_SAMPLES.end();
                    let count = (SOURCES_WORK / work).clamp(usual, growth * usual);
                    (USUAL_WORK.end() / work).max(count).min(most)
                }
                None => most * ROUGH,
                Some(_) => MOST_SAMPLES,
            };
            let next = (GROWTH.start() * needed).min(ceiling * share).min(GROWTH.end() * count);
            if needed <= count {
                return SampleLimit::Precision;
            }
            if next < GROWTH.start() * count {
                return SampleLimit::Ceiling;
            }
            count = next;
        }
    }
}

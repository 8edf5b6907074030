//! Stochastic gradient ascent on a fractional plan, by dual averaging. Each outbreak is used once, so none is stored.
//!
//! A choice's *score* is the mean of its slopes so far, with later steps counting more. Its share of the plan rises
//! with its score from 0 to 1, over a band about the threshold between picked and passed over. The band narrows
//! from step to step.
//!
//! From no plan, the ascent starts with more than the budget and shrinks to it, which keeps picks that only work
//! together.

use std::sync::Arc;

use graphgen::seed;

use super::race::Candidate;
use super::sizing::{SampleLimit, usual_shortfall};
use super::state::Search;
use super::tuning::*;
use crate::engine::outbreaks::stream::{Burdens, Stream};
use crate::problem::budget::Purse;
use crate::problem::plan::Plan;
use crate::problem::views::Divisible;
use crate::support::numbers::{Estimate, Sums};
use crate::{Effort, Problem};

/// A fractional plan, with all that the outbreaks so far have said.
#[derive(Clone)]
pub(super) struct Ascent<'a> {
    problem: &'a Problem<'a>,
    purse: &'a Purse,
    effort: &'a Effort,
    outbreaks: Arc<Stream<'a>>,
    stream: u64,
    /// The plan that it started from, ascending.
    first: Vec<u32>,
    /// Of one outbreak.
    work: f64,
    /// The work after which it stops, by default.
    allowance: f64,
    /// By choice: of its weighted slopes.
    sums: Vec<Sums>,
    /// The choices that have had a slope.
    active: Vec<u32>,
    /// Of the outbreaks' weights.
    weights: Sums,
    burdens: Burdens,
    shares: Vec<(u32, f64)>,
    /// The worth at which the budget runs out, in weighted sums.
    line: f64,
    steps: usize,
    drawn: usize,
}

impl<'a> Ascent<'a> {
    /// Takes the fewest steps that give a fair plan. The picks of `first` start whole, and are
    /// favoured less and less. By default, the whole ascent keeps within an `allowance` of work.
    pub(super) fn open(
        Divisible(problem): Divisible<'a>,
        search: &Search<'a>,
        first: &[u32],
        allowance: f64,
    ) -> Self {
        let (purse, effort, work) = (search.purse, search.effort, search.work_of_drawing());
        let mut ascent = Self {
            problem,
            purse,
            effort,
            outbreaks: Arc::new(Stream::new(problem, effort, work)),
            stream: seed::derive(effort.stream("stream"), first.len() as u64),
            first: first.to_vec(),
            work,
            allowance,
            sums: vec![Sums::default(); problem.choices.count()],
            active: Vec::new(),
            weights: Sums::default(),
            burdens: Burdens::default(),
            shares: first.iter().map(|&choice| (choice, 1.0)).collect(),
            line: 0.0,
            steps: 0,
            drawn: 0,
        };
        ascent.first.sort_unstable();
        while ascent.steps < OPENING_STEPS {
            effort.report("ascending", ascent.steps, OPENING_STEPS);
            ascent.step();
        }
        ascent
    }

    /// Goes on until noise costs little.
    pub(super) fn finish(mut self) -> Candidate {
        let limit = self.converge();
        let samples = self.drawn.min(self.effort.samples.unwrap_or(usize::MAX));
        Candidate { sampling: Some((samples, limit)), ..Candidate::trusted(self.plan()) }
    }

    /// Returns what stopped it.
    fn converge(&mut self) -> SampleLimit {
        let finer = if self.has_rare_gains() { FOR_RARE_EVENTS } else { 1.0 };
        let usual = (CHEAP_PASS / self.work).max(*USUAL_SAMPLES.end());
        let fewest = USUAL_SAMPLES.start().min(LONGEST_PASS / self.work);
        loop {
            let (drawn, shortfall) = (self.drawn as f64, self.shortfall());
            let allowed = match self.effort.precision {
                Some(given) => given * self.at_risk(),
                None => usual_shortfall(self.at_risk(), self.saved()) / finer,
            };
            let is_precise = drawn >= fewest && shortfall <= allowed;
            // A plan that saves little needs a finer precision than a share of the whole burden.
            let noise = if shortfall > 0.0 { shortfall / (MATERIAL * self.saved()) } else { 0.0 };
            let ceiling = (usual * (noise * noise).clamp(finer, FOR_RARE_EVENTS))
                .min(self.allowance / self.work);
            let (most, limit) = match (self.effort.samples, self.effort.precision) {
                (Some(given), _) => (given as f64, SampleLimit::Fixed),
                (None, Some(_)) if is_precise => return SampleLimit::Precision,
                (None, Some(_)) => (MOST_SAMPLES, SampleLimit::Ceiling),
                (None, None) if is_precise && noise <= 1.0 => return SampleLimit::Precision,
                (None, None) => (ceiling, SampleLimit::Ceiling),
            };
            if drawn >= most {
                return limit;
            }
            self.effort.report("ascending", self.drawn, most as usize);
            (0..STEPS_BETWEEN_TESTS).for_each(|_| self.step());
        }
    }

    /// Prices favour many cheap picks that each gain rarely, and so do sources that must be sampled.
    fn has_rare_gains(&self) -> bool {
        self.purse.has_prices() || self.problem.model.must_sample_sources()
    }

    fn step(&mut self) {
        // The opening keeps within about half of the allowance.
        let most = self.allowance / (3 * OPENING_STEPS) as f64 / self.work;
        let usual = (STEP_WORK / self.work).max(STEP_SAMPLES).min(most);
        let count = (usual.max(1.5) * (1.0 + self.steps as f64 / OPENING_STEPS as f64)) as usize;
        self.steps += 1;
        // While the plan changes fast, old slopes are soon out of date.
        let weight = (self.steps * self.steps.min(OPENING_STEPS).pow(2)) as f64;
        let (plan, range) =
            (Plan::fractional(self.problem, &self.shares), self.drawn..self.drawn + count);
        // The opening of a large outbreak is compared with rivals, and that takes whole outbreaks.
        let is_compared = self.steps <= OPENING_STEPS && self.work > LARGE_OUTBREAK;
        let sure = if is_compared { Vec::new() } else { self.sure_picks() };
        let (sums, active) = (&mut self.sums[..], &mut self.active);
        let burdens = self.outbreaks.slopes(&plan, &sure, self.stream, range, |choice, slope| {
            let (own, slope) = (&mut sums[choice as usize], weight * slope);
            if own.sum == 0.0 && slope > 0.0 {
                active.push(choice);
            }
            own.add(slope);
        });
        self.drawn += count;
        self.weights +=
            Sums { sum: weight * count as f64, squares: weight * weight * count as f64 };
        self.burdens.count += weight * burdens.count;
        self.burdens.at_risk += weight * burdens.at_risk;
        self.burdens.left += weight * burdens.left;
        self.share_out();
    }

    /// The whole picks that are so far over the line that a few outbreaks can keep watch on them.
    fn sure_picks(&self) -> Vec<u32> {
        let is_sure = |&&(choice, share): &&(u32, f64)| {
            let Estimate { value, error } = self.score(choice);
            share == 1.0 && value - SIGNIFICANT / 2.0 * error > SAFE_LEAD * self.line_for(choice)
        };
        let mut sure = Vec::from_iter(self.shares.iter().filter(is_sure).map(|share| share.0));
        sure.sort_unstable();
        sure
    }

    /// The score that `choice` needs.
    fn line_for(&self, choice: u32) -> f64 {
        self.line / self.weights.sum * self.purse.price(choice)
    }

    fn share_out(&mut self) {
        let (purse, opened) = (self.purse, self.steps as f64 / OPENING_STEPS as f64);
        let fading = OVERSHOOT * (1.0 - opened).max(0.0);
        let (overshoot, favour) = if self.first.is_empty() { (fading, 0.0) } else { (0.0, fading) };
        let (money, band) = (purse.total * (1.0 + overshoot), 1.0 / (1.0 + NARROWING * opened));

        // Sums only grow, so nothing far under the last line can have a share.
        let least = (1.0 - band).powi(2) * self.line / 2.0;
        let is_favoured = |choice: &u32| favour > 0.0 && self.first.binary_search(choice).is_ok();
        let with_sum = |choice: u32| (choice, self.sums[choice as usize].sum);
        let is_in_play = |&(choice, sum): &(u32, f64)| {
            purse.worth(choice, sum) > least && purse.price(choice) <= purse.total
        };
        let mut scores =
            Vec::from_iter(self.active.iter().copied().map(with_sum).filter(is_in_play));
        let Some(line) = purse.line(&purse.leading(scores.clone(), money), money) else { return };
        scores.retain(|(choice, _)| !is_favoured(choice));
        scores.extend(self.first.iter().copied().filter(is_favoured).map(with_sum));
        for (choice, score) in &mut scores {
            let bonus = if is_favoured(choice) { favour } else { 0.0 };
            // The 1 lets every choice be whole, if the money covers them all.
            *score = 1.0 + ((purse.worth(*choice, *score) / line).min(FAR_AHEAD) + bonus) / band;
        }
        let shift = purse.fit(&mut scores, money);
        self.line = if favour > 0.0 { line } else { (shift - 0.5).max(0.0) * band * line };
        self.shares = scores;
    }

    fn score(&self, choice: u32) -> Estimate {
        let (Sums { sum, squares }, weight) = (self.sums[choice as usize], self.weights.sum);
        let spread = squares - (sum / weight).powi(2) * self.weights.squares;
        Estimate { value: sum / weight, error: spread.max(0.0).sqrt() / weight }
    }

    /// What knowing every score exactly would be expected to add, as [elsewhere](super::sizing).
    fn shortfall(&self) -> f64 {
        let excess = |&choice: &u32| self.score(choice).expected_crossing(self.line_for(choice));
        self.active.iter().map(excess).sum()
    }

    pub(super) fn at_risk(&self) -> f64 {
        self.burdens.at_risk / self.burdens.count
    }

    /// By the fractional plans of late.
    pub(super) fn saved(&self) -> f64 {
        (self.burdens.at_risk - self.burdens.left) / self.burdens.count
    }

    /// The best scores that the budget buys, the best first.
    pub(super) fn plan(&self) -> Vec<u32> {
        let caution = if self.has_rare_gains() { 0.0 } else { CAUTION };
        let cautious = |&choice: &u32| {
            let Estimate { value, error } = self.score(choice);
            (choice, value - caution * error)
        };
        let leaders =
            self.purse.leading(self.active.iter().map(cautious).collect(), WIDE * self.purse.total);
        self.purse.pack(&leaders)
    }

    /// The same, each with its score.
    pub(super) fn picks(&self) -> Vec<(u32, f64)> {
        self.plan().into_iter().map(|choice| (choice, self.score(choice).value)).collect()
    }
}

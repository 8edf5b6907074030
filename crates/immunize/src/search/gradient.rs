//! Stochastic gradient ascent on a fractional plan, by dual averaging (Nesterov, 2009). Each
//! outbreak is used once, so none is stored, and the cost is that of simulating up to a few
//! thousand outbreaks.
//!
//! A choice's *score* is the mean of its sampled derivatives so far, with more weight on later
//! steps. Its probability in the plan, called its *share*, rises from 0 to 1 over a band of scores.
//! The band is centred on the threshold at which the budget runs out, and narrows with each step.
//!
//! An ascent from an empty plan starts with more than the budget and shrinks to it, which preserves
//! picks that help only in combination.

use std::sync::Arc;

use graphgen::seed;

use super::race::Candidate;
use super::sizing::{SampleLimit, usual_shortfall};
use super::state::Search;
use super::tuning::*;
use crate::engine::outbreaks::stream::{Burdens, Stream};
use crate::problem::budget::Knapsack;
use crate::problem::plan::Plan;
use crate::problem::views::Divisible;
use crate::support::numbers::{Estimate, Sums};
use crate::{Effort, Problem};

/// The state of one ascent: a fractional plan, and the sums from all outbreaks so far.
#[derive(Clone)]
pub(super) struct Ascent<'a> {
    problem: &'a Problem<'a>,
    knapsack: &'a Knapsack,
    effort: &'a Effort,
    outbreaks: Arc<Stream<'a>>,
    stream: u64,
    /// The plan that the ascent started from, in ascending order.
    first: Vec<u32>,
    /// The work of one outbreak.
    work: f64,
    /// The amount of work after which the ascent stops, unless the caller set the effort.
    allowance: f64,
    /// For each choice, the sums of its weighted derivatives.
    sums: Vec<Sums>,
    /// The choices that have had a nonzero derivative.
    active: Vec<u32>,
    /// The sums of the outbreaks' weights.
    weights: Sums,
    burdens: Burdens,
    shares: Vec<(u32, f64)>,
    /// The threshold, which is the score per unit of price at which the budget runs out. It is
    /// measured in weighted sums.
    line: f64,
    steps: usize,
    drawn: usize,
}

impl<'a> Ascent<'a> {
    /// Starts an ascent, and takes the fewest steps that give a reasonable plan. The picks of
    /// `first` start with probability 1, and get a bonus that fades. By default, the whole ascent
    /// takes at most `allowance` work.
    pub(super) fn open(
        Divisible(problem): Divisible<'a>,
        search: &Search<'a>,
        first: &[u32],
        allowance: f64,
    ) -> Self {
        let (knapsack, effort, work) = (search.knapsack, search.effort, search.work_of_drawing());
        let mut ascent = Self {
            problem,
            knapsack,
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

    /// Continues the ascent until sampling noise costs little, and returns its plan.
    pub(super) fn finish(mut self) -> Candidate {
        let limit = self.converge();
        let samples = self.drawn.min(self.effort.samples.unwrap_or(usize::MAX));
        Candidate { sampling: Some((samples, limit)), ..Candidate::trusted(self.plan()) }
    }

    /// Takes steps until the precision or a limit is reached, and returns which of them ended the
    /// ascent.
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

    /// Returns whether most gains come from rare outbreaks. That happens if prices favour many
    /// cheap picks, or if the sources must be sampled.
    fn has_rare_gains(&self) -> bool {
        self.knapsack.has_prices() || self.problem.model.must_sample_sources()
    }

    fn step(&mut self) {
        // The opening steps use at most about half of the allowance.
        let most = self.allowance / (3 * OPENING_STEPS) as f64 / self.work;
        let usual = (STEP_WORK / self.work).max(STEP_SAMPLES).min(most);
        let count = (usual.max(1.5) * (1.0 + self.steps as f64 / OPENING_STEPS as f64)) as usize;
        self.steps += 1;
        // Later steps get more weight, because old derivatives are soon out of date while the plan
        // changes fast.
        let weight = (self.steps * self.steps.min(OPENING_STEPS).pow(2)) as f64;
        let (plan, range) =
            (Plan::fractional(self.problem, &self.shares), self.drawn..self.drawn + count);
        // If outbreaks are large, the opening's plan is compared with other plans, and that
        // comparison needs outbreaks that are simulated in full.
        let is_compared = self.steps <= OPENING_STEPS && self.work > LARGE_OUTBREAK;
        let sure = if is_compared { Vec::new() } else { self.sure_picks() };
        let (sums, active) = (&mut self.sums[..], &mut self.active);
        let burdens =
            self.outbreaks.derivatives(&plan, &sure, self.stream, range, |choice, derivative| {
                let (own, derivative) = (&mut sums[choice as usize], weight * derivative);
                if own.sum == 0.0 && derivative > 0.0 {
                    active.push(choice);
                }
                own.add(derivative);
            });
        self.drawn += count;
        self.weights +=
            Sums { sum: weight * count as f64, squares: weight * weight * count as f64 };
        self.burdens.count += weight * burdens.count;
        self.burdens.at_risk += weight * burdens.at_risk;
        self.burdens.left += weight * burdens.left;
        self.share_out();
    }

    /// Returns the picks whose scores are so far above the threshold that a few outbreaks are
    /// enough to keep checking them.
    fn sure_picks(&self) -> Vec<u32> {
        let is_sure = |&&(choice, share): &&(u32, f64)| {
            let Estimate { value, error } = self.score(choice);
            share == 1.0 && value - SIGNIFICANT / 2.0 * error > SAFE_LEAD * self.line_for(choice)
        };
        let mut sure = Vec::from_iter(self.shares.iter().filter(is_sure).map(|share| share.0));
        sure.sort_unstable();
        sure
    }

    /// Returns the score that `choice` needs to reach the threshold.
    fn line_for(&self, choice: u32) -> f64 {
        self.line / self.weights.sum * self.knapsack.price(choice)
    }

    fn share_out(&mut self) {
        let (knapsack, opened) = (self.knapsack, self.steps as f64 / OPENING_STEPS as f64);
        let fading = OVERSHOOT * (1.0 - opened).max(0.0);
        let (overshoot, favour) = if self.first.is_empty() { (fading, 0.0) } else { (0.0, fading) };
        let (money, band) = (knapsack.total * (1.0 + overshoot), 1.0 / (1.0 + NARROWING * opened));

        // The sums only grow, so no choice that is far below the previous threshold can enter the
        // plan.
        let least = (1.0 - band).powi(2) * self.line / 2.0;
        let is_favoured = |choice: &u32| favour > 0.0 && self.first.binary_search(choice).is_ok();
        let with_sum = |choice: u32| (choice, self.sums[choice as usize].sum);
        let is_in_play = |&(choice, sum): &(u32, f64)| {
            knapsack.worth(choice, sum) > least && knapsack.price(choice) <= knapsack.total
        };
        let mut scores =
            Vec::from_iter(self.active.iter().copied().map(with_sum).filter(is_in_play));
        let Some(line) = knapsack.line(&knapsack.leading(scores.clone(), money), money) else {
            return;
        };
        scores.retain(|(choice, _)| !is_favoured(choice));
        scores.extend(self.first.iter().copied().filter(is_favoured).map(with_sum));
        for (choice, score) in &mut scores {
            let bonus = if is_favoured(choice) { favour } else { 0.0 };
            // Adding 1 lets every choice reach probability 1, if the budget pays for all of them.
            *score = 1.0 + ((knapsack.worth(*choice, *score) / line).min(FAR_AHEAD) + bonus) / band;
        }
        let shift = knapsack.fit(&mut scores, money);
        self.line = if favour > 0.0 { line } else { (shift - 0.5).max(0.0) * band * line };
        self.shares = scores;
    }

    fn score(&self, choice: u32) -> Estimate {
        let (Sums { sum, squares }, weight) = (self.sums[choice as usize], self.weights.sum);
        let spread = squares - (sum / weight).powi(2) * self.weights.squares;
        Estimate { value: sum / weight, error: spread.max(0.0).sqrt() / weight }
    }

    /// Estimates how much more the plan would save if every score were known exactly, in the same
    /// way as [`sizing`](super::sizing).
    fn shortfall(&self) -> f64 {
        let excess = |&choice: &u32| self.score(choice).expected_crossing(self.line_for(choice));
        self.active.iter().map(excess).sum()
    }

    pub(super) fn at_risk(&self) -> f64 {
        self.burdens.at_risk / self.burdens.count
    }

    /// Estimates the saving, from the fractional plans of recent steps.
    pub(super) fn saved(&self) -> f64 {
        (self.burdens.at_risk - self.burdens.left) / self.burdens.count
    }

    /// Returns the choices with the best scores that the budget buys, best first.
    pub(super) fn plan(&self) -> Vec<u32> {
        let caution = if self.has_rare_gains() { 0.0 } else { CAUTION };
        let cautious = |&choice: &u32| {
            let Estimate { value, error } = self.score(choice);
            (choice, value - caution * error)
        };
        let leaders = self
            .knapsack
            .leading(self.active.iter().map(cautious).collect(), WIDE * self.knapsack.total);
        self.knapsack.pack(&leaders)
    }

    /// Returns the choices of [`Self::plan`], each with its score.
    pub(super) fn picks(&self) -> Vec<(u32, f64)> {
        self.plan().into_iter().map(|choice| (choice, self.score(choice).value)).collect()
    }
}

//! A plan as a list of choices, indexed so that finding the picks that remove a vertex is fast.

use graphgen::seed;

use crate::Problem;
use crate::draw::coins::Coins;
use crate::problem::choices::Dose;
use crate::support::bitset::BitSet;

/// Returns the elements that any of `choices` could remove.
pub(crate) fn covered_by(problem: &Problem<'_>, choices: &[u32]) -> BitSet {
    let mut elements = BitSet::new(problem.labels.root as usize, []);
    for &choice in choices {
        problem.choices.for_each_element(problem.choices.option_of(choice), |element| {
            elements.insert(element)
        });
    }
    elements
}

/// An immutable plan. `covered` holds every element that one of its picks could remove.
#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub choices: Vec<u32>,
    covered: BitSet,
    /// For each option, the position of its last pick plus one, or 0 if it is not picked.
    last: Vec<u32>,
    /// For each position, the pick's dose number, and the entry of `last` that the pick replaced.
    doses: Vec<(u32, u32)>,
    /// In a fractional plan, the probability that the pick at each position is drawn.
    shares: Vec<f64>,
}

impl Plan {
    pub(crate) fn new(problem: &Problem<'_>, choices: &[u32]) -> Self {
        let mut plan = Self {
            choices: choices.to_vec(),
            covered: covered_by(problem, choices),
            last: vec![0; problem.choices.options],
            doses: Vec::with_capacity(choices.len()),
            shares: Vec::new(),
        };
        for (&choice, position) in choices.iter().zip(1..) {
            let option = problem.choices.option_of(choice);
            let dose = (plan.dose_count(option), plan.last[option as usize]);
            plan.doses.push(dose);
            plan.last[option as usize] = position;
        }
        plan
    }

    /// Builds a fractional plan from `(choice, probability)` pairs. No option may appear twice.
    pub(crate) fn fractional(problem: &Problem<'_>, shares: &[(u32, f64)]) -> Self {
        let (choices, shares): (Vec<u32>, _) = shares.iter().copied().unzip();
        Self { shares, ..Self::new(problem, &choices) }
    }

    #[inline]
    pub(crate) fn is_in_force(&self, position: u32, seed: u64) -> bool {
        let is_drawn = |share| seed::uniform(Coins::Shares.of(seed), position.into()) < share;
        self.shares.get(position as usize).is_none_or(|&share| share == 1.0 || is_drawn(share))
    }

    /// Lists once each element that one of the plan's picks could remove.
    pub(crate) fn elements(&self, problem: &Problem<'_>) -> Vec<u32> {
        let mut elements = Vec::new();
        for &choice in &self.choices {
            let option = problem.choices.option_of(choice);
            problem.choices.for_each_element(option, |element| elements.push(element));
        }
        elements.sort_unstable();
        elements.dedup();
        elements
    }

    #[inline]
    pub(crate) fn dose_count(&self, option: u32) -> u32 {
        self.last[option as usize].checked_sub(1).map_or(0, |last| self.doses[last as usize].0 + 1)
    }

    /// Returns the dose number that a further pick of `option` would have, or `None` if the option
    /// cannot be picked again.
    #[inline]
    pub(crate) fn next_dose(&self, problem: &Problem<'_>, option: u32) -> Option<u32> {
        // A pick of a fractional plan has a gain only in the outbreaks where it is not drawn, so it
        // is always the first dose.
        let given = if self.shares.is_empty() { self.dose_count(option) } else { 0 };
        (given == 0 || given < problem.choices.most_offers()).then_some(given)
    }

    /// Returns whether the pick at `position` is its option's last dose. Only a last dose can be
    /// removed, because the random numbers of the other doses depend on their numbers.
    pub(crate) fn is_last_dose(&self, problem: &Problem<'_>, position: usize) -> bool {
        self.last[problem.choices.option_of(self.choices[position]) as usize] == position as u32 + 1
    }

    /// Returns the position of the first pick that removes the vertex `label`, and whether it is
    /// the only such pick.
    #[inline]
    pub(crate) fn remover(
        &self,
        problem: &Problem<'_>,
        label: u32,
        seed: u64,
    ) -> Option<(u32, bool)> {
        if self.covered.contains(problem.labels.element(label)) {
            self.covered_remover(problem, label, seed)
        } else {
            None
        }
    }

    /// Returns whether one of the first `picks` removes the vertex `label`. Outside the layered
    /// model, a label is a node or a link.
    #[inline]
    pub(crate) fn covers(
        &self,
        problem: &Problem<'_>,
        picks: usize,
        label: u32,
        seed: u64,
    ) -> bool {
        self.remover(problem, label, seed).is_some_and(|(first, _)| (first as usize) < picks)
    }

    #[inline(never)]
    fn covered_remover(&self, problem: &Problem<'_>, label: u32, seed: u64) -> Option<(u32, bool)> {
        let mut found: Option<(u32, bool)> = None;
        self.for_each_remover(problem, label, seed, |position| {
            found = Some(found.map_or((position, true), |(first, _)| (first.min(position), false)));
        });
        found
    }

    /// Visits the position of each pick that removes the vertex `label`.
    #[inline]
    pub(crate) fn for_each_remover(
        &self,
        problem: &Problem<'_>,
        label: u32,
        seed: u64,
        mut visit: impl FnMut(u32),
    ) {
        if !self.covered.contains(problem.labels.element(label)) {
            return;
        }
        problem.choices.for_each_option(problem.labels.element(label), |option, place| {
            let mut entry = self.last[option as usize];
            while let Some(position) = entry.checked_sub(1) {
                let (number, earlier) = self.doses[position as usize];
                let step = self.choices[position as usize] - option * problem.choices.steps;
                if problem
                    .removing_steps(Dose { option, place, number }, label, seed)
                    .contains(&step)
                    && self.is_in_force(position, seed)
                {
                    visit(position);
                }
                entry = earlier;
            }
        });
    }
}

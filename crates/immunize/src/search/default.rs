//! The default solver: a list of starts and one race, judged under the true model.

use super::field::{Field, Survey};
use super::race::{Entrant, Laps};
use super::sizing::{SampleLimit, usual_shortfall};
use super::starts::STARTS;
use super::state::Search;
use super::stream::Streamer;
use super::tuning::*;
use crate::problem::budget::Purse;
use crate::problem::views::Divisible;
use crate::{Effort, Problem};

/// A plan, with the outbreaks that chose it.
pub(crate) struct Chosen {
    pub plan: Vec<u32>,
    pub samples: usize,
    pub limit: SampleLimit,
}

/// What a method gives.
pub(crate) enum Found<'a> {
    Ranked(Vec<u32>),
    /// By message passing, with the picks in order.
    Settled(Vec<u32>),
    /// With the stored samples on which to put the picks in order.
    Sampled(Chosen, Search<'a>),
}

impl Found<'_> {
    pub(crate) fn plan(&self) -> &[u32] {
        match self {
            Self::Ranked(plan) | Self::Settled(plan) | Self::Sampled(Chosen { plan, .. }, _) => {
                plan
            }
        }
    }
}

pub(crate) fn solve<'a>(
    problem: &'a Problem<'a>,
    purse: &'a Purse,
    effort: &'a Effort,
) -> Found<'a> {
    let mut field = Field::new(problem, purse, effort);
    for start in STARTS {
        start(&mut field);
        if field.is_settled {
            let plan = field.search.use_budget(field.entrants.swap_remove(0).plan, BATCHES);
            return Found::Settled(plan);
        }
    }
    let Field { mut search, entrants, survey, is_hurried, .. } = field;
    let survey = survey.filter(|_| !is_hurried);
    let mut chosen = match problem.as_divisible().zip(survey) {
        Some((model, survey)) => search.conclude_afresh(model, &entrants, survey),
        None => search.conclude_on_stored(&entrants),
    };
    if survey.is_some() && search.may_round_badly(&chosen.plan) {
        let is_trusted = search.has_large_outbreaks();
        chosen = search.conclude_on_stored(&[Entrant { plan: chosen.plan, is_trusted }]);
    }
    chosen.plan = search.use_budget(chosen.plan, BATCHES);
    if let Some(model) = problem.as_replayed() {
        let rivals = entrants.into_iter().map(|entrant| entrant.plan).collect();
        chosen.plan = search.judge(model, chosen.plan, rivals, chosen.samples);
    }
    Found::Sampled(chosen, search)
}

impl<'a> Search<'a> {
    /// Races `entrants` on fresh outbreaks. A winner that is not trusted races a plan streamed from it.
    fn conclude_afresh(
        &self,
        model: Divisible<'a>,
        entrants: &[Entrant],
        survey: Survey,
    ) -> Chosen {
        let Survey { at_risk, saved, mut samples, mut limit } = survey;
        // Where streaming needed many large outbreaks, rare ones may decide the race too.
        let for_noise = if self.has_large_outbreaks() { 2 * samples } else { 0 };
        let usual = self.affordable(RACING_WORK).max(RACING_SAMPLES).max(for_noise as f64);
        let most =
            self.effort.samples.map_or(usual.min(self.affordable(MOST_WORK)), |given| given as f64);
        let first = (TELLING_EVENTS * at_risk / saved)
            .max(self.affordable(ROUGH * LOOK_WORK))
            .max(2.0 * PILOT);
        let tolerance = (usual_shortfall(at_risk, saved) / 2.0).min(NOISY * saved);
        let laps = Laps { first: first.min(most) as usize, most: most as usize, tolerance };

        let mut winner = self.race_afresh(entrants, laps, "race");
        if !winner.is_trusted {
            let mut streamer = Streamer::open(model, self, &winner.plan);
            (limit, samples) = (streamer.finish(STREAMING_WORK), streamer.samples());
            winner = self.race_afresh(&[Entrant::trusted(streamer.plan()), winner], laps, "final");
        }
        Chosen { plan: winner.plan, samples, limit }
    }

    /// Whether `plan` is so short that one pick matters, and replacing each is within reach.
    fn may_round_badly(&self, plan: &[u32]) -> bool {
        let replacing = 2.0 * plan.len() as f64 * USUAL_SAMPLES.start() * self.engine.work();
        plan.len() <= SHORT_PLAN && replacing <= REPLACING_WORK
    }

    /// Stores samples, races `entrants` on them and improves the winner by swaps.
    fn conclude_on_stored(&mut self, entrants: &[Entrant]) -> Chosen {
        self.pilot("compare", 1.0);
        let limit = self.sample(1.0, |search| search.shortfall(&entrants[0].plan, 1.0));
        let winner = self.race(entrants);
        self.caution = if winner.is_trusted { CAUTION_WHEN_TRUSTED } else { CAUTION };
        let (mut plan, burden) = self.swap(winner.plan, SWAPS, PRECISION);
        if plan.len() <= SHORT_PLAN {
            plan = self.replace_each(plan, burden, REPLACING_WORK);
        }
        Chosen { plan, samples: self.engine.len(), limit }
    }
}

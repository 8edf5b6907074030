//! Draws one case's periods and successful transmission attempts, for models in which recovery
//! gives immunity. The cost is proportional to the number of successful attempts. The draws depend
//! only on the outbreak's seed and on when the case was infected, so every plan is scored on common
//! random numbers.
//!
//! On a static network, a case's random numbers are indexed by the steps since it became
//! infectious. On a log, the random numbers belong to the contacts, so a case that is infected
//! later keeps the live contacts that still fall within its illness.

use std::ops::{Range, RangeInclusive};

use graphgen::seed;
use rand::{Rng, RngExt};

use super::spells::live_step;
use crate::draw::coins::Coins;
use crate::draw::hazard::{CERTAIN, chance, finite_hazard, hazard, wait};
use crate::model::drawing::{ByCase, Illness};
use crate::model::protection::Stops;
use crate::setting::contacts::Contact;
use crate::setting::uncertainty::HazardScale;
use crate::{Contacts, Problem};

/// Times are capped at this value, so that their sums cannot overflow. Only SIR can reach the cap,
/// and SIR does not use the times.
const FAR_OFF: f64 = 1e15;

/// The total hazard of one stretch of contacts. Shorter stretches need more seeding, and longer
/// ones waste more draws.
const STRETCH: f64 = 4.0;

/// A successful transmission attempt.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub arc: u32,
    pub head: u32,
    /// The attempt's step, counted from the start of the outbreak. It is 0 or less for an attempt
    /// before the start.
    pub step: i64,
    pub stops: Stops,
}

/// What is known about when a case is infectious.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Since {
    /// The case was infected at this step, and has its latent period first.
    Caught(i64),
    /// The case became infectious this many steps before step 1.
    Onset(u32),
}

/// Scratch space, which is empty between cases.
#[derive(Default)]
pub(super) struct Spare {
    places: Vec<usize>,
    live: Vec<Contact>,
}

/// The random draws of one outbreak, from which any case's periods and attempts can be derived.
pub(super) struct CaseDraws<'a> {
    problem: &'a Problem<'a>,
    drawing: &'a ByCase,
    log: Option<&'a Contacts>,
    seed: u64,
    of_cases: u64,
    hazard_scale: HazardScale,
    /// The inverse of the hazard of a log's contacts, if they all have the same hazard.
    mean_gap: Option<f64>,
    cycle: Option<i64>,
    /// The step of the repeated log that is the outbreak's step 0.
    start: i64,
}

/// Visits the live contacts among `places`, which all have the same probability. It uses geometric
/// skips and never reads the log, which is too large for the cache.
#[inline]
fn among_equals(places: Range<usize>, mean_gap: f64, coins: u64, mut visit: impl FnMut(usize)) {
    let bits = ((STRETCH * mean_gap) as u64 | 1).ilog2();
    for stretch in places.start >> bits..=(places.end - 1) >> bits {
        let rng = &mut seed::rng(seed::derive(coins, stretch as u64));
        let (mut place, end) = (stretch << bits, places.end.min((stretch + 1) << bits));
        loop {
            place += (wait(rng) * mean_gap).min(FAR_OFF) as i64 as usize;
            if place >= end {
                break;
            }
            if place >= places.start {
                visit(place);
            }
            place += 1;
        }
    }
}

/// Visits the live contacts among `places`, which may have different probabilities. `passed` has
/// the cumulative hazard at the end of each contact. A contact is live if a Poisson process has an
/// event within its part of that hazard.
#[inline]
fn by_hazards(
    places: Range<usize>,
    passed: &[f64],
    hazard_scale: HazardScale,
    coins: u64,
    mut visit: impl FnMut(usize),
) {
    let (Range { start: mut next, end }, scale) = (places, hazard_scale.0 / STRETCH);
    let line_before = |at: usize| at.checked_sub(1).map_or(0.0, |at| passed[at] * scale);
    let (mut from, to, mut stretch) = (line_before(next), line_before(end), 0);
    while from < to {
        stretch = stretch.max(from as i64);
        let rng = &mut seed::rng(seed::derive(coins, stretch as u64));
        let (mut event_at, stretch_end) = (stretch as f64, to.min(stretch as f64 + 1.0));
        loop {
            event_at += wait(rng) / STRETCH;
            if event_at >= stretch_end {
                break;
            }
            if event_at >= from {
                next += passed[next..end].partition_point(|own| own * scale <= event_at);
                visit(next);
                (from, next) = (line_before(next + 1), next + 1);
            }
        }
        (from, stretch) = (from.max(stretch_end), stretch + 1);
    }
}

impl<'a> CaseDraws<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, drawing: &'a ByCase, seed: u64) -> Self {
        let log = match &drawing.illness {
            Illness::Geometric(_) => None,
            Illness::Seir(seir) => seir.log.as_ref(),
        };
        let (seeding, today) = (&problem.model.seeding, log.and_then(|log| log.today));
        let (cycle, log) =
            (log.and_then(|log| log.cycle).map(i64::from), log.map(|log| &*log.contacts));
        // The start is placed after the first repeat of the log, because that repeat lacks any
        // spells that run on from an earlier one.
        let start = match (cycle, today) {
            (Some(cycle), Some(today)) => {
                i64::from(today) + cycle * (2 + i64::from(seeding.longest_past) / cycle)
            }
            (Some(cycle), None) if !seeding.has_known_cases() => {
                cycle + (seed::derive(Coins::Season.of(seed), 1) % cycle as u64) as i64
            }
            _ => today.map_or(0, i64::from),
        };
        let (of_cases, hazard_scale) = (Coins::Cases.of(seed), problem.model.hazard_scale(seed));
        let uniform = log.and_then(|log| log.uniform);
        let mean_gap = uniform.map(|p| (hazard(p) * hazard_scale.0).recip().min(FAR_OFF));
        Self { problem, drawing, log, seed, of_cases, hazard_scale, mean_gap, cycle, start }
    }

    /// Draws the latent and the infectious period of `node`, in steps. They are the first draws
    /// from the node's own random numbers.
    #[inline]
    fn periods(&self, node: u32, rng: &mut impl Rng) -> (f64, f64) {
        match &self.drawing.illness {
            Illness::Seir(seir) => (seir.latent.draw(rng), seir.infectious.draw(rng)),
            Illness::Geometric(gamma) => match gamma.get(node) {
                1.0 => (0.0, 1.0),
                gamma => (0.0, 1.0 + (wait(rng) / hazard(gamma)).floor().min(f64::MAX)),
            },
        }
    }

    /// Returns the latent and the infectious period that `node` has in this outbreak, in steps.
    fn periods_of(&self, node: u32) -> (f64, f64) {
        self.periods(node, &mut seed::rng(seed::derive(self.of_cases, node.into())))
    }

    /// Returns the number of steps for which `node` is latent, if it is infected in this outbreak.
    pub(super) fn latent_period(&self, node: u32) -> i64 {
        self.periods_of(node).0.min(FAR_OFF) as i64
    }

    /// Visits the successful attempts of `node` from step 1 on. Returns the node's last infectious
    /// step.
    #[inline]
    pub(super) fn attempts(
        &self,
        node: u32,
        since: Since,
        spare: &mut Spare,
        visit: impl FnMut(Attempt),
    ) -> i64 {
        let own = seed::derive(self.of_cases, node.into());
        let rng = &mut seed::rng(own);
        let (latent, infectious) = self.periods(node, rng);
        let (onset, steps) = match since {
            Since::Caught(step) => ((step as f64 + latent).min(FAR_OFF) as i64, infectious),
            Since::Onset(ago) => (0, (infectious - f64::from(ago)).max(0.0)),
        };
        let last = onset + steps.min(FAR_OFF) as i64;
        match self.log {
            _ if steps == 0.0 => {}
            Some(log) => self.on_log(log, node, onset + 1..=last, spare, |_| i64::MIN, visit),
            None => self.on_network(node, onset, steps, rng, |_| i64::MIN, visit),
        }
        last
    }

    /// Visits the attempts, up to step 0, of a known case whose onset was `ago` steps before
    /// step 1. An attempt counts only if its receiver would not be infectious before step 1, and so
    /// could still be missing from the list of cases.
    pub(super) fn past_attempts(
        &self,
        node: u32,
        ago: u32,
        spare: &mut Spare,
        visit: impl FnMut(Attempt),
    ) {
        let infectious = self.periods_of(node).1;
        let (onset, steps) = (-i64::from(ago), infectious.min(ago.into()));
        let earliest = |head: u32| -self.latent_period(head);
        match self.log {
            Some(log) => {
                self.on_log(log, node, onset + 1..=onset + steps as i64, spare, earliest, visit)
            }
            None => {
                let rng = &mut seed::rng(seed::derive(Coins::Past.of(self.seed), node.into()));
                self.on_network(node, onset, steps, rng, earliest, visit);
            }
        }
    }

    /// Visits the attempts of `node` on a log, in the given `steps` of the outbreak. An attempt
    /// counts only from its receiver's `earliest` step on.
    #[inline]
    fn on_log(
        &self,
        contacts: &Contacts,
        node: u32,
        steps: RangeInclusive<i64>,
        Spare { places, live }: &mut Spare,
        earliest: impl Fn(u32) -> i64,
        mut visit: impl FnMut(Attempt),
    ) {
        let (protection, own) =
            (&self.problem.model.protection, seed::derive(self.of_cases, node.into()));
        let (from, to) = ((self.start + steps.start()).max(1), self.start + steps.end());
        let (last, cycle) = (i64::from(contacts.last_step()), self.cycle.unwrap_or(0));
        let repeats = match self.cycle {
            _ if from > to => 0..0,
            Some(cycle) => ((from - last).max(0) + cycle - 1) / cycle..(to - 1) / cycle + 1,
            None => 0..i64::from(from <= last),
        };
        for repeat in repeats {
            let (before, coins) = (repeat * cycle, seed::derive(own, repeat as u64));
            let steps = (from - before).max(0) as u32..=(to - before).min(last) as u32;
            let shift = before - self.start;
            let tried = |arc, head, step: u32| {
                let step = shift + i64::from(step);
                let stops = match protection.is_partial {
                    true => protection.stops(self.seed, arc, head, step),
                    false => Stops::AT_HEAD,
                };
                Attempt { arc, head, step, stops }
            };
            let first_step =
                |head: u32| earliest(head).saturating_sub(shift).clamp(0, u32::MAX.into()) as u32;
            self.in_contacts(contacts, node, &steps, coins, places);
            // These memory accesses are in a separate loop so that their cache misses overlap.
            live.extend(places.drain(..).map(|place| contacts.entries[place]));
            for contact in live.drain(..).filter(|contact| steps.contains(&contact.step)) {
                if shift + i64::from(contact.step) >= earliest(contact.head) {
                    visit(tried(contact.arc, contact.head, contact.step));
                }
            }
            self.in_spells(contacts, node, &steps, !coins, (first_step, tried), &mut visit);
        }
    }

    /// Visits the attempts of `node` on a static network, in this many `steps` after `onset`. An
    /// attempt counts only from its receiver's `earliest` step on.
    ///
    /// Each arc gets an equal stretch of one exponential clock, long enough for the arc with the
    /// highest hazard. One draw therefore jumps to the next arc that may be live, and also gives
    /// the time of its attempt.
    #[inline]
    fn on_network(
        &self,
        node: u32,
        onset: i64,
        steps: f64,
        rng: &mut impl Rng,
        earliest: impl Fn(u32) -> i64,
        mut visit: impl FnMut(Attempt),
    ) {
        let Self { problem, drawing: ByCase { peaks, .. }, hazard_scale, .. } = *self;
        let paced = |hazard: f64| (hazard * hazard_scale.0).min(CERTAIN);
        let peak = paced(peaks[(node as usize).min(peaks.len() - 1)]);
        let (chances, stretch) = (problem.sampled_chances(), (peak * steps).min(CERTAIN));
        let (per_stretch, per_peak) = (stretch.recip(), peak.recip());
        let Range { start: mut arc, end } = problem.graph.arcs(node);
        loop {
            let at = wait(rng);
            let skipped = (at * per_stretch).min(FAR_OFF) as i64 as usize;
            arc += skipped + 1;
            if arc > end {
                return;
            }
            let mean_wait = match chances.as_uniform() {
                Some(_) => per_peak,
                None => paced(finite_hazard(chances.get(arc - 1))).recip(),
            };
            let mut passed = (at - skipped as i64 as f64 * stretch).max(0.0) * mean_wait;
            let (arc, head) = (arc as u32 - 1, problem.graph.head(arc - 1));
            let too_early = earliest(head) as f64 - (onset + 1) as f64;
            if passed < too_early {
                // The exponential clock is memoryless, so it can restart at the first step that
                // counts.
                passed = too_early + wait(rng) * mean_wait;
            }
            let mut tried = |passed: f64, stops| {
                visit(Attempt { arc, head, step: onset + 1 + passed.min(FAR_OFF) as i64, stops });
            };
            if passed < steps && !problem.model.protection.is_partial {
                tried(passed, Stops::AT_HEAD);
            } else if passed < steps {
                let mut telling = problem.model.protection.attempts_on(head);
                while passed < steps {
                    let stops = telling.draw(rng.random());
                    tried(passed, stops);
                    telling.drop_behind(stops);
                    if telling.share() == 0.0 {
                        break;
                    }
                    passed = passed.floor()
                        + 1.0
                        + wait(rng) / hazard(chance(mean_wait.recip()) * telling.share());
                }
            }
        }
    }

    /// Lists the positions of a node's live contacts in `steps`, and perhaps a few just outside
    /// them. A node's contacts are cut into [stretches](STRETCH) that each have their own random
    /// numbers, so earlier stretches need not be drawn.
    #[inline]
    fn in_contacts(
        &self,
        contacts: &Contacts,
        node: u32,
        steps: &RangeInclusive<u32>,
        coins: u64,
        live: &mut Vec<usize>,
    ) {
        let (first, places) = (contacts.offsets[node as usize], contacts.around(node, steps));
        let visit = |place| live.push(first + place);
        match self.mean_gap {
            _ if places.is_empty() => {}
            Some(mean_gap) => among_equals(places, mean_gap, coins, visit),
            None => by_hazards(places, &contacts.passed[first..], self.hazard_scale, coins, visit),
        }
    }

    /// Visits the attempts along the spells of `node` in `steps`. `first_step` gives the first step
    /// of the log in which an attempt on a node counts.
    fn in_spells(
        &self,
        contacts: &Contacts,
        node: u32,
        steps: &RangeInclusive<u32>,
        coins: u64,
        (first_step, tried): (impl Fn(u32) -> u32, impl Fn(u32, u32, u32) -> Attempt),
        visit: &mut impl FnMut(Attempt),
    ) {
        let (problem, spells) = (self.problem, &contacts.spells);
        let Some(&[first, end]) = spells.offsets.get(node as usize..node as usize + 2) else {
            return;
        };
        let own = &spells.entries[first..end];
        let reached = own.partition_point(|spell| spell.latest < *steps.start());
        let begun = own.partition_point(|spell| spell.first <= *steps.end());
        for (number, spell) in own.iter().enumerate().take(begun).skip(reached) {
            let (head, coins) =
                (problem.graph.head(spell.arc as usize), seed::derive(coins, number as u64));
            let mut from = spell.first.max(*steps.start()).max(first_step(head));
            let to = spell.last.min(*steps.end());
            let mut telling = problem.model.protection.attempts_on(head);
            while from <= to
                && telling.share() > 0.0
                && let Some(step) = live_step(spell, self.hazard_scale, from..=to, coins)
            {
                let live = tried(spell.arc, head, step);
                if telling.drop_behind(live.stops) {
                    visit(live);
                }
                from = step + 1;
            }
        }
    }
}

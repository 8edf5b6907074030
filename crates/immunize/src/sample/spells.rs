//! Follows one outbreak's *spells*, which are contacts that last several steps. The cost does not
//! grow with the number of steps that a spell spans.
//!
//! One draw finds a node's next spell that has a live step, and the first such step. The later live
//! steps are hashes of the outbreak's seed, so they are the same whichever of them are asked for.
//!
//! If the time of an infection cannot matter, a second attempt along a spell matters only if its
//! sender has since been infected by a new path. So after an attempt, a spell is suspended until
//! that happens. Paths that go round a cycle would resume a spell for ever, so a path is dropped
//! once it has more hops than there are cases.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use graphgen::seed;
use rand::Rng;
use rand_distr::{Distribution, Exp1};

use crate::draw::coins::Coins;
use crate::setting::spells::{Spell, Spells};
use crate::setting::uncertainty::HazardScale;

const NONE: u32 = u32::MAX;

/// A case's spell that has a live step.
struct Live {
    spell: usize,
    case: u32,
    first_live_step: u32,
    /// A lower bound on the hops of any path that has reached this spell's sender since its last
    /// attempt.
    hops: u32,
    has_begun: bool,
    is_resting: bool,
}

#[derive(Default)]
struct Carrier {
    /// The case's spells before this index have been drawn, or are over.
    drawn: usize,
    /// A lower bound on the hops of any path to this case.
    hops: u32,
    /// The case's live spells that have begun, and may have further live steps.
    begun: Vec<u32>,
}

/// A live step of a spell, which is one successful transmission attempt.
pub(super) struct Attempt {
    live: u32,
    pub case: u32,
    pub arc: u32,
    /// A lower bound on the hops of any new path that this attempt brings to its receiver.
    pub hops: u32,
}

#[derive(Default)]
pub(super) struct LiveSpells {
    seed: u64,
    hazard_scale: HazardScale,
    horizon: u32,
    live: Vec<Live>,
    /// The state of each case. Entries beyond the first `cases` are left over from earlier
    /// outbreaks.
    carriers: Vec<Carrier>,
    cases: usize,
    /// The spells that are scheduled for another attempt, each with its next live step in the high
    /// bits and its index in `live` in the low bits.
    queue: BinaryHeap<Reverse<u64>>,
}

impl LiveSpells {
    pub(super) fn restart(&mut self, seed: u64, hazard_scale: HazardScale, horizon: u32) {
        (self.seed, self.hazard_scale, self.horizon, self.cases) =
            (Coins::Spells.of(seed), hazard_scale, horizon, 0);
        self.live.clear();
        self.queue.clear();
    }

    /// Records that `case`, which is `node`, is infected by a path of at least `hops` and is
    /// infectious in `steps`. The first call for each case must come in the order of the cases'
    /// numbers.
    pub(super) fn catch(
        &mut self,
        spells: &Spells,
        [case, node, hops]: [u32; 3],
        steps: RangeInclusive<u32>,
        rng: &mut impl Rng,
    ) {
        if case as usize == self.cases {
            self.cases += 1;
            self.carriers.resize_with(self.carriers.len().max(self.cases), Carrier::default);
            let carrier = &mut self.carriers[case as usize];
            (carrier.drawn, carrier.hops) = (0, hops);
            carrier.begun.clear();
        }
        let carrier = &mut self.carriers[case as usize];
        carrier.hops = carrier.hops.min(hops);
        let mut begun = std::mem::take(&mut carrier.begun);
        begun.retain(|&at| {
            let live = &mut self.live[at as usize];
            live.hops = live.hops.min(hops);
            !live.is_resting || self.queue_from(spells, at, *steps.start())
        });
        self.carriers[case as usize].begun = begun;
        self.draw(spells, case, node, steps, rng);
    }

    /// Draws the spells that `steps` reach for the first time, and queues the live ones.
    fn draw(
        &mut self,
        spells: &Spells,
        case: u32,
        node: u32,
        steps: RangeInclusive<u32>,
        rng: &mut impl Rng,
    ) {
        let offset = spells.offsets[node as usize];
        let own = &spells.entries[offset..spells.offsets[node as usize + 1]];
        let own = &own[..own.partition_point(|spell| spell.first <= *steps.end())];
        let drawn = std::mem::replace(&mut self.carriers[case as usize].drawn, own.len());
        let mut next = own.partition_point(|spell| spell.latest < *steps.start()).max(drawn);
        let passed_before = |at: usize| at.checked_sub(1).map_or(0.0, |before| own[before].passed);
        while next < own.len() {
            let wait: f64 = Exp1.sample(rng);
            let event_at = passed_before(next) + wait / self.hazard_scale.0;
            next += own[next..].partition_point(|spell| spell.passed <= event_at);
            let Some(spell) = own.get(next) else { return };
            let dead_steps = ((event_at - passed_before(next)) / spell.hazard) as u32;
            self.live.push(Live {
                spell: offset + next,
                case,
                first_live_step: spell.first + dead_steps.min(spell.last - spell.first),
                hops: NONE,
                has_begun: false,
                is_resting: true,
            });
            self.queue_from(spells, self.live.len() as u32 - 1, *steps.start());
            next += 1;
        }
    }

    /// Queues a spell's first live step from `step` on, and returns whether it has one.
    fn queue_from(&mut self, spells: &Spells, at: u32, step: u32) -> bool {
        let live = &mut self.live[at as usize];
        let next = match live.first_live_step {
            first if first >= step => Some(first),
            _ => {
                let seed = seed::derive(self.seed, live.spell as u64);
                let spell = &spells.entries[live.spell];
                live_step(spell, self.hazard_scale, step..=spell.last, seed)
            }
        };
        let next = next.filter(|&next| next <= self.horizon);
        self.queue.extend(next.map(|next| Reverse(u64::from(next) << 32 | u64::from(at))));
        live.is_resting = next.is_none();
        next.is_some()
    }

    #[inline]
    pub(super) fn next_step(&self) -> Option<u32> {
        self.queue.peek().map(|entry| (entry.0 >> 32) as u32)
    }

    /// Returns the next attempt at `step`, if there is one. The attempt's spell is then suspended
    /// until it is scheduled again.
    #[inline]
    pub(super) fn take(&mut self, spells: &Spells, step: u32) -> Option<Attempt> {
        self.next_step().filter(|&next| next == step)?;
        let at = self.queue.pop()?.0 as u32;
        let live = &mut self.live[at as usize];
        if !std::mem::replace(&mut live.has_begun, true) {
            let carrier = &mut self.carriers[live.case as usize];
            live.hops = carrier.hops;
            carrier.begun.push(at);
        }
        live.is_resting = true;
        let hops = std::mem::replace(&mut live.hops, NONE).saturating_add(1);
        Some(Attempt { live: at, case: live.case, arc: spells.entries[live.spell].arc, hops })
    }

    /// Schedules the suspended spell of `tried` again, for its next live step after `step`.
    pub(super) fn go_on(&mut self, spells: &Spells, tried: &Attempt, step: u32) {
        self.queue_from(spells, tried.live, step + 1);
    }
}

/// Returns the first of `steps` in which `spell` is live. The steps are cut into blocks that each
/// hold about one live step. Each block has its own random numbers, so earlier blocks need not be
/// drawn.
pub(super) fn live_step(
    spell: &Spell,
    hazard_scale: HazardScale,
    steps: RangeInclusive<u32>,
    seed: u64,
) -> Option<u32> {
    let hazard = spell.hazard * hazard_scale.0;
    let length = hazard.recip().ceil().min(u32::MAX.into()) as u64;
    let (step, last) = (u64::from(*steps.start()), u64::from(*steps.end()));
    let in_block = |block: u64| {
        let (seed, mut next) = (seed::derive(seed, block), block * length);
        let live_steps = (0..).map(|draw| {
            let wait = -(1.0 - seed::uniform(seed, draw)).ln() / hazard;
            next += u64::from(wait as u32) + 1;
            next - 1
        });
        live_steps.take_while(|&live| live < (block + 1) * length).find(|&live| live >= step)
    };
    let found = (step / length..=last / length).find_map(in_block)?;
    (found <= last).then_some(found as u32)
}

//! Follows one outbreak's spells, at a cost that does not grow with the steps that they span.
//!
//! One draw finds a node's next spell with any live step, and the first such step. The later ones
//! are hashes of the outbreak's seed, so they are the same whichever of them are asked for.
//!
//! Where the time of a catch cannot matter, a second try along a spell counts only if its tail has
//! been caught by a new path since the first. So a spell *rests* until then. Paths that go round a
//! cycle would wake it for ever; they are dropped once they have more hops than there are cases.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use graphgen::seed;
use rand::Rng;
use rand_distr::{Distribution, Exp1};

use crate::draw::coins::Coins;
use crate::setting::spells::{Spell, Spells};
use crate::setting::uncertainty::Pace;

const NONE: u32 = u32::MAX;

/// A case's spell that has a live step.
struct Live {
    spell: usize,
    case: u32,
    first_live_step: u32,
    /// No path that has reached its tail since its last try has fewer hops.
    hops: u32,
    has_begun: bool,
    is_resting: bool,
}

#[derive(Default)]
struct Carrier {
    /// Its spells before this one have been drawn, or are over.
    drawn: usize,
    /// No path to it has fewer hops.
    hops: u32,
    /// Its live spells that have come up, and may come up again.
    begun: Vec<u32>,
}

/// A live step of a spell.
pub(super) struct Try {
    live: u32,
    pub case: u32,
    pub arc: u32,
    /// No path that it brings to its head for the first time has fewer hops.
    pub hops: u32,
}

#[derive(Default)]
pub(super) struct LiveSpells {
    seed: u64,
    pace: Pace,
    horizon: u32,
    live: Vec<Live>,
    /// By case. Those past `cases` are left over from earlier outbreaks.
    carriers: Vec<Carrier>,
    cases: usize,
    /// The next live step of each spell that is not resting, above its place in `live`.
    queue: BinaryHeap<Reverse<u64>>,
}

impl LiveSpells {
    pub(super) fn restart(&mut self, seed: u64, pace: Pace, horizon: u32) {
        (self.seed, self.pace, self.horizon, self.cases) =
            (Coins::Spells.of(seed), pace, horizon, 0);
        self.live.clear();
        self.queue.clear();
    }

    /// `case`, which is `node`, is caught by a path of at least `hops`, and so is infectious in
    /// `steps`. Cases must first come in the order of their numbers.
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

    /// Queues the live ones among the spells that `steps` reach for the first time.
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
            let strike = passed_before(next) + wait / self.pace.0;
            next += own[next..].partition_point(|spell| spell.passed <= strike);
            let Some(spell) = own.get(next) else { return };
            let dead_steps = ((strike - passed_before(next)) / spell.hazard) as u32;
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

    /// Queues a spell's first live step from `step` on, if it has one.
    fn queue_from(&mut self, spells: &Spells, at: u32, step: u32) -> bool {
        let live = &mut self.live[at as usize];
        let next = match live.first_live_step {
            first if first >= step => Some(first),
            _ => {
                let seed = seed::derive(self.seed, live.spell as u64);
                let spell = &spells.entries[live.spell];
                live_step(spell, self.pace, step..=spell.last, seed)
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

    /// A try at `step`, if there is one more. Its spell then rests.
    #[inline]
    pub(super) fn take(&mut self, spells: &Spells, step: u32) -> Option<Try> {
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
        Some(Try { live: at, case: live.case, arc: spells.entries[live.spell].arc, hops })
    }

    /// Keeps the spell of `tried`, which was at `step`, from resting.
    pub(super) fn go_on(&mut self, spells: &Spells, tried: &Try, step: u32) {
        self.queue_from(spells, tried.live, step + 1);
    }
}

/// The first of `steps` in which `spell` is live. Steps are cut into blocks that hold about one each,
/// and each block has its own coins, so no earlier block need be drawn.
pub(super) fn live_step(
    spell: &Spell,
    pace: Pace,
    steps: RangeInclusive<u32>,
    seed: u64,
) -> Option<u32> {
    let hazard = spell.hazard * pace.0;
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

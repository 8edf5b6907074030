//! One run of multilevel annealing. It starts from a few dozen clusters, and anneals at every level
//! down to single links.

use rand::Rng;
use rand::RngExt;

use super::anneal::{Aim, Annealer};
use super::coarsen::{Level, levels_above};
use super::hypergraph::{Hypergraph, ONE};
use super::natural;
use super::partition::Partition;
use crate::support::numbers::between;

/// Above the shared levels, a run builds this many hierarchies of its own, and refines only the
/// best.
const ATTEMPTS: usize = 4;
/// The coarsest level has about this many vertices.
const COARSEST: std::ops::RangeInclusive<f64> = 20.0..=100.0;
/// On the coarsest level, the starting temperature is this share of the total price of a vertex's
/// nets.
const HOT: f64 = 0.2;
/// On the other levels, the starting temperature is this share of the total price of a vertex's
/// nets.
const WARM: f64 = 0.05;
/// The lowest starting temperature of the annealing, in units of the price of an average pick.
const MILD: f64 = 0.5;
/// A stage makes this many moves for each pick of the budget, and half as many on the shared
/// levels.
const MOVES: f64 = 1.2;
/// The share of moves that start at a random vertex, on the coarsest level and on the other levels.
/// The remaining moves start at the cut.
const ANYWHERE: [f64; 2] = [0.5, 0.1];
/// A cut that costs more than this many budgets is not worth refining or pruning.
pub(super) const LONGEST: f64 = 1.5;
/// The penalty of the last cooling, which is high enough that the result is within the budget.
const FIRM: f64 = 1000.0;

/// The finest level, and the coarser levels that all the runs of a generation share.
pub(super) struct Hierarchy<'a> {
    pub finest: &'a Hypergraph,
    pub levels: Vec<Level>,
}

/// A cut of the finest level.
#[derive(Clone)]
pub(super) struct Separator {
    pub labels: Vec<u8>,
    /// The [strictness](super::partition::Cut) with which its nets were priced. `budget` is the
    /// budget that it was made for.
    pub strictness: f32,
    pub budget: f64,
    pub value: f64,
    pub length: f64,
    /// The choices that cut the separator's nets.
    pub picks: Vec<u32>,
}

/// The starting conditions of a run.
pub(super) struct Start<'a> {
    /// The labels of the finest level to start from, if any. The shared levels must not merge
    /// vertices with different labels.
    pub labels: Option<&'a [u8]>,
    pub strictness: f32,
    pub aim: Aim,
}

fn heat(graph: &Hypergraph, share: f64) -> f64 {
    let prices =
        graph.of_vertex.all.iter().map(|pin| i64::from(graph.nets[pin.other as usize].price));
    (share * prices.sum::<i64>() as f64 / f64::from(ONE) / graph.vertices.len() as f64).max(MILD)
}

/// A kind of [`Partition`], for hypergraphs of any lifetime.
pub(super) trait Objective {
    type On<'a>: Partition<'a>;
    const HAS_TWO_SIDES: bool;
}

impl Hierarchy<'_> {
    pub(super) fn run<O: Objective>(&self, start: &Start<'_>, rng: &mut impl Rng) -> Separator {
        let &Start { strictness, aim, .. } = start;
        let base = self.levels.last().map_or(self.finest, |level| &level.graph);
        let lift = |labels: &[u8], levels: &[Level]| {
            levels.iter().fold(labels.to_vec(), |labels, level| level.lift(&labels))
        };
        let given = start.labels.map(|labels| lift(labels, &self.levels));
        // A cut on a coarse level gets shorter as it is refined, so it is not yet penalised for
        // exceeding the budget.
        let coarse_aim = Aim { penalty: aim.penalty.filter(|_| aim.target.is_none()), ..aim };
        let anneal = |graph: &Hypergraph, labels, aim, share: f64, rng: &mut _| {
            let mut annealer = Annealer::<O::On<'_>>::new(graph, labels, strictness);
            let anywhere = ANYWHERE[usize::from(share < HOT)];
            let effort =
                if graph.vertices.len() <= base.vertices.len() { MOVES } else { MOVES / 2.0 };
            let merit = annealer.run(aim, heat(graph, share), anywhere, effort, rng);
            (annealer.partition.into_cut().labels, merit)
        };

        let mut best = (Vec::new(), f64::NEG_INFINITY);
        for _ in 0..ATTEMPTS {
            let classes = match &given {
                Some(labels) => labels.iter().map(|&label| label.into()).collect(),
                None => vec![0; base.vertices.len()],
            };
            let own = levels_above(base, classes, between(COARSEST, rng.random()) as usize, rng);
            let top = own.last().map_or(base, |level| &level.graph);
            let mut labels = match &given {
                Some(labels) => lift(labels, &own),
                None => top.vertices.iter().map(|_| O::On::first_label(rng)).collect(),
            };
            let mut share = HOT;
            for level in own.iter().rev() {
                labels = level.project(&anneal(&level.graph, labels, coarse_aim, share, rng).0);
                share = WARM;
            }
            let found = anneal(base, labels, aim, share, rng);
            if found.1 > best.1 || best.0.is_empty() {
                best = found;
            }
        }
        let mut labels = best.0;
        for (above, level) in self.levels.iter().enumerate().rev() {
            labels = level.project(&labels);
            if let Some(below) = above.checked_sub(1) {
                labels = anneal(&self.levels[below].graph, labels, aim, WARM, rng).0;
            }
        }
        let mut annealer = Annealer::<O::On<'_>>::new(self.finest, labels, strictness);
        annealer.run(aim, MILD, ANYWHERE[1], MOVES / 2.0, rng);
        if O::HAS_TWO_SIDES && annealer.length() < LONGEST * aim.budget {
            let labels = natural::refined(self.finest, annealer.partition.cut());
            let refined = Annealer::new(self.finest, labels, strictness);
            if refined.length() < annealer.length() {
                annealer = refined;
            }
        }
        annealer.run(
            Aim { target: None, penalty: Some(FIRM), ..aim },
            MILD,
            ANYWHERE[1],
            MOVES / 2.0,
            rng,
        );
        let (length, value, cut) =
            (annealer.length(), annealer.partition.value(), annealer.partition.into_cut());
        let mut nets =
            Vec::from_iter(self.finest.nets.iter().zip(&cut.costs).filter(|own| *own.1 > 0));
        nets.sort_by_key(|(net, cost)| -i64::from(**cost) * i64::from(ONE) / i64::from(net.price));
        let picks = nets.into_iter().filter_map(|(net, _)| net.choice).collect();
        Separator { labels: cut.labels, strictness, budget: aim.budget, value, length, picks }
    }
}

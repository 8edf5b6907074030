//! Bounds the overlap Λ by message passing and Lagrangian duality, as derived in
//! `docs/explanation/theorems.md`. Each sweep takes time proportional to the number of arcs.
//!
//! For each arc, let a = −ln(1 − y). By Harris's inequality, a is at most a concave function of the
//! sum z of a over the arcs that lead into it. So a lies under any tangent α + βz to that function.
//! Any tangents, and any multipliers m ≥ 0 on those inequalities, give a valid
//! [bound](Messages::bound). Belief propagation only serves to choose tangents and multipliers that
//! make the bound small, so it may stop at any time, and may round to single precision.
//!
//! The worst set of seeds is not known, so the messages are computed for a fractional set of seeds.
//! After every second sweep, that set moves towards the seeds that are worst for the current bound.
//! This is the Frank–Wolfe method.

use std::borrow::Cow;

use graphgen::{Graph, Probabilities};

use super::{factor_at, largest};

/// Passing this many messages takes no noticeable time, so the iteration never stops for its
/// tolerance before then.
const NEGLIGIBLE_WORK: usize = 100_000;
/// With more nodes and arcs than this, the messages no longer fit in the processor's cache, so each
/// counts as double work.
const IN_CACHE: usize = 500_000;
/// Message passing is skipped if the work allows fewer sweeps than this.
const FEWEST_SWEEPS: usize = 14;
/// Computing the bound costs about as much as this many sweeps.
const SWEEPS_FOR_A_BOUND: usize = 6;
/// The bound is first computed when a sweep changes the [`Totals`] by less than this share. Each
/// later computation waits for a quarter of the previous share.
const FIRST_PRECISION: f64 = 0.004;
/// The iteration ends when the share that it waits for falls below this.
const LAST_PRECISION: f64 = 1e-5;
/// The iteration stops when the factor is not expected to rise by more than this.
const TOLERANCE: f64 = 0.006;
/// Every probability of being reached is multiplied by this, which keeps −ln(1 − y) finite where p
/// = 1.
const THINNING: f64 = 0.9999;
/// Tangents are taken at points where a node escapes infection with at least this probability.
const LEAST_ESCAPE: f64 = 1e-6;
/// Multipliers are capped at this, so that they stay finite above the epidemic threshold.
const LARGEST_MULTIPLIER: f32 = 1e9;
/// This margin allows for rounding in the sums of the bound.
const ROUNDING: f64 = 1e-8;

/// The state of the arc from u to w, laid out so that a sweep reads only u's row.
#[derive(Clone, Copy)]
struct Arc {
    /// The number of the arc from w to u.
    reverse: u32,
    probability: f32,
    /// The probability that the arc from w to u brings no infection, which is 1 − y for that arc.
    escape: f32,
    multiplier: f32,
}

/// The tangent to a = −ln(1 − p + p·e^−z), at the point where e^−z is `escape`.
struct Tangent {
    escape: f64,
    /// The value of 1 − p + p·e^−z at the point of tangency.
    onward_escape: f64,
    slope: f64,
}

impl Tangent {
    /// Builds the tangent for `arc`, where `node_escape` is the product of [`Arc::escape`] over the
    /// row of its tail.
    #[inline]
    fn new(probability: f64, node_escape: f64, arc: &Arc) -> Self {
        let escape = (node_escape / f64::from(arc.escape)).clamp(LEAST_ESCAPE, 1.0);
        let onward_escape = 1.0 - probability * (1.0 - escape);
        Self { escape, onward_escape, slope: probability * escape / onward_escape }
    }

    fn intercept(&self) -> f64 {
        self.slope * self.escape.ln() - self.onward_escape.ln()
    }
}

/// The sums over all arcs after one sweep.
#[derive(Clone, Copy, Default)]
struct Totals {
    infections: f64,
    multipliers: f64,
}

struct Messages<'a> {
    /// The network with the reverse of every arc added. An added arc has a probability of 0.
    graph: Cow<'a, Graph>,
    probabilities: Cow<'a, Probabilities>,
    exposure: &'a [f64],
    /// Each node's weight in the fractional set of seeds.
    seeds: Vec<f64>,
    /// For each node, an estimate of how much the bound would rise if the node were a seed.
    worth: Vec<f64>,
    /// The largest number of seeds.
    k: usize,
    sweeps: usize,
    arcs: Vec<Arc>,
    /// Scratch space for one row. It has each arc's new [`Arc::escape`], and its slope times its
    /// multiplier.
    row: Vec<(f64, f64)>,
}

/// Returns the work of one sweep, in messages.
fn work_of_a_sweep(graph: &Graph) -> usize {
    let size = 1 + graph.node_count() + 2 * graph.edge_count();
    if size > IN_CACHE { 2 * size } else { size }
}

/// Returns whether `work` pays for enough sweeps to be useful.
pub(super) fn are_affordable(graph: &Graph, work: usize) -> bool {
    work / work_of_a_sweep(graph) >= FEWEST_SWEEPS && u32::try_from(2 * graph.edge_count()).is_ok()
}

/// Returns a smaller upper bound on Λ than `overlap` if one is found within `work`, and otherwise
/// returns `overlap`. The work must [be enough](are_affordable).
pub(super) fn lowered(
    mut overlap: f64,
    graph: &Graph,
    probabilities: &Probabilities,
    exposure: &[f64],
    k: usize,
    work: usize,
) -> f64 {
    let [negligible, allowed] = [NEGLIGIBLE_WORK, work].map(|own| own / work_of_a_sweep(graph));
    let mut messages = Messages::new(graph, probabilities, exposure, k);
    let (mut used, mut precision, mut totals) = (0, FIRST_PRECISION, Totals::default());
    while used + SWEEPS_FOR_A_BOUND < allowed && precision > LAST_PRECISION {
        let before = std::mem::replace(&mut totals, messages.sweep());
        used += 1;
        let has_settled = |new: f64, old: f64| (new - old).abs() <= precision * new;
        let are_messages_settled = has_settled(totals.infections, before.infections);
        // Converged messages give an estimate of the smallest overlap that further work could
        // prove.
        let is_enough = |overlap: f64| {
            used > negligible
                && are_messages_settled
                && factor_at(k, totals.infections / 2.0) - factor_at(k, overlap) < TOLERANCE
        };
        if is_enough(overlap) {
            break;
        }
        let is_last = used + SWEEPS_FOR_A_BOUND == allowed;
        if is_last || (are_messages_settled && has_settled(totals.multipliers, before.multipliers))
        {
            overlap = overlap.min(messages.bound());
            if is_enough(overlap) {
                break;
            }
            (used, precision) = (used + SWEEPS_FOR_A_BOUND, precision / 4.0);
        }
    }
    overlap
}

/// Returns `graph` with the reverse of each arc added, at a probability of 0.
fn with_reverse_arcs(graph: &Graph, probabilities: &Probabilities) -> (Graph, Probabilities) {
    let pairs = Vec::from_iter(graph.all_arcs().map(|(tail, head, _)| (tail, head)));
    let both =
        Graph::from_edges(graph.node_count(), &pairs, false).expect("the nodes are the same");
    let mut chances = Vec::with_capacity(both.arc_count());
    for node in graph.nodes() {
        let mut own = graph.arcs(node).peekable();
        chances.extend(both.neighbours(node).iter().map(|&head| {
            own.next_if(|&arc| graph.head(arc) == head).map_or(0.0, |arc| probabilities.get(arc))
        }));
    }
    let chances = Probabilities::per_arc(&both, chances).expect("each arc has a probability");
    (both, chances)
}

impl<'a> Messages<'a> {
    /// Starts every message at its largest value, where the multipliers cannot diverge.
    fn new(
        graph: &'a Graph,
        probabilities: &'a Probabilities,
        exposure: &'a [f64],
        k: usize,
    ) -> Self {
        let (graph, probabilities) = if graph.is_directed() {
            let (graph, probabilities) = with_reverse_arcs(graph, probabilities);
            (Cow::Owned(graph), Cow::Owned(probabilities))
        } else {
            (Cow::Borrowed(graph), Cow::Borrowed(probabilities))
        };
        // Rows are sorted and tails come in order, so each node meets its reverse arcs in order
        // too.
        let mut next = Vec::from_iter(graph.nodes().map(|node| graph.arcs(node).start));
        let arc = |arc: usize| {
            let head = graph.head(arc) as usize;
            let reverse = next[head];
            next[head] += 1;
            Arc {
                reverse: reverse as u32,
                probability: probabilities.get(arc) as f32,
                escape: (1.0 - THINNING * probabilities.get(reverse) * exposure[head]) as f32,
                multiplier: 1.0,
            }
        };
        let (arcs, n) = ((0..graph.arc_count()).map(arc).collect(), graph.node_count());
        let seeds = vec![k.min(n) as f64 / n as f64; n];
        let worth = vec![0.0; n];
        Self { graph, probabilities, exposure, seeds, worth, k, sweeps: 0, arcs, row: Vec::new() }
    }

    /// Returns the point at which the tangents of a node's outgoing arcs are taken, as e^−z and z.
    /// The tangents matter only if the node is not a seed, so the worst case assigns all of the
    /// node's inflow to that event.
    #[inline]
    fn tangent_point(&self, node: usize) -> (f64, f64) {
        let arcs = &self.arcs[self.graph.arcs(node as u32)];
        let escape: f64 = arcs.iter().map(|arc| f64::from(arc.escape)).product();
        let least = (1.0 - self.exposure[node]).max(LEAST_ESCAPE);
        let escape = match self.seeds[node] {
            0.0 => escape,
            share => escape.powf(1.0 / (1.0 - share).max(0.0)),
        }
        .max(least);
        (escape, -escape.ln())
    }

    /// One Gauss–Seidel sweep. Each node updates the messages on its arcs out, and the multipliers
    /// on its arcs in.
    fn sweep(&mut self) -> Totals {
        let (n, mut totals) = (self.graph.node_count(), Totals::default());
        let is_backwards = self.sweeps % 2 == 1;
        for node in (0..n).map(|place| if is_backwards { n - 1 - place } else { place }) {
            let range = self.graph.arcs(node as u32);
            let arcs = &self.arcs[range.clone()];
            let (node_escape, hazard) = self.tangent_point(node);
            let (most, seed) = (THINNING * self.exposure[node], self.seeds[node]);
            let mut weight = 0.0;
            self.row.clear();
            self.row.extend(arcs.iter().map(|arc| {
                let probability = f64::from(arc.probability);
                let tangent = Tangent::new(probability, node_escape, arc);
                let escape =
                    (1.0 - seed) * tangent.onward_escape + seed * (1.0 - probability * most);
                weight += arc.multiplier * arc.probability;
                (escape.max(1.0 - probability * most), tangent.slope * f64::from(arc.multiplier))
            }));
            // Making a node a seed adds only the part that the intercepts of its tangents do not
            // already cover.
            self.worth[node] = f64::from(weight) * (most - 1.0 + node_escape * (1.0 + hazard));
            let ahead: f64 = self.row.iter().map(|(_, own)| own).sum();
            for (arc, &(escape, own)) in range.zip(&self.row) {
                let Arc { reverse, escape: derivative, .. } = self.arcs[arc];
                let reverse = &mut self.arcs[reverse as usize];
                reverse.escape = escape as f32;
                reverse.multiplier = (derivative + (ahead - own) as f32).min(LARGEST_MULTIPLIER);
                totals.infections += 1.0 - escape;
            }
            totals.multipliers += ahead;
        }
        self.sweeps += 1;
        if is_backwards {
            let step = 2.0 / (self.sweeps / 2 + 1) as f64;
            self.seeds.iter_mut().for_each(|share| *share *= 1.0 - step);
            largest(&self.worth, self.k).into_iter().for_each(|node| self.seeds[node] += step);
        }
        totals
    }

    /// Returns the upper bound on Λ that the current tangents and multipliers prove.
    fn bound(&mut self) -> f64 {
        let (mut from_intercepts, mut from_seed) = (0.0, vec![0.0; self.seeds.len()]);
        let mut terms = vec![Term::default(); self.arcs.len()];
        for node in self.graph.nodes() {
            let range = self.graph.arcs(node);
            let arcs = &self.arcs[range.clone()];
            let (node_escape, _) = self.tangent_point(node as usize);
            // Most rows have a single probability, so the last logarithm is reused.
            let (mut ahead, mut last_most, mut as_seed) = (0.0, 0.0, 0.0);
            self.row.clear();
            for (number, arc) in range.clone().zip(arcs) {
                let (probability, multiplier) =
                    (self.probabilities.get(number), f64::from(arc.multiplier));
                let tangent = Tangent::new(probability, node_escape, arc);
                let most = THINNING * probability * self.exposure[node as usize];
                if most != last_most {
                    (last_most, as_seed) = (most, -(1.0 - most).ln());
                }
                let intercept = tangent.intercept();
                from_intercepts += multiplier * intercept;
                from_seed[node as usize] += multiplier * (as_seed - intercept).max(0.0);
                terms[number] = Term { coefficient: terms[number].coefficient + multiplier, most };
                ahead += tangent.slope * multiplier;
                self.row.push((0.0, tangent.slope * multiplier));
            }
            for (arc, (_, own)) in arcs.iter().zip(&self.row) {
                terms[arc.reverse as usize].coefficient -= ahead - own;
            }
        }
        let worst = largest(&from_seed, self.k);
        let linear = from_intercepts + worst.iter().map(|&node| from_seed[node]).sum::<f64>();
        let scale = best_scale(linear, &terms);
        let excess = |term: &Term| match term.maximiser(scale) {
            0.0 => 0.0,
            y => y + scale * term.coefficient * (1.0 - y).ln(),
        };
        let sum = scale * linear + terms.iter().map(excess).sum::<f64>();
        (sum / (2.0 * THINNING) + ROUNDING) * (1.0 + ROUNDING)
    }
}

/// One arc's term y + c·ln(1 − y) in the Lagrangian.
#[derive(Clone, Copy, Default)]
struct Term {
    /// The coefficient c. It is the arc's multiplier, minus the slope times the multiplier of each
    /// arc that continues it.
    coefficient: f64,
    /// The upper limit on y.
    most: f64,
}

impl Term {
    /// Returns the y at which the term is largest, if every multiplier is multiplied by `scale`.
    #[inline]
    fn maximiser(&self, scale: f64) -> f64 {
        (1.0 - scale * self.coefficient).min(self.most).max(0.0)
    }
}

/// Approximates the best factor by which to scale all multipliers. The bound is convex in that
/// factor, so this bisects on its slope, which is estimated from a sample of the `terms`.
fn best_scale(linear: f64, terms: &[Term]) -> f64 {
    const SAMPLE: usize = 8000;
    let stride = terms.len().div_ceil(SAMPLE).max(1);
    let sample = Vec::from_iter(terms.iter().copied().step_by(stride));
    let (mut low, mut high) = (0.0, 4.0);
    for _ in 0..12 {
        let scale = f64::midpoint(low, high);
        let fall = sample.iter().map(|term| {
            // The expression 2y / (2 − y) is close to −ln(1 − y), and far faster to compute.
            let y = term.maximiser(scale);
            term.coefficient * 2.0 * y / (2.0 - y)
        });
        if stride as f64 * fall.sum::<f64>() > linear { low = scale } else { high = scale }
    }
    high
}

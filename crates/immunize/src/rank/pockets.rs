//! Pockets: parts of the network that a plan leaves at risk, and that a short wall would shut off.
//!
//! Gains cannot see such a wall, since each of its picks saves next to nothing while another is
//! missing. A pocket grows from one node. Its *rim* is the nodes with arcs into it, and it always
//! takes in the one that adds least to the rim. Its wall is the rim, or the links from there.

use std::borrow::Cow;

use graphgen::{Graph, seed};

use super::{cut, shape};
use crate::problem::budget::Purse;
use crate::support::bitset::BitSet;
use crate::{Effort, Problem};

/// A node at less risk than this is no way in.
const SAFE: f64 = 0.05;
/// Nodes that would add more to the rim than this are not told apart.
const BUCKETS: usize = 64;
/// The search looks at as many arcs as this many outbreaks have.
const OUTBREAKS: usize = 32;
/// The least rim that the search from one node allows. Gains find most pockets that need less.
const NARROWEST_RIM: usize = 64;

/// Trades the least missed picks of a plan for the walls of pockets, while that pays. Returns the new plan, and
/// what the trades promise to save. `picks` come with their losses, the most missed for its price first. `work` is
/// that of one outbreak.
pub(crate) fn with_walls(
    problem: &Problem<'_>,
    purse: &Purse,
    picks: &[(u32, f64)],
    work: f64,
    effort: &Effort,
) -> Option<(Vec<u32>, f64)> {
    let &(last, least) = picks.last().filter(|_| cut::is_possible(problem))?;
    let plan = Vec::from_iter(picks.iter().map(|pick| pick.0));
    let risks = problem.rough_risks(&plan, OUTBREAKS, effort);
    let mut prospector =
        Prospector::new(problem, purse, &plan, &risks, shape::weakest_tie(problem));
    let pockets = prospector.pockets(
        purse.worth(last, least),
        OUTBREAKS * work as usize,
        effort.stream("pockets"),
    );

    let (mut kept, mut room, mut profit) = (picks.len(), purse.left(&plan), 0.0);
    let (mut walls, mut taken) = (Vec::new(), BitSet::new(problem.graph.node_count(), []));
    for pocket in pockets {
        let (mut left, mut end, mut net) = (room - purse.cost(&pocket.wall), kept, pocket.at_risk);
        while left < 0.0 && end > 0 {
            end -= 1;
            (left, net) = (left + purse.price(picks[end].0), net - picks[end].1);
        }
        // A wall of one pick is one that gains have seen.
        let is_new =
            pocket.wall.len() > 1 && pocket.nodes.iter().all(|&node| !taken.contains(node));
        if left >= 0.0 && net > 0.0 && is_new {
            (room, kept, profit) = (left, end, profit + net);
            pocket.nodes.iter().for_each(|&node| taken.insert(node));
            walls.extend(pocket.wall);
        }
    }
    (profit > 0.0).then(|| (problem.choices.union(&plan[..kept], walls), profit))
}

struct Pocket {
    /// The utility expected to be infected in it, or in its wall.
    at_risk: f64,
    wall: Vec<u32>,
    nodes: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    Rim,
    Inside,
}

/// `places` are all `Outside` but for `met`.
struct Prospector<'a> {
    problem: &'a Problem<'a>,
    purse: &'a Purse,
    /// By node: its chance of infection under the plan.
    risks: &'a [f64],
    /// The arcs that may carry the infection under the plan, and the same turned round.
    onward: Cow<'a, Graph>,
    backward: Option<Graph>,
    /// The nodes that a known case can infect, which no pocket may hold.
    exposed: BitSet,
    places: Vec<Place>,
    /// By node of the rim: how many outside have arcs to it.
    unseen: Vec<u32>,
    /// The rim by that count, with stale entries.
    buckets: Vec<Vec<u32>>,
    lowest: usize,
    /// The pocket and its rim, and the pocket alone, each in the order in which it grew.
    met: Vec<u32>,
    inside: Vec<u32>,
    /// The arcs looked at so far.
    work: usize,
}

impl<'a> Prospector<'a> {
    /// Arcs with under the `weakest` chance are ignored.
    fn new(
        problem: &'a Problem<'a>,
        purse: &'a Purse,
        plan: &[u32],
        risks: &'a [f64],
        weakest: f64,
    ) -> Self {
        let (graph, choices, n) = (problem.graph, &problem.choices, risks.len());
        let held = choices.held_by(plan);
        let is_cut = |arc: usize| {
            let link = choices.link_of_arc.get(arc).and_then(|&link| choices.sole_option(link));
            link.is_some_and(|option| held.contains(option))
        };
        let is_open = |arc: usize| problem.probabilities.get(arc) >= weakest && !is_cut(arc);
        let onward = match problem.cuts_links() || weakest > 0.0 {
            true => Cow::Owned(with_arcs(
                n,
                graph.all_arcs().filter(|arc| is_open(arc.2)).map(|(u, v, _)| (u, v)),
            )),
            false => Cow::Borrowed(graph),
        };
        let backward =
            onward.is_directed().then(|| with_arcs(n, onward.all_arcs().map(|(u, v, _)| (v, u))));
        let cases = problem.model.seeding.cases().iter();
        let exposed = cases.clone().chain(cases.flat_map(|&case| onward.neighbours(case)));
        Self {
            exposed: BitSet::new(n, exposed.copied()),
            problem,
            purse,
            risks,
            onward,
            backward,
            places: vec![Place::Outside; n],
            unseen: vec![0; n],
            buckets: vec![Vec::new(); BUCKETS],
            lowest: 0,
            met: Vec::new(),
            inside: Vec::new(),
            work: 0,
        }
    }

    /// Pockets around random nodes that are worth over `line` for each unit of their walls' price, the best for that
    /// price first. The search looks at about `allowance` arcs.
    fn pockets(&mut self, line: f64, allowance: usize, stream: u64) -> Vec<Pocket> {
        let n = self.risks.len();
        let (mut pockets, mut found, mut searches) = (Vec::new(), BitSet::new(n, []), 0u32);
        for draw in 0..n as u64 {
            let seed = (seed::uniform(stream, draw) * n as f64) as u32;
            if self.work < allowance && self.can_hold(seed) && !found.contains(seed) {
                // Each width is tried half as often as the last, so that all get the same work.
                searches += 1;
                let pocket = self.around(seed, line, NARROWEST_RIM << searches.trailing_zeros());
                pocket.iter().flat_map(|own| &own.nodes).for_each(|&node| found.insert(node));
                pockets.extend(pocket);
            }
        }
        let worth = |own: &Pocket| own.at_risk / self.purse.cost(&own.wall).max(f64::MIN_POSITIVE);
        pockets.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        pockets
    }

    fn can_hold(&self, node: u32) -> bool {
        self.risks[node as usize] >= SAFE && !self.exposed.contains(node)
    }

    /// The pocket around `seed` that pays best, where a unit of the budget is worth `line` elsewhere.
    /// On its way round a community the rim grows before it shrinks, and it is given up past the `widest`.
    fn around(&mut self, seed: u32, line: f64, widest: usize) -> Option<Pocket> {
        let (problem, purse, risks) = (self.problem, self.purse, self.risks);
        let cuts_links = problem.cuts_links();
        let at_risk = |node: u32| risks[node as usize] * problem.model.utility.get(node);
        // A rim node that cannot be picked costs more than there is.
        let price = |node: u32| {
            let option = problem.choices.sole_option(node);
            option.map_or(2.0 * purse.total, |option| purse.price(problem.choices.earliest(option)))
        };
        self.met.drain(..).for_each(|node| self.places[node as usize] = Place::Outside);
        self.buckets.iter_mut().for_each(Vec::clear);
        self.inside.clear();
        self.enter_rim(seed);

        let (mut value, mut cost, mut counted) = (0.0, 0.0, 0);
        let (mut best, mut best_profit) = (None, 0.0);
        while self.met.len() - self.inside.len() <= widest
            && let Some(node) = self.next_of_rim()
        {
            self.take_in(node);
            if cuts_links {
                value += at_risk(node);
                let is_inside = |other: &&u32| self.places[**other as usize] == Place::Inside;
                cost += self.ways_in(node).count() as f64;
                cost -= self.onward.neighbours(node).iter().filter(is_inside).count() as f64;
            } else {
                for &new in &self.met[std::mem::replace(&mut counted, self.met.len())..] {
                    (value, cost) = (value + at_risk(new), cost + price(new));
                }
                cost -= price(node);
            }
            if cost <= purse.total && value - line * cost > best_profit {
                (best, best_profit) =
                    (Some((value, self.met.len(), self.inside.len())), value - line * cost);
            }
        }
        let (at_risk, met, inside) = best?;
        self.inside[inside..].iter().for_each(|&node| self.places[node as usize] = Place::Rim);
        let is_rim = |node: &u32| self.places[*node as usize] == Place::Rim;
        let elements: Vec<u32> = match cuts_links {
            true => {
                let arcs = self.inside[..inside].iter().flat_map(|&head| {
                    self.ways_in(head).filter_map(move |tail| problem.graph.find_arc(tail, head))
                });
                arcs.map(|arc| problem.choices.link_of_arc[arc]).collect()
            }
            false => self.met[..met].iter().copied().filter(is_rim).collect(),
        };
        let options =
            elements.into_iter().filter_map(|element| problem.choices.sole_option(element));
        let wall = options.map(|option| problem.choices.earliest(option)).collect();
        Some(Pocket { at_risk, wall, nodes: self.met[..met].to_vec() })
    }

    /// The nodes at risk beyond the pocket that have arcs to `node`.
    fn ways_in(&self, node: u32) -> impl Iterator<Item = u32> {
        let tails = self.backward.as_ref().unwrap_or(&self.onward).neighbours(node).iter().copied();
        tails.filter(|&tail| {
            self.places[tail as usize] != Place::Inside && self.risks[tail as usize] >= SAFE
        })
    }

    fn take_in(&mut self, node: u32) {
        self.places[node as usize] = Place::Inside;
        self.inside.push(node);
        let is_new = |&tail: &u32| self.places[tail as usize] == Place::Outside;
        Vec::from_iter(self.ways_in(node).filter(is_new))
            .into_iter()
            .for_each(|new| self.enter_rim(new));
    }

    fn enter_rim(&mut self, node: u32) {
        self.places[node as usize] = Place::Rim;
        self.met.push(node);
        let unseen =
            self.ways_in(node).filter(|&tail| self.places[tail as usize] == Place::Outside);
        self.unseen[node as usize] = unseen.count() as u32;
        let Self { onward, places, unseen, buckets, lowest, work, .. } = self;
        let mut list = |node: u32, unseen: u32| {
            let bucket = (unseen as usize).min(BUCKETS - 1);
            buckets[bucket].push(node);
            *lowest = bucket.min(*lowest);
        };
        list(node, unseen[node as usize]);
        for &head in
            onward.neighbours(node).iter().filter(|&&head| places[head as usize] == Place::Rim)
        {
            unseen[head as usize] -= 1;
            list(head, unseen[head as usize]);
        }
        *work += 1 + onward.neighbours(node).len();
    }

    fn next_of_rim(&mut self) -> Option<u32> {
        loop {
            match self.buckets.get_mut(self.lowest)?.pop() {
                Some(node) if self.places[node as usize] == Place::Rim && self.can_hold(node) => {
                    return Some(node);
                }
                Some(_) => {}
                None => self.lowest += 1,
            }
        }
    }
}

fn with_arcs(nodes: usize, arcs: impl Iterator<Item = (u32, u32)>) -> Graph {
    Graph::from_edges(nodes, &Vec::from_iter(arcs), true).expect("the arcs come from a graph")
}

//! Finds communities that a plan leaves at risk, and that a small separator would protect. The
//! method is greedy local expansion from random nodes, limited to the work of a few dozen
//! outbreaks.
//!
//! Marginal gains do not reveal such a separator, because each of its picks saves almost nothing
//! until all the others are made. A community grows from one node. Its *boundary* is the set of
//! outside nodes that have arcs into it, and it always absorbs the node that enlarges the boundary
//! least. Its separator is the boundary, or the links from the boundary.

use std::borrow::Cow;

use graphgen::{Graph, seed};

use super::{cut, shape};
use crate::problem::budget::Knapsack;
use crate::support::bitset::BitSet;
use crate::{Effort, Problem};

/// A node whose probability of infection is below this does not count as a route into a community.
const SAFE: f64 = 0.05;
/// Nodes that would add more than this to the boundary all share the last bucket.
const BUCKETS: usize = 64;
/// The search examines as many arcs as this many outbreaks have.
const OUTBREAKS: usize = 32;
/// A search from one node allows a boundary of at least this size. Marginal gains find most
/// communities whose boundary stays smaller.
const SMALLEST_BOUNDARY: usize = 64;

/// Replaces the plan's least valuable picks with the separators of communities, for as long as that
/// helps. Returns the new plan, and the predicted extra saving. `picks` has the plan's picks with
/// their losses, in descending order of loss per price. `work` is the work of one outbreak.
pub(crate) fn with_separators(
    problem: &Problem<'_>,
    knapsack: &Knapsack,
    picks: &[(u32, f64)],
    work: f64,
    effort: &Effort,
) -> Option<(Vec<u32>, f64)> {
    let &(last, least) = picks.last().filter(|_| cut::is_possible(problem))?;
    let plan = Vec::from_iter(picks.iter().map(|pick| pick.0));
    let risks = problem.rough_risks(&plan, OUTBREAKS, effort);
    let mut prospector =
        CommunityGrower::new(problem, knapsack, &plan, &risks, shape::weakest_tie(problem));
    let communities = prospector.communities(
        knapsack.worth(last, least),
        OUTBREAKS * work as usize,
        effort.stream("pockets"),
    );

    let (mut kept, mut room, mut profit) = (picks.len(), knapsack.left(&plan), 0.0);
    let (mut separators, mut taken) = (Vec::new(), BitSet::new(problem.graph.node_count(), []));
    for community in communities {
        let (mut left, mut end, mut net) =
            (room - knapsack.cost(&community.separator), kept, community.at_risk);
        while left < 0.0 && end > 0 {
            end -= 1;
            (left, net) = (left + knapsack.price(picks[end].0), net - picks[end].1);
        }
        // A separator with only one pick is skipped, because the marginal gains have already
        // considered it.
        let is_new = community.separator.len() > 1
            && community.nodes.iter().all(|&node| !taken.contains(node));
        if left >= 0.0 && net > 0.0 && is_new {
            (room, kept, profit) = (left, end, profit + net);
            community.nodes.iter().for_each(|&node| taken.insert(node));
            separators.extend(community.separator);
        }
    }
    (profit > 0.0).then(|| (problem.choices.union(&plan[..kept], separators), profit))
}

struct Community {
    /// The utility that is expected to be infected in the community or in its separator.
    at_risk: f64,
    separator: Vec<u32>,
    nodes: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    Boundary,
    Inside,
}

/// The state for growing communities. Every entry of `places` is `Outside`, except for the nodes in
/// `met`.
struct CommunityGrower<'a> {
    problem: &'a Problem<'a>,
    knapsack: &'a Knapsack,
    /// Each node's probability of infection under the plan.
    risks: &'a [f64],
    /// The arcs that may carry the infection under the plan. `backward` has the same arcs reversed.
    onward: Cow<'a, Graph>,
    backward: Option<Graph>,
    /// The nodes that a known case can infect directly, which no community may contain.
    exposed: BitSet,
    places: Vec<Place>,
    /// For each node of the boundary, the number of outside nodes that have arcs to it.
    unseen: Vec<u32>,
    /// The boundary's nodes, bucketed by their `unseen` count. Some entries are stale.
    buckets: Vec<Vec<u32>>,
    lowest: usize,
    /// The community with its boundary, in the order in which they grew. `inside` has the community
    /// alone.
    met: Vec<u32>,
    inside: Vec<u32>,
    /// The number of arcs examined so far.
    work: usize,
}

impl<'a> CommunityGrower<'a> {
    /// Prepares the search. Arcs whose probability is below `weakest` are ignored.
    fn new(
        problem: &'a Problem<'a>,
        knapsack: &'a Knapsack,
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
            knapsack,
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

    /// Grows communities around random nodes, and returns those that save more than `line` per unit
    /// of their separator's price, best first. The search examines about `allowance` arcs.
    fn communities(&mut self, line: f64, allowance: usize, stream: u64) -> Vec<Community> {
        let n = self.risks.len();
        let (mut communities, mut found, mut searches) = (Vec::new(), BitSet::new(n, []), 0u32);
        for draw in 0..n as u64 {
            let seed = (seed::uniform(stream, draw) * n as f64) as u32;
            if self.work < allowance && self.can_hold(seed) && !found.contains(seed) {
                // Each doubling of the allowed boundary is tried half as often, so that every size
                // gets the same work.
                searches += 1;
                let community =
                    self.around(seed, line, SMALLEST_BOUNDARY << searches.trailing_zeros());
                community.iter().flat_map(|own| &own.nodes).for_each(|&node| found.insert(node));
                communities.extend(community);
            }
        }
        let worth = |own: &Community| {
            own.at_risk / self.knapsack.cost(&own.separator).max(f64::MIN_POSITIVE)
        };
        communities.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        communities
    }

    fn can_hold(&self, node: u32) -> bool {
        self.risks[node as usize] >= SAFE && !self.exposed.contains(node)
    }

    /// Returns the most profitable community around `seed`, given that a unit of budget saves
    /// `line` elsewhere. A community's boundary first grows and then shrinks, and the search gives
    /// up if the boundary exceeds `widest`.
    fn around(&mut self, seed: u32, line: f64, widest: usize) -> Option<Community> {
        let (problem, knapsack, risks) = (self.problem, self.knapsack, self.risks);
        let cuts_links = problem.cuts_links();
        let at_risk = |node: u32| risks[node as usize] * problem.model.utility.get(node);
        // A boundary node that cannot be picked gets a price above the whole budget.
        let price = |node: u32| {
            let option = problem.choices.sole_option(node);
            option.map_or(2.0 * knapsack.total, |option| {
                knapsack.price(problem.choices.earliest(option))
            })
        };
        self.met.drain(..).for_each(|node| self.places[node as usize] = Place::Outside);
        self.buckets.iter_mut().for_each(Vec::clear);
        self.inside.clear();
        self.enter_boundary(seed);

        let (mut value, mut cost, mut counted) = (0.0, 0.0, 0);
        let (mut best, mut best_profit) = (None, 0.0);
        while self.met.len() - self.inside.len() <= widest
            && let Some(node) = self.next_of_boundary()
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
            if cost <= knapsack.total && value - line * cost > best_profit {
                (best, best_profit) =
                    (Some((value, self.met.len(), self.inside.len())), value - line * cost);
            }
        }
        let (at_risk, met, inside) = best?;
        self.inside[inside..].iter().for_each(|&node| self.places[node as usize] = Place::Boundary);
        let is_boundary = |node: &u32| self.places[*node as usize] == Place::Boundary;
        let elements: Vec<u32> = match cuts_links {
            true => {
                let arcs = self.inside[..inside].iter().flat_map(|&head| {
                    self.ways_in(head).filter_map(move |tail| problem.graph.find_arc(tail, head))
                });
                arcs.map(|arc| problem.choices.link_of_arc[arc]).collect()
            }
            false => self.met[..met].iter().copied().filter(is_boundary).collect(),
        };
        let options =
            elements.into_iter().filter_map(|element| problem.choices.sole_option(element));
        let separator = options.map(|option| problem.choices.earliest(option)).collect();
        Some(Community { at_risk, separator, nodes: self.met[..met].to_vec() })
    }

    /// Returns the nodes at risk outside the community that have arcs to `node`.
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
            .for_each(|new| self.enter_boundary(new));
    }

    fn enter_boundary(&mut self, node: u32) {
        self.places[node as usize] = Place::Boundary;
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
            onward.neighbours(node).iter().filter(|&&head| places[head as usize] == Place::Boundary)
        {
            unseen[head as usize] -= 1;
            list(head, unseen[head as usize]);
        }
        *work += 1 + onward.neighbours(node).len();
    }

    fn next_of_boundary(&mut self) -> Option<u32> {
        loop {
            match self.buckets.get_mut(self.lowest)?.pop() {
                Some(node)
                    if self.places[node as usize] == Place::Boundary && self.can_hold(node) =>
                {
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

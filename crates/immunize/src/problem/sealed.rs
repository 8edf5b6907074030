//! Detects *sealed* plans, to which no further pick could add anything. Such a plan is optimal with
//! no need for sampling. The test is one graph search.
//!
//! The search follows the infection along every arc that it could cross under the plan. If it
//! reaches nothing that a further pick could remove more often, then every outbreak runs as it
//! would under all picks together. It is not enough to ask which nodes are reachable, because a cut
//! may often protect a node and still leave a rare route to it.

use crate::Problem;
use crate::model::Model;
use crate::support::bitset::BitSet;

impl Problem<'_> {
    /// Returns whether no plan of any size saves more than `choices`.
    pub(crate) fn is_sealed_by(&self, choices: &[u32]) -> bool {
        let sure = self.offered_at_the_start(choices);
        let reached = self.follow(sure, |_, is_gap| (!is_gap).then_some(()));
        // If a pick can do harm, a plan with fewer picks might do better, unless nobody is
        // infected.
        reached.is_some_and(|reached| {
            !self.can_do_harm() || reached == self.model.seeding.case_count()
        })
    }

    /// If `choices` are sealed, returns the options that the infection can reach. The other options
    /// have no effect.
    pub(crate) fn met_if_sealed(&self, choices: &[u32]) -> Option<BitSet> {
        let mut met = BitSet::new(self.choices.options, []);
        self.follow(choices, |element, is_gap| {
            self.choices.for_each_option(element, |option, _| met.insert(option));
            (!is_gap).then_some(())
        })?;
        Some(met)
    }

    /// Returns the first options that could stop an infection which gets past `choices`, nearest
    /// first. An option is listed even if it may not be picked again.
    pub(crate) fn gaps_in(&self, choices: &[u32]) -> Vec<u32> {
        let mut gaps = Vec::new();
        self.follow(choices, |element, is_gap| {
            if is_gap {
                self.choices
                    .for_each_option(element, |option, _| gaps.push(self.choices.earliest(option)));
            }
            Some(())
        });
        self.choices.union(&[], gaps)
    }

    /// Calls `meet` with each element that the infection can reach, and with whether it is a *gap*,
    /// which means that a further pick could remove it more often. The search does not go past a
    /// gap, and stops if `meet` returns `None`. Returns the number of nodes reached.
    fn follow(
        &self,
        choices: &[u32],
        mut meet: impl FnMut(u32, bool) -> Option<()>,
    ) -> Option<usize> {
        let Model { dynamics, seeding, protection, .. } = &self.model;
        let (graph, options, leaks) = (self.graph, &self.choices, protection.wanes());
        // If the vaccine wanes, no step is the best in every outbreak. Otherwise the earliest step
        // is the best.
        let is_at_its_best = |&&choice: &&u32| {
            !(leaks && protection.is_timed())
                && choice <= options.earliest(options.option_of(choice))
        };
        let picked = choices.iter().filter(is_at_its_best).map(|&choice| options.option_of(choice));
        let picked = BitSet::new(options.options, picked);

        // This says whether the infection can pass `element`, or gives `None` if a further pick
        // could change that.
        let can_pass = |element: u32| {
            let chance = match protection.policy {
                Some(_) => None,
                None if self.cuts_links() => Some(1.0),
                None => Some(protection.acceptance.get(element)),
            };
            let is_whole = protection.is_perfect_for(element);
            let (mut is_picked, mut has_more) = (false, false);
            options.for_each_option(element, |option, _| {
                is_picked |= picked.contains(option);
                has_more |= options.useful_offers > 1.0 || !picked.contains(option);
            });
            match chance {
                Some(1.0) if is_picked && !leaks && is_whole => Some(false),
                _ if !is_whole && protection.overall_efficacy(element) == 0.0 => Some(true),
                Some(0.0) => Some(true),
                _ => (!has_more).then_some(true),
            }
        };
        let can_catch = |node: u32| {
            seeding.chance_of_being_susceptible(node) > 0.0
                || (dynamics.allows_reinfection() && seeding.is_case(node))
        };
        let mut reached = seeding.cases().to_vec();
        let mut seen = BitSet::new(graph.node_count(), reached.iter().copied());
        // Whatever the plan is, these nodes may be incubating already.
        let past_arcs = seeding.past_cases().flat_map(|(node, _)| self.possible_arcs(node));
        let incubating = past_arcs.map(|arc| graph.head(arc));
        reached.extend(incubating.filter(|&node| can_catch(node) && seen.add(node)));
        let mut enter = |element: u32, node: u32, reached: &mut Vec<u32>| {
            if can_catch(node) {
                let passes = can_pass(element);
                meet(element, passes.is_none())?;
                if passes == Some(true) && !seen.contains(node) {
                    seen.insert(node);
                    reached.push(node);
                }
            }
            Some(())
        };
        for node in seeding.introductions.possible_nodes() {
            enter(node, node, &mut reached)?;
        }
        for _ in 0..dynamics.most_hops() {
            if reached.is_empty() {
                break;
            }
            for node in std::mem::take(&mut reached) {
                for arc in self.possible_arcs(node) {
                    let head = graph.head(arc);
                    enter(
                        options.link_of_arc.get(arc).copied().unwrap_or(head),
                        head,
                        &mut reached,
                    )?;
                }
            }
        }
        Some(seen.count())
    }
}

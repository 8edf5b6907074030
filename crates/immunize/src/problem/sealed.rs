//! Plans that are optimal for a reason that needs no sampling.
//!
//! Follow the infection everywhere that it could go under the plan. If it meets nothing that some
//! pick could remove more often, every outbreak runs as it would under all picks at once. Who can
//! be reached is not enough to go by: a cut may spare a node often, and leave a rare way to it.

use crate::Problem;
use crate::support::bitset::BitSet;

impl Problem<'_> {
    /// Whether no plan of any size saves more than `choices`.
    pub(crate) fn is_sealed_by(&self, choices: &[u32]) -> bool {
        let reached = self.follow(choices, |_, is_gap| (!is_gap).then_some(()));
        // Where a pick can do harm, a plan with fewer might do better, unless no one is infected.
        reached.is_some_and(|reached| {
            !self.setting.can_do_harm() || reached == self.setting.infected.len()
        })
    }

    /// If `choices` are sealed, the options that the infection can meet. The rest do nothing.
    pub(crate) fn met_if_sealed(&self, choices: &[u32]) -> Option<BitSet> {
        let mut met = BitSet::new(self.choices.options, []);
        self.follow(choices, |element, is_gap| {
            self.choices.for_each_option(element, |option, _| met.insert(option));
            (!is_gap).then_some(())
        })?;
        Some(met)
    }

    /// The options that could first stop an infection that gets past `choices`, the nearest first.
    /// Each is listed whether or not it may be picked again.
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

    /// Calls `meet` with each element that the infection can meet, and whether it is a *gap*: a further
    /// pick could remove it more often. Goes no further at a gap, and stops if `meet` returns `None`.
    /// Returns how many nodes it reached.
    fn follow(
        &self,
        choices: &[u32],
        mut meet: impl FnMut(u32, bool) -> Option<()>,
    ) -> Option<usize> {
        let (graph, setting, options) = (self.graph, &self.setting, &self.choices);
        let leaks = setting.layers.as_ref().is_some_and(|layers| layers.leak > 0.0);
        // Under a leak no step is the best in every outbreak. Otherwise the earliest is.
        let is_at_its_best = |&&choice: &&u32| {
            !(leaks && setting.is_timed()) && choice <= options.earliest(options.option_of(choice))
        };
        let picked = choices.iter().filter(is_at_its_best).map(|&choice| options.option_of(choice));
        let picked = BitSet::new(options.options, picked);

        // Whether the infection can pass `element`, or `None` if a further pick could change that.
        let can_pass = |element: u32| {
            let chance = match setting.policy {
                Some(_) => None,
                None if setting.cuts_links() => Some(1.0),
                None => Some(setting.acceptance.get(element)),
            };
            let vaccine = &setting.vaccine;
            let is_whole =
                !self.has_gates || (vaccine.delay == 0.0 && vaccine.efficacy.get(element) == 1.0);
            let (mut is_picked, mut has_more) = (false, false);
            options.for_each_option(element, |option, _| {
                is_picked |= picked.contains(option);
                has_more |= options.useful_offers > 1.0 || !picked.contains(option);
            });
            match chance {
                Some(1.0) if is_picked && !leaks && is_whole => Some(false),
                _ if !is_whole && vaccine.overall_efficacy(element) == 0.0 => Some(true),
                Some(0.0) => Some(true),
                _ => (!has_more).then_some(true),
            }
        };
        let is_known = |node: u32| setting.infected.binary_search(&node).is_ok();
        // In steps, known cases can catch it again.
        let can_catch = |node: u32| match is_known(node) {
            true => setting.layers.is_some(),
            false => setting.susceptibility.get(node) > 0.0,
        };

        let introduced = graph.nodes().filter(|&node| self.starts.share(node) > 0.0);
        let mut reached = setting.infected.clone();
        let mut seen = BitSet::new(graph.node_count(), reached.iter().copied());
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
        for node in introduced {
            enter(node, node, &mut reached)?;
        }
        // The infection makes at most one hop a step.
        for _ in 0..setting.layers.as_ref().map_or(u32::MAX, |layers| layers.horizon) {
            if reached.is_empty() {
                break;
            }
            for node in std::mem::take(&mut reached) {
                for arc in graph.arcs(node).filter(|&arc| self.probabilities.get(arc) > 0.0) {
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

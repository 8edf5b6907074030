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
            let (mut is_picked, mut has_more) = (false, false);
            options.for_each_option(element, |option, _| {
                is_picked |= picked.contains(option);
                has_more |= setting.repeat || !picked.contains(option);
            });
            match chance {
                Some(1.0) if is_picked && !leaks => Some(false),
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
        let mut waiting = setting.infected.clone();
        let mut seen = BitSet::new(graph.node_count(), waiting.iter().copied());
        let mut enter = |element: u32, node: u32, waiting: &mut Vec<u32>| {
            if can_catch(node) && can_pass(element)? && !seen.contains(node) {
                seen.insert(node);
                waiting.push(node);
            }
            Some(())
        };
        let search = || {
            for node in introduced {
                enter(node, node, &mut waiting)?;
            }
            while let Some(node) = waiting.pop() {
                for arc in graph.arcs(node).filter(|&arc| self.probabilities.get(arc) > 0.0) {
                    let head = graph.head(arc);
                    enter(
                        options.link_of_arc.get(arc).copied().unwrap_or(head),
                        head,
                        &mut waiting,
                    )?;
                }
            }
            Some(())
        };
        search().is_some()
    }
}

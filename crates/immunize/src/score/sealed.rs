//! Plans that are optimal for a reason that needs no sampling.

use crate::Problem;
use crate::support::bitset::BitSet;

impl Problem<'_> {
    /// Whether the infection can reach no more nodes under `choices` than under every pick at once.
    pub(crate) fn is_sealed_by(&self, choices: &[u32]) -> bool {
        let (setting, options) = (&self.setting, &self.choices);
        // In steps, a link between two cases still matters, since they infect each other again.
        let holds_in_steps = setting
            .layers
            .as_ref()
            .is_none_or(|layers| layers.leak == 0.0 && !setting.cuts_links());
        let has_fixed_start = setting.introductions == 0 || !setting.cuts_links();
        if !(setting.acceptance.is_one()
            && setting.policy.is_none()
            && holds_in_steps
            && has_fixed_start)
        {
            return false;
        }
        let in_time =
            choices.iter().filter(|&&choice| choice <= options.earliest(options.option_of(choice)));
        let held = BitSet::new(options.options, in_time.map(|&choice| options.option_of(choice)));
        self.reached_despite(|option| held.contains(option)) == self.reached_despite(|_| true)
    }

    /// How many nodes can be infected when the options that `is_picked` accepts all hold.
    fn reached_despite(&self, is_picked: impl Fn(u32) -> bool) -> usize {
        let is_open = |element: u32| {
            let mut is_open = true;
            self.choices.for_each_option(element, |option, _| is_open &= !is_picked(option));
            is_open
        };
        let introduced =
            self.graph.nodes().filter(|&node| self.starts.share(node) > 0.0 && is_open(node));
        let mut waiting: Vec<u32> =
            self.setting.infected.iter().copied().chain(introduced).collect();
        let (mut seen, mut count) = (BitSet::new(self.graph.node_count(), []), 0);
        while let Some(node) = waiting.pop() {
            if !seen.contains(node) {
                seen.insert(node);
                count += 1;
                let passes = |&arc: &usize| {
                    let element =
                        self.choices.link_of_arc.get(arc).copied().unwrap_or(self.graph.head(arc));
                    !seen.contains(self.graph.head(arc))
                        && self.probabilities.get(arc) > 0.0
                        && is_open(element)
                };
                waiting
                    .extend(self.graph.arcs(node).filter(passes).map(|arc| self.graph.head(arc)));
            }
        }
        count
    }
}

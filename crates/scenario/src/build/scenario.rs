//! A network with its probabilities and its setting.

use graphgen::{Households, Probabilities};
use immunize::{Budget as Allowance, Item, Pick, Problem, Setting, Target};

use super::clock::Clock;
use super::costs::Costs;
use super::link_groups::LinkGroups;
use super::steps::Steps;
use crate::error::{Result, ensure};
use crate::options::values::as_percentage;
use crate::text::{counted, money};
use crate::{Budget, Instance, Options};

/// Checked as a whole: the probabilities and the setting fit the instance.
pub struct Scenario<'a> {
    pub instance: &'a Instance,
    pub probabilities: Probabilities,
    pub setting: Setting,
    /// By position in the setting's target.
    pub group_names: Vec<String>,
    /// Set when whole households are what is picked.
    pub households: Option<Households>,
    /// Set when groups of links are what is picked.
    pub(super) link_groups: Option<LinkGroups>,
    /// Those whose status is `immune`, in order. The setting has them as excluded, with no susceptibility.
    pub immune: Vec<u32>,
    /// Set when contacts are followed in time order.
    pub steps: Option<Steps>,
    pub costs: Costs,
    pub notes: Vec<String>,
    /// What should stand beside the answer.
    pub cautions: Vec<String>,
    /// What may have been misread.
    pub doubts: Vec<String>,
}

impl Scenario<'_> {
    pub fn problem(&self) -> Result<Problem<'_>> {
        Ok(Problem::new(&self.instance.graph, &self.probabilities, self.setting.clone())?)
    }

    /// Adds a line under what was read, unless it is there.
    pub(crate) fn note(&mut self, note: String) {
        let note = format!("  {note}");
        self.notes.extend((!self.notes.contains(&note)).then_some(note));
    }

    pub(crate) fn clock(&self) -> Clock {
        Clock::new(self.steps, self.setting.disease.as_ref())
    }

    pub fn infected_ids(&self) -> Vec<String> {
        self.setting.infected.iter().map(|&node| self.instance.labels.get(node).into()).collect()
    }

    /// `pick` in a form that holds in any window of time: a group of links goes by its place in its file.
    pub(crate) fn portable(&self, pick: Pick) -> Pick {
        match (pick.item, &self.link_groups) {
            (Item::Group(group), Some(groups)) => {
                Pick::at(Item::Group(groups.in_file(group)), pick.step)
            }
            _ => pick,
        }
    }

    /// What a [portable](Self::portable) pick is here, or `None` if it has nothing to act on: a link or
    /// a group of links that does not occur, or someone who is immune already.
    pub(crate) fn local(&self, pick: Pick) -> Option<Pick> {
        let is_immune = |node| {
            [&self.setting.recovered, &self.immune]
                .iter()
                .any(|own| own.binary_search(&node).is_ok())
        };
        let item = match (pick.item, &self.link_groups) {
            (Item::Link(u, v), _) => self.instance.graph.find_arc(u, v).map(|_| pick.item),
            (Item::Group(group), Some(groups)) => groups.in_target(group).map(Item::Group),
            (Item::Node(node), _) if is_immune(node) => None,
            (item, _) => Some(item),
        };
        Some(Pick::at(item?, pick.step))
    }

    /// The size of the largest household, or 1.
    pub fn doses_per_pick(&self) -> usize {
        self.households.as_ref().map_or(1, Households::largest)
    }

    /// `3 households`, or `cost 12.5`.
    pub fn in_words(&self, budget: Allowance) -> String {
        match (budget, self.pick_word()) {
            (Allowance::Picks(picks), pick) => counted(picks, pick),
            (spend, "dose") => format!("cost {}", money(spend.amount())),
            // Single nodes may do far better for the same money.
            (spend, pick) => format!("whole {pick}s at cost {}", money(spend.amount())),
        }
    }

    pub(crate) fn pick_word(&self) -> &'static str {
        match self.setting.target {
            Target::Nodes => "dose",
            Target::Links => "link",
            _ if self.households.is_some() => "household",
            _ => "group",
        }
    }

    /// What `-k` or `--spend` allows, if either is given.
    pub fn budget(&self, options: &Options) -> Result<Option<Allowance>> {
        let picks = self.k(options).map(|k| self.picks_within(k)).transpose()?;
        Ok(picks.map(Allowance::Picks).or(options.spend.map(Allowance::Spend)))
    }

    /// How many there are of what `-k` counts, and what one is called.
    pub(crate) fn candidates(&self) -> (usize, &'static str) {
        let graph = &self.instance.graph;
        match &self.setting.target {
            Target::Links => (graph.edge_count(), "link"),
            Target::Groups(_) | Target::LinkGroups(_) if self.households.is_none() => {
                (self.group_names.len(), "group")
            }
            _ => (graph.node_count(), "node"),
        }
    }

    /// `-k` as a count. A share is rounded to the nearest, and is at least 1.
    pub fn k(&self, options: &Options) -> Option<usize> {
        let (all, _) = self.candidates();
        match options.k.as_ref()? {
            Budget::Count(k) => Some(*k),
            Budget::Share(text) => {
                Some(((as_percentage(text)? * all as f64).round() as usize).max(1))
            }
        }
    }

    /// How many picks `k` buys: ⌊k/a⌋ households, or else k.
    fn picks_within(&self, k: usize) -> Result<usize> {
        let size = self.doses_per_pick();
        ensure!(
            k >= size,
            "-k is {k}, but the largest household has {size} members; raise -k or --household-threshold"
        );
        Ok(k / size)
    }
}

//! A network with its probabilities and its setting.

use graphgen::{Graph, Households, Probabilities};
use graphio::Today;
use immunize::{Budget, Item, Pick, Problem, Setting, Target};

use super::dynamics::Dynamics;
use super::link_groups::LinkGroups;
use super::steps::Steps;
use crate::Instance;
use crate::error::{Result, ensure};
use crate::request::{Limit, Request};
use crate::text::{counted, money};

/// A network with its probabilities and its setting, which have been checked against each other.
#[derive(Clone)]
pub(crate) struct Scenario<'a> {
    pub instance: &'a Instance,
    pub request: &'a Request<'a>,
    pub probabilities: Probabilities,
    /// The solver's setting. Use [`Scenario::dynamics`] to ask which model it describes.
    pub setting: Setting,
    /// The name of each group in the setting's target.
    pub group_names: Vec<String>,
    /// The households, if whole households are picked.
    pub households: Option<Households>,
    /// The groups of links, if those are picked.
    pub link_groups: Option<LinkGroups>,
    /// The nodes whose status is `immune`, in ascending order. In the setting they are excluded,
    /// and have a susceptibility of 0.
    pub immune: Vec<u32>,
    /// The steps of the log, if contacts are followed in time order.
    pub steps: Option<Steps>,
    /// The time at which the plan starts, if the user gave it.
    pub today: Option<Today>,
    pub costs: Costs,
    /// The notes on what was read and inferred. The notes, the cautions and the doubts are all in
    /// the markup of a [`Message`](crate::Message).
    pub notes: Vec<String>,
    /// The warnings that go with the result.
    pub cautions: Vec<String>,
    /// The doubts about how the input was read.
    pub doubts: Vec<String>,
}

/// Where the costs of offers come from, and whether the budget limits them.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Costs {
    pub source: CostSource,
    /// Whether the budget limits the plan's cost, and not its number of picks.
    pub are_the_measure: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum CostSource {
    /// Each dose or cut link costs 1.
    #[default]
    Unit,
    Column,
    /// A column `cost` exists, but it does not hold costs, and nothing depends on it.
    Unreadable,
}

/// The kind of thing that a plan's picks are.
pub(crate) struct Grouping {
    pub target: Target,
    /// The name of each group in the target.
    pub names: Vec<String>,
    pub households: Option<Households>,
    pub link_groups: Option<LinkGroups>,
}

impl Grouping {
    pub(super) fn named(target: Target, names: Vec<String>) -> Self {
        Self { target, names, households: None, link_groups: None }
    }

    pub(super) fn of_link_groups(groups: LinkGroups, graph: &Graph) -> Self {
        let (target, names) = groups.target(graph);
        Self { link_groups: Some(groups), ..Self::named(target, names) }
    }
}

impl Scenario<'_> {
    pub(crate) fn pick_among(
        &mut self,
        Grouping { target, names, households, link_groups }: Grouping,
    ) {
        (self.setting.target, self.group_names) = (target, names);
        (self.households, self.link_groups) = (households, link_groups);
    }

    pub(crate) fn dynamics(&self) -> Dynamics<'_> {
        Dynamics::of(&self.setting, self.steps)
    }

    /// Returns the known cases, in ascending order.
    pub(crate) fn known_cases(&self) -> &[u32] {
        &self.setting.infected
    }

    /// Returns whether `node` could be infected, and is not infected yet.
    pub(crate) fn is_at_risk(&self, node: u32) -> bool {
        let mut lists = [self.known_cases(), &self.setting.recovered].into_iter();
        self.setting.susceptibility.get(node) > 0.0
            && lists.all(|own| own.binary_search(&node).is_err())
    }

    /// Returns whether `node` has recovered, is immune, or has had a dose.
    pub(crate) fn needs_no_dose(&self, node: u32) -> bool {
        [&self.setting.recovered, &self.immune].iter().any(|own| own.binary_search(&node).is_ok())
            || self.setting.history.doses.binary_search_by_key(&node, |dose| dose.node).is_ok()
    }

    /// Returns whether any known case can start an infection.
    pub(crate) fn has_known_sources(&self) -> bool {
        !self.known_cases().is_empty() || !self.setting.history.onsets.is_empty()
    }

    /// Returns whether the options say that the outbreak began before the plan starts.
    pub(crate) fn is_under_way(&self) -> bool {
        self.today.is_some() || self.setting.history != Default::default()
    }

    /// Returns the number of infected nodes from which an outbreak is large.
    pub(crate) fn large(&self) -> usize {
        self.request.judging.large.unwrap_or(self.instance.graph.node_count().div_ceil(10))
    }

    pub fn problem(&self) -> Result<Problem<'_>> {
        Ok(Problem::new(&self.instance.graph, &self.probabilities, self.setting.clone())?)
    }

    /// Adds a note under the line that says what was read, unless the note is already there.
    pub(crate) fn note(&mut self, note: String) {
        let note = format!("  {note}");
        self.notes.extend((!self.notes.contains(&note)).then_some(note));
    }

    pub fn infected_ids(&self) -> Vec<String> {
        self.known_cases().iter().map(|&node| self.instance.labels.get(node).into()).collect()
    }

    /// Converts `pick` into a *portable* form, which is valid in any window of time. In that form,
    /// a group of links is identified by its position in its file.
    pub(crate) fn portable(&self, pick: Pick) -> Pick {
        match (pick.item, &self.link_groups) {
            (Item::Group(group), Some(groups)) => {
                Pick::at(Item::Group(groups.in_file(group)), pick.step)
            }
            _ => pick,
        }
    }

    /// Converts a [portable](Self::portable) pick into a pick of this scenario. Returns `None` if
    /// it has nothing to act on, because its links do not occur here, or its node is already immune
    /// or vaccinated.
    pub(crate) fn local(&self, pick: Pick) -> Option<Pick> {
        let item = match (pick.item, &self.link_groups) {
            (Item::Link(u, v), _) => self.instance.graph.find_arc(u, v).map(|_| pick.item),
            (Item::Group(group), Some(groups)) => groups.in_target(group).map(Item::Group),
            (Item::Node(node), _) if self.needs_no_dose(node) => None,
            (item, _) => Some(item),
        };
        Some(Pick::at(item?, pick.step))
    }

    /// Returns the size of the largest household if households are picked, and otherwise 1.
    pub fn doses_per_pick(&self) -> usize {
        self.households.as_ref().map_or(1, Households::largest)
    }

    /// Describes a budget, such as `3 households` or `cost 12.5`.
    pub fn in_words(&self, budget: Budget) -> String {
        match (budget, self.pick_word()) {
            (Budget::Picks(picks), pick) => counted(picks, pick),
            (spend, "dose") => format!("cost {}", money(spend.amount())),
            // The description names the kind of pick, because single nodes may do far better for
            // the same money.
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

    /// Returns the budget that `-k` or `--spend` gives, if either is given.
    pub fn budget(&self) -> Result<Option<Budget>> {
        match self.request.limit {
            Some(Limit::Spend(spend)) => Ok(Some(Budget::Spend(spend))),
            _ => self.k().map(|k| self.picks_within(k).map(Budget::Picks)).transpose(),
        }
    }

    /// Returns the number of the things that `-k` counts, and the word for one of them.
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

    /// Returns `-k` as a count. A share is rounded to the nearest count, and is at least 1.
    pub fn k(&self) -> Option<usize> {
        match self.request.limit? {
            Limit::Count(k) => Some(k),
            Limit::Share(share) => {
                Some(((share * self.candidates().0 as f64).round() as usize).max(1))
            }
            Limit::Spend(_) | Limit::Goal(_) => None,
        }
    }

    /// Returns the number of picks that `k` buys, which is ⌊k/a⌋ for households and otherwise k.
    fn picks_within(&self, k: usize) -> Result<usize> {
        let size = self.doses_per_pick();
        ensure!(
            k >= size,
            "⟦-k⟧ is {k}, but the largest household has {size} members; raise ⟦-k⟧ or ⟦--household-threshold⟧"
        );
        Ok(k / size)
    }
}

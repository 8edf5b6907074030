//! Numbers what can be picked, and says which vertices of an outbreak each pick removes.
//!
//! An *element* is a node or a link of the network. An *option* is something that a plan can pick:
//! a node, a link or a group. A *choice* is an option together with a step, and has the number
//! `option · steps + step`. A pick's *dose* is the number of times that its option was picked
//! earlier in the plan.

use graphgen::{Graph, seed};

use crate::draw::coins::Coins;
use crate::model::Model;
use crate::support::bitset::BitSet;
use crate::{Error, Item, Pick, Problem, Target};

/// A plan makes at most this many offers to one node or group. The time to choose grows with the
/// square of the number of offers.
pub(crate) const MOST_OFFERS: u32 = 500;
/// A further offer is not made once the probability that all earlier offers fail is below this.
const NEGLIGIBLE: f64 = 1e-9;

/// The options and choices of one problem. No eligible option can remove an infected, recovered or
/// excluded node.
#[derive(Debug)]
pub(crate) struct Choices {
    /// The number of steps at which a pick may be given.
    pub steps: u32,
    /// The number of options.
    pub options: usize,
    /// The options that could remove anything.
    pub eligible: BitSet,
    /// If links are cut, the element of each arc. Both directions of an edge have the same element.
    pub link_of_arc: Vec<u32>,
    /// Whether a pick is certain to remove its elements at every step.
    pub certain: bool,
    /// The number of offers to one option that can change an outbreak. It may exceed
    /// [`MOST_OFFERS`].
    pub useful_offers: f64,
    first_useful_step: u32,
    groups: Option<Groups>,
    /// The element of option 0, if options are single elements.
    first_element: u32,
    /// The probability that a vaccine still works, indexed by the number of steps since it was
    /// given.
    still_immune: Vec<f64>,
}

#[derive(Debug)]
struct Groups {
    /// The elements of each group, in the order given.
    members: Vec<Vec<u32>>,
    /// For each element that can be removed, the groups that it belongs to, each with its index in
    /// that group.
    memberships: Vec<Vec<(u32, u32)>>,
}

impl Groups {
    fn new(members: Vec<Vec<u32>>, removable: &[bool]) -> Result<Self, Error> {
        let mut memberships = vec![Vec::new(); removable.len()];
        for (index, group) in members.iter().enumerate() {
            if group.is_empty() {
                return Err(Error::BadGroup { index, problem: "is empty" });
            }
            for (place, &element) in group.iter().enumerate() {
                let problem = "has a member that is not in the network";
                let list = memberships
                    .get_mut(element as usize)
                    .ok_or(Error::BadGroup { index, problem })?;
                let is_new = list.last().is_none_or(|&(group, _)| group != index as u32);
                if removable[element as usize] && is_new {
                    list.push((index as u32, place as u32));
                }
            }
        }
        Ok(Self { members, memberships })
    }
}

pub(super) fn find_link(graph: &Graph, u: u32, v: u32) -> Option<u32> {
    let (tail, head) = if graph.is_directed() { (u, v) } else { (u.min(v), u.max(v)) };
    let arc = graph.nodes().contains(&tail).then(|| graph.find_arc(tail, head))??;
    Some(arc as u32)
}

/// Returns how many offers to one option can matter. An offer fails if it is refused, or if the
/// vaccine wanes. Efficacy is irrelevant, because a second vaccine stops the same attempts as the
/// first.
fn useful_offers(Model { protection, dynamics, .. }: &Model) -> f64 {
    if !protection.repeats {
        return 1.0;
    }
    let chances = protection.acceptance.values().iter().copied().filter(|&chance| chance > 0.0);
    let lasts = (1.0 - protection.waning).powf(dynamics.most_hops().into());
    match (chances.fold(1.0, f64::min) * lasts, &protection.policy) {
        // A custom policy may refuse an offer whatever the acceptance is.
        (1.0, Some(_)) => MOST_OFFERS.into(),
        (holds, _) => (NEGLIGIBLE.ln() / (-holds).ln_1p()).ceil().max(1.0),
    }
}

impl Choices {
    /// Numbers the choices. A pick can remove vertices at steps up to `last_step`.
    pub(crate) fn new(graph: &Graph, model: &Model, last_step: u32) -> Result<Self, Error> {
        let Model { target, seeding, protection, .. } = model;
        let (n, cuts_links) = (graph.node_count() as u32, target.cuts_links());
        let link = |u, v| find_link(graph, u, v).map_or(u32::MAX, |arc| n + arc);
        let mut removable = vec![!cuts_links; n as usize];
        for &node in seeding.infected_or_recovered().chain(&model.excluded) {
            removable[node as usize] = false;
        }
        let mut link_of_arc = Vec::new();
        if cuts_links {
            link_of_arc.extend(graph.all_arcs().map(|(u, v, _)| link(u, v)));
            removable.extend(link_of_arc.iter().zip(n..).map(|(&link, own)| link == own));
        }
        let groups = match target {
            Target::Nodes | Target::Links => None,
            Target::Groups(groups) => Some(Groups::new(groups.clone(), &removable)?),
            Target::LinkGroups(groups) => {
                let links =
                    |group: &Vec<(u32, u32)>| group.iter().map(|&(u, v)| link(u, v)).collect();
                Some(Groups::new(groups.iter().map(links).collect(), &removable)?)
            }
        };
        let first_element = if cuts_links { n } else { 0 };
        let eligible: Vec<bool> = match &groups {
            Some(groups) => groups
                .members
                .iter()
                .map(|group| group.iter().any(|&e| removable[e as usize]))
                .collect(),
            None => removable.split_off(first_element as usize),
        };
        let lasts = |elapsed| (1.0 - protection.waning).powi(elapsed as i32);
        Ok(Self {
            steps: if protection.is_timed() { last_step + 1 } else { 1 },
            certain: protection.acceptance.is_one()
                && protection.policy.is_none()
                && !model.dynamics.allows_reinfection(),
            still_immune: (0..=last_step).map(lasts).collect(),
            options: eligible.len(),
            eligible: BitSet::new(
                eligible.len(),
                (0..).zip(&eligible).filter(|(_, is)| **is).map(|(option, _)| option),
            ),
            link_of_arc,
            useful_offers: useful_offers(model),
            first_useful_step: u32::from(protection.is_timed() && !seeding.has_introductions()),
            groups,
            first_element,
        })
    }

    /// Returns the most offers that a chosen plan makes to one option.
    #[inline]
    pub(crate) fn most_offers(&self) -> u32 {
        (self.useful_offers as u32).min(MOST_OFFERS)
    }

    pub(crate) fn count(&self) -> usize {
        self.options * self.steps as usize
    }

    #[inline]
    pub(crate) fn option_of(&self, choice: u32) -> u32 {
        if self.steps == 1 { choice } else { choice / self.steps }
    }

    /// Returns the choice that applies `option` before the first infections. A timed vaccine is
    /// best given at step 1, because a vaccine at step 0 only has more time to wane. If there are
    /// introductions to stop, step 0 is best.
    pub(crate) fn earliest(&self, option: u32) -> u32 {
        option * self.steps + self.first_useful_step
    }

    pub(crate) fn are_grouped(&self) -> bool {
        self.groups.is_some()
    }

    /// Returns the eligible option that is `element`. Options must be single elements.
    #[inline]
    pub(crate) fn sole_option(&self, element: u32) -> Option<u32> {
        let option = element.wrapping_sub(self.first_element);
        self.eligible.contains(option).then_some(option)
    }

    /// Calls `visit` with each option that could remove `element`, and the element's index in that
    /// option.
    #[inline]
    pub(crate) fn for_each_option(&self, element: u32, mut visit: impl FnMut(u32, u32)) {
        if let Some(groups) = &self.groups {
            let memberships = groups.memberships.get(element as usize).into_iter().flatten();
            memberships.for_each(|&(group, place)| visit(group, place));
        } else if let Some(option) = self.sole_option(element) {
            visit(option, 0);
        }
    }

    /// Calls `visit` with each element that `option` could remove, and its index in the option, in
    /// order.
    #[inline]
    pub(crate) fn for_each_offer(&self, option: u32, mut visit: impl FnMut(u32, u32)) {
        let Some(groups) = &self.groups else { return visit(self.first_element + option, 0) };
        for (&element, place) in groups.members[option as usize].iter().zip(0..) {
            if groups.memberships[element as usize].contains(&(option, place)) {
                visit(element, place);
            }
        }
    }

    /// Returns the distinct elements that `option` could remove.
    pub(crate) fn offers(&self, option: u32) -> Vec<u32> {
        let mut own = Vec::new();
        self.for_each_element(option, |element| {
            self.for_each_option(element, |other, _| {
                own.extend((other == option).then_some(element))
            });
        });
        own.sort_unstable();
        own.dedup();
        own
    }

    pub(crate) fn eligible_options(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.options as u32).filter(|&option| self.eligible.contains(option))
    }

    /// Returns the options that `plan` holds.
    pub(crate) fn held_by(&self, plan: &[u32]) -> BitSet {
        BitSet::new(self.options, plan.iter().map(|&choice| self.option_of(choice)))
    }

    /// Returns `plan`, followed by each choice of `more` whose option is not in the result yet.
    pub(crate) fn union(&self, plan: &[u32], more: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let mut held = self.held_by(plan);
        let is_new = |&choice: &u32| {
            let was_held = held.contains(self.option_of(choice));
            held.insert(self.option_of(choice));
            !was_held
        };
        plan.iter().copied().chain(more.into_iter().filter(is_new)).collect()
    }

    pub(crate) fn for_each_element(&self, option: u32, mut visit: impl FnMut(u32)) {
        match &self.groups {
            Some(groups) => groups.members[option as usize].iter().copied().for_each(visit),
            None => visit(self.first_element + option),
        }
    }
}

/// One offer of one option, as received by one of the option's members.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Dose {
    pub option: u32,
    pub place: u32,
    pub number: u32,
}

impl Dose {
    /// Returns the seed of this offer's random numbers in the outbreak `seed`.
    #[inline]
    fn coins(self, seed: u64) -> u64 {
        seed::derive(Coins::Offers.of(seed), u64::from(self.option) << 32 | u64::from(self.number))
    }
}

impl Problem<'_> {
    /// Returns the steps at which giving `dose` would remove the vertex `label` from the outbreak
    /// `seed`.
    ///
    /// The random numbers are hashes of the outbreak's seed, so nothing is stored and every plan
    /// gets the same ones. A single random number decides how long immunity lasts, so lost immunity
    /// never returns.
    #[inline]
    pub(crate) fn removing_steps(&self, dose: Dose, label: u32, seed: u64) -> std::ops::Range<u32> {
        match self.choices.certain {
            true => 0..u32::from(self.labels.step(label) == 0),
            false => self.removing_steps_by_chance(dose, label, seed),
        }
    }

    fn removing_steps_by_chance(&self, dose: Dose, label: u32, seed: u64) -> std::ops::Range<u32> {
        let (choices, now) = (&self.choices, self.labels.step(label));
        let Some(still_immune) = choices.still_immune.get(..=now as usize) else {
            // The vertices past the horizon only carry a node's utility, and no pick removes them.
            return 0..0;
        };
        let seed = dose.coins(seed);
        if !self.cuts_links() && !self.is_accepted(dose, seed) {
            return 0..0;
        }
        let luck = seed::uniform(seed, !u64::from(dose.place));
        let lasts = still_immune.partition_point(|&chance| luck < chance) as u32;
        now + 1 - lasts..choices.steps.min(now + 1)
    }

    /// Returns whether `dose` is taken in the outbreak `seed`.
    #[inline]
    pub(crate) fn is_taken(&self, dose: Dose, seed: u64) -> bool {
        self.choices.certain || self.is_accepted(dose, dose.coins(seed))
    }

    fn is_accepted(&self, dose: Dose, coins: u64) -> bool {
        let (alone, groups) = ([dose.option], self.choices.groups.as_ref());
        let members = groups.map_or(&alone[..], |own| &own.members[dose.option as usize]);
        self.model.protection.is_accepted(members, dose.place as usize, coins)
    }

    /// Returns whether each choice removes at most one vertex that matters, so that a dominator
    /// tree gives its gain. The two directions of a link count as one vertex, because no node's
    /// infection depends on both. A node's two gates also count as one, because the outgoing gate
    /// matters only if the incoming gate does not.
    pub(crate) fn removes_single_vertices(&self) -> bool {
        !self.choices.are_grouped() && !self.model.dynamics.allows_reinfection()
    }

    pub(crate) fn link_ends(&self, arc: u32) -> (u32, u32) {
        let (mut low, mut high) = (0, self.graph.node_count() as u32);
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.graph.arcs(middle).start <= arc as usize { low = middle } else { high = middle }
        }
        (low, self.graph.head(arc as usize))
    }

    /// Lists once every pick that could remove anything, each at its earliest useful step.
    pub fn every_pick(&self) -> Vec<Pick> {
        let eligible = self.choices.eligible_options();
        eligible.map(|option| self.pick_of(self.choices.earliest(option))).collect()
    }

    /// Returns the number of offers that `plan` makes to nodes, or the number of links that it
    /// cuts. Any [reserves](crate::Rollout::pass_on) are left out.
    ///
    /// # Errors
    /// Returns an error if a pick is not allowed in this setting.
    pub fn doses(&self, plan: &[Pick]) -> Result<usize, Error> {
        Ok(self.offered_by(&self.choices_of(plan)?).len())
    }

    /// Returns the node or the link of each of the plan's [doses](Self::doses).
    ///
    /// # Errors
    /// Returns an error if a pick is not allowed in this setting.
    pub fn offers(&self, plan: &[Pick]) -> Result<Vec<Item>, Error> {
        let item = |element: u32| match element.checked_sub(self.graph.node_count() as u32) {
            None => Item::Node(element),
            Some(arc) => self.link_of(arc),
        };
        Ok(self.offered_by(&self.choices_of(plan)?).into_iter().map(item).collect())
    }

    /// Returns `plan` without its reserves.
    pub(crate) fn first_offers<'p>(&self, plan: &'p [u32]) -> &'p [u32] {
        &plan[..plan.len().min(self.model.rollout.pass_on.unwrap_or(usize::MAX))]
    }

    pub(crate) fn offered_by(&self, choices: &[u32]) -> Vec<u32> {
        let offers = |&choice: &u32| self.choices.offers(self.choices.option_of(choice));
        let mut reached: Vec<u32> = self.first_offers(choices).iter().flat_map(offers).collect();
        if self.cuts_links() {
            reached.sort_unstable();
            reached.dedup();
        }
        reached
    }

    fn link_of(&self, arc: u32) -> Item {
        let (u, v) = self.link_ends(arc);
        Item::Link(u, v)
    }

    pub(crate) fn pick_of(&self, choice: u32) -> Pick {
        let option = self.choices.option_of(choice);
        let item = match self.model.target {
            Target::Nodes => Item::Node(option),
            Target::Links => self.link_of(option),
            Target::Groups(_) | Target::LinkGroups(_) => Item::Group(option as usize),
        };
        Pick::at(item, choice % self.choices.steps)
    }

    pub(crate) fn choices_of(&self, picks: &[Pick]) -> Result<Vec<u32>, Error> {
        let mut picked = vec![false; self.choices.options];
        let mut choice_of = |pick: &Pick| {
            let option = match (&self.model.target, pick.item) {
                (Target::Nodes, Item::Node(node)) => Some(node as usize),
                (Target::Links, Item::Link(u, v)) => {
                    find_link(self.graph, u, v).map(|arc| arc as usize)
                }
                (Target::Groups(_) | Target::LinkGroups(_), Item::Group(group)) => Some(group),
                _ => return Err("is not of the kind that the target names"),
            };
            let option =
                option.filter(|&option| option < picked.len()).ok_or("is not in the network")?;
            if self.model.target == Target::Nodes && !self.choices.eligible.contains(option as u32)
            {
                return Err(match option as u32 {
                    node if self.model.seeding.has_recovered(node) => {
                        "has recovered, so it is immune already"
                    }
                    node if self.model.seeding.is_case(node) => {
                        "is infected, so it cannot be immunized"
                    }
                    node if self.setting.history.doses.iter().any(|dose| dose.node == node) => {
                        "is vaccinated already"
                    }
                    _ => "is excluded",
                });
            }
            if pick.step >= self.choices.steps {
                return Err("has a step past the horizon, or a step although picks are not timed");
            }
            if std::mem::replace(&mut picked[option], true) && !self.model.protection.repeats {
                return Err("is picked twice, and repeats are off");
            }
            Ok(option as u32 * self.choices.steps + pick.step)
        };
        let checked =
            |(index, pick)| choice_of(pick).map_err(|problem| Error::BadPick { index, problem });
        picks.iter().enumerate().map(checked).collect()
    }
}

//! Computes exact burdens, by running a step-by-step simulation once for every outcome of its
//! random decisions.

use std::collections::HashMap;

use graphgen::{Graph, Probabilities};
use immunize::{Disease, Item, Layers, Objective, Period, Pick, Setting, Target};

/// A tiny problem.
#[derive(Debug)]
pub struct Case {
    pub graph: Graph,
    pub probabilities: Probabilities,
    pub setting: Setting,
    /// If the setting has contacts, each one's arc, its first and last step, and its probability
    /// per step.
    pub contacts: Vec<(usize, [u32; 2], f64)>,
    /// The two ends of the setting's range of probabilities per contact. If this is set, the case's
    /// other probabilities stand for numbers of contacts.
    pub range: Option<[f64; 2]>,
}

/// A random decision that may be consulted more than once. Doses are identified by their position
/// in the plan.
#[derive(PartialEq, Eq, Hash)]
enum Coin {
    Susceptible(u32),
    Accepts(usize, u32),
    Lasts(usize, u32, u32),
    LongerLatent(u32),
}

/// The time of a transmission attempt or an infection.
#[derive(Clone, Copy)]
enum When {
    /// At this step, which is 0 for an introduction.
    At(u32),
    /// At this step before the start, which is 0 or less.
    Earlier(i64),
}

struct Illness {
    node: u32,
    caught: When,
    /// The steps in which the node is infectious.
    steps: std::ops::Range<i64>,
}

/// One outcome of all the random decisions. The first decisions follow `sides`, and the rest come
/// up heads.
struct Run<'a> {
    case: &'a Case,
    plan: &'a [Pick],
    per_contact: Option<f64>,
    sides: Vec<bool>,
    tossed: usize,
    chance: f64,
    remembered: HashMap<Coin, bool>,
}

impl Case {
    pub fn burden(&self, plan: &[Pick]) -> f64 {
        let Some([least, most]) = self.range else { return self.burden_at(plan, None) };
        // Gauss–Legendre quadrature is accurate to about 1e-5 here.
        let part = |(place, weight): (f64, f64)| {
            let chance = least.midpoint(most) + place * 0.6f64.sqrt() * (most - least) / 2.0;
            weight / 18.0 * self.burden_at(plan, Some(chance))
        };
        [(-1.0, 5.0), (0.0, 8.0), (1.0, 5.0)].map(part).iter().sum()
    }

    fn burden_at(&self, plan: &[Pick], per_contact: Option<f64>) -> f64 {
        let (mut sides, mut sum) = (Vec::new(), 0.0);
        loop {
            let remembered = HashMap::new();
            let mut run =
                Run { case: self, plan, per_contact, sides, tossed: 0, chance: 1.0, remembered };
            let counted = match (&self.setting.layers, &self.setting.disease) {
                (Some(layers), _) => run.in_steps(layers),
                (_, Some(disease)) => run.in_time(disease),
                _ => run.by_generations(),
            };
            let utility = |node: u32| self.setting.utility.get(node);
            sum += run.chance * counted.into_iter().map(utility).sum::<f64>();
            sides = run.sides;
            let Some(last_heads) = sides.iter().rposition(|&is_heads| is_heads) else { return sum };
            sides.truncate(last_heads);
            sides.push(false);
        }
    }

    fn is_cut(&self, plan: &[Pick], u: u32, v: u32) -> bool {
        let is_it = |link| link == (u, v) || (!self.graph.is_directed() && link == (v, u));
        plan.iter().any(|pick| match (pick.item, &self.setting.target) {
            (Item::Link(a, b), _) => is_it((a, b)),
            (Item::Group(at), Target::LinkGroups(groups)) => groups[at].iter().copied().any(is_it),
            _ => false,
        })
    }
}

impl Run<'_> {
    /// Returns the probability of `arc` at `step`, with no plan.
    fn chance_at(&self, arc: usize, step: u32) -> f64 {
        let Case { setting, probabilities, contacts, .. } = self.case;
        let chance = |own: f64| self.per_contact.map_or(own, |each| 1.0 - (1.0 - each).powf(own));
        if setting.contacts().is_none() {
            let rate = setting
                .layers
                .as_ref()
                .and_then(|layers| layers.rate_by_step.get(step as usize - 1));
            return chance(probabilities.get(arc)) * rate.unwrap_or(&1.0);
        }
        let own = contacts
            .iter()
            .filter(|(own, [first, last], _)| *own == arc && (*first..=*last).contains(&step));
        1.0 - own.map(|contact| 1.0 - chance(contact.2)).product::<f64>()
    }

    /// Returns the probability `chance` of an attempt at `step`, after the effect of any vaccines.
    /// `tail` is the sender, with the time at which it was infected.
    fn left_of(&mut self, chance: f64, tail: Option<(u32, When)>, head: u32, step: When) -> f64 {
        let vaccine = &self.case.setting.vaccine;
        let mut left = |node, step, efficacy: f64| {
            if chance > 0.0 && efficacy > 0.0 && self.is_covered(node, step) {
                1.0 - efficacy
            } else {
                1.0
            }
        };
        // Nobody is infected while a perfect vaccine protects them, whatever a list of known cases
        // says.
        let tail = tail.filter(|_| !vaccine.efficacy.is_one());
        let onward = tail.map_or(1.0, |(tail, caught)| left(tail, caught, vaccine.onward_efficacy));
        chance * onward * left(head, step, vaccine.efficacy.get(head))
    }

    fn toss(&mut self, chance: f64) -> bool {
        if !(1e-12..1.0 - 1e-12).contains(&chance) {
            return chance > 0.5;
        }
        if self.tossed == self.sides.len() {
            self.sides.push(true);
        }
        let is_heads = self.sides[self.tossed];
        self.tossed += 1;
        self.chance *= if is_heads { chance } else { 1.0 - chance };
        is_heads
    }

    fn look(&mut self, coin: Coin, chance: f64) -> bool {
        let side = self.remembered.get(&coin).copied().unwrap_or_else(|| self.toss(chance));
        *self.remembered.entry(coin).or_insert(side)
    }

    fn is_susceptible(&mut self, node: u32) -> bool {
        let setting = &self.case.setting;
        setting.infected.contains(&node)
            || (!setting.recovered.contains(&node)
                && self.look(Coin::Susceptible(node), setting.susceptibility.get(node)))
    }

    fn is_covered(&mut self, node: u32, when: When) -> bool {
        let setting = &self.case.setting;
        let (delay, step) = match when {
            When::At(step) => (setting.vaccine.delay, f64::from(step)),
            When::Earlier(step) => (setting.vaccine.delay, step as f64),
        };
        let is_prompt = delay == 0.0 && matches!(when, When::At(_));
        if let Some(dose) = setting.history.doses.iter().find(|dose| dose.node == node) {
            return is_prompt || dose.steps_ago.is_none_or(|ago| step > delay - ago);
        }
        matches!(when, When::At(step) if self.is_covered_by_plan(node, step))
    }

    /// Returns whether the plan protects `node` at `step`. This follows the plan offer by offer.
    fn is_covered_by_plan(&mut self, node: u32, step: u32) -> bool {
        let (setting, plan, mut used) = (&self.case.setting, self.plan, 0);
        let (rollout, leak) =
            (&setting.rollout, setting.layers.as_ref().map_or(0.0, |layers| layers.leak));
        let is_eligible = |own: &u32| {
            [&setting.infected, &setting.recovered, &setting.excluded]
                .iter()
                .all(|list| !list.contains(own))
                && setting.history.doses.iter().all(|dose| dose.node != *own)
        };
        for (dose, pick) in plan.iter().enumerate() {
            let members = match (pick.item, &setting.target) {
                (Item::Node(picked), _) => vec![picked],
                (Item::Group(at), Target::Groups(groups)) => groups[at].clone(),
                _ => return false,
            };
            for &member in members.iter().filter(|own| is_eligible(own)) {
                if rollout.pass_on == Some(used) {
                    return false;
                }
                let decider = if setting.policy.is_some() { members[0] } else { member };
                let day = rollout.doses_per_day.map_or(0.0, |rate| (used as f64 / rate).floor());
                let wait = setting.vaccine.delay + day * rollout.steps_in_a_day;
                let accepts = |run: &mut Self| {
                    run.look(Coin::Accepts(dose, decider), setting.acceptance.get(decider))
                };
                if member == node
                    && pick.step <= step
                    && (wait == 0.0 || f64::from(step) > wait)
                    && accepts(self)
                    && (pick.step..step)
                        .all(|at| self.look(Coin::Lasts(dose, node, at), 1.0 - leak))
                {
                    return true;
                }
                used += usize::from(rollout.pass_on.is_none() || accepts(self));
            }
        }
        false
    }

    fn first_cases(&mut self) -> Vec<u32> {
        let (graph, setting) = (&self.case.graph, &self.case.setting);
        let mut infected = setting.infected.clone();
        for _ in 0..setting.introductions {
            let lands_on = |&node: &u32| {
                let rest = graph.nodes().skip(node as usize).map(|node| setting.exposure.get(node));
                self.toss(setting.exposure.get(node) / rest.sum::<f64>())
            };
            let node = graph.nodes().find(lands_on).unwrap();
            let chance = self.left_of((!infected.contains(&node)).into(), None, node, When::At(0));
            if self.toss(chance) && self.is_susceptible(node) {
                infected.push(node);
            }
        }
        infected
    }

    /// Simulates the independent cascade or SIR.
    fn by_generations(&mut self) -> Vec<u32> {
        let (case, mut infected, mut next) = (self.case, self.first_cases(), 0);
        while let Some(&tail) = infected.get(next) {
            next += 1;
            // These weights are proportional to the probability of an illness of 1, 2, … steps,
            // given the attempts so far.
            let stays = 1.0 - case.setting.gamma.get(tail);
            let mut lengths: Vec<f64> = (0..50).map(|extra| stays.powi(extra)).collect();
            for arc in case.graph.arcs(tail) {
                let head = case.graph.head(arc);
                if infected.contains(&head) || case.is_cut(self.plan, tail, head) {
                    continue;
                }
                let chance = self.left_of(
                    self.chance_at(arc, 1),
                    Some((tail, When::At(0))),
                    head,
                    When::At(0),
                );
                let fails = |steps: i32| (1.0 - chance).powi(steps);
                let failure: f64 = lengths.iter().zip(1..).map(|(own, at)| own * fails(at)).sum();
                let passes = self.toss(1.0 - failure / lengths.iter().sum::<f64>());
                for (own, at) in lengths.iter_mut().zip(1..) {
                    *own *= if passes { 1.0 - fails(at) } else { fails(at) };
                }
                if passes && self.is_susceptible(head) {
                    infected.push(head);
                }
            }
        }
        infected
    }

    /// Returns whether `node` is infected at `step`. Each of `tails` has the time at which it was
    /// infected, and uses the contacts of the step `in_log`.
    fn is_caught(
        &mut self,
        node: u32,
        step: When,
        tails: impl Iterator<Item = (u32, When)>,
        in_log: u32,
    ) -> bool {
        let (case, plan, mut spared) = (self.case, self.plan, 1.0);
        let plan = if matches!(step, When::At(_)) { plan } else { &[] };
        for tail in tails.filter(|tail| !case.is_cut(plan, tail.0, node)) {
            if let Some(arc) = case.graph.find_arc(tail.0, node) {
                spared *= 1.0 - self.left_of(self.chance_at(arc, in_log), Some(tail), node, step);
            }
        }
        self.toss(1.0 - spared) && self.is_susceptible(node)
    }

    /// Draws an infectious period. A period that varies must be narrowly distributed around a half
    /// step, so that it has only two outcomes.
    fn infectious_steps(&mut self, Period { mean, sd, .. }: Period) -> i64 {
        mean as i64 + i64::from(sd > 0.0 && self.toss(0.5))
    }

    fn latent_steps(&mut self, node: u32, Period { mean, sd, .. }: Period) -> i64 {
        mean as i64 + i64::from(sd > 0.0 && self.look(Coin::LongerLatent(node), 0.5))
    }

    fn illness(&mut self, node: u32, caught: When, disease: &Disease) -> Illness {
        let step = match caught {
            When::At(step) => step.into(),
            When::Earlier(step) => step,
        };
        let first = step + 1 + self.latent_steps(node, disease.latent);
        Illness { node, caught, steps: first..first + self.infectious_steps(disease.infectious) }
    }

    fn known_illness(&mut self, node: u32, disease: &Disease) -> Illness {
        let setting = &self.case.setting;
        if setting.history.exposed.contains(&node) {
            return self.illness(node, When::Earlier(0), disease);
        }
        let onset = setting.history.onsets.iter().find(|own| own.0 == node);
        let first = 1 - onset.map_or(0, |own| i64::from(own.1));
        let end = first + self.infectious_steps(disease.infectious);
        let is_dosed = setting.history.doses.iter().any(|dose| dose.node == node);
        let latent = if is_dosed { self.latent_steps(node, disease.latent) } else { 0 };
        let steps = first..if setting.recovered.contains(&node) { end.min(1) } else { end };
        Illness { node, caught: When::Earlier(first - 1 - latent), steps }
    }

    fn in_time(&mut self, disease: &Disease) -> Vec<u32> {
        let (case, setting) = (self.case, &self.case.setting);
        let start = match disease
            .cycle
            .filter(|_| setting.infected.is_empty() && disease.today.is_none())
        {
            Some(cycle) => {
                (0..cycle).find(|start| self.toss(1.0 / f64::from(cycle - start))).unwrap()
            }
            None => disease.today.unwrap_or(0),
        };
        // Step 0 of a log has no contacts.
        let in_log = |step: i64| match disease.cycle {
            Some(cycle) => 1 + (i64::from(start) + step - 1).rem_euclid(cycle.into()) as u32,
            None if disease.contacts.is_none() => 1,
            None => (i64::from(start) + step).max(0) as u32,
        };
        let known = setting.infected.iter().chain(&setting.recovered);
        let mut cases = Vec::from_iter(known.map(|&node| self.known_illness(node, disease)));
        let mut step = cases.iter().map(|own| own.steps.start).fold(1, i64::min);
        loop {
            if step == 1 {
                for node in self.first_cases() {
                    if cases.iter().all(|own| own.node != node) {
                        cases.push(self.illness(node, When::At(0), disease));
                    }
                }
            }
            if step > 0 && cases.iter().all(|own| own.steps.end <= step) {
                return cases.into_iter().map(|own| own.node).collect();
            }
            let when = if step > 0 { When::At(step as u32) } else { When::Earlier(step) };
            let infectious = cases.iter().filter(|own| own.steps.contains(&step));
            let infectious = Vec::from_iter(infectious.map(|own| (own.node, own.caught)));
            for node in case.graph.nodes() {
                if cases.iter().all(|own| own.node != node)
                    && self.is_caught(node, when, infectious.iter().copied(), in_log(step))
                    // Someone who would have become infectious before the start would be a known
                    // case.
                    && (step > 0 || step + self.latent_steps(node, disease.latent) >= 0)
                {
                    cases.push(self.illness(node, when, disease));
                }
            }
            step += 1;
        }
    }

    fn in_steps(&mut self, layers: &Layers) -> Vec<u32> {
        let (case, mut counted) = (self.case, Vec::new());
        let mut caught = vec![None; case.graph.node_count()];
        self.first_cases().into_iter().for_each(|node| caught[node as usize] = Some(0));
        let infected_at = |caught: &[Option<u32>], step: u32| -> Vec<u32> {
            let is_ill = |at: u32| step - at < layers.infectious_steps;
            case.graph.nodes().filter(|&node| caught[node as usize].is_some_and(is_ill)).collect()
        };
        for step in 1..=layers.horizon {
            let infectious = infected_at(&caught, step - 1);
            for node in case.graph.nodes() {
                let tries = infectious.iter().map(|&tail| (tail, When::At(0)));
                if self.is_caught(node, When::At(step), tries, step) {
                    caught[node as usize] = Some(step);
                }
            }
            if layers.objective == Objective::Ever || step == layers.horizon {
                counted.extend(infected_at(&caught, step));
            }
        }
        counted.sort_unstable();
        counted.dedup();
        counted
    }
}

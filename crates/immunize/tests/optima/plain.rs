//! Exact burdens, from a step-by-step simulation run once for every way that its coins can fall.

use std::collections::HashMap;

use graphgen::{Graph, Probabilities};
use immunize::{Item, Layers, Objective, Pick, Setting, Target};

/// A tiny problem.
#[derive(Debug)]
pub struct Case {
    pub graph: Graph,
    pub probabilities: Probabilities,
    pub setting: Setting,
    /// With the setting's contacts: each one's arc, first and last step, and chance at each.
    pub contacts: Vec<(usize, [u32; 2], f64)>,
}

/// A coin that may be looked at again. Doses go by their position in the plan.
#[derive(PartialEq, Eq, Hash)]
enum Coin {
    Susceptible(u32),
    Accepts(usize, u32),
    Lasts(usize, u32, u32),
}

/// One way for the coins to fall: as `sides` has it, and then all heads.
struct Run<'a> {
    case: &'a Case,
    plan: &'a [Pick],
    sides: Vec<bool>,
    tossed: usize,
    chance: f64,
    remembered: HashMap<Coin, bool>,
}

impl Case {
    pub fn burden(&self, plan: &[Pick]) -> f64 {
        let (mut sides, mut sum) = (Vec::new(), 0.0);
        loop {
            let remembered = HashMap::new();
            let mut run = Run { case: self, plan, sides, tossed: 0, chance: 1.0, remembered };
            let counted = match &self.setting.layers {
                Some(layers) => run.in_steps(layers),
                None => run.by_generations(),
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

    fn chance_at(&self, layers: &Layers, arc: usize, step: u32) -> f64 {
        if layers.contacts.is_none() {
            let rate = layers.rate_by_step.get(step as usize - 1).unwrap_or(&1.0);
            return self.probabilities.get(arc) * rate;
        }
        let own = self
            .contacts
            .iter()
            .filter(|(own, [first, last], _)| *own == arc && (*first..=*last).contains(&step));
        1.0 - own.map(|contact| 1.0 - contact.2).product::<f64>()
    }
}

impl Run<'_> {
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

    fn can_catch(&mut self, node: u32, step: u32) -> bool {
        let (setting, plan) = (&self.case.setting, self.plan);
        if setting.infected.contains(&node) {
            return true;
        }
        let leak = setting.layers.as_ref().map_or(0.0, |layers| layers.leak);
        let protects = |(dose, pick): (usize, &Pick)| {
            let members = match (pick.item, &setting.target) {
                (Item::Node(picked), _) => vec![picked],
                (Item::Group(at), Target::Groups(groups)) => groups[at].clone(),
                _ => return false,
            };
            let decider = if setting.policy.is_some() { members[0] } else { node };
            members.contains(&node)
                && !setting.excluded.contains(&node)
                && pick.step <= step
                && self.look(Coin::Accepts(dose, decider), setting.acceptance.get(decider))
                && (pick.step..step).all(|at| self.look(Coin::Lasts(dose, node, at), 1.0 - leak))
        };
        !plan.iter().enumerate().any(protects)
            && self.look(Coin::Susceptible(node), setting.susceptibility.get(node))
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
            if !infected.contains(&node) && self.can_catch(node, 0) {
                infected.push(node);
            }
        }
        infected
    }

    /// IC and SIR.
    fn by_generations(&mut self) -> Vec<u32> {
        let (case, mut infected, mut next) = (self.case, self.first_cases(), 0);
        while let Some(&tail) = infected.get(next) {
            next += 1;
            // In proportion to the chance of an illness of 1, 2, … steps, given its tries so far.
            let stays = 1.0 - case.setting.gamma.get(tail);
            let mut lengths: Vec<f64> = (0..50).map(|extra| stays.powi(extra)).collect();
            for arc in case.graph.arcs(tail) {
                let head = case.graph.head(arc);
                if infected.contains(&head) || case.is_cut(self.plan, tail, head) {
                    continue;
                }
                let fails = |steps: i32| (1.0 - case.probabilities.get(arc)).powi(steps);
                let failure: f64 = lengths.iter().zip(1..).map(|(own, at)| own * fails(at)).sum();
                let passes = self.toss(1.0 - failure / lengths.iter().sum::<f64>());
                for (own, at) in lengths.iter_mut().zip(1..) {
                    *own *= if passes { 1.0 - fails(at) } else { fails(at) };
                }
                if passes && self.can_catch(head, 0) {
                    infected.push(head);
                }
            }
        }
        infected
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
                let tries = infectious.iter().filter(|&&tail| !case.is_cut(self.plan, tail, node));
                let arcs = tries.filter_map(|&tail| case.graph.find_arc(tail, node));
                let spared: f64 = arcs.map(|arc| 1.0 - case.chance_at(layers, arc, step)).product();
                if self.toss(1.0 - spared) && self.can_catch(node, step) {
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

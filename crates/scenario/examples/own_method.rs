//! A custom method, which gets the same score, comparison and certificate as the built-in methods.
//!
//! Run it with `cargo run -p scenario --example own_method`.

use std::collections::BTreeSet;

use graphgen::seed;
use immunize::{Budget, Effort, Error, Item, Pick, Problem, Solver};
use scenario::{Input, Instance, Options, Session};

/// Acquaintance immunization (Cohen, Havlin and ben-Avraham, 2003): vaccinate a random contact of a
/// random person. It finds people with many contacts, without knowing the whole network.
struct Acquaintances;

impl Solver for Acquaintances {
    fn name(&self) -> &str {
        "acquaintances"
    }

    fn choose(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Vec<Pick>, Error> {
        let Budget::Picks(doses) = budget else {
            let why = "it takes a number of doses, and no spend".into();
            return Err(Error::SolverFailed { solver: self.name().into(), why });
        };
        let (graph, stream) = (problem.graph(), seed::named(effort.seed, self.name()));
        let below = |count: usize, draw: u64| (seed::uniform(stream, draw) * count as f64) as usize;
        let acquaintance = |attempt: u64| {
            let contacts = graph.neighbours(below(graph.node_count(), 2 * attempt) as u32);
            contacts.get(below(contacts.len(), 2 * attempt + 1)).map(|&node| Item::Node(node))
        };
        // Known cases and excluded nodes cannot be picked, and no node can be picked twice.
        let mut allowed: BTreeSet<Item> =
            problem.every_pick().iter().map(|pick| pick.item).collect();
        let found =
            (0..100 * doses as u64).filter_map(acquaintance).filter(|item| allowed.remove(item));
        Ok(found.take(doses).map(Pick::new).collect())
    }
}

fn main() -> Result<(), scenario::Error> {
    let mut options = Options::default();
    (options.family, options.n, options.mean_degree) = (Some("ba".into()), Some(500), Some(6.0));
    (options.r0, options.introductions, options.k) = (Some(1.5), Some(1), Some(25.into()));
    options.compare = Some(["random", "degree"].map(|name| Input::Path(name.into())).into());

    let instance = Instance::load(&options)?;
    println!("{}", Session::default().immunize_by(&Acquaintances, &instance, &options)?);
    Ok(())
}

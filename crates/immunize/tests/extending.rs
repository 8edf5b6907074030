//! Tests what a library user may pass in: a custom solver, and probabilities that are only
//! placeholders.

use std::sync::Arc;

use graphgen::{Graph, Probabilities};
use immunize::{
    Basis, Budget, Contacts, Disease, Effort, Error, Item, Layers, Method, PerNode, Period, Pick,
    Problem, Setting, Solver, Uncertainty,
};

/// Builds a tree in which the case 0 has arcs to 1 and 2, and node 1 has arcs to 3 and 4.
fn tree() -> Graph {
    Graph::from_edges(5, &[(0, 1), (0, 2), (1, 3), (1, 4)], true).unwrap()
}

fn effort() -> Effort {
    let mut effort = Effort::default();
    (effort.samples, effort.runs, effort.bound_runs) = (Some(50), Some(2000), Some(2000));
    effort
}

/// A solver that always picks these nodes.
struct Listed(&'static [u32]);

impl Solver for Listed {
    fn name(&self) -> &str {
        "listed"
    }

    fn choose(&self, _: &Problem<'_>, _: Budget, _: &Effort) -> Result<Vec<Pick>, Error> {
        Ok(self.0.iter().map(|&node| Pick::new(Item::Node(node))).collect())
    }
}

#[test]
fn an_outside_solver_gets_gains_and_is_held_to_the_rules() {
    let (graph, certain, mut setting) =
        (tree(), Probabilities::uniform(1.0).unwrap(), Setting::new(vec![0]));
    setting.cost = PerNode::Each(vec![1.0, 0.1, 0.2, 5.0, 5.0]);
    let problem = Problem::new(&graph, &certain, setting).unwrap();
    let solve = |nodes, budget| Listed(nodes).solve(&problem, budget, &effort());

    let solution = solve(&[2, 1], Budget::Spend(0.3)).unwrap();
    assert_eq!(
        (solution.gains, solution.is_sealed, solution.basis),
        (vec![1.0, 3.0], true, Basis::Unknown)
    );
    for budget in [Budget::Picks(1), Budget::Spend(0.25)] {
        let error = solve(&[2, 1], budget).unwrap_err();
        assert_eq!(error.to_string(), "the method `listed` failed: its picks go over the budget");
    }
    assert!(matches!(solve(&[0], Budget::Picks(1)), Err(Error::BadPick { index: 0, .. })));
}

#[test]
fn a_built_in_method_gives_the_same_through_the_trait() {
    let (graph, chances) = (tree(), Probabilities::uniform(0.5).unwrap());
    let problem = Problem::new(&graph, &chances, Setting::new(vec![0])).unwrap();
    for (name, method) in Method::NAMED {
        let (solver, direct): (&dyn Solver, _) =
            (method, problem.solve(1, *method, &effort()).unwrap());
        assert_eq!(solver.name(), *name);
        assert_eq!(solver.choose(&problem, Budget::Picks(1), &effort()).unwrap(), direct.picks);
        assert_eq!(direct.basis == Basis::Samples, method.uses_samples());
        assert_eq!(solver.solve(&problem, Budget::Picks(1), &effort()).unwrap(), direct);
    }
}

#[test]
fn placeholder_probabilities_do_not_make_a_poor_plan_look_best() {
    let (graph, placeholders) = (tree(), Probabilities::uniform(0.0).unwrap());
    let log = Arc::new(
        Contacts::new(&graph, vec![(0, 1, 1.0), (1, 1, 1.0), (2, 2, 1.0), (3, 2, 1.0)]).unwrap(),
    );
    let [mut ranged, mut layered, mut disease] = [0; 3].map(|_| Setting::new(vec![0]));
    let base = Probabilities::uniform(Uncertainty::BASE_CHANCE).unwrap();
    ranged.uncertainty = Some(Uncertainty::new(base, vec![(0.0, 1.0), (1.0, 1.0)]).unwrap().into());
    layered.layers.insert(Layers::new(2)).contacts = Some(log.clone());
    disease.disease.insert(Disease::new(Period::new(1.0, 0.0))).contacts = Some(log);

    for setting in [ranged, layered, disease] {
        let problem = Problem::new(&graph, &placeholders, setting).unwrap();
        let poor = problem.score(&[Pick::new(Item::Node(2))], &effort()).unwrap();
        assert!(poor.saved == 1.0 && !poor.is_sealed, "{poor:?}");
        let best = problem.solve(1, Method::Exhaustive, &effort()).unwrap();
        assert_eq!(best.picks[0].item, Item::Node(1));
        if !problem.setting().can_do_harm() {
            let certificate = problem.certify(1, &effort()).unwrap();
            assert!(certificate.upper_bound >= 3.0 && certificate.ratio(&poor) <= 1.0 / 3.0);
        }
    }
}

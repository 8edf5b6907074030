//! Tests that a custom solver gets the same results as a built-in method.

use immunize::{Budget, Effort, Error, Method, Pick, Problem, Solver};
use scenario::{Input, Instance, Options, Session};

/// The built-in ranking by degree, under another name.
struct Hubs;

impl Solver for Hubs {
    fn name(&self) -> &str {
        "hubs"
    }

    fn choose(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Vec<Pick>, Error> {
        Method::Degree.choose(problem, budget, effort)
    }
}

#[test]
fn it_is_scored_compared_and_certified_as_the_same_built_in_method_is() {
    let mut options = Options::default();
    options.network = Some(Input::text("g", "a b\nb c\nb d\nb e\na f\nf g\nf h\ng i"));
    (options.p, options.infected) = (Some(0.7), Some(vec!["a".into()]));
    (options.runs, options.bound_runs) = (Some(500), Some(500));
    let instance = Instance::load(&options).unwrap();
    for (k, goal) in [(Some(1.into()), None), (None, Some(0.6))] {
        (options.k, options.goal, options.method) = (k, goal, None);
        let own = Session::default().immunize_by(&Hubs, &instance, &options).unwrap();
        options.method = Some("degree".into());
        let built_in = Session::default().immunize(&instance, &options).unwrap();

        assert_eq!((&own.plan, own.outcome.saved), (&built_in.plan, built_in.outcome.saved));
        assert_eq!(own.outcome.comparison, built_in.outcome.comparison);
        assert!(own.certified_ratio.is_some() && own.certified_ratio == built_in.certified_ratio);
        assert!(own.method == "hubs" && own.report(&instance).contains("`hubs` is not built in"));
        let error = Session::default().immunize_by(&Hubs, &instance, &options).unwrap_err();
        assert!(error.message.starts_with("--method cannot be used with"), "{error}");
    }
}

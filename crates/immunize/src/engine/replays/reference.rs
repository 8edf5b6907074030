//! Tests that, on a static network, replays agree exactly with removing vertices from stored
//! outbreaks.

use graphgen::seed;
use rand::RngExt;

use super::Replays;
use crate::engine::interface::{Engine, MarginalValues, Wanted};
use crate::engine::outbreaks::pool::Pool;
use crate::engine::outbreaks::{PLAIN_CASES, random_case};
use crate::model::drawing::Drawing;
use crate::problem::views::Replayed;
use crate::{Effort, Problem};

/// With whole-number utilities, means over this many samples are exact.
const SAMPLES: usize = 8;

fn values(marginal_values: MarginalValues) -> (f64, Vec<(u32, f64)>, Vec<f64>) {
    let gains = marginal_values.gains.iter().map(|(choice, gain)| (*choice, gain.value));
    (
        marginal_values.burden,
        gains.collect(),
        marginal_values.losses.iter().map(|loss| loss.1.value).collect(),
    )
}

#[test]
fn replays_equal_stored_outbreaks_on_the_same_coins() {
    let (effort, mut checked) = (Effort::default(), 0);
    for case in PLAIN_CASES..2 * PLAIN_CASES {
        let Some((graph, probabilities, setting)) = random_case(case) else { continue };
        let problem = Problem::new(&graph, &probabilities, setting).unwrap();
        if !matches!(problem.drawing, Drawing::Courses(_)) || problem.can_do_harm() {
            continue;
        }
        let mut rng = seed::rng(case);
        let plan =
            Vec::from_iter(problem.choices.eligible_options().filter(|_| rng.random_bool(0.2)));
        let positions = Vec::from_iter(0..plan.len() as u32);
        let engines: [&mut dyn Engine; 2] =
            [&mut Replays::new(Replayed(&problem), &effort), &mut Pool::new(&problem, &effort)];
        let [replayed, stored] = engines.map(|engine| {
            engine.restart(case);
            engine.draw(SAMPLES, usize::MAX);
            let marginal_values = values(engine.marginal_values(&plan, Wanted::GainsAndLosses));
            let mut residual = engine.residual(&plan, 0..SAMPLES, usize::MAX);
            let alone = residual.fork().losses(&positions);
            let losses = [alone, residual.take_back(&positions)];
            (engine.at_risk(), marginal_values, engine.savings(&[&plan], 0..SAMPLES), losses)
        });
        assert_eq!(replayed, stored, "case {case}");
        checked += 1;
    }
    assert!(checked > 150, "{checked}");
}

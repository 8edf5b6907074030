//! Tests each outbreak of a batch against a single simulation on the same random numbers, and
//! against the plain sampler.

use fearless_simd::Level;
use graphgen::{Probabilities, seed, watts_strogatz};
use rand::seq::SliceRandom;

use super::batch::Batch;
use super::{BitParallel, Outcome};
use crate::draw::bit_sliced::BitSliced;
use crate::engine::interface::Fresh;
use crate::engine::outbreaks::stream::Stream;
use crate::engine::outbreaks::{PLAIN_CASES, random_case};
use crate::problem::plan::Plan;
use crate::support::bits::has;
use crate::support::numbers::{Estimate, Sums};
use crate::{Effort, PerNode, Problem, Setting};

/// Returns the nodes that one outbreak newly infects under the first `picks` picks of the plan.
fn infected(
    problem: &Problem<'_>,
    plan: &Plan,
    picks: usize,
    seed: u64,
    is_live: &[bool],
) -> Vec<u32> {
    let is_removed = |element| plan.covers(problem, picks, element, seed);
    let (known, mut tried) = (problem.model.seeding.cases(), Vec::new());
    let mut reached = known.to_vec();
    problem.model.seeding.introductions.land(seed, |node, _| tried.push(node));
    for next in 0.. {
        for node in tried.drain(..) {
            if !reached.contains(&node)
                && !problem.model.seeding.is_immune(node, seed)
                && !is_removed(node)
            {
                reached.push(node);
            }
        }
        let Some(&node) = reached.get(next) else { break };
        let is_cut =
            |arc: usize| problem.choices.link_of_arc.get(arc).is_some_and(|&link| is_removed(link));
        let open = problem.graph.arcs(node).filter(|&arc| is_live[arc] && !is_cut(arc));
        tried.extend(open.map(|arc| problem.graph.head(arc)));
    }
    reached.split_off(known.len())
}

fn some_plan(problem: &Problem<'_>, luck: u64, picks: usize) -> Plan {
    let doses = 1 + usize::from(problem.model.protection.repeats);
    let mut options = Vec::from_iter(problem.choices.eligible_options()).repeat(doses);
    options.shuffle(&mut seed::rng(luck));
    Plan::new(problem, &options[..picks.min(options.len())])
}

fn check<const W: usize>(problem: &Problem<'_>, case: u64, lanes: usize) {
    let (arcs, n) = (problem.graph.arc_count(), problem.graph.node_count());
    let mut batch = Batch::<W>::new(problem, Level::new());
    batch.draw(&BitSliced::new(problem.probabilities, arcs), case, lanes);
    let coins = batch.coins.get()[..arcs].to_vec();
    // Simulating another plan first must not affect the result.
    batch.run(&some_plan(problem, !case, 5), |_, _| {});

    let (plan, mut counts) = (some_plan(problem, case, 6), [vec![0; n], vec![0; n]]);
    let mut outcomes = batch.run(&plan, |node, lanes| counts[1][node as usize] += lanes);
    counts[0] = counts[1].clone();
    batch.lift(&mut outcomes, |node, lanes| counts[0][node as usize] += lanes);

    let mut expected = [vec![0; n], vec![0; n]];
    for (lane, Outcome { burden, sizes, savings }) in outcomes.into_iter().enumerate() {
        let is_live = Vec::from_iter(coins.iter().map(|row| has(row, lane)));
        let under = |picks| infected(problem, &plan, picks, batch.seeds[lane], &is_live);
        for picks in 0..=plan.choices.len() {
            let plain: f64 = under(picks).iter().map(|&node| problem.model.utility.get(node)).sum();
            let lifted = savings.iter().filter(|(position, _)| *position as usize >= picks);
            assert_eq!(
                burden + lifted.map(|own| own.1).sum::<f64>(),
                plain,
                "case {case}, lane {lane}"
            );
        }
        assert!(savings.is_sorted_by(|a, b| a.0 >= b.0), "case {case}");
        for (side, nodes) in [0, plan.choices.len()].map(under).into_iter().enumerate() {
            assert_eq!(sizes[side], nodes.len(), "case {case}");
            nodes.into_iter().for_each(|node| expected[side][node as usize] += 1);
        }
    }
    assert!(counts == expected, "case {case}");
}

#[test]
fn every_lane_is_a_single_outbreak_on_its_coins() {
    let mut checked = 0;
    for case in 0..PLAIN_CASES {
        let Some((graph, chances, setting)) = random_case(case) else { continue };
        let problem = Problem::new(&graph, &chances, setting).unwrap();
        if problem.as_cascade().is_some() {
            match case % 2 {
                0 => check::<1>(&problem, case, 64),
                _ => check::<4>(&problem, case, 70 + case as usize % 187),
            }
            checked += 1;
        }
    }
    assert!(checked > 200, "{checked}");
}

/// Runs `check` on a network that is large enough to overflow an outbreak's one-byte counter, and
/// to use both sweeps and the queue.
fn on_a_larger_network(check: impl Fn(&Problem<'_>)) {
    let graph = watts_strogatz(400, 6, 0.05, 3).unwrap();
    let uneven = (0..graph.arc_count() as u64).map(|arc| seed::uniform(1, arc)).collect();
    for chances in
        [Probabilities::uniform(0.4).unwrap(), Probabilities::per_arc(&graph, uneven).unwrap()]
    {
        let mut setting = Setting::new(vec![5]);
        (setting.introductions, setting.acceptance) = (1, PerNode::All(0.8));
        check(&Problem::new(&graph, &chances, setting).unwrap());
    }
}

#[test]
fn large_outbreaks_are_counted_rightly() {
    on_a_larger_network(|problem| {
        check::<1>(problem, 1, 20);
        check::<4>(problem, 2, 66);
    });
}

#[test]
fn lanes_are_independent_draws_of_the_model_on_any_processor() {
    on_a_larger_network(|problem| {
        let (effort, model, plan) = (Effort::default(), problem.as_cascade().unwrap(), [6, 7, 8]);
        let summed = |burdens: &[f64]| {
            let [sum, squares] =
                [1, 2].map(|power| burdens.iter().map(|own| own.powi(power)).sum());
            Sums { sum, squares }.estimate(burdens.len() as f64)
        };
        let plain = summed(&Stream::new(problem, &effort, 1e3).burdens(&[&plan], 1, 0..4096)[0]);
        for width in [64, 256] {
            let [burdens, elsewhere] = [Level::new(), Level::baseline()].map(|level| {
                BitParallel::new(model, &effort, width, level)
                    .burdens(&[&plan], 2, 0..8192)
                    .swap_remove(0)
            });
            assert!(burdens == elsewhere);
            let Estimate { value: mean, error } = summed(&burdens);
            assert!(
                (mean - plain.value).abs() < 4.0 * error.hypot(plain.error),
                "{mean} {plain:?}"
            );
            // If outbreaks were correlated, the means of whole words would vary more than
            // independence predicts.
            let of_words = Vec::from_iter(burdens.chunks(64).map(|word| summed(word).value));
            assert!((summed(&of_words).error / error - 1.0).abs() < 0.25, "{width}");
        }
    });
}

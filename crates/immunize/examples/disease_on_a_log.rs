//! Chooses a plan for an SEIR disease on a log of contacts, with a leaky vaccine that takes time to
//! work.
//!
//! Run it with `cargo run -p immunize --example disease_on_a_log`.

use std::sync::Arc;

use graphgen::{Graph, Probabilities};
use immunize::{
    Budget, Contacts, Disease, Effort, Method, PerNode, Period, Problem, Rival, Setting,
};

const DAYS: u32 = 7;
const CHANCE_PER_CONTACT: f64 = 0.2;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Each row of the log is a day and two people. Four teams of five meet on every weekday, and
    // the first member of each team meets that of the next team on days 2 and 6.
    let mut log = Vec::new();
    for first in [0, 5, 10, 15] {
        let pairs = (first..first + 5).flat_map(|a| (first..a).map(move |b| (a, b)));
        log.extend(pairs.flat_map(|(a, b)| (1..=5).map(move |day| (day, a, b))));
        log.extend([2, 6].map(|day| (day, first, (first + 5) % 20)));
    }
    let graph = Graph::from_edges(20, &Vec::from_iter(log.iter().map(|&(_, a, b)| (a, b))), false)?;

    // A contact can pass the infection either way, so it is listed for both of its arcs.
    let (mut contacts, mut daily_average) = (Vec::new(), vec![0.0; graph.arc_count()]);
    for (day, a, b) in log {
        for arc in [graph.find_arc(a, b), graph.find_arc(b, a)].into_iter().flatten() {
            contacts.push((arc, day, CHANCE_PER_CONTACT));
            daily_average[arc] += CHANCE_PER_CONTACT / f64::from(DAYS);
        }
    }

    // One step is a day here. Each period is a mean and a standard deviation.
    let mut disease = Disease::new(Period::new(5.0, 1.0));
    disease.latent = Period::new(2.0, 0.5);
    disease.contacts = Some(Arc::new(Contacts::new(&graph, contacts)?));
    disease.cycle = Some(DAYS);

    let mut setting = Setting::new(vec![3]);
    setting.disease = Some(disease);
    setting.vaccine.efficacy = PerNode::All(0.9);
    setting.vaccine.delay = 3.0;

    let probabilities = Probabilities::per_arc(&graph, daily_average)?;
    let (problem, effort) = (Problem::new(&graph, &probabilities, setting)?, Effort::default());
    let plan = problem.solve(2, Method::Best, &effort)?.picks;
    let score = problem.compare(&plan, &[Rival::Random(Budget::Picks(2))], &effort)?;

    println!("Vaccinate {:?}.", Vec::from_iter(plan.iter().map(|pick| pick.item)));
    println!(
        "Of {:.2} infections, that averts {:.2} ± {:.2}. Two doses at random avert {:.2}.",
        score.burden_before, score.saved, score.saved_stderr, score.comparisons[0].saved
    );
    Ok(())
}

//! Prints the paper factor of a generated graph, beside the factor that is proved for exact greedy.
//!
//! Run it with `cargo run -p bounds --example paper_factor`.

use bounds::{Spectrum, node_effective_degrees, proved_factor};
use graphgen::{Probabilities, erdos_renyi};

fn main() -> Result<(), graphgen::Error> {
    let (nodes, mean_degree, doses, seed) = (10_000, 10.0, 500, 1);
    let graph = erdos_renyi(nodes, mean_degree / (nodes - 1) as f64, seed)?;

    println!("R0   paper factor   proved factor");
    for r0 in [0.25, 0.5, 1.0, 1.5] {
        let probabilities = Probabilities::from_r0(&graph, r0)?;
        // The paper's Algorithm 2 works on the nodes' effective degrees.
        let paper = Spectrum::new(node_effective_degrees(&graph, &probabilities)).optimise(doses);
        let proved = proved_factor(&graph, &probabilities, doses);
        println!("{r0:<4} {:<14.4} {:.4}", paper.factor, proved.factor);
    }
    println!("The paper factor is the paper's claim, and no guarantee.");
    Ok(())
}

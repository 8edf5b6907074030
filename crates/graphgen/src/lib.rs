//! A compact graph type, transmission probabilities on it, and seeded generators.
//!
//! ```
//! use graphgen::{Probabilities, watts_strogatz};
//!
//! let graph = watts_strogatz(1_000, 10, 0.1, 7)?;
//! assert_eq!(graph.edge_count(), 5_000);
//! assert_eq!(Probabilities::from_r0(&graph, 1.5)?.get(0), 0.15);
//! # Ok::<(), graphgen::Error>(())
//! ```

mod components;
mod error;
mod families;
mod graph;
mod households;
mod probabilities;
mod rows;
pub mod seed;
mod shuffle;

pub use error::Error;
pub use families::{FAMILIES, Family, RandomGraph, barabasi_albert, erdos_renyi, watts_strogatz};
pub use graph::{Graph, MAX_GENERATED_EDGES, MAX_NODES};
pub use households::{HouseholdArcs, Households};
pub use probabilities::Probabilities;
pub use shuffle::Shuffled;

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

mod barabasi_albert;
mod components;
mod erdos_renyi;
mod error;
mod graph;
mod households;
mod probabilities;
mod rows;
pub mod seed;
mod watts_strogatz;

pub use barabasi_albert::barabasi_albert;
pub use erdos_renyi::erdos_renyi;
pub use error::Error;
pub use graph::{Graph, MAX_GENERATED_EDGES, MAX_NODES};
pub use households::Households;
pub use probabilities::Probabilities;
pub use watts_strogatz::watts_strogatz;

//! The formulas of Srivastava and Teng (arXiv 2410.19205), with their misprints corrected.
//!
//! The paper's Theorem 3.6 does not hold as stated, so its number is called the *paper factor*, and
//! is not a guarantee. [`proved_factor`] gives a share of the optimum that greedy is proved to
//! reach.
//!
//! ```
//! use bounds::Spectrum;
//! use graphgen::{Probabilities, watts_strogatz};
//!
//! let regular = watts_strogatz(100, 10, 0.0, 1)?;
//! let p = Probabilities::from_r0(&regular, 1.0)?;
//! let best = Spectrum::of_nodes(&regular, &p).optimise(20);
//! assert_eq!((format!("{:.2}", best.factor).as_str(), best.n_s), ("0.50", 0));
//! # Ok::<(), graphgen::Error>(())
//! ```

mod formulas;
mod household_degrees;
mod households;
mod immunity;
mod proved;
mod spectrum;
mod threshold;

pub use formulas::{
    effective_degree, lemma_a1_factor, link_effective_degree, phi, phi_at_r0, sir_effective_degree,
    theorem_factor,
};
pub use household_degrees::HouseholdDegrees;
pub use households::HouseholdBound;
pub use immunity::reproduction_number;
pub use proved::{ProvedFactor, proved_factor, proved_factor_within};
pub use spectrum::{Bicriteria, PaperFactor, Spectrum, node_effective_degrees};
pub use threshold::{network_r0, network_r0_of_degree_counts};

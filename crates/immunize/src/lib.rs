//! Chooses whom to immunize in a network, scores the plan by Monte Carlo simulation, and certifies
//! how close it is to the best possible plan.
//!
//! A [`Problem`] joins a network, its transmission probabilities and a [`Setting`]. The *burden* is
//! the expected total utility of the infected nodes, and a plan *saves* the amount by which it
//! lowers the burden. A plan is a list of [`Pick`]s, each of which vaccinates a node or a group, or
//! cuts a link.
//!
//! ```
//! use graphgen::{Graph, Probabilities};
//! use immunize::{Effort, Item, Method, Problem, Setting};
//!
//! // Node 0 is infected, and node 1 stands between it and everyone else.
//! let graph = Graph::from_edges(5, &[(0, 1), (1, 2), (1, 3), (3, 4)], false)?;
//! let probabilities = Probabilities::uniform(0.5)?;
//! let problem = Problem::new(&graph, &probabilities, Setting::new(vec![0]))?;
//!
//! let effort = Effort::default();
//! let plan = problem.solve(1, Method::Best, &effort)?.picks;
//! assert_eq!(plan[0].item, Item::Node(1));
//!
//! let score = problem.score(&plan, &effort)?;
//! assert_eq!(score.burden_after, 1.0);
//! assert!(problem.certify(1, &effort)?.ratio(&score) > 0.9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Work runs on rayon's current thread pool, and results do not depend on the pool's size.

// The modules are listed from the bottom layer up. Each uses only the modules before it, which a
// test checks.
mod support;

mod error;

mod effort;

mod method;

mod draw;

mod setting;

mod model;

mod problem;

mod sample;

mod engine;

mod score;

mod certificate;

mod rank;

mod search;

mod methods;

mod solve;

pub use certificate::{Certificate, TwoPath};
pub use effort::{Effort, Progress};
pub use error::Error;
pub use method::Method;
pub use problem::Problem;
pub use problem::budget::Budget;
pub use problem::rival::Rival;
pub use score::Score;
pub use score::daily::NewCases;
pub use score::rivals::Comparison;
pub use search::sizing::SampleLimit;
pub use setting::contacts::Contacts;
pub use setting::disease::Disease;
pub use setting::history::{EarlierDose, History};
pub use setting::per_node::PerNode;
pub use setting::period::{Lengths, Period};
pub use setting::policy::{FollowLeader, Independent, Offer, Policy};
pub use setting::rollout::Rollout;
pub use setting::uncertainty::Uncertainty;
pub use setting::vaccine::Vaccine;
pub use setting::{Item, Layers, Objective, Pick, Setting, Target};
pub use solve::{Basis, Solution, Solver};

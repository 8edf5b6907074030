//! The methods that build on the default [search](crate::search).
//!
//! The [`exhaustive`] search starts from the default solver's plan, and walks the [`plan_tree`].
//! The method [`sqrt_weights`] runs the default solver on a surrogate model. Under a rollout,
//! [`order`] turns the plan of any method into an ordered list.

pub(crate) mod exhaustive;
pub(crate) mod order;
mod plan_tree;
pub(crate) mod sqrt_weights;

//! The methods that build on the default [search](crate::search).
//!
//! The [`exhaustive`] search starts from the default's plan, and walks the [`plan_tree`]. The method [`sqrt_weights`]
//! runs the default on a surrogate model. Under a rollout, the plan that any method finds is put in [`order`].

pub(crate) mod exhaustive;
pub(crate) mod order;
mod plan_tree;
pub(crate) mod sqrt_weights;

//! From options to a problem: [`load`] gives an [`instance`], and [`assemble`] adds the [`model`],
//! any [`disease`], the [`chances`], the [`intervention`], the [`infected`] and the [`costs`], which together make a [`scenario`].
//! A plan is judged beside [`rivals`], on a [`holdout`], and by a [`breakdown`].

mod assemble;
pub(crate) mod assumptions;
pub(crate) mod breakdown;
mod chances;
pub(crate) mod clock;
mod contacts;
pub(crate) mod costs;
pub(crate) mod disease;
pub(crate) mod doubts;
pub(crate) mod effort;
pub(crate) mod generator;
pub(crate) mod holdout;
pub(crate) mod infected;
pub(crate) mod instance;
pub(crate) mod intervention;
pub(crate) mod lengths;
mod link_groups;
mod load;
pub(crate) mod model;
pub(crate) mod paper_factor;
pub(crate) mod plan;
pub(crate) mod proved_factor;
pub(crate) mod rivals;
pub(crate) mod scenario;
pub(crate) mod steps;
pub(crate) mod unused;

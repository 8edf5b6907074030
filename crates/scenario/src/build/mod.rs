//! From options to a problem: the network ([`instance`], [`generator`]), then the [`model`], the
//! [`intervention`] and the [`infected`], which together make a [`scenario`].

mod contacts;
pub(crate) mod effort;
pub(crate) mod generator;
pub(crate) mod infected;
pub(crate) mod instance;
pub(crate) mod intervention;
pub(crate) mod model;
pub(crate) mod paper_factor;
pub(crate) mod plan;
pub(crate) mod scenario;
pub(crate) mod steps;
pub(crate) mod unused;

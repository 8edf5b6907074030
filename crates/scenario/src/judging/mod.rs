//! What is asked about a scenario. A [`question`] has a given [`plan`] or a [`goal`]. The plan is
//! scored beside [`rivals`], tested on a [`holdout`], and split into subgroups by a [`breakdown`].

pub(crate) mod breakdown;
pub(crate) mod goal;
pub(crate) mod holdout;
pub(crate) mod plan;
pub(crate) mod question;
pub(crate) mod rivals;
mod tiers;

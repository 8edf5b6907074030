//! What a [`question`] asks about a scenario: a given [`plan`] or a [`goal`], judged beside [`rivals`], on a
//! [`holdout`], and by a [`breakdown`].

pub(crate) mod breakdown;
pub(crate) mod goal;
pub(crate) mod holdout;
pub(crate) mod plan;
pub(crate) mod question;
pub(crate) mod rivals;
mod tiers;

//! The results of the commands. A struct's fields are also its JSON keys, its Python attributes and
//! a sweep's measures, and its `Display` form is the summary.

pub(crate) mod answers;
mod assumptions;
pub(crate) mod bound;
pub(crate) mod breakdown;
pub(crate) mod brief;
mod caveats;
pub(crate) mod charts;
pub(crate) mod comparison;
mod curve;
pub(crate) mod evaluation;
pub(crate) mod holdout;
pub(crate) mod immunization;
pub(crate) mod inspection;
pub(crate) mod major;
mod model_in_words;
pub(crate) mod outcome;
pub(crate) mod paper_factor;
pub(crate) mod proved_factor;
pub(crate) mod range_end;
pub(crate) mod record;
pub(crate) mod remarks;
pub(crate) mod schedule;
mod situation;
pub(crate) mod spread;

//! What a list of nodes holds, once it is read.

use crate::Ago;

/// What a list of nodes is of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListKind {
    /// Cases. A column such as `status` says which rows count.
    Infected,
    /// Anything else. A column `excluded` or `infected` says which rows count.
    Other,
    /// People who have had a dose. A column `vaccinated` says which rows count, and `date` says when.
    Vaccinated,
    /// People who come first in a plan. A column `included` says which rows count.
    Included,
}

/// The nodes of a list, and what was inferred in reading it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeList {
    /// In the order of their rows.
    pub nodes: Vec<u32>,
    /// In a table of cases: those whose status is [`Status::Recovered`](crate::Status::Recovered).
    pub recovered: Vec<u32>,
    /// In a table of cases: those whose status is [`Status::Immune`](crate::Status::Immune).
    pub immune: Vec<u32>,
    /// In a table of cases: those of `nodes` whose status is [`Status::Exposed`](crate::Status::Exposed).
    pub exposed: Vec<u32>,
    /// The nodes that have an onset or a dose's date, ascending, each with how long ago that was.
    pub dates: Vec<(u32, Ago)>,
    /// A line each.
    pub notes: Vec<String>,
    /// A sentence on each unclear word or unused column that could change the answer.
    pub doubts: Vec<String>,
}

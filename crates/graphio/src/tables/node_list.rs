//! The result of reading a list of nodes.

use crate::Ago;

/// The kind of people that a list of nodes names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListKind {
    /// The list names cases. A column such as `status` says which rows count.
    Infected,
    /// The list names any other set of nodes. A column called `excluded` or `infected` says which
    /// rows count.
    Other,
    /// The list names people who have had a dose. A column called `vaccinated` says which rows
    /// count, and `date` says when.
    Vaccinated,
    /// The list names people who must come first in a plan. A column called `included` says which
    /// rows count.
    Included,
}

/// The nodes of a list, with the notes and doubts from reading it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeList {
    /// The nodes that count, in the order of their rows.
    pub nodes: Vec<u32>,
    /// The nodes of a table of cases whose status is
    /// [`Status::Recovered`](crate::Status::Recovered).
    pub recovered: Vec<u32>,
    /// The nodes of a table of cases whose status is [`Status::Immune`](crate::Status::Immune).
    pub immune: Vec<u32>,
    /// The members of `nodes` whose status is [`Status::Exposed`](crate::Status::Exposed).
    pub exposed: Vec<u32>,
    /// The nodes that have an onset or vaccination date, in ascending order, each with the time
    /// since that date.
    pub dates: Vec<(u32, Ago)>,
    /// The notes on what was inferred, one line each.
    pub notes: Vec<String>,
    /// The doubts about unclear words and unused columns that could change the result, one sentence
    /// each.
    pub doubts: Vec<String>,
}

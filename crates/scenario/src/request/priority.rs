//! Parses priority rules on a node column, such as "nurses first", for use as rivals.

use crate::Input;
use crate::error::{Result, bail};

/// A rule for who is offered a dose before the others. Nodes that the rule ranks equally come in a
/// random order.
#[derive(Clone, PartialEq)]
pub(crate) struct Priority<'a> {
    pub column: &'a str,
    pub order: Order<'a>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Order<'a> {
    /// The nodes that have each of these values come first, in turn.
    Values(Vec<&'a str>),
    Highest,
    Lowest,
}

impl<'a> Priority<'a> {
    /// Parses `input` as a rule, or returns `None` if it is not written as one.
    pub(super) fn of(input: &'a Input) -> Option<Result<Self>> {
        input.as_rule().map(|(word, rest)| {
            let (column, order) = match (word, rest.split_once('=')) {
                ("first", Some((column, values))) => {
                    (column, Order::Values(values.split('+').map(str::trim).collect()))
                }
                ("highest", None) => (rest, Order::Highest),
                ("lowest", None) => (rest, Order::Lowest),
                _ => ("", Order::Highest),
            };
            if column.trim().is_empty() || matches!(&order, Order::Values(own) if own.contains(&"")) {
                bail!(
                    "⟦--compare⟧ has the rule `{}`; write it as in first:role=nurse, first:role=nurse+doctor, highest:age or lowest:age",
                    input.name()
                );
            }
            Ok(Self { column: column.trim(), order })
        })
    }

    /// Describes the rule, such as `putting first those whose role is nurse`.
    pub(crate) fn in_words(&self) -> String {
        let column = self.column;
        match &self.order {
            Order::Values(values) => {
                format!("putting first those whose {column} is {}", values.join(", then "))
            }
            Order::Highest => format!("putting first those with the highest {column}"),
            Order::Lowest => format!("putting first those with the lowest {column}"),
        }
    }
}

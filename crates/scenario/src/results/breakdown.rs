//! Doses and infections for each value of a node column.

use immunize::{Item, PerNode, Score};
use serde::Serialize;

use super::comparison::whole_if_so;
use crate::judging::breakdown::{Breakdown, NO_VALUE, column_name};
use crate::text::{amount, count, counted, line, rounded};

/// A summary shows at most this many values.
const SHOWN: usize = 20;

/// The results for the nodes that share one value of a column. Each result adds up, over all
/// values, to that of the whole network.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Subtotal {
    /// The value, or `None` for the nodes that have none. A node's several values are joined, as in
    /// `art + music`.
    pub value: Option<String>,
    /// The number of nodes that have this value.
    pub nodes: usize,
    /// The number of offers made to the subgroup's nodes. A cut link counts a half at each end.
    #[serde(serialize_with = "whole_if_so")]
    pub doses: f64,
    /// The mean number of the subgroup's nodes that are infected with no plan.
    pub infected_before: f64,
    /// The mean number of the subgroup's nodes that are infected with the plan.
    pub infected_after: f64,
    /// The mean total utility of the subgroup's nodes that are infected with no plan.
    pub burden_before: f64,
    /// The mean total utility of the subgroup's nodes that are infected with the plan.
    pub burden_after: f64,
}

impl Subtotal {
    pub(super) fn all(
        by: &Breakdown,
        offers: &[Item],
        score: &Score,
        utility: &PerNode,
    ) -> Vec<Self> {
        let mut rows = Vec::from_iter(
            by.values.iter().map(|value| Self { value: value.clone(), ..Self::default() }),
        );
        for (node, &place) in by.places.iter().enumerate() {
            let (row, utility) = (&mut rows[place], utility.get(node as u32));
            row.nodes += 1;
            row.infected_before += score.risk_before[node];
            row.infected_after += score.risk_after[node];
            row.burden_before += utility * score.risk_before[node];
            row.burden_after += utility * score.risk_after[node];
        }
        let ends = |item: &Item| match *item {
            Item::Node(node) => Some([node; 2]),
            Item::Link(u, v) => Some([u, v]),
            _ => None,
        };
        offers
            .iter()
            .filter_map(ends)
            .flatten()
            .for_each(|end| rows[by.places[end as usize]].doses += 0.5);
        rows
    }

    /// Returns the value, or words that say that there is none.
    pub fn label(&self) -> &str {
        self.value.as_deref().unwrap_or(NO_VALUE)
    }

    /// Returns the lines of a summary. `dose` is the word for one dose, if there is a plan.
    pub(super) fn lines(all: &[Self], column: &str, dose: Option<&str>) -> Vec<String> {
        let in_words = |own: &Self| {
            let (nodes, before) = (counted(own.nodes, "node"), rounded(own.infected_before));
            line(
                "",
                match dose {
                    Some(dose) => format!(
                        "{}: {nodes}, {}; {before} infected without the plan, {} with it",
                        own.label(),
                        amount(own.doses, dose),
                        rounded(own.infected_after)
                    ),
                    None => format!("{}: {nodes}; {before} infected", own.label()),
                },
            )
        };
        let mut lines = vec![line("By", format!("{}, on average", column_name(column)))];
        lines.extend(all.iter().take(SHOWN).map(in_words));
        lines.extend((all.len() > SHOWN).then(|| {
            line("", format!("… ({} values in all, which --json lists)", count(all.len())))
        }));
        lines
    }
}

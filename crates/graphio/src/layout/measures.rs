//! Infers which column is the weight and which is the time in a table that has no header.

use super::column_rules::{self, may_be_unix_times};
use super::pair_rules::{Ballot, COMPARED_COLUMNS};
use crate::Role;
use crate::roles::Account;
use crate::tabular::heading::Heading;
use crate::tabular::profile::{CellKind, Column, Table};

#[derive(Debug, Default, PartialEq)]
pub(super) struct Measures {
    pub weight: Option<usize>,
    pub time: Option<usize>,
    /// The columns that could each be the weight, if nothing decides between them.
    pub doubtful: Vec<usize>,
}

pub(super) fn without_names(
    table: &Table<'_>,
    ends: [usize; 2],
    taken: &[usize],
    named_time: Option<usize>,
) -> Measures {
    let (first, last) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    if last >= table.columns.len().min(COMPARED_COLUMNS) {
        return Measures::default();
    }
    let ballot = Ballot::new(table, &[]);
    let ids = ballot.pair([first, last]);
    let recur = 10 * ids.a.repeated_pairs(ids.b) >= table.rows.max(20);
    let others = || {
        (0..table.columns.len().min(COMPARED_COLUMNS))
            .filter(|at| !ends.contains(at) && !taken.contains(at))
    };
    let is_label = |at: usize| {
        let mut pairs =
            others().filter(|&other| other != at).map(|other| [at.min(other), at.max(other)]);
        pairs.any(|pair| ballot.pair(pair).labels(&ids))
    };

    let is_time = |&at: &usize| {
        let column = &table.columns[at];
        let leads = at < first && column.is_numeric() && !column.is_counter();
        column.kind == CellKind::Date
            || may_be_unix_times(column)
            || (leads && (column.is_in_order() || table.rows == 1))
    };
    let time = named_time.or_else(|| others().find(is_time));
    let is_amount = |&at: &usize| {
        let column = &table.columns[at];
        let is_other = column_rules::vote(table, at).is_some_and(|rule| rule.role == Role::Other);
        let says_nothing = (is_other && column.empty_cells == 0)
            || column.is_counter()
            || column.range().0 < 0.0
            || column.range() == (1.0, 1.0);
        let is_all_zero = column.range() == (0.0, 0.0) && table.rows > 1;
        let is_usual = at == last + 1 && first == 0;
        column.is_mostly_numbers()
            && !is_time(&at)
            && !is_all_zero
            && (is_usual || !says_nothing)
            && !is_label(at)
    };
    let amounts: Vec<usize> = others().filter(is_amount).collect();

    let Some(&at) = amounts.first() else { return Measures { time, ..Measures::default() } };
    let has_time_after = time.is_some_and(|time| time > at);
    let follows_endpoints = at == last + 1 && (time.is_none() || has_time_after);
    if follows_endpoints && !may_be_times(&table.columns[at], recur && !has_time_after) {
        Measures { weight: Some(at), time, doubtful: Vec::new() }
    } else {
        Measures { weight: None, time, doubtful: amounts }
    }
}

/// Returns whether a column of numbers could be times. `pairs_recur` says that many pairs are
/// listed more than once, as in a contact log.
fn may_be_times(column: &Column<'_>, pairs_recur: bool) -> bool {
    let (rows, distinct, (low, high)) = (column.numbers.len(), column.distinct(), column.range());
    let share_at = |value: f64| column.share_at(value);
    let is_chance = high <= 1.0 && column.kind == CellKind::Fraction;
    let runs_forward =
        column.is_in_order() && (rows >= 8 || (distinct >= 3 && (rows >= 5 || low == 0.0)));
    let is_far_from_zero = distinct > 1 && low >= 1000.0 && high < 1.5 * low;
    let counts_from_zero =
        low == 0.0 && high >= 20.0 && share_at(0.0) < 0.2 && column.kind == CellKind::Whole;
    // Counts are concentrated at their smallest value, whereas times are spread evenly.
    let is_spread = distinct >= 3 && (low == 0.0 || share_at(low) < 0.3);
    !is_chance
        && (runs_forward || is_far_from_zero || counts_from_zero || (pairs_recur && is_spread))
}

/// Keeps the rows that have a 0 in an unnamed column. A rare 0 is more likely a distance or a delay
/// than the weight of an absent tie.
pub(super) fn keep_unclear_zeros(
    account: &mut Account<'_>,
    doubtful: &mut Vec<usize>,
    is_bare: bool,
) {
    let table = account.table;
    let zeros = |at: usize| table.columns.get(at).map_or(0.0, |column| column.share_at(0.0));
    doubtful.extend(account.value.take_if(|at| is_bare && zeros(*at) > 0.0 && zeros(*at) < 0.02));
}

pub(super) fn which_weights(heading: &Heading, doubtful: &[usize]) -> String {
    let question = match doubtful {
        &[only] => format!(
            "whether {} holds weights, or something else such as times",
            heading.describe(only)
        ),
        _ => "which column holds the weights".into(),
    };
    let flags: Vec<String> = doubtful
        .iter()
        .take(4)
        .map(|&at| format!("⟦--weight-column {}⟧", heading.handle(at)))
        .collect();
    format!(
        "cannot tell {question}. Add {} to sum a pair's weights, or ⟦--count-rows⟧ if each row is one contact.",
        flags.join(" or ")
    )
}

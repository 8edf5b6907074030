//! Rules that look at a single column and vote for a role other than endpoint.

use crate::Role;
use crate::cells::{flag, number};
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column, Table};

/// The smallest integer that may be a Unix time. It falls in March 1973.
const EARLIEST_TIME: f64 = 1e8;
/// The number of votes that rules a column out. Such a column is ignored when deciding whether two
/// other columns are adjacent.
pub(super) const RULED_OUT: f64 = 4.0;

pub(super) struct Rule {
    #[cfg_attr(not(test), expect(dead_code, reason = "names the rule in tests"))]
    pub name: &'static str,
    pub role: Role,
    /// The votes subtracted from every candidate pair of endpoints that includes the column.
    pub votes: f64,
    pub applies: fn(&Table<'_>, usize) -> bool,
}

/// The rules, in order of precedence. A column that is not an endpoint takes the role of the first
/// rule that applies to it.
pub(super) const RULES: [Rule; 13] = {
    use Role::{Other, Time, Weight};
    [
        Rule {
            name: "dates",
            role: Time,
            votes: 20.0,
            applies: |table, at| {
                matches!(table.columns[at].kind, CellKind::Date | CellKind::Length)
            },
        },
        Rule {
            name: "time-name",
            role: Time,
            votes: 8.0,
            applies: |table, at| names::is_time(table.columns[at].name),
        },
        Rule {
            name: "time-word",
            role: Time,
            votes: 4.0,
            applies: |table, at| names::mentions_time(table.columns[at].name),
        },
        Rule {
            name: "weight-name",
            role: Weight,
            votes: 8.0,
            applies: |table, at| names::is_weight(table.columns[at].name),
        },
        Rule { name: "index-name", role: Other, votes: 8.0, applies: has_index_name },
        Rule {
            name: "fact-name",
            role: Other,
            votes: 4.0,
            applies: |table, at| names::is_never_an_id(table.columns[at].name),
        },
        Rule { name: "flags", role: Other, votes: 8.0, applies: holds_flags },
        Rule { name: "unix-times", role: Time, votes: 4.0, applies: holds_unix_times },
        Rule { name: "fractions", role: Weight, votes: 5.0, applies: holds_fractions },
        Rule { name: "gaps", role: Other, votes: 4.0, applies: has_gaps },
        Rule { name: "row-counter", role: Other, votes: 1.5, applies: counts_rows },
        Rule { name: "constant", role: Other, votes: 2.0, applies: is_constant },
        Rule { name: "small-counts", role: Weight, votes: 1.5, applies: holds_small_counts },
    ]
};

pub(super) fn vote(table: &Table<'_>, at: usize) -> Option<&'static Rule> {
    RULES.iter().find(|rule| (rule.applies)(table, at))
}

pub(super) fn may_be_unix_times(column: &Column<'_>) -> bool {
    column.is_numeric() && column.range().0 >= EARLIEST_TIME
}

fn has_index_name(table: &Table<'_>, at: usize) -> bool {
    table.has_header && names::is_index(table.columns[at].name)
}

fn holds_flags(table: &Table<'_>, at: usize) -> bool {
    // In the first two columns of a short table, `t` and `f` may be ids and not truth values.
    let shortest = if at < 2 && !table.has_enough_rows() { 2 } else { 1 };
    let is_flag = |cell: &&str| {
        (cell.len() >= shortest && number(cell).is_none() && flag(cell).is_some())
            || cell.starts_with('{')
            || names::says_directed(cell).is_some()
    };
    table.columns[at].cells.iter().take(100).all(is_flag)
}

/// Returns whether a column holds Unix times. Ids can be equally large, but large ids come in two
/// columns that share values.
fn holds_unix_times(table: &Table<'_>, at: usize) -> bool {
    let (column, (low, high)) = (&table.columns[at], table.columns[at].range());
    let mut rivals = (0..table.columns.len())
        .filter(|&other| other != at)
        .map(|other| &table.columns[other])
        .filter(|other| may_be_unix_times(other));
    let stands_apart = |other: &Column<'_>| {
        column.is_in_order()
            && !other.is_in_order()
            && column.overlap(other) == 0.0
            && high < 1.01 * low
    };
    may_be_unix_times(column)
        && table.columns.len() > 2
        && high < 1.5 * low
        && rivals.all(stands_apart)
}

/// Returns whether a column holds fractional numbers. Ids such as `3.1` are recognised by being in
/// the first columns and sharing values.
fn holds_fractions(table: &Table<'_>, at: usize) -> bool {
    let are_ids = || {
        at < 2 && table.columns.get(1).is_some_and(|second| second.overlap(&table.columns[0]) > 0.0)
    };
    table.columns[at].kind == CellKind::Fraction && !are_ids()
}

/// Returns whether a column has empty cells. A single gap in one of the first columns is more
/// likely a mistake, which is later reported with its line.
fn has_gaps(table: &Table<'_>, at: usize) -> bool {
    let gaps = table.columns[at].empty_cells;
    gaps > if at < 2 { 1 + table.rows / 10 } else { 0 }
}

fn counts_rows(table: &Table<'_>, at: usize) -> bool {
    table.has_enough_rows() && table.columns[at].is_counter()
}

/// Returns whether a column is constant. The first two columns are exempt, because the hub of a
/// star is constant too.
fn is_constant(table: &Table<'_>, at: usize) -> bool {
    table.rows > 1 && table.columns[at].distinct() == 1 && at >= 2
}

fn holds_small_counts(table: &Table<'_>, at: usize) -> bool {
    let column = &table.columns[at];
    let richer = table.columns.iter().filter(|other| other.distinct() >= 2 * column.distinct());
    table.has_enough_rows()
        && column.kind == CellKind::Whole
        && column.range().1 <= 12.0
        && richer.count() >= 2
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::testing::{rows_of, with_table};

    #[test]
    fn each_rule_picks_out_its_column() {
        let long = |last: fn(usize) -> usize| {
            rows_of(20, |row| format!("n{row} n{} {}", row * 7 % 20, last(row)))
        };
        let cases = [
            ("dates", "", "a b 2021-03-01".into()),
            ("time-name", "u v day", "a b 1".into()),
            ("time-word", "u v visit_date", "a b 1".into()),
            ("weight-name", "u v Count", "a b 1".into()),
            ("index-name", "u v index", "a b 1".into()),
            ("fact-name", "u v age", "a b 1".into()),
            ("flags", "", "a b TRUE\nb c FALSE".into()),
            ("unix-times", "", "1 2 1600000000".into()),
            ("fractions", "", "1 2 0.5".into()),
            ("gaps", "", "a b x\nb c".into()),
            ("row-counter", "", long(|row| row)),
            ("constant", "", "a b x\nb c x".into()),
            ("small-counts", "", long(|row| 1 + row % 3)),
        ];
        for (rule, (name, header, text)) in RULES.iter().zip(cases) {
            let applies =
                with_table(header, &text, |table| [0, 1, 2].map(|at| (rule.applies)(table, at)));
            assert_eq!((rule.name, applies), (name, [false, false, true]));
        }
    }
}

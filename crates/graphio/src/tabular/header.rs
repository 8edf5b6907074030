//! Decides whether an edge list has a header, and finds it below any title.

use std::collections::HashMap;

use super::names::{are_twins, are_two_modes, core, is_familiar, telling_pair};
use super::profile::style;
use super::rows::Row;
use crate::cells::{is_placeholder, number};
use crate::times::cell::is_date;

/// The number of rows at the top of a file that are searched for a header.
pub(crate) const TITLE_ROWS: usize = 12;

/// Returns the number of title rows. A title row has one cell, or is text with a different number
/// of cells from the data.
pub(crate) fn title_rows(rows: &[Row<'_>]) -> usize {
    let is_title = |(at, row): &(usize, &Row<'_>)| {
        let below = &rows[(at + 1).max(rows.len().min(TITLE_ROWS + 1) - 1)..];
        let is_words =
            row.cells.iter().take(2).all(|cell| !cell.is_empty() && number(cell).is_none());
        let fits = |other: &Row<'_>| other.cells.len() == row.cells.len();
        let one_cell = row.cells.iter().filter(|cell| !cell.is_empty()).count() == 1;
        let heads_numbers =
            below.iter().all(|other| !fits(other) && number(other.cell(0)).is_some());
        let names_r_columns = below.iter().all(|other| other.cells.len() == row.cells.len() + 1)
            && row.text.starts_with('"');
        !below.is_empty() && (one_cell || (is_words && heads_numbers && !names_r_columns))
    };
    rows.iter().take(TITLE_ROWS).enumerate().take_while(is_title).count()
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Header,
    /// The only evidence is the style of the row's cells.
    Likely {
        is_header: bool,
    },
    Data,
    Unclear,
}

/// Judges whether `first` holds the column names of the rows in `rest`.
pub(crate) fn judge(first: &Row<'_>, rest: &[Row<'_>]) -> Verdict {
    let rest: Vec<&Row<'_>> = rest.iter().filter(|row| row.cells != first.cells).collect();
    let mut counts: HashMap<&str, usize> = HashMap::new();
    rest.iter()
        .flat_map(|row| row.cells.iter().take(12))
        .for_each(|cell| *counts.entry(cell).or_default() += 1);
    let recurs = |cell: &str| !cell.is_empty() && counts.contains_key(cell);
    // `node1` is an id and not a column name if `node3` appears below it.
    let stem = |cell: &str| cell.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let is_like_ids = |column: usize| {
        let name = first.cell(column);
        recurs(name)
            || rest
                .iter()
                .take(20)
                .any(|row| !name.is_empty() && stem(row.cell(column)) == stem(name))
    };
    if let Some(ends) = telling_pair(&first.cells) {
        let is_only_row = rest.is_empty()
            && first.cells.len() == 2
            && ends.iter().all(|&end| first.cell(end).len() == 1);
        let has_numbers = first.cells.iter().any(|cell| number(cell).is_some());
        // In `I,J,home`, the letters are ids if `home` also occurs in other rows.
        let is_letters = first.cell(ends[0]).len() == 1;
        let recurs_below = |at: usize| {
            !first.cell(at).is_empty() && rest.iter().any(|row| row.cell(at) == first.cell(at))
        };
        let is_data = ends.into_iter().any(is_like_ids)
            || is_only_row
            || has_numbers
            || (is_letters && (0..first.cells.len()).any(recurs_below));
        return if is_data { Verdict::Data } else { Verdict::Header };
    }
    if first.cell(0).is_empty() && rest.first().is_some_and(|row| !row.cell(0).is_empty()) {
        return Verdict::Header;
    }
    let is_value = |cell: &str| {
        number(cell).is_some() || is_placeholder(cell) || is_date(cell) || cell.starts_with('{')
    };
    let familiar = || first.cells.iter().filter(|cell| is_familiar(cell)).count();
    let is_all_new = || !first.cells.iter().any(|cell| is_value(cell) || recurs(cell));
    let fits = || rest.is_empty() || rest.iter().any(|row| row.cells.len() >= first.cells.len());
    if is_all_new()
        && fits()
        && familiar() >= 2
        && !(0..2).any(is_like_ids)
        && (!rest.is_empty() || first.cells.len() > 3 || !first.text.contains(char::is_numeric))
    {
        return Verdict::Header;
    }
    if rest.is_empty()
        && is_all_new()
        && first.cells.len() > 2
        && first.cells.iter().all(|cell| cell.len() > 2)
    {
        return Verdict::Likely { is_header: false };
    }
    if rest.is_empty()
        || first.cells.iter().any(|cell| is_value(cell))
        || (0..first.cells.len().min(12))
            .any(|column| is_like_ids(column) && (column < 2 || recurs(first.cell(column))))
    {
        return Verdict::Data;
    }
    let heads_numbers = |column: usize| {
        let cells = || rest.iter().take(100).map(|row| row.cell(column));
        !first.cell(column).is_empty()
            && cells().all(|cell| number(cell).is_some() || is_date(cell))
    };
    let is_node_word = |column: usize| {
        let (core, had_word) = core(first.cell(column));
        had_word && [["", "1", "a"], ["", "2", "b"]][column].contains(&core.as_str())
    };
    if (0..first.cells.len()).any(heads_numbers)
        || is_node_word(0)
        || is_node_word(1)
        || are_two_modes(first.cell(0), first.cell(1))
        || ((are_twins(first.cell(0), first.cell(1)) || are_twins(first.cell(1), first.cell(0)))
            && first.cell(0).len() > 3
            && rest.len() > 1)
    {
        return Verdict::Header;
    }
    // A header such as `who,whom` differs in style from ids such as `p1,p2`.
    let ids = || rest.iter().take(100).flat_map(|row| [row.cell(0), row.cell(1)]);
    if rest.len() > 1
        && ids().all(|id| stem(id) == stem(rest[0].cell(0)) && stem(id) != id)
        && (0..2).all(|column| stem(first.cell(column)) == first.cell(column))
    {
        return Verdict::Header;
    }
    // If nearly all ids recur, two words that never recur are probably column names.
    let is_joined = |row: &&&Row<'_>| {
        (0..2).any(|column| counts.get(row.cell(column)).is_some_and(|&count| count > 1))
    };
    let stands_out =
        rest.len() >= 10 && 20 * rest.iter().filter(is_joined).count() >= 19 * rest.len();
    let is_words = (0..2).all(|column| first.cell(column).chars().count() > 2);
    let is_unlike = |&column: &usize| {
        let mut styles = rest.iter().take(100).map(|row| style(row.cell(column)));
        let usual = styles.next().filter(|&usual| styles.all(|style| style == usual));
        rest.len() > 2 && usual.is_some_and(|usual| usual != style(first.cell(column)))
    };
    match (0..2).filter(is_unlike).count() {
        2 => Verdict::Header,
        _ if stands_out && is_words => Verdict::Unclear,
        1 => Verdict::Likely { is_header: true },
        _ => Verdict::Data,
    }
}

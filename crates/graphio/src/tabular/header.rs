//! Finds an edge list's header, under any title, or finds that it has none.

use std::collections::HashMap;

use super::rows::Row;
use crate::cells::{MISSING_VALUES, folded, number};

/// How far down a header is looked for.
pub(crate) const TITLE_ROWS: usize = 12;

const ENDPOINT_NAMES: [[&str; 2]; 12] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["origin", "destination"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["ego", "alter"],
    ["infector", "infectee"],
    ["i", "j"],
    ["u", "v"],
];

const NODE_WORDS: [&str; 13] = [
    "node",
    "id",
    "person",
    "vertex",
    "user",
    "name",
    "individual",
    "participant",
    "patient",
    "contact",
    "actor",
    "animal",
    "v",
];

/// A name without the node words around it: `FromNodeId` is `from`, and `person_a` is `a`.
fn core(name: &str) -> (String, bool) {
    let whole = folded(name);
    let mut core = whole.as_str();
    for word in NODE_WORDS.iter().chain(&NODE_WORDS).filter(|_| whole != "v") {
        core = core.strip_prefix(word).or(core.strip_suffix(word)).unwrap_or(core);
    }
    (core.into(), core.len() < whole.len())
}

/// The columns whose names say that they are the endpoints.
pub(crate) fn named_endpoints<S: AsRef<str>>(names: &[S]) -> Option<[usize; 2]> {
    let cores: Vec<(String, bool)> =
        names.iter().take(200).map(|name| core(name.as_ref())).collect();
    let find = |pair: &[&str; 2], needs_word: bool| {
        let at = |wanted: &str| {
            cores.iter().position(|(core, had_word)| core == wanted && (*had_word || !needs_word))
        };
        Some([at(pair[0])?, at(pair[1])?])
    };
    let numbered = || [["1", "2"], ["a", "b"]].iter().find_map(|pair| find(pair, true));
    ENDPOINT_NAMES.iter().find_map(|pair| find(pair, false)).or_else(numbered)
}

/// How many rows at the top are a title: they have one cell, or are words of another width.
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
    Data,
    Unclear,
}

/// Whether `first` names the columns of `rest`.
pub(crate) fn judge(first: &Row<'_>, rest: &[Row<'_>]) -> Verdict {
    let rest: Vec<&Row<'_>> = rest.iter().filter(|row| row.cells != first.cells).collect();
    let mut counts: HashMap<&str, usize> = HashMap::new();
    rest.iter()
        .flat_map(|row| row.cells.iter().take(3))
        .for_each(|cell| *counts.entry(cell).or_default() += 1);
    let recurs = |cell: &str| !cell.is_empty() && counts.contains_key(cell);
    // `node1` is an id, not a name, when `node3` follows it.
    let stem = |cell: &str| cell.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let is_like_ids = |column: usize| {
        let name = first.cell(column);
        recurs(name)
            || rest
                .iter()
                .take(20)
                .any(|row| !name.is_empty() && stem(row.cell(column)) == stem(name))
    };
    if let Some(ends) = named_endpoints(&first.cells) {
        let is_only_row = rest.is_empty()
            && first.cells.len() == 2
            && ends.iter().all(|&end| first.cell(end).len() == 1);
        let has_numbers = first.cells.iter().any(|cell| number(cell).is_some());
        let is_data = ends.into_iter().any(is_like_ids) || is_only_row || has_numbers;
        return if is_data { Verdict::Data } else { Verdict::Header };
    }
    if first.cell(0).is_empty() && rest.first().is_some_and(|row| !row.cell(0).is_empty()) {
        return Verdict::Header;
    }
    let is_value = |cell: &str| {
        number(cell).is_some() || MISSING_VALUES.contains(&cell.to_lowercase().as_str())
    };
    if rest.is_empty()
        || first.cells.iter().any(|cell| is_value(cell))
        || is_like_ids(0)
        || is_like_ids(1)
    {
        return Verdict::Data;
    }
    let heads_numbers =
        |column: usize| rest.iter().take(100).all(|row| number(row.cell(column)).is_some());
    let is_node_word = |column: usize| {
        let (core, had_word) = core(first.cell(column));
        had_word && [["", "1", "a"], ["", "2", "b"]][column].contains(&core.as_str())
    };
    if (0..first.cells.len()).any(heads_numbers) || is_node_word(0) || is_node_word(1) {
        return Verdict::Header;
    }
    // Two names that never come up again, where nearly all others do, are probably not people.
    let is_joined = |row: &&&Row<'_>| {
        (0..2).any(|column| counts.get(row.cell(column)).is_some_and(|&count| count > 1))
    };
    let stands_out =
        rest.len() >= 10 && 20 * rest.iter().filter(is_joined).count() >= 19 * rest.len();
    let is_words = (0..2).all(|column| first.cell(column).chars().count() > 2);
    if stands_out && is_words { Verdict::Unclear } else { Verdict::Data }
}

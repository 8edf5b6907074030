//! The reader of adjacency matrices as R, pandas, Gephi and spreadsheets write them.
//!
//! Node names along the top and down the side are optional. The entry in row i and column j is an
//! edge from i to j.

use std::collections::HashMap;

use crate::builder::{Builder, Direction};
use crate::cells::{is_placeholder, number, required_number, shows_decimal_comma};
use crate::error::shown;
use crate::tabular::header::TITLE_ROWS;
use crate::tabular::names;
use crate::tabular::profile::counts_rows;
use crate::tabular::rows::{Row, Rows, preview};
use crate::{EdgeColumn, Error, Format};

/// The smallest size at which a square table of numbers cannot be an edge list with a few extra
/// columns.
const TELLING_SIZE: usize = 5;

/// The position of a matrix's entries within a table.
#[derive(Clone, Copy)]
struct Shape {
    size: usize,
    /// The number of rows above the entries. If there are column names, they are in the last of
    /// these rows.
    above: usize,
    has_top: bool,
    has_side: bool,
}

fn is_blank(cell: &str) -> bool {
    cell.is_empty() || cell == "." || (is_placeholder(cell) && number(cell).is_none())
}

/// Parses an entry of the matrix. `TRUE` in a logical matrix and a tick in a sheet count as 1.
pub(super) fn entry(cell: &str) -> Option<f64> {
    let is = |word: &str| cell.eq_ignore_ascii_case(word);
    number(cell)
        .or_else(|| (is_blank(cell) || is("false") || is("no")).then_some(0.0))
        .or_else(|| (is("true") || is("yes") || is("x")).then_some(1.0))
}

impl Shape {
    /// Returns every way in which a table of `count` rows that starts with `sample` could be a
    /// square matrix, with the likeliest first.
    fn candidates(sample: &[Row<'_>], title: usize, count: usize) -> Vec<Self> {
        let (top, widest) = (
            sample[title].cells.len(),
            sample[title..].iter().map(|row| row.cells.len()).max().unwrap_or(0),
        );
        let shape = |has_top: bool, has_side| Self {
            size: count - title - usize::from(has_top),
            above: title + usize::from(has_top),
            has_top,
            has_side,
        };
        let fits = |shape: &Self| {
            let width = shape.size + usize::from(shape.has_side);
            // R's write.table has no cell in the corner.
            shape.size >= 2
                && widest <= width
                && if shape.has_top { top == width || top == shape.size } else { widest == width }
        };
        let all = [shape(true, true), shape(true, false), shape(false, false), shape(false, true)];
        all.into_iter().filter(fits).collect()
    }

    fn top<'a>(self, sample: &'a [Row<'_>]) -> Vec<&'a str> {
        let cells = if self.has_top { &sample[self.above - 1].cells[..] } else { &[] };
        cells[cells.len().saturating_sub(self.size)..].iter().map(|cell| &**cell).collect()
    }

    /// Returns whether the sampled rows confirm this shape, or `None` if they leave it open.
    fn holds(self, sample: &[Row<'_>]) -> Option<bool> {
        let (body, side) = (&sample[self.above..], usize::from(self.has_side));
        let (top, seen) = (self.top(sample), body.len());
        let is_distinct = |mut names: Vec<&str>| {
            names.sort_unstable();
            names.windows(2).all(|two| two[0] != two[1]) && !names.contains(&"")
        };
        let labels: Vec<&str> =
            body.iter().filter(|_| self.has_side).map(|row| row.cell(0)).collect();
        let is_numbers =
            body.iter().all(|row| row.cells.iter().skip(side).all(|cell| entry(cell).is_some()));
        if !is_numbers || !is_distinct(top.clone()) || !is_distinct(labels.clone()) {
            return Some(false);
        }
        let at = |row: usize, column: usize| entry(body[row].cell(side + column)).unwrap_or(0.0);
        let cells = || (0..seen).flat_map(|row| (0..self.size).map(move |column| (row, column)));
        let has_zero_diagonal = (0..seen).all(|node| at(node, node) == 0.0);
        let is_symmetric =
            cells().all(|(row, column)| column >= seen || at(row, column) == at(column, row));
        let is_binary = cells().all(|(row, column)| matches!(at(row, column), 0.0 | 1.0));
        let is_sparse =
            2 * cells().filter(|&(row, column)| at(row, column) == 0.0).count() > seen * self.size;

        if self.has_top && self.has_side && labels.iter().all(|label| top.contains(label)) {
            // A few numbered rows can match by chance, as when pandas writes the header `,0,1`
            // above two edges.
            let corner = sample[self.above - 1].cell(0);
            let could_be_chance =
                self.size < TELLING_SIZE && (top[0] == "0" || number(corner).is_some());
            return Some(!could_be_chance || has_zero_diagonal || (is_symmetric && is_binary));
        }
        let is_full = body.iter().all(|row| row.cells.len() == side + self.size);
        let names_endpoints = self.size < TELLING_SIZE && names::telling_pair(&top).is_some();
        if self.size == 2 && !self.has_top
            || names_endpoints && !(has_zero_diagonal && is_symmetric)
            || !is_full
        {
            return Some(false);
        }
        let has_own_labels =
            self.has_top && self.has_side && !is_automatic(&top) && !is_automatic(&labels);
        match (has_zero_diagonal, self.size >= TELLING_SIZE) {
            (true, _) if is_symmetric => Some(true),
            (false, true) if is_symmetric => Some(true),
            // If the row names differ from the column names, the rows may be people and the columns
            // places.
            _ if has_own_labels => (!is_binary && !has_zero_diagonal).then_some(false),
            (true, true) if is_binary || is_sparse || self.size > 2 * TELLING_SIZE => Some(true),
            (true, false) if is_binary && self.size > 2 => Some(true),
            (true, _) if self.size > 2 => None,
            (false, true) if is_binary || is_sparse => None,
            _ => Some(false),
        }
    }
}

/// Returns whether the names were generated by a program, as `0, 1, …`, `V1, V2, …` and `[,1],
/// [,2], …` are.
fn is_automatic(names: &[&str]) -> bool {
    counts_rows(
        names
            .iter()
            .map(|name| number(name.trim_start_matches(['V', 'X']).trim_matches(['[', ']', ',']))),
    )
}

fn has_names_on_both_sides(rows: &[Row<'_>]) -> bool {
    let names_its_column = |at: usize| {
        rows.get(at)
            .is_some_and(|row| row.cell(0) == rows[0].cell(at) && entry(row.cell(at)).is_some())
    };
    (1..=3).all(|at| number(rows[0].cell(at)).is_none() && !rows[0].cell(at).is_empty())
        && (1..=4).filter(|&at| names_its_column(at)).count() >= 3
}

/// Reads the table if it is an adjacency matrix, and returns whether it was one.
pub(super) fn read_if_it_is_one(
    builder: &mut Builder<'_>,
    sample: &[Row<'_>],
    delimiter: u8,
) -> Result<bool, Error> {
    let (source, options) = (builder.source, builder.options);
    let is_demanded = options.format == Some(Format::AdjacencyMatrix);
    let widest = sample.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    // A table with more rows than this cannot be square, so its rows are not counted.
    let count = if sample.len() <= widest + TITLE_ROWS {
        Rows::new(source, delimiter).count()?
    } else {
        0
    };
    let is_title = |row: &&Row<'_>| row.cells.len() + 1 < widest && entry(row.cell(0)).is_none();
    let title = sample.iter().take(TITLE_ROWS).take_while(is_title).count();

    let mut shapes = if title + 1 < count.min(sample.len()) {
        Shape::candidates(sample, title, count)
    } else {
        Vec::new()
    };
    shapes.retain(|shape| options.header.is_none_or(|header| header == shape.has_top));
    let verdicts: Vec<Option<bool>> = shapes.iter().map(|shape| shape.holds(sample)).collect();
    let with = |verdict| verdicts.iter().position(|&own| own == verdict).map(|at| shapes[at]);
    let demanded = || with(None).or(shapes.first().copied()).filter(|_| is_demanded);
    let problem = match with(Some(true)).or_else(demanded) {
        Some(shape) => {
            if title > 0 {
                builder.notes.push(format!("skipped the title `{}`", shown(sample[0].text)));
            }
            return read(builder, sample, shape, delimiter).map(|()| true);
        }
        None if is_demanded => "is not square, so it is not an adjacency matrix.",
        None if has_names_on_both_sides(&sample[title.min(sample.len() - 1)..]) => {
            "has the same names along the top and down the side, but is not a square of numbers; remove totals and stray text, or add ⟦--columns⟧."
        }
        None if with(None).is_none() => return Ok(false),
        None => {
            "cannot tell if this is an adjacency matrix. Add ⟦--format matrix⟧ if its rows and columns are the same nodes, ⟦--places⟧ if they are people and places, or ⟦--columns 1,2⟧ if each row is an edge."
        }
    };
    Err(source.error(None, format!("{problem}{}", preview(sample))))
}

fn read(
    builder: &mut Builder<'_>,
    sample: &[Row<'_>],
    shape: Shape,
    delimiter: u8,
) -> Result<(), Error> {
    let (source, side) = (builder.source, usize::from(shape.has_side));
    let decimal_comma =
        sample.iter().take(100).flat_map(|row| &row.cells).any(|cell| shows_decimal_comma(cell));
    let (mut rows, mut row) = (Rows::new(source, delimiter), Row::default());
    rows.take(shape.above)?;
    let (mut labels, mut lines, mut ties) = (Vec::new(), Vec::new(), Vec::new());
    // These flags record whether anything is written below the diagonal and above it.
    let mut is_filled = [false; 2];
    while rows.read(&mut row)? {
        let from = lines.len();
        if row.cells.len() > side + shape.size {
            return Err(source.error(
                row.line,
                format!("has more cells than the matrix's {} columns", shape.size),
            ));
        }
        for (to, cell) in
            row.cells.iter().skip(side).enumerate().filter(|(_, cell)| !is_blank(cell))
        {
            let value = required_number(cell, decimal_comma)
                .or_else(|problem| entry(cell).filter(|_| number(cell).is_none()).ok_or(problem));
            let value = value.map_err(|problem| {
                source.error(row.line, format!("column {} {problem}", side + to + 1))
            })?;
            is_filled[usize::from(to > from)] |= to != from;
            ties.extend((value != 0.0).then_some((from, to, value)));
        }
        labels.extend(shape.has_side.then(|| row.cell(0).to_owned()));
        lines.push(row.line);
    }

    let (top, labels) = (shape.top(sample), labels.iter().map(String::as_str).collect::<Vec<_>>());
    // The columns may come in another order than the rows.
    let place: HashMap<&str, usize> = labels.iter().copied().zip(0..).collect();
    if let Some(rows) = top
        .iter()
        .map(|name| place.get(name).copied())
        .collect::<Option<Vec<_>>>()
        .filter(|_| shape.has_top)
    {
        ties.iter_mut().for_each(|tie| tie.1 = rows[tie.1]);
        ties.sort_by_key(|tie| (tie.0, tie.1));
    }
    let numbers: Vec<String> = (1..=shape.size).map(|number| number.to_string()).collect();
    let ids = match (shape.has_top, shape.has_side) {
        (true, true) if is_automatic(&labels) && !is_automatic(&top) => top,
        (_, true) => labels,
        (true, false) => top,
        (false, false) => numbers.iter().map(String::as_str).collect(),
    };
    let codes: Vec<u32> = ids.iter().map(|id| builder.code(id)).collect();
    ids.iter().for_each(|id| builder.add_bare_node(id));

    // In a symmetric matrix, the entries of column i appear in the same order as those of row i.
    let mut next: Vec<usize> =
        (0..shape.size).map(|row| ties.partition_point(|tie| tie.0 < row)).collect();
    let is_mirrored = |&(from, to, value): &(usize, usize, f64)| {
        next[to] += 1;
        ties.get(next[to] - 1) == Some(&(to, from, value))
    };
    let (is_symmetric, is_half) = (
        ties.iter().all(is_mirrored),
        is_filled[0] != is_filled[1] && has_full_half(&ties, shape, sample),
    );
    let direction =
        if is_symmetric || is_half { Direction::Symmetric } else { Direction::Directed };
    if direction == Direction::Directed && builder.options.directed.is_none() {
        builder.notes.push("not symmetric, so each edge leads from its row to its column; add ⟦--undirected⟧ if direction does not matter".into());
    }
    if shape.size > TELLING_SIZE && ties.len() >= shape.size * (shape.size - 1) {
        builder.notes.push(
            "no entry is 0, so every pair is joined; if these are distances, they are not contacts"
                .into(),
        );
    }
    builder.columns = vec![EdgeColumn { name: "entry".into(), role: builder.value_role() }];
    for &(from, to, value) in ties.iter().filter(|tie| !is_symmetric || tie.0 <= tie.1) {
        let value = builder
            .checked(value)
            .map_err(|problem| source.error(lines[from], format!("an entry {problem}")))?;
        builder.add_weighted_edge([codes[from], codes[to]], direction, value);
    }
    Ok(())
}

/// Returns whether one triangle is written in full, including its zeros, and the other is blank. A
/// sheet in which only the ties are filled in may have them all in one triangle by chance.
fn has_full_half(ties: &[(usize, usize, f64)], shape: Shape, sample: &[Row<'_>]) -> bool {
    let mut cells = sample[shape.above..]
        .iter()
        .flat_map(|row| row.cells.iter().skip(usize::from(shape.has_side)));
    2 * ties.len() >= shape.size * (shape.size - 1) || cells.any(|cell| number(cell) == Some(0.0))
}

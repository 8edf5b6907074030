//! Edge lists and contact lists, with SNAP's and KONECT's comments.

use super::edge_layout::Layout;
use crate::builder::{Builder, Direction};
use crate::cells::{folded, number};
use crate::error::shown;
use crate::tabular::delimiter;
use crate::tabular::rows::{Row, Rows};
use crate::{EdgeValues, Error};

const FIRST_ROWS: usize = 200;
/// The layout is inferred from up to this many more.
const SAMPLED_ROWS: usize = 20_000;

struct Reader {
    layout: Layout,
    direction: Direction,
    /// In a bipartite KONECT file, each side counts its nodes from 1.
    bipartite: bool,
    value_name: String,
    /// With no header to go by, all rows must be as wide as the first.
    fixed_width: Option<usize>,
    starts_weighted: bool,
    repeated_headers: usize,
}

pub(super) fn read(builder: &mut Builder<'_>) -> Result<(), Error> {
    let (source, options) = (builder.source, builder.options);
    let delimiter = options.delimiter.unwrap_or_else(|| delimiter::detect(source.text()));
    let mut rows = Rows::new(source, delimiter);
    let mut sample = rows.take(1)?;
    let leading_comments = rows.comments;
    sample.extend(rows.take(FIRST_ROWS)?);
    // Only extra columns, or a first row that could be a header, take more rows to understand.
    if sample.iter().any(|row| row.cells.len() != 2 || number(row.cell(0)).is_none()) {
        sample.extend(rows.take(SAMPLED_ROWS)?);
    }
    let Some(first) = sample.first() else { return Ok(()) };

    let comments: Vec<&str> = source
        .text()
        .lines()
        .take(first.line - 1)
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect();
    let konect =
        comments.first().and_then(|line| line.strip_prefix('%')?.split_whitespace().next());
    let direction = match konect.map(str::to_lowercase).as_deref() {
        Some("asym") => Direction::Directed,
        Some("sym" | "bip") => Direction::Undirected,
        _ => Direction::Unstated,
    };
    let bipartite = konect.is_some_and(|word| word.eq_ignore_ascii_case("bip"));
    if bipartite {
        builder
            .notes
            .push("a bipartite KONECT file: the two sides' ids are L1, L2, … and R1, R2, …".into());
    }
    let last_comment = comments.last().map_or("", |line| line.trim_start_matches(['#', '%', ' ']));
    let layout =
        Layout::infer(builder, &sample, last_comment, delimiter, direction != Direction::Unstated)?;
    let says_directed = |line: &&str| {
        line.split(|c: char| !c.is_alphabetic()).any(|word| word.eq_ignore_ascii_case("directed"))
    };
    let is_unsettled = options.directed.is_none()
        && direction == Direction::Unstated
        && layout.direction.is_none();
    if is_unsettled && comments.iter().any(says_directed) {
        builder.notes.push("a comment calls the graph directed, but it was read as undirected; add --directed if it is".into());
    }

    let data = &sample[layout.skipped..];
    let is_free =
        !layout.names.is_empty() || options.columns.is_some() || direction != Direction::Unstated;
    let mut reader = Reader {
        value_name: layout.value.map(|at| layout.describe(at)).unwrap_or_default(),
        fixed_width: data.first().map(|row| row.cells.len()).filter(|_| !is_free),
        layout,
        direction,
        bipartite,
        starts_weighted: data.first().is_some_and(|row| number(row.cell(2)).is_some()),
        repeated_headers: 0,
    };
    data.iter().try_for_each(|row| reader.add(builder, row))?;
    let mut row = Row::default();
    while rows.read(&mut row)? {
        reader.add(builder, &row)?;
    }
    if rows.comments > leading_comments {
        builder.notes.push(format!(
            "skipped {} lines among the rows that start with # or %",
            rows.comments - leading_comments
        ));
    }
    if reader.repeated_headers > 0 {
        builder.notes.push(format!("skipped {} repeats of the header", reader.repeated_headers));
    }
    Ok(())
}

impl Reader {
    #[inline]
    fn add(&mut self, builder: &mut Builder<'_>, row: &Row<'_>) -> Result<(), Error> {
        let layout = &self.layout;
        if row.cells.len() == layout.names.len() && row.cells.iter().eq(&layout.names) {
            self.repeated_headers += 1;
            return Ok(());
        }
        let mut ends = layout.ends.map(|column| row.cell(column));
        if row.cells.len() != self.fixed_width.unwrap_or(layout.width)
            || ends.contains(&"")
            || row.text.len() < ends[0].len() + ends[1].len()
        {
            self.check_shape(row).map_err(|message| builder.source.error(row.line, message))?;
        }
        let sides;
        if self.bipartite {
            sides = [format!("L{}", ends[0]), format!("R{}", ends[1])];
            ends = [&sides[0], &sides[1]];
        }
        let direction = match layout.direction.map(|column| folded(row.cell(column))).as_deref() {
            None => self.direction,
            Some("directed") => Direction::Directed,
            Some("undirected" | "mutual") => Direction::Undirected,
            Some(_) => {
                return Err(builder
                    .source
                    .error(row.line, "the type must be Directed or Undirected"));
            }
        };
        let value = layout
            .value
            .filter(|_| builder.options.values != EdgeValues::None)
            .map(|column| row.cell(column));
        match value {
            Some(text) if text.starts_with('{') => {
                builder.add_edge_with_attributes(row.line, ends, direction, &dictionary(text))
            }
            _ => builder.add_edge(
                row.line,
                ends,
                direction,
                value.map(|text| (text, &*self.value_name)),
            ),
        }
    }

    /// A row of another width may have had an id split in two, so it is not read on a guess.
    #[cold]
    fn check_shape(&self, row: &Row<'_>) -> Result<(), String> {
        let (layout, width, text) = (&self.layout, row.cells.len(), shown(row.text));
        if let Some(&column) = layout.ends.iter().find(|&&column| row.cell(column).is_empty()) {
            return Err(format!(
                "{} is empty in `{text}`, but an edge needs two node ids",
                layout.describe(column)
            ));
        }
        if layout.ends.iter().any(|&column| row.cell(column).contains('\n')) {
            return Err("a quoted id runs over several lines; check the quotes".into());
        }
        let has_optional_weight = |expected: usize| match (expected, width) {
            (3, 2) => self.starts_weighted,
            (2, 3) => number(row.cell(2)).is_some(),
            _ => false,
        };
        let expected = match self.fixed_width {
            Some(expected) if expected != width && !has_optional_weight(expected) => expected,
            None if !layout.names.is_empty() && width > layout.width => layout.width,
            _ => return Ok(()),
        };
        let fix = "quote ids that hold the separator, put # before a title, or add --columns";
        Err(format!("`{text}` has {width} columns where {expected} were expected; {fix}"))
    }
}

/// The entries of `{'weight': 2, 'kind': 'home'}`, as networkx writes an edge's data.
fn dictionary(text: &str) -> Vec<(&str, &str)> {
    let entries =
        text.trim_matches(['{', '}']).split(',').filter_map(|entry| entry.split_once(':'));
    entries.map(|(key, value)| (key.trim_matches([' ', '\'', '"']), value.trim())).collect()
}

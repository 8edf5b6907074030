//! Turns each row of a table into an edge, once the table's layout is known.

use std::borrow::Cow;

use super::konect::Konect;
use super::sides::Sides;
use crate::builder::{Builder, Direction};
use crate::cells::{
    dictionary, folded, is_negative_code, is_placeholder, is_spreadsheet_error, number, same_value,
};
use crate::error::shown;
use crate::frame::NO_CODE;
use crate::layout::{Layout, split_comment};
use crate::tabular::names;
use crate::tabular::profile::SAMPLED_ROWS;
use crate::tabular::rows::{Row, Rows};
use crate::{Cells, EdgeValues, Error, Frame};

pub(super) struct Reader {
    layout: Layout,
    /// The first column of each endpoint.
    ends: [usize; 2],
    /// Whether a row consists of two ids that can be used as they are.
    is_plain: bool,
    /// Whether a row that equals the header is a repeated header. If the header consists of
    /// numbers, such a row may be an edge.
    header_may_repeat: bool,
    direction: Direction,
    /// The prefix for each side's ids, if the two sides are numbered separately.
    prefixes: Option<[String; 2]>,
    value_name: String,
    /// The width that every row must have. It is set if there is no header, and is the width of the
    /// first row.
    fixed_width: Option<usize>,
    starts_weighted: bool,
    repeated_headers: usize,
    cases_without_infector: usize,
    /// The number of rows that are wider than the table, and the line of the first such row.
    wider_rows: (usize, usize),
}

impl Reader {
    pub(super) fn new(
        builder: &mut Builder<'_>,
        layout: Layout,
        konect: Option<Konect>,
        data: &[Row<'_>],
    ) -> Self {
        let options = builder.options;
        let is_free =
            !layout.heading.names.is_empty() || options.columns.is_some() || konect.is_some();
        let is_asymmetric = konect.as_ref().is_some_and(|it| it.direction == Direction::Directed);
        builder.declared_directed = layout.is_case_list || is_asymmetric;
        builder.clues.naming.take_if(|_| konect.is_some());
        let unstated = if layout.is_case_list { Direction::Directed } else { Direction::Unstated };
        Self {
            direction: konect.as_ref().map_or(unstated, |konect| konect.direction),
            prefixes: konect
                .as_ref()
                .filter(|konect| konect.is_bipartite)
                .map(|_| ["L".into(), "R".into()]),
            value_name: layout.value.map(|at| layout.heading.describe(at)).unwrap_or_default(),
            ends: layout.ends.each_ref().map(|end| end[0]),
            is_plain: layout.ends.iter().all(|end| end.len() == 1)
                && !layout.is_case_list
                && !options.skip_incomplete,
            header_may_repeat: builder.source.frame().is_none()
                && layout
                    .heading
                    .names
                    .iter()
                    .any(|name| !name.is_empty() && number(name).is_none()),
            fixed_width: data.first().map(|row| row.cells.len()).filter(|_| !is_free),
            starts_weighted: data.first().is_some_and(|row| number(row.cell(2)).is_some()),
            layout,
            repeated_headers: 0,
            cases_without_infector: 0,
            wider_rows: (0, 0),
        }
    }

    /// Returns the endpoint columns, if the reading depends on which ids each of them holds in the
    /// whole file.
    pub(super) fn sides_to_check(&self, builder: &Builder<'_>) -> Option<[usize; 2]> {
        let [a, b] = self.ends.map(|at| self.layout.heading.name(at));
        let is_two_mode = names::are_two_modes(a, b) && !builder.options.places;
        let is_whole = self.layout.ends.iter().all(|end| end.len() == 1);
        (is_whole && (is_two_mode || self.layout.is_case_list)).then_some(self.ends)
    }

    pub(super) fn check_sides(&mut self, builder: &mut Builder<'_>, sides: &Sides<'_>) {
        match self.layout.is_case_list {
            true => self.note_unlisted_infectors(builder, sides),
            false => self.separate_modes(builder, sides),
        }
    }

    /// Adds prefixes to the ids if the two sides are numbered separately, so that person 1 is not
    /// place 1.
    fn separate_modes(&mut self, builder: &mut Builder<'_>, sides: &Sides<'_>) {
        if let Some(id) = sides.first_on(1, |_, is_on_both| is_on_both) {
            let [left, right] = self.ends.map(|at| format!("{}:", self.layout.heading.names[at]));
            let id = shown(id);
            builder.notes.push(format!(
                "a two-mode table whose ids collide, so they are told apart as in `{left}{id}` and `{right}{id}`"
            ));
            self.prefixes = Some([left, right]);
        }
    }

    fn note_unlisted_infectors(&self, builder: &mut Builder<'_>, sides: &Sides<'_>) {
        if folded(self.layout.heading.name(self.ends[1])).contains("infectee") {
            return;
        }
        let is_unlisted = |id: &str, is_case: bool| {
            !id.is_empty() && !is_placeholder(id) && !is_negative_code(id) && !is_case
        };
        if let Some(id) = sides.first_on(0, is_unlisted) {
            builder.notes.push(format!(
                "the infector `{}` has no row of its own, and is read as a node; if it means unknown, leave the cell empty",
                shown(id)
            ));
        }
    }

    pub(super) fn note_what_was_left(
        &self,
        builder: &mut Builder<'_>,
        rows: &Rows<'_>,
        comments: &[&str],
    ) {
        let is_like_a_row = |line: &&&str| {
            let cells = split_comment(line, rows.delimiter());
            let is_tight = line.len() > 1 && !line[1..].starts_with([' ', '\t', '#', '%']);
            is_tight
                && cells.len() == self.layout.heading.width
                && names::telling_pair(&cells).is_none()
        };
        let marked: Vec<&str> =
            comments.iter().copied().filter(|line| line.starts_with(['#', '%'])).collect();
        if let Some(line) = marked.iter().find(is_like_a_row) {
            builder.notes.push(format!(
                "`{}` was taken for a comment; if it is a row, put its first id in quotes",
                shown(line)
            ));
        }
        let (wider, line) = self.wider_rows;
        let counts = [
            (
                rows.comments.saturating_sub(marked.len()),
                "lines among the rows start with # or %, and were skipped".into(),
            ),
            (self.repeated_headers, "repeats of the header were skipped".into()),
            (self.cases_without_infector, "rows name only one person, and add no edge".into()),
            (wider, format!("rows have extra cells, which are not used; the first is line {line}")),
        ];
        let happened = counts.into_iter().filter(|(count, _)| *count > 0);
        builder
            .notes
            .extend(happened.map(|(count, what): (usize, String)| format!("{count} {what}")));
    }

    #[inline]
    pub(super) fn add(&mut self, builder: &mut Builder<'_>, row: &Row<'_>) -> Result<(), Error> {
        let heading = &self.layout.heading;
        if self.header_may_repeat
            && row.cells.len() == heading.names.len()
            && row.cells.iter().eq(&heading.names)
        {
            self.repeated_headers += 1;
            return Ok(());
        }
        let mut ends = self.ends.map(|column| row.cell(column));
        let whole;
        if !self.is_plain {
            let Some(ids) = self.complete_ids(builder, row) else { return Ok(()) };
            whole = ids;
            ends = [&whole[0], &whole[1]];
        }
        let is_odd = |id: &str| matches!(id.as_bytes().first(), None | Some(b'#'));
        if row.cells.len() != self.fixed_width.unwrap_or(self.layout.heading.width)
            || is_odd(ends[0])
            || is_odd(ends[1])
            || row.text.len() < ends[0].len() + ends[1].len()
            || !self.is_plain
        {
            self.check_shape(builder, row)
                .map_err(|message| builder.source.error(row.line, message))?;
        }
        if builder.reads_times() {
            builder.set_time(row.line, |column| row.cell(column))?;
        }
        let sides;
        if let Some(prefixes) = &self.prefixes {
            sides = [0, 1].map(|side| format!("{}{}", prefixes[side], ends[side]));
            ends = [&sides[0], &sides[1]];
        }
        let direction = match self.layout.direction.map(|column| row.cell(column)) {
            None => self.direction,
            Some(cell) if cell.eq_ignore_ascii_case("mutual") => Direction::Symmetric,
            Some(cell) => match names::says_directed(cell) {
                Some(true) => Direction::Directed,
                Some(false) => Direction::Undirected,
                None => {
                    return Err(builder
                        .source
                        .error(row.line, "the type must be Directed or Undirected"));
                }
            },
        };
        let ends = [
            builder.code(ends[0]),
            if builder.options.places {
                builder.place_code(ends[1])
            } else {
                builder.code(ends[1])
            },
        ];
        let closes = |(at, opening): &(usize, String)| !same_value(row.cell(*at), opening);
        if self.layout.event.as_ref().is_some_and(closes) {
            builder.add_closing(ends, direction);
            return Ok(());
        }
        match self.layout.value.map(|column| row.cell(column)) {
            Some(text) if text.starts_with('{') => {
                builder.add_edge_with_attributes(row.line, ends, direction, dictionary(text))
            }
            value => builder.add_edge(
                row.line,
                ends,
                direction,
                value.map(|text| (text, &*self.value_name)),
            ),
        }
    }

    /// Returns the row's two ids, each joined from its parts, or `None` if the row is skipped.
    fn complete_ids<'r>(
        &mut self,
        builder: &mut Builder<'_>,
        row: &'r Row<'_>,
    ) -> Option<[Cow<'r, str>; 2]> {
        let (layout, options) = (&self.layout, builder.options);
        let ids = layout.ends.each_ref().map(|parts| match parts[..] {
            [only] => Cow::Borrowed(row.cell(only)),
            _ => Vec::from_iter(parts.iter().map(|&at| row.cell(at).replace('+', "\\+")))
                .join("+")
                .into(),
        });
        let is_unknown = |cell: &str| {
            cell.is_empty()
                || is_placeholder(cell)
                || (options.skip_incomplete && is_spreadsheet_error(cell))
        };
        let is_no_id =
            |cell: &str| is_unknown(cell) || (layout.has_negative_codes && is_negative_code(cell));
        let are_known =
            layout.ends.each_ref().map(|parts| !parts.iter().any(|&at| is_no_id(row.cell(at))));
        let lacks_id = are_known != [true; 2] && row.cells.len() <= layout.heading.width;
        let lacks_value = || {
            layout.value.is_some_and(|at| {
                options.values != EdgeValues::None
                    && is_unknown(row.cell(at))
                    && number(row.cell(at)).is_none()
            })
        };
        if lacks_id && layout.is_case_list {
            self.cases_without_infector += 1;
        } else if options.skip_incomplete
            && (lacks_id || lacks_value() || builder.lacks_time(|at| row.cell(at)))
        {
            builder.skipped += 1;
        } else {
            return Some(ids);
        }
        for side in (0..if options.places { 1 } else { 2 }).filter(|&side| are_known[side]) {
            let prefix = self.prefixes.as_ref().map_or("", |prefixes| &prefixes[side]);
            builder.add_bare_node(&format!("{prefix}{}", ids[side]));
        }
        None
    }

    /// Returns whether only the two ids and any value have to be read from a row.
    fn needs_only_ids(&self, builder: &Builder<'_>) -> bool {
        self.prefixes.is_none()
            && self.layout.direction.is_none()
            && self.layout.event.is_none()
            && self.is_plain
            && !builder.options.places
            && !builder.reads_times()
    }

    pub(super) fn add_rest_of_text(
        &mut self,
        builder: &mut Builder<'_>,
        rows: &mut Rows<'_>,
    ) -> Result<(), Error> {
        let takes_pairs = self.needs_only_ids(builder)
            && self.ends == [0, 1]
            && self.layout.value.is_none()
            && self.fixed_width.unwrap_or(2) == 2
            && self.layout.heading.width == 2;
        let mut row = Row::default();
        loop {
            if takes_pairs {
                builder.add_plain_edges(self.direction, |pairs| rows.take_pairs(pairs));
            }
            if !rows.read(&mut row)? {
                return Ok(());
            }
            self.add(builder, &row)?;
        }
    }

    /// Adds the remaining rows of a data frame without converting them to text. This needs rows of
    /// only two ids and a number.
    pub(super) fn add_rest_of_frame(
        &mut self,
        builder: &mut Builder<'_>,
        frame: &Frame,
    ) -> Result<(), Error> {
        let rest = SAMPLED_ROWS.min(frame.len())..frame.len();
        let ends = self.needs_only_ids(builder).then(|| {
            self.ends.map(|at| frame.columns[at].1.codes(rest.clone(), |id| builder.code(id)))
        });
        for at in rest {
            let code = |side: usize| {
                Some(ends.as_ref()?[side][at - SAMPLED_ROWS]).filter(|&code| code != NO_CODE)
            };
            let codes = code(0).zip(code(1));
            let value = match self.layout.value.map(|column| &frame.columns[column].1) {
                None => Some(None),
                Some(Cells::Whole(values)) => Some(Some(values[at] as f64)),
                Some(Cells::Numbers(values)) => {
                    Some(Some(values[at])).filter(|_| values[at].is_finite())
                }
                Some(_) => None,
            };
            match (codes, value) {
                (Some(codes), Some(None)) => {
                    builder.add_edge(at + 2, codes.into(), self.direction, None)?
                }
                (Some(codes), Some(Some(value)))
                    if value == 0.0 || builder.checked(value).is_ok() =>
                {
                    builder.add_weighted_edge(codes.into(), self.direction, value);
                }
                _ => self.add(builder, &Row::of_frame(frame, at))?,
            }
        }
        Ok(())
    }

    /// Refuses a row with the wrong number of cells, because one of its ids may have been split in
    /// two.
    #[inline(never)]
    fn check_shape(&mut self, builder: &Builder<'_>, row: &Row<'_>) -> Result<(), String> {
        let (layout, width) = (&self.layout, row.cells.len());
        let text =
            || shown(&if row.text.is_empty() { row.cells.join(" ") } else { row.text.into() });
        let columns = || layout.ends.iter().flatten().copied();
        if let Some(column) = columns().find(|&column| row.cell(column).is_empty()) {
            let needs = if builder.options.places {
                "a row needs a person and a place"
            } else {
                "an edge needs two node ids"
            };
            return Err(format!(
                "{} is empty in `{}`, but {needs}; to skip such rows, add ⟦--skip-incomplete⟧",
                layout.heading.describe(column),
                text()
            ));
        }
        if let Some(column) = columns().find(|&column| is_spreadsheet_error(row.cell(column))) {
            return Err(format!(
                "{} is `{}`, a spreadsheet's error and not an id; fix the formula, or add ⟦--skip-incomplete⟧",
                layout.heading.describe(column),
                row.cell(column)
            ));
        }
        if columns().any(|column| row.cell(column).contains('\n')) {
            return Err("a quoted id runs over several lines; check the quotes".into());
        }
        if width > layout.heading.width {
            if self.wider_rows.0 == 0 {
                self.wider_rows.1 = row.line;
            }
            self.wider_rows.0 += 1;
        }
        let loses_a_weight =
            layout.value.is_none() && builder.options.values == EdgeValues::Weight(None);
        let has_optional_weight = |expected: usize| match (expected, width) {
            (3, 2) => self.starts_weighted,
            (2, 3) => number(row.cell(2)).is_some() && !loses_a_weight,
            _ => false,
        };
        let left_empty = row.text.len() - row.text.trim_end_matches([',', ';', '\t', '|']).len();
        let expected = match self.fixed_width {
            Some(expected)
                if expected != width
                    && expected != width + left_empty
                    && !has_optional_weight(expected) =>
            {
                expected
            }
            None if !layout.heading.names.is_empty() && width > layout.heading.width => {
                layout.heading.width
            }
            _ => return Ok(()),
        };
        let fix = "quote ids that hold the separator, put # before a title, or add ⟦--columns⟧";
        Err(format!("`{}` has {width} columns where {expected} were expected; {fix}", text()))
    }
}

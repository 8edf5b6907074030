//! Tables with a row for each edge, contact or case.

use super::konect::Konect;
use super::sides::Sides;
use super::{foreign, matrix};
use crate::builder::{Builder, Direction};
use crate::cells::{dictionary, folded, is_placeholder, number};
use crate::error::shown;
use crate::frame::NO_CODE;
use crate::layout::{Layout, SAMPLED_ROWS, Sample};
use crate::tabular::rows::{Row, Rows};
use crate::tabular::{delimiter, names};
use crate::{Cells, EdgeValues, Error, Format, Frame};

const FIRST_ROWS: usize = 200;

/// Returns the format that the table turned out to be in.
pub(super) fn read(builder: &mut Builder<'_>) -> Result<Format, Error> {
    let (source, options) = (builder.source, builder.options);
    let delimiter = options.delimiter.unwrap_or_else(|| delimiter::of(source));
    let mut rows = Rows::new(source, delimiter);
    let mut sample = rows.take_sample(FIRST_ROWS)?;
    let is_tag = |cell: &str| cell.starts_with(['#', '%']) && number(cell).is_none();
    if sample.iter().any(|row| is_tag(row.cell(1))) {
        // Ids start with the comment mark, so `#a,b` is a row.
        rows = Rows::new(source, delimiter);
        rows.comments_need_blank = true;
        sample = rows.take_sample(FIRST_ROWS)?;
    }
    // Only extra columns, or a first row that could be a header, take more rows to understand.
    if sample.iter().any(|row| row.cells.len() != 2 || number(row.cell(0)).is_none()) {
        sample.extend(rows.take_sample(SAMPLED_ROWS)?);
    }
    let Some(first) = sample.first() else { return Ok(Format::EdgeList) };

    let above = source.text().lines().take(first.line - 1);
    let comments: Vec<&str> = above.map(str::trim).filter(|line| !line.is_empty()).collect();
    let konect = Konect::read(builder, &comments)?;
    if options.columns.is_none() && konect.is_none() {
        if options.format != Some(Format::EdgeList)
            && matrix::read_if_it_is_one(builder, &sample, delimiter)?
        {
            return Ok(Format::AdjacencyMatrix);
        }
        foreign::refuse_adjacency_list(source, &sample)?;
    }
    let comment = comments.last().map_or("", |line| line.trim_start_matches(['#', '%', ' ']));
    let known = Sample { rows: &sample, comment, delimiter, is_konect: konect.is_some() };
    let layout = Layout::infer(builder, &known, || Rows::new(source, delimiter).count())?;
    let may_be_two_mode = layout
        .names
        .get(layout.ends[0])
        .zip(layout.names.get(layout.ends[1]))
        .is_some_and(|(a, b)| names::are_two_modes(a, b));

    let data = &sample[layout.skipped..];
    let mut sides = Sides::new(layout.ends);
    if may_be_two_mode || layout.is_case_list {
        data.iter().for_each(|row| sides.add(row));
        rows.look_ahead(|row| sides.add(row))?;
    }
    let mut reader = Reader::new(builder, layout, konect, data);
    if may_be_two_mode {
        reader.separate_modes(builder, &sides);
    }
    reader.note_unlisted_infectors(builder, &sides);
    drop(sides);
    reader.note_comments(builder, &comments);
    data.iter().try_for_each(|row| reader.add(builder, row))?;
    let mut row = Row::default();
    while rows.read(&mut row)? {
        reader.add(builder, &row)?;
    }
    if let Some(frame) = source.frame() {
        reader.add_rest_of_frame(builder, frame)?;
    }
    reader.note_what_was_left(builder, &rows, &comments);
    Ok(Format::EdgeList)
}

struct Reader {
    layout: Layout,
    direction: Direction,
    /// What goes before each side's ids, where the two sides are numbered apart.
    prefixes: Option<[String; 2]>,
    has_deletions: bool,
    value_name: String,
    time_name: String,
    /// With no header to go by, all rows must be as wide as the first.
    fixed_width: Option<usize>,
    starts_weighted: bool,
    repeated_headers: usize,
    deletions: usize,
    cases_without_infector: usize,
    /// How many rows are wider than the table, and the first one's line.
    wider_rows: (usize, usize),
}

impl Reader {
    fn new(
        builder: &mut Builder<'_>,
        layout: Layout,
        konect: Option<Konect>,
        data: &[Row<'_>],
    ) -> Self {
        let is_free =
            !layout.names.is_empty() || builder.options.columns.is_some() || konect.is_some();
        builder.declared_directed = layout.is_case_list;
        let unstated = if layout.is_case_list { Direction::Directed } else { Direction::Unstated };
        Self {
            direction: konect.as_ref().map_or(unstated, |konect| konect.direction),
            prefixes: konect
                .as_ref()
                .filter(|konect| konect.is_bipartite)
                .map(|_| ["L".into(), "R".into()]),
            has_deletions: konect.is_some_and(|konect| konect.is_dynamic),
            value_name: layout.value.map(|at| layout.describe(at)).unwrap_or_default(),
            time_name: layout.time.map(|at| layout.describe(at)).unwrap_or_default(),
            fixed_width: data.first().map(|row| row.cells.len()).filter(|_| !is_free),
            starts_weighted: data.first().is_some_and(|row| number(row.cell(2)).is_some()),
            layout,
            repeated_headers: 0,
            deletions: 0,
            cases_without_infector: 0,
            wider_rows: (0, 0),
        }
    }

    /// Person 1 is not place 1.
    fn separate_modes(&mut self, builder: &mut Builder<'_>, sides: &Sides<'_>) {
        if let Some(id) = sides.first_on(1, |_, is_on_both| is_on_both) {
            let [left, right] = self.layout.ends.map(|at| format!("{}:", self.layout.names[at]));
            let id = shown(id);
            builder.notes.push(format!(
                "a two-mode table whose ids collide, so they are told apart as in `{left}{id}` and `{right}{id}`"
            ));
            self.prefixes = Some([left, right]);
        }
    }

    fn note_unlisted_infectors(&self, builder: &mut Builder<'_>, sides: &Sides<'_>) {
        let [_, case] = self.layout.ends;
        if !self.layout.is_case_list || folded(&self.layout.names[case]).contains("infectee") {
            return;
        }
        let is_unlisted =
            |id: &str, is_case: bool| !id.is_empty() && !is_placeholder(id) && !is_case;
        if let Some(id) = sides.first_on(0, is_unlisted) {
            builder.notes.push(format!(
                "the infector `{}` has no row of its own, and is read as a node; if it means unknown, leave the cell empty",
                shown(id)
            ));
        }
    }

    fn note_comments(&self, builder: &mut Builder<'_>, comments: &[&str]) {
        let says_directed = |line: &&str| {
            line.split(|c: char| !c.is_alphabetic())
                .any(|word| word.eq_ignore_ascii_case("directed"))
        };
        let is_unsettled = builder.options.directed.is_none()
            && self.direction == Direction::Unstated
            && self.layout.direction.is_none();
        if is_unsettled && comments.iter().any(says_directed) {
            builder.notes.push("a comment calls the graph directed, but it was read as undirected; add --directed if it is".into());
        }
    }

    fn note_what_was_left(&self, builder: &mut Builder<'_>, rows: &Rows<'_>, comments: &[&str]) {
        let is_like_a_row = |line: &&&str| {
            let cells = crate::layout::split_comment(line, rows.delimiter());
            let is_tight = line.len() > 1 && !line[1..].starts_with([' ', '\t', '#', '%']);
            is_tight && cells.len() == self.layout.width && names::telling_pair(&cells).is_none()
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
            (self.deletions, "rows delete an edge; it still counts, having once been there".into()),
            (self.cases_without_infector, "rows name only one person, and add no edge".into()),
            (wider, format!("rows have extra cells, which are not used; the first is line {line}")),
        ];
        let happened = counts.into_iter().filter(|(count, _)| *count > 0);
        builder
            .notes
            .extend(happened.map(|(count, what): (usize, String)| format!("{count} {what}")));
    }

    #[inline]
    fn add(&mut self, builder: &mut Builder<'_>, row: &Row<'_>) -> Result<(), Error> {
        let layout = &self.layout;
        if row.cells.len() == layout.names.len() && row.cells.iter().eq(&layout.names) {
            self.repeated_headers += 1;
            return Ok(());
        }
        let mut ends = layout.ends.map(|column| row.cell(column));
        if layout.is_case_list && row.cells.len() <= layout.width {
            let is_known = |id: &&str| !id.is_empty() && !is_placeholder(id);
            if !ends.iter().all(is_known) {
                ends.into_iter().filter(is_known).for_each(|id| builder.add_bare_node(id));
                self.cases_without_infector += 1;
                return Ok(());
            }
        }
        if row.cells.len() != self.fixed_width.unwrap_or(layout.width)
            || ends.contains(&"")
            || row.text.len() < ends[0].len() + ends[1].len()
        {
            self.check_shape(builder, row)
                .map_err(|message| builder.source.error(row.line, message))?;
        }
        if self.has_deletions && row.cell(2).starts_with('-') {
            self.deletions += 1;
            return Ok(());
        }
        if let Some(time) = self.layout.time.filter(|_| builder.reads_times()) {
            let joined =
                self.layout.clock.map(|clock| format!("{} {}", row.cell(time), row.cell(clock)));
            let end = self.layout.end.map(|end| row.cell(end)).filter(|end| !is_placeholder(end));
            builder.set_time(
                row.line,
                &self.time_name,
                joined.as_deref().unwrap_or(row.cell(time)),
                end.unwrap_or_default(),
            )?;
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
        let ends = [builder.code(ends[0]), builder.code(ends[1])];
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

    /// Rows that need nothing but two ids and a number never become text.
    fn add_rest_of_frame(&mut self, builder: &mut Builder<'_>, frame: &Frame) -> Result<(), Error> {
        let is_plain = self.prefixes.is_none()
            && self.layout.direction.is_none()
            && !self.layout.is_case_list
            && !(self.layout.time.is_some() && builder.reads_times());
        let rest = SAMPLED_ROWS.min(frame.len())..frame.len();
        let ends = is_plain.then(|| {
            self.layout
                .ends
                .map(|at| frame.columns[at].1.codes(rest.clone(), |id| builder.code(id)))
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
                _ => {
                    let cells: Vec<_> =
                        frame.columns.iter().map(|column| column.1.text(at)).collect();
                    self.add(builder, &Row { line: at + 2, text: &cells.join(" "), cells })?;
                }
            }
        }
        Ok(())
    }

    /// A row of another width may have had an id split in two, so it is not read on a guess.
    #[cold]
    fn check_shape(&mut self, builder: &Builder<'_>, row: &Row<'_>) -> Result<(), String> {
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
        if width > layout.width {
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
        let expected = match self.fixed_width {
            Some(expected) if expected != width && !has_optional_weight(expected) => expected,
            None if !layout.names.is_empty() && width > layout.width => layout.width,
            _ => return Ok(()),
        };
        let fix = "quote ids that hold the separator, put # before a title, or add --columns";
        Err(format!("`{text}` has {width} columns where {expected} were expected; {fix}"))
    }
}

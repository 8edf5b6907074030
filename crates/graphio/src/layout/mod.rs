//! Settles, from a table's first rows, where its data start and what each column is.
//!
//! A reading needs evidence for it. Where two fit, the error shows the rows and a flag for each.

mod column_rules;
mod endpoints;
mod measures;
mod pair_rules;
mod start;

use self::endpoints::Doubt;
use self::measures::Measures;
use crate::builder::Builder;
use crate::cells::{find_column, first_named, number, shows_decimal_comma};
use crate::error::{listed, shown};
use crate::tabular::names;
use crate::tabular::profile::{Kind, Table, counts_rows};
use crate::tabular::rows::{BLANKS, Row};
use crate::{EdgeColumn, EdgeValues, Error, ReadTimes, Role};

/// The layout is inferred from up to this many rows.
pub(crate) const SAMPLED_ROWS: usize = 20_000;

/// What is known of a table before its layout is.
pub(crate) struct Sample<'a> {
    pub rows: &'a [Row<'a>],
    /// The last comment above the rows, which may be a header in disguise.
    pub comment: &'a str,
    pub delimiter: u8,
    pub is_konect: bool,
}

#[derive(Default)]
pub(crate) struct Layout {
    /// How many of the first rows are not data.
    pub skipped: usize,
    /// The header, or nothing.
    pub names: Vec<String>,
    pub width: usize,
    pub ends: [usize; 2],
    /// The weight or probability, or networkx's dictionary of attributes.
    pub value: Option<usize>,
    pub time: Option<usize>,
    /// The time of day, if it has a column of its own after the date.
    pub clock: Option<usize>,
    /// When the contact ends.
    pub end: Option<usize>,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub direction: Option<usize>,
    /// Whether the source column names each case's infector.
    pub is_case_list: bool,
    /// Columns that may each be the weight.
    doubtful: Vec<usize>,
}

impl Layout {
    pub(crate) fn describe(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} (`{}`)", column + 1, shown(name)),
            None => format!("column {}", column + 1),
        }
    }

    /// The columns that the user gave a job other than endpoint.
    fn taken(&self) -> Vec<usize> {
        self.value.into_iter().chain(self.time).collect()
    }

    /// As a flag would name it.
    fn handle(&self, column: usize) -> String {
        let is_plain = |name: &&String| {
            name.chars().all(|c| c.is_alphanumeric() || "_.".contains(c))
                && find_column(&self.names, self.width, name) == Some(column)
        };
        self.names.get(column).filter(is_plain).cloned().unwrap_or_else(|| (column + 1).to_string())
    }

    pub(crate) fn infer(
        builder: &mut Builder<'_>,
        sample: &Sample<'_>,
        count_rows: impl FnOnce() -> Result<usize, Error>,
    ) -> Result<Self, Error> {
        let mut layout = Self::with_header(builder, sample, count_rows)?;
        let data = &sample.rows[layout.skipped..];
        let shown_rows = &sample.rows[layout.skipped.saturating_sub(1)..];
        builder.decimal_comma =
            data.iter().take(1000).flat_map(|row| &row.cells).any(|cell| shows_decimal_comma(cell));

        let dictionary = data
            .first()
            .and_then(|row| row.cells.iter().skip(2).position(|cell| cell.starts_with('{')));
        layout.value = match (&builder.options.values, dictionary) {
            (_, Some(0)) => Some(2),
            (EdgeValues::Probability(wanted) | EdgeValues::Weight(Some(wanted)), _) => {
                Some(layout.require(builder, wanted)?)
            }
            _ => None,
        };
        if let ReadTimes::From(Some(wanted)) = &builder.options.times {
            layout.time = Some(layout.require(builder, wanted)?);
        }
        let names = layout.names.clone();
        let table = Table::describe(&names, data, layout.width);
        layout.ends = match &builder.options.columns {
            Some([from, to]) => [layout.require(builder, from)?, layout.require(builder, to)?],
            None if sample.is_konect => [0, 1],
            None => layout.find_ends(builder, &table, shown_rows)?,
        };
        if layout.ends[0] == layout.ends[1]
            || layout.taken().iter().any(|at| layout.ends.contains(at))
            || layout.time.is_some_and(|time| layout.value == Some(time))
        {
            let message =
                "one column is asked to do two jobs; check --columns and the other columns named";
            return Err(builder.source.error(None, message));
        }
        if let Some(infector) = names::infector(&names).filter(|at| layout.ends.contains(at)) {
            layout.ends = [infector, layout.ends[0] + layout.ends[1] - infector];
            layout.is_case_list = true;
        }
        let says_direction = |at: &usize| {
            data.first().is_some_and(|row| names::says_directed(row.cell(*at)).is_some())
        };
        layout.direction =
            first_named(&names, &["type", "tipo", "typ", "тип"]).filter(says_direction);
        layout.find_measures(builder, &table, sample.is_konect, shown_rows)?;
        layout.report(builder, &table);
        Ok(layout)
    }

    fn with_header(
        builder: &mut Builder<'_>,
        &Sample { rows, comment, delimiter, is_konect }: &Sample<'_>,
        count_rows: impl FnOnce() -> Result<usize, Error>,
    ) -> Result<Self, Error> {
        let counts = if is_konect { None } else { start::find_counts(builder, rows, count_rows)? };
        let (title, has_header) = match counts {
            Some(nodes) => {
                builder
                    .notes
                    .push(format!("line {} holds the counts of nodes and edges", rows[0].line));
                builder.expect_nodes(rows[0].line, nodes)?;
                (1, false)
            }
            None if is_konect => (0, false),
            None => start::find_header(builder, rows)?,
        };
        if title > 0 && counts.is_none() {
            builder.notes.push(format!(
                "skipped the title above line {}: `{}`",
                rows[title].line,
                shown(rows[0].text)
            ));
        }
        let skipped = title + usize::from(has_header);
        let data = &rows[skipped..];
        let widest = data.iter().map(|row| row.cells.len()).max().unwrap_or(2);
        let mut names: Vec<String> = if has_header {
            builder.notes.push(format!(
                "line {} is a header: `{}`",
                rows[title].line,
                shown(rows[title].text)
            ));
            rows[title].cells.iter().map(|name| name.to_string()).collect()
        } else {
            names_in_comment(comment, delimiter, widest)
        };
        // R's write.table leaves the row names out of the header.
        let lacks_index_name = has_header
            && !data.is_empty()
            && data.iter().all(|row| row.cells.len() == names.len() + 1);
        if lacks_index_name
            && (rows[title].text.starts_with('"')
                || counts_rows(data.iter().map(|row| number(row.cell(0)))))
        {
            names.insert(0, String::new());
        }
        let width = if names.is_empty() { widest } else { names.len() };
        Ok(Self { skipped, names, width, ..Self::default() })
    }

    fn require(&self, builder: &Builder<'_>, wanted: &str) -> Result<usize, Error> {
        // One past the widest row may be a column of empty cells, which a row will report.
        find_column(&self.names, self.width + usize::from(self.names.is_empty()), wanted)
            .ok_or_else(|| {
                let columns = match self.names.is_empty() {
                    true => {
                        format!("it has no header, so give a position from 1 to {}", self.width)
                    }
                    false => format!("its columns are {}", listed(&self.names)),
                };
                builder.source.error(None, format!("has no column `{wanted}`; {columns}"))
            })
    }

    fn find_ends(
        &self,
        builder: &Builder<'_>,
        table: &Table<'_>,
        rows: &[Row<'_>],
    ) -> Result<[usize; 2], Error> {
        if let Some(ends) =
            endpoints::by_name(&self.names, table).or((table.rows == 0).then_some([0, 1]))
        {
            return Ok(ends);
        }
        endpoints::by_vote(table, &self.taken(), names::infector(&self.names)).map_err(|Doubt { reason, readings }| {
            let flag = |&[from, to]: &[usize; 2]| format!("--columns {},{}", self.handle(from), self.handle(to));
            let flags = readings.iter().map(flag).collect::<Vec<_>>().join(" or ");
            let message = format!("cannot tell which columns are the two nodes: {reason}. Name them, as in {flags}.{}", preview(rows));
            builder.source.error(None, message)
        })
    }

    fn find_measures(
        &mut self,
        builder: &mut Builder<'_>,
        table: &Table<'_>,
        is_konect: bool,
        rows: &[Row<'_>],
    ) -> Result<(), Error> {
        let mut measures = if is_konect {
            let present = |at: usize| (at < self.width && !self.ends.contains(&at)).then_some(at);
            Measures { weight: present(2), time: present(3), doubtful: Vec::new() }
        } else if self.names.is_empty() {
            measures::without_names(table, self.ends, &self.taken(), self.time)
        } else {
            self.measures_by_name(table)
        };
        self.time = self.time.or(measures.time);
        if let (None, ReadTimes::From(_), [_], true) =
            (self.time, &builder.options.times, &measures.doubtful[..], self.names.is_empty())
        {
            // A column that may be a time is one, if times are what the user came for.
            self.time = measures.doubtful.pop();
        }
        self.find_rest_of_time(table);
        if self.value.is_some() || builder.options.values == EdgeValues::Rows {
            return Ok(());
        }
        (self.value, self.doubtful) = (measures.weight, measures.doubtful);
        if builder.options.values == EdgeValues::None {
            self.keep_unclear_zeros(builder, table, is_konect);
            return Ok(());
        } else if self.doubtful.is_empty() {
            return Ok(());
        }
        let question = match self.doubtful[..] {
            [only] => format!(
                "whether {} holds weights, or something else such as times",
                self.describe(only)
            ),
            _ => "which column holds the weights".into(),
        };
        let flags: Vec<String> = self
            .doubtful
            .iter()
            .take(4)
            .map(|&at| format!("--weight-column {}", self.handle(at)))
            .collect();
        let message = format!(
            "cannot tell {question}. Add {} to sum a pair's weights, or --count-rows if each row is one contact.{}",
            flags.join(" or "),
            preview(rows)
        );
        Err(builder.source.error(None, message))
    }

    fn find_rest_of_time(&mut self, table: &Table<'_>) {
        let Some(time) = self.time else { return };
        let is_clock = |at: usize| {
            table.columns.get(at).is_some_and(|column| {
                column.kind == Kind::Date
                    && column.cells[0].find(':').is_some_and(|colon| colon <= 2)
            })
        };
        let is_day = |at: usize| {
            table
                .columns
                .get(at)
                .is_some_and(|column| column.kind == Kind::Date && !column.cells[0].contains(':'))
        };
        self.clock = (is_day(time) && is_clock(time + 1)).then_some(time + 1);
        let is_end = |&at: &usize| {
            names::is_end(&self.names[at])
                && !self.ends.contains(&at)
                && table.columns.get(at).is_some_and(|column| column.kind != Kind::Text)
        };
        let is_start = self.names.get(time).is_some_and(|name| names::is_start(name));
        self.end = (0..self.names.len()).find(is_end).filter(|_| is_start && self.clock.is_none());
    }

    /// A stray 0 in a bare column is likelier a distance or a delay than a tie that is absent.
    fn keep_unclear_zeros(
        &mut self,
        builder: &mut Builder<'_>,
        table: &Table<'_>,
        is_konect: bool,
    ) {
        let zeros = |at: usize| table.columns.get(at).map_or(0.0, |column| column.share_at(0.0));
        let is_bare = self.names.is_empty() && !is_konect;
        self.doubtful
            .extend(self.value.take_if(|at| is_bare && zeros(*at) > 0.0 && zeros(*at) < 0.02));
        if let Some(&at) =
            self.doubtful.iter().find(|&&at| zeros(at) > 0.0 && !table.columns[at].is_in_order())
        {
            builder.notes.push(format!(
                "rows with 0 in {} are read as edges; if 0 means no tie, call the column `weight`",
                self.describe(at)
            ));
        }
    }

    fn measures_by_name(&self, table: &Table<'_>) -> Measures {
        let is_free = |at: &usize| !self.ends.contains(at) && !self.taken().contains(at);
        let free = || (0..table.columns.len()).filter(is_free);
        let holds_times = |at: &usize| {
            let column = &table.columns[*at];
            column.kind != Kind::Text
                && column_rules::vote(table, *at).is_some_and(|rule| rule.role == Role::Time)
        };
        let time = (0..self.names.len())
            .filter(is_free)
            .find(|&at| names::is_time(&self.names[at]))
            .or_else(|| {
                free().find(|&at| {
                    names::is_start(&self.names[at]) && table.columns[at].kind != Kind::Text
                })
            })
            .or_else(|| free().find(holds_times));
        let mut weights = names::weights(&self.names);
        weights.retain(is_free);
        match weights[..] {
            [only] => Measures { weight: Some(only), time, doubtful: Vec::new() },
            _ => Measures { weight: None, time, doubtful: weights },
        }
    }

    fn role(&self, builder: &Builder<'_>, at: usize) -> Role {
        match Some(at) {
            _ if at == self.ends[0] => Role::Source,
            _ if at == self.ends[1] => Role::Target,
            at if at == self.value => builder.value_role(),
            at if at == self.time || at == self.clock => Role::Time,
            at if at == self.end => Role::End,
            at if at == self.direction => Role::Direction,
            _ if self.doubtful.contains(&at) => Role::Unclear,
            _ => Role::Other,
        }
    }

    fn report(&self, builder: &mut Builder<'_>, table: &Table<'_>) {
        let column = |at: usize| EdgeColumn {
            name: self
                .names
                .get(at)
                .filter(|name| !name.is_empty())
                .cloned()
                .unwrap_or_else(|| (at + 1).to_string()),
            role: self.role(builder, at),
        };
        let columns: Vec<EdgeColumn> = (0..self.width).map(column).collect();
        let [from, to] = self.ends.map(|at| self.describe(at));
        if self.is_case_list {
            builder.notes.push(format!("a list of cases: each edge leads from {from} to {to}"));
        } else if self.width > 2 {
            builder.notes.push(format!("endpoints are {from} and {to}"));
        }
        if let Some(time) = self.time {
            builder.note_order_ignored(&self.describe(time));
        } else if let Some(&at) = self.doubtful.first().filter(|_| self.names.is_empty()) {
            builder.notes.push(format!(
                "if {} holds times, their order is ignored; to follow it, add --step",
                self.describe(at)
            ));
        }
        let is_unused = |at: &usize| matches!(columns[*at].role, Role::Other | Role::Unclear);
        if builder.options.values == EdgeValues::Weight(None) {
            builder.notes.extend(self.value.map(|at| format!("weights are {}", self.describe(at))));
        }
        let unused: Vec<usize> = (0..table.columns.len()).filter(is_unused).collect();
        if let Some(&first) = unused.first().filter(|_| self.names.is_empty()) {
            let more = if unused.len() > 1 {
                format!(" and {} more are", unused.len() - 1)
            } else {
                " is".into()
            };
            let holds_ids = self
                .ends
                .iter()
                .filter_map(|&end| table.columns.get(end))
                .any(|end| end.kind == table.columns[first].kind && end.kind == Kind::Text);
            let hint = if holds_ids {
                "; if this is an adjacency list, save it with one row for each edge"
            } else {
                ""
            };
            builder.notes.push(format!("{}{more} not used{hint}", self.describe(first)));
        }
        builder.columns = columns;
    }
}

pub(crate) fn split_comment(comment: &str, delimiter: u8) -> Vec<String> {
    if delimiter != BLANKS && comment.contains(char::from(delimiter)) {
        comment.split(char::from(delimiter)).map(|name| name.trim().into()).collect()
    } else {
        comment.split([' ', '\t', ',']).filter(|name| !name.is_empty()).map(String::from).collect()
    }
}

fn names_in_comment(comment: &str, delimiter: u8, width: usize) -> Vec<String> {
    let names = split_comment(comment, delimiter);
    if names.len() == width && names::telling_pair(&names).is_some() { names } else { Vec::new() }
}

pub(crate) fn preview(rows: &[Row<'_>]) -> String {
    rows.iter()
        .take(4)
        .fold(" Its first rows:".into(), |text, row| format!("{text}\n  {}", shown(row.text)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Source;
    use crate::tabular::rows::Rows;

    pub(super) fn rows_of(count: usize, row: impl Fn(usize) -> String) -> String {
        (0..count).map(|at| row(at) + "\n").collect()
    }

    pub(super) fn with_table<T>(header: &str, text: &str, test: impl FnOnce(&Table<'_>) -> T) -> T {
        let source = Source::from_bytes("table", text.into(), None).unwrap();
        let rows = Rows::new(&source, BLANKS).take(usize::MAX).unwrap();
        let names: Vec<String> = header.split_whitespace().map(String::from).collect();
        test(&Table::describe(&names, &rows, rows[0].cells.len()))
    }
}

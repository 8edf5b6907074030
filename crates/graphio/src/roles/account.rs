//! The roles that have been assigned to a table's columns so far.

use crate::answers::Answers;
use crate::tabular::names;
use crate::tabular::profile::{Column, Table};
use crate::times::columns::{Part, TimeColumns};
use crate::times::ticks::Ticks;
use crate::{Question, ReadOptions, Role};

pub(crate) struct Account<'a> {
    pub table: &'a Table<'a>,
    pub options: &'a ReadOptions,
    /// The columns of each endpoint. An id that is made of several parts has several columns.
    pub ends: [Vec<usize>; 2],
    /// The column of the weight or the probability.
    pub value: Option<usize>,
    pub times: TimeColumns,
    /// Whether each row describes a case, so that its other columns say nothing about the contact.
    pub is_case_list: bool,
    pub answers: Answers,
    /// The columns that a doubt already mentions.
    pub(super) doubted: Vec<usize>,
    /// The unit assumed for the duration, if the column does not show its own unit.
    pub(super) duration_unit: Option<Ticks>,
}

impl<'a> Account<'a> {
    pub(crate) fn new(
        table: &'a Table<'a>,
        options: &'a ReadOptions,
        ends: [Vec<usize>; 2],
    ) -> Self {
        let (value, times, is_case_list, answers, doubted, duration_unit) = Default::default();
        Self { table, options, ends, value, times, is_case_list, answers, doubted, duration_unit }
    }

    pub(crate) fn is_free(&self, at: usize) -> bool {
        !self.ends.iter().any(|end| end.contains(&at))
            && self.value != Some(at)
            && !self.times.uses(at)
    }

    /// Returns the columns that have no role yet.
    pub(crate) fn free(&self) -> impl Iterator<Item = (usize, &'a Column<'a>)> + Clone {
        self.table.columns.iter().enumerate().filter(|(at, _)| self.is_free(*at))
    }

    /// Returns the columns without a role that vary and describe the contact. Attributes of an
    /// endpoint and row numbers are left out.
    pub(super) fn unexplained(&self) -> impl Iterator<Item = (usize, &'a Column<'a>)> {
        self.free().filter(|&(at, column)| {
            let is_named = names::is_weight(column.name)
                || names::is_duration(column.name)
                || names::may_be_end(column.name);
            (column.distinct() > 1
                || (column.distinct() == 1 && (is_named || self.table.rows == 1)))
                && !self.doubted.contains(&at)
                && !self.numbers_rows(at)
                && !self.describes_an_end(column)
        })
    }

    /// Returns the unexplained numeric columns that could measure time. A column that is the weight
    /// only by its position is included.
    pub(super) fn open_numbers(&self) -> impl Iterator<Item = usize> {
        let is_open = |(_, column): &(usize, &Column<'_>)| {
            let is_other = [names::is_reading, names::is_duration, names::is_place]
                .iter()
                .any(|is| is(column.name));
            column.is_numeric() && !column.is_binary() && column.distinct() > 1 && !is_other
        };
        self.bare_value().into_iter().chain(self.unexplained()).filter(is_open).map(|own| own.0)
    }

    /// Returns the weight column, if the table has no header and the column is the weight only by
    /// its position.
    pub(super) fn bare_value(&self) -> Option<(usize, &'a Column<'a>)> {
        let at = self
            .value
            .filter(|_| !self.table.has_header && self.options.value_column().is_none())?;
        Some((at, self.table.columns.get(at)?)).filter(|_| !self.doubted.contains(&at))
    }

    fn numbers_rows(&self, at: usize) -> bool {
        let (table, column) = (self.table, &self.table.columns[at]);
        let is_named =
            table.has_header && (names::is_index(column.name) || names::is_id(column.name));
        is_named || (column.is_counter() && table.rows > 1 && (at == 0 || table.has_enough_rows()))
    }

    fn describes_an_end(&self, column: &Column<'_>) -> bool {
        let mut ends = self.ends.iter().flatten().filter_map(|&end| self.table.columns.get(end));
        names::is_trait(column.name)
            || names::is_birth(column.name)
            || (!self.options.places && ends.any(|end| column.follows_from(end)))
    }

    /// Marks `question` as unsettled because of `columns`. The doubt is shown to the user only if
    /// it `matters` to this run.
    pub(super) fn doubt(
        &mut self,
        question: Question,
        matters: bool,
        columns: &[usize],
        doubt: String,
    ) {
        self.doubted.extend(columns.iter().filter(|_| matters));
        self.answers.doubt(question, matters, doubt);
    }

    pub(super) fn endpoints(&self) -> Option<[&'a Column<'a>; 2]> {
        let [a, b] = self.ends.each_ref().map(|end| self.table.columns.get(end[0]));
        Some([a?, b?])
    }

    /// Returns the role of the column `at`. `value_role` says whether this run reads values as
    /// weights or as probabilities.
    pub(crate) fn role(&self, at: usize, value_role: Role) -> Role {
        let is_in = |parts: &[(usize, _)]| parts.iter().any(|part| part.0 == at);
        match at {
            _ if self.ends[0].contains(&at) => Role::Source,
            _ if self.ends[1].contains(&at) && self.options.places => Role::Place,
            _ if self.ends[1].contains(&at) => Role::Target,
            _ if self.value == Some(at) => value_role,
            _ if is_in(&self.times.start) => Role::Time,
            _ if is_in(&self.times.end) => Role::End,
            _ if self.times.event.as_ref().is_some_and(|event| event.0 == at) => Role::Event,
            _ if self.times.uses(at) => Role::Duration,
            _ if self.doubted.contains(&at) => Role::Unclear,
            _ => Role::Other,
        }
    }

    /// Returns a description of the columns that hold the `parts` of a time.
    pub(super) fn describe(&self, parts: &[(usize, Part)]) -> String {
        self.table.heading.describe_all(&Vec::from_iter(parts.iter().map(|part| part.0)))
    }

    /// Returns a description of the columns that hold the times, if there are any.
    pub(crate) fn describe_times(&self) -> Option<String> {
        let (heading, TimeColumns { start, end, duration, .. }) = (self.table.heading, &self.times);
        let end = (!end.is_empty()).then(|| format!(", with the end in {}", self.describe(end)));
        let length =
            duration.map(|own| format!(", with the duration in {}", heading.describe(own.0)));
        (!start.is_empty()).then(|| self.describe(start) + &end.or(length).unwrap_or_default())
    }
}

//! Doubts about unused columns that may hold the time, a part of the time, an end or a duration.

use super::account::Account;
use super::shapes::Shape;
use crate::Question;
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column};
use crate::times::cell::Moment;
use crate::times::columns::Part;
use crate::times::ticks::{DAY, SECOND, SERIAL_DATES, Ticks};

impl Account<'_> {
    pub(crate) fn doubt_times(&mut self) {
        if self.times.start.is_empty() {
            return self.doubt_no_times();
        }
        let heading = self.table.heading;
        let lacks_end = !self.times.has_ends()
            && self.times.event.is_none()
            && self.options.end_column.is_none()
            && self.options.duration_column.is_none()
            && !self.is_case_list;
        if lacks_end {
            self.doubt_end();
        }
        if self.options.time_column().is_none() {
            self.doubt_start();
        }
        if lacks_end {
            self.doubt_duration();
        }
        if let [(at, Part::Written)] = self.times.start[..]
            && self.options.time_format.is_none()
            && let Some(format) = self.table.columns.get(at).and_then(run_together)
        {
            let doubt = format!(
                "{} is read as plain numbers, but may be dates and times; if so, add ⟦--time-format {format}⟧",
                heading.describe(at)
            );
            self.doubt(Question::When, self.options.reads_times(), &[], doubt);
        }
    }

    /// Raises a doubt if a table of places has an unused column that may be a time. Ignoring it
    /// would create contacts between people who were at a place at different times.
    fn doubt_no_times(&mut self) {
        if !self.options.places || self.options.time_column().is_some() {
            return;
        }
        let heading = self.table.heading;
        // A person who is listed twice at one place was there at two different times.
        let comes_again =
            self.endpoints().is_some_and(|[person, place]| person.repeated_pairs(place) > 0);
        let may_be_time = |&at: &usize| {
            let column = &self.table.columns[at];
            comes_again
                || column.is_in_order()
                || names::is_period(column.name)
                || SERIAL_DATES.contains(&(column.range().0 as Ticks))
                || column.holds_years()
        };
        let lone = || self.open_numbers().find(may_be_time).map(|at| vec![at]);
        let Some(columns) = self.numbered_span(|_| true).map(Vec::from).or_else(lone) else {
            return;
        };
        let options = ["--time-column", "--end-column"].iter().zip(&columns);
        let options =
            Vec::from_iter(options.map(|(flag, &at)| format!("⟦{flag} {}⟧", heading.handle(at))));
        let doubt = format!(
            "all who share a place are joined, but {} may say when they were there; add {}, or ⟦--time-column none⟧",
            heading.describe_all(&columns),
            options.join(" ")
        );
        self.doubt(Question::When, true, &columns, doubt);
    }

    fn doubt_end(&mut self) {
        let (heading, start) = (self.table.heading, self.times.start[0].0);
        let is_end = |&(at, column): &(usize, &Column<'_>)| {
            let is_measure = names::is_duration(column.name) || names::is_reading(column.name);
            let is_later_start =
                self.shape(at) == Shape::Clock && self.is_bare_date(&self.times.start);
            let is_far_off = self.table.columns.get(start).is_some_and(|own| {
                own.distinct() > 3 && own.is_numeric() && column.range().0 > own.range().1
            });
            !is_measure
                && !is_far_off
                && !is_later_start
                && column.kind != CellKind::Length
                && names::calendar_field(column.name).is_none_or(|_| names::may_be_end(column.name))
                && self.may_be_end(at)
        };
        let Some((at, _)) = self.unexplained().chain(self.bare_value()).find(is_end) else {
            return;
        };
        let has_slips = self.share_earlier(self.as_end(at)) > Some(0.0);
        let doubt = format!(
            "{} is not used, but comes after {} and may be its end; add ⟦--end-column {}⟧{}, or ⟦--end-column none⟧",
            heading.describe(at),
            if has_slips { "the time of most rows" } else { "each row's time" },
            heading.handle(at),
            if has_slips { " ⟦--skip-incomplete⟧" } else { "" }
        );
        self.doubt(Question::HowLong, self.options.reads_times(), &[at], doubt);
    }

    /// Returns whether a column could be the end. It must be later than the start in nearly every
    /// row, or later in most rows and always close to the start.
    fn may_be_end(&self, at: usize) -> bool {
        let rows = self.beside_start(self.as_end(at), true);
        let starts = || rows.iter().map(|row| row[0]);
        let span = starts().max().unwrap_or(0) - starts().min().unwrap_or(0);
        let slips_are_small = rows.iter().all(|[start, end]| start - end <= span / 10);
        let most = if slips_are_small { 0.5 } else { 0.05 };
        self.share_earlier(self.as_end(at)).is_some_and(|share| share <= most)
    }

    fn doubt_start(&mut self) {
        let heading = self.table.heading;
        let is_rival = |&(at, column): &(usize, &Column<'_>)| {
            let is_field = names::calendar_field(column.name).is_some()
                && column.is_numeric()
                && !names::is_duration(column.name);
            let is_declined_end =
                !self.times.has_ends() && self.options.end_column.is_some() && self.may_be_end(at);
            ((is_field || self.holds_times(at, column))
                && !is_declined_end
                && !self.adds_nothing(at, is_field))
                || self.may_be_part(column)
        };
        let rivals: Vec<usize> = self.unexplained().filter(is_rival).map(|rival| rival.0).collect();
        let Some(&first) = rivals.first() else { return };
        let own: Vec<usize> = self.times.start.iter().map(|part| part.0).collect();
        let (now, other) = (heading.handles(own.iter().copied(), ","), heading.handle(first));
        let is_part = self.may_be_part(&self.table.columns[first])
            || [first, own[0]].iter().any(|&at| names::calendar_field(heading.name(at)).is_some());
        let joined =
            Some(format!("{now},{other}")).filter(|joined| is_part && self.named(joined).is_ok());
        let doubt = format!(
            "the time is {}, but {} may be {}; choose with ⟦--time-column {now}⟧ or ⟦--time-column {}⟧",
            heading.describe_all(&own),
            heading.describe_all(&rivals),
            if is_part { "a part of it" } else { "the one meant" },
            joined.unwrap_or(other),
        );
        self.doubt(Question::When, self.options.reads_times(), &rivals, doubt);
    }

    /// Returns whether a column could be a missing part of the time, such as hours beside bare
    /// dates, or any number beside a lone month or hour. If rows have no end, the doubt suggests a
    /// duration instead.
    fn may_be_part(&self, column: &Column<'_>) -> bool {
        let (times, (low, high)) = (&self.times, column.range());
        let lacks_hours = self.is_bare_date(&times.start) || self.is_bare_date(&times.end);
        let is_field = |at: usize| {
            self.shape(at) == Shape::Number
                && names::calendar_field(self.table.heading.name(at)).is_some()
        };
        let is_lone_field = times.start.len() == 1 && is_field(times.start[0].0);
        let is_named = [names::is_reading, names::is_duration, names::is_place]
            .iter()
            .any(|is| is(column.name));
        (times.has_ends() || times.event.is_some())
            && column.kind == CellKind::Whole
            && low >= 0.0
            && !is_named
            && (is_lone_field || (lacks_hours && (13.0..=24.0).contains(&high)))
    }

    /// Returns whether the column only repeats the time, more coarsely or in another form.
    fn adds_nothing(&self, at: usize, is_field: bool) -> bool {
        let mut rows = self.beside_start(vec![self.whole(at)], false);
        rows.sort_unstable();
        let has_date = self
            .times
            .start
            .iter()
            .any(|part| matches!(self.shape(part.0), Shape::Day | Shape::Stamp))
            || rows.first().is_some_and(|row| row[0] > 100_000_000 * SECOND);
        if is_field && has_date && names::calendar_field(self.table.heading.name(at)) < Some(3) {
            return true;
        }
        let is_dated = self.times.start.len() > 1 || self.shape(self.times.start[0].0).is_written();
        let is_written = self.shape(at).is_written();
        let is_near = |row: &[Ticks; 2]| {
            !is_dated
                || !is_written
                || self.shape(at) == Shape::Clock
                || (row[0] - row[1]).abs() < DAY
        };
        // A day of the month and a time of day wrap around to their first value.
        let wraps = is_field
            || self.shape(at) == Shape::Clock
            || (names::mentions_time(self.table.heading.name(at)) && has_date && !is_written);
        let starts_again =
            |from: Ticks, to: Ticks| wraps && (has_date || (from >= 12 * SECOND && 2 * to < from));
        let follows = |two: &[[Ticks; 2]]| match two[0][0] == two[1][0] {
            true => two[0][1] == two[1][1],
            false => two[0][1] <= two[1][1] || starts_again(two[0][1], two[1][1]),
        };
        let is_finer = self.is_bare_date(&self.times.start)
            && matches!(self.shape(at), Shape::Clock | Shape::Stamp);
        !rows.is_empty()
            && !is_finer
            && rows.iter().take(1).chain(rows.last()).all(is_near)
            && rows.windows(2).all(follows)
    }

    fn doubt_duration(&mut self) {
        let heading = self.table.heading;
        let is_length = |&(at, column): &(usize, &Column<'_>)| {
            let may_be = match self.shape(at) {
                Shape::Number => {
                    column.range().0 >= 0.0 && !column.is_binary() && column.range() != (1.0, 1.0)
                }
                shape => shape == Shape::Clock && column.holds_lengths(),
            };
            let is_other = names::is_reading(column.name)
                || names::is_place(column.name)
                || names::is_period(column.name)
                || self.holds_times(at, column)
                || names::calendar_field(column.name).is_some_and(|field| field < 4);
            may_be && (names::is_duration(column.name) || !is_other)
        };
        // A column that the user named as the weight is given no second role.
        let value = self
            .value
            .filter(|at| self.options.value_column().is_none() && !self.doubted.contains(at));
        let value = value.filter(|&at| {
            names::is_duration(heading.name(at))
                || (!self.table.has_header && !self.options.sums_weights())
        });
        let value = value.and_then(|at| Some((at, self.table.columns.get(at)?)));
        let found = value
            .into_iter()
            .chain(self.unexplained())
            .filter(is_length)
            .min_by_key(|(_, column)| !names::is_duration(column.name));
        let Some((at, _)) = found else { return };
        let doubt = format!(
            "each row is read as one moment, but {} may be how long it lasts; add ⟦--duration-column {}⟧, or ⟦--duration-column none⟧",
            heading.describe(at),
            heading.handle(at)
        );
        self.doubt(Question::HowLong, self.options.uses_times(), &[], doubt);
    }
}

/// Returns the strftime format if all of a column's numbers are digits run together, such as
/// 20210331140500.
fn run_together(column: &Column<'_>) -> Option<&'static str> {
    let fits = |format: &&str| {
        let is_date = |cell: &&str| {
            cell.len() == format.len() + 2
                && (cell.starts_with("19") || cell.starts_with("20"))
                && Moment::in_format(format, cell).is_some()
        };
        column.kind == CellKind::Whole && column.cells.iter().all(is_date)
    };
    ["%Y%m%d%H%M%S", "%Y%m%d%H%M"].into_iter().find(fits)
}

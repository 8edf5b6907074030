//! The timed contacts of a network, and their division into time steps.

use super::ticks::{self, DAY, SECOND, Ticks, UNIX_TIMES, as_decimal, as_float};
use super::typed::Typed;
use crate::Message;

/// Whether and where to read the time of each row.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadTimes {
    /// Times are read only if places or a time window need them.
    #[default]
    No,
    /// Times are read if the file has them and they can be parsed.
    IfPossible,
    /// Times are read from this column, or from several columns separated by commas, or by default
    /// from the file's own time column. Failing to read them is an error.
    From(Option<String>),
}

/// The length of the time step within which two people at one place are in contact.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum MeetingStep {
    /// A length that was given with a unit, converted to seconds.
    Seconds(f64),
    /// A plain number in the file's own unit, which is days if the file numbers its days.
    Plain(f64),
}

impl MeetingStep {
    /// Returns the length in the unit that [`Timeline::grid`] takes.
    pub(crate) fn length(self, unit: TimeUnit) -> f64 {
        match (self, unit) {
            (Self::Plain(days), TimeUnit::Days) => days * as_float(DAY),
            (Self::Plain(length) | Self::Seconds(length), _) => length,
        }
    }
}

/// The unit in which a file's times are counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// The times are plain numbers with no known unit.
    Unknown,
    /// The times are seconds, from Unix times or from times of day.
    Seconds,
    /// The times are dates, stored as Unix seconds. A date with no time zone is treated as UTC.
    Dates,
    /// The times are numbered days with a time of day, stored as seconds.
    Days,
}

/// The kind of times that a file has, which determines how they are parsed and written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Scale {
    pub unit: TimeUnit,
    pub is_clock: bool,
    pub is_zoned: bool,
    /// The unit of the file's numbers, if they are plain numbers whose unit was named.
    pub counted_in: Option<Ticks>,
}

impl Scale {
    pub(super) const DATES: Self =
        Self { unit: TimeUnit::Dates, is_clock: false, is_zoned: false, counted_in: None };
    pub(super) const DAYS: Self =
        Self { unit: TimeUnit::Days, counted_in: Some(DAY), ..Self::DATES };

    /// Formats a time in the form that `--since` takes.
    pub(super) fn as_bound(self, time: Ticks) -> String {
        match self.unit {
            TimeUnit::Dates => self.date(time).to_string(),
            TimeUnit::Days => as_decimal(time.div_euclid(DAY / SECOND)),
            _ => as_decimal(time),
        }
    }

    fn date(self, time: Ticks) -> Typed {
        if self.is_zoned { Typed::Instant(time) } else { Typed::Date(time) }
    }
    /// Formats a time for a message. Except for numbered days, this is the form that `--since`
    /// takes.
    pub(crate) fn written(self, time: Ticks) -> String {
        let (day, clock) = (time.div_euclid(DAY), Typed::Clock(time.rem_euclid(DAY)));
        match self.unit {
            TimeUnit::Dates => self.date(time).to_string().replace('T', " ").replace('Z', " UTC"),
            TimeUnit::Days => format!("{clock} on day {day}"),
            _ if self.is_clock && day == 0 => clock.to_string(),
            _ if self.is_clock => format!("{clock} on day {}", day + 1),
            _ => match self.counted_in {
                Some(unit) => {
                    format!("{} {}", ticks::count_of(time, unit), ticks::names_of(unit)[0])
                }
                None => as_decimal(time),
            },
        }
    }

    pub(crate) fn doubt_on_bare_number(self, flag: &str, text: &str) -> Option<String> {
        let unit =
            self.counted_in.filter(|&unit| unit != SECOND && self.unit == TimeUnit::Seconds)?;
        let (text, [short, singular]) = (text.trim(), ticks::names_of(unit));
        ticks::of_decimal(text).filter(|&number| number != 0).map(|_| {
            format!("⟦{flag} {text}⟧ is read as seconds, but the file counts in {singular}s; write {text}{short} or {text}s")
        })
    }

    /// Formats a time as [`Self::written`] does. A large number is followed by its date, or by its
    /// days and hours.
    pub(crate) fn in_words(self, time: Ticks) -> String {
        let written = self.written(time);
        match self.counted_in {
            _ if self.unit != TimeUnit::Seconds || self.is_clock => written,
            _ if UNIX_TIMES.contains(&time) => {
                let dates = Self { unit: TimeUnit::Dates, is_zoned: true, ..self };
                format!("{written} ({})", dates.written(time))
            }
            Some(unit) if time >= 1000 * unit => {
                format!("{written} ({})", ticks::in_days_and_hours(time))
            }
            _ => written,
        }
    }
}

/// One timed contact on one arc. The contact of an undirected edge is listed on only one of its two
/// arcs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The tail and the head of the arc.
    pub ends: (u32, u32),
    /// The time at which the contact starts, in the timeline's unit.
    pub start: f64,
    /// The time at which the contact ends. It equals `start` if the row has a single time.
    pub end: f64,
    /// The contact's weight or probability, if it has one and the options asked for it.
    pub value: Option<f64>,
    /// The index of the contact's exact times in its timeline.
    row: u32,
}

impl Contact {
    #[inline]
    pub(crate) fn new(ends: (u32, u32), row: u32, span: [Ticks; 2], value: Option<f64>) -> Self {
        let start = as_float(span[0]);
        let end = if span[1] == span[0] { start } else { as_float(span[1]) };
        Self { ends, start, end, value, row }
    }
}

/// The contacts of a network, with their times.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Timeline {
    /// The contacts, in the order of the file.
    pub contacts: Vec<Contact>,
    /// The unit in which the times are counted.
    pub unit: TimeUnit,
    /// The earliest time in the file.
    pub first: f64,
    /// The latest start in the file.
    pub last: f64,
    /// The most common gap between consecutive distinct starts, or 0 if there is only one start.
    pub usual_gap: f64,
    /// The exact values of `first` and `last`.
    exact: [Ticks; 2],
    pub(super) scale: Scale,
    /// The exact start and end of each row.
    pub(crate) spans: Vec<[Ticks; 2]>,
}

impl Timeline {
    /// Creates a timeline from the starts of its rows, with its contacts still empty.
    pub(crate) fn new(scale: Scale, starts: impl Iterator<Item = Ticks>) -> Self {
        let mut previous = None;
        let mut starts: Vec<Ticks> =
            starts.filter(|&start| previous.replace(start) != Some(start)).collect();
        starts.sort_unstable();
        starts.dedup();
        let mut gaps: Vec<f32> =
            starts.windows(2).map(|two| as_float(two[1] - two[0]) as f32).collect();
        gaps.sort_unstable_by(|a, b| b.total_cmp(a));
        let usual =
            gaps.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0.0, |run| run[0]);
        let exact = [starts.first(), starts.last()].map(|time| time.copied().unwrap_or(0));
        Self {
            contacts: Vec::new(),
            unit: scale.unit,
            scale,
            first: as_float(exact[0]),
            last: as_float(exact[1]),
            // The gap is converted through its shortest decimal form, so that 0.1 stays 0.1.
            usual_gap: usual.to_string().parse().unwrap_or(usual.into()),
            exact,
            spans: Vec::new(),
        }
    }

    /// Returns `time` as an ISO date, or date and time, if the file has dates. If the dates have
    /// time zones, the result is in UTC and ends in `Z`.
    pub fn as_date(&self, time: f64) -> Option<String> {
        let instant = jiff::Timestamp::from_millisecond((1000.0 * time).round() as i64).ok();
        let instant = instant.filter(|_| self.unit == TimeUnit::Dates)?;
        Some(self.scale.date(instant.as_nanosecond() * ticks::NANOSECOND).to_string())
    }

    /// Returns `time` written for people to read, with its time zone or its unit if the file has
    /// one.
    pub fn in_words(&self, time: f64) -> String {
        let exact = self.exact.into_iter().find(|&own| as_float(own) == time);
        self.scale.in_words(exact.unwrap_or_else(|| ticks::of_float(time)))
    }

    /// Returns a doubt about the option `flag` if its value `text` has no unit and the file's unit
    /// is not seconds.
    pub fn doubt_on_bare_number(&self, flag: &str, text: &str) -> Option<String> {
        self.message_on_bare_number(flag, text).map(|doubt| doubt.to_string())
    }

    /// Returns [`Timeline::doubt_on_bare_number`] as a [`Message`], whose option a front end can
    /// spell in its own way.
    pub fn message_on_bare_number(&self, flag: &str, text: &str) -> Option<Message> {
        self.scale.doubt_on_bare_number(flag, text).as_deref().map(Message::new)
    }

    pub(super) fn first_time(&self) -> Ticks {
        self.exact[0]
    }

    pub(super) fn end(&self) -> Ticks {
        let ends = self.contacts.iter().map(|contact| self.spans[contact.row as usize][1]);
        ends.fold(self.exact[1], Ticks::max)
    }

    /// Returns the length from the first start to the last end, in the timeline's unit.
    pub fn span(&self) -> f64 {
        as_float(self.end() - self.exact[0])
    }

    /// Returns the time that lies `length` before the end of the log, or before the end of a
    /// `cycle` that starts at the log's first time. The time is in the form that
    /// [`ReadOptions::since`](crate::ReadOptions::since) takes.
    pub fn before_end(&self, length: f64, cycle: Option<f64>) -> String {
        let end = cycle.map_or_else(|| self.end(), |cycle| self.exact[0] + ticks::of_float(cycle));
        self.as_bound(end - ticks::of_float(length))
    }

    pub(super) fn as_bound(&self, time: Ticks) -> String {
        self.scale.as_bound(time)
    }

    /// Divides the timeline into steps of this length, in the timeline's unit, starting at its
    /// first time.
    pub fn grid(&self, length: f64) -> Grid<'_> {
        Grid { exact: self.exact, spans: &self.spans, length: ticks::of_float(length).max(1) }
    }
}

/// A division of a timeline into steps, which are numbered from 1. Its methods accept only the
/// contacts of that timeline.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid<'a> {
    /// The time at which step 1 begins, and the latest start.
    exact: [Ticks; 2],
    spans: &'a [[Ticks; 2]],
    length: Ticks,
}

impl Grid<'_> {
    /// Returns the same grid with step 1 beginning at `origin`, which must not be after the first
    /// start.
    pub(super) fn starting_at(self, origin: Ticks) -> Self {
        Self { exact: [origin, self.exact[1]], ..self }
    }

    /// Returns the time at which step 1 begins.
    pub fn origin(&self) -> f64 {
        as_float(self.exact[0])
    }

    /// Returns the tolerance at the boundary of a step. It is finer than any clock, but covers the
    /// rounding error of a program that writes 0.3 as 0.29999999999999993.
    #[inline]
    fn slack(&self) -> Ticks {
        self.length.min(SECOND) >> 31
    }

    #[inline]
    fn step_at(&self, time: Ticks) -> Ticks {
        1 + (time - self.exact[0] + self.slack()) / self.length
    }

    /// Returns the time at which the step that contains `time` begins.
    pub(crate) fn floor(&self, time: Ticks) -> Ticks {
        self.exact[0] + (self.step_at(time) - 1) * self.length
    }

    /// Returns the step of the latest start.
    pub fn last_start(&self) -> u64 {
        self.step_at(self.exact[1]).try_into().unwrap_or(u64::MAX)
    }

    /// Returns the first and the last step that a contact overlaps. The end of a contact is
    /// exclusive.
    #[inline]
    pub fn steps(&self, contact: &Contact) -> [u64; 2] {
        let [start, end] = self.spans[contact.row as usize];
        let from = self.step_at(start);
        let to = if end == start { from } else { self.step_at(end - 2 * self.slack() - 1) };
        [from, to.max(from)].map(|step| step.try_into().unwrap_or(u64::MAX))
    }

    /// Returns the share of a contact's duration that lies in `step`, which must be one of its
    /// [steps](Self::steps).
    pub fn share(&self, contact: &Contact, step: u32) -> f64 {
        let [start, end] = self.spans[contact.row as usize];
        if start == end {
            return 1.0;
        }
        let opens = self.exact[0].saturating_add(self.length.saturating_mul(Ticks::from(step) - 1));
        let within = end.min(opens.saturating_add(self.length)) - start.max(opens);
        as_float(within.max(0)) / as_float(end - start)
    }
}

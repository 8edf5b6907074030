//! A network's rows in time, and the steps that they fall in.

use super::ticks::{self, DAY, SECOND, Ticks, UNIX_TIMES, as_decimal, as_float};
use super::typed::Typed;
use crate::Message;

/// Whether and where to read the time of each row.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadTimes {
    /// Do not, unless places or a window need them.
    #[default]
    No,
    /// If the file has times and they can be read.
    IfPossible,
    /// From this column, or these with commas between, or else the file's own. It is an error if
    /// that fails.
    From(Option<String>),
}

/// How near in time people must be at one place, to meet there.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum MeetingStep {
    /// A length that was given with a unit.
    Seconds(f64),
    /// A plain number, in what the file counts: days if it numbers its days.
    Plain(f64),
}

impl MeetingStep {
    /// As [`Timeline::grid`] takes it.
    pub(crate) fn length(self, unit: TimeUnit) -> f64 {
        match (self, unit) {
            (Self::Plain(days), TimeUnit::Days) => days * as_float(DAY),
            (Self::Plain(length) | Self::Seconds(length), _) => length,
        }
    }
}

/// What a file's times are counted in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Plain numbers.
    Unknown,
    /// Seconds: Unix times, or times of day.
    Seconds,
    /// Dates, held as Unix seconds. Those with no zone count as UTC.
    Dates,
    /// Numbered days, each with a time of day, held as seconds.
    Days,
}

/// How a file's times are told.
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

    /// As `--since` takes it.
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
    /// As `--since` takes it, but for a numbered day.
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

    /// [As written](Self::written), and for a number that is hard to take in, its date or its days and hours too.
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

/// One row, on one arc. An undirected edge's row is listed on only one of its two arcs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The arc's tail and head.
    pub ends: (u32, u32),
    /// When it starts.
    pub start: f64,
    /// When it ends; the same as `start` for a row with one time.
    pub end: f64,
    /// Its weight or probability, if it has one and that was asked for.
    pub value: Option<f64>,
    /// Where its timeline has its exact times.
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

/// A network's rows, with their times.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Timeline {
    /// In the file's order.
    pub contacts: Vec<Contact>,
    /// What the times are counted in.
    pub unit: TimeUnit,
    /// The earliest time in the file.
    pub first: f64,
    /// The latest start in the file.
    pub last: f64,
    /// The commonest gap between one distinct start and the next; 0 if there is only one.
    pub usual_gap: f64,
    /// `first` and `last`.
    exact: [Ticks; 2],
    pub(super) scale: Scale,
    /// By row: its start and its end.
    pub(crate) spans: Vec<[Ticks; 2]>,
}

impl Timeline {
    /// With no contacts yet.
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
            // Through its shortest decimal, so that 0.1 stays 0.1.
            usual_gap: usual.to_string().parse().unwrap_or(usual.into()),
            exact,
            spans: Vec::new(),
        }
    }

    /// `time` as an ISO date or date and time, if the file has dates. If they have zones, it is in UTC
    /// and ends in `Z`.
    pub fn as_date(&self, time: f64) -> Option<String> {
        let instant = jiff::Timestamp::from_millisecond((1000.0 * time).round() as i64).ok();
        let instant = instant.filter(|_| self.unit == TimeUnit::Dates)?;
        Some(self.scale.date(instant.as_nanosecond() * ticks::NANOSECOND).to_string())
    }

    /// `time` for people to read, with its zone or its unit where the file has one.
    pub fn in_words(&self, time: f64) -> String {
        let exact = self.exact.into_iter().find(|&own| as_float(own) == time);
        self.scale.in_words(exact.unwrap_or_else(|| ticks::of_float(time)))
    }

    /// A doubt about the option `flag`, if its value `text` has no unit although the file counts
    /// in one that is not seconds.
    pub fn doubt_on_bare_number(&self, flag: &str, text: &str) -> Option<String> {
        self.message_on_bare_number(flag, text).map(|doubt| doubt.to_string())
    }

    /// The same doubt, with the option as a part.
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

    /// From the first time to the last, ends included.
    pub fn span(&self) -> f64 {
        as_float(self.end() - self.exact[0])
    }

    /// The time that lies `length` before the end, or before the end of a `cycle` that starts with the
    /// first time. It is written as [`ReadOptions::since`](crate::ReadOptions::since) takes it.
    pub fn before_end(&self, length: f64, cycle: Option<f64>) -> String {
        let end = cycle.map_or_else(|| self.end(), |cycle| self.exact[0] + ticks::of_float(cycle));
        self.as_bound(end - ticks::of_float(length))
    }

    pub(super) fn as_bound(&self, time: Ticks) -> String {
        self.scale.as_bound(time)
    }

    /// Steps of this length, in the timeline's unit, from its first time on.
    pub fn grid(&self, length: f64) -> Grid<'_> {
        Grid { exact: self.exact, spans: &self.spans, length: ticks::of_float(length).max(1) }
    }
}

/// A timeline cut into steps, which count from 1. It takes only that timeline's contacts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid<'a> {
    /// Where step 1 begins, and the last start.
    exact: [Ticks; 2],
    spans: &'a [[Ticks; 2]],
    length: Ticks,
}

impl Grid<'_> {
    /// The same grid with step 1 beginning at `origin`, which must not be after the first start.
    pub(super) fn starting_at(self, origin: Ticks) -> Self {
        Self { exact: [origin, self.exact[1]], ..self }
    }

    /// Where step 1 begins.
    pub fn origin(&self) -> f64 {
        as_float(self.exact[0])
    }

    /// Less than any clock tells apart, but more than a program errs by that writes 0.3 as
    /// 0.29999999999999993.
    #[inline]
    fn slack(&self) -> Ticks {
        self.length.min(SECOND) >> 31
    }

    #[inline]
    fn step_at(&self, time: Ticks) -> Ticks {
        1 + (time - self.exact[0] + self.slack()) / self.length
    }

    /// Where the step that holds `time` begins.
    pub(crate) fn floor(&self, time: Ticks) -> Ticks {
        self.exact[0] + (self.step_at(time) - 1) * self.length
    }

    /// The step of the latest start.
    pub fn last_start(&self) -> u64 {
        self.step_at(self.exact[1]).try_into().unwrap_or(u64::MAX)
    }

    /// The first and last steps that a row overlaps. Its end is not part of it.
    #[inline]
    pub fn steps(&self, contact: &Contact) -> [u64; 2] {
        let [start, end] = self.spans[contact.row as usize];
        let from = self.step_at(start);
        let to = if end == start { from } else { self.step_at(end - 2 * self.slack() - 1) };
        [from, to.max(from)].map(|step| step.try_into().unwrap_or(u64::MAX))
    }

    /// The share of a row that lies in one of its [steps](Self::steps).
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

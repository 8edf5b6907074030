//! The time at which a plan starts, and the conversion of a line list's dates into times before it.

use super::cell::Moment;
use super::ticks::{self, DAY, SECOND, SERIAL_DATES, Ticks, as_float};
use super::timeline::{Grid, Scale, TimeUnit, Timeline};
use super::window::{Readings, bound, readings};
use crate::Message;
use crate::error::shown;

/// The time at which a plan starts. With a log it is one of the log's times, and otherwise it is a
/// date or a numbered day.
#[derive(Debug, Clone, PartialEq)]
pub struct Today {
    at: Ticks,
    scale: Scale,
    /// The strftime format of the dates in line lists.
    format: Option<String>,
}

/// The length of time between an event and [`Today`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ago(Ticks);

impl Ago {
    /// Returns the length in the unit of the log's times, or in seconds if there is no log.
    pub fn length(self) -> f64 {
        as_float(self.0)
    }

    /// Returns the number of steps of this length from the start of the event's step to today.
    pub fn steps(self, length: f64) -> u64 {
        let length = ticks::of_float(length).max(1);
        ((self.0 + length - 1) / length).try_into().unwrap_or(u64::MAX)
    }
}

impl Today {
    /// Parses `text` as [`ReadOptions::since`](crate::ReadOptions::since) would be parsed for the
    /// `log`. With no log, the text is a date or the number of a day. `format` is a strftime
    /// format, and also applies to the dates in line lists.
    ///
    /// # Errors
    /// Returns an error if `text` is not unambiguously a time of that kind.
    pub fn parse(
        text: &str,
        log: Option<&Timeline>,
        format: Option<&str>,
    ) -> Result<Self, Message> {
        let text = text.trim();
        let formatted = format.and_then(|format| Moment::in_format(format, text));
        let moment = formatted.or_else(|| Moment::of_compact(text)).or_else(|| Moment::parse(text));
        let scale = log.map_or_else(
            || match moment.filter(|moment| moment.days.is_some()) {
                Some(date) => Scale { is_zoned: date.offset.is_some(), ..Scale::DATES },
                None => Scale::DAYS,
            },
            |log| log.scale,
        );
        let at = bound(text, scale, format).ok_or_else(|| {
            let kind = match log {
                Some(log) => format!(
                    "one of the log's kind of times; write it as in `{}`",
                    log.as_bound(log.first_time())
                ),
                None => "a date or the number of a day; write it as in 2024-03-08, or as 10".into(),
            };
            Message::new(&format!("⟦--today⟧ is `{}`, which is not clearly {kind}", shown(text)))
        })?;
        Ok(Self { at, scale, format: format.map(String::from) })
    }

    /// Returns the time in the unit of the log's times, or in seconds if there is no log.
    pub fn time(&self) -> f64 {
        as_float(self.at)
    }

    /// Returns the time `length` after today, written for people to read, such as `2024-03-08` or
    /// `day 10`.
    pub fn in_words(&self, length: f64) -> String {
        let time = self.at + ticks::of_float(length);
        match self.scale.unit {
            TimeUnit::Days if time % DAY == 0 => format!("day {}", time / DAY),
            TimeUnit::Unknown => format!("time {}", self.scale.in_words(time)),
            _ => self.scale.in_words(time),
        }
    }

    /// Returns the time `length` after today, in the form that [`Today::parse`] takes.
    pub fn written(&self, length: f64) -> String {
        self.scale.as_bound(self.at + ticks::of_float(length))
    }

    /// Returns whether today lies within `log`. A time before the log also counts if it is on the
    /// log's first date or less than a `step` early.
    pub fn is_within(&self, log: &Timeline, step: f64) -> bool {
        let first = log.first_time();
        let is_first_date = self.has_days() && self.at.div_euclid(DAY) == first.div_euclid(DAY);
        self.at <= log.end() && (first - self.at < ticks::of_float(step) || is_first_date)
    }

    /// Divides `log` into steps of `length`, one of which begins today. Returns the grid and the
    /// number of steps before today.
    ///
    /// If the log repeats every `cycle`, backwards and forwards from its first time, today is first
    /// moved into the log's own cycle.
    pub fn grid<'a>(&self, log: &'a Timeline, length: f64, cycle: Option<f64>) -> (Grid<'a>, u64) {
        let (first, step) = (log.first_time(), ticks::of_float(length).max(1));
        let since = match cycle {
            Some(cycle) => (self.at - first).rem_euclid(ticks::of_float(cycle).max(1)),
            None => self.at - first,
        };
        let before = Ago(since.max(0)).steps(length);
        (log.grid(length).starting_at(first + since - Ticks::from(before) * step), before)
    }

    fn has_days(&self) -> bool {
        self.scale.unit != TimeUnit::Unknown && !self.scale.is_clock
    }

    /// Returns the readings of `cell` under each order of day, month and year. The error says how
    /// to write the date.
    pub(crate) fn readings(&self, cell: &str) -> Result<Readings, String> {
        // A spreadsheet date that has lost its format is a count of days from 30 December 1899.
        let days = ticks::of_decimal(cell).filter(|days| SERIAL_DATES.contains(&(days / SECOND)));
        let serial = days.filter(|_| self.scale.unit == TimeUnit::Dates);
        let date = serial.map(|days| [ticks::scaled(days - 25_569 * SECOND, DAY); 3]);
        readings(cell, self.scale, self.format.as_deref()).or(date).ok_or_else(|| {
            format!(
                "is `{}`, which is not the same kind of time as ⟦--today⟧; write it as in `{}`",
                shown(cell),
                self.written(0.0)
            )
        })
    }

    /// Returns how long before today `time` is, or `None` if it is after today. If today is a date
    /// with no time of day, the whole of that date counts as today.
    pub(crate) fn since(&self, time: Ticks) -> Option<Ago> {
        let is_whole_date = self.has_days() && self.at.rem_euclid(DAY) == 0;
        let latest = self.at + if is_whole_date { DAY - SECOND } else { 0 };
        (time <= latest).then_some(Ago((self.at - time).max(0)))
    }
}

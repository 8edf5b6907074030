//! The time at which a plan starts, and how long before it the dates of a small table lie.

use super::cell::Moment;
use super::ticks::{self, DAY, SECOND, SERIAL_DATES, Ticks, as_float};
use super::timeline::{Grid, Scale, TimeUnit, Timeline};
use super::window::{Readings, bound, readings};
use crate::Message;
use crate::error::shown;

/// The time at which a plan starts: one of a log's times, or with no log, a date or a numbered day.
#[derive(Debug, Clone, PartialEq)]
pub struct Today {
    at: Ticks,
    scale: Scale,
    /// As for strftime.
    format: Option<String>,
}

/// How long before [`Today`] something happened.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ago(Ticks);

impl Ago {
    /// In the unit of the log's times, or else in seconds.
    pub fn length(self) -> f64 {
        as_float(self.0)
    }

    /// How many steps of this length lie between the start of its own step and today.
    pub fn steps(self, length: f64) -> u64 {
        let length = ticks::of_float(length).max(1);
        ((self.0 + length - 1) / length).try_into().unwrap_or(u64::MAX)
    }
}

impl Today {
    /// Reads `text` as [`ReadOptions::since`](crate::ReadOptions::since) is read for the `log`. With no log, it is a
    /// date, or the number of a day. `format` is as for strftime, and also serves the dates of tables.
    ///
    /// # Errors
    /// If it is not clearly a time of that kind.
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

    /// In the unit of the log's times, or else in seconds.
    pub fn time(&self) -> f64 {
        as_float(self.at)
    }

    /// The time `length` after today, for people to read: `2024-03-08`, or `day 10`.
    pub fn in_words(&self, length: f64) -> String {
        let time = self.at + ticks::of_float(length);
        match self.scale.unit {
            TimeUnit::Days if time % DAY == 0 => format!("day {}", time / DAY),
            TimeUnit::Unknown => format!("time {}", self.scale.in_words(time)),
            _ => self.scale.in_words(time),
        }
    }

    /// The time `length` after today, written as [`Today::parse`] takes it.
    pub fn written(&self, length: f64) -> String {
        self.scale.as_bound(self.at + ticks::of_float(length))
    }

    /// Whether today lies within `log`. It may also be earlier on the log's first date, or earlier by less than a `step`.
    pub fn is_within(&self, log: &Timeline, step: f64) -> bool {
        let first = log.first_time();
        let is_first_date = self.has_days() && self.at.div_euclid(DAY) == first.div_euclid(DAY);
        self.at <= log.end() && (first - self.at < ticks::of_float(step) || is_first_date)
    }

    /// `log` cut into steps of `length`, of which one begins today; and the number of steps before that one. If the
    /// log repeats every `cycle`, in both directions from its first time, today is first moved into the log's own cycle.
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

    /// What `cell` may be, by the order of the parts of its date. The error says how to write it.
    pub(crate) fn readings(&self, cell: &str) -> Result<Readings, String> {
        // A spreadsheet's date that has lost its format counts the days from 30 December 1899.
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

    /// `None` if `time` is after today. If today is a date with no time of day, all of that date counts as today.
    pub(crate) fn since(&self, time: Ticks) -> Option<Ago> {
        let is_whole_date = self.has_days() && self.at.rem_euclid(DAY) == 0;
        let latest = self.at + if is_whole_date { DAY - SECOND } else { 0 };
        (time <= latest).then_some(Ago((self.at - time).max(0)))
    }
}

//! Times as people save them. A column is all plain numbers or all dates.

use jiff::civil::{Date, Time};
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use crate::cells::required_number;
use crate::error::shown;

/// Whether and where to read the time of each row.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadTimes {
    /// Do not.
    #[default]
    No,
    /// If the file has times and they can be read.
    IfPossible,
    /// From this column, or else the file's own. It is an error if that fails.
    From(Option<String>),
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
}

impl Timeline {
    /// `time` as an ISO date or date and time, if the file has dates.
    pub fn as_date(&self, time: f64) -> Option<String> {
        let instant = jiff::Timestamp::from_millisecond((1000.0 * time).round() as i64).ok();
        let civil = Offset::UTC.to_datetime(instant.filter(|_| self.unit == TimeUnit::Dates)?);
        Some(if civil.time() == Time::midnight() {
            civil.date().to_string()
        } else {
            civil.to_string()
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Number,
    Clock,
    Date,
    Zoned,
}

/// One cell as read day first and as read month first; NaN where it cannot be.
type Readings = [f64; 2];

fn seconds(date: Date, time: Time, offset: Offset) -> f64 {
    offset
        .to_timestamp(date.to_datetime(time))
        .map_or(f64::NAN, |instant| instant.as_duration().as_secs_f64())
}

fn clock(text: &str) -> Option<Time> {
    let formats = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];
    formats.iter().find_map(|format| Time::strptime(format, text).ok())
}

fn date_cell(text: &str) -> Option<(Form, Readings)> {
    let (text, is_utc) = text.strip_suffix(" UTC").map_or((text, false), |rest| (rest, true));
    if let Ok(pieces) = Pieces::parse(text) {
        let offset = pieces.to_numeric_offset().or(is_utc.then_some(Offset::UTC));
        let value = seconds(
            pieces.date(),
            pieces.time().unwrap_or_default(),
            offset.unwrap_or(Offset::UTC),
        );
        return Some((if offset.is_some() { Form::Zoned } else { Form::Date }, [value; 2]));
    }
    if let Some(time) = clock(text) {
        return Some((Form::Clock, [time.duration_since(Time::midnight()).as_secs_f64(); 2]));
    }
    let (day, time) = text
        .split_once([' ', 'T'])
        .map_or(Some((text, Time::midnight())), |(day, time)| Some((day, clock(time.trim())?)))?;
    let parts: Vec<&str> = day.split(['/', '.', '-']).collect();
    let year = if parts.last()?.len() == 2 { "%y" } else { "%Y" };
    let orders = match parts[..] {
        [first, _, _] if first.len() == 4 => ["%Y %m %d".into(), "%Y %m %d".into()],
        [_, month, _] if month.starts_with(char::is_alphabetic) => {
            [format!("%d %b {year}"), format!("%d %b {year}")]
        }
        _ => [format!("%d %m {year}"), format!("%m %d {year}")],
    };
    let readings = orders.map(|order| {
        Date::strptime(order, parts.join(" "))
            .map_or(f64::NAN, |date| seconds(date, time, Offset::UTC))
    });
    readings.iter().any(|reading| !reading.is_nan()).then_some((Form::Date, readings))
}

/// Collects a file's times. How to read a date may be known only at the end.
#[derive(Default)]
pub(crate) struct TimeReader {
    form: Option<Form>,
    /// By row: its start and its end.
    pub rows: Vec<[Readings; 2]>,
    /// For day first and for month first: the first line that rules it out.
    ruled_out: [Option<usize>; 2],
    /// A cell that the two orders read differently.
    either: Option<(usize, String)>,
}

impl TimeReader {
    /// An empty `end` is none. The error says what is wrong with the time.
    pub(crate) fn push(
        &mut self,
        line: usize,
        start: &str,
        end: &str,
        decimal_comma: bool,
    ) -> Result<(), String> {
        let from = self.cell(line, start, decimal_comma)?;
        let to = if end.is_empty() { from } else { self.cell(line, end, decimal_comma)? };
        if !(0..2).any(|order| from[order] <= to[order]) {
            return Err(format!(
                "is `{}`, which is after the row's end, `{}`",
                shown(start),
                shown(end)
            ));
        }
        self.rows.push([from, to]);
        Ok(())
    }

    fn cell(&mut self, line: usize, text: &str, decimal_comma: bool) -> Result<Readings, String> {
        let (form, readings) = match required_number(text, decimal_comma) {
            Ok(number) => (Form::Number, [number; 2]),
            Err(problem) if text.is_empty() => return Err(problem),
            Err(_) => date_cell(text).ok_or_else(|| format!("is `{}`, which is not a time; write a number, or a date such as 2021-03-31 14:05", shown(text)))?,
        };
        if *self.form.get_or_insert(form) != form {
            return Err(format!(
                "is `{}`, unlike the times above it; write all as numbers, or all as dates, with a zone or without",
                shown(text)
            ));
        }
        for (order, reading) in readings.iter().enumerate() {
            if reading.is_nan() {
                self.ruled_out[order].get_or_insert(line);
            }
        }
        if readings[0] != readings[1] && self.either.is_none() {
            self.either = Some((line, shown(text)));
        }
        Ok(readings)
    }

    /// Each row's start and end, their unit, and any note; or the line at fault and why.
    pub(crate) fn finish(self) -> Result<Settled, (usize, String)> {
        let (order, mut note) = match (self.ruled_out, self.either) {
            ([Some(month_first), Some(day_first)], _) => {
                let message = format!(
                    "line {day_first} has the day first, and line {month_first} the month; write all dates as 2021-03-31"
                );
                return Err((day_first.max(month_first), message));
            }
            ([None, Some(line)], _) => {
                (0, Some(format!("dates have the day first, as line {line} shows")))
            }
            ([Some(line), None], _) => {
                (1, Some(format!("dates have the month first, as line {line} shows")))
            }
            (_, Some((line, text))) => {
                return Err((
                    line,
                    format!(
                        "cannot tell if `{text}` has the day or the month first, since no date has a day above 12; write dates as 2021-03-31"
                    ),
                ));
            }
            _ => (0, None),
        };
        let mut spans: Vec<[f64; 2]> =
            self.rows.iter().map(|row| row.map(|readings| readings[order])).collect();
        let all = |test: &dyn Fn(f64) -> bool| spans.iter().flatten().all(|&time| test(time));
        let unit = match self.form {
            Some(Form::Date | Form::Zoned) => TimeUnit::Dates,
            Some(Form::Number) if all(&|time| compact_date(time).is_some()) => {
                note = Some("times such as 20210331 are read as dates".into());
                spans
                    .iter_mut()
                    .flatten()
                    .for_each(|time| *time = compact_date(*time).unwrap_or(*time));
                TimeUnit::Dates
            }
            Some(Form::Number) if !all(&|time| (1e8..5e9).contains(&time)) => TimeUnit::Unknown,
            _ => TimeUnit::Seconds,
        };
        Ok(Settled { spans, unit, note })
    }
}

pub(crate) struct Settled {
    pub spans: Vec<[f64; 2]>,
    pub unit: TimeUnit,
    pub note: Option<String>,
}

impl Settled {
    pub(crate) fn timeline(&self, contacts: Vec<Contact>) -> Timeline {
        let mut starts: Vec<f64> = self.spans.iter().map(|span| span[0]).collect();
        starts.sort_unstable_by(f64::total_cmp);
        starts.dedup();
        let mut gaps: Vec<f32> = starts.windows(2).map(|two| (two[1] - two[0]) as f32).collect();
        gaps.sort_unstable_by(|a, b| b.total_cmp(a));
        let usual =
            gaps.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0.0, |run| run[0]);
        Timeline {
            contacts,
            unit: self.unit,
            first: starts.first().copied().unwrap_or(0.0),
            last: starts.last().copied().unwrap_or(0.0),
            // Through its shortest decimal, so that 0.1 stays 0.1.
            usual_gap: usual.to_string().parse().unwrap_or(usual.into()),
        }
    }
}

/// 20210331, as Unix seconds.
fn compact_date(number: f64) -> Option<f64> {
    let digits =
        Some(number as i32).filter(|_| number.fract() == 0.0 && (19e6..21e6).contains(&number))?;
    let date =
        Date::new((digits / 10_000) as i16, (digits / 100 % 100) as i8, (digits % 100) as i8)
            .ok()?;
    Some(seconds(date, Time::midnight(), Offset::UTC))
}

//! The columns that hold a row's time, and how their cells are combined into one time.

use super::cell::Moment;
use super::ticks::{self, DAY, MINUTE, Ticks};
use crate::cells::{is_placeholder, required_number};
use crate::error::shown;

/// The part of a time that one column holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Part {
    /// The cell is a date, a time of day, both, or a plain number.
    Written,
    /// The cell is a date without separators, such as 20210331.
    Compact,
    /// The cell is the year (0), the month (1) or the day of the month (2).
    Calendar(usize),
    /// The cell is a count of this unit.
    Count(Ticks),
}

/// The columns that make up one time, each with the part that it holds.
pub(crate) type Parts = Vec<(usize, Part)>;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct TimeColumns {
    pub start: Parts,
    pub end: Parts,
    /// The duration column, with the unit of its bare numbers.
    pub duration: Option<(usize, Ticks)>,
    /// The column that says whether a row opens or closes a contact, and the value that opens one.
    pub event: Option<(usize, String)>,
    /// Whether an end is the row's last day, with the evidence, if a column's name or a duration
    /// shows it.
    pub inclusive_end: Option<(bool, String)>,
    /// The strftime format of the time's parts, when they are joined by blanks.
    pub format: Option<String>,
    pub decimal_comma: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Value {
    Number(Ticks),
    Moment(Moment),
    /// The cell is blank, `NA` or `Inf`.
    Missing,
}

impl Value {
    #[inline]
    pub(crate) fn ticks(&self, order: usize) -> Option<Ticks> {
        match self {
            Self::Number(ticks) => Some(*ticks),
            Self::Moment(moment) => moment.ticks(order),
            Self::Missing => None,
        }
    }
}

pub(crate) fn is_missing(cell: &str) -> bool {
    let is_word = |word: &&str| cell.eq_ignore_ascii_case(word);
    cell.is_empty()
        || (is_placeholder(cell) && cell.parse::<i32>().is_err())
        || ["nat", "infinity", "+inf"].iter().any(is_word)
}

/// Parses a duration. A bare number counts `unit`s, and if the unit is minutes then `21:13` means
/// minutes and seconds.
pub(crate) fn length_in(cell: &str, unit: Ticks) -> Option<Ticks> {
    match ticks::of_decimal(cell) {
        Some(count) => ticks::scaled(count, unit),
        None => {
            let length = Moment::parse(cell).filter(|moment| !moment.has_own_day())?.clock?;
            Some(if unit == MINUTE && has_two_fields(cell) { length / 60 } else { length })
        }
    }
}

pub(crate) fn has_two_fields(cell: &str) -> bool {
    cell.matches(':').count() == 1
}

fn not_a_time(text: &str) -> String {
    format!(
        "is `{}`, which is not a time; write a number or a date such as 2021-03-31 14:05, or describe it with ⟦--time-format⟧",
        shown(text)
    )
}

impl TimeColumns {
    pub(crate) fn has_ends(&self) -> bool {
        !self.end.is_empty() || self.duration.is_some()
    }

    /// Returns the time column, if a single column holds the whole time.
    #[inline]
    pub(crate) fn only(&self) -> Option<usize> {
        match self.start[..] {
            [(column, Part::Written)] if !self.has_ends() && self.format.is_none() => Some(column),
            _ => None,
        }
    }

    pub(crate) fn uses(&self, column: usize) -> bool {
        self.start.iter().chain(&self.end).any(|part| part.0 == column)
            || self.duration.is_some_and(|duration| duration.0 == column)
            || self.event.as_ref().is_some_and(|event| event.0 == column)
    }

    /// Returns whether times are numbered days, with no calendar, combined with a finer unit.
    pub(crate) fn counts_days(&self) -> bool {
        self.start.iter().any(|part| part.1 == Part::Count(DAY))
    }

    /// Returns the start and the end of a row. The error says what is wrong with the time.
    #[inline]
    pub(crate) fn span<'r>(&self, cell: impl Fn(usize) -> &'r str) -> Result<[Value; 2], String> {
        let start = self.value(&self.start, &cell)?;
        let end = match self.duration.map(|(column, unit)| (cell(column), unit)) {
            None if self.end.is_empty() => start,
            None => on_the_day_of(start, self.value(&self.end, &cell)?),
            Some((text, _)) if is_missing(text) => Value::Missing,
            Some((text, unit)) => {
                if ticks::of_decimal(text).is_some() {
                    required_number(text, self.decimal_comma)?;
                }
                let length = length_in(text, unit).filter(|&length| length >= 0);
                let length = length.ok_or_else(|| {
                    format!("lasts `{}`, which is not a length of time; correct it", shown(text))
                })?;
                match start {
                    Value::Number(start) => Value::Number(start + length),
                    Value::Moment(start) => Value::Moment(Moment {
                        clock: Some(start.clock.unwrap_or(0) + length),
                        ..start
                    }),
                    Value::Missing => Value::Missing,
                }
            }
        };
        Ok([start, end])
    }

    #[inline]
    pub(crate) fn value<'r>(
        &self,
        parts: &[(usize, Part)],
        cell: impl Fn(usize) -> &'r str,
    ) -> Result<Value, String> {
        if let ([(column, Part::Written)], None) = (parts, &self.format) {
            return self.written(cell(*column));
        }
        let texts: Vec<&str> = parts.iter().map(|part| cell(part.0)).collect();
        if texts.iter().any(|text| is_missing(text)) {
            return Ok(Value::Missing);
        }
        let whole = || texts.join(" ");
        let Some(format) = &self.format else {
            return joined(parts, &texts).map(Value::Moment).ok_or_else(|| not_a_time(&whole()));
        };
        // The format may describe the whole time or only the date, and an end may be only a time of
        // day.
        let each = || {
            let part = |text: &&str| {
                Moment::in_format(format, text)
                    .or_else(|| Moment::parse(text).filter(|moment| moment.days.is_none()))
            };
            texts.iter().try_fold(Moment::default(), |sum, text| add(sum, part(text)?))
        };
        Moment::in_format(format, &whole()).or_else(each).map(Value::Moment).ok_or_else(|| {
            format!(
                "is `{}`, which is not a time in the ⟦--time-format⟧ `{format}`",
                shown(&whole())
            )
        })
    }

    #[inline]
    fn written(&self, text: &str) -> Result<Value, String> {
        match ticks::of_decimal(text) {
            Some(ticks) => required_number(text, self.decimal_comma).map(|_| Value::Number(ticks)),
            None if is_missing(text) => Ok(Value::Missing),
            None => Moment::parse(text).map(Value::Moment).ok_or_else(|| not_a_time(text)),
        }
    }
}

/// Gives a date to an end that is only a time of day. The end is the first time after the start at
/// which the clock shows it.
fn on_the_day_of(start: Value, end: Value) -> Value {
    match (start, end) {
        (Value::Moment(start), Value::Moment(end))
            if end.days.is_none()
                || (start.has_own_day() && !end.has_own_day() && end.clock.is_some()) =>
        {
            let (from, to) = (start.clock.unwrap_or(0), end.clock.unwrap_or(0));
            let to = if to < from { from + (to - from).rem_euclid(DAY) } else { to };
            Value::Moment(Moment { clock: Some(to), offset: end.offset.or(start.offset), ..start })
        }
        _ => end,
    }
}

/// Combines two parts of a time, or returns `None` if they have different dates.
fn add(sum: Moment, part: Moment) -> Option<Moment> {
    let days = match (sum.has_own_day(), part.has_own_day()) {
        (true, true) if sum.days != part.days => return None,
        (true, _) => sum.days,
        _ => part.days.or(sum.days),
    };
    let clock = sum.clock.into_iter().chain(part.clock).reduce(|a, b| a + b);
    Some(Moment { days, clock, offset: sum.offset.or(part.offset) })
        .filter(|_| clock.is_none_or(|clock| clock.abs() <= ticks::MOST))
}

fn joined(parts: &[(usize, Part)], texts: &[&str]) -> Option<Moment> {
    let (mut sum, mut calendar) = (Moment::default(), ["", "1", "1"]);
    for (&(_, part), text) in parts.iter().zip(texts) {
        match part {
            Part::Written => sum = add(sum, Moment::parse(text)?)?,
            Part::Compact => sum = add(sum, Moment::of_compact(text)?)?,
            Part::Count(unit) => sum = add(sum, Moment::after(length_in(text, unit)?))?,
            Part::Calendar(field) => calendar[field] = text.strip_suffix(".0").unwrap_or(text),
        }
    }
    match calendar[0].len() {
        0 => Some(sum),
        4 => add(sum, Moment::parse(&calendar.join("/"))?),
        _ => None,
    }
}

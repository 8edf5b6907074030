//! Parses lengths of time, and converts them to the unit of a file's times.

use graphio::{MeetingStep, TimeUnit};

use crate::error::{Result, bail};
use crate::text::significant;

pub(crate) const DAY: f64 = 86_400.0;
pub(crate) const HOUR: f64 = 3600.0;
/// The units of time, longest first, each with its length in seconds. A unit's first name is its
/// abbreviation, and its last name is its plural.
const UNITS: [(&[&str], f64); 5] = [
    (&["w", "week", "weeks"], 7.0 * DAY),
    (&["d", "day", "days"], DAY),
    (&["h", "hr", "hour", "hours"], HOUR),
    (&["min", "m", "minute", "minutes"], 60.0),
    (&["s", "sec", "second", "seconds"], 1.0),
];
/// Lengths may be given in this unit, but are never shown in it.
const MILLISECOND: (&[&str], f64) = (&["ms"], 0.001);

/// A length of time, as given to one option.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Length {
    pub flag: &'static str,
    pub text: String,
    number: f64,
    /// The number of seconds in the length's unit, if it has a unit.
    seconds: Option<f64>,
}

impl Length {
    pub(super) fn of(flag: &'static str, text: &Option<String>) -> Result<Option<Self>> {
        text.as_deref().map(|text| Self::parse(flag, text, true)).transpose()
    }

    pub(super) fn above_zero(flag: &'static str, text: &Option<String>) -> Result<Option<Self>> {
        text.as_deref().map(|text| Self::parse(flag, text, false)).transpose()
    }

    pub(super) fn parse(flag: &'static str, text: &str, may_be_zero: bool) -> Result<Self> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let unit = text.trim()[number.len()..].to_lowercase();
        let seconds = UNITS
            .iter()
            .chain([&MILLISECOND])
            .find(|(names, _)| names.contains(&unit.as_str()))
            .map(|unit| unit.1);
        let is_valid = |number: &f64| {
            (*number > 0.0 || (may_be_zero && *number == 0.0))
                && (number * seconds.unwrap_or(DAY)).is_finite()
                && (unit.is_empty() || seconds.is_some())
        };
        let Some(number) = number.trim().parse().ok().filter(is_valid) else {
            let least = if may_be_zero { "of 0 or more" } else { "above 0" };
            let units = if ["⟦--step⟧", "⟦--holdout⟧"].contains(&flag) {
                "the file's units"
            } else {
                "days (with ⟦--step⟧, the file's units)"
            };
            bail!(
                "{flag} is `{text}`, but must be a length {least}, in {units} or as in 20s, 5min, 1h, 7d"
            )
        };
        Ok(Self { flag, text: text.into(), number: number + 0.0, seconds })
    }

    /// Returns the length in the unit of a file's times, or in seconds if there is no file.
    pub(crate) fn in_unit(&self, unit: Option<TimeUnit>) -> Result<f64> {
        let &Self { flag, ref text, number, seconds } = self;
        match (seconds, unit) {
            _ if number == 0.0 => Ok(0.0),
            (Some(seconds), Some(TimeUnit::Unknown)) => bail!(
                "{flag} is `{text}`, but the file's times are plain numbers, whose unit is unknown; give it as a number in that unit, such as {} if they are seconds, or name their unit, as in ⟦--time-column COL:s⟧, COL:ms or COL:d",
                significant(number * seconds, 12)
            ),
            (None, Some(TimeUnit::Dates)) => bail!(
                "{flag} is `{text}`, but the file has dates; add a unit, as in {text}d, {text}h or {text}s"
            ),
            (None, None | Some(TimeUnit::Days)) => Ok(number * DAY),
            _ => Ok(number * seconds.unwrap_or(1.0)),
        }
    }

    pub(super) fn for_meetings(&self) -> MeetingStep {
        match self.seconds {
            Some(seconds) => MeetingStep::Seconds(self.number * seconds),
            None => MeetingStep::Plain(self.number),
        }
    }

    pub(crate) fn is_bare(&self) -> bool {
        self.seconds.is_none()
    }

    pub(super) fn is_zero(&self) -> bool {
        self.number == 0.0
    }
}

/// Writes a length as `--step` would take it.
pub(crate) fn written(length: f64, unit: TimeUnit) -> String {
    let whole =
        UNITS[1..].iter().find(|(_, seconds)| length >= *seconds && length % seconds == 0.0);
    match whole.unwrap_or(&UNITS[4]) {
        _ if unit == TimeUnit::Unknown => significant(length, 9).to_string(),
        (names, seconds) => format!("{}{}", significant(length / seconds, 9), names[0]),
    }
}

/// Writes a length in words, such as `1.5 days`, in the longest unit that it fills. If the unit is
/// unknown, it writes only the number.
pub(crate) fn in_words(length: f64, unit: TimeUnit) -> String {
    if unit == TimeUnit::Unknown {
        return significant(length, 7).to_string();
    }
    let filled = UNITS[1..].iter().find(|(_, seconds)| length >= *seconds || length == 0.0);
    let (names, seconds) = filled.unwrap_or(&UNITS[4]);
    let number = significant(length / seconds, 4);
    format!("{number} {}", names[names.len() - 1 - usize::from(number == 1.0)])
}

//! The time window that the options `since` and `until` keep.

use super::cell::Moment;
use super::ticks::{self, DAY, Ticks};
use super::timeline::{Scale, TimeUnit};
use crate::error::shown;

/// A half-open interval of time, which includes its start and excludes its end.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Window(pub [Ticks; 2]);

impl Window {
    /// Parses the two bounds. `example` is one of the file's times, to show in an error.
    pub(crate) fn parse(
        bounds: [Option<&str>; 2],
        scale: Scale,
        format: Option<&str>,
        example: Ticks,
    ) -> Result<Self, String> {
        let mut window = [Ticks::MIN, Ticks::MAX];
        for (side, flag) in ["⟦--since⟧", "⟦--until⟧"].into_iter().enumerate() {
            let Some(text) = bounds[side].map(str::trim) else { continue };
            window[side] = bound(text, scale, format).ok_or_else(|| {
                let like = match scale.unit {
                    TimeUnit::Days => (example / DAY).to_string(),
                    _ => scale.written(example),
                };
                format!("{flag} is `{}`, which is not clearly one of the file's kind of times; write it as in `{like}`", shown(text))
            })?;
        }
        if window[0] >= window[1] {
            return Err("⟦--since⟧ must be before ⟦--until⟧".into());
        }
        Ok(Self(window))
    }

    /// Returns the intersection of this window with `other`.
    pub(crate) fn within(self, other: [Ticks; 2]) -> Self {
        Self([self.0[0].max(other[0]), self.0[1].min(other[1])])
    }

    /// Returns the part of a row's interval that lies within the window, if there is any.
    pub(crate) fn clip(self, [start, end]: [Ticks; 2]) -> Option<[Ticks; 2]> {
        let [since, until] = self.0;
        (start < until && (end > since || start >= since))
            .then(|| [start.max(since), end.min(until)])
    }
}

/// The readings of a text as a time under each order: day first, month first and year first. An
/// order that gives no valid date has `None`.
pub(crate) type Readings = [Option<Ticks>; 3];

/// Parses `text` as a time on `scale`, if it has exactly one reading.
pub(super) fn bound(text: &str, scale: Scale, format: Option<&str>) -> Option<Ticks> {
    let mut readings = readings(text, scale, format)?.into_iter().flatten();
    readings.next().filter(|&first| readings.all(|other| other == first))
}

/// Returns the readings of `text`, or `None` if it is not the kind of time that `scale` has.
pub(super) fn readings(text: &str, scale: Scale, format: Option<&str>) -> Option<Readings> {
    let formatted = format.and_then(|format| Moment::in_format(format, text));
    let moment = match (ticks::of_decimal(text), scale.unit) {
        _ if formatted.is_some() => formatted,
        (Some(_), TimeUnit::Dates) => Moment::of_compact(text),
        (Some(days), TimeUnit::Days) => return Some([Some(ticks::scaled(days, DAY)?); 3]),
        (Some(number), _) => return Some([Some(number); 3]),
        (None, _) if let Some(length) = with_unit(text).filter(|_| scale.counted_in.is_some()) => {
            return Some([Some(length); 3]);
        }
        (None, _) => Moment::parse(text),
    }?;
    let fits = match scale.unit {
        TimeUnit::Dates => moment.days.is_some() && (scale.is_zoned || moment.offset.is_none()),
        // A date is also accepted for a log of Unix times.
        TimeUnit::Seconds => moment.days.is_none() == scale.is_clock,
        TimeUnit::Days => moment.days.is_none(),
        TimeUnit::Unknown => false,
    };
    fits.then(|| [0, 1, 2].map(|order| moment.ticks(order)))
}

/// Parses a number with a unit, such as `150min`.
fn with_unit(text: &str) -> Option<Ticks> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = ticks::unit_called(&text[number.len()..].to_lowercase())?;
    ticks::scaled(ticks::of_decimal(number.trim())?, unit)
}

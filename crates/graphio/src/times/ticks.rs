//! Times and durations as integers, so that rounding never moves a contact to another step.

/// A time or a duration in units of 10⁻¹⁸ seconds, or of 10⁻¹⁸ of a file's own unit.
pub(crate) type Ticks = i128;

const DECIMALS: i32 = 18;
pub(crate) const SECOND: Ticks = 10i128.pow(DECIMALS as u32);
pub(crate) const NANOSECOND: Ticks = SECOND / 1_000_000_000;
pub(crate) const MINUTE: Ticks = 60 * SECOND;
pub(crate) const HOUR: Ticks = 60 * MINUTE;
pub(crate) const DAY: Ticks = 24 * HOUR;
/// The largest time. It covers any 64-bit count of seconds, and leaves room to add and subtract a
/// few times.
pub(crate) const MOST: Ticks = 20_000_000_000_000_000_000 * SECOND;

/// The numbers that are taken for Unix times: March 1973 to 2128.
pub(crate) const UNIX_TIMES: std::ops::Range<Ticks> = 100_000_000 * SECOND..5_000_000_000 * SECOND;
/// The numbers that are taken for a spreadsheet's serial dates: 1982 to 2064.
pub(crate) const SERIAL_DATES: std::ops::Range<Ticks> = 30_000..60_000;
/// The time units. Each lists its names, with the abbreviation first and the singular second.
const UNITS: [(&[&str], Ticks); 6] = [
    (&["ms", "millisecond", "milliseconds", "millis"], SECOND / 1000),
    (&["s", "second", "seconds", "sec", "secs"], SECOND),
    (&["min", "minute", "minutes", "mins"], MINUTE),
    (&["h", "hour", "hours", "hr", "hrs"], HOUR),
    (&["d", "day", "days", "nights"], DAY),
    (&["w", "week", "weeks"], 7 * DAY),
];

pub(crate) fn unit_called(word: &str) -> Option<Ticks> {
    UNITS.iter().find(|(names, _)| names.contains(&word)).map(|unit| unit.1)
}

/// Returns the abbreviation and the singular name of a unit.
pub(crate) fn names_of(unit: Ticks) -> [&'static str; 2] {
    let names = UNITS.iter().find(|own| own.1 == unit).unwrap_or(&UNITS[1]).0;
    [names[0], names[1]]
}

/// Parses a decimal number exactly. Returns `None` if the text is not a number or exceeds [`MOST`].
#[inline]
pub(crate) fn of_decimal(text: &str) -> Option<Ticks> {
    if let Ok(whole) = text.parse::<i64>() {
        return Some(Ticks::from(whole) * SECOND);
    }
    let (digits, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let unsigned = digits.strip_prefix(['-', '−', '+']).unwrap_or(digits);
    let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
    let all = || whole.bytes().chain(fraction.bytes());
    if all().count() == 0 || !all().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let kept = whole.len() as i64 + i64::from(power.parse::<i16>().ok()?) + i64::from(DECIMALS);
    let mut padded = all().chain(std::iter::repeat(b'0')).take(kept.max(0) as usize);
    let size = padded.try_fold(0, |sum: Ticks, digit| {
        sum.checked_mul(10)?.checked_add((digit - b'0').into()).filter(|&sum| sum <= MOST)
    })?;
    Some(if digits.starts_with(['-', '−']) { -size } else { size })
}

/// Converts a float, rounded to its 15 reliable digits so that 0.1 × 3 becomes 0.3.
pub(crate) fn of_float(value: f64) -> Ticks {
    of_decimal(&format!("{value:.14e}")).unwrap_or(MOST)
}

#[inline]
pub(crate) fn as_float(ticks: Ticks) -> f64 {
    // Most times are whole numbers, and checking a guess is far quicker than a 128-bit division.
    let guess = ((ticks >> 40) as i64 as f64 * ((1u64 << 40) as f64 / SECOND as f64) + 0.5) as i64;
    if Ticks::from(guess) * SECOND == ticks {
        return guess as f64;
    }
    let whole = ticks / SECOND;
    whole as f64 + (ticks - whole * SECOND) as i64 as f64 / SECOND as f64
}

/// Returns `count` times `unit`. The unit must be a whole number of milliseconds.
pub(crate) fn scaled(count: Ticks, unit: Ticks) -> Option<Ticks> {
    Some(count.checked_mul(unit / (SECOND / 1000))? / 1000).filter(|ticks| ticks.abs() <= MOST)
}

/// Formats a time as a decimal number with no trailing zeros.
pub(crate) fn as_decimal(ticks: Ticks) -> String {
    let sign = if ticks < 0 { "-" } else { "" };
    let text = format!("{sign}{}.{:018}", (ticks / SECOND).abs(), (ticks % SECOND).abs());
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// Formats `length` as a count of `unit`, with at most nine decimals. The unit must be a whole
/// number of milliseconds.
pub(crate) fn count_of(length: Ticks, unit: Ticks) -> String {
    let count = length / (unit / (SECOND / 1000)) / (NANOSECOND / 1000);
    count.checked_mul(NANOSECOND).map_or_else(|| (length / unit).to_string(), as_decimal)
}

/// Formats a duration to the second, such as `3 d 2 min 20 s`.
pub(crate) fn in_days_and_hours(mut length: Ticks) -> String {
    let part = |unit: Ticks| {
        let count = length / unit;
        length %= unit;
        (count > 0).then(|| format!("{count} {}", names_of(unit)[0]))
    };
    Vec::from_iter([DAY, HOUR, MINUTE, SECOND].into_iter().filter_map(part)).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_keep_every_digit() {
        for (text, back) in [
            ("1617181200.1", "1617181200.1"),
            ("1617181200123456789", "1617181200123456789"),
            ("-0,25", "-0.25"),
            ("1.5e3", "1500"),
            ("25E-3", "0.025"),
            ("1e-30", "0"),
            (".5", "0.5"),
        ] {
            assert_eq!(of_decimal(text).map(as_decimal).as_deref(), Some(back));
        }
        for text in ["", ".", "e5", "1e30", "1.2.3", "0x10", "inf"] {
            assert_eq!(of_decimal(text), None, "{text}");
        }
        assert_eq!(of_float(0.1 * 3.0), 3 * SECOND / 10);
    }
}

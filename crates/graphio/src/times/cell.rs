//! Parses a cell that holds a date, a time of day, both, or a duration.

use jiff::civil::{Date, Time, Weekday};
use jiff::fmt::strtime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use jiff::{Span, SpanRelativeTo};

use super::ticks::{self, DAY, HOUR, MINUTE, NANOSECOND, SECOND, Ticks};

pub(crate) const EPOCH: Date = Date::constant(1970, 1, 1);
const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// The abbreviations of time zones, each with its offset from UTC in hours.
const ZONES: [(&str, i32); 18] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("wet", 0),
    ("west", 1),
    ("bst", 1),
    ("cet", 1),
    ("cest", 2),
    ("eet", 2),
    ("eest", 3),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

/// A date as days since 1970 under each order: day first, month first and year first. An order that
/// gives no valid date has `None`.
pub(crate) type Days = [Option<i32>; 3];

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Moment {
    pub days: Option<Days>,
    /// The time of day, or a duration.
    pub clock: Option<Ticks>,
    /// The offset from UTC in seconds, if the cell has a time zone.
    pub offset: Option<i32>,
}

fn days_to(date: Date) -> i32 {
    (date.duration_since(EPOCH).as_secs() / 86_400) as i32
}

fn since_midnight(time: Time) -> Ticks {
    time.duration_since(Time::midnight()).as_nanos() * NANOSECOND
}

/// Returns the position, counted from 1, of the name in `names` that starts with `word`.
fn place_among(names: &str, word: &str) -> Option<i8> {
    let place = names.split(' ').position(|name| word.len() >= 3 && name.starts_with(word))?;
    Some(place as i8 + 1)
}

pub(crate) fn is_month(cell: &str) -> bool {
    place_among(MONTHS, cell.to_lowercase().trim_end_matches('.')).is_some()
}

impl Moment {
    fn on(date: Date) -> Self {
        Self { days: Some([Some(days_to(date)); 3]), ..Self::default() }
    }

    pub(crate) fn after(length: Ticks) -> Self {
        Self { clock: Some(length), ..Self::default() }
    }

    /// Returns the time, given the order in which dates are written.
    #[inline]
    pub(crate) fn ticks(&self, order: usize) -> Option<Ticks> {
        let days = self.days.map_or(Some(0), |days| days[order])?;
        let offset = Ticks::from(self.offset.unwrap_or(0)) * SECOND;
        Some(Ticks::from(days) * DAY + self.clock.unwrap_or(0) - offset)
    }

    /// Returns whether the cell has a real date, as opposed to the dummy date that programs put
    /// before a bare time of day.
    pub(crate) fn has_own_day(&self) -> bool {
        const STAND_INS: [i32; 4] = [-25_569, -25_568, -25_567, 0];
        self.days.is_some_and(|days| !days[0].is_some_and(|day| STAND_INS.contains(&day)))
    }

    /// Parses any time that is not a plain number.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let is_iso = text.as_bytes().get(4) == Some(&b'-') || text.contains('T');
        let iso = || Pieces::parse(text).ok().filter(|_| text.len() > 8);
        match is_iso.then(iso).flatten() {
            Some(pieces) => Self::of_iso(&pieces),
            None if text.get(4..6) == Some("-W") => {
                Self::in_format("%G-W%V", text).or_else(|| Self::in_format("%G-W%V-%u", text))
            }
            None => length(text).map(Self::after).or_else(|| Self::of_words(text)),
        }
    }

    fn of_iso(pieces: &Pieces<'_>) -> Option<Self> {
        let civil = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        let offset = match pieces.to_numeric_offset() {
            Some(offset) => Some(offset),
            None => match pieces.to_time_zone().ok()? {
                Some(zone) => Some(zone.to_zoned_datetime(civil).ok()?.offset()),
                None => None,
            },
        };
        let (clock, offset) = (pieces.time().map(since_midnight), offset.map(Offset::seconds));
        Some(Self { clock, offset, ..Self::on(pieces.date()) })
    }

    /// Parses a date written without separators, such as `20210331`.
    pub(crate) fn of_compact(text: &str) -> Option<Self> {
        let digits = text.strip_suffix(".0").unwrap_or(text).parse::<i32>().ok()?;
        let year = Some(digits / 10_000).filter(|year| (1900..2100).contains(year))?;
        Date::new(year as i16, (digits / 100 % 100) as i8, (digits % 100) as i8).ok().map(Self::on)
    }

    /// Parses `text` with a strftime `format`.
    pub(crate) fn in_format(format: &str, text: &str) -> Option<Self> {
        // In Python's formats, `.%f` is a fraction of a second.
        let mut format = format.replace(".%f", "%.f");
        if format.contains("%V") {
            format = format.replace("%Y", "%G").replace("%y", "%g");
        }
        let mut parsed = strtime::parse(format, text).ok()?;
        // A week with no weekday means the first day of that week. Week 0 consists of the days
        // before the year's first full week.
        let week = parsed.iso_week().or(parsed.monday_based_week()).or(parsed.sunday_based_week());
        if week.is_some() && parsed.weekday().is_none() {
            let from_sunday = parsed.sunday_based_week().is_some();
            parsed.set_weekday(Some(if from_sunday { Weekday::Sunday } else { Weekday::Monday }));
        }
        if let Some(instant) = parsed.timestamp() {
            let clock = Some(instant.as_nanosecond() * NANOSECOND);
            return Some(Self { clock, offset: Some(0), ..Self::on(EPOCH) });
        }
        let date = match (parsed.to_date(), parsed.year(), parsed.day()) {
            (Ok(date), ..) => Some(date),
            (_, Some(year), None) if week.unwrap_or(0) == 0 => {
                Some(Date::new(year, parsed.month().unwrap_or(1), 1).ok()?)
            }
            (_, None, None) if parsed.hour().is_some() => None,
            _ => return None,
        };
        let offset = match parsed.iana_time_zone() {
            Some(_) => Some(parsed.to_zoned_datetime().ok()?.offset()),
            None => parsed.offset(),
        };
        let clock = parsed.hour().and(parsed.to_time().ok()).map(since_midnight);
        Some(Self {
            clock,
            offset: offset.map(Offset::seconds),
            ..date.map(Self::on).unwrap_or_default()
        })
    }

    /// Parses free-form times such as `31/03/21 2:05 PM`, `Sun, 29 May 2022 10:00 +0200` and
    /// `29MAY2022:10:00:00`.
    fn of_words(text: &str) -> Option<Self> {
        if text.len() > 64 || !text.is_ascii() {
            return None;
        }
        let text = text.to_ascii_lowercase();
        let Some(start) = clock_start(&text) else {
            return Some(Self { days: Some(days(&text)?), ..Self::default() });
        };
        let is_clock = |c: char| c.is_ascii_digit() || c == ':' || c == '.';
        let (before, from) = text.split_at(start);
        let (digits, after) = from.split_at(from.find(|c| !is_clock(c)).unwrap_or(from.len()));
        let (mut clock, mut offset) = (clock(digits)?, None);
        let mut day = before.trim_end_matches([' ', ':', '_']).to_owned();
        if day.ends_with('t') && day[..day.len() - 1].ends_with(|c: char| c.is_ascii_digit()) {
            day.pop();
        }
        for word in after.split([' ', ',']).filter(|word| !word.is_empty()) {
            match word.replace('.', "").as_str() {
                half @ ("am" | "pm") if clock < 13 * HOUR => {
                    clock = clock % (12 * HOUR) + if half == "pm" { 12 * HOUR } else { 0 };
                }
                _ if let Some(seconds) = zone(word) => offset = Some(seconds),
                _ => day += &format!(" {word}"),
            }
        }
        let days = if day.is_empty() { None } else { Some(days(&day)?) };
        (days.is_none() || clock <= DAY).then_some(Self { days, clock: Some(clock), offset })
    }
}

/// Returns the offset at which the hours of a time of day begin.
fn clock_start(text: &str) -> Option<usize> {
    text.match_indices(':').find_map(|(colon, _)| {
        let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let follows_month = text[..start].ends_with(|c: char| c.is_alphabetic() && c != 't');
        ((1..=3).contains(&(colon - start)) && !follows_month).then_some(start)
    })
}

/// Parses a time of day such as `9:05` or `09:05:30.25`. The hours may exceed 24.
fn clock(text: &str) -> Option<Ticks> {
    let mut fields = text.split(':');
    let hours = fields.next()?.parse::<u16>().ok()?;
    let minutes = fields.next().filter(|field| field.len() <= 2)?.parse::<u8>().ok()?;
    let seconds = fields.next().map_or(Some(0), ticks::of_decimal)?;
    (minutes < 60 && (0..61 * SECOND).contains(&seconds) && fields.next().is_none())
        .then(|| Ticks::from(hours) * HOUR + Ticks::from(minutes) * MINUTE + seconds)
}

/// Parses a time zone such as `cet`, `+02:00` or `utc-5` into its offset from UTC in seconds.
fn zone(word: &str) -> Option<i32> {
    let (name, shift) = word.split_at(word.find(['+', '-']).unwrap_or(word.len()));
    let named = ZONES.iter().find(|zone| zone.0 == name).map(|zone| 3600 * zone.1);
    if shift.is_empty() || (!name.is_empty() && named != Some(0)) {
        return named.filter(|_| shift.is_empty());
    }
    let digits = shift[1..].replace(':', "");
    let number = digits.parse::<u16>().ok().filter(|_| digits.len() <= 4).map(i32::from)?;
    let minutes = if digits.len() > 2 { number / 100 * 60 + number % 100 } else { 60 * number };
    Some(if shift.starts_with('-') { -60 * minutes } else { 60 * minutes })
}

/// Parses a lower-case date whose month is a number or an English name.
fn days(text: &str) -> Option<Days> {
    let (mut numbers, mut month) = (Vec::new(), None);
    let runs = text.as_bytes().chunk_by(|a, b| {
        (a.is_ascii_digit() && b.is_ascii_digit())
            || (a.is_ascii_alphabetic() && b.is_ascii_alphabetic())
    });
    for run in runs {
        match str::from_utf8(run).ok()? {
            " " | "," | "/" | "." | "-" | "st" | "nd" | "rd" | "th" | "of" | "at" => {}
            digits if run[0].is_ascii_digit() => numbers.push(digits),
            word if place_among(WEEKDAYS, word).is_some() => {}
            word if month.is_none() => month = Some(place_among(MONTHS, word)?),
            _ => return None,
        }
    }
    let small = |digits: &str| digits.parse::<i8>().ok().filter(|_| digits.len() <= 2);
    let date = |year: &str, month: Option<i8>, day: &str| {
        let year = match (year.len(), year.parse::<i16>().ok()?) {
            (4, year @ 1000..=2999) => year,
            // Two-digit years follow the POSIX rule.
            (2, year) => year + if year < 69 { 2000 } else { 1900 },
            _ => return None,
        };
        Date::new(year, month?, small(day)?).ok().map(days_to)
    };
    let days = match (month, &numbers[..]) {
        (None, &[year, month, day]) if year.len() == 4 => [date(year, small(month), day); 3],
        (None, &[year, month]) if year.len() == 4 => [date(year, small(month), "1"); 3],
        (None, &[a, b, c]) => [date(c, small(b), a), date(c, small(a), b), date(a, small(b), c)],
        (Some(_), &[year, day]) if year.len() == 4 => [date(year, month, day); 3],
        (Some(_), &[day, year]) => [date(year, month, day); 3],
        (Some(_), &[year]) if year.len() == 4 => [date(year, month, "1"); 3],
        _ => return None,
    };
    days.iter().any(Option::is_some).then_some(days)
}

/// Parses a duration with its unit, such as `PT1H30M`, `90 min` or pandas' `0 days 01:30:00`.
pub(crate) fn length(text: &str) -> Option<Ticks> {
    if !text.bytes().any(|byte| byte.is_ascii_alphabetic()) {
        return None;
    }
    let relative = SpanRelativeTo::days_are_24_hours();
    Some(text.parse::<Span>().ok()?.to_duration(relative).ok()?.as_nanos() * NANOSECOND)
}

/// Returns whether a cell is certainly a duration. `5d` and `P2D` do not qualify, because they may
/// be ids.
pub(crate) fn is_length(cell: &str) -> bool {
    let is_marked = (cell.starts_with('P') && cell.contains('T')) || cell.contains(' ');
    (is_marked && length(cell).is_some()) || (cell.contains(':') && clock(cell) >= Some(25 * HOUR))
}

/// Returns whether a cell is certainly a date or a time of day. `1.2.21` and `2021-03` do not
/// qualify, because they may be ids.
pub(crate) fn is_date(cell: &str) -> bool {
    let fields = cell.split(|c: char| !c.is_alphanumeric()).count();
    let is_long_enough = match cell.find(':') {
        Some(_) => cell.len() >= 4,
        None if cell.contains(char::is_alphabetic) => cell.len() >= 7,
        None => fields >= 3 && !cell.contains(',') && (cell.len() >= 8 || cell.contains('/')),
    };
    let is_in_a_day = |moment: Moment| moment.days.is_some() || moment.clock < Some(25 * HOUR);
    is_long_enough && length(cell).is_none() && Moment::parse(cell).is_some_and(is_in_a_day)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_instant_in_many_spellings() {
        let instant = Some(1_653_833_100 * SECOND);
        for text in [
            "2022-05-29T14:05",
            "2022-05-29 14:05:00 UTC",
            "2022-05-29T16:05+02:00",
            "2022-05-29T16:05[Europe/Paris]",
            "2022-05-29 16:05:00 CEST",
            "20220529T140500Z",
            "2022/5/29 14:05",
            "29.05.2022 14:05",
            "29/05/2022T14:05",
            "29 May 2022 2:05 PM",
            "29-May-22 14:05",
            "May 29th, 2022 at 2:05pm",
            "Sun, 29 May 2022 09:05:00 -0500",
            "Sun May 29 14:05:00 2022",
            "29MAY2022:14:05:00",
            "14:05 29 May 2022",
        ] {
            assert_eq!(Moment::parse(text).and_then(|it| it.ticks(0)), instant, "{text}");
            assert!(is_date(text), "{text}");
        }
        for text in ["PT1H30M", "90 min", "0 days 01:30:00", "1:30", "01:30:00.0"] {
            assert_eq!(Moment::parse(text), Some(Moment::after(90 * MINUTE)), "{text}");
        }
        for id in ["12/345/6789", "10.0.0.1", "1.2.21", "2021-03", "May", "Jan Novak", "p1", "5d"] {
            assert!(!is_date(id) && !is_length(id), "{id}");
        }
        assert_eq!(Moment::parse("2022-05-29T16:05[Europe/Atlantis]"), None);
    }
}

//! Cuts a contact log into an earlier and a later part for held-out evaluation, and repeats the
//! parts so that they are comparable.
//!
//! The size of an outbreak depends on how long it can run and on how much of that time people are
//! in contact. Each part is therefore repeated until it fills a given length. The period is a whole
//! number of days, which keeps nights at night. If a part falls short of a whole number of days,
//! the missing hours are taken from its first day. For a log whose days are all the same, the
//! repeated part equals the log.

use super::ticks::{self, DAY, Ticks};
use super::timeline::{TimeUnit, Timeline};

/// The number of rows to which a part may always be repeated. A larger log allows [`GROWTH`] times
/// its own rows.
const MOST_ROWS: usize = 2_000_000;
const GROWTH: usize = 10;

/// One part of a log, as returned by [`Timeline::cut`]. Pass it as
/// [`ReadOptions::part`](crate::ReadOptions::part) to read that part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LogPart {
    /// The half-open interval of the log that the part covers.
    own: [Ticks; 2],
    /// The interval that the part is repeated to fill.
    filled: [Ticks; 2],
    /// The unit of which the period is a whole multiple. It is one day if the times have a known
    /// unit.
    grain: Ticks,
    period: Ticks,
}

/// A log that has been cut into an earlier and a later part.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// The time at which the later part starts, in the form that
    /// [`ReadOptions::since`](crate::ReadOptions::since) takes.
    pub since: String,
    /// The time at which the later part starts, written for people to read.
    pub in_words: String,
    /// The part of the log before the cut.
    pub earlier: LogPart,
    /// The part of the log from the cut on.
    pub later: LogPart,
}

/// An interval of a part, and the time by which its copy is shifted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stretch {
    pub times: [Ticks; 2],
    pub shift: Ticks,
}

impl LogPart {
    /// Returns whether the part is repeated, as opposed to being used as it is.
    pub fn is_repeated(&self) -> bool {
        self.own != self.filled
    }

    pub(crate) fn own(&self) -> [Ticks; 2] {
        self.own
    }

    /// Returns the stretches that fill the part's interval, in order.
    pub(crate) fn stretches(&self) -> impl Iterator<Item = Stretch> + use<> {
        let Self { own: [start, end], filled: [from, to], grain, period } = *self;
        let short_of_period = [end - period + grain, end.min(start + grain)];
        let repeat = move |count: Ticks| {
            let missing = Stretch { times: short_of_period, shift: count * period - grain };
            [missing, Stretch { times: [start.max(end - period), end], shift: count * period }]
        };
        let all =
            [Stretch { times: [from, end], shift: 0 }].into_iter().chain((1..).flat_map(repeat));
        all.filter(|own| own.times[0] < own.times[1])
            .take_while(move |own| own.times[0] + own.shift < to)
            .map(move |own| Stretch {
                times: [own.times[0], own.times[1].min(to - own.shift)],
                ..own
            })
    }
}

impl Timeline {
    /// Cuts the log at the length `kept` before its last time, and makes the two parts comparable.
    ///
    /// With a `cycle`, each part is repeated to the span of the log. Without one, the shorter part
    /// is repeated to the length of the longer part, starting at the same time of day. `kept` is in
    /// the timeline's unit, and must be above 0 and below the [span](Self::span).
    ///
    /// Returns `None` if a part is so short that its repeats would take millions of rows.
    pub fn cut(&self, kept: f64, cycle: Option<f64>) -> Option<Cut> {
        let (first, last, kept) = (self.first_time(), self.end(), ticks::of_float(kept));
        let cut = last - kept;
        // The log includes its last time, so its exclusive end is one tick later.
        let (whole, sides) = ([first, last + 1], [[first, cut], [cut, last + 1]]);
        let lengths = [cut - first, kept];
        // The user gives lengths to about nine digits, so closer lengths count as equal.
        let are_equal = (lengths[0] - lengths[1]).abs() <= kept / 100_000_000;
        let part = |side: usize| {
            let (own, length) = (sides[side], lengths[side].max(1));
            let [from, to] = match cycle {
                Some(_) => whole,
                None if are_equal || length > lengths[1 - side] => own,
                None => sides[1 - side],
            };
            let grain = self.grain(own, length, [Some(kept), cycle.map(ticks::of_float)]);
            let start = own[0] + (from - own[0]).rem_euclid(grain);
            let period = (length + grain - 1) / grain * grain;
            let part = LogPart { own, filled: [start, start + to - from], grain, period };
            let is_within = |span: &&[Ticks; 2]| span[0] < own[1] && span[1] >= own[0];
            let rows = self.spans.iter().filter(is_within).count().max(1) as Ticks;
            let most = MOST_ROWS.max(GROWTH * self.spans.len()) as Ticks;
            ((to - from) / period <= most / rows).then_some(part)
        };
        let (since, in_words) = (self.as_bound(cut), self.scale.in_words(cut));
        Some(Cut { since, in_words, earlier: part(0)?, later: part(1)? })
    }

    /// Returns the unit of which the period of the part `own` is a multiple. If times have no unit,
    /// the greatest common divisor of the `given` lengths takes the place of a day.
    fn grain(&self, own: [Ticks; 2], length: Ticks, given: [Option<Ticks>; 2]) -> Ticks {
        let gap = ticks::of_float(self.usual_gap).max(1);
        let day = match self.unit {
            TimeUnit::Unknown => {
                let common = given.into_iter().flatten().fold(0, greatest_common_divisor);
                Some(common).filter(|&common| common > 0 && common <= length && common % gap == 0)
            }
            _ => Some(DAY).filter(|_| length >= DAY || self.fills_a_day(own)),
        };
        day.unwrap_or(if gap <= length { gap } else { length })
    }

    /// Returns whether a part that is shorter than a day represents a whole day, as a school day
    /// does.
    ///
    /// Let q be the share of the log's contacts that fall in the part's hours. Repeating the part
    /// daily gives q times the log's rate of contacts. Repeating it end to end gives q divided by
    /// its share of the day. The choice whose ratio is nearer to 1 is used.
    fn fills_a_day(&self, [start, end]: [Ticks; 2]) -> bool {
        let is_in_its_hours = |span: &&[Ticks; 2]| (span[0] - start).rem_euclid(DAY) < end - start;
        let share =
            self.spans.iter().filter(is_in_its_hours).count() as f64 / self.spans.len() as f64;
        let has_instants = self.spans.iter().all(|[start, end]| end - start < DAY / 2);
        self.end() - self.first_time() > DAY
            && has_instants
            && share * share > 1.1 * (end - start) as f64 / DAY as f64
    }
}

fn greatest_common_divisor(a: Ticks, b: Ticks) -> Ticks {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

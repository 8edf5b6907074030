//! The two parts of a log that is cut in time, repeated so that they are alike.
//!
//! An outbreak's size depends on how long it can run, and on how much of that time people meet. So a
//! part is repeated until it fills a given length. It repeats after a whole number of days, which
//! keeps nights at night, and the hours by which it falls short of that are taken from its first day.
//! On a log whose days are all the same, the result is the same as that log.

use super::ticks::{self, DAY, Ticks};
use super::timeline::{TimeUnit, Timeline};

/// A part may be repeated to this many rows, or to [`GROWTH`] times the rows of its log.
const MOST_ROWS: usize = 2_000_000;
const GROWTH: usize = 10;

/// One side of a log that [`Timeline::cut`] has cut. [`ReadOptions::part`](crate::ReadOptions::part)
/// reads it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LogPart {
    /// The times that it has: from the first, up to but not including the second.
    own: [Ticks; 2],
    /// The times that it is repeated to fill.
    filled: [Ticks; 2],
    /// The period of the repeats is a whole number of these: a day, where that is known.
    grain: Ticks,
    period: Ticks,
}

/// A log, cut in two.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// Where the later part starts, as [`ReadOptions::since`](crate::ReadOptions::since) takes it.
    pub since: String,
    /// The same time, for people to read.
    pub in_words: String,
    /// The part before that time.
    pub earlier: LogPart,
    /// The part from that time on.
    pub later: LogPart,
}

/// A stretch of a part, and how much later it is played.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stretch {
    pub times: [Ticks; 2],
    pub shift: Ticks,
}

impl LogPart {
    /// Whether it is repeated, and does not stay as it is.
    pub fn is_repeated(&self) -> bool {
        self.own != self.filled
    }

    pub(crate) fn own(&self) -> [Ticks; 2] {
        self.own
    }

    /// The stretches that fill it, in order.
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
    /// Cuts the log `kept` before its last time, and makes the parts alike. Under a `cycle`, each is
    /// repeated to the log's span. With none, the shorter is repeated to the length of the longer, and
    /// starts at the same time of day. `kept` must be above 0 and under the [span](Self::span).
    ///
    /// Returns `None` if a part is so short that its repeats would take millions of rows.
    pub fn cut(&self, kept: f64, cycle: Option<f64>) -> Option<Cut> {
        let (first, last, kept) = (self.first_time(), self.end(), ticks::of_float(kept));
        let cut = last - kept;
        // The log's last time is part of it.
        let (whole, sides) = ([first, last + 1], [[first, cut], [cut, last + 1]]);
        let lengths = [cut - first, kept];
        // Lengths are given to about nine digits.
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

    /// What the period of the part `own` is a whole number of. Where times have no unit, the
    /// greatest common divisor of the `given` lengths stands in for the day.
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

    /// Whether a part of under a day stands for a whole one, as a school day does. Repeated daily it
    /// has the share q of the log's contacts that fall in its hours, and repeated end to end it has q
    /// over its share of the day. The one nearer to 1 by ratio is used.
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

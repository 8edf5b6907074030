//! The range and the ticks of an axis. The range is finite and non-empty, whatever the data.

use scenario::text::significant;

use super::figure::Scale;
use super::text::{SMALL, widest, width_of};
use super::ticks;

const PADDING: f64 = 0.045;
/// The smallest gap between the labels of neighbouring ticks.
const CLEARANCE: i32 = 18;

/// The smallest distance between the centres of two labels that are stacked or rotated.
const PITCH: i32 = 30;
/// The largest number of values for which a logarithmic x axis labels its first and last value.
const MOST_CHOSEN: usize = 30;
/// A logarithmic y axis shows the first number of decades if its values span more than the second
/// number.
const DECADES: [f64; 2] = [6.0, 9.0];

#[derive(Clone)]
pub(super) struct Axis {
    log: bool,
    low: f64,
    high: f64,
    pub ticks: Vec<(f64, String)>,
}

#[derive(Clone, Copy)]
pub(super) enum Direction {
    /// An x axis. In each variant, the number is the length of the axis.
    Across(i32),
    /// An x axis whose values are the edges of bars, which get no ticks of their own.
    UnderBars(i32),
    Up(i32),
    /// A vertical axis that runs exactly from the smallest value to the largest.
    ColourBar(i32),
}

impl Axis {
    /// Chooses the range and the ticks for `values`. A linear y axis starts at 0, however large the
    /// values are.
    pub(super) fn new(
        scale: &Scale,
        values: impl Iterator<Item = f64>,
        direction: Direction,
    ) -> Self {
        let log = scale.log && scale.categories.is_empty();
        let mut axis = Self { log, low: 0.0, high: 1.0, ticks: Vec::new() };
        if !scale.categories.is_empty() {
            let (Direction::Across(length)
            | Direction::UnderBars(length)
            | Direction::Up(length)
            | Direction::ColourBar(length)) = direction;
            // Every name needs its label, but a reader can infer some crowded numbers from the
            // others.
            let are_numbers =
                scale.categories.iter().all(|own| own.trim_end_matches('%').parse::<f64>().is_ok());
            let every = if are_numbers {
                (scale.categories.len() * PITCH as usize).div_ceil(length as usize)
            } else {
                1
            };
            let places = (0..).map(f64::from).zip(scale.categories.iter().cloned()).step_by(every);
            return Self {
                low: -0.5,
                high: scale.categories.len() as f64 - 0.5,
                ticks: places.collect(),
                ..axis
            };
        }
        let mut values: Vec<f64> = values.filter(|&value| axis.can_show(value)).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        (axis.low, axis.high) = match scale.range {
            Some([low, high]) => (axis.transformed(low), axis.transformed(high)),
            None => axis.around(&values, direction),
        };
        values.retain(|&value| (0.0..=1.0).contains(&axis.place(value)));
        let ticks = match direction {
            Direction::Up(length) | Direction::ColourBar(length) => axis.ticks_up(length),
            Direction::Across(length) if log => axis.log_ticks_across(&values, length),
            Direction::UnderBars(length) if log => axis.log_ticks_across(&[], length),
            Direction::Across(length) | Direction::UnderBars(length) => {
                axis.linear_ticks_across(&values, length)
            }
        };
        axis.ticks = ticks.iter().copied().zip(ticks::labels(&ticks, !log)).collect();
        axis
    }

    fn around(&self, sorted: &[f64], direction: Direction) -> (f64, f64) {
        let is_up = matches!(direction, Direction::Up(_));
        let ends = sorted.first().zip(sorted.last());
        let (mut low, mut high) = ends
            .map_or((0.0, 1.0), |(&low, &high)| (self.transformed(low), self.transformed(high)));
        if is_up && !self.log {
            (low, high) = (low.min(0.0), high.max(0.0));
        } else if is_up && high - low > DECADES[1] {
            low = high - DECADES[0];
        }
        if low == 0.0 && high == 0.0 && !self.log {
            high = 1.0;
        } else if high - low <= 1e-9 * high.abs() {
            let half = if self.log { 1.0 } else { high.abs() / 2.0 };
            (low, high) = (low - half, high + half);
        }
        if matches!(direction, Direction::ColourBar(_)) {
            return (low, high);
        }
        // The ends of a logarithmic axis are labelled, so it needs more padding.
        let padding = PADDING * (high - low) * if self.log { 1.7 } else { 1.0 };
        (low - padding, high + padding)
    }

    pub(super) fn can_show(&self, value: f64) -> bool {
        value.abs() < 1e200 && (!self.log || value > 0.0)
    }

    fn transformed(&self, value: f64) -> f64 {
        if self.log { value.max(f64::MIN_POSITIVE).log10() } else { value }
    }

    /// Returns the position of `value`, from 0 at the low end to 1 at the high end. A value outside
    /// the range falls outside 0 to 1.
    pub(super) fn place(&self, value: f64) -> f64 {
        (self.transformed(value) - self.low) / (self.high - self.low)
    }

    /// Returns whether a reference line at `level` is within the range of this y axis.
    pub(super) fn shows_level(&self, level: f64) -> bool {
        self.can_show(level) && super::clip::is_inside([0.5, self.place(level)])
    }

    /// Returns as many round ticks as fit on a y axis.
    fn ticks_up(&self, length: i32) -> Vec<f64> {
        if !self.log {
            return ticks::linear(self.low, self.high, (length / (PITCH + CLEARANCE / 2)) as usize);
        }
        let mut kept: Vec<f64> = Vec::new();
        for tick in ticks::logarithmic(self.low, self.high) {
            let is_clear = |&other: &f64| {
                (self.place(tick) - self.place(other)).abs() * f64::from(length) >= f64::from(PITCH)
            };
            kept.extend(kept.iter().all(is_clear).then_some(tick));
        }
        kept
    }

    /// Returns as many ticks as fit on a linear x axis. If the values are counts, the ticks are
    /// integers.
    fn linear_ticks_across(&self, values: &[f64], length: i32) -> Vec<f64> {
        let are_whole = !values.is_empty() && values.iter().all(|value| value.fract() == 0.0);
        let at_most = |most: usize| {
            let mut ticks = ticks::linear(self.low, self.high, most);
            ticks.retain(|tick| !are_whole || tick.fract() == 0.0);
            ticks
        };
        let has_room = |ticks: &Vec<f64>| {
            let needed = f64::from(widest(&ticks::labels(ticks, true), SMALL) + CLEARANCE);
            ticks.windows(2).all(|pair| {
                (self.place(pair[1]) - self.place(pair[0])) * f64::from(length) >= needed
            })
        };
        (3..=8).rev().map(at_most).find(has_room).unwrap_or_else(|| at_most(2))
    }

    /// Returns the ticks of a logarithmic x axis. The candidates are the last value, the first
    /// value, and then round numbers, or the other values if those are few and short. Each
    /// candidate is kept if it fits beside the earlier ones.
    fn log_ticks_across(&self, values: &[f64], length: i32) -> Vec<f64> {
        let is_short = |value: &f64| significant(*value, 2) == *value;
        let between = if (3..=10).contains(&values.len()) && values.iter().all(is_short) {
            let (mut ticks, is_power) =
                (values.to_vec(), |value: &f64| value.log10().fract() == 0.0);
            ticks.sort_by_key(|value| !is_power(value));
            ticks
        } else {
            ticks::logarithmic(self.low, self.high)
        };
        let ends = values.last().into_iter().chain(values.first()).map(|&end| significant(end, 6));
        let ends = ends.filter(|_| values.len() <= MOST_CHOSEN);
        let wanted: Vec<f64> = ends.chain(between).collect();
        let mut kept: Vec<(f64, i32)> = Vec::new();
        for (&tick, label) in wanted.iter().zip(ticks::labels(&wanted, false)) {
            let width = width_of(&label, SMALL);
            let is_clear = |&(other, other_width): &(f64, i32)| {
                (self.place(tick) - self.place(other)).abs() * f64::from(length)
                    >= f64::from((width + other_width) / 2 + CLEARANCE)
            };
            if kept.iter().all(is_clear) {
                kept.push((tick, width));
            }
        }
        kept.into_iter().map(|kept| kept.0).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::area::register_font;
    use super::*;

    fn axis(log: bool, values: &[f64], direction: Direction) -> Axis {
        register_font();
        Axis::new(&Scale { log, ..Scale::linear("") }, values.iter().copied(), direction)
    }

    fn labels(mut axis: Axis) -> Vec<String> {
        axis.ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
        axis.ticks.into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn degenerate_data_still_get_a_labelled_axis() {
        let close = [0.61, 0.62];
        for values in
            [&[][..], &[0.0, 0.0], &[7.0], &[1e-30, 2e-30], &[1e100], &[f64::NAN, 0.3], &close]
        {
            for log in [false, true] {
                for direction in [Direction::Up(380), Direction::Across(520)] {
                    let axis = axis(log, values, direction);
                    assert!(
                        axis.low < axis.high && (1..=12).contains(&axis.ticks.len()),
                        "{values:?} {:?}",
                        axis.ticks
                    );
                }
            }
        }
    }

    #[test]
    fn log_ticks_are_round_reach_the_last_value_and_do_not_crowd() {
        let tiny = labels(axis(true, &[3e-300, 0.4], Direction::Up(380)));
        assert_eq!(tiny, ["10⁻⁶", "10⁻⁵", "10⁻⁴", "10⁻³", "10⁻²", "10⁻¹", "1"]);
        let asked = Scale { log: true, range: Some([1e-52, 1.0]), ..Scale::linear("") };
        let all = labels(Axis::new(&asked, [3e-52, 0.4].into_iter(), Direction::Up(380)));
        assert_eq!(all, ["10⁻⁵⁰", "10⁻⁴⁰", "10⁻³⁰", "10⁻²⁰", "10⁻¹⁰", "1"]);
        let sizes = labels(axis(true, &[1e3, 1e4, 5e4, 1e5, 3e5], Direction::Across(520)));
        assert_eq!(sizes, ["1,000", "10,000", "50,000", "300,000"]);
    }
}

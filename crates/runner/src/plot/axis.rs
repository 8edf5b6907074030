//! An axis's range and ticks. Whatever the data, the range is finite and not empty.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use super::figure::Scale;
use scenario::text::significant;

const PADDING: f64 = 0.045;
const MOST_TICKS: usize = 8;

pub(super) struct Axis {
    log: bool,
    low: f64,
    high: f64,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// With `from_zero`, a linear axis starts at 0 however high the values are.
    pub(super) fn new(scale: &Scale, values: impl Iterator<Item = f64>, from_zero: bool) -> Self {
        let mut axis = Self {
            log: scale.log && scale.categories.is_empty(),
            low: 0.0,
            high: 1.0,
            ticks: Vec::new(),
        };
        let values: Vec<f64> = values.filter(|&value| axis.shows(value)).collect();
        let placed = values
            .iter()
            .map(|&value| axis.transformed(value))
            .chain((from_zero && !axis.log).then_some(0.0));
        let (mut low, mut high) = placed
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
                (low.min(value), high.max(value))
            });
        if low > high || (low == 0.0 && high == 0.0 && !axis.log) {
            (low, high) = (0.0, 1.0);
        } else if high - low <= 1e-9 * high.abs() {
            let half = if axis.log { 1.0 } else { high.abs() / 2.0 };
            (low, high) = (low - half, high + half);
        }
        let padding = if scale.categories.is_empty() { PADDING * (high - low) } else { 0.5 };
        (axis.low, axis.high) = (low - padding, high + padding);
        axis.ticks = match scale.categories.len() {
            0 if axis.log => axis.log_ticks(),
            0 => axis.linear_ticks(values.iter().all(|value| value.fract() == 0.0) && !from_zero),
            _ => scale
                .categories
                .iter()
                .enumerate()
                .map(|(place, name)| (place as f64, name.clone()))
                .collect(),
        };
        axis
    }

    pub(super) fn shows(&self, value: f64) -> bool {
        value.abs() < 1e200 && (!self.log || value > 0.0)
    }

    fn transformed(&self, value: f64) -> f64 {
        if self.log { value.max(f64::MIN_POSITIVE).log10() } else { value }
    }

    /// From 0 at the low end to 1 at the high end, and never outside.
    pub(super) fn place(&self, value: f64) -> f64 {
        ((self.transformed(value) - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    fn linear_ticks(&self, whole: bool) -> Vec<(f64, String)> {
        // plotters finds round numbers reliably only near 1.
        let unit = 10f64.powf((self.high - self.low).log10().floor());
        let ticks = RangedCoordf64::from(self.low / unit..self.high / unit).key_points(MOST_TICKS);
        let rounded = ticks
            .into_iter()
            .map(|tick| if tick.abs() < 1e-9 { 0.0 } else { significant(tick * unit, 11) });
        let ticks: Vec<f64> = rounded.filter(|tick| !whole || tick.fract() == 0.0).collect();
        let decimals = ticks
            .iter()
            .filter_map(|tick| Some(tick.to_string().split_once('.')?.1.len()))
            .max()
            .unwrap_or(0);
        let label = |tick: f64| {
            if decimals > 5 || tick.abs() >= 1e7 {
                format!("{tick:e}")
            } else {
                format!("{tick:.decimals$}")
            }
        };
        ticks.into_iter().map(|tick| (tick, label(tick))).collect()
    }

    fn log_ticks(&self) -> Vec<(f64, String)> {
        let decades = self.high - self.low;
        let leads: &[u8] = if decades < 0.8 {
            &[1, 2, 3, 4, 5, 7]
        } else if decades < 2.7 {
            &[1, 2, 5]
        } else {
            &[1]
        };
        let powers = (self.low.floor() as i32..=self.high.ceil() as i32)
            .step_by(1 + decades as usize / MOST_TICKS);
        let ticks = powers.flat_map(|power| {
            leads.iter().map(move |&lead| significant(f64::from(lead) * 10f64.powi(power), 1))
        });
        let label = |tick: f64| {
            if (1e-4..1e6).contains(&tick) { tick.to_string() } else { format!("{tick:e}") }
        };
        ticks
            .filter(|tick| (self.low..=self.high).contains(&tick.log10()))
            .map(|tick| (tick, label(tick)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degenerate_data_still_get_a_labelled_axis() {
        for values in [&[][..], &[0.0, 0.0], &[7.0], &[1e-30, 2e-30], &[1e100], &[f64::NAN, 0.3]] {
            for (log, from_zero) in [(false, false), (false, true), (true, false)] {
                let axis = Axis::new(
                    &Scale { log, ..Scale::linear("") },
                    values.iter().copied(),
                    from_zero,
                );
                assert!(
                    axis.low < axis.high && (1..=12).contains(&axis.ticks.len()),
                    "{values:?} {:?}",
                    axis.ticks
                );
            }
        }
    }
}

//! Chooses round tick values within a range, and formats them.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use scenario::text::{count, significant};

const MOST_TICKS: usize = 8;

pub(super) fn linear(low: f64, high: f64, most: usize) -> Vec<f64> {
    // The range is rescaled, because plotters finds round numbers reliably only near 1.
    let unit = 10f64.powf((high - low).log10().floor());
    let ticks = RangedCoordf64::from(low / unit..high / unit).key_points(most.clamp(2, MOST_TICKS));
    ticks
        .into_iter()
        .map(|tick| if tick.abs() < 1e-9 { 0.0 } else { significant(tick * unit, 11) })
        .collect()
}

/// Returns ticks between the powers `low` and `high` of ten. Whole powers come first, because they
/// matter most.
pub(super) fn logarithmic(low: f64, high: f64) -> Vec<f64> {
    let decades = high - low;
    if decades < 0.8 {
        return linear(10f64.powf(low), 10f64.powf(high), MOST_TICKS);
    }
    let leads: &[f64] = if decades < 2.7 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let strides = [1, 2, 5, 10, 20, 50];
    let stride = strides
        .into_iter()
        .find(|&stride| decades <= (stride as usize * MOST_TICKS) as f64)
        .unwrap_or(100);
    let powers = (low.floor() as i32..=high.ceil() as i32).filter(|power| power % stride == 0);
    let ticks = leads
        .iter()
        .flat_map(|lead| powers.clone().map(move |power| significant(lead * 10f64.powi(power), 1)));
    ticks.filter(|tick| (low - 1e-9..=high + 1e-9).contains(&tick.log10())).collect()
}

/// Formats all the ticks in one style, either plain or with powers of ten. With `aligned`, they
/// also have the same number of decimals.
pub(super) fn labels(ticks: &[f64], aligned: bool) -> Vec<String> {
    let decimals = |tick: &f64| tick.to_string().split_once('.').map_or(0, |parts| parts.1.len());
    let most_decimals = ticks.iter().map(decimals).max().unwrap_or(0);
    let is_plain = ticks.iter().all(|&tick| tick == 0.0 || (1e-4..1e7).contains(&tick.abs()));
    let has_commas = most_decimals == 0 && ticks.iter().any(|&tick| tick >= 1e4);
    let label = |&tick: &f64| match tick {
        _ if !is_plain && tick != 0.0 => with_power(tick),
        _ if has_commas && tick >= 0.0 => count(tick as usize),
        _ if aligned && is_plain => format!("{tick:.most_decimals$}"),
        _ => tick.to_string(),
    };
    ticks.iter().map(label).collect()
}

fn with_power(tick: f64) -> String {
    let text = format!("{tick:e}");
    let (lead, power) = text.split_once('e').unwrap_or((&text, "0"));
    let raised = |digit: char| {
        digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    let power: String = power.chars().map(raised).collect();
    match (lead, &*power) {
        (_, "⁰") => lead.into(),
        ("1", _) => format!("10{power}"),
        _ => format!("{lead}×10{power}"),
    }
}

//! Expands the ranges `{ from, to, step }` and `{ from, to, points }` into their values.

use anyhow::{Context, Result, ensure};
use scenario::text::significant;
use scenario::{as_number, as_whole};
use serde_json::{Map, Value};

/// The largest number of units in a sweep, which is points times replicates.
pub(super) const MAX_UNITS: usize = 1_000_000;

/// Splits a value such as `2.5%` or `7d` into its number and its unit.
fn with_unit(value: &Value) -> Option<(f64, &str)> {
    let Some(text) = value.as_str().filter(|_| as_number(value).is_none()) else {
        return Some((as_number(value)?, ""));
    };
    let number = text.trim().trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
    Some((as_number(&number.into())?, &text.trim()[number.len()..]))
}

/// Expands a range. If the key takes `whole` numbers, `points` that are not percentages are rounded
/// and duplicates are removed.
pub(super) fn expand(name: &str, range: &Map<String, Value>, whole: bool) -> Result<Vec<Value>> {
    let form = || {
        format!(
            "a range for `{name}` is written like {{ from = 0.5, to = 2, step = 0.1 }} or {{ from = 1, to = 100, points = 5, log = true }}"
        )
    };
    let spacing: &[&str] = if range.contains_key("step") { &["step"] } else { &["points", "log"] };
    let is_known = |key: &String| ["from", "to"].iter().chain(spacing).any(|known| known == key);
    ensure!(range.keys().all(is_known), form());
    let read = |part: &str| range.get(part).and_then(with_unit).with_context(form);
    let (_, unit) = read("from")?;
    let number = |part: &str| {
        let (number, own) = read(part)?;
        ensure!(
            own == unit,
            "`{name}` has a range whose `from` and `{part}` are in different units; write them alike, as in {{ from = \"1%\", to = \"10%\", step = \"1%\" }}"
        );
        Ok(number)
    };
    let (from, to) = (number("from")?, number("to")?);
    ensure!(from <= to, "`{name}` runs from {from} down to {to}, so the grid is empty");
    let too_many =
        |fix: &str| format!("`{name}` has more values than the limit of {MAX_UNITS}; {fix}");

    let mut values: Vec<f64> = if range.contains_key("step") {
        let step = number("step")?;
        ensure!(step > 0.0, "`{name}` has the step {step}, but it must be above 0");
        let steps = ((to - from) / step + 1e-9).floor();
        ensure!(steps < MAX_UNITS as f64, too_many("use a larger step"));
        (0..=steps as usize).map(|at| from + at as f64 * step).collect()
    } else {
        let points = range.get("points").and_then(as_whole).with_context(form)?;
        let log = range.get("log").map_or(Some(false), Value::as_bool).with_context(form)?;
        ensure!(
            points >= 2 || (points == 1 && from == to),
            "`{name}` has points = {points}, but it takes 2 to include both ends"
        );
        ensure!(points <= MAX_UNITS as u64, too_many("use fewer points"));
        ensure!(
            !log || from > 0.0,
            "`{name}` starts at {from}, but a log range must start above 0"
        );
        let value = |at: u64| {
            let share = at as f64 / (points - 1).max(1) as f64;
            let exact =
                if log { from * (to / from).powf(share) } else { from + share * (to - from) };
            match unit {
                "" if whole => exact.round(),
                // Interior percentages of a log range are rounded, to avoid budgets such as
                // 2.15443469003%.
                "%" if log && 0 < at && at < points - 1 => significant(exact, 4),
                _ => exact,
            }
        };
        (0..points).map(value).collect()
    };
    // Rounding makes 0.1 + 0.2 the same point as a typed 0.3.
    values.iter_mut().for_each(|value| *value = significant(*value, 12));
    values.dedup();
    let written =
        |value: f64| if unit.is_empty() { value.into() } else { format!("{value}{unit}").into() };
    Ok(values.into_iter().map(written).collect())
}

//! Formats numbers and lists for people to read.

/// The number of standard errors on each side of a 95% confidence interval.
pub const Z_95: f64 = 1.96;

/// Formats a count with thousands separators, such as `1,234`.
pub fn count(value: usize) -> String {
    match value {
        ..1000 => value.to_string(),
        _ => format!("{},{:03}", count(value / 1000), value % 1000),
    }
}

/// Rounds `value` to this many significant `digits`.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// Rounds a sum of costs, to remove the rounding error of adding them up.
pub(crate) fn money(sum: f64) -> f64 {
    significant(sum, 11)
}

/// Formats an estimate such as `12.3 ± 0.4`, with as many decimals as its error warrants.
pub(crate) fn estimate(value: f64, stderr: f64) -> String {
    if stderr == 0.0 {
        return significant(value, 6).to_string();
    }
    let decimals = (1.0 - stderr.log10().floor()).clamp(0.0, 12.0) as usize;
    format!("{value:.decimals$} ± {stderr:.decimals$}")
}

/// Rounds `value` up to this many significant `digits`, so that an upper bound stays valid.
pub(crate) fn rounded_up(value: f64, digits: usize) -> f64 {
    let nearest = significant(value, digits);
    // An excess in the last bits of a float does not justify rounding up.
    if nearest >= significant(value, 14) {
        return nearest;
    }
    significant(nearest + 10f64.powi(power_of(value) + 1 - digits as i32), digits)
}

/// Rounds `value` down to this many significant `digits`, so that a lower bound or a limit stays
/// valid.
pub(crate) fn rounded_down(value: f64, digits: usize) -> f64 {
    -rounded_up(-value, digits) + 0.0
}

/// Returns the power of ten of the leading digit of `value`.
fn power_of(value: f64) -> i32 {
    value.abs().log10().floor() as i32
}

/// Returns the half-width of a 95% interval, and its number of decimals. The half-width is rounded
/// up to one digit, or to two digits if the first is 1. The number of decimals is negative from 20
/// on.
fn margin(stderr: f64) -> (f64, i32) {
    let (exact, power) = (Z_95 * stderr, power_of(Z_95 * stderr));
    let digits = if exact < 2.0 * 10f64.powi(power) { 2 } else { 1 };
    (rounded_up(exact, digits), digits as i32 - 1 - power)
}

/// Returns the number of decimals for a value with this standard error, or 0 if the value is exact.
pub(crate) fn decimals_for(stderr: f64) -> usize {
    if stderr > 0.0 { margin(stderr).1.clamp(0, 12) as usize } else { 0 }
}

/// Formats a number such as `1,234.50`. Negative `decimals` round to tens, hundreds and so on.
pub(crate) fn with_decimals(value: f64, decimals: i32) -> String {
    let unit = 10f64.powi(-decimals.min(0));
    let size = if decimals < 0 { (value.abs() / unit).round() * unit } else { value.abs() };
    let digits = format!("{size:.*}", decimals.clamp(0, 12) as usize);
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let sign =
        if value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) { "−" } else { "" };
    match whole.parse() {
        Ok(whole) => format!("{sign}{}{fraction}", count(whole)),
        Err(_) => format!("{sign}{:e}", significant(size, 6)),
    }
}

/// Formats an estimate, rounded at the last digit of its 95% margin. With a margin of 0.05, for
/// example, it gives `150.40`.
pub(crate) fn to_margin(value: f64, stderr: f64) -> String {
    if stderr > 0.0 {
        return with_decimals(value, margin(stderr).1);
    }
    let exact = significant(value, 6);
    with_decimals(exact, exact.to_string().split_once('.').map_or(0, |parts| parts.1.len() as i32))
}

/// Formats the 95% margin for this standard error, such as `0.05`.
pub(crate) fn margin_of(stderr: f64) -> String {
    let (margin, decimals) = margin(stderr);
    with_decimals(margin, decimals)
}

pub(crate) fn abridged(items: &[String]) -> String {
    const SHOWN: usize = 20;
    match items.len() {
        0 => "none".into(),
        1..=SHOWN => items.join(", "),
        all => format!("{}, … ({} in all)", items[..SHOWN].join(", "), count(all)),
    }
}

/// Formats one line of a summary, with `topic` in the left column.
pub fn line(topic: &str, text: impl std::fmt::Display) -> String {
    format!("{topic:<14}{text}")
}

/// Formats a share such as `12.3%`. A share that is not exactly 0 or 1 is never shown as 0% or
/// 100%.
pub(crate) fn percent(share: f64) -> String {
    match (1000.0 * share).round() {
        0.0 if share > 0.0 => "under 0.1%".into(),
        1000.0 if share < 1.0 - 1e-9 => "over 99.9%".into(),
        tenths => format!("{}%", tenths / 10.0 + 0.0),
    }
}

/// Formats a share as a percentage, rounded down to a tenth. It is for lower bounds, and for
/// results that missed a goal.
pub(crate) fn percent_at_least(share: f64) -> String {
    format!("{}%", (1000.0 * share + 1e-9).floor() / 10.0)
}

/// Formats a count with its noun, such as `1 dose` or `2 doses`.
pub(crate) fn counted(number: usize, thing: &str) -> String {
    format!("{} {thing}{}", count(number), if number == 1 { "" } else { "s" })
}

/// The word for a node of a network, in the singular and the plural.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Noun {
    pub one: String,
    pub many: String,
}

impl Default for Noun {
    fn default() -> Self {
        Self::new("person", None)
    }
}

impl Noun {
    /// Makes a noun. If `many` is not given, the plural follows the regular rules of English.
    pub(crate) fn new(one: &str, many: Option<&str>) -> Self {
        let regular = || match one.strip_suffix('y') {
            _ if one == "person" => "people".into(),
            Some(stem) if !stem.ends_with(['a', 'e', 'o', 'u']) => format!("{stem}ies"),
            _ if ["s", "x", "z", "ch", "sh"].iter().any(|end| one.ends_with(end)) => {
                format!("{one}es")
            }
            _ => format!("{one}s"),
        };
        Self { one: one.into(), many: many.map_or_else(regular, String::from) }
    }

    /// Formats a count with this noun, such as `1 person` or `2 people`.
    pub(crate) fn counted(&self, number: usize) -> String {
        format!("{} {}", count(number), if number == 1 { &self.one } else { &self.many })
    }
}

/// Capitalises `text`, unless it starts with a flag, a symbol or a file's name.
pub fn capitalised(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or_default().trim_end_matches(',');
    let is_word = first_word.chars().all(|c| c.is_ascii_alphabetic());
    let (first, rest) = text.split_at(usize::from(is_word && !first_word.is_empty()));
    first.to_uppercase() + rest
}

/// Makes `text` a sentence, with a capital and a full stop.
pub(crate) fn sentence(text: &str) -> String {
    capitalised(text) + if text.ends_with(['.', '?']) { "" } else { "." }
}

/// Formats a number to about three significant digits, such as `1,234`, `12.3` or `0.12`.
pub(crate) fn rounded(value: f64) -> String {
    let size = match value.abs() {
        size @ 99.95.. if size < 1e15 => count(size.round() as usize),
        size @ 1.0.. => significant(size, 3).to_string(),
        size => significant(size, 2).to_string(),
    };
    if value < 0.0 { format!("−{size}") } else { size }
}

/// Formats an amount with its noun, such as `1 dose` or `2.5 doses`.
pub(crate) fn amount(number: f64, thing: &str) -> String {
    with_noun(&rounded(number), thing)
}

/// Joins a `number` that is already formatted to its noun.
pub(crate) fn with_noun(number: &str, thing: &str) -> String {
    format!("{number} {thing}{}", if number == "1" { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn estimates_are_rounded_to_their_margins() {
        for (value, stderr, shown) in [
            (150.4012, 0.0245, ["150.40", "0.05"]),
            (150.4012, 0.0071, ["150.401", "0.014"]),
            (12_364.3, 21.0, ["12,360", "50"]),
            (-0.004, 0.02, ["0.00", "0.04"]),
            (-3.26, 0.2, ["−3.3", "0.4"]),
        ] {
            assert_eq!([to_margin(value, stderr), margin_of(stderr)], shown);
        }
        assert_eq!(
            [1234.5, 3.0, 1.0 / 3.0].map(|own| to_margin(own, 0.0)),
            ["1,234.5", "3", "0.333333"]
        );
    }

    #[test]
    fn bounds_are_rounded_outwards() {
        let values = [150.4, 150.0, 999.2, 0.1 + 0.2, 0.0, 1000.4];
        assert_eq!(values.map(|own| rounded_up(own, 3)), [151.0, 150.0, 1000.0, 0.3, 0.0, 1010.0]);
        let values = [150.6, 150.0, 999.7, 0.1 + 0.2, 0.0];
        assert_eq!(values.map(|own| rounded_down(own, 3)), [150.0, 150.0, 999.0, 0.3, 0.0]);
    }
}

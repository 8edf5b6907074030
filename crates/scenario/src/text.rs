//! Numbers and lists as people read them.

/// Standard errors to either side of a 95% interval.
pub const Z_95: f64 = 1.96;

/// `1,234`.
pub fn count(value: usize) -> String {
    match value {
        ..1000 => value.to_string(),
        _ => format!("{},{:03}", count(value / 1000), value % 1000),
    }
}

/// `value` rounded to `digits` significant ones.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A sum of costs, without the rounding error of adding them up.
pub(crate) fn money(sum: f64) -> f64 {
    significant(sum, 11)
}

/// `12.3 ± 0.4`, with as many decimals as the error warrants.
pub(crate) fn estimate(value: f64, stderr: f64) -> String {
    if stderr == 0.0 {
        return significant(value, 6).to_string();
    }
    let decimals = (1.0 - stderr.log10().floor()).clamp(0.0, 12.0) as usize;
    format!("{value:.decimals$} ± {stderr:.decimals$}")
}

pub(crate) fn abridged(items: &[String]) -> String {
    const SHOWN: usize = 20;
    match items.len() {
        0 => "none".into(),
        1..=SHOWN => items.join(", "),
        all => format!("{}, … ({} in all)", items[..SHOWN].join(", "), count(all)),
    }
}

/// One line of a summary.
pub fn line(topic: &str, text: impl std::fmt::Display) -> String {
    format!("{topic:<14}{text}")
}

/// `12.3%`. A share that is not quite all or none never shows as such.
pub(crate) fn percent(share: f64) -> String {
    match (1000.0 * share).round() {
        0.0 if share > 0.0 => "under 0.1%".into(),
        1000.0 if share < 1.0 - 1e-9 => "over 99.9%".into(),
        tenths => format!("{}%", tenths / 10.0 + 0.0),
    }
}

/// `1 dose`, `2 doses`.
pub(crate) fn counted(number: usize, thing: &str) -> String {
    format!("{} {thing}{}", count(number), if number == 1 { "" } else { "s" })
}

/// `1 person`, `2 people`.
pub(crate) fn people(number: usize) -> String {
    format!("{} {}", count(number), if number == 1 { "person" } else { "people" })
}

/// With a capital, unless it starts with a flag, a symbol or a file's name.
pub fn capitalised(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or_default().trim_end_matches(',');
    let is_word = first_word.chars().all(|c| c.is_ascii_alphabetic());
    let (first, rest) = text.split_at(usize::from(is_word && !first_word.is_empty()));
    first.to_uppercase() + rest
}

/// With a capital and a full stop.
pub(crate) fn sentence(text: &str) -> String {
    capitalised(text) + if text.ends_with(['.', '?']) { "" } else { "." }
}

/// To about three digits, for readers who want no more: `1,234`, `12.3`, `0.12`.
pub(crate) fn rounded(value: f64) -> String {
    let size = match value.abs() {
        size @ 99.95.. if size < 1e15 => count(size.round() as usize),
        size @ 1.0.. => significant(size, 3).to_string(),
        size => significant(size, 2).to_string(),
    };
    if value < 0.0 { format!("−{size}") } else { size }
}

/// `1 dose`, `2.5 doses`.
pub(crate) fn amount(number: f64, thing: &str) -> String {
    let number = rounded(number);
    format!("{number} {thing}{}", if number == "1" { "" } else { "s" })
}

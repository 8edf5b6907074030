//! Parsing of single cells: numbers in any locale, column names, and ids that look like spreadsheet
//! formulas.

use std::borrow::Cow;

use crate::error::shown;

/// The ways in which programs and people write a missing value or an overflow.
const PLACEHOLDERS: [&str; 21] = [
    "nan", "na", "n/a", "#n/a", "<na>", "n.a.", "inf", "-inf", "null", "none", "-", "?", "\\n",
    "unknown", "unk", "missing", "-1", "-9", "-99", "-999", "-9999",
];

pub(crate) fn is_placeholder(cell: &str) -> bool {
    !cell.starts_with(|c: char| c.is_ascii_digit())
        && PLACEHOLDERS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Returns whether a cell may be a negative code, such as −9, with which surveys mark an unknown
/// answer.
pub(crate) fn is_negative_code(cell: &str) -> bool {
    cell.starts_with('-') && cell.len() <= 4 && cell.parse::<i16>().is_ok()
}

/// Returns whether the distinct `negative` ids are so few among all the `ids` that they are codes
/// for unknown answers.
pub(crate) fn are_negative_codes<'a>(negative: impl Iterator<Item = &'a str>, ids: usize) -> bool {
    let negative = Vec::from_iter(negative);
    negative.len() <= 3 || (2 * negative.len() < ids && negative.into_iter().all(is_negative_code))
}

/// Returns whether `cell` is what a spreadsheet shows for a failed formula, such as `#REF!`.
pub(crate) fn is_spreadsheet_error(cell: &str) -> bool {
    const ERRORS: [&str; 10] = [
        "#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
        "#DATA!",
    ];
    ERRORS.contains(&cell)
}

/// Returns whether `cell` starts with a comment mark and is not a spreadsheet error.
pub(crate) fn has_comment_mark(cell: &str) -> bool {
    cell.starts_with(['#', '%']) && !is_spreadsheet_error(cell)
}

/// Parses a yes or no, written as a number or as a word.
pub(crate) fn flag(cell: &str) -> Option<bool> {
    let is_in = |words: [&str; 6]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    match number(cell) {
        Some(value) => [0.0, 1.0].contains(&value).then_some(value == 1.0),
        None if is_in(["true", "yes", "y", "t", "present", "attended"]) => Some(true),
        None => is_in(["false", "no", "n", "f", "absent", "no-show"]).then_some(false),
    }
}

/// Returns the length of the bracketed expression at the start of `text`, such as `(0, 1)` or
/// `{'kind': 'a, b'}`.
pub(crate) fn bracketed(text: &str) -> Option<usize> {
    let mut marks =
        outside_quotes(text).filter(|&(_, byte, depth)| depth == 0 && b")}]".contains(&byte));
    marks.next().map(|(at, ..)| at + 1)
}

/// Returns each byte outside Python string literals, with its position and the number of brackets
/// open after it.
fn outside_quotes(text: &str) -> impl Iterator<Item = (usize, u8, i32)> {
    let (mut quote, mut depth) = (None, 0);
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        match (quote, byte) {
            (Some(open), _) => quote = Some(open).filter(|&open| open != byte),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, _) => {
                depth += i32::from(b"({[".contains(&byte)) - i32::from(b")}]".contains(&byte));
                return Some((at, byte, depth));
            }
        }
        None
    })
}

/// Returns the entries of a Python dictionary such as `{'weight': np.float64(2.0), 'kind':
/// 'home'}`. networkx writes an edge's data in this form.
pub(crate) fn dictionary(text: &str) -> Vec<(&str, &str)> {
    let (mut entries, mut start, mut key) = (Vec::new(), 1, None);
    for (at, byte, depth) in outside_quotes(text).skip(1) {
        if byte == b':' && depth == 1 && key.is_none() {
            (key, start) = (Some(&text[start..at]), at + 1);
        } else if (byte == b',' && depth == 1) || depth == 0 {
            let value = text[start..at].trim();
            let call = value
                .strip_suffix(')')
                .and_then(|call| call.split_once('('))
                .filter(|(name, _)| !name.is_empty());
            let [key, value] = [key.take().unwrap_or_default(), call.map_or(value, |call| call.1)]
                .map(|part| part.trim_matches([' ', '\'', '"']));
            entries.extend((!key.is_empty()).then_some((key, value)));
            start = at + 1;
        }
    }
    entries
}

/// Parses a finite number with a decimal point or a decimal comma, or a percentage.
pub(crate) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let (text, divisor) =
        text.strip_suffix('%').map_or((text, 1.0), |rest| (rest.trim_end(), 100.0));
    let value = text
        .parse::<f64>()
        .or_else(|_| text.replacen(',', ".", 1).replace('−', "-").parse())
        .ok()?;
    value.is_finite().then_some(value / divisor)
}

/// Parses a number as [`number`] does, or says what is wrong with it. `1,234` is ambiguous, so it
/// is refused unless the file is known to use decimal commas.
pub(crate) fn required_number(text: &str, decimal_comma: bool) -> Result<f64, String> {
    if text.is_empty() {
        return Err("is empty; fill it in".into());
    }
    let value =
        number(text).ok_or_else(|| format!("is `{}`, which is not a number", shown(text)))?;
    let separator = if decimal_comma { '.' } else { ',' };
    let groups_thousands = text.split_once(separator).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && rest.len() == 3
            && value >= 1.0
            && rest.bytes().all(|b| b.is_ascii_digit())
    });
    if groups_thousands {
        let (whole, fraction) = (
            text.replace(separator, ""),
            text.replace(separator, if decimal_comma { "," } else { "." }),
        );
        return Err(format!("is `{text}`, which is ambiguous; write {whole} or {fraction}"));
    }
    Ok(value)
}

/// Returns whether `cell` can only be a number with a decimal comma.
pub(crate) fn shows_decimal_comma(cell: &str) -> bool {
    cell.contains(',') && required_number(cell, false).is_ok()
}

/// Returns a column name in lower case, without spaces or punctuation.
pub(crate) fn folded(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Returns the column that `wanted` identifies, by name or else by its position counted from 1.
pub(crate) fn find_column<S: AsRef<str>>(names: &[S], width: usize, wanted: &str) -> Option<usize> {
    let wanted = wanted.trim();
    let by_position = wanted
        .parse::<usize>()
        .ok()
        .map(|position| position.checked_sub(1).filter(|&at| at < width));
    by_position.unwrap_or_else(|| {
        let exact = names.iter().position(|name| name.as_ref() == wanted);
        exact.or_else(|| names.iter().position(|name| same_name(name.as_ref(), wanted)))
    })
}

/// Returns the column of the first name in `wanted` that occurs in `names`.
pub(crate) fn first_named(names: &[String], wanted: &[&str]) -> Option<usize> {
    wanted.iter().find_map(|wanted| names.iter().position(|name| same_name(name, wanted)))
}

/// Returns whether two cells are the same word, ignoring case, or the same number.
pub(crate) fn same_value(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || number(a).is_some_and(|a| Some(a) == number(b))
}

pub(crate) fn same_name(a: &str, b: &str) -> bool {
    let a = folded(a);
    !a.is_empty() && a == folded(b)
}

fn looks_like_formula(id: &str) -> bool {
    let rest = id.trim_start_matches('\'');
    rest.starts_with(['=', '+', '-', '@'])
        && !(rest.starts_with('-') && rest[1..].parse::<u64>().is_ok())
}

/// Returns `id`, with an apostrophe in front if a spreadsheet would run it as a formula. This
/// crate's readers remove the apostrophe again.
pub fn spreadsheet_safe(id: &str) -> Cow<'_, str> {
    if looks_like_formula(id) { format!("'{id}").into() } else { id.into() }
}

/// Returns `cell` without the apostrophe that [`spreadsheet_safe`] may have added.
pub fn without_spreadsheet_guard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|id| looks_like_formula(id)).unwrap_or(cell)
}

/// Looks `cell` up without the apostrophe of [`spreadsheet_safe`], and then as it is written.
pub(crate) fn find_unescaped<T>(cell: &str, find: impl Fn(&str) -> Option<T>) -> Option<T> {
    find(without_spreadsheet_guard(cell)).or_else(|| find(cell))
}

//! Suggests a valid name in place of an unknown one.

use graphio::nearest;

/// The largest number of choices that an error lists. For a longer list it refers to the manual.
const MOST_LISTED: usize = 30;

/// Returns the valid name of which `word` is a misspelling or a part, as `width` is a part of
/// `width_mm`.
fn close<'a>(word: &str, valid: &[&'a str]) -> Option<&'a str> {
    let letters = word.chars().count();
    let is_slip =
        |&(_, edits): &(_, usize)| edits <= if letters > 4 { 2 } else { 1 } && edits < letters;
    let slip = nearest(word, valid.iter().copied()).filter(is_slip);
    let has_part =
        |whole: &str, part: &str| part.len() > 2 && whole.split('_').any(|own| own == part);
    let related = valid.iter().copied().filter(|own| has_part(own, word) || has_part(word, own));
    slip.or_else(|| nearest(word, related)).map(|(name, _)| name)
}

/// Returns the hint that ends an error message. `what` follows the words "the nearest", as in
/// `valid key is`.
pub fn hint(word: &str, valid: &[&str], what: &str) -> String {
    match close(word, valid) {
        Some(name) => format!("the nearest {what} `{name}`"),
        None if valid.len() <= MOST_LISTED => format!("the choices are {}", valid.join(", ")),
        None => "docs/reference/options.md and configs.md list the choices".into(),
    }
}

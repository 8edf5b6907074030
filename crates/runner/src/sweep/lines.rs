//! Which look each line of a panel has, and the legends that say so. One key has the colours,
//! and whatever else tells lines apart has the dashes and markers.

use immunize::Method;
use scenario::Options;

use super::cells::Split;
use crate::config::as_amount;
use crate::plot::{Legend, Look};

/// A method is the same colour in every figure, so it goes first; then the key with most values.
pub(super) fn colour_key(splits: &[Split]) -> Option<usize> {
    let claim = |&at: &usize| {
        let (split, count) = (&splits[at], splits[at].values.len());
        (
            count > 1 || splits.iter().all(|other| other.values.len() == 1),
            split.keys == ["method"],
            count,
        )
    };
    (0..splits.len()).rev().max_by_key(claim)
}

/// For the values of a split by one key, or by none.
pub(super) fn colours(split: &Split) -> Vec<Look> {
    let values: Vec<&str> =
        split.values.iter().map(|values| values.first().map_or("", String::as_str)).collect();
    let words = split.keys.first().and_then(|key| Options::spec(key)).map(|spec| &spec.words);
    let fixed: Option<Vec<usize>> =
        values.iter().map(|value| words?.iter().position(|word| word == value)).collect();
    let amounts: Option<Vec<f64>> = values.iter().map(|value| as_amount(value)).collect();
    let count = values.len();
    match (fixed, amounts) {
        (Some(places), _) => places.into_iter().map(Look::nth).collect(),
        (_, Some(amounts)) if count > 1 => {
            let rank = |amount: &f64| amounts.iter().filter(|other| *other < amount).count();
            amounts.iter().map(|amount| Look::ordered(rank(amount), count)).collect()
        }
        _ if count > Look::COLOURS => (0..count).map(|at| Look::ordered(at, count)).collect(),
        _ => (0..count).map(Look::nth).collect(),
    }
}

const _: () = assert!(Method::NAMED.len() <= Look::COLOURS, "each method needs its own colour");

/// Entries with no label are left out, and so is a legend with no entries.
pub(super) fn legend(
    title: &str,
    entries: impl IntoIterator<Item = (String, Look)>,
) -> Option<Legend> {
    let entries: Vec<_> = entries.into_iter().filter(|entry| !entry.0.is_empty()).collect();
    (!entries.is_empty()).then(|| Legend { title: title.into(), entries })
}

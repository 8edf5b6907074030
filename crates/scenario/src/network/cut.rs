//! Decides where `--holdout` splits a log.

use graphio::{Cut, Network, TimeUnit};

use crate::error::{Result, bail, ensure};
use crate::request::lengths::in_words;
use crate::request::reading::{HeldOut, Holdout};
use crate::text::significant;

/// Splits the network `whole`, which is called `name`. Also returns a note on how the two parts are
/// made comparable, unless both stay unchanged.
pub(super) fn cut(name: &str, whole: Network, holdout: &Holdout) -> Result<(Cut, Option<String>)> {
    let Some(timeline) = whole.timeline else {
        bail!(
            "⟦--holdout⟧ needs the time of each contact, and none could be read from {name}; name their column with ⟦--time-column⟧"
        );
    };
    let (text, unit, span) = (&holdout.text, timeline.unit, timeline.span());
    let cycle = holdout.cycle.as_ref().map(|cycle| cycle.in_unit(Some(unit))).transpose()?;
    let log = in_words(span, unit);
    ensure!(
        cycle.is_none_or(|cycle| cycle >= span),
        "⟦--cycle⟧ is shorter than the log, which spans {log}; give at least that"
    );
    let kept = match &holdout.held_out {
        HeldOut::Share(share) => significant(share * span, 9),
        HeldOut::Length(length) => length.in_unit(Some(unit))?,
    };
    ensure!(
        kept < span,
        "⟦--holdout⟧ is `{text}`, but the log spans only {log}, so no contact would be left to choose on; hold out less, such as 50%"
    );
    let Some(cut) = timeline.cut(kept, cycle) else {
        bail!(
            "⟦--holdout⟧ is `{text}`, but the log spans {log}, so its shorter part would have to be repeated too often to match the other; hold out a share nearer to 50%"
        );
    };
    let repeats = match [cut.earlier, cut.later].map(|part| part.is_repeated()) {
        [false, false] => None,
        [true, true] => Some("each part is repeated to fill the log's span"),
        [true, false] => Some("the earlier part is repeated to the length of the later"),
        [false, true] => Some("the later part is repeated to the length of the earlier"),
    };
    let nights = match unit {
        TimeUnit::Unknown => ", which may move its nights, since the times have no unit",
        _ => "",
    };
    Ok((
        cut,
        repeats.map(|repeats| {
            format!("so that the earlier and later parts can be compared, {repeats}{nights}")
        }),
    ))
}

//! Reads a column of onset or vaccination dates as lengths of time before today.

use super::sheet::Sheet;
use crate::error::shown;
use crate::tabular::rows::Row;
use crate::times::columns::is_missing;
use crate::times::today::{Ago, Today};
use crate::{Error, Source};

/// The names of the part that comes first in a date, in the order of
/// [`Readings`](crate::times::window::Readings).
const ORDERS: [&str; 3] = ["the day", "the month", "the year"];

pub(super) struct Dates {
    /// The time of each row, or `None` if its cell is empty.
    pub times: Vec<Option<Ago>>,
    pub note: Option<String>,
    pub doubt: Option<String>,
}

/// Reads the dates in `column` of `rows`. Messages call each date `what`.
///
/// A date such as 04/03/2024 has two readings. All rows must use the same order and no date may be
/// after today, which usually leaves one order. Otherwise the order that puts the dates nearest to
/// today is taken, with a doubt.
pub(super) fn read(
    source: &Source,
    sheet: &Sheet<'_>,
    (column, what): (usize, &str),
    rows: &[&Row<'_>],
    today: &Today,
) -> Result<Dates, Error> {
    let fault =
        |row: &Row<'_>, problem: &str| source.error(row.line, format!("the {what} {problem}"));
    let dated = Vec::from_iter(rows.iter().copied().filter(|row| !is_missing(row.cell(column))));
    let read = |row: &&Row<'_>| today.readings(row.cell(column)).map_err(|why| fault(row, &why));
    let readings = dated.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let in_order = |order: usize| readings.iter().map(|own| own[order]).collect::<Option<Vec<_>>>();
    let valid =
        Vec::from_iter((0..ORDERS.len()).filter_map(|order| Some((order, in_order(order)?))));
    let Some((_, likeliest)) = valid.first() else {
        let message = format!(
            "some dates in `{}` have the day first, and others the month; write them all as 2024-03-31",
            shown(&sheet.names[column])
        );
        return Err(source.error(None, message));
    };
    let in_the_past = |(order, times): &(usize, Vec<_>)| {
        Some((times.iter().map(|&time| today.since(time)).collect::<Option<Vec<Ago>>>()?, *order))
    };
    let mut possible = Vec::from_iter(valid.iter().filter_map(in_the_past));
    possible.sort_by_key(|(times, _)| times.iter().max().copied());
    let Some((times, order)) = possible.first() else {
        let late = likeliest.iter().position(|&time| today.since(time).is_none()).unwrap_or(0);
        let problem = format!(
            "is `{}`, which is after ⟦--today⟧, {}; correct it, remove the row, or give a later ⟦--today⟧",
            shown(dated[late].cell(column)),
            today.in_words(0.0)
        );
        return Err(fault(dated[late], &problem));
    };

    let rival = possible.iter().find(|other| other.0 != *times);
    let doubt = rival.map(|(others, other_order)| {
        let differs = (0..times.len()).find(|&at| times[at] != others[at]).unwrap_or(0);
        format!(
            "dates such as `{}` are read with {} first, which puts them nearest to today, but may have {} first; write them as 2024-03-31, or describe them with ⟦--time-format⟧",
            shown(dated[differs].cell(column)),
            ORDERS[*order],
            ORDERS[*other_order]
        )
    });
    let had_choice = readings.iter().any(|own| own[0] != own[1]);
    let note = (had_choice && doubt.is_none()).then(|| {
        format!(
            "dates have {} first, since no other order makes them all dates up to today",
            ORDERS[*order]
        )
    });
    let mut times = times.iter().copied();
    let of_row = |row: &&Row<'_>| (!is_missing(row.cell(column))).then(|| times.next()).flatten();
    Ok(Dates { times: rows.iter().map(of_row).collect(), note, doubt })
}

//! The columns that the user named for a time, and the part of the time that each one holds.

use super::account::Account;
use super::shapes::Shape;
use crate::ReadOptions;
use crate::tabular::heading::Heading;
use crate::tabular::names;
use crate::tabular::profile::Column;
use crate::times::cell::is_month;
use crate::times::columns::{Part, Parts};
use crate::times::ticks::{DAY, HOUR, MINUTE, SECOND, Ticks};

/// Returns each column that `wanted` lists, with its unit if one is given. The value `none` gives
/// an empty list.
pub(super) fn listed(
    heading: &Heading,
    wanted: &str,
) -> Result<Vec<(usize, Option<Ticks>)>, String> {
    let names = if heading.is_none(wanted) { Vec::new() } else { heading.parts(wanted, ',') };
    names.into_iter().map(|name| heading.require_with_unit(name)).collect()
}

/// Returns the columns that `options` name for times.
pub(crate) fn named_columns(
    heading: &Heading,
    options: &ReadOptions,
) -> Result<Vec<usize>, String> {
    let all: Result<Vec<_>, _> =
        options.time_names().map(|wanted| listed(heading, wanted)).collect();
    Ok(all?.into_iter().flatten().map(|column| column.0).collect())
}

impl Account<'_> {
    /// Returns the parts of the time that `wanted` lists.
    pub(super) fn named(&self, wanted: &str) -> Result<Parts, String> {
        let heading = self.table.heading;
        let listed = listed(heading, wanted)?;
        if let [(at, None)] = listed[..] {
            return Ok(vec![self.whole(at)]);
        }
        let columns: Vec<_> = listed.iter().map(|part| self.table.columns.get(part.0)).collect();
        let year = (0..listed.len()).find(|&place| {
            let is_year = |own: &Column<'_>| {
                own.holds_years() && names::calendar_field(own.name).is_none_or(|field| field == 0)
            };
            listed[place].1.is_none() && columns[place].is_some_and(is_year)
        });
        let part = |(place, &(at, unit)): (usize, &(usize, Option<Ticks>))| {
            let name = heading.name(at);
            let is_bare =
                self.shape(at) == Shape::Number || columns[place].is_some_and(names_months);
            let field =
                names::calendar_field(name).or_else(|| field_by_place(&columns, year?, place));
            match (unit, field) {
                (Some(unit), _) => Ok((at, Part::Count(unit))),
                _ if self.times.format.is_some() || !is_bare => Ok(self.whole(at)),
                (_, Some(field)) if field <= 2 && year.is_some() => Ok((at, Part::Calendar(field))),
                (_, Some(field @ 2..=5)) => {
                    Ok((at, Part::Count([DAY, HOUR, MINUTE, SECOND][field - 2])))
                }
                (_, None) if let Some(unit) = names::unit(name) => Ok((at, Part::Count(unit))),
                _ => Err(format!(
                    "cannot tell what part of the time {} is; give its unit, as in {handle}:d or {handle}:s, add a column of years, or describe all the parts with ⟦--time-format⟧",
                    heading.describe(at),
                    handle = heading.handle(at)
                )),
            }
        };
        listed.iter().enumerate().map(part).collect()
    }
}

fn names_months(column: &Column<'_>) -> bool {
    column.cells.first().is_some_and(|cell| is_month(cell))
}

/// Returns the calendar field of a column from its position. After a leading year the order is
/// month, day, hour and so on. Otherwise the values must distinguish the day from the month.
fn field_by_place(columns: &[Option<&Column<'_>>], year: usize, place: usize) -> Option<usize> {
    let is_day = |place: usize| {
        columns.get(place).copied().flatten().is_some_and(|own| own.range().1 > 12.0)
    };
    let is_month = |place: usize| columns.get(place).copied().flatten().is_some_and(names_months);
    let other = (0..3).find(|&other| other != place && other != year)?;
    match place {
        _ if place == year => Some(0),
        _ if year == 0 || place >= 3 => Some(place),
        _ if is_day(place) || is_month(other) => Some(2),
        _ => (is_month(place) || is_day(other)).then_some(1),
    }
}

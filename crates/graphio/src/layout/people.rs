//! Finds the column of people and the column of places in a table of who was where.

use std::collections::HashMap;

use super::pair_rules::{Ballot, pairs};
use super::stop::Stop;
use crate::answers::{BY_ELIMINATION, BY_NAMES};
use crate::builder::Builder;
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column, Table};

/// Returns the column of people, the column of places, and the evidence for them. The columns in
/// `taken` already have other roles.
pub(super) fn find(
    builder: &mut Builder<'_>,
    table: &Table<'_>,
    taken: &[usize],
) -> Result<([usize; 2], &'static str), Stop> {
    let (heading, columns) = (table.heading, &table.columns);
    let named = |is: fn(&str) -> bool| {
        let fits = |at: &usize| {
            !taken.contains(at) && is(columns[*at].name) && may_hold_ids(&columns[*at])
        };
        choices(table, (0..columns.len()).filter(fits))
    };
    let mut open = open_columns(table, taken);
    let (mut people, mut places) = (named(names::is_person), named(names::is_place));
    let are_people_named = !people.is_empty();
    if let Some(&person) = people.first().or(open.iter().find(|at| !places.contains(at))) {
        // A column called `event` may record arrivals and departures and not places.
        let is_other = |at: &usize| {
            *at != person
                && !columns[*at].follows_from(&columns[person])
                && !takes_turns(table, *at, person)
        };
        if open.iter().any(is_other) {
            [&mut places, &mut open]
                .into_iter()
                .for_each(|own| own.retain(|&at| !takes_turns(table, at, person)));
        }
    }
    let are_places_named = !places.is_empty();
    if !are_people_named {
        people = choices(table, open.iter().copied().filter(|at| !places.contains(at)));
    }
    if people.is_empty() {
        people = named(names::is_id);
    }
    if let Some(&person) = people.first().filter(|_| !are_places_named) {
        let is_other = |&at: &usize| {
            at != person && (columns[person].is_key() || !columns[at].renames(&columns[person]))
        };
        places = choices(table, open.iter().copied().filter(is_other));
    }

    let flag = |ends: [usize; 2]| format!("⟦--columns {}⟧", heading.handles(ends, ","));
    let stop = |flags: Vec<String>| {
        Stop::with_rows(format!(
            "cannot tell which column has the people and which the places. Name them in that order, as in {}.",
            flags.join(" or ")
        ))
    };
    let (person, place) = match (people.first(), &places[..]) {
        (Some(&person), [_, _, ..]) if are_places_named => {
            return Err(stop(places.iter().take(4).map(|&place| flag([person, place])).collect()));
        }
        (Some(&person), &[place, ..]) if person != place => (person, place),
        _ => return Err(stop(vec![flag([0, 1])])),
    };
    let is_choice = |at: &&usize| {
        **at != place
            && [person, place].iter().all(|&end| !columns[**at].follows_from(&columns[end]))
    };
    let is_reversed = !are_people_named
        && !are_places_named
        && columns[place].distinct() > columns[person].distinct();
    let other_place = places[1..].iter().find(is_choice).map(|&other| [person, other]);
    let other_person = people[1..]
        .iter()
        .filter(is_choice)
        .find(|&&at| !columns[at].is_key())
        .map(|&other| [other, place]);
    if let Some(other) = is_reversed.then_some([place, person]).or(other_place).or(other_person) {
        builder.doubt_who(format!(
            "{} is read as the people and {} as the places, but that is a guess; choose with {} or {}",
            heading.describe(person),
            heading.describe(place),
            flag([person, place]),
            flag(other)
        ));
    }
    let evidence = if are_people_named || are_places_named { BY_NAMES } else { BY_ELIMINATION };
    Ok(([person, place], evidence))
}

/// Returns whether the column `at` has two values, and nearly every person has both equally often.
fn takes_turns(table: &Table<'_>, at: usize, person: usize) -> bool {
    let mut balance = HashMap::<&str, i32>::new();
    for row in table.sample {
        let is_first = row.cell(at) == table.sample[0].cell(at);
        *balance.entry(row.cell(person)).or_default() += if is_first { 1 } else { -1 };
    }
    let uneven = balance.values().filter(|&&balance| balance != 0).count();
    table.columns[at].distinct() <= 2 && table.rows > 5 && 4 * uneven <= balance.len()
}

/// Returns whether a column could hold ids, which `patient_age` and `class_size` could not.
fn may_hold_ids(column: &Column<'_>) -> bool {
    let is_fact = [names::is_trait, names::is_reading, names::is_duration, names::mentions_time];
    let is_ids =
        column.kind == CellKind::Whole || (column.kind == CellKind::Text && !column.is_binary());
    is_ids && !is_fact.iter().any(|is| is(column.name))
}

/// Returns the columns that do not look like a time, a measurement or a row number.
fn open_columns(table: &Table<'_>, taken: &[usize]) -> Vec<usize> {
    let is_other = [names::is_trait, names::may_be_start, names::may_be_end];
    let ballot = Ballot::new(table, taken);
    let mut open = ballot.open.clone();
    // Two columns of numbers after the person and the place may be a start and an end.
    let span = pairs(open.get(2..).unwrap_or_default()).find(|&span| ballot.pair(span).is_span());
    open.retain(|at| span.is_none_or(|span| !span.contains(at)));
    open.retain(|&at| !is_other.iter().any(|is| is(table.columns[at].name)));
    if open.len() > 2 && table.rows > 2 {
        open.retain(|&at| !table.columns[at].is_counter());
    }
    open
}

/// Returns the distinct candidates among the columns `found`. A column that only renames another,
/// as `ward_name` does `ward_id`, is left out.
fn choices(table: &Table<'_>, mut found: impl Iterator<Item = usize>) -> Vec<usize> {
    let Some(first) = found.next() else { return Vec::new() };
    let others = found.filter(|&at| !table.columns[at].renames(&table.columns[first]));
    [first].into_iter().chain(others).collect()
}

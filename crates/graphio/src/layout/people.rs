//! Finds the column of people and the column of places.

use super::pair_rules::Ballot;
use super::stop::Stop;
use crate::builder::Builder;
use crate::tabular::names;
use crate::tabular::profile::{Column, Kind, Table};

/// The people's column first. `taken` have other jobs.
pub(super) fn find(
    builder: &mut Builder<'_>,
    table: &Table<'_>,
    taken: &[usize],
) -> Result<[usize; 2], Stop> {
    let (heading, columns) = (table.heading, &table.columns);
    let named = |is: fn(&str) -> bool| {
        let fits = |at: &usize| {
            !taken.contains(at) && is(columns[*at].name) && may_hold_ids(&columns[*at])
        };
        choices(table, (0..columns.len()).filter(fits))
    };
    let open = open_columns(table, taken);
    let (mut people, mut places) = (named(names::is_person), named(names::is_place));
    let [are_people_named, are_places_named] = [&people, &places].map(|found| !found.is_empty());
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
        builder.doubts.push(format!(
            "{} is read as the people and {} as the places, but that is a guess; choose with {} or {}",
            heading.describe(person),
            heading.describe(place),
            flag([person, place]),
            flag(other)
        ));
    }
    Ok([person, place])
}

/// Unlike `patient_age` or `class_size`.
fn may_hold_ids(column: &Column<'_>) -> bool {
    let is_fact = [names::is_trait, names::is_reading, names::is_duration, names::mentions_time];
    let is_ids = column.kind == Kind::Whole || (column.kind == Kind::Text && !column.is_binary());
    is_ids && !is_fact.iter().any(|is| is(column.name))
}

/// Those that nothing shows to be a time, a measure or the row's number.
fn open_columns(table: &Table<'_>, taken: &[usize]) -> Vec<usize> {
    let is_other = [names::is_trait, names::may_be_start, names::may_be_end];
    let mut open = Ballot::new(table, taken).open;
    open.retain(|&at| !is_other.iter().any(|is| is(table.columns[at].name)));
    if open.len() > 2 && table.rows > 2 {
        open.retain(|&at| !table.columns[at].is_counter());
    }
    open
}

/// A second name for the same thing, such as `ward_name` beside `ward_id`, is no other choice.
fn choices(table: &Table<'_>, mut found: impl Iterator<Item = usize>) -> Vec<usize> {
    let Some(first) = found.next() else { return Vec::new() };
    let others = found.filter(|&at| !table.columns[at].renames(&table.columns[first]));
    [first].into_iter().chain(others).collect()
}

//! Doubts about inferred endpoints. A column of places may be mistaken for people, and two columns
//! of numbers may share values by chance.

use std::collections::HashSet;

use super::pair_rules::{Ballot, SHARED};
use crate::builder::{Builder, IfApart};
use crate::tabular::names::{self, Naming};
use crate::tabular::profile::{CellKind, Column, SAMPLED_ROWS, Table};

/// The way in which the endpoint columns were chosen.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    /// The user named the columns. That does not establish that both hold people.
    Asked,
    Names,
    Votes {
        unsure: bool,
    },
    /// The columns come first, and look like people and places.
    Position,
}

pub(super) fn doubt(builder: &mut Builder<'_>, table: &Table<'_>, ends: [usize; 2], basis: Basis) {
    let (heading, [Some(a), Some(b)]) = (table.heading, ends.map(|at| table.columns.get(at)))
    else {
        return;
    };
    let are_paired = basis == Basis::Names || names::are_paired(a.name, b.name);
    let is_place = [a, b].map(|column| names::is_place(column.name) && !are_paired);
    let [person, place] =
        if is_place == [true, false] || (names::is_person(b.name) && !names::is_person(a.name)) {
            [ends[1], ends[0]]
        } else {
            ends
        };
    let (both, plain) = (heading.describe_all(&ends), heading.handles(ends, ","));
    let places = may_be_places(&heading.describe(place), &plain);
    let is_named_place = is_place[0] != is_place[1]
        && (a.overlap(b) == 0.0 || a.is_numeric() || names::is_person(heading.name(person)));
    if is_named_place || basis == Basis::Position {
        return builder.doubt_who(places);
    } else if basis == (Basis::Votes { unsure: true }) {
        return builder.doubt_who(format!(
            "{both} are read as the two people because they share some numbers, but may be times, places or measures; add ⟦--columns {plain}⟧ or name others, with ⟦--places⟧ for a person and a place"
        ));
    }
    let are_alike = a.kind == b.kind && a.stem() == b.stem();
    let is_shared = b.distinct() < table.rows - a.repeated_pairs(b);
    let is_suspected = !are_paired
        && basis != Basis::Asked
        && !(are_alike && (a.stem().is_some() || table.rows < 3))
        && (table.has_header || ends[0] > 0 || (!are_alike && (is_shared || table.rows > 2)));
    let doubt = match is_shared || !is_suspected {
        true => places,
        false => format!(
            "{both} share no id, so they may not be two people; add ⟦--columns {plain}⟧, or ⟦--places⟧ if one is a place"
        ),
    };
    // Two disjoint sets of ids are normal in animal movements between premises and in heterosexual
    // networks.
    let are_people = match names::naming([a.name, b.name]) {
        Naming::OneWay => true,
        Naming::Alike if are_alike => true,
        _ => [a, b].iter().all(|column| names::is_person(column.name)) || share_one_numbering(a, b),
    };
    builder.clues.if_apart =
        (!are_people && a.overlap(b) == 0.0).then_some(IfApart { doubt, is_suspected });
}

/// Returns whether two columns with no number in common would have shared several if each had been
/// numbered independently.
fn share_one_numbering(a: &Column<'_>, b: &Column<'_>) -> bool {
    let (low, high) = (a.range().0.max(b.range().0), a.range().1.min(b.range().1));
    let within = |column: &Column<'_>| {
        let numbers = column.numbers.iter().filter(|number| (low..=high).contains(*number));
        HashSet::<i64>::from_iter(numbers.map(|&number| number as i64)).len() as f64
    };
    a.kind == CellKind::Whole
        && b.kind == CellKind::Whole
        && within(a) * within(b) >= 3.0 * (high - low).max(1.0)
}

/// Returns the columns of a two-mode network, if the table looks like one. These are the first two
/// possible id columns after any time. They must hold different kinds of id, some id must recur,
/// and no other pair of columns may share ids.
pub(super) fn two_modes(ballot: &Ballot<'_>) -> Option<[usize; 2]> {
    let (table, open) = (ballot.table, &ballot.open[..]);
    let is_text = |at: &usize| table.columns[*at].kind == CellKind::Text;
    let is_time = |at: usize| {
        let lead = &table.columns[at];
        let is_id = names::is_id(lead.name) || names::is_person(lead.name) || lead.range().0 == 1.0;
        lead.is_in_order() && !is_id
    };
    let ends = match *open {
        [lead, a, b, ..] if is_time(lead) && (is_text(&a) || is_text(&b)) => [a, b],
        [a, b, ..] => [a, b],
        _ => return None,
    };
    let pair = ballot.pair(ends);
    let is_named = names::is_place(pair.a.name) != names::is_place(pair.b.name);
    let recurs = table.rows > 2 && !(pair.a.is_key() && pair.b.is_key());
    let are_ids = [pair.a, pair.b].iter().all(|column| {
        matches!(column.kind, CellKind::Whole | CellKind::Text)
            && !column.is_binary()
            && (is_named || column.distinct() > 1)
    });
    let has_rival =
        ballot.sharing.iter().any(|&at| ballot.pair(at).is_named() || at.iter().all(is_text));
    let has_other_place = !is_named
        && names::is_person(pair.a.name)
        && table.columns.iter().any(|column| names::is_place(column.name));
    (are_ids && !has_other_place && !has_rival && pair.overlap == 0.0 && (is_named || recurs))
        .then_some(ends)
}

/// Returns whether the endpoints are two later columns of numbers that are equal in some row, which
/// the ids of two people would not be.
pub(super) fn is_coincidence(ballot: &Ballot<'_>, ends: [usize; 2]) -> bool {
    let pair = ballot.pair(ends);
    pair.a.is_numeric()
        && !pair.is_named()
        && !pair.is_in_usual_place()
        && pair.a.equal_rows(pair.b).0 > 0
}

/// Returns whether two columns of numbers may share their values by chance, as ages and ids can.
/// `roster` is an alternative reading as people and places.
pub(super) fn is_unsure(ballot: &Ballot<'_>, ends: [usize; 2], roster: Option<[usize; 2]>) -> bool {
    if ballot.table.columns.len() < 2 {
        return false;
    }
    let (table, pair) = (ballot.table, ballot.pair([ends[0].min(ends[1]), ends[0].max(ends[1])]));
    let others = ballot.open.iter().filter(|at| !ends.contains(at)).count();
    let (fewer, more) =
        (pair.a.distinct().min(pair.b.distinct()), pair.a.distinct().max(pair.b.distinct()));
    let is_thin = pair.overlap < 0.5 && table.has_enough_rows();
    // The first rows of a long sorted edge list may all belong to a few nodes.
    let is_one_sided = more >= 3 * fewer && table.columns.len() > 2 && table.rows < SAMPLED_ROWS;
    let meets_itself = pair.a.equal_rows(pair.b).0 > 0;
    let is_doubtful = match pair.is_in_usual_place() {
        true if table.has_header && meets_itself && 4 * fewer <= 3 * more => true,
        true if table.has_header => {
            is_thin && (more >= 3 * fewer || (others > 0 && pair.overlap < SHARED))
        }
        true => {
            is_thin
                && ((others > 0 && roster.is_some_and(|roster| roster != pair.at)) || is_one_sided)
        }
        false => roster.is_some() || is_thin || (pair.is_span() && others >= 2) || meets_itself,
    };
    let is_unexplained = |&at: &usize| {
        !ends.contains(&at)
            && [pair.a, pair.b].iter().all(|end| !table.columns[at].follows_from(end))
    };
    if pair.is_short_span()
        && !pair.is_named()
        && table.rows > 3
        && ballot.open.iter().copied().filter(is_unexplained).count() >= 2
    {
        return true;
    }
    let holds_ids = |column: &Column<'_>| {
        let is_own =
            !column.is_key() && !column.follows_from(pair.a) && !column.follows_from(pair.b);
        column.kind == CellKind::Text && column.stem().is_some() && column.distinct() > 5 && is_own
    };
    let passes_over_ids =
        (is_thin || pair.is_span() || meets_itself) && table.columns.iter().any(holds_ids);
    ((is_doubtful && pair.overlap > 0.0) || passes_over_ids)
        && pair.a.is_numeric()
        && pair.b.is_numeric()
        && !pair.is_named()
}

/// Returns the doubt about a `column` that is read as people but may hold places. `ends` names both
/// endpoint columns, in the form that `--columns` takes.
pub(crate) fn may_be_places(column: &str, ends: &str) -> String {
    format!(
        "each value of {column} is read as a person, who may be infected and vaccinated, but may be a place; add ⟦--places⟧ to join the people who share one, or ⟦--columns {ends}⟧"
    )
}

//! Finds the two endpoint columns of a table, by their names or by a weighted vote of rules.
//!
//! Two columns need evidence, which is either their names or ids that they share. If their only
//! merit is that they come first, they are read with a doubt or refused.

use super::guesses::{self, Basis, is_coincidence, is_unsure, two_modes};
use super::pair_rules::{Ballot, COMPARED_COLUMNS, Pair, often_equal, pairs};
use super::stop::Stop;
use crate::answers::{BY_ELIMINATION, BY_NAMES};
use crate::builder::Builder;
use crate::cells::folded;
use crate::tabular::heading::Heading;
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column, SAMPLED_ROWS, Table};

/// The number of votes by which the winning pair must lead.
const MARGIN: f64 = 1.0;
/// The lead that a pair of columns in an unusual position needs in a short file.
const UNUSUAL_MARGIN: f64 = 2.0;
const NODE_TABLE: &str =
    "it looks like a table of nodes, which has no edges and goes under ⟦--nodes⟧";

/// The reason that no pair of columns was chosen, and the possible pairs with the likeliest first.
struct Unsettled {
    reason: &'static str,
    readings: Vec<[usize; 2]>,
}

/// Returns the endpoint columns, source first, with the evidence for them. The columns in `taken`
/// already have other roles.
pub(super) fn find(
    builder: &mut Builder<'_>,
    table: &Table<'_>,
    taken: &[usize],
) -> Result<([usize; 2], &'static str), Stop> {
    let (heading, infector) = (table.heading, names::infector(&table.heading.names));
    let (ends, basis) = match by_name(&heading.names, table) {
        Some(ends) => (ends, Basis::Names),
        None => by_values(&Ballot::new(table, taken), taken, infector)
            .map_err(|unsettled| unsettled.stop(heading))?,
    };
    if infector.is_none() {
        guesses::doubt(builder, table, ends, basis);
    }
    let [a, b] = ends.map(|at| table.columns.get(at));
    let evidence = match a.zip(b) {
        Some((a, b)) if basis != Basis::Names && a.overlap(b) > 0.0 => {
            "the two columns share their ids"
        }
        Some((a, b)) if basis != Basis::Names && !names::are_paired(a.name, b.name) => {
            BY_ELIMINATION
        }
        _ => BY_NAMES,
    };
    Ok((ends, evidence))
}

/// Returns the winner of the vote, or else two columns that look like people and places.
fn by_values(
    ballot: &Ballot<'_>,
    taken: &[usize],
    infector: Option<usize>,
) -> Result<([usize; 2], Basis), Unsettled> {
    let is_place = |at: usize| names::is_place(ballot.table.heading.name(at));
    match (by_vote(ballot, taken, infector), two_modes(ballot).filter(|_| infector.is_none())) {
        (Ok(ends), Some(roster)) if ends != roster && is_coincidence(ballot, ends) => {
            Ok((roster, Basis::Position))
        }
        (Ok(ends), roster) => Ok((ends, Basis::Votes { unsure: is_unsure(ballot, ends, roster) })),
        (Err(unsettled), Some(roster)) if unsettled.reason != NODE_TABLE || is_place(roster[1]) => {
            Ok((roster, Basis::Position))
        }
        (Err(unsettled), _) => Err(unsettled),
    }
}

impl Unsettled {
    fn stop(self, heading: &Heading) -> Stop {
        let Self { reason, readings } = self;
        let flag = |&ends: &[usize; 2]| format!("⟦--columns {}⟧", heading.handles(ends, ","));
        let mut flags: Vec<String> = readings.iter().map(flag).collect();
        if let [[a, b], [c, d], ..] = readings[..]
            && [[a, b], [c, d]]
                .iter()
                .all(|&[from, to]| names::are_paired(heading.name(from), heading.name(to)))
            && a != c
            && b != d
        {
            let [from, to] =
                [[a, c], [b, d]].map(|[x, y]| heading.handles([x.min(y), x.max(y)], "+"));
            flags.push(format!("⟦--columns {from},{to}⟧ for ids in parts"));
        }
        let fix = match reason {
            NODE_TABLE => "If each row is an edge after all, name its ends with ⟦--columns⟧".into(),
            _ => format!("Name them, as in {}", flags.join(" or ")),
        };
        let has_place = heading.names.iter().any(|name| names::is_place(name));
        let places =
            if has_place { "; if a row is a person at a place, add ⟦--places⟧" } else { "" };
        Stop::with_rows(format!(
            "cannot tell which columns are the two nodes: {reason}. {fix}{places}."
        ))
    }
}

/// Returns the endpoint columns, source first, if the header identifies them.
fn by_name(names: &[String], table: &Table<'_>) -> Option<[usize; 2]> {
    let are_dates =
        |at: &usize| table.columns.get(*at).is_some_and(|column| column.kind == CellKind::Date);
    let of_cases = names::infector(names).zip(names::case(names)).map(<[usize; 2]>::from);
    let familiar = || names::familiar_endpoints(names).filter(|ends| !ends.iter().any(are_dates));
    of_cases
        .or_else(familiar)
        .filter(|ends| names::infector(names).is_none_or(|at| ends.contains(&at)))
}

/// Returns the pair of columns that wins the vote. The columns in `taken` have other roles, and
/// `required` is known to be an endpoint.
fn by_vote(
    ballot: &Ballot<'_>,
    taken: &[usize],
    required: Option<usize>,
) -> Result<[usize; 2], Unsettled> {
    let table = ballot.table;
    let columns: Vec<usize> =
        (0..table.columns.len().min(COMPARED_COLUMNS)).filter(|at| !taken.contains(at)).collect();
    // A column that only renames another, as `student_name` does `student_id`, is not a competing
    // choice.
    let renames = |at: usize| {
        table.has_header
            && !table.columns[at].is_key()
            && table.has_enough_rows()
            && columns.iter().any(|&left| {
                left < at
                    && table.columns[left].overlap(&table.columns[at]) == 0.0
                    && table.columns[at].renames(&table.columns[left])
                    && names::are_alike(table.columns[left].name, table.columns[at].name)
                    && !names::are_paired(table.columns[left].name, table.columns[at].name)
            })
    };
    let columns: Vec<usize> = columns.iter().copied().filter(|&at| !renames(at)).collect();
    let mut ranked: Vec<(f64, Pair<'_>)> = pairs(&columns)
        .filter(|at| required.is_none_or(|required| at.contains(&required)))
        .map(|at| ballot.pair(at))
        .map(|pair| (pair.votes(), pair))
        .collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let Some((votes, best)) = ranked.first() else {
        let reason = "there are not two columns to choose from";
        return if table.has_header {
            Err(Unsettled { reason, readings: vec![[0, 1]] })
        } else {
            Ok([0, 1])
        };
    };

    // A pair with no evidence does not compete with a pair that has evidence.
    let is_rival = |other: &&(f64, Pair<'_>)| {
        other.1.has_evidence() || !best.has_evidence() || !table.has_header
    };
    let lead = ranked[1..].iter().find(is_rival).map_or(f64::INFINITY, |second| votes - second.0);
    let is_unusual = !table.has_enough_rows() && !table.has_header && !best.comes_first();
    let reason = if required.is_none() && is_table_of_nodes(table, best) {
        Some(NODE_TABLE)
    } else if lead < if is_unusual { UNUSUAL_MARGIN } else { MARGIN } {
        Some("more than one pair of columns fits")
    } else if ranked.len() > 1 && !best.has_evidence() && required.is_none() {
        Some("no two columns share their values")
    } else if let Some(other) = other_reading(ballot, best).filter(|_| required.is_none()) {
        return Err(Unsettled {
            reason: "more than one pair of columns fits",
            readings: vec![best.at, other],
        });
    } else {
        sign_of_a_wrong_guess(ballot, best)
    };
    let in_order = |pair: &Pair<'_>| {
        let [a, b] = pair.at;
        if required == Some(b) || names::lead_from_to(pair.b.name, pair.a.name) {
            [b, a]
        } else {
            [a, b]
        }
    };
    match reason {
        None => Ok(in_order(best)),
        Some(reason) => {
            let close = ranked
                .iter()
                .enumerate()
                .take(3)
                .filter(|(rank, other)| *rank < 2 || votes - other.0 < MARGIN);
            Err(Unsettled {
                reason,
                readings: close.map(|(_, other)| in_order(&other.1)).collect(),
            })
        }
    }
}

/// Returns whether the table has a row for each person, so that the winning pair is only two
/// attributes.
fn is_table_of_nodes(table: &Table<'_>, best: &Pair<'_>) -> bool {
    let both = [best.a, best.b];
    let is_own_id = |column: &Column<'_>| {
        column.is_key() && (names::is_id(column.name) || names::is_person(column.name))
    };
    let is_fact = |column: &&Column<'_>| names::is_trait(column.name);
    let has_facts = table.columns.iter().any(|column| is_fact(&column));
    let has_key = table.rows > 2 && table.columns.iter().any(is_own_id);
    // A column of other people's ids would span the same range as the rows' own ids.
    let is_small = best.b.range().1 <= best.a.range().1 / 2.0 && !names::is_id(best.b.name);
    let is_coincidence = best.overlap == 0.0
        || (best.a.is_numeric()
            && best.overlap < 0.5
            && (is_small || !both.iter().any(|column| is_own_id(column))));
    !best.is_named()
        && ((both.iter().any(is_fact) && (has_key || best.overlap < 0.5))
            || (has_key && has_facts && is_coincidence))
}

/// Returns another plausible pair of endpoints. If the two columns share no ids, as in a star or a
/// two-mode network, the vote is decided by chance.
fn other_reading(ballot: &Ballot<'_>, best: &Pair<'_>) -> Option<[usize; 2]> {
    let (table, &[first, second, third, ..]) = (ballot.table, &ballot.open[..]) else {
        return None;
    };
    let [a, b, c] = [first, second, third].map(|at| &table.columns[at]);
    if names::lead_from_to(best.a.name, best.b.name)
        || names::lead_from_to(best.b.name, best.a.name)
    {
        None
    } else if best.comes_first() {
        let shares_little = best.overlap == 0.0
            || (best.overlap < 0.1 && (100..SAMPLED_ROWS).contains(&table.rows));
        let may_follow_time = !table.has_header
            && a.is_in_order()
            && b.kind == c.kind
            && super::column_rules::vote(table, third).is_none();
        (shares_little && may_follow_time).then_some([second, third])
    } else {
        let is_star = a.distinct() == 1
            && b.distinct() == table.rows
            && table.rows > 1
            && best.b.is_numeric();
        let are_measures = best.at[0] > second && often_equal(best) < 0.0;
        (is_star || are_measures).then_some([first, second])
    }
}

fn sign_of_a_wrong_guess(ballot: &Ballot<'_>, pair: &Pair<'_>) -> Option<&'static str> {
    let (table, both) = (ballot.table, [pair.a, pair.b]);
    let is_wide = table.columns.len() > 2;
    let is_binary = both.iter().all(|column| {
        column.kind == CellKind::Whole && column.range().0 >= 0.0 && column.range().1 <= 1.0
    });
    let is_measure = |name: &str| name.len() > 1 && names::is_weight(name);
    let has_one_fraction = (pair.a.kind == CellKind::Fraction)
        != (pair.b.kind == CellKind::Fraction)
        && pair.overlap == 0.0;
    let never_recur =
        pair.overlap == 0.0 && both.iter().all(|column| column.distinct() == table.rows);
    let has_other_candidates =
        ballot.open.iter().any(|at| !pair.at.contains(at) && table.columns[*at].distinct() > 12);

    if both.iter().any(|column| column.kind == CellKind::Date || names::is_time(column.name)) {
        Some("one of the likeliest two holds times")
    } else if has_one_fraction
        || (pair.overlap < 0.5
            && both.iter().any(|column| column.kind != CellKind::Text && is_measure(column.name)))
    {
        Some("one of the likeliest two holds counts or measurements")
    } else if is_wide
        && is_binary
        && table.rows > 2
        && (table.columns.len() > 3 || pair.a.equal_rows(pair.b).0 > 0)
    {
        Some(
            "the likeliest two hold only 0s and 1s, as in a matrix, but the table is not a square adjacency matrix",
        )
    } else if pair.overlap == 0.0
        && pair.a.distinct() == table.rows
        && ["id", "node"].contains(&folded(pair.a.name).as_str())
        && pair.b.distinct() == pair.b.cells.len()
        && !folded(pair.b.name).ends_with("id")
    {
        Some(NODE_TABLE)
    } else if never_recur
        && has_other_candidates
        && table.has_enough_rows()
        && table.rows < SAMPLED_ROWS
    {
        Some("the likeliest two give nothing but disjoint pairs")
    } else {
        None
    }
}

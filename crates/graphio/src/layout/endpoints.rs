//! Counts the rules' votes for the two endpoint columns, and checks the network that they give.

use super::pair_rules::{Ballot, Pair, often_equal, pairs};
use crate::cells::folded;
use crate::tabular::names;
use crate::tabular::profile::{Kind, Table};

/// The winner must lead by this many votes.
const MARGIN: f64 = 1.0;
/// In a short file, columns in an unusual place must lead by more.
const UNUSUAL_MARGIN: f64 = 2.0;

/// Why no two columns were taken, and the readings that are open, likeliest first.
pub(super) struct Doubt {
    pub reason: &'static str,
    pub readings: Vec<[usize; 2]>,
}

/// Endpoints that the header settles, source first.
pub(super) fn by_name(names: &[String], table: &Table<'_>) -> Option<[usize; 2]> {
    let are_dates =
        |at: &usize| table.columns.get(*at).is_some_and(|column| column.kind == Kind::Date);
    let of_cases = names::infector(names).zip(names::case(names)).map(<[usize; 2]>::from);
    let familiar = || names::familiar_endpoints(names).filter(|ends| !ends.iter().any(are_dates));
    of_cases
        .or_else(familiar)
        .filter(|ends| names::infector(names).is_none_or(|at| ends.contains(&at)))
}

/// `taken` have other jobs, and `required` is known to be an endpoint.
pub(super) fn by_vote(
    table: &Table<'_>,
    taken: &[usize],
    required: Option<usize>,
) -> Result<[usize; 2], Doubt> {
    let ballot = Ballot::new(table, taken);
    let columns: Vec<usize> = (0..table.columns.len()).filter(|at| !taken.contains(at)).collect();
    let mut ranked: Vec<(f64, Pair<'_>)> = pairs(&columns)
        .filter(|at| required.is_none_or(|required| at.contains(&required)))
        .map(|at| ballot.pair(at))
        .map(|pair| (pair.votes(), pair))
        .collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let Some((votes, best)) = ranked.first() else { return Ok([0, 1]) };

    let lead = ranked.get(1).map_or(f64::INFINITY, |second| votes - second.0);
    let is_unusual = !table.has_enough_rows() && !table.has_header && !best.comes_first();
    let reason = if lead < if is_unusual { UNUSUAL_MARGIN } else { MARGIN } {
        Some("more than one pair of columns fits")
    } else if ranked.len() > 1 && !best.has_evidence() && required.is_none() {
        Some("no two columns share their values")
    } else if let Some(other) = other_reading(&ballot, best).filter(|_| required.is_none()) {
        return Err(Doubt {
            reason: "more than one pair of columns fits",
            readings: vec![best.at, other],
        });
    } else {
        sign_of_a_wrong_guess(&ballot, best)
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
            Err(Doubt { reason, readings: close.map(|(_, other)| in_order(&other.1)).collect() })
        }
    }
}

/// Where the two ends share no ids, as in a star or a two-mode network, chance decides the vote.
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
            || (best.overlap < 0.1 && (100..super::SAMPLED_ROWS).contains(&table.rows));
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
        column.kind == Kind::Whole && column.range().0 >= 0.0 && column.range().1 <= 1.0
    });
    let is_measure = |name: &str| name.len() > 1 && names::is_weight(name);
    let has_one_fraction =
        (pair.a.kind == Kind::Fraction) != (pair.b.kind == Kind::Fraction) && pair.overlap == 0.0;
    let never_recur =
        pair.overlap == 0.0 && both.iter().all(|column| column.distinct() == table.rows);
    let has_other_candidates =
        ballot.open.iter().any(|at| !pair.at.contains(at) && table.columns[*at].distinct() > 12);

    if both.iter().any(|column| column.kind == Kind::Date || names::is_time(column.name)) {
        Some("one of the likeliest two holds times")
    } else if has_one_fraction
        || (pair.overlap < 0.5 && both.iter().any(|column| is_measure(column.name)))
    {
        Some("one of the likeliest two holds counts or measurements")
    } else if is_wide
        && is_binary
        && table.rows > 2
        && (table.columns.len() > 3 || pair.a.equal_rows(pair.b).0 > 0)
    {
        Some(
            "the likeliest two hold only 0s and 1s, as in a matrix, but the table is no square adjacency matrix",
        )
    } else if pair.overlap == 0.0
        && pair.a.distinct() == table.rows
        && ["id", "node"].contains(&folded(pair.a.name).as_str())
        && pair.b.distinct() == pair.b.cells.len()
    {
        Some("it looks like a table of nodes, which goes under --nodes")
    } else if never_recur
        && has_other_candidates
        && table.has_enough_rows()
        && table.rows < super::SAMPLED_ROWS
    {
        Some("the likeliest two give nothing but disjoint pairs")
    } else {
        None
    }
}

//! Rules that look at two columns and vote for or against their being the endpoints.

use super::column_rules::{self, RULED_OUT};
use crate::cells::folded;
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column, Table, label_consistently};

/// The overlap above which two columns clearly draw on the same set of values.
pub(super) const SHARED: f64 = 0.2;
/// The number of leading columns that are compared. Later columns can be endpoints only by their
/// names.
pub(super) const COMPARED_COLUMNS: usize = 48;

/// A table together with the votes of the column rules.
pub(super) struct Ballot<'a> {
    pub table: &'a Table<'a>,
    /// The votes against each column.
    against: Vec<f64>,
    /// The columns that have not been ruled out.
    pub open: Vec<usize>,
    /// The pairs of remaining columns that clearly share values.
    pub sharing: Vec<[usize; 2]>,
}

impl<'a> Ballot<'a> {
    /// Counts the votes of the column rules. `taken` lists the columns to which the user gave
    /// another role.
    pub(super) fn new(table: &'a Table<'a>, taken: &[usize]) -> Self {
        let votes = |at: usize| match column_rules::vote(table, at) {
            _ if taken.contains(&at) => f64::INFINITY,
            rule => rule.map_or(0.0, |rule| rule.votes),
        };
        let against: Vec<f64> = (0..table.columns.len().min(COMPARED_COLUMNS)).map(votes).collect();
        let open: Vec<usize> = (0..against.len()).filter(|&at| against[at] < RULED_OUT).collect();
        let sharing = pairs(&open)
            .filter(|&[a, b]| table.columns[a].overlap(&table.columns[b]) >= SHARED)
            .collect();
        Self { table, against, open, sharing }
    }

    pub(super) fn pair(&self, at: [usize; 2]) -> Pair<'_> {
        let [a, b] = at.map(|at| &self.table.columns[at]);
        Pair { ballot: self, at, a, b, overlap: a.overlap(b) }
    }
}

pub(super) fn pairs(columns: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    columns
        .iter()
        .enumerate()
        .flat_map(|(place, &a)| columns[place + 1..].iter().map(move |&b| [a, b]))
}

/// A candidate pair of endpoint columns, with the left column first.
pub(super) struct Pair<'a> {
    ballot: &'a Ballot<'a>,
    pub at: [usize; 2],
    pub a: &'a Column<'a>,
    pub b: &'a Column<'a>,
    pub overlap: f64,
}

type Rule = (&'static str, fn(&Pair<'_>) -> f64);

pub(super) const RULES: [Rule; 13] = [
    ("paired-names", paired_names),
    ("shared-values", |pair| 5.0 * pair.overlap.sqrt()),
    ("same-range", same_range),
    ("same-stem", same_stem),
    ("side-by-side", side_by_side),
    ("usual-place", usual_place),
    ("never-equal", never_equal),
    ("lower-first", lower_first),
    ("path", path),
    ("often-equal", often_equal),
    ("labels-of-others", labels_of_others),
    ("start-and-end", start_and_end),
    ("one-to-one", one_to_one),
];

impl Pair<'_> {
    pub(super) fn votes(&self) -> f64 {
        let against: f64 = self.at.iter().map(|&at| self.ballot.against[at]).sum();
        RULES.iter().map(|rule| rule.1(self)).sum::<f64>() - against
    }

    /// Returns whether the names of the two columns form a pair.
    pub(super) fn is_named(&self) -> bool {
        paired_names(self) > 0.0
    }

    /// Returns whether the two columns draw on the same ids.
    fn shares_ids(&self) -> bool {
        self.overlap > 0.0 || same_range(self) > 0.0 || same_stem(self) > 0.0
    }

    /// Returns whether there is positive evidence for this pair, as opposed to it being the least
    /// bad.
    pub(super) fn has_evidence(&self) -> bool {
        self.is_named() || self.shares_ids() || self.is_in_usual_place()
    }

    pub(super) fn is_in_usual_place(&self) -> bool {
        usual_place(self) > 0.0
    }

    /// Returns whether the two columns could be each row's start and end.
    pub(super) fn is_span(&self) -> bool {
        self.holds_in_every_row(|a, b| a <= b) || self.holds_in_every_row(|a, b| a >= b)
    }

    /// Returns whether one column is always slightly larger than the other.
    pub(super) fn is_short_span(&self) -> bool {
        let length: f64 =
            self.a.numbers.iter().zip(&self.b.numbers).map(|(a, b)| (b - a).abs()).sum();
        let ((a_low, a_high), (b_low, b_high)) = (self.a.range(), self.b.range());
        self.is_span() && length / self.rows() < (a_high.max(b_high) - a_low.min(b_low)) / 8.0
    }

    pub(super) fn comes_first(&self) -> bool {
        self.ballot.open.starts_with(&self.at)
    }

    fn enough_rows(&self) -> bool {
        self.ballot.table.has_enough_rows()
    }

    fn rows(&self) -> f64 {
        self.ballot.table.rows as f64
    }

    fn holds_in_every_row(&self, test: fn(f64, f64) -> bool) -> bool {
        let (a, b) = (&self.a.numbers, &self.b.numbers);
        a.len() == self.ballot.table.rows
            && b.len() == a.len()
            && a.iter().zip(b).all(|(&a, &b)| test(a, b))
    }

    /// Returns the other pairs that share values and have no column in common with this pair.
    fn rivals(&self) -> impl Iterator<Item = Pair<'_>> {
        let apart =
            self.ballot.sharing.iter().filter(|other| !other.iter().any(|at| self.at.contains(at)));
        apart.take(20).map(|&at| self.ballot.pair(at))
    }

    /// Returns whether these two columns are functions of the pair `ids`. If two pairs determine
    /// each other, as numbers and names do, the left pair is taken as the ids.
    pub(super) fn labels(&self, ids: &Pair<'_>) -> bool {
        let theirs = [ids.a, ids.b];
        [[self.a, self.b], [self.b, self.a]].into_iter().any(|own| {
            label_consistently(theirs, own).is_some_and(|repeats| repeats >= 2)
                && (ids.at[0] < self.at[0] || label_consistently(own, theirs).is_none())
        })
    }
}

fn when(holds: bool, votes: f64) -> f64 {
    if holds { votes } else { 0.0 }
}

fn paired_names(&Pair { a, b, .. }: &Pair<'_>) -> f64 {
    let either_way = |test: fn(&str, &str) -> bool| test(a.name, b.name) || test(b.name, a.name);
    let says_id = |name: &str| folded(name).ends_with("id");
    when(either_way(names::lead_from_to), 5.0 + when(says_id(a.name), 1.5))
        + when(names::are_twins(a.name, b.name), 1.5)
        + when(names::are_two_modes(a.name, b.name), 3.0)
}

/// Votes for two columns of numbers with the same range. This helps in a large sparse network,
/// whose first rows repeat few ids.
fn same_range(pair: &Pair<'_>) -> f64 {
    let ((a_low, a_high), (b_low, b_high)) = (pair.a.range(), pair.b.range());
    let common = (a_high.min(b_high) - a_low.max(b_low)) / (a_high.max(b_high) - a_low.min(b_low));
    when(
        pair.enough_rows()
            && pair.a.kind == CellKind::Whole
            && pair.b.kind == CellKind::Whole
            && common >= 0.7,
        0.75,
    )
}

/// Votes for two columns whose ids have the same stem, such as `farm1` and `farm7`.
fn same_stem(pair: &Pair<'_>) -> f64 {
    when(
        pair.a.kind == CellKind::Text && pair.a.stem().is_some() && pair.a.stem() == pair.b.stem(),
        2.0,
    )
}

fn side_by_side(pair: &Pair<'_>) -> f64 {
    when(
        pair.at[1] == pair.at[0] + 1 || pair.ballot.open.windows(2).any(|two| two == pair.at),
        0.75,
    )
}

/// Votes for two columns that come first, as in `u v weight`, or directly after a possible time, as
/// in `time i j`. A short file offers little other evidence.
fn usual_place(pair: &Pair<'_>) -> f64 {
    let (open, columns) = (&pair.ballot.open, &pair.ballot.table.columns);
    let lead = open.first().map(|&at| &columns[at]);
    let is_far_larger = |at: usize| {
        columns[at].is_numeric() && columns[at].range().0 > 1e4 * (1.0 + columns[open[0]].range().1)
    };
    let leads_others = lead.is_some_and(Column::is_numeric)
        && open.len() > 2
        && open[1..3].iter().all(|&at| columns[at].kind == CellKind::Text || is_far_larger(at))
        && columns[open[0]].overlap(&columns[open[1]]) == 0.0;
    let follows_time = open.get(1..3) == Some(&pair.at)
        && (leads_others || (lead.is_some_and(Column::is_in_order) && pair.overlap >= SHARED));
    match (pair.comes_first() && !leads_others, pair.enough_rows()) {
        (true, true) => 0.75,
        (true, false) => 3.0,
        (false, true) => when(follows_time, 0.75),
        (false, false) => when(follows_time, 2.25),
    }
}

/// Votes for two columns that are never equal in a row although chance would sometimes make them
/// equal. No node is in contact with itself.
fn never_equal(pair: &Pair<'_>) -> f64 {
    let (equal, by_chance) = pair.a.equal_rows(pair.b);
    when(equal == 0 && pair.enough_rows(), (by_chance / 3.0).min(1.5))
}

/// Votes for two columns that always have the lower id first. Programs usually write edges that
/// way, often sorted by the lower id.
fn lower_first(pair: &Pair<'_>) -> f64 {
    let lower = [
        (pair.a, pair.holds_in_every_row(|a, b| a < b)),
        (pair.b, pair.holds_in_every_row(|a, b| a > b)),
    ];
    match lower.into_iter().find(|(_, is_lower)| *is_lower) {
        Some((lower, _))
            if pair.enough_rows() && pair.overlap >= SHARED && !pair.a.is_counter() =>
        {
            1.5 + when(lower.is_in_order(), 1.5)
        }
        _ => 0.0,
    }
}

/// Votes for two columns that form a path, such as `0 1`, `1 2`, `2 3`.
fn path(pair: &Pair<'_>) -> f64 {
    when(
        pair.rows() > 1.0
            && pair.comes_first()
            && pair.a.is_counter()
            && pair.holds_in_every_row(|a, b| a + 1.0 == b),
        3.0,
    )
}

pub(super) fn often_equal(pair: &Pair<'_>) -> f64 {
    let (equal, by_chance) = pair.a.equal_rows(pair.b);
    match equal as f64 {
        equal if equal == pair.rows() && !pair.comes_first() => -5.0,
        equal if equal >= 3.0 && equal > 0.2 * pair.rows() => -3.0,
        equal
            if equal > 0.0
                && equal >= by_chance / 4.0
                && (pair.enough_rows() || !pair.comes_first()) =>
        {
            -1.0
        }
        _ => 0.0,
    }
}

/// Votes against two columns that are attributes of another pair, such as the two people's classes,
/// ages or names.
fn labels_of_others(pair: &Pair<'_>) -> f64 {
    let open = &pair.ballot.open;
    let first = open
        .first_chunk::<2>()
        .filter(|first| first[1] < pair.at[0])
        .map(|&at| pair.ballot.pair(at));
    when(pair.overlap > 0.0 && pair.rivals().chain(first).any(|ids| pair.labels(&ids)), -8.0)
}

/// Votes against two columns that look like a start and an end, which share values as ids do. The
/// edge list of a lattice looks the same, but it has no competing pair.
fn start_and_end(pair: &Pair<'_>) -> f64 {
    let is_named = names::is_start(pair.a.name) && names::is_end(pair.b.name);
    let has_rival =
        || pair.rivals().any(|rival| is_named || !pair.comes_first() || never_equal(&rival) > 0.5);
    let is_span = pair.is_short_span() || (is_named && pair.holds_in_every_row(|a, b| a <= b));
    when(is_span && has_rival(), -5.0)
}

/// Votes against two columns that correspond one to one, such as a ward and its colour. They would
/// give only disjoint edges.
fn one_to_one(pair: &Pair<'_>) -> f64 {
    let recurs = 2.0 * pair.a.distinct() as f64 <= pair.rows() && pair.a.distinct() > 1;
    when(recurs && pair.overlap == 0.0 && !pair.is_named() && pair.a.renames(pair.b), -5.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::testing::{rows_of, with_table};

    #[test]
    fn each_rule_votes_on_its_pair_and_not_on_the_other() {
        // Each of 8 nodes is joined to the next three, and a third column holds a number that is
        // not an id.
        let ring = rows_of(24, |row| {
            format!("{} {} {}", row / 3, (row / 3 + 1 + row % 3) % 8, 500 + row * 7 % 24)
        });
        let rising =
            rows_of(24, |row| format!("{} {} {}", row / 3, row / 3 + 1 + row % 3, row * 5 % 9));
        let spans =
            rows_of(40, |row| format!("{} {} {} {}", row % 7, (row + 3) % 7, row + 20, row + 22));
        let cases = [
            ("paired-names", "from_x to_x to_y", "a b c", [0, 1], [0, 2], 1.0),
            ("shared-values", "", &ring, [0, 1], [1, 2], 1.0),
            ("same-range", "", &ring, [0, 1], [1, 2], 1.0),
            ("same-stem", "", "f1 f2 g3", [0, 1], [1, 2], 1.0),
            ("side-by-side", "", "a b c", [0, 1], [0, 2], 1.0),
            ("usual-place", "", "20 a b", [1, 2], [0, 1], 1.0),
            ("never-equal", "", &ring, [0, 1], [1, 2], 1.0),
            ("lower-first", "", &rising, [0, 1], [1, 2], 1.0),
            ("path", "", "0 1 5\n1 2 6", [0, 1], [1, 2], 1.0),
            ("often-equal", "", "a x x\nb y y\nc x x", [1, 2], [0, 1], -1.0),
            ("labels-of-others", "", "a b x y\nb c y y\nc a y x", [2, 3], [0, 1], -1.0),
            ("start-and-end", "", &spans, [2, 3], [0, 1], -1.0),
            ("one-to-one", "", "a x 1\nb y 2\nc x 1\nd y 2", [1, 2], [0, 1], -1.0),
        ];
        for (rule, (name, header, text, voted, other, sign)) in RULES.iter().zip(cases) {
            let [voted, other] = with_table(header, text, |table| {
                let ballot = Ballot::new(table, &[]);
                [voted, other].map(|at| rule.1(&ballot.pair(at)))
            });
            assert!(
                rule.0 == name && voted * sign > 0.0 && other == 0.0,
                "{name}: {voted}, {other}"
            );
        }
    }
}

//! Decides whether the infection can pass both ways along a row.
//!
//! A file that declares no direction is read as undirected. Its column names and rows are searched
//! for evidence for or against that reading.

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::listing::{Listed, Listing};
use super::{Builder, Direction};
use crate::answers::{AS_ASKED, Given};
use crate::labels::TEXT;
use crate::tabular::names::Naming;
use crate::{Question, Role};

/// The fewest pairs for which sorted ids count as evidence. With fewer pairs, the ids may be in
/// order by chance.
const TELLING_PAIRS: usize = 12;

impl Builder<'_> {
    /// Answers the question of direction, and returns whether the network is directed.
    pub(super) fn settle_direction(&mut self) -> bool {
        let declared = self.directions.contains(&Direction::Directed)
            || (self.declared_directed && self.directions.is_empty());
        let directed = self.options.directed.unwrap_or(declared);
        let (words, option) = match directed {
            true => ("the infection passes only from the first id to the second", "⟦--directed⟧"),
            false => ("the infection passes both ways", "⟦--undirected⟧"),
        };
        let evidence = match self.options.directed {
            Some(_) => AS_ASKED,
            None if self.options.places => "people who share a place meet each other",
            None => "the file says so",
        };
        self.answers.give(
            Question::WhichWay,
            words,
            evidence,
            if self.options.places { "" } else { option },
        );
        let note = "the file declares directed edges; read as undirected, as asked";
        self.notes.extend((declared && !directed).then(|| note.into()));
        if directed {
            self.answers.give(
                Question::OnceOrTwice,
                "each contact is listed once",
                "each way is a contact of its own",
                "",
            );
        }
        directed
    }

    /// Adds the reverse arc of each edge that a directed file calls undirected. `any_directed` says
    /// whether the file calls any edge directed.
    pub(super) fn add_return_arcs(&mut self, any_directed: bool) {
        if !any_directed && self.directions.contains(&Direction::Undirected) {
            self.notes
                .push("the file declares undirected edges; each is read one way, as asked".into());
        }
        let rows = self.pairs.len();
        for row in 0..rows {
            let (direction, (u, v)) = (self.directions[row], self.pairs[row]);
            if u != v
                && (direction == Direction::Symmetric
                    || (direction == Direction::Undirected && any_directed))
            {
                self.pairs.push((v, u));
                self.values.extend(self.values.get(row).copied());
                self.timing.row_of_edge.extend(self.timing.row_of_edge.get(row).copied());
            }
        }
        if self.pairs.len() > rows {
            self.notes
                .push(format!("{} undirected edges became two arcs each", self.pairs.len() - rows));
        }
    }

    /// Records the evidence, or the doubt, for reading the network as undirected.
    pub(super) fn explain_direction(&mut self, listing: &Listing) {
        let Some(naming) = self.clues.naming.filter(|_| self.options.directed.is_none()) else {
            return;
        };
        let Given { words, options, .. } =
            self.answers.get(Question::WhichWay).cloned().unwrap_or_default();
        match self.two_way_evidence(naming, listing) {
            Ok(evidence) => self.answers.give(Question::WhichWay, &words, evidence, &options),
            Err(sign) => {
                let doubt = format!(
                    "rows are read as two-way, but {}; add ⟦--directed⟧ if each leads from the first id to the second, as a movement or a message does, or ⟦--undirected⟧",
                    sign.unwrap_or("nothing in the file says that they are")
                );
                let matters = sign.is_some() || self.options.is_for_outbreaks;
                self.notes.extend((!matters).then(|| doubt.clone()));
                self.answers.doubt(Question::WhichWay, matters, doubt);
            }
        }
    }

    /// Returns whether the table is a plain edge list, as graph libraries write it.
    fn is_plain_edge_list(&self, naming: Naming) -> bool {
        // networkx writes an edge's attributes after its two ids, under no header.
        let has_attributes = self.columns.first().is_some_and(|column| column.name == "1")
            && self.columns.iter().any(|column| column.name.contains(char::is_alphabetic));
        let is_plain =
            |role| matches!(role, Role::Source | Role::Target | Role::Weight | Role::Probability);
        let has_no_more = has_attributes || self.columns.iter().all(|column| is_plain(column.role));
        naming == Naming::SourceTarget || (naming == Naming::Neutral && has_no_more)
    }

    /// Returns the evidence that the rows are undirected, or as the error any sign that they are
    /// directed. `docs/reference/inputs.md` lists the tests in the same order.
    fn two_way_evidence(
        &self,
        naming: Naming,
        listing: &Listing,
    ) -> Result<&'static str, Option<&'static str>> {
        // This closure counts a pair's rows in each order of its ids.
        let orders = |rows: &[Listed]| {
            [false, true].map(|side| rows.iter().filter(|row| row.is_reversed == side).count())
        };
        let counts = Vec::from_iter(listing.by_pair().map(orders));
        let (pairs, in_both) =
            (counts.len(), counts.iter().filter(|count| !count.contains(&0)).count());
        let (is_log, is_edge_list) = (self.has_role(Role::Time), self.is_plain_edge_list(naming));
        let same_order_repeats = listing.rows.len() - pairs - in_both;
        if listing.is_mirrored
            || pairs == 0
            || (in_both == pairs && !is_log && !self.options.counts_contacts())
        {
            return Ok("every pair is listed in both orders");
        } else if self.clues.is_called_directed {
            return Err(Some("a comment calls the graph directed"));
        } else if naming == Naming::OneWay {
            return Err(Some("the names of the two columns suggest a direction"));
        } else if !is_log && in_both > pairs / 100 && in_both >= (4 * same_order_repeats).max(3) {
            return Err(Some(
                "some pairs are listed in both orders and others in one, as in a directed network",
            ));
        } else if naming == Naming::Alike {
            return Ok("the names of the two columns give no direction");
        }
        const SORTED: &str = "each pair is written in sorted order";
        let is_sorted = self.is_sorted(&listing.rows);
        if is_edge_list && is_sorted {
            return Ok(SORTED);
        } else if is_edge_list && !is_log && 200 * in_both <= pairs {
            return Ok("it is a plain edge list, and lists each pair in one order");
        }
        let (nodes, on_both_sides) = self.count_sides();
        // A chain of transmission is also sorted if its cases are numbered in order, but such a
        // chain has no cycle.
        if is_sorted && pairs >= TELLING_PAIRS && pairs * listing.stride >= nodes {
            Ok(SORTED)
        } else if pairs >= TELLING_PAIRS && on_both_sides == 0 {
            Ok("no id is in both columns, so one-way rows could carry nothing beyond one contact")
        } else if in_both == 0
            && !(is_log && naming == Naming::Unknown)
            && 2 * on_both_sides >= nodes
            && in_both_by_chance(listing) >= 5.0
        {
            Ok("no pair is listed in both orders, as many would be in a directed network")
        } else if naming == Naming::SourceTarget
            && ((pairs < TELLING_PAIRS && !is_log) || is_like_coin_tosses(&counts))
        {
            Ok(
                "graph libraries use `source` and `target` for undirected edges too, and no row suggests a direction",
            )
        } else {
            Err(None)
        }
    }

    /// Returns the number of ids, and the number that come first in one row and second in another.
    fn count_sides(&self) -> (usize, usize) {
        let mut sides = HashMap::<u32, [bool; 2], RandomState>::default();
        for &(u, v) in &self.pairs {
            sides.entry(u).or_default()[0] = true;
            sides.entry(v).or_default()[1] = true;
        }
        (sides.len(), sides.values().filter(|&&own| own == [true; 2]).count())
    }

    /// Returns whether nearly all rows have the lower id first, or nearly all have the higher id
    /// first. Ids are compared as text and in natural order, where `p2` is below `p10`.
    fn is_sorted(&self, rows: &[Listed]) -> bool {
        let texts = self.ids.texts();
        let id = |code: u32| {
            code.checked_sub(TEXT).map_or_else(|| code.to_string(), |at| texts[at as usize].into())
        };
        let orders = |row: &Listed| {
            let [a, b] = [row.pair.0, row.pair.1].map(id);
            [a < b, (a.len(), &a) < (b.len(), &b)].map(|is_lower| is_lower != row.is_reversed)
        };
        let orders = Vec::from_iter(rows.iter().step_by(rows.len().div_ceil(1000)).map(orders));
        (0..2).any(|kind| {
            let rising = orders.iter().filter(|row| row[kind]).count();
            100 * rising.min(orders.len() - rising) <= orders.len()
        })
    }
}

/// Returns the expected number of sampled pairs that would be listed in both orders in a random
/// directed graph with the same degrees.
fn in_both_by_chance(listing: &Listing) -> f64 {
    let (pairs, mut sampled) = (
        || listing.by_pair().map(|rows| rows[0].pair),
        HashMap::<u32, usize, RandomState>::default(),
    );
    pairs().flat_map(<[u32; 2]>::from).for_each(|node| *sampled.entry(node).or_default() += 1);
    // Each of a node's other sampled pairs represents `stride` pairs of the whole file.
    let degree = |node| (1 + (sampled[&node] - 1) * listing.stride) as f64;
    pairs().map(|(u, v)| degree(u) * degree(v)).sum::<f64>()
        / (4 * pairs().count() * listing.stride) as f64
}

/// Returns whether the order of the ids within each pair's rows looks like independent coin tosses,
/// by a chi-square test.
fn is_like_coin_tosses(counts: &[[usize; 2]]) -> bool {
    let recurring = || counts.iter().filter(|[a, b]| a + b > 1);
    let chi_square: f64 =
        recurring().map(|&[a, b]| a.abs_diff(b).pow(2) as f64 / (a + b) as f64).sum();
    let pairs = recurring().count() as f64;
    pairs > 0.0 && (chi_square - pairs).abs() < (3.0 * (2.0 * pairs).sqrt()).min(0.7 * pairs)
}

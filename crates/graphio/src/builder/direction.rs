//! Whether the infection can pass both ways along a row. A file that does not declare a direction is read
//! as two-way, and its names and rows are searched for evidence of that.

use graphgen::Graph;

use super::listing::{Listed, Listing};
use super::{Builder, Direction};
use crate::answers::{AS_ASKED, BY_FORMAT};
use crate::tabular::names::Naming;
use crate::{Labels, Question, Role};

/// With fewer pairs, the ids may be in order by chance.
const TELLING_PAIRS: usize = 12;

impl Builder<'_> {
    /// In a directed graph, an edge that the file calls undirected becomes two arcs.
    pub(super) fn settle_direction(&mut self) -> bool {
        let any_directed = self.directions.contains(&Direction::Directed);
        let declared = any_directed || (self.declared_directed && self.directions.is_empty());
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
        if !directed {
            let note = "the file declares directed edges; read as undirected, as asked";
            self.notes.extend(declared.then(|| note.into()));
            return false;
        }
        self.answers.give(
            Question::OnceOrTwice,
            "each contact is listed once",
            "each way is a contact of its own",
            "",
        );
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
        true
    }

    /// For a network that was read as two-way. The edges must be by their nodes.
    pub(super) fn explain_direction(&mut self, listing: &Listing, graph: &Graph, labels: &Labels) {
        let Some(naming) = self.clues.naming.filter(|_| self.options.directed.is_none()) else {
            return;
        };
        let [words, _, option] = self.answers.get(Question::WhichWay).cloned().unwrap_or_default();
        match self.two_way_evidence(naming, listing, graph, labels) {
            Ok(evidence) => self.answers.give(Question::WhichWay, &words, evidence, &option),
            Err(sign) => {
                let doubt = format!(
                    "rows are read as two-way, but {}; add ⟦--directed⟧ if each leads from the first id to the second, as a movement or a message does, or ⟦--undirected⟧",
                    sign.unwrap_or("nothing in the file says that they are")
                );
                self.answers.doubt(
                    Question::WhichWay,
                    sign.is_some() || self.options.is_for_outbreaks,
                    doubt,
                );
            }
        }
    }

    /// The error holds any sign that the rows are one-way.
    fn two_way_evidence(
        &self,
        naming: Naming,
        listing: &Listing,
        graph: &Graph,
        labels: &Labels,
    ) -> Result<&'static str, Option<&'static str>> {
        // By pair: its rows in each order.
        let orders = |rows: &[Listed]| {
            [false, true].map(|side| rows.iter().filter(|row| row.is_reversed == side).count())
        };
        let counts = Vec::from_iter(listing.rows.chunk_by(|a, b| a.pair == b.pair).map(orders));
        let (pairs, in_both) =
            (counts.len(), counts.iter().filter(|count| !count.contains(&0)).count());
        let (is_log, same_order_repeats) =
            (self.has_role(Role::Time), listing.rows.len() - pairs - in_both);
        // networkx writes an edge's attributes after its two ids, under no header.
        let has_attributes = self.columns.first().is_some_and(|column| column.name == "1")
            && self.columns.iter().any(|column| column.name.contains(char::is_alphabetic));
        let is_plain =
            |role| matches!(role, Role::Source | Role::Target | Role::Weight | Role::Probability);
        let is_edge_list = naming == Naming::SourceTarget
            || (naming == Naming::Neutral
                && (has_attributes || self.columns.iter().all(|column| is_plain(column.role))));
        let on_both_sides =
            || self.sides(graph.node_count()).iter().filter(|&&sides| sides == [true; 2]).count();
        // In a random directed graph with the same degrees.
        let in_both_by_chance = || {
            let degree = |node| graph.arcs(node).len() as f64;
            let rows = listing.rows.chunk_by(|a, b| a.pair == b.pair);
            let sum: f64 = rows.map(|rows| degree(rows[0].pair.0) * degree(rows[0].pair.1)).sum();
            sum * listing.stride as f64 / (4 * graph.edge_count()) as f64
        };
        let orders_matter = self.options.counts_contacts() || self.options.uses_times() || is_log;
        if pairs == 0 {
            Ok(BY_FORMAT)
        } else if listing.is_mirrored || (in_both == pairs && !orders_matter) {
            Ok("every pair is listed in both orders")
        } else if self.clues.is_called_directed {
            Err(Some("a comment calls the graph directed"))
        } else if naming == Naming::OneWay {
            Err(Some("the names of the two columns suggest a direction"))
        } else if !is_log && in_both > pairs / 100 && in_both >= (4 * same_order_repeats).max(3) {
            Err(Some(
                "some pairs are listed in both orders and others in one, as in a directed network",
            ))
        } else if naming == Naming::Alike {
            Ok("the names of the two columns give no direction")
        } else if (is_edge_list
            || (pairs >= TELLING_PAIRS && graph.edge_count() >= graph.node_count()))
            && is_sorted(&listing.rows, labels)
        {
            Ok("each pair is written in sorted order")
        } else if 200 * in_both <= pairs && is_edge_list && !is_log {
            Ok("it is a plain edge list, and lists each pair in one order")
        } else if pairs >= TELLING_PAIRS && on_both_sides() == 0 {
            Ok("no id is in both columns, so one-way rows could carry nothing beyond one contact")
        } else if in_both == 0
            && !(is_log && naming == Naming::Unknown)
            && in_both_by_chance() >= 5.0
            && 2 * on_both_sides() >= graph.node_count()
        {
            Ok("no pair is listed in both orders, as many would be in a directed network")
        } else if naming == Naming::SourceTarget
            && ((pairs < TELLING_PAIRS && !is_log) || is_like_coin_tosses(&counts))
        {
            Ok("graph libraries give these names to undirected edges, and no row says otherwise")
        } else {
            Err(None)
        }
    }
}

/// Whether nearly all rows have the lower id first, or nearly all the higher: as text, or as `p2` is below `p10`.
fn is_sorted(rows: &[Listed], labels: &Labels) -> bool {
    let orders = |row: &Listed| {
        let [a, b] = [row.pair.0, row.pair.1].map(|node| labels.get(node));
        [true, a < b, (a.len(), &a) < (b.len(), &b)].map(|is_lower| is_lower != row.is_reversed)
    };
    let orders = Vec::from_iter(rows.iter().step_by(rows.len().div_ceil(1000)).map(orders));
    (0..3).any(|kind| {
        let rising = orders.iter().filter(|row| row[kind]).count();
        100 * rising.min(orders.len() - rising) <= orders.len()
    })
}

/// Whether the order of the ids varies among a pair's rows as chance would have it, by a chi-square test.
fn is_like_coin_tosses(counts: &[[usize; 2]]) -> bool {
    let recurring = || counts.iter().filter(|[a, b]| a + b > 1);
    let chi_square: f64 =
        recurring().map(|&[a, b]| a.abs_diff(b).pow(2) as f64 / (a + b) as f64).sum();
    let pairs = recurring().count() as f64;
    pairs > 0.0 && (chi_square - pairs).abs() < (3.0 * (2.0 * pairs).sqrt()).min(0.7 * pairs)
}

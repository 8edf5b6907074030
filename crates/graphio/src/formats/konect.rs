//! Reads the comments at the top of a KONECT file, such as `% sym dynamic` followed by `% edges
//! nodes nodes`.

use crate::Error;
use crate::builder::{Builder, Direction};
use crate::layout::may_be_places;

pub(super) struct Konect {
    pub direction: Direction,
    /// Whether the graph is bipartite, in which case each side numbers its nodes from 1.
    pub is_bipartite: bool,
}

impl Konect {
    /// Returns what the comments declare, or `None` if they are not KONECT's.
    pub(super) fn read(
        builder: &mut Builder<'_>,
        comments: &[&str],
    ) -> Result<Option<Self>, Error> {
        let words = |line: usize| -> Vec<String> {
            let text =
                comments.get(line).and_then(|line| line.strip_prefix('%')).unwrap_or_default();
            text.split_whitespace().map(str::to_lowercase).collect()
        };
        let (kind, counts) = (words(0), words(1));
        let direction = match kind.first().map(String::as_str) {
            Some("asym") => Direction::Directed,
            Some("sym" | "bip") => Direction::Undirected,
            _ => return Ok(None),
        };
        let is_bipartite = kind[0] == "bip";
        if is_bipartite {
            builder.notes.push(
                "a bipartite KONECT file: the two sides' ids are L1, L2, … and R1, R2, …".into(),
            );
            if !builder.options.places {
                builder.doubt_who(may_be_places("column 2", "1,2"));
            }
        }
        if let [_, left, right] = &counts[..]
            && counts.iter().all(|count| count.parse::<u64>().is_ok())
        {
            let [left, right] =
                [builder.declared_count(2, left)?, builder.declared_count(2, right)?];
            if is_bipartite {
                for (side, count) in
                    [('L', left), ('R', if builder.options.places { 0 } else { right })]
                {
                    (1..=count)
                        .for_each(|number| builder.add_bare_node(&format!("{side}{number}")));
                }
            } else {
                builder.expect_nodes(2, left.max(right))?;
            }
        }
        builder.clues.declares_events = kind.get(1).is_some_and(|word| word == "dynamic");
        Ok(Some(Self { direction, is_bipartite }))
    }
}

//! Spells, which are contacts that last many steps. Each is stored as one entry, however long it
//! lasts.

use std::ops::RangeInclusive;

use graphgen::Graph;

use crate::draw::hazard::{CERTAIN, finite_hazard};

/// A spell as the caller gives it: its arc, its steps, and its probability in each step.
pub(crate) type Listed = (usize, RangeInclusive<u32>, f64);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Spell {
    pub first: u32,
    pub last: u32,
    pub arc: u32,
    /// The latest last step among this spell and its node's earlier spells.
    pub latest: u32,
    /// The spell's hazard in each of its steps.
    pub hazard: f64,
    /// The cumulative hazard, over all their steps, of this spell and its node's earlier spells.
    pub passed: f64,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Spells {
    /// For each node, the index at which its spells start. A node's spells are in order of their
    /// first steps.
    pub offsets: Vec<usize>,
    pub entries: Vec<Spell>,
}

impl Spells {
    pub(super) fn new(graph: &Graph, mut listed: Vec<Listed>) -> Self {
        listed.retain(|spell| spell.2 > 0.0);
        if listed.is_empty() {
            return Self::default();
        }
        listed.sort_unstable_by_key(|(arc, steps, p)| {
            (*arc, *steps.end(), *steps.start(), p.to_bits())
        });
        let (mut offsets, mut entries) = (vec![0], Vec::with_capacity(listed.len()));
        for node in graph.nodes() {
            let rest = &mut listed[entries.len()..];
            let count = rest.partition_point(|spell| spell.0 < graph.arcs(node).end);
            rest[..count].sort_by_key(|spell| *spell.1.start());
            let (mut latest, mut passed) = (0, 0.0);
            entries.extend(rest[..count].iter().map(|(arc, steps, p)| {
                let (first, last) = (*steps.start(), *steps.end());
                let hazard = finite_hazard(*p);
                latest = last.max(latest);
                passed += (hazard * f64::from(last - first + 1)).min(CERTAIN);
                Spell { first, last, arc: *arc as u32, latest, hazard, passed }
            }));
            offsets.push(entries.len());
        }
        Self { offsets, entries }
    }
}

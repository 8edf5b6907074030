//! Builds an outbreak's graph one infection at a time, for models in which a node can be infected
//! repeatedly. Every arc leads to a later vertex.

use crate::sample::outbreak::Outbreak;
use crate::support::buffers::{LANES, group, refill};

pub(super) const NONE: u32 = u32::MAX;
/// If a node has more recent infections than this, they are [folded](Folded) together.
const MOST_SOURCES: usize = 16;

/// Extra vertices that represent all of one node's recent infections, so that a contact needs two
/// arcs and not one arc from each infection. They remain valid until the latest of the older
/// infections has ended.
#[derive(Clone, Copy)]
pub(super) struct Folded {
    /// The range of vertices for the older infections, latest first. Each of these vertices is
    /// reached from its own infection and from all later ones.
    latest: u32,
    oldest: u32,
    /// A vertex that is reached from every infection since the fold, or `NONE`.
    newer: u32,
}

#[derive(Default)]
pub(super) struct Infections {
    /// These four lists have an entry for each vertex.
    labels: Vec<u32>,
    pub steps: Vec<u32>,
    pub earlier_infection: Vec<u32>,
    pub is_certain: Vec<bool>,
    pub arcs: Vec<(u32, u32)>,
    offsets: Vec<u32>,
    heads: Vec<u32>,
}

impl Infections {
    /// Clears the graph, leaving only the root.
    pub(super) fn restart(&mut self, root: u32) {
        for list in [&mut self.labels, &mut self.steps, &mut self.earlier_infection] {
            list.clear();
        }
        self.arcs.clear();
        self.is_certain.clear();
        self.add_vertex(root, 0);
        self.is_certain[0] = true;
    }

    pub(super) fn len(&self) -> usize {
        self.labels.len()
    }

    #[inline]
    pub(super) fn add_vertex(&mut self, label: u32, step: u32) -> u32 {
        self.labels.push(label);
        self.steps.push(step);
        self.earlier_infection.push(NONE);
        self.is_certain.push(false);
        self.labels.len() as u32 - 1
    }

    /// Appends `entry(vertex)` to `list` for vertices that together represent a node's infections,
    /// from the step `since` up to its latest infection, `caught`.
    #[inline(always)]
    pub(super) fn list_sources<T>(
        &mut self,
        [caught, since]: [u32; 2],
        folded: &mut Option<Folded>,
        list: &mut Vec<T>,
        entry: impl Fn(u32) -> T,
    ) {
        if folded.is_some() {
            *folded = folded.and_then(|folded| self.still_recent(folded, since));
        }
        if folded.is_none() {
            let before = list.len();
            self.recent(caught, since).for_each(|source| list.push(entry(source)));
            if list.len() - before <= MOST_SOURCES {
                return;
            }
            list.truncate(before);
        }
        let Folded { oldest, newer, .. } = *folded.get_or_insert_with(|| self.fold(caught, since));
        list.extend([oldest, newer].into_iter().filter(|&own| own != NONE).map(entry));
    }

    /// Returns the infection `caught` and its node's earlier infections, back to the step `since`.
    #[inline(always)]
    fn recent(&self, mut caught: u32, since: u32) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            self.steps.get(caught as usize).filter(|&&step| step >= since)?;
            let earlier = self.earlier_infection[caught as usize];
            Some(std::mem::replace(&mut caught, earlier))
        })
    }

    #[cold]
    fn still_recent(&self, folded: Folded, since: u32) -> Option<Folded> {
        let is_recent = |vertex: &u32| self.steps[*vertex as usize] >= since;
        Some(Folded { oldest: (folded.latest..=folded.oldest).rfind(is_recent)?, ..folded })
    }

    #[cold]
    fn fold(&mut self, caught: u32, since: u32) -> Folded {
        let (latest, recent) = (self.len() as u32, Vec::from_iter(self.recent(caught, since)));
        let oldest = recent.into_iter().fold(NONE, |later, caught| self.join(caught, later));
        Folded { latest, oldest, newer: NONE }
    }

    /// Returns `folded` with its node's new infection `caught` added.
    pub(super) fn fold_in(&mut self, folded: Folded, caught: u32) -> Folded {
        Folded { newer: self.join(caught, folded.newer), ..folded }
    }

    /// Adds a vertex at the step of `caught`, which is reached from `caught` and from any `other`.
    /// No pick removes that vertex.
    fn join(&mut self, caught: u32, other: u32) -> u32 {
        let vertex = self.add_vertex(self.labels[0], self.steps[caught as usize]);
        self.arcs.push((caught, vertex));
        self.arcs.extend((other != NONE).then_some((other, vertex)));
        vertex
    }

    pub(super) fn finish(&mut self, seed: u64) -> Outbreak<'_> {
        debug_assert!(self.arcs.iter().all(|(tail, head)| tail < head));
        let heads = refill(&mut self.heads, self.arcs.len() + LANES, 0);
        group(self.arcs.iter().copied(), self.labels.len(), &mut self.offsets, heads);
        Outbreak { seed, labels: &self.labels, offsets: &self.offsets, heads, steps: &self.steps }
    }
}

//! Repeats the rows of one part of a contact log, as its [`LogPart`] specifies.

use std::collections::HashMap;

use super::Builder;
use crate::times::parts::Stretch;
use crate::times::reader::Settled;
use crate::times::ticks::{Ticks, as_float};
use crate::times::window::Window;
use crate::{LogPart, Role, Timeline};

/// One copy of an edge's row, or of the part of the row that lies within a stretch of the log.
struct Piece {
    edge: usize,
    span: [Ticks; 2],
    /// The piece's share of the row's length.
    share: f64,
}

/// Returns the part of a row's `span` that lies within `stretch`, in the row's original times.
fn clipped(stretch: Stretch, span: [Ticks; 2]) -> Option<[Ticks; 2]> {
    // A stretch that includes its last instant ends one tick later. That extra tick must not count
    // as a contact.
    Window(stretch.times).clip(span).filter(|[from, to]| span[0] == span[1] || to - from > 1)
}

impl Builder<'_> {
    /// Replaces the edges, which must all lie within `part`, with their repeated copies. Returns
    /// the timeline of the copies, with its contacts still empty.
    pub(super) fn repeat(&mut self, part: LogPart, times: &mut Settled) -> Timeline {
        let own =
            Vec::from_iter(times.spans.iter().filter_map(|&span| Window(part.own()).clip(span)));
        let starts = part.stretches().flat_map(|stretch| {
            own.iter().filter_map(move |&span| Some(clipped(stretch, span)?[0] + stretch.shift))
        });
        let (timeline, pieces) = (Timeline::new(times.scale, starts), self.pieces(part, times));
        let is_weight = self.has_own_values() && self.value_role() == Role::Weight;
        let value = |piece: &Piece| {
            Some(self.values.get(piece.edge)? * if is_weight { piece.share } else { 1.0 })
        };
        self.values = pieces.iter().filter_map(value).collect();
        let ends = std::mem::take(&mut self.pairs);
        ends.iter().for_each(|&ends| self.keep_nodes(ends.into()));
        self.pairs = pieces.iter().map(|piece| ends[piece.edge]).collect();
        self.directions = pieces.iter().map(|piece| self.directions[piece.edge]).collect();
        self.timing.row_of_edge = (0..pieces.len() as u32).collect();
        times.spans = pieces.into_iter().map(|piece| piece.span).collect();
        timeline
    }

    /// Returns the pieces of the repeated log.
    ///
    /// If rows are counted, a row that is cut by the end of one stretch is joined to a row of the
    /// same pair that is cut by the start of the next stretch. Otherwise one contact would count
    /// twice.
    fn pieces(&self, part: LogPart, times: &Settled) -> Vec<Piece> {
        let counts_rows = !self.has_own_values() || self.options.places;
        let (mut pieces, mut unfinished) = (Vec::<Piece>::new(), HashMap::<_, Vec<usize>>::new());
        for stretch in part.stretches() {
            let mut earlier = std::mem::take(&mut unfinished);
            for (edge, &row) in self.timing.row_of_edge.iter().enumerate() {
                let [start, end] = times.spans[row as usize];
                let Some([from, to]) = clipped(stretch, [start, end]) else { continue };
                let [runs_before, runs_after] = self.timing.runs_on[row as usize];
                let (pair, span) = (self.pairs[edge], [from, to].map(|time| time + stretch.shift));
                let is_spell = counts_rows && start < end;
                let is_cut_off = [from > start || runs_before, to < end || runs_after];
                let joined = earlier.get_mut(&pair).filter(|_| is_spell && is_cut_off[0]);
                let joined =
                    joined.and_then(|open| open.pop_if(|at| pieces[*at].span[1] + 1 >= span[0]));
                let share =
                    if start < end { as_float(to - from) / as_float(end - start) } else { 1.0 };
                match joined {
                    Some(at) => pieces[at].span[1] = span[1],
                    None => pieces.push(Piece { edge, span, share }),
                }
                if is_spell && is_cut_off[1] {
                    unfinished.entry(pair).or_default().push(joined.unwrap_or(pieces.len() - 1));
                }
            }
        }
        pieces
    }
}

//! Turns records of who was where and when into contacts between people.
//!
//! This is the one-mode projection of a person-place network, restricted to stays that overlap in
//! time. Stays are sorted by place and start, so the cost is one sort plus the number of overlaps.

use super::{Builder, Direction};
use crate::error::{counted, shown};
use crate::limits::MAX_OVERLAPS;
use crate::tabular::names;
use crate::times::reader::Settled;
use crate::times::ticks::Ticks;
use crate::{EdgeValues, Error, Question, ReadTimes, Timeline};

/// A person's stay at a place. A stay is a single instant if the file has no times, or one time for
/// each row. Stays sort by place and then by time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Stay {
    place: u32,
    start: Ticks,
    end: Ticks,
    person: u32,
}

impl Stay {
    /// Returns whether two stays overlap. `later` must not start before `self`, and the end of a
    /// stay is exclusive.
    fn overlaps(&self, later: &Self) -> bool {
        self.place == later.place && (later.start < self.end || later.start == self.start)
    }
}

/// Sorts the stays, and merges a person's overlapping stays at a place so that no one is in contact
/// with themselves.
fn tidy(stays: &mut Vec<Stay>) {
    stays.sort_unstable_by_key(|stay| (stay.person, *stay));
    stays.dedup_by(|later, kept| {
        let is_same = later.person == kept.person && kept.overlaps(later);
        kept.end = if is_same { kept.end.max(later.end) } else { kept.end };
        is_same
    });
    stays.sort_unstable();
}

/// Returns the later stays that overlap the stay at `at`. They follow it directly in the sorted
/// list.
fn companions(stays: &[Stay], at: usize) -> &[Stay] {
    let later = &stays[at + 1..];
    &later[..later.partition_point(|other| stays[at].overlaps(other))]
}

impl Builder<'_> {
    /// Returns the provisional code of a place, as [`Builder::code`] does for a node.
    pub(crate) fn place_code(&mut self, id: &str) -> u32 {
        self.places.code(id)
    }

    /// Replaces the person-place edges with one edge for each overlap of two people. Returns the
    /// number of rows that repeated a stay.
    pub(super) fn join_people(
        &mut self,
        mut times: Option<(&mut Settled, &Timeline)>,
    ) -> Result<usize, Error> {
        let is_momentary = times
            .as_ref()
            .is_some_and(|times| times.0.spans.iter().all(|[start, end]| start == end));
        let step = self.options.meeting_step.zip(times.as_ref()).filter(|_| is_momentary);
        let grid = step.map(|(step, times)| times.1.grid(step.length(times.1.unit)));
        let rule = match &times {
            None => "they share a place",
            Some(_) if grid.is_some() => "they are at one place in the same step",
            Some(_) if is_momentary => {
                "they are at one place at the very same time (with ⟦--step⟧, in the same step)"
            }
            Some(_) => "their stays at one place overlap",
        };
        let stay = |(edge, &(person, place)): (usize, &(u32, u32))| {
            let span =
                times.as_ref().map(|times| times.0.spans[self.timing.row_of_edge[edge] as usize]);
            let [start, end] =
                span.unwrap_or_default().map(|time| grid.map_or(time, |grid| grid.floor(time)));
            Stay { place, start, end, person }
        };
        let mut stays: Vec<Stay> = self.pairs.iter().enumerate().map(stay).collect();
        self.nodes.bare.extend(stays.iter().map(|stay| stay.person));
        tidy(&mut stays);

        let (places, overlaps) = self.count_overlaps(&stays)?;
        self.notes.push(format!(
            "people are in contact if {rule}, which happens {} at {}",
            counted(overlaps, "time"),
            counted(places, "place")
        ));
        let (names, _) =
            std::mem::take(&mut self.places).finish(stays.iter().map(|stay| stay.place));
        self.note_ids(&names, "place", true);
        let is_of_joining = names::has_word(
            &self.timing.place,
            "enrolled enrollment enrolment registered registration joined created updated added",
        );
        if is_momentary
            && self.options.time_column().is_none()
            && (is_of_joining || (overlaps == 0 && grid.is_none()))
        {
            self.answers.doubt(Question::When, true, format!(
                "people meet only if they also share the time in {}, which may not be when they were there; to join all who share a place, add ⟦--time-column none⟧",
                self.timing.place
            ));
        }
        let (mut pairs, mut spans) = (Vec::with_capacity(overlaps), Vec::new());
        let keeps_times = times.is_some() && self.options.times != ReadTimes::No;
        for (at, stay) in stays.iter().enumerate() {
            let others = companions(&stays, at);
            pairs.extend(others.iter().map(|other| (stay.person, other.person)));
            if keeps_times {
                spans.extend(others.iter().map(|other| [other.start, other.end.min(stay.end)]));
            }
        }
        self.timing.row_of_edge = (0..spans.len() as u32).collect();
        if let Some((times, _)) = &mut times {
            times.spans = spans;
        }
        let weights = if self.options.values == EdgeValues::None { 0 } else { overlaps };
        (self.values, self.weighted_edges) = (vec![1.0; weights], 0);
        let repeats = self.pairs.len() - stays.len();
        (self.pairs, self.directions) = (pairs, vec![Direction::Undirected; overlaps]);
        Ok(repeats)
    }

    /// Returns the numbers of places and of overlaps, without listing the overlaps.
    fn count_overlaps(&self, stays: &[Stay]) -> Result<(usize, usize), Error> {
        let at_place = |same: &[Stay]| {
            let overlaps: u64 = (0..same.len()).map(|at| companions(same, at).len() as u64).sum();
            (overlaps, same[0].place)
        };
        let each: Vec<(u64, u32)> =
            stays.chunk_by(|a, b| a.place == b.place).map(at_place).collect();
        let all: u64 = each.iter().map(|place| place.0).sum();
        match each.iter().max() {
            Some(&(most, place)) if all > MAX_OVERLAPS => {
                let message = format!(
                    "its places make {all} pairs of people, over the limit of {MAX_OVERLAPS}; the place `{}` alone makes {most}. Leave it out, split it, or keep less time with ⟦--since⟧ and ⟦--until⟧",
                    shown(&self.places.text(place))
                );
                Err(self.source.error(None, message))
            }
            _ => Ok((each.len(), all as usize)),
        }
    }
}

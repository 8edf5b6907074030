//! Determines when each row ends: at the event that closes it, on its last day, or on the day
//! after.

use super::Builder;
use crate::answers::{AS_ASKED, Given};
use crate::error::counted;
use crate::times::reader::{OPEN, Settled};
use crate::times::ticks::{DAY, SECOND, SERIAL_DATES, Ticks};
use crate::{Error, Question, ReadTimes, TimeUnit};

/// The longest mean length at which rows with plain numeric times are taken to count days.
const LONGEST_STAY: Ticks = 100 * SECOND;

impl Builder<'_> {
    /// Returns the key that the rows of one contact share. The order of the two ids is ignored only
    /// if they are two people who can infect each other.
    fn contact_of(&self, edge: usize) -> (u32, u32) {
        let ((u, v), options) = (self.pairs[edge], self.options);
        let is_ordered = options.places || options.directed.unwrap_or(self.declared_directed);
        if is_ordered { (u, v) } else { (u.min(v), u.max(v)) }
    }

    /// Joins each opening event and its closing event into one row. Without `times`, events are
    /// taken in the order of the rows.
    pub(super) fn join_events(&mut self, mut times: Option<&mut Settled>) {
        let closing = std::mem::take(&mut self.timing.closing);
        let row_of = |edge: usize| self.timing.row_of_edge[edge] as usize;
        let event = |edge: usize| {
            let time = times.as_ref().map_or(edge as Ticks, |times| times.spans[row_of(edge)][0]);
            (self.contact_of(edge), time, closing.binary_search(&edge).is_ok(), edge)
        };
        let mut events = Vec::from_iter((0..self.pairs.len()).map(event));
        events.sort_unstable();
        let mut spells = Vec::<(usize, [Ticks; 2])>::new();
        for events in events.chunk_by(|a, b| a.0 == b.0) {
            let first = spells.len();
            for at_once in events.chunk_by(|a, b| a.1 == b.1) {
                let ((_, time, only_closes, edge), closes) =
                    (at_once[0], at_once[at_once.len() - 1].2);
                match spells[first..].last_mut().map(|spell| &mut spell.1[1]) {
                    // A contact that closes and reopens at the same instant continues.
                    Some(end) if *end == OPEN[1] => *end = if only_closes { time } else { *end },
                    None if only_closes => spells.push((edge, [OPEN[0], time])),
                    _ if only_closes => {}
                    _ => spells.push((edge, [time, if closes { time } else { OPEN[1] }])),
                }
            }
        }
        let mut is_kept = vec![false; self.pairs.len()];
        for &(edge, span) in &spells {
            is_kept[edge] = true;
            times.iter_mut().for_each(|times| times.spans[row_of(edge)] = span);
        }
        self.notes.push(format!(
            "{} that open and close make {}",
            counted(events.len(), "event"),
            counted(spells.len(), "contact")
        ));
        self.retain_edges(&is_kept);
    }

    /// Returns the length of a day in the file's time unit, if every end is a whole day. Plain
    /// numbers may count days.
    fn day_of_ends(&self, times: &Settled) -> Option<Ticks> {
        let day = match times.scale.unit {
            TimeUnit::Unknown => SECOND,
            _ => times.scale.counted_in.unwrap_or(DAY),
        };
        times.spans.iter().all(|span| span[1] == OPEN[1] || span[1] % day == 0).then_some(day)
    }

    /// Infers whether ends are inclusive, from when a person's next stay or a pair's next row
    /// begins. If that shows nothing, the evidence of the columns is used.
    fn find_last_days(&self, times: &Settled, day: Ticks) -> Option<(bool, String)> {
        let row = |edge: usize| {
            let (first, second) = self.contact_of(edge);
            (
                (first, if self.options.places { 0 } else { second }),
                times.spans[self.timing.row_of_edge[edge] as usize],
            )
        };
        let mut rows = Vec::from_iter((0..self.pairs.len()).map(row));
        rows.sort_unstable();
        rows.dedup();
        let begin_after = |days: Ticks| {
            let follows = |two: &&[(_, [Ticks; 2])]| {
                two[0].0 == two[1].0 && two[0].1[1].checked_add(days * day) == Some(two[1].1[0])
            };
            rows.windows(2).filter(follows).count()
        };
        let [before, same, next, later] = [-1, 0, 1, 2].map(begin_after);
        let what = if self.options.places { "a person's next stay" } else { "a pair's next row" };
        let evidence =
            |when: &str, count| format!("{what} begins on the {when}, {}", counted(count, "time"));
        if same > 2 * before.max(next).max(later) {
            Some((false, evidence("day of an end", same)))
        } else if same == 0 && next > 2 * before.max(later).max(1) {
            Some((true, evidence("day after an end", next)))
        } else {
            self.timing.inclusive_end.clone().filter(|own| own.0 || next <= same + later)
        }
    }

    /// Decides whether a row includes the day of its end. If it does, the end is moved to the
    /// following day.
    pub(super) fn settle_ends(&mut self, times: &mut Settled) -> Result<(), Error> {
        let (options, day) = (self.options, self.day_of_ends(times));
        let closed =
            || times.spans.iter().filter(|span| !span.iter().any(|time| OPEN.contains(time)));
        let are_days = |day: &Ticks| match times.scale.unit {
            TimeUnit::Unknown => {
                let is_named = self.timing.place.to_lowercase().contains("day")
                    || SERIAL_DATES.contains(&(times.range()[0] / SECOND));
                let length: Ticks =
                    closed().map(|[start, end]| (end - start).clamp(0, 100 * LONGEST_STAY)).sum();
                (options.places || is_named) && length <= LONGEST_STAY * closed().count() as Ticks
            }
            _ => *day >= DAY,
        };
        let found = match (options.inclusive_end, day) {
            (Some(true), None) => {
                let message = "has ends that are not whole days, so ⟦--inclusive-end⟧ cannot add their last day; leave it out";
                return Err(self.source.error(None, message));
            }
            (Some(is_inclusive), _) => Some((is_inclusive, AS_ASKED.into())),
            (None, day) => match day.filter(are_days) {
                Some(day) => self.find_last_days(times, day),
                None => return Ok(()),
            },
        };
        let (is_inclusive, evidence) = found.clone().unwrap_or_default();
        if found.is_none() {
            let doubt = "an end is read as the day of leaving, which is not part of the row, but may be its last day; add ⟦--inclusive-end⟧ if it is, or ⟦--exclusive-end⟧";
            let matters = match options.places {
                true => self.has_handovers(times),
                false => matches!(options.times, ReadTimes::From(_)) || options.window().is_some(),
            };
            self.notes.extend(
                (!matters && matches!(options.times, ReadTimes::From(_))).then(|| doubt.into()),
            );
            self.answers.doubt(Question::HowLong, matters, doubt.into());
        }
        let Given { words, options: pins, .. } =
            self.answers.get(Question::HowLong).cloned().unwrap_or_default();
        let (rule, pin) = if is_inclusive {
            ("includes", "⟦--inclusive-end⟧")
        } else {
            ("leaves out", "⟦--exclusive-end⟧")
        };
        self.answers.give(
            Question::HowLong,
            &format!("{words}, and {rule} the day of its end"),
            &evidence,
            &format!("{pins} {pin}"),
        );
        if is_inclusive {
            self.notes.push(format!("each row includes the day of its end, since {evidence}"));
            times.last_day = day;
            times
                .spans
                .iter_mut()
                .for_each(|span| span[1] = span[1].saturating_add(day.unwrap_or(0)));
        }
        Ok(())
    }

    /// Returns whether someone arrives at a place on the day on which another person's stay there
    /// ends.
    fn has_handovers(&self, times: &Settled) -> bool {
        let stays = |side: usize| {
            let stay = move |(&(person, place), &row): (&(u32, u32), &u32)| {
                (place, times.spans[row as usize][side], person)
            };
            self.pairs.iter().zip(&self.timing.row_of_edge).map(stay)
        };
        let mut ends = Vec::from_iter(stays(1));
        ends.sort_unstable();
        stays(0).any(|(place, start, person)| {
            let later = ends[ends.partition_point(|end| (end.0, end.1) < (place, start))..].iter();
            later.take_while(|end| (end.0, end.1) == (place, start)).any(|end| end.2 != person)
        })
    }

    /// Checks that no row ends before it starts. With `skip_incomplete` such rows are dropped, and
    /// otherwise the error gives the line of the first.
    pub(super) fn check_spans(&mut self, times: &mut Settled) -> Result<(), (usize, String)> {
        let Some(row) = times.spans.iter().position(|[start, end]| start > end) else {
            return Ok(());
        };
        if !self.options.skip_incomplete || !self.options.uses_times() {
            let [start, end] = times.spans[row].map(|time| times.scale.written(time));
            let fix = "correct it, add ⟦--skip-incomplete⟧ to skip such rows, or add ⟦--end-column none⟧ to ignore every end";
            return Err((
                times.lines[row],
                format!("this row starts at {start}, which is after its end, {end}; {fix}"),
            ));
        }
        let is_kept = Vec::from_iter(
            self.timing.row_of_edge.iter().map(|&row| times.spans[row as usize].is_sorted()),
        );
        self.skipped += is_kept.iter().filter(|&&is_kept| !is_kept).count();
        self.retain_edges(&is_kept);
        times.spans.iter_mut().for_each(|span| span[1] = span[1].max(span[0]));
        Ok(())
    }
}

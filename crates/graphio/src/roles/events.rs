//! Finds the column of an event log that says whether a row opens or closes a contact.

use std::collections::{BTreeSet, HashMap};

use super::account::Account;
use crate::Question;
use crate::cells::same_value;
use crate::error::{listed, shown};
use crate::tabular::names::{self, is_among};
use crate::tabular::rows::Row;
use crate::times::reader::{Settled, TimeReader};
use crate::times::ticks::Ticks;

/// The fewest contacts that must open and then close. With fewer, the values may alternate by
/// chance.
const TELLING_CONTACTS: usize = 4;
/// Values that usually open a contact. With one of these, half as many contacts are enough
/// evidence.
const OPENINGS: &str = "up open connect connected start begin enter entry join arrive add";

/// A row of the sample, with its time.
type Event<'a> = (Ticks, &'a Row<'a>);

/// How well each pair's rows alternate, supposing that one value of a column opens a contact and
/// any other value closes it.
struct Turns<'a> {
    column: usize,
    opening: &'a str,
    /// The number of contacts that open and later close.
    closed: usize,
    /// The number of rows that open a contact that is already open, or close a contact that is not
    /// open.
    out_of_turn: usize,
}

impl<'a> Account<'a> {
    /// Returns the times of the sampled rows, if they can be parsed.
    pub(super) fn first_times(&self) -> Option<Settled> {
        let (mut reader, rows) = (TimeReader::new(self.times.clone()), self.table.sample);
        self.times.start.first()?;
        rows.iter().try_for_each(|row| reader.push(row.line, |at| row.cell(at))).ok()?;
        reader.finish(true).ok()
    }

    /// Returns the sampled rows in time order, or in file order if their times cannot be parsed.
    fn events(&self) -> Vec<Event<'a>> {
        let times = self.first_times();
        let time = |row: usize| times.as_ref().map_or(row as Ticks, |times| times.spans[row][0]);
        let mut events =
            Vec::from_iter((0..).map(time).take(self.table.rows).zip(self.table.sample));
        events.sort_by_key(|event| event.0);
        events
    }

    /// Returns the best-fitting reading of `column` in which one of `openings` opens a contact.
    fn turns(
        &self,
        events: &[Event<'a>],
        column: usize,
        openings: &[&'a str],
    ) -> Option<Turns<'a>> {
        // Some logs swap a pair's ids between its opening and closing rows, and other logs list
        // both orders.
        let reading = |(opening, may_swap): (&'a str, bool)| {
            let (mut opened, mut turns) =
                (HashMap::new(), Turns { column, opening, closed: 0, out_of_turn: 0 });
            for &(time, row) in events {
                let id = |end: &Vec<usize>| Vec::from_iter(end.iter().map(|&at| row.cell(at)));
                let [u, v] = self.ends.each_ref().map(id);
                let pair = if may_swap && v < u { [v, u] } else { [u, v] };
                if same_value(row.cell(column), opening) {
                    turns.out_of_turn += usize::from(opened.insert(pair, time).is_some());
                } else if let Some(start) = opened.remove(&pair) {
                    turns.closed += usize::from(start < time);
                } else {
                    turns.out_of_turn += 1;
                }
            }
            turns
        };
        let readings = openings.iter().take(4).flat_map(|&value| [(value, true), (value, false)]);
        readings.map(reading).max_by_key(Turns::merit)
    }

    fn values_in(&self, column: usize) -> Vec<&'a str> {
        Vec::from_iter(BTreeSet::from_iter(self.table.sample.iter().map(|row| row.cell(column))))
    }

    /// Returns the option that names the column `at`. The `opening` value is included unless a
    /// shell would need it quoted.
    pub(super) fn event_option(&self, at: usize, opening: &str) -> String {
        let is_plain = opening.chars().all(|c| c.is_alphanumeric() || "+-_.".contains(c));
        let value = if is_plain { format!("={opening}") } else { String::new() };
        format!("⟦--event-column {}{value}⟧", self.table.heading.handle(at))
    }

    /// Takes the event column that the user named or that a KONECT file has `declared`, or else
    /// looks for one.
    pub(crate) fn find_events(&mut self, declared: bool) -> Result<(), String> {
        let heading = self.table.heading;
        let declared = (declared && heading.width > 2).then_some(("3", Some("+1")));
        let Some((name, opening)) = self.options.events().or(declared) else {
            self.infer_events();
            return Ok(());
        };
        if heading.is_none(name) {
            return Ok(());
        } else if self.times.has_ends() {
            return Err(
                "has both events and ends; add ⟦--end-column none⟧, or ⟦--event-column none⟧"
                    .into(),
            );
        }
        let at = heading.require(name)?;
        let all = self.values_in(at);
        let may_open = |value: &&str| opening.is_none_or(|opening| same_value(value, opening));
        let openings = Vec::from_iter(all.iter().copied().filter(may_open));
        let turns = self.turns(&self.events(), at, &openings).ok_or_else(|| {
            let (opening, column) = (shown(opening.unwrap_or_default()), heading.describe(at));
            format!("has no row with `{opening}` in {column}; it has {}", listed(all))
        })?;
        self.times.event = Some((at, turns.opening.into()));
        Ok(())
    }

    /// Looks for a column with two or three values that alternate within each pair's rows. Weaker
    /// evidence raises a doubt.
    fn infer_events(&mut self) {
        let is_log = !self.times.start.is_empty() && !self.times.has_ends() && !self.is_case_list;
        let open = self
            .free()
            .filter(|(_, own)| is_log && own.distinct() <= 3 && !names::is_period(own.name));
        let open = open
            .map(|(at, _)| (at, self.values_in(at)))
            .filter(|own| (2..=3).contains(&own.1.len()));
        let open = Vec::from_iter(open.take(8));
        let events = if open.is_empty() { Vec::new() } else { self.events() };
        let readings = open.iter().filter_map(|(at, values)| self.turns(&events, *at, values));
        let Some(Turns { column, opening, closed, out_of_turn }) =
            readings.max_by_key(Turns::merit)
        else {
            return;
        };

        let is_named = is_among(&opening.to_lowercase(), OPENINGS);
        // Two waves of a survey also alternate, but in a survey the time determines the wave.
        let columns = &self.table.columns;
        let mut time = self.times.start.iter().filter_map(|part| columns.get(part.0));
        let goes_by_time = events
            .is_sorted_by_key(|event| !same_value(event.1.cell(column), opening))
            || time.any(|part| columns[column].follows_from(part));
        let is_telling = (is_named && 2 * closed >= TELLING_CONTACTS)
            || (!goes_by_time && closed >= TELLING_CONTACTS);
        let is_likely = closed >= 2 && 2 * out_of_turn <= closed && 4 * closed >= events.len();
        if is_telling && 20 * out_of_turn <= closed && 3 * closed >= events.len() {
            self.times.event = Some((column, opening.into()));
        } else if is_likely || (is_named && closed > 0) {
            let doubt = format!(
                "each row is read as one moment, but {} takes turns in each pair's rows, as if it opens and closes a contact; add {}, or ⟦--event-column none⟧",
                self.table.heading.describe(column),
                self.event_option(column, opening)
            );
            let matters = self.options.reads_times() || self.options.counts_contacts();
            self.doubt(Question::HowLong, matters, &[column], doubt);
        }
    }
}

impl Turns<'_> {
    fn merit(&self) -> i64 {
        2 * self.closed as i64 - self.out_of_turn as i64
    }
}

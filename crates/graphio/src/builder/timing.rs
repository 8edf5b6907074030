//! Records the time of each edge if the run needs times, and applies the time window of `since` and
//! `until`.

use super::{Builder, Direction};
use crate::roles::Account;
use crate::times::reader::{Settled, TimeReader};
use crate::times::ticks::{Ticks, as_float};
use crate::times::window::Window;
use crate::{Contact, Error, Question, ReadTimes, Role, Timeline};

#[derive(Default)]
pub(super) struct Timing {
    /// The parser of times. It is `None` if there are no times to read, or if reading them has been
    /// abandoned.
    reader: Option<TimeReader>,
    /// A description of the columns that hold the times, for messages.
    pub place: String,
    /// The row that the next edge comes from.
    pub row: u32,
    /// The row that each edge comes from.
    pub row_of_edge: Vec<u32>,
    /// The edges that close a contact, in order, if the file is a log of events.
    pub closing: Vec<usize>,
    has_events: bool,
    has_ends: bool,
    /// Whether the columns show that ends are inclusive, with the evidence.
    pub inclusive_end: Option<(bool, String)>,
    /// Whether each row may continue before and after the part of the log that is to be repeated.
    pub runs_on: Vec<[bool; 2]>,
}

impl Timing {
    #[inline]
    pub(super) fn count_edge(&mut self) {
        if self.reader.is_some() {
            self.row_of_edge.push(self.row);
        }
    }
}

impl Builder<'_> {
    /// Takes over the answers that were inferred from the columns. Adds a note on where the times
    /// are, and starts reading them if the run needs them.
    pub(crate) fn take_account(&mut self, account: Account<'_>) {
        (self.clues.has_reversed_rows, self.clues.has_uneven_mirrors) = account.reversed_rows();
        self.clues.days = account.days();
        let (place, columns) = (account.describe_times(), account.times);
        self.answers.append(account.answers);
        (self.timing.has_events, self.timing.has_ends) =
            (columns.event.is_some(), !columns.end.is_empty());
        let Some(place) = place else { return };
        let (note, is_routine) = match self.options.times {
            ReadTimes::From(_) => (format!("times are in {place}"), true),
            _ => (
                format!(
                    "times are in {place}, but their order is ignored: each pair's contacts are aggregated into one edge. To follow the order, add ⟦--step⟧"
                ),
                false,
            ),
        };
        self.add_note(note, is_routine);
        // The times are needed to tell which rows record the same contact.
        let options = self.options;
        let may_be_mirrored = self.clues.has_reversed_rows
            && options.directed != Some(true)
            && options.mirrored != Some(false);
        let is_needed = options.reads_times()
            || (options.counts_contacts() && (may_be_mirrored || self.timing.has_events));
        (self.timing.place, self.timing.inclusive_end) = (place, columns.inclusive_end.clone());
        self.timing.reader = is_needed.then(|| TimeReader::new(columns));
    }

    /// Adds a row that closes a contact.
    pub(crate) fn add_closing(&mut self, ends: [u32; 2], direction: Direction) {
        self.timing.closing.push(self.pairs.len());
        self.add_plain_edge(ends, direction);
    }

    #[inline]
    pub(crate) fn reads_times(&self) -> bool {
        self.timing.reader.is_some()
    }

    /// Returns whether the row lacks a time that this run needs.
    pub(crate) fn lacks_time<'r>(&self, cell: impl Fn(usize) -> &'r str) -> bool {
        let reader = self.timing.reader.as_ref().filter(|_| self.options.uses_times());
        reader.is_some_and(|reader| reader.lacks_time(cell))
    }

    /// Reads the times of a new row. `cell` returns the row's cell in a given column.
    #[inline]
    pub(crate) fn set_time<'r>(
        &mut self,
        line: usize,
        cell: impl Fn(usize) -> &'r str,
    ) -> Result<(), Error> {
        let Some(reader) = &mut self.timing.reader else { return Ok(()) };
        self.timing.row = reader.spans.len() as u32;
        reader.push(line, cell).or_else(|problem| {
            let comma = if self.timing.place.contains(", with") { "," } else { "" };
            self.give_up_times(line, format!("the time in {}{comma} {problem}", self.timing.place))
        })
    }

    fn give_up_times(&mut self, line: usize, problem: String) -> Result<(), Error> {
        if self.options.uses_times() {
            return Err(self.source.error(line, problem));
        }
        let note = format!("⟦--step⟧ would fail at line {line}: {problem}");
        self.answers.give(Question::When, "the times cannot be read", &note, "");
        self.answers.give(Question::HowLong, "it does not count", "the times cannot be read", "");
        self.notes.extend(self.options.reads_times().then_some(note));
        (self.timing.reader, self.timing.row_of_edge) = (None, Vec::new());
        Ok(())
    }

    /// Returns the start and end of each row, if times were read.
    pub(super) fn settle_times(&mut self) -> Result<Option<Settled>, Error> {
        let options = self.options;
        let reader =
            self.timing.reader.take().filter(|_| self.timing.row_of_edge.len() == self.pairs.len());
        let read = reader.map(|reader| reader.finish(options.time_column().is_some())).transpose();
        let mut times =
            read.or_else(|(line, problem)| self.give_up_times(line, problem).map(|()| None))?;
        if self.timing.has_events {
            self.join_events(times.as_mut());
        } else if options.events().is_some_and(|events| events.0 != "none") {
            return Err(self.source.error(
                None,
                "is not a table with a row for each event; leave out ⟦--event-column⟧",
            ));
        }
        let is_declined =
            options.time_column().is_some_and(|name| options.places || name == "none");
        let needs = match times {
            Some(mut times) => {
                if self.timing.has_ends {
                    self.settle_ends(&mut times)?;
                }
                if !times.lines.is_empty() || self.timing.has_events {
                    times.close_open_rows();
                }
                if let Err((line, problem)) = self.check_spans(&mut times) {
                    return self.give_up_times(line, problem).map(|()| None);
                }
                self.notes.extend(times.notes.drain(..).filter(|_| options.reads_times()));
                let columns = self.answers.get(Question::When).cloned().unwrap_or_default().options;
                for doubt in times.doubts.drain(..) {
                    let doubt = doubt.replace("⟦--time-column⟧", &columns);
                    self.answers.doubt(Question::When, options.reads_times(), doubt);
                }
                return Ok(Some(times));
            }
            None if options.window().is_some() => "⟦--since⟧ and ⟦--until⟧ need",
            None if matches!(options.times, ReadTimes::From(_)) && !is_declined => "⟦--step⟧ needs",
            None => return Ok(None),
        };
        let message = format!(
            "has no time for every edge, which {needs}; name their column or attribute with ⟦--time-column⟧"
        );
        Err(self.source.error(None, message))
    }

    /// Drops the edges outside the time window, and clips the others to it. Returns the remaining
    /// timeline, with its contacts still empty.
    pub(super) fn keep_window(&mut self, times: &mut Settled) -> Result<Timeline, Error> {
        let starts = || times.spans.iter().map(|span| span[0]);
        let Some(bounds) = self.options.window() else {
            return Ok(Timeline::new(times.scale, starts()));
        };
        let [first, last] = [starts().min(), starts().max()].map(Option::unwrap_or_default);
        let window = Window::parse(bounds, times.scale, self.options.time_format.as_deref(), first)
            .map_err(|message| self.source.error(None, message))?;
        let window = self.options.part.map_or(window, |part| window.within(part.own()));
        let given = ["--since", "--until"].into_iter().zip(bounds);
        for doubt in given.filter_map(|(flag, text)| times.scale.doubt_on_bare_number(flag, text?))
        {
            self.answers.doubt(Question::When, true, doubt);
        }
        if self.options.part.is_some_and(|part| part.is_repeated()) {
            let [from, to] = window.0;
            let runs_on = |&[start, end]: &[Ticks; 2]| {
                [start < from || start == first, end > to || end + 1 == to]
            };
            self.timing.runs_on = times.spans.iter().map(runs_on).collect();
        }
        let within = || times.spans.iter().filter_map(|&span| window.clip(span));
        let (rows, kept) = (times.spans.len(), within().count());
        if kept == 0 {
            let [first, last] = [first, last].map(|time| times.scale.in_words(time));
            let message = format!(
                "has no row within ⟦--since⟧ and ⟦--until⟧; its times run from {first} to {last}"
            );
            return Err(self.source.error(None, message));
        }
        let timeline = Timeline::new(times.scale, within().map(|span| span[0]));

        let shares_weight = self.has_own_values() && self.value_role() == Role::Weight;
        let mut is_kept = Vec::with_capacity(self.pairs.len());
        for (edge, &row) in self.timing.row_of_edge.iter().enumerate() {
            let [start, end] = times.spans[row as usize];
            let clipped = window.clip([start, end]);
            if let Some([from, to]) =
                clipped.filter(|[from, to]| shares_weight && to - from < end - start)
            {
                self.values[edge] = self.values[edge] * as_float(to - from) / as_float(end - start);
            }
            is_kept.push(clipped.is_some());
        }
        self.retain_edges(&is_kept);
        let is_cut = |span: &&[Ticks; 2]| window.clip(**span).is_some_and(|own| own != **span);
        let cut = match times.spans.iter().filter(is_cut).count() {
            0 => String::new(),
            cut => format!(", {cut} of them only in part"),
        };
        times.spans.iter_mut().for_each(|span| *span = window.clip(*span).unwrap_or(*span));
        self.clues.days = None;
        self.add_note(
            format!("the window of time keeps {kept} of {rows} rows{cut}; every node stays a node"),
            self.options.since.is_none() && self.options.until.is_none(),
        );
        Ok(timeline)
    }

    /// Returns the timed contacts. The edges must be final and must refer to the final node
    /// numbers.
    pub(super) fn contacts(&self, times: &Settled) -> Vec<Contact> {
        let has_values = self.has_own_values();
        let contact = |(edge, &ends): (usize, &(u32, u32))| {
            let row = self.timing.row_of_edge[edge];
            Contact::new(
                ends,
                row,
                times.spans[row as usize],
                self.values.get(edge).copied().filter(|_| has_values),
            )
        };
        let mut contacts = Vec::with_capacity(self.pairs.len());
        contacts.extend(self.pairs.iter().enumerate().filter(|(_, (u, v))| u != v).map(contact));
        contacts
    }
}

//! Keeps each edge's time, if times are needed, and the edges within a window of time.

use super::Builder;
use crate::times::columns::TimeColumns;
use crate::times::reader::{Settled, TimeReader};
use crate::times::ticks::{Ticks, as_float};
use crate::times::window::Window;
use crate::{Contact, Error, ReadTimes, Role, Timeline};

#[derive(Default)]
pub(super) struct Timing {
    /// `None` if there are no times to read, and once reading has been given up.
    reader: Option<TimeReader>,
    /// Where they are, in words.
    pub place: String,
    /// The row that the next edge comes from.
    pub row: u32,
    /// By edge: its row.
    pub row_of_edge: Vec<u32>,
    /// By row, for a part that is to be repeated: whether it may run on before the part, and after it.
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
    /// Says where the times are, and reads them from here on if they are needed.
    pub(crate) fn expect_times(&mut self, columns: TimeColumns, place: String) {
        self.notes.push(match self.options.times {
            ReadTimes::From(_) => format!("times are in {place}"),
            _ => format!(
                "times are in {place}, but their order is ignored: each pair's contacts are aggregated into one edge. To follow the order, add ⟦--step⟧"
            ),
        });
        self.timing.reader = self.options.reads_times().then(|| TimeReader::new(columns));
        self.timing.place = place;
    }

    #[inline]
    pub(crate) fn reads_times(&self) -> bool {
        self.timing.reader.is_some()
    }

    /// Whether the row lacks a time that this run needs.
    pub(crate) fn lacks_time<'r>(&self, cell: impl Fn(usize) -> &'r str) -> bool {
        let reader = self.timing.reader.as_ref().filter(|_| self.options.uses_times());
        reader.is_some_and(|reader| reader.lacks_time(cell))
    }

    /// Starts a row, whose cells by column are `cell`.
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
        self.notes.push(format!("⟦--step⟧ would fail at line {line}: {problem}"));
        self.timing = Timing::default();
        Ok(())
    }

    /// Each row's times, if they were read.
    pub(super) fn settle_times(&mut self) -> Result<Option<Settled>, Error> {
        let options = self.options;
        let reader =
            self.timing.reader.take().filter(|_| self.timing.row_of_edge.len() == self.pairs.len());
        let is_declined = options.places && options.time_column().is_some();
        let needs = match reader.map(|reader| reader.finish(options.time_column().is_some())) {
            Some(Ok(mut settled)) => {
                self.notes.append(&mut settled.notes);
                self.doubts.append(&mut settled.doubts);
                return Ok(Some(settled));
            }
            Some(Err((line, problem))) => return self.give_up_times(line, problem).map(|()| None),
            None if options.window().is_some() => "⟦--since⟧ and ⟦--until⟧ need",
            None if matches!(options.times, ReadTimes::From(_)) && !is_declined => "⟦--step⟧ needs",
            None => return Ok(None),
        };
        let message = format!(
            "has no time for every edge, which {needs}; name their column or attribute with ⟦--time-column⟧"
        );
        Err(self.source.error(None, message))
    }

    /// Drops the edges outside the window, and cuts the others to it. Returns the timeline that is
    /// left, with no contacts yet.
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
        self.doubts
            .extend(given.filter_map(|(flag, text)| times.scale.doubt_on_bare_number(flag, text?)));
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

        let (shares_weight, mut next) =
            (self.has_own_values() && self.value_role() == Role::Weight, 0);
        for edge in 0..self.pairs.len() {
            let row = self.timing.row_of_edge[edge];
            let [start, end] = times.spans[row as usize];
            let Some([from, to]) = window.clip([start, end]) else {
                self.keep_nodes(self.pairs[edge].into());
                continue;
            };
            (self.pairs[next], self.directions[next]) = (self.pairs[edge], self.directions[edge]);
            self.timing.row_of_edge[next] = row;
            if let Some(&value) = self.values.get(edge) {
                let is_cut = shares_weight && to - from < end - start;
                self.values[next] = if is_cut {
                    value * as_float(to - from) / as_float(end - start)
                } else {
                    value
                };
            }
            next += 1;
        }
        self.pairs.truncate(next);
        self.directions.truncate(next);
        self.values.truncate(next);
        self.timing.row_of_edge.truncate(next);
        let is_cut = |span: &&[Ticks; 2]| window.clip(**span).is_some_and(|own| own != **span);
        let cut = match times.spans.iter().filter(is_cut).count() {
            0 => String::new(),
            cut => format!(", {cut} of them only in part"),
        };
        times.spans.iter_mut().for_each(|span| *span = window.clip(*span).unwrap_or(*span));
        self.notes.push(format!(
            "the window of time keeps {kept} of {rows} rows{cut}; every node stays a node"
        ));
        Ok(timeline)
    }

    /// The edges must be final, and by their nodes.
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

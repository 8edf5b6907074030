//! Reads line lists, which are tables of cases or of earlier doses. It determines which rows count,
//! each person's status, and the dates.

use std::collections::{BTreeMap, BTreeSet};

use super::dates;
use super::node_list::{ListKind, NodeList};
use super::sheet::Sheet;
use super::status::Status;
use crate::cells::folded;
use crate::error::{counted, listed, shown};
use crate::tabular::names::has_word;
use crate::tabular::rows::Row;
use crate::times::cell::is_date;
use crate::times::columns::is_missing;
use crate::{Error, Labels, Source, Today};

/// The names of columns that say which rows are cases.
pub(super) const STATUS_NAMES: [&str; 14] = [
    "infected",
    "isinfected",
    "status",
    "state",
    "infectionstatus",
    "diseasestatus",
    "casestatus",
    "compartment",
    "result",
    "testresult",
    "positive",
    "infectious",
    "case",
    "seed",
];
/// The names of columns that say how a case ended. Such a column is empty while the case is
/// ongoing.
const OUTCOME_NAMES: [&str; 3] = ["outcome", "caseoutcome", "currentstatus"];
/// Words that suggest that a column says when a case began.
const BEGINNING_WORDS: &str = "onset symptoms symptom infection";
/// Words that identify the onset column, in order of preference.
const ONSET_WORDS: [&str; 2] = ["onset", "infectious symptom symptoms ill illness sick"];
/// Words that suggest a time. A column that is not clearly named as the dates must have one of
/// these words or hold dates.
const TIME_WORDS: &str = "onset date day time start from";
/// Words that identify the column of vaccination dates, in order of preference.
const DOSE_WORDS: [&str; 3] = ["date", "vaccinated vaccination given", "day time"];
/// Words that show that a column holds a duration, or the time of some other event.
const OTHER_WORDS: &str =
    "age since ago to days duration delay period interval until end birth dob due next";
/// Words that suggest that a column says whether or when a case ended.
const ENDING_WORDS: &str = "recovered recovery immune removed dead died death";
/// Further words for the end of a case. They are looked for only if the table's onsets are read.
const LEAVING_WORDS: &str = "outcome discharge discharged isolation isolated removal";

/// A line list that has a header, with the roles of its columns.
pub(super) struct LineList<'a> {
    source: &'a Source,
    sheet: &'a Sheet<'a>,
    kind: ListKind,
    today: Option<&'a Today>,
    ids: usize,
    /// The column that says which rows count.
    status: Option<usize>,
    outcome: Option<usize>,
    /// The column of the onsets or of the vaccination dates.
    dates: Option<usize>,
}

fn cells<'a>(sheet: &'a Sheet<'_>, column: usize) -> impl Iterator<Item = &'a str> {
    sheet.rows.iter().map(move |row| row.cell(column)).filter(|cell| !is_missing(cell))
}

/// Returns whether a column holds a date, or holds digits under a name that suggests a time.
fn may_hold_times(sheet: &Sheet<'_>, column: usize) -> bool {
    let is_named_for_time = has_word(&sheet.names[column], TIME_WORDS);
    cells(sheet, column).any(|cell| {
        is_date(cell) || (is_named_for_time && cell.contains(|c: char| c.is_ascii_digit()))
    })
}

impl<'a> LineList<'a> {
    pub(super) fn new(
        source: &'a Source,
        sheet: &'a Sheet<'a>,
        ids: usize,
        kind: ListKind,
        today: Option<&'a Today>,
    ) -> Self {
        let (flags, words): (&[&str], &[&str]) = match kind {
            ListKind::Infected => (&STATUS_NAMES, if today.is_some() { &ONSET_WORDS } else { &[] }),
            ListKind::Vaccinated => {
                (&["vaccinated", "isvaccinated", "accepted", "given"], &DOSE_WORDS)
            }
            ListKind::Included => (&["included", "include"], &[]),
            ListKind::Other => (&["excluded", "exclude", "infected"], &[]),
        };
        let has_dates = |&at: &usize| {
            at != ids && !has_word(&sheet.names[at], OTHER_WORDS) && may_hold_times(sheet, at)
        };
        let named = |words: &&str| {
            let own = (0..sheet.names.len()).filter(|&at| has_word(&sheet.names[at], words));
            // `onset_date` is preferred to `onset_time`, which may be only a time of day.
            own.filter(has_dates).min_by_key(|&at| !has_word(&sheet.names[at], "date"))
        };
        let dates = words.iter().find_map(named);
        let is_free = |&at: &usize| at != ids && Some(at) != dates;
        // A column called `state` may hold a region and not a status.
        let is_status = |&flag: &usize| {
            folded(&sheet.names[flag]) != "state"
                || sheet.rows.iter().any(|row| Status::of(row.cell(flag)).is_some())
        };
        let status =
            flags.iter().filter_map(|name| sheet.column(&[name])).find(is_free).filter(is_status);
        let outcome =
            sheet.column(&OUTCOME_NAMES).filter(|_| kind == ListKind::Infected && today.is_some());
        Self { source, sheet, kind, today, ids, status, outcome, dates }
    }

    fn name(&self, column: usize) -> String {
        shown(&self.sheet.names[column])
    }

    fn has_date(&self, row: &Row<'_>) -> bool {
        self.dates.is_some_and(|at| !is_missing(row.cell(at)))
    }

    /// Returns the status of the person in `row`. A word whose meaning had to be guessed is added
    /// to `unclear`.
    fn status_of(
        &self,
        row: &Row<'_>,
        unclear: &mut BTreeMap<String, Status>,
    ) -> Result<Status, Error> {
        let is_of_cases = self.kind == ListKind::Infected;
        let mut read = |column: usize| {
            let cell = row.cell(column);
            let guess = Status::guess(cell).filter(|_| is_of_cases);
            unclear.extend(guess.map(|status| (shown(&cell.to_lowercase()), status)));
            Status::of(cell).or(guess).ok_or_else(|| {
                let words = if is_of_cases {
                    "infected, exposed, recovered or susceptible, or "
                } else {
                    ""
                };
                let message = format!(
                    "cannot tell if the {} `{}` counts; write {words}1, 0, yes, no, true or false",
                    self.name(column),
                    shown(cell)
                );
                self.source.error(row.line, message)
            })
        };
        let status = match self.status {
            // Someone with a date is a case, or has had a dose, unless the table says otherwise.
            Some(at) if !(is_missing(row.cell(at)) && self.has_date(row)) => read(at)?,
            _ => Status::Infected,
        };
        let outcome = self.outcome.filter(|&at| !is_missing(row.cell(at)) && status.is_case());
        Ok(outcome.map(read).transpose()?.filter(|&own| own == Status::Recovered).unwrap_or(status))
    }

    pub(super) fn read(&self, labels: &Labels) -> Result<NodeList, Error> {
        let (mut list, mut unclear, mut counted_rows) =
            (NodeList::default(), BTreeMap::new(), Vec::new());
        if let Some(row) = self.first_reserve() {
            let message = "is a reserve of a plan, who may have had no dose; keep only the rows of those who took one, each with its `date`, and with false for `reserve`";
            return Err(self.source.error(row.line, message));
        }
        for row in &self.sheet.rows {
            let status = self.status_of(row, &mut unclear)?;
            let id = row.cell(self.ids);
            let node = match status {
                _ if status.is_case() => Some(
                    labels.require(id).map_err(|message| self.source.error(row.line, message))?,
                ),
                // A person outside the network who is no longer infectious has no effect, so the
                // unknown id is not an error.
                _ => labels.find(id).filter(|_| self.kind == ListKind::Infected),
            };
            match status {
                Status::Infected => list.nodes.extend(node),
                Status::Exposed => [&mut list.nodes, &mut list.exposed]
                    .into_iter()
                    .for_each(|own| own.extend(node)),
                Status::Recovered => list.recovered.extend(node),
                Status::Immune => list.immune.extend(node),
                Status::Susceptible => {}
            }
            let is_datable = matches!(status, Status::Infected | Status::Recovered);
            counted_rows.extend(node.filter(|_| is_datable).map(|node| (node, row)));
            if status == Status::Exposed && self.has_date(row) {
                list.doubts.push(format!(
                    "`{}` is exposed but has an onset, which is not used; remove the onset, or give the status infectious",
                    shown(id)
                ));
            }
        }
        list.notes.extend(self.on_rows(&list));
        self.read_dates(&counted_rows, labels, &mut list)?;
        list.doubts.extend(unclear.into_iter().map(|(word, status)| {
            format!(
                "the word `{word}` is read as {}, which it may not mean; write infectious, exposed, recovered or susceptible in its place",
                status.in_words()
            )
        }));
        let used = [Some(self.ids), self.status, self.outcome, self.dates];
        let unused = (0..self.sheet.names.len()).filter(|&at| !used.contains(&Some(at)));
        list.doubts.extend(unused.filter_map(|at| self.doubt_on_unused(at, labels)));
        Ok(list)
    }

    /// Returns the first row of a table of doses that a plan marks as a reserve.
    fn first_reserve(&self) -> Option<&Row<'_>> {
        let column =
            self.sheet.column(&["reserve"]).filter(|_| self.kind == ListKind::Vaccinated)?;
        self.sheet.rows.iter().find(|row| Status::of(row.cell(column)) == Some(Status::Infected))
    }

    /// Returns the note that says which rows were counted.
    fn on_rows(&self, list: &NodeList) -> Option<String> {
        let (count, rows) = (list.nodes.len(), self.sheet.rows.len());
        let deciding = Vec::from_iter([self.status, self.outcome].into_iter().flatten());
        if deciding.is_empty() {
            let columns = self.sheet.names.iter().enumerate();
            let others = columns
                .filter(|&(at, name)| at != self.ids && Some(at) != self.dates && !name.is_empty());
            let others = Vec::from_iter(others.map(|(_, name)| name));
            return (!others.is_empty()).then(|| {
                format!("all {rows} rows count, whatever they have for {}", listed(others))
            });
        }
        Some(format!(
            "{count} of {rows} rows count{}, by the column{} {}",
            if list.recovered.len() + list.immune.len() > 0 { " as cases" } else { "" },
            if deciding.len() > 1 { "s" } else { "" },
            listed(deciding.iter().map(|&at| &self.sheet.names[at]))
        ))
    }

    /// Records the latest onset, or the earliest dose, of each node in `rows`.
    fn read_dates(
        &self,
        rows: &[(u32, &Row<'_>)],
        labels: &Labels,
        list: &mut NodeList,
    ) -> Result<(), Error> {
        let Some(column) = self.dates else { return Ok(()) };
        let (name, is_of_cases) = (self.name(column), self.kind == ListKind::Infected);
        let Some(today) = self.today else {
            let message = format!(
                "the column `{name}` has the doses' dates, which need ⟦--today⟧; add that, or remove the column if every dose protects already"
            );
            return Err(self.source.error(None, message));
        };
        let what = if is_of_cases { "onset" } else { "date of the dose" };
        let cells = Vec::from_iter(rows.iter().map(|own| own.1));
        let dates = dates::read(self.source, self.sheet, (column, what), &cells, today)?;
        let mut of_node = BTreeMap::<u32, BTreeSet<_>>::new();
        for (&(node, _), ago) in rows.iter().zip(&dates.times) {
            of_node.entry(node).or_default().extend(*ago);
        }
        let chosen =
            |own: &BTreeSet<_>| if is_of_cases { own.first() } else { own.last() }.copied();
        list.dates = of_node.iter().filter_map(|(&node, own)| Some((node, chosen(own)?))).collect();

        let undated = of_node.len() - list.dates.len();
        let mut note = match is_of_cases {
            true => format!("`{name}` is taken for when each case became infectious"),
            false => format!("`{name}` is taken for when each dose was given"),
        };
        note.extend((undated > 0).then(|| match is_of_cases {
            true => format!("; it is empty in {}, where an infectious case starts today and a recovered one has infected no one unseen", counted(undated, "row")),
            false => format!("; it is empty in {}, whose doses protect already", counted(undated, "row")),
        }));
        list.notes.extend([note].into_iter().chain(dates.note));
        list.doubts.extend(dates.doubt);
        if let Some((&node, _)) = of_node.iter().find(|own| own.1.len() > 1) {
            let id = shown(&labels.get(node));
            match is_of_cases {
                true => list.doubts.push(format!("`{id}` has several onsets, and the latest is used; keep one row for each person")),
                false => list.notes.push(format!("some people, such as `{id}`, have several doses, and only the first counts")),
            }
        }
        Ok(())
    }

    /// Returns a doubt about an unused column that may hold the ids, the onsets, or the end of some
    /// cases.
    fn doubt_on_unused(&self, column: usize, labels: &Labels) -> Option<String> {
        let (sheet, name, full_name) = (self.sheet, self.name(column), &self.sheet.names[column]);
        let has_digits =
            || cells(sheet, column).any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        let may_be_the_dates = self.dates.is_none()
            && !has_word(full_name, "birth dob")
            && (may_hold_times(sheet, column)
                || (has_word(full_name, "ago since vaccinated vaccination") && has_digits()));
        match self.kind {
            ListKind::Infected => {}
            ListKind::Vaccinated if may_be_the_dates => {
                return Some(format!(
                    "the column `{name}` is not used, so every dose protects already; if it has the doses' dates, call it `date`"
                ));
            }
            _ => return None,
        }
        let says_when = |words| has_word(full_name, words);
        let is_ending = |row: &&Row<'_>| {
            let cell = row.cell(column);
            let is_set = !is_missing(cell) && Status::of(cell) != Some(Status::Susceptible);
            let is_named =
                says_when(ENDING_WORDS) || (self.today.is_some() && says_when(LEAVING_WORDS));
            Status::says_immune(cell) || (is_set && is_named)
        };
        let is_taken_for_ended = |row: &Row<'_>| {
            matches!(
                self.status_of(row, &mut BTreeMap::new()),
                Ok(Status::Recovered | Status::Immune)
            )
        };
        let is_other_id = |row: &Row<'_>| {
            row.cell(column) != row.cell(self.ids) && labels.find(row.cell(column)).is_some()
        };
        Some(match self.today {
            _ if sheet.rows.iter().filter(is_ending).any(|row| !is_taken_for_ended(row)) => {
                format!(
                    "the column `{name}` is not used, but may say that some people have recovered; give those the `status` recovered, or remove the column"
                )
            }
            None if says_when(BEGINNING_WORDS) && has_digits() => format!(
                "the column `{name}` is not used: every case starts to be infectious when the outbreak does, whatever its onset; to use the onsets, add ⟦--today⟧, which needs ⟦--infectious-period⟧"
            ),
            Some(_)
                if may_be_the_dates
                    || (self.dates.is_none() && says_when(BEGINNING_WORDS) && has_digits()) =>
            {
                format!(
                    "the column `{name}` is not used, so every case starts to be infectious today; if it says when they did, call it `onset`"
                )
            }
            Some(_) if says_when("onset") && !says_when(OTHER_WORDS) && has_digits() => format!(
                "the onsets are in `{}`, but `{name}` may be the column meant; keep one of the two",
                self.name(self.dates?)
            ),
            Some(_)
                if says_when("patient person participant")
                    && sheet.rows.iter().all(is_other_id) =>
            {
                format!(
                    "the ids are in `{}`, but `{name}` holds ids of the network too; call the right column `node`, and remove the other",
                    self.name(self.ids)
                )
            }
            _ => return None,
        })
    }
}

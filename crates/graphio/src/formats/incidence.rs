//! The reader of incidence matrices, which have a row for each person and a column for each place.
//! A cell is marked if the person was at the place.

use super::footnotes::is_total;
use super::matrix::entry;
use crate::builder::{Builder, Direction};
use crate::cells::{is_spreadsheet_error, number};
use crate::error::shown;
use crate::tabular::header::title_rows;
use crate::tabular::heading::Heading;
use crate::tabular::names;
use crate::tabular::profile::counts_rows;
use crate::tabular::rows::Row;
use crate::{EdgeColumn, Error, Role};

/// Names of 0/1 columns that describe a person and are not places.
const STATES: &str = "male female infected positive vaccinated immune symptomatic";

pub(super) struct Incidence {
    /// The number of rows above the first person.
    pub skipped: usize,
    heading: Heading,
    /// The column of the people's ids. If there is none, people are numbered from 1.
    people: Option<usize>,
    places: Vec<usize>,
    rows: usize,
}

fn is_mark(cell: &str) -> bool {
    matches!(entry(cell), Some(0.0 | 1.0))
}

impl Incidence {
    /// Returns the layout if the table is an incidence matrix. `is_asked` says that the user asked
    /// for places, in which case less evidence is needed.
    pub(super) fn find(sample: &[Row<'_>], header: Option<bool>, is_asked: bool) -> Option<Self> {
        let title =
            sample.iter().take(title_rows(sample)).take_while(|row| row.cells.len() == 1).count();
        let (top, below) = sample[title..].split_first()?;
        let has_header = header.unwrap_or_else(|| {
            top.cell(0).is_empty() || !top.cells.iter().skip(1).all(|cell| is_mark(cell))
        });
        let body: Vec<&Row<'_>> = sample[title + usize::from(has_header)..]
            .iter()
            .filter(|row| !is_total(row.cell(0)))
            .collect();
        let widest = body.iter().map(|row| row.cells.len()).max()?;
        let mut names: Vec<String> =
            top.cells.iter().filter(|_| has_header).map(|name| name.to_string()).collect();
        if has_header
            && below
                .iter()
                .all(|row| row.cells.len() == names.len() + 1 && is_mark(row.cell(names.len())))
        {
            names.insert(0, String::new());
        }
        let heading = Heading { width: widest.max(names.len()), names, are_attributes: false };
        if heading.width < 3
            || names::familiar_endpoints(&heading.names).is_some_and(|ends| {
                ends.iter().any(|&at| !body.iter().all(|row| is_mark(row.cell(at))))
            })
        {
            return None;
        }
        let cells = |at: usize| body.iter().map(move |row| row.cell(at));
        // A few stray cells are tolerated here, so that each is later reported with its line.
        let are_marks = |at: usize| {
            let strays = cells(at).filter(|cell| !is_mark(cell));
            strays.clone().all(|cell| number(cell).is_none()) && 5 * strays.count() <= body.len()
        };
        let is_of_stays = |(at, name): (usize, &String)| {
            let is_role = names::is_time(name)
                || names::is_start(name)
                || names::is_end(name)
                || names::is_place(name);
            is_role && names::is_familiar(name) && !are_marks(at)
        };
        if heading.names.iter().enumerate().any(is_of_stays) {
            return None;
        }
        // A cross-tabulation holds the number of visits in place of a mark.
        let are_counts = |at: usize| {
            cells(at)
                .all(|cell| entry(cell).is_some_and(|count| count >= 0.0 && count.fract() == 0.0))
                && cells(at).any(|cell| entry(cell) == Some(0.0))
        };
        let is_key = |at: usize| {
            let mut ids: Vec<&str> = cells(at).collect();
            ids.sort_unstable();
            ids.windows(2).all(|two| two[0] != two[1])
                && !ids.contains(&"")
                && (!are_marks(at) || (has_header && at == 0 && body.len() <= 2))
        };
        let is_index = |at: usize| {
            has_header && names::is_index(heading.name(at)) && counts_rows(cells(at).map(number))
        };
        let mut keys =
            (0..heading.width.min(3)).chain([heading.width - 1]).filter(|&at| is_key(at));
        let people =
            keys.clone().find(|&at| !is_index(at) && (at == 0 || !are_counts(at))).or(keys.next());
        let is_fact = |at: usize| {
            let name = heading.name(at);
            is_total(name)
                || (names::is_trait(name) && name.len() > 1)
                || names::has_word(name, STATES)
        };
        let others: Vec<usize> =
            (0..heading.width).filter(|&at| Some(at) != people && !is_index(at)).collect();
        let mut places: Vec<usize> = others.iter().copied().filter(|&at| !is_fact(at)).collect();
        let is_all_counts = is_asked
            && has_header
            && places.iter().all(|&at| {
                are_marks(at)
                    || are_counts(at)
                    || (heading.width > 4
                        && cells(at).all(|cell| entry(cell).is_some_and(|count| count < 100.0)))
            });
        let is_all_counts = is_all_counts
            && 2 * places.iter().filter(|&&at| are_counts(at) || are_marks(at)).count()
                > places.len();
        let rest: Vec<usize> =
            places.extract_if(.., |at| !is_all_counts && !are_marks(*at)).collect();
        let has_column_of_places = rest.iter().any(|&at| names::is_place(heading.name(at)));
        let is_telling = match is_asked {
            true => {
                places.len() >= 2
                    && places.len() > rest.len()
                    && !has_column_of_places
                    && (people.is_some() || rest.is_empty())
            }
            false => {
                places.len() >= 3
                    && rest.is_empty()
                    && body.len() > 2
                    && (people.is_some() || !has_header)
            }
        };
        is_telling.then(|| Self {
            skipped: title + usize::from(has_header),
            heading,
            people,
            places,
            rows: 0,
        })
    }

    pub(super) fn report(&self, builder: &mut Builder<'_>) {
        let heading = &self.heading;
        let column = |at: usize| EdgeColumn {
            name: heading.label(at),
            role: match at {
                _ if self.people == Some(at) => Role::Source,
                _ if self.places.binary_search(&at).is_ok() => Role::Place,
                _ => Role::Other,
            },
        };
        builder.columns = (0..heading.width).map(column).collect();
        let people = self
            .people
            .map_or("numbered from 1".into(), |at| format!("in {}", heading.describe(at)));
        builder.notes.push(format!(
            "people are {people}, and the places are {}",
            heading.describe_all(&self.places)
        ));
        let unused: Vec<usize> =
            (0..heading.width).filter(|&at| builder.columns[at].role == Role::Other).collect();
        if !unused.is_empty() {
            builder.notes.push(format!("not used: {}", heading.describe_all(&unused)));
        }
    }

    pub(super) fn add(&mut self, builder: &mut Builder<'_>, row: &Row<'_>) -> Result<(), Error> {
        self.rows += 1;
        let id = self.people.map_or_else(|| self.rows.to_string(), |at| row.cell(at).to_owned());
        let fault = |message: String| builder.source.error(row.line, message);
        if is_total(&id) {
            builder.notes.push(format!("line {} holds totals, and was skipped", row.line));
            return Ok(());
        } else if id.is_empty() || is_spreadsheet_error(&id) {
            return Err(fault("has no id for its person; fill it in, or remove the row".into()));
        } else if row.cells.len() > self.heading.width {
            return Err(fault(format!(
                "has more cells than the table's {} columns",
                self.heading.width
            )));
        }
        let person = builder.code(&id);
        builder.add_bare_node(&id);
        for &at in &self.places {
            let count = entry(row.cell(at)).filter(|&count| count >= 0.0).ok_or_else(|| {
                let (column, cell) = (self.heading.describe(at), shown(row.cell(at)));
                builder.source.error(
                    row.line,
                    format!("{column} is `{cell}`; write 1 if the person was there, and 0 if not"),
                )
            })?;
            if count > 0.0 {
                let place = builder.place_code(&self.heading.label(at));
                builder.add_edge(row.line, [person, place], Direction::Unstated, None)?;
            }
        }
        Ok(())
    }
}

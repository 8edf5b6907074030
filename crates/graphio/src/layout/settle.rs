//! Assigns a role to every column of a table of edges.

use std::collections::HashSet;

use super::measures::{self, Measures};
use super::start::Start;
use super::stop::Stop;
use super::{endpoints, guesses, lists, people};
use crate::answers::{AS_ASKED, BY_FORMAT, BY_NAMES};
use crate::builder::Builder;
use crate::cells::{are_negative_codes, first_named, number, shows_decimal_comma};
use crate::roles::{Account, named_columns};
use crate::tabular::heading::Heading;
use crate::tabular::names;
use crate::tabular::profile::Table;
use crate::tabular::rows::{Row, preview};
use crate::{EdgeColumn, EdgeValues, Error, Question, Role};

pub(crate) struct Layout {
    pub heading: Heading,
    /// The columns of each endpoint. An id that is made of several parts has several columns.
    pub ends: [Vec<usize>; 2],
    /// The column of the weight or probability, or of networkx's dictionary of attributes.
    pub value: Option<usize>,
    /// The column in which Gephi writes `Directed` or `Undirected`.
    pub direction: Option<usize>,
    /// Whether the source column names each case's infector.
    pub is_case_list: bool,
    /// The column that says whether a row opens or closes a contact, and the value that opens one.
    pub event: Option<(usize, String)>,
    /// Whether ids such as `-4` stand for an unknown person.
    pub has_negative_codes: bool,
}

impl Layout {
    /// Infers the layout. `data` holds the rows under the header, and `shown` holds the rows to
    /// quote in an error.
    pub(crate) fn infer(
        builder: &mut Builder<'_>,
        start: Start,
        data: &[Row<'_>],
        shown: &[Row<'_>],
    ) -> Result<Self, Error> {
        builder.decimal_comma =
            data.iter().take(1000).flat_map(|row| &row.cells).any(|cell| shows_decimal_comma(cell));
        let table = Table::new(&start.heading, data);
        Self::of_table(builder, &table, &start).map_err(|Stop { message, shows_rows }| {
            builder.source.error(None, if shows_rows { message + &preview(shown) } else { message })
        })
    }

    fn of_table(builder: &mut Builder<'_>, table: &Table<'_>, start: &Start) -> Result<Self, Stop> {
        let (options, heading, is_konect) = (builder.options, table.heading, start.is_konect);
        let has_dictionary = table.sample.first().is_some_and(|row| row.cell(2).starts_with('{'));
        let (mut value, mut taken) = (has_dictionary.then_some(2), Vec::new());
        if !has_dictionary {
            let named = options.value_column().map(|wanted| heading.require_with_unit(wanted));
            (value, builder.named_weight_unit) =
                named.transpose()?.map_or((None, None), |(at, unit)| (Some(at), unit));
            taken = named_columns(heading, options)?;
        }
        let is_duration = |at: usize| {
            options.duration_column.as_ref().is_some_and(|wanted| {
                heading.require_with_unit(wanted).is_ok_and(|own| own.0 == at)
            })
        };
        let has_two_jobs = value.is_some_and(|at| taken.contains(&at) && !is_duration(at));
        taken.extend(value);

        let (mut ends, evidence) = match &options.columns {
            Some(wanted) => {
                let parts = |end: &str| {
                    heading
                        .parts(end, '+')
                        .into_iter()
                        .map(|name| heading.require(name))
                        .collect::<Result<Vec<_>, _>>()
                };
                let ends = [parts(&wanted[0])?, parts(&wanted[1])?];
                if let ([[a], [b]], false) =
                    (ends.each_ref().map(Vec::as_slice), options.places || is_konect)
                {
                    guesses::doubt(builder, table, [*a, *b], guesses::Basis::Asked);
                }
                (ends, AS_ASKED)
            }
            None if is_konect => ([vec![0], vec![1]], BY_FORMAT),
            None => {
                let (ends, evidence) = match options.places {
                    true => people::find(builder, table, &taken)?,
                    false => lists::refuse_series(table)
                        .and_then(|()| endpoints::find(builder, table, &taken))?,
                };
                (ends.map(|at| vec![at]), evidence)
            }
        };
        if has_two_jobs || ends[0] == ends[1] || ends.iter().flatten().any(|at| taken.contains(at))
        {
            return Err(
                "one column is asked to do two jobs; check ⟦--columns⟧ and the other columns named"
                    .to_owned()
                    .into(),
            );
        }
        let infector = names::infector(&heading.names).filter(|_| !options.places);
        let infector_side = infector.and_then(|at| ends.iter().position(|end| end.contains(&at)));
        ends.swap(0, infector_side.unwrap_or(0));
        let mut account = Account::new(table, options, ends);
        (account.value, account.is_case_list) = (value, infector_side.is_some());
        lists::refuse_lists_in_cells(&mut account)?;

        let says_direction = |at: &usize| {
            table.sample.first().is_some_and(|row| names::says_directed(row.cell(*at)).is_some())
        };
        let direction =
            first_named(&heading.names, &["type", "tipo", "typ", "тип"]).filter(says_direction);
        let doubtful = if has_dictionary {
            Vec::new()
        } else {
            find_measures(builder, &mut account, &taken, is_konect)?
        };
        if options.columns.is_none() && !is_konect {
            account.doubt_ids();
        }
        let ids = account.ends.iter().flatten().filter_map(|&at| table.columns.get(at));
        let ids = HashSet::<&str>::from_iter(ids.flat_map(|column| column.cells.iter().copied()));
        let negative = ids.iter().copied().filter(|id| number(id).is_some_and(|id| id < 0.0));
        let layout = Self {
            has_negative_codes: are_negative_codes(negative, ids.len()),
            event: account.times.event.clone(),
            heading: heading.clone(),
            ends: account.ends.clone(),
            value: account.value,
            is_case_list: account.is_case_list,
            direction,
        };
        layout.report(builder, account, &doubtful, [evidence, start.pin]);
        Ok(layout)
    }

    fn report(
        &self,
        builder: &mut Builder<'_>,
        mut account: Account<'_>,
        doubtful: &[usize],
        [evidence, pin]: [&str; 2],
    ) {
        let (heading, options) = (&self.heading, builder.options);
        let column = |at: usize| EdgeColumn {
            name: heading.label(at),
            role: match account.role(at, builder.value_role()) {
                _ if self.direction == Some(at) => Role::Direction,
                Role::Other if doubtful.contains(&at) => Role::Unclear,
                role => role,
            },
        };
        builder.columns = (0..heading.width).map(column).collect();
        let [from, to] = self.ends.each_ref().map(|end| {
            end.iter().map(|&at| heading.describe(at)).collect::<Vec<_>>().join(" with ")
        });
        let who = match options.places {
            _ if self.is_case_list => {
                format!("a list of cases: each edge leads from {from} to {to}")
            }
            true => format!("people are in {from}, and places in {to}"),
            false => format!("endpoints are {from} and {to}"),
        };
        let handles =
            self.ends.each_ref().map(|end| heading.handles(end.iter().copied(), "+")).join(",");
        let places = if options.places { " ⟦--places⟧" } else { "" };
        builder.answers.give(
            Question::Who,
            &who,
            evidence,
            &format!("⟦--columns {handles}⟧{places}{pin}"),
        );
        if [BY_NAMES, AS_ASKED].contains(&evidence) && !self.is_case_list && !options.places {
            builder.routine_notes.push(who.clone());
            builder
                .routine_notes
                .extend(builder.header_note.take().filter(|_| evidence == BY_NAMES));
        }
        builder
            .notes
            .extend((self.is_case_list || options.places || heading.width > 2).then_some(who));
        if let Some(&at) =
            doubtful.first().filter(|_| heading.names.is_empty() && account.times.start.is_empty())
        {
            let (column, handle) = (heading.describe(at), heading.handle(at));
            let note = format!(
                "if {column} holds times, their order is ignored; to follow it, add ⟦--step⟧"
            );
            builder.notes.push(note);
            let doubt = format!(
                "{column} is not used, but may hold times; add ⟦--time-column {handle}⟧, or ⟦--time-column none⟧"
            );
            if options.time_column().is_none() {
                account.answers.doubt(Question::When, false, doubt);
            }
        }
        if options.values == EdgeValues::Weight(None) && !options.places {
            builder
                .notes
                .extend(self.value.map(|at| format!("weights are {}", heading.describe(at))));
        }
        let unused: Vec<usize> = account.free().map(|free| free.0).collect();
        if heading.names.is_empty() && !unused.is_empty() {
            let verb = if unused.len() > 1 { "are" } else { "is" };
            builder.notes.push(format!("{} {verb} not used", heading.describe_all(&unused)));
        }
        let naming = names::naming(self.ends.each_ref().map(|end| heading.name(end[0])));
        builder.clues.naming = (self.direction.is_none() && !self.is_case_list).then_some(naming);
        account.give_answers();
        builder.take_account(account);
    }
}

/// Finds the columns of the times and the weight. Returns the columns that could each be the
/// weight, if that is unclear.
fn find_measures(
    builder: &mut Builder<'_>,
    account: &mut Account<'_>,
    taken: &[usize],
    is_konect: bool,
) -> Result<Vec<usize>, Stop> {
    let (options, table, heading) = (builder.options, account.table, account.table.heading);
    let (ends, is_bare) =
        (account.ends.each_ref().map(|end| end[0]), !table.has_header && !is_konect);
    let taken = [taken, &account.ends.concat()].concat();
    let present = |at: usize| (at < heading.width && !taken.contains(&at)).then_some(at);
    let Measures { mut weight, mut time, mut doubtful } = if is_konect {
        Measures { weight: present(2), time: present(3), doubtful: Vec::new() }
    } else if is_bare {
        let named_time = options.time_column().and_then(|wanted| heading.find(wanted));
        measures::without_names(table, ends, &taken, named_time)
    } else {
        Measures::default()
    };
    if time.is_none()
        && options.uses_times()
        && options.time_column().is_none()
        && doubtful.len() == 1
        && !options.places
    {
        // If the run needs times, a column that could be a time is taken as one.
        time = doubtful.pop();
    }
    account.find_times(time, builder.decimal_comma)?;
    account.find_events(is_konect && builder.clues.declares_events)?;
    doubtful.retain(|&at| account.is_free(at));
    let mut rivals = names::weights(&heading.names);
    // A duration column may give both the length and the weight of a contact.
    rivals.retain(|&at| {
        (account.is_free(at) || account.times.duration.is_some_and(|own| own.0 == at))
            && !(options.places && names::is_duration(heading.name(at)))
    });
    let flow = account.free().find(|(_, column)| {
        names::is_flow(column.name) && column.numbers.len() == table.rows && column.range().0 >= 0.0
    });
    weight = weight
        .filter(|&at| account.is_free(at))
        .or(rivals.first().copied())
        .or(flow.map(|flow| flow.0));

    if account.value.is_none() && options.values != EdgeValues::Rows {
        account.value = weight;
        if let Some(tie) = account.take_only_tie() {
            builder.notes.push(format!(
                "every pair has a row, and {} says which are tied",
                heading.describe(tie)
            ));
        }
        if options.values == EdgeValues::None || options.places {
            measures::keep_unclear_zeros(account, &mut doubtful, is_bare);
        } else if !doubtful.is_empty() {
            return Err(Stop::with_rows(measures::which_weights(heading, &doubtful)));
        }
        if let [taken, others @ ..] = &rivals[..]
            && let Some(&other) = others.first().filter(|_| !options.places)
        {
            account.answers.doubt(Question::HowMuch, options.sums_weights(), format!(
                "the weights are {}, but {} may be the one meant; choose with ⟦--weight-column {}⟧ or ⟦--weight-column {}⟧",
                heading.describe(*taken),
                heading.describe_all(others),
                heading.handle(*taken),
                heading.handle(other)
            ));
        }
    } else {
        doubtful.clear();
    }
    account.doubt_times();
    if !is_konect {
        account.doubt_values();
    }
    Ok(doubtful)
}

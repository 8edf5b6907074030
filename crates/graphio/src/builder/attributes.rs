//! Edges with named attributes, as in GraphML, GEXF and GML.
//!
//! The reader knows which attribute is the weight only after it has seen all the edges. Until then
//! it keeps the values of every attribute that could be the weight.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Builder, Direction};
use crate::cells::{first_named, same_name};
use crate::error::{listed, shown};
use crate::limits::MAX_ATTRIBUTES;
use crate::roles::Account;
use crate::tabular::heading::{Heading, split_unit};
use crate::tabular::names;
use crate::tabular::profile::{SAMPLED_ROWS, Table};
use crate::tabular::rows::{Row, SAMPLED_CELLS};
use crate::{EdgeColumn, EdgeValues, Error, Role};

/// The number of columns before the attributes in a sampled row: one for each endpoint.
const ENDS: usize = 2;

#[derive(Default)]
pub(super) struct EdgeAttributes {
    names: Vec<String>,
    place_of: HashMap<String, usize>,
    /// The values of each attribute, or `None` for an attribute that cannot be the weight or
    /// probability.
    candidates: Vec<Option<Candidate>>,
    /// The line on which each edge is declared.
    lines: Vec<usize>,
    /// The first edges, written as the rows of a table: the two endpoints, and then the attributes.
    sample: Vec<Row<'static>>,
    sampled_cells: usize,
    /// Whether each edge is skipped because it has no time. The vector is filled only if times are
    /// read.
    is_skipped: Vec<bool>,
    /// The role of each attribute, once it has been inferred from the sample.
    roles: Option<Vec<Role>>,
}

#[derive(Default)]
struct Candidate {
    /// The attribute's value on each edge, or NaN where it has none. The vector ends at the last
    /// edge that has a value.
    values: Vec<f64>,
    default: Option<f64>,
    first_fault: Option<Error>,
}

impl<'a> Builder<'a> {
    /// Returns the name of the attribute that the options ask for, without any unit suffix.
    fn wanted_attribute(&self) -> Option<&'a str> {
        let wanted = self.options.value_column()?;
        Some(split_unit(wanted).map_or(wanted, |split| split.0))
    }

    /// Registers an attribute of edges, and parses `text` if the attribute could be the weight or
    /// probability.
    fn offer(
        &mut self,
        line: usize,
        name: &str,
        text: &str,
    ) -> Result<Option<(&mut Candidate, f64)>, Error> {
        let place = match self.attributes.place_of.get(name) {
            Some(&place) => place,
            None if self.attributes.names.len() == MAX_ATTRIBUTES => {
                return Err(self
                    .source
                    .error(line, format!("over the limit of {MAX_ATTRIBUTES} edge attributes")));
            }
            None => {
                let could_be = match self.wanted_attribute() {
                    Some(wanted) => name == wanted || same_name(name, wanted),
                    None => names::is_weight(name) && self.options.values != EdgeValues::Rows,
                };
                let attributes = &mut self.attributes;
                attributes.place_of.insert(name.into(), attributes.names.len());
                attributes.names.push(name.into());
                attributes.candidates.push(could_be.then(Candidate::default));
                attributes.names.len() - 1
            }
        };
        if self.attributes.candidates[place].is_none() {
            return Ok(None);
        }
        let value = self
            .parse(text.trim())
            .map_err(|problem| self.source.error(line, format!("`{}` {problem}", shown(name))));
        Ok(self.attributes.candidates[place].as_mut().map(|candidate| {
            let value = value.unwrap_or_else(|fault| {
                candidate.first_fault.get_or_insert(fault);
                1.0
            });
            (candidate, value)
        }))
    }

    pub(crate) fn set_edge_default(
        &mut self,
        line: usize,
        name: &str,
        text: &str,
    ) -> Result<(), Error> {
        if let Some((candidate, value)) = self.offer(line, name, text)? {
            candidate.default = Some(value);
        }
        Ok(())
    }

    /// Adds an edge with its attributes. An attribute that is given several times, as in a dynamic
    /// graph, counts as that many rows.
    pub(crate) fn add_edge_with_attributes<'t>(
        &mut self,
        line: usize,
        ends: [u32; 2],
        direction: Direction,
        attributes: impl IntoIterator<Item = (&'t str, &'t str)>,
    ) -> Result<(), Error> {
        let (edge, sums) = (self.pairs.len(), self.value_role() == Role::Weight);
        self.pairs.push((ends[0], ends[1]));
        self.directions.push(direction);
        self.attributes.lines.resize(edge + 1, line);
        let attributes: Vec<_> = attributes.into_iter().collect();
        self.named_weight_unit =
            self.named_weight_unit.or_else(|| Some(split_unit(self.options.value_column()?)?.1));
        for &(name, text) in &attributes {
            if let Some((candidate, value)) = self.offer(line, name, text)? {
                candidate.values.resize(edge + 1, f64::NAN);
                let earlier = candidate.values[edge].max(0.0);
                candidate.values[edge] = if sums { earlier + value } else { earlier.max(value) };
            }
        }
        if self.attributes.roles.is_some() && !self.reads_times() {
            return Ok(());
        }
        let mut cells = ends.map(|code| Cow::Owned(format!("node {code}"))).to_vec();
        for (name, text) in attributes.into_iter().rev() {
            let column = ENDS + self.attributes.place_of[name];
            cells.resize(cells.len().max(column + 1), Cow::Borrowed(""));
            cells[column] = text.trim().to_owned().into();
        }
        let row = Row { line, text: "", cells };
        if self.attributes.roles.is_some() {
            return self.set_edge_time(&row);
        }
        self.attributes.sampled_cells += row.cells.len();
        self.attributes.sample.push(row);
        let is_enough = edge + 1 == SAMPLED_ROWS || self.attributes.sampled_cells > SAMPLED_CELLS;
        if is_enough { self.account_for_attributes() } else { Ok(()) }
    }

    fn set_edge_time(&mut self, row: &Row<'_>) -> Result<(), Error> {
        let is_skipped = self.options.skip_incomplete && self.lacks_time(|at| row.cell(at));
        self.attributes.is_skipped.push(is_skipped);
        if is_skipped { Ok(()) } else { self.set_time(row.line, |at| row.cell(at)) }
    }

    /// Assigns roles to the attributes, by the same rules as for the columns of a table.
    fn account_for_attributes(&mut self) -> Result<(), Error> {
        let (rows, own) = (std::mem::take(&mut self.attributes.sample), &self.attributes.names);
        let names = [&[String::new(), String::new()], &own[..]].concat();
        let heading = Heading { width: names.len(), names, are_attributes: true };
        let table = Table::new(&heading, &rows);
        let mut account = Account::new(&table, self.options, [vec![0], vec![1]]);
        account.value = match self.wanted_attribute() {
            Some(wanted) => heading.find(wanted),
            None => names::weights(&heading.names).first().copied(),
        };
        account.find_times(None, false).map_err(|message| self.source.error(None, message))?;
        account.doubt_times();
        account.doubt_values();
        account.give_answers();
        let roles = (ENDS..heading.width).map(|at| account.role(at, Role::Other));
        self.attributes.roles = Some(roles.collect());
        self.take_account(account);
        rows.iter().try_for_each(|row| self.set_edge_time(row))
    }

    /// Decides which attribute is the weight or probability, and drops the edges on which it is 0.
    pub(super) fn settle_attributes(&mut self) -> Result<(), Error> {
        if self.attributes.lines.is_empty() {
            return Ok(());
        } else if self.attributes.roles.is_none() {
            self.account_for_attributes()?;
        }
        let EdgeAttributes { names, mut candidates, lines, roles, is_skipped, .. } =
            std::mem::take(&mut self.attributes);
        let lacks = |line: usize, wanted: &str| {
            let message = format!(
                "this edge has no `{wanted}`; the edges' attributes are: {}",
                listed(&names)
            );
            self.source.error(line, message)
        };
        if lines.len() < self.pairs.len() || !self.values.is_empty() || self.weighted_edges > 0 {
            return Err(self.source.error(
                lines[0],
                "some edges have a dictionary of attributes and some do not; give all or none one",
            ));
        }
        let claims = match self.wanted_attribute() {
            Some(wanted) => {
                let found = names
                    .iter()
                    .position(|name| name == wanted)
                    .or_else(|| first_named(&names, &[wanted]));
                vec![found.ok_or_else(|| lacks(lines[0], wanted))?]
            }
            None if self.options.values == EdgeValues::Rows => Vec::new(),
            None => names::weights(&names),
        };
        if claims.len() > 1 && self.options.values != EdgeValues::None {
            let flags: Vec<String> =
                claims.iter().map(|&at| format!("⟦--weight-column {}⟧", names[at])).collect();
            let message = format!(
                "cannot tell which attribute holds the weights. Add {}, or ⟦--count-rows⟧ if each edge is one contact",
                flags.join(" or ")
            );
            return Err(self.source.error(None, message));
        }
        let chosen = if let [only] = claims[..] { candidates[only].take() } else { None };
        let Candidate { mut values, default, first_fault } = chosen.unwrap_or_default();
        first_fault.map_or(Ok(()), Err)?;
        values.resize(lines.len(), f64::NAN);
        values
            .iter_mut()
            .filter(|value| value.is_nan())
            .for_each(|value| *value = default.unwrap_or(f64::NAN));
        if let Some((wanted, edge)) =
            self.wanted_attribute().zip(values.iter().position(|value| value.is_nan()))
        {
            return Err(lacks(lines[edge], wanted));
        }

        let role = |at: usize| match claims.contains(&at) {
            true if claims.len() == 1 => self.value_role(),
            true => Role::Unclear,
            false => roles.as_ref().and_then(|roles| roles.get(at).copied()).unwrap_or(Role::Other),
        };
        let columns: Vec<_> = names
            .iter()
            .enumerate()
            .map(|(at, name)| EdgeColumn { name: name.clone(), role: role(at) })
            .collect();
        self.columns.retain(|column| matches!(column.role, Role::Source | Role::Target));
        self.columns.extend(columns);
        if let ([only], EdgeValues::Weight(None)) = (&claims[..], &self.options.values) {
            self.notes.push(format!("weights are the attribute `{}`", shown(&names[*only])));
        }
        let edges =
            std::mem::take(&mut self.pairs).into_iter().zip(std::mem::take(&mut self.directions));
        let mut rows = 0..;
        for (edge, (((u, v), direction), value)) in edges.zip(values).enumerate() {
            if is_skipped.get(edge) == Some(&true) {
                self.keep_nodes([u, v]);
                self.skipped += 1;
                continue;
            }
            self.timing.row = rows.next().unwrap_or_default();
            match value.is_nan() {
                true => self.add_plain_edge([u, v], direction),
                false => self.add_weighted_edge([u, v], direction, value),
            }
        }
        Ok(())
    }
}

//! Edges whose numbers are among named attributes. Which attribute is the weight is known only
//! once all have been seen, so every one that could be is kept until then.

use std::collections::HashMap;

use super::{Builder, Direction};
use crate::cells::{first_named, same_name};
use crate::error::{listed, shown};
use crate::limits::MAX_ATTRIBUTES;
use crate::tabular::names;
use crate::{EdgeColumn, EdgeValues, Error, ReadTimes, Role};

#[derive(Default)]
pub(super) struct EdgeAttributes {
    names: Vec<String>,
    place_of: HashMap<String, usize>,
    /// By place: `None` for an attribute that cannot be the value.
    candidates: Vec<Option<Candidate>>,
    /// By edge.
    lines: Vec<usize>,
    /// The attribute that holds the time, once one has been met.
    time: Option<String>,
}

#[derive(Default)]
struct Candidate {
    /// By edge, as far as the last one that has a value; NaN where it has none.
    values: Vec<f64>,
    default: Option<f64>,
    first_fault: Option<Error>,
}

impl Builder<'_> {
    fn wanted_attribute(&self) -> Option<&str> {
        match &self.options.values {
            EdgeValues::Probability(name) | EdgeValues::Weight(Some(name)) => Some(name),
            _ => None,
        }
    }

    /// Notes that edges may have this attribute. If it could be their value, reads `text`.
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

    /// An attribute that is given several times, as over time, counts as several rows would.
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
        if self.reads_times() {
            self.set_time_from(line, edge, &attributes)?;
        }
        for (name, text) in attributes {
            if let Some((candidate, value)) = self.offer(line, name, text)? {
                candidate.values.resize(edge + 1, f64::NAN);
                let earlier = candidate.values[edge].max(0.0);
                candidate.values[edge] = if sums { earlier + value } else { earlier.max(value) };
            }
        }
        Ok(())
    }

    /// The first edge settles which attribute is the time.
    fn set_time_from(
        &mut self,
        line: usize,
        edge: usize,
        attributes: &[(&str, &str)],
    ) -> Result<(), Error> {
        if edge == 0 {
            let is_time = |name: &&str| match &self.options.times {
                ReadTimes::From(Some(wanted)) => same_name(name, wanted),
                _ => names::is_time(name) || names::is_start(name),
            };
            self.attributes.time =
                attributes.iter().map(|attribute| attribute.0).find(is_time).map(String::from);
        }
        let Some(time) = self.attributes.time.clone() else { return Ok(()) };
        let text = |is: &dyn Fn(&str) -> bool| {
            attributes
                .iter()
                .find(|attribute| is(attribute.0))
                .map_or("", |attribute| attribute.1.trim())
        };
        self.set_time(
            line,
            &format!("`{}`", shown(&time)),
            text(&|name| name == time),
            text(&|name| names::is_start(&time) && names::is_end(name)),
        )
    }

    /// Settles which attribute is the value, and drops the edges where it is 0.
    pub(super) fn settle_attributes(&mut self) -> Result<(), Error> {
        let EdgeAttributes { names, mut candidates, lines, time, .. } =
            std::mem::take(&mut self.attributes);
        if lines.is_empty() {
            return Ok(());
        }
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
                claims.iter().map(|&at| format!("--weight-column {}", names[at])).collect();
            let message = format!(
                "cannot tell which attribute holds the weights. Add {}, or --count-rows if each edge is one contact",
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
            false
                if time.as_ref().map_or(names::is_time(&names[at]), |time| *time == names[at]) =>
            {
                Role::Time
            }
            false => Role::Other,
        };
        let columns: Vec<_> = names
            .iter()
            .enumerate()
            .map(|(at, name)| EdgeColumn { name: name.clone(), role: role(at) })
            .collect();
        self.columns.retain(|column| matches!(column.role, Role::Source | Role::Target));
        if let Some(column) = columns.iter().find(|column| column.role == Role::Time) {
            self.note_order_ignored(&format!("the attribute `{}`", shown(&column.name)));
        }
        self.columns.extend(columns);
        if let ([only], EdgeValues::Weight(None)) = (&claims[..], &self.options.values) {
            self.notes.push(format!("weights are the attribute `{}`", shown(&names[*only])));
        }
        let edges =
            std::mem::take(&mut self.pairs).into_iter().zip(std::mem::take(&mut self.directions));
        for (row, (((u, v), direction), value)) in edges.zip(values).enumerate() {
            self.timing.row = row as u32;
            match value.is_nan() {
                true => self.add_plain_edge([u, v], direction),
                false => self.add_weighted_edge([u, v], direction, value),
            }
        }
        Ok(())
    }
}

//! Parses the options that say how a network and its node columns are read.

use graphio::{EdgeValues, Format, MeetingStep, OpenOptions, Quantity, ReadOptions, ReadTimes};

use super::lengths::Length;
use crate::Options;
use crate::error::{Result, bail};
use crate::options::values::{as_percentage, choose};

const DELIMITERS: &[(&str, u8)] =
    &[("comma", b','), ("semicolon", b';'), ("tab", b'\t'), ("space", b' ')];

/// What a model requires of the way in which its network was read.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Needs {
    pub values: EdgeValues,
    /// The length of the steps within which people at one place are joined.
    meeting_step: Option<MeetingStep>,
    pub holdout: Option<Holdout>,
}

/// The end of a log that is held out.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Holdout {
    /// The option's value, as the user wrote it.
    pub text: String,
    pub held_out: HeldOut,
    /// The cycle of the log, which determines how the two parts are repeated.
    pub cycle: Option<Length>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum HeldOut {
    Share(f64),
    Length(Length),
}

impl Needs {
    pub(crate) fn of(options: &Options) -> Result<Self> {
        let values = match (&options.p_column, &options.weight_column) {
            _ if options.count_rows() => EdgeValues::Rows,
            (Some(column), _) => EdgeValues::Probability(column.clone()),
            (_, None) if options.per_contact.is_none() => EdgeValues::None,
            (_, column) => EdgeValues::Weight(column.clone()),
        };
        let step = if options.places() {
            Length::above_zero("⟦--step⟧", &options.step)?
        } else {
            None
        };
        let holdout = |text: &String| -> Result<Holdout> {
            let held_out = match as_percentage(text).filter(|&share| share > 0.0) {
                Some(share) => HeldOut::Share(share),
                None => HeldOut::Length(Length::parse("⟦--holdout⟧", text, false)?),
            };
            Ok(Holdout {
                text: text.clone(),
                held_out,
                cycle: Length::above_zero("⟦--cycle⟧", &options.cycle)?,
            })
        };
        let holdout = options.holdout.as_ref().map(holdout).transpose()?;
        Ok(Self { values, meeting_step: step.as_ref().map(Length::for_meetings), holdout })
    }
}

/// The column that holds each node's `quantity`. It is the `named` column, or else any column that
/// has the quantity's own name.
#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    pub quantity: Quantity,
    pub named: Option<&'a str>,
}

impl<'a> Column<'a> {
    pub(crate) fn of(options: &'a Options, quantity: Quantity) -> Self {
        let named = match quantity {
            Quantity::Utility => &options.utility_column,
            Quantity::Acceptance => &options.acceptance_column,
            Quantity::Susceptibility => &options.susceptibility_column,
            Quantity::Gamma => &options.gamma_column,
            Quantity::Cost => &options.cost_column,
            Quantity::Efficacy => &options.efficacy_column,
            Quantity::Exposure => &options.exposure_column,
            _ => &None,
        };
        Self { quantity, named: named.as_deref() }
    }
}

impl Options {
    pub(crate) fn opening(&self) -> OpenOptions {
        let mut opening = OpenOptions::default();
        opening.encoding = self.encoding.clone();
        opening.sheet = self.sheet.clone();
        opening.hashed = self.has_model();
        opening
    }

    pub(crate) fn reading(&self) -> Result<ReadOptions> {
        let mut reading = ReadOptions::default();
        let needs = Needs::of(self)?;
        reading.values = needs.values;
        reading.id_column = self.id_column.clone();
        reading.times = match (&self.step, &self.time_column) {
            // With no model, the network is only being inspected.
            (None, None) if self.has_model() => ReadTimes::No,
            (None, None) => ReadTimes::IfPossible,
            (Some(_), Some(name)) if name == "none" && !self.places() => {
                bail!("⟦--step⟧ needs the rows' times; leave out ⟦--time-column none⟧")
            }
            (_, column) => ReadTimes::From(column.clone()),
        };
        reading.end_column = self.end_column.clone();
        reading.duration_column = self.duration_column.clone();
        (reading.inclusive_end, reading.mirrored) = (self.inclusive_end, self.mirrored);
        reading.event_column = self.event_column.clone();
        reading.is_for_outbreaks = self.has_model();
        reading.time_format = self.time_format.clone();
        (reading.since, reading.until) = (self.since.clone(), self.until.clone());
        (reading.places, reading.meeting_step) = (self.places(), needs.meeting_step);
        reading.skip_incomplete = self.skip_incomplete();
        reading.directed = self.directed;
        reading.header = self.header;
        reading.format = self
            .format
            .as_deref()
            .map(|name| choose("⟦--format⟧", name, Format::NAMED))
            .transpose()?;
        reading.columns = match self.columns.as_deref().unwrap_or_default() {
            [] => None,
            [from, to] => Some([from.clone(), to.clone()]),
            [both] if both.matches(',').count() == 1 => {
                both.split_once(',').map(|(from, to)| [from.into(), to.into()])
            }
            _ => bail!("⟦--columns⟧ takes two names or positions, such as 2,3"),
        };
        reading.delimiter = match self.delimiter.as_deref().map(|name| (name, name.as_bytes())) {
            None => None,
            Some((_, &[byte])) if !b"\"\n\r".contains(&byte) => Some(byte),
            Some((name, _)) => Some(choose("⟦--delimiter⟧", name, DELIMITERS)?),
        };
        Ok(reading)
    }

    /// Returns a name that is equal for all options that can share one
    /// [`Instance`](crate::Instance), given the same seed.
    pub fn network_name(&self) -> String {
        let source = match self.generator_name() {
            Some(name) => format!("{name} {:?}", self.household_size),
            None => format!(
                "{:?}",
                (&self.network, &self.nodes, self.opening(), self.reading(), Needs::of(self))
            ),
        };
        source + if self.shuffle() { " shuffled" } else { "" }
    }
}

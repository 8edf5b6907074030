//! What may have been misread, or left unused, and could change a run's answer.

use graphio::Quantity;

use super::lengths::Lengths;
use super::{infected, intervention};
use crate::error::{Result, ensure};
use crate::options::declared::Unit;
use crate::{Command, Instance, Options};

/// A sentence each, with the flag that settles it.
pub(crate) fn of(instance: &Instance, options: &Options, command: Command) -> Vec<String> {
    let of_reading = instance.summary.iter().flat_map(|summary| summary.doubts.iter().cloned());
    let of_cases = (command >= Command::Evaluate).then(|| infected::doubts(instance, options));
    let lengths = Lengths::of(options).map(|lengths| lengths.given()).unwrap_or_default();
    let holdout = options.holdout.as_deref().map(|text| ("--holdout", text));
    let of_lengths = lengths.iter().map(|length| (length.flag, length.text)).chain(holdout);
    of_reading
        .chain(of_lengths.filter_map(|(flag, text)| {
            instance.timeline.as_ref()?.doubt_on_bare_number(flag, text)
        }))
        .chain(of_node_columns(instance, options, command))
        .chain(of_cases.into_iter().flatten())
        .collect()
}

/// Under `--strict`, a doubt is an error.
pub(crate) fn check(instance: &Instance, options: &Options, command: Command) -> Result<()> {
    let doubts = if options.strict() { of(instance, options, command) } else { Vec::new() };
    let file = options.network.as_ref().map_or("the network".into(), |input| input.name());
    ensure!(
        doubts.is_empty(),
        "{file}: under --strict, a doubt is an error:\n  {}",
        doubts.join("\n  ")
    );
    Ok(())
}

fn of_node_columns(instance: &Instance, options: &Options, command: Command) -> Vec<String> {
    let has_picks = options.has_plan(command);
    let vaccinates =
        has_picks && !matches!(intervention::unit(options), Ok(Unit::Links | Unit::LinkGroups));
    // Each with whether it would matter, and is not settled by a value for every node.
    let quantities = [
        (Quantity::Utility, command >= Command::Evaluate),
        (Quantity::Susceptibility, command >= Command::Bound && options.susceptibility.is_none()),
        (
            Quantity::Gamma,
            command >= Command::Bound
                && options.gamma.is_none()
                && options.step.is_none()
                && options.infectious_period.is_none(),
        ),
        (Quantity::Exposure, command >= Command::Evaluate && options.introductions > Some(0)),
        (Quantity::Acceptance, has_picks && options.acceptance.is_none()),
        (Quantity::Efficacy, vaccinates && options.efficacy.is_none()),
        (Quantity::Cost, vaccinates && command == Command::Immunize),
    ];
    let doubt = |(quantity, _): (Quantity, bool)| {
        let name = quantity.name();
        let column = match instance.column_for(quantity, options) {
            _ if options.column_for(quantity).is_some() => return None,
            Some(own) if quantity == Quantity::Efficacy => own,
            Some(own) if quantity == Quantity::Cost && options.spend.is_none() => own,
            Some(_) => return None,
            None => instance.tables.iter().find_map(|table| table.near_miss(quantity))?,
        };
        let flag = format!("--{name}-column {}", column.replace(' ', "_"));
        Some(match quantity {
            Quantity::Cost if options.goal.is_some() => format!(
                "--goal counts picks, whatever they cost by the node column `{column}`; for the least spend, add {flag}"
            ),
            Quantity::Cost if options.spend.is_none() => format!(
                "-k counts picks, whatever they cost by the node column `{column}`; use --spend in its place, or keep -k and add {flag}"
            ),
            Quantity::Efficacy => format!(
                "the node column `{column}` is not used, so every vaccine protects fully; add {flag}, or --efficacy 1"
            ),
            _ => format!(
                "the node column `{column}` is not used, but may be each node's {name}; add {flag}, or rename it"
            ),
        })
    };
    quantities.into_iter().filter(|quantity| quantity.1).filter_map(doubt).collect()
}

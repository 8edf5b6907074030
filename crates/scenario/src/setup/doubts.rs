//! Finds the *doubts*: inputs that may have been misread or left unused, in a way that could change
//! the result.

use graphio::{Quantity, Role, TimeUnit};

use super::{history, rollout, seeding};
use crate::network::load::doubts_on_reading;
use crate::request::lengths::DAY;
use crate::request::model::Model;
use crate::request::picks::PickRules;
use crate::request::reading::Column;
use crate::request::transmission::Transmission;
use crate::{Command, Instance, Options};

/// Returns the doubts. Each is a sentence that names the flags which settle it.
pub(crate) fn of(instance: &Instance, options: &Options, command: Command) -> Vec<String> {
    let mut doubts = doubts_on_reading(instance, options);
    if let Some(model) = Model::of(options).ok().filter(|_| command >= Command::Bound) {
        doubts.extend(on_days_covered(instance, options, &model));
        doubts.extend(of_node_columns(instance, options, command, &model));
        if command >= Command::Evaluate {
            doubts.extend(seeding::doubts(instance, options, &model));
            doubts.extend(history::doubt_on_node_columns(instance, options));
            doubts.extend(
                rollout::doubt(instance, options, &model).filter(|_| options.has_plan(command)),
            );
        }
    }
    doubts
}

/// Raises a doubt if the network may cover more than one day. With no `--step`, SEIR repeats all of
/// the network's contacts every day. That is wrong for a log of several days, or for weights that
/// were summed over a longer time.
fn on_days_covered(instance: &Instance, options: &Options, model: &Model) -> Option<String> {
    let transmission = Transmission::of(options);
    let is_open =
        model.is_daily() && options.weight_period.is_none() && transmission.gives_chances();
    let summary = instance.summary.as_ref().filter(|_| is_open)?;
    if instance.is_log() {
        let of_window = instance.timeline.as_ref().filter(|log| log.unit != TimeUnit::Unknown);
        let days = summary.days.or(of_window.map(|log| (log.span() / DAY) as u64 + 1));
        let (log, [step, period]) = match days {
            Some(1) => return None,
            Some(days) => (format!("the log's {days} days"), [" 1d".into(), format!(" {days}d")]),
            None => ("the whole log".into(), Default::default()),
        };
        return Some(format!(
            "the contacts of {log} are all read as recurring every day; add ⟦--step{step}⟧ to follow them in order, or ⟦--weight-period{period}⟧ to spread them evenly over the time that they cover"
        ));
    }
    let is_daily = |name: &str| {
        ["daily", "per_day", "per day"].iter().any(|mark| name.to_lowercase().contains(mark))
    };
    let weights = summary
        .columns
        .iter()
        .find(|column| column.role == Role::Weight && !is_daily(&column.name))?;
    (options.per_contact.is_some() && instance.values.iter().any(|&weight| weight != 1.0)).then(|| {
        format!(
            "the weights in `{}` are read as one day's contacts, but may be totals over a longer time; say how long they cover, as in ⟦--weight-period 1d⟧ or ⟦--weight-period 7d⟧",
            weights.name
        )
    })
}

fn of_node_columns(
    instance: &Instance,
    options: &Options,
    command: Command,
    model: &Model,
) -> Vec<String> {
    let has_picks = options.has_plan(command);
    let vaccinates =
        has_picks && !PickRules::of(options).is_ok_and(|picks| picks.unit.cuts_links());
    // Each quantity is listed with whether it would affect this run, and is not already set for all
    // nodes.
    let quantities = [
        (Quantity::Utility, command >= Command::Evaluate),
        (Quantity::Susceptibility, options.susceptibility.is_none()),
        (Quantity::Gamma, options.gamma.is_none() && model.can_be_sir()),
        (Quantity::Exposure, command >= Command::Evaluate && options.introductions > Some(0)),
        (Quantity::Acceptance, has_picks && options.acceptance.is_none()),
        (Quantity::Efficacy, vaccinates && options.efficacy.is_none()),
        (Quantity::Cost, vaccinates && command == Command::Immunize),
    ];
    let doubt = |(quantity, _): (Quantity, bool)| {
        let (name, wanted) = (quantity.name(), Column::of(options, quantity));
        let column = match instance.find(wanted) {
            _ if wanted.named.is_some() => return None,
            Some(own) if quantity == Quantity::Efficacy => own,
            Some(own) if quantity == Quantity::Cost && options.spend.is_none() => own,
            Some(_) => return None,
            None => instance.tables.iter().find_map(|table| table.near_miss(quantity))?,
        };
        let flag = format!("⟦--{name}-column {}⟧", column.replace(' ', "_"));
        Some(match quantity {
            Quantity::Cost if options.goal.is_some() => format!(
                "⟦--goal⟧ counts picks, whatever they cost by the node column `{column}`; for the least spend, add {flag}"
            ),
            Quantity::Cost if options.spend.is_none() => format!(
                "⟦-k⟧ counts picks, whatever they cost by the node column `{column}`; use ⟦--spend⟧ in its place, or keep ⟦-k⟧ and add {flag}"
            ),
            Quantity::Efficacy => format!(
                "the node column `{column}` is not used, so every vaccine protects fully; add {flag}, or ⟦--efficacy 1⟧"
            ),
            _ => format!(
                "the node column `{column}` is not used, but may be each node's {name}; add {flag}, or rename it"
            ),
        })
    };
    quantities.into_iter().filter(|quantity| quantity.1).filter_map(doubt).collect()
}

//! What offers cost, and whether that is what the budget counts.

use std::collections::HashSet;

use graphio::Quantity;
use immunize::Setting;

use crate::error::Result;
use crate::text::counted;
use crate::{Command, Instance, Options};

/// Where the setting's costs come from.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Source {
    /// Each dose or cut link counts 1.
    #[default]
    Unit,
    Column,
    /// There is a column `cost` that nothing depends on, and it holds something other than costs.
    Unreadable,
}

#[derive(Debug, Default)]
pub(crate) struct Costs {
    pub source: Source,
    /// Whether a plan is measured in money, and not in picks.
    pub are_the_measure: bool,
    pub caution: Option<String>,
}

impl Costs {
    pub(super) fn read(
        instance: &Instance,
        options: &Options,
        command: Command,
        setting: &mut Setting,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let has_plan = command == Command::Immunize
            || (command == Command::Evaluate && options.plan.is_some());
        let is_spend = command == Command::Immunize && options.spend.is_some();
        let column = instance.column_for(Quantity::Cost, options);
        let Some(column) = column.filter(|_| has_plan && !setting.cuts_links()) else {
            if is_spend {
                notes.push("  there is no node column `cost`, so each dose costs 1; --cost-column names another".into());
            }
            return Ok(Self { are_the_measure: is_spend, ..Self::default() });
        };
        let is_named = options.cost_column.is_some();
        let missing = match instance.fill(&mut setting.cost, Quantity::Cost, options, notes) {
            Err(error) if !is_spend && !is_named => {
                notes.push(format!("  {error}; so `spent` is not reported"));
                return Ok(Self { source: Source::Unreadable, ..Self::default() });
            }
            result => result?,
        };
        let are_the_measure =
            command == Command::Evaluate || is_spend || (is_named && options.goal.is_some());
        let barred: HashSet<_> = setting.infected.iter().chain(&setting.excluded).collect();
        let caution = match missing.iter().filter(|node| !barred.contains(node)).count() {
            // Unless the column is named, this is a doubt.
            _ if !are_the_measure => is_named.then(|| "-k counts picks, whatever they cost; to limit the cost, use --spend in its place".into()),
            0 => None,
            nodes => Some(format!("column `{column}` has no cost for {}, and each counts as 1", counted(nodes, "node"))),
        };
        Ok(Self { source: Source::Column, are_the_measure, caution })
    }
}

//! Sets the cost of each offer, and whether the budget limits the total cost.

use std::collections::HashSet;

use graphio::Quantity;

use super::scenario::{CostSource, Scenario};
use crate::Command;
use crate::error::Result;
use crate::request::Limit;
use crate::text::counted;

pub(super) fn apply(scenario: &mut Scenario<'_>) -> Result<()> {
    let Scenario { instance, request, setting, notes, costs, .. } = scenario;
    let is_spend =
        request.command == Command::Immunize && matches!(request.limit, Some(Limit::Spend(_)));
    let wanted = request.column(Quantity::Cost);
    let Some(column) =
        instance.find(wanted).filter(|_| request.judging.has_plan && !setting.cuts_links())
    else {
        if is_spend {
            notes.push("  there is no node column `cost`, so each dose costs 1; ⟦--cost-column⟧ names another".into());
        }
        costs.are_the_measure = is_spend;
        return Ok(());
    };
    let is_named = wanted.named.is_some();
    let missing = match instance.fill(&mut setting.cost, wanted, notes) {
        Err(error) if !is_spend && !is_named => {
            notes.push(format!("  {}; so `spent` is not reported", error.parts().markup()));
            costs.source = CostSource::Unreadable;
            return Ok(());
        }
        result => result?,
    };
    costs.source = CostSource::Column;
    costs.are_the_measure = (request.command == Command::Evaluate && !request.rollout.passes_on)
        || is_spend
        || (is_named && request.goal().is_some());
    let barred: HashSet<_> =
        scenario.known_cases().iter().chain(&scenario.setting.excluded).collect();
    scenario.cautions.extend(match missing.iter().filter(|node| !barred.contains(node)).count() {
        // If the column is not named, a doubt is raised about it instead.
        _ if !scenario.costs.are_the_measure => is_named.then(|| {
            "⟦-k⟧ counts picks, whatever they cost; to limit the cost, use ⟦--spend⟧ in its place"
                .into()
        }),
        0 => None,
        nodes => Some(format!(
            "column `{column}` has no cost for {}, and each counts as 1",
            counted(nodes, "node")
        )),
    });
    Ok(())
}

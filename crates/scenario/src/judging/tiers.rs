//! Turns a priority rule on a node column into tiers of nodes.

use std::collections::{BTreeMap, BTreeSet};

use immunize::Target;

use crate::error::{Error, Result, bail, ensure};
use crate::request::priority::{Order, Priority};
use crate::setup::scenario::Scenario;
use crate::text::abridged;

/// Returns the nodes of each tier, in order of priority. `name` is the rule as the user wrote it.
pub(super) fn of(
    rule: &Priority<'_>,
    name: &str,
    scenario: &Scenario<'_>,
) -> Result<Vec<Vec<u32>>> {
    let (flag, column) = (format!("⟦--compare {name}⟧"), rule.column);
    ensure!(
        scenario.setting.target == Target::Nodes,
        "{flag} ranks single nodes, so it cannot be used with links or groups; leave it out, or use ⟦--target nodes⟧"
    );
    let table = scenario.instance.table_with(&flag, column)?;
    let texts =
        table.texts(column).map_err(|error| Error::from(error).preceded_by(&format!("{flag}: ")));
    let cells = Vec::from_iter(texts?);
    let Order::Values(values) = &rule.order else {
        let mut by_size = Vec::new();
        for &(node, text) in &cells {
            let Some(size) = text.trim().parse::<f64>().ok().filter(|size| size.is_finite()) else {
                bail!(
                    "{flag} needs numbers, but the column `{column}` has `{text}`; for words, write first:{column}=VALUE"
                )
            };
            by_size.push((if rule.order == Order::Highest { -size } else { size } + 0.0, node));
        }
        by_size.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        by_size.dedup();
        let tiers = by_size.chunk_by(|a, b| a.0 == b.0);
        return Ok(tiers.map(|tier| tier.iter().map(|own| own.1).collect()).collect());
    };
    let mut by_value = BTreeMap::<String, BTreeSet<u32>>::new();
    for (node, text) in cells {
        by_value.entry(text.trim().to_lowercase()).or_default().insert(node);
    }
    let tier = |value: &&str| match by_value.get(&value.to_lowercase()) {
        Some(nodes) => Ok(nodes.iter().copied().collect()),
        None => bail!(
            "{flag}: no node has `{value}` in the column `{column}`; its values are {}",
            abridged(&Vec::from_iter(by_value.keys().cloned()))
        ),
    };
    values.iter().map(tier).collect()
}

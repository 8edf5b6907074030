//! Where outbreaks start.

use graphgen::seed;
use graphio::{Labels, ListKind, NodeList, Quantity};

use super::scenario::Scenario;
use crate::error::{Error, Result, ensure};
use crate::{Input, Instance, Options};

pub(crate) fn apply(options: &Options, scenario: &mut Scenario<'_>) -> Result<()> {
    let (instance, file) = (scenario.instance, options.infected_file.as_ref());
    let n = instance.graph.node_count();
    let mut infected =
        nodes_named(instance, ListKind::Infected, &options.infected, file, &mut scenario.notes)?;
    if let Some(count) = options.infected_random {
        ensure!(count <= n, "--infected-random is {count}, but there are only {n} nodes");
        let rng = &mut seed::rng(seed::named(options.rng_seed(), "infected"));
        infected
            .extend(rand::seq::index::sample(rng, n, count).into_iter().map(|node| node as u32));
        scenario.notes.push("  --infected-random draws its cases once, and they then count as known; for a source that is not known, use --introductions".into());
    }
    let source = file.map_or("--infected".into(), Input::name);
    let Scenario { setting, notes, .. } = scenario;
    setting.introductions = options.introductions.unwrap_or(0);
    ensure!(
        !infected.is_empty() || setting.introductions > 0,
        "{source} names no node, but at least one must be infected, or else add --introductions"
    );
    if setting.introductions > 0 {
        instance.fill(&mut setting.exposure, Quantity::Exposure, options, notes)?;
    }
    infected.sort_unstable();
    infected.dedup();
    scenario.setting.infected = infected;
    Ok(())
}

/// Each of `lists` is one id as it stands, or else ids with commas between.
pub(super) fn nodes_named(
    instance: &Instance,
    kind: ListKind,
    lists: &Option<Vec<String>>,
    file: Option<&Input>,
    notes: &mut Vec<String>,
) -> Result<Vec<u32>> {
    let (flag, sheets): (_, &[&str]) = match kind {
        ListKind::Infected => ("--infected", &["infected", "cases"]),
        _ => ("--exclude", &["excluded", "exclude"]),
    };
    let (labels, mut nodes) = (&instance.labels, Vec::new());
    for id in lists.iter().flatten().flat_map(|list| ids_in(list, labels)) {
        nodes.push(
            labels.require(id).map_err(|message| Error::value(format!("{flag}: {message}")))?,
        );
    }
    if let Some(input) = file {
        let source = instance.open(input, sheets, notes)?;
        let list = NodeList::read(&source, labels, kind)?;
        notes.extend(list.notes.iter().map(|note| format!("  {}: {note}", source.name())));
        nodes.extend(list.nodes);
    }
    Ok(nodes)
}

/// `list` is one id if a node has it, and otherwise ids between commas.
pub(crate) fn ids_in<'a>(list: &'a str, labels: &Labels) -> Vec<&'a str> {
    let ids = if labels.find(list).is_some() {
        vec![list]
    } else {
        list.split(',').map(str::trim).collect()
    };
    ids.into_iter().filter(|id| !id.is_empty()).collect()
}

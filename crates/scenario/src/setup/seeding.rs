//! Where outbreaks start, and who is immune by then.

use graphgen::seed;
use graphio::{Labels, ListKind, NodeList, Quantity};

use super::scenario::Scenario;
use crate::error::{Error, Result, ensure};
use crate::request::Cases;
use crate::request::model::Model;
use crate::request::reading::Column;
use crate::text::people;
use crate::{Input, Instance, Options};

pub(super) fn apply(scenario: &mut Scenario<'_>) -> Result<()> {
    let Scenario { instance, request, setting, notes, immune, .. } = scenario;
    let n = instance.graph.node_count();
    let file = if let Cases::File(file) = request.cases { Some(file) } else { None };
    let table = read_list(instance, ListKind::Infected, file, notes)?;
    let infected = match request.cases {
        Cases::File(_) => table.nodes,
        Cases::Named(ids) => nodes_named(instance, "⟦--infected⟧", ids)?,
        Cases::Random(count) => {
            ensure!(count <= n, "⟦--infected-random⟧ is {count}, but there are only {n} nodes");
            notes.push("  ⟦--infected-random⟧ draws its cases once, and they then count as known; for a source that is not known, use ⟦--introductions⟧".into());
            let rng = &mut seed::rng(seed::named(request.effort.seed, "infected"));
            rand::seq::index::sample(rng, n, count).into_iter().map(|node| node as u32).collect()
        }
    };
    setting.introductions = request.introductions;
    let source = file.map_or("⟦--infected⟧".into(), Input::name);
    ensure!(
        !infected.is_empty() || setting.introductions > 0,
        "{source} names no node, but at least one must be infected, or else add ⟦--introductions⟧"
    );
    if setting.introductions > 0 {
        instance.fill(&mut setting.exposure, request.column(Quantity::Exposure), notes)?;
    }
    setting.infected = without(infected, &[]);
    if request.model.gives_immunity() {
        setting.recovered = without(table.recovered, &setting.infected);
    }
    *immune = without(without(table.immune, &setting.infected), &setting.recovered);
    if !immune.is_empty() {
        setting.susceptibility = setting.susceptibility.with_zeros(n, immune);
        if !setting.cuts_links() {
            setting.excluded.extend(&*immune);
        }
    }
    Ok(())
}

/// The distinct `nodes` in order, less those of `others`, which are sorted.
fn without(mut nodes: Vec<u32>, others: &[u32]) -> Vec<u32> {
    nodes.retain(|node| others.binary_search(node).is_err());
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// What the tables say of people's states, and the run does not use.
pub(super) fn doubts(instance: &Instance, options: &Options, model: &Model) -> Vec<String> {
    let file = options.infected_file.as_ref();
    // A table that cannot be read stops the run where its cases are taken.
    let table = read_list(instance, ListKind::Infected, file, &mut Vec::new()).unwrap_or_default();
    let (cases, mut doubts) = (without(table.nodes, &[]), table.doubts);
    if !table.recovered.is_empty() && !model.gives_immunity() {
        let fix = if model.step().is_some() {
            "add ⟦--infectious-period⟧"
        } else {
            "use ⟦--infectious-period⟧ in place of ⟦--horizon⟧"
        };
        doubts.push(format!(
            "this model has no immunity after recovery, so the recovered ({}) count as susceptible; {fix}, or give them the `status` immune",
            people(without(table.recovered.clone(), &[]).len())
        ));
    }
    let spared = without([table.recovered, table.immune].concat(), &[]);
    if let Some(&node) = spared.iter().find(|node| cases.binary_search(node).is_ok()) {
        doubts.push(format!(
            "`{}` is listed both as a case and as recovered or immune, and counts as a case; keep one row for each person",
            instance.labels.get(node)
        ));
    }
    let name = file.map(Input::name).unwrap_or_default();
    let of_node_table = |table: &graphio::NodeTable| {
        let (column, nodes) = table.immune_by_status()?;
        let is_settled = instance.find(Column::of(options, Quantity::Susceptibility)).is_some();
        (!is_settled && !without(nodes, &spared).is_empty()).then(|| {
            format!("the node column `{column}` is not used, so those whom it calls recovered or immune count as susceptible; list them in ⟦--infected-file⟧, with that `status`")
        })
    };
    let of_file = doubts.into_iter().map(|doubt| format!("{name}: {doubt}"));
    of_file.chain(instance.tables.iter().filter_map(of_node_table)).collect()
}

/// The nodes that `flag` names. Each of `lists` is one id as it stands, or else ids with commas between.
pub(super) fn nodes_named(instance: &Instance, flag: &str, lists: &[String]) -> Result<Vec<u32>> {
    let labels = &instance.labels;
    let node =
        |id| labels.require(id).map_err(|message| Error::value(format!("{flag}: {message}")));
    lists.iter().flat_map(|list| ids_in(list, labels)).map(node).collect()
}

/// The list in `file`, or an empty one.
pub(super) fn read_list(
    instance: &Instance,
    kind: ListKind,
    file: Option<&Input>,
    notes: &mut Vec<String>,
) -> Result<NodeList> {
    let Some(input) = file else { return Ok(NodeList::default()) };
    let sheets: &[&str] = match kind {
        ListKind::Infected => &["infected", "cases"],
        _ => &["excluded", "exclude"],
    };
    let source = instance.open(input, sheets, notes)?;
    let list = NodeList::read(&source, &instance.labels, kind)?;
    notes.extend(list.notes.iter().map(|note| format!("  {}: {note}", source.name())));
    Ok(list)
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

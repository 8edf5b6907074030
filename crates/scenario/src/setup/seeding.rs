//! Sets where outbreaks start, and who is immune by then.

use graphgen::seed;
use graphio::{ListKind, Quantity};

use super::history;
use super::lists::{nodes_named, read_list};
use super::scenario::Scenario;
use crate::error::{Result, ensure};
use crate::request::Cases;
use crate::request::model::Model;
use crate::request::reading::Column;
use crate::text::Noun;
use crate::{Input, Instance, Options};

pub(super) fn apply(scenario: &mut Scenario<'_>) -> Result<()> {
    let Scenario { instance, request, setting, notes, immune, today, .. } = scenario;
    let n = instance.graph.node_count();
    let file = if let Cases::File(file) = request.cases { Some(file) } else { None };
    let table = read_list(instance, ListKind::Infected, file, today.as_ref(), notes)?;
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
        !infected.is_empty() || !table.dates.is_empty() || setting.introductions > 0,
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
    setting.history.exposed = without(table.exposed, &[]);
    history::apply(scenario, &table.dates)
}

/// Returns the distinct `nodes` in ascending order, without those in `others`, which must be
/// sorted.
fn without(mut nodes: Vec<u32>, others: &[u32]) -> Vec<u32> {
    nodes.retain(|node| others.binary_search(node).is_err());
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// Returns doubts about people's states that the tables give but the run does not use.
pub(super) fn doubts(instance: &Instance, options: &Options, model: &Model) -> Vec<String> {
    let file = options.infected_file.as_ref();
    // Errors are ignored here, because they stop the run later, when the cases are read.
    let today = history::today(instance, options).ok().flatten();
    let table = read_list(instance, ListKind::Infected, file, today.as_ref(), &mut Vec::new())
        .unwrap_or_default();
    let (cases, mut doubts) = (without(table.nodes, &[]), table.doubts);
    if !table.recovered.is_empty() && !model.gives_immunity() {
        let fix = if model.step().is_some() {
            "add ⟦--infectious-period⟧"
        } else {
            "use ⟦--infectious-period⟧ in place of ⟦--horizon⟧"
        };
        doubts.push(format!(
            "this model has no immunity after recovery, so the recovered ({}) count as susceptible; {fix}, or give them the `status` immune",
            Noun::default().counted(without(table.recovered.clone(), &[]).len())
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
    let doses =
        history::read_doses(instance, options, today.as_ref(), &mut Vec::new()).unwrap_or_default();
    let name_of_doses = options.vaccinated.as_ref().map(Input::name).unwrap_or_default();
    let of_doses = doses.doubts.into_iter().map(|doubt| format!("{name_of_doses}: {doubt}"));
    of_file.chain(of_doses).chain(instance.tables.iter().filter_map(of_node_table)).collect()
}

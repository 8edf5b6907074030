//! Resolves the nodes that an option names, by their ids or in a file.

use graphio::{Labels, ListKind, NodeList, Today};

use crate::error::{Error, Result};
use crate::{Input, Instance};

/// Returns the nodes that `flag` names. Each of `lists` is a single id, or several ids separated by
/// commas.
pub(super) fn nodes_named(instance: &Instance, flag: &str, lists: &[String]) -> Result<Vec<u32>> {
    let labels = &instance.labels;
    let node =
        |id| labels.require(id).map_err(|message| Error::value(format!("{flag}: {message}")));
    lists.iter().flat_map(|list| ids_in(list, labels)).map(node).collect()
}

/// Reads the list in `file`, or returns an empty list if there is no file.
pub(super) fn read_list(
    instance: &Instance,
    kind: ListKind,
    file: Option<&Input>,
    today: Option<&Today>,
    notes: &mut Vec<String>,
) -> Result<NodeList> {
    let Some(input) = file else { return Ok(NodeList::default()) };
    let sheets: &[&str] = match kind {
        ListKind::Infected => &["infected", "cases"],
        ListKind::Vaccinated => &["vaccinated", "doses", "vaccinations"],
        ListKind::Included => &["included", "include"],
        _ => &["excluded", "exclude"],
    };
    let source = instance.open(input, sheets, notes)?;
    let list = NodeList::read_as_of(&source, &instance.labels, kind, today)?;
    notes.extend(list.notes.iter().map(|note| format!("  {}: {note}", source.name())));
    Ok(list)
}

/// Splits `list` at its commas, unless the whole text is the id of a node.
pub(crate) fn ids_in<'a>(list: &'a str, labels: &Labels) -> Vec<&'a str> {
    let ids = if labels.find(list).is_some() {
        vec![list]
    } else {
        list.split(',').map(str::trim).collect()
    };
    ids.into_iter().filter(|id| !id.is_empty()).collect()
}

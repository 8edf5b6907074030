//! The nodes that a file declares, with their attributes and second names.

use std::collections::{HashMap, HashSet};

use graphgen::MAX_NODES;

use super::Builder;
use crate::Error;
use crate::cells::first_named;
use crate::error::{listed, shown};
use crate::interner::Interner;
use crate::labels::TEXT;
use crate::limits::{FREE_NODES, MAX_ATTRIBUTES};
use crate::tables::NodeRow;

#[derive(Default)]
pub(super) struct Nodes {
    /// The declared nodes. Each row's `node` is a provisional code until the network is finished.
    pub rows: Vec<NodeRow>,
    pub attribute_names: Vec<String>,
    place_of: HashMap<String, usize>,
    /// The default value of each attribute. A default is stored once, however many nodes take it.
    pub defaults: Vec<String>,
    /// The codes of nodes that may have neither an edge nor a row of attributes.
    pub bare: Vec<u32>,
    /// The range of numeric ids that are nodes because the file declares a node count.
    pub numbered: std::ops::Range<u32>,
    /// A declared node count that does not say whether the ids start at 0 or at 1.
    expected: Option<u32>,
    pub aliases: Vec<(String, u32)>,
    /// The attribute from which the aliases come, if a user may want to use it as the ids.
    pub alias_attribute: Option<String>,
}

impl Builder<'_> {
    /// Parses a node count that a file declares.
    pub(crate) fn declared_count(&self, line: usize, text: &str) -> Result<u32, Error> {
        let limit = self.source.text().len().clamp(FREE_NODES, MAX_NODES);
        let count = text.parse::<u32>().ok().filter(|&count| count as usize <= limit);
        count.ok_or_else(|| {
            let message = format!(
                "declares `{}` nodes; it must be a whole number up to {limit}, the limit for a file of its size",
                shown(text)
            );
            self.source.error(line, message)
        })
    }

    /// Adds the nodes with the ids 1 to `count`, whether or not they have edges.
    pub(crate) fn add_numbered_nodes(&mut self, count: u32) {
        self.nodes.numbered = 1..count + 1;
    }

    /// Records a declared node count. The ids are taken to start at 0 if an edge has the id 0, and
    /// otherwise at 1. No nodes are added if the ids are not such numbers.
    pub(crate) fn expect_nodes(&mut self, line: usize, count: u32) -> Result<(), Error> {
        self.nodes.expected = Some(self.declared_count(line, &count.to_string())?);
        Ok(())
    }

    pub(crate) fn add_bare_node(&mut self, id: &str) {
        let code = self.code(id);
        self.nodes.bare.push(code);
    }

    fn attribute(&mut self, line: usize, name: &str) -> Result<usize, Error> {
        let nodes = &mut self.nodes;
        if let Some(&place) = nodes.place_of.get(name) {
            return Ok(place);
        }
        if nodes.defaults.len() == MAX_ATTRIBUTES {
            return Err(self
                .source
                .error(line, format!("over the limit of {MAX_ATTRIBUTES} node attributes")));
        }
        nodes.place_of.insert(name.into(), nodes.defaults.len());
        nodes.attribute_names.push(name.into());
        nodes.defaults.push(String::new());
        Ok(nodes.defaults.len() - 1)
    }

    pub(crate) fn set_node_default(
        &mut self,
        line: usize,
        name: &str,
        text: &str,
    ) -> Result<(), Error> {
        let place = self.attribute(line, name)?;
        self.nodes.defaults[place] = text.trim().into();
        Ok(())
    }

    /// Adds a node with its attributes, and returns its code. If an attribute is given twice, the
    /// later value holds.
    pub(crate) fn add_node<'t>(
        &mut self,
        line: usize,
        id: &str,
        attributes: impl IntoIterator<Item = (&'t str, &'t str)>,
    ) -> Result<u32, Error> {
        if id.is_empty() {
            return Err(self
                .source
                .error(line, "a node has an empty id; give it one, or remove it"));
        }
        let node = self.code(id);
        let cell =
            |(name, value): (&str, &str)| Ok((self.attribute(line, name)?, value.trim().into()));
        let cells = attributes.into_iter().map(cell).collect::<Result<_, Error>>()?;
        self.nodes.rows.push(NodeRow::sparse(line, node, cells));
        Ok(node)
    }

    /// Adds `alias` as a second name for a node. `attribute` is the attribute from which the alias
    /// comes, if it is a name.
    pub(crate) fn add_alias(&mut self, code: u32, alias: &str, attribute: Option<&str>) {
        self.nodes.aliases.extend((!alias.is_empty()).then(|| (alias.into(), code)));
        if self.nodes.alias_attribute.is_none() {
            self.nodes.alias_attribute = attribute.map(String::from);
        }
    }

    /// Gives each node the id that `new_id` computes from its code and its old id. Two nodes with
    /// the same new id are merged.
    pub(crate) fn rename(&mut self, new_id: impl Fn(u32, &str) -> String) {
        let old = std::mem::take(&mut self.ids);
        let (texts, mut ids, mut known) = (old.texts(), Interner::default(), HashMap::new());
        self.nodes.bare.extend(std::mem::take(&mut self.nodes.numbered));
        let Nodes { rows, bare, aliases, .. } = &mut self.nodes;
        let codes = (self.pairs.iter_mut().flat_map(|(u, v)| [u, v]))
            .chain(rows.iter_mut().map(|row| &mut row.node))
            .chain(aliases.iter_mut().map(|alias| &mut alias.1))
            .chain(bare);
        for code in codes {
            *code = *known.entry(*code).or_insert_with_key(|&code| match code.checked_sub(TEXT) {
                Some(place) => ids.code(&new_id(code, texts[place as usize])),
                None => ids.code(&new_id(code, &code.to_string())),
            });
        }
        self.ids = ids;
    }

    /// Uses the values of the attribute `wanted` as the nodes' ids.
    pub(super) fn take_ids_from(&mut self, wanted: &str) -> Result<(), Error> {
        let (source, names) = (self.source, &self.nodes.attribute_names);
        let place =
            self.nodes.place_of.get(wanted).copied().or_else(|| first_named(names, &[wanted]));
        let place = place.ok_or_else(|| {
            source.error(
                None,
                format!(
                    "has no node attribute `{wanted}` for ⟦--id-column⟧; it has {}",
                    listed(names)
                ),
            )
        })?;
        let (mut id_of, mut taken) = (HashMap::new(), HashSet::new());
        for row in &self.nodes.rows {
            let problem = match row.cell(place).unwrap_or_default() {
                "" => format!("this node has no `{wanted}`"),
                id if !taken.insert(id) => format!("two nodes have the `{wanted}` `{}`", shown(id)),
                id => {
                    id_of.insert(row.node, id.to_owned());
                    continue;
                }
            };
            return Err(
                source.error(row.line, format!("{problem}, so it cannot serve as ⟦--id-column⟧"))
            );
        }
        if !self.codes().all(|code| id_of.contains_key(&code)) {
            let message = format!(
                "some nodes are not declared, and so have no `{wanted}` to serve as ⟦--id-column⟧"
            );
            return Err(source.error(None, message));
        }
        self.nodes.aliases.clear();
        self.rename(|code, _| id_of[&code].clone());
        Ok(())
    }

    pub(super) fn number_expected_nodes(&mut self) {
        let Some(count) = self.nodes.expected.filter(|_| !self.options.places) else { return };
        let first = u32::from(self.codes().all(|code| code != 0));
        if self.codes().all(|code| code < first + count) {
            self.nodes.numbered = first..first + count;
        }
    }

    /// Returns every code that has been given out. A code may appear more than once.
    pub(super) fn codes(&self) -> impl Iterator<Item = u32> + Clone {
        let ends = self.pairs.iter().flat_map(|&(u, v)| [u, v]);
        let declared =
            self.nodes.rows.iter().map(|row| row.node).chain(self.nodes.bare.iter().copied());
        ends.chain(declared).chain(self.nodes.numbered.clone())
    }
}

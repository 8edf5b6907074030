//! Groups of links, both as their file lists them and as they occur in one window of time.

use graphgen::Graph;
use graphio::{read_link_groups, read_pair_groups};
use immunize::Target;

use crate::error::{Result, ensure};
use crate::text::counted;
use crate::{Input, Instance};

/// The groups of links. A problem holds only the links that occur in its graph, and only the groups
/// that have such a link.
#[derive(Clone)]
pub(crate) struct LinkGroups {
    /// The name of every group in the file.
    pub names: Vec<String>,
    members: Vec<Vec<(u32, u32)>>,
    /// For each group of the problem's target, its position in the file.
    present: Vec<usize>,
}

impl LinkGroups {
    pub(super) fn read(
        input: &Input,
        instance: &Instance,
        has_window: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let Instance { graph, labels, .. } = instance;
        let source = instance.open(input, &["groups"], notes)?;
        let groups = match has_window {
            true => read_pair_groups(&source, labels)?,
            false => read_link_groups(&source, graph, labels)?,
        };
        ensure!(!groups.names.is_empty(), "{}: holds no group", input.name());
        let links = groups.members.iter().flatten();
        if let absent @ 1.. = links.filter(|link| !occurs(graph, link)).count() {
            notes.push(format!(
                "  {} has {} with no contact in this window of time",
                input.name(),
                counted(absent, "link")
            ));
        }
        Ok(Self { names: groups.names, members: groups.members, present: Vec::new() }
            .in_graph(graph))
    }

    /// Returns the same groups for the `graph` of another window of time.
    pub(super) fn in_graph(self, graph: &Graph) -> Self {
        let is_present =
            |&group: &usize| self.members[group].iter().any(|link| occurs(graph, link));
        Self { present: (0..self.members.len()).filter(is_present).collect(), ..self }
    }

    /// Returns the target made of the groups that occur in `graph`, and their names.
    pub(super) fn target(&self, graph: &Graph) -> (Target, Vec<String>) {
        let own = |&group: &usize| {
            let links = self.members[group].iter().filter(|link| occurs(graph, link));
            (links.copied().collect(), self.names[group].clone())
        };
        let (members, names) = self.present.iter().map(own).unzip();
        (Target::LinkGroups(members), names)
    }

    /// Converts a `group`'s position in the target into its position in the file.
    pub(super) fn in_file(&self, group: usize) -> usize {
        self.present[group]
    }

    /// Converts a `group`'s position in the file into its position in the target, if any of its
    /// links occurs.
    pub(super) fn in_target(&self, group: usize) -> Option<usize> {
        self.present.binary_search(&group).ok()
    }
}

fn occurs(graph: &Graph, &(u, v): &(u32, u32)) -> bool {
    graph.find_arc(u, v).is_some()
}

//! Groups of links as their file lists them, and as they occur in one window of time.

use graphgen::Graph;
use graphio::{read_link_groups, read_pair_groups};
use immunize::Target;

use crate::error::{Result, ensure};
use crate::text::counted;
use crate::{Input, Instance};

/// A problem holds only the links that occur in its graph, and only the groups that have any.
#[derive(Clone)]
pub(crate) struct LinkGroups {
    /// Of every group in the file.
    pub names: Vec<String>,
    members: Vec<Vec<(u32, u32)>>,
    /// By position in the target: the group's position in the file.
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

    /// The same groups, in another window's `graph`.
    pub(super) fn in_graph(self, graph: &Graph) -> Self {
        let is_present =
            |&group: &usize| self.members[group].iter().any(|link| occurs(graph, link));
        Self { present: (0..self.members.len()).filter(is_present).collect(), ..self }
    }

    /// The groups that occur in `graph`, and their names.
    pub(super) fn target(&self, graph: &Graph) -> (Target, Vec<String>) {
        let own = |&group: &usize| {
            let links = self.members[group].iter().filter(|link| occurs(graph, link));
            (links.copied().collect(), self.names[group].clone())
        };
        let (members, names) = self.present.iter().map(own).unzip();
        (Target::LinkGroups(members), names)
    }

    /// The position in the file of the target's `group`.
    pub(super) fn in_file(&self, group: usize) -> usize {
        self.present[group]
    }

    /// The position in the target of the file's `group`, if any of its links occurs.
    pub(super) fn in_target(&self, group: usize) -> Option<usize> {
        self.present.binary_search(&group).ok()
    }
}

fn occurs(graph: &Graph, &(u, v): &(u32, u32)) -> bool {
    graph.find_arc(u, v).is_some()
}

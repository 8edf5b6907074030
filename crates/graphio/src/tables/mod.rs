//! Readers for the small tables that accompany a network: node tables, node lists, line lists and
//! plans.

mod dates;
mod line_list;
mod lists;
mod node_list;
mod nodes;
mod plans;
mod sheet;
mod status;

pub use lists::read_node_list;
pub use node_list::{ListKind, NodeList};
pub(crate) use nodes::NodeRow;
pub use nodes::{NodeTable, Quantity};
pub use plans::{PlanKind, PlanRow, read_link_groups, read_pair_groups, read_plan};
pub use status::Status;

/// Named groups, sorted by name. The members of a group are in the order of their rows.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Groups<T> {
    /// The name of each group.
    pub names: Vec<String>,
    /// The members of each group.
    pub members: Vec<Vec<T>>,
}

impl<T> Groups<T> {
    fn collect<'a>(memberships: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        let mut groups = std::collections::BTreeMap::<&str, Vec<T>>::new();
        memberships
            .into_iter()
            .for_each(|(name, member)| groups.entry(name).or_default().push(member));
        let (names, members) =
            groups.into_iter().map(|(name, members)| (name.to_owned(), members)).unzip();
        Self { names, members }
    }
}

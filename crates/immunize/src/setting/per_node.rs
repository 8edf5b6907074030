//! A quantity that has a value at every node.

use crate::error::{Error, require};

/// A number for every node, such as its utility or its cost.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PerNode {
    /// Every node has this value.
    All(f64),
    /// Each node has its own value, indexed by its number.
    Each(Vec<f64>),
}

impl PerNode {
    /// Returns the value at `node`.
    #[inline]
    pub fn get(&self, node: u32) -> f64 {
        match self {
            Self::All(value) => *value,
            Self::Each(values) => values[node as usize],
        }
    }

    /// Returns whether every value is 1, which is the default for every such quantity.
    pub fn is_one(&self) -> bool {
        self.values().iter().all(|&value| value == 1.0)
    }

    /// Returns the values for `n` nodes, with the value at each of `nodes` replaced by 0.
    #[must_use]
    pub fn with_zeros(&self, n: usize, nodes: &[u32]) -> Self {
        let mut values = Vec::from_iter((0..n as u32).map(|node| self.get(node)));
        nodes.iter().for_each(|&node| values[node as usize] = 0.0);
        Self::Each(values)
    }

    pub(crate) fn values(&self) -> &[f64] {
        match self {
            Self::All(value) => std::slice::from_ref(value),
            Self::Each(values) => values,
        }
    }

    pub(super) fn check(
        &self,
        name: &'static str,
        n: usize,
        valid: &str,
        holds: fn(f64) -> bool,
    ) -> Result<(), Error> {
        if let Self::Each(values) = self {
            let valid = format_args!("{n}: {name} needs one for each node");
            require(values.len() == n, "the number of values", values.len() as f64, valid)?;
        }
        self.values().iter().try_for_each(|&value| require(holds(value), name, value, valid))
    }
}

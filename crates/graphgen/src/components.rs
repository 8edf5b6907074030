//! Finds connected components by union-find, in almost linear time. Each node points towards the
//! smallest node of its component.

use crate::Graph;

/// Joins the sets of `u` and `v` by Rem's algorithm, which splices their two paths together as it
/// climbs them.
fn join(up: &mut [u32], mut u: u32, mut v: u32) {
    while up[u as usize] != up[v as usize] {
        if up[u as usize] < up[v as usize] {
            (u, v) = (v, u);
        }
        let lower = up[v as usize];
        u = std::mem::replace(&mut up[u as usize], lower);
    }
}

/// Points every node at its root, and returns the number of nodes under each root.
fn flatten(up: &mut [u32]) -> Vec<u32> {
    let mut sizes = vec![0; up.len()];
    for node in 0..up.len() {
        up[node] = up[up[node] as usize];
        sizes[up[node] as usize] += 1;
    }
    sizes
}

impl Graph {
    /// Returns the number of nodes in each connected component, largest first. Direction is
    /// ignored.
    pub fn component_sizes(&self) -> Vec<usize> {
        // This is the Afforest method of Sutton et al. Two edges per node already form most of the
        // largest component. That component's other edges can then be skipped, because any edge
        // that leaves it is also listed at its other end.
        let mut up: Vec<u32> = self.nodes().collect();
        for node in self.nodes() {
            let ends = self.neighbours(node);
            ends.first().into_iter().chain(ends.last()).for_each(|&end| join(&mut up, node, end));
        }
        let largest = flatten(&mut up).into_iter().zip(0..).max().map(|(_, root)| root);
        let rest: Vec<u32> = self
            .nodes()
            .filter(|&node| self.is_directed() || Some(up[node as usize]) != largest)
            .collect();
        for node in rest {
            self.neighbours(node).iter().for_each(|&end| join(&mut up, node, end));
        }
        let mut sizes: Vec<usize> = flatten(&mut up)
            .into_iter()
            .filter(|&size| size > 0)
            .map(|size| size as usize)
            .collect();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        sizes
    }
}

//! Computes dominator trees. Removing a vertex saves exactly its subtree in the dominator tree, so
//! one tree gives every vertex's gain.
//!
//! The graph is given as a spanning tree, in which each parent has a lower number than its
//! children, plus the other arcs. Outbreaks are shallow and almost trees. On such graphs the
//! fastest method is to lift each arc's head to the common ancestor of the arc's ends until nothing
//! moves (Cooper, Harvey and Kennedy, 2001). That method is quadratic on deep graphs, so after a
//! linear amount of work the O(m log n) algorithm of Lengauer and Tarjan takes over.

use std::hint::select_unpredictable;

use crate::support::buffers::reserve;

const STEPS_PER_ARC: usize = 48;
const NONE: u32 = u32::MAX;

/// Replaces each entry of `parent` with the vertex's immediate dominator. The first `active`
/// entries of `arcs` are the graph's non-tree arcs, and the whole list is overwritten.
///
/// At every step, the tree and the arcs that are still listed have the same dominators as the
/// original graph.
pub(crate) fn find(
    parent: &mut [u32],
    arcs: &mut Vec<(u32, u32)>,
    active: usize,
    spare: &mut Vec<u32>,
) {
    let mut active = lift_to_root(parent, &mut arcs[..active], reserve(spare, parent.len()));
    let mut budget = STEPS_PER_ARC * (active + parent.len());
    loop {
        let list = reserve(arcs, 2 * active + 1);
        let (mut kept, mut end) = (0, active);
        let mut moved = false;
        for place in 0..active {
            let (tail, head) = list[place];
            let before = parent[head as usize];
            let (mut low, mut high) = (before.min(tail), before.max(tail));
            while low != high && low != 0 {
                let up = parent[high as usize];
                (low, high) = (low.min(up), low.max(up));
                budget = budget.saturating_sub(1);
            }
            parent[head as usize] = low;
            moved |= low != before;
            // An arc into a child of the root cannot lift its head any further, so it is dropped.
            list[kept] = (tail, head);
            kept += usize::from(low != 0);
            // The tree arc that was just replaced is kept, because it matters again if its tail is
            // lifted later.
            list[end] = (before, head);
            end += usize::from(low != 0 && low != before);
            if budget == 0 {
                list.copy_within(place + 1..end, kept);
                return lengauer_tarjan(parent, &list[..kept + end - place - 1]);
            }
        }
        if !moved || kept == 0 {
            return;
        }
        list.copy_within(active..end, kept);
        active = kept + end - active;
        budget = budget.saturating_sub(active);
    }
}

/// Handles the arcs that join two branches of the root, whose heads are lifted straight to the
/// root. Most arcs of a large outbreak are of this kind. Returns the number of other arcs, which
/// are moved to the front.
fn lift_to_root(parent: &mut [u32], arcs: &mut [(u32, u32)], branch: &mut [u32]) -> usize {
    let mut active = arcs.len();
    // Each round visits every vertex, so it is worthwhile only while many arcs remain.
    while 8 * active > parent.len() {
        for vertex in 0..parent.len() {
            let above = parent[vertex];
            branch[vertex] =
                select_unpredictable(above == 0, vertex as u32, branch[above as usize]);
        }
        for &(tail, head) in &arcs[..active] {
            let is_within = branch[tail as usize] == branch[head as usize];
            parent[head as usize] = select_unpredictable(is_within, parent[head as usize], 0);
        }
        let before = std::mem::take(&mut active);
        for place in 0..before {
            arcs[active] = arcs[place];
            active += usize::from(parent[arcs[place].1 as usize] != 0);
        }
        if 4 * active > 3 * before {
            break;
        }
    }
    active
}

/// Linked lists of the arcs at each vertex. A list starts at `first[vertex]`, and continues with
/// `next[arc]`.
struct Chains {
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Chains {
    fn new(vertices: usize, ends: impl Iterator<Item = u32>) -> Self {
        let mut first = vec![NONE; vertices];
        let next = ends
            .zip(0..)
            .map(|(end, arc)| std::mem::replace(&mut first[end as usize], arc))
            .collect();
        Self { first, next }
    }

    fn pop(&mut self, vertex: usize) -> Option<usize> {
        let arc = self.first[vertex] as usize;
        self.first[vertex] = *self.next.get(arc)?;
        Some(arc)
    }
}

/// Computes immediate dominators by the algorithm of Lengauer and Tarjan (1979) with path
/// compression, in O(m log n) time and without recursion.
#[cold]
fn lengauer_tarjan(parent: &mut [u32], other_arcs: &[(u32, u32)]) {
    let n = parent.len();
    let tree_arcs = (1..n).map(|vertex| (parent[vertex], vertex as u32));
    let arcs: Vec<(u32, u32)> = tree_arcs.chain(other_arcs.iter().copied()).collect();

    let mut outgoing = Chains::new(n, arcs.iter().map(|arc| arc.0));
    let (mut number, mut vertex_at, mut above) = (vec![usize::MAX; n], vec![0], vec![0]);
    number[0] = 0;
    let mut stack = vec![0];
    while let Some(&vertex) = stack.last() {
        let Some(arc) = outgoing.pop(vertex) else {
            stack.pop();
            continue;
        };
        let head = arcs[arc].1 as usize;
        if number[head] == usize::MAX {
            number[head] = vertex_at.len();
            vertex_at.push(head);
            above.push(number[vertex]);
            stack.push(head);
        }
    }

    // From here on, vertices are identified by their depth-first numbers.
    let mut incoming = Chains::new(n, arcs.iter().map(|arc| arc.1));
    let mut semi: Vec<usize> = (0..n).collect();
    let (mut best, mut ancestor, mut dominator) = (semi.clone(), above.clone(), vec![0; n]);
    let mut waiting = Chains { first: vec![NONE; n], next: vec![NONE; n] };
    let mut lowest_on_path = |start: usize, linked_after: usize, semi: &[usize]| {
        let mut vertex = start;
        while ancestor[vertex] > linked_after {
            stack.push(vertex);
            vertex = ancestor[vertex];
        }
        while let Some(below) = stack.pop() {
            if semi[best[vertex]] < semi[best[below]] {
                best[below] = best[vertex];
            }
            ancestor[below] = ancestor[vertex];
            vertex = below;
        }
        best[start]
    };
    for w in (0..n).rev() {
        while let Some(v) = waiting.pop(w) {
            let u = lowest_on_path(v, w, &semi);
            dominator[v] = if semi[u] < semi[v] { u } else { w };
        }
        while let Some(arc) = incoming.pop(vertex_at[w]) {
            let v = number[arcs[arc].0 as usize];
            semi[w] = semi[w].min(if v <= w { v } else { semi[lowest_on_path(v, w, &semi)] });
        }
        waiting.next[w] = std::mem::replace(&mut waiting.first[semi[w]], w as u32);
    }
    for w in 1..n {
        if dominator[w] != semi[w] {
            dominator[w] = dominator[dominator[w]];
        }
        parent[vertex_at[w]] = vertex_at[dominator[w]] as u32;
    }
}

#[cfg(test)]
mod tests {
    use graphgen::seed;
    use rand::RngExt;

    use super::*;

    /// The graphs are deep, so that `find` often switches to its second algorithm part-way.
    #[test]
    fn both_methods_agree() {
        for case in 0..400 {
            let mut rng = seed::rng(case);
            let (n, reach) = (rng.random_range(2..1500u32), 1 + case as u32 % 5);
            let tree: Vec<u32> =
                (0..n).map(|v| v.saturating_sub(rng.random_range(1..=reach))).collect();
            let count = rng.random_range(0..n);
            let mut arcs: Vec<_> =
                (0..count).map(|_| (rng.random_range(0..n), rng.random_range(0..n))).collect();
            if case % 2 == 0 {
                arcs.iter_mut().for_each(|arc| arc.1 = arc.1.min(arc.0 + 9).min(n - 1));
            }
            let (mut lifted, mut classic) = (tree.clone(), tree);
            lengauer_tarjan(&mut classic, &arcs);
            find(&mut lifted, &mut arcs, count as usize, &mut Vec::new());
            assert!(lifted == classic, "case {case}");
        }
    }
}

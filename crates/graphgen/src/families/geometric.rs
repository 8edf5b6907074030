//! Random geometric graphs, which join uniform points in the unit square if they lie within a fixed
//! distance. A grid of cells makes the time linear in the number of edges.

use std::f64::consts::{PI, SQRT_2};

use rand::RngExt;

use super::erdos_renyi::room_for;
use super::{Family, Generator, Size};
use crate::error::Error;
use crate::rows::Order;
use crate::{Graph, seed};

pub(super) const FAMILY: Family = Family {
    name: "geometric",
    title: "Random geometric",
    parameters: &[],
    node_column: None,
    size: None,
    with: |_| Box::new(Geometric),
};

struct Geometric;

impl Generator for Geometric {
    fn check(&self, _: Size) -> Result<(), Error> {
        Ok(())
    }

    fn generate(&self, size: Size, seed: u64) -> Graph {
        let mut rng = seed::rng(seed);
        let points = Vec::from_iter((0..size.n).map(|_| [rng.random(), rng.random()]));
        let cells = Cells::new(&points, radius_for(size.mean_degree / (size.n - 1) as f64));
        Graph::of_edges(size.n, &cells.close_pairs(size.edges()), false, Order::Ascending)
    }
}

/// Returns the probability that two uniform points of the unit square lie within the distance `r`.
/// Points near a side have fewer neighbours, so this is less than πr².
fn chance_within(r: f64) -> f64 {
    let square = r * r;
    if r <= 1.0 {
        return square * (PI - 8.0 / 3.0 * r + square / 2.0);
    }
    let angle = r.recip().asin() - r.recip().acos();
    1.0 / 3.0
        + square * (2.0 * angle - 2.0 - square / 2.0)
        + 4.0 / 3.0 * (2.0 * square + 1.0) * (square - 1.0).sqrt()
}

/// Inverts [`chance_within`] by bisection.
fn radius_for(chance: f64) -> f64 {
    let (mut low, mut high) = (0.0, SQRT_2);
    for _ in 0..60 {
        let middle = f64::midpoint(low, high);
        if chance >= 1.0 || chance_within(middle) < chance { low = middle } else { high = middle }
    }
    low
}

/// Points in a grid of cells at least `radius` wide, so that close points are in adjacent cells.
/// Nodes are numbered cell by cell, which keeps neighbours near one another in memory.
struct Cells {
    radius: f64,
    side: usize,
    /// The index at which each cell's points start, row by row, followed by the number of points.
    starts: Vec<u32>,
    points: Vec<[f64; 2]>,
}

impl Cells {
    fn new(points: &[[f64; 2]], radius: f64) -> Self {
        let side = (radius.recip().min((points.len() as f64).sqrt()) as usize).max(1);
        let cell_of = |point: &[f64; 2]| {
            let [column, row] = point.map(|along| ((along * side as f64) as usize).min(side - 1));
            row * side + column
        };
        // This is a counting sort. Each entry starts at the end of its cell, and moves down to the
        // cell's start as the cell is filled.
        let (mut starts, mut total) = (vec![0; side * side + 1], 0);
        points.iter().for_each(|point| starts[cell_of(point)] += 1);
        for entry in &mut starts {
            total += *entry;
            *entry = total;
        }
        let mut sorted = vec![[0.0; 2]; points.len()];
        for point in points {
            let start = &mut starts[cell_of(point)];
            *start -= 1;
            sorted[*start as usize] = *point;
        }
        Self { radius, side, starts, points: sorted }
    }

    /// Returns the pairs of points that lie within the radius, in ascending order, each with its
    /// later end first.
    fn close_pairs(&self, expected: f64) -> Vec<(u32, u32)> {
        let Self { radius, side, ref starts, ref points } = *self;
        let mut pairs = room_for(expected);
        for cell in 0..side * side {
            let column = cell % side;
            let (left, right) = (cell - column.min(1), cell + usize::from(column + 1 < side));
            let row_before = match cell < side {
                true => 0..0,
                false => starts[left - side]..starts[right - side + 1],
            };
            for node in starts[cell]..starts[cell + 1] {
                let [x, y] = points[node as usize];
                for earlier in row_before.clone().chain(starts[left]..node) {
                    let [other_x, other_y] = points[earlier as usize];
                    if (x - other_x).powi(2) + (y - other_y).powi(2) < radius * radius {
                        pairs.push((node, earlier));
                    }
                }
            }
        }
        pairs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_find_the_pairs_that_comparing_all_of_them_does() {
        for case in 0..100 {
            let mut rng = seed::rng(case);
            let points = Vec::from_iter((0..2 + 3 * case).map(|_| [rng.random(), rng.random()]));
            let radius = 1.5 * rng.random::<f64>().powi(3);
            let cells = Cells::new(&points, radius);
            let is_close = |&(u, v): &(u32, u32)| {
                let [a, b] = [u, v].map(|node| cells.points[node as usize]);
                (a[0] - b[0]).hypot(a[1] - b[1]) < radius
            };
            let all = (0..points.len() as u32).flat_map(|u| (0..u).map(move |v| (u, v)));
            assert_eq!(cells.close_pairs(0.0), Vec::from_iter(all.filter(is_close)), "case {case}");
        }
    }
}

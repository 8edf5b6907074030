//! Clips lines and bands to a panel, whose edges are at 0 and 1 on both axes.

pub(super) type Point = [f64; 2];

/// The four edges of a panel, each as an axis and a coordinate on it.
const EDGES: [(usize, f64); 4] = [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)];

fn is_within(point: Point, (axis, limit): (usize, f64)) -> bool {
    if limit == 0.0 { point[axis] >= -1e-9 } else { point[axis] <= 1.0 + 1e-9 }
}

fn crossing(from: Point, to: Point, (axis, limit): (usize, f64)) -> Point {
    let share = (limit - from[axis]) / (to[axis] - from[axis]);
    [0, 1].map(|own| if own == axis { limit } else { from[own] + share * (to[own] - from[own]) })
}

pub(super) fn is_inside(point: Point) -> bool {
    EDGES.iter().all(|&edge| is_within(point, edge))
}

/// Returns the pieces of a path that lie inside `edge`.
fn cut(path: &[Point], edge: (usize, f64)) -> Vec<Vec<Point>> {
    let mut stretches: Vec<Vec<Point>> = vec![Vec::new()];
    for (at, &point) in path.iter().enumerate() {
        let (last, is_in) = (stretches.len() - 1, is_within(point, edge));
        let crosses = at > 0 && is_within(path[at - 1], edge) != is_in;
        stretches[last].extend(crosses.then(|| crossing(path[at - 1], point, edge)));
        stretches[last].extend(is_in.then_some(point));
        stretches.extend((crosses && !is_in).then(Vec::new));
    }
    stretches
}

pub(super) fn line(path: Vec<Point>) -> Vec<Vec<Point>> {
    EDGES
        .iter()
        .fold(vec![path], |paths, &edge| paths.iter().flat_map(|path| cut(path, edge)).collect())
}

/// Clips a polygon by the Sutherland–Hodgman algorithm.
pub(super) fn polygon(corners: Vec<Point>) -> Vec<Point> {
    EDGES.iter().fold(corners, |mut corners, &edge| {
        corners.extend(corners.first().copied());
        cut(&corners, edge).concat()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_leaves_and_returns_keeps_its_slopes() {
        let mut stretches = line(vec![[0.0, 0.0], [0.5, 2.0], [1.0, 0.0]]);
        stretches.retain(|stretch| !stretch.is_empty());
        assert_eq!(stretches, [[[0.0, 0.0], [0.25, 1.0]], [[0.75, 1.0], [1.0, 0.0]]]);
    }
}

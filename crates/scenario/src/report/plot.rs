//! Converts a chart into SVG shapes that stretch to any width. The page positions the chart's text
//! separately, so that the text keeps its size.

use std::fmt::Write;

use crate::text::{count, significant};
use crate::{Chart, Subject, Trace};

/// The side of the square in which shapes are drawn, in SVG units.
const SIDE: f64 = 1000.0;

pub(super) struct Plot {
    pub title: &'static str,
    pub x_label: String,
    pub y_label: String,
    pub x_ticks: Vec<Tick>,
    pub y_ticks: Vec<Tick>,
    /// The shapes of each panel, which also make up the legend above that panel.
    pub panels: Vec<Vec<Shape>>,
    pub note: &'static str,
}

pub(super) struct Tick {
    /// The tick's position, as a percentage of the axis.
    pub place: String,
    pub label: String,
}

pub(super) struct Shape {
    /// The shape's CSS class.
    pub class: &'static str,
    pub label: String,
    /// The line, the band and the bars are SVG paths, and any of them may be empty.
    pub line: String,
    pub band: String,
    pub bars: String,
}

struct Axis {
    low: f64,
    high: f64,
    /// The distance between ticks.
    stride: f64,
}

impl Axis {
    /// Makes an axis with about `ticks` ticks, at a round spacing of at least `finest`.
    fn new(values: impl Iterator<Item = f64>, ticks: f64, finest: f64) -> Self {
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), own| (low.min(own), high.max(own)));
        let high = if high > low { high } else { low + 1.0 };
        let rough = ((high - low) / ticks).max(finest);
        let power = 10f64.powf(rough.log10().floor());
        let stride =
            [1.0, 2.0, 5.0, 10.0].map(|lead| lead * power).into_iter().find(|&own| own >= rough);
        Self { low, high, stride: stride.unwrap_or(rough) }
    }

    fn place(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    fn ticks(&self) -> Vec<Tick> {
        let first = (self.low / self.stride - 1e-9).ceil();
        let values = (0..12).map(|at| significant((first + f64::from(at)) * self.stride, 12) + 0.0);
        let tick = |value: f64| Tick {
            place: format!("{:.2}", 100.0 * self.place(value)),
            label: match value {
                1e4..1e15 if value.fract() == 0.0 => count(value as usize),
                _ if value != 0.0 && !(1e-5..1e15).contains(&value.abs()) => format!("{value:e}"),
                _ => value.to_string().replace('-', "−"),
            },
        };
        values.filter(|&value| self.place(value) < 1.0 + 1e-9).map(tick).collect()
    }
}

/// Returns an SVG path through `points`, leaving out any point that is too close to the previous
/// one to be seen.
fn path(points: impl Iterator<Item = [f64; 2]>, [x, y]: [&Axis; 2]) -> String {
    let pixel = |[across, up]: [f64; 2]| {
        [x.place(across), 1.0 - y.place(up)].map(|share| (SIDE * share).round() as i32)
    };
    let mut pixels = Vec::from_iter(points.map(pixel));
    pixels.dedup();
    let mut path = String::new();
    for [across, up] in pixels {
        _ = write!(path, "{}{across} {up}", if path.is_empty() { 'M' } else { 'L' });
    }
    path
}

impl Plot {
    pub(super) fn new(chart: &Chart) -> Self {
        let (half_bar, points) = (chart.bar_width.unwrap_or(0.0) / 2.0, || {
            chart.traces.iter().flat_map(|trace| &trace.points)
        });
        let are_counts = half_bar > 0.0 || points().all(|point| point[0].fract() == 0.0);
        let across = points().flat_map(|point| [point[0] - half_bar, point[0] + half_bar]);
        let is_long = points().any(|point| point[0].abs() >= 1e5);
        let x = Axis::new(across, if is_long { 3.0 } else { 6.0 }, f64::from(u8::from(are_counts)));
        let y = Axis::new(
            points().flat_map(|point| [point[1], 1.04 * point[1].max(point[3])]).chain([0.0]),
            5.0,
            0.0,
        );
        let shape = |trace: &Trace| {
            let along = |side: usize| trace.points.iter().map(move |point| [point[0], point[side]]);
            let outline = along(3).chain(along(2).rev().map(|[x, low]| [x, low.max(y.low)]));
            let bar = |[at, height]: [f64; 2]| {
                let [left, right] = [at - 0.9 * half_bar, at + 0.9 * half_bar];
                path(
                    [[left, 0.0], [left, height], [right, height], [right, 0.0]].into_iter(),
                    [&x, &y],
                )
            };
            let is_line = half_bar == 0.0;
            Shape {
                class: match trace.subject {
                    Subject::Before => "before",
                    Subject::After => "after",
                    Subject::Limit => "limit",
                },
                label: trace.label.clone(),
                line: path(along(1).filter(|_| is_line), [&x, &y]),
                band: path(
                    outline.filter(|_| chart.bands.is_some() && trace.subject != Subject::Limit),
                    [&x, &y],
                ),
                bars: along(1).filter(|_| !is_line).map(bar).collect(),
            }
        };
        let shapes = chart.traces.iter().map(shape);
        Self {
            title: match chart.name {
                "saved" => "What each part of the plan adds",
                "curve" => "The course of an outbreak",
                _ => "How large outbreaks get",
            },
            x_label: chart.x_label.clone(),
            y_label: chart.y_label.clone(),
            x_ticks: x.ticks(),
            y_ticks: y.ticks(),
            panels: if half_bar > 0.0 {
                shapes.map(|shape| vec![shape]).collect()
            } else {
                vec![shapes.collect()]
            },
            note: chart.bands.unwrap_or_default(),
        }
    }
}

//! Builds a heat map, which shows one measure as a colour over two keys of the grid.

use std::collections::HashSet;

use anyhow::{Context, Result};
use scenario::text_of;

use super::cells::{Cells, Split};
use super::curves::amounts;
use super::panels::Panels;
use super::words::Words;
use crate::config::{Scaling, as_amount, with_partner};
use crate::plot::{Figure, HeatMap, Legend, Look, Panel, Scale};

/// The largest ratio of the widest gap to the narrowest at which cells are drawn to scale. More
/// uneven values get cells of equal size.
const MOST_UNEVEN: f64 = 2.5;

/// One axis of a heat map.
struct Side {
    scale: Scale,
    edges: Vec<f64>,
    /// The cell of each table row on this axis, or `None` if the axis cannot show the row.
    of_row: Vec<Option<usize>>,
}

impl Side {
    /// Creates an axis with a cell for each value in the config, so that skipped points keep their
    /// places.
    fn new(
        cells: &Cells<'_>,
        key: &str,
        scaling: Scaling,
        label: impl Fn(bool) -> String,
    ) -> Result<Self> {
        let (grid, names) = (&cells.config.grid, &cells.config.layout.names);
        let axis = grid
            .axis(key)
            .with_context(|| format!("has no column `{key}`; run the config again"))?;
        let Some((mut values, in_percent)) =
            amounts(&Vec::from_iter(axis.values.iter().map(text_of)))
        else {
            let split = cells.split(&with_partner(key, grid))?;
            return Ok(Self::of_categories(
                split.labels(names, false),
                split.of_row.into_iter().map(Some).collect(),
                &label(false),
            ));
        };
        values.sort_by(f64::total_cmp);

        let place = |text: &String| {
            as_amount(text)
                .and_then(|own| values.binary_search_by(|value| value.total_cmp(&own)).ok())
        };
        let of_row = cells.texts(key)?.iter().map(place).collect();

        let centres = Vec::from_iter(
            values.iter().map(|&value| if scaling.log { value.ln() } else { value }),
        );
        let gaps = || centres.windows(2).map(|pair| pair[1] - pair[0]);
        let is_even =
            gaps().fold(0.0, f64::max) <= MOST_UNEVEN * gaps().fold(f64::INFINITY, f64::min);
        if values.len() == 1 || !(is_even || scaling.log || scaling.range.is_some()) {
            let values = values.iter().map(|value| vec![value.to_string()]).collect();
            let split = Split { keys: vec![key.into()], values, of_row: Vec::new() };
            return Ok(Self::of_categories(split.labels(names, false), of_row, &label(in_percent)));
        }
        let last = centres.len() - 1;
        let inner = centres.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        let outer = [(0, 1), (last, last - 1)]
            .map(|(end, next)| centres[end] + (centres[end] - centres[next]) / 2.0);
        let edges = [outer[0]].into_iter().chain(inner).chain([outer[1]]);
        let edges = Vec::from_iter(edges.map(|edge| if scaling.log { edge.exp() } else { edge }));
        let range = scaling.range.or(Some([edges[0], edges[last + 1]]));
        Ok(Self { scale: Scale { range, ..scaling.scale(&label(in_percent)) }, edges, of_row })
    }

    fn of_categories(categories: Vec<String>, of_row: Vec<Option<usize>>, label: &str) -> Self {
        let edges = (0..=categories.len()).map(|at| at as f64 - 0.5).collect();
        Self { scale: Scale { categories, ..Scale::linear(label) }, edges, of_row }
    }
}

/// Builds the heat map. `y` is the key on the vertical axis.
pub(super) fn build(
    cells: &Cells<'_>,
    words: &Words<'_>,
    panels: &Panels,
    y: &str,
) -> Result<Figure> {
    let layout = &cells.config.layout;
    let across =
        Side::new(cells, &layout.x, layout.x_scaling, |in_percent| words.x_label(in_percent))?;
    let y_label =
        |in_percent| layout.y_label.clone().unwrap_or_else(|| words.key_label(y, in_percent));
    let up = Side::new(cells, y, layout.y_scaling, y_label)?;

    let (columns, rows) = (across.edges.len() - 1, up.edges.len() - 1);
    let blank = |title: &String| Panel {
        cells: vec![None; columns * rows],
        ..Panel::of_series(title.clone(), Vec::new())
    };
    let (mut drawn, mut filled) = (Vec::from_iter(panels.titles.iter().map(blank)), HashSet::new());
    for (at, value) in cells.measured(&layout.y[0])?.into_iter().enumerate() {
        let cell = across.of_row[at].zip(up.of_row[at]).map(|(column, row)| row * columns + column);
        let cell = cell.filter(|&cell| filled.insert((panels.of_row[at], cell)));
        drawn[panels.of_row[at]].cells
            [cell.context("does not match the config's grid; run the config again")?] = value;
    }

    let levels = Vec::from_iter(
        layout.levels.iter().enumerate().map(|(at, &level)| (level, Look::contour(at))),
    );
    let entry = |&(level, look): &(f64, Look)| {
        (format!("{} crosses {}", words.measure(&layout.y[0]), words.level(level)), look)
    };
    let entries = Vec::from_iter(levels.iter().map(entry));
    Ok(Figure {
        x: across.scale,
        y: up.scale,
        heat_map: Some(HeatMap {
            edges: [across.edges, up.edges],
            colour: layout.colour_scaling.scale(&words.measure_label(&layout.y)),
        }),
        legends: Vec::from_iter(
            (!entries.is_empty()).then(|| Legend { title: String::new(), entries }),
        ),
        notes: Vec::from_iter(
            words.replicates().map(|replicates| format!("Each cell is a mean over {replicates}.")),
        ),
        levels,
        ..Figure::plain("", "", drawn)
    })
}

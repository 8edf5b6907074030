//! Draws the cells and the colour bar of a heat map.

use anyhow::Result;
use plotters::prelude::{Color, PathElement, RGBColor, Rectangle, ViridisRGB};
use plotters::style::text_anchor::HPos;
use scenario::text::count;

use super::area::{Area, Backend, Pixel};
use super::axis::{Axis, Direction};
use super::figure::{Figure, HeatMap, Panel};
use super::panel::{AXES, Placed, TICK};
use super::text::{Pen, SMALL, widest};

const NO_VALUE: RGBColor = RGBColor(222, 222, 222);
const BAR_GAP: i32 = 24;
const BAR_WIDTH: i32 = 26;
const SPACE: i32 = 6;

/// The colour scale of one figure.
pub(super) struct Colours<'a> {
    figure: &'a Figure,
    map: &'a HeatMap,
    axis: Axis,
    /// The height of the colour bar.
    height: i32,
}

impl<'a> Colours<'a> {
    /// Returns the colour scale, or `None` if `figure` is not a heat map.
    pub(super) fn new(figure: &'a Figure, height: i32) -> Option<Self> {
        let (map, values) =
            (figure.heat_map.as_ref()?, figure.panels.iter().flat_map(|panel| &panel.cells));
        let axis = Axis::new(&map.colour, values.flatten().copied(), Direction::ColourBar(height));
        Some(Self { figure, map, axis, height })
    }

    fn of(&self, value: Option<f64>) -> RGBColor {
        let shown = value.filter(|&value| self.axis.can_show(value));
        shown
            .map_or(NO_VALUE, |value| ViridisRGB::get_color(self.axis.place(value).clamp(0.0, 1.0)))
    }

    /// Returns notes on cells that have no value or lie beyond the ends of the colour bar.
    pub(super) fn notes(&self) -> Vec<String> {
        let cells = || self.figure.panels.iter().flat_map(|panel| &panel.cells);
        let is_hidden = |value: &&f64| !self.axis.can_show(**value);
        let is_beyond = |value: &&f64| {
            !is_hidden(value) && !(-1e-9..=1.0 + 1e-9).contains(&self.axis.place(**value))
        };
        let grey = match (
            cells().any(Option::is_none),
            cells().flatten().any(|value| is_hidden(&value)),
        ) {
            (_, true) => Some("Grey cells have no value above 0, which a log scale needs."),
            (true, _) => Some("Grey cells have no value."),
            _ => None,
        };
        let beyond = match cells().flatten().filter(is_beyond).count() {
            0 => None,
            1 => Some("1 cell is beyond the colour bar, and has the colour of its end.".into()),
            many => Some(format!(
                "{} cells are beyond the colour bar, and have the colours of its ends.",
                count(many)
            )),
        };
        grey.map(String::from).into_iter().chain(beyond).collect()
    }

    pub(super) fn draw_cells(
        &self,
        area: &Area<impl Backend>,
        placed: &Placed<'_>,
        panel: &Panel,
    ) -> Result<()> {
        let xs = Vec::from_iter(self.map.edges[0].iter().map(|&edge| placed.pixel(edge, 0.0).0));
        let ys = Vec::from_iter(self.map.edges[1].iter().map(|&edge| placed.pixel(0.0, edge).1));
        let (columns, rows) = (xs.len() - 1, ys.len() - 1);
        let value = |column: usize, row: usize| panel.cells[row * columns + column];
        let cells = || {
            let all = (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)));
            all.filter(|&(column, row)| xs[column] < xs[column + 1] && ys[row] > ys[row + 1])
        };
        for (column, row) in cells() {
            // Each cell extends under the later cells, because antialiasing would otherwise leave a
            // seam.
            let far = ((xs[column + 1] + 2).min(xs[columns]), (ys[row + 1] - 2).max(ys[rows]));
            area.draw(&Rectangle::new(
                [(xs[column], far.1), (far.0, ys[row])],
                self.of(value(column, row)).filled(),
            ))?;
        }
        area.draw(&PathElement::new(
            [(xs[0], ys[rows]), (xs[columns], ys[rows]), (xs[columns], ys[0])],
            AXES.stroke_width(2),
        ))?;
        for &(level, look) in &self.figure.levels {
            for (column, row) in cells() {
                let is_crossed = |other: Option<f64>| {
                    value(column, row)
                        .zip(other)
                        .is_some_and(|(own, other)| (own >= level) != (other >= level))
                };
                let (left, right, bottom, top) = (xs[column], xs[column + 1], ys[row], ys[row + 1]);
                if column + 1 < columns && is_crossed(value(column + 1, row)) {
                    look.line(area, vec![(right, bottom + 1), (right, top - 1)])?;
                }
                if row + 1 < rows && is_crossed(value(column, row + 1)) {
                    look.line(area, vec![(left - 1, top), (right + 1, top)])?;
                }
            }
        }
        Ok(())
    }

    /// Returns the width that the colour bar and its ticks need to the right of the panels.
    pub(super) fn bar_width(&self) -> i32 {
        BAR_GAP
            + BAR_WIDTH
            + TICK
            + 2 * SPACE
            + widest(self.axis.ticks.iter().map(|tick| &tick.1), SMALL)
    }

    /// Draws the colour bar, given the top right corner of the panels.
    pub(super) fn draw_bar(&self, area: &Area<impl Backend>, (right, top): Pixel) -> Result<()> {
        let (left, right) = (right + BAR_GAP, right + BAR_GAP + BAR_WIDTH);
        for down in (0..self.height).step_by(2) {
            let colour = ViridisRGB::get_color(1.0 - f64::from(down) / f64::from(self.height));
            area.draw(&Rectangle::new(
                [(left, top + down), (right, top + (down + 4).min(self.height))],
                colour.filled(),
            ))?;
        }
        let height_of = |value: f64| {
            top + ((1.0 - self.axis.place(value)) * f64::from(self.height)).round() as i32
        };
        for (tick, label) in &self.axis.ticks {
            let y = height_of(*tick);
            area.draw(&PathElement::new([(right, y), (right + TICK, y)], AXES.stroke_width(2)))?;
            Pen::fitting([], SMALL, i32::MAX).anchored(HPos::Left).write(
                area,
                label,
                (right + TICK + SPACE, y),
            )?;
        }
        let mut on_bar =
            self.figure.levels.iter().filter(|own| (0.0..=1.0).contains(&self.axis.place(own.0)));
        on_bar.try_for_each(|&(level, look)| {
            look.line(area, vec![(left, height_of(level)), (right, height_of(level))])
        })
    }
}

//! Where everything goes, and all that is drawn around the panels.

use anyhow::Result;
use plotters::prelude::WHITE;
use plotters::style::text_anchor::HPos;

use super::area::{Area, Backend, Pixel};
use super::axes::{self, Axes};
use super::figure::Figure;
use super::legend::Legends;
use super::panel::Placed;
use super::text::{LARGE, LINE, NORMAL, Pen, SMALL, widest, wrapped};

const MARGIN: i32 = 24;
const GAP: i32 = 44;
const NOTE: f64 = 22.0;
const NOTE_LINE: i32 = 30;
/// The most that turned labels of categories may take.
const LONGEST_CATEGORY: i32 = 320;

pub(super) struct Frame<'a> {
    figure: &'a Figure,
    /// By panel.
    axes: Vec<Axes>,
    panel: Pixel,
    /// Between panels.
    gap: Pixel,
    /// The top left of the first panel's title.
    origin: Pixel,
    title_height: i32,
    legends: Legends<'a>,
    /// How far the x ticks' labels reach down, if they are turned to fit.
    turned_ticks: Option<i32>,
    notes: Vec<String>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(figure: &'a Figure) -> Self {
        let panel = match (figure.panels.len(), figure.columns) {
            (1, _) => (1000, 640),
            (_, 1 | 2) => (700, 460),
            _ => (520, 380),
        };
        let axes = axes::of(figure, panel.0);
        let tick_width =
            widest(axes.iter().flat_map(|own| &own.y.ticks).map(|tick| &tick.1), SMALL);
        // Free axes need room for their ticks' labels between the panels.
        let room = |is_free: bool, pixels: i32| if is_free { pixels } else { 0 };
        let gap =
            (GAP + room(figure.y.is_free, tick_width), GAP / 2 + room(figure.x.is_free, LINE));

        let width = figure.columns as i32 * (panel.0 + gap.0) - gap.0;
        let legends = Legends::new(&figure.legends, width);
        let heading = if figure.title.is_some() { LINE + 8 } else { 0 };
        let categories = &figure.x.categories;
        let is_tight =
            widest(categories, 0.8 * SMALL) + 12 > panel.0 / categories.len().max(1) as i32;
        let notes = [figure.notes.clone(), axes::notes(figure, &axes)].concat().join(" ");
        Self {
            origin: (MARGIN + LINE + tick_width + 20, MARGIN + heading + legends.height() + 10),
            title_height: if figure.panels.iter().any(|panel| !panel.title.is_empty()) {
                LINE
            } else {
                0
            },
            turned_ticks: is_tight.then(|| widest(categories, SMALL).min(LONGEST_CATEGORY)),
            notes: wrapped(&notes, NOTE, width),
            figure,
            axes,
            panel,
            gap,
            legends,
        }
    }

    fn step(&self) -> Pixel {
        (self.panel.0 + self.gap.0, self.panel.1 + self.title_height + self.gap.1)
    }

    fn panels_size(&self) -> Pixel {
        let (columns, rows) = (self.figure.columns, self.figure.panels.len() / self.figure.columns);
        (columns as i32 * self.step().0 - self.gap.0, rows as i32 * self.step().1 - self.gap.1)
    }

    /// The middle of the x axis's label.
    fn x_label_level(&self) -> i32 {
        self.origin.1 + self.panels_size().1 + self.turned_ticks.unwrap_or(LINE / 2) + LINE + 4
    }

    pub(super) fn size(&self) -> (u32, u32) {
        let notes = self.notes.len() as i32 * NOTE_LINE;
        let width = self.origin.0 + self.panels_size().0 + 2 * MARGIN;
        (width as u32, (self.x_label_level() + LINE / 2 + notes + MARGIN) as u32)
    }

    pub(super) fn draw(&self, area: &Area<impl Backend>) -> Result<()> {
        let (figure, (left, top), (width, height)) = (self.figure, self.origin, self.panels_size());
        area.fill(&WHITE)?;
        if let Some(title) = &figure.title {
            Pen::fitting([title], LARGE, width).write(
                area,
                title,
                (left + width / 2, MARGIN + LINE / 2),
            )?;
        }
        self.legends.draw(area, (left, top - 10 - self.legends.height()))?;
        (0..figure.panels.len()).try_for_each(|index| self.draw_panel(area, index))?;
        let (x_label, y_label, level) = (&figure.x.label, &figure.y.label, self.x_label_level());
        Pen::fitting([x_label], NORMAL, width).write(area, x_label, (left + width / 2, level))?;
        let beside = (MARGIN + LINE / 2 - 6, top + (self.title_height + height) / 2);
        Pen::fitting([y_label], NORMAL, height + LINE).turned().write(area, y_label, beside)?;
        let pen = Pen::fitting([], NOTE, width).anchored(HPos::Left);
        for (line, note) in (0..).zip(&self.notes) {
            pen.write(area, note, (left, level + LINE + line * NOTE_LINE))?;
        }
        Ok(area.present()?)
    }

    /// Only the outer panels label the ticks of a shared axis.
    fn draw_panel(&self, area: &Area<impl Backend>, index: usize) -> Result<()> {
        let (figure, panel) = (self.figure, &self.figure.panels[index]);
        let (row, column) = ((index / figure.columns) as i32, (index % figure.columns) as i32);
        let left = self.origin.0 + column * self.step().0;
        let top = self.origin.1 + row * self.step().1 + self.title_height;
        let Axes { x, y } = &self.axes[index];
        let placed = Placed { x, y, corner: (left, top), size: self.panel };
        placed.draw(area, figure, panel)?;

        let titles =
            Pen::fitting(figure.panels.iter().map(|panel| &panel.title), NORMAL, self.panel.0);
        titles.write(area, &panel.title, (left + self.panel.0 / 2, top - LINE / 2))?;
        for (tick, label) in y.ticks.iter().filter(|_| column == 0 || figure.y.is_free) {
            let pen = Pen::fitting([], SMALL, left).anchored(HPos::Right);
            pen.write(area, label, (left - 14, placed.pixel(0.0, *tick).1))?;
        }
        let (categories, bottom) = (&figure.x.categories, top + self.panel.1);
        let (pen, level) = match self.turned_ticks {
            Some(room) => {
                (Pen::fitting(categories, SMALL, room).turned().anchored(HPos::Right), bottom + 14)
            }
            None => (
                Pen::fitting(categories, SMALL, self.panel.0 / categories.len().max(1) as i32 - 12),
                bottom + 26,
            ),
        };
        let is_lowest = index + figure.columns >= figure.panels.len();
        for (tick, label) in x.ticks.iter().filter(|_| is_lowest || figure.x.is_free) {
            pen.write(area, label, (placed.pixel(*tick, 0.0).0, level))?;
        }
        Ok(())
    }
}

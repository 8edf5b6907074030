//! Where everything goes, and all that is drawn around the panels.

use anyhow::Result;
use plotters::prelude::WHITE;
use plotters::style::text_anchor::HPos;
use scenario::text::count;

use super::area::{Area, Backend, Pixel};
use super::axis::{Axis, Direction};
use super::figure::{Errors, Figure, Mark};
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
    x: Axis,
    y: Axis,
    panel: Pixel,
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
        let half_bar = figure.bar_width.unwrap_or(0.0) / 2.0;
        let has_errors = figure.errors != Errors::None && figure.bar_width.is_none();
        let reach = |mark: &Mark| if has_errors { mark.ends[1] } else { mark.y };
        let across = figure.marks().flat_map(|mark| [mark.x - half_bar, mark.x + half_bar]);
        let direction = if half_bar > 0.0 { Direction::UnderBars } else { Direction::Across };
        let x = Axis::new(&figure.x, across, direction(panel.0));
        let in_range =
            figure.marks().filter(|mark| (-1e-9..=1.0 + 1e-9).contains(&x.place(mark.x)));
        let y =
            Axis::new(&figure.y, in_range.flat_map(|mark| [mark.y, reach(mark)]), Direction::Up);

        let width = figure.columns as i32 * (panel.0 + GAP) - GAP;
        let legends = Legends::new(&figure.legends, width);
        let heading = if figure.title.is_some() { LINE + 8 } else { 0 };
        let tick_width = widest(y.ticks.iter().map(|tick| &tick.1), SMALL);
        let categories = &figure.x.categories;
        let is_tight =
            widest(categories, 0.8 * SMALL) + 12 > panel.0 / categories.len().max(1) as i32;
        let notes = [figure.notes.clone(), unseen(figure, &x, &y)].concat().join(" ");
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
            x,
            y,
            panel,
            legends,
        }
    }

    fn step(&self) -> Pixel {
        (self.panel.0 + GAP, self.panel.1 + self.title_height + GAP / 2)
    }

    fn panels_size(&self) -> Pixel {
        let (columns, rows) = (self.figure.columns, self.figure.panels.len() / self.figure.columns);
        (columns as i32 * self.step().0 - GAP, rows as i32 * self.step().1 - GAP / 2)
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

    /// Only the outer panels label their ticks, since the axes are shared.
    fn draw_panel(&self, area: &Area<impl Backend>, index: usize) -> Result<()> {
        let (figure, panel) = (self.figure, &self.figure.panels[index]);
        let (row, column) = ((index / figure.columns) as i32, (index % figure.columns) as i32);
        let left = self.origin.0 + column * self.step().0;
        let top = self.origin.1 + row * self.step().1 + self.title_height;
        let placed = Placed { x: &self.x, y: &self.y, corner: (left, top), size: self.panel };
        placed.draw(area, figure, panel)?;

        let titles =
            Pen::fitting(figure.panels.iter().map(|panel| &panel.title), NORMAL, self.panel.0);
        titles.write(area, &panel.title, (left + self.panel.0 / 2, top - LINE / 2))?;
        for (tick, label) in self.y.ticks.iter().filter(|_| column == 0) {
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
        for (tick, label) in
            self.x.ticks.iter().filter(|_| index + figure.columns >= figure.panels.len())
        {
            pen.write(area, label, (placed.pixel(*tick, 0.0).0, level))?;
        }
        Ok(())
    }
}

/// Says how many points are not drawn, and why.
fn unseen(figure: &Figure, x: &Axis, y: &Axis) -> Vec<String> {
    let can_show = |mark: &&Mark| x.can_show(mark.x) && y.can_show(mark.y);
    let is_outside = |mark: &&Mark| !super::clip::is_inside([x.place(mark.x), y.place(mark.y)]);
    let reasons = [
        (
            figure.marks().filter(|mark| !can_show(mark)).count(),
            "at 0 or below, which a log axis cannot show",
        ),
        (figure.marks().filter(can_show).filter(is_outside).count(), "outside the ranges shown"),
    ];
    let note = |(points, reason): (usize, &str)| match points {
        0 => None,
        1 => Some(format!("1 point is {reason}.")),
        _ => Some(format!("{} points are {reason}.", count(points))),
    };
    let is_halved = figure.errors != Errors::None
        && figure.bar_width.is_none()
        && figure.marks().filter(can_show).any(|mark| !y.can_show(mark.ends[0]));
    let halved = is_halved.then(|| "An interval that reaches 0 is drawn upwards only.".into());
    reasons.into_iter().filter_map(note).chain(halved).collect()
}

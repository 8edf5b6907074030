//! Lays out a whole figure from top to bottom: title, legends, panels and notes.

use anyhow::Result;
use plotters::prelude::WHITE;
use plotters::style::text_anchor::HPos;

use super::area::{Area, Backend};
use super::axes::{self, Axes};
use super::figure::Figure;
use super::legend::Legends;
use super::lettering::{Caption, Lettering};
use super::panel::Placed;
use super::sizing::Panels;
use super::text::{Pen, SMALL, wrapped};

const NOTE_LINE: i32 = 30;
/// The distance from the x axis to the bottom of its tick labels, unless they are rotated.
const TICK_DEPTH: i32 = 44;

pub(super) struct Frame<'a> {
    figure: &'a Figure,
    lettering: Lettering,
    panels: Panels<'a>,
    width: i32,
    /// The left edge and the largest width of the title, the legends and the notes.
    text_span: (i32, i32),
    title: Caption,
    legends: Legends<'a>,
    x_label: Caption,
    notes: Vec<String>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(figure: &'a Figure) -> Self {
        let lettering = Lettering::of(figure.page);
        let panels = Panels::new(figure, lettering);
        let ([left, right], inner) = (panels.sides, panels.extent().0);
        let width = (left + inner + right).max(figure.page.width().unwrap_or(0));
        let text_span = match figure.page.is_for_print() {
            true => (lettering.margin, width - 2 * lettering.margin),
            false => (left, inner),
        };
        let of_colours = panels.colour_bar.iter().flat_map(|(colours, _)| colours.notes());
        let notes =
            figure.notes.iter().cloned().chain(axes::notes(figure, &panels.axes)).chain(of_colours);
        Self {
            title: lettering.caption(
                figure.title.as_deref().unwrap_or(""),
                lettering.title,
                text_span.1,
            ),
            legends: Legends::new(&figure.legends, text_span.1),
            x_label: lettering.caption(
                &figure.x.label,
                lettering.label,
                inner + 2 * (left.min(right) - lettering.margin),
            ),
            notes: wrapped(&Vec::from_iter(notes).join(" "), lettering.note, text_span.1),
            figure,
            lettering,
            panels,
            width,
            text_span,
        }
    }

    fn legends_top(&self) -> i32 {
        self.lettering.margin + self.title.depth() + if self.title.lines.is_empty() { 0 } else { 8 }
    }

    /// Returns the y coordinate of the top of the first panel's title.
    fn panels_top(&self) -> i32 {
        self.legends_top() + self.legends.height() + 10
    }

    fn x_label_top(&self) -> i32 {
        let ticks = self.panels.turned_ticks.map_or(TICK_DEPTH, |depth| depth + TICK_DEPTH / 2);
        self.panels_top()
            + self.panels.extent().1
            + ticks
            + if self.figure.page.is_for_print() { 0 } else { 4 }
    }

    pub(super) fn size(&self) -> (u32, u32) {
        let below =
            self.x_label.depth() + self.notes.len() as i32 * NOTE_LINE + self.lettering.margin;
        (self.width as u32, (self.x_label_top() + below) as u32)
    }

    pub(super) fn draw(&self, area: &Area<impl Backend>) -> Result<()> {
        let (Self { panels, lettering, text_span: (text_left, room), .. }, top) =
            (self, self.panels_top());
        let (left, (width, height)) = (panels.sides[0], panels.extent());
        area.fill(&WHITE)?;
        self.title.write(area, (text_left + room / 2, lettering.margin))?;
        self.legends.draw(area, (*text_left, self.legends_top()))?;
        (0..self.figure.panels.len()).try_for_each(|index| self.draw_panel(area, index))?;

        self.x_label.write(area, (left + width / 2, self.x_label_top()))?;
        let middle = top + (panels.title_height() + height) / 2;
        panels.y_label.write_turned(area, (lettering.margin - 6, middle))?;
        if let Some((colours, label)) = &panels.colour_bar {
            colours.draw_bar(area, (left + width, top + panels.title_height()))?;
            label.write_turned(area, (left + width + colours.bar_width(), middle))?;
        }
        let pen = Pen::fitting([], lettering.note, *room).anchored(HPos::Left);
        let first = self.x_label_top() + self.x_label.depth() + lettering.line / 2;
        for (line, note) in (0..).zip(&self.notes) {
            pen.write(area, note, (*text_left, first + line * NOTE_LINE))?;
        }
        Ok(area.present()?)
    }

    /// Draws one panel. Only the outer panels label the ticks of a shared axis.
    fn draw_panel(&self, area: &Area<impl Backend>, index: usize) -> Result<()> {
        let (Self { figure, panels, .. }, panel) = (self, &self.figure.panels[index]);
        let (row, column) = ((index / figure.columns) as i32, (index % figure.columns) as i32);
        let left = panels.sides[0] + column * panels.step().0;
        let top = self.panels_top() + row * panels.step().1 + panels.title_height();
        let (Axes { x, y }, (width, height)) = (&panels.axes[index], panels.size);
        let placed = Placed { x, y, corner: (left, top), size: panels.size };
        match &panels.colour_bar {
            Some((colours, _)) => colours.draw_cells(area, &placed, panel)?,
            None => placed.draw_series(area, figure, panel)?,
        }
        placed.draw_axes(area)?;

        panels.titles[index].write(area, (left + width / 2, top - panels.titles[index].depth()))?;
        for (tick, label) in y.ticks.iter().filter(|_| column == 0 || figure.y.is_free) {
            let pen = Pen::fitting([], SMALL, panels.tick_width).anchored(HPos::Right);
            pen.write(area, label, (left - 14, placed.pixel(0.0, *tick).1))?;
        }
        let (labels, bottom) = (x.ticks.iter().map(|tick| &tick.1), top + height);
        let (pen, level) = match panels.turned_ticks {
            Some(room) => {
                (Pen::fitting(labels, SMALL, room).turned().anchored(HPos::Right), bottom + 14)
            }
            None if figure.x.categories.is_empty() => {
                (Pen::fitting([], SMALL, i32::MAX), bottom + 26)
            }
            None => (Pen::fitting(labels, SMALL, width / x.ticks.len() as i32 - 12), bottom + 26),
        };
        let is_lowest = index + figure.columns >= figure.panels.len();
        for (tick, label) in x.ticks.iter().filter(|_| is_lowest || figure.x.is_free) {
            pen.write(area, label, (placed.pixel(*tick, 0.0).0, level))?;
        }
        Ok(())
    }
}

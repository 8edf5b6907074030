//! Where everything goes, and all that is drawn around the panels.

use anyhow::Result;
use plotters::prelude::{BLACK, FontTransform, IntoFont, Text, TextStyle, WHITE};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::area::{Area, Backend, FONT, Pixel};
use super::axis::Axis;
use super::figure::{Errors, Figure, Mark};
use super::panel::Placed;

const SMALL: f64 = 25.0;
const NORMAL: f64 = 29.0;
const LARGE: f64 = 33.0;
const MARGIN: i32 = 24;
const LINE: i32 = 44;
const GAP: i32 = 34;
const LEGEND_SAMPLE: i32 = 60;

fn width_of(text: &str, size: f64) -> i32 {
    (FONT, size).into_font().box_size(text).map_or(0, |(width, _)| width as i32)
}

/// Shrinks, then shortens, text that is wider than `room`.
fn write(
    area: &Area<impl Backend>,
    text: &str,
    at: Pixel,
    size: f64,
    anchor: HPos,
    room: i32,
) -> Result<()> {
    let mut text: String = text.chars().filter(|c| !c.is_control()).take(300).collect();
    let size = (size * f64::from(room) / f64::from(width_of(&text, size).max(1)))
        .clamp(0.6 * size, size)
        .floor();
    while width_of(&text, size) > room && text.chars().count() > 2 {
        text = std::iter::once('…').chain(text.chars().skip(2)).collect();
    }
    let style =
        TextStyle::from((FONT, size).into_font()).color(&BLACK).pos(Pos::new(anchor, VPos::Center));
    Ok(area.draw(&Text::new(text, at, style))?)
}

pub(super) struct Frame<'a> {
    figure: &'a Figure,
    x: Axis,
    y: Axis,
    panel: Pixel,
    /// The top left of the first panel's title.
    origin: Pixel,
    title_height: i32,
    /// Where each entry starts, from the top left of the legend.
    legend: Vec<Pixel>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(figure: &'a Figure) -> Self {
        let marks = || {
            figure.panels.iter().flat_map(|panel| &panel.series).flat_map(|series| &series.marks)
        };
        let half_bar = figure.bar_width.unwrap_or(0.0) / 2.0;
        let reach = |mark: &Mark| {
            if figure.errors == Errors::None || figure.bar_width.is_some() {
                0.0
            } else {
                mark.error
            }
        };
        let x = Axis::new(
            &figure.x,
            marks().flat_map(|mark| [mark.x - half_bar, mark.x + half_bar]),
            false,
        );
        let y = Axis::new(&figure.y, marks().flat_map(|mark| [mark.y, mark.y + reach(mark)]), true);
        let tick_width = y.ticks.iter().map(|(_, label)| width_of(label, SMALL)).max().unwrap_or(0);
        let mut frame = Self {
            panel: match (figure.panels.len(), figure.columns) {
                (1, _) => (1000, 640),
                (_, 1 | 2) => (700, 460),
                _ => (520, 380),
            },
            origin: (
                MARGIN + LINE + tick_width + 20,
                MARGIN + if figure.title.is_some() { LINE + 8 } else { 0 },
            ),
            title_height: if figure.panels.iter().any(|panel| !panel.title.is_empty()) {
                LINE
            } else {
                0
            },
            legend: Vec::new(),
            figure,
            x,
            y,
        };
        frame.lay_out_legend();
        frame
    }

    /// In centred rows, as many as it takes.
    fn lay_out_legend(&mut self) {
        let (room, mut rows) = (self.panels_size().0, Vec::<Vec<i32>>::new());
        for width in self
            .figure
            .legend
            .iter()
            .map(|(label, _)| (LEGEND_SAMPLE + 12 + width_of(label, NORMAL) + GAP).min(room))
        {
            match rows.last_mut().filter(|row| row.iter().sum::<i32>() + width <= room + GAP) {
                Some(row) => row.push(width),
                None => rows.push(vec![width]),
            }
        }
        for row in rows {
            let mut left = self.origin.0 + (room + GAP - row.iter().sum::<i32>()) / 2;
            for width in row {
                self.legend.push((left, self.origin.1 + LINE / 2));
                left += width;
            }
            self.origin.1 += LINE;
        }
        self.origin.1 += 10;
    }

    fn step(&self) -> Pixel {
        (self.panel.0 + GAP, self.panel.1 + self.title_height + GAP / 2)
    }

    fn panels_size(&self) -> Pixel {
        let (columns, rows) = (self.figure.columns, self.figure.panels.len() / self.figure.columns);
        (columns as i32 * self.step().0 - GAP, rows as i32 * self.step().1 - GAP / 2)
    }

    pub(super) fn size(&self) -> (u32, u32) {
        let (width, height) = self.panels_size();
        (
            (self.origin.0 + width + 2 * MARGIN) as u32,
            (self.origin.1 + height + 2 * LINE + MARGIN) as u32,
        )
    }

    pub(super) fn draw(&self, area: &Area<impl Backend>) -> Result<()> {
        let (figure, (left, top), (width, height)) = (self.figure, self.origin, self.panels_size());
        area.fill(&WHITE)?;
        if let Some(title) = &figure.title {
            write(area, title, (left + width / 2, MARGIN + LINE / 2), LARGE, HPos::Center, width)?;
        }
        for ((label, look), &(x, y)) in figure.legend.iter().zip(&self.legend) {
            look.line(area, vec![(x, y), (x + LEGEND_SAMPLE, y)])?;
            look.mark(area, (x + LEGEND_SAMPLE / 2, y), false)?;
            write(
                area,
                label,
                (x + LEGEND_SAMPLE + 12, y),
                NORMAL,
                HPos::Left,
                width - LEGEND_SAMPLE - GAP,
            )?;
        }
        (0..figure.panels.len()).try_for_each(|index| self.draw_panel(area, index))?;
        write(
            area,
            &figure.x.label,
            (left + width / 2, top + height + 3 * LINE / 2 + 4),
            NORMAL,
            HPos::Center,
            width,
        )?;
        let upright =
            TextStyle::from((FONT, NORMAL).into_font().transform(FontTransform::Rotate270));
        let at = (MARGIN + LINE / 2 - 6, top + (self.title_height + height) / 2);
        area.draw(&Text::new(
            figure.y.label.as_str(),
            at,
            upright.pos(Pos::new(HPos::Center, VPos::Center)),
        ))?;
        Ok(area.present()?)
    }

    /// Only the outer panels label their ticks, since the axes are shared.
    fn draw_panel(&self, area: &Area<impl Backend>, index: usize) -> Result<()> {
        let (figure, panel) = (self.figure, &self.figure.panels[index]);
        let (row, column) = ((index / figure.columns) as i32, (index % figure.columns) as i32);
        let (left, top) = (
            self.origin.0 + column * self.step().0,
            self.origin.1 + row * self.step().1 + self.title_height,
        );
        let placed = Placed { x: &self.x, y: &self.y, corner: (left, top), size: self.panel };
        placed.draw(area, figure, panel)?;
        write(
            area,
            &panel.title,
            (left + self.panel.0 / 2, top - LINE / 2),
            NORMAL,
            HPos::Center,
            self.panel.0,
        )?;
        for (tick, label) in self.y.ticks.iter().filter(|_| column == 0) {
            write(area, label, (left - 14, placed.pixel(0.0, *tick).1), SMALL, HPos::Right, left)?;
        }
        let room = self.panel.0 / figure.x.categories.len().max(1) as i32;
        for (tick, label) in
            self.x.ticks.iter().filter(|_| index + figure.columns >= figure.panels.len())
        {
            write(
                area,
                label,
                (placed.pixel(*tick, 0.0).0, top + self.panel.1 + 26),
                SMALL,
                HPos::Center,
                room,
            )?;
        }
        Ok(())
    }
}

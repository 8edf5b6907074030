//! What is drawn inside one panel.

use anyhow::Result;
use plotters::prelude::{Color, PathElement, Polygon, RGBColor, Rectangle};

use super::area::{Area, Backend, Pixel};
use super::axis::Axis;
use super::figure::{Errors, Figure, Mark, Panel, Series};

const GRID: RGBColor = RGBColor(236, 236, 236);
const AXES: RGBColor = RGBColor(60, 60, 60);
const TICK: i32 = 8;
const CAP: i32 = 6;
/// A longer series has markers on only some of its points.
const MOST_MARKERS: usize = 30;

pub(super) struct Placed<'a> {
    pub x: &'a Axis,
    pub y: &'a Axis,
    pub corner: Pixel,
    pub size: Pixel,
}

impl Placed<'_> {
    pub(super) fn pixel(&self, x: f64, y: f64) -> Pixel {
        let along = |share: f64, length: i32| (share * f64::from(length)).round() as i32;
        (
            self.corner.0 + along(self.x.place(x), self.size.0),
            self.corner.1 + along(1.0 - self.y.place(y), self.size.1),
        )
    }

    pub(super) fn draw(
        &self,
        area: &Area<impl Backend>,
        figure: &Figure,
        panel: &Panel,
    ) -> Result<()> {
        let (left, top) = self.corner;
        let (right, bottom) = (left + self.size.0, top + self.size.1);
        let line = |points: &[Pixel], colour: RGBColor| {
            area.draw(&PathElement::new(points, colour.stroke_width(2)))
        };
        for x in self.x.ticks.iter().map(|(tick, _)| self.pixel(*tick, 0.0).0) {
            line(&[(x, top), (x, bottom)], GRID)?;
            line(&[(x, bottom), (x, bottom + TICK)], AXES)?;
        }
        for y in self.y.ticks.iter().map(|(tick, _)| self.pixel(0.0, *tick).1) {
            line(&[(left, y), (right, y)], GRID)?;
            line(&[(left - TICK, y), (left, y)], AXES)?;
        }
        // The first series is the one that matters most, so it goes on top.
        for series in panel.series.iter().rev() {
            let marks: Vec<Mark> = series
                .marks
                .iter()
                .copied()
                .filter(|mark| self.x.shows(mark.x) && self.y.shows(mark.y))
                .collect();
            if let Some(width) = figure.bar_width {
                let opacity = if panel.series.len() == 1 { 1.0 } else { 0.5 };
                for mark in marks {
                    let (from, to) = (
                        self.pixel(mark.x - width / 2.0, mark.y),
                        self.pixel(mark.x + width / 2.0, 0.0),
                    );
                    area.draw(&Rectangle::new(
                        [from, (to.0.max(from.0 + 2), to.1)],
                        series.look.colour.mix(opacity).filled(),
                    ))?;
                }
            } else {
                self.draw_curve(area, figure, series, &marks)?;
            }
        }
        Ok(line(&[(left, top), (left, bottom), (right, bottom)], AXES)?)
    }

    fn draw_curve(
        &self,
        area: &Area<impl Backend>,
        figure: &Figure,
        series: &Series,
        marks: &[Mark],
    ) -> Result<()> {
        let (look, at) =
            (series.look, |mark: &Mark, side: f64| self.pixel(mark.x, mark.y + side * mark.error));
        let is_joined = figure.x.categories.is_empty() && marks.len() > 1;
        if figure.errors == Errors::Band && is_joined {
            let outline: Vec<Pixel> = marks
                .iter()
                .map(|mark| at(mark, 1.0))
                .chain(marks.iter().rev().map(|mark| at(mark, -1.0)))
                .collect();
            area.draw(&Polygon::new(outline, look.colour.mix(0.22)))?;
        } else if figure.errors != Errors::None {
            for mark in marks.iter().filter(|mark| mark.error > 0.0) {
                let ((x, top), (_, bottom)) = (at(mark, 1.0), at(mark, -1.0));
                for ends in [
                    [(x, top), (x, bottom)],
                    [(x - CAP, top), (x + CAP, top)],
                    [(x - CAP, bottom), (x + CAP, bottom)],
                ] {
                    area.draw(&PathElement::new(ends, look.colour.stroke_width(2)))?;
                }
            }
        }
        let mut points: Vec<Pixel> = marks.iter().map(|mark| at(mark, 0.0)).collect();
        let every = if is_joined { points.len().div_ceil(MOST_MARKERS) } else { 1 };
        points.iter().step_by(every).try_for_each(|&point| look.mark(area, point, !is_joined))?;
        points.dedup();
        if is_joined { look.line(area, points) } else { Ok(()) }
    }
}

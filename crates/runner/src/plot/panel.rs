//! Draws the axes and the series inside one panel.

use anyhow::Result;
use plotters::prelude::{Color, PathElement, Polygon, RGBColor, Rectangle};

use super::area::{Area, Backend, Pixel};
use super::axis::Axis;
use super::clip::{self, Point};
use super::figure::{Errors, Figure, Mark, Panel, Series};

pub(super) const AXES: RGBColor = RGBColor(60, 60, 60);
pub(super) const TICK: i32 = 8;
const GRID: RGBColor = RGBColor(236, 236, 236);
const CAP: i32 = 6;
/// The largest number of markers on a series. A longer series marks only some of its points.
const MOST_MARKERS: usize = 30;
/// The least horizontal space for each marker. It reduces the number of markers in a narrow panel.
const MARKER_ROOM: i32 = 17;
/// The width below which a panel gets finer lines and markers.
const NARROW: i32 = 300;
/// The share of a category's width that its markers may occupy, and the largest share between two
/// neighbouring markers.
const SIDE_BY_SIDE: [f64; 2] = [0.8, 0.14];

pub(super) struct Placed<'a> {
    pub x: &'a Axis,
    pub y: &'a Axis,
    pub corner: Pixel,
    pub size: Pixel,
}

impl Placed<'_> {
    fn place(&self, x: f64, y: f64) -> Point {
        [self.x.place(x), self.y.place(y)]
    }

    /// Converts a position in the panel to a pixel. A position outside the panel moves to the
    /// nearest edge.
    fn pixel_at(&self, [across, up]: Point) -> Pixel {
        let along =
            |share: f64, length: i32| (share.clamp(0.0, 1.0) * f64::from(length)).round() as i32;
        (self.corner.0 + along(across, self.size.0), self.corner.1 + along(1.0 - up, self.size.1))
    }

    pub(super) fn pixel(&self, x: f64, y: f64) -> Pixel {
        self.pixel_at(self.place(x, y))
    }

    /// Draws the two axes with their ticks.
    pub(super) fn draw_axes(&self, area: &Area<impl Backend>) -> Result<()> {
        let ((left, top), bottom) = (self.corner, self.corner.1 + self.size.1);
        let line = |points: &[Pixel]| area.draw(&PathElement::new(points, AXES.stroke_width(2)));
        for x in self.x.ticks.iter().map(|(tick, _)| self.pixel(*tick, 0.0).0) {
            line(&[(x, bottom), (x, bottom + TICK)])?;
        }
        for y in self.y.ticks.iter().map(|(tick, _)| self.pixel(0.0, *tick).1) {
            line(&[(left - TICK, y), (left, y)])?;
        }
        Ok(line(&[(left, top), (left, bottom), (left + self.size.0, bottom)])?)
    }

    /// Draws the grid lines, the reference lines and the series.
    pub(super) fn draw_series(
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
            if figure.x.categories.is_empty() {
                line(&[(x, top), (x, bottom)], GRID)?;
            }
        }
        for y in self.y.ticks.iter().map(|(tick, _)| self.pixel(0.0, *tick).1) {
            line(&[(left, y), (right, y)], GRID)?;
        }
        for between in 1..figure.x.categories.len() {
            let x = self.pixel(between as f64 - 0.5, 0.0).0;
            line(&[(x, top), (x, bottom)], GRID)?;
        }
        for (level, look) in figure.levels.iter().filter(|own| self.y.shows_level(own.0)) {
            let y = self.pixel(0.0, *level).1;
            look.line(area, vec![(left, y), (right, y)])?;
        }

        let count = panel.series.len() as f64;
        let apart = if figure.x.categories.is_empty() {
            0.0
        } else {
            (SIDE_BY_SIDE[0] / count).min(SIDE_BY_SIDE[1])
        };
        // The first series is the most important, so it is drawn last, on top of the others.
        for (index, series) in panel.series.iter().enumerate().rev() {
            let shift = apart * (index as f64 - (count - 1.0) / 2.0);
            let marks: Vec<Mark> =
                series.marks.iter().map(|mark| Mark { x: mark.x + shift, ..*mark }).collect();
            let can_show = |mark: &Mark| self.x.can_show(mark.x) && self.y.can_show(mark.y);
            if let Some(width) = figure.bar_width {
                let opacity = if panel.series.len() == 1 { 1.0 } else { 0.5 };
                for mark in marks
                    .iter()
                    .filter(|mark| can_show(mark) && clip::is_inside([self.x.place(mark.x), 0.5]))
                {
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
                // A line is broken where a point is missing, so that it does not suggest a value
                // there.
                for stretch in marks.split(|mark| !can_show(mark)) {
                    self.draw_curve(area, figure, series, stretch)?;
                }
            }
        }
        Ok(())
    }

    fn draw_curve(
        &self,
        area: &Area<impl Backend>,
        figure: &Figure,
        series: &Series,
        marks: &[Mark],
    ) -> Result<()> {
        let look = if self.size.0 < NARROW { series.look.fine() } else { series.look };
        let centre = |mark: &Mark| self.place(mark.x, mark.y);
        let at = |mark: &Mark, side: usize| {
            let y = Some(mark.ends[side]).filter(|&y| self.y.can_show(y));
            self.place(mark.x, y.unwrap_or(mark.y))
        };
        let pixels = |points: Vec<Point>| -> Vec<Pixel> {
            let mut pixels: Vec<Pixel> =
                points.into_iter().map(|point| self.pixel_at(point)).collect();
            pixels.dedup();
            pixels
        };
        let inside = || marks.iter().filter(|mark| clip::is_inside(centre(mark)));
        let is_joined = look.is_joined && figure.x.categories.is_empty() && marks.len() > 1;
        if figure.errors == Errors::Band && is_joined {
            let outline = marks
                .iter()
                .map(|mark| at(mark, 1))
                .chain(marks.iter().rev().map(|mark| at(mark, 0)));
            area.draw(&Polygon::new(
                pixels(clip::polygon(outline.collect())),
                look.colour.mix(0.22),
            ))?;
        } else if figure.errors != Errors::None {
            for mark in inside().filter(|mark| mark.ends[0] < mark.ends[1]) {
                let ends = [at(mark, 1), at(mark, 0)];
                let caps = ends
                    .into_iter()
                    .filter(|&end| clip::is_inside(end))
                    .map(|end| self.pixel_at(end));
                let caps =
                    caps.map(|(x, y)| [(x - look.scaled(CAP), y), (x + look.scaled(CAP), y)]);
                for stroke in caps.chain([ends.map(|end| self.pixel_at(end))]) {
                    area.draw(&PathElement::new(
                        stroke,
                        look.colour.stroke_width(look.scaled(2) as u32),
                    ))?;
                }
            }
        }
        let most = MOST_MARKERS.min((self.size.0 / look.scaled(MARKER_ROOM)) as usize);
        let every = if is_joined { inside().count().div_ceil(most).max(1) } else { 1 };
        for mark in inside().step_by(every) {
            look.mark(area, self.pixel_at(centre(mark)), !is_joined)?;
        }
        let path = marks.iter().filter(|_| is_joined).map(centre).collect();
        clip::line(path).into_iter().try_for_each(|stretch| look.line(area, pixels(stretch)))
    }
}

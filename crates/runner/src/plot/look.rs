//! The colours, markers and dash patterns that distinguish the series of a figure.

use anyhow::Result;
use plotters::element::DashedPathElement;
use plotters::prelude::{
    Circle, Color, ColorMap, DerivedColorMap, PathElement, Polygon, RGBColor, ViridisRGB,
};

use super::area::{Area, Backend, Pixel};

/// Okabe and Ito's palette for colour-blind readers, with grey in place of its faint yellow,
/// followed by five of Paul Tol's colours.
const COLOURS: [RGBColor; 13] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
    RGBColor(0, 0, 0),
    RGBColor(136, 34, 85),
    RGBColor(153, 153, 51),
    RGBColor(51, 34, 136),
    RGBColor(170, 68, 153),
    RGBColor(17, 119, 51),
];
/// The lightest part of viridis that is used. Its final yellow is too faint for a line.
const LIGHTEST: f64 = 0.8;
/// The largest number of shades of viridis that a reader can tell apart.
const MOST_SHADES: usize = 5;
/// The palette for more ordered values than viridis can show. It runs from violet to red and
/// alternates dark and light, so that neighbours differ in both hue and lightness.
const SPECTRUM: [RGBColor; 11] = [
    RGBColor(75, 0, 110),
    RGBColor(190, 130, 215),
    RGBColor(20, 60, 190),
    RGBColor(86, 180, 233),
    RGBColor(0, 110, 100),
    RGBColor(105, 200, 80),
    RGBColor(115, 110, 0),
    RGBColor(235, 185, 0),
    RGBColor(140, 70, 20),
    RGBColor(255, 125, 50),
    RGBColor(195, 0, 40),
];
const CONTOURS: [RGBColor; 4] =
    [RGBColor(230, 20, 40), RGBColor(0, 0, 0), RGBColor(255, 130, 240), RGBColor(255, 140, 0)];
/// The outlines of the markers, as corners around the point. An outline with no corners is a
/// circle.
#[rustfmt::skip]
const MARKERS: [&[Pixel]; 13] = [
    &[],
    &[(-6, -6), (6, -6), (6, 6), (-6, 6)],
    &[(0, -9), (8, 6), (-8, 6)],
    &[(0, -9), (8, 0), (0, 9), (-8, 0)],
    &[(0, 9), (8, -6), (-8, -6)],
    &[(-9, 0), (6, 8), (6, -8)],
    &[(9, 0), (-6, 8), (-6, -8)],
    &[(-6, -9), (0, -3), (6, -9), (9, -6), (3, 0), (9, 6), (6, 9), (0, 3), (-6, 9), (-9, 6), (-3, 0), (-9, -6)],
    &[(0, -11), (3, -4), (10, -3), (5, 2), (6, 9), (0, 5), (-6, 9), (-5, 2), (-10, -3), (-3, -4)],
    &[(-2, -10), (2, -10), (2, -2), (10, -2), (10, 2), (2, 2), (2, 10), (-2, 10), (-2, 2), (-10, 2), (-10, -2), (-2, -2)],
    &[(-7, -8), (7, -8), (1, 0), (7, 8), (-7, 8), (-1, 0)],
    &[(-8, -7), (0, -1), (8, -7), (8, 7), (0, 1), (-8, 7)],
    &[(-10, -3), (10, -3), (10, 3), (-10, 3)],
];
const DASHES: [Option<(u32, u32)>; 5] =
    [None, Some((14, 8)), Some((4, 6)), Some((26, 7)), Some((8, 14))];
const LINE_WIDTH: i32 = 3;
const _: () = assert!(MARKERS.len() >= COLOURS.len(), "each colour needs its own marker");

#[derive(Clone, Copy)]
pub struct Look {
    pub(super) colour: RGBColor,
    marker: Option<&'static [Pixel]>,
    dashes: Option<(u32, u32)>,
    /// Whether a line joins the points of the series.
    pub(super) is_joined: bool,
    /// The size of the markers and the width of the line, relative to the usual size.
    scale: f64,
}

impl Look {
    /// The number of looks from [`Look::nth`] that have distinct colours.
    pub const COLOURS: usize = COLOURS.len();

    /// Returns the look of a reference line.
    pub fn reference(index: usize) -> Self {
        Self {
            colour: RGBColor(0, 0, 0),
            marker: None,
            dashes: DASHES[1 + index % (DASHES.len() - 1)],
            is_joined: true,
            scale: 1.0,
        }
    }

    /// Returns the look of a contour on a heat map, in a colour that viridis does not have.
    pub fn contour(index: usize) -> Self {
        Self { colour: CONTOURS[index % CONTOURS.len()], ..Self::nth(0).unmarked() }
    }

    /// Returns the look of an unordered value. Markers differ as well as colours, for readers who
    /// cannot rely on colour.
    pub fn nth(index: usize) -> Self {
        Self {
            colour: COLOURS[index % COLOURS.len()],
            marker: Some(MARKERS[index % MARKERS.len()]),
            dashes: None,
            is_joined: true,
            scale: 1.0,
        }
    }

    /// Returns the look of the ordered value with this `rank` among `count` values.
    pub fn ordered(rank: usize, count: usize) -> Self {
        let place = rank as f64 / (count.max(2) - 1) as f64;
        let colour = match count {
            ..=MOST_SHADES => ViridisRGB::get_color(LIGHTEST * place),
            _ if count > SPECTRUM.len() => DerivedColorMap::new(&SPECTRUM).get_color(place as f32),
            _ => SPECTRUM[(place * (SPECTRUM.len() - 1) as f64).round() as usize],
        };
        Self { colour, ..Self::nth(rank) }
    }

    /// Returns a dash pattern and a marker, with no colour. The two lists have coprime lengths, so
    /// there are 55 distinct styles.
    pub fn style(index: usize) -> Self {
        let (marker, dashes) = (Some(MARKERS[index % MARKERS.len()]), DASHES[index % DASHES.len()]);
        Self { colour: RGBColor(60, 60, 60), marker, dashes, is_joined: true, scale: 1.0 }
    }

    pub fn coloured_as(self, other: Self) -> Self {
        Self { colour: other.colour, ..self }
    }

    pub fn unmarked(self) -> Self {
        Self { marker: None, ..self }
    }

    /// Returns this look with markers and no line, for a scatter plot.
    pub fn scattered(self) -> Self {
        Self { is_joined: false, marker: self.marker.or(Some(MARKERS[0])), ..self }
    }

    /// Returns this look with a thinner line and smaller markers, for a narrow panel.
    pub(super) fn fine(self) -> Self {
        Self { scale: 0.62, ..self }
    }

    pub(super) fn scaled(self, length: i32) -> i32 {
        (self.scale * f64::from(length)).round() as i32
    }

    pub(super) fn line(self, area: &Area<impl Backend>, points: Vec<Pixel>) -> Result<()> {
        let style = self.colour.stroke_width(self.scaled(LINE_WIDTH) as u32);
        match self.dashes {
            _ if points.len() < 2 || !self.is_joined => {}
            Some((dash, gap)) => area.draw(&DashedPathElement::new(points, dash, gap, style))?,
            None => area.draw(&PathElement::new(points, style))?,
        }
        Ok(())
    }

    /// Draws the marker of a point. A point that stands `alone` and has no marker is drawn as a
    /// short line.
    pub(super) fn mark(self, area: &Area<impl Backend>, (x, y): Pixel, alone: bool) -> Result<()> {
        match self.marker {
            Some([]) => area.draw(&Circle::new((x, y), self.scaled(7), self.colour.filled()))?,
            Some(corners) => area.draw(&Polygon::new(
                corners
                    .iter()
                    .map(|&(dx, dy)| (x + self.scaled(dx), y + self.scaled(dy)))
                    .collect::<Vec<_>>(),
                self.colour,
            ))?,
            None if alone => self.line(area, vec![(x - 18, y), (x + 18, y)])?,
            None => {}
        }
        Ok(())
    }
}

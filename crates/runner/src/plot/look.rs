//! How a series is told from the others: by colour, marker and dashes.

use anyhow::Result;
use plotters::element::DashedPathElement;
use plotters::prelude::{Circle, Color, PathElement, Polygon, RGBColor, ViridisRGB};

use super::area::{Area, Backend, Pixel};

/// Okabe and Ito's palette for colour-blind readers, with a grey for its faint yellow, and then
/// two of Paul Tol's.
const COLOURS: [RGBColor; 10] = [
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
];
/// Viridis ends in a yellow too faint for a line.
const LIGHTEST: f64 = 0.8;
/// Outlines around the point; no corners is a circle.
const MARKERS: [&[Pixel]; 7] = [
    &[],
    &[(-6, -6), (6, -6), (6, 6), (-6, 6)],
    &[(0, -9), (8, 6), (-8, 6)],
    &[(0, -9), (8, 0), (0, 9), (-8, 0)],
    &[(0, 9), (8, -6), (-8, -6)],
    &[(-9, 0), (6, 8), (6, -8)],
    &[(9, 0), (-6, 8), (-6, -8)],
];
const DASHES: [Option<(u32, u32)>; 5] =
    [None, Some((14, 8)), Some((4, 6)), Some((26, 7)), Some((8, 14))];
const LINE_WIDTH: u32 = 3;

#[derive(Clone, Copy)]
pub struct Look {
    pub(super) colour: RGBColor,
    marker: Option<&'static [Pixel]>,
    dashes: Option<(u32, u32)>,
}

impl Look {
    pub const REFERENCE: Self = Self { colour: RGBColor(0, 0, 0), marker: None, dashes: DASHES[1] };
    /// How many of [`Look::nth`] differ in colour.
    pub const COLOURS: usize = COLOURS.len();

    /// For values with no order. The marker differs too, for readers who cannot use colour.
    pub fn nth(index: usize) -> Self {
        Self {
            colour: COLOURS[index % COLOURS.len()],
            marker: Some(MARKERS[index % MARKERS.len()]),
            dashes: None,
        }
    }

    /// For the value of this `rank` among `count`, from dark to light.
    pub fn ordered(rank: usize, count: usize) -> Self {
        let colour = ViridisRGB::get_color(LIGHTEST * rank as f64 / (count.max(2) - 1) as f64);
        Self { colour, ..Self::nth(if count <= MARKERS.len() { rank } else { 0 }) }
    }

    /// Dashes and a marker, with no colour of their own. The lists' lengths share no factor, so 35 differ.
    pub fn style(index: usize) -> Self {
        let (marker, dashes) = (Some(MARKERS[index % MARKERS.len()]), DASHES[index % DASHES.len()]);
        Self { colour: RGBColor(60, 60, 60), marker, dashes }
    }

    pub fn coloured_as(self, other: Self) -> Self {
        Self { colour: other.colour, ..self }
    }

    pub fn unmarked(self) -> Self {
        Self { marker: None, ..self }
    }

    pub(super) fn line(self, area: &Area<impl Backend>, points: Vec<Pixel>) -> Result<()> {
        let style = self.colour.stroke_width(LINE_WIDTH);
        match self.dashes {
            _ if points.len() < 2 => {}
            Some((dash, gap)) => area.draw(&DashedPathElement::new(points, dash, gap, style))?,
            None => area.draw(&PathElement::new(points, style))?,
        }
        Ok(())
    }

    /// A point that stands `alone` has no line, so with no marker it gets a short one.
    pub(super) fn mark(self, area: &Area<impl Backend>, (x, y): Pixel, alone: bool) -> Result<()> {
        match self.marker {
            Some([]) => area.draw(&Circle::new((x, y), 7, self.colour.filled()))?,
            Some(corners) => area.draw(&Polygon::new(
                corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(),
                self.colour,
            ))?,
            None if alone => self.line(area, vec![(x - 18, y), (x + 18, y)])?,
            None => {}
        }
        Ok(())
    }
}

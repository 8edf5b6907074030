//! How a series is told from the others: by colour, marker and dashes, so never by colour alone.

use anyhow::Result;
use plotters::element::DashedPathElement;
use plotters::prelude::{Circle, Color, PathElement, Polygon, RGBColor};

use super::area::{Area, Backend, Pixel};

/// Okabe and Ito's palette for colour-blind readers, with a grey for its faint yellow.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
    RGBColor(0, 0, 0),
];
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
const DASHES: [Option<(u32, u32)>; 3] = [None, Some((14, 8)), Some((4, 6))];
const LINE_WIDTH: u32 = 3;

#[derive(Clone, Copy)]
pub struct Look {
    pub(super) colour: RGBColor,
    marker: Option<&'static [Pixel]>,
    dashes: Option<(u32, u32)>,
}

impl Look {
    pub const REFERENCE: Self = Self { colour: RGBColor(0, 0, 0), marker: None, dashes: DASHES[1] };

    /// The lists' lengths share no factor, so 56 looks differ.
    pub fn nth(index: usize) -> Self {
        Self {
            colour: COLOURS[index % COLOURS.len()],
            marker: Some(MARKERS[index % MARKERS.len()]),
            dashes: None,
        }
    }

    /// The same line's `index`-th measure.
    pub fn variant(self, index: usize) -> Self {
        if index == 0 {
            self
        } else {
            Self { marker: None, dashes: DASHES[1 + (index - 1) % 2], ..self }
        }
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

    /// A point that stands `alone` has no line, so it always gets a marker.
    pub(super) fn mark(self, area: &Area<impl Backend>, (x, y): Pixel, alone: bool) -> Result<()> {
        match self.marker {
            Some([]) => area.draw(&Circle::new((x, y), 7, self.colour.filled()))?,
            Some(corners) => area.draw(&Polygon::new(
                corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(),
                self.colour,
            ))?,
            None if alone => area.draw(&Circle::new((x, y), 9, self.colour.stroke_width(2)))?,
            None => {}
        }
        Ok(())
    }
}

//! The printed size of a figure.
//!
//! A figure is laid out in its own units, in which text always has the same size. The font size
//! determines the length of a unit, the page width determines the number of units, and the
//! resolution determines the pixels per unit.

use super::text::{SMALL, em};

const POINTS_PER_INCH: f64 = 72.0;
const MM_PER_INCH: f64 = 25.4;
const USUAL_FONT_PT: f64 = 8.0;
const USUAL_DPI: f64 = 300.0;

/// The width, font size and resolution of a figure. If none is set, the figure is for a screen and
/// one unit is one pixel.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Page {
    pub width_mm: Option<f64>,
    pub font_pt: Option<f64>,
    pub dpi: Option<f64>,
}

impl Page {
    /// Returns whether the figure is for print, in which case all its text has one size.
    pub(super) fn is_for_print(self) -> bool {
        self.width_mm.or(self.font_pt).is_some()
    }

    fn width_pt(self) -> Option<f64> {
        self.width_mm.map(|width| width / MM_PER_INCH * POINTS_PER_INCH)
    }

    fn asked_points_per_unit(self) -> f64 {
        self.font_pt.unwrap_or(USUAL_FONT_PT) / em(SMALL)
    }

    /// Returns the width to fill, in the figure's units.
    pub(super) fn width(self) -> Option<i32> {
        self.width_pt().map(|width| (width / self.asked_points_per_unit()).round() as i32)
    }

    /// Returns the length of a unit in points, for a figure that is `width` units wide.
    pub(super) fn points_per_unit(self, width: u32) -> f64 {
        self.width_pt().map_or(self.asked_points_per_unit(), |points| points / f64::from(width))
    }

    pub(super) fn mm_per_unit(self, width: u32) -> f64 {
        self.points_per_unit(width) / POINTS_PER_INCH * MM_PER_INCH
    }

    /// Returns the resolution in dots per inch, or `None` for a screen.
    pub(super) fn resolution(self) -> Option<f64> {
        self.dpi.or(self.is_for_print().then_some(USUAL_DPI))
    }

    pub(super) fn pixels_per_unit(self, width: u32) -> f64 {
        self.resolution().map_or(1.0, |dpi| self.points_per_unit(width) / POINTS_PER_INCH * dpi)
    }

    /// Returns a note if a figure of this `width` was too wide for the page and was shrunk.
    pub(super) fn on_shrinking(self, width: u32) -> Option<String> {
        let (asked, mm) = self.width().zip(self.width_mm)?;
        (width as i32 > asked).then(|| {
            format!(
                "the panels do not fit side by side in {mm} mm, so the text is shrunk to {:.1} pt; raise `width_mm`, or put fewer in a row with `wrap`",
                self.points_per_unit(width) * em(SMALL)
            )
        })
    }
}

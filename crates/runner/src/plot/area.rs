//! The drawing area and the font, for any backend.

use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::{DrawingArea, DrawingBackend, FontStyle};

pub(super) const FONT: &str = "DejaVu Sans";

pub(super) type Pixel = (i32, i32);
pub(super) type Area<B> = DrawingArea<B, Shift>;

pub(super) trait Backend: DrawingBackend<ErrorType: 'static> {}
impl<B: DrawingBackend<ErrorType: 'static>> Backend for B {}

pub(super) fn register_font() {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        let registered =
            plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
        assert!(registered.is_ok(), "the embedded font is valid");
    });
}

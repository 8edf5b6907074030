//! What is drawn on, whatever the backend.

use plotters::coord::Shift;
use plotters::prelude::{DrawingArea, DrawingBackend};

pub(super) const FONT: &str = "DejaVu Sans";

pub(super) type Pixel = (i32, i32);
pub(super) type Area<B> = DrawingArea<B, Shift>;

pub(super) trait Backend: DrawingBackend<ErrorType: 'static> {}
impl<B: DrawingBackend<ErrorType: 'static>> Backend for B {}

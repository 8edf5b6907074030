//! Figures: a grid of panels, with legends above them and notes below.

mod area;
mod axes;
mod axis;
mod canvas;
mod clip;
mod figure;
mod frame;
mod legend;
mod look;
mod panel;
mod render;
mod text;
mod ticks;

pub use figure::{Errors, Figure, Legend, Mark, Panel, Scale, Series};
pub use look::Look;
pub use render::is_our_svg;

//! Figures: a grid of panels with shared axes, and the legend above them.

mod area;
mod axis;
mod canvas;
mod figure;
mod frame;
mod look;
mod panel;
mod render;

pub use figure::{Errors, Figure, Mark, Panel, Scale, Series};
pub use look::Look;

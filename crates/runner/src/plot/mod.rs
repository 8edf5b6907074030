//! Draws figures, which are grids of panels with legends above and notes below.

mod area;
mod axes;
mod axis;
mod canvas;
mod clip;
mod figure;
mod frame;
mod heat_map;
mod legend;
mod lettering;
mod look;
mod page;
mod panel;
mod pdf;
mod raster;
mod render;
mod sizing;
mod text;
mod ticks;

pub use figure::{Errors, Figure, HeatMap, Legend, Mark, Panel, Scale, Series};
pub use look::Look;
pub use page::Page;
pub use pdf::is_our_pdf;
pub use render::is_our_svg;

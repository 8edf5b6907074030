//! Figures: a grid of panels with shared axes, and the legend above them.

mod axis;
mod canvas;
mod frame;
mod look;
mod panel;

use std::sync::Once;

use anyhow::{Result, anyhow};
use base64::Engine;
use plotters::prelude::{FontStyle, IntoDrawingArea, SVGBackend};

use self::canvas::Canvas;
use self::frame::Frame;
pub use self::look::Look;

const FONT: &str = "DejaVu Sans";

#[derive(Clone, Copy, PartialEq)]
pub enum Errors {
    Bars,
    Band,
    None,
}

impl Errors {
    /// Standard errors to either side of a 95% interval.
    pub const Z_95: f64 = 1.96;
}

/// A point, with `error` to either side of `y`.
#[derive(Clone, Copy, PartialEq)]
pub struct Mark {
    pub x: f64,
    pub y: f64,
    pub error: f64,
}

pub struct Series {
    pub look: Look,
    /// In the order of x.
    pub marks: Vec<Mark>,
}

pub struct Panel {
    pub title: String,
    pub series: Vec<Series>,
}

pub struct Scale {
    pub label: String,
    pub log: bool,
    /// If any, these stand at 0, 1, …
    pub categories: Vec<String>,
}

impl Scale {
    pub fn linear(label: &str) -> Self {
        Self { label: label.into(), log: false, categories: Vec::new() }
    }
}

pub struct Figure {
    pub title: Option<String>,
    pub x: Scale,
    pub y: Scale,
    /// Row by row.
    pub panels: Vec<Panel>,
    pub columns: usize,
    pub legend: Vec<(String, Look)>,
    pub errors: Errors,
    /// Draws a bar one unit wide at each mark.
    pub histogram: bool,
}

impl Figure {
    fn frame(&self) -> Frame<'_> {
        static REGISTER: Once = Once::new();
        REGISTER.call_once(|| {
            let registered =
                plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
            assert!(registered.is_ok(), "the embedded font is valid");
        });
        Frame::new(self)
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        let frame = self.frame();
        let (width, height) = frame.size();
        let mut pixels = tiny_skia::Pixmap::new(width, height)
            .ok_or_else(|| anyhow!("the figure is too large to draw"))?;
        frame.draw(&Canvas(&mut pixels).into_drawing_area())?;
        Ok(pixels.encode_png()?)
    }

    pub fn svg(&self) -> Result<String> {
        let (frame, mut text) = (self.frame(), String::new());
        frame.draw(&SVGBackend::with_string(&mut text, frame.size()).into_drawing_area())?;
        let font = base64::engine::general_purpose::STANDARD.encode(dejavu::sans::regular());
        let style = format!(
            "<style>@font-face{{font-family:\"{FONT}\";src:url(data:font/ttf;base64,{font})}}</style>"
        );
        Ok(text.replace("</svg>", &format!("{style}\n</svg>")))
    }
}

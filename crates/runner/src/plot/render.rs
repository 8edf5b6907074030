//! A figure as PNG or SVG.

use anyhow::{Result, anyhow};
use base64::Engine;
use plotters::prelude::{IntoDrawingArea, SVGBackend};

use super::area::{FONT, register_font};
use super::canvas::Canvas;
use super::figure::Figure;
use super::frame::Frame;

/// Ours end with the font that they embed, and an editor's do not.
pub fn is_our_svg(text: &str) -> bool {
    text.contains(&format!("<style>@font-face{{font-family:\"{FONT}\";src:"))
        && text.trim_end().ends_with(")}</style>\n</svg>")
}

impl Figure {
    fn frame(&self) -> Frame<'_> {
        register_font();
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

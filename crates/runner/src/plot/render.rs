//! A figure as PNG or SVG.

use std::sync::Once;

use anyhow::{Result, anyhow};
use base64::Engine;
use plotters::prelude::{FontStyle, IntoDrawingArea, SVGBackend};

use super::area::FONT;
use super::canvas::Canvas;
use super::figure::Figure;
use super::frame::Frame;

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

//! Renders a figure as PNG, SVG or PDF.

use anyhow::Result;
use base64::Engine;
use plotters::prelude::{IntoDrawingArea, SVGBackend};

use super::area::{FONT, register_font};
use super::canvas::{Canvas, Surface};
use super::figure::Figure;
use super::frame::Frame;
use super::pdf;
use super::raster::Raster;
use super::text::em;

/// plotters divides a line's height by this to get an SVG's font size, whatever the font.
const PLOTTERS_LINE_HEIGHT: f64 = 1.24;

/// Returns whether an SVG is as this program wrote it. Such a file ends with its embedded font, and
/// an editor's output does not.
pub fn is_our_svg(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    text.contains(&format!("<style>@font-face{{font-family:\"{FONT}\";src:"))
        && text.trim_end().ends_with(")}</style>\n</svg>")
}

fn draw(frame: &Frame<'_>, surface: &mut impl Surface) -> Result<()> {
    frame.draw(&Canvas { surface, size: frame.size() }.into_drawing_area())
}

impl Figure {
    fn frame(&self) -> Frame<'_> {
        register_font();
        Frame::new(self)
    }

    /// Returns a note if the figure does not fit its page with text of the requested size.
    pub fn on_shrinking(&self) -> Option<String> {
        self.page.width_mm.and_then(|_| self.page.on_shrinking(self.frame().size().0))
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        let frame = self.frame();
        let mut raster = Raster::new(frame.size(), self.page.pixels_per_unit(frame.size().0))?;
        draw(&frame, &mut raster)?;
        raster.png(self.page.resolution())
    }

    pub fn pdf(&self) -> Result<Vec<u8>> {
        let frame = self.frame();
        pdf::document(frame.size(), self.page.points_per_unit(frame.size().0), |sheet| {
            draw(&frame, sheet)
        })
    }

    pub fn svg(&self) -> Result<String> {
        let (frame, mut text) = (self.frame(), String::new());
        frame.draw(&SVGBackend::with_string(&mut text, frame.size()).into_drawing_area())?;
        if self.page.is_for_print() {
            text = at_true_size(&text, frame.size(), self.page.mm_per_unit(frame.size().0));
        }
        let font = base64::engine::general_purpose::STANDARD.encode(dejavu::sans::regular());
        let style = format!(
            "<style>@font-face{{font-family:\"{FONT}\";src:url(data:font/ttf;base64,{font})}}</style>"
        );
        Ok(text.replace("</svg>", &format!("{style}\n</svg>")))
    }
}

/// Sets an SVG's size in millimetres, and gives its text the same size as in the PDF.
fn at_true_size(svg: &str, (width, height): (u32, u32), mm_per_unit: f64) -> String {
    const FONT_SIZE: &str = " font-size=\"";
    let [wide, high] = [width, height].map(|units| f64::from(units) * mm_per_unit);
    let sized = svg.replacen(
        &format!(r#"width="{width}" height="{height}""#),
        &format!(r#"width="{wide:.2}mm" height="{high:.2}mm""#),
        1,
    );
    let corrected = |piece: &str| {
        let (size, rest) = piece.split_once('"')?;
        Some(format!("{:.3}\"{rest}", em(size.parse::<f64>().ok()? * PLOTTERS_LINE_HEIGHT)))
    };
    Vec::from_iter(sized.split(FONT_SIZE).map(|piece| corrected(piece).unwrap_or(piece.into())))
        .join(FONT_SIZE)
}

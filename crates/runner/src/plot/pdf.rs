//! Writes a figure as a vector PDF with the krilla crate. The glyphs are embedded, and the text
//! remains selectable.

use ab_glyph::{Font as _, ScaleFont};
use anyhow::{Context, Result, anyhow};
use krilla::color::rgb;
use krilla::geom::{PathBuilder, Point, Transform};
use krilla::metadata::Metadata;
use krilla::num::NormalizedF32;
use krilla::page::PageSettings;
use krilla::paint::{Fill, LineJoin, Stroke};
use krilla::text::{Font, GlyphId, KrillaGlyph};
use plotters_backend::BackendColor;
use tiny_skia::{Path, PathSegment};

use super::canvas::{Label, Surface};
use super::text::{em, font};

const PRODUCER: &str = "netimmunize";

/// Returns whether a PDF is as this program wrote it. An editor either names itself as the producer
/// or appends its changes after the end marker.
pub fn is_our_pdf(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    text.contains(&format!("<pdf:Producer>{PRODUCER}<")) && text.matches("%%EOF").count() == 1
}

pub(super) struct Sheet<'a> {
    surface: krilla::surface::Surface<'a>,
    font: Font,
}

/// Creates a document with one page of `size` units, each of which is `scale` points long.
pub(super) fn document(
    size: (u32, u32),
    scale: f64,
    draw: impl FnOnce(&mut Sheet<'_>) -> Result<()>,
) -> Result<Vec<u8>> {
    let ([width, height], scale) =
        ([size.0, size.1].map(|units| (f64::from(units) * scale) as f32), scale as f32);
    let mut document = krilla::Document::new();
    document.set_metadata(Metadata::new().producer(PRODUCER.into()));
    let mut page = document
        .start_page_with(PageSettings::from_wh(width, height).context("the figure has no size")?);
    let font = Font::new(dejavu::sans::regular().into(), 0).expect("the embedded font is valid");
    let mut sheet = Sheet { surface: page.surface(), font };
    sheet.surface.push_transform(&Transform::from_scale(scale, scale));
    let drawn = draw(&mut sheet);
    sheet.surface.pop();
    drop(sheet);
    page.finish();
    drawn
        .and_then(|()| document.finish().map_err(|error| anyhow!("cannot make the PDF: {error:?}")))
}

impl Sheet<'_> {
    fn set_pen(
        &mut self,
        BackendColor { alpha, rgb: (red, green, blue) }: BackendColor,
        width: Option<f32>,
    ) {
        let (colour, opacity) = (
            rgb::Color::new(red, green, blue),
            NormalizedF32::new(alpha as f32).unwrap_or(NormalizedF32::ONE),
        );
        self.surface.set_fill(width.is_none().then(|| Fill {
            paint: colour.into(),
            opacity,
            ..Fill::default()
        }));
        self.surface.set_stroke(width.map(|width| Stroke {
            paint: colour.into(),
            width,
            opacity,
            line_join: LineJoin::Round,
            ..Stroke::default()
        }));
    }
}

impl Surface for Sheet<'_> {
    fn paint(&mut self, path: &Path, colour: BackendColor, width: Option<f32>) {
        let mut builder = PathBuilder::new();
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(to) => builder.move_to(to.x, to.y),
                PathSegment::LineTo(to) => builder.line_to(to.x, to.y),
                PathSegment::QuadTo(via, to) => builder.quad_to(via.x, via.y, to.x, to.y),
                PathSegment::CubicTo(first, second, to) => {
                    builder.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y)
                }
                PathSegment::Close => builder.close(),
            }
        }
        self.set_pen(colour, width);
        builder.finish().iter().for_each(|path| self.surface.draw_path(path));
    }

    fn write(&mut self, label: &Label<'_>) {
        let (metrics, em) = (font().as_scaled(label.size), em(label.size.into()) as f32);
        let glyph = |(at, letter): (usize, char)| {
            let (id, bytes) = (metrics.glyph_id(letter), at..at + letter.len_utf8());
            KrillaGlyph::new(
                GlyphId::new(id.0.into()),
                metrics.h_advance(id) / em,
                0.0,
                0.0,
                0.0,
                bytes,
                None,
            )
        };
        let glyphs = Vec::from_iter(label.text.char_indices().map(glyph));
        if glyphs.is_empty() {
            return;
        }
        let width = em * glyphs.iter().map(|glyph| glyph.x_advance).sum::<f32>();
        let ((x, y), (cos, sin)) =
            (label.anchor, if label.is_turned { (0.0, -1.0) } else { (1.0, 0.0) });
        self.set_pen(label.colour, None);
        self.surface.push_transform(&Transform::from_row(cos, sin, -sin, cos, x, y));
        let start = Point::from_xy(-label.before * width, Label::DROP * metrics.ascent());
        self.surface.draw_glyphs(start, &glyphs, self.font.clone(), label.text, em, false);
        self.surface.pop();
    }
}

//! Rasterises a figure with the tiny-skia crate. The bitmap backend of plotters is not used,
//! because its thick lines are jagged and its letters uneven.

use ab_glyph::{Font, ScaleFont, point};
use anyhow::{Context, Result};
use plotters_backend::BackendColor;
use tiny_skia::{
    Color, FillRule, LineJoin, Paint, Path, Pixmap, PremultipliedColorU8, Stroke, Transform,
};

use super::canvas::{Label, Surface};
use super::text::font;

/// The largest number of pixels in a figure, which takes a gigabyte of memory.
const MOST_PIXELS: f64 = 2.5e8;
const INCHES_PER_METRE: f64 = 1.0 / 0.0254;

/// An image to draw on. It starts white, so its pixels are always opaque.
pub(super) struct Raster {
    pixels: Pixmap,
    /// The number of pixels for each unit of the figure.
    scale: f32,
}

impl Raster {
    pub(super) fn new((width, height): (u32, u32), scale: f64) -> Result<Self> {
        let [width, height] = [width, height].map(|units| (f64::from(units) * scale).round());
        let pixels =
            (width * height <= MOST_PIXELS).then(|| Pixmap::new(width as u32, height as u32));
        let mut pixels = pixels.flatten().with_context(|| {
            format!("the figure would be {width} by {height} pixels, which is too large to draw; lower `dpi` or `width_mm`")
        })?;
        pixels.fill(Color::WHITE);
        Ok(Self { pixels, scale: scale as f32 })
    }

    /// Encodes the image as a PNG. With `dpi`, the file records its printed size.
    pub(super) fn png(&self, dpi: Option<f64>) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.pixels.width(), self.pixels.height());
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_pixel_dims(dpi.map(|dpi| {
            let per_metre = (dpi * INCHES_PER_METRE).round() as u32;
            png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }
        }));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.data())?;
        writer.finish()?;
        Ok(bytes)
    }

    fn blend(&mut self, (x, y): (i32, i32), (red, green, blue): (u8, u8, u8), alpha: f64) {
        let width = self.pixels.width() as usize;
        let row = self.pixels.pixels_mut().chunks_mut(width).nth(y as usize);
        if let Some(pixel) = row.and_then(|row| row.get_mut(x as usize)) {
            let mix = |under: u8, over: u8| {
                (f64::from(under) + alpha * (f64::from(over) - f64::from(under))).round() as u8
            };
            let mixed = PremultipliedColorU8::from_rgba(
                mix(pixel.red(), red),
                mix(pixel.green(), green),
                mix(pixel.blue(), blue),
                255,
            );
            *pixel = mixed.unwrap_or(*pixel);
        }
    }
}

impl Surface for Raster {
    fn paint(&mut self, path: &Path, colour: BackendColor, width: Option<f32>) {
        let (mut paint, BackendColor { alpha, rgb: (red, green, blue) }) =
            (Paint::default(), colour);
        paint.set_color_rgba8(red, green, blue, (alpha * 255.0) as u8);
        let scaled = Transform::from_scale(self.scale, self.scale);
        match width.map(|width| Stroke { width, line_join: LineJoin::Round, ..Stroke::default() }) {
            Some(stroke) => self.pixels.stroke_path(path, &paint, &stroke, scaled, None),
            None => self.pixels.fill_path(path, &paint, FillRule::Winding, scaled, None),
        }
    }

    fn write(&mut self, label: &Label<'_>) {
        let (font, mut width) = (font().as_scaled(label.size * self.scale), 0.0);
        let [x, y] =
            [label.anchor.0, label.anchor.1].map(|along| (along * self.scale).round() as i32);
        let mut glyphs = Vec::new();
        for letter in label.text.chars() {
            glyphs.push((font.scaled_glyph(letter), width));
            width += font.h_advance(font.glyph_id(letter));
        }
        for (mut glyph, start) in glyphs {
            glyph.position =
                point(start - label.before * width, (Label::DROP * font.ascent()).round());
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|along, down, coverage| {
                let (along, down) = (corner.x as i32 + along as i32, corner.y as i32 + down as i32);
                let at =
                    if label.is_turned { (x + down, y - along) } else { (x + along, y + down) };
                self.blend(at, label.colour.rgb, coverage.min(1.0).into());
            });
        }
    }
}

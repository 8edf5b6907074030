//! A plotters backend on tiny-skia. plotters' own draws thick lines jagged, and letters unevenly.

use std::convert::Infallible;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};
use tiny_skia::{
    FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, PremultipliedColorU8, Stroke, Transform,
};

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

/// Figures start from an opaque background, so pixels are always opaque.
pub(super) struct Canvas<'a>(pub &'a mut Pixmap);

fn path(points: impl IntoIterator<Item = BackendCoord>) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for (x, y) in points {
        if builder.is_empty() {
            builder.move_to(x as f32, y as f32)
        } else {
            builder.line_to(x as f32, y as f32)
        }
    }
    builder.finish()
}

impl Canvas<'_> {
    fn paint(&mut self, path: Option<Path>, style: &impl BackendStyle, fill: bool) -> Drawn {
        let (mut paint, BackendColor { alpha, rgb: (red, green, blue) }) =
            (Paint::default(), style.color());
        paint.set_color_rgba8(red, green, blue, (alpha * 255.0) as u8);
        let stroke = Stroke {
            width: style.stroke_width() as f32,
            line_join: LineJoin::Round,
            ..Stroke::default()
        };
        match path {
            Some(path) if fill => {
                self.0.fill_path(&path, &paint, FillRule::Winding, Transform::identity(), None)
            }
            Some(path) => self.0.stroke_path(&path, &paint, &stroke, Transform::identity(), None),
            None => {}
        }
        Ok(())
    }
}

impl DrawingBackend for Canvas<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.0.width(), self.0.height())
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        let width = self.0.width() as usize;
        if let Some(pixel) = self
            .0
            .pixels_mut()
            .chunks_mut(width)
            .nth(y as usize)
            .and_then(|row| row.get_mut(x as usize))
        {
            let mix = |under: u8, over: u8| {
                (f64::from(under) + colour.alpha * (f64::from(over) - f64::from(under))).round()
                    as u8
            };
            let (red, green, blue) = colour.rgb;
            let mixed = PremultipliedColorU8::from_rgba(
                mix(pixel.red(), red),
                mix(pixel.green(), green),
                mix(pixel.blue(), blue),
                255,
            );
            *pixel = mixed.unwrap_or(*pixel);
        }
        Ok(())
    }

    /// Text is centred vertically, and level or turned to read upwards.
    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn {
        let font =
            FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid");
        let (font, mut width) = (font.as_scaled(style.size() as f32), 0.0);
        let mut glyphs = Vec::new();
        for letter in text.chars() {
            glyphs.push((font.scaled_glyph(letter), width));
            width += font.h_advance(font.glyph_id(letter));
        }
        let left = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -width / 2.0,
            HPos::Right => -width,
        };
        let is_turned = matches!(style.transform(), FontTransform::Rotate270);
        for (mut glyph, start) in glyphs {
            glyph.position = point(left + start, (0.4 * font.ascent()).round());
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|along, down, coverage| {
                let (along, down) = (corner.x as i32 + along as i32, corner.y as i32 + down as i32);
                let at = if is_turned { (x + down, y - along) } else { (x + along, y + down) };
                _ = self.draw_pixel(
                    at,
                    BackendColor { alpha: coverage.min(1.0).into(), ..style.color() },
                );
            });
        }
        Ok(())
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        self.paint(path([from, to]), style, false)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        fill: bool,
    ) -> Drawn {
        self.paint(
            path([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]),
            style,
            fill,
        )
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        self.paint(path(points), style, false)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        self.paint(PathBuilder::from_circle(x as f32, y as f32, radius as f32), style, fill)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.paint(path(corners), style, true)
    }
}

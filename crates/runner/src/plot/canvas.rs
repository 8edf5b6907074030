//! A plotters backend that reduces all drawing to paths and text, which a [`Surface`] then draws.

use std::convert::Infallible;

use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};
use tiny_skia::{Path, PathBuilder};

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

/// One line of text in the embedded font, centred vertically on `anchor`.
pub(super) struct Label<'a> {
    pub text: &'a str,
    /// The height of the line of text.
    pub size: f32,
    pub anchor: (f32, f32),
    /// The share of the text's width that lies before `anchor`.
    pub before: f32,
    /// Whether the text is rotated to read upwards.
    pub is_turned: bool,
    pub colour: BackendColor,
}

impl Label<'_> {
    /// The distance of the baseline below `anchor`, as a share of the font's ascent.
    pub(super) const DROP: f32 = 0.4;
}

/// A target for paths and text. Coordinates are in the figure's own units.
pub(super) trait Surface {
    /// Strokes `path` with a line of this `width`, or fills it if `width` is `None`.
    fn paint(&mut self, path: &Path, colour: BackendColor, width: Option<f32>);

    fn write(&mut self, label: &Label<'_>);
}

pub(super) struct Canvas<'a, S> {
    pub surface: &'a mut S,
    pub size: (u32, u32),
}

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

impl<S: Surface> Canvas<'_, S> {
    fn paint(&mut self, path: Option<Path>, style: &impl BackendStyle, fill: bool) -> Drawn {
        let width = (!fill).then(|| style.stroke_width() as f32);
        path.iter().for_each(|path| self.surface.paint(path, style.color(), width));
        Ok(())
    }
}

impl<S: Surface> DrawingBackend for Canvas<'_, S> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_text<T: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &T,
        (x, y): BackendCoord,
    ) -> Drawn {
        self.surface.write(&Label {
            text,
            size: style.size() as f32,
            anchor: (x as f32, y as f32),
            before: match style.anchor().h_pos {
                HPos::Left => 0.0,
                HPos::Center => 0.5,
                HPos::Right => 1.0,
            },
            is_turned: matches!(style.transform(), FontTransform::Rotate270),
            colour: style.color(),
        });
        Ok(())
    }

    fn draw_line<T: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &T,
    ) -> Drawn {
        self.paint(path([from, to]), style, false)
    }

    fn draw_rect<T: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &T,
        fill: bool,
    ) -> Drawn {
        self.paint(
            path([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]),
            style,
            fill,
        )
    }

    fn draw_path<T: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &T,
    ) -> Drawn {
        self.paint(path(points), style, false)
    }

    fn draw_circle<T: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &T,
        fill: bool,
    ) -> Drawn {
        self.paint(PathBuilder::from_circle(x as f32, y as f32, radius as f32), style, fill)
    }

    fn fill_polygon<T: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &T,
    ) -> Drawn {
        self.paint(path(corners), style, true)
    }
}

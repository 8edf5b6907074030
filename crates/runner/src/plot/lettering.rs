//! The sizes of the titles and labels around a figure's panels, and how they are shrunk or wrapped
//! to fit.

use anyhow::Result;

use super::area::{Area, Backend, Pixel};
use super::page::Page;
use super::text::{LEAST_SCALE, Pen, SMALL, width_of, wrapped};

const MOST_LINES: usize = 4;

/// The sizes of text, and the spacing that goes with them.
#[derive(Clone, Copy)]
pub(super) struct Lettering {
    pub title: f64,
    pub label: f64,
    pub note: f64,
    /// The height of one line of a title or a label.
    pub line: i32,
    pub margin: i32,
    /// The share of its size to which text is shrunk before it is wrapped.
    least_scale: f64,
}

impl Lettering {
    /// Returns the lettering for a page. A figure for print has a single text size and narrow
    /// margins, as journals ask.
    pub(super) fn of(page: Page) -> Self {
        match page.is_for_print() {
            true => Self {
                title: SMALL,
                label: SMALL,
                note: SMALL,
                line: 32,
                margin: 6,
                least_scale: 1.0,
            },
            false => Self {
                title: 33.0,
                label: 29.0,
                note: 22.0,
                line: 44,
                margin: 24,
                least_scale: LEAST_SCALE,
            },
        }
    }

    /// Wraps `text` of this `size` into as few lines as fit the width `room`. Empty text gives no
    /// lines.
    pub(super) fn caption(self, text: &str, size: f64, room: i32) -> Caption {
        let fits = f64::from(width_of(text, size)) * self.least_scale <= f64::from(room);
        let mut lines = if fits && !text.is_empty() {
            vec![text.into()]
        } else {
            wrapped(text, size * self.least_scale, room)
        };
        if lines.len() > MOST_LINES {
            let rest = lines.split_off(MOST_LINES - 1).join(" ");
            lines.push(rest);
        }
        Caption { pen: Pen::fitting(&lines, size, room), lines, line: self.line }
    }
}

/// Some centred lines of text.
pub(super) struct Caption {
    pub lines: Vec<String>,
    pub pen: Pen,
    line: i32,
}

impl Caption {
    /// Returns the total height of the lines.
    pub(super) fn depth(&self) -> i32 {
        self.lines.len() as i32 * self.line
    }

    /// Draws the lines downwards from `top`, centred on `middle`.
    pub(super) fn write(&self, area: &Area<impl Backend>, (middle, top): Pixel) -> Result<()> {
        let place = |at: i32| (middle, top + at * self.line + self.line / 2);
        (0..).zip(&self.lines).try_for_each(|(at, text)| self.pen.write(area, text, place(at)))
    }

    /// Draws the lines rotated to read upwards, starting at `left` and centred on `middle`.
    pub(super) fn write_turned(
        &self,
        area: &Area<impl Backend>,
        (left, middle): Pixel,
    ) -> Result<()> {
        let place = |at: i32| (left + at * self.line + self.line / 2, middle);
        (0..)
            .zip(&self.lines)
            .try_for_each(|(at, text)| self.pen.turned().write(area, text, place(at)))
    }
}

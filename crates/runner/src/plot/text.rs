//! Measures, fits and draws text.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef};
use anyhow::Result;
use plotters::prelude::{BLACK, FontTransform, IntoFont, Text, TextStyle};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_bidi::{BidiClass, bidi_class};

use super::area::{Area, Backend, FONT, Pixel};

/// The text size of tick labels and legends.
pub(super) const SMALL: f64 = 25.0;

/// The smallest share of its size to which text is shrunk to fit.
pub(super) const LEAST_SCALE: f64 = 0.7;

pub(super) fn font() -> &'static FontRef<'static> {
    static PARSED: LazyLock<FontRef<'static>> = LazyLock::new(|| {
        FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
    });
    &PARSED
}

/// Converts a line height, which is how this module measures text, to the typographic font size.
pub(super) fn em(size: f64) -> f64 {
    size * f64::from(font().units_per_em().unwrap_or(1.0) / font().height_unscaled())
}

pub(super) fn width_of(text: &str, size: f64) -> i32 {
    (FONT, size).into_font().box_size(text).map_or(0, |(width, _)| width as i32)
}

/// Returns whether the font has every letter of `text` and the text reads from left to right.
/// Letters are drawn one by one, so a right-to-left script would come out backwards.
pub(super) fn can_draw(text: &str) -> bool {
    text.chars().filter(|letter| !letter.is_control()).all(|letter| {
        font().glyph_id(letter).0 != 0
            && !matches!(bidi_class(letter), BidiClass::R | BidiClass::AL)
    })
}

pub(super) fn widest<'a>(texts: impl IntoIterator<Item = &'a String>, size: f64) -> i32 {
    texts.into_iter().map(|text| width_of(text, size)).max().unwrap_or(0)
}

/// The size and the alignment of a set of texts that belong together.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    size: f64,
    anchor: HPos,
    room: i32,
    /// Whether the text is rotated to read upwards.
    is_turned: bool,
}

impl Pen {
    /// Returns the largest pen up to `size` with which all `texts` fit in `room`. It is never
    /// smaller than is legible.
    pub(super) fn fitting<'a>(
        texts: impl IntoIterator<Item = &'a String>,
        size: f64,
        room: i32,
    ) -> Self {
        let fitted = size * f64::from(room) / f64::from(widest(texts, size).max(1));
        Self {
            size: fitted.clamp(LEAST_SCALE * size, size).floor(),
            anchor: HPos::Center,
            room,
            is_turned: false,
        }
    }

    pub(super) fn anchored(self, anchor: HPos) -> Self {
        Self { anchor, ..self }
    }

    pub(super) fn turned(self) -> Self {
        Self { is_turned: true, ..self }
    }

    /// Draws `text`. If it is still too wide, its middle is replaced by an ellipsis.
    pub(super) fn write(self, area: &Area<impl Backend>, text: &str, at: Pixel) -> Result<()> {
        let mut letters: Vec<char> = text.chars().filter(|c| !c.is_control()).take(300).collect();
        while width_of(&String::from_iter(&letters), self.size) > self.room && letters.len() > 2 {
            letters.remove(letters.len() / 2);
            let middle = letters.len() / 2;
            letters[middle] = '…';
            letters.dedup_by(|a, b| (*a, *b) == ('…', '…'));
        }
        let turn = if self.is_turned { FontTransform::Rotate270 } else { FontTransform::None };
        let font = (FONT, self.size).into_font().transform(turn);
        let style = TextStyle::from(font).color(&BLACK).pos(Pos::new(self.anchor, VPos::Center));
        Ok(area.draw(&Text::new(String::from_iter(letters), at, style))?)
    }
}

/// Splits text into words. An equation such as `k = 10` counts as one word.
fn words(text: &str) -> Vec<&str> {
    let (mut words, mut start) = (Vec::new(), 0);
    for (at, space) in text.match_indices(char::is_whitespace) {
        let next = at + space.len();
        if !text[..at].ends_with('=') && !text[next..].starts_with('=') {
            words.push(&text[start..at]);
            start = next;
        }
    }
    words.push(&text[start..]);
    words.retain(|word| !word.is_empty());
    words
}

/// Wraps `text` into lines no wider than `room`. Lines break after commas if that is enough, and
/// otherwise between words.
pub(super) fn wrapped(text: &str, size: f64, room: i32) -> Vec<String> {
    let mut pieces = Vec::from_iter(text.split_inclusive(", ").map(str::trim));
    if pieces.iter().any(|piece| piece.contains(". ") || width_of(piece, size) > room) {
        pieces = words(text);
    }
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut().filter(|line| width_of(&format!("{line} {piece}"), size) <= room) {
            Some(line) => *line += &format!(" {piece}"),
            None => lines.push(piece.into()),
        }
    }
    lines
}

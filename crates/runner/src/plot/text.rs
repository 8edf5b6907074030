//! Measuring, fitting and writing text.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef};
use anyhow::Result;
use plotters::prelude::{BLACK, FontTransform, IntoFont, Text, TextStyle};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_bidi::{BidiClass, bidi_class};

use super::area::{Area, Backend, FONT, Pixel};

/// The size of the ticks' labels and the legends.
pub(super) const SMALL: f64 = 25.0;

/// Text that does not fit is shrunk to no less than this share of its size.
pub(super) const LEAST_SCALE: f64 = 0.7;

pub(super) fn font() -> &'static FontRef<'static> {
    static PARSED: LazyLock<FontRef<'static>> = LazyLock::new(|| {
        FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
    });
    &PARSED
}

/// Sizes here are the heights of lines. This is the font size that a typographer would give for one.
pub(super) fn em(size: f64) -> f64 {
    size * f64::from(font().units_per_em().unwrap_or(1.0) / font().height_unscaled())
}

pub(super) fn width_of(text: &str, size: f64) -> i32 {
    (FONT, size).into_font().box_size(text).map_or(0, |(width, _)| width as i32)
}

/// Whether the font has every letter of `text`, and they read from left to right. Letters are drawn one
/// by one, so scripts that run from right to left would come out backwards.
pub(super) fn can_draw(text: &str) -> bool {
    text.chars().filter(|letter| !letter.is_control()).all(|letter| {
        font().glyph_id(letter).0 != 0
            && !matches!(bidi_class(letter), BidiClass::R | BidiClass::AL)
    })
}

pub(super) fn widest<'a>(texts: impl IntoIterator<Item = &'a String>, size: f64) -> i32 {
    texts.into_iter().map(|text| width_of(text, size)).max().unwrap_or(0)
}

/// One size, and one way of placing, for texts that belong together.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    size: f64,
    anchor: HPos,
    room: i32,
    /// To read upwards.
    is_turned: bool,
}

impl Pen {
    /// As near to `size` as lets all `texts` fit in `room`, and no less than is legible.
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

    /// Text that is still too wide loses its middle.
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

/// An equation such as `k = 10` counts as one word.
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

/// `text` in lines no wider than `room`. They break after commas if that is enough, and else between words.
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

//! Keeps right-to-left text in a page from reordering the words and numbers around it.
//!
//! A browser lays out a line by the Unicode Bidirectional Algorithm. An id in Hebrew or Arabic can
//! swap places with its neighbours in a list, and an id with an override mark can reverse the rest
//! of its sentence. So each stretch of such words is isolated, in the finished page, wherever it
//! came from.

use unicode_bidi::{BidiClass, bidi_class};

const FIRST_STRONG_ISOLATE: &str = "\u{2068}";
const POP_ISOLATE: &str = "\u{2069}";
/// These elements cannot contain `<bdi>`, so their text gets the equivalent control characters.
const PLAIN_TEXT: [&str; 2] = ["title>", "text "];

/// Returns whether `letter` is one of the algorithm's invisible control characters.
pub(super) fn is_control(letter: char) -> bool {
    use BidiClass::{FSI, LRE, LRI, LRO, PDF, PDI, RLE, RLI, RLO};
    matches!(letter, '\u{61C}' | '\u{200E}' | '\u{200F}')
        || matches!(bidi_class(letter), LRE | RLE | LRO | RLO | PDF | LRI | RLI | FSI | PDI)
}

fn needs_isolating(word: &str) -> bool {
    let is_right_to_left =
        |letter| matches!(bidi_class(letter), BidiClass::R | BidiClass::AL | BidiClass::AN);
    !word.is_ascii() && word.chars().any(|letter| is_right_to_left(letter) || is_control(letter))
}

/// Isolates the right-to-left text in `page`. All text there has been escaped, so every `<` starts
/// a tag and every `>` ends one.
pub(super) fn isolated(page: &str) -> String {
    let mut pieces = page.split('<');
    let mut safe = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let (tag, text) = piece.split_at(piece.find('>').map_or(piece.len(), |end| end + 1));
        safe.extend(["<", tag]);
        let is_plain = PLAIN_TEXT.iter().any(|name| tag.starts_with(name));
        let mut words = text.split_inclusive(|c: char| c.is_whitespace() || c == ',').peekable();
        while let Some(word) = words.next() {
            if !needs_isolating(word) {
                safe.push_str(word);
                continue;
            }
            // A name of several words stays together, and a comma ends it.
            let mut stretch = String::from(word);
            while let Some(next) =
                words.next_if(|next| stretch.ends_with(' ') && needs_isolating(next))
            {
                stretch += next;
            }
            let own = stretch.trim_end_matches(|c: char| c.is_whitespace() || ",.:".contains(c));
            safe.extend([&isolate(own, is_plain), &stretch[own.len()..]]);
        }
    }
    safe
}

/// Isolates `text`. Any isolates within the text are balanced too, so that none of them can close
/// ours or extend beyond it.
fn isolate(text: &str, is_plain: bool) -> String {
    let (opened, closed) = (
        text.matches(['\u{2066}', '\u{2067}', '\u{2068}']).count(),
        text.matches(POP_ISOLATE).count(),
    );
    let extra = usize::from(is_plain);
    let inner = [
        &FIRST_STRONG_ISOLATE.repeat(closed + extra),
        text,
        &POP_ISOLATE.repeat(opened + closed + extra),
    ]
    .concat();
    if is_plain { inner } else { format!("<bdi>{inner}</bdi>") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_is_isolated_and_the_rest_is_left_alone() {
        for (page, expected) in [
            (
                "<p>cases: אב גד, הו, 12 é.</p>",
                "<p>cases: <bdi>אב גד</bdi>, <bdi>הו</bdi>, 12 é.</p>",
            ),
            ("<td>a\u{202E}b 5%</td>", "<td><bdi>a\u{202E}b</bdi> 5%</td>"),
            ("<title>אב: 5%</title>", "<title>\u{2068}אב\u{2069}: 5%</title>"),
            ("<p>a\u{2067}b c</p>", "<p><bdi>a\u{2067}b\u{2069}</bdi> c</p>"),
        ] {
            assert_eq!(isolated(page), expected);
        }
    }
}

//! The fast path for lines that hold two [plain numbers](crate::labels::plain_number) and nothing
//! else, as most lines of a large edge list do.
//!
//! No layout rule applies to such lines, so they are parsed in chunks on all threads.

use rayon::prelude::*;

use crate::labels::leading_number;

/// The number of bytes that one parallel task parses.
const PIECE: usize = 1 << 18;

/// Appends the pairs at the start of `text`, and returns the rest of the text. Each line must hold
/// one pair, separated by either of `separators`.
pub(super) fn take<'a>(text: &'a str, separators: [u8; 2], pairs: &mut Vec<(u32, u32)>) -> &'a str {
    let mut rest = text.as_bytes();
    loop {
        // The plain lines may end anywhere, so the read-ahead is limited to the amount already
        // parsed.
        let taken = text.len() - rest.len();
        let (length, may_go_on) = match taken / PIECE {
            0..4 => line(rest, separators).map_or((0, false), |(pair, length)| {
                pairs.push(pair);
                (length, true)
            }),
            count => take_pieces(rest, count, separators, pairs),
        };
        rest = &rest[length..];
        if !may_go_on {
            return &text[text.len() - rest.len()..];
        }
    }
}

/// Parses up to `count` chunks. Returns the number of bytes consumed, and whether the chunks held
/// only plain pairs.
fn take_pieces(
    mut text: &[u8],
    count: usize,
    separators: [u8; 2],
    pairs: &mut Vec<(u32, u32)>,
) -> (usize, bool) {
    let pieces = Vec::from_iter((0..count).map_while(|_| {
        let end = memchr::memrchr(b'\n', &text[..PIECE.min(text.len())])?;
        text.split_off(..=end)
    }));
    let lines: Vec<_> =
        pieces.par_iter().map(|piece| memchr::memchr_iter(b'\n', piece).count()).collect();
    let mut end = pairs.len();
    pairs.par_extend(rayon::iter::repeat_n((0, 0), lines.iter().sum()));
    let mut free = &mut pairs[end..];
    let slots = Vec::from_iter(lines.iter().map_while(|&lines| free.split_off_mut(..lines)));
    let read = |(piece, slots): (&&[u8], &mut [(u32, u32)])| {
        let (mut filled, mut taken) = (0, 0);
        while let Some((pair, length)) = line(&piece[taken..], separators) {
            slots[filled] = pair;
            (filled, taken) = (filled + 1, taken + length);
        }
        (filled, taken)
    };
    let results: Vec<_> = pieces.par_iter().zip(slots).map(read).collect();
    let (mut length, mut is_whole) = (0, false);
    for ((filled, taken), piece) in results.into_iter().zip(pieces) {
        (end, length, is_whole) = (end + filled, length + taken, taken == piece.len());
        if !is_whole {
            break;
        }
    }
    pairs.truncate(end);
    (length, is_whole)
}

/// Returns the pair on the first line, and the length of that line including its line ending.
#[inline(always)]
fn line(text: &[u8], separators: [u8; 2]) -> Option<((u32, u32), usize)> {
    let (first, gap) = leading_number(text)?;
    text.get(gap).filter(|&&byte| byte == separators[0] || byte == separators[1])?;
    let (second, digits) = leading_number(&text[gap + 1..])?;
    let end = gap + 1 + digits;
    (text.get(end) == Some(&b'\n')).then_some(((first, second), end + 1))
}

#[cfg(test)]
mod tests {
    use graphgen::seed;
    use rand::RngExt;

    use super::*;

    #[test]
    fn a_run_ends_at_the_first_line_that_is_no_plain_pair() {
        let odd = [
            "07 1\n",
            "1 2 3\n",
            "1  2\n",
            "1,2\n",
            "\n",
            "1 2147483648\n",
            "é 1\n",
            "1 \n",
            "1 2",
        ];
        for (case, odd) in (0..).zip(odd) {
            let mut rng = seed::rng(case);
            let count = rng.random_range(0..[10, PIECE][case as usize % 2]);
            let mut id = || rng.random::<u32>() >> rng.random_range(1..32);
            let expected = Vec::from_iter((0..count).map(|_| (id(), id())));
            let run = String::from_iter(expected.iter().map(|(u, v)| format!("{u} {v}\n")));
            let rest = if odd.ends_with('\n') { odd.to_owned() + &run } else { odd.into() };
            let (text, mut pairs) = (run + &rest, Vec::new());
            assert!(take(&text, *b" \t", &mut pairs) == rest, "{odd:?}");
            assert!(pairs == expected, "{odd:?}");
        }
    }
}

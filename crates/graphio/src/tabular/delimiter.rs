//! Detects the delimiter of a table.

use super::rows::{BLANKS, declared_delimiter};
use crate::Source;
use crate::cells::{bracketed, number};

const SAMPLED_LINES: usize = 60;
/// The possible delimiters. The earlier one wins a tie, and the comma comes late because cells
/// often contain commas.
const CANDIDATES: [u8; 4] = [b'\t', b';', b',', b'|'];

/// Returns the delimiter that splits most of the first lines into the same number of cells, or else
/// [`BLANKS`].
pub(crate) fn of(source: &Source) -> u8 {
    let text = source.text();
    if let Some(delimiter) = source.is_sheet().then_some(b'\t').or(declared_delimiter(text)) {
        return delimiter;
    }
    let data = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['#', '%']));
    let lines: Vec<String> = data.take(SAMPLED_LINES).map(bare).collect();
    let votes = |&delimiter: &u8| {
        let counts: Vec<usize> =
            lines.iter().map(|line| separators(line, delimiter)).filter(|&n| n > 0).collect();
        let alike =
            counts.iter().map(|count| counts.iter().filter(|&other| other == count).count()).max();
        (counts.len(), alike)
    };
    let best = CANDIDATES.into_iter().rev().max_by_key(votes).unwrap_or(BLANKS);
    let without: Vec<&String> = lines.iter().filter(|line| separators(line, best) == 0).collect();
    // Titles come first, so a delimiter that the last line lacks needs a clear majority.
    let is_common = 2 * without.len() < lines.len()
        || lines.last().is_some_and(|line| separators(line, best) > 0);
    let words = |line: &String| line.split_whitespace().count();
    let blanks_do_too = lines.windows(2).all(|pair| words(&pair[0]) == words(&pair[1]));
    let mixes_tabs_and_spaces = best == b'\t' && blanks_do_too && !without.is_empty();
    if is_common && !mixes_tabs_and_spaces { best } else { BLANKS }
}

/// Returns the line without its quoted or bracketed parts and without any trailing comment.
fn bare(line: &str) -> String {
    let (mut rest, mut bare) = (&line[..line.floor_char_boundary(10_000)], String::new());
    while let Some(at) = rest.find(['"', '(', '{']) {
        let (before, from) = rest.split_at(at);
        let length = match from.strip_prefix('"') {
            Some(quoted) => quoted.find('"').map_or(from.len(), |end| end + 2),
            None => bracketed(from).unwrap_or(1),
        };
        bare.extend([before, "_"]);
        rest = &from[length..];
    }
    bare += rest;
    bare.truncate(bare.find(" # ").unwrap_or(bare.len()));
    bare
}

fn separators(line: &str, delimiter: u8) -> usize {
    let cells: Vec<&str> = line.split(char::from(delimiter)).collect();
    let is_part_of_cells = match delimiter {
        // `a,⇥b` is CSV with padding, and `1 2⇥5` is separated by both spaces and tabs.
        b'\t' => cells.iter().any(|cell| {
            let is_numbers = cell.trim().contains(' ')
                && cell.split_whitespace().all(|word| number(word).is_some());
            is_numbers || cell.ends_with([',', ';']) || cell.starts_with([',', ';'])
        }),
        // The comma in `a b 0,5` is a decimal comma.
        b',' => line
            .split_whitespace()
            .enumerate()
            .all(|(at, word)| !word.contains(',') || (at >= 2 && number(word).is_some())),
        _ => false,
    };
    if is_part_of_cells { 0 } else { cells.len() - 1 }
}

//! Infers from all of a file's dates whether the day, the month or the year comes first.

use super::cell::Days;
use crate::error::shown;

const DAY_FIRST: usize = 0;
const MONTH_FIRST: usize = 1;
const YEAR_FIRST: usize = 2;
/// The year seldom comes first in a date with slashes or points. That order is rejected if it makes
/// the log this many times longer than another order does.
const STRETCH: i32 = 10;

#[derive(Default)]
pub(super) struct Orders {
    /// For each order, the first line that rules it out.
    ruled_out: [Option<usize>; 3],
    /// For each order, the first and the last day of the log.
    ranges: [Option<[i32; 2]>; 3],
    /// The line and the text of the first cell that two orders read differently.
    example: Option<(usize, String)>,
}

pub(super) struct Order {
    pub index: usize,
    pub note: Option<String>,
    pub doubt: Option<String>,
}

impl Orders {
    #[inline]
    pub(super) fn add(&mut self, line: usize, days: Days, text: impl FnOnce() -> String) {
        for (order, day) in days.into_iter().enumerate() {
            match day {
                Some(day) => {
                    let [first, last] = self.ranges[order].unwrap_or([day; 2]);
                    self.ranges[order] = Some([first.min(day), last.max(day)]);
                }
                None => _ = self.ruled_out[order].get_or_insert(line),
            }
        }
        let differ = days[0] != days[1] || days[2].is_some_and(|day| Some(day) != days[0]);
        if differ && self.example.is_none() {
            self.example = Some((line, text()));
        }
    }

    /// Chooses the order. The error gives the line at fault.
    pub(super) fn settle(&self) -> Result<Order, (usize, String)> {
        let Some((line, text)) = &self.example else {
            return Ok(Order { index: DAY_FIRST, note: None, doubt: None });
        };
        let flag = |order| format!("⟦--time-format {}⟧", format_like(text, order));
        let span = |order: usize| self.ranges[order].map_or(0, |[first, last]| last - first);
        let open: Vec<usize> = (0..3).filter(|&order| self.ruled_out[order].is_none()).collect();
        let comes_first = |order: usize| ["the day", "the month", "the year"][order];
        let index = match open[..] {
            [] => {
                let [month_first, day_first, _] = self.ruled_out.map(|line| line.unwrap_or(0));
                let message = format!(
                    "line {day_first} has the day first, and line {month_first} the month; write all dates as 2021-03-31"
                );
                return Err((day_first.max(month_first), message));
            }
            [only] => only,
            [usual, YEAR_FIRST] if span(usual) <= span(YEAR_FIRST) => usual,
            _ => {
                let [fields, flags] = [
                    open.iter().map(|&order| comes_first(order).to_owned()).collect::<Vec<_>>(),
                    open.iter().map(|&order| flag(order)).collect(),
                ]
                .map(|each| each.join(" or "));
                let text = shown(text);
                return Err((
                    *line,
                    format!("cannot tell if `{text}` has {fields} first; add {flags}"),
                ));
            }
        };
        let rival = if index == DAY_FIRST { MONTH_FIRST } else { DAY_FIRST };
        let is_doubtful =
            open.len() > 1 && (text.contains('-') || STRETCH * span(index) > span(YEAR_FIRST));
        let (first, shows) = (comes_first(index), self.ruled_out[rival].unwrap_or(*line));
        Ok(Order {
            index,
            note: (!is_doubtful).then(|| format!("dates have {first} first, as line {shows} shows")),
            doubt: is_doubtful.then(|| {
                format!(
                    "dates such as `{}` are read with {first} first, but may have the year first; settle it with {} or {}",
                    shown(text),
                    flag(index),
                    flag(YEAR_FIRST)
                )
            }),
        })
    }
}

/// Returns the strftime format that reads `text` in this order, quoted if a shell needs it.
fn format_like(text: &str, order: usize) -> String {
    let runs = || text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
    let year = if runs().take(3).any(|run| run.len() == 4) { "%Y" } else { "%y" };
    let date = [["%d", "%m", year], ["%m", "%d", year], [year, "%m", "%d"]][order];
    let has_half = text.to_lowercase().ends_with(['m']);
    let mut fields = date.into_iter().chain([if has_half { "%I" } else { "%H" }, "%M", "%S", "%f"]);
    let mut format = String::new();
    for run in text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        match run[0].is_ascii_digit() {
            true => format += fields.next().unwrap_or_default(),
            false => format += &String::from_utf8_lossy(run),
        }
    }
    if has_half {
        format.replace_range(format.len() - 2.., "%p");
    }
    if format.contains(' ') { format!("\"{format}\"") } else { format }
}

//! Collects the times of a file's rows. The order of day and month, and the value of an open end,
//! are known only after the last row.

use super::cell::Days;
use super::columns::{Part, TimeColumns, Value, is_missing};
use super::orders::Orders;
use super::ticks::{DAY, HOUR, NANOSECOND, SECOND, Ticks, UNIX_TIMES};
use super::timeline::{Scale, TimeUnit};
use crate::error::{counted, shown};

/// The placeholders for a start of `-Inf` and for a missing end.
pub(crate) const OPEN: [Ticks; 2] = [Ticks::MIN, Ticks::MAX];
/// If bare times of day all lie this close to midnight, they more likely belong to one night than
/// to one day.
const NIGHT: Ticks = 6 * HOUR;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Number,
    Clock,
    Date,
    Zoned,
}

pub(crate) struct TimeReader {
    columns: TimeColumns,
    form: Option<Form>,
    /// The start and the end of each row. An ambiguous date has its first possible reading.
    pub spans: Vec<[Ticks; 2]>,
    /// The line of each row. It is recorded only if rows have ends.
    lines: Vec<usize>,
    /// The dates that have several readings. Each has an index, which is twice its row, plus 1 for
    /// an end.
    unsettled: Vec<(usize, Days)>,
    orders: Orders,
}

pub(crate) struct Settled {
    pub spans: Vec<[Ticks; 2]>,
    pub scale: Scale,
    /// The line of each row. It is recorded only if rows have ends.
    pub lines: Vec<usize>,
    /// The length of the day that was added to each end, if ends are inclusive.
    pub last_day: Option<Ticks>,
    /// The time that was given as the end of rows that have no end.
    pub open_end: Option<Ticks>,
    pub notes: Vec<String>,
    pub doubts: Vec<String>,
}

impl TimeReader {
    pub(crate) fn new(columns: TimeColumns) -> Self {
        let (spans, lines, unsettled, orders) = Default::default();
        Self { columns, form: None, spans, lines, unsettled, orders }
    }

    pub(crate) fn lacks_time<'r>(&self, cell: impl Fn(usize) -> &'r str) -> bool {
        let is_unknown = |text: &str| is_missing(text) && !text.eq_ignore_ascii_case("-inf");
        self.columns.start.iter().any(|part| is_unknown(cell(part.0)))
    }

    /// Parses and stores a row's times. The error says what is wrong with the time.
    #[inline]
    pub(crate) fn push<'r>(
        &mut self,
        line: usize,
        cell: impl Fn(usize) -> &'r str,
    ) -> Result<(), String> {
        let columns = &self.columns;
        // This fast path serves the longest logs, which have one integer time in each row.
        if self.form == Some(Form::Number)
            && let Some(Ok(time)) = columns.only().map(|column| cell(column).parse::<i64>())
        {
            self.spans.push([Ticks::from(time) * SECOND; 2]);
            return Ok(());
        }
        let has_no_start = |part: &(usize, _)| cell(part.0).eq_ignore_ascii_case("-inf");
        let values = columns.span(&cell)?;
        let is_open = || !columns.end.is_empty() && columns.start.iter().all(has_no_start);
        if values[0] == Value::Missing && !is_open() {
            return Err("is empty or unknown; fill it in, or add ⟦--skip-incomplete⟧".into());
        }
        let mut span = OPEN;
        for (side, value) in values.iter().enumerate() {
            let parts =
                if side == 1 && !columns.end.is_empty() { &columns.end } else { &columns.start };
            let text = || parts.iter().map(|part| cell(part.0)).collect::<Vec<_>>().join(" ");
            let form = match value {
                Value::Missing => continue,
                Value::Number(_) => Form::Number,
                Value::Moment(moment) if moment.days.is_none() => Form::Clock,
                Value::Moment(moment) if moment.offset.is_none() => Form::Date,
                Value::Moment(_) => Form::Zoned,
            };
            if *self.form.get_or_insert(form) != form {
                return Err(format!(
                    "is `{}`, unlike the times before it; write all as numbers, or all as dates, with a zone or without, or {}",
                    shown(&text()),
                    if side == 1 {
                        "ignore the ends with ⟦--end-column none⟧"
                    } else {
                        "name other columns with ⟦--time-column⟧"
                    }
                ));
            }
            if let Value::Moment(moment) = value
                && let Some(days) = moment.days
            {
                self.orders.add(line, days, text);
                if days != [days[0]; 3] {
                    self.unsettled.push((2 * self.spans.len() + side, days));
                }
            }
            span[side] = (0..3).find_map(|order| value.ticks(order)).unwrap_or_default();
        }
        self.spans.push(span);
        self.lines.extend(columns.has_ends().then_some(line));
        Ok(())
    }

    /// Resolves ambiguous dates and open ends. `is_named` says that the user chose the columns. The
    /// error gives the line at fault.
    pub(crate) fn finish(mut self, is_named: bool) -> Result<Settled, (usize, String)> {
        let order = self.orders.settle()?;
        for &(at, days) in &self.unsettled {
            let first = days.into_iter().flatten().next().unwrap_or_default();
            let shift = days[order.index].unwrap_or(first) - first;
            self.spans[at / 2][at % 2] += Ticks::from(shift) * DAY;
        }
        let known = || self.spans.iter().flatten().copied().filter(|time| !OPEN.contains(time));
        let unit = match self.form {
            Some(Form::Date | Form::Zoned) => TimeUnit::Dates,
            Some(Form::Clock) if self.columns.counts_days() => TimeUnit::Days,
            Some(Form::Number) if !known().all(|time| UNIX_TIMES.contains(&time)) => {
                TimeUnit::Unknown
            }
            _ => TimeUnit::Seconds,
        };
        let is_clock = self.form == Some(Form::Clock)
            && matches!(self.columns.start[..], [(_, Part::Written)]);
        let counted_in = match self.columns.start[..] {
            [(_, Part::Count(unit))] => Some(unit),
            _ => None,
        };
        let scale = Scale { unit, is_clock, is_zoned: self.form == Some(Form::Zoned), counted_in };
        let mut settled = Settled {
            spans: self.spans,
            lines: self.lines,
            scale,
            last_day: None,
            open_end: None,
            notes: order.note.into_iter().collect(),
            doubts: order.doubt.into_iter().collect(),
        };
        if is_clock && settled.spans.iter().flatten().all(|time| !OPEN.contains(time)) {
            settled.pass_midnight(is_named);
        }
        Ok(settled)
    }
}

impl Settled {
    /// Returns the earliest and the latest of the known times.
    pub(crate) fn range(&self) -> [Ticks; 2] {
        let known = || self.spans.iter().flatten().copied().filter(|time| !OPEN.contains(time));
        [known().min(), known().max()].map(Option::unwrap_or_default)
    }

    /// Returns the number of days that the rows touch, if the times have a known unit.
    pub(crate) fn days(&self) -> Option<u64> {
        let [first, last] = self.range().map(|time| time.div_euclid(DAY));
        (self.scale.unit != TimeUnit::Unknown).then_some((last - first + 1) as u64)
    }

    /// Gives the file's first time to each row with no start, and its last time to each row with no
    /// end.
    pub(crate) fn close_open_rows(&mut self) {
        let [first, last] = self.range();
        // Ends are exclusive, so an open row must end just after the file's last time to include
        // it.
        let (closed, mut counts) = ([first, last + NANOSECOND], [0; 2]);
        for span in &mut self.spans {
            for side in 0..2 {
                if span[side] == OPEN[side] {
                    (span[side], counts[side]) = (closed[side], counts[side] + 1);
                }
            }
        }
        let [first, last] = [first, last].map(|time| self.scale.in_words(time));
        if counts[0] > 0 {
            self.notes.push(format!(
                "no start in {}, so the contact begins at the file's first time, {first}",
                counted(counts[0], "row")
            ));
        }
        if counts[1] > 0 {
            self.open_end = Some(closed[1]);
            self.notes.push(format!(
                "no end in {}, so the contact lasts through the file's last time, {last}",
                counted(counts[1], "row")
            ));
        }
    }

    /// Adds a day to bare times of day when the log passes midnight. Only the order of the rows can
    /// show that.
    fn pass_midnight(&mut self, is_named: bool) {
        let starts = || self.spans.iter().map(|span| span[0]);
        let falls: Vec<Ticks> =
            starts().zip(starts().skip(1)).map(|(a, b)| a - b).filter(|&fall| fall > 0).collect();
        if falls.is_empty() || starts().any(|start| start >= DAY) {
            return;
        }
        if falls.iter().all(|&fall| DAY - fall <= NIGHT) {
            let (mut days, mut previous) = (0, Ticks::MIN);
            for span in &mut self.spans {
                days += Ticks::from(span[0] < previous);
                previous = span[0];
                *span = span.map(|time| time + days * DAY);
            }
            self.notes.push(
                "the rows run on past midnight, so the times after it are on the next day".into(),
            );
            return;
        }
        let is_near_midnight = starts().max() > starts().min().map(|min| min + DAY - NIGHT);
        let starts_again =
            20 * falls.len() < self.spans.len() && falls.iter().all(|&fall| fall > HOUR);
        if !is_named && (is_near_midnight || starts_again) {
            self.doubts.push("the times have no date and are read as one day's, but may run past midnight; add a column of dates, or confirm the column with ⟦--time-column⟧".into());
        }
    }
}

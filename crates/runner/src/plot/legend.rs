//! Lays out the legends, one under another. Each has its title on the left and its entries in
//! columns.

use anyhow::Result;
use plotters::style::text_anchor::HPos;

use super::area::{Area, Backend, Pixel};
use super::figure::Legend;
use super::text::{Pen, SMALL, widest};

const SAMPLE: i32 = 64;
const SPACE: i32 = 10;
const GAP: i32 = 28;
const ROW: i32 = 36;

pub(super) struct Legends<'a> {
    legends: &'a [Legend],
    title_width: i32,
    /// For each legend, the widths of its columns.
    columns: Vec<Vec<i32>>,
    room: i32,
}

impl<'a> Legends<'a> {
    pub(super) fn new(legends: &'a [Legend], room: i32) -> Self {
        let titles = widest(legends.iter().map(|legend| &legend.title), SMALL).min(room / 3);
        let title_width = if titles == 0 { 0 } else { titles + GAP };
        let room_for_entries = room - title_width + GAP;
        let columns = |legend: &Legend| {
            let widths = |count: usize| -> Vec<i32> {
                let labels = |column| {
                    legend.entries.iter().skip(column).step_by(count).map(|entry| &entry.0)
                };
                let width = |column| SAMPLE + SPACE + widest(labels(column), SMALL) + GAP;
                (0..count).map(|column| width(column).min(room_for_entries)).collect()
            };
            // The entries use the fewest rows that fit, and fill those rows evenly.
            let count = legend.entries.len();
            let mut by_rows = (1..=count).map(|rows| widths(count.div_ceil(rows)));
            by_rows
                .find(|widths| widths.iter().sum::<i32>() <= room_for_entries)
                .unwrap_or_default()
        };
        Self { legends, title_width, columns: legends.iter().map(columns).collect(), room }
    }

    fn height_of(&self, index: usize) -> i32 {
        let rows = self.legends[index].entries.len().div_ceil(self.columns[index].len().max(1));
        rows as i32 * ROW + SPACE / 2
    }

    pub(super) fn height(&self) -> i32 {
        (0..self.legends.len()).map(|index| self.height_of(index)).sum()
    }

    /// Draws the legends as one block, centred in the space to the right of `(left, top)`.
    pub(super) fn draw(&self, area: &Area<impl Backend>, (left, mut top): Pixel) -> Result<()> {
        let entries_width =
            self.columns.iter().map(|widths| widths.iter().sum()).max().unwrap_or(0);
        let left = left + (self.room + GAP - entries_width + self.title_width) / 2;
        let pen = |room| Pen::fitting([], SMALL, room);
        for (index, (legend, widths)) in self.legends.iter().zip(&self.columns).enumerate() {
            let title = pen(self.title_width.max(GAP + 1) - GAP).anchored(HPos::Right);
            title.write(area, &legend.title, (left - GAP, top + ROW / 2))?;
            for (at, (label, look)) in legend.entries.iter().enumerate() {
                let (row, column) = (at / widths.len(), at % widths.len());
                let (x, y) =
                    (left + widths[..column].iter().sum::<i32>(), top + row as i32 * ROW + ROW / 2);
                look.line(area, vec![(x, y), (x + SAMPLE, y)])?;
                look.mark(area, (x + SAMPLE / 2, y), false)?;
                let entry = pen(widths[column] - SAMPLE - SPACE - GAP).anchored(HPos::Left);
                entry.write(area, label, (x + SAMPLE + SPACE, y))?;
            }
            top += self.height_of(index);
        }
        Ok(())
    }
}

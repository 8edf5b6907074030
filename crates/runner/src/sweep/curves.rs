//! Builds a figure of curves, of histograms, or of one point for each replicate.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use scenario::text::Z_95;

use super::cells::Cells;
use super::lines::{Dress, Line, Lines};
use super::panels::Panels;
use super::words::Words;
use crate::config::measures::CCDF;
use crate::config::{Form, SweepKind, as_amount, with_partner};
use crate::plot::{Errors, Figure, Look, Mark, Panel, Scale, Series};

/// Returns the scale of the x axis, and the position of each row on it.
fn x_axis(cells: &Cells<'_>, words: &Words<'_>) -> Result<(Scale, Vec<Option<f64>>)> {
    let layout = &cells.config.layout;
    if let Some(measure) = layout.x_measure() {
        return Ok((layout.x_scaling.scale(&words.x_label(false)), cells.measured(measure)?));
    }
    let texts = cells.texts(&layout.x)?;
    if let Some((amounts, in_percent)) = amounts(&texts) {
        return Ok((
            layout.x_scaling.scale(&words.x_label(in_percent)),
            amounts.into_iter().map(Some).collect(),
        ));
    }
    let split = cells.split(&with_partner(&layout.x, &cells.config.grid))?;
    let scale = Scale {
        categories: split.labels(&layout.names, false),
        ..Scale::linear(&words.x_label(false))
    };
    Ok((scale, split.of_row.iter().map(|&place| Some(place as f64)).collect()))
}

/// Parses `texts` if all are numbers or all are percentages. Also returns whether they are
/// percentages.
pub(super) fn amounts(texts: &[String]) -> Option<(Vec<f64>, bool)> {
    let shares = texts.iter().filter(|text| text.ends_with('%')).count();
    let amounts: Option<Vec<f64>> = texts.iter().map(|text| as_amount(text)).collect();
    amounts.filter(|_| shares == 0 || shares == texts.len()).map(|amounts| (amounts, shares > 0))
}

/// Returns the half-width of each row's error bar or band, and a description of what it measures.
fn errors(
    cells: &Cells<'_>,
    words: &Words<'_>,
    measure: &str,
) -> Result<(Vec<Option<f64>>, String)> {
    let layout = &cells.config.layout;
    match (cells.numbers(&format!("{measure}_stderr")), words.replicates()) {
        _ if layout.form == Form::Scatter => Ok((vec![None; cells.table.height()], String::new())),
        (Ok(errors), replicates) if layout.errors == Errors::Band || replicates.is_none() => Ok((
            errors.iter().map(|&error| Some(Z_95 * error?)).collect(),
            "95% interval from sampling outbreaks".into(),
        )),
        (_, replicates) => Ok((
            cells.numbers(&format!("{measure}_std"))?,
            format!("± 1 standard deviation over {}", replicates.unwrap_or_default()),
        )),
    }
}

struct Drawn {
    /// The points of each line, for each panel.
    marks: Vec<BTreeMap<Line, Vec<Mark>>>,
    /// The measures whose intervals have each meaning.
    meanings: BTreeMap<String, BTreeSet<String>>,
}

impl Drawn {
    fn new(
        cells: &Cells<'_>,
        words: &Words<'_>,
        lines: &Lines<'_>,
        panels: &Panels,
        xs: &[Option<f64>],
    ) -> Result<Self> {
        let layout = &cells.config.layout;
        let mut drawn =
            Self { marks: vec![BTreeMap::new(); panels.titles.len()], meanings: BTreeMap::new() };
        for (index, measure) in layout.measures().enumerate() {
            let (ys, (errors, meaning)) =
                (cells.measured(measure)?, errors(cells, words, measure)?);
            for (row, &y) in ys.iter().enumerate() {
                let error = errors[row].filter(|_| index < layout.y.len()).unwrap_or(0.0);
                if error > 0.0 {
                    drawn
                        .meanings
                        .entry(meaning.clone())
                        .or_default()
                        .insert(words.measure(measure));
                }
                let line = drawn.marks[panels.of_row[row]].entry(lines.of(row, index)).or_default();
                line.extend(xs[row].zip(y).map(|(x, y)| Mark::new(x, y, error)));
            }
        }
        drawn
            .marks
            .iter_mut()
            .flat_map(BTreeMap::values_mut)
            .for_each(|line| line.sort_by(|a, b| a.x.total_cmp(&b.x)));
        Ok(drawn)
    }

    /// Returns the notes that explain the intervals. `shape` is the word for how they are drawn.
    fn on_intervals(&self, shape: &str) -> Vec<String> {
        let note = |(meaning, of): (&String, &BTreeSet<String>)| match self.meanings.len() {
            1 => format!("{shape}: {meaning}."),
            _ => {
                format!("{shape} for {}: {meaning}.", Vec::from_iter(of.iter().cloned()).join(", "))
            }
        };
        self.meanings.iter().map(note).collect()
    }

    fn is_empty(&self, measure: usize) -> bool {
        self.marks.iter().flatten().all(|(line, own)| line.2 != measure || own.is_empty())
    }
}

pub(super) fn build(cells: &Cells<'_>, words: &Words<'_>, panels: &Panels) -> Result<Figure> {
    let (config, layout) = (cells.config, &cells.config.layout);
    let (lines, (x, xs)) = (Lines::new(cells)?, x_axis(cells, words)?);
    let drawn = Drawn::new(cells, words, &lines, panels, &xs)?;
    let Dress { looks, legends, levels } = lines.dress(words, &drawn.marks);

    let panel = |(title, own): (&String, &BTreeMap<Line, Vec<Mark>>)| {
        let series = |(line, look): &(Line, Look)| {
            // A measure that all lines share is drawn once, from the line that has the most points.
            let is_shared = looks.iter().filter(|other| other.0.2 == line.2).count() == 1;
            let alike =
                own.iter().filter(|other| other.0 == line || (is_shared && other.0.2 == line.2));
            let marks = alike.map(|other| other.1).rev().max_by_key(|marks| marks.len());
            Series { look: *look, marks: marks.cloned().unwrap_or_default() }
        };
        Panel::of_series(title.clone(), looks.iter().map(series).collect())
    };
    let is_histogram =
        config.kind == SweepKind::Degrees && !layout.y.iter().any(|name| name == CCDF);
    let are_bands = layout.errors == Errors::Band
        && x.categories.is_empty()
        && xs.iter().any(|&own| own != xs[0]);
    let mut notes = match layout.form {
        Form::Scatter => vec![words.on_scatter()],
        _ if layout.errors == Errors::None || is_histogram => Vec::new(),
        _ => drawn.on_intervals(if are_bands { "Bands" } else { "Bars" }),
    };
    let empty = layout.measures().enumerate().filter(|measure| drawn.is_empty(measure.0));
    notes.extend(
        empty.map(|(_, name)| format!("No point has a value of the {}.", words.measure(name))),
    );
    Ok(Figure {
        x,
        y: layout.y_scaling.scale(&words.y_label()),
        legends,
        levels,
        notes,
        errors: layout.errors,
        bar_width: is_histogram.then_some(1.0),
        ..Figure::plain("", "", panels.titles.iter().zip(&drawn.marks).map(panel).collect())
    })
}

//! From a summary table to its figure. Every figure is drawn from the table's own bytes, so
//! redrawing gives the same picture.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use scenario::{Table, text_of};

use super::paths::Paths;
use crate::config::{Config, Kind};
use crate::outputs::Outputs;
use crate::plot::{Errors, Figure, Look, Mark, Panel, Scale, Series};
use crate::table::from_csv;

const MAX_SPLIT: usize = 120;

pub fn redraw_figure(config: &Config, paths: &Paths) -> Result<Vec<PathBuf>> {
    let (path, mut outputs) = (paths.summary(), Outputs::default());
    let csv = std::fs::read(&path)
        .with_context(|| format!("cannot read {}; run the config first", path.display()))?;
    stage(&mut outputs, config, paths, csv)?;
    outputs.commit()
}

pub(super) fn stage(
    outputs: &mut Outputs,
    config: &Config,
    paths: &Paths,
    csv: Vec<u8>,
) -> Result<()> {
    let figure = from_csv(csv)
        .and_then(|table| build(&Cells { config, table }))
        .with_context(|| paths.summary().display().to_string())?;
    outputs.add(paths.png(), figure.png()?)?;
    paths.svg().map_or(Ok(()), |path| outputs.add(path, figure.svg()?))
}

struct Cells<'a> {
    config: &'a Config,
    table: Table,
}

/// The distinct combinations of some keys, in the table's order.
struct Split {
    labels: Vec<String>,
    of_row: Vec<usize>,
}

impl Cells<'_> {
    /// A key with one value may have no column.
    fn texts(&self, name: &str) -> Result<Vec<String>> {
        let constant = self.config.grid.axis(name).filter(|axis| axis.values.len() == 1);
        let repeated = constant.map(|axis| vec![text_of(&axis.values[0]); self.table.height()]);
        let column = self.table.column(name).map(|cells| cells.iter().map(text_of).collect());
        column.or(repeated).with_context(|| format!("has no column `{name}`; run the config again"))
    }

    fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        Ok(self.texts(name)?.iter().map(|cell| cell.parse().ok()).collect())
    }

    fn split(&self, names: &[String], describe: fn(&str, &str) -> String) -> Result<Split> {
        let columns: Vec<Vec<String>> =
            names.iter().map(|name| self.texts(name)).collect::<Result<_>>()?;
        let (mut split, mut places) =
            (Split { labels: Vec::new(), of_row: Vec::new() }, HashMap::new());
        for row in 0..self.table.height() {
            let label = names
                .iter()
                .zip(&columns)
                .map(|(name, cells)| describe(name, &cells[row]))
                .collect::<Vec<_>>()
                .join(", ");
            split.of_row.push(*places.entry(label.clone()).or_insert_with(|| {
                split.labels.push(label);
                split.labels.len() - 1
            }));
        }
        ensure!(
            (1..=MAX_SPLIT).contains(&split.labels.len()),
            "has no rows, or too many values of {} to draw",
            names.join(", ")
        );
        Ok(split)
    }

    fn x_axis(&self) -> Result<(Scale, Vec<Option<f64>>)> {
        let layout = &self.config.layout;
        let label =
            if layout.x == "k" { "Budget k".into() } else { capitalised(&label_of(&layout.x)) };
        let numbers = self.numbers(&layout.x)?;
        if numbers.iter().all(Option::is_some) {
            return Ok((Scale { log: layout.log_x, ..Scale::linear(&label) }, numbers));
        }
        let split = self.split(std::slice::from_ref(&layout.x), bare)?;
        Ok((
            Scale { categories: split.labels, ..Scale::linear(&label) },
            split.of_row.iter().map(|&place| Some(place as f64)).collect(),
        ))
    }

    /// A band is the 95% interval from sampling error, where the table has one.
    fn errors(&self, measure: &str) -> Result<Vec<Option<f64>>> {
        match self.numbers(&format!("{measure}_stderr")) {
            Ok(errors) if self.config.layout.errors == Errors::Band => {
                Ok(errors.iter().map(|&error| Some(Errors::Z_95 * error?)).collect())
            }
            _ => self.numbers(&format!("{measure}_std")),
        }
    }
}

/// How a key or a measure is written in a figure.
fn label_of(name: &str) -> String {
    match name {
        "r0" => "R₀",
        "r_eff" => "effective R",
        "gamma" => "γ",
        "leak" => "leak ε",
        "strength" => "strength b",
        "household_size" => "household size a",
        "infected_random" => "infected",
        "factor" => "paper factor",
        "thresholded" => "thresholded factor",
        "share" => "share of nodes",
        other => return other.replace('_', " "),
    }
    .into()
}

fn bare(name: &str, value: &str) -> String {
    match name {
        "family" => value.to_uppercase(),
        _ if value.contains('.') => {
            value.parse::<f64>().map_or(value.into(), |number| number.to_string())
        }
        _ => value.into(),
    }
}

fn with_name(name: &str, value: &str) -> String {
    match name {
        "family" | "method" | "network" | "target" => bare(name, value),
        _ => format!("{} = {}", label_of(name), bare(name, value)),
    }
}

fn capitalised(label: &str) -> String {
    let is_word = label.split(' ').next().is_some_and(|word| word.len() > 2 && word.is_ascii());
    if is_word { label[..1].to_uppercase() + &label[1..] } else { label.into() }
}

fn joined(first: &str, second: &str) -> String {
    [first, second].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

fn build(cells: &Cells<'_>) -> Result<Figure> {
    let layout = &cells.config.layout;
    let split = |names: &[String]| cells.split(names, with_name);
    let (rows, columns, lines) =
        (split(&layout.rows)?, split(&layout.columns)?, split(&layout.lines)?);
    let titles = rows
        .labels
        .iter()
        .flat_map(|row| columns.labels.iter().map(move |column| joined(column, row)));
    let mut panels: Vec<Panel> = titles.map(|title| Panel { title, series: Vec::new() }).collect();
    let ((x, xs), mut legend) = (cells.x_axis()?, Vec::new());

    for (index, measure) in layout.y.iter().chain(&layout.reference).enumerate() {
        let is_reference = index == layout.y.len();
        let (ys, errors) = (cells.numbers(&format!("{measure}_mean"))?, cells.errors(measure)?);
        let mut marks = vec![vec![Vec::new(); lines.labels.len()]; panels.len()];
        for row in 0..ys.len() {
            let mark = xs[row].zip(ys[row]).map(|(x, y)| Mark {
                x,
                y,
                error: errors[row].filter(|_| !is_reference).unwrap_or(0.0),
            });
            marks[rows.of_row[row] * columns.labels.len() + columns.of_row[row]][lines.of_row[row]]
                .extend(mark);
        }
        // A reference that is the same for every line, as an upper bound is, is drawn once.
        let is_shared =
            is_reference && marks.iter().all(|panel| panel.iter().all(|line| *line == panel[0]));
        for (line, label) in
            lines.labels.iter().enumerate().take(if is_shared { 1 } else { usize::MAX })
        {
            let name =
                if layout.y.len() > 1 || is_reference { label_of(measure) } else { String::new() };
            let (label, look) = match lines.labels.len() {
                _ if is_shared => (name, Look::REFERENCE),
                1 => (joined(label, &name), Look::nth(index)),
                _ => (joined(label, &name), Look::nth(line).variant(index)),
            };
            legend.extend((!label.is_empty()).then_some((label, look)));
            for (panel, marks) in panels.iter_mut().zip(&mut marks) {
                marks[line].sort_by(|a, b| a.x.total_cmp(&b.x));
                panel.series.push(Series { look, marks: std::mem::take(&mut marks[line]) });
            }
        }
    }
    let is_ratio =
        |name: &String| ["factor", "ratio", "thresholded"].iter().any(|word| name.ends_with(word));
    let y_label = match &layout.y[..] {
        [only] => capitalised(&label_of(only)),
        several if several.iter().all(is_ratio) => "Share of the optimum".into(),
        _ => "Value".into(),
    };
    Ok(Figure {
        title: layout.title.clone(),
        x,
        y: Scale { log: layout.log_y, ..Scale::linear(&y_label) },
        panels,
        columns: columns.labels.len(),
        legend,
        errors: layout.errors,
        bar_width: (cells.config.kind == Kind::Degrees).then_some(1.0),
    })
}

//! From a summary table to its figure. Every figure is drawn from the table's own bytes, so
//! redrawing gives the same picture.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use scenario::Table;
use scenario::text::Z_95;

use super::cells::{Cells, Split};
use super::lines::{Line, Lines, joined};
use super::paths::Paths;
use super::tables;
use super::words::Words;
use crate::config::measures::SHARE;
use crate::config::{Config, Kind, as_amount};
use crate::outputs::{FilesRead, Outputs};
use crate::plot::{Errors, Figure, Look, Mark, Panel, Scale, Series};
use crate::table::from_csv;

/// Draws the table as it was made, with the config's present `[plot]`. Returns the files, and any notes.
pub fn redraw_figure(config: &Config, paths: &Paths) -> Result<(Vec<PathBuf>, Vec<String>)> {
    let (path, mut outputs) = (paths.summary(), Outputs::default());
    ensure!(path.is_file(), "cannot read {}; run the config first", path.display());
    let _lock = paths.lock(None)?;
    let csv = std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut read = FilesRead::default();
    read.add(&path);
    read.refuse_to_replace(paths.svg().into_iter().chain([paths.png()]))?;
    let (record, table) = (paths.resolved(), path.display());
    let recorded =
        record.is_file().then(|| config.as_recorded(&record)).transpose().map_err(|error| {
            anyhow!("{error:#}. The table {table} was made with another grid; run the config again")
        })?;
    let mut notes = Vec::from_iter(match &recorded {
        Some(recorded) if recorded.resolved() == config.resolved() => None,
        Some(_) => Some(format!(
            "the config has changed since {table} was made, and the figure shows the table as it is; run the config to bring both up to date"
        )),
        None => Some(format!(
            "{} is missing, so the figure's title and labels assume that {table} is from the config as it is now",
            record.display()
        )),
    });
    let figure = draw(recorded.as_ref().unwrap_or(config), paths, csv)?;
    ensure!(
        figure.has_marks(),
        "{}, so there is nothing to draw; choose another `y`",
        lacking(config, paths)
    );
    notes.extend(stage(&mut outputs, paths, &figure)?);
    Ok((outputs.commit()?, notes))
}

/// What to say of a figure with no marks.
pub(super) fn lacking(config: &Config, paths: &Paths) -> String {
    format!("{} has no value of `{}`", paths.summary().display(), config.layout.y.join("` or `"))
}

/// `csv` is the summary table.
pub(super) fn draw(config: &Config, paths: &Paths, csv: Vec<u8>) -> Result<Figure> {
    let draw = |mut table: Table| {
        let is_missing = table.column(&format!("{SHARE}_mean")).is_none();
        if is_missing && config.layout.measures().any(|name| name == SHARE) {
            let [_, path] = paths.tables();
            let csv = std::fs::read(&path)
                .with_context(|| format!("the share averted needs {}", path.display()))?;
            tables::add_share(&mut table, &from_csv(csv)?);
        }
        build(&Cells { config, table })
    };
    from_csv(csv).and_then(draw).with_context(|| paths.summary().display().to_string())
}

/// Adds the figure's files to `outputs`. Returns a note if the PNG cannot show all of its text.
pub(super) fn stage(
    outputs: &mut Outputs,
    paths: &Paths,
    figure: &Figure,
) -> Result<Option<String>> {
    outputs.add(paths.png(), figure.png()?)?;
    paths.stale_svg().into_iter().for_each(|stale| outputs.remove(stale));
    paths.svg().map_or(Ok(()), |path| outputs.add(path, figure.svg()?))?;
    Ok(figure.undrawable_text().map(|text| {
        format!(
            "{} cannot show the script of `{text}`; give it another name under [plot.names], or add `svg = true`, since a viewer draws an SVG with its own fonts",
            paths.png().display()
        )
    }))
}

/// The scale, and each row's place on it.
fn x_axis(cells: &Cells<'_>, words: &Words<'_>) -> Result<(Scale, Vec<f64>)> {
    let (layout, texts) = (&cells.config.layout, cells.texts(&cells.config.layout.x)?);
    let shares = texts.iter().filter(|text| text.ends_with('%')).count();
    let amounts: Option<Vec<f64>> = texts.iter().map(|text| as_amount(text)).collect();
    let amounts = amounts.filter(|_| shares == 0 || shares == texts.len());
    let label = words.x_label(shares > 0 && amounts.is_some());
    if let Some(amounts) = amounts {
        return Ok((
            Scale {
                log: layout.log_x,
                range: layout.x_range,
                is_free: layout.free_x,
                ..Scale::linear(&label)
            },
            amounts,
        ));
    }
    let split = cells.split(std::slice::from_ref(&layout.x))?;
    let scale = Scale { categories: split.labels(&layout.names, false), ..Scale::linear(&label) };
    Ok((scale, split.of_row.iter().map(|&place| place as f64).collect()))
}

/// How far each row's bar or band reaches, and what that is.
fn errors(cells: &Cells<'_>, measure: &str) -> Result<(Vec<Option<f64>>, String)> {
    let Config { replicates, layout, .. } = cells.config;
    match cells.numbers(&format!("{measure}_stderr")) {
        Ok(errors) if layout.errors == Errors::Band || *replicates == 1 => Ok((
            errors.iter().map(|&error| Some(Z_95 * error?)).collect(),
            "95% interval from sampling outbreaks".into(),
        )),
        _ => Ok((
            cells.numbers(&format!("{measure}_std"))?,
            format!("± 1 standard deviation over {replicates} replicates"),
        )),
    }
}

/// The marks of each line of each panel, and for each meaning of an interval, its measures.
type Drawn = (Vec<BTreeMap<Line, Vec<Mark>>>, BTreeMap<String, BTreeSet<String>>);

fn marks(
    cells: &Cells<'_>,
    words: &Words<'_>,
    lines: &Lines<'_>,
    [rows, columns]: [&Split; 2],
    xs: &[f64],
) -> Result<Drawn> {
    let layout = &cells.config.layout;
    let (mut marks, mut meanings): Drawn =
        (vec![BTreeMap::new(); rows.values.len() * columns.values.len()], BTreeMap::new());
    for (index, measure) in layout.measures().enumerate() {
        let (ys, (errors, meaning)) =
            (cells.numbers(&format!("{measure}_mean"))?, errors(cells, measure)?);
        for (row, y) in ys.iter().enumerate() {
            let error = errors[row].filter(|_| index < layout.y.len()).unwrap_or(0.0);
            if error > 0.0 {
                meanings.entry(meaning.clone()).or_default().insert(words.measure(measure));
            }
            let panel = &mut marks[rows.of_row[row] * columns.values.len() + columns.of_row[row]];
            panel
                .entry(lines.of(row, index))
                .or_default()
                .extend(y.map(|y| Mark::new(xs[row], y, error)));
        }
    }
    marks
        .iter_mut()
        .flat_map(BTreeMap::values_mut)
        .for_each(|line| line.sort_by(|a, b| a.x.total_cmp(&b.x)));
    Ok((marks, meanings))
}

fn build(cells: &Cells<'_>) -> Result<Figure> {
    let (config, layout, words) = (cells.config, &cells.config.layout, Words::new(cells.config));
    let (rows, columns) = (cells.split(&layout.rows)?, cells.split(&layout.columns)?);
    let (lines, (x, xs)) = (Lines::new(cells)?, x_axis(cells, &words)?);
    let (marks, meanings) = marks(cells, &words, &lines, [&rows, &columns], &xs)?;
    let (looks, legends) = lines.dress(&words, &marks);

    let column_titles = columns.labels(&layout.names, true);
    let titles = rows
        .labels(&layout.names, true)
        .into_iter()
        .flat_map(|row| column_titles.iter().map(move |column| joined(column, &row)));
    let panel = |(title, mut lines): (String, BTreeMap<Line, Vec<Mark>>)| {
        let series = |(line, look): &(Line, Look)| Series {
            look: *look,
            marks: lines.remove(line).unwrap_or_default(),
        };
        Panel { title, series: looks.iter().map(series).collect() }
    };
    let is_histogram = config.kind == Kind::Degrees;
    let drawn = if layout.errors == Errors::Band
        && x.categories.is_empty()
        && xs.iter().any(|&own| own != xs[0])
    {
        "Bands"
    } else {
        "Bars"
    };
    let note = |(meaning, of): (&String, &BTreeSet<String>)| match meanings.len() {
        1 => format!("{drawn}: {meaning}."),
        _ => format!("{drawn} for {}: {meaning}.", Vec::from_iter(of.iter().cloned()).join(", ")),
    };
    let is_empty =
        |at: usize| marks.iter().flatten().all(|(line, own)| line.2 != at || own.is_empty());
    let empty = layout.measures().enumerate().filter(|measure| is_empty(measure.0));
    let empty = Vec::from_iter(
        empty.map(|(_, name)| format!("No point has a value of the {}.", words.measure(name))),
    );
    Ok(Figure {
        title: words.title(),
        panels: titles.zip(marks).map(panel).collect(),
        columns: columns.values.len(),
        legends,
        notes: meanings
            .iter()
            .filter(|_| layout.errors != Errors::None && !is_histogram)
            .map(note)
            .chain(empty)
            .collect(),
        errors: layout.errors,
        bar_width: is_histogram.then_some(1.0),
        y: Scale {
            log: layout.log_y,
            range: layout.y_range,
            is_free: layout.free_y,
            ..Scale::linear(&words.y_label())
        },
        x,
    })
}

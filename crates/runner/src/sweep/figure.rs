//! From a summary table to its figure. Every figure is drawn from the table's own bytes, so
//! redrawing gives the same picture.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::cells::{Cells, Split};
use super::lines::{colour_key, colours, legend};
use super::paths::Paths;
use crate::config::{Config, Kind, as_amount};
use crate::outputs::{FilesRead, Outputs};
use crate::plot::{Errors, Figure, Legend, Look, Mark, Panel, Scale, Series};
use crate::table::from_csv;

pub fn redraw_figure(config: &Config, paths: &Paths) -> Result<Vec<PathBuf>> {
    let (path, mut outputs) = (paths.summary(), Outputs::default());
    ensure!(path.is_file(), "cannot read {}; run the config first", path.display());
    let _lock = paths.lock(None)?;
    let csv = std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut read = FilesRead::default();
    read.add(&path);
    read.refuse_to_replace(paths.svg().into_iter().chain([paths.png()]))?;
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
    paths.stale_svg().into_iter().for_each(|stale| outputs.remove(stale));
    paths.svg().map_or(Ok(()), |path| outputs.add(path, figure.svg()?))
}

/// The scale, and each row's place on it.
fn x_axis(cells: &Cells<'_>) -> Result<(Scale, Vec<f64>)> {
    let (layout, texts) = (&cells.config.layout, cells.texts(&cells.config.layout.x)?);
    let shares = texts.iter().filter(|text| text.ends_with('%')).count();
    let amounts: Option<Vec<f64>> = texts.iter().map(|text| as_amount(text)).collect();
    let amounts = amounts.filter(|_| shares == 0 || shares == texts.len());
    let unit = if shares > 0 && amounts.is_some() { ", %" } else { "" };
    let label = layout.x_label.clone().unwrap_or_else(|| layout.names.of_axis(&layout.x) + unit);
    if let Some(amounts) = amounts {
        return Ok((
            Scale { log: layout.log_x, range: layout.x_range, ..Scale::linear(&label) },
            amounts,
        ));
    }
    let split = cells.split(std::slice::from_ref(&layout.x))?;
    let scale = Scale { categories: split.labels(&layout.names, false), ..Scale::linear(&label) };
    Ok((scale, split.of_row.iter().map(|&place| place as f64).collect()))
}

fn y_axis(config: &Config) -> Scale {
    let layout = &config.layout;
    let are_all =
        |words: &[&str]| layout.y.iter().all(|name| words.iter().any(|word| name.contains(word)));
    let label = layout.y_label.clone().unwrap_or_else(|| match &layout.y[..] {
        [only] => layout.names.of_axis(only),
        _ if are_all(&["factor", "ratio", "thresholded"]) => "Share of the optimum".into(),
        _ if are_all(&["burden", "saved", "upper_bound"]) => "Burden".into(),
        _ if are_all(&["large"]) => "Chance".into(),
        _ => "Value".into(),
    });
    Scale { log: layout.log_y, range: layout.y_range, ..Scale::linear(&label) }
}

/// How far each row's bar or band reaches, and what that is.
fn errors(cells: &Cells<'_>, measure: &str) -> Result<(Vec<Option<f64>>, String)> {
    let Config { replicates, layout, .. } = cells.config;
    match cells.numbers(&format!("{measure}_stderr")) {
        Ok(errors) if layout.errors == Errors::Band || *replicates == 1 => Ok((
            errors.iter().map(|&error| Some(Errors::Z_95 * error?)).collect(),
            "95% interval from sampling outbreaks".into(),
        )),
        _ => Ok((
            cells.numbers(&format!("{measure}_std"))?,
            format!("± 1 standard deviation over {replicates} replicates"),
        )),
    }
}

fn joined(first: &str, second: &str) -> String {
    [first, second].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

/// The rows by the key that has the colours, and by the other keys of `lines`.
fn split_lines(cells: &Cells<'_>) -> Result<(Split, Split)> {
    let mut keys = cells.config.layout.lines.clone();
    let each: Vec<Split> = keys.chunks(1).map(|key| cells.split(key)).collect::<Result<_>>()?;
    let coloured: Vec<String> = colour_key(&each).map(|at| keys.remove(at)).into_iter().collect();
    Ok((cells.split(&coloured)?, cells.split(&keys)?))
}

/// A line's colour, its style among the other keys, and its measure.
type Line = (usize, usize, usize);

/// `measures` are those drawn for each line; the one after `y` is a reference.
fn dress(
    config: &Config,
    [coloured, styled]: [&Split; 2],
    measures: &[&String],
) -> (BTreeMap<Line, Look>, Vec<Legend>) {
    let (names, own_measures) = (&config.layout.names, config.layout.y.len());
    let (colours, style_count) = (colours(coloured), styled.values.len());
    let measure_name =
        |at: usize| if measures.len() > 1 { names.of_key(measures[at]) } else { String::new() };
    let title = |split: &Split| split.keys.first().map(|key| names.of_key(key)).unwrap_or_default();
    let (mut looks, mut styles) = (BTreeMap::new(), Vec::new());

    if colours.len() * style_count == 1 && measures.len() > 1 {
        let line = joined(&coloured.labels(names, true)[0], &styled.labels(names, true)[0]);
        looks.extend((0..measures.len()).map(|at| ((0, 0, at), Look::nth(at))));
        let entries = (0..measures.len()).map(|at| (measure_name(at), Look::nth(at)));
        return (looks, legend(&line, entries).into_iter().collect());
    }
    let has_styles = style_count * measures.len() > 1;
    let has_title = styled.keys.len() == 1 && measures.len() == 1 && has_styles;
    for measure in 0..measures.len() {
        for (at, label) in styled.labels(names, !has_title).iter().enumerate() {
            let style = Look::style(styles.len());
            let style = if measure < own_measures { style } else { style.unmarked() };
            styles.push((joined(label, &measure_name(measure)), style));
            for (colour, &look) in colours.iter().enumerate() {
                looks.insert(
                    (colour, at, measure),
                    if has_styles { style.coloured_as(look) } else { look },
                );
            }
        }
    }
    let samples = colours.iter().map(|&look| if has_styles { look.unmarked() } else { look });
    let legends = [
        legend(&title(coloured), coloured.labels(names, false).into_iter().zip(samples)),
        legend(&if has_title { title(styled) } else { String::new() }, styles),
    ];
    (looks, legends.into_iter().flatten().collect())
}

fn build(cells: &Cells<'_>) -> Result<Figure> {
    let (config, layout) = (cells.config, &cells.config.layout);
    let (rows, columns) = (cells.split(&layout.rows)?, cells.split(&layout.columns)?);
    let ((coloured, styled), (x, xs)) = (split_lines(cells)?, x_axis(cells)?);
    let mut measures: Vec<&String> = layout.y.iter().chain(&layout.reference).collect();

    let mut marks =
        vec![BTreeMap::<Line, Vec<Mark>>::new(); rows.values.len() * columns.values.len()];
    let mut meanings = BTreeMap::<String, BTreeSet<String>>::new();
    for (index, measure) in measures.iter().enumerate() {
        let (ys, (errors, meaning)) =
            (cells.numbers(&format!("{measure}_mean"))?, errors(cells, measure)?);
        for (row, y) in ys.iter().enumerate() {
            let error = errors[row].filter(|_| index < layout.y.len()).unwrap_or(0.0);
            if error > 0.0 {
                meanings.entry(meaning.clone()).or_default().insert(layout.names.of_key(measure));
            }
            let panel = &mut marks[rows.of_row[row] * columns.values.len() + columns.of_row[row]];
            let line = panel.entry((coloured.of_row[row], styled.of_row[row], index)).or_default();
            line.extend(y.map(|y| Mark::new(xs[row], y, error)));
        }
    }
    marks
        .iter_mut()
        .flat_map(BTreeMap::values_mut)
        .for_each(|line| line.sort_by(|a, b| a.x.total_cmp(&b.x)));

    // A reference that is the same for every line, as an upper bound is, is drawn once.
    let is_alike = |panel: &BTreeMap<Line, Vec<Mark>>| {
        let mut references =
            panel.iter().filter(|(line, _)| line.2 == layout.y.len()).map(|line| line.1);
        references.next().is_none_or(|first| references.all(|other| other == first))
    };
    let shared = (layout.reference.is_some() && marks.iter().all(is_alike))
        .then(|| measures.pop())
        .flatten();
    let (mut looks, mut legends) = dress(config, [&coloured, &styled], &measures);
    if let Some(reference) = shared {
        looks.insert((0, 0, measures.len()), Look::REFERENCE);
        legends.extend(legend("", [(layout.names.of_key(reference), Look::REFERENCE)]));
    }

    let column_titles = columns.labels(&layout.names, true);
    let titles = rows
        .labels(&layout.names, true)
        .into_iter()
        .flat_map(|row| column_titles.iter().map(move |column| joined(column, &row)));
    let panel = |(title, mut lines): (String, BTreeMap<Line, Vec<Mark>>)| {
        let mut in_order: Vec<_> = looks.iter().collect();
        in_order.sort_by_key(|(line, _)| line.2 >= layout.y.len());
        let series = |(line, &look): (&Line, &Look)| Series {
            look,
            marks: lines.remove(line).unwrap_or_default(),
        };
        Panel { title, series: in_order.into_iter().map(series).collect() }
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
    Ok(Figure {
        title: layout.title.clone(),
        panels: titles.zip(marks).map(panel).collect(),
        columns: columns.values.len(),
        legends,
        notes: meanings
            .iter()
            .filter(|_| layout.errors != Errors::None && !is_histogram)
            .map(note)
            .collect(),
        errors: layout.errors,
        bar_width: is_histogram.then_some(1.0),
        y: y_axis(config),
        x,
    })
}

//! Draws a sweep's figure and writes its files. A figure is always drawn from the bytes of the CSV
//! tables, so redrawing it gives the same picture.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use scenario::text::count;

use super::cells::Cells;
use super::panels::Panels;
use super::paths::Paths;
use super::words::Words;
use super::{curves, heat_map, tables};
use crate::config::{Config, Form};
use crate::outputs::{FilesRead, Outputs};
use crate::plot::Figure;
use crate::table::from_csv;

/// Redraws the stored table with the config's current `[plot]`. Returns the files written and any
/// notes.
pub fn redraw_figure(config: &Config, paths: &Paths) -> Result<(Vec<PathBuf>, Vec<String>)> {
    let (path, mut outputs) = (paths.summary(), Outputs::default());
    ensure!(path.is_file(), "cannot read {}; run the config first", path.display());
    let _lock = paths.lock(None)?;
    let csv = |table: usize| {
        let path = &paths.tables()[table];
        std::fs::read(path)
            .with_context(|| format!("cannot read {}; run the config again", path.display()))
    };
    let mut read = FilesRead::default();
    paths.tables().iter().for_each(|table| read.add(table));
    read.refuse_to_replace(paths.pictures())?;
    let (record, table) = (paths.resolved(), path.display());
    let recorded =
        record.is_file().then(|| config.as_recorded(&record)).transpose().map_err(|error| {
            anyhow!(
                "{}. The table {table} was made with another grid; run the config again",
                crate::console::describe(&error)
            )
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
        "{}, so there is nothing to draw; choose another measure",
        lacking(config, paths)
    );
    notes.extend(stage(&mut outputs, paths, &figure)?);
    Ok((outputs.commit()?, notes))
}

/// Returns the message for a figure that has no points to draw.
pub(super) fn lacking(config: &Config, paths: &Paths) -> String {
    let beside =
        config.layout.x_measure().map(|x| format!(" beside one of `{x}`")).unwrap_or_default();
    format!(
        "{} has no value of `{}`{beside}",
        paths.summary().display(),
        config.layout.y.join("` or `")
    )
}

/// Builds the figure. `csv` returns the bytes of the table with a given index in [`Paths::tables`].
pub(super) fn draw(
    config: &Config,
    paths: &Paths,
    csv: impl Fn(usize) -> Result<Vec<u8>>,
) -> Result<Figure> {
    let (layout, drawn) = (&config.layout, usize::from(config.layout.form == Form::Scatter));
    let name = |table: usize| paths.tables()[table].display().to_string();
    let read = |table: usize| from_csv(csv(table)?).with_context(|| name(table));
    let mut table = read(drawn)?;
    for measure in layout.measures().filter(|_| layout.form != Form::Scatter) {
        if table.column(&format!("{measure}_mean")).is_none() {
            tables::add_measure(config, &mut table, &read(1)?, measure);
        }
    }
    let (cells, words) = (Cells { config, table }, Words::new(config));
    let build = || {
        let panels = Panels::new(&cells)?;
        let mut figure = match &layout.form {
            Form::HeatMap(y) => heat_map::build(&cells, &words, &panels, y)?,
            _ => curves::build(&cells, &words, &panels)?,
        };
        figure.notes.extend(on_skipped(&cells)?);
        anyhow::Ok(Figure {
            title: words.title(),
            columns: panels.in_a_row,
            page: layout.page,
            ..figure
        })
    };
    build().with_context(|| name(drawn))
}

fn on_skipped(cells: &Cells<'_>) -> Result<Option<String>> {
    let grid = &cells.config.grid;
    if !cells.config.skips_invalid {
        return Ok(None);
    }
    let keys: Vec<Vec<String>> =
        grid.shown().map(|axis| cells.texts(axis.name)).collect::<Result<_>>()?;
    let rows =
        (0..cells.table.height()).map(|row| Vec::from_iter(keys.iter().map(|key| &key[row])));
    Ok(match grid.len().saturating_sub(std::collections::HashSet::<_>::from_iter(rows).len()) {
        0 => None,
        1 => Some("1 impossible point is left out.".into()),
        many => Some(format!("{} impossible points are left out.", count(many))),
    })
}

/// Adds the figure's files to `outputs`. Returns notes on anything that could not be drawn as
/// requested.
pub(super) fn stage(outputs: &mut Outputs, paths: &Paths, figure: &Figure) -> Result<Vec<String>> {
    let [svg, pdf] = paths.vectors();
    outputs.add(paths.png(), figure.png()?)?;
    paths.stale_pictures().into_iter().for_each(|stale| outputs.remove(stale));
    svg.map_or(Ok(()), |path| outputs.add(path, figure.svg()?))?;
    pdf.iter().try_for_each(|path| outputs.add(path.clone(), figure.pdf()?))?;
    let undrawable = figure.undrawable_text().map(|text| {
        let files = Vec::from_iter([paths.png()].iter().chain(&pdf).map(|path| path.display().to_string()));
        format!(
            "{} cannot show the script of `{text}`; give it another name under [plot.names], or add `svg = true`, since a viewer draws an SVG with its own fonts",
            files.join(" and ")
        )
    });
    Ok(undrawable.into_iter().chain(figure.on_shrinking()).collect())
}

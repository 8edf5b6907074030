//! Builds the summary table and the replicates table from the results of the units.

use std::collections::{BTreeMap, BTreeSet};

use scenario::{Table, as_number};

use super::audit::{BEST_IS_EXHAUSTIVE, FIRST_RATIO, Verdict};
use super::unit::{Measured, Point};
use crate::config::measures::{
    CCDF, HOLDOUT, OF_CLAIM, OF_RIVAL, OF_VALUE, SHARE, column_of, details, measures, value_in,
};
use crate::config::{Config, SweepKind};

const COUNTS: [&str; 5] = ["n_s", "picks", "samples_used", "memory_limited", "ring_size"];
/// Pairs of measure names that mean the same number.
const SYNONYMS: [[&str; 2]; 2] =
    [["factor", "paper_factor"], ["thresholded", "thresholded_factor"]];

/// A row of the summary table. It describes a point, or one degree of a point's histogram.
struct Row {
    point: usize,
    degree: Option<usize>,
    replicates: Vec<Measured>,
}

impl Row {
    /// Returns a row for each degree that occurs in some replicate.
    fn of_histogram(point: &Point) -> Vec<Self> {
        let by_degree = |measured: &Measured| {
            let shares = measured
                .iter()
                .filter_map(|(degree, &share)| Some((degree.parse::<usize>().ok()?, [share; 2])));
            let (mut shares, mut tail) = (BTreeMap::from_iter(shares), 0.0);
            for [share, at_least] in shares.values_mut().rev() {
                tail += *share;
                *at_least = tail;
            }
            shares
        };
        let each = Vec::from_iter(point.replicates.iter().map(|own| by_degree(&own.measured)));
        let row = |&degree: &usize| {
            let measured = |shares: &BTreeMap<usize, [f64; 2]>| {
                let (share, at_least) = (
                    shares.get(&degree).map(|own| own[0]),
                    shares.range(degree..).next().map(|own| own.1[1]),
                );
                Measured::from(
                    [("share", share), (CCDF, at_least)]
                        .map(|(name, value)| (name.into(), value.unwrap_or(0.0))),
                )
            };
            Self {
                point: point.index,
                degree: Some(degree),
                replicates: each.iter().map(measured).collect(),
            }
        };
        BTreeSet::from_iter(each.iter().flat_map(BTreeMap::keys)).into_iter().map(row).collect()
    }

    fn values(&self, name: &str) -> impl Iterator<Item = Option<f64>> {
        self.replicates.iter().map(move |measured| measured.get(name).copied())
    }

    /// Returns the mean and the sample standard deviation of a measure. One replicate has no
    /// standard deviation.
    fn moments(&self, name: &str) -> Option<(f64, Option<f64>)> {
        let values: Vec<f64> = self.values(name).collect::<Option<_>>()?;
        // Subtracting the first value makes the standard deviation of equal values exactly 0.
        let (count, origin) = (values.len() as f64, values[0]);
        let shift = values.iter().map(|value| value - origin).sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - origin - shift).powi(2)).sum();
        Some((origin + shift, (count > 1.0).then(|| (squares / (count - 1.0)).sqrt())))
    }

    /// Returns the Monte Carlo standard error of a measure's mean.
    fn stderr(&self, name: &str) -> Option<f64> {
        let name = format!("{name}_stderr");
        let squares: Option<f64> = self.values(&name).map(|error| Some(error?.powi(2))).sum();
        Some(squares?.sqrt() / self.replicates.len() as f64)
    }
}

fn push_moments(summary: &mut Table, rows: &[Row], name: &str) {
    let moments = || rows.iter().map(|row| row.moments(name));
    summary.push_measured(&format!("{name}_mean"), moments().map(|both| Some(both?.0)));
    summary.push_measured(&format!("{name}_std"), moments().map(|both| both?.1));
}

/// Adds the measures that can be derived from the others, so that shards of any version provide
/// them.
fn completed(measured: &Measured) -> Measured {
    let mut all = measured.clone();
    for names in SYNONYMS {
        let value = names.iter().find_map(|&name| measured.get(name));
        all.extend(value.iter().flat_map(|&&value| names.map(|name| (name.into(), value))));
    }
    for part in ["", HOLDOUT] {
        let get = |name: &str| measured.get(&format!("{part}{name}")).copied();
        let Some((saved, burden)) = get("saved").zip(get("burden_before")) else { continue };
        let per_burden = if burden > 0.0 { burden.recip() } else { 0.0 };
        let share = saved * per_burden;
        let [of_saved, before, after] = ["saved_stderr", "before_stderr", "after_stderr"].map(get);
        // The standard error of the share uses the delta method. The saving is the burden before
        // minus the burden after, so the three standard errors give its covariance with the burden
        // before.
        let of_share = || {
            let [of_saved, before, after] = [of_saved?, before?, after?].map(|error| error * error);
            let variance = of_saved - share * (of_saved + before - after) + share * share * before;
            Some(variance.max(0.0).sqrt() * per_burden)
        };
        let derived = [
            (SHARE.into(), Some(share)),
            (format!("{SHARE}_stderr"), of_share()),
            ("burden_before_stderr".into(), before),
            ("burden_after_stderr".into(), after),
        ];
        all.extend(
            derived
                .into_iter()
                .filter_map(|(name, value): (String, _)| Some((format!("{part}{name}"), value?))),
        );
    }
    all
}

/// Adds the columns of a missing `measure` to a stored summary, if the stored `replicates` hold the
/// measure or what it derives from.
pub(super) fn add_measure(config: &Config, summary: &mut Table, replicates: &Table, measure: &str) {
    let (mut rows, is_key) =
        (Vec::<Row>::new(), |name: &str| config.grid.shown().any(|axis| axis.name == name));
    for at in 0..replicates.height() {
        let cells = replicates.columns().filter(|(name, _)| !is_key(name));
        let measured = Measured::from_iter(
            cells.filter_map(|(name, cells)| Some((name.into(), as_number(&cells[at])?))),
        );
        if rows.is_empty() || measured.get("replicate") == Some(&1.0) {
            rows.push(Row { point: rows.len(), degree: None, replicates: Vec::new() });
        }
        rows.last_mut().into_iter().for_each(|row| row.replicates.push(completed(&measured)));
    }
    if rows.len() == summary.height() && rows.iter().any(|row| row.moments(measure).is_some()) {
        push_moments(summary, &rows, measure);
    }
}

/// Returns the measures that get columns.
fn tabled(config: &Config, rows: &[Row], has_verdicts: bool) -> Vec<String> {
    let mut names = measures(config.kind, &config.grid);
    let comes_later =
        |name: &str| value_in(name).is_some() || (has_verdicts && OF_CLAIM.contains(&name));
    for name in config.named_measures().filter(|name| !comes_later(name)) {
        names.extend((!names.contains(name)).then(|| name.clone()));
    }
    let values = BTreeSet::from_iter(
        rows.iter()
            .flat_map(|row| &row.replicates)
            .flat_map(Measured::keys)
            .filter_map(|name| value_in(name)),
    );
    names.extend(
        values.into_iter().flat_map(|value| OF_VALUE.map(|start| format!("{start}{value}"))),
    );
    names
}

/// Returns the key columns of the summary table and of the replicates table.
fn keys(config: &Config, rows: &[Row]) -> (Table, Table) {
    let grid = &config.grid;
    let keyed = |rows: &[&Row]| {
        let mut table = Table::default();
        grid.shown().for_each(|axis| {
            table.push(axis.name, rows.iter().map(|row| grid.value(row.point, axis.name)))
        });
        if config.kind == SweepKind::Degrees {
            table.push("degree", rows.iter().map(|row| row.degree));
        }
        table
    };
    let units = Vec::from_iter(
        rows.iter()
            .flat_map(|row| (0..row.replicates.len()).map(move |replicate| (row, replicate))),
    );
    let (mut summary, mut each) =
        (keyed(&Vec::from_iter(rows)), keyed(&Vec::from_iter(units.iter().map(|unit| unit.0))));
    each.push("replicate", units.iter().map(|(_, replicate)| replicate + 1));
    if rows.iter().any(|row| grid.ensemble(row.point).is_some()) {
        summary.push("replicates", rows.iter().map(|row| row.replicates.len()));
        each.push(
            "file",
            units
                .iter()
                .map(|(row, replicate)| config.values(row.point, *replicate).remove("network")),
        );
    }
    (summary, each)
}

pub(super) fn build(config: &Config, points: &[Point]) -> (Table, Table) {
    let rows_of = |point: &Point| match config.kind {
        SweepKind::Degrees => Row::of_histogram(point),
        _ => {
            let replicates = point.replicates.iter().map(|own| completed(&own.measured)).collect();
            vec![Row { point: point.index, degree: None, replicates }]
        }
    };
    let (grid, rows) = (&config.grid, Vec::from_iter(points.iter().flat_map(rows_of)));
    let (mut summary, mut each) = keys(config, &rows);
    // Shards from before version 1.2.0 have no verdicts.
    let has_verdicts = rows.iter().any(|row| row.values(FIRST_RATIO).any(|own| own.is_some()));
    let measures = tabled(config, &rows, has_verdicts);
    measures.iter().for_each(|name| push_moments(&mut summary, &rows, name));
    let is_saving = |name: &str| {
        let name = name.strip_prefix(HOLDOUT).unwrap_or(name);
        name == "saved" || OF_RIVAL.iter().any(|start| name.starts_with(start))
    };
    for name in &measures {
        let is_wanted = is_saving(name) || config.layout.y.contains(name);
        if is_wanted && rows.iter().any(|row| row.stderr(name).is_some()) {
            summary
                .push_measured(&format!("{name}_stderr"), rows.iter().map(|row| row.stderr(name)));
        }
    }
    let details = details(config.kind, grid)
        .iter()
        .copied()
        .filter(|own| !measures.iter().any(|name| name == own));
    for name in measures.iter().map(String::as_str).chain(details) {
        let (column, values) =
            (column_of(name, grid), rows.iter().flat_map(|row| row.values(name)));
        if COUNTS.contains(&name) {
            each.push(&column, values.map(|value| value.map(|count| count as u64)));
        } else {
            each.push_measured(&column, values);
        }
    }
    if has_verdicts {
        push_verdicts(&mut summary, &mut each, &rows);
    }
    (summary, each)
}

/// Adds the verdict columns. A point's verdict is that of its worst replicate.
fn push_verdicts(summary: &mut Table, each: &mut Table, rows: &[Row]) {
    OF_CLAIM.iter().for_each(|name| push_moments(summary, rows, name));
    for name in OF_CLAIM.into_iter().chain([FIRST_RATIO]) {
        each.push_measured(name, rows.iter().flat_map(|row| row.values(name)));
    }
    let verdicts = |row: &Row| Vec::from_iter(row.replicates.iter().map(Verdict::of));
    each.push("verdict", rows.iter().flat_map(verdicts).map(|own| own.map(Verdict::name)));
    let flags = rows.iter().flat_map(|row| row.values(BEST_IS_EXHAUSTIVE));
    each.push(BEST_IS_EXHAUSTIVE, flags.map(|flag| flag.map(|flag| flag as u64)));
    summary.push(
        "verdict",
        rows.iter().map(|row| verdicts(row).into_iter().max().flatten().map(Verdict::name)),
    );
}

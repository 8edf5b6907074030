//! From units' results to the summary table and the table of replicates.

use std::collections::BTreeSet;

use super::audit::{FIRST_RATIO, Verdict};
use super::journal::Measured;
use crate::config::measures::{
    HOLDOUT, OF_CLAIM, OF_RIVAL, OF_VALUE, SHARE, details, measures, value_in,
};
use crate::config::{Config, Kind};
use scenario::{Table, as_number};

const COUNTS: [&str; 5] = ["n_s", "picks", "samples_used", "memory_limited", "ring_size"];

/// A row of the summary: a point, and for a histogram one of its degrees.
struct Row<'a> {
    point: usize,
    degree: Option<usize>,
    replicates: &'a [Measured],
}

impl Row<'_> {
    fn values(&self, name: &str) -> impl Iterator<Item = Option<f64>> {
        self.replicates.iter().map(move |measured| match self.degree {
            Some(degree) => Some(measured.get(&degree.to_string()).copied().unwrap_or(0.0)),
            None => measured.get(name).copied(),
        })
    }

    /// The mean and the sample standard deviation, which is unknown for one replicate.
    fn moments(&self, name: &str) -> Option<(f64, Option<f64>)> {
        let values: Vec<f64> = self.values(name).collect::<Option<_>>()?;
        // Measuring from the first value makes the deviation of equal values exactly 0.
        let (count, origin) = (values.len() as f64, values[0]);
        let shift = values.iter().map(|value| value - origin).sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - origin - shift).powi(2)).sum();
        Some((origin + shift, (count > 1.0).then(|| (squares / (count - 1.0)).sqrt())))
    }

    /// The mean's standard error, from sampling outbreaks.
    fn stderr(&self, name: &str) -> Option<f64> {
        let name = self.degree.is_none().then(|| format!("{name}_stderr"))?;
        let squares: Option<f64> = self.values(&name).map(|error| Some(error?.powi(2))).sum();
        Some(squares?.sqrt() / self.replicates.len() as f64)
    }
}

fn push_moments(summary: &mut Table, rows: &[Row<'_>], name: &str) {
    let moments = || rows.iter().map(|row| row.moments(name));
    summary.push_measured(&format!("{name}_mean"), moments().map(|both| Some(both?.0)));
    summary.push_measured(&format!("{name}_std"), moments().map(|both| both?.1));
}

/// With what follows from its figures, so that shards of any version give it.
fn completed(measured: &Measured) -> Measured {
    let mut all = measured.clone();
    for part in ["", HOLDOUT] {
        let get = |name: &str| measured.get(&format!("{part}{name}")).copied();
        let Some((saved, burden)) = get("saved").zip(get("burden_before")) else { continue };
        let per_burden = if burden > 0.0 { burden.recip() } else { 0.0 };
        let share = saved * per_burden;
        let [of_saved, before, after] = ["saved_stderr", "before_stderr", "after_stderr"].map(get);
        // The delta method. Saved is before less after, so their errors give its covariance with before.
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

/// For a summary that was written before its figure asked for the share averted.
pub(super) fn add_share(summary: &mut Table, replicates: &Table) {
    let measured = |row: usize| {
        let cell = |name: &str| Some((name.into(), as_number(&replicates.column(name)?[row])?));
        completed(&["saved", "burden_before"].into_iter().filter_map(cell).collect())
    };
    let results = Vec::from_iter((0..replicates.height()).map(measured));
    let count = results.len() / summary.height().max(1);
    if count > 0 && count * summary.height() == results.len() {
        let row = |(point, replicates)| Row { point, degree: None, replicates };
        push_moments(summary, &Vec::from_iter(results.chunks(count).enumerate().map(row)), SHARE);
    }
}

/// The measures that have columns.
fn tabled(config: &Config, results: &[Measured]) -> Vec<String> {
    let mut names = measures(config.kind, &config.grid);
    let is_optional =
        |name: &str| name == SHARE || (name == OF_CLAIM[0] && config.kind != Kind::Audit);
    for name in config.layout.measures().filter(|name| is_optional(name)) {
        names.extend((!names.contains(name)).then(|| name.clone()));
    }
    let values = BTreeSet::from_iter(
        results.iter().flat_map(Measured::keys).filter_map(|name| value_in(name)),
    );
    names.extend(
        values.into_iter().flat_map(|value| OF_VALUE.map(|start| format!("{start}{value}"))),
    );
    names
}

/// `results` are by point, then by replicate.
pub(super) fn build(config: &Config, results: &[Measured]) -> (Table, Table) {
    let (grid, count) = (&config.grid, config.replicates);
    let (results, mut rows) = (Vec::from_iter(results.iter().map(completed)), Vec::new());
    for (point, replicates) in results.chunks(count).enumerate() {
        if config.kind == Kind::Degrees {
            let degrees: BTreeSet<usize> = replicates
                .iter()
                .flat_map(Measured::keys)
                .filter_map(|name| name.parse().ok())
                .collect();
            rows.extend(degrees.into_iter().map(|degree| Row {
                point,
                degree: Some(degree),
                replicates,
            }));
        } else {
            rows.push(Row { point, degree: None, replicates });
        }
    }
    let keyed = |copies: usize| {
        let (mut table, rows) =
            (Table::default(), rows.iter().flat_map(|row| std::iter::repeat_n(row, copies)));
        grid.shown().for_each(|axis| {
            table.push(axis.name, rows.clone().map(|row| grid.value(row.point, axis)))
        });
        if config.kind == Kind::Degrees {
            table.push("degree", rows.map(|row| row.degree));
        }
        table
    };
    let (mut summary, mut each) = (keyed(1), keyed(count));
    each.push("replicate", rows.iter().flat_map(|_| 1..=count));
    let measures = tabled(config, &results);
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
    for name in
        measures.iter().map(String::as_str).chain(details(config.kind, grid).iter().copied())
    {
        let values = rows.iter().flat_map(|row| row.values(name));
        if COUNTS.contains(&name) {
            each.push(name, values.map(|value| value.map(|count| count as u64)));
        } else {
            each.push_measured(name, values);
        }
    }
    // Shards from before version 1.2.0 have no verdicts.
    if config.kind == Kind::Audit && results.iter().any(|own| own.contains_key(FIRST_RATIO)) {
        push_verdicts(&mut summary, &mut each, &rows);
    }
    (summary, each)
}

/// A point's verdict is that of its worst replicate.
fn push_verdicts(summary: &mut Table, each: &mut Table, rows: &[Row<'_>]) {
    OF_CLAIM.iter().for_each(|name| push_moments(summary, rows, name));
    for name in OF_CLAIM.into_iter().chain([FIRST_RATIO]) {
        each.push_measured(name, rows.iter().flat_map(|row| row.values(name)));
    }
    let verdicts = |row: &Row<'_>| Vec::from_iter(row.replicates.iter().map(Verdict::of));
    each.push("verdict", rows.iter().flat_map(verdicts).map(|own| own.map(Verdict::name)));
    summary.push(
        "verdict",
        rows.iter().map(|row| verdicts(row).into_iter().max().flatten().map(Verdict::name)),
    );
}

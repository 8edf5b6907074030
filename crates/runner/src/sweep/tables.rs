//! From units' results to the summary table and the table of replicates.

use std::collections::BTreeSet;

use super::journal::Measured;
use crate::config::{Config, Kind, details, measures};
use scenario::Table;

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

    /// The mean and the sample standard deviation, which is 0 for one replicate.
    fn moments(&self, name: &str) -> Option<(f64, f64)> {
        let values: Vec<f64> = self.values(name).collect::<Option<_>>()?;
        // Measuring from the first value makes the deviation of equal values exactly 0.
        let (count, origin) = (values.len() as f64, values[0]);
        let shift = values.iter().map(|value| value - origin).sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - origin - shift).powi(2)).sum();
        Some((origin + shift, (squares / (count - 1.0).max(1.0)).sqrt()))
    }
}

/// `results` are by point, then by replicate.
pub(super) fn build(config: &Config, results: &[Measured]) -> (Table, Table) {
    let (grid, count) = (&config.grid, config.replicates);
    let mut rows = Vec::new();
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
    let measures = measures(config.kind, grid);
    for name in &measures {
        summary.push_measured(
            &format!("{name}_mean"),
            rows.iter().map(|row| row.moments(name).map(|moments| moments.0)),
        );
        summary.push_measured(
            &format!("{name}_std"),
            rows.iter().map(|row| row.moments(name).map(|moments| moments.1)),
        );
    }
    if measures.contains(&"saved") {
        let of_mean = |row: &Row<'_>| {
            row.values("saved_stderr").flatten().map(|error| error * error).sum::<f64>().sqrt()
                / count as f64
        };
        summary.push_measured("saved_stderr", rows.iter().map(of_mean));
    }
    for name in measures.iter().chain(details(config.kind, grid)) {
        let values = rows.iter().flat_map(|row| row.values(name));
        if COUNTS.contains(name) {
            each.push(name, values.map(|value| value.map(|count| count as u64)));
        } else {
            each.push_measured(name, values);
        }
    }
    (summary, each)
}

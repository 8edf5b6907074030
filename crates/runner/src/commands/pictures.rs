//! The pictures that go with a plan.

use crate::plot::{Errors, Figure, Look, Mark, Panel, Scale, Series};

/// `saved` holds `(saving, standard error)` for the first 0, 1, … picks.
pub fn savings_figure(saved: &[(f64, f64)], is_fresh: bool, upper_bound: Option<f64>) -> Figure {
    let mark = |(picks, &(y, stderr)): (usize, &(f64, f64))| Mark {
        x: picks as f64,
        y,
        error: Errors::Z_95 * stderr,
    };
    let label = if is_fresh {
        "the plan's first picks, with a 95% band"
    } else {
        "on the outbreaks that chose the plan, which flatter it"
    };
    let mut legend = vec![(label.to_owned(), Look::nth(0))];
    let mut series =
        vec![Series { look: Look::nth(0), marks: saved.iter().enumerate().map(mark).collect() }];
    if let Some(y) = upper_bound {
        legend.push(("upper bound for the whole budget".into(), Look::REFERENCE));
        let marks =
            [0, saved.len().max(2) - 1].map(|picks| Mark { x: picks as f64, y, error: 0.0 });
        series.push(Series { look: Look::REFERENCE, marks: marks.into() });
    }
    Figure {
        title: None,
        x: Scale::linear("Budget used"),
        y: Scale::linear("Saved"),
        panels: vec![Panel { title: String::new(), series }],
        columns: 1,
        legend,
        errors: Errors::Band,
        histogram: false,
    }
}

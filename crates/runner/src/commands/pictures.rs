//! The pictures that go with a plan.

use scenario::Table;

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
        bar_width: None,
    }
}

/// A histogram of `sizes`, which hold each size's chance without the plan and with it.
pub fn sizes_figure(sizes: &[(usize, [f64; 2])], has_plan: bool) -> Figure {
    const BARS: usize = 50;
    let width = (sizes.last().map_or(0, |last| last.0) + 1).div_ceil(BARS);
    let series = |side: usize| {
        let bar = |bin: &[(usize, [f64; 2])]| Mark {
            x: (bin[0].0 / width * width) as f64 + (width - 1) as f64 / 2.0,
            y: bin.iter().map(|size| size.1[side]).sum(),
            error: 0.0,
        };
        Series {
            look: Look::nth(1 - side),
            marks: sizes.chunk_by(|a, b| a.0 / width == b.0 / width).map(bar).collect(),
        }
    };
    let titles = if has_plan { &["Without the plan", "With the plan"][..] } else { &[""] };
    let panel = |(side, title): (usize, &&str)| Panel {
        title: (*title).into(),
        series: vec![series(side)],
    };
    Figure {
        title: None,
        x: Scale::linear("Infected in one outbreak"),
        y: Scale::linear("Share of outbreaks"),
        panels: titles.iter().enumerate().map(panel).collect(),
        columns: titles.len(),
        legend: Vec::new(),
        errors: Errors::None,
        bar_width: Some(width as f64),
    }
}

/// `place` puts the end of a step on the axis called `label`.
pub fn curve_figure(
    curve: &Table,
    label: &str,
    place: impl Fn(f64) -> f64,
    has_plan: bool,
) -> Figure {
    let numbers =
        |name| curve.column(name).unwrap_or_default().iter().filter_map(|cell| cell.as_f64());
    let lines = [
        ("infected_before", "without the plan", Look::nth(1)),
        ("infected_after", "with the plan", Look::nth(0)),
    ];
    let lines = &lines[..1 + usize::from(has_plan)];
    let series = |&(name, _, look): &(&'static str, &str, Look)| {
        let marks = numbers("step").zip(numbers(name)).map(|(step, y)| Mark {
            x: place(step),
            y,
            error: 0.0,
        });
        Series { look, marks: marks.collect() }
    };
    Figure {
        title: None,
        x: Scale::linear(label),
        y: Scale::linear("Ever infected, on average"),
        panels: vec![Panel { title: String::new(), series: lines.iter().map(series).collect() }],
        columns: 1,
        legend: lines
            .iter()
            .filter(|_| has_plan)
            .map(|&(_, label, look)| (label.into(), look))
            .collect(),
        errors: Errors::None,
        bar_width: None,
    }
}

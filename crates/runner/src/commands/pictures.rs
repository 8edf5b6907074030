//! The pictures that go with a plan.

use scenario::Table;

use crate::plot::{Errors, Figure, Legend, Look, Mark, Panel, Series};

/// `saved` holds `(saving, standard error)` for the first 0, 1, … picks.
/// `spent` holds what those cost, if the plan is measured in money. `upper_bound` comes with the
/// plans that it is for.
pub fn savings_figure(
    saved: &[(f64, f64)],
    spent: Option<Vec<f64>>,
    is_fresh: bool,
    upper_bound: Option<(f64, &str)>,
) -> Figure {
    let axis = if spent.is_some() { "Spent" } else { "Budget used" };
    let used = spent.unwrap_or_else(|| (0..saved.len()).map(|picks| picks as f64).collect());
    let mark = |(&x, &(y, stderr)): (&f64, &(f64, f64))| Mark::new(x, y, Errors::Z_95 * stderr);
    let label = if is_fresh {
        "the plan's first picks"
    } else {
        "on the outbreaks that chose the plan, which flatter it"
    };
    let mut legend = vec![(label.to_owned(), Look::nth(0))];
    let mut series =
        vec![Series { look: Look::nth(0), marks: used.iter().zip(saved).map(mark).collect() }];
    if let Some((y, bounded)) = upper_bound {
        legend.push((format!("upper bound for plans of {bounded}"), Look::REFERENCE));
        let end = used.last().copied().filter(|&end| end > 0.0).unwrap_or(1.0);
        let marks = [0.0, end].map(|x| Mark::new(x, y, 0.0));
        series.push(Series { look: Look::REFERENCE, marks: marks.into() });
    }
    Figure {
        legends: vec![Legend { title: String::new(), entries: legend }],
        notes: Vec::from_iter(
            is_fresh.then(|| "Band: 95% interval from sampling outbreaks.".into()),
        ),
        errors: Errors::Band,
        ..Figure::plain(axis, "Saved", vec![Panel { title: String::new(), series }])
    }
}

/// A histogram of `sizes`, which hold each size's chance without the plan and with it.
pub fn sizes_figure(sizes: &[(usize, [f64; 2])], has_plan: bool) -> Figure {
    const BARS: usize = 50;
    let width = (sizes.last().map_or(0, |last| last.0) + 1).div_ceil(BARS);
    let series = |side: usize| {
        let bar = |bin: &[(usize, [f64; 2])]| {
            let x = (bin[0].0 / width * width) as f64 + (width - 1) as f64 / 2.0;
            Mark::new(x, bin.iter().map(|size| size.1[side]).sum(), 0.0)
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
    let panels = titles.iter().enumerate().map(panel).collect();
    Figure {
        bar_width: Some(width as f64),
        ..Figure::plain("Infected in one outbreak", "Share of outbreaks", panels)
    }
}

/// `place` puts the end of a step on the axis called `label`. With a `period`, the curve is of the new
/// cases in each.
pub fn curve_figure(
    curve: &Table,
    label: &str,
    place: impl Fn(f64) -> f64,
    period: Option<String>,
    has_plan: bool,
) -> Figure {
    /// A few outbreaks drag on, so new cases are shown until this share of them is in.
    const SHOWN: f64 = 0.995;
    let numbers = |name: &str| -> Vec<f64> {
        curve.column(name).unwrap_or_default().iter().filter_map(|cell| cell.as_f64()).collect()
    };
    let lines =
        [("before", "without the plan", Look::nth(1)), ("after", "with the plan", Look::nth(0))];
    let (lines, steps) = (&lines[..1 + usize::from(has_plan)], numbers("step"));
    let rows_needed = |(side, ..): &(&str, &str, Look)| {
        let so_far = numbers(&format!("infected_{side}"));
        let enough = so_far[0] + SHOWN * (so_far[so_far.len() - 1] - so_far[0]);
        so_far.partition_point(|&infected| infected < enough) + 2
    };
    let rows =
        lines.iter().map(rows_needed).max().filter(|_| period.is_some()).unwrap_or(steps.len());
    let series = |&(side, _, look): &(&str, &str, Look)| {
        let [y, low, high] = ["", "_low", "_high"].map(|end| match period {
            Some(_) => numbers(&format!("new_{side}{end}")),
            None => numbers(&format!("infected_{side}")),
        });
        let mark =
            |row: usize| Mark { x: place(steps[row]), y: y[row], ends: [low[row], high[row]] };
        Series { look, marks: (0..rows.min(steps.len())).map(mark).collect() }
    };
    let panels = vec![Panel { title: String::new(), series: lines.iter().map(series).collect() }];
    let entries = lines.iter().map(|&(_, label, look)| (label.into(), look)).collect();
    let measure = period
        .as_ref()
        .map_or("Ever infected, on average".into(), |period| format!("New cases per {period}"));
    let band = "Line: the mean of all outbreaks. Band: the middle 90% of outbreaks at each time.";
    Figure {
        legends: Vec::from_iter(has_plan.then(|| Legend { title: String::new(), entries })),
        notes: Vec::from_iter(period.as_ref().map(|_| band.into())),
        errors: if period.is_some() { Errors::Band } else { Errors::None },
        ..Figure::plain(label, &measure, panels)
    }
}

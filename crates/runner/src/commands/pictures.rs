//! Converts the charts of a result to figures.

use scenario::text::capitalised;
use scenario::{Chart, Subject, Trace};

use crate::plot::{Errors, Figure, Legend, Look, Mark, Panel, Series};

fn look(trace: &Trace) -> Look {
    match trace.subject {
        Subject::After => Look::nth(0),
        Subject::Before => Look::nth(1),
        _ => Look::reference(0),
    }
}

fn series(trace: &Trace) -> Series {
    let marks = trace.points.iter().map(|&[x, y, low, high]| Mark { x, y, ends: [low, high] });
    Series { look: look(trace), marks: marks.collect() }
}

pub fn figure(chart: &Chart) -> Figure {
    let plain = |panels| Figure::plain(&chart.x_label, &chart.y_label, panels);
    if chart.bar_width.is_some() {
        let panel =
            |trace: &Trace| Panel::of_series(capitalised(&trace.label), vec![series(trace)]);
        return Figure {
            bar_width: chart.bar_width,
            ..plain(chart.traces.iter().map(panel).collect())
        };
    }
    let named = chart.traces.iter().filter(|trace| !trace.label.is_empty());
    let entries = Vec::from_iter(named.map(|trace| (trace.label.clone(), look(trace))));
    Figure {
        legends: Vec::from_iter(
            (!entries.is_empty()).then(|| Legend { title: String::new(), entries }),
        ),
        notes: Vec::from_iter(chart.bands.map(String::from)),
        errors: if chart.bands.is_some() { Errors::Band } else { Errors::None },
        ..plain(vec![Panel::of_series(String::new(), chart.traces.iter().map(series).collect())])
    }
}

//! The two axes of each panel, which may be shared between panels, and the notes on points that the
//! axes leave out.

use scenario::text::{count, significant};

use super::axis::{Axis, Direction};
use super::figure::{Errors, Figure, Mark, Panel, Scale};
use super::{clip, ticks};

pub(super) struct Axes {
    pub x: Axis,
    pub y: Axis,
}

/// Returns one axis for each panel. `values` returns the data of the panel with a given index.
fn for_each_panel(
    figure: &Figure,
    scale: &Scale,
    direction: Direction,
    values: impl Fn(usize, &Panel) -> Vec<f64>,
) -> Vec<Axis> {
    let each = figure.panels.iter().enumerate().map(|(at, panel)| values(at, panel));
    match scale.is_free {
        true => each.map(|own| Axis::new(scale, own.into_iter(), direction)).collect(),
        false => vec![Axis::new(scale, each.flatten(), direction); figure.panels.len()],
    }
}

fn has_errors(figure: &Figure) -> bool {
    figure.errors != Errors::None && figure.bar_width.is_none()
}

/// Returns the axes of all panels, for panels of this width and height.
pub(super) fn of(figure: &Figure, (width, height): (i32, i32)) -> Vec<Axes> {
    let half_bar = figure.bar_width.unwrap_or(0.0) / 2.0;
    let direction = if half_bar > 0.0 { Direction::UnderBars } else { Direction::Across };
    let xs = for_each_panel(figure, &figure.x, direction(width), |_, panel| {
        panel.marks().flat_map(|mark| [mark.x - half_bar, mark.x + half_bar]).collect()
    });
    let reach = |mark: &Mark| if has_errors(figure) { mark.ends[1] } else { mark.y };
    let ys = for_each_panel(figure, &figure.y, Direction::Up(height), |at, panel| {
        let in_range = panel.marks().filter(|mark| clip::is_inside([xs[at].place(mark.x), 0.5]));
        let levels =
            figure.levels.iter().map(|level| level.0).filter(|_| figure.heat_map.is_none());
        in_range.flat_map(|mark| [mark.y, reach(mark)]).chain(levels).collect()
    });
    xs.into_iter().zip(ys).map(|(x, y)| Axes { x, y }).collect()
}

/// Returns notes on how many points are not drawn and why, and on whether the panels' axes differ.
pub(super) fn notes(figure: &Figure, axes: &[Axes]) -> Vec<String> {
    let all = figure
        .panels
        .iter()
        .zip(axes)
        .flat_map(|(panel, axes)| panel.marks().map(move |mark| (mark, axes)));
    let (drawable, others): (Vec<_>, Vec<_>) =
        all.partition(|(mark, Axes { x, y })| x.can_show(mark.x) && y.can_show(mark.y));
    let outside = Vec::from_iter(
        drawable
            .iter()
            .filter(|(mark, Axes { x, y })| !clip::is_inside([x.place(mark.x), y.place(mark.y)])),
    );
    let under = outside.iter().filter(|(mark, axes)| figure.y.log && axes.y.place(mark.y) < 0.0);
    let lowest = under.map(|(mark, _)| significant(mark.y, 1)).reduce(f64::min);
    let depth = lowest.map(|lowest| format!(", down to {}", ticks::labels(&[lowest], false)[0]));
    let reasons = [
        (others.len(), "at 0 or below, which a log axis cannot show".into()),
        (outside.len(), format!("outside the ranges shown{}", depth.unwrap_or_default())),
    ];
    let note = |(points, reason): (usize, String)| match points {
        0 => None,
        1 => Some(format!("1 point is {reason}.")),
        _ => Some(format!("{} points are {reason}.", count(points))),
    };
    let is_halved =
        has_errors(figure) && drawable.iter().any(|(mark, axes)| !axes.y.can_show(mark.ends[0]));
    let halved = is_halved.then(|| "An interval that reaches 0 is drawn upwards only.".into());
    let is_free = (figure.x.is_free || figure.y.is_free) && axes.len() > 1;
    let free = is_free.then(|| "Each panel has its own scale.".into());
    let is_drawn = |level: f64| {
        figure.heat_map.is_some() || axes.iter().any(|Axes { y, .. }| y.shows_level(level))
    };
    let hidden = figure.levels.iter().filter(|level| !is_drawn(level.0));
    let hidden =
        hidden.map(|(level, _)| format!("The line at {level} is outside the range shown."));
    reasons.into_iter().filter_map(note).chain(halved).chain(free).chain(hidden).collect()
}

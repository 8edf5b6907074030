//! The contents of a result's charts. The report and the PNG files are both drawn from these.

use super::outcome::Outcome;
use crate::text::{Z_95, capitalised};
use crate::{Evaluation, Immunization, Instance};

/// A histogram has at most this many bars.
const BARS: usize = 50;
/// A few outbreaks last very long, so a chart of new cases ends when this share of them has
/// occurred.
const SHOWN: f64 = 0.995;

/// The contents of one chart.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Chart {
    /// The chart's name, which is `saved`, `curve` or `sizes`.
    pub name: &'static str,
    /// The label of the horizontal axis.
    pub x_label: String,
    /// The label of the vertical axis.
    pub y_label: String,
    /// The lines or sets of bars to draw.
    pub traces: Vec<Trace>,
    /// The width of a bar in units of x, if the chart is a histogram. A histogram has one panel for
    /// each trace.
    pub bar_width: Option<f64>,
    /// A sentence that explains the bands around the lines, if there are any.
    pub bands: Option<&'static str>,
}

/// What a trace shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The trace shows outbreaks with no plan.
    Before,
    /// The trace shows outbreaks with the plan.
    After,
    /// The trace shows the upper bound that no plan can exceed.
    Limit,
}

/// One line of a chart, or one set of bars.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// What the trace shows.
    pub subject: Subject,
    /// The trace's label in the legend. It is empty if the chart has no other trace.
    pub label: String,
    /// The points, in order of x. Each has its x, its y, and the low and high ends of its band.
    pub points: Vec<[f64; 4]>,
}

fn exact(x: f64, y: f64) -> [f64; 4] {
    [x, y, y, y]
}

impl Evaluation {
    /// Returns the result's charts. `instance` must be the network on which the plan was scored.
    pub fn charts(&self, instance: &Instance) -> Vec<Chart> {
        self.outcome.charts(instance, None)
    }
}

impl Immunization {
    /// Returns the result's charts. `instance` must be the network for which the plan was chosen.
    pub fn charts(&self, instance: &Instance) -> Vec<Chart> {
        self.outcome.charts(instance, self.upper_bound.zip(Some(&self.bounded)))
    }
}

impl Outcome {
    /// Builds the charts. `limit` is the upper bound, with a description of the plans that it
    /// covers.
    fn charts(&self, instance: &Instance, limit: Option<(f64, &str)>) -> Vec<Chart> {
        let savings = self.brief.has_plan.then(|| self.savings_chart(limit));
        [savings, self.curve_chart(instance), self.sizes_chart()].into_iter().flatten().collect()
    }

    /// Builds the traces without the plan and with it. `points` gets each trace's index in a pair
    /// of values, and the ending of its columns' names.
    fn traces(&self, points: impl Fn(usize, &str) -> Vec<[f64; 4]>) -> Vec<Trace> {
        let sides = [
            (Subject::Before, "before", "without the plan"),
            (Subject::After, "after", "with the plan"),
        ];
        let trace = |(side, (subject, ending, label)): (usize, (Subject, &str, &str))| Trace {
            subject,
            label: if self.brief.has_plan { label.into() } else { String::new() },
            points: points(side, ending),
        };
        sides
            .into_iter()
            .enumerate()
            .take(1 + usize::from(self.brief.has_plan))
            .map(trace)
            .collect()
    }

    fn savings_chart(&self, limit: Option<(f64, &str)>) -> Chart {
        let so_far =
            |total: &mut f64, gain: &f64| Some((std::mem::replace(total, *total + gain), 0.0));
        let (saved, label) = match self.saved_by_budget() {
            Some(saved) => (saved.to_vec(), "the plan's first picks"),
            None => (
                self.gains.iter().chain(&[0.0]).scan(0.0, so_far).collect(),
                "roughly, from a few outbreaks that may overstate the plan",
            ),
        };
        let x_label = match (&self.costs, self.brief.pick_word) {
            _ if self.brief.schedule.first_offers.is_some() => {
                "Names on the list, reserves included".into()
            }
            (Some(_), _) if self.has_cost_column => "Spent, in the unit of the costs".into(),
            (Some(_), _) | (_, "dose") => "Doses".into(),
            (_, "link") => "Links cut".into(),
            (_, pick) => capitalised(pick) + "s chosen",
        };
        let used = self
            .spent_by_budget()
            .unwrap_or_else(|| (0..saved.len()).map(|picks| picks as f64).collect());
        let point =
            |(&x, (y, stderr)): (&f64, (f64, f64))| [x, y, y - Z_95 * stderr, y + Z_95 * stderr];
        let points = used.iter().zip(saved).map(point).collect();
        let end = used.last().copied().filter(|&end| end > 0.0).unwrap_or(1.0);
        let limit = limit.map(|(y, plans)| Trace {
            subject: Subject::Limit,
            label: format!("no plan of {plans} averts more"),
            points: vec![exact(0.0, y), exact(end, y)],
        });
        Chart {
            name: "saved",
            x_label,
            y_label: if self.counts_people {
                "Infections averted"
            } else {
                "Burden averted, in utility"
            }
            .into(),
            traces: [Trace { subject: Subject::After, label: label.into(), points }]
                .into_iter()
                .chain(limit)
                .collect(),
            bar_width: None,
            bands: self.score.as_ref().map(|_| "Band: 95% interval from sampling outbreaks."),
        }
    }

    fn sizes_chart(&self) -> Option<Chart> {
        let sizes = self.sizes()?;
        let width = (sizes.last().map_or(0, |last| last.0) + 1).div_ceil(BARS);
        let bars = |side: usize, _: &str| {
            let bar = |bin: &[(usize, [f64; 2])]| {
                let x = (bin[0].0 / width * width) as f64 + (width - 1) as f64 / 2.0;
                exact(x, 100.0 * bin.iter().map(|size| size.1[side]).sum::<f64>())
            };
            sizes.chunk_by(|a, b| a.0 / width == b.0 / width).map(bar).collect()
        };
        Some(Chart {
            name: "sizes",
            x_label: "Infected in one outbreak".into(),
            y_label: "Share of outbreaks, %".into(),
            traces: self.traces(bars),
            bar_width: Some(width as f64),
            bands: None,
        })
    }

    /// Builds the chart over time. It shows each period's new cases for SEIR, and otherwise
    /// everyone infected so far.
    fn curve_chart(&self, instance: &Instance) -> Option<Chart> {
        let (curve, (x_label, place)) = self.curve(instance).zip(self.time_axis(instance))?;
        let numbers = |name: &str| -> Vec<f64> {
            curve.column(name).unwrap_or_default().iter().filter_map(|cell| cell.as_f64()).collect()
        };
        let (period, steps) = (self.curve_period(), numbers("step"));
        let rows_needed = |ending: &str| {
            let so_far = numbers(&format!("infected_{ending}"));
            let enough = so_far[0] + SHOWN * (so_far[so_far.len() - 1] - so_far[0]);
            so_far.partition_point(|&infected| infected < enough) + 2
        };
        let rows = period
            .as_ref()
            .map_or(steps.len(), |_| rows_needed("before").max(rows_needed("after")));
        let line = |_, ending: &str| {
            let [y, low, high] = ["", "_low", "_high"].map(|end| match period {
                Some(_) => numbers(&format!("new_{ending}{end}")),
                None => numbers(&format!("infected_{ending}")),
            });
            (0..rows.min(steps.len()))
                .map(|row| [place(steps[row]), y[row], low[row], high[row]])
                .collect()
        };
        Some(Chart {
            name: "curve",
            x_label,
            y_label: period.as_ref().map_or("Ever infected, on average".into(), |period| format!("New cases per {period}")),
            traces: self.traces(line),
            bar_width: None,
            bands: period.as_ref().map(|_| match self.incubating > Some(0.0) {
                true => "Line: the mean of all outbreaks. Band: the middle 90% of outbreaks at each time. At 0 are those who are incubating already.",
                false => "Line: the mean of all outbreaks. Band: the middle 90% of outbreaks at each time.",
            }),
        })
    }
}

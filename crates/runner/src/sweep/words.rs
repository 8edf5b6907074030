//! What a figure calls its measures, its axes and itself, in the words of a run's summary.

use std::collections::HashSet;

use scenario::text::{capitalised, count};
use scenario::{Instance, as_whole, text_of};

use crate::config::Config;
use crate::config::measures::{HOLDOUT, OF_RIVAL, OF_VALUE, SHARE};

pub(super) struct Words<'a> {
    config: &'a Config,
    /// Whether a burden is a number of infections, and not of utility.
    counts_nodes: bool,
}

/// What a measure is counted in.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Averted,
    Infected,
    ShareAverted,
    ShareOfOptimum,
    Chance,
    Doses,
    Other,
}

fn unit(measure: &str) -> Unit {
    let measure = measure.strip_prefix(HOLDOUT).unwrap_or(measure);
    let starts = |starts: &[&str]| starts.iter().any(|start| measure.starts_with(start));
    match measure {
        SHARE => Unit::ShareAverted,
        _ if starts(&["saved", OF_RIVAL[1], "best_saved", "upper_bound"]) => Unit::Averted,
        _ if starts(&["burden_", "infected_"]) => Unit::Infected,
        _ if starts(&["large_"]) => Unit::Chance,
        _ if starts(&["doses"]) => Unit::Doses,
        "factor" | "thresholded" | "paper_factor" | "theorem_factor" | "claimed_factor"
        | "measured_ratio" | "certified_ratio" => Unit::ShareOfOptimum,
        _ => Unit::Other,
    }
}

/// A table does not say, so its networks are read. One that is gone may have had utilities.
fn counts_nodes(config: &Config) -> bool {
    let (mut seen, points) = (HashSet::new(), (0..config.grid.len()).map(|at| config.point(at)));
    points.flatten().all(|point| {
        point.network.is_none()
            || !seen.insert((point.network_name(), point.utility_column.clone()))
            || Instance::load(&point).is_ok_and(|instance| instance.counts_nodes(&point))
    })
}

impl<'a> Words<'a> {
    pub(super) fn new(config: &'a Config) -> Self {
        let is_burden = |name: &String| matches!(unit(name), Unit::Averted | Unit::Infected);
        Self {
            config,
            counts_nodes: !config.layout.measures().any(is_burden) || counts_nodes(config),
        }
    }

    pub(super) fn measure(&self, name: &str) -> String {
        let names = &self.config.layout.names;
        if let Some(given) = names.given(name) {
            return given;
        }
        if let Some(own) = name.strip_prefix(HOLDOUT) {
            return format!("{}, on the kept-back contacts", self.measure(own));
        }
        let (averted, infected) = match self.counts_nodes {
            true => ("infections averted", "infected"),
            false => ("burden averted", "burden"),
        };
        let of = |start: &str| {
            let whose = name.strip_prefix(start)?;
            Some(names.given(whose).unwrap_or_else(|| whose.into()))
        };
        match (name, OF_RIVAL.map(of), OF_VALUE.map(of)) {
            ("saved", ..) => averted.into(),
            ("best_saved", ..) => "averted by the best plan found".into(),
            ("burden_before", ..) => format!("{infected} with no plan"),
            ("burden_after", ..) => format!("{infected} with the plan"),
            (_, [Some(rival), _], _) => format!("{averted} by {rival}"),
            (_, [_, Some(rival)], _) => format!("the plan's lead over {rival}"),
            (.., [Some(value), _, _]) => format!("doses: {value}"),
            (.., [_, Some(value), _]) => format!("infected with no plan: {value}"),
            (.., [_, _, Some(value)]) => format!("infected with the plan: {value}"),
            _ => names.of_key(name),
        }
    }

    pub(super) fn y_label(&self) -> String {
        let layout = &self.config.layout;
        let units = Vec::from_iter(layout.y.iter().map(|name| unit(name)));
        let are_all = |wanted: &[Unit]| units.iter().all(|own| wanted.contains(own));
        let is_utility =
            !self.counts_nodes && !layout.y.iter().all(|name| name.starts_with("infected_"));
        let usual = || match &layout.y[..] {
            [only] if layout.names.given(only).is_some() => self.measure(only),
            [only] => {
                let unit = match units[0] {
                    Unit::Averted | Unit::Infected if is_utility => ", in utility",
                    Unit::Infected => ", on average",
                    Unit::Averted if !self.measure(only).starts_with("infections") => {
                        ", in infections"
                    }
                    _ => "",
                };
                capitalised(&self.measure(only)) + unit
            }
            _ if are_all(&[Unit::Averted, Unit::Infected]) => {
                match (are_all(&[Unit::Averted]), is_utility) {
                    (true, true) => "Burden averted, in utility",
                    (true, false) => "Infections averted",
                    (false, true) => "Burden, in utility",
                    (false, false) if are_all(&[Unit::Infected]) => "Infected, on average",
                    (false, false) => "Infections, on average",
                }
                .into()
            }
            _ if are_all(&[Unit::ShareOfOptimum]) => "Share of the optimum".into(),
            _ if are_all(&[Unit::ShareAverted]) => "Share averted".into(),
            _ if are_all(&[Unit::Chance]) => "Chance".into(),
            _ if are_all(&[Unit::Doses]) => "Doses".into(),
            _ => "Value".into(),
        };
        layout.y_label.clone().unwrap_or_else(usual)
    }

    /// What `k` counts.
    fn picks(&self) -> &'static str {
        let grid = &self.config.grid;
        let has = |key: &str| grid.axis(key).is_some();
        match grid.constant("target").map(text_of).as_deref() {
            None if has("target") => "picks",
            Some("nodes" | "households") => "doses",
            _ if has("link_groups") => "groups of links",
            Some("links") => "links cut",
            Some(_) => "groups",
            None if has("group_column") => "groups",
            None => "doses",
        }
    }

    pub(super) fn x_label(&self, in_percent: bool) -> String {
        let layout = &self.config.layout;
        let name = layout.names.given(&layout.x).unwrap_or_else(|| match layout.x.as_str() {
            "k" if in_percent => "Budget k".into(),
            "k" => format!("Budget k, in {}", self.picks()),
            "spend" => "Spend, in doses or in the unit of their costs".into(),
            // A symbol keeps its case.
            "n" | "p" => layout.x.clone(),
            key => capitalised(&layout.names.of_key(key)),
        });
        layout.x_label.clone().unwrap_or(name + if in_percent { ", %" } else { "" })
    }

    /// With one family, nothing else in the figure would name it.
    pub(super) fn title(&self) -> Option<String> {
        let Config { grid, layout, .. } = self.config;
        let of_graphs = || {
            let family = text_of(grid.constant("family")?);
            let usual = match family.as_str() {
                "er" => "Erdős–Rényi",
                "ws" => "Watts–Strogatz",
                "ba" => "Barabási–Albert",
                other => other,
            };
            let mut title =
                format!("{} graphs", layout.names.given(&family).as_deref().unwrap_or(usual));
            title.extend(
                grid.constant("n")
                    .and_then(as_whole)
                    .map(|n| format!(", n = {}", count(n as usize))),
            );
            title.extend(
                grid.constant("mean_degree")
                    .map(|degree| format!(", mean degree {}", text_of(degree))),
            );
            Some(title)
        };
        layout.title.clone().or_else(of_graphs).filter(|title| !title.is_empty())
    }
}

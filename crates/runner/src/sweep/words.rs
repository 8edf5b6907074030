//! The default titles and axis labels of a figure. They use the same terms as the summary of a run.

use std::collections::HashSet;

use graphgen::Family;
use scenario::text::{capitalised, count};
use scenario::{Instance, as_whole, text_of};

use crate::config::measures::{HOLDOUT, OF_RIVAL, OF_VALUE, SHARE};
use crate::config::{Config, SOURCES};

pub(super) struct Words<'a> {
    config: &'a Config,
    /// Whether a burden is a number of infections, as opposed to a sum of utilities.
    counts_nodes: bool,
}

/// The unit of a measure.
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
        | "proved_factor" | "measured_ratio" | "certified_ratio" | "thresholded_factor"
        | "bicriteria_factor" => Unit::ShareOfOptimum,
        _ => Unit::Other,
    }
}

/// Returns whether no network of the sweep has utilities. The result table does not record this, so
/// the networks are read. A network whose file is gone is assumed to have had utilities.
fn counts_nodes(config: &Config) -> bool {
    let (mut seen, points) =
        (HashSet::new(), (0..config.grid.len()).map(|at| config.options(at, 0)));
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
            counts_nodes: !config.named_measures().any(is_burden) || counts_nodes(config),
        }
    }

    pub(super) fn measure(&self, name: &str) -> String {
        let names = &self.config.layout.names;
        if let Some(given) = names.given(name) {
            return given;
        }
        if let Some(own) = name.strip_prefix(HOLDOUT) {
            return format!("{}, on the held-out contacts", self.measure(own));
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
        layout.y_label.clone().unwrap_or_else(|| self.measure_label(&layout.y))
    }

    /// Returns the label of an axis that shows these `measures`.
    pub(super) fn measure_label(&self, measures: &[String]) -> String {
        let layout = &self.config.layout;
        let units = Vec::from_iter(measures.iter().map(|name| unit(name)));
        let are_all = |wanted: &[Unit]| units.iter().all(|own| wanted.contains(own));
        let is_utility =
            !self.counts_nodes && !measures.iter().all(|name| name.starts_with("infected_"));
        match measures {
            // A mathematical symbol is not capitalised.
            [only] if layout.names.given(only).is_some() || only == "n_s" => self.measure(only),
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
        }
    }

    /// Returns the word for the things that `k` counts.
    fn picks(&self) -> &'static str {
        let grid = &self.config.grid;
        let has = |key: &str| grid.has(key);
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
        layout.x_label.clone().unwrap_or_else(|| match layout.x_measure() {
            Some(measure) => self.measure_label(std::slice::from_ref(measure)),
            None => self.key_label(&layout.x, in_percent),
        })
    }

    /// Returns the label of an axis that shows a `key` of the grid.
    pub(super) fn key_label(&self, key: &str, in_percent: bool) -> String {
        let Config { grid, layout, .. } = self.config;
        let name = layout.names.given(key).unwrap_or_else(|| match key {
            "k" if in_percent => "Budget k".into(),
            "k" => format!("Budget k, in {}", self.picks()),
            "spend" => "Spend, in doses or in the unit of their costs".into(),
            "family" if grid.has("network") => "Network".into(),
            // A mathematical symbol is not capitalised.
            "n" | "p" | "gamma" => layout.names.of_key(key),
            key => capitalised(&layout.names.of_key(key)),
        });
        name + if in_percent { ", %" } else { "" }
    }

    /// Returns the label of a reference value.
    pub(super) fn level(&self, level: f64) -> String {
        let is_greedy_factor = (level - (1.0 - (-1f64).exp())).abs() < 2e-4;
        let usual = if is_greedy_factor { "1 − 1/e".into() } else { level.to_string() };
        self.config.layout.names.given(&level.to_string()).unwrap_or(usual)
    }

    /// Returns a phrase such as `5 replicates`, or `None` if every point has one replicate.
    pub(super) fn replicates(&self) -> Option<String> {
        match self.config.replicate_range() {
            (_, 1) => None,
            (least, most) if least == most => Some(format!("{most} replicates")),
            (least, most) => Some(format!("each point's {least} to {most} replicates")),
        }
    }

    /// Returns a note on which points a scatter plot pools.
    pub(super) fn on_scatter(&self) -> String {
        let Config { grid, layout, .. } = self.config;
        let is_placed = |key: &&str| {
            [&layout.lines, &layout.rows, &layout.columns]
                .iter()
                .any(|own| own.iter().any(|name| name == key))
        };
        let pooled = grid.swept().map(|axis| axis.name).filter(|key| !is_placed(key));
        match Vec::from_iter(pooled.map(|key| layout.names.of_key(key))).split_last() {
            None => "Each point is one replicate.".into(),
            Some((only, [])) => format!("Each point is one replicate, at one value of {only}."),
            Some((last, others)) => format!(
                "Each point is one replicate, at one combination of {} and {last}.",
                others.join(", ")
            ),
        }
    }

    /// Returns the default title. It states what all the generated graphs have in common, which
    /// nothing else in the figure would show.
    pub(super) fn title(&self) -> Option<String> {
        let Config { grid, layout, .. } = self.config;
        let of_graphs = || {
            grid.axis(SOURCES[0])?;
            let family = grid.fixed("family").map(text_of).and_then(|name| Family::named(&name));
            let name =
                family.map(|family| layout.names.given(family.name).unwrap_or(family.title.into()));
            let mut parts = Vec::from_iter(name.map(|name| format!("{name} graphs")));
            parts.extend(
                grid.fixed("n").and_then(as_whole).map(|n| format!("n = {}", count(n as usize))),
            );
            for key in
                ["mean_degree"].iter().chain(family.iter().flat_map(|family| family.parameters))
            {
                parts.extend(
                    grid.fixed(key)
                        .map(|value| format!("{} {}", layout.names.of_key(key), text_of(value))),
                );
            }
            let start = match (grid.has("network"), family) {
                (true, None) => "Compared with random graphs, ",
                (true, Some(_)) => "Compared with ",
                (false, None) => "Random graphs, ",
                (false, Some(_)) => "",
            };
            (!parts.is_empty()).then(|| format!("{start}{}", parts.join(", ")))
        };
        layout.title.clone().or_else(of_graphs).filter(|title| !title.is_empty())
    }
}

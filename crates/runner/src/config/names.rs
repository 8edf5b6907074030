//! The labels of keys, values and measures in a figure, from `[plot.names]` or by default.

use std::path::Path;

use anyhow::Result;
use scenario::text::significant;
use scenario::{Kind, Options, text_of};
use serde_json::Value;

use super::document::{Entry, Section};
use super::grid::Grid;

/// The label of `shuffle = false`.
pub const UNSHUFFLED: &str = "original";

pub struct Names {
    /// The entries of `[plot.names]`: each name as the config writes it, and its label.
    given: Vec<(String, String)>,
    /// The values of `network` that are names. Unlike paths, they are not shortened.
    of_networks: Vec<String>,
}

/// Parses a number or a percentage, for sorting values.
pub fn as_amount(value: &str) -> Option<f64> {
    value.trim_end_matches('%').trim().parse().ok().filter(|number: &f64| number.is_finite())
}

impl Names {
    pub(super) fn read(plot: &Section<'_>, grid: &Grid) -> Result<Self> {
        /// Rejoins the keys of `[plot.names]` that TOML split at a dot, as it does an unquoted
        /// `1.5` or `ward.csv`.
        fn flatten(entry: &Entry, name: String, found: &mut Vec<(String, Value)>) {
            if entry.children.is_empty() {
                found.push((name, entry.value.clone()));
                return;
            }
            for child in &entry.children {
                flatten(child, format!("{name}.{}", child.written), found);
            }
        }
        let (section, mut names) = (plot.section("names")?, Vec::new());
        for entry in &section.entries {
            let mut found = Vec::new();
            flatten(entry, entry.written.clone(), &mut found);
            for (name, shown) in found {
                let problem = format!("the name for `{name}` must be text in quotes");
                section.require(&entry.key, shown.is_string(), problem)?;
                names.push((name, text_of(&shown)));
            }
        }
        Ok(Self { given: names, of_networks: grid.network_names().cloned().collect() })
    }

    pub(super) fn to_toml(&self) -> String {
        let quoted = |text: &str| Value::from(text).to_string();
        let lines = self
            .given
            .iter()
            .map(|(name, shown)| format!("{} = {}\n", quoted(name), quoted(shown)));
        let heading = (!self.given.is_empty()).then(|| "\n[plot.names]\n".to_owned());
        heading.into_iter().chain(lines).collect()
    }

    /// Returns the first entry of `[plot.names]` that matches nothing in this sweep.
    pub fn unused(&self, grid: &Grid, measures: Vec<String>) -> Option<&str> {
        let keys = grid.names();
        let mut known: Vec<String> = keys.iter().map(|&name| name.into()).chain(measures).collect();
        for axis in keys.iter().filter_map(|key| grid.axis(key)) {
            known
                .extend(axis.values.iter().flat_map(|value| spellings(axis.name, &text_of(value))));
        }
        let names = self.given.iter().map(|(name, _)| name.as_str());
        names.into_iter().find(|name| !known.iter().any(|known| is_same(name, known)))
    }

    pub fn given(&self, name: &str) -> Option<String> {
        let exact = self.given.iter().find(|given| given.0 == name);
        exact
            .or_else(|| self.given.iter().find(|given| is_same(&given.0, name)))
            .map(|given| given.1.clone())
    }

    /// Returns the label of a key or a measure.
    pub fn of_key(&self, name: &str) -> String {
        let usual = match name {
            "r0" => "R₀",
            "network_r0" => "network R₀",
            "r_eff" => "effective R",
            "gamma" => "γ",
            "leak" => "waning ε",
            "strength" => "strength b",
            "household_size" => "household size a",
            "infected_random" => "known cases",
            "factor" => "paper factor",
            "thresholded" => "thresholded factor",
            "theorem_factor" => "Theorem 3.6's factor",
            "proved_overlap" => "overlap Λ",
            "claimed_factor" => "the paper's claim",
            "share" => "share of nodes",
            "ccdf" => "share of nodes with at least this degree",
            "n_s" => "n_s, the nodes taken first",
            "lambda" => "effective degree λ′",
            "thresholded_factor" => "thresholded factor",
            "large_before" => "chance of a large outbreak with no plan",
            "large_after" => "chance of a large outbreak with the plan",
            other => &other.replace('_', " "),
        };
        self.given(name).unwrap_or_else(|| usual.into())
    }

    /// Returns the label of `value`, in the shortest form that distinguishes it from the key's
    /// other `values`. With `in_full`, a value that is not self-explanatory is prefixed with the
    /// key's label.
    pub fn of_value(&self, key: &str, value: &str, values: &[String], in_full: bool) -> String {
        if key == "network" && self.of_networks.iter().any(|name| name == value) {
            return self.given(value).unwrap_or_else(|| value.into());
        }
        let all = spellings(key, value);
        if let Some(given) = all.iter().rev().find_map(|spelling| self.given(spelling)) {
            return given;
        }
        let own = labels(key, value);
        let others: Vec<Vec<String>> =
            values.iter().filter(|other| *other != value).map(|other| labels(key, other)).collect();
        let is_distinct = |at: &usize| others.iter().all(|other| other.get(*at) != Some(&own[*at]));
        let short = &own[(0..own.len()).find(is_distinct).unwrap_or(own.len() - 1)];
        match key {
            // Short family names such as `sbm` are initials.
            "family" if short.len() <= 3 => short.to_uppercase(),
            "family" => short.clone(),
            "shuffle" => if value == "true" { "shuffled" } else { UNSHUFFLED }.into(),
            "method" | "network" | "target" => short.clone(),
            _ if in_full => format!("{} = {short}", self.of_key(key)),
            _ => short.clone(),
        }
    }
}

fn is_same(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || a.parse::<f64>().is_ok_and(|a| b.parse() == Ok(a))
}

/// Returns the possible labels of a value, shortest first. A file called `plan.csv` is labelled by
/// its folder, because every run uses that file name.
fn labels(key: &str, value: &str) -> Vec<String> {
    let mut forms = spellings(key, value);
    if forms.len() > 1 && forms[0] == key {
        let folder = Path::new(value).parent().and_then(Path::file_name);
        let telling = folder.map(|name| name.display().to_string()).filter(|name| name != key);
        forms[0] = telling.unwrap_or_else(|| forms[1].clone());
    }
    forms
}

/// Returns the ways to abbreviate a value, from the shortest to the value itself.
fn spellings(key: &str, value: &str) -> Vec<String> {
    let mut forms = Vec::new();
    if Options::spec(key).is_some_and(|spec| spec.kind == Kind::Path) {
        let path = Path::new(value);
        let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        let (file, folder) = (name(path), path.parent().map(name).unwrap_or_default());
        let unpacked = Path::new(file.strip_suffix(".gz").unwrap_or(&file));
        let stem = unpacked.file_stem().unwrap_or_default().display().to_string();
        let in_folder = Path::new(&folder).join(&stem).display().to_string();
        forms.extend([stem, file, in_folder]);
    } else if let Some(number) = value.parse::<f64>().ok().filter(|_| value.contains(['.', 'e'])) {
        forms.extend([4, 8, 15].map(|digits| significant(number, digits).to_string()));
    }
    forms.push(value.into());
    forms
}

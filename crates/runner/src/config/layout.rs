//! `[plot]`: which keys go on the x axis, on lines and on panels.

use anyhow::Result;
use graphio::nearest;
use serde_json::{Value, json};

use super::document::Section;
use super::grid::Grid;
use super::kind::Kind;
use super::measures::{drawable, value_in};
use super::names::{Names, as_amount};
use crate::plot::Errors;
use scenario::{choose, text_of};

const KEYS: [&str; 18] = [
    "x",
    "y",
    "lines",
    "rows",
    "columns",
    "reference",
    "errors",
    "log_x",
    "log_y",
    "title",
    "svg",
    "x_label",
    "y_label",
    "x_range",
    "y_range",
    "free_x",
    "free_y",
    "names",
];
const ERRORS: [(&str, Errors); 3] =
    [("bars", Errors::Bars), ("band", Errors::Band), ("none", Errors::None)];
const MAX_PANELS: usize = 100;
const MAX_LINES: usize = 120;

pub struct Layout {
    pub x: String,
    pub y: Vec<String>,
    pub lines: Vec<String>,
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    /// A measure drawn dashed, such as the upper bound.
    pub reference: Option<String>,
    pub errors: Errors,
    pub log_x: bool,
    pub log_y: bool,
    pub title: Option<String>,
    pub svg: bool,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub x_range: Option<[f64; 2]>,
    pub y_range: Option<[f64; 2]>,
    /// Whether each panel has an axis of its own.
    pub free_x: bool,
    pub free_y: bool,
    pub names: Names,
}

impl Layout {
    pub(super) fn read(section: &Section<'_>, grid: &Grid, kind: Kind) -> Result<Self> {
        section.only(&KEYS, |_| None::<&str>)?;
        let among = |key: &str, valid: &[&str], what: &str| -> Result<Vec<String>> {
            let known = |name: String| {
                let is_by = ["y", "reference"].contains(&key) && grid.axis("by").is_some();
                if valid.contains(&&*name) || (is_by && value_in(&name).is_some()) {
                    return Ok(name);
                }
                let other_case = valid.iter().find(|valid| valid.eq_ignore_ascii_case(&name));
                other_case.map(|&valid| valid.into()).ok_or_else(|| {
                    let near = nearest(&name, valid).map_or("", |(near, _)| near);
                    let problem = format!("`{key}` names `{name}`, which is not {what}");
                    section.error(key, format!("{problem}; the nearest is `{near}`"))
                })
            };
            section.names(key)?.into_iter().map(known).collect()
        };
        let one = |key: &str, mut names: Vec<String>| {
            section
                .require(key, names.len() < 2, format!("`{key}` takes one name"))
                .map(|()| names.pop())
        };
        let keys = grid.names();
        let of_grid = |key: &str| among(key, &keys, "a key of [grid]");
        let measures = drawable(kind, grid);
        let measures = Vec::from_iter(measures.iter().map(String::as_str));
        let measured = |key: &str| among(key, &measures, "measured by this kind");

        let (mut lines, rows, columns) = (of_grid("lines")?, of_grid("rows")?, of_grid("columns")?);
        let placed = [&lines[..], &rows, &columns].concat();
        let x = match kind {
            Kind::Degrees => one("x", among("x", &["degree"], "what a histogram is over")?)?
                .unwrap_or("degree".into()),
            _ => one("x", of_grid("x")?)?.unwrap_or_else(|| {
                let free = keys
                    .iter()
                    .filter(|name| !placed.iter().any(|placed| placed == *name))
                    .filter_map(|name| grid.axis(name));
                let best = free.max_by_key(|axis| {
                    (axis.values.len(), axis.name == "r0", ["k", "spend"].contains(&axis.name))
                });
                best.map_or("k", |axis| axis.name).into()
            }),
        };
        let used = [&placed[..], std::slice::from_ref(&x)].concat();
        if let Some((_, twice)) =
            used.iter().enumerate().find(|(at, name)| used[..*at].contains(name))
        {
            return Err(section.error("x", format!("`{twice}` is used twice in [plot]")));
        }
        // A newly swept key shows up as more lines, so extending a grid needs no other edit.
        lines.extend(
            grid.swept().map(|axis| axis.name.to_owned()).filter(|name| !used.contains(name)),
        );

        let y = Some(measured("y")?)
            .filter(|y| !y.is_empty())
            .unwrap_or_else(|| vec![measures[0].into()]);
        let count = |names: &[String]| {
            names
                .iter()
                .filter_map(|name| grid.axis(name))
                .map(|axis| axis.values.len())
                .product::<usize>()
        };
        let (panels, curves) = (count(&rows) * count(&columns), count(&lines) * y.len());
        section.require(
            "rows",
            panels <= MAX_PANELS,
            format!("the figure would have {panels} panels, over the limit of {MAX_PANELS}"),
        )?;
        let too_many = format!(
            "a panel would have {curves} lines, over the limit of {MAX_LINES}; move a key to `rows` or `columns`"
        );
        section.require("lines", curves <= MAX_LINES, too_many)?;
        let errors = section
            .text("errors")?
            .map(|name| {
                section.at("errors", choose("`errors`", &name, &ERRORS).map_err(Into::into))
            })
            .transpose()?;
        let [log_x, log_y] = ["log_x", "log_y"].map(|key| section.flag(key));
        let (log_x, log_y) = (log_x?.unwrap_or(false), log_y?.unwrap_or(false));
        let range = |key: &str, is_log: bool| {
            let range = section.range(key)?;
            section.require(
                key,
                !is_log || range.is_none_or(|[low, _]| low > 0.0),
                format!("`{key}` must start above 0 on a log axis"),
            )?;
            anyhow::Ok(range)
        };
        let x_is_named = grid.axis(&x).is_some_and(|axis| {
            axis.values.iter().any(|value| as_amount(&text_of(value)).is_none())
        });
        section.require(
            "x_range",
            !(x_is_named && section.has("x_range")),
            format!("`x_range` needs numbers on the x axis, and `{x}` has names"),
        )?;
        let is_free = |axis: &str| {
            let (key, range) = (format!("free_{axis}"), format!("{axis}_range"));
            let is_free = section.flag(&key)?.unwrap_or(false);
            let problem =
                format!("`{key}` lets each panel find its range, and `{range}` fixes it; keep one");
            section.require(&key, !(is_free && section.has(&range)), problem).map(|()| is_free)
        };
        Ok(Self {
            free_x: is_free("x")?,
            free_y: is_free("y")?,
            x_label: section.text("x_label")?,
            y_label: section.text("y_label")?,
            x_range: range("x_range", log_x)?,
            y_range: range("y_range", log_y)?,
            names: Names::read(section)?,
            reference: one("reference", measured("reference")?)?,
            errors: errors.unwrap_or(Errors::Bars),
            log_x,
            log_y,
            title: section.text("title")?,
            svg: section.flag("svg")?.unwrap_or(false),
            x,
            y,
            lines,
            rows,
            columns,
        })
    }

    /// The measures of `y`, and then any reference.
    pub fn measures(&self) -> impl Iterator<Item = &String> {
        self.y.iter().chain(&self.reference)
    }

    pub fn to_toml(&self) -> String {
        let errors = ERRORS.iter().find(|named| named.1 == self.errors).map(|named| named.0);
        let values = json!([
            self.x,
            self.y,
            self.lines,
            self.rows,
            self.columns,
            self.reference,
            errors,
            self.log_x,
            self.log_y,
            self.title,
            self.svg,
            self.x_label,
            self.y_label,
            self.x_range,
            self.y_range,
            self.free_x.then_some(true),
            self.free_y.then_some(true)
        ]);
        let entries = KEYS.iter().zip(values.as_array().into_iter().flatten());
        entries
            .filter(|(_, value)| **value != Value::Null && **value != json!([]))
            .map(|(key, value)| format!("{key} = {value}\n"))
            .chain([self.names.to_toml()])
            .collect()
    }
}

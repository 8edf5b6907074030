//! The `[plot]` table, which assigns keys and measures to the axes, lines and panels of a figure.

use anyhow::Result;
use scenario::{as_list, as_number, text_of};
use serde_json::{Value, json};

use super::document::Section;
use super::grid::{Grid, SOURCES};
use super::kind::SweepKind;
use super::measures::{self, CCDF};
use super::names::{Names, as_amount};
use crate::plot::{Errors, Page, Scale};

/// The keys of `[plot]`, in the order in which a resolved config lists them.
const KEYS: [&str; 26] = [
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
    "colour",
    "colour_range",
    "log_colour",
    "wrap",
    "pdf",
    "width_mm",
    "font_pt",
    "dpi",
    "names",
];
const ERRORS: [(&str, Errors); 3] =
    [("bars", Errors::Bars), ("band", Errors::Band), ("none", Errors::None)];
const MAX_PANELS: usize = 100;
const MAX_LINES: usize = 120;

#[derive(Clone, PartialEq)]
pub enum Form {
    /// The mean of each point is plotted against a key of the grid, or against the degree.
    Curves,
    /// Each replicate is plotted against another measure.
    Scatter,
    /// The mean of each point is shown as a colour, with this key of the grid on the y axis.
    HeatMap(String),
}

/// The scaling of the x axis, the y axis or the colour bar.
#[derive(Clone, Copy)]
pub struct Scaling {
    pub log: bool,
    pub range: Option<[f64; 2]>,
    /// Whether each panel has a range of its own.
    pub is_free: bool,
}

impl Scaling {
    pub fn scale(self, label: &str) -> Scale {
        Scale { log: self.log, range: self.range, is_free: self.is_free, ..Scale::linear(label) }
    }
}

pub struct Layout {
    pub form: Form,
    pub x: String,
    /// The measures to draw. A heat map has one measure, which gives its colour.
    pub y: Vec<String>,
    pub lines: Vec<String>,
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    /// The largest number of panels in a row.
    pub wrap: Option<usize>,
    /// A measure to draw as a dashed line, such as the upper bound.
    pub reference: Option<String>,
    /// The values at which reference lines are drawn.
    pub levels: Vec<f64>,
    pub errors: Errors,
    pub x_scaling: Scaling,
    pub y_scaling: Scaling,
    pub colour_scaling: Scaling,
    pub title: Option<String>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub svg: bool,
    pub pdf: bool,
    pub page: Page,
    pub names: Names,
}

/// The `[plot]` table, together with the grid that it draws.
struct Reader<'a> {
    section: &'a Section<'a>,
    grid: &'a Grid,
    kind: SweepKind,
}

impl Reader<'_> {
    fn one(&self, key: &str, mut names: Vec<String>) -> Result<Option<String>> {
        self.section
            .require(key, names.len() < 2, format!("`{key}` takes one name"))
            .map(|()| names.pop())
    }

    fn among(&self, key: &str, valid: &[&str], what: &str) -> Result<Vec<String>> {
        self.section
            .names(key)?
            .iter()
            .map(|name| self.section.among(key, name, valid, what))
            .collect()
    }

    fn grid_keys(&self, key: &str) -> Result<Vec<String>> {
        self.among(key, &self.grid.names(), "a key of [grid]")
    }

    fn measures(&self, key: &str, names: Vec<String>) -> Result<Vec<String>> {
        names
            .iter()
            .map(|name| measures::named(self.section, key, name, self.kind, self.grid))
            .collect()
    }

    /// Returns the key with the most values among those that are not yet `placed`.
    fn longest_axis(&self, placed: &[String]) -> Option<String> {
        let free = self
            .grid
            .names()
            .into_iter()
            .filter(|name| !placed.iter().any(|placed| placed == name));
        let best = free.filter_map(|name| self.grid.axis(name)).max_by_key(|axis| {
            let is_swept = self.grid.swept().any(|own| own.name == axis.name);
            (
                if is_swept {
                    axis.values.iter().filter(|value| !value.is_null()).count()
                } else {
                    1
                },
                axis.name == "r0",
                ["k", "spend"].contains(&axis.name),
            )
        });
        best.map(|axis| axis.name.into())
    }

    /// Returns the form of the figure, its `x` and its measures. `placed` lists the keys that are
    /// on lines and panels.
    fn axes(&self, placed: &[String]) -> Result<(Form, String, Vec<String>)> {
        let Self { section, grid, kind } = *self;
        if let Some(colour) =
            self.one("colour", self.measures("colour", section.names("colour")?)?)?
        {
            section.require(
                "colour",
                kind != SweepKind::Degrees,
                "kind `degrees` draws no heat map; remove `colour`",
            )?;
            let key = |axis: &str| {
                self.one(
                    axis,
                    self.among(
                        axis,
                        &grid.names(),
                        "a key of [grid], as both axes of a heat map must be",
                    )?,
                )
            };
            let (x, y) = (key("x")?, key("y")?);
            let or_longest = |own: Option<String>, other: Option<String>| {
                let found = own.or_else(|| self.longest_axis(&[placed, other.as_slice()].concat()));
                found.ok_or_else(|| {
                    section
                        .error("colour", "a heat map needs a key of [grid] for each of `x` and `y`")
                })
            };
            let x = or_longest(x, y.clone())?;
            return Ok((Form::HeatMap(or_longest(y, Some(x.clone()))?), x, vec![colour]));
        }
        let mut y = self.measures("y", section.names("y")?)?;
        y.extend(y.is_empty().then(|| measures::measures(kind, grid).remove(0)));
        if kind == SweepKind::Degrees {
            self.one("x", self.among("x", &["degree"], "what a histogram is over")?)?;
            return Ok((Form::Curves, "degree".into(), y));
        }
        let Some(name) = self.one("x", section.names("x")?)? else {
            return Ok((Form::Curves, self.longest_axis(placed).unwrap_or("k".into()), y));
        };
        let measured = measures::available(kind, grid);
        let valid =
            Vec::from_iter(grid.names().into_iter().chain(measured.iter().map(String::as_str)));
        let x = match grid.has("by") && measures::value_in(&name).is_some() {
            true => name,
            false => section.among("x", &name, &valid, "a key of [grid] or a measure")?,
        };
        Ok((if grid.has(&x) { Form::Curves } else { Form::Scatter }, x, y))
    }

    /// Returns the swept keys that are not `used` elsewhere. They are put on lines even though
    /// `lines` does not name them.
    fn more_lines(&self, form: &Form, used: &[String]) -> Result<Vec<String>> {
        let mut left = Vec::from_iter(
            self.grid.swept().map(|axis| axis.name.to_owned()).filter(|name| !used.contains(name)),
        );
        match (form, left.first()) {
            (Form::HeatMap(_), Some(third)) => {
                let problem = format!(
                    "a heat map shows two keys, but `{third}` is swept too; add `columns = \"{third}\"` to [plot], or give it one value"
                );
                return Err(self.section.error("colour", problem));
            }
            // A scatter plot pools the points. By default it distinguishes only the networks and
            // the methods.
            (Form::Scatter, _) => left.retain(|name| {
                !self.section.has("lines")
                    && (SOURCES.contains(&&**name)
                        || ["shuffle", "method", "plan"].contains(&&**name))
            }),
            _ => {}
        }
        Ok(left)
    }

    /// Returns the measure and the numbers that `reference` lists.
    fn references(&self) -> Result<(Option<String>, Vec<f64>)> {
        let (mut names, mut levels) = (Vec::new(), Vec::new());
        for item in self.section.entry("reference").map_or(&[][..], |entry| as_list(&entry.value)) {
            match (as_number(item).filter(|level| level.abs() < 1e200), item.as_str()) {
                (Some(level), _) => levels.push(level),
                (_, Some(name)) => names.push(name.trim().to_owned()),
                _ => {
                    return Err(self.section.error(
                        "reference",
                        "`reference` must be a measure in quotes, a number, or a list of them",
                    ));
                }
            }
        }
        self.section.require(
            "reference",
            names.len() < 2,
            "`reference` takes one measure, and any numbers",
        )?;
        Ok((self.measures("reference", names)?.pop(), levels))
    }

    /// Reads the scaling of the `axis` `x`, `y` or `colour`. `key` is the key of the grid that the
    /// axis shows, if any.
    fn scaling(&self, axis: &str, key: Option<&str>, usually_log: bool) -> Result<Scaling> {
        let section = self.section;
        let (log_key, range_key, free_key) =
            (format!("log_{axis}"), format!("{axis}_range"), format!("free_{axis}"));
        let (log, range) =
            (section.flag(&log_key)?.unwrap_or(usually_log), section.range(&range_key)?);
        let is_free = section.flag(&free_key)?.unwrap_or(false);
        section.require(
            &range_key,
            !log || range.is_none_or(|[low, _]| low > 0.0),
            format!("`{range_key}` must start above 0 on a log axis"),
        )?;
        if let Some(own) = key.and_then(|key| self.grid.axis(key)) {
            let has_names = own.values.iter().any(|value| as_amount(&text_of(value)).is_none());
            let least = own
                .values
                .iter()
                .filter_map(|value| as_amount(&text_of(value)))
                .fold(f64::INFINITY, f64::min);
            let problem = format!(
                "`{}` has the value {least}, which a heat map cannot show on a log axis; remove `{log_key}`",
                own.name
            );
            section.require(&log_key, !log || least > 0.0 || !section.has("colour"), problem)?;
            let problem = format!(
                "`{range_key}` needs numbers on the {axis} axis, and `{}` has names",
                own.name
            );
            section.require(&range_key, !has_names || range.is_none(), problem)?;
        }
        let problem = format!(
            "`{free_key}` lets each panel find its range, and `{range_key}` fixes it; keep one"
        );
        section.require(&free_key, !is_free || range.is_none(), problem)?;
        Ok(Scaling { log, range, is_free })
    }

    /// Returns an error for any key that this form of figure would ignore.
    fn refuse_unused(&self, layout: &Layout) -> Result<()> {
        let has_intervals = self.section.has("errors") && layout.errors != Errors::None;
        let (unused, why) = match layout.form {
            Form::HeatMap(_) => (
                vec![
                    ("lines", self.section.has("lines")),
                    ("errors", has_intervals),
                    ("reference", layout.reference.is_some()),
                    ("free_x", layout.x_scaling.is_free),
                    ("free_y", layout.y_scaling.is_free),
                ],
                "`colour` makes a heat map, which has a cell for each point, shares its axes, and takes only numbers as `reference`",
            ),
            _ if self.section.has("colour_range") || layout.colour_scaling.log => (
                vec![("colour_range", self.section.has("colour_range")), ("log_colour", true)],
                "it is for a heat map, which needs `colour`",
            ),
            Form::Scatter => (
                vec![
                    ("errors", has_intervals),
                    ("reference", layout.reference.as_ref().is_some_and(|own| *own != layout.x)),
                ],
                "with a measure for `x`, each point is one replicate, and a `reference` is a number or that same measure",
            ),
            Form::Curves => return Ok(()),
        };
        unused.into_iter().try_for_each(|(key, is_given)| {
            self.section.require(key, !is_given, format!("`{key}` does not apply here: {why}"))
        })
    }

    fn refuse_too_much(&self, layout: &Layout) -> Result<()> {
        let count = |names: &[String]| self.grid.combinations(names);
        let (panels, curves) =
            (count(&layout.rows) * count(&layout.columns), count(&layout.lines) * layout.y.len());
        self.section.require(
            "rows",
            panels <= MAX_PANELS,
            format!("the figure would have {panels} panels, over the limit of {MAX_PANELS}"),
        )?;
        let too_many = format!(
            "a panel would have {curves} lines, over the limit of {MAX_LINES}; move a key to `rows` or `columns`"
        );
        self.section.require("lines", curves <= MAX_LINES, too_many)
    }
}

/// Returns `key`, and with `family` or `network` also the other of the two if the grid has both.
/// Both are needed to identify every graph.
pub fn with_partner(key: &str, grid: &Grid) -> Vec<String> {
    let are_mixed = SOURCES.contains(&key) && SOURCES.iter().all(|own| grid.has(own));
    if are_mixed { SOURCES.map(String::from).into() } else { vec![key.into()] }
}

impl Layout {
    pub(super) fn read(section: &Section<'_>, grid: &Grid, kind: SweepKind) -> Result<Self> {
        section.only(&KEYS, |_| None::<&str>)?;
        let reader = Reader { section, grid, kind };
        let with_partners = |keys: &[String]| {
            let mut all = Vec::new();
            for key in keys {
                let others = with_partner(key, grid).into_iter().filter(|own| !keys.contains(own));
                all.extend(std::iter::once(key.clone()).chain(others));
            }
            all
        };
        let placed = |key: &str| reader.grid_keys(key).map(|keys| with_partners(&keys));
        let (mut lines, rows, columns) = (placed("lines")?, placed("rows")?, placed("columns")?);
        let mut used = [&lines[..], &rows, &columns].concat();
        let (form, x, y) = reader.axes(&used)?;
        let y_key = if let Form::HeatMap(key) = &form { Some(key.as_str()) } else { None };
        used.extend([x.as_str()].into_iter().chain(y_key).flat_map(|key| with_partner(key, grid)));
        if let Some((_, twice)) =
            used.iter().enumerate().find(|(at, name)| used[..*at].contains(name))
        {
            return Err(section.error("x", format!("`{twice}` is used twice in [plot]")));
        }
        // A newly swept key appears as extra lines, so extending a grid needs no edit to `[plot]`.
        lines.extend(reader.more_lines(&form, &used)?);

        let (is_ccdf, (reference, levels)) =
            (y.iter().any(|name| name == CCDF), reader.references()?);
        let usual_errors = match form {
            Form::Curves if is_ccdf => Errors::Band,
            Form::Curves => Errors::Bars,
            _ => Errors::None,
        };
        let wrap = section.whole("wrap")?.map(|panels| panels.min(MAX_PANELS as u64) as usize);
        section.require(
            "wrap",
            wrap != Some(0),
            "`wrap` is the most panels in a row, so it must be at least 1",
        )?;
        let layout = Self {
            x_scaling: reader.scaling("x", Some(&x), is_ccdf)?,
            y_scaling: reader.scaling("y", y_key, is_ccdf)?,
            colour_scaling: reader.scaling("colour", None, false)?,
            x_label: section.text("x_label")?,
            y_label: section.text("y_label")?,
            names: Names::read(section, grid)?,
            errors: section.choice("errors", &ERRORS)?.unwrap_or(usual_errors),
            title: section.text("title")?,
            svg: section.flag("svg")?.unwrap_or(false),
            pdf: section.flag("pdf")?.unwrap_or(false),
            page: Page {
                width_mm: section.number_within("width_mm", [20.0, 2000.0])?,
                font_pt: section.number_within("font_pt", [4.0, 72.0])?,
                dpi: section.number_within("dpi", [30.0, 2400.0])?,
            },
            form,
            x,
            y,
            lines,
            rows,
            columns,
            wrap,
            reference,
            levels,
        };
        reader.refuse_unused(&layout)?;
        reader.refuse_too_much(&layout).map(|()| layout)
    }

    /// Returns the measures of `y`, followed by any reference measure.
    pub fn measures(&self) -> impl Iterator<Item = &String> {
        self.y.iter().chain(&self.reference)
    }

    pub fn x_measure(&self) -> Option<&String> {
        (self.form == Form::Scatter).then_some(&self.x)
    }

    pub fn to_toml(&self) -> String {
        let errors = ERRORS.iter().find(|named| named.1 == self.errors).map(|named| named.0);
        let (y, colour) = match &self.form {
            Form::HeatMap(key) => (json!(key), self.y.first()),
            _ => (json!(self.y), None),
        };
        let mut reference = json!(self.reference);
        if !self.levels.is_empty() {
            reference = self
                .reference
                .iter()
                .map(|name| json!(name))
                .chain(self.levels.iter().map(|level| json!(level)))
                .collect();
        }
        let if_on = |flag: bool| flag.then_some(true);
        let (across, up, Page { width_mm, font_pt, dpi }) =
            (self.x_scaling, self.y_scaling, self.page);
        let values = json!([
            self.x,
            y,
            self.lines,
            self.rows,
            self.columns,
            reference,
            errors,
            across.log,
            up.log,
            self.title,
            self.svg,
            self.x_label,
            self.y_label,
            across.range,
            up.range,
            if_on(across.is_free),
            if_on(up.is_free),
            colour,
            self.colour_scaling.range,
            if_on(self.colour_scaling.log),
            self.wrap,
            if_on(self.pdf),
            width_mm,
            font_pt,
            dpi
        ]);
        // An empty `lines` must be written out, because a scatter plot with no `lines` key chooses
        // its own.
        let is_written = |key: &str, value: &Value| {
            !value.is_null()
                && (*value != json!([]) || (key == "lines" && self.form == Form::Scatter))
        };
        let entries = KEYS.iter().zip(values.as_array().into_iter().flatten());
        entries
            .filter(|(key, value)| is_written(key, value))
            .map(|(key, value)| format!("{key} = {value}\n"))
            .chain([self.names.to_toml()])
            .collect()
    }
}

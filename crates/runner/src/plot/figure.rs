//! The contents of a figure, independent of how it is drawn.

use super::look::Look;
use super::page::Page;
use super::text::can_draw;

#[derive(Clone, Copy, PartialEq)]
pub enum Errors {
    Bars,
    Band,
    None,
}

/// A data point with an interval on the y axis.
#[derive(Clone, Copy, PartialEq)]
pub struct Mark {
    pub x: f64,
    pub y: f64,
    pub ends: [f64; 2],
}

impl Mark {
    /// Creates a point whose interval reaches `error` to each side of `y`.
    pub fn new(x: f64, y: f64, error: f64) -> Self {
        Self { x, y, ends: [y - error, y + error] }
    }
}

pub struct Series {
    pub look: Look,
    /// The points of the series, sorted by x.
    pub marks: Vec<Mark>,
}

pub struct Panel {
    pub title: String,
    pub series: Vec<Series>,
    /// The value of each cell of a heat map, row by row from the bottom, or `None` for an empty
    /// cell.
    pub cells: Vec<Option<f64>>,
}

/// The cell edges and the colour scale that all panels of a heat map share.
pub struct HeatMap {
    /// The edges of the columns of cells, and the edges of the rows. Each list includes the far
    /// edge of the last cell.
    pub edges: [Vec<f64>; 2],
    pub colour: Scale,
}

impl Panel {
    pub fn of_series(title: String, series: Vec<Series>) -> Self {
        Self { title, series, cells: Vec::new() }
    }

    pub(super) fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.series.iter().flat_map(|series| &series.marks)
    }
}

pub struct Scale {
    pub label: String,
    pub log: bool,
    /// The range to show. By default the range covers all the data.
    pub range: Option<[f64; 2]>,
    /// Whether each panel has a range of its own.
    pub is_free: bool,
    /// The labels of a categorical axis, which stand at 0, 1 and so on. The vector is empty for a
    /// numeric axis.
    pub categories: Vec<String>,
}

impl Scale {
    pub fn linear(label: &str) -> Self {
        Self {
            label: label.into(),
            log: false,
            range: None,
            is_free: false,
            categories: Vec::new(),
        }
    }
}

pub struct Legend {
    pub title: String,
    pub entries: Vec<(String, Look)>,
}

pub struct Figure {
    pub title: Option<String>,
    pub x: Scale,
    pub y: Scale,
    /// The panels, row by row.
    pub panels: Vec<Panel>,
    pub columns: usize,
    pub legends: Vec<Legend>,
    /// The sentences to print under the panels.
    pub notes: Vec<String>,
    pub errors: Errors,
    /// If this is set, a bar of this width is drawn at each point in place of lines.
    pub bar_width: Option<f64>,
    pub heat_map: Option<HeatMap>,
    /// The reference values. They are drawn as horizontal lines, or in a heat map as contours
    /// between cells.
    pub levels: Vec<(f64, Look)>,
    pub page: Page,
}

impl Figure {
    pub fn has_marks(&self) -> bool {
        self.panels
            .iter()
            .any(|panel| panel.marks().next().is_some() || panel.cells.iter().any(Option::is_some))
    }

    /// Returns the first text in the figure that the embedded font cannot show correctly.
    pub fn undrawable_text(&self) -> Option<&str> {
        let legends = self
            .legends
            .iter()
            .flat_map(|own| own.entries.iter().map(|entry| &entry.0).chain([&own.title]));
        let scales = [&self.x, &self.y]
            .into_iter()
            .chain(self.heat_map.iter().map(|own| &own.colour))
            .flat_map(|own| own.categories.iter().chain([&own.label]));
        let titles = self.title.iter().chain(self.panels.iter().map(|panel| &panel.title));
        legends.chain(scales).chain(titles).map(String::as_str).find(|text| !can_draw(text))
    }
    /// Creates a figure with only its axes and one row of panels.
    pub fn plain(x: &str, y: &str, panels: Vec<Panel>) -> Self {
        Self {
            title: None,
            x: Scale::linear(x),
            y: Scale::linear(y),
            columns: panels.len(),
            panels,
            legends: Vec::new(),
            notes: Vec::new(),
            errors: Errors::None,
            bar_width: None,
            heat_map: None,
            levels: Vec::new(),
            page: Page::default(),
        }
    }
}

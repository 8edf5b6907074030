//! Computes the size of a figure's panels, and the space that their axes need around them.

use super::area::Pixel;
use super::axes::{self, Axes};
use super::figure::Figure;
use super::heat_map::Colours;
use super::lettering::{Caption, Lettering};
use super::text::{Pen, SMALL, widest, width_of};

/// The smallest legible width of a panel. If panels would be narrower, the whole figure is shrunk
/// instead.
const LEAST_WIDTH: i32 = 110;
/// The largest distance that the labels of categories may extend from their axis.
const LONGEST_CATEGORY: i32 = 320;

/// The grid of panels, with the labels and the colour bar to its left and right.
pub(super) struct Panels<'a> {
    figure: &'a Figure,
    /// The width and the height of one panel.
    pub size: Pixel,
    pub gap: Pixel,
    /// The axes of each panel.
    pub axes: Vec<Axes>,
    pub titles: Vec<Caption>,
    pub y_label: Caption,
    pub colour_bar: Option<(Colours<'a>, Caption)>,
    /// The space from the figure's left edge to the panels, and from the panels to its right edge.
    pub sides: [i32; 2],
    /// The width of the widest tick label on the y axis.
    pub tick_width: i32,
    /// The depth of the x tick labels, if they are rotated to fit.
    pub turned_ticks: Option<i32>,
}

impl<'a> Panels<'a> {
    /// Lays out the panels at their usual size, or at the size that fills the width of the page.
    pub(super) fn new(figure: &'a Figure, lettering: Lettering) -> Self {
        let usual = match (figure.panels.len(), figure.columns) {
            (1, _) => (1000, 640),
            (_, 1 | 2) => (700, 460),
            _ => (520, 380),
        };
        let mut panels = Self::of_size(figure, lettering, usual);
        let Some(width) = figure.page.width() else { return panels };
        let filling = |panels: &Self| {
            let spare = f64::from(width - panels.sides[0] - panels.extent().0 - panels.sides[1]);
            (panels.size.0 + (spare / figure.columns as f64).floor() as i32).max(LEAST_WIDTH)
        };
        // Ticks and labels depend on the panels' size and also take space from the panels, so the
        // layout is iterated.
        for _ in 0..3 {
            let width = filling(&panels);
            panels =
                Self::of_size(figure, lettering, (width, (7 * width / 10).max(width.min(220))));
        }
        panels.size.0 = filling(&panels);
        panels
    }

    fn of_size(figure: &'a Figure, lettering: Lettering, size: Pixel) -> Self {
        let (Lettering { label, line, margin, .. }, axes) = (lettering, axes::of(figure, size));
        let tick_width =
            widest(axes.iter().flat_map(|own| &own.y.ticks).map(|tick| &tick.1), SMALL)
                .min(LONGEST_CATEGORY);
        let labels = || axes[0].x.ticks.iter().map(|tick| &tick.1);
        let least_size = if figure.page.is_for_print() { SMALL } else { 0.8 * SMALL };
        let is_tight = !figure.x.categories.is_empty()
            && widest(labels(), least_size) + 12 > size.0 / labels().count() as i32;
        let turned_ticks = is_tight.then(|| widest(labels(), SMALL).min(LONGEST_CATEGORY));

        // The labels of the first and last x ticks may reach past their panel.
        let [to_left, to_right] = [0.0, 1.0].map(|end: f64| {
            let ticks = axes
                .iter()
                .filter(|_| figure.x.categories.is_empty())
                .flat_map(|own| own.x.ticks.iter().map(move |tick| (&own.x, tick)));
            let overhang = ticks.map(|(x, (tick, text))| {
                width_of(text, SMALL) / 2
                    - ((x.place(*tick) - end).abs() * f64::from(size.0)) as i32
            });
            overhang.fold(0, i32::max)
        });
        // Panels with their own ranges need space between them for their tick labels.
        let room = |is_free: bool, needed: i32| if is_free { needed } else { 0 };
        let gap = (
            line.max(to_left + to_right + 14) + room(figure.y.is_free, tick_width),
            line / 2 + room(figure.x.is_free, line),
        );

        let mut titles = Vec::from_iter(
            figure.panels.iter().map(|panel| lettering.caption(&panel.title, label, size.0)),
        );
        let pen = Pen::fitting(titles.iter().flat_map(|title| &title.lines), label, size.0);
        titles.iter_mut().for_each(|title| title.pen = pen);
        let title_height = titles.iter().map(Caption::depth).max().unwrap_or(0);
        let rows = figure.panels.len().div_ceil(figure.columns) as i32;
        let height = rows * (size.1 + title_height + gap.1) - gap.1 - title_height;
        let upright = |text: &str| lettering.caption(text, label, height + line);
        let y_label = upright(&figure.y.label);
        let colour_bar = Colours::new(figure, height)
            .zip(figure.heat_map.as_ref().map(|map| upright(&map.colour.label)));
        let right = match &colour_bar {
            Some((colours, label)) => colours.bar_width() + label.depth(),
            None => margin.max(to_right),
        };
        let sides = [margin + y_label.depth().max(line) + tick_width + 20, right + margin];
        Self {
            figure,
            size,
            gap,
            axes,
            titles,
            y_label,
            colour_bar,
            sides,
            tick_width,
            turned_ticks,
        }
    }

    pub(super) fn title_height(&self) -> i32 {
        self.titles.iter().map(Caption::depth).max().unwrap_or(0)
    }

    /// Returns the horizontal and vertical distance from one panel to the next.
    pub(super) fn step(&self) -> Pixel {
        (self.size.0 + self.gap.0, self.size.1 + self.title_height() + self.gap.1)
    }

    /// Returns the size of the whole grid, including the panels' titles.
    pub(super) fn extent(&self) -> Pixel {
        let (columns, rows) =
            (self.figure.columns, self.figure.panels.len().div_ceil(self.figure.columns));
        (columns as i32 * self.step().0 - self.gap.0, rows as i32 * self.step().1 - self.gap.1)
    }
}

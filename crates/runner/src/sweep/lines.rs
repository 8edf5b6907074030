//! Assigns a look to each line of a figure, and builds the legends. One key is shown by colour, and
//! all other distinctions by dashes and markers.

use std::collections::BTreeMap;

use anyhow::Result;
use immunize::Method;
use scenario::{Group, Options};

use super::cells::{Cells, Split};
use super::words::Words;
use crate::config::measures::{HOLDOUT, OF_VALUE};
use crate::config::{Config, Form, as_amount};
use crate::plot::{Legend, Look, Mark};

/// The identity of a line: the indices of its colour, its style and its measure.
pub(super) type Line = (usize, usize, usize);

pub(super) struct Lines<'a> {
    config: &'a Config,
    /// The rows grouped by the key that is shown by colour, and by the other keys of `lines`.
    coloured: Split,
    styled: Split,
}

/// The looks and legends of a figure's lines.
pub(super) struct Dress {
    /// The lines to draw, with the most important first.
    pub looks: Vec<(Line, Look)>,
    pub legends: Vec<Legend>,
    /// The reference values from `reference`, with their looks.
    pub levels: Vec<(f64, Look)>,
}

pub(super) fn joined(first: &str, second: &str) -> String {
    [first, second].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

impl<'a> Lines<'a> {
    pub(super) fn new(cells: &Cells<'a>) -> Result<Self> {
        // Keys that differ between `[[grid]]` tables change together, so they are treated as one
        // key.
        let (config, keys) = (cells.config, cells.config.layout.lines.iter().cloned());
        let (of_blocks, others): (Vec<_>, Vec<_>) =
            keys.partition(|key| config.grid.differs_between_blocks(key));
        let together =
            [&of_blocks[..]].into_iter().filter(|keys| !keys.is_empty()).chain(others.chunks(1));
        let mut each: Vec<Split> = together.map(|keys| cells.split(keys)).collect::<Result<_>>()?;
        let coloured = colour_key(&each).map(|at| each.remove(at).keys).unwrap_or_default();
        let styled = Vec::from_iter(each.into_iter().flat_map(|split| split.keys));
        Ok(Self { config, coloured: cells.split(&coloured)?, styled: cells.split(&styled)? })
    }

    fn is_scatter(&self) -> bool {
        self.config.layout.form == Form::Scatter
    }

    /// Returns whether `measure` is unaffected by `split`, because it describes outbreaks with no
    /// plan and the keys of `split` change only the plan.
    fn ignores(&self, measure: &str, split: &Split) -> bool {
        let measure = measure.strip_prefix(HOLDOUT).unwrap_or(measure);
        let is_of_plan = |key: &String| {
            use Group::{Budget, Choosing, Chosen, Goal, Plan, Vaccine};
            Options::spec(key).is_some_and(|spec| {
                matches!(spec.group, Budget | Choosing | Chosen | Goal | Plan | Vaccine)
            })
        };
        (["burden_before", "large_before"].contains(&measure) || measure.starts_with(OF_VALUE[1]))
            && split.keys.iter().all(is_of_plan)
            && !self.is_scatter()
    }

    pub(super) fn of(&self, row: usize, measure: usize) -> Line {
        // The reference of a scatter plot is the diagonal, which is a single line for all its
        // points.
        let is_diagonal = self.is_scatter() && measure == self.config.layout.y.len();
        if is_diagonal {
            (0, 0, measure)
        } else {
            (self.coloured.of_row[row], self.styled.of_row[row], measure)
        }
    }

    /// Returns whether a measure is the same for every line, as an upper bound or the burden with
    /// no plan is.
    fn is_shared(
        &self,
        (at, name): (usize, &String),
        panels: &[BTreeMap<Line, Vec<Mark>>],
    ) -> bool {
        let Self { config, coloured, styled } = self;
        let is_alike = |panel: &BTreeMap<Line, Vec<Mark>>| {
            let mut own = panel.iter().filter(|(line, _)| line.2 == at).map(|line| line.1);
            own.next().is_none_or(|first| own.all(|other| other == first))
        };
        let has_lines = coloured.values.len() * styled.values.len() > 1;
        (has_lines && self.ignores(name, coloured) && self.ignores(name, styled))
            || (at == config.layout.y.len() && panels.iter().all(is_alike))
    }

    /// Assigns the looks and builds the legends. A measure that all lines share is drawn once, in
    /// black.
    pub(super) fn dress(&self, words: &Words<'_>, panels: &[BTreeMap<Line, Vec<Mark>>]) -> Dress {
        let measures = self.config.layout.measures().enumerate();
        let (shared, own): (Vec<_>, Vec<_>) =
            measures.partition(|&measure| self.is_shared(measure, panels));
        let (mut looks, mut legends) =
            if own.is_empty() { Default::default() } else { self.dress_each(words, &own) };
        if self.is_scatter() {
            let in_legends = legends
                .iter_mut()
                .flat_map(|legend: &mut Legend| &mut legend.entries)
                .map(|entry| &mut entry.1);
            looks
                .iter_mut()
                .map(|own: &mut (Line, Look)| &mut own.1)
                .chain(in_legends)
                .for_each(|look| *look = look.scattered());
        }
        looks.sort_by_key(|&(line, _)| (line.2 >= self.config.layout.y.len(), line));
        let shared =
            shared.iter().enumerate().map(|(nth, &(at, name))| (at, name, Look::reference(nth)));
        looks.extend(shared.clone().map(|(at, _, look)| ((0, 0, at), look)));
        let levels = Vec::from_iter(
            self.config.layout.levels.iter().copied().zip((shared.len()..).map(Look::reference)),
        );
        let label =
            |name: &str| if self.is_scatter() { "y = x".into() } else { words.measure(name) };
        let entries = shared.map(|(_, name, look)| (label(name), look));
        legends.extend(legend(
            "",
            entries.chain(levels.iter().map(|&(level, look)| (words.level(level), look))),
        ));
        Dress { looks, legends, levels }
    }

    /// Assigns looks to the `measures` that are drawn for each line. Each measure comes with its
    /// index, and an index past those of `y` is the reference.
    fn dress_each(
        &self,
        words: &Words<'_>,
        measures: &[(usize, &String)],
    ) -> (Vec<(Line, Look)>, Vec<Legend>) {
        let Self { config, coloured, styled } = self;
        let (names, colours) = (&config.layout.names, colours(coloured));
        let measure_name =
            |name: &str| if measures.len() > 1 { words.measure(name) } else { String::new() };
        let title = |split: &Split| match &split.keys[..] {
            [key] if key != "shuffle" => names.of_key(key),
            _ => String::new(),
        };

        if colours.len() * styled.values.len() == 1 && measures.len() > 1 {
            let line = joined(&coloured.labels(names, true)[0], &styled.labels(names, true)[0]);
            let looks = measures.iter().map(|&(at, _)| ((0, 0, at), Look::nth(at)));
            let entries = measures.iter().map(|&(at, name)| (measure_name(name), Look::nth(at)));
            return (looks.collect(), legend(&line, entries).into_iter().collect());
        }
        let has_styles = styled.values.len() * measures.len() > 1;
        let has_title = styled.keys.len() == 1 && measures.len() == 1 && has_styles;
        let (mut looks, mut styles) = (Vec::new(), Vec::new());
        for &(measure, name) in measures {
            for (at, label) in styled.labels(names, !has_title).iter().enumerate() {
                let style = Look::style(styles.len());
                let style = if measure < config.layout.y.len() { style } else { style.unmarked() };
                styles.push((joined(label, &measure_name(name)), style));
                if colours.len() > 1 && self.ignores(name, coloured) {
                    looks.push(((0, at, measure), style));
                    continue;
                }
                let look = |own: Look| if has_styles { style.coloured_as(own) } else { own };
                looks.extend(
                    (0..).zip(&colours).map(|(colour, &own)| ((colour, at, measure), look(own))),
                );
            }
        }
        let samples = colours.iter().map(|&look| if has_styles { look.unmarked() } else { look });
        let legends = [
            legend(&title(coloured), coloured.labels(names, false).into_iter().zip(samples)),
            legend(&if has_title { title(styled) } else { String::new() }, styles),
        ];
        (looks, legends.into_iter().flatten().collect())
    }
}

/// Chooses the key to show by colour. The method is preferred, so that it has the same colours in
/// every figure, as are plans and whole `[[grid]]` tables. Otherwise the key with the most values
/// is chosen.
fn colour_key(splits: &[Split]) -> Option<usize> {
    let claim = |&at: &usize| {
        let (split, count) = (&splits[at], splits[at].values.len());
        (
            count > 1 || splits.iter().all(|other| other.values.len() == 1),
            split.keys.len() > 1 || split.keys == ["method"] || split.keys == ["plan"],
            count,
        )
    };
    (0..splits.len()).rev().max_by_key(claim)
}

/// Returns a colour for each value of a split. Ordered palettes and fixed colours are used only if
/// the split has a single key.
fn colours(split: &Split) -> Vec<Look> {
    let values: Vec<&str> = split
        .values
        .iter()
        .map(|values| if let [only] = &values[..] { only.as_str() } else { "" })
        .collect();
    let words = split.keys.first().and_then(|key| Options::spec(key)).map(|spec| &spec.words);
    let fixed: Option<Vec<usize>> =
        values.iter().map(|value| words?.iter().position(|word| word == value)).collect();
    let amounts: Option<Vec<f64>> = values.iter().map(|value| as_amount(value)).collect();
    let count = values.len();
    match (fixed, amounts) {
        (Some(places), _) => places.into_iter().map(Look::nth).collect(),
        (_, Some(amounts)) if count > 1 => {
            let rank = |amount: &f64| amounts.iter().filter(|other| *other < amount).count();
            amounts.iter().map(|amount| Look::ordered(rank(amount), count)).collect()
        }
        _ if count > Look::COLOURS => (0..count).map(|at| Look::ordered(at, count)).collect(),
        _ => (0..count).map(Look::nth).collect(),
    }
}

const _: () = assert!(Method::NAMED.len() <= Look::COLOURS, "each method needs its own colour");

/// Builds a legend from the entries that have labels. Returns `None` if no entry has one.
fn legend(title: &str, entries: impl IntoIterator<Item = (String, Look)>) -> Option<Legend> {
    let entries: Vec<_> = entries.into_iter().filter(|entry| !entry.0.is_empty()).collect();
    // The title is dropped if an entry repeats it, as in "plan plan.csv".
    let title = if entries.iter().any(|entry| entry.0.starts_with(title)) { "" } else { title };
    (!entries.is_empty()).then(|| Legend { title: title.into(), entries })
}

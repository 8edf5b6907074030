//! Handles the impossible points of a grid, such as an R₀ that would need a probability above 1.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use scenario::text::count;
use scenario::{Error, ErrorKind};

use crate::config::Config;

/// The largest number of distinct reasons that a note lists.
const MOST_REASONS: usize = 3;
pub(super) const OFFER: &str =
    "To leave out such points, add `invalid = \"skip\"` at the top of the config";

/// The impossible points, each with the first reason that was found.
#[derive(Clone, Default)]
pub(super) struct Invalid(BTreeMap<usize, Error>);

impl Invalid {
    /// Records an impossible point. A fault in a file is returned as an error at once, because no
    /// other values of the keys would avoid it.
    pub(super) fn add(&mut self, config: &Config, point: usize, error: Error) -> Result<()> {
        if error.kind != ErrorKind::Value {
            return Err(config.explain(point, &error));
        }
        self.0.entry(point).or_insert(error);
        Ok(())
    }

    pub(super) fn has(&self, point: usize) -> bool {
        self.0.contains_key(&point)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Returns an error if a point is impossible and the config does not skip such points. A
    /// `[grid]` with no possible point is always an error.
    pub(super) fn refuse(&self, config: &Config) -> Result<()> {
        let grid = &config.grid;
        let workable = BTreeSet::from_iter(
            (0..grid.len()).filter(|&point| !self.has(point)).map(|point| grid.block_of(point)),
        );
        if let Some((&point, error)) =
            self.0.iter().find(|own| !workable.contains(&grid.block_of(*own.0)))
        {
            let rest = if config.skips_invalid {
                ". No point of that grid is possible, so skipping would leave nothing"
            } else {
                ""
            };
            bail!("{}{rest}", config.explain(point, error));
        }
        match self.0.first_key_value().filter(|_| !config.skips_invalid) {
            Some((&point, error)) => bail!(
                "{}. {}. {OFFER}",
                config.explain(point, error),
                self.share(config, "impossible")
            ),
            None => Ok(()),
        }
    }

    fn share(&self, config: &Config, what: &str) -> String {
        let verb = if self.len() == 1 { "is" } else { "are" };
        format!("{} of the {} points {verb} {what}", count(self.len()), count(config.grid.len()))
    }

    /// Returns notes on how many points are skipped, with an example of each distinct reason.
    pub(super) fn notes(&self, config: &Config) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let without_numbers =
            |error: &Error| error.message.replace(|c: char| c.is_ascii_digit() || c == '.', "");
        let examples = self
            .0
            .iter()
            .filter(|(_, error)| seen.insert(without_numbers(error)))
            .take(MOST_REASONS);
        let heading = (self.len() > 0).then(|| {
            format!(
                "{}: {}. For example:",
                config.name,
                self.share(config, "impossible, and left out")
            )
        });
        heading
            .into_iter()
            .chain(examples.map(|(&point, error)| format!("  {}", config.explain(point, error))))
            .collect()
    }
}

//! An experiment's TOML file, checked and expanded.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use graphio::Source;
use scenario::{Command, ErrorKind, Options, Spelling, choose};
use serde_json::Value;

use super::document::{Document, Section};
use super::grid::{Grid, TOP_KEYS, as_path};
use super::kind::Kind;
use super::layout::Layout;
use super::range::MAX_UNITS;

pub struct Config {
    /// The file's name without `.toml`, which names the outputs.
    pub name: String,
    pub path: PathBuf,
    /// The one that ran it, if this is a sweep's record.
    pub version: Option<String>,
    pub kind: Kind,
    pub seed: u64,
    pub replicates: usize,
    pub grid: Grid,
    pub layout: Layout,
}

impl Config {
    /// `seed` overrides the file's.
    pub fn read(path: &Path, seed: Option<u64>) -> Result<Self> {
        let source = Source::open(path, None)?;
        let top = Document::parse(&source)?.top();
        Self::of_sections(path, &top, &top.section("plot")?, seed)
    }

    /// The experiment that the sweep's `record` describes, with this config's `[plot]`.
    pub fn as_recorded(&self, record: &Path) -> Result<Self> {
        let (own, recorded) = (Source::open(&self.path, None)?, Source::open(record, None)?);
        let plot = Document::parse(&own)?.top().section("plot")?;
        Self::of_sections(&self.path, &Document::parse(&recorded)?.top(), &plot, None)
    }

    fn of_sections(
        path: &Path,
        top: &Section<'_>,
        plot: &Section<'_>,
        seed: Option<u64>,
    ) -> Result<Self> {
        top.only(&TOP_KEYS, |key| Options::spec(key).map(|_| "it belongs under [grid]"))?;
        let kind = top
            .text("kind")?
            .map(|name| top.at("kind", choose("`kind`", &name, &Kind::NAMED).map_err(Into::into)))
            .transpose()?;
        let kind = kind.unwrap_or(if top.section("grid")?.has("plan") {
            Kind::Plans
        } else {
            Kind::Factor
        });
        let replicates = top.whole("replicates")?.unwrap_or(1) as usize;
        top.require("replicates", replicates > 0, "`replicates` is 0, but must be at least 1")?;

        let grid = Grid::read(&top.section("grid")?, kind, path.parent().unwrap_or(Path::new("")))?;
        let units = grid.len().saturating_mul(replicates);
        top.require(
            "grid",
            units <= MAX_UNITS,
            format!("points times replicates is over the limit of {MAX_UNITS}; split the sweep"),
        )?;
        Ok(Self {
            name: path
                .file_stem()
                .filter(|_| path != Path::new("-"))
                .context("a config must be a file")?
                .display()
                .to_string(),
            path: path.into(),
            version: top.text("version").ok().flatten(),
            kind,
            seed: seed.or(top.whole("seed")?).unwrap_or(Options::default().rng_seed()),
            replicates,
            layout: Layout::read(plot, &grid, kind)?,
            grid,
        })
    }

    /// How far each point is taken.
    pub fn command(&self) -> Command {
        if self.grid.axis("plan").is_some() { Command::Evaluate } else { self.kind.command() }
    }

    /// Paths in a config are relative to it.
    pub fn directory(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// The options at a point of the grid.
    pub fn point(&self, index: usize) -> Result<Options, scenario::Error> {
        let mut values = self.grid.values_at(index);
        for (name, value) in &mut values {
            let items = match value {
                Value::Array(items) => &mut items[..],
                single => std::slice::from_mut(single),
            };
            for item in items {
                if let Some(path) = as_path(name, item) {
                    *item = self.directory().join(path).to_string_lossy().into();
                }
            }
        }
        // A table has no columns for rivals that its grid does not name.
        if self.command() == Command::Immunize {
            values.entry("compare").or_insert("none".into());
        }
        if values.contains_key("household_size") && self.kind == Kind::Factor {
            values.entry("target").or_insert("households".into());
            // Only the thresholded factor depends on it.
            values.entry("k").or_insert(1.into());
        }
        if self.kind == Kind::Audit {
            values.entry("method").or_insert("greedy".into());
        }
        Options::from_values(&values)
    }

    /// Restates an error about flags as one about this file's keys, with the line.
    pub fn explain(&self, index: usize, error: &scenario::Error) -> anyhow::Error {
        let message = Spelling::Key.restate(&error.message);
        if matches!(error.kind, ErrorKind::File | ErrorKind::Io(_)) {
            return anyhow::anyhow!("{}: {message}", self.path.display());
        }
        let line = self.grid.line_of_first_key_in(&message).map(|line| format!(", line {line}"));
        let place = self.grid.describe(index).map(|point| format!(" (at {point})"));
        anyhow::anyhow!(
            "{}{}: {message}{}",
            self.path.display(),
            line.unwrap_or_default(),
            place.unwrap_or_default()
        )
    }

    /// All that decides the numbers, with ranges expanded and defaults filled in.
    pub fn resolved(&self) -> String {
        // TOML's whole numbers are signed, so the largest seeds go as text.
        let seed = i64::try_from(self.seed)
            .map_or_else(|_| format!("\"{}\"", self.seed), |seed| seed.to_string());
        format!(
            "kind = \"{}\"\nseed = {seed}\nreplicates = {}\n\n[grid]\n{}",
            self.kind.name(),
            self.replicates,
            self.grid.to_toml()
        )
    }
}

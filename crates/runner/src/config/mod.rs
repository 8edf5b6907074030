//! An experiment's TOML file, checked and expanded. `docs/configs.md` is the reference.

mod document;
mod grid;
mod keys;
mod layout;
mod point;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use graphio::Source;

use self::document::Document;
pub use self::grid::Grid;
pub use self::keys::label_of;
pub use self::layout::Layout;
pub use self::point::Point;
use crate::cli::DEFAULT_SEED;
use crate::scenario::choose;

/// Points times replicates.
const MAX_UNITS: usize = 1_000_000;
const TOP_KEYS: [&str; 6] = ["kind", "seed", "replicates", "version", "grid", "plot"];

/// What is measured at each point.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Factor,
    Degrees,
    Plans,
    Audit,
}

impl Kind {
    const NAMED: [(&str, Self); 4] = [
        ("factor", Self::Factor),
        ("degrees", Self::Degrees),
        ("plans", Self::Plans),
        ("audit", Self::Audit),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

pub struct Config {
    /// The file's name without `.toml`, which names the outputs.
    pub name: String,
    pub path: PathBuf,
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
        let document = Document::parse(&source)?;
        let top = document.top();
        top.only(&TOP_KEYS, |key| keys::find(key).map(|_| "it belongs under [grid]"))?;
        let kind = top
            .text("kind")?
            .map(|name| top.at("kind", choose("`kind`", &name, &Kind::NAMED)))
            .transpose()?;
        let kind = kind.unwrap_or(Kind::Factor);
        let replicates = top.whole("replicates")?.unwrap_or(1) as usize;
        top.require("replicates", replicates > 0, "`replicates` is 0, but must be at least 1")?;

        let grid = Grid::read(&top.section("grid")?, kind)?;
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
            kind,
            seed: seed.or(top.whole("seed")?).unwrap_or(DEFAULT_SEED),
            replicates,
            layout: Layout::read(&top.section("plot")?, &grid, kind)?,
            grid,
        })
    }

    /// Paths in a config are relative to it.
    pub fn directory(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn point(&self, index: usize) -> Result<Point> {
        Point::new(self.grid.values_at(index), self.kind, self.directory())
    }

    /// Restates an error about flags as one about this file's keys, with the line.
    pub fn explain(&self, index: usize, error: &anyhow::Error) -> anyhow::Error {
        if let Some(in_other_file) = error.downcast_ref::<graphio::Error>() {
            return anyhow::anyhow!(
                "{}: {}",
                self.path.display(),
                keys::flags_as_keys(&in_other_file.to_string())
            );
        }
        let message = keys::flags_as_keys(&format!("{error:#}"));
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

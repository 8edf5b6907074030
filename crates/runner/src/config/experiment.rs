//! The config of a sweep, checked and expanded into points.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use graphgen::seed;
use graphio::Source;
use scenario::{Command, ErrorKind, Options, Spelling};
use serde_json::{Map, Value};

use super::block::TOP_KEYS;
use super::document::{Document, Section};
use super::grid::{Grid, as_path, too_large};
use super::kind::SweepKind;
use super::layout::Layout;
use super::measures::{OF_PROOF, named};
use super::range::MAX_UNITS;

/// The values that the key `keep` accepts.
pub const KEEPABLE: [&str; 3] = ["graph", "infected", "plan"];

pub struct Config {
    /// The file's name without `.toml`. The output files are named after it.
    pub name: String,
    pub path: PathBuf,
    /// The version that ran the sweep, if this is a resolved config.
    pub version: Option<String>,
    pub kind: SweepKind,
    pub seed: u64,
    /// The number of replicates of each point whose network is not an ensemble.
    pub replicates: usize,
    /// Whether impossible points are left out. Otherwise an impossible point is an error.
    pub skips_invalid: bool,
    /// The items of [`KEEPABLE`] that are written for each replicate.
    pub keep: Vec<&'static str>,
    /// The measures to tabulate in addition to the usual measures and those in the figure.
    pub measures: Vec<String>,
    pub grid: Grid,
    pub layout: Layout,
}

impl Config {
    /// Reads and checks a config. `seed` overrides the seed in the file.
    pub fn read(path: &Path, seed: Option<u64>) -> Result<Self> {
        let source = Source::open(path, None)?;
        let top = Document::parse(&source)?.top();
        Self::of_sections(path, &top, &top.section("plot")?, seed)
    }

    /// Returns the config in the sweep's resolved `record`, combined with this config's `[plot]`.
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
        let has_plan = top.sections("grid")?.iter().any(|grid| grid.has("plan"));
        let kind = top.choice("kind", &SweepKind::NAMED)?.unwrap_or(if has_plan {
            SweepKind::Plans
        } else {
            SweepKind::Factor
        });
        let replicates = top.whole("replicates")?.unwrap_or(1) as usize;
        top.require("replicates", replicates > 0, "`replicates` is 0, but must be at least 1")?;

        let grid = Grid::read(top, kind, path.parent().unwrap_or(Path::new("")))?;
        let units =
            (0..grid.len()).map(|point| grid.ensemble(point).map_or(replicates, <[_]>::len));
        top.require("grid", units.fold(0, usize::saturating_add) <= MAX_UNITS, too_large())?;
        let measure = |name: &String| named(top, "measures", name, kind, &grid);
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
            skips_invalid: top
                .choice("invalid", &[("error", false), ("skip", true)])?
                .unwrap_or(false),
            keep: kept(top, kind)?,
            measures: top.names("measures")?.iter().map(measure).collect::<Result<_>>()?,
            layout: Layout::read(plot, &grid, kind)?,
            grid,
        })
    }

    /// Returns the command that computes `point`.
    pub fn command(&self, point: usize) -> Command {
        if self.grid.value(point, "plan").is_null() {
            self.kind.command()
        } else {
            Command::Evaluate
        }
    }

    pub fn replicates_of(&self, point: usize) -> usize {
        self.grid.ensemble(point).map_or(self.replicates, <[_]>::len)
    }

    /// Returns the smallest and the largest number of replicates that any point has.
    pub fn replicate_range(&self) -> (usize, usize) {
        let counts = (0..self.grid.len()).map(|point| self.replicates_of(point));
        (counts.clone().min().unwrap_or(0), counts.max().unwrap_or(0))
    }

    /// Returns the measures that the config asks for by name.
    pub fn named_measures(&self) -> impl Iterator<Item = &String> {
        self.measures.iter().chain(self.layout.x_measure()).chain(self.layout.measures())
    }

    /// Returns whether the config asks for the proved factor.
    pub fn proves(&self) -> bool {
        self.named_measures().any(|name| OF_PROOF.contains(&name.as_str()))
    }

    /// Returns the directory to which the config's paths are relative.
    pub fn directory(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Returns the option values for one replicate of a point, without its seed. Paths are as the
    /// config writes them.
    pub fn values(&self, point: usize, replicate: usize) -> Map<String, Value> {
        let mut values = self.grid.values_at(point, replicate);
        // By default no baselines are run, because a table has columns only for the baselines that
        // its grid names.
        if self.command(point) == Command::Immunize {
            values.entry("compare").or_insert("none".into());
        }
        if values.contains_key("household_size") && self.kind == SweepKind::Factor {
            values.entry("target").or_insert("households".into());
            // Only the thresholded factor depends on `k`, so any value serves.
            values.entry("k").or_insert(1.into());
        }
        if let Some(method) = self.kind.method() {
            values.entry("method").or_insert(method.into());
        }
        values
    }

    /// Returns the options for one replicate of a point, counted from 0. Points with the same
    /// generator settings get the same seed, and therefore the same graph.
    pub fn options(&self, point: usize, replicate: usize) -> Result<Options, scenario::Error> {
        let mut values = self.values(point, replicate);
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
        let mut options = Options::from_values(&values)?;
        let generator = seed::named(self.seed, &options.generator_name().unwrap_or_default());
        options.rng_seed = Some(seed::derive(generator, replicate as u64));
        Ok(options)
    }

    /// Rewords an error at the point `index` with the config's keys in place of flags, and adds the
    /// line.
    pub fn explain(&self, index: usize, error: &scenario::Error) -> anyhow::Error {
        let message = Spelling::Key.spell(error.parts());
        if matches!(error.kind, ErrorKind::File | ErrorKind::Io(_)) {
            return anyhow::anyhow!("{}: {message}", self.path.display());
        }
        let line = self
            .grid
            .line_of_first_key_in(index, error.parts())
            .map(|line| format!(", line {line}"));
        let place = self.grid.describe(index).map(|point| format!(" (at {point})"));
        anyhow::anyhow!(
            "{}{}: {message}{}",
            self.path.display(),
            line.unwrap_or_default(),
            place.unwrap_or_default()
        )
    }

    /// Returns the resolved config, with ranges and patterns expanded and defaults filled in.
    ///
    /// This text determines what a shard holds, and stored shards carry its hash. A key that the
    /// config does not set must therefore add nothing to it.
    pub fn resolved(&self) -> String {
        // TOML integers are signed, so the largest seeds are written as strings.
        let seed = i64::try_from(self.seed)
            .map_or_else(|_| format!("\"{}\"", self.seed), |seed| seed.to_string());
        let mut text = format!(
            "kind = \"{}\"\nseed = {seed}\nreplicates = {}\n",
            self.kind.name(),
            self.replicates
        );
        text.extend(self.skips_invalid.then_some("invalid = \"skip\"\n"));
        text.extend((!self.keep.is_empty()).then(|| format!("keep = {:?}\n", self.keep)));
        text + &self.grid.to_toml()
    }
}

/// Returns the values of `keep`, in the order of [`KEEPABLE`].
fn kept(top: &Section<'_>, kind: SweepKind) -> Result<Vec<&'static str>> {
    let mut names = Vec::new();
    for name in top.names("keep")? {
        let name = top.among("keep", &name, &KEEPABLE, "something that a sweep can keep")?;
        top.require(
            "keep",
            name == KEEPABLE[0] || kind.command() >= Command::Evaluate,
            format!("`keep` has `{name}`, but kind `{}` has no cases and no plan; keep only `graph`, or use kind `plans`", kind.name()),
        )?;
        names.push(name);
    }
    Ok(KEEPABLE.into_iter().filter(|own| names.iter().any(|name| name == own)).collect())
}

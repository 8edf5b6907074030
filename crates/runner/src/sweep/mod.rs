//! Runs a config. A *unit* is one point on one replicate; its result depends on nothing else, so
//! units can be run in any order, on any machine, and kept across an interruption.

mod figure;
mod journal;
mod measure;
mod paths;
mod shards;
mod tables;

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use graphgen::seed;
use rayon::prelude::*;
use sha2::{Digest, Sha256};

pub use self::figure::redraw_figure;
use self::journal::{Header, Journal, Measured};
use self::measure::Measurer;
pub use self::measure::measures;
pub use self::paths::Paths;
pub use self::shards::Shard;
use crate::cli::Global;
use crate::config::{Config, Kind};
use crate::console::count;
use crate::outputs::Outputs;
use crate::scenario::Instance;

/// The points that share a graph.
struct Family {
    points: Vec<usize>,
    /// A network file is read once, up front. Generated graphs are made as they are needed.
    loaded: Option<Instance>,
}

#[derive(Clone, Copy)]
struct Unit {
    family: usize,
    replicate: usize,
    point: usize,
}

pub struct Sweep {
    pub config: Config,
    pub paths: Paths,
    families: Vec<Family>,
    /// Each input file, as the config names it, with its SHA-256.
    inputs: Vec<(String, String)>,
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Sweep {
    /// Checks every point, so that a mistake shows before any work is done.
    pub fn prepare(config: Config, paths: Paths) -> Result<Self> {
        let (mut families, mut by_name) = (Vec::<Family>::new(), HashMap::new());
        let mut checked = std::collections::HashSet::new();
        for index in 0..config.grid.len() {
            let mut add = || {
                let point = config.point(index)?;
                point.check(config.kind)?;
                let family = *by_name.entry(point.graph_name()).or_insert(families.len());
                if family == families.len() {
                    let loaded = point
                        .generator
                        .is_none()
                        .then(|| point.network.read(point.model.edge_values()))
                        .transpose()?;
                    families.push(Family { points: Vec::new(), loaded });
                }
                families[family].points.push(index);
                match &families[family].loaded {
                    Some(instance) if checked.insert(point.name_without(&["k", "method"])) => {
                        measure::rehearse(&point, instance, config.kind)
                    }
                    _ => Ok(()),
                }
            };
            add().map_err(|error| config.explain(index, &error))?;
        }
        let hash = |name: &str| {
            let path = graphio::split_sheet(&config.directory().join(name)).0;
            Ok((
                name.into(),
                sha256(
                    &std::fs::read(&path)
                        .with_context(|| format!("cannot read {}", path.display()))?,
                ),
            ))
        };
        let inputs = config.grid.paths().map(hash).collect::<Result<_>>()?;
        Ok(Self { config, paths, families, inputs })
    }

    pub fn graph_count(&self) -> usize {
        self.families
            .iter()
            .map(|family| if family.loaded.is_some() { 1 } else { self.config.replicates })
            .sum()
    }

    /// Those that share a graph are neighbours.
    fn units(&self) -> Vec<Unit> {
        let mut units = Vec::new();
        for (family, Family { points, .. }) in self.families.iter().enumerate() {
            for replicate in 0..self.config.replicates {
                units.extend(points.iter().map(|&point| Unit { family, replicate, point }));
            }
        }
        units
    }

    fn key(&self, unit: &Unit) -> usize {
        unit.point * self.config.replicates + unit.replicate
    }

    fn header(&self, shard: Option<Shard>) -> Header {
        let hashes: String = self.inputs.iter().map(|(_, hash)| hash.as_str()).collect();
        Header::new(sha256((self.config.resolved() + &hashes).as_bytes()), shard)
    }

    /// Returns the files written.
    pub fn run(&self, shard: Option<Shard>, global: &Global) -> Result<Vec<PathBuf>> {
        let notes = self
            .families
            .iter()
            .filter_map(|family| family.loaded.as_ref())
            .flat_map(|instance| instance.notes.clone());
        global.remark(&notes.collect::<Vec<_>>())?;
        let mut units = self.units();
        if let Some(shard) = shard {
            units = units[shard.range(units.len())].into();
        }
        let journal = Journal::open(&self.paths, self.header(shard))?;
        let all = units.len();
        units.retain(|unit| !journal.has(self.key(unit)));
        if units.len() < all {
            global.remark(&[format!(
                "{}: resuming, with {} of {} results done",
                self.config.name,
                count(all - units.len()),
                count(all)
            )])?;
        }

        let bar = global.progress_bar(&self.config.name, units.len());
        let batches: Vec<&[Unit]> =
            units.chunk_by(|a, b| (a.family, a.replicate) == (b.family, b.replicate)).collect();
        let run = |batch: &&[Unit]| {
            self.run_on_one_graph(batch, |unit, measured| {
                journal.record(self.key(unit), measured).inspect(|()| bar.inc(1))
            })
        };
        // Solvers use every core themselves, and each may fill the memory budget.
        let failure = match self.config.kind {
            Kind::Factor | Kind::Degrees => {
                batches.par_iter().with_max_len(1).find_map_first(|batch| run(batch).err())
            }
            Kind::Plans | Kind::Audit => batches.iter().find_map(|batch| run(batch).err()),
        };
        drop(bar);
        failure.map_or(Ok(()), Err)?;

        let files = match shard {
            Some(shard) => journal.save_as(self.paths.shard(shard))?,
            None => self.write_outputs(&journal.results(), env!("CARGO_PKG_VERSION"))?,
        };
        journal.remove();
        Ok(files)
    }

    fn run_on_one_graph(
        &self,
        units: &[Unit],
        record: impl Fn(&Unit, Measured) -> Result<()>,
    ) -> Result<()> {
        let (config, first) = (&self.config, units[0]);
        let generator = config.point(first.point)?.generator;
        let name = generator.as_ref().map(|generator| generator.base_name()).unwrap_or_default();
        let seed = seed::derive(seed::named(config.seed, &name), first.replicate as u64);
        let generated = generator
            .map(|generator| generator.generate(seed))
            .transpose()
            .map_err(|error| config.explain(first.point, &error))?;
        let instance = generated
            .as_ref()
            .or(self.families[first.family].loaded.as_ref())
            .context("a point has no graph")?;
        let mut measurer = Measurer::new(instance, config.kind, seed);
        units.iter().try_for_each(|unit| {
            let measured = measurer
                .measure(&config.point(unit.point)?)
                .map_err(|error| config.explain(unit.point, &error))?;
            record(unit, measured)
        })
    }

    pub fn merge(&self) -> Result<Vec<PathBuf>> {
        let keys: Vec<usize> = self.units().iter().map(|unit| self.key(unit)).collect();
        let (results, version) = shards::gather(&self.paths, &self.header(None), &keys)?;
        self.write_outputs(&results, &version)
    }

    /// `results` are by point, then by replicate.
    fn write_outputs(&self, results: &[Measured], version: &str) -> Result<Vec<PathBuf>> {
        let (config, mut outputs) = (&self.config, Outputs::default());
        let (summary, replicates) = tables::build(config, results);
        let summary = summary.to_csv()?;
        outputs.add(self.paths.summary(), &summary)?;
        outputs.add(self.paths.replicates(), replicates.to_csv()?)?;

        let mut record = format!(
            "# What made {}.csv. To run it again, put it beside the original config.\n",
            config.name
        );
        record.extend(
            self.inputs.iter().map(|(name, hash)| format!("# SHA-256 of {name:?}: {hash}\n")),
        );
        record += &format!(
            "version = \"{version}\"\n{}\n[plot]\n{}",
            config.resolved(),
            config.layout.to_toml()
        );
        outputs.add(self.paths.resolved(), record)?;
        figure::stage(&mut outputs, config, &self.paths, summary)?;
        outputs.commit()
    }
}

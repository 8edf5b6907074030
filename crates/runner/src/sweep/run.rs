//! Runs a config. A *unit* is one point on one replicate; its result depends on nothing else, so
//! units can be run in any order, on any machine, and kept across an interruption.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail};
use graphgen::seed;
use graphio::sha256;
use rayon::prelude::*;
use scenario::text::count;
use scenario::{Instance, Options, Session};

use super::journal::{Header, Journal, Measured};
use super::measure::Measurer;
use super::paths::Paths;
use super::shard::Shard;
use super::unused::UnusedKeys;
use super::{figure, findings, merge, record, tables};
use crate::config::measures::{rivals, value_in};
use crate::config::{Config, Kind};
use crate::console::{Console, warn};
use crate::outputs::Outputs;
use crate::table::to_csv;
use crate::versions;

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
    /// A note on each key that has no effect, and the points' cautions.
    pub notes: Vec<String>,
    /// What may have been misread at any point.
    pub doubts: Vec<String>,
    families: Vec<Family>,
    /// Each input file, as the config names it, with its SHA-256.
    inputs: Vec<(String, String)>,
}

impl Sweep {
    /// Checks every point, so that a mistake shows before any work is done.
    pub fn prepare(config: Config, paths: Paths) -> Result<Self> {
        let (mut families, mut by_name) = (Vec::<Family>::new(), HashMap::new());
        let (mut checked, mut unused) = (std::collections::HashSet::new(), UnusedKeys::default());
        let (mut cautions, mut doubts) = (BTreeSet::new(), BTreeSet::new());
        let mut values_by = BTreeSet::new();
        for index in 0..config.grid.len() {
            let mut add = || {
                let point = config.point(index)?;
                point.check(config.command())?;
                let family = *by_name.entry(point.network_name()).or_insert(families.len());
                if family == families.len() {
                    let loaded =
                        point.network.is_some().then(|| Instance::load(&point)).transpose()?;
                    families.push(Family { points: Vec::new(), loaded });
                }
                families[family].points.push(index);
                let mut setting = point.to_values();
                setting.retain(|name, _| name != "method");
                let loaded = families[family].loaded.as_ref();
                if checked.insert(setting) {
                    cautions.extend(Session::cautions(loaded, &point, config.command())?);
                    if let Some(loaded) = loaded {
                        values_by.extend(loaded.labels_by(&point)?);
                    }
                    doubts.extend(
                        loaded
                            .into_iter()
                            .flat_map(|loaded| Session::doubts(loaded, &point, config.command())),
                    );
                }
                unused.add(&config, point, loaded);
                Ok(())
            };
            add().map_err(|error| config.explain(index, &error))?;
        }
        if let Some(value) = config
            .layout
            .measures()
            .filter_map(|name| value_in(name))
            .find(|&value| !values_by.contains(value))
        {
            let values = Vec::from_iter(values_by.iter().map(String::as_str));
            let near = graphio::nearest(value, &values).map_or("", |(near, _)| near);
            bail!(
                "{}: [plot] draws a measure of `{value}`, which is no value of the column `by`; the nearest is `{near}`",
                config.path.display()
            );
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
        let caution = |caution: &String| {
            format!("{}: {}", config.path.display(), scenario::Spelling::Key.restate(caution))
        };
        let notes = unused.notes(&config).into_iter().chain(cautions.iter().map(caution)).collect();
        let doubts = doubts.iter().map(caution).collect();
        let sweep = Self { notes, doubts, config, paths, families, inputs };
        sweep.families.iter().try_for_each(|family| sweep.rehearse_close_points(family))?;
        Ok(sweep)
    }

    /// Whether R₀ is within reach depends on the degrees that each replicate happens to have, so
    /// points near the limit are tried on their own graphs.
    fn rehearse_close_points(&self, family: &Family) -> Result<()> {
        const DEVIATIONS: f64 = 8.0;
        let is_close = |&point: &usize| {
            let Ok(options) = self.config.point(point) else { return false };
            let Some((n, degree)) = options.n.map(|n| n as f64).zip(options.mean_degree) else {
                return false;
            };
            let least_degree =
                degree - DEVIATIONS * (2.0 * degree / n).sqrt() - degree * degree / n;
            let highest = |r0: f64| options.up_to.unwrap_or(r0);
            let r0 = options.r0.map(highest).or(options.network_r0.map(|r0| highest(r0) + 1.0));
            r0.is_some_and(|r0| r0 > least_degree)
        };
        let close: Vec<usize> = family.points.iter().copied().filter(is_close).collect();
        let Some(&first) = close.first() else { return Ok(()) };
        let rehearse = |replicate: usize| {
            let load = || Instance::load(&self.options_at(first, replicate)?);
            let instance = load().map_err(|error| self.config.explain(first, &error))?;
            close.iter().try_for_each(|&point| {
                self.options_at(point, replicate)
                    .and_then(|options| {
                        Session::rehearse(&instance, &options, self.config.command())
                    })
                    .map_err(|error| {
                        anyhow!(
                            "{}, on the graph of replicate {}",
                            self.config.explain(point, &error),
                            replicate + 1
                        )
                    })
            })
        };
        let failure = (0..self.config.replicates)
            .into_par_iter()
            .find_map_first(|replicate| rehearse(replicate).err());
        failure.map_or(Ok(()), Err)
    }

    /// Points that share a generator share its seed, and so its graph.
    fn options_at(&self, point: usize, replicate: usize) -> Result<Options, scenario::Error> {
        let mut options = self.config.point(point)?;
        let generator =
            seed::named(self.config.seed, &options.generator_name().unwrap_or_default());
        options.rng_seed = Some(seed::derive(generator, replicate as u64));
        Ok(options)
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

    /// A shard writes no table.
    pub fn refuse_to_replace_edits(&self, shard: Option<Shard>) -> Result<()> {
        if shard.is_some() { Ok(()) } else { record::refuse_to_replace_edits(&self.paths) }
    }

    /// Returns the files written.
    pub fn run(&self, shard: Option<Shard>, console: Console) -> Result<Vec<PathBuf>> {
        let notes = self
            .families
            .iter()
            .filter_map(|family| family.loaded.as_ref())
            .flat_map(|instance| instance.notes().to_vec());
        console.remark(&notes.collect::<Vec<_>>())?;
        let mut units = self.units();
        if let Some(shard) = shard {
            units = units[shard.range(units.len())].into();
        }
        let _lock = self.paths.lock(shard)?;
        let journal = Journal::open(&self.paths, self.header(shard))?;
        if let Some(version) = &journal.other_version {
            console.remark(&[format!(
                "{}: starting afresh, since the results so far are from version {version}",
                self.config.name
            )])?;
        }
        let all = units.len();
        units.retain(|unit| !journal.has(self.key(unit)));
        if units.len() < all {
            console.remark(&[format!(
                "{}: resuming, with {} of {} results done",
                self.config.name,
                count(all - units.len()),
                count(all)
            )])?;
        }

        let bar = console.progress_bar(&self.config.name, units.len());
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
            None => self.write_outputs(&journal.results(), versions::CURRENT, console)?,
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
        let options = self.options_at(first.point, first.replicate)?;
        let generated = options
            .family
            .is_some()
            .then(|| Instance::load(&options))
            .transpose()
            .map_err(|error| config.explain(first.point, &error))?;
        let instance = generated
            .as_ref()
            .or(self.families[first.family].loaded.as_ref())
            .context("a point has no graph")?;
        let mut measurer = Measurer::new(instance, config.kind);
        units.iter().try_for_each(|unit| {
            let named = config.grid.axis("compare").map(|axis| config.grid.value(unit.point, axis));
            let rivals = Vec::from_iter(named.iter().flat_map(rivals));
            let measured = measurer
                .measure(&self.options_at(unit.point, unit.replicate)?, &rivals)
                .map_err(|error| config.explain(unit.point, &error))?;
            record(unit, measured)
        })
    }

    pub fn merge(&self, console: Console) -> Result<Vec<PathBuf>> {
        let keys: Vec<usize> = self.units().iter().map(|unit| self.key(unit)).collect();
        let (results, version) = merge::gather(&self.paths, &self.header(None), &keys)?;
        let _lock = self.paths.lock(None)?;
        self.write_outputs(&results, &version, console)
    }

    /// `results` are by point, then by replicate.
    fn write_outputs(
        &self,
        results: &[Measured],
        version: &str,
        console: Console,
    ) -> Result<Vec<PathBuf>> {
        let Self { config, paths, inputs, .. } = self;
        let (summary, replicates) = tables::build(config, results);
        let tables = [to_csv(&summary)?, to_csv(&replicates)?];
        let (mut outputs, mut notes) = (Outputs::default(), Vec::new());
        for (path, bytes) in paths.tables().into_iter().zip(&tables) {
            let standing = record::standing(paths, &path);
            notes.extend(outputs.replace(path, standing, bytes)?);
        }
        outputs.add(paths.resolved(), record::text(config, paths, version, inputs, &tables))?;
        let [summary, _] = tables;
        let (figure, mut findings) = (figure::draw(config, paths, summary)?, findings::of(results));
        match figure.has_marks() {
            true => findings.extend(figure::stage(&mut outputs, paths, &figure)?),
            false => warn(&format!(
                "{}, so {} was not drawn; choose another `y`, and use `runner plot`",
                figure::lacking(config, paths),
                paths.png().display()
            )),
        }
        notes.extend(findings.iter().map(|finding| format!("{}: {finding}", config.name)));
        let written = outputs.commit()?;
        console.remark(&notes).map(|()| written)
    }
}

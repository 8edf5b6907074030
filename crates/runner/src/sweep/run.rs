//! Computes a config's units or merges its shards, and writes its outputs.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, anyhow, ensure};
use graphio::sha256;
use rayon::prelude::*;
use scenario::text::count;
use scenario::{Command, ErrorKind, Instance};

use super::check::{Checked, Group, on_replicate};
use super::invalid::{Invalid, OFFER};
use super::measure::Measurer;
use super::paths::Paths;
use super::shard::Shard;
use super::store::{self, Store};
use super::unit::{Finished, Point, Unit};
use super::{figure, findings, kept, merge, record, tables};
use crate::config::Config;
use crate::config::measures::rivals;
use crate::console::{Console, warn};
use crate::outputs::Outputs;
use crate::table::to_csv;
use crate::versions;

pub struct Sweep {
    pub config: Config,
    pub paths: Paths,
    checked: Checked,
    /// Each input file, as the config names it, with its SHA-256 hash.
    inputs: Vec<(String, String)>,
    /// The number of each point's first unit, followed by the total number of units.
    first_units: Vec<usize>,
}

/// A unit of this run, with its group and its key in the store.
struct Task<'a> {
    unit: Unit,
    group: &'a Group,
    key: String,
}

/// The files that a run wrote, and the counts of units that it reused and computed.
#[derive(Default)]
pub struct Tally {
    pub files: Vec<PathBuf>,
    pub reused: usize,
    pub computed: usize,
    /// The number of points that were skipped as impossible. In contrast, `reused` and `computed`
    /// count units.
    pub skipped: usize,
}

impl Sweep {
    /// Checks every point, so that a mistake is reported before any work is done.
    pub fn prepare(config: Config, paths: Paths) -> Result<Self> {
        let checked = Checked::new(&config)?;
        let hash = |name: &str| {
            let path = graphio::split_sheet(&config.directory().join(name)).0;
            let bytes =
                std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
            Ok((name.into(), sha256(&bytes)))
        };
        let inputs = config.grid.paths().into_iter().map(hash).collect::<Result<_>>()?;
        let mut first_units = vec![0];
        for point in 0..config.grid.len() {
            first_units.push(first_units[point] + config.replicates_of(point));
        }
        Ok(Self { config, paths, checked, inputs, first_units })
    }

    /// Returns the notes on keys that have no effect, and the cautions of the points.
    pub fn notes(&self) -> &[String] {
        &self.checked.notes
    }

    /// Returns the doubts about the reading of any point's files.
    pub fn doubts(&self) -> &[String] {
        &self.checked.doubts
    }

    /// Returns the number of points that are known to be impossible before any is run, and notes on
    /// why.
    pub fn skipped(&self) -> (usize, Vec<String>) {
        (self.checked.invalid.len(), self.checked.invalid.notes(&self.config))
    }

    pub fn graph_count(&self) -> usize {
        let is_run =
            |group: &&Group| group.points.iter().any(|&point| !self.checked.invalid.has(point));
        let of_group = |group: &Group| {
            if group.fixed.is_some() { 1 } else { self.config.replicates_of(group.points[0]) }
        };
        self.checked.groups.iter().filter(is_run).map(of_group).sum()
    }

    /// Returns every unit, with units that share a graph next to each other. A stored shard is a
    /// contiguous range of this order, so the order must not change.
    fn units(&self) -> Vec<(&Group, Unit)> {
        let mut units = Vec::new();
        for group in &self.checked.groups {
            for replicate in 0..self.config.replicates_of(group.points[0]) {
                units.extend(group.points.iter().map(|&point| (group, Unit { point, replicate })));
            }
        }
        units
    }

    /// Returns the number of a unit. Units are numbered by point and then by replicate.
    fn number(&self, unit: Unit) -> usize {
        self.first_units[unit.point] + unit.replicate
    }

    fn fingerprint(&self) -> String {
        let hashes: String = self.inputs.iter().map(|(_, hash)| hash.as_str()).collect();
        // The fingerprint includes this flag, because shards run without the proved factor cannot
        // fill a table that has it.
        let proves = if self.config.proves() { "proved" } else { "" };
        sha256((self.config.resolved() + &hashes + proves).as_bytes())
    }

    /// Returns an error if the run would overwrite an edited file. A shard writes no tables, so it
    /// always passes.
    pub fn refuse_to_replace_edits(&self, shard: Option<Shard>) -> Result<()> {
        if shard.is_some() {
            return Ok(());
        }
        record::refuse_to_replace_edits(&self.paths)?;
        kept::refuse_to_replace_edits(&self.config, &self.paths)
    }

    /// Runs the sweep or one shard of it. With `is_fresh`, no stored result is reused.
    pub fn run(&self, shard: Option<Shard>, is_fresh: bool, console: Console) -> Result<Tally> {
        let (config, units) = (&self.config, self.units());
        let Checked { readings, routine_readings, .. } = &self.checked;
        let is_shown =
            |note: &&String| console.shows_routine_notes() || !routine_readings.contains(*note);
        console.remark(&Vec::from_iter(readings.iter().filter(is_shown).cloned()))?;
        let hashes = BTreeMap::from_iter(self.inputs.iter().map(|(path, hash)| (&**path, &**hash)));
        let own = &units[shard.map_or(0..units.len(), |shard| shard.range(units.len()))];
        let tasks = Vec::from_iter(own.iter().map(|&(group, unit)| Task {
            unit,
            group,
            key: store::key(config, unit, &hashes),
        }));
        let possible =
            Vec::from_iter(tasks.iter().filter(|task| !self.checked.invalid.has(task.unit.point)));

        let _lock = self.paths.lock(shard)?;
        let wanted = HashSet::from_iter(possible.iter().map(|task| &task.key));
        let store = Store::open(&self.paths, shard, (!is_fresh).then_some(&wanted))?;
        let (done, left): (Vec<&Task<'_>>, Vec<_>) =
            possible.iter().partition(|task| store.has(&task.key));
        let notes = store.notes.iter().cloned().chain(on_reuse(&done, &left));
        console.remark(&Vec::from_iter(notes.map(|note| format!("{}: {note}", config.name))))?;

        let invalid = self.compute(&left, &store, console)?;
        let stored = store.close()?;
        if shard.is_none() {
            invalid.refuse(config)?;
        }
        console.remark(&invalid.notes(config))?;
        let result = |task: &Task<'_>| {
            let found = stored.get(&task.key).filter(|_| !invalid.has(task.unit.point));
            (self.number(task.unit), found.cloned().unwrap_or_else(Finished::invalid))
        };
        let mut results = BTreeMap::from_iter(tasks.iter().map(result));
        results
            .values_mut()
            .for_each(|own| own.tables.retain(|name, _| config.keep.contains(&name.as_str())));
        let files = match shard {
            Some(shard) => {
                let mut outputs = Outputs::default();
                outputs.add(
                    self.paths.shard(shard),
                    merge::text_of_shard(shard, self.fingerprint(), &results),
                )?;
                outputs.commit()?
            }
            None => self.write_outputs(
                &self.possible_points(results.into_values().collect()),
                versions::CURRENT,
                console,
            )?,
        };
        Ok(Tally { files, reused: done.len(), computed: left.len(), skipped: invalid.len() })
    }

    /// Computes `tasks` and puts their results in the store. Returns the impossible points,
    /// including any that were found only by running them.
    fn compute(&self, tasks: &[&Task<'_>], store: &Store, console: Console) -> Result<Invalid> {
        let (config, invalid) = (&self.config, Mutex::new(self.checked.invalid.clone()));
        let bar = console.progress_bar(&config.name, tasks.len());
        let measure_all = |batch: &[&Task<'_>], instance: &Instance| {
            let mut measurer = Measurer::new(instance, config);
            // Points that differ only in a parameter of another family have the same key, and are
            // computed once.
            for &Task { unit: Unit { point, replicate }, ref key, .. } in
                batch.iter().copied().filter(|task| !store.has(&task.key))
            {
                let rivals = Vec::from_iter(rivals(&config.grid.value(point, "compare")));
                match measurer.measure(&config.options(point, replicate)?, &rivals)? {
                    Ok(finished) => store.record(key, finished)?,
                    Err(error) => {
                        let error = on_replicate(config, point, replicate, error);
                        let may_skip = error.kind == ErrorKind::Value && config.grid.len() > 1;
                        ensure!(
                            config.skips_invalid,
                            "{}{}",
                            config.explain(point, &error),
                            if may_skip { format!(". {OFFER}") } else { String::new() }
                        );
                        invalid
                            .lock()
                            .unwrap_or_else(PoisonError::into_inner)
                            .add(config, point, error)?;
                    }
                }
                bar.inc(1);
            }
            anyhow::Ok(())
        };
        let run_on_one_graph = |batch: &[&Task<'_>]| {
            let Task { unit, group, .. } = batch[0];
            group.on_network(config, *unit, |instance| measure_all(batch, instance))
        };
        let batches = Vec::from_iter(tasks.chunk_by(|a, b| {
            std::ptr::eq(a.group, b.group) && a.unit.replicate == b.unit.replicate
        }));
        // Points that choose plans run one at a time, because a solver uses every core and may fill
        // the memory budget.
        let failure = match config.kind.command() {
            Command::Immunize => batches.iter().find_map(|batch| run_on_one_graph(batch).err()),
            _ => batches
                .par_iter()
                .with_max_len(1)
                .find_map_first(|batch| run_on_one_graph(batch).err()),
        };
        failure.map_or_else(|| invalid.into_inner().map_err(|_| anyhow!("a thread failed")), Err)
    }

    pub fn merge(&self, console: Console) -> Result<Vec<PathBuf>> {
        let numbers = Vec::from_iter(self.units().iter().map(|&(_, unit)| self.number(unit)));
        let (results, version) = merge::gather(&self.paths, &self.fingerprint(), &numbers)?;
        let (points, all) = (self.possible_points(results), self.config.grid.len());
        ensure!(
            !points.is_empty(),
            "{}: no point is possible; the shards' logs say why",
            self.config.path.display()
        );
        let left_out = (points.len() < all).then(|| {
            format!(
                "{}: left out {} of the {} points, as impossible",
                self.config.name,
                count(all - points.len()),
                count(all)
            )
        });
        console.remark(left_out.as_slice())?;
        let _lock = self.paths.lock(None)?;
        self.write_outputs(&points, &version, console)
    }

    /// Groups `results`, which are in the order of their units, into points. One impossible
    /// replicate excludes its whole point, because a mean over the remaining replicates would be
    /// biased.
    fn possible_points(&self, results: Vec<Finished>) -> Vec<Point> {
        let mut results = results.into_iter();
        let point = |index| Point {
            index,
            replicates: results.by_ref().take(self.config.replicates_of(index)).collect(),
        };
        (0..self.config.grid.len())
            .map(point)
            .filter(|point| !point.replicates.iter().any(Finished::is_invalid))
            .collect()
    }

    fn write_outputs(
        &self,
        points: &[Point],
        version: &str,
        console: Console,
    ) -> Result<Vec<PathBuf>> {
        let Self { config, paths, inputs, .. } = self;
        let (summary, replicates) = tables::build(config, points);
        let tables = [to_csv(&summary)?, to_csv(&replicates)?];
        let (mut outputs, mut notes) = (Outputs::default(), Vec::new());
        for (path, bytes) in paths.tables().into_iter().zip(&tables) {
            let standing = record::standing(paths, &path);
            notes.extend(outputs.replace(path, standing, bytes)?);
        }
        outputs.add(paths.resolved(), record::text(config, paths, version, inputs, &tables))?;
        let (figure, mut findings) =
            (figure::draw(config, paths, |table| Ok(tables[table].clone()))?, findings::of(points));
        match figure.has_marks() {
            true => findings.extend(figure::stage(&mut outputs, paths, &figure)?),
            false => warn(&format!(
                "{}, so {} was not drawn; choose another measure, and use `runner plot`",
                figure::lacking(config, paths),
                paths.png().display()
            )),
        }
        notes.extend(findings.iter().map(|finding| format!("{}: {finding}", config.name)));
        let mut written = outputs.commit()?;
        written.extend(kept::write(config, paths, &self.checked.groups, points)?);
        notes.extend(kept::on_leftovers(config, paths));
        console.remark(&notes).map(|()| written)
    }
}

/// Returns a note on how much of the work is already `done`, if any is.
fn on_reuse(done: &[&Task<'_>], left: &[&Task<'_>]) -> Option<String> {
    let [started, unfinished] =
        [done, left].map(|tasks| BTreeSet::from_iter(tasks.iter().map(|task| task.unit.point)));
    let (finished, points) =
        (started.difference(&unfinished).count(), started.union(&unfinished).count());
    let units = done.len() + left.len();
    let replicates = if units > points {
        format!(", and {} of their {} replicates", count(done.len()), count(units))
    } else {
        String::new()
    };
    (!done.is_empty()).then(|| {
        format!(
            "reusing {} of {} points{replicates}; --fresh computes them all",
            count(finished),
            count(points)
        )
    })
}

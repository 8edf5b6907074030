//! Implements the key `keep`, which writes each replicate's graph, cases and plan to files, with
//! the command that reruns that replicate alone.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use graphio::{Format, sha256};
use scenario::Table;

use super::audit::RERUN_SAMPLES;
use super::check::Group;
use super::paths::Paths;
use super::unit::{Finished, Point, Unit};
use crate::config::{Config, KEEPABLE};
use crate::outputs::{Outputs, Standing};
use crate::table::to_csv;

pub const INDEX: &str = "index.csv";
/// The file that lists the hash of each written file, in the format of `sha256sum`. It
/// distinguishes the program's files from a user's.
const HASHES: &str = "SHA256SUMS";
/// The number of files to commit at a time. It is limited because staged files stay open.
const BATCH: usize = 100;

/// Returns the recorded hashes of each file. After a killed run, a file may have two.
fn recorded(folder: &Path) -> BTreeMap<String, Vec<String>> {
    let path = folder.join(HASHES);
    let text =
        path.is_file().then(|| std::fs::read_to_string(&path).ok()).flatten().unwrap_or_default();
    let mut hashes = BTreeMap::<String, Vec<String>>::new();
    for (hash, name) in text.lines().filter_map(|line| line.split_once("  ")) {
        // Recorded files may later be removed, so a name that leads out of the folder is ignored.
        if Path::new(name).components().all(|part| matches!(part, std::path::Component::Normal(_)))
        {
            hashes.entry(name.into()).or_default().push(hash.into());
        }
    }
    hashes
}

fn refuse_to_replace(path: &Path, hashes: Option<&Vec<String>>) -> Result<()> {
    let hashes = Vec::from_iter(hashes.into_iter().flatten().map(String::as_str));
    Standing::of(path, [&hashes, &[]], |_| Standing::Theirs).refuse_to_replace(path)
}

/// Returns an error, before the work starts, if a kept file was edited or is an input of the
/// config.
pub(super) fn refuse_to_replace_edits(config: &Config, paths: &Paths) -> Result<()> {
    if config.keep.is_empty() {
        return Ok(());
    }
    let folder = paths.kept();
    let real = |path: &Path| std::fs::canonicalize(graphio::split_sheet(path).0).ok();
    for input in config.grid.paths() {
        let is_inside = real(&config.directory().join(input))
            .zip(real(&folder))
            .is_some_and(|(input, folder)| input.starts_with(folder));
        ensure!(
            !is_inside,
            "`keep` would replace the input {input}; copy it out of {}, or rename the config",
            folder.display()
        );
    }
    recorded(&folder)
        .iter()
        .try_for_each(|(name, hashes)| refuse_to_replace(&folder.join(name), Some(hashes)))
}

/// Writes the kept files. Each file's hash is recorded before the file is in place, so a killed run
/// leaves no file that the next run would mistake for a user's.
struct Writer {
    folder: PathBuf,
    /// The hashes from earlier runs and from this run so far.
    known: BTreeMap<String, Vec<String>>,
    written: BTreeMap<String, Vec<String>>,
    batch: Vec<(String, Vec<u8>)>,
}

impl Writer {
    fn add(&mut self, name: &str, bytes: Vec<u8>) -> Result<()> {
        let (path, hash) = (self.folder.join(name), sha256(&bytes));
        self.written.insert(name.into(), vec![hash.clone()]);
        if path.is_file() && std::fs::read(&path).is_ok_and(|earlier| earlier == bytes) {
            return Ok(());
        }
        refuse_to_replace(&path, self.known.get(name))?;
        self.known.entry(name.into()).or_default().push(hash);
        self.batch.push((name.into(), bytes));
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let mut outputs = Outputs::default();
        outputs.add(self.folder.join(HASHES), listing(&self.known))?;
        self.batch
            .drain(..)
            .try_for_each(|(name, bytes)| outputs.add(self.folder.join(name), bytes))?;
        outputs.commit().map(drop)
    }

    /// Commits the remaining files, and removes the files that earlier runs wrote and this run did
    /// not.
    fn finish(mut self) -> Result<()> {
        self.flush()?;
        let stale = self
            .known
            .keys()
            .filter(|name| !self.written.contains_key(*name))
            .map(|name| self.folder.join(name));
        let (stale, mut outputs) =
            (Vec::from_iter(stale.filter(|path| path.is_file())), Outputs::default());
        stale.iter().for_each(|path| outputs.remove(path.clone()));
        outputs.add(self.folder.join(HASHES), listing(&self.written))?;
        outputs.commit()?;
        // Removing a folder fails if it still holds something, which is intended.
        stale
            .iter()
            .filter_map(|path| path.parent())
            .for_each(|folder| _ = std::fs::remove_dir(folder));
        Ok(())
    }
}

fn listing(hashes: &BTreeMap<String, Vec<String>>) -> String {
    hashes
        .iter()
        .flat_map(|(name, own)| own.iter().map(move |hash| format!("{hash}  {name}\n")))
        .collect()
}

/// Writes the graph of every unit of `points`, and returns the name of each unit's file.
fn write_graphs(
    config: &Config,
    groups: &[Group],
    points: &[Point],
    writer: &mut Writer,
) -> Result<BTreeMap<Unit, String>> {
    let (mut names, mut number) = (BTreeMap::new(), 0);
    for group in groups {
        let own = Vec::from_iter(
            group
                .points
                .iter()
                .filter(|&&point| points.binary_search_by_key(&point, |own| own.index).is_ok()),
        );
        let Some(&&first) = own.first() else { continue };
        number += 1;
        for replicate in 0..config.replicates_of(first) {
            let name = match group.fixed {
                Some(_) => format!("graphs/graph-{number}.graphml"),
                None => format!("graphs/graph-{number}-replicate-{}.graphml", replicate + 1),
            };
            if !writer.written.contains_key(&name) {
                let mut bytes = Vec::new();
                group.on_network(config, Unit { point: first, replicate }, |instance| {
                    Ok(instance.export().write(Format::GraphMl, ',', &mut bytes)?)
                })?;
                writer.add(&name, bytes)?;
                // A graph may be large, so it is written at once and not held for a batch.
                if !writer.batch.is_empty() {
                    writer.flush()?;
                }
            }
            names.extend(own.iter().map(|&&point| (Unit { point, replicate }, name.clone())));
        }
    }
    Ok(names)
}

fn command(config: &Config, unit: Unit, finished: &Finished) -> Result<String> {
    let mut options = config.options(unit.point, unit.replicate)?;
    options.samples =
        finished.measured.get(RERUN_SAMPLES).map(|&samples| samples as usize).or(options.samples);
    Ok(options.command_line(config.command(unit.point)))
}

/// Returns a note if the config no longer has `keep` but an earlier run's kept files are still
/// there.
pub(super) fn on_leftovers(config: &Config, paths: &Paths) -> Option<String> {
    (config.keep.is_empty() && paths.kept().join(INDEX).is_file()).then(|| {
        format!(
            "{}: {} is from an earlier run, and was left as it is, since the config has no `keep`",
            config.name,
            paths.kept().display()
        )
    })
}

/// Writes the files that `keep` names. Returns the index, which has a row for each replicate, if
/// the config keeps anything.
pub(super) fn write(
    config: &Config,
    paths: &Paths,
    groups: &[Group],
    points: &[Point],
) -> Result<Option<PathBuf>> {
    if config.keep.is_empty() {
        return Ok(None);
    }
    let folder = paths.kept();
    let mut writer = Writer {
        known: recorded(&folder),
        folder: folder.clone(),
        written: BTreeMap::new(),
        batch: Vec::new(),
    };
    let graphs = match config.keep.contains(&KEEPABLE[0]) {
        true => write_graphs(config, groups, points, &mut writer)?,
        false => BTreeMap::new(),
    };
    let (mut units, mut commands, mut files) =
        (Vec::new(), Vec::new(), HashMap::<_, Vec<_>>::new());
    for (row, point) in (1..).zip(points) {
        for (replicate, finished) in point.replicates.iter().enumerate() {
            let unit = Unit { point: point.index, replicate };
            for &what in &config.keep {
                let name = format!("point-{row}/replicate-{}.{what}.csv", replicate + 1);
                let table = finished.tables.get(what);
                table.iter().try_for_each(|text| writer.add(&name, text.as_bytes().into()))?;
                let graph = graphs.get(&unit).filter(|_| what == KEEPABLE[0]);
                files.entry(what).or_default().push(table.map(|_| name).or(graph.cloned()));
            }
            if writer.batch.len() >= BATCH {
                writer.flush()?;
            }
            commands.push(command(config, unit, finished)?);
            units.push(unit);
        }
    }
    let mut index = Table::default();
    for axis in config.grid.shown() {
        index.push(axis.name, units.iter().map(|unit| config.grid.value(unit.point, axis.name)));
    }
    index.push("replicate", units.iter().map(|unit| unit.replicate + 1));
    // The columns have a prefix, because the grid itself may have the keys `infected` and `plan`.
    config.keep.iter().for_each(|what| {
        index.push(&format!("kept_{what}"), files.remove(what).unwrap_or_default())
    });
    index.push("command", commands);
    writer.add(INDEX, to_csv(&index)?)?;
    writer.finish().map(|()| Some(folder.join(INDEX)))
}

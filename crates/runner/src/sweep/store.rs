//! The store of finished units, which lets a sweep compute each unit only once.
//!
//! The store is content-addressed: a unit's key is a hash of everything that determines its result,
//! and not its position in the grid. An edited grid therefore reuses the units that it shares with
//! the earlier grid. Each run appends to its own file as units finish, and also reads the files of
//! the sweep's other shards.

use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use graphio::sha256;
use scenario::Options;
use scenario::text::count;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::paths::Paths;
use super::shard::Shard;
use super::unit::{Finished, Unit};
use crate::config::{Config, paths_in};
use crate::outputs::Outputs;
use crate::versions;

/// Returns the key of a unit in the store. `hashes` maps the path of each input file, as the config
/// writes it, to its SHA-256 hash.
pub(super) fn key(config: &Config, unit: Unit, hashes: &BTreeMap<&str, &str>) -> String {
    let mut values = BTreeMap::from_iter(config.values(unit.point, unit.replicate));
    // A value that equals its default is left out of the key. The exception is `strength`, because
    // setting it gives each arc its own probability, which changes how outbreaks are sampled.
    values.retain(|name, value| {
        name == "strength"
            || Options::spec(name).is_none_or(|spec| spec.default.as_ref() != Some(value))
    });
    let files = values.iter().flat_map(|(name, value)| paths_in(name, std::slice::from_ref(value)));
    let contents = Vec::from_iter(files.map(|path| hashes.get(path)));
    let all =
        json!([config.kind.name(), config.proves(), config.seed, unit.replicate, values, contents]);
    sha256(all.to_string().as_bytes())[..32].into()
}

/// The first line of a store's file, which identifies the program that wrote it.
#[derive(PartialEq, Serialize, Deserialize)]
struct Maker {
    version: String,
    /// A hash that distinguishes builds of the same version from different source code.
    #[serde(default)]
    build: String,
}

impl Maker {
    fn current() -> Self {
        Self { version: versions::CURRENT.into(), build: versions::BUILD.into() }
    }
}

/// Finished units, by their keys.
type Results = BTreeMap<String, Finished>;

/// Returns the results in one file that this program can use, and a note on any that it cannot use.
fn read(path: &Path, is_own: bool) -> Result<(Results, Option<String>)> {
    let bytes = std::fs::read(path)
        .with_context(|| format!("cannot read {}; delete it, or add --fresh", path.display()))?;
    let (text, path) = (String::from_utf8_lossy(&bytes), path.display());
    // Another shard may be in the middle of writing its last line, so an incomplete last line is
    // ignored.
    let mut lines = text[..if is_own { text.len() } else { text.rfind('\n').unwrap_or(0) }].lines();
    let unusable = match lines.next().and_then(|line| serde_json::from_str::<Maker>(line).ok()) {
        Some(maker) if maker == Maker::current() => None,
        Some(Maker { version, .. }) if version != versions::CURRENT => {
            Some(format!("is from version {version}"))
        }
        Some(_) => Some("is from a program built from other source code".into()),
        None => Some("is damaged".into()),
    };
    if let Some(why) = unusable {
        return Ok((
            Results::new(),
            Some(format!("{path} {why}, so its points are computed again")),
        ));
    }
    let entries = Vec::from_iter(lines.filter(|line| !line.is_empty()).map(Finished::from_line));
    let note = match entries.iter().filter(|entry| entry.is_none()).count() {
        0 => None,
        1 => Some(format!("{path} has a damaged line, so that result is computed again")),
        many => Some(format!(
            "{path} has {} damaged lines, so those results are computed again",
            count(many)
        )),
    };
    Ok((entries.into_iter().flatten().collect(), note))
}

pub(super) struct Store {
    /// A sentence on each reason for which stored results were not used.
    pub notes: Vec<String>,
    path: PathBuf,
    file: File,
    results: Mutex<Results>,
}

impl Store {
    /// Opens the store with the results in this shard's own file, and the `wanted` results from
    /// other files. If `wanted` is `None`, the store starts empty. The caller must hold the shard's
    /// lock.
    pub(super) fn open(
        paths: &Paths,
        shard: Option<Shard>,
        wanted: Option<&HashSet<&String>>,
    ) -> Result<Self> {
        let (path, mut results, mut notes) = (paths.journal(shard), BTreeMap::new(), Vec::new());
        if let Some(wanted) = wanted {
            for file in paths.journals() {
                let (entries, note) = read(&file, file == path)?;
                results.extend(
                    entries.into_iter().filter(|(key, _)| file == path || wanted.contains(key)),
                );
                notes.extend(note.map(|note| (file == path, note)));
            }
            // Damage to another shard's file is never repaired here, so it is mentioned only if a
            // wanted result is missing.
            let is_complete = wanted.iter().all(|&key| results.contains_key(key));
            notes.retain(|(is_own, _)| *is_own || !is_complete);
        }
        save(&path, &results)?;
        let file = File::options()
            .append(true)
            .open(&path)
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self {
            notes: notes.into_iter().map(|own| own.1).collect(),
            path,
            file,
            results: Mutex::new(results),
        })
    }

    fn locked(&self) -> MutexGuard<'_, Results> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.locked().contains_key(key)
    }

    pub(super) fn record(&self, key: &str, finished: Finished) -> Result<()> {
        let (line, mut results) = (finished.to_line(key), self.locked());
        (&self.file)
            .write_all(line.as_bytes())
            .with_context(|| format!("cannot write {}", self.path.display()))?;
        results.insert(key.into(), finished);
        Ok(())
    }

    /// Rewrites the file sorted by key, so that its bytes do not depend on which thread finished
    /// first. Returns the results.
    pub(super) fn close(self) -> Result<Results> {
        drop(self.file);
        let results = self.results.into_inner().unwrap_or_else(PoisonError::into_inner);
        save(&self.path, &results).map(|()| results)
    }
}

fn save(path: &Path, results: &Results) -> Result<()> {
    let mut text = serde_json::to_string(&Maker::current())? + "\n";
    text.extend(results.iter().map(|(key, finished)| finished.to_line(key)));
    let mut outputs = Outputs::default();
    outputs.add(path.into(), text)?;
    outputs.commit().map(drop)
}

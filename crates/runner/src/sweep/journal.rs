//! Finished units, a JSON line each, appended as they finish. A shard is a complete journal.
//!
//! Each line carries a checksum, so a line torn by a crash is dropped and computed again.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use graphio::sha256;
use serde::{Deserialize, Serialize};

use super::paths::Paths;
use super::shard::Shard;
use crate::outputs::{Outputs, create_directory};
use crate::versions;

/// Raise this, and keep reading the old one, if the lines ever change.
pub const FORMAT: u32 = 1;

/// One unit's numbers, by name. A histogram's names are its degrees.
pub type Measured = BTreeMap<String, f64>;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub format: u32,
    pub version: String,
    /// Of the resolved config and the files that it names.
    pub fingerprint: String,
    pub shard: Option<Shard>,
}

impl Header {
    pub fn new(fingerprint: String, shard: Option<Shard>) -> Self {
        Self { format: FORMAT, version: versions::CURRENT.into(), fingerprint, shard }
    }
}

fn line(key: usize, measured: &Measured) -> String {
    let body = serde_json::json!([key, measured]).to_string();
    format!("{} {body}\n", &sha256(body.as_bytes())[..8])
}

/// The header, and every line that is intact.
pub fn parse(bytes: &[u8]) -> Option<(Header, BTreeMap<usize, Measured>)> {
    let text = String::from_utf8_lossy(bytes);
    let mut lines = text.lines();
    let header = serde_json::from_str(lines.next()?).ok()?;
    let intact = |line: &str| {
        let (_, body) = line
            .split_once(' ')
            .filter(|(checksum, body)| **checksum == sha256(body.as_bytes())[..8])?;
        serde_json::from_str::<(usize, Measured)>(body).ok()
    };
    Some((header, lines.filter_map(intact).collect()))
}

pub struct Journal {
    /// The version that had done some of this work, if it is another. Its results are not used.
    pub other_version: Option<String>,
    path: PathBuf,
    header: Header,
    file: File,
    results: Mutex<BTreeMap<usize, Measured>>,
}

impl Journal {
    /// Keeps what an earlier run of the very same work finished, and nothing else. The caller holds
    /// the lock.
    pub fn open(paths: &Paths, header: Header) -> Result<Self> {
        create_directory(&paths.parts())?;
        let path = paths.journal(header.shard);
        let cannot_write = || format!("cannot write {}", path.display());
        let mut file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path)
            .with_context(cannot_write)?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).with_context(|| format!("cannot read {}", path.display()))?;
        let mut other_version = None;
        let mut earlier = |bytes: &[u8]| {
            let (earlier, results) = parse(bytes)?;
            if earlier.fingerprint == header.fingerprint && earlier.version != header.version {
                other_version = Some(earlier.version.clone());
            }
            (earlier == header).then_some(results)
        };
        let resumed = earlier(&bytes);
        let start = match resumed {
            Some(_) => "\n".to_owned(),
            None => file
                .set_len(0)
                .map(|()| serde_json::json!(header).to_string() + "\n")
                .with_context(cannot_write)?,
        };
        file.write_all(start.as_bytes()).with_context(cannot_write)?;

        let finished_shard =
            header.shard.and_then(|shard| earlier(&std::fs::read(paths.shard(shard)).ok()?));
        let results = Mutex::new(finished_shard.into_iter().chain(resumed).flatten().collect());
        Ok(Self { other_version, path, header, file, results })
    }

    fn locked(&self) -> MutexGuard<'_, BTreeMap<usize, Measured>> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has(&self, key: usize) -> bool {
        self.locked().contains_key(&key)
    }

    pub fn record(&self, key: usize, measured: Measured) -> Result<()> {
        let (line, mut results) = (line(key, &measured), self.locked());
        (&self.file)
            .write_all(line.as_bytes())
            .with_context(|| format!("cannot write {}", self.path.display()))?;
        results.insert(key, measured);
        Ok(())
    }

    /// In the order of their keys.
    pub fn results(&self) -> Vec<Measured> {
        self.locked().values().cloned().collect()
    }

    pub fn save_as(&self, path: PathBuf) -> Result<Vec<PathBuf>> {
        let mut text = serde_json::json!(self.header).to_string() + "\n";
        text.extend(self.locked().iter().map(|(&key, measured)| line(key, measured)));
        let mut outputs = Outputs::default();
        outputs.add(path, text)?;
        outputs.commit()
    }

    /// The outputs are safe by now, so a failure to tidy up is ignored.
    pub fn remove(self) {
        drop(self.file);
        _ = std::fs::remove_file(&self.path);
        _ = self.path.parent().map(std::fs::remove_dir);
    }
}

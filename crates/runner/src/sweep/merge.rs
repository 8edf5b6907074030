//! Writes the file of a shard, and merges the files of all shards.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::paths::Paths;
use super::shard::Shard;
use super::unit::Finished;
use crate::versions;

/// The version of the shard format. If the lines ever change, raise it and keep reading the old
/// version.
const FORMAT: u32 = 1;

/// The first line of a shard's file.
#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    version: String,
    /// The hash of the resolved config and of the files that it names.
    fingerprint: String,
    shard: Option<Shard>,
}

/// Returns the text of a shard's file. `results` are keyed by the number of their unit.
pub(super) fn text_of_shard(
    shard: Shard,
    fingerprint: String,
    results: &BTreeMap<usize, Finished>,
) -> String {
    let header = Header {
        format: FORMAT,
        version: versions::CURRENT.into(),
        fingerprint,
        shard: Some(shard),
    };
    let mut text = serde_json::json!(header).to_string() + "\n";
    text.extend(results.iter().map(|(number, finished)| finished.to_line(number)));
    text
}

/// Returns the header of a shard's file, and the results on its undamaged lines.
fn parse(bytes: &[u8]) -> Option<(Header, BTreeMap<usize, Finished>)> {
    let text = String::from_utf8_lossy(bytes);
    let mut lines = text.lines();
    Some((
        serde_json::from_str(lines.next()?).ok()?,
        lines.filter_map(Finished::from_line).collect(),
    ))
}

/// Returns every unit's result, keyed by the unit's number, and the version that computed them.
/// `keys` lists the units' numbers in the order that shards divide.
pub(super) fn gather(
    paths: &Paths,
    fingerprint: &str,
    keys: &[usize],
) -> Result<(Vec<Finished>, String)> {
    let files = std::fs::read_dir(paths.parts()).into_iter().flatten().flatten();
    let shards = files.filter_map(|file| Shard::of_file_name(file.file_name().to_str()?));
    let splits: BTreeSet<usize> = shards.map(|shard| shard.count).collect();
    // Files from an earlier run with another number of shards may still exist, so each number is
    // tried.
    let mut failures = Vec::new();
    for count in splits {
        match gather_split(paths, fingerprint, keys, count) {
            Ok(gathered) => return Ok(gathered),
            Err(failure) => failures.push(failure.to_string()),
        }
    }
    ensure!(
        !failures.is_empty(),
        "{} holds no finished shard; run the config with --shard I/N first",
        paths.parts().display()
    );
    bail!(
        "cannot merge {}: {}. Run those shards again; all must be from one version",
        paths.parts().display(),
        failures.join("; ")
    )
}

fn gather_split(
    paths: &Paths,
    fingerprint: &str,
    keys: &[usize],
    count: usize,
) -> Result<(Vec<Finished>, String)> {
    let (mut results, mut problems) = (BTreeMap::new(), Vec::new());
    // `first` holds the version of the first shard that has results, and the exact release that
    // made it.
    let mut first = None;
    for shard in (1..=count).map(|index| Shard { index, count }) {
        let mut add = || {
            let bytes = std::fs::read(paths.shard(shard)).ok().context("is missing")?;
            let (header, mut own) = parse(&bytes).context("is damaged")?;
            ensure!(header.format <= FORMAT, "is from the later version {}", header.version);
            ensure!(
                header.fingerprint == fingerprint,
                "is mismatched: it is from another config, seed or network"
            );
            ensure!(header.shard == Some(shard), "is mismatched: its file holds another shard");
            for &key in &keys[shard.range(keys.len())] {
                let finished = own.remove(&key).context("is damaged")?;
                let maker =
                    versions::maker(&header.version, |name| finished.measured.contains_key(name));
                let (_, first) =
                    first.get_or_insert_with(|| (header.version.clone(), maker.clone()));
                ensure!(*first == maker, "is mismatched: it is from {maker}, not {first}");
                results.insert(key, finished);
            }
            Ok(())
        };
        problems
            .extend(add().err().map(|problem| format!("shard {}/{count} {problem}", shard.index)));
    }
    ensure!(problems.is_empty(), "{}", problems.join("; "));
    Ok((results.into_values().collect(), first.unwrap_or_default().0))
}

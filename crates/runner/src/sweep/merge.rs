//! Joining shards.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};

use super::journal::{self, FORMAT, Header, Measured};
use super::paths::Paths;
use super::shard::Shard;
use crate::versions;

/// Every unit's result, and the version that made them. `keys` are in the order that is split.
pub(super) fn gather(
    paths: &Paths,
    expected: &Header,
    keys: &[usize],
) -> Result<(Vec<Measured>, String)> {
    let files = std::fs::read_dir(paths.parts()).into_iter().flatten().flatten();
    let shards = files.filter_map(|file| Shard::of_file_name(file.file_name().to_str()?));
    let splits: BTreeSet<usize> = shards.map(|shard| shard.count).collect();
    // Shards of an earlier split may still lie about, so each split is tried.
    let mut failures = Vec::new();
    for count in splits {
        match gather_split(paths, expected, keys, count) {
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
    expected: &Header,
    keys: &[usize],
    count: usize,
) -> Result<(Vec<Measured>, String)> {
    let (mut results, mut problems) = (BTreeMap::new(), Vec::new());
    // The version of the first shard with results, and what exactly made it.
    let mut first = None;
    for shard in (1..=count).map(|index| Shard { index, count }) {
        let mut add = || {
            let bytes = std::fs::read(paths.shard(shard)).ok().context("is missing")?;
            let (header, mut own) = journal::parse(&bytes).context("is damaged")?;
            ensure!(header.format <= FORMAT, "is from the later version {}", header.version);
            ensure!(
                header.fingerprint == expected.fingerprint,
                "is mismatched: it is from another config, seed or network"
            );
            ensure!(header.shard == Some(shard), "is mismatched: its file holds another shard");
            for &key in &keys[shard.range(keys.len())] {
                let measured = own.remove(&key).context("is damaged")?;
                let maker = versions::maker(&header.version, |name| measured.contains_key(name));
                let (_, first) =
                    first.get_or_insert_with(|| (header.version.clone(), maker.clone()));
                ensure!(*first == maker, "is mismatched: it is from {maker}, not {first}");
                results.insert(key, measured);
            }
            Ok(())
        };
        problems
            .extend(add().err().map(|problem| format!("shard {}/{count} {problem}", shard.index)));
    }
    ensure!(problems.is_empty(), "{}", problems.join("; "));
    Ok((results.into_values().collect(), first.unwrap_or_default().0))
}

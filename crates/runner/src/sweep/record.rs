//! The file `NAME.resolved.toml`, which records the config and inputs that made a sweep's tables,
//! and the tables' hashes.

use std::path::Path;

use anyhow::Result;
use graphio::sha256;

use super::paths::Paths;
use crate::config::Config;
use crate::outputs::{Standing, unfinished};
use crate::versions;

fn start_of_line(table: &Path) -> String {
    format!("# SHA-256 of its table {:?}: ", table.file_name().unwrap_or_default())
}

/// Returns the text of the record. `inputs` are file names with their hashes, and `tables` are the
/// bytes of [`Paths::tables`].
pub(super) fn text(
    config: &Config,
    paths: &Paths,
    version: &str,
    inputs: &[(String, String)],
    tables: &[Vec<u8>; 2],
) -> String {
    let mut text = format!(
        "# What made {}.csv. To run it again, put it beside the original config.\n",
        config.name
    );
    text.extend(inputs.iter().map(|(name, hash)| format!("# SHA-256 of {name:?}: {hash}\n")));
    // Version 1.0.0 recorded no hashes of tables, and its shards must merge to exactly the files
    // that it wrote.
    if version != versions::FIRST {
        let line = |(path, bytes): (_, &Vec<u8>)| start_of_line(path) + &sha256(bytes) + "\n";
        text.extend(paths.tables().iter().map(AsRef::as_ref).zip(tables).map(line));
    }
    let (resolved, plot) = (config.resolved(), config.layout.to_toml());
    text += &format!("version = \"{version}\"\n");
    text.extend(
        (!config.measures.is_empty())
            .then(|| format!("measures = {}\n", serde_json::json!(config.measures))),
    );
    text + &format!("{resolved}\n[plot]\n{plot}")
}

/// Returns whether `table`, which is one of [`Paths::tables`], is still as the sweep wrote it.
pub(super) fn standing(paths: &Paths, table: &Path) -> Standing {
    let record = Some(paths.resolved()).filter(|path| path.is_file());
    let record = record.and_then(|path| std::fs::read_to_string(path).ok()).unwrap_or_default();
    let (start, pending) = (start_of_line(table), unfinished(&paths.resolved()).join("\n"));
    let [hashes, pending] = [&record, &pending]
        .map(|text| Vec::from_iter(text.lines().filter_map(|line| line.strip_prefix(&start))));
    let is_ours = |header: &str| header.contains("_mean,") || header.contains("replicate,");
    Standing::of(table, [&hashes, &pending], |bytes| Standing::by_header(bytes, is_ours))
}

/// Returns an error if a table has been edited. Call this before the work starts.
pub(super) fn refuse_to_replace_edits(paths: &Paths) -> Result<()> {
    paths.tables().iter().try_for_each(|table| standing(paths, table).refuse_to_replace(table))
}

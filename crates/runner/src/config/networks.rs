//! The values of the key `network`: single files, and ensembles that a pattern or a list defines.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use scenario::as_list;
use serde_json::Value;

use super::document::Entry;

/// The files of one network, with paths as the config writes them.
#[derive(Clone, PartialEq)]
pub(super) enum Files {
    /// A single file, which every replicate uses.
    One(String),
    /// An ensemble, in which each file is one replicate.
    Ensemble(Vec<String>),
}

/// Each value of `network`, as result tables show it, with its files.
pub(super) struct Networks(pub Vec<(String, Files)>);

impl Files {
    pub(super) fn all(&self) -> &[String] {
        match self {
            Self::One(path) => std::slice::from_ref(path),
            Self::Ensemble(paths) => paths,
        }
    }
}

impl Networks {
    pub(super) fn read(entry: &Entry, directory: &Path) -> Result<Self> {
        let text = |value: &Value| {
            let forms = "a path in quotes, a list, or a table such as { name = \"graphs/*.csv\" }";
            value
                .as_str()
                .map(|path| path.trim().to_owned())
                .with_context(|| format!("`network` has the value {value}, but must be {forms}"))
        };
        let mut networks: Vec<(String, Files)> = Vec::new();
        for Entry { written: name, value, .. } in &entry.children {
            ensure!(
                !value.is_object(),
                "a name in `network` that has a dot must be in quotes, as in \"{name}.5\""
            );
            let mut each = Vec::new();
            for item in as_list(value) {
                each.push(files(&text(item)?, directory)?);
            }
            let all = Vec::from_iter(each.iter().flat_map(Files::all).cloned());
            ensure!(
                !all.is_empty() && !name.trim().is_empty(),
                "each entry of `network` needs a name and at least one file"
            );
            let own = if value.is_array() { Files::Ensemble(all) } else { each.remove(0) };
            networks.push((name.clone(), own));
        }
        for item in as_list(&entry.value).iter().filter(|_| !entry.value.is_object()) {
            let path = text(item)?;
            ensure!(
                networks.iter().all(|own| own.0 != path),
                "`network` has the value {item} twice"
            );
            networks.push((path.clone(), files(&path, directory)?));
        }
        ensure!(!networks.is_empty(), "`network` has no values, so the grid is empty");
        Ok(Self(networks))
    }

    /// Returns whether any network has a name other than the path of its single file.
    pub(super) fn have_names(&self) -> bool {
        self.0.iter().any(|(name, files)| *files != Files::One(name.clone()))
    }

    /// Returns the networks as an inline TOML table, with every pattern expanded.
    pub(super) fn to_toml(&self) -> String {
        let entry = |(name, files): &(String, Files)| {
            let quoted =
                Vec::from_iter(files.all().iter().map(|path| Value::from(&**path).to_string()))
                    .join(", ");
            let name = Value::from(&**name);
            match files {
                Files::One(_) => format!("{name} = {quoted}"),
                Files::Ensemble(_) => format!("{name} = [{quoted}]"),
            }
        };
        format!("{{ {} }}", Vec::from_iter(self.0.iter().map(entry)).join(", "))
    }
}

/// Expands a glob pattern. If a file exists whose name contains `*`, `?` or `[`, the path means
/// that file.
fn files(path: &str, directory: &Path) -> Result<Files> {
    let is_file = graphio::split_sheet(&directory.join(path)).0.exists();
    if is_file || !path.contains(['*', '?', '[']) {
        return Ok(Files::One(path.into()));
    }
    let is_relative = Path::new(path).is_relative();
    let directory = std::fs::canonicalize(Path::new(".").join(directory))?;
    let pattern = Path::new(&glob::Pattern::escape(&directory.to_string_lossy())).join(path);
    let options =
        glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let matches = match glob::glob_with(&pattern.to_string_lossy(), options) {
        Ok(matches) => matches,
        Err(error) => {
            bail!("`network` has the pattern `{path}`, which is not valid: {}", error.msg)
        }
    };
    let mut found = Vec::new();
    for file in matches {
        let file = file?;
        let written = file.strip_prefix(&directory).ok().filter(|_| is_relative).unwrap_or(&file);
        found.extend(file.is_file().then(|| written.to_string_lossy().into_owned()));
    }
    ensure!(
        !found.is_empty(),
        "`network` has the pattern `{path}`, which matches no file; check its spelling, and that it is relative to the config's folder, {}",
        directory.display()
    );
    found.sort_by_cached_key(|path| (with_numbers_padded(path), path.clone()));
    Ok(Files::Ensemble(found))
}

/// Returns a key for natural sorting, which puts `net-2` before `net-10`. Files added at the end
/// then leave the seeds of the others unchanged.
fn with_numbers_padded(path: &str) -> String {
    let letters = Vec::from_iter(path.chars());
    let runs =
        letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    runs.map(|run| {
        if run.starts_with(|c: char| c.is_ascii_digit()) { format!("{run:0>20}") } else { run }
    })
    .collect()
}

//! Files appear whole or not at all: a set is written aside in full, then renamed into place.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

const UNFINISHED: &str = ".unfinished";

#[derive(Default)]
pub struct Outputs {
    staged: Vec<(NamedTempFile, PathBuf)>,
}

pub fn create_directory(directory: &Path) -> Result<()> {
    std::fs::create_dir_all(directory)
        .with_context(|| format!("cannot create the directory {}", directory.display()))
}

impl Outputs {
    pub fn add(&mut self, path: PathBuf, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.add_with(path, |out| out.write_all(bytes.as_ref()))
    }

    pub fn add_with(
        &mut self,
        path: PathBuf,
        write: impl FnOnce(&mut BufWriter<&File>) -> std::io::Result<()>,
    ) -> Result<()> {
        let is_replaceable = std::fs::metadata(&path).map_or(true, |existing| existing.is_file());
        ensure!(
            is_replaceable,
            "cannot write {}: something that is not a file is in the way",
            path.display()
        );
        let directory =
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        create_directory(directory)?;
        let prefix = format!(".{}~", path.file_name().unwrap_or_default().display());
        remove_leftovers(directory, &prefix);
        let stage = || {
            // Making the file here gives it the usual permissions, not a temporary file's.
            let file = tempfile::Builder::new()
                .prefix(&prefix)
                .suffix(UNFINISHED)
                .make_in(directory, |path| File::create_new(path))?;
            let mut out = BufWriter::new(file.as_file());
            write(&mut out)?;
            out.into_inner()?.sync_all()?;
            std::io::Result::Ok(file)
        };
        let file = stage().with_context(|| format!("cannot write {}", path.display()))?;
        self.staged.push((file, path));
        Ok(())
    }

    pub fn commit(self) -> Result<Vec<PathBuf>> {
        let rename = |(file, path): (NamedTempFile, PathBuf)| {
            file.persist(&path)
                .map_err(|failure| failure.error)
                .with_context(|| format!("cannot write {}", path.display()))?;
            Ok(path)
        };
        self.staged.into_iter().map(rename).collect()
    }
}

/// What a killed run left behind. Failing to tidy up is no reason to stop.
fn remove_leftovers(directory: &Path, prefix: &str) {
    for entry in std::fs::read_dir(directory).into_iter().flatten().flatten() {
        if entry
            .file_name()
            .to_str()
            .is_some_and(|name| name.starts_with(prefix) && name.ends_with(UNFINISHED))
        {
            _ = std::fs::remove_file(entry.path());
        }
    }
}

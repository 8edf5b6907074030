//! The files that a command reads. The command must never replace or remove them.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use same_file::Handle;

#[derive(Default)]
pub struct FilesRead(Vec<PathBuf>);

impl FilesRead {
    /// Records an input. `path` is as the user gave it, so it may be `-` or end in `#SHEET`.
    pub fn add(&mut self, path: &Path) {
        self.0.push(graphio::split_sheet(path).0);
    }

    /// Returns the name under which the file at `path` is read, if it is an input. Files are
    /// compared by identity, so links are recognised.
    pub fn name_of(&self, path: &Path) -> Option<&Path> {
        // Only regular files are opened, because opening a pipe would wait for its writer.
        let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        let written = open(path)?;
        let is_same = |read: &&PathBuf| {
            let read = if read.as_os_str() == "-" { Handle::stdin().ok() } else { open(read) };
            read.is_some_and(|read| read == written)
        };
        self.0.iter().find(is_same).map(PathBuf::as_path)
    }

    pub fn refuse_to_replace(&self, outputs: impl IntoIterator<Item = PathBuf>) -> Result<()> {
        for output in outputs {
            if let Some(input) = self.name_of(&output) {
                bail!(
                    "writing {} would replace the input {}; move that file, or use another --out",
                    output.display(),
                    input.display()
                );
            }
        }
        Ok(())
    }
}

//! Decides whether an existing file is still as this program wrote it, from the hashes in a run's
//! record.

use std::path::Path;

use anyhow::{Result, ensure};
use graphio::sha256;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Standing {
    /// There is no file, or the file is empty.
    Free,
    /// This program wrote the file, and no one has edited it.
    Ours,
    /// The file looks like this program's output, but no record shows whether it was edited.
    Unverified,
    /// The file has been edited, or was written by someone else.
    Theirs,
}

impl Standing {
    /// Classifies the file at `path`. `hashes` are the recorded hashes for the file, and `pending`
    /// are those that a killed run was about to record. If there are no hashes, `by_looks` judges
    /// the file's bytes.
    pub fn of(
        path: &Path,
        [hashes, pending]: [&[&str]; 2],
        by_looks: impl FnOnce(&[u8]) -> Self,
    ) -> Self {
        // Opening a pipe would wait for its writer. Anything but a regular file is refused later,
        // when it is written.
        if !path.is_file() {
            return Self::Free;
        }
        let Ok(bytes) = std::fs::read(path) else { return Self::Theirs };
        let is_on_record = |bytes: &[u8]| hashes.contains(&sha256(bytes).as_str());
        // Git changes line endings on Windows, and that does not count as an edit.
        let as_checked_in = || String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        match hashes {
            _ if bytes.is_empty() => Self::Free,
            _ if pending.contains(&sha256(&bytes).as_str()) => Self::Ours,
            [] => by_looks(&bytes),
            _ if is_on_record(&bytes) || is_on_record(as_checked_in().as_bytes()) => Self::Ours,
            _ => Self::Theirs,
        }
    }

    /// Classifies a table that has no recorded hash, by whether `is_ours` accepts its first line.
    pub fn by_header(bytes: &[u8], is_ours: impl Fn(&str) -> bool) -> Self {
        let header = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
        if is_ours(String::from_utf8_lossy(header).trim_end()) {
            Self::Unverified
        } else {
            Self::Theirs
        }
    }

    /// Returns an error if the file must not be replaced. Call this before the work starts.
    pub fn refuse_to_replace(self, path: &Path) -> Result<()> {
        ensure!(
            self != Self::Theirs,
            "{} has been edited, or no earlier run records it, so it will not be replaced; move or delete it, or use another --out",
            path.display()
        );
        Ok(())
    }
}

//! Whether a file in the way is still as we wrote it. A run's record holds its files' hashes.

use std::path::Path;

use anyhow::{Result, ensure};
use graphio::sha256;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Standing {
    /// There is no file, or it is empty.
    Free,
    /// We wrote it, and no one has edited it.
    Ours,
    /// It looks like ours, but no record says whether it was edited.
    Unverified,
    /// It is edited, or someone else's.
    Theirs,
}

impl Standing {
    /// `hashes` are those on record for `path`. With none, `by_looks` judges its bytes. `pending` are those
    /// that a killed run was about to record.
    pub fn of(
        path: &Path,
        [hashes, pending]: [&[&str]; 2],
        by_looks: impl FnOnce(&[u8]) -> Self,
    ) -> Self {
        // Opening a pipe would wait for its writer. Writing refuses what is no file.
        if !path.is_file() {
            return Self::Free;
        }
        let Ok(bytes) = std::fs::read(path) else { return Self::Theirs };
        let is_on_record = |bytes: &[u8]| hashes.contains(&sha256(bytes).as_str());
        // Git changes line endings on Windows, which is no one's work.
        let as_checked_in = || String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        match hashes {
            _ if bytes.is_empty() => Self::Free,
            _ if pending.contains(&sha256(&bytes).as_str()) => Self::Ours,
            [] => by_looks(&bytes),
            _ if is_on_record(&bytes) || is_on_record(as_checked_in().as_bytes()) => Self::Ours,
            _ => Self::Theirs,
        }
    }

    /// For a table with no record, by whether `is_ours` accepts its first line.
    pub fn by_header(bytes: &[u8], is_ours: impl Fn(&str) -> bool) -> Self {
        let header = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
        if is_ours(String::from_utf8_lossy(header).trim_end()) {
            Self::Unverified
        } else {
            Self::Theirs
        }
    }

    /// For before the work starts.
    pub fn refuse_to_replace(self, path: &Path) -> Result<()> {
        ensure!(
            self != Self::Theirs,
            "{} has been edited, or no earlier run records it, so it will not be replaced; move or delete it, or use another --out",
            path.display()
        );
        Ok(())
    }
}

//! The names of the files that a sweep writes.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::shard::Shard;
use crate::config::Config;
use crate::outputs::Lock;
use crate::plot::{is_our_pdf, is_our_svg};

/// The paths of one config's output files.
pub struct Paths {
    out: PathBuf,
    name: String,
    /// Whether the config asks for each of [`VECTOR_FORMATS`].
    vectors: [bool; 2],
}

/// The extension of an optional vector format, and a test of whether a file is as this program drew
/// it.
type VectorFormat = (&'static str, fn(&[u8]) -> bool);
const VECTOR_FORMATS: [VectorFormat; 2] = [("svg", is_our_svg), ("pdf", is_our_pdf)];
const JOURNAL: &str = "journal";

impl Paths {
    pub fn new(out: &Path, config: &Config) -> Self {
        Self {
            out: out.into(),
            name: config.name.clone(),
            vectors: [config.layout.svg, config.layout.pdf],
        }
    }

    fn file(&self, directory: &str, ending: &str) -> PathBuf {
        self.out.join(directory).join(format!("{}.{ending}", self.name))
    }

    pub fn summary(&self) -> PathBuf {
        self.file("results", "csv")
    }

    /// Returns the paths of the summary table and of the replicates table.
    pub fn tables(&self) -> [PathBuf; 2] {
        [self.summary(), self.file("results", "replicates.csv")]
    }

    pub fn resolved(&self) -> PathBuf {
        self.file("results", "resolved.toml")
    }

    pub fn png(&self) -> PathBuf {
        self.file("figures", "png")
    }

    /// Returns the paths of the SVG and the PDF, for those that the config asks for.
    pub fn vectors(&self) -> [Option<PathBuf>; 2] {
        [0, 1].map(|at| self.vectors[at].then(|| self.file("figures", VECTOR_FORMATS[at].0)))
    }

    pub fn pictures(&self) -> impl Iterator<Item = PathBuf> {
        [self.png()].into_iter().chain(self.vectors().into_iter().flatten())
    }

    /// Returns the pictures that an earlier run drew and that this config no longer asks for.
    pub fn stale_pictures(&self) -> Vec<PathBuf> {
        let stale = |((ending, is_ours), is_wanted): (VectorFormat, bool)| {
            let path = self.file("figures", ending);
            (!is_wanted
                && path.is_file()
                && std::fs::read(&path).is_ok_and(|bytes| is_ours(&bytes)))
            .then_some(path)
        };
        VECTOR_FORMATS.into_iter().zip(self.vectors).filter_map(stale).collect()
    }

    /// Returns the folder for the files that `keep` names.
    pub fn kept(&self) -> PathBuf {
        self.file("results", "kept")
    }

    /// Takes the lock of this sweep or shard. Each has its own lock, so several can run at once.
    pub fn lock(&self, shard: Option<Shard>) -> Result<Lock> {
        let results = self.out.join("results");
        match shard {
            Some(shard) => Lock::take(
                &results,
                &format!("{}.{}", self.name, shard.file_name()),
                &self.shard(shard),
            ),
            None => Lock::take(&results, &self.name, &self.summary()),
        }
    }

    pub fn outputs(&self) -> Vec<PathBuf> {
        self.tables().into_iter().chain([self.resolved()]).chain(self.pictures()).collect()
    }

    /// Returns the folder that holds the store of finished units and the finished shards.
    pub fn parts(&self) -> PathBuf {
        self.file("results", "parts")
    }

    pub fn shard(&self, shard: Shard) -> PathBuf {
        self.parts().join(shard.file_name())
    }

    /// Returns the file of the store to which this run appends.
    pub fn journal(&self, shard: Option<Shard>) -> PathBuf {
        shard
            .map_or_else(|| self.parts().join("whole"), |shard| self.shard(shard))
            .with_extension(JOURNAL)
    }

    /// Returns every file of the store.
    pub fn journals(&self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(
            std::fs::read_dir(self.parts())
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path()),
        );
        files.retain(|path| path.is_file() && path.extension().is_some_and(|own| own == JOURNAL));
        files.sort();
        files
    }
}

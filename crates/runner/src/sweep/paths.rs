use std::path::{Path, PathBuf};

use anyhow::Result;

use super::shard::Shard;
use crate::config::Config;
use crate::outputs::Lock;

/// Where one config's files go.
pub struct Paths {
    out: PathBuf,
    name: String,
    svg: bool,
}

impl Paths {
    pub fn new(out: &Path, config: &Config) -> Self {
        Self { out: out.into(), name: config.name.clone(), svg: config.layout.svg }
    }

    fn file(&self, directory: &str, ending: &str) -> PathBuf {
        self.out.join(directory).join(format!("{}.{ending}", self.name))
    }

    pub fn summary(&self) -> PathBuf {
        self.file("results", "csv")
    }

    /// The summary, and the replicates.
    pub fn tables(&self) -> [PathBuf; 2] {
        [self.summary(), self.file("results", "replicates.csv")]
    }

    pub fn resolved(&self) -> PathBuf {
        self.file("results", "resolved.toml")
    }

    pub fn png(&self) -> PathBuf {
        self.file("figures", "png")
    }

    pub fn svg(&self) -> Option<PathBuf> {
        self.svg.then(|| self.file("figures", "svg"))
    }

    /// One that an earlier run drew, and that this config no longer asks for.
    pub fn stale_svg(&self) -> Option<PathBuf> {
        let is_ours = |path: &PathBuf| {
            path.is_file()
                && std::fs::read_to_string(path).is_ok_and(|text| crate::plot::is_our_svg(&text))
        };
        Some(self.file("figures", "svg")).filter(|path| !self.svg && is_ours(path))
    }

    /// Each config and each shard has its own, so they run side by side.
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
        self.tables().into_iter().chain([self.resolved(), self.png()]).chain(self.svg()).collect()
    }

    /// Holds the journals of unfinished runs, and the finished shards.
    pub fn parts(&self) -> PathBuf {
        self.file("results", "parts")
    }

    pub fn shard(&self, shard: Shard) -> PathBuf {
        self.parts().join(shard.file_name())
    }

    pub fn journal(&self, shard: Option<Shard>) -> PathBuf {
        shard
            .map_or_else(|| self.parts().join("whole"), |shard| self.shard(shard))
            .with_extension("journal")
    }
}

//! A shard, which is a part of a sweep that can run on its own machine.

use std::ops::Range;

use serde::{Deserialize, Serialize};

const MAX_SHARDS: usize = 100_000;

/// Shard number `index` of `count`, counted from 1.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub(super) index: usize,
    pub(super) count: usize,
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(index, count)| {
            Some((index.trim().parse().ok()?, count.trim().parse().ok()?))
        });
        match parts {
            Some((index, count)) if (1..=count).contains(&index) && count <= MAX_SHARDS => {
                Ok(Self { index, count })
            }
            _ => Err(format!(
                "write I/N with I from 1 to N, such as 1/4; N may be up to {MAX_SHARDS}"
            )),
        }
    }
}

impl Shard {
    pub(super) fn range(self, units: usize) -> Range<usize> {
        (self.index - 1) * units / self.count..self.index * units / self.count
    }

    pub(super) fn file_name(self) -> String {
        format!("shard-{}-of-{}.txt", self.index, self.count)
    }

    pub(super) fn of_file_name(name: &str) -> Option<Self> {
        name.strip_prefix("shard-")?.strip_suffix(".txt")?.replace("-of-", "/").parse().ok()
    }
}

//! A *unit* is one replicate of one point. Its result does not depend on any other unit, so units
//! can run in any order and on any machine, and each needs to run only once.

use std::collections::BTreeMap;

use graphio::sha256;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

/// The measures of one unit, by name. In a histogram, the names are the degrees.
pub type Measured = BTreeMap<String, f64>;

/// The name of the only measure of a unit whose point is impossible.
const IS_INVALID: &str = "is_invalid";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unit {
    pub point: usize,
    /// The index of the replicate, counted from 0.
    pub replicate: usize,
}

/// The result of running a unit.
#[derive(Clone, Default)]
pub struct Finished {
    pub measured: Measured,
    /// The unit's `infected` and `plan` tables as CSV, if it has them.
    pub tables: BTreeMap<String, String>,
}

impl Finished {
    pub fn invalid() -> Self {
        Self { measured: [(IS_INVALID.into(), 1.0)].into(), ..Self::default() }
    }

    pub fn is_invalid(&self) -> bool {
        self.measured.contains_key(IS_INVALID)
    }

    /// Returns the unit's line in a shard or a store: a checksum, followed by `key` and the result
    /// as JSON.
    pub fn to_line(&self, key: impl Serialize) -> String {
        let body = match self.tables.is_empty() {
            true => json!([key, self.measured]),
            false => json!([key, self.measured, self.tables]),
        }
        .to_string();
        format!("{} {body}\n", checksum(&body))
    }

    /// Parses a line written by [`Finished::to_line`], or returns `None` if the line is damaged.
    pub fn from_line<K: DeserializeOwned>(line: &str) -> Option<(K, Self)> {
        let (_, body) = line.split_once(' ').filter(|(sum, body)| **sum == checksum(body))?;
        let plain =
            serde_json::from_str(body).map(|(key, measured)| (key, measured, BTreeMap::new()));
        let (key, measured, tables) = plain.or_else(|_| serde_json::from_str(body)).ok()?;
        Some((key, Self { measured, tables }))
    }
}

fn checksum(body: &str) -> String {
    sha256(body.as_bytes())[..8].into()
}

/// The results of a point that was not skipped.
pub struct Point {
    pub index: usize,
    pub replicates: Vec<Finished>,
}

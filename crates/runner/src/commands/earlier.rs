//! Recognises the files that earlier runs of `evaluate` and `immunize` left in a folder.

use std::path::Path;

use serde_json::Value;

use crate::outputs::{Standing, unfinished};
use crate::table::holds_rows;

pub const SUMMARY: &str = "summary.json";
/// The name of an evaluation's summary, if [`SUMMARY`] already belongs to a plan or to another
/// program.
pub const EVALUATION: &str = "evaluation.json";
pub const REPORT: &str = "report.html";
/// The names of a report if [`REPORT`] already belongs to a plan or to another program. The first
/// goes with [`SUMMARY`] and the second with [`EVALUATION`].
pub const OTHER_REPORTS: [&str; 2] = ["summary.html", "evaluation.html"];
pub const PLAN: &str = "plan.csv";
pub const HOUSEHOLDS: &str = "households.csv";
pub const SAVINGS: &str = "saved.png";
/// The key under which a summary records the hashes of the other files. Summaries of version 1.0.0
/// lack it.
pub const HASHES: &str = "outputs";

/// The tables other than the plan that version 1.0.0 wrote, each with its header.
const FIRST_TABLES: [(&str, &str); 4] = [
    ("risk.csv", "node,risk_before,risk_after"),
    ("sizes.csv", "size,chance_before,chance_after"),
    ("curve.csv", "step,time,infected_before,infected_after"),
    (HOUSEHOLDS, "node,group"),
];

pub struct Earlier<'a> {
    folder: &'a Path,
    /// The folder's summary, or null if it has none that this program wrote.
    summary: Value,
    evaluation: Value,
    /// The summaries of runs that were killed while renaming their files into place.
    unfinished: Vec<Value>,
}

impl<'a> Earlier<'a> {
    pub fn read(folder: &'a Path) -> Self {
        let ours = |name: &str| {
            let path = Some(folder.join(name)).filter(|path| path.is_file())?;
            let summary: Value = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
            let keys = ["burden_before", "saved_stderr"];
            keys.iter().all(|key| summary.get(key).is_some()).then_some(summary)
        };
        let [summary, evaluation] =
            [SUMMARY, EVALUATION].map(|name| ours(name).unwrap_or_default());
        let texts =
            [SUMMARY, EVALUATION].into_iter().flat_map(|name| unfinished(&folder.join(name)));
        let unfinished = texts.filter_map(|text| serde_json::from_str(&text).ok()).collect();
        Self { folder, summary, evaluation, unfinished }
    }

    /// Returns whether the folder's summary belongs to a plan. Such a summary contains the plan and
    /// can reproduce it.
    pub fn has_plan(&self) -> bool {
        self.summary["plan"].is_array()
    }

    fn hashes_of(&self, name: &str) -> Vec<&str> {
        [&self.summary, &self.evaluation]
            .iter()
            .filter_map(|own| own[HASHES][name].as_str())
            .collect()
    }

    pub fn standing(&self, name: &str) -> Standing {
        let pending =
            Vec::from_iter(self.unfinished.iter().filter_map(|own| own[HASHES][name].as_str()));
        let path = self.folder.join(name);
        Standing::of(&path, [&self.hashes_of(name), &pending], |bytes| self.by_looks(name, bytes))
    }

    /// Returns whether the folder has a file of this name that this program did not write.
    pub fn is_foreign(&self, name: &str) -> bool {
        self.hashes_of(name).is_empty() && self.standing(name) == Standing::Theirs
    }

    /// Returns whether a file of this name was written together with the folder's plan.
    pub fn is_of_plan(&self, name: &str) -> bool {
        self.has_plan() && self.summary[HASHES][name].is_string()
    }

    fn by_looks(&self, name: &str, bytes: &[u8]) -> Standing {
        let has_first_summary = self.summary.is_object() && self.summary[HASHES].is_null();
        if let Some((_, header)) = FIRST_TABLES.iter().find(|table| table.0 == name) {
            return Standing::by_header(bytes, |own| own == *header);
        }
        let is_ours = match (name, self.summary["plan"].as_array()) {
            (SUMMARY, _) => self.summary.is_object(),
            // An `evaluation.json` without hashes is output of `--json` that a user saved.
            (EVALUATION, _) => self.evaluation[HASHES].is_object(),
            (PLAN, Some(picks)) => holds_rows(bytes, picks),
            // In version 1.0.0, `evaluate` wrote its summary over the plan's summary.
            (PLAN, None) if has_first_summary => {
                return Standing::by_header(bytes, |header| header.ends_with(",gain"));
            }
            _ if is_our_report(bytes) => return Standing::Unverified,
            _ if !is_our_picture(bytes) => false,
            _ if has_first_summary => true,
            _ => return Standing::Unverified,
        };
        if is_ours { Standing::Ours } else { Standing::Theirs }
    }
}

fn is_our_report(bytes: &[u8]) -> bool {
    String::from_utf8_lossy(&bytes[..bytes.len().min(200)])
        .contains(r#"name="generator" content="netimmunize "#)
}

/// Returns whether a PNG is as this program wrote it. Its pixel data directly follow the header,
/// whereas image editors insert their own chunks.
fn is_our_picture(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x89PNG") && bytes.get(37..41) == Some(b"IDAT")
}

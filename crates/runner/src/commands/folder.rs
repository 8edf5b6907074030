//! The folder of `evaluate --out` and `immunize --out`, which holds one run's files.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::Result;
use scenario::{Command, Options};
use serde_json::Value;

use crate::console::Console;
use crate::outputs::{FilesRead, Lock, Outputs};

pub const SUMMARY: &str = "summary.json";
const PLAN: &str = "plan.csv";
const HOUSEHOLDS: &str = "households.csv";
const SCORES: [&str; 3] = ["risk.csv", "sizes.csv", "sizes.png"];
const CURVES: [&str; 2] = ["curve.csv", "curve.png"];
const SAVINGS: &str = "saved.png";

pub struct Folder {
    path: PathBuf,
    read: FilesRead,
    _lock: Lock,
}

impl Folder {
    /// Refuses, before the work, what could not be written after it.
    pub fn take(path: &Path, command: Command, options: &Options, read: FilesRead) -> Result<Self> {
        let (chooses, scores) = (command == Command::Immunize, !options.plan_only());
        let mut names = vec![SUMMARY];
        names.extend(chooses.then_some(PLAN));
        names.extend((chooses || options.plan.is_some()).then_some(SAVINGS));
        names.extend(SCORES.iter().filter(|_| scores));
        names.extend(CURVES.iter().filter(|_| scores && options.step.is_some()));
        names.extend((chooses && options.household_threshold.is_some()).then_some(HOUSEHOLDS));
        read.refuse_to_replace(names.iter().map(|name| path.join(name)))?;
        Ok(Self { _lock: Lock::take(path, "runner", path)?, path: path.into(), read })
    }

    /// Writes `files`, and removes what is left of an earlier run. Returns the files written.
    pub fn fill(self, mut files: Vec<(String, Vec<u8>)>, console: Console) -> Result<Vec<PathBuf>> {
        let summary = self.earlier_summary();
        // `immunize` has always owned this name, but a folder for `evaluate` may hold another's.
        let is_foreign = summary.is_none()
            && std::fs::metadata(self.path.join(SUMMARY)).is_ok_and(|file| file.len() > 0);
        if is_foreign && files.iter().all(|(name, _)| name != PLAN) {
            files.retain(|(name, _)| name != SUMMARY);
        }
        self.read.refuse_to_replace(files.iter().map(|(name, _)| self.path.join(name)))?;

        let mut others = BTreeSet::from([SUMMARY, PLAN, HOUSEHOLDS, SAVINGS]);
        others.extend(SCORES.into_iter().chain(CURVES));
        let is_read = |name: &str| self.read.name_of(&self.path.join(name)).is_some();
        others.retain(|&name| {
            // A plan's households say what its groups are.
            let is_in_use = is_read(name) || (name == HOUSEHOLDS && is_read(PLAN));
            self.path.join(name).exists() && !is_in_use && files.iter().all(|file| file.0 != name)
        });
        let (mut outputs, mut notes) = (Outputs::default(), Vec::new());
        for name in others {
            let path = self.path.join(name);
            if self.is_ours(name, summary.as_ref()) {
                notes.push(format!("Removed {}, which was from an earlier run", path.display()));
                outputs.remove(path);
            } else {
                notes.push(format!("Left {} alone; it is not from this run", path.display()));
            }
        }
        for (name, bytes) in files {
            outputs.add(self.path.join(name), bytes)?;
        }
        let written = outputs.commit()?;
        console.remark(&notes)?;
        Ok(written)
    }

    fn earlier_summary(&self) -> Option<Value> {
        let path = Some(self.path.join(SUMMARY)).filter(|path| path.is_file())?;
        let summary: Value = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
        ["burden_before", "saved_stderr"]
            .iter()
            .all(|key| summary.get(key).is_some())
            .then_some(summary)
    }

    /// By its contents, since a user may have a file of the same name, or have edited ours.
    fn is_ours(&self, name: &str, summary: Option<&Value>) -> bool {
        let path = self.path.join(name);
        let open = || path.is_file().then(|| std::fs::File::open(&path).ok()).flatten();
        let starts = |header: &str| {
            let first = open().and_then(|file| BufReader::new(file).lines().next()?.ok());
            first.is_some_and(|first| first == header)
        };
        let is_picture_of = |table: &str| self.is_ours(table, summary) && is_our_picture(&path);
        match name {
            "risk.csv" => starts("node,risk_before,risk_after"),
            "sizes.csv" => starts("size,chance_before,chance_after"),
            "curve.csv" => starts("step,time,infected_before,infected_after"),
            "sizes.png" => is_picture_of("sizes.csv"),
            "curve.png" => is_picture_of("curve.csv"),
            SAVINGS => is_picture_of("risk.csv") || is_picture_of(PLAN),
            HOUSEHOLDS => {
                let has_groups =
                    summary.is_some_and(|summary| summary["plan"][0].get("group").is_some());
                has_groups && starts("node,group")
            }
            PLAN => summary
                .and_then(|summary| summary["plan"].as_array())
                .is_some_and(|picks| open().is_some() && crate::table::holds_rows(&path, picks)),
            _ => false,
        }
    }
}

/// Ours are PNGs whose pixels follow the header at once; editors put their own records between.
fn is_our_picture(path: &Path) -> bool {
    let bytes = path.is_file().then(|| std::fs::read(path).ok()).flatten().unwrap_or_default();
    bytes.starts_with(b"\x89PNG") && bytes.get(37..41) == Some(b"IDAT")
}

//! The output folder of `evaluate --out` and `immunize --out`. It holds the files of one run, and
//! the most recent plan.

use std::path::{Path, PathBuf};

use anyhow::Result;
use graphio::sha256;
use scenario::{Command, Options};
use serde_json::Value;

use super::earlier::{
    EVALUATION, Earlier, HASHES, HOUSEHOLDS, OTHER_REPORTS, PLAN, REPORT, SAVINGS, SUMMARY,
};
use crate::console::Console;
use crate::outputs::{FilesRead, Lock, Outputs, Standing};

/// A list of files, each as its name and its bytes.
pub type Files = Vec<(String, Vec<u8>)>;

/// The files of a plan that `evaluate` leaves in place, in addition to the plan's report.
const OF_A_PLAN: [&str; 3] = [PLAN, HOUSEHOLDS, SUMMARY];

pub struct Folder {
    path: PathBuf,
    read: FilesRead,
    chooses: bool,
    /// The file names of this run's summary and report.
    summary: &'static str,
    report: &'static str,
    /// The names of files that another run may have written but this run does not write.
    others: Vec<&'static str>,
    _lock: Lock,
}

impl Folder {
    /// Locks the folder, and fails before the work starts if the results could not be written
    /// afterwards.
    pub fn take(path: &Path, command: Command, options: &Options, read: FilesRead) -> Result<Self> {
        let (lock, earlier) = (Lock::take(path, "runner", path)?, Earlier::read(path));
        let chooses = command == Command::Immunize;
        let scores = !options.plan_only() || options.goal.is_some();
        let is_taken = earlier.has_plan() || earlier.standing(SUMMARY) == Standing::Theirs;
        let summary = if is_taken && !chooses { EVALUATION } else { SUMMARY };
        let has_own_report =
            !earlier.is_foreign(REPORT) && (chooses || !earlier.is_of_plan(REPORT));
        let report =
            if has_own_report { REPORT } else { OTHER_REPORTS[usize::from(summary == EVALUATION)] };
        let names: [(&[&str], bool); 10] = [
            (&[REPORT], report == REPORT),
            (&OTHER_REPORTS[..1], report == OTHER_REPORTS[0]),
            (&OTHER_REPORTS[1..], report == OTHER_REPORTS[1]),
            (&[PLAN], chooses),
            (&[SUMMARY], summary == SUMMARY),
            (&[EVALUATION], summary == EVALUATION),
            (&[SAVINGS], chooses || options.plan.is_some()),
            (&["risk.csv", "sizes.csv", "sizes.png"], scores),
            (
                &["curve.csv", "curve.png"],
                scores && (options.step.is_some() || options.infectious_period.is_some()),
            ),
            (&[HOUSEHOLDS], chooses && options.chooses_households()),
        ];
        let those = |are_written: bool| {
            names.iter().filter(move |own| own.1 == are_written).flat_map(|own| own.0).copied()
        };
        read.refuse_to_replace(those(true).map(|name| path.join(name)))?;
        those(true)
            .try_for_each(|name| earlier.standing(name).refuse_to_replace(&path.join(name)))?;
        let others = those(false).collect();
        Ok(Self { path: path.into(), read, chooses, summary, report, others, _lock: lock })
    }

    /// Writes `files` and the summary, and removes what remains of an earlier run. The files'
    /// hashes are added to the summary. Returns the paths written.
    pub fn fill(
        self,
        mut files: Files,
        summary: &mut Value,
        console: Console,
    ) -> Result<Vec<PathBuf>> {
        files
            .iter_mut()
            .filter(|file| file.0 == REPORT)
            .for_each(|file| file.0 = self.report.into());
        summary[HASHES] = files.iter().map(|(name, bytes)| (name, sha256(bytes))).collect();
        files.push((self.summary.into(), (serde_json::to_string_pretty(summary)? + "\n").into()));
        self.read.refuse_to_replace(files.iter().map(|(name, _)| self.path.join(name)))?;

        // The folder is read again, because a user may have edited a file during the run.
        let (earlier, mut outputs) = (Earlier::read(&self.path), Outputs::default());
        let mut notes = self.tidy(&earlier, &mut outputs);
        for (name, bytes) in files {
            notes.extend(outputs.replace(
                self.path.join(&name),
                earlier.standing(&name),
                &bytes,
            )?);
        }
        let written = outputs.commit()?;
        console.remark(&notes)?;
        Ok(written)
    }

    /// Tells `outputs` to remove the earlier files that could be mistaken for this run's. Returns
    /// the notes for the user.
    fn tidy(&self, earlier: &Earlier<'_>, outputs: &mut Outputs) -> Vec<String> {
        let (mut notes, mut kept) = (Vec::new(), Vec::new());
        for &name in self.others.iter().filter(|name| self.path.join(name).is_file()) {
            let path = self.path.join(name);
            let is_plans_report = name.ends_with(".html") && earlier.is_of_plan(name);
            if !self.chooses && earlier.has_plan() && (OF_A_PLAN.contains(&name) || is_plans_report)
            {
                kept.push(name);
            } else if self.read.name_of(&path).is_some() {
                continue;
            } else if name != PLAN && earlier.standing(name) == Standing::Ours {
                notes.push(format!("Removed {}, which was from an earlier run", path.display()));
                outputs.remove(path);
            } else {
                notes.push(format!("Left {} alone; it is not from this run", path.display()));
            }
        }
        if !kept.is_empty() {
            notes.push(format!(
                "Kept {} from the run that made a plan here; this run's summary is {}",
                kept.join(", "),
                self.path.join(self.summary).display()
            ));
        }
        notes
    }
}

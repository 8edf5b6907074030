//! What the user sees: notes, results and progress bars.

use std::io::{ErrorKind, Write};
use std::sync::Arc;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;

use scenario::{Observer, Session};

/// How much to say, and to whom.
#[derive(Debug, Clone, Copy)]
pub struct Console {
    /// Whether stdout is kept for one JSON object.
    pub json: bool,
    pub quiet: bool,
    /// Whether to say what each step of the solver took and gave.
    pub verbose: bool,
}

/// A reader that has stopped, such as `head`, is not a failure.
pub fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

pub fn warn(text: &str) {
    // There is nowhere left to report a failure to.
    _ = writeln!(std::io::stderr(), "{text}");
}

pub fn warn_of(doubts: &[String]) {
    doubts.iter().for_each(|doubt| warn(&format!("doubt: {doubt}")));
}

impl Console {
    /// Remarks go with the summary, unless stdout is kept for JSON.
    pub fn remark(&self, lines: &[String]) -> Result<()> {
        if self.quiet || lines.is_empty() {
            return Ok(());
        }
        if self.json {
            warn(&lines.join("\n"));
            return Ok(());
        }
        print(&lines.join("\n"))
    }

    pub fn answer(&self, json: &impl serde::Serialize, for_people: &[String]) -> Result<()> {
        print(&if self.json { serde_json::to_string(json)? } else { for_people.join("\n") })
    }

    /// Doubts go to stderr, even when it is quiet, unless a summary has just put them in the same place.
    pub fn doubt(&self, doubts: &[String]) {
        let outputs = Handle::stdout().ok().zip(Handle::stderr().ok());
        if self.json || outputs.is_none_or(|(stdout, stderr)| stdout != stderr) {
            warn_of(doubts);
        }
    }

    /// The answer of a command whose result is some files.
    pub fn wrote(&self, files: &[std::path::PathBuf], doubts: &[String]) -> Result<()> {
        self.wrote_with(files, doubts, serde_json::json!({}))
    }

    /// The same, where the JSON also has the keys of the object `more`.
    pub fn wrote_with(
        &self,
        files: &[std::path::PathBuf],
        doubts: &[String],
        mut more: serde_json::Value,
    ) -> Result<()> {
        let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        match self.json {
            true => {
                (more["files"], more["doubts"]) = (names.into(), doubts.into());
                print(&more.to_string())
            }
            false => {
                self.remark(&names.iter().map(|name| format!("Wrote {name}")).collect::<Vec<_>>())
            }
        }?;
        warn_of(doubts);
        Ok(())
    }

    /// Draws nothing when stderr is not a terminal.
    pub fn progress_bar(&self, label: &str, length: usize) -> ProgressBar {
        if self.quiet {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{msg:12} {wide_bar} {pos}/{len} {elapsed}")
            .expect("the template is valid");
        let bar = ProgressBar::new(length as u64).with_style(style).with_message(label.to_owned());
        bar.with_finish(ProgressFinish::AndClear)
    }

    /// Says what was read, and shows progress until it is dropped.
    pub fn session(self) -> Session {
        Session::observed(Arc::new(StageBar { console: self, bar: self.progress_bar("", 0) }))
    }
}

#[derive(Debug)]
struct StageBar {
    console: Console,
    bar: ProgressBar,
}

impl immunize::Progress for StageBar {
    fn report(&self, stage: &'static str, done: usize, total: usize) {
        self.bar.set_message(stage);
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
    }

    fn log(&self, name: &str, outcome: &str, seconds: f64) {
        self.bar.suspend(|| warn(&format!("{seconds:7.2} s  {name}: {outcome}")));
    }

    fn is_verbose(&self) -> bool {
        self.console.verbose
    }
}

impl Observer for StageBar {
    fn begin(&self, notes: &[String]) {
        // If these cannot be written, neither can the result, which will say so.
        _ = self.bar.suspend(|| self.console.remark(notes));
    }
}

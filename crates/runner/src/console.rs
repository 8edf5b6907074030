//! Prints notes, results and progress bars.

use std::io::{ErrorKind, Write};
use std::sync::Arc;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;

use scenario::{Observer, Session};

/// The settings that decide how much is printed, and to which stream.
#[derive(Debug, Clone, Copy)]
pub struct Console {
    /// Whether stdout is reserved for one JSON object.
    pub json: bool,
    pub quiet: bool,
    /// Whether to print routine notes, and the time and result of each step of the solver.
    pub verbose: bool,
}

/// Prints a line to stdout. A reader that has closed the pipe, as `head` does, is not an error.
pub fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

pub fn warn(text: &str) {
    // If stderr cannot be written, there is nowhere left to report the failure.
    _ = writeln!(std::io::stderr(), "{text}");
}

/// Describes `error` and its causes. The libraries' errors are worded with flags, and not with the
/// Rust fields that their `Display` names.
pub fn describe(error: &anyhow::Error) -> String {
    let with_flags = |cause: &(dyn std::error::Error + 'static)| {
        let of_scenario = cause.downcast_ref::<scenario::Error>().map(|own| own.parts().clone());
        let of_file = || cause.downcast_ref::<graphio::Error>().map(graphio::Error::to_message);
        of_scenario.or_else(of_file).map_or_else(|| cause.to_string(), |own| own.to_string())
    };
    Vec::from_iter(error.chain().map(with_flags)).join(": ")
}

pub fn warn_of(doubts: &[String]) {
    doubts.iter().for_each(|doubt| warn(&format!("doubt: {doubt}")));
}

impl Console {
    /// Returns whether to print the notes that only confirm a column's name or an option. Under
    /// `--json` the notes go to stderr, which scripts keep as a log, so none is left out.
    pub fn shows_routine_notes(&self) -> bool {
        self.verbose || self.json
    }

    /// Prints notes to stdout with the summary, or to stderr if stdout is reserved for JSON.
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

    /// Prints doubts to stderr, even under `--quiet`. They are left out if a summary has just
    /// printed them to the same place.
    pub fn doubt(&self, doubts: &[String]) {
        let outputs = Handle::stdout().ok().zip(Handle::stderr().ok());
        if self.json || outputs.is_none_or(|(stdout, stderr)| stdout != stderr) {
            warn_of(doubts);
        }
    }

    /// Reports the result of a command whose only output is files.
    pub fn wrote(&self, files: &[std::path::PathBuf], doubts: &[String]) -> Result<()> {
        self.wrote_with(files, doubts, serde_json::json!({}))
    }

    /// Reports files as [`Console::wrote`] does, and adds the keys of the object `more` to the
    /// JSON.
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

    /// Returns a progress bar, which is hidden if stderr is not a terminal.
    pub fn progress_bar(&self, label: &str, length: usize) -> ProgressBar {
        if self.quiet {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{msg:12} {wide_bar} {pos}/{len} {elapsed}")
            .expect("the template is valid");
        let bar = ProgressBar::new(length as u64).with_style(style).with_message(label.to_owned());
        bar.with_finish(ProgressFinish::AndClear)
    }

    /// Returns a session that prints the notes on reading, and shows progress until it is dropped.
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
        // A failure is ignored here, because printing the result will fail in the same way and
        // report it.
        _ = self.bar.suspend(|| self.console.remark(notes));
    }

    fn wants_routine_notes(&self) -> bool {
        self.console.shows_routine_notes()
    }
}

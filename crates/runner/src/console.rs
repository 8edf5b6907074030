//! What the user sees: notes, results, numbers and progress bars.

use std::io::{ErrorKind, Write};
use std::sync::Arc;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::Global;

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

impl Global {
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

    pub fn answer(&self, json: &serde_json::Value, for_people: &[String]) -> Result<()> {
        print(&if self.json { json.to_string() } else { for_people.join("\n") })
    }

    /// The answer of a command whose result is some files.
    pub fn wrote(&self, files: &[std::path::PathBuf]) -> Result<()> {
        let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        if self.json {
            return print(&serde_json::json!({ "files": names }).to_string());
        }
        self.remark(&names.iter().map(|name| format!("Wrote {name}")).collect::<Vec<_>>())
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

    pub fn stage_bar(&self) -> Arc<dyn immunize::Progress> {
        Arc::new(StageBar(self.progress_bar("", 0)))
    }
}

#[derive(Debug)]
struct StageBar(ProgressBar);

impl immunize::Progress for StageBar {
    fn report(&self, stage: &'static str, done: usize, total: usize) {
        self.0.set_message(stage);
        self.0.set_length(total as u64);
        self.0.set_position(done as u64);
    }
}

/// `1,234`.
pub fn count(value: usize) -> String {
    indicatif::HumanCount(value as u64).to_string()
}

/// `value` rounded to `digits` significant ones.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// `12.3 ± 0.4`, with as many decimals as the error warrants.
pub fn estimate(value: f64, stderr: f64) -> String {
    if stderr == 0.0 {
        return significant(value, 6).to_string();
    }
    let decimals = (1.0 - stderr.log10().floor()).clamp(0.0, 12.0) as usize;
    format!("{value:.decimals$} ± {stderr:.decimals$}")
}

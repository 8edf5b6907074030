//! The commands `inspect`, `bound`, `evaluate` and `immunize`, which show a result and write its
//! files.

use std::fmt::Display;
use std::path::Path;

use anyhow::Result;
use scenario::text::line;
use scenario::{Chart, Command, Immunization, Input, Instance, Options, Outcome, Session};
use serde::Serialize;

use super::earlier::{HOUSEHOLDS, PLAN, REPORT};
use super::folder::{Files, Folder};
use super::pictures;
use crate::console::Console;
use crate::outputs::FilesRead;
use crate::table::to_csv;

/// Runs a command on one network. `read` lists the files that the caller has already read.
pub fn run(
    command: Command,
    options: &Options,
    out: Option<&Path>,
    mut read: FilesRead,
    console: Console,
) -> Result<()> {
    options.check(command)?;
    let instance = Instance::load(options)?;
    for (_, input) in options.inputs() {
        if let Input::Path(path) = input {
            read.add(&path);
        }
    }
    // The options are checked and the folder is taken before the work starts. An unusable folder is
    // then reported early, and a mistake in the options creates no folder.
    let folder = out
        .map(|out| {
            Session::rehearse(&instance, options, command)?;
            Folder::take(out, command, options, read)
        })
        .transpose()?;
    let doubts = match command {
        Command::Inspect => {
            let result = Session::default().inspect_with(&instance, options);
            console.remark(if console.json { &result.notes } else { &[] })?;
            console.answer(&result, &[result.to_string()])?;
            result.doubts
        }
        Command::Bound => {
            let result = console.session().bound(&instance, options)?;
            console.remark(if console.json { &result.cautions } else { &[] })?;
            console.answer(&result, &[result.to_string()])?;
            result.doubts
        }
        Command::Evaluate => {
            let result = console.session().evaluate(&instance, options)?;
            console.remark(if console.json { &result.cautions } else { &[] })?;
            let files = || {
                outcome_files(
                    &result.outcome,
                    &instance,
                    &result.charts(&instance),
                    result.report(&instance),
                )
            };
            deliver(&result, result.doubts.len(), folder, files, console)?;
            result.doubts
        }
        _ => {
            let result = console.session().immunize(&instance, options)?;
            console.remark(if console.json { &result.cautions } else { &[] })?;
            let files = || immunization_files(&result, &instance);
            deliver(&result, result.doubts.len(), folder, files, console)?;
            result.doubts
        }
    };
    console.doubt(&doubts);
    Ok(())
}

/// Writes `result` and its `files` to the folder, if there is one, and prints the result. The last
/// `doubts` lines of its summary are doubts, and they are printed last.
fn deliver(
    result: &(impl Serialize + Display),
    doubts: usize,
    folder: Option<Folder>,
    files: impl FnOnce() -> Result<Files>,
    console: Console,
) -> Result<()> {
    let mut summary = serde_json::to_value(result)?;
    let mut lines: Vec<String> = result.to_string().lines().map(String::from).collect();
    if let Some(folder) = folder {
        let written = folder.fill(files()?, &mut summary, console)?;
        let names: Vec<String> = written.iter().map(|file| file.display().to_string()).collect();
        lines.insert(lines.len() - doubts, line("Wrote", names.join(", ")));
    }
    console.answer(&summary, &lines)
}

fn immunization_files(result: &Immunization, instance: &Instance) -> Result<Files> {
    let mut files = vec![(PLAN.into(), to_csv(&result.plan)?)];
    files.extend(outcome_files(
        &result.outcome,
        instance,
        &result.charts(instance),
        result.report(instance),
    )?);
    if let Some(households) = &result.households {
        files.push((HOUSEHOLDS.into(), to_csv(households)?));
    }
    Ok(files)
}

fn outcome_files(
    outcome: &Outcome,
    instance: &Instance,
    charts: &[Chart],
    report: String,
) -> Result<Files> {
    let mut files = vec![(REPORT.into(), report.into())];
    for (name, table) in outcome.tables(instance) {
        files.push((format!("{name}.csv"), to_csv(&table)?));
    }
    for chart in charts {
        files.push((format!("{}.png", chart.name), pictures::figure(chart).png()?));
    }
    Ok(files)
}

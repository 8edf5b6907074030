//! `inspect`, `bound`, `evaluate` and `immunize`: show a result, and write its files.

use std::fmt::Display;
use std::path::Path;

use anyhow::Result;
use scenario::text::line;
use scenario::{Command, Evaluation, Immunization, Input, Instance, Options, Outcome, Session};
use serde::Serialize;

use super::earlier::{HOUSEHOLDS, PLAN, SAVINGS};
use super::folder::{Files, Folder};
use super::pictures::{curve_figure, savings_figure, sizes_figure};
use crate::console::Console;
use crate::outputs::FilesRead;
use crate::table::to_csv;

/// `read` is what the caller has read already.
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
    // A folder that cannot be used should show before the work, and a mistake leave no folder.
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
            console.answer(&result, &[result.to_string()])?;
            result.doubts
        }
        Command::Evaluate => {
            let result = console.session().evaluate(&instance, options)?;
            console.remark(if console.json { &result.cautions } else { &[] })?;
            let files = || evaluation_files(&result, &instance, options.plan.is_some());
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

/// Writes `result` and its `files` if there is a folder, and shows it. Its summary ends with a
/// line for each of its `doubts`, which stay last.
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

fn evaluation_files(result: &Evaluation, instance: &Instance, has_plan: bool) -> Result<Files> {
    let mut files = outcome_files(&result.outcome, instance, has_plan)?;
    if let Some(saved) = result.outcome.saved_by_budget().filter(|_| has_plan) {
        files.push((
            SAVINGS.into(),
            savings_figure(saved, result.outcome.spent_by_budget(), true, None).png()?,
        ));
    }
    Ok(files)
}

fn immunization_files(result: &Immunization, instance: &Instance) -> Result<Files> {
    let spent = result.outcome.spent_by_budget();
    let figure = match result.outcome.saved_by_budget() {
        Some(saved) => {
            savings_figure(saved, spent, true, result.upper_bound.zip(Some(&result.bounded)))
        }
        None => {
            let running_total =
                |total: &mut f64, gain: &f64| Some((std::mem::replace(total, *total + gain), 0.0));
            let saved: Vec<_> =
                result.sampled_gains.iter().chain(&[0.0]).scan(0.0, running_total).collect();
            savings_figure(&saved, spent, false, None)
        }
    };
    let mut files = vec![(PLAN.into(), to_csv(&result.plan)?), (SAVINGS.into(), figure.png()?)];
    files.extend(outcome_files(&result.outcome, instance, true)?);
    if let Some(households) = &result.households {
        files.push((HOUSEHOLDS.into(), to_csv(households)?));
    }
    Ok(files)
}

fn outcome_files(outcome: &Outcome, instance: &Instance, has_plan: bool) -> Result<Files> {
    let mut files = Vec::new();
    for (name, table) in outcome.tables(instance) {
        files.push((format!("{name}.csv"), to_csv(&table)?));
    }
    if let Some((curve, (label, place))) = outcome.curve(instance).zip(outcome.time_axis(instance))
    {
        let figure = curve_figure(&curve, &label, place, outcome.curve_period(), has_plan);
        files.push(("curve.png".into(), figure.png()?));
    }
    if let Some(sizes) = outcome.sizes() {
        files.push(("sizes.png".into(), sizes_figure(sizes, has_plan).png()?));
    }
    Ok(files)
}

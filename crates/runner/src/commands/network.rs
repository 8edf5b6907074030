//! `inspect`, `bound`, `evaluate` and `immunize`: show a result, and write its files.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::Result;
use scenario::text::line;
use scenario::{Command, Evaluation, Immunization, Instance, Options, Outcome, Session};
use serde::Serialize;

use super::pictures::{curve_figure, savings_figure, sizes_figure};
use crate::console::Console;
use crate::outputs::{Outputs, create_directory};
use crate::table::to_csv;

pub fn run(
    command: Command,
    options: &Options,
    out: Option<&Path>,
    console: Console,
) -> Result<()> {
    options.check(command)?;
    let instance = Instance::load(options)?;
    if let Some(out) = out {
        // A folder that cannot be made should show before the work, and a mistake leave no folder.
        Session::rehearse(&instance, options, command)?;
        create_directory(out)?;
    }
    match command {
        Command::Inspect => {
            console.remark(if console.json { instance.notes() } else { &[] })?;
            show(&Session::default().inspect(&instance), &[], console)
        }
        Command::Bound => {
            let result = console.session().bound(&instance, options)?;
            show(&result, &[], console)
        }
        Command::Evaluate => {
            let result = console.session().evaluate(&instance, options)?;
            let files =
                out.map(|out| write_evaluation(&result, &instance, options, out)).transpose()?;
            show(&result, &files.unwrap_or_default(), console)
        }
        _ => {
            let result = console.session().immunize(&instance, options)?;
            console.remark(if console.json { &result.cautions } else { &[] })?;
            let files = out.map(|out| write_immunization(&result, &instance, out)).transpose()?;
            show(&result, &files.unwrap_or_default(), console)
        }
    }
}

fn show(result: &(impl Serialize + Display), files: &[PathBuf], console: Console) -> Result<()> {
    let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
    let mut lines = vec![result.to_string()];
    lines.extend((!names.is_empty()).then(|| line("Wrote", names.join(", "))));
    console.answer(result, &lines)
}

fn write_evaluation(
    result: &Evaluation,
    instance: &Instance,
    options: &Options,
    out: &Path,
) -> Result<Vec<PathBuf>> {
    let mut outputs = Outputs::default();
    add_outcome(&mut outputs, &result.outcome, instance, options.plan.is_some(), out)?;
    if let Some(saved) = result.outcome.saved_by_budget().filter(|_| options.plan.is_some()) {
        outputs.add(out.join("saved.png"), savings_figure(saved, true, None).png()?)?;
    }
    outputs.commit()
}

fn write_immunization(
    result: &Immunization,
    instance: &Instance,
    out: &Path,
) -> Result<Vec<PathBuf>> {
    let mut outputs = Outputs::default();
    outputs.add(out.join("plan.csv"), to_csv(&result.plan)?)?;
    let figure = match result.outcome.saved_by_budget() {
        Some(saved) => savings_figure(saved, true, result.upper_bound),
        None => {
            let running_total =
                |total: &mut f64, gain: &f64| Some((std::mem::replace(total, *total + gain), 0.0));
            let saved: Vec<_> =
                result.sampled_gains.iter().chain(&[0.0]).scan(0.0, running_total).collect();
            savings_figure(&saved, false, None)
        }
    };
    outputs.add(out.join("saved.png"), figure.png()?)?;
    add_outcome(&mut outputs, &result.outcome, instance, true, out)?;
    if let Some(households) = &result.households {
        outputs.add(out.join("households.csv"), to_csv(households)?)?;
    }
    outputs.add(out.join("summary.json"), serde_json::to_string_pretty(result)? + "\n")?;
    outputs.commit()
}

fn add_outcome(
    outputs: &mut Outputs,
    outcome: &Outcome,
    instance: &Instance,
    has_plan: bool,
    out: &Path,
) -> Result<()> {
    for (name, table) in outcome.tables(instance) {
        outputs.add(out.join(format!("{name}.csv")), to_csv(&table)?)?;
    }
    if let Some((curve, (label, place))) = outcome.curve(instance).zip(outcome.time_axis(instance))
    {
        outputs.add(out.join("curve.png"), curve_figure(&curve, &label, place, has_plan).png()?)?;
    }
    if let Some(sizes) = outcome.sizes() {
        outputs.add(out.join("sizes.png"), sizes_figure(sizes, has_plan).png()?)?;
    }
    Ok(())
}

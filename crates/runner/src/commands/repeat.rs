//! The `repeat` command, which reruns the command that a `summary.json` records.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use graphio::Source;
use scenario::{Command, Input, Instance, Options, Record, Session, choose};
use serde_json::Value;

use super::network;
use crate::console::{Console, warn};
use crate::outputs::FilesRead;
use crate::versions;

pub fn run(summary: &Path, out: Option<&Path>, seed: Option<u64>, console: Console) -> Result<()> {
    let source = Source::open(summary, None)?;
    let (command, mut options, warning) =
        recorded(source.text()).with_context(|| source.name().to_owned())?;
    ensure!(
        out.is_none() || command >= Command::Evaluate,
        "`{}` writes no files; leave out --out",
        command.name()
    );
    warning.iter().for_each(|warning| warn(&format!("{}: {warning}", source.name())));
    options.rng_seed = seed.or(options.rng_seed);
    // The recorded run passed `--strict`, so any doubt now is one that its version did not raise.
    let passes = |options: &Options| {
        Instance::load(options)
            .and_then(|instance| Session::rehearse(&instance, options, command))
            .is_ok()
    };
    let mut lenient = options.clone();
    lenient.strict = None;
    if warning.is_some() && options.strict() && !passes(&options) && passes(&lenient) {
        warn(
            "this version raises a doubt that the first run's did not, so it is repeated without --strict",
        );
        options = lenient;
    }
    let mut read = FilesRead::default();
    read.add(summary);
    network::run(command, &options, out, read, console)
}

/// Returns the command and the options that a summary records, and any warning about its version.
fn recorded(text: &str) -> Result<(Command, Options, Option<String>)> {
    let summary: Value = serde_json::from_str(text).context("is not JSON; name a summary.json")?;
    let mut values = summary["options"]
        .as_object()
        .context("has no `options`, so it does not say how it was made; run its command again")?
        .clone();
    let hashes = values.remove(Record::HASHES).unwrap_or_default();
    let name = summary["command"].as_str().unwrap_or_default();
    let (command, options) =
        (choose("`command`", name, Command::NAMED)?, Options::from_values(&values)?);
    for (option, input) in options.inputs() {
        let Input::Path(path) = input else { continue };
        let hash = hashes[option].get(&*path.to_string_lossy()).unwrap_or(&hashes[option]);
        let path = graphio::split_sheet(&path).0;
        ensure!(
            path.is_file(),
            "`{option}` was {}, which is not a file here; run from the folder where the first run was, or edit that path",
            path.display()
        );
        let bytes =
            std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(
            hash.as_str().is_none_or(|hash| hash == graphio::sha256(&bytes)),
            "{} has changed since that run; restore it, or delete `{option}` from `{}` to use it as it is",
            path.display(),
            Record::HASHES
        );
    }
    let version = summary["version"].as_str().unwrap_or("unknown");
    let warning = versions::warning(version, |name| values.contains_key(name));
    Ok((command, options, warning))
}

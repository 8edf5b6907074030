//! The native part of the Python package. It takes options as JSON, and tables as bytes. The
//! package's Python code converts the caller's objects into those forms, and converts ids back into
//! the caller's objects.

#![cfg(feature = "extension")]

mod found;
mod generated;
mod job;
mod network;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use scenario::{Command, ErrorKind, Group, Options, Spelling};
use serde_json::{Value, json};

use self::found::Found;
use self::generated::Generated;
use self::network::Network;

fn exception(error: scenario::Error) -> PyErr {
    let message = Spelling::Keyword.spell(error.parts());
    match error.kind {
        ErrorKind::Type => PyTypeError::new_err(message),
        ErrorKind::Io(kind) => std::io::Error::new(kind, message).into(),
        _ => PyValueError::new_err(message),
    }
}

fn parse(options: &str) -> PyResult<Options> {
    let values =
        serde_json::from_str(options).map_err(|cause| PyValueError::new_err(cause.to_string()))?;
    Options::from_values(&values).map_err(exception)
}

/// Runs `command`. `progress` is called with the stage, the number of steps done, and the total
/// number of steps.
#[pyfunction]
fn run(
    py: Python<'_>,
    command: &str,
    network: &Bound<'_, PyAny>,
    options: &str,
    progress: &Bound<'_, PyAny>,
) -> PyResult<Found> {
    let command = scenario::choose("the command", command, Command::NAMED).map_err(exception)?;
    let (network, options) = (Network::extract(network)?, parse(options)?);
    let threads = options.threads.unwrap_or(0);
    job::run(py, threads, progress, move |session| Found::new(command, network, &options, session))?
        .map_err(exception)
}

/// Generates a random graph, or a shuffled copy of `network`.
#[pyfunction]
fn generate(
    py: Python<'_>,
    network: &Bound<'_, PyAny>,
    options: &str,
    progress: &Bound<'_, PyAny>,
) -> PyResult<Generated> {
    let (network, options) = (Network::extract(network)?, parse(options)?);
    job::run(py, options.threads.unwrap_or(0), progress, move |_| Generated::new(network, options))?
        .map_err(exception)
}

/// Returns the description of every option, as JSON.
#[pyfunction]
fn specs() -> String {
    let describe = |spec: &scenario::Spec| {
        let commands = Command::NAMED.iter().filter(|(_, command)| spec.applies_to(*command));
        let generate =
            matches!(spec.group, Group::Network | Group::Everywhere).then_some("generate");
        json!({
            "name": spec.name,
            "help": Spelling::Keyword.restate(&spec.help),
            "kind": format!("{:?}", spec.kind).to_lowercase(),
            "commands": commands.map(|(name, _)| *name).chain(generate).collect::<Vec<_>>(),
            "aliases": spec.opposite.map(|opposite| opposite.0).into_iter().chain(spec.alias).collect::<Vec<_>>(),
        })
    };
    Options::specs().iter().map(describe).collect::<Value>().to_string()
}

/// Returns whether `word` is a status that a table of cases may have, such as `recovered`.
#[pyfunction]
fn is_status(word: &str) -> bool {
    graphio::Status::of(word).is_some()
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Found>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_class::<Generated>()?;
    module.add_function(wrap_pyfunction!(generate, module)?)?;
    module.add_function(wrap_pyfunction!(specs, module)?)?;
    module.add_function(wrap_pyfunction!(is_status, module)?)
}

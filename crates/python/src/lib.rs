//! The native half of the Python package. It takes options as JSON and tables as bytes; the
//! Python half turns the caller's objects into those, and ids back into the caller's objects.

#![cfg(feature = "extension")]

mod job;
mod network;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use scenario::{Command, ErrorKind, Instance, Options, Outcome, Session, Spelling, Table};
use serde::Serialize;
use serde_json::{Value, json};

use self::network::Network;

fn exception(error: scenario::Error) -> PyErr {
    let message = Spelling::Keyword.restate(&error.message);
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

/// A finished command. Its large tables are made only when asked for.
#[pyclass(frozen)]
struct Found {
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    summary: String,
    instance: Instance,
    outcome: Outcome,
    households: Option<Table>,
}

#[pymethods]
impl Found {
    /// As JSON; null if the result has no such table.
    fn table(&self, py: Python<'_>, name: &str) -> String {
        py.detach(|| match name {
            "households" => as_json(&self.households),
            _ => as_json(
                &self
                    .outcome
                    .tables(&self.instance)
                    .into_iter()
                    .find(|table| table.0 == name)
                    .map(|table| table.1),
            ),
        })
    }
}

fn as_json(result: &impl Serialize) -> String {
    serde_json::to_string(result).expect("results have only text for keys")
}

fn answer(
    command: Command,
    network: Network,
    options: &Options,
    mut session: Session,
) -> Result<Found, scenario::Error> {
    fn told(result: &(impl Serialize + ToString)) -> (String, String) {
        (as_json(result), Spelling::Keyword.restate(&result.to_string()))
    }
    options.check(command)?;
    let instance = network.load(options)?;
    let ((json, summary), outcome, households) = match command {
        Command::Inspect => {
            (told(&session.inspect_with(&instance, options)), Outcome::default(), None)
        }
        Command::Bound => (told(&session.bound(&instance, options)?), Outcome::default(), None),
        Command::Evaluate => session
            .evaluate(&instance, options)
            .map(|result| (told(&result), result.outcome, None))?,
        _ => session
            .immunize(&instance, options)
            .map(|result| (told(&result), result.outcome, result.households))?,
    };
    Ok(Found { json, summary, instance, outcome, households })
}

/// Runs `command`. `progress` is called with the stage, the steps done and their number.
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
    job::run(py, threads, progress, move |session| answer(command, network, &options, session))?
        .map_err(exception)
}

/// Every option, as JSON.
#[pyfunction]
fn specs() -> String {
    let describe = |spec: &scenario::Spec| {
        let commands = Command::NAMED.iter().filter(|(_, command)| spec.applies_to(*command));
        json!({
            "name": spec.name,
            "help": Spelling::Keyword.restate(&spec.help),
            "kind": format!("{:?}", spec.kind).to_lowercase(),
            "commands": commands.map(|(name, _)| *name).collect::<Vec<_>>(),
            "aliases": spec.opposite.map(|opposite| opposite.0).into_iter().chain(spec.alias).collect::<Vec<_>>(),
        })
    };
    Options::specs().iter().map(describe).collect::<Value>().to_string()
}

/// A note, with options spelt as keywords.
#[pyfunction]
fn restate(note: &str) -> String {
    Spelling::Keyword.restate(note)
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Found>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(specs, module)?)?;
    module.add_function(wrap_pyfunction!(restate, module)?)
}

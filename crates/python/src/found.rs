//! The result of a finished command, as the Python package holds it.

use pyo3::prelude::*;
use scenario::{
    Command, Evaluation, Explained, Immunization, Instance, Message, Options, Remarks, Session,
    Spelling,
};
use serde::Serialize;

use crate::network::Network;

enum Scored {
    Evaluation(Box<Evaluation>),
    Immunization(Box<Immunization>),
}

/// A command's result. Its large tables and its report are built only when Python asks for them.
#[pyclass(frozen)]
pub(crate) struct Found {
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    summary: String,
    #[pyo3(get)]
    warnings: Warnings,
    instance: Instance,
    scored: Option<Scored>,
}

/// The notes and cautions, and then the doubts, with their options written as Python keywords.
pub(crate) type Warnings = (Vec<String>, Vec<String>);

pub(crate) fn warnings(Remarks { notes, cautions, doubts, .. }: &Remarks) -> Warnings {
    let spelt = |message: &Message| Spelling::Keyword.spell(message);
    (notes.iter().chain(cautions).map(spelt).collect(), doubts.iter().map(spelt).collect())
}

fn as_json(result: &impl Serialize) -> String {
    serde_json::to_string(result).expect("results have only text for keys")
}

impl Found {
    pub(crate) fn new(
        command: Command,
        network: Network,
        options: &Options,
        mut session: Session,
    ) -> Result<Self, scenario::Error> {
        fn told(result: &impl Explained) -> (String, String, Warnings) {
            (
                as_json(result),
                Spelling::Keyword.spell(&result.summary()),
                warnings(result.remarks()),
            )
        }
        options.check(command)?;
        let instance = network.load(options)?;
        let ((json, summary, warnings), scored) = match command {
            Command::Inspect => (told(&session.inspect_with(&instance, options)), None),
            Command::Bound => (told(&session.bound(&instance, options)?), None),
            Command::Evaluate => session
                .evaluate(&instance, options)
                .map(|result| (told(&result), Some(Scored::Evaluation(result.into()))))?,
            _ => session
                .immunize(&instance, options)
                .map(|result| (told(&result), Some(Scored::Immunization(result.into()))))?,
        };
        Ok(Self { json, summary, warnings, instance, scored })
    }
}

#[pymethods]
impl Found {
    /// Returns the table `name` as JSON, or null if the result has no such table.
    fn table(&self, py: Python<'_>, name: &str) -> String {
        let outcome = match &self.scored {
            Some(Scored::Immunization(result)) if name == "households" => {
                return as_json(&result.households);
            }
            Some(Scored::Immunization(result)) => Some(&result.outcome),
            Some(Scored::Evaluation(result)) => Some(&result.outcome),
            None => None,
        };
        py.detach(|| {
            let mut tables = outcome.into_iter().flat_map(|outcome| outcome.tables(&self.instance));
            as_json(&tables.find(|table| table.0 == name).map(|table| table.1))
        })
    }

    /// Returns the report with these `doubts`, because the Python code may have raised doubts of
    /// its own.
    fn report(&self, py: Python<'_>, doubts: Vec<String>) -> Option<String> {
        py.detach(|| match self.scored.as_ref()? {
            Scored::Evaluation(result) => {
                let mut result = result.clone();
                result.doubts = doubts;
                Some(result.report(&self.instance))
            }
            Scored::Immunization(result) => {
                let mut result = result.clone();
                result.doubts = doubts;
                Some(result.report(&self.instance))
            }
        })
    }
}

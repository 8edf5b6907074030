//! The record from which a run can be repeated.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::request::Request;
use crate::setup::lists::ids_in;
use crate::setup::scenario::Scenario;
use crate::{Input, Kind, Options, Spec};

/// A record of how a result was made, from which the run can be repeated.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Record {
    /// The command that was run, which is `bound`, `evaluate` or `immunize`.
    pub command: &'static str,
    /// The version of this crate that made the result.
    pub version: &'static str,
    /// The options that were given, and the seed. The entry [`Record::HASHES`] has the SHA-256 hash
    /// of each input, under its option's name. For `compare`, the hashes are further keyed by file.
    pub options: Map<String, Value>,
}

impl Record {
    /// The key of [`Record::options`] that holds the inputs' hashes, and is not itself an option.
    pub const HASHES: &str = "sha256";

    /// Makes the record. Every input must have been read already.
    pub(crate) fn new(scenario: &Scenario<'_>) -> Self {
        let (instance, &Request { command, options, .. }) = (scenario.instance, scenario.request);
        // The number of threads is left out, because it must not change the bytes of a result.
        let mut given =
            Options { rng_seed: Some(options.rng_seed()), threads: None, ..options.clone() };
        for lists in
            [&mut given.infected, &mut given.exclude, &mut given.include].into_iter().flatten()
        {
            *lists = lists
                .iter()
                .flat_map(|list| ids_in(list, instance.labels()))
                .map(String::from)
                .collect();
        }
        let mut values = given.to_values();
        values.retain(|name, value| {
            let is_off = |spec: &Spec| spec.kind == Kind::Flag && spec.opposite.is_none();
            !(*value == false && Options::spec(name).is_some_and(is_off))
        });
        let mut hashes = Map::new();
        for (name, input) in options.inputs() {
            let hash = instance.sha256_of(&input);
            if name != "compare" {
                values.insert(name.into(), input.name().into());
                hashes.extend(hash.map(|hash| (name.into(), hash.into())));
            } else if let Some(hash) = hash {
                hashes.entry(name).or_insert(Value::Null)[input.name()] = hash.into();
            }
        }
        if let Some(rivals) = &options.compare {
            values["compare"] = rivals.iter().map(Input::name).collect();
        }
        values.insert(Self::HASHES.into(), hashes.into());
        Self { command: command.name(), version: env!("CARGO_PKG_VERSION"), options: values }
    }
}

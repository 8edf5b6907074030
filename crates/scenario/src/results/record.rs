use serde::Serialize;
use serde_json::{Map, Value};

use crate::request::Request;
use crate::setup::lists::ids_in;
use crate::setup::scenario::Scenario;
use crate::{Input, Kind, Options, Spec};

/// How a result was made.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Record {
    /// `bound`, `evaluate` or `immunize`.
    pub command: &'static str,
    /// The version of this crate.
    pub version: &'static str,
    /// The options given, and the seed. [`Record::HASHES`] holds the SHA-256 of each input, under
    /// its option's name; for `compare`, under that and then the file's.
    pub options: Map<String, Value>,
}

impl Record {
    /// The one key of [`Record::options`] that is no option.
    pub const HASHES: &str = "sha256";

    /// Every input must have been read by now.
    pub(crate) fn new(scenario: &Scenario<'_>) -> Self {
        let (instance, &Request { command, options, .. }) = (scenario.instance, scenario.request);
        // Results do not depend on the threads, so their bytes must not either.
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

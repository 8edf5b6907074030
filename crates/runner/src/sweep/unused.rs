//! Finds the keys of a grid that have no effect at any of its points.

use std::collections::{BTreeMap, BTreeSet};

use scenario::{Instance, Message, Options, Session, Spelling};

use crate::config::{Config, SweepKind};

#[derive(Default)]
pub(super) struct UnusedKeys {
    used: BTreeSet<&'static str>,
    /// The first reason that was found for each key having no effect.
    notes: BTreeMap<&'static str, Message>,
}

impl UnusedKeys {
    pub(super) fn add(
        &mut self,
        config: &Config,
        index: usize,
        mut point: Options,
        instance: Option<&Instance>,
    ) {
        // An audit also runs the default solver, so that solver's options do have an effect.
        point.method.take_if(|_| config.kind == SweepKind::Audit);
        let unused = Session::unused(instance, &point, config.command(index));
        let given = point.given().into_iter().map(|spec| spec.name);
        self.used.extend(given.filter(|name| unused.iter().all(|own| own.option != *name)));
        for own in unused {
            self.notes.entry(own.option).or_insert(own.message);
        }
    }

    pub(super) fn notes(self, config: &Config) -> Vec<String> {
        let unused = self.notes.iter().filter(|(name, _)| !self.used.contains(*name));
        let note = |(name, note): (&&str, &Message)| {
            let (line, note) = (config.grid.line_of(name)?, Spelling::Key.spell(note));
            Some(format!("{}, line {line}: {note}", config.path.display()))
        };
        let is_all_ensembles =
            (0..config.grid.len()).all(|point| config.grid.ensemble(point).is_some());
        let on_replicates = (is_all_ensembles && config.replicates > 1).then(|| {
            format!("{}: `replicates` has no effect: an ensemble has one replicate for each of its files", config.path.display())
        });
        unused.filter_map(note).chain(on_replicates).collect()
    }
}

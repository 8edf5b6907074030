//! Parses the options that say how a plan is carried out.

use immunize::Method;

use crate::error::{Result, bail, ensure};
use crate::options::declared::Unit;
use crate::{Command, Input, Options};

#[derive(Clone, Copy)]
pub(crate) struct Rollout<'a> {
    /// The nodes that come first, given as ids and as a file.
    pub included: (&'a [String], Option<&'a Input>),
    pub doses_per_day: Option<f64>,
    /// Whether a refused dose is offered to the next on the list.
    pub passes_on: bool,
}

impl<'a> Rollout<'a> {
    /// Parses the rollout, where `unit` is the kind of thing that each pick is.
    pub(super) fn of(options: &'a Options, command: Command, unit: Unit<'_>) -> Result<Self> {
        let included =
            (options.include.as_deref().unwrap_or_default(), options.include_file.as_ref());
        let (doses_per_day, passes_on) = (options.doses_per_day, options.pass_on());
        let only_for_single_nodes = [
            ("⟦--include⟧", !included.0.is_empty()),
            ("⟦--include-file⟧", included.1.is_some()),
            ("⟦--pass-on⟧", passes_on),
        ];
        if let Some((flag, _)) =
            only_for_single_nodes.iter().find(|own| own.1 && unit != Unit::Nodes)
        {
            let picks = if unit.cuts_links() { "links" } else { "groups or households" };
            bail!(
                "{flag} cannot be used with {picks}, since it needs a list of single nodes; leave it out, or use ⟦--target nodes⟧"
            );
        }
        ensure!(
            !passes_on || options.k.is_some() || !options.has_plan(command),
            "⟦--pass-on⟧ needs ⟦-k⟧, the number of doses; the plan's rows after that many are its reserves"
        );
        let is_exhaustive = options.method() == "exhaustive"
            || options
                .compare
                .iter()
                .flatten()
                .any(|own| own.as_method() == Some(Method::Exhaustive));
        let ordering = [("⟦--doses-per-day⟧", doses_per_day.is_some()), ("⟦--pass-on⟧", passes_on)];
        if let Some((flag, _)) = ordering.iter().find(|own| own.1 && is_exhaustive) {
            bail!(
                "{flag} cannot be used with the method exhaustive, which tries sets of picks and not their orders; use another method"
            );
        }
        Ok(Self { included, doses_per_day, passes_on })
    }
}

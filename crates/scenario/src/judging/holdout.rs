//! Kept-back days: how a scenario and its plans carry over to the later part of a log.

use immunize::Pick;

use crate::error::Result;
use crate::network::instance::Part;
use crate::setup::assemble;
use crate::setup::scenario::Scenario;

/// The later part of a log, with the same cases, groups and rules as the part that chooses.
pub(crate) struct Later<'a> {
    pub scenario: Scenario<'a>,
    pub part: &'a Part,
}

impl<'a> Later<'a> {
    /// `None` with no `--holdout`.
    pub(crate) fn new(earlier: &Scenario<'a>) -> Result<Option<Self>> {
        let Some(part) = &earlier.instance.part else { return Ok(None) };
        let scenario = assemble::moved(earlier, &part.later)
            .map_err(|error| error.preceded_by("on the contacts that ⟦--holdout⟧ keeps back: "))?;
        Ok(Some(Self { scenario, part }))
    }

    /// What the picks of `plan`, which are of the `earlier` scenario, are here.
    pub(crate) fn carry(&self, earlier: &Scenario<'_>, plan: &[Pick]) -> Vec<Pick> {
        self.local(plan.iter().map(|&pick| earlier.portable(pick)))
    }

    /// Those of the [portable](Scenario::portable) `picks` that have something to act on here, and
    /// whose step is not past the end.
    pub(super) fn local(&self, picks: impl Iterator<Item = Pick>) -> Vec<Pick> {
        let last_step = self.scenario.dynamics().last_step();
        let in_time = picks.filter(|pick| pick.step <= last_step);
        in_time.filter_map(|pick| self.scenario.local(pick)).collect()
    }
}

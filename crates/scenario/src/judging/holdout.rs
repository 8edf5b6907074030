//! Carries a scenario and its plans over to the held-out part of a log.

use immunize::Pick;

use crate::error::Result;
use crate::network::instance::Part;
use crate::setup::assemble;
use crate::setup::scenario::Scenario;

/// The held-out part of a log, with the same cases, groups and rules as the part on which the plan
/// is chosen.
pub(crate) struct Later<'a> {
    pub scenario: Scenario<'a>,
    pub part: &'a Part,
}

impl<'a> Later<'a> {
    /// Builds the held-out scenario, or returns `None` if the run has no `--holdout`.
    pub(crate) fn new(earlier: &Scenario<'a>) -> Result<Option<Self>> {
        let Some(part) = &earlier.instance.part else { return Ok(None) };
        let scenario = assemble::moved(earlier, &part.later)
            .map_err(|error| error.preceded_by("on the contacts that ⟦--holdout⟧ holds out: "))?;
        Ok(Some(Self { scenario, part }))
    }

    /// Converts the picks of `plan`, which belong to the `earlier` scenario, into picks of the
    /// held-out scenario.
    pub(crate) fn carry(&self, earlier: &Scenario<'_>, plan: &[Pick]) -> Vec<Pick> {
        self.local(plan.iter().map(|&pick| earlier.portable(pick)))
    }

    /// Returns the [portable](Scenario::portable) `picks` that have something to act on in the
    /// held-out part, and whose step is not past its end.
    pub(super) fn local(&self, picks: impl Iterator<Item = Pick>) -> Vec<Pick> {
        let last_step = self.scenario.dynamics().last_step();
        let in_time = picks.filter(|pick| pick.step <= last_step);
        in_time.filter_map(|pick| self.scenario.local(pick)).collect()
    }
}

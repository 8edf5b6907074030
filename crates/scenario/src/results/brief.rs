//! What a report needs to know about a run, other than its numbers. It is kept with the result, so
//! that no input has to be read again.

use graphgen::Probabilities;
use immunize::{Item, Pick, Problem};

use super::assumptions;
use super::schedule::Schedule;
use crate::Input;
use crate::error::Result;
use crate::setup::scenario::Scenario;
use crate::text::Noun;

/// A network with more nodes than this is not drawn.
pub(crate) const MOST_DRAWN: usize = 2500;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Brief {
    /// The assumptions, as headings with their sentences.
    pub assumptions: Vec<(&'static str, String)>,
    pub has_plan: bool,
    pub picks: Vec<Pick>,
    /// The word for one pick.
    pub pick_word: &'static str,
    /// The nodes that the picks offer a vaccine to, without any reserves, or the links that they
    /// cut.
    pub offers: Vec<Item>,
    /// The offers of each pick, if the picks are groups.
    pub members: Vec<Vec<Item>>,
    pub schedule: Schedule,
    pub noun: Noun,
    pub known_cases: Vec<u32>,
    /// The transmission probabilities, if the network is to be drawn.
    pub chances: Option<Probabilities>,
    /// The options whose values were objects in memory, and not files.
    pub in_memory: Vec<&'static str>,
}

impl Brief {
    pub(super) fn new(
        scenario: &Scenario<'_>,
        problem: &Problem<'_>,
        plan: &[Pick],
    ) -> Result<Self> {
        let options = scenario.request.options;
        let groups = plan.iter().filter(|pick| matches!(pick.item, Item::Group(_)));
        let members = groups.map(|pick| problem.offers(std::slice::from_ref(pick)));
        let texts =
            options.inputs().into_iter().filter(|(_, input)| matches!(input, Input::Text { .. }));
        Ok(Self {
            assumptions: assumptions::in_words(scenario),
            has_plan: scenario.request.judging.has_plan,
            picks: plan.into(),
            pick_word: scenario.pick_word(),
            offers: problem.offers(plan)?,
            members: members.collect::<Result<_, _>>()?,
            schedule: Schedule::new(scenario, problem, plan)?,
            noun: scenario.request.noun.clone(),
            known_cases: scenario.known_cases().into(),
            chances: (scenario.instance.graph.node_count() <= MOST_DRAWN)
                .then(|| scenario.probabilities.clone()),
            in_memory: texts
                .map(|(name, _)| name)
                .chain((options.network.is_none() && options.family.is_none()).then_some("network"))
                .collect(),
        })
    }
}

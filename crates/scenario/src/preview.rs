//! Finds the cautions and doubts that a command would raise, without simulating any outbreak.

use crate::error::Result;
use crate::judging::question::Question;
use crate::request::{Limit, Request};
use crate::results::outcome::on_same_contacts;
use crate::results::paper_factor::on_needless_budget;
use crate::setup::{assemble, disease};
use crate::{Command, Instance, Remarks};

pub(crate) fn remarks(instance: &Instance, request: &Request<'_>) -> Result<Remarks> {
    let scenario = match request.command {
        Command::Bound => assemble::scenario(instance, request)?,
        _ => {
            let question = Question::read(instance, request)?;
            question.problem()?;
            question.scenario
        }
    };
    let needless = |k| on_needless_budget(&scenario.setting, k, scenario.candidates());
    let is_on_log = request.judging.has_plan && instance.is_whole_log();
    let more = [
        scenario.k().and_then(needless),
        is_on_log.then(|| on_same_contacts(request)),
        scenario.dynamics().ends_with_log().then(|| "outbreaks end with the log, even if they are still running; add ⟦--cycle⟧ to repeat it".into()),
    ];
    let cautions = Vec::from_iter(scenario.cautions.into_iter().chain(more.into_iter().flatten()));
    Ok(Remarks::new(&[], &cautions, &scenario.doubts))
}

pub(crate) fn cautions_without_network(request: &Request<'_>) -> Result<Vec<String>> {
    let (mut setting, mut cautions) = (request.setting.clone(), Vec::new());
    if request.model.step().is_none() {
        disease::apply(&request.model, None, &mut setting, &mut cautions)?;
    }
    if let (Some(Limit::Count(k)), Some(generator)) = (request.limit, &request.generator) {
        cautions.extend(on_needless_budget(&setting, k, generator.candidates(request.picks.unit)));
    }
    Ok(cautions)
}

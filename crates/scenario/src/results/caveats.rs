//! The warnings that go with a score, whether it is on the contacts used to choose the plan or on
//! held-out contacts.

use immunize::Score;

use crate::setup::scenario::Scenario;
use crate::text::{count, percent};

/// Returns the scenario's cautions, and the cautions that only `score` can reveal. `doses` is the
/// plan's number of doses, if there is a plan.
pub(super) fn of(
    scenario: &Scenario<'_>,
    score: Option<&Score>,
    doses: Option<usize>,
) -> Vec<String> {
    let of_score = score.map(|score| {
        [
            on_unfinished(score, doses.is_some()),
            on_no_saving(scenario, score, doses),
            on_rare_outbreaks(score),
        ]
    });
    scenario.cautions.iter().cloned().chain(of_score.into_iter().flatten().flatten()).collect()
}

fn on_unfinished(score: &Score, has_plan: bool) -> Option<String> {
    let [before, after] = Some(score.still_running).filter(|&own| own != [0.0; 2])?.map(percent);
    let with_plan =
        if has_plan { format!(" without the plan, and {after} with it,") } else { String::new() };
    Some(format!(
        "{before} of outbreaks{with_plan} are still running when the log ends, and their later cases are not counted; add ⟦--cycle⟧ to repeat the log"
    ))
}

fn on_no_saving(scenario: &Scenario<'_>, score: &Score, doses: Option<usize>) -> Option<String> {
    let is_under_way = scenario.setting.history.onsets.iter().any(|own| own.1 > 0);
    let why = match scenario.request.model.can_be_late() {
        false if is_under_way => {
            ": whomever it would protect is infected before today, or not at all".into()
        }
        false if score.is_sealed => String::new(),
        false => format!(", though it may in one too rare to be among these {}", count(score.runs)),
        true => ": after ⟦--delay⟧, the infection no longer meets it".into(),
    };
    (doses > Some(0) && score.saved == 0.0 && score.saved_stderr == 0.0)
        .then(|| format!("the plan saved no one in any outbreak{why}"))
}

fn on_rare_outbreaks(score: &Score) -> Option<String> {
    let events = score.rare_outbreaks?;
    Some(format!(
        "a few rare outbreaks dominate these estimates (about {events} of {}), so their margins of error may be too narrow; try ⟦--runs {}⟧",
        count(score.runs),
        (score.runs * 100usize.div_ceil(events)).min(1_000_000_000)
    ))
}

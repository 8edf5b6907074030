//! Sets up an outbreak that is under way, with today's date, the cases' onsets, and the earlier
//! doses.

use graphio::{Ago, ListKind, NodeList, Today};
use immunize::EarlierDose;

use super::lists::read_list;
use super::scenario::Scenario;
use super::steps::MAX_STEPS;
use crate::error::{Error, Result, ensure};
use crate::{Instance, Options};

/// An illness and the latent period that follows it almost never exceed their means by this many
/// standard deviations.
const LONGEST_DEVIATIONS: f64 = 4.0;

/// Parses `--today`, as a time of the log if contacts are followed in time order.
pub(super) fn today(instance: &Instance, options: &Options) -> Result<Option<Today>> {
    let log = instance.timeline.as_ref().filter(|_| options.step.is_some());
    let parse = |text: &String| Today::parse(text, log, options.time_format.as_deref());
    options.today.as_ref().map(parse).transpose().map_err(|why| Error::value(why.markup()))
}

/// Reads the earlier doses. The list is empty if there are none.
pub(super) fn read_doses(
    instance: &Instance,
    options: &Options,
    today: Option<&Today>,
    notes: &mut Vec<String>,
) -> Result<NodeList> {
    read_list(instance, ListKind::Vaccinated, options.vaccinated.as_ref(), today, notes)
}

/// Adds the earlier doses to the setting, and the `onsets` of some of its infected and recovered
/// nodes.
pub(super) fn apply(scenario: &mut Scenario<'_>, onsets: &[(u32, Ago)]) -> Result<()> {
    let step = scenario.dynamics().clock().step();
    let Scenario { instance, request, setting, notes, today, .. } = scenario;
    for &(node, ago) in onsets {
        let steps = ago.steps(step);
        ensure!(
            steps as f64 <= MAX_STEPS,
            "the onset of `{}` is {steps} steps before ⟦--today⟧, over the limit of {MAX_STEPS}; check their units",
            instance.labels.get(node)
        );
        setting.history.onsets.push((node, steps as u32));
    }
    let mut list = read_doses(instance, request.options, today.as_ref(), notes)?;
    list.nodes.sort_unstable();
    list.nodes.dedup();
    let dose = |&node: &u32| {
        let dated = list.dates.binary_search_by_key(&node, |own| own.0).ok();
        EarlierDose::new(node, dated.map(|at| list.dates[at].1.length() / step))
    };
    setting.history.doses = list.nodes.iter().map(dose).collect();
    ensure!(
        list.nodes.is_empty()
            || request.model.gives_immunity()
            || (setting.vaccine.is_perfect() && request.options.leak() == 0.0),
        "⟦--vaccinated⟧ cannot be used with ⟦--efficacy⟧ or ⟦--leak⟧ in a model that has no immunity after recovery; use ⟦--infectious-period⟧"
    );
    let cautions = [on_cases_long_over(scenario), on_onsets_before_the_log(scenario)];
    scenario.cautions.extend(cautions.into_iter().flatten());
    Ok(())
}

/// Returns a doubt if the onsets may be in the table of nodes, where they are not read.
pub(super) fn doubt_on_node_columns(instance: &Instance, options: &Options) -> Option<String> {
    let mut columns = instance.tables.iter().flat_map(|table| table.names());
    let column = columns.find(|name| name.to_lowercase().contains("onset"))?;
    (options.today.is_some() && options.infected_file.is_none()).then(|| {
        format!("the node column `{column}` is not used, so every case starts to be infectious today; list the cases in ⟦--infected-file⟧, with their `onset`")
    })
}

/// Warns if every case has long since recovered, which usually means that the onsets have the wrong
/// unit or year.
fn on_cases_long_over(scenario: &Scenario<'_>) -> Option<String> {
    let (setting, disease) = (&scenario.setting, scenario.setting.disease.as_ref()?);
    let onsets = &setting.history.onsets;
    let periods = [disease.latent, disease.infectious];
    let longest: f64 = periods.iter().map(|own| own.mean + LONGEST_DEVIATIONS * own.sd).sum();
    let latest = f64::from(onsets.iter().map(|own| own.1).min()?);
    let is_dated = |node: &u32| onsets.binary_search_by_key(node, |own| own.0).is_ok();
    (latest > longest && setting.infected.iter().all(is_dated)).then(|| {
        format!(
            "the latest onset was {} before today, so under this model no known case is still infectious, and no one is incubating unseen; check the onsets, ⟦--today⟧ and the periods",
            scenario.dynamics().clock().in_words(latest)
        )
    })
}

fn on_onsets_before_the_log(scenario: &Scenario<'_>) -> Option<String> {
    let (history, disease) = (&scenario.setting.history, scenario.setting.disease.as_ref()?);
    let logged = disease.today.filter(|_| disease.cycle.is_none())?;
    // An attempt that was longer ago than the latent period has no effect, so it does not matter
    // whether the log covers it.
    let matters = f64::from(logged) <= disease.latent.mean + 2.0 * disease.latent.sd;
    let &(node, _) = history.onsets.iter().find(|own| matters && own.1 > logged)?;
    Some(format!(
        "the onset of `{}` is before the log begins, so anyone infected in the time between is missed; add ⟦--cycle⟧ to repeat the log into the past",
        scenario.instance.labels.get(node)
    ))
}

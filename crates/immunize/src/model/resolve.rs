//! Converts a [`Setting`] into its [`Model`], and refuses a setting whose fields cannot be
//! combined. The rest of the crate works from the model, and never asks which fields were set.

use super::Model;
use super::dynamics::{Dynamics, Layered, Meetings, Rates, RepeatedLog, Seir};
use super::earlier_doses::EarlierDoses;
use super::introductions::Introductions;
use super::protection::{Protection, Start};
use super::seeding::Seeding;
use crate::error::{Error, require};
use crate::setting::period::Draw;
use crate::{EarlierDose, Method, Setting, Target};

/// A rule against combining two settings. It holds whether both are set, their two names, and the
/// reason.
type Clash = (bool, &'static str, &'static str, &'static str);

const CUTS_HOLD: &str = "a cut always holds";

#[rustfmt::skip]
fn clashes(setting: &Setting) -> [Clash; 24] {
    let Setting { layers, disease, vaccine, repeat, history, rollout, .. } = setting;
    let (sir, layered, seir) = (!setting.gamma.is_one(), layers.is_some(), disease.is_some());
    let (links, timed, log) = (setting.cuts_links(), setting.is_timed(), setting.contacts().is_some());
    let leaky = layers.as_ref().is_some_and(|layers| layers.leak > 0.0);
    let has_rates = layers.as_ref().is_some_and(|layers| !layers.rate_by_step.is_empty());
    let has_cycle = disease.as_ref().is_some_and(|disease| disease.cycle.is_some());
    let in_groups = matches!(setting.target, Target::Groups(_));
    let (of_nodes, passes_on) = (setting.target == Target::Nodes, rollout.pass_on.is_some());
    let (includes, is_paced) = (!rollout.included.is_empty(), rollout.doses_per_day.is_some());
    let has_today = disease.as_ref().is_some_and(|disease| disease.today.is_some());
    [
        (has_today && !log, "a step for today", "a static network", "its contacts are the same at every step"),
        (!seir && history.has_times(), "onsets or dated doses", "this model", "they need an infectious period"),
        (layered && !history.doses.is_empty() && (leaky || !vaccine.is_perfect()), "earlier doses", "a partial or waning vaccine in steps",
            "that model follows only the doses of the plan"),
        (layered && history.doses.iter().any(|dose| setting.infected.contains(&dose.node)), "an earlier dose for a known case", "a model in steps",
            "that model cannot tell whether the case can be infected again"),
        (!seir && is_paced, "doses per day", "this model", "it needs an infectious period"),
        (links && is_paced, "doses per day", "target links", "every cut is made at the start"),
        (!of_nodes && (includes || passes_on), "included nodes or passing on doses", "this target", "the plan must be a list of single nodes"),
        (*repeat && (includes || passes_on), "included nodes or passing on doses", "repeat", "each node on the list gets one offer"),
        (has_rates && log, "rates by step", "contacts", "each contact has its own probability"),
        (has_cycle && !log, "a cycle", "a static network", "its contacts are the same at every step"),
        (seir && sir, "an infectious period", "gamma", "both say how long an illness lasts"),
        (seir && layered, "an infectious period", "a horizon", "they are two models"),
        (layered && !setting.recovered.is_empty(), "recovered nodes", "a horizon", "in steps, recovery gives no immunity"),
        (!seir && vaccine.delay > 0.0, "a delay", "this model", "it needs an infectious period"),
        (links && !vaccine.is_perfect(), "efficacy or a delay", "target links", CUTS_HOLD),
        (vaccine.onward_efficacy > 0.0 && (leaky || timed), "onward efficacy", "leak or timed",
            "a node could then be protected at one of its infections and not at another"),
        (sir && layered, "gamma", "a horizon", "in steps, a node is infectious for a fixed number of them"),
        (links && !setting.acceptance.is_one(), "acceptance", "target links", CUTS_HOLD),
        (links && leaky, "leak", "target links", CUTS_HOLD),
        (links && *repeat, "repeat", "target links", "a second cut changes nothing"),
        (links && timed, "timed", "target links", "cutting at once is always best"),
        (links && !setting.excluded.is_empty(), "excluded nodes", "target links", "no node is vaccinated"),
        (*repeat && timed, "repeat", "timed", "a timed vaccine is given once"),
        (setting.policy.is_some() && !in_groups, "a policy", "this target", "it needs groups of nodes"),
    ]
}

impl Setting {
    /// Checks that the values are in range for a network of `n` nodes, and that the settings can be
    /// combined. [`Problem::new`](crate::Problem::new) also does this.
    ///
    /// # Errors
    /// Returns an error that names the first value, or pair of settings, that is at fault.
    pub fn check(&self, n: usize) -> Result<(), Error> {
        self.check_ranges(n)?;
        clashes(self).into_iter().try_for_each(refuse)
    }
}

/// A way of using a model that not every model allows.
pub(crate) enum Use<'a> {
    /// Choosing a plan with a budget of this many picks.
    Picks(usize),
    Spend,
    Certificate,
    Method(Method),
    /// Scoring a rival plan that has this other target.
    Rival(&'a Target),
    /// Drawing random picks among candidates, some of which have no effect.
    Blanks,
}

#[rustfmt::skip]
pub(crate) fn check_use(Model { dynamics, target, rollout, .. }: &Model, asked: Use<'_>) -> Result<(), Error> {
    let (links, groups) = (target.cuts_links(), !matches!(target, Target::Nodes | Target::Links));
    refuse(match asked {
        Use::Picks(k) => (rollout.pass_on.is_some_and(|doses| doses != k), "passing on doses", "another number of picks", "the budget is the number of doses"),
        Use::Spend if links => (true, "spend", "target links", "only offers to nodes have costs"),
        Use::Spend => (rollout.pass_on.is_some(), "spend", "passing on doses", "an offer costs the same whether or not it is taken"),
        Use::Method(Method::Exhaustive) => (rollout.has_order(), "method exhaustive", "doses per day or passing on doses", "it tries sets of picks, and here their order matters"),
        Use::Certificate => (dynamics.can_do_harm(), "a certificate", "a disease on a log", "a pick can add an infection there"),
        Use::Method(method) => (groups && method == Method::LambdaFirst, "method lambda-first", "groups", "a group has no effective degree"),
        Use::Blanks => (!rollout.is_plain(), "picks among given candidates", "a rollout", "those picks are drawn in no order"),
        Use::Rival(other) => (other.cuts_links() != links, "a plan of links", "one of nodes", "a cut link is not a dose"),
    })
}

fn refuse((holds, first, second, why): Clash) -> Result<(), Error> {
    if holds { Err(Error::Incompatible { first, second, why }) } else { Ok(()) }
}

/// Returns the model that `setting` describes, for `n` nodes. It also puts `setting` into the
/// standard form that [`Problem::setting`](crate::Problem::setting) describes.
pub(crate) fn resolve(setting: &mut Setting, n: usize) -> Result<Model, Error> {
    setting.check(n)?;
    standardise(setting, n);
    let has_source = !setting.infected.is_empty()
        || !setting.history.onsets.is_empty()
        || (setting.introductions > 0 && n > 0);
    let valid = "at least 1, or else there must be introductions";
    require(has_source, "the number of infected nodes", 0.0, valid)?;

    // This pattern has no `..`, so a new field of `Setting` does not compile until the model
    // handles it.
    #[rustfmt::skip]
    let Setting {
        infected, recovered, introductions, exposure, mut susceptibility, gamma, layers, disease, uncertainty,
        acceptance, policy, repeat, vaccine, target, mut excluded, utility, cost, history, rollout, contact_weights: _,
    } = setting.clone();
    let (mut start, mut waning) = (Start::AtOnce, 0.0);
    let dynamics = match (layers, disease) {
        (Some(layers), _) => {
            (start, waning) = (if layers.timed { Start::Chosen } else { start }, layers.leak);
            let rates = Rates::new(&layers.rate_by_step, layers.peak_rate());
            let crate::Layers { horizon, infectious_steps, objective, contacts, .. } = layers;
            let contacts = contacts.map_or(Meetings::Static(rates), Meetings::Log);
            Dynamics::Layered(Layered { horizon, infectious_steps, objective, contacts }.into())
        }
        (None, Some(disease)) => {
            if vaccine.delay > 0.0 {
                start = Start::Delayed(vaccine.delay);
            }
            let (latent, illness) = (disease.latent_steps()?, disease.infectious_steps()?);
            let (latent, mean_latent) = (Draw::new(&latent), latent.mean());
            let crate::Disease { contacts, cycle, today, steps_per_day, .. } = disease;
            let (infectious, log) = (
                Draw::new(&illness),
                contacts.map(|contacts| RepeatedLog { contacts, cycle, today }),
            );
            Dynamics::Seir(
                Seir { latent, mean_latent, infectious, illness, steps_per_day, log }.into(),
            )
        }
        (None, None) if gamma.is_one() => Dynamics::Cascade,
        (None, None) => Dynamics::Sir(gamma),
    };
    // A dose that stops every attempt is the same as prior immunity, which every sampler and engine
    // supports.
    let is_whole = |dose: &EarlierDose| dose.steps_ago.is_none() && vaccine.efficacy.is_one();
    let (whole, partial): (Vec<EarlierDose>, Vec<_>) =
        history.doses.iter().partition(|dose| is_whole(dose));
    if !whole.is_empty() {
        susceptibility =
            susceptibility.with_zeros(n, &Vec::from_iter(whole.iter().map(|dose| dose.node)));
    }
    excluded.extend(history.doses.iter().map(|dose| dose.node));
    let earlier_doses = EarlierDoses::new(n, &partial, vaccine.delay);
    let introductions = Introductions::new(n, introductions, &exposure);
    let seeding = Seeding::new(infected, recovered, &history, introductions, susceptibility);
    let protection = Protection {
        has_gates: !vaccine.is_perfect() || (seeding.has_past() && !target.cuts_links()),
        is_partial: !vaccine.efficacy.is_one(),
        efficacy: vaccine.efficacy,
        onward_efficacy: vaccine.onward_efficacy,
        repeats: repeat,
        acceptance,
        policy,
        start,
        waning,
    };
    let range = uncertainty;
    Ok(Model {
        dynamics,
        seeding,
        protection,
        earlier_doses,
        rollout,
        range,
        target,
        excluded,
        utility,
        cost,
    })
}

/// Sorts the lists of nodes, and removes repeats. A node that is listed both as infected and as
/// recovered counts as infected.
fn standardise(setting: &mut Setting, n: usize) {
    for nodes in [&mut setting.infected, &mut setting.recovered] {
        nodes.sort_unstable();
        nodes.dedup();
    }
    setting.recovered.retain(|node| setting.infected.binary_search(node).is_err());
    if !setting.recovered.is_empty() {
        setting.susceptibility = setting.susceptibility.with_zeros(n, &setting.recovered);
    }
    let mut seen = std::collections::HashSet::new();
    setting.rollout.included.retain(|&node| seen.insert(node));
    if setting.vaccine.efficacy.is_one() {
        setting.vaccine.onward_efficacy = 0.0;
    }
}

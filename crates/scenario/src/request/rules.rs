//! The rules on which options can be combined, beyond the plain `needs` and `excludes` in the table
//! of options. The crate `immunize` has the rules on the model itself, and its errors are passed
//! on.

use immunize::PerNode;

use super::model::Model;
use super::transmission::{Measure, Number, Transmission};
use crate::error::{Result, bail, ensure};
use crate::options::declared::Unit;
use crate::options::given::{MODELS, asks_for_something};
use crate::options::spec::flag;
use crate::{Command, Input, Options};

const CASES: &[&str] = &["infected", "infected_file", "infected_random"];

fn flags(names: &[&str], between: &str) -> String {
    names.iter().map(|name| flag(name)).collect::<Vec<_>>().join(between)
}

fn check_in_time(options: &Options) -> Result<()> {
    ensure!(
        options.cycle.is_none() || options.step.is_some(),
        "⟦--cycle⟧ needs ⟦--step⟧, since it repeats a log of contacts"
    );
    ensure!(
        options.step.is_none()
            || options.network_r0.is_none()
            || options.infectious_period.is_some(),
        "⟦--step⟧ cannot be used with ⟦--network-r0⟧ unless an illness has a length; add ⟦--infectious-period⟧, or use ⟦--per-contact⟧"
    );
    Ok(())
}

fn check_rivals(options: &Options, command: Command) -> Result<()> {
    let named = options.compare.as_deref().unwrap_or_default();
    let has_none = named.iter().any(|input| input.is_word("none"));
    ensure!(
        named.len() < 2 || !has_none,
        "⟦--compare⟧ has `none` among other names; keep one or the other"
    );
    ensure!(
        named.is_empty() || has_none || command != Command::Evaluate || options.plan.is_some(),
        "⟦--compare⟧ needs ⟦--plan⟧, the plan that the others are set beside"
    );
    for (at, input) in named.iter().enumerate() {
        let name = input.name();
        ensure!(!name.is_empty(), "⟦--compare⟧ has an empty name; write it as in random,degree");
        let is_same =
            |other: &Input| other == input || (!other.is_plan() && input.is_word(&other.name()));
        ensure!(!named[..at].iter().any(is_same), "⟦--compare⟧ names `{name}` twice; keep one");
    }
    Ok(())
}

fn check_range(options: &Options) -> Result<()> {
    let (Some(most), Transmission::Number(Number { measure, value: least, .. })) =
        (options.up_to, Transmission::of(options))
    else {
        return Ok(());
    };
    let flag = measure.flag();
    ensure!(
        most >= least,
        "⟦--up-to⟧ is {most}, which is below its lower end, ⟦{flag} {least}⟧; give the larger number to ⟦--up-to⟧"
    );
    ensure!(
        most <= 1.0 || !matches!(measure, Measure::P | Measure::PerContact),
        "⟦--up-to⟧ is {most}, but must be at most 1, since ⟦{flag}⟧ is a chance"
    );
    Ok(())
}

/// Checks that each option is in range, that the options can be combined, and that they are enough
/// for `command`.
pub(super) fn check(options: &Options, command: Command) -> Result<()> {
    let values = options.to_values();
    let is_given = |name: &&str| values.get(*name).is_some_and(asks_for_something);
    for spec in Options::specs().iter().filter(|spec| is_given(&spec.name)) {
        spec.check(&values[spec.name])?;
        let own = flag(spec.name);
        ensure!(
            spec.needs.is_empty() || spec.needs.iter().any(is_given),
            "{own} needs {}",
            flags(spec.needs, " or ")
        );
        if let Some(other) = spec.excludes.iter().copied().find(is_given) {
            bail!("{own} cannot be used with {}; keep one", flag(other));
        }
    }
    let exactly_one = |what: &str, names: &[&str]| {
        let given: Vec<&str> = names.iter().copied().filter(is_given).collect();
        ensure!(!given.is_empty(), "say {what} with one of {}", flags(names, ", "));
        ensure!(given.len() == 1, "{} both say {what}; keep one", flags(&given[..2], " and "));
        Ok(())
    };
    if command >= Command::Bound {
        exactly_one("how likely transmission is", MODELS)?;
        check_in_time(options)?;
        check_range(options)?;
        check_rivals(options, command)?;
    }
    if command >= Command::Evaluate && CASES.iter().any(is_given) {
        exactly_one("who is infected", CASES)?;
    } else if command >= Command::Evaluate {
        let fix = "if the source is unknown, add ⟦--introductions 1⟧";
        ensure!(
            options.introductions > Some(0),
            "say who is infected with one of {}; or, {fix}",
            flags(CASES, ", ")
        );
    }
    if matches!(command, Command::Bound | Command::Immunize) && options.k.is_none() {
        let or_goal = if command == Command::Bound {
            ""
        } else {
            " or ⟦--spend⟧, or what to achieve with ⟦--goal⟧"
        };
        ensure!(
            options.goal.or(options.spend).is_some() && command == Command::Immunize,
            "say how much may be spent with ⟦-k⟧{or_goal}"
        );
    }
    Ok(())
}

/// Returns an error if links are cut and an option applies only to nodes.
pub(super) fn check_links(options: &Options, unit: Unit<'_>, model: &Model) -> Result<()> {
    let of_costs = "only nodes have costs; give the number to cut with ⟦-k⟧";
    let of_vaccines = "a cut holds at once and wholly; leave it out, or use ⟦--target nodes⟧";
    let only_for_nodes = [
        ("⟦--spend⟧", options.spend.is_some(), of_costs),
        ("⟦--cost-column⟧", options.cost_column.is_some(), of_costs),
        ("⟦--efficacy⟧", options.efficacy() < 1.0, of_vaccines),
        ("⟦--efficacy-column⟧", options.efficacy_column.is_some(), of_vaccines),
        ("⟦--onward-efficacy⟧", options.onward_efficacy() > 0.0, of_vaccines),
        ("⟦--delay⟧", model.can_be_late(), of_vaccines),
        ("⟦--doses-per-day⟧", options.doses_per_day.is_some(), of_vaccines),
    ];
    match only_for_nodes.into_iter().find(|&(_, is_given, _)| is_given && unit.cuts_links()) {
        Some((flag, _, why)) => bail!("{flag} cannot be used with links, since {why}"),
        None => Ok(()),
    }
}

/// Returns an error if `gamma` cannot be used with the model. It may come from a node column that
/// no option names.
pub(crate) fn check_gamma(model: &Model, gamma: &PerNode) -> Result<()> {
    ensure!(
        !matches!(model, Model::Seir(_)) || gamma.is_one(),
        "the node column `gamma` cannot be used with ⟦--infectious-period⟧, since both say how long an illness lasts; rename the column, or leave out the flag"
    );
    Ok(())
}

//! Kept-back days: where a log is cut, and how plans carry over to its later part.

use graphio::Network;
use immunize::{Item, Pick, Rival, Target};

use super::intervention::keep_present;
use super::lengths::{Length, Lengths, in_words, written};
use super::scenario::Scenario;
use crate::error::{Error, Result, bail, ensure};
use crate::options::values::as_percentage;
use crate::text::significant;
use crate::{Command, Options};

pub(super) struct Cut {
    /// As `--since` and `--until` take it.
    pub time: String,
    /// Under `--cycle`, the length of the part before it and of the part after.
    pub cycles: [Option<String>; 2],
}

impl Cut {
    /// `whole` is the network called `name`, read with its times if it has any.
    pub(super) fn new(name: &str, whole: Network, options: &Options) -> Result<Self> {
        let Some(timeline) = whole.timeline else {
            bail!(
                "--holdout needs the time of each contact, and none could be read from {name}; name their column with --time-column"
            );
        };
        let (text, unit, span) =
            (options.holdout.as_deref().unwrap_or_default(), timeline.unit, timeline.span());
        let cycle =
            Lengths::of(options)?.cycle.map(|cycle| cycle.in_unit(Some(unit))).transpose()?;
        let (all, log) = (cycle.unwrap_or(span), in_words(span, unit));
        ensure!(
            all >= span,
            "--cycle is shorter than the log, which spans {log}; give at least that"
        );
        let kept = match as_percentage(text).filter(|&share| share > 0.0) {
            Some(share) => significant(share * all, 9),
            None => Length::parse("--holdout", text, false)?.in_unit(Some(unit))?,
        };
        let (whole, length) = (if cycle.is_some() { "cycle" } else { "log" }, in_words(all, unit));
        ensure!(
            kept < all,
            "--holdout is `{text}`, but the {whole} spans only {length}, so no contact would be left to choose on; keep back less, such as 50%"
        );
        ensure!(
            all - kept <= span,
            "--holdout is `{text}`, but the cycle's last {} have no contacts, so none would be kept back; keep back more than that",
            in_words(all - span, unit)
        );
        let cycles = [all - kept, kept].map(|length| cycle.map(|_| written(length, unit)));
        Ok(Self { time: timeline.before_end(kept, cycle), cycles })
    }
}

/// The later part of a log, with the same cases, groups and rules as the part that chooses.
pub(crate) struct Later<'a> {
    pub scenario: Scenario<'a>,
    pub since: &'a str,
    /// The earlier part's.
    target: Target,
}

impl<'a> Later<'a> {
    /// `None` with no `--holdout`.
    pub(crate) fn new(earlier: &Scenario<'a>, options: &Options) -> Result<Option<Self>> {
        let part = earlier.instance.part.as_ref();
        let Some((since, instance)) =
            part.and_then(|part| Some((&*part.cut, part.later.as_deref()?)))
        else {
            return Ok(None);
        };
        // Lists and groups are carried over, since a pipe cannot be read again and households may differ.
        let plain = Options {
            infected: Some(earlier.infected_ids()),
            infected_file: None,
            infected_random: None,
            exclude_file: None,
            target: earlier.setting.cuts_links().then(|| "links".into()),
            group_column: None,
            link_groups: None,
            household_threshold: None,
            policy: None,
            strict: None,
            ..options.clone()
        };
        let mut scenario =
            Scenario::new(instance, &plain, Command::Immunize).map_err(|error| Error {
                message: format!("on the contacts that --holdout keeps back: {error}"),
                ..error
            })?;
        let (setting, target) = (&mut scenario.setting, earlier.setting.target.clone());
        (setting.excluded, setting.policy) =
            (earlier.setting.excluded.clone(), earlier.setting.policy.clone());
        let mut later = Self { scenario, since, target };
        later.scenario.setting.target = later.carry_with(&later.target, &[]).0;
        Ok(Some(later))
    }

    pub(crate) fn carry(&self, plan: &[Pick]) -> Vec<Pick> {
        self.carry_with(&self.target, plan).1
    }

    pub(crate) fn carry_rival(&self, rival: &Rival) -> Rival {
        match rival {
            Rival::Plan(picks) => Rival::Plan(self.carry(picks)),
            Rival::PlanOf(target, picks) => {
                let (target, picks) = self.carry_with(target, picks);
                Rival::PlanOf(target, picks)
            }
            drawn => drawn.clone(),
        }
    }

    /// Without the picks that have nothing to act on here: links that do not occur, and steps past the end.
    fn carry_with(&self, target: &Target, plan: &[Pick]) -> (Target, Vec<Pick>) {
        let (graph, mut target) = (&self.scenario.instance.graph, target.clone());
        let stays = match &mut target {
            Target::LinkGroups(groups) => Some(keep_present(groups, graph)),
            _ => None,
        };
        let last_step = self.scenario.setting.layers.as_ref().map_or(0, |layers| layers.horizon);
        let carried = |pick: &Pick| {
            let item = match (pick.item, &stays) {
                (Item::Link(u, v), _) => graph.find_arc(u, v).map(|_| pick.item),
                (Item::Group(group), Some(stays)) => stays[group]
                    .then(|| Item::Group(stays[..group].iter().filter(|&&own| own).count())),
                _ => Some(pick.item),
            };
            Some(Pick::at(item?, pick.step)).filter(|_| pick.step <= last_step)
        };
        (target, plan.iter().filter_map(carried).collect())
    }
}

//! Kept-back days: where a log is cut, and how plans carry over to its later part.

use graphio::{Cut, Network, TimeUnit};
use immunize::Pick;

use super::instance::Part;
use super::intervention::Grouping;
use super::lengths::{Length, Lengths, in_words};
use super::scenario::Scenario;
use crate::error::{Error, Result, bail, ensure};
use crate::options::values::as_percentage;
use crate::text::significant;
use crate::{Command, Options};

/// Cuts `whole`, the network called `name`, as `--holdout` asks. Returns the cut with its [`Part`], which
/// has no later side yet.
pub(super) fn cut(name: &str, whole: Network, options: &Options) -> Result<(Cut, Part)> {
    let Some(timeline) = whole.timeline else {
        bail!(
            "--holdout needs the time of each contact, and none could be read from {name}; name their column with --time-column"
        );
    };
    let (text, unit, span) =
        (options.holdout.as_deref().unwrap_or_default(), timeline.unit, timeline.span());
    let cycle = Lengths::of(options)?.cycle.map(|cycle| cycle.in_unit(Some(unit))).transpose()?;
    let log = in_words(span, unit);
    ensure!(
        cycle.is_none_or(|cycle| cycle >= span),
        "--cycle is shorter than the log, which spans {log}; give at least that"
    );
    let kept = match as_percentage(text).filter(|&share| share > 0.0) {
        Some(share) => significant(share * span, 9),
        None => Length::parse("--holdout", text, false)?.in_unit(Some(unit))?,
    };
    ensure!(
        kept < span,
        "--holdout is `{text}`, but the log spans only {log}, so no contact would be left to choose on; keep back less, such as 50%"
    );
    let Some(cut) = timeline.cut(kept, cycle) else {
        bail!(
            "--holdout is `{text}`, but the log spans {log}, so its shorter part would have to be repeated too often to match the other; keep back a share nearer to 50%"
        );
    };
    let repeats = match [cut.earlier, cut.later].map(|part| part.is_repeated()) {
        [false, false] => None,
        [true, true] => Some("each part is repeated to fill the log's span"),
        [true, false] => Some("the earlier part is repeated to the length of the later"),
        [false, true] => Some("the later part is repeated to the length of the earlier"),
    };
    let nights = match unit {
        TimeUnit::Unknown => ", which may move its nights, since the times have no unit",
        _ => "",
    };
    let part = Part {
        asked: options.cut_by().unwrap_or_default(),
        since: cut.since.clone(),
        start: cut.in_words.clone(),
        repeats: repeats
            .map(|repeats| format!("so that the two can be compared, {repeats}{nights}")),
        later: None,
    };
    Ok((cut, part))
}

/// The later part of a log, with the same cases, groups and rules as the part that chooses.
pub(crate) struct Later<'a> {
    pub scenario: Scenario<'a>,
    pub part: &'a Part,
}

impl<'a> Later<'a> {
    /// `None` with no `--holdout`.
    pub(crate) fn new(earlier: &Scenario<'a>, options: &Options) -> Result<Option<Self>> {
        let part = earlier.instance.part.as_ref();
        let Some((part, instance)) = part.and_then(|part| Some((part, part.later.as_deref()?)))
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
        let (setting, own) = (&mut scenario.setting, earlier.setting.clone());
        (setting.target, setting.policy, setting.excluded) = (own.target, own.policy, own.excluded);
        (setting.recovered, setting.susceptibility) = (own.recovered, own.susceptibility);
        scenario.immune.clone_from(&earlier.immune);
        if let Some(groups) = earlier.link_groups.clone() {
            let graph = &instance.graph;
            scenario.pick_among(Grouping::of_link_groups(groups.in_graph(graph), graph));
        }
        Ok(Some(Self { scenario, part }))
    }

    /// What the picks of `plan`, which are of the `earlier` scenario, are here.
    pub(crate) fn carry(&self, earlier: &Scenario<'_>, plan: &[Pick]) -> Vec<Pick> {
        self.local(plan.iter().map(|&pick| earlier.portable(pick)))
    }

    /// Those of the [portable](Scenario::portable) `picks` that have something to act on here, and
    /// whose step is not past the end.
    pub(super) fn local(&self, picks: impl Iterator<Item = Pick>) -> Vec<Pick> {
        let last_step = self.scenario.setting.layers.as_ref().map_or(0, |layers| layers.horizon);
        let in_time = picks.filter(|pick| pick.step <= last_step);
        in_time.filter_map(|pick| self.scenario.local(pick)).collect()
    }
}

//! Checks every point of a config before any is run, and groups the points that share a network.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsStr;

use anyhow::{Result, bail};
use rayon::prelude::*;
use scenario::{Error, Input, Instance, Message, Options, Session, Spelling};

use super::invalid::Invalid;
use super::unit::Unit;
use super::unused::UnusedKeys;
use crate::config::measures::value_in;
use crate::config::{Config, hint};

/// A group of points that share their networks.
pub(super) struct Group {
    pub points: Vec<usize>,
    /// The network, if every replicate uses the same file. Other networks are loaded when they are
    /// needed.
    pub fixed: Option<Instance>,
}

impl Group {
    /// Calls `work` on the network of `unit`. The network is loaded unless the group already holds
    /// it.
    pub(super) fn on_network<T>(
        &self,
        config: &Config,
        unit: Unit,
        work: impl FnOnce(&Instance) -> Result<T>,
    ) -> Result<T> {
        match &self.fixed {
            Some(instance) => work(instance),
            None => work(&load(config, unit.point, unit.replicate)?),
        }
    }
}

pub(super) struct Checked {
    pub groups: Vec<Group>,
    pub invalid: Invalid,
    /// The notes on how each network was read. For an ensemble they describe its first file.
    pub readings: Vec<String>,
    /// The `readings` that only confirm a column's name or an option.
    pub routine_readings: BTreeSet<String>,
    /// A note on each key that has no effect, and the cautions of the points.
    pub notes: Vec<String>,
    /// The doubts about the reading of any point's files.
    pub doubts: Vec<String>,
}

/// The results of a dry run of some points.
#[derive(Default)]
struct Findings {
    readings: Vec<String>,
    routine_readings: BTreeSet<String>,
    failures: Vec<(usize, Error)>,
    cautions: BTreeSet<Message>,
    doubts: BTreeSet<Message>,
    /// The values of the column `by`.
    values_by: BTreeSet<String>,
}

impl Findings {
    fn add(&mut self, other: Self) {
        self.readings.extend(other.readings);
        self.routine_readings.extend(other.routine_readings);
        self.failures.extend(other.failures);
        self.cautions.extend(other.cautions);
        self.doubts.extend(other.doubts);
        self.values_by.extend(other.values_by);
    }

    fn rehearse(
        &mut self,
        config: &Config,
        point: usize,
        replicate: usize,
        instance: Option<&Instance>,
    ) -> Result<(), Error> {
        let (options, command) = (config.options(point, replicate)?, config.command(point));
        let remarks = Session::preview(instance, &options, command)?;
        self.cautions.extend(remarks.cautions);
        self.doubts.extend(remarks.doubts);
        if let Some(instance) = instance {
            self.values_by.extend(instance.labels_by(&options)?);
        }
        Ok(())
    }

    /// Checks `points` on the network of one `replicate`. Without an `instance`, only the checks
    /// that need no network are made.
    fn of(
        config: &Config,
        points: &[usize],
        replicate: usize,
        instance: Option<&Instance>,
    ) -> Self {
        let mut found = Self::default();
        for &point in points {
            if let Err(error) = found.rehearse(config, point, replicate, instance) {
                found.failures.push((point, on_replicate(config, point, replicate, error)));
            }
        }
        found
    }
}

/// Adds to an error the replicate whose network is at fault, if the point's replicates have
/// different networks.
pub(super) fn on_replicate(config: &Config, point: usize, replicate: usize, error: Error) -> Error {
    match config.grid.ensemble(point).map(|files| &files[replicate]) {
        Some(file) if !error.message.contains(file) => error.followed_by(&format!(", in {file}")),
        _ => error,
    }
}

/// Loads the network of one replicate of `point`.
fn load(config: &Config, point: usize, replicate: usize) -> Result<Instance> {
    let loaded = config.options(point, replicate).and_then(|options| Instance::load(&options));
    loaded.map_err(|error| config.explain(point, &on_replicate(config, point, replicate, error)))
}

/// Returns whether a point's R₀ is so near its upper limit that the degrees of each replicate
/// decide whether it is possible.
fn is_near_limit(options: &Options) -> bool {
    const DEVIATIONS: f64 = 8.0;
    let Some((n, degree)) = options.n.map(|n| n as f64).zip(options.mean_degree) else {
        return false;
    };
    let least_degree = degree - DEVIATIONS * (2.0 * degree / n).sqrt() - degree * degree / n;
    // The last household may be smaller than the others.
    let at_home =
        options.household_size.map_or(0.0, |size| (size - 1) as f64 * (1.0 - size as f64 / n));
    let highest = |r0: f64| options.up_to.unwrap_or(r0);
    let r0 = options.r0.map(highest).or(options.network_r0.map(|r0| highest(r0) + 1.0));
    r0.is_some_and(|r0| r0 > at_home + least_degree / options.strength())
}

/// Returns whether checking a point needs a generated graph, either to know the values of `by` or
/// to count the plans.
fn needs_graph(options: &Options) -> bool {
    let is_exhaustive = |method: &OsStr| method.eq_ignore_ascii_case("exhaustive");
    let is_rival =
        |rival: &Input| matches!(rival, Input::Path(name) if is_exhaustive(name.as_ref()));
    options.by.is_some()
        || is_exhaustive(options.method().as_ref())
        || options.compare.iter().flatten().any(is_rival)
}

/// Does a dry run of `points`, which share their networks, on as few networks as are needed. Also
/// returns the first replicate's network, if it is a file.
fn rehearse(config: &Config, points: &[usize]) -> Result<(Findings, Option<Instance>)> {
    let (first, replicates) = (points[0], config.replicates_of(points[0]));
    let on_each = |points: &[usize], replicates: std::ops::Range<usize>| {
        let on_one = |replicate| {
            load(config, first, replicate)
                .map(|instance| Findings::of(config, points, replicate, Some(&instance)))
        };
        replicates
            .into_par_iter()
            .map(on_one)
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<Vec<_>>>()
    };
    if !config.grid.value(first, "network").is_null() {
        let instance = load(config, first, 0)?;
        let mut found = Findings::of(config, points, 0, Some(&instance));
        found.readings = instance.notes().into();
        found.routine_readings.extend(instance.routine_notes());
        if config.grid.ensemble(first).is_some() {
            found.readings.push(format!(
                "  that is the first of {replicates} files, each of which is one replicate"
            ));
            on_each(points, 1..replicates)?.into_iter().for_each(|more| found.add(more));
        }
        return Ok((found, Some(instance)));
    }
    let mut found = Findings::of(config, points, 0, None);
    let those = |holds: fn(&Options) -> bool| {
        Vec::from_iter(
            points
                .iter()
                .copied()
                .filter(|&point| config.options(point, 0).is_ok_and(|own| holds(&own))),
        )
    };
    for (points, replicates) in [(those(needs_graph), 1), (those(is_near_limit), replicates)] {
        let all = if points.is_empty() { Vec::new() } else { on_each(&points, 0..replicates)? };
        for (replicate, mut more) in (1..).zip(all) {
            more.failures.iter_mut().for_each(|(_, error)| {
                *error =
                    error.clone().followed_by(&format!(", on the graph of replicate {replicate}"))
            });
            found.add(more);
        }
    }
    Ok((found, None))
}

impl Checked {
    pub(super) fn new(config: &Config) -> Result<Self> {
        let (mut groups, mut by_name, mut invalid) =
            (Vec::<Group>::new(), HashMap::new(), Invalid::default());
        for point in 0..config.grid.len() {
            let options = config.options(point, 0);
            let name =
                (options.as_ref().map(Options::network_name).ok(), config.grid.ensemble(point));
            let group = *by_name.entry(name).or_insert(groups.len());
            groups
                .extend((group == groups.len()).then(|| Group { points: Vec::new(), fixed: None }));
            groups[group].points.push(point);
            if let Err(error) = options.and_then(|options| options.check(config.command(point))) {
                invalid.add(config, point, error)?;
            }
        }
        let (mut found, mut unused) = (Findings::default(), UnusedKeys::default());
        for group in &mut groups {
            let points =
                Vec::from_iter(group.points.iter().copied().filter(|&point| !invalid.has(point)));
            let Some(&first) = points.first() else { continue };
            let (mut own, instance) = rehearse(config, &points)?;
            own.failures
                .drain(..)
                .try_for_each(|(point, error)| invalid.add(config, point, error))?;
            // A shuffled copy repeats the notes of its original network and adds one line.
            let repeated = (1..=own.readings.len())
                .rev()
                .find(|&lines| found.readings.ends_with(&own.readings[..lines]));
            own.readings.drain(..repeated.unwrap_or(0));
            found.add(own);
            for &point in &points {
                unused.add(config, point, config.options(point, 0)?, instance.as_ref());
            }
            let is_fixed = config.grid.ensemble(first).is_none()
                && !config.options(first, 0)?.has_random_network();
            group.fixed = instance.filter(|_| is_fixed);
        }
        invalid.refuse(config)?;
        refuse_unknown_value(config, &found.values_by)?;

        let restated = |caution: &Message| {
            format!("{}: {}", config.path.display(), Spelling::Key.spell(caution))
        };
        let notes =
            unused.notes(config).into_iter().chain(found.cautions.iter().map(restated)).collect();
        let doubts = found.doubts.iter().map(restated).collect();
        let Findings { readings, routine_readings, .. } = found;
        Ok(Self { groups, invalid, readings, routine_readings, notes, doubts })
    }
}

fn refuse_unknown_value(config: &Config, values_by: &BTreeSet<String>) -> Result<()> {
    let mut named = config.named_measures().filter_map(|name| value_in(name));
    let Some(value) = named.find(|&value| !values_by.contains(value)) else { return Ok(()) };
    let hint = hint(value, &Vec::from_iter(values_by.iter().map(String::as_str)), "is");
    bail!(
        "{}: [plot] draws a measure of `{value}`, which is not a value of the column `by`; {hint}",
        config.path.display()
    )
}

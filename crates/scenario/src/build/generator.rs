//! Random graphs, and shuffled copies of any network.

use std::cell::LazyCell;

use graphgen::{Family, Graph, Households, MAX_GENERATED_EDGES, RandomGraph, Shuffled, seed};
use graphio::{Labels, NodeTable};
use immunize::Setting;

use super::instance::GENERATED;
use super::{intervention, model};
use crate::error::{Error, Result, bail, ensure};
use crate::options::declared::Unit;
use crate::options::spec::flag;
use crate::options::values::choose;
use crate::text::{count, percent, rounded_down};
use crate::{Command, Graphs, Instance, Options, Spec};

impl Options {
    fn random_graph(&self) -> Option<RandomGraph> {
        // A sweep calls this for every replicate, and most families have no parameter to look up.
        let (family, values) =
            (Family::named(self.family.as_ref()?)?, LazyCell::new(|| self.to_values()));
        let value_of = |name: &str| {
            let value = values.get(name).or_else(|| Self::spec(name)?.default.as_ref());
            value
                .and_then(|value| value.as_f64())
                .expect("a family's parameter is a number with a default")
        };
        let (n, mean_degree) = self.generated_size()?;
        Some(RandomGraph::new(family, n, mean_degree, value_of))
    }

    /// The number of nodes and the mean degree of the graph to be generated.
    fn generated_size(&self) -> Option<(usize, f64)> {
        let fixed = self.family.as_deref().and_then(Family::named).and_then(Family::fixed_size);
        fixed.or(self.n.zip(self.mean_degree))
    }

    /// Names a generated graph by what shapes it, short of any shuffle and households.
    pub fn generator_name(&self) -> Option<String> {
        self.random_graph().as_ref().map(RandomGraph::to_string)
    }

    /// For a front end whose `generate` takes one argument, which is held in [`Options::network`]: the
    /// name of a family, or else a network to shuffle.
    ///
    /// # Errors
    /// If it is neither, or an option is for the other of the two.
    pub fn for_generating(mut self) -> Result<Self> {
        let name = self.network.as_ref().map(|input| input.name());
        let is_file = |name: &str| name == "-" || graphio::split_sheet(name.as_ref()).0.exists();
        if let Some(name) = name.filter(|name| {
            Family::named(name).is_some()
                || !self.shuffle()
                || !(is_file(name) || name.contains('.'))
        }) {
            ensure!(
                Family::named(&name).is_some() || !is_file(&name),
                "`{name}` is a file and no family; for a shuffled copy of it, add --shuffle"
            );
            let family = choose(
                "the family",
                &name,
                &Vec::from_iter(Family::all().map(|family| (family.name, family.name))),
            )?;
            (self.family, self.network) = (Some(family.into()), None);
        }
        let (other, why) = match self.family {
            Some(_) => (Graphs::File, "a network that is read"),
            None => (Graphs::Generated, "a family of random graphs"),
        };
        match self.given().into_iter().find(|spec| spec.graphs == other) {
            Some(spec) => bail!("{} is only for {why}; leave it out", flag(spec.name)),
            None => Ok(self),
        }
    }

    /// Whether the network depends on the seed, because it is generated or shuffled.
    pub fn has_random_network(&self) -> bool {
        self.network.is_none() || self.shuffle()
    }

    /// Whether `spec` is a parameter of some families of random graphs, and not of this one.
    pub fn is_of_other_family(&self, spec: &Spec) -> bool {
        let (owners, own) = (spec.families(), self.family.as_deref().and_then(Family::named));
        !owners.is_empty() && own.is_none_or(|own| !owners.contains(&own.name))
    }
}

fn required(options: &Options) -> Result<RandomGraph> {
    options
        .random_graph()
        .ok_or_else(|| Error::value("a generated graph needs --family, --n and --mean-degree"))
}

/// Refuses what the generators and the model would, without running them.
pub(crate) fn check(options: &Options, command: Command) -> Result<()> {
    let random = required(options)?;
    let (family, (n, degree)) = (random.family(), options.generated_size().unwrap_or_default());
    // Earlier releases took `rewiring` with any family, so it only gets a note.
    let mut given = options.given().into_iter().filter(|spec| spec.name != "rewiring");
    if let Some(spec) = given.find(|spec| options.is_of_other_family(spec)) {
        let (own, owners) = (flag(spec.name), spec.families().join(" or "));
        bail!(
            "{own} is for the family {owners}, and not for {}; leave it out, or change the family",
            family.name
        );
    }
    let size = options.household_size.unwrap_or(1);
    let edges = n as f64 * (degree + (size - 1) as f64) / 2.0;
    ensure!(size <= n, "--household-size is {size}, but must be from 1 to n = {n}");
    ensure!(
        edges <= MAX_GENERATED_EDGES as f64 || degree > (n - 1) as f64,
        "--n and --mean-degree make {edges:.0} edges, over the limit of {MAX_GENERATED_EDGES}"
    );
    random.check().map_err(|error| match error {
        graphgen::Error::OutOfRange { name, value, valid } => {
            Error::value(format!("{} is {value}, but must be {valid}", flag(name)))
        }
        other => other.into(),
    })?;
    if command == Command::Inspect {
        return Ok(());
    }
    for (flag, column) in [("--group-column", &options.group_column), ("--by", &options.by)] {
        let has = family
            .node_column
            .map_or("no node columns".into(), |own| format!("only the node column `{own}`"));
        if let Some(column) = column.as_deref().filter(|&column| Some(column) != family.node_column)
        {
            bail!("{flag} is `{column}`, but graphs of the family {} have {has}", family.name);
        }
    }
    let has_households = options.household_size.is_some() || options.household_threshold.is_some();
    ensure!(
        has_households || intervention::unit(options)? != Unit::Households,
        "--target is households, which needs --household-size or --household-threshold"
    );
    let mut setting = Setting::new(Vec::new());
    model::apply_globals(options, &mut setting)?;
    let strength = if size > 1 { options.strength() } else { 1.0 };
    let contacts = (size - 1) as f64 + degree / strength;
    let largest = contacts * model::infectious_steps(&setting) / options.gamma();
    let r0 = options.r0.unwrap_or(0.0);
    ensure!(
        r0 <= largest,
        "{}",
        on_r0_too_high(options, ("--r0", r0), largest, "this mean degree")
    );
    let count = options.infected_random.unwrap_or(0);
    ensure!(count <= n, "--infected-random is {count}, but there are only {n} nodes");
    Ok(())
}

/// Why `flag` cannot be `r0`, if R₀ can be at most `largest`. Without households, the cause is `usual_cause`.
pub(super) fn on_r0_too_high(
    options: &Options,
    (flag, r0): (&str, f64),
    largest: f64,
    usual_cause: &str,
) -> String {
    let largest = rounded_down(largest, 6);
    match options.household_size.zip(options.strength) {
        Some((size @ 2.., strength)) if strength > 1.0 => format!(
            "--strength is {strength}, which is too high for R₀ = {r0}: p would exceed 1 inside a household. With households of {size} it allows R₀ up to {largest}; lower --strength or {flag}"
        ),
        _ => {
            format!("{flag} is {r0}, so p would exceed 1; {usual_cause} allows R₀ up to {largest}")
        }
    }
}

/// How many nodes a generated graph has; or if links are picked, how many of those it has on average.
pub(crate) fn candidates(options: &Options) -> Option<(usize, &'static str)> {
    let (n, degree) = options.generated_size()?;
    let per_node = degree + options.household_size.map_or(0.0, |size| size as f64 - 1.0);
    Some(match intervention::unit(options).ok()? {
        Unit::Links => ((n as f64 * per_node / 2.0).ceil() as usize, "link"),
        _ => (n, "node"),
    })
}

/// The shuffled copy of `graph`, if one is asked for, and a note on how much of it has changed.
pub(super) fn shuffled(graph: &Graph, options: &Options) -> Option<(Shuffled, String)> {
    let shuffled = options
        .shuffle()
        .then(|| Shuffled::new(graph, seed::named(options.rng_seed(), "shuffle")))?;
    let same = shuffled.ends.iter().filter(|&&(u, v)| graph.find_arc(u, v).is_some()).count();
    let note = format!(
        "the edges are shuffled at random, and every node keeps its degree; {} of them join a pair that was joined before",
        percent(same as f64 / graph.edge_count().max(1) as f64)
    );
    Some((shuffled, note))
}

pub(crate) fn generate(options: &Options) -> Result<Instance> {
    options.check(Command::Inspect)?;
    let (random, seed) = (required(options)?, options.rng_seed());
    let (mut graph, mut notes) = (random.generate(seed)?, Vec::new());
    if let Some((shuffled, note)) = shuffled(&graph, options) {
        graph = shuffled.graph;
        notes.push(format!("  {note}"));
    }
    let n = graph.node_count();
    let households = options
        .household_size
        .map(|size| Households::random(n, size, seed::named(seed, "households")))
        .transpose()?;
    if let Some(households) = &households {
        graph = households.overlay(&graph)?;
    }
    let (edges, degree) = (count(graph.edge_count()), graph.mean_degree());
    notes.insert(
        0,
        format!("Generated {} nodes and {edges} edges, with mean degree {degree:.2}", count(n)),
    );
    let column = random.family().node_column.zip(random.node_values());
    let tables =
        Vec::from_iter(column.map(|(name, values)| NodeTable::of_numbers(GENERATED, name, values)));
    Ok(Instance { tables, notes, ..Instance::new(graph, Labels::numbered(n), households) })
}

//! Converts the options into the description of a random graph.

use std::cell::LazyCell;

use graphgen::{Family, MAX_GENERATED_EDGES, RandomGraph};

use super::model::Model;
use super::transmission::{Measure, Number, Transmission, on_r0_too_high};
use crate::error::{Error, Result, bail, ensure};
use crate::options::declared::Unit;
use crate::options::spec::flag;
use crate::options::values::choose;
use crate::{Graphs, Options, Spec};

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

    /// Returns the number of nodes and the mean degree of the graph that will be generated.
    fn generated_size(&self) -> Option<(usize, f64)> {
        let fixed = self.family.as_deref().and_then(Family::named).and_then(Family::fixed_size);
        fixed.or(self.n.zip(self.mean_degree))
    }

    /// Returns a name for the generated graph, made from its family and parameters. It does not
    /// reflect any shuffle or households.
    pub fn generator_name(&self) -> Option<String> {
        self.random_graph().as_ref().map(RandomGraph::to_string)
    }

    /// Interprets the one argument of a front end's `generate`, which is held in
    /// [`Options::network`]. The argument is the name of a family, or else a network to shuffle.
    ///
    /// # Errors
    /// Returns an error if the argument is neither a family nor a network to shuffle, or if an
    /// option applies only to the other of the two.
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
                "`{name}` is a file, not a family; for a shuffled copy of it, add ⟦--shuffle⟧"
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

    /// Returns whether the network depends on the seed, because it is generated or shuffled.
    pub fn has_random_network(&self) -> bool {
        self.network.is_none() || self.shuffle()
    }

    /// Returns whether `spec` is a parameter of some family of random graphs, but not of the family
    /// in these options.
    pub fn is_of_other_family(&self, spec: &Spec) -> bool {
        let (owners, own) = (spec.families(), self.family.as_deref().and_then(Family::named));
        !owners.is_empty() && own.is_none_or(|own| !owners.contains(&own.name))
    }
}

/// A random graph that can be generated.
pub(crate) struct Generator {
    pub random: RandomGraph,
    pub household_size: Option<usize>,
    n: usize,
    degree: f64,
}

impl Generator {
    /// Checks the graph's parameters, without generating it.
    pub(crate) fn of(options: &Options) -> Result<Self> {
        let random = options.random_graph().ok_or_else(|| {
            Error::value("a generated graph needs ⟦--family⟧, ⟦--n⟧ and ⟦--mean-degree⟧")
        })?;
        let (family, (n, degree)) = (random.family(), options.generated_size().unwrap_or_default());
        // Earlier releases accepted `rewiring` with any family, so it only gets a note.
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
        ensure!(size <= n, "⟦--household-size⟧ is {size}, but must be from 1 to n = {n}");
        ensure!(
            edges <= MAX_GENERATED_EDGES as f64 || degree > (n - 1) as f64,
            "⟦--n⟧ and ⟦--mean-degree⟧ make {edges:.0} edges, over the limit of {MAX_GENERATED_EDGES}"
        );
        random.check().map_err(|error| match error {
            graphgen::Error::OutOfRange { name, value, valid } => {
                Error::value(format!("{} is {value}, but must be {valid}", flag(name)))
            }
            other => other.into(),
        })?;
        Ok(Self { random, household_size: options.household_size, n, degree })
    }

    /// Returns an error for any option that no graph of this kind can support.
    pub(super) fn check_use(
        &self,
        options: &Options,
        transmission: Transmission<'_>,
        model: &Model,
        unit: Unit<'_>,
    ) -> Result<()> {
        let (family, n, size) = (self.random.family(), self.n, self.household_size.unwrap_or(1));
        for (flag, column) in [("⟦--group-column⟧", &options.group_column), ("⟦--by⟧", &options.by)]
        {
            let has = family
                .node_column
                .map_or("no node columns".into(), |own| format!("only the node column `{own}`"));
            if let Some(column) =
                column.as_deref().filter(|&column| Some(column) != family.node_column)
            {
                bail!("{flag} is `{column}`, but graphs of the family {} have {has}", family.name);
            }
        }
        ensure!(
            self.household_size.is_some() || unit != Unit::Households(None),
            "⟦--target⟧ is households, which needs ⟦--household-size⟧ or ⟦--household-threshold⟧"
        );
        if let Transmission::Number(Number { measure: Measure::R0(strength), value: r0, .. }) =
            transmission
        {
            let factor = strength.filter(|_| size > 1).map_or(1.0, |strength| strength.factor);
            let contacts = (size - 1) as f64 + self.degree / factor;
            let largest = contacts * model.infectious_steps() / options.gamma();
            ensure!(
                r0 <= largest,
                "{}",
                on_r0_too_high(strength, ("--r0", r0), largest, "this mean degree")
            );
        }
        let count = options.infected_random.unwrap_or(0);
        ensure!(count <= n, "⟦--infected-random⟧ is {count}, but there are only {n} nodes");
        Ok(())
    }

    /// Returns the graph's number of nodes, or its expected number of links if links are picked.
    pub(crate) fn candidates(&self, unit: Unit<'_>) -> (usize, &'static str) {
        let per_node = self.degree + self.household_size.map_or(0.0, |size| size as f64 - 1.0);
        match unit {
            Unit::Links => ((self.n as f64 * per_node / 2.0).ceil() as usize, "link"),
            _ => (self.n, "node"),
        }
    }
}

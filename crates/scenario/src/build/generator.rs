//! Random graphs.

use graphgen::{
    Households, MAX_GENERATED_EDGES, barabasi_albert, erdos_renyi, seed, watts_strogatz,
};
use graphio::Labels;
use immunize::Setting;

use super::{intervention, model};
use crate::error::{Result, bail, ensure};
use crate::options::declared::{FAMILIES, Family, Unit};
use crate::options::values::choose;
use crate::text::rounded_down;
use crate::{Command, Instance, Options};

fn shape(options: &Options) -> Result<(Family, usize, f64)> {
    let (Some(family), Some(n), Some(degree)) = (&options.family, options.n, options.mean_degree)
    else {
        bail!("a generated graph needs --family, --n and --mean-degree");
    };
    Ok((choose("--family", family, FAMILIES)?, n, degree))
}

/// Refuses what the generators and the model would, without running them.
pub(crate) fn check(options: &Options, command: Command) -> Result<()> {
    let (family, n, degree) = shape(options)?;
    ensure!(
        (0.0..=(n - 1) as f64).contains(&degree),
        "--mean-degree is {degree}, but must be from 0 to n − 1 = {}",
        n - 1
    );
    let is_even = degree % 2.0 == 0.0 && degree > 0.0;
    let name = options.family.as_deref().unwrap_or_default();
    ensure!(
        is_even || family == Family::ErdosRenyi,
        "--mean-degree is {degree}, but {name} needs an even one, from 2"
    );
    let size = options.household_size.unwrap_or(1);
    ensure!(size <= n, "--household-size is {size}, but must be from 1 to n = {n}");
    let edges = n as f64 * (degree + (size - 1) as f64) / 2.0;
    ensure!(
        edges <= MAX_GENERATED_EDGES as f64,
        "--n and --mean-degree make {edges:.0} edges, over the limit of {MAX_GENERATED_EDGES}"
    );
    if command == Command::Inspect {
        return Ok(());
    }
    let has_households = options.household_size.is_some() || options.household_threshold.is_some();
    ensure!(
        has_households || intervention::unit(options)? != Unit::Households,
        "--target is households, which needs --household-size or --household-threshold"
    );
    let mut setting = Setting::new(Vec::new());
    model::apply_globals(options, &mut setting)?;
    let contacts = (size - 1) as f64 + degree / options.strength();
    let largest = contacts * model::infectious_steps(&setting) / options.gamma();
    let r0 = options.r0.unwrap_or(0.0);
    ensure!(
        r0 <= largest,
        "--r0 is {r0}, so p would exceed 1; this mean degree allows R₀ up to {}",
        rounded_down(largest, 6)
    );
    let count = options.infected_random.unwrap_or(0);
    ensure!(count <= n, "--infected-random is {count}, but there are only {n} nodes");
    Ok(())
}

/// How many nodes a generated graph has; or if links are picked, how many of those it has on average.
pub(crate) fn candidates(options: &Options) -> Option<(usize, &'static str)> {
    let (_, n, degree) = shape(options).ok()?;
    let per_node = degree + options.household_size.map_or(0.0, |size| size as f64 - 1.0);
    Some(match intervention::unit(options).ok()? {
        Unit::Links => ((n as f64 * per_node / 2.0).ceil() as usize, "link"),
        _ => (n, "node"),
    })
}

impl Options {
    /// Names a generated graph, short of its households, by what shapes it.
    pub fn generator_name(&self) -> Option<String> {
        let (family, n, degree) = shape(self).ok()?;
        let rewiring = if family == Family::WattsStrogatz { self.rewiring() } else { 0.0 };
        Some(format!("{} {n} {degree} {rewiring}", self.family.as_ref()?.to_lowercase()))
    }
}

pub(crate) fn generate(options: &Options) -> Result<Instance> {
    options.check(Command::Inspect)?;
    let ((family, n, degree), seed) = (shape(options)?, options.rng_seed());
    let mut graph = match family {
        Family::ErdosRenyi => erdos_renyi(n, degree / (n - 1) as f64, seed),
        Family::WattsStrogatz => watts_strogatz(n, degree as usize, options.rewiring(), seed),
        Family::BarabasiAlbert => barabasi_albert(n, degree as usize / 2, seed),
    }?;
    let households = options
        .household_size
        .map(|size| Households::random(n, size, seed::named(seed, "households")))
        .transpose()?;
    if let Some(households) = &households {
        graph = households.overlay(&graph)?;
    }
    Ok(Instance::new(graph, Labels::numbered(n), households))
}

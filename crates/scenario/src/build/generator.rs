use anyhow::{Result, ensure};
use graphgen::{
    Households, MAX_GENERATED_EDGES, MAX_NODES, barabasi_albert, erdos_renyi, seed, watts_strogatz,
};
use graphio::Labels;
use serde::Deserialize;

use super::{Instance, choose, one_of};

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    ErdosRenyi,
    WattsStrogatz,
    BarabasiAlbert,
}

pub const FAMILIES: &[(&str, Family)] =
    &[("er", Family::ErdosRenyi), ("ws", Family::WattsStrogatz), ("ba", Family::BarabasiAlbert)];

#[derive(clap::Args, Default, Deserialize)]
#[serde(default)]
pub struct Generator {
    /// Erdős–Rényi, Watts–Strogatz or Barabási–Albert
    #[arg(value_parser = one_of(FAMILIES), ignore_case = true)]
    family: String,
    /// The number of nodes
    #[arg(short, long)]
    pub n: usize,
    /// The mean degree; even, for ws and ba
    #[arg(long, value_name = "D")]
    pub mean_degree: f64,
    /// For ws, the chance that an edge is rewired
    #[arg(long, value_name = "P", default_value_t = Generator::DEFAULT_REWIRING)]
    rewiring: f64,
    /// Add cliques of this size, drawn at random
    #[arg(long, value_name = "A")]
    pub household_size: Option<usize>,
}

impl Generator {
    pub const DEFAULT_REWIRING: f64 = 0.1;

    fn family(&self) -> Result<Family> {
        choose("--family", &self.family, FAMILIES)
    }

    /// Refuses what the generators would, without running them.
    pub fn check(&self) -> Result<()> {
        let (family, n, degree) = (self.family()?, self.n, self.mean_degree);
        ensure!(
            (2..=MAX_NODES).contains(&n),
            "--n is {n}, but must be from 2 to the limit of {MAX_NODES}"
        );
        ensure!(
            (0.0..=(n - 1) as f64).contains(&degree),
            "--mean-degree is {degree}, but must be from 0 to n − 1 = {}",
            n - 1
        );
        let is_even = degree % 2.0 == 0.0 && degree > 0.0;
        ensure!(
            is_even || family == Family::ErdosRenyi,
            "--mean-degree is {degree}, but {} needs an even one, from 2",
            self.family
        );
        ensure!(
            (0.0..=1.0).contains(&self.rewiring),
            "--rewiring is {}, but must be from 0 to 1",
            self.rewiring
        );
        let size = self.household_size.unwrap_or(1);
        ensure!(
            (1..=n).contains(&size),
            "--household-size is {size}, but must be from 1 to n = {n}"
        );
        let edges = n as f64 * (degree + (size - 1) as f64) / 2.0;
        ensure!(
            edges <= MAX_GENERATED_EDGES as f64,
            "--n and --mean-degree make {edges:.0} edges, over the limit of {MAX_GENERATED_EDGES}"
        );
        Ok(())
    }

    /// Names the base graph by what shapes it, so that no other part of a grid affects its seed.
    pub fn base_name(&self) -> String {
        let rewiring = if self.family().is_ok_and(|family| family == Family::WattsStrogatz) {
            self.rewiring
        } else {
            0.0
        };
        format!("{} {} {} {rewiring}", self.family.to_lowercase(), self.n, self.mean_degree)
    }

    pub fn generate(&self, seed: u64) -> Result<Instance> {
        self.check()?;
        let (n, degree) = (self.n, self.mean_degree);
        let mut graph = match self.family()? {
            Family::ErdosRenyi => erdos_renyi(n, degree / (n - 1) as f64, seed),
            Family::WattsStrogatz => watts_strogatz(n, degree as usize, self.rewiring, seed),
            Family::BarabasiAlbert => barabasi_albert(n, degree as usize / 2, seed),
        }?;
        let households = self
            .household_size
            .map(|size| Households::random(n, size, seed::named(seed, "households")))
            .transpose()?;
        if let Some(households) = &households {
            graph = households.overlay(&graph)?;
        }
        Ok(Instance::new(graph, Labels::numbered(n), households))
    }
}

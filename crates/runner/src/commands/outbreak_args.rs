//! The flags that `immunize` and `evaluate` share.

use anyhow::Result;

use crate::scenario::{
    self, InfectedArgs, Instance, InterventionArgs, ModelArgs, NetworkArgs, Scenario,
};

#[derive(clap::Args)]
pub struct OutbreakArgs {
    #[command(flatten)]
    network: NetworkArgs,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    infected: InfectedArgs,
    #[command(flatten)]
    intervention: InterventionArgs,
}

impl OutbreakArgs {
    /// Checks all that can be checked with no network.
    pub fn check(&self, k: Option<usize>) -> Result<()> {
        scenario::check(&self.model, &self.intervention, k)?;
        self.infected.check(None)
    }

    pub fn read_network(&self) -> Result<Instance> {
        self.network.read(self.model.edge_values())
    }

    pub fn scenario<'a>(&self, instance: &'a Instance, seed: u64) -> Result<Scenario<'a>> {
        let mut scenario = Scenario::new(instance, &self.model, &self.intervention)?;
        self.infected.apply(&mut scenario, seed)?;
        Ok(scenario)
    }
}

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use graphgen::seed;
use graphio::{ListKind, NodeList};
use serde::Deserialize;

use super::{Instance, Scenario, exactly_one};

#[derive(Args, Default, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Infected (exactly one)")]
pub struct InfectedArgs {
    /// The ids of those infected at the start
    #[arg(long, value_name = "A,B,C")]
    infected: Vec<String>,
    /// The same, from a file: an id to a line, or a table with the column `node`
    #[arg(long, value_name = "FILE")]
    infected_file: Option<PathBuf>,
    /// This many nodes, drawn by --rng-seed
    #[arg(long, value_name = "N")]
    infected_random: Option<usize>,
}

impl InfectedArgs {
    /// `n` is the number of nodes, if known.
    pub fn check(&self, n: Option<usize>) -> Result<()> {
        let ways = [
            ("--infected", !self.infected.is_empty()),
            ("--infected-file", self.infected_file.is_some()),
            ("--infected-random", self.infected_random.is_some()),
        ];
        exactly_one("who is infected", &ways)?;
        let count = self.infected_random.unwrap_or(1);
        ensure!(count > 0, "--infected-random is 0, but must be at least 1");
        ensure!(
            count <= n.unwrap_or(count),
            "--infected-random is {count}, but there are only {} nodes",
            n.unwrap_or(0)
        );
        Ok(())
    }

    pub fn apply(&self, scenario: &mut Scenario<'_>, seed: u64) -> Result<()> {
        let n = scenario.instance.graph.node_count();
        self.check(Some(n))?;
        let mut infected = nodes_named(
            scenario.instance,
            "--infected",
            &self.infected,
            self.infected_file.as_deref(),
            &mut scenario.notes,
        )?;
        if let Some(count) = self.infected_random {
            let drawn =
                rand::seq::index::sample(&mut seed::rng(seed::named(seed, "infected")), n, count);
            infected.extend(drawn.into_iter().map(|node| node as u32));
        }
        let source = self
            .infected_file
            .as_ref()
            .map_or("--infected".into(), |path| path.display().to_string());
        ensure!(!infected.is_empty(), "{source} names no node, but at least one must be infected");
        infected.sort_unstable();
        infected.dedup();
        scenario.setting.infected = infected;
        Ok(())
    }
}

/// Each of `lists` is one id as it stands, or else ids with commas between.
pub(super) fn nodes_named(
    instance: &Instance,
    flag: &str,
    lists: &[String],
    file: Option<&Path>,
    notes: &mut Vec<String>,
) -> Result<Vec<u32>> {
    let (labels, mut nodes) = (&instance.labels, Vec::new());
    for list in lists {
        let ids = if labels.find(list).is_some() {
            vec![list.as_str()]
        } else {
            list.split(',').map(str::trim).collect()
        };
        for id in ids.into_iter().filter(|id| !id.is_empty()) {
            nodes.push(labels.require(id).map_err(|message| anyhow!("{flag}: {message}"))?);
        }
    }
    if let Some(path) = file {
        let (kind, sheets): (_, &[&str]) = match flag {
            "--infected" => (ListKind::Infected, &["infected", "cases"]),
            _ => (ListKind::Other, &["excluded", "exclude"]),
        };
        let source = instance.open(path, sheets, notes)?;
        let list = NodeList::read(&source, labels, kind)?;
        notes.extend(list.notes.iter().map(|note| format!("  {}: {note}", source.name())));
        nodes.extend(list.nodes);
    }
    Ok(nodes)
}

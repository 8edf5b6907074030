//! Random graphs, and shuffled copies of any network.

use graphgen::{Graph, Households, Shuffled, seed};
use graphio::{Labels, NodeTable};

use super::instance::GENERATED;
use crate::error::Result;
use crate::request::check_network;
use crate::request::generator::Generator;
use crate::text::{count, percent};
use crate::{Instance, Options};

/// Returns the shuffled copy of `graph`, if the options ask for one, with a note on how many edges
/// changed.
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

pub(super) fn generate(options: &Options) -> Result<Instance> {
    check_network(options)?;
    let (Generator { random, household_size, .. }, seed) =
        (Generator::of(options)?, options.rng_seed());
    let (mut graph, mut notes) = (random.generate(seed)?, Vec::new());
    if let Some((shuffled, note)) = shuffled(&graph, options) {
        graph = shuffled.graph;
        notes.push(format!("  {note}"));
    }
    let n = graph.node_count();
    let households = household_size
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

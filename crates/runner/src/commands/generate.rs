use std::io::Write;
use std::path::Path;

use anyhow::Result;
use flate2::write::GzEncoder;
use graphio::{Format, write_graph};

use crate::console::Console;
use crate::outputs::Outputs;
use scenario::text::count;
use scenario::{Command, Instance, Options, Session};

pub fn run(options: &Options, path: &Path, console: Console) -> Result<()> {
    let instance = Instance::load(options)?;
    let (graph, name) = (instance.graph(), path.to_string_lossy().to_lowercase());
    let format = Format::of_name(&name);
    let delimiter = match name.trim_end_matches(".gz").rsplit('.').next() {
        Some("csv") => ',',
        Some("tsv") => '\t',
        _ => ' ',
    };
    let mut outputs = Outputs::default();
    outputs.add_with(path.into(), |out| {
        if !name.ends_with(".gz") {
            return write_graph(graph, format, delimiter, out);
        }
        let mut packed = std::io::BufWriter::new(GzEncoder::new(out, flate2::Compression::fast()));
        write_graph(graph, format, delimiter, &mut packed)?;
        packed.into_inner()?.finish()?.flush()
    })?;
    let files = outputs.commit()?;

    let mut notes = vec![format!(
        "Generated {} nodes and {} edges",
        count(graph.node_count()),
        count(graph.edge_count())
    )];
    let isolated = instance.degree_counts()[0];
    if format == Format::EdgeList && isolated > 0 {
        notes.push(format!(
            "  an edge list cannot show the {} nodes without edges; the other formats keep them",
            count(isolated)
        ));
    }
    let unused = Session::unused(Some(&instance), options, Command::Inspect);
    notes.extend(unused.iter().map(|unused| format!("  {}", unused.note)));
    console.remark(&notes)?;
    console.wrote(&files, &[])
}

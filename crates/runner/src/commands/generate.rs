use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use flate2::write::GzEncoder;
use graphio::{Format, write_graph};

use crate::cli::Global;
use crate::console::count;
use crate::outputs::Outputs;
use crate::scenario::Generator;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    generator: Generator,
    /// Its ending sets the format: .txt, .csv, .tsv, .mtx, .graphml, .gexf, .gml or .net, then .gz if wanted
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let instance = args.generator.generate(global.seed())?;
    let (graph, name) = (&instance.graph, args.out.to_string_lossy().to_lowercase());
    let format = Format::of_name(&name);
    let delimiter = match name.trim_end_matches(".gz").rsplit('.').next() {
        Some("csv") => ',',
        Some("tsv") => '\t',
        _ => ' ',
    };
    let mut outputs = Outputs::default();
    outputs.add_with(args.out.clone(), |out| {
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
    global.remark(&notes)?;
    global.wrote(&files)
}

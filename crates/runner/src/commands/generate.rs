//! The `generate` command, which writes a random graph or a shuffled copy of a network.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use flate2::write::GzEncoder;
use graphio::Format;
use scenario::{Input, Instance, Message, Options, Session};

use crate::console::Console;
use crate::outputs::{FilesRead, Outputs};

pub fn run(options: &Options, path: &Path, console: Console) -> Result<()> {
    let mut read = FilesRead::default();
    for (_, input) in options.inputs() {
        if let Input::Path(input) = input {
            read.add(&input);
        }
    }
    read.refuse_to_replace([path.into()])?;
    let instance = Instance::load(options)?;
    let (export, name) = (instance.export(), path.to_string_lossy().to_lowercase());
    let format = Format::of_name(&name);
    let delimiter = match name.trim_end_matches(".gz").rsplit('.').next() {
        Some("csv") => ',',
        Some("tsv") => '\t',
        _ => ' ',
    };
    let mut outputs = Outputs::default();
    outputs.add_with(path.into(), |out| {
        if !name.ends_with(".gz") {
            return export.write(format, delimiter, out);
        }
        let mut packed = std::io::BufWriter::new(GzEncoder::new(out, flate2::Compression::fast()));
        export.write(format, delimiter, &mut packed)?;
        packed.into_inner()?.finish()?.flush()
    })?;
    let files = outputs.commit()?;

    let remarks = Session::remarks_on_export(&instance, options);
    let [mut notes, doubts] = [remarks.notes, remarks.doubts]
        .map(|own| Vec::from_iter(own.iter().map(Message::to_string)));
    let omission =
        |what: &String| format!("  {format} cannot show {what}; a .graphml or .gexf file can");
    notes.extend(export.omissions(format).iter().map(omission));
    console.remark(&notes)?;
    console.wrote(&files, &doubts)
}

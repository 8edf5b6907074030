//! The `init` command, which writes the shipped configs and their data to a folder.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::console::Console;
use crate::outputs::Outputs;

/// The name and the text of each file in `configs/`.
const ASSETS: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/assets.rs"));

pub fn run(directory: &Path, console: Console) -> Result<()> {
    let mut outputs = Outputs::default();
    for (name, text) in ASSETS {
        let path = directory.join("configs").join(name);
        let is_edited = std::fs::read(&path).is_ok_and(|existing| existing != text.as_bytes());
        ensure!(
            !is_edited,
            "{} exists with other contents; move it, or name another directory",
            path.display()
        );
        outputs.add(path, text)?;
    }
    console.wrote(&outputs.commit()?, &[])
}

use std::path::Path;

use anyhow::{Result, ensure};

use crate::cli::Global;
use crate::outputs::Outputs;

macro_rules! assets {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../../assets/", $name)))),*] };
}

/// Copies of `configs/`, since a packaged crate holds only its own directory.
/// `scripts/regenerate.sh` refreshes them.
const ASSETS: &[(&str, &str)] = &assets![
    "fig2.toml",
    "fig3.toml",
    "fig5.toml",
    "fig6.toml",
    "fig7.toml",
    "rewiring.toml",
    "compare.toml",
    "audit.toml",
    "imperfect.toml",
    "data/town.csv",
    "data/town-people.csv",
];

pub fn run(directory: &Path, global: &Global) -> Result<()> {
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
    global.wrote(&outputs.commit()?)
}

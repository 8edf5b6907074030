//! The build script. It lists the shipped configs for `runner init`, and hashes the source code.
//!
//! `assets` is a symbolic link to `configs/`, which `cargo package` follows. Where git cannot
//! create links, `assets` is a plain file and the checkout's own `configs/` is used.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

/// The prefixes of the configs that `init` lists first, in order. All other configs follow.
const FIRST: [&str; 5] = ["fig", "rewiring", "compare", "audit", "imperfect"];

/// The paths, relative to this crate, of everything that can change a sweep's results. A packaged
/// crate has only the first two, and the other crates are then fixed by their versions.
const SOURCES: [&str; 8] = [
    "src",
    "Cargo.lock",
    "../../Cargo.lock",
    "../bounds/src",
    "../graphgen/src",
    "../graphio/src",
    "../immunize/src",
    "../scenario/src",
];

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> std::io::Result<()> {
    if path.is_file() {
        return std::fs::read(path).map(|bytes| hasher.write(&bytes));
    }
    let mut entries = Vec::from_iter(std::fs::read_dir(path)?.flatten().map(|entry| entry.path()));
    entries.retain(|entry| {
        entry.is_dir() || (entry.is_file() && entry.extension().is_some_and(|own| own == "rs"))
    });
    entries.sort();
    entries.iter().try_for_each(|entry| hash_files(entry, hasher))
}

fn main() -> std::io::Result<()> {
    let from_cargo = |name| PathBuf::from(std::env::var_os(name).unwrap_or_default());
    let here = from_cargo("CARGO_MANIFEST_DIR");
    let root = Some(here.join("assets"))
        .filter(|link| link.is_dir())
        .unwrap_or(here.join("../../configs"));
    println!("cargo::rerun-if-changed={}", root.display());

    let mut hasher = DefaultHasher::new();
    for source in SOURCES.iter().map(|own| here.join(own)).filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", source.display());
        hash_files(&source, &mut hasher)?;
    }
    println!("cargo::rustc-env=SOURCE_HASH={:016x}", hasher.finish());

    let mut entries = Vec::new();
    for (folder, ending) in [("", "toml"), ("data/", "csv")] {
        for entry in std::fs::read_dir(root.join(folder))? {
            let path = entry?.path();
            if path.extension().is_some_and(|own| own == ending) {
                let name = format!(
                    "{folder}{}",
                    Path::new(path.file_name().unwrap_or_default()).display()
                );
                let stem = name.split('.').next().unwrap_or_default().to_owned();
                let rank =
                    FIRST.iter().position(|first| stem.starts_with(first)).unwrap_or(FIRST.len());
                entries.push((rank, stem, format!("({name:?}, include_str!({path:?}))")));
            }
        }
    }
    entries.sort();
    let entries: Vec<String> = entries.into_iter().map(|entry| entry.2).collect();
    std::fs::write(from_cargo("OUT_DIR").join("assets.rs"), format!("[{}]", entries.join(",\n")))
}

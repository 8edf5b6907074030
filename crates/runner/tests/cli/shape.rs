//! No crate's source has a circle of imports, and only `main` knows the command line.

use std::collections::BTreeSet;

use super::*;

/// A module, or an item in one, from the crate's root.
type Route = Vec<String>;

/// Each path in the tree that `text` starts with, such as `a::{b, c::d}`, after `prefix`.
fn expand(text: &mut &str, mut prefix: Route, paths: &mut Vec<Route>) {
    loop {
        *text = text.trim_start();
        if text.starts_with('{') {
            while text.starts_with(['{', ',']) {
                *text = &text[1..];
                expand(text, prefix.clone(), paths);
                *text = text.trim_start_matches(|c| c != ',' && c != '}');
            }
            *text = &text[1..];
            return;
        }
        let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        match &text[..text.len() - rest.len()] {
            "" | "self" => {}
            "super" => _ = prefix.pop(),
            "crate" => prefix.clear(),
            name => prefix.push(name.into()),
        }
        *text = rest.strip_prefix("::").unwrap_or(rest);
        if !rest.starts_with("::") {
            return paths.push(prefix);
        }
    }
}

/// The paths that `code`, the source of `module`, names after any of `marks`.
fn paths_in(code: &str, module: &Route, marks: &[&str]) -> Vec<Route> {
    let mut paths = Vec::new();
    for (at, mark) in marks.iter().flat_map(|mark| code.match_indices(mark)) {
        let start = if mark.ends_with("::") { at } else { at + mark.len() };
        if !code[..start].ends_with("::") {
            expand(&mut &code[start..], module.clone(), &mut paths);
        }
    }
    paths
}

/// Each module's code, without its comments and its tests.
fn modules(root: &Path) -> BTreeMap<Route, String> {
    let module = |(path, bytes): (PathBuf, Vec<u8>)| {
        let names = path.with_extension("");
        let names = names.iter().map(|name| name.to_str().unwrap().to_owned());
        let text = String::from_utf8(bytes).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
        let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (names.filter(|name| !["mod", "lib", "main"].contains(&&**name)).collect(), code.join("\n"))
    };
    let mut all: BTreeMap<Route, String> = files_under(root).into_iter().map(module).collect();
    for (parent, code) in all.clone() {
        for rest in code.split("#[cfg(test)]\nmod ").skip(1) {
            all.remove(&[&parent[..], &[rest.split(';').next().unwrap().into()]].concat());
        }
    }
    all
}

/// Who imports whom. An item counts for the module that defines it, not for one that exports it.
fn imports(modules: &BTreeMap<Route, String>) -> BTreeSet<(Route, Route)> {
    let mut exported = BTreeMap::new();
    for (module, code) in modules {
        for path in paths_in(code, module, &["pub use ", "pub(crate) use "]) {
            exported.insert([&module[..], &path[path.len() - 1..]].concat(), path);
        }
    }
    let home = |mut path: Route| {
        while !modules.contains_key(&path) {
            match exported.get(&path).filter(|&source| *source != path) {
                Some(source) => path.clone_from(source),
                None => _ = path.pop(),
            }
        }
        path
    };
    let mut imports = BTreeSet::new();
    for (module, code) in modules {
        let used = paths_in(code, module, &["crate::", "super::", "self::"]).into_iter().map(home);
        imports.extend(used.map(|used| (module.clone(), used)));
    }
    imports
}

/// The `imports` that are part of a circle, or lead from one to another.
fn circles(mut imports: BTreeSet<(Route, Route)>) -> Vec<String> {
    imports.retain(|(from, to)| from != to);
    loop {
        let (users, used): (BTreeSet<_>, BTreeSet<_>) = imports.iter().cloned().unzip();
        let count = imports.len();
        imports.retain(|(from, to)| used.contains(from) && users.contains(to));
        if imports.len() == count {
            let named = |(from, to): (Route, Route)| from.join("::") + " → " + &to.join("::");
            return imports.into_iter().map(named).collect();
        }
    }
}

/// The same imports, between the files and folders that lie side by side.
fn between_siblings(imports: BTreeSet<(Route, Route)>) -> BTreeSet<(Route, Route)> {
    let lifted = |(from, to): (Route, Route)| {
        let fork = from.iter().zip(&to).position(|(a, b)| a != b)?;
        Some((from[..=fork].to_vec(), to[..=fork].to_vec()))
    };
    imports.into_iter().filter_map(lifted).collect()
}

fn source_of(name: &str) -> BTreeMap<Route, String> {
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src"))
}

#[test]
fn imports_go_one_way_in_every_crate() {
    let crates = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("..")).unwrap();
    let mut found = Vec::new();
    for name in crates.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        let circles = circles(between_siblings(imports(&source_of(&name))));
        found.extend(circles.into_iter().map(|import| format!("{name}: {import}")));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn no_folder_of_immunize_imports_one_above_it() {
    let source = source_of("immunize");
    let place = |module: &Route| source[&Vec::new()].find(&format!("mod {};", module[0])).unwrap();
    let imports = between_siblings(imports(&source));
    assert!(imports.contains(&(vec!["search".into()], vec!["problem".into()])));
    for (from, to) in imports.iter().filter(|(from, _)| from.len() == 1) {
        assert!(place(from) > place(to), "{from:?} imports {to:?}");
    }
}

#[test]
fn only_main_knows_the_command_line() {
    let imports = imports(&source_of("runner"));
    for (from, to) in imports.iter().filter(|(from, to)| !from.is_empty() && from != to) {
        assert!(*to != ["cli"], "{from:?} knows the command line");
    }
    assert_eq!(circles(imports), [""; 0]);
}

#[test]
fn a_circle_through_an_exported_item_is_seen() {
    let sandbox = Sandbox::with(&[
        ("lib.rs", "mod a;\nmod b;\nmod c;\npub use a::inner::A;"),
        ("a/mod.rs", "pub mod inner;"),
        ("a/inner.rs", "use super::super::{b::{self, B}, c as other};"),
        ("b.rs", "fn b(_: crate::A) {}"),
        ("c.rs", "// crate::A"),
    ]);
    assert_eq!(circles(between_siblings(imports(&modules(&sandbox.path(""))))), ["a → b", "b → a"]);
}

//! Tests of the source code's structure. No crate has a cycle of imports or calls, only `main`
//! knows the command line, and every option in a message is marked as an option.

use std::collections::BTreeSet;

use super::*;

/// The path of a module or an item from the root of its crate.
type Route = Vec<String>;

/// Appends to `paths` each path in the use tree at the start of `text`, such as `a::{b, c::d}`,
/// with `prefix` in front.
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

/// Returns the paths that follow any of `marks` in `code`, which is the source of `module`.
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

/// Returns the code of each module, without its comments and its tests.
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

/// Returns the import graph of the modules. An item belongs to the module that defines it, and not
/// to a module that re-exports it.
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
    imports.extend(calls(modules));
    imports
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// Returns each inherent `impl` block in `code`, with the name of its type.
fn impl_blocks(code: &str) -> impl Iterator<Item = (&str, &str)> {
    code.split("\nimpl").skip(1).filter_map(|rest| {
        let (head, block) = rest.split_once('{')?;
        let name = first_word(head[head.find(' ')?..].trim_start());
        (!head.contains(" for ")).then(|| (name, block.split("\n}").next().unwrap()))
    })
}

/// Returns the calls of methods that are defined in another module than their type. Such a call
/// needs no import, so it could hide a cycle.
///
/// A call counts if its receiver is `self` or is named after the type. It also counts if the caller
/// names the type and no other function in the crate has the method's name.
fn calls(modules: &BTreeMap<Route, String>) -> BTreeSet<(Route, Route)> {
    let mut calls = BTreeSet::new();
    let functions =
        Vec::from_iter(modules.values().flat_map(|code| code.split("fn ").skip(1).map(first_word)));
    let packed = Vec::from_iter(
        modules.iter().map(|(module, code)| (module, code, code.replace(char::is_whitespace, ""))),
    );
    for (home, code) in modules {
        let is_away = |name: &str| {
            !["struct", "enum"].iter().any(|kind| code.contains(&format!("{kind} {name}")))
        };
        for (owner, block) in impl_blocks(code).filter(|(name, _)| is_away(name)) {
            let variable = owner.to_lowercase();
            for method in block.split(" fn ").skip(1).map(first_word) {
                let is_unique = functions.iter().filter(|&&name| name == method).count() == 1;
                for (caller, code, packed) in packed.iter().filter(|own| own.2.contains(method)) {
                    let calls_on =
                        |receiver: &str| packed.contains(&format!("{receiver}{method}("));
                    let is_inside = impl_blocks(code).any(|(name, _)| name == owner);
                    if calls_on(&format!("{variable}."))
                        || calls_on(&format!("{owner}::"))
                        || (is_inside && (calls_on("self.") || calls_on("Self::")))
                        || (is_unique && code.contains(owner) && calls_on("."))
                    {
                        calls.insert(((*caller).clone(), home.clone()));
                    }
                }
            }
        }
    }
    calls
}

/// Returns the `imports` that are on a cycle, or on a path from one cycle to another.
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

/// Collapses the import graph to the imports between sibling files and folders.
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
fn a_circle_through_a_method_is_seen() {
    let sandbox = Sandbox::with(&[
        ("lib.rs", "mod a;\nmod b;\nmod options;"),
        ("options.rs", "pub struct Options;"),
        (
            "a.rs",
            "use crate::options::Options;\nimpl Options {\n    fn check(&self) { crate::b::run(self) }\n}",
        ),
        ("b.rs", "fn run(options: &crate::options::Options) { options\n    .check() }"),
    ]);
    assert_eq!(circles(between_siblings(imports(&modules(&sandbox.path(""))))), ["a → b", "b → a"]);
}

/// An unmarked option would be shown as a flag to the user of a config or of Python.
#[test]
fn the_libraries_mark_every_option_in_their_messages() {
    let flags = Vec::from_iter(scenario::Options::specs().iter().map(|spec| match spec.name {
        "k" => "-k".into(),
        name => format!("--{}", name.replace('_', "-")),
    }));
    let mut marked = 0;
    for (module, code) in source_of("graphio").into_iter().chain(source_of("scenario")) {
        for (at, flag) in flags.iter().flat_map(|flag| code.match_indices(flag.as_str())) {
            let (before, after) = (&code[..at], &code[at + flag.len()..]);
            let is_whole = !after.starts_with(|c: char| c.is_alphanumeric() || c == '-')
                && !before.ends_with(|c: char| c.is_alphanumeric() || c == '-');
            // A string that is only a flag is marked at the place where it is put into a message.
            let is_alone = before.ends_with('"') && after.starts_with('"');
            assert!(
                !is_whole || is_alone || before.ends_with('⟦'),
                "{module:?}: {flag}{}",
                after.lines().next().unwrap()
            );
            marked += usize::from(before.ends_with('⟦'));
        }
    }
    assert!(marked > 300, "{marked}");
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

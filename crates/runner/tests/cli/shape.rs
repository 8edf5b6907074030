//! The source has no circle of imports, and only `main` knows the command line.

use std::collections::BTreeSet;

use super::*;

#[test]
fn imports_go_one_way() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut imports = BTreeMap::new();
    for (path, bytes) in files_under(&root) {
        let text = String::from_utf8(bytes).unwrap();
        let folder = path.parent().unwrap().to_owned();
        let file = |folder: &Path, name: &str| {
            let forms = [format!("{name}.rs"), format!("{name}/mod.rs"), "mod.rs".into()];
            forms.into_iter().map(|form| folder.join(form)).find(|file| root.join(file).exists())
        };
        let code = text.split("#[cfg(test)]").next().unwrap().replace(['{', '\n'], "");
        let mut used = BTreeSet::new();
        for (mark, from) in
            [("crate::", Path::new("")), ("super::", &folder), ("pub use ", &folder)]
        {
            let name = |rest: &str| {
                rest.trim_start()
                    .split(|c: char| !c.is_alphanumeric() && c != '_')
                    .next()
                    .unwrap()
                    .to_owned()
            };
            used.extend(code.split(mark).skip(1).filter_map(|rest| file(from, &name(rest))));
        }
        assert!(!used.contains(Path::new("cli.rs")), "{path:?} knows the command line");
        imports.insert(path, used);
    }
    while let Some(leaf) =
        imports.iter().find(|(_, used)| used.iter().all(|file| !imports.contains_key(file)))
    {
        imports.remove(&leaf.0.clone());
    }
    assert!(imports.is_empty(), "{imports:#?}");
}

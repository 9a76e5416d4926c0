//! The imports inside a crate point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rstest::rstest;

use crate::support::root;

/// The code of a file or of all the files in a folder, without its comments.
fn code(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) => {
            let text = std::fs::read_to_string(path).unwrap_or_default();
            text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join(" ")
        }
    }
}

/// The name at the start of the text, or those in the braces there.
fn names(text: &str) -> Vec<&str> {
    let is_part = |next: char| next.is_alphanumeric() || next == '_';
    let end = if text.starts_with('{') { text.find('}') } else { text.find(|next| !is_part(next)) };
    text[..end.unwrap()].split(|next| !is_part(next)).filter(|name| !name.is_empty()).collect()
}

#[rstest]
#[case(
    "core/src",
    "lib.rs",
    "host data memory syntax rules diagnostics program text forms term code run steps law dialect whole session"
)]
#[case("cli/src", "main.rs", "flags standard_input console input output commands repl lsp arguments")]
#[case(
    "faults/src",
    "lib.rs",
    "words places effects input replay calls backtrace profile check format editor"
)]
#[case(
    "views/src",
    "lib.rs",
    "habits dialects error sessions items refutation second_opinion coverage marking comparison pictures page"
)]
fn each_module_imports_only_from_those_before_it(
    #[case] folder: &str,
    #[case] index: &str,
    #[case] order: &str,
) {
    let folder = root().join(folder);
    let index = code(&folder.join(index));
    let order: Vec<&str> = order.split(' ').collect();
    let mut ranks: BTreeMap<&str, usize> = order.iter().copied().zip(0..).collect();
    for (module, exported) in index.split("pub use ").filter_map(|line| line.split_once("::")) {
        if let Some(&rank) = ranks.get(module) {
            let last = exported.split_inclusive(';').next().unwrap().rsplit("::").next().unwrap();
            ranks.extend(names(last).into_iter().map(|name| (name, rank)));
        }
    }
    for (rank, module) in order.iter().enumerate() {
        let code = code(&folder.join(module)) + &code(&folder.join(module).with_extension("rs"));
        assert!(!code.is_empty(), "there is no module {module}");
        for name in code.split("crate::").skip(1).flat_map(names) {
            assert!(ranks[name] <= rank, "{module} imports {name}");
        }
    }
}

/// For each module of a folder, the others there that it imports from.
fn imports_among(folder: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let stem = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_index = |path: &PathBuf| ["mod", "lib", "main", "inner"].contains(&&*stem(path));
    let modules: Vec<PathBuf> = paths.filter(|path| !is_index(path)).collect();
    let is_root = folder.ends_with("src");
    let index = code(&folder.join(if is_root { "lib.rs" } else { "mod.rs" }));
    let mut homes: BTreeMap<String, String> = modules.iter().map(|path| (stem(path), stem(path))).collect();
    for (module, exported) in index.split(" use ").filter_map(|line| line.split_once("::")) {
        if homes.contains_key(module) {
            homes.extend(names(exported).into_iter().map(|name| (name.to_owned(), module.to_owned())));
        }
    }
    let imports = |path: &PathBuf| {
        let prefix = match (is_root, path.is_dir()) {
            (true, _) => "crate::".to_owned(),
            (_, true) => format!("{}::", stem(folder)),
            _ => "super::".to_owned(),
        };
        let code = code(path);
        let others = code.split(&prefix).skip(1).flat_map(names).filter_map(|name| homes.get(name));
        (stem(path), others.filter(|&other| *other != stem(path)).cloned().collect())
    };
    modules.iter().map(imports).collect()
}

#[test]
fn no_modules_import_one_another_in_a_circle() {
    let dialects = std::fs::read_dir(root().join("dialects")).unwrap().map(|entry| entry.unwrap().path());
    let crates =
        ["cli", "core", "core/compiler", "core/ibm704", "faults", "views"].map(|name| root().join(name));
    let mut folders: Vec<PathBuf> = dialects.chain(crates).map(|folder| folder.join("src")).collect();
    let mut circles = Vec::new();
    while let Some(folder) = folders.pop() {
        let mut left = imports_among(&folder);
        folders.extend(left.keys().map(|module| folder.join(module)).filter(|path| path.is_dir()));
        let is_settled =
            |own: &BTreeSet<String>, left: &BTreeMap<_, _>| !own.iter().any(|it| left.contains_key(it));
        while let Some(module) = left.keys().find(|&module| is_settled(&left[module], &left)).cloned() {
            left.remove(&module);
        }
        if !left.is_empty() {
            circles.push(format!("{folder:?}: {left:?}"));
        }
    }
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}

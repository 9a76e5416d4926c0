//! The imports inside a crate point one way.

use std::collections::BTreeMap;
use std::path::Path;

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
#[case("cli/src", "main.rs", "flags standard_input console input output commands repl arguments")]
#[case(
    "views/src",
    "lib.rs",
    "habits dialects error sessions items refutation second_opinion comparison pictures page"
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
            ranks.extend(names(exported).into_iter().map(|name| (name, rank)));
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

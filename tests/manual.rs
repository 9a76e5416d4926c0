//! Each command that the manual shows gives the output that it shows.
//!
//! With `BLESS=1` the outputs in the manual are rewritten instead.

use std::path::{Path, PathBuf};
use std::process::Command;

use lisp704::core::inner::subrs;
use lisp704::{DialectName, Options};
use rstest::rstest;
use strum::IntoEnumIterator;

use crate::support::{PROGRAM, Run, finish, piped, root};

/// Runs a command line in a folder, with both its outputs together.
pub(crate) fn shell(line: &str, folder: &Path) -> Run {
    let script = format!(
        "exec 2>&1\nlisp704() {{ \"$PROGRAM\" \"$@\"; }}\n{}",
        line.replace("cargo run --", "lisp704")
    );
    finish(Command::new("sh").args(["-c", &script]).env("PROGRAM", PROGRAM).current_dir(folder), b"")
}

/// The text of a `console` block, with each command's present output.
fn replayed(block: &str, folder: &Path) -> String {
    let (mut text, mut lines) = (String::new(), block.lines());
    while let Some(line) = lines.next() {
        let Some(mut command) = line.strip_prefix("$ ").map(str::to_owned) else { continue };
        while command.ends_with('\\') || command.contains("<<'END'") && !command.ends_with("\nEND") {
            command = format!("{command}\n{}", lines.next().unwrap());
        }
        text += &format!("$ {command}\n{}", shell(&command, folder).out);
    }
    text
}

#[rstest]
fn the_commands_give_what_is_shown(
    #[files("../README.md")]
    #[files("../docs/*.md")]
    page: PathBuf,
) {
    let (text, folder) = (std::fs::read_to_string(&page).unwrap(), tempfile::tempdir().unwrap());
    shell(&format!("cp -R {:?} corpus", root().join("corpus")), folder.path()).ok();
    let mut parts = text.split("```console\n");
    let mut present = parts.next().unwrap().to_owned();
    for (block, after) in parts.map(|part| part.split_once("```\n").unwrap()) {
        present += &format!("```console\n{}```\n{after}", replayed(block, folder.path()));
    }
    agree(&page, &text, &present);
}

fn agree(page: &Path, text: &str, present: &str) {
    if std::env::var_os("BLESS").is_some() && present != text {
        return std::fs::write(page, present).unwrap();
    }
    present.lines().zip(text.lines()).for_each(|(present, shown)| assert_eq!(present, shown));
    assert_eq!(present.len(), text.len());
}

#[rstest]
fn the_links_lead_somewhere(
    #[files("../README.md")]
    #[files("../docs/*.md")]
    page: PathBuf,
) {
    let text = std::fs::read_to_string(&page).unwrap();
    let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    for target in targets.filter(|target| target.contains(['/', '.', '#']) && !target.contains(' ')) {
        let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
        let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
        let is_its = |line: &str| {
            let heading = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
            line.starts_with('#')
                && heading.replace(|sign: char| !sign.is_alphanumeric() && sign != '-', "") == anchor
        };
        assert!(file.exists(), "{target}");
        assert!(anchor.is_empty() || std::fs::read_to_string(file).unwrap().lines().any(is_its), "{target}");
    }
}

#[test]
fn the_readmes_picture_is_what_the_program_draws() {
    let drawn = crate::support::lisp704("draw --format svg -e 'sublis[((X, (A, B))); (X, C, X)]'").ok();
    assert_eq!(drawn, std::fs::read_to_string(root().join("docs/shared.svg")).unwrap());
}

/// The page that lists a dialect's functions, and the part of its text that does.
fn library_of(dialect: DialectName) -> (PathBuf, String) {
    let path = root().join(if dialect == DialectName::Lisp15 {
        "docs/lisp15-library.md"
    } else {
        "docs/library.md"
    });
    let page = std::fs::read_to_string(&path).unwrap();
    let section = page.split("\n## ").find(|part| part.starts_with(&format!("{dialect}\n"))).unwrap_or(&page);
    (path, section.to_owned())
}

#[rstest]
fn each_library_function_has_a_true_example(
    #[values("lisp", "memo8", "linear", "binary", "lisp15")] dialect: DialectName,
) {
    let [(_, page), (_, lisps)] = [dialect, DialectName::Lisp].map(library_of);
    fn rows(section: &str) -> Vec<&str> {
        section.lines().filter_map(|line| line.strip_prefix("| `")).collect()
    }
    let mut listed = rows(&page);
    let examples = listed.iter().map(|row| format!("-e '{}' ", row.rsplit('`').nth(1).unwrap()));
    let report = piped(&format!("test -d {dialect} {}", String::from_iter(examples)), "(A, B)").ok();
    assert!(report.contains(&format!("{} passed, 0 failed", listed.len())), "{report}");

    if dialect == DialectName::Lisp15 {
        listed.extend(rows(&lisps));
    }
    let session = lisp704::session(dialect.dialect(), Options::default(), Box::new(())).unwrap();
    let constants = page.split("The constants ").nth(1).and_then(|rest| rest.split("\n\n").next());
    listed.extend(constants.into_iter().flat_map(|text| text.split('`')));
    let is_listed = |name: &String| listed.iter().any(|row| row.split(['[', '`']).next() == Some(name));
    let names = session.names().into_iter().map(|name| name.to_string());
    // One line stands for all the compositions of car and cdr.
    let names = names.filter(|name| name.replace(['a', 'd'], "") != "cr");
    assert_eq!(names.filter(|name| !is_listed(name)).collect::<Vec<_>>(), [""; 0]);
}

/// A function that the page lacks gets its row after that of the one before it in its table.
#[test]
fn the_manuals_rows_for_built_in_functions_are_those_of_their_tables() {
    let mut listed = Vec::new();
    // The functions of evalquote are the manual's own, and have their page.
    for dialect in DialectName::iter().filter(|&dialect| dialect != DialectName::Evalquote) {
        let (path, section) = library_of(dialect);
        let mut lines: Vec<String> = section.split('\n').map(str::to_owned).collect();
        let mut place = lines.len() - 1;
        for subr in subrs(dialect.dialect()).into_iter().filter(|subr| !subr.builtin.name.ends_with('_')) {
            assert!(!subr.meaning.is_empty(), "{} has no line of the manual", subr.heading);
            let row = format!("| `{}` | {} | `{}` |", subr.heading, subr.meaning, subr.example);
            let is_its = |line: &String| line.split(['`', '[']).take(2).eq(["| ", subr.builtin.name]);
            match lines.iter().position(is_its) {
                _ if listed.contains(&row) => continue,
                Some(own) => (place, lines[own]) = (own + 1, row.clone()),
                None => lines.insert(place, row.clone()),
            }
            listed.push(row);
        }
        let page = std::fs::read_to_string(&path).unwrap();
        agree(&path, &page, &page.replacen(&section, &lines.join("\n"), 1));
    }
}

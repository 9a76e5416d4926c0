//! The corpus, in the order of the papers' sections.

use std::path::Path;

use lisp704_core::Options;
use lisp704_corpus::PROGRAMS;
use lisp704_translate::Modern;
use lisp704_views::DialectName;
use serde_json::{Value, json};
use strum::{IntoEnumIterator, VariantNames};

use crate::exercises::exercise;

/// Each section, with the beginnings of its programs' paths.
const SECTIONS: [(&str, &[&str]); 16] = [
    ("A course of exercises", &["course/"]),
    ("The paper, §1: the Advice Taker and other uses", &["lisp/advice-taker", "lisp/wang", "lisp/simplify"]),
    (
        "The paper, §2: conditionals, λ and recursion",
        &["lisp/conditionals", "lisp/recursion", "laws/connectives", "printed/paper-2"],
    ),
    (
        "The paper, §3: S-expressions, their functions, and eval",
        &[
            "lisp/elementary",
            "lisp/second",
            "laws/paper",
            "lisp/lists",
            "laws/lists",
            "lisp/eval",
            "lisp/diff",
            "printed/paper-3",
        ],
    ),
    ("The paper, §4: the 704", &["lisp/properties", "lisp/system"]),
    ("The paper, §5: Linear LISP", &["printed/strings"]),
    ("The paper, §6: flowcharts", &["lisp/flowchart"]),
    (
        "The memo, §2: expressions and functions",
        &["memo8/examples", "laws/memo", "memo8/diff", "memo8/turing", "printed/memo"],
    ),
    ("The memo, §3: the universal function", &["memo8/eval", "memo8/diagonal"]),
    ("The memo, §4.1: Linear LISP", &["linear/strings", "linear/lisp", "linear/infix", "linear/eval"]),
    ("The memo, §4.2: Binary LISP", &["binary/trees", "laws/trees", "binary/lists", "binary/eval"]),
    ("The paper's mistakes", &["errata/paper-"]),
    ("The memo's mistakes", &["errata/memo-"]),
    ("LISP 1.5", &["lisp15/"]),
    ("Card decks, as in 1962", &["evalquote/"]),
    ("An exercise, and four answers to it", &["class/"]),
];

fn example(&(path, source): &(&str, &str)) -> Value {
    let dialect = DialectName::of_file(Path::new(path)).unwrap_or_default();
    let title = lisp704_corpus::title(source);
    let handout =
        path.starts_with("course/").then(|| exercise(dialect, &Options::default(), source).handout().ok());
    let (source, exercise) = handout.flatten().map_or((source, String::new()), |handout| ("", handout.text));
    json!({ "path": path, "title": title, "dialect": dialect.to_string(), "source": source, "exercise": exercise })
}

pub(crate) fn catalogue() -> Value {
    let section = |(title, beginnings): (&str, &[&str])| {
        let programs = beginnings
            .iter()
            .flat_map(|start| PROGRAMS.iter().filter(move |(path, _)| path.starts_with(start)));
        json!({ "title": title, "examples": programs.map(example).collect::<Vec<_>>() })
    };
    let dialect = |name: DialectName| json!({ "name": name.to_string(), "origin": name.dialect().description().origin, "ending": name.ending() });
    json!({ "kind": "catalogue", "sections": SECTIONS.map(section), "dialects": DialectName::iter().map(dialect).collect::<Vec<_>>(), "languages": Modern::VARIANTS })
}

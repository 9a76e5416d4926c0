//! Programs compiled to the 704's instructions.

mod answers;
mod commands;
mod simh;

use std::path::Path;

use lisp704::DialectName;

use crate::support::random::Maker;
use crate::support::{Run, piped};

const FLOAT: &str = "a float cannot";
const EVAL: &str = "`eval` of a computed form cannot";

/// The programs of the corpus that are refused, apart from those in `lisp15`.
const REFUSED: [(&str, &str); 12] = [
    ("binary/eval.binary", EVAL),
    ("errata/memo-evlam.memo8", EVAL),
    ("errata/memo-subst.memo8", EVAL),
    ("errata/paper-diff.lisp", EVAL),
    ("errata/paper-subst.lisp", EVAL),
    ("linear/eval.linear", EVAL),
    ("lisp/eval.lisp", EVAL),
    ("lisp/recursion.lisp", FLOAT),
    ("memo8/diagonal.memo8", EVAL),
    ("memo8/eval.memo8", EVAL),
    ("printed/paper-2.lisp", FLOAT),
    ("printed/paper-3.lisp", EVAL),
];

fn refusal(file: &Path) -> Option<&'static str> {
    let listed = REFUSED.iter().find(|(name, _)| file.ends_with(name)).map(|&(_, reason)| reason);
    listed.or(matches!(DialectName::of_file(file), Some(DialectName::Lisp15 | DialectName::Evalquote))
        .then_some("its variables are dynamic"))
}

/// One of the corpus's universal functions, without the items that compare it with the built-in one.
fn own_eval(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap();
    let is_own = |line: &&str| !line.contains("eval[") && !line.contains("apply[");
    text.lines().filter(is_own).flat_map(|line| [line, "\n"]).collect()
}

/// A random program, with nothing in it that is refused. Its last items are run many times, to make garbage.
fn random_program(dialect: DialectName, choices: &[u8]) -> String {
    let many = match dialect {
        DialectName::Linear => format!("\"{}\"", "A".repeat(60)),
        DialectName::Binary => format!("{}A{}", "(A,".repeat(60), ")".repeat(60)),
        _ => format!("({}A)", "A,".repeat(60)),
    };
    let mut text = Maker::new(dialect, choices).wild_program();
    for (refused, instead) in
        [("2.5", "5"), ("34359738368", "343597"), ("untrace[", "cdr["), ("trace[", "car[")]
    {
        text = text.replace(refused, instead);
    }
    let ends = |line: &&str| {
        !line.starts_with("spin[x]") && !line.starts_with("sink[x]") && !line.contains("= (LAMBDA")
    };
    text.lines().filter(ends).fold(format!("many = {many}\n"), |text, line| text + line + "\n")
}

/// What the 704 makes of a program, unless that runs for ever or needs more than the 704 has.
fn within_limits(flags: &str, source: &str) -> Option<Run> {
    if piped(&format!("--max-steps 20000 {flags} -"), source).status == 3 {
        return None;
    }
    let run = piped(&format!("--engine 704 --max-steps 50000000 --stats {flags} -"), source);
    (!["storage exhausted", "passed 35 bits"].iter().any(|halt| run.err.contains(halt))).then_some(run)
}

//! Programs compiled to the 704's instructions.

mod answers;
mod commands;
mod decks;
mod judges;
mod simh;
mod system;

use lisp704::DialectName;

use crate::support::random::Maker;
use crate::support::{Run, piped};

const SYSTEM: &str = "corpus/lisp/system.lisp";

/// Cards for the system: the paper's subst and a call of it, then a mistake, a float and a prog.
const CARDS: &str =
    "(DEFINE, SUBST, (LAMBDA, (X, Y, Z), (COND, ((ATOM, Z), (COND, ((EQ, Y, Z), X), ((QUOTE, T), Z))),
  ((QUOTE, T), (CONS, (SUBST, X, Y, (CAR, Z)), (SUBST, X, Y, (CDR, Z)))))))
(SUBST, (QUOTE, (X · A)), (QUOTE, B), (QUOTE, ((A · B) · C)))
(CAR, (QUOTE, A))
(PLUS, 1.5, (QUOTIENT, 1.0, 3))
(PROG (N) (SETQ N 0) L (SETQ N (PLUS N 1)) (COND ((LESSP N 5) (GO L))) (RETURN N))";
const PAPER: &str = "((A, X . A) . C)\nERROR, CAR OF THE ATOM A\nUNDEFINED\n1.83333333\n5\n";

/// A folder for decks and tapes.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    /// Compiles a program with its data into the file of this name, a `.cbn` or a `.tap`.
    fn punch(&self, name: &str, program: &str, data: Option<&str>) -> std::path::PathBuf {
        let (file, text) = (self.path(name), self.path("data.txt"));
        let format = if name.ends_with("tap") { "tape" } else { "cards" };
        let data = data.map(|data| std::fs::write(&text, data).unwrap()).map(|()| format!("--data {text:?}"));
        piped(&format!("compile --format {format} {} -o {file:?} {program}", data.unwrap_or_default()), "")
            .ok();
        file
    }
}

fn octal(text: &str) -> Option<u64> {
    u64::from_str_radix(text, 8).ok()
}

/// Each word of a listing, after its location.
fn words_listed(listing: &str) -> impl Iterator<Item = (u64, u64)> {
    listing.lines().filter_map(|line| octal(line.get(..5)?).zip(octal(line.get(7..19)?)))
}

/// Each word that a script for SIMH deposits in the memory, after its location.
fn words_deposited(script: &str) -> impl Iterator<Item = (u64, u64)> {
    let deposits = script.lines().filter_map(|line| line.strip_prefix("d ")?.split_once(' '));
    deposits.filter_map(|(location, word)| octal(location).zip(octal(word)))
}

/// A random program, with no number that the 704 would round or refuse. Its last items are run many times, to make garbage.
fn random_program(dialect: DialectName, choices: &[u8]) -> String {
    let many = match dialect {
        DialectName::Linear => format!("\"{}\"", "A".repeat(60)),
        DialectName::Binary => format!("{}A{}", "(A,".repeat(60), ")".repeat(60)),
        _ => format!("({}A)", "A,".repeat(60)),
    };
    let mut text = Maker::new(dialect, choices).wild_program();
    text = text.replace("2.5", "5").replace("34359738368", "343597");
    let ends = |line: &&str| !line.starts_with("spin[x]") && !line.starts_with("sink[x]");
    text.lines().filter(ends).fold(format!("many = {many}\n"), |text, line| text + line + "\n")
}

/// What the 704 makes of a program, unless that runs for ever or needs more than the 704 has.
fn within_limits(flags: &str, source: &str) -> Option<Run> {
    if piped(&format!("--max-steps 20000 {flags} -"), source).status == 3 {
        return None;
    }
    let run = piped(&format!("--engine 704 --max-steps 50000000 --stats {flags} -"), source);
    (!["storage exhausted", "overflow"].iter().any(|halt| run.err.contains(halt))).then_some(run)
}

//! Our decks on a 704 that others have written, and our source under an assembler of the time.
//!
//! Each test is ignored unless it is asked for, and needs the paths that its reason names.
//! docs/instructions.md says where the programs are from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use lisp704_ibm704::cards;
use rstest::rstest;

use super::{CARDS, Desk, PAPER, SYSTEM, words_listed};
use crate::support::{finish, lisp704};

/// The characters of the codes 00 to 77 on a tape of cards.
const BCD: &str = "?1234567890=???? /STUVWXYZ?,(???-JKLMNOPQR?$*???+ABCDEFGHI?.)???";

fn given(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} must be a path")).into()
}

fn emulate(emulator: &str, desk: &Desk, commands: &str) {
    std::fs::write(desk.path("commands"), format!("set cpu 32k\n{commands}\nquit\n")).unwrap();
    // An emulator waits for ever for a card that does not come.
    let mut command = Command::new("timeout");
    finish(command.arg("60").arg(given(emulator)).arg("commands").current_dir(desk.path("")), b"").ok();
}

/// What is printed, which must be the same on both.
#[track_caller]
fn printed(desk: &Desk, file: &Path) -> String {
    let unit = if file.extension().unwrap() == "tap" { "mt1" } else { "cdr0" };
    emulate("I704", desk, &format!("attach {unit} {}\nattach -n lp0 paper\nboot {unit}", file.display()));
    let paper = std::fs::read_to_string(desk.path("paper")).unwrap();
    let lines = |text: &str| -> Vec<String> {
        text.lines().map(|line| line.trim().to_owned()).filter(|line| !line.is_empty()).collect()
    };
    let ours = lisp704(&format!("run --engine 704 {file:?}")).out;
    assert_eq!(lines(&paper), lines(&ours));
    ours
}

#[rstest]
#[ignore = "needs I704"]
fn the_system_prints_the_same(#[values("system.cbn", "system.tap")] name: &str) {
    let desk = Desk::new();
    assert_eq!(printed(&desk, &desk.punch(name, SYSTEM, Some(CARDS))), PAPER);
}

#[rstest]
#[ignore = "needs I704"]
fn the_corpus_prints_the_same(
    #[files("../corpus/*/*")]
    #[exclude("lisp15|evalquote|system")]
    file: PathBuf,
    #[values("a.cbn", "a.tap")] name: &str,
) {
    let desk = Desk::new();
    assert!(!printed(&desk, &desk.punch(name, &format!("--cases 30 {file:?}"), None)).is_empty());
}

#[test]
#[ignore = "needs I704"]
fn floats_print_the_same() {
    let numbers =
        ["0.1", "-3.75", "7", "1.0e-9", "-123456.789", "2.5e17", "0.99999999", "1.0e37", "1.0e-37", "0.0"];
    let mut cards = String::new();
    for operation in ["PLUS", "DIFFERENCE", "TIMES", "QUOTIENT", "LESSP"] {
        for (left, right) in numbers.iter().flat_map(|left| numbers.map(|right| (left, right))) {
            cards += &format!("({operation} {left} {right})\n");
        }
    }
    let desk = Desk::new();
    assert!(printed(&desk, &desk.punch("a.tap", SYSTEM, Some(&cards))).lines().count() >= 500);
}

/// A record of 84 characters for each card, with even parity.
fn tape_of(source: &str) -> Vec<u8> {
    let frame =
        |sign: char| BCD.find(sign).map(|code| code as u8 | (code.count_ones() as u8 % 2) << 6).unwrap();
    let length = 84_u32.to_le_bytes().to_vec();
    let record =
        |card: &str| [length.clone(), format!("{card:84}").chars().map(frame).collect(), length.clone()];
    source.lines().flat_map(record).flatten().chain([0; 8]).collect()
}

#[rstest]
#[ignore = "needs I7090, and NINE_AP, the assembler's tape"]
fn the_assembler_gives_our_words(
    #[values(
        SYSTEM,
        "corpus/lisp/diff.lisp",
        "corpus/memo8/eval.memo8",
        "corpus/linear/eval.linear",
        "corpus/binary/eval.binary"
    )]
    file: &str,
) {
    let [source, listing] =
        ["sap-source", "sap"].map(|format| lisp704(&format!("compile --format {format} {file}")).ok());
    let desk = Desk::new();
    std::fs::write(desk.path("source.tap"), tape_of(&source)).unwrap();
    std::fs::copy(given("NINE_AP"), desk.path("assembler")).unwrap();
    let units = [
        "mtb1 -f p7b assembler",
        "-n mtb2 scratch.tap",
        "-n mtb3 listing.tap",
        "mta1 source.tap",
        "cdp0 -n -f cbn words.cbn",
    ];
    let attached = units.map(|unit| format!("attach {unit}\n")).concat();
    emulate("I7090", &desk, &format!("set cpu 7090\nset cpu 32k\n{attached}boot mtb1"));
    let mut theirs = BTreeMap::new();
    for card in cards::in_file(&std::fs::read(desk.path("words.cbn")).unwrap()).unwrap() {
        let words = card.words();
        theirs.extend(
            (words[0] & 0o77777..).zip(words[2..].iter().copied()).take(words[0] as usize >> 18 & 0o37),
        );
    }
    let ours: BTreeMap<_, _> = words_listed(&listing).collect();
    assert!(ours.len() > 1000);
    assert_eq!(ours.iter().find(|(at, word)| theirs.get(at) != Some(word)), None);
    assert_eq!(ours.len(), theirs.len());
}

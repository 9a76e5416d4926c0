//! The same words on SIMH's emulator of the 7090, which has all these instructions.
//!
//! The tests need the program `i7094`. Run them with `cargo test -- --ignored simh`.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;

use lisp704::DialectName::{self, Binary, Linear, Lisp, Memo8};
use lisp704_ibm704::devices::Devices;
use lisp704_ibm704::instruction::{FIELD, Operation, SIGN, WORDS};
use lisp704_ibm704::processor::Processor;
use proptest::prelude::*;
use rstest::rstest;
use strum::IntoEnumIterator;

use super::{octal, random_program, within_limits, words_deposited};
use crate::support::{finish, piped, seeded};

/// The characters of the codes 00 to 77. This is not the product's table, so that a slip in that would show.
const CODES: &str = "0123456789?=????+ABCDEFGHI?.)???-JKLMNOPQR?$*??? /STUVWXYZ?,(??\n";
const EXAMINE: &str = "ex pc,ac,mq,xr1,xr2,xr4,ovf";

/// The values that a script examines.
fn examined(script: &str) -> Vec<u64> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let report = finish(Command::new("i7094").arg(file.path()), b"").ok();
    report.lines().filter_map(|line| u64::from_str_radix(line.split_once(":\t")?.1, 8).ok()).collect()
}

fn printed_by_simh(flags: &str, source: &str) -> String {
    let words = examined(&piped(&format!("compile --format simh {flags} -"), source).ok());
    let mut codes =
        words.iter().flat_map(|word| (0..6).map(move |place| (word >> (30 - 6 * place) & 0o77) as u32));
    let mut text = String::new();
    while let Some(code) = codes.next() {
        text.push(match code {
            0o76 => {
                char::from_u32(codes.by_ref().take(4).fold(0, |number, digit| number * 63 + digit)).unwrap()
            }
            _ => CODES.as_bytes()[code as usize].into(),
        });
    }
    text
}

#[track_caller]
fn check(flags: &str, source: &str) {
    let expected =
        piped(&format!("run --ascii --engine 704 {flags} -"), source).out.replace("undefined", "UNDEFINED");
    assert!(!expected.is_empty());
    assert_eq!(printed_by_simh(flags, source).trim_end(), expected.trim_end(), "{source}");
}

#[rstest]
#[ignore = "needs SIMH"]
fn the_corpus_gives_the_same_answers(
    #[files("../corpus/*/*")]
    #[exclude("lisp15|evalquote|system")]
    file: PathBuf,
) {
    let flags = format!("--cases 3000 -d {}", file.extension().unwrap().display());
    check(&flags, &std::fs::read_to_string(file).unwrap());
}

#[rstest]
#[ignore = "needs SIMH"]
fn random_programs_give_the_same_answers(#[values(Lisp, Memo8, Linear, Binary)] dialect: DialectName) {
    let reclaiming = std::cell::Cell::new(0);
    proptest!(seeded(100), |(choices in prop::collection::vec(any::<u8>(), 100..700), free in 8..100)| {
        let flags = format!("-d {dialect} --free {free}");
        let source = random_program(dialect, &choices);
        let Some(ours) = within_limits(&flags, &source) else {
            return Err(TestCaseError::reject("a limit"));
        };
        prop_assert_ne!(ours.status, 3, "{}", source);
        reclaiming.set(reclaiming.get() + u32::from(!ours.err.contains("\nreclamations: 0\n")));
        check(&flags, &source);
    });
    assert!(reclaiming.get() >= 10, "only {} programs reclaimed", reclaiming.get());
}

/// What [`EXAMINE`] shows. SIMH keeps the accumulator's sign above its bits Q and P.
fn registers(it: &Processor) -> [u64; 7] {
    let accumulator = it.accumulator | u64::from(it.is_negative) << 37;
    [it.counter as u64, accumulator, it.mq, it.index[0], it.index[1], it.index[2], it.overflow.into()]
}

#[test]
#[ignore = "needs SIMH"]
fn a_whole_run_agrees_after_every_instruction() {
    let source = "f[n; l] = [n = 0 → l; T → f[n − 1; subst[rem[n · −7; 5] / 2; A; (A, B · A)]]]\nf[12; NIL]\ncar[A]\n\
        apply[λ[[x; y]; list[x^y; get[A; P]]]; (3, 5)] = put[A; P; (B)]";
    let script = piped("compile --format simh --free 40 -", source).ok();
    let (deposits, rest) = script.split_once("go ").unwrap();
    let mut memory = vec![0; WORDS];
    for (location, word) in words_deposited(deposits) {
        memory[location as usize] = word;
    }
    let start = rest.lines().next().unwrap();
    let (mut processor, mut states) = (Processor::new(memory, octal(start).unwrap() as usize), Vec::new());
    while processor.step(&mut Devices::default()).is_ok() {
        states.push(registers(&processor));
    }
    let steps = format!("step\n{EXAMINE}\n").repeat(states.len());
    let theirs = examined(&format!("{deposits}d pc {start}\n{steps}ex 0-77777\nexit\n"));
    let (their_states, their_memory) = theirs.split_at(7 * states.len());
    assert!(states.len() > 100_000, "{}", states.len());
    for (count, (ours, theirs)) in states.iter().zip(their_states.chunks(7)).enumerate() {
        assert_eq!(ours, theirs, "after {count} instructions");
    }
    assert!(processor.memory == their_memory);
}

/// A sign, and a magnitude that is often at an edge.
fn word() -> impl Strategy<Value = u64> {
    let magnitude = prop_oneof![
        0..4_u64,
        SIGN - 3..SIGN,
        0..SIGN,
        (0..35).prop_map(|bit| 1_u64 << bit),
        (0..4_u64).prop_map(|it| it << 18)
    ];
    (any::<bool>(), magnitude)
        .prop_map(|(is_negative, magnitude)| magnitude | if is_negative { SIGN } else { 0 })
}

/// The AC, the MQ and a stored word; the bits Q and P; three index registers, an address and a decrement;
/// a tag; and the overflow light.
type State = ([u64; 3], u64, [u64; 5], u64, bool);

/// Carries out one instruction. Gives the script that does the same, and what that should find.
fn step_from(it: &mut Processor, operation: Operation, state: State) -> (String, Vec<u64>) {
    let ([accumulator, mq, stored], above, [one, two, four, address, decrement], tag, overflow) = state;
    let fields = address | tag << 15 | if operation.has_decrement() { decrement << 18 } else { 0 };
    let instruction = operation.word() | if operation.own_address().is_some() { 0 } else { fields };
    (it.counter, it.mq, it.index, it.overflow) = (0o40_000, mq, [one, two, four], overflow);
    // SIMH's RND adds one to the number, and IBM's to its magnitude. The run-time rounds nothing negative.
    it.is_negative = accumulator >= SIGN && operation != Operation::Rnd;
    it.accumulator = accumulator % SIGN + if overflow { above << 35 } else { 0 };
    let index = [0, one, two, 0, four][tag as usize];
    let places = [address, address.wrapping_sub(index) & FIELD].map(|place| place as usize);
    let mut script = String::new();
    for (location, word) in [(places[0], stored), (places[1], stored), (it.counter, instruction)] {
        it.memory[location] = word;
        writeln!(script, "d {location:o} {word:o}").unwrap();
    }
    for (name, value) in EXAMINE["ex ".len()..].split(',').zip(registers(it)) {
        writeln!(script, "d {name} {value:o}").unwrap();
    }
    writeln!(script, "step\n{EXAMINE},{:o},{:o}", places[0], places[1]).unwrap();
    assert_eq!(it.step(&mut Devices::default()), Ok(()));
    (script, [&registers(it)[..], &places.map(|place| it.memory[place])].concat())
}

#[test]
#[ignore = "needs SIMH"]
fn each_instruction_agrees_from_any_state() {
    let field = || prop_oneof![0..4_u64, 0..80_u64, 0..=FIELD];
    let (fields, tag) = ([(); 5].map(|()| field()), prop::sample::select(&[0_u64, 1, 2, 4][..]));
    let state = ([word(), word(), word()], 0..4_u64, fields, tag, any::<bool>());
    // The 7090 does these in its own way, so they are tried on i704.
    let differ = ["HTR", "RDS", "WRS", "CPY", "CAD", "FAD", "FMP", "FDP", "TQO"];
    for operation in Operation::iter().filter(|it| !differ.contains(&&*it.to_string())) {
        proptest!(seeded(2), |(states in prop::collection::vec(&state, 400))| {
            let mut it = Processor::new(Vec::new(), 0);
            let (scripts, ours): (Vec<_>, Vec<_>) =
                states.into_iter().map(|state| step_from(&mut it, operation, state)).unzip();
            let theirs = examined(&format!("set cpu 7090\n{}exit\n", scripts.concat()));
            prop_assert_eq!(theirs.len(), 9 * ours.len());
            for ((script, ours), theirs) in scripts.iter().zip(&ours).zip(theirs.chunks(9)) {
                prop_assert_eq!(ours, theirs, "{}:\n{}", operation, script);
            }
        });
    }
}

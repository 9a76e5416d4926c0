//! `compile`, and what `--engine 704` refuses, halts on and reports.

use rstest::rstest;

use super::{words_deposited, words_listed};
use crate::support::{lisp704, piped};

const COUNT: &str = "count[n; l] = [n = 0 → l; T → count[n − 1; cons[A; l]]]\n";

fn figure(report: &str, name: &str) -> f64 {
    let line = report.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).unwrap();
    line.trim_end_matches(" seconds").parse().unwrap()
}

#[test]
fn the_listing_of_subst() {
    insta::assert_snapshot!(lisp704("compile --function subst").ok());
}

#[test]
fn the_script_has_the_words_of_the_listing() {
    let [listing, script] = ["sap", "simh"]
        .map(|format| lisp704(&format!("compile --format {format} corpus/lisp/diff.lisp")).ok());
    let (listed, deposited) = (words_listed(&listing), Vec::from_iter(words_deposited(&script)));
    assert!(deposited.len() > 1000);
    assert_eq!(listed.filter(|&(_, word)| word != 0).collect::<Vec<_>>(), deposited);
}

#[rstest]
#[case(&format!("[({}A)]", "A,".repeat(40_000)), "too large", ":2:")]
#[case(&"cons[A; B]\n".repeat(3000), "too large", "")]
fn a_program_that_is_too_large_is_refused_before_anything_runs(
    #[case] source: &str,
    #[case] reason: &str,
    #[case] place: &str,
    #[values("compile", "run --engine 704")] command: &str,
) {
    let run = piped(&format!("{command} -"), format!("print[A]\n{source}"))
        .fails(2, reason)
        .fails(2, &format!("<stdin>{place}"));
    assert_eq!(run.out, "");
}

#[rstest]
#[case("repl --engine 704", "whole program")]
#[case("steps --engine 704 -e A", "whole program")]
#[case("compare --engine 704 -e A", "whole program")]
#[case("--engine 704 --gc-stress -e A", "--gc-stress")]
#[case("compile --function subts", "did you mean `subst`")]
#[case("compile --function print", "no routine")]
#[case("compile --function ff --format simh", "one routine")]
#[case("compile --data README.md -e A", "only a deck or a tape")]
#[case("compile -d lisp15 -e A", "its variables are dynamic")]
fn flags_that_make_no_sense_are_refused(#[case] arguments: &str, #[case] reason: &str) {
    lisp704(arguments).fails(2, reason);
}

#[rstest]
#[case("count[20000; NIL]", "free storage exhausted")]
#[case("f[n; l] = f[n + 1; cons[n; l]]\nf[0; NIL]", "every full word")]
#[case("f[x] = cons[f[x]; x]\nf[A]", "push-down list is full")]
#[case("34359738368", "overflow")]
#[case("1.0e30 · 1.0e30", "a float passed")]
#[case("34359738367 + 1", "overflow")]
#[case("−34359738367 − 1", "overflow")]
#[case("185364 · 185364", "overflow")]
#[case("2^35", "overflow")]
fn a_halt_has_its_cause(#[case] source: &str, #[case] cause: &str) {
    let run = piped("--engine 704 -", format!("{COUNT}BEFORE\n{source}\nAFTER"));
    assert_eq!(run.fails(3, cause).out, "BEFORE\n");
}

#[test]
fn about_fifteen_thousand_registers_are_free() {
    let run = piped("--engine 704 --stats -", format!("{COUNT}atom[count[14900; NIL]]"));
    assert!(figure(&run.err, "reclamations") > 0.0);
    assert_eq!(run.ok(), "F\n");
}

#[test]
fn an_undefined_item_has_its_reason_and_later_ones_run() {
    let run =
        piped("--engine 704 -", "f[x] = cons[x; car[print[x]]]\nf[A]\nf[(B)]").fails(1, "car of the atom A");
    assert_eq!(run.out, "A\nundefined\n(B)\n((B) · B)\n");
}

#[test]
fn a_step_is_an_instruction_and_a_cycle_is_twelve_microseconds() {
    let run = |flags: &str| lisp704(&format!("--engine 704 {flags} -e 'append[(A, B); (C)]'"));
    let report = run("--stats").err;
    let [instructions, cycles, seconds] =
        ["instructions", "cycles", "time on a 704"].map(|name| figure(&report, name));
    assert!(cycles >= 2.0 * instructions && (seconds - cycles * 12e-6).abs() < 1e-6, "{report}");
    assert_eq!(run(&format!("--max-steps {instructions}")).ok(), "(A, B, C)\n");
    run(&format!("--max-steps {}", instructions - 1.0)).fails(3, "steps");
}

#[test]
fn the_source_is_in_the_columns_of_sap() {
    let source = lisp704("compile --format sap-source corpus/lisp/diff.lisp").ok();
    for card in source.lines() {
        let is_punched = |sign: char| sign.is_ascii_uppercase() || "0123456789 +-*/=().,$".contains(sign);
        assert!(card.len() <= 72 && card.chars().all(is_punched), "{card}");
        assert!(
            &card[6..7] == " " && !card[7..10].contains(' ') && card.get(10..11).is_none_or(|it| it == " "),
            "{card}"
        );
    }
    assert!(source.ends_with("END BOOT\n") && !source.contains("EQU *"));
}

#[test]
fn a_program_carries_only_what_it_needs() {
    let has = |source: &str| {
        let listing = piped("compile -", source).ok();
        [" FAD ", " RDS ", " EVCON "].map(|part| listing.contains(part))
    };
    assert_eq!(has("ff[(A)]"), [false, false, false]);
    assert_eq!(has("0.5 + 1"), [true, false, false]);
    assert!(has("print[read[]]")[1] && has("f[e] = eval[e; NIL]\nf[A]")[2]);
}

//! The 704 gives the interpreter's answers.

use std::path::PathBuf;

use lisp704::DialectName::{self, Binary, Linear, Lisp, Memo8};
use proptest::prelude::*;
use rstest::rstest;

use super::{random_program, within_limits};
use crate::support::{cases, lisp704, piped, seeded};

/// The answers, on which the two engines must agree.
#[track_caller]
fn agreed(flags: &str, source: &str) -> String {
    let [ours, host] =
        ["704", "interpret"].map(|engine| piped(&format!("--engine {engine} {flags} -"), source));
    assert_eq!((&ours.out, ours.status), (&host.out, host.status), "{source}\n{}", ours.err);
    ours.out
}

#[rstest]
fn the_corpus_passes(
    #[files("../corpus/*/*")]
    #[exclude("lisp15|evalquote")]
    file: PathBuf,
) {
    let [ours, host] =
        ["704", "auto"].map(|engine| lisp704(&format!("test --cases 300 --engine {engine} {file:?}")));
    if file.ends_with("lisp/recursion.lisp") {
        assert!(ours.fails(3, "factorial[25]").out.contains("passed, 1 failed"));
    } else {
        assert_eq!(ours.ok(), host.ok());
    }
}

#[rstest]
fn the_cases_pass(
    #[files("../tests/cases/*.cases")]
    #[exclude("15|appendices|evalquote|names|verdicts")]
    file: PathBuf,
) {
    let mut passed = 0;
    // A step is an instruction here, and the memory is the 704's.
    for case in cases::read(&file).iter().filter(|case| !case.heading.contains("--m")) {
        let run = case.run("--engine 704");
        let has_float = run.out.as_bytes().windows(3).any(|it| it[1] == b'.' && it[2].is_ascii_digit());
        if !["its variables are dynamic", "overflow"].iter().any(|it| run.err.contains(it)) && !has_float {
            case.check(&run);
            passed += 1;
        }
    }
    assert!(passed > 0);
}

#[rstest]
fn random_programs_agree(#[values(Lisp, Memo8, Linear, Binary)] dialect: DialectName) {
    proptest!(seeded(40), |(choices in prop::collection::vec(any::<u8>(), 100..700), is_strict: bool)| {
        let flags = format!("-d {dialect} --free 150 {}", if is_strict { "--strict" } else { "" });
        let source = random_program(dialect, &choices);
        let Some(ours) = within_limits(&flags, &source) else {
            return Err(TestCaseError::reject("a limit"));
        };
        prop_assert_eq!(ours.out, piped(&format!("{flags} -"), &source).out, "{}\n{}", source, ours.err);
    });
}

#[rstest]
#[case::signs("list[−7 / 2; 7 / −2; rem[−7; 2]; rem[7; −2]; rem[−4; 2]; −3 · 0; −1 + 1; 0 / −5; abs[−3]]")]
#[case::the_largest("list[34359738366 + 1; −34359738367; 185363 · −185363; 2^34; 0^0; [−1]^7]")]
#[case::comparisons("list[−2 < −1; −1 < −2; 0 < 0; 0 ≥ 0; −1 + 1 = 0; 3 > −4; 1 + 2 = 3; (1, 2) = (1, 2)]")]
#[case::no_numbers("A + 1\n1 < A\n1 / 0\nrem[1; 0]\nplus[1; A]\nDONE")]
#[case::any_number_of_arguments(
    "list[plus[]; times[2; 3; 4]; apply[plus; (1, 2, 3, 4, 5, 6, 7, 8, 9)]; maplist[(A, B); list]]"
)]
#[case::numbers_are_reclaimed("sum[n; s] = [n = 0 → s; T → sum[n − 1; s + n]]\nsum[20000; 0]")]
#[case::properties(
    "put[A; P; (B)]\nput[A; P; (C)]\nput[NIL; 3; D]\nlist[get[A; P]; get[A; Q]; get[NIL; 3]]\nget[(A); P]\nA"
)]
#[case::a_property_is_no_print_name("put[A; PNAME; B]\nlist[A; get[A; PNAME]; get[B; PNAME]]")]
#[case::printing(
    "cons[print[(A · B)]; car[print[|a b|]]]\nlist[car; λ[[x]; x]; APPLE PIE NUMBER 3; |λ%|; ||]"
)]
#[case::blanks("cons[(A B . C); (|a b| (D))]")]
#[case::redefinition("g[] = f[]\ng[]\nf[] = A\ng[]\nf = λ[[]; B]\ng[]\nf = car[A]\ng[]")]
#[case::hiding_the_library("ff[(A)]\nff[x] = B\nff[(A)]\nsubst[A; B; (B)]")]
#[case::counters("c = λ[[n]; λ[[]; prog[[]; n := n + 1; return[n]]]][0]\nlist[c[]; c[]]\nc[]")]
#[case::written_forms(
    "eval[(CAR, X); ((X, (A)))]\nf[l] = apply[(LAMBDA, (X, Y), (CONS, Y, X)); l]\nf[(A, B)]\nf[(A)]"
)]
#[case::checks("[car[(A)]] = A = B\n[car[A]] = A\ncar[A] is undefined\ncar[(A)] is undefined")]
#[case::laws(
    "for all x, y: cons[x; y] = cons[y; x]\nfor all x where ¬atom[x]: atom[car[x]]\nfor all x: car[x] = car[x]"
)]
#[case::compile(
    "compile[A]\ncompile[(NOSUCH)]\nf[x] = x\ncompile[(F, FF)]\ncompile[(1)]\ntrace[A]\nuntrace[(1)]"
)]
#[case::computed_forms(
    "f[e] = eval[e; ((X, (A, B)))]\nf[(CDR, X)]\nf[(FF, X)]\nf[Y]\nf[(COND)]\nf[(CAR · X)]"
)]
#[case::lists_as_functions("f = (LAMBDA, (X), (CONS, X, X))\nmaplist[(A, B); f]\napply[car[(CAR)]; ((A))]")]
#[case::exact_floats(
    "list[0.5 + 0.25; 3 · 1.5; 1 / 4.0; 2.0^10; 2^[−2]; 1.0 = 1; 0.5 < 1; rem[7.5; 2]]\n1.0 / 0"
)]
fn hard_cases_agree(#[case] source: &str) {
    assert!(!agreed("--cases 2000", source).is_empty());
}

#[rstest]
fn a_law_is_tried_on_the_same_cases(#[values("x", "x, y", "x, y, z")] variables: &str) {
    let source = format!("for all {variables}: ¬atom[print[list[{}]]]", variables.replace(',', ";"));
    assert_eq!(agreed("--cases 100", &source).lines().count(), 101);
}

#[rstest]
#[case(Memo8, "for all x: null[x] ∨ atom[x] ∨ null[rest[x]] ∨ null[rest[rest[x]]]", "0")]
#[case(Linear, "for all x: null[x] ∨ null[rest[x]] ∨ null[rest[rest[x]]]", "F")]
#[case(Binary, "for all x: atom[x] ∨ atom[first[x]] ∨ atom[rest[x]]", "0")]
fn each_dialect_finds_its_counterexample(#[case] dialect: DialectName, #[case] law: &str, #[case] no: &str) {
    assert_eq!(agreed(&format!("-d {dialect}"), law).trim(), no);
}

#[test]
fn a_case_that_meets_a_limit_is_passed_over() {
    let source = "deep[x] = cons[deep[x]; x]\nfor all x: [atom[x] → deep[x]; T → x] = x";
    let run = piped("--engine 704 --cases 20 -", source);
    assert!(run.err.contains("limit"), "{}", run.err);
    assert_eq!(run.ok(), "T\n");
}

#[test]
fn a_trace_is_the_interpreters() {
    let [ours, host] = ["704", "interpret"]
        .map(|engine| lisp704(&format!("--ascii --engine {engine} -e 'trace[(FF)]' -e 'ff[((A · B) · C)]'")));
    assert_eq!(ours.err.lines().count(), 6);
    assert_eq!((ours.err, ours.out), (host.err, host.out));
}

#[rstest]
#[case("1.0 / 3", "0.333333332")]
#[case("0.1", "0.1")]
#[case("1.0 + 1.0e-9", "1.0")]
fn a_float_has_27_bits(#[case] source: &str, #[case] value: &str) {
    assert_eq!(piped("--engine 704 -", source).ok().trim(), value);
}

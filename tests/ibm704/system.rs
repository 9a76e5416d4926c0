//! The programming system of the corpus, typed at.

use rstest::rstest;

use super::SYSTEM;
use crate::support::{lisp704, piped};

/// What it prints, which must be the same on the 704 as on the host.
#[track_caller]
fn typed(flags: &str, text: &str) -> String {
    let [ours, host] =
        [&format!("--engine 704 {flags}"), ""].map(|engine| piped(&format!("{engine} {SYSTEM}"), text));
    assert_eq!(ours.out, host.out, "{}", ours.err);
    ours.ok()
}

/// A file's definitions as S-expressions, for the system to read.
fn definitions(file: &str) -> String {
    let source = std::fs::read_to_string(crate::support::root().join(file)).unwrap();
    piped("translate --form s -", source.split("# The paper's example").next().unwrap()).ok()
}

#[test]
fn the_papers_diff_runs() {
    let text =
        definitions("corpus/lisp/diff.lisp") + "(DIFF, (QUOTE, (TIMES, X, (PLUS, X, A), Y)), (QUOTE, X))";
    assert_eq!(
        typed("", &text),
        lisp704("corpus/lisp/diff.lisp -e 'diff[(TIMES, X, (PLUS, X, A), Y); X]'")
            .ok()
            .lines()
            .last()
            .unwrap()
            .to_owned()
            + "\n"
    );
}

#[test]
fn the_papers_eval_runs() {
    let form = "((LABEL, FF, (LAMBDA, (X), (COND, ((ATOM, X), X), ((QUOTE, T), (FF, (CAR, X)))))), (QUOTE, ((A, B), C)))";
    let text = definitions("corpus/lisp/eval.lisp") + &format!("(EVAL1, (QUOTE, {form}), NIL)");
    assert_eq!(typed("", &text), "A\n");
}

#[rstest]
#[case::mistakes(
    "(CAR 'A) (NOSUCH) X (COND) ((LAMBDA (X) X)) (CDR '(A B))",
    "UNDEFINED UNDEFINED UNDEFINED UNDEFINED UNDEFINED (B)"
)]
#[case::redefinition("(DEFUN G () 1) (G) (DEFUN G () 2) (G)", "1 2")]
#[case::progs(
    "(PROG () (RETURN 1)) (PROG () (PROG () (GO L)) (RETURN 2) L (RETURN 3)) (GO L)",
    "1 3 UNDEFINED"
)]
#[case::closures("(((LAMBDA (X) (LAMBDA (Y) (CONS X Y))) 1) 2)", "(1 · 2)")]
#[case::atoms("'(APPLE PIE, 3 D, -7, 2.5)", "(APPLE PIE, 3 D, -7, 2.5)")]
fn it_goes_on(#[case] text: &str, #[case] values: &str) {
    assert_eq!(typed("", text).trim().replace('\n', " "), values);
}

#[test]
fn reclamations_spoil_nothing() {
    let text = "(DEFUN R (N) (PROG (L) A (COND ((EQ N 0) (RETURN (CAR L)))) (SETQ L (LIST N 0.5)) (SETQ N (DIFFERENCE N 1)) (GO A)))
        (R 300) 'NEW (R 300) (EQ 'NEW 'NEW)";
    assert_eq!(typed("--free 400", text), "1\nNEW\n1\nT\n");
}

#[test]
fn it_goes_on_after_a_limit() {
    let run = piped(&format!("--engine 704 {SYSTEM}"), "(DEFUN G (X) (CONS (G X) X)) (G 1) (PLUS 1 2)");
    assert!(run.err.contains("limit: the push-down list is full"), "{}", run.err);
    assert_eq!(run.ok(), "UNDEFINED\n3\n");
}

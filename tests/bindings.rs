//! A dynamic variable is bound whenever anything could see it, however its function is lowered.

use rstest::rstest;

use crate::support::piped;

const EACH: &str = "(DEFUN EACH (X F) (COND ((NULL X) NIL) (T (CONS (F (CAR X)) (EACH (CDR X) F)))))";

#[rstest]
#[case::by_a_callee("(DEFUN G () X) (DEFUN H (X) (LIST (G))) (H 1)", "(1)")]
#[case::by_a_later_definition(
    "(DEFUN G () 0) (DEFUN H (X) (LIST (G))) (H 1) (DEFUN G () X) (H 2)",
    "(0) (2)"
)]
#[case::by_a_definition_meanwhile(
    "(DEFUN G () 0) (DEFUN K () (DEFINE '((G (LAMBDA () X))))) (DEFUN H (X) (LIST (G) (K) (G))) (H 1)",
    "(0 (G) 1)"
)]
#[case::in_a_later_clause(
    "(DEFUN G (E) (EVAL E)) (DEFUN H (X Y) (COND ((ATOM X) Y) ((CDR X) (H (CDR X) (CAR X))) (T (LIST (G 'Y))))) (H 1 2) (H '(3 4) 5)",
    "2 (3)"
)]
#[case::in_a_test(
    "(DEFUN G () X) (DEFUN H (X) (COND ((NULL X) 1) ((G) 2) (T (EVAL 3)))) (H NIL) (H T)",
    "1 2"
)]
#[case::in_place_of_a_constant_that_is_made(
    "(DEFUN H (DASH) (COND ((ATOM DASH) DASH) (T (EVAL DASH)))) (H 1)",
    "1"
)]
#[case::by_eval("(DEFUN G (E) (EVAL E)) (DEFUN H (X) (LIST (G 'X))) (H 1)", "(1)")]
#[case::by_an_assignment("(DEFUN G () (SETQ X 2)) (DEFUN H (X) (LIST X (G) X)) (H 1)", "(1 2 2)")]
#[case::in_place_of_a_constant(
    "(CSETQ X 0) (DEFUN G () (LIST X)) (G) (DEFUN H (X) (G)) (H 1) (G)",
    "0 (0) (1) (0)"
)]
#[case::in_place_of_a_function("(DEFUN G (L) (ADD1 L)) (G 1) (DEFUN H (ADD1) (G 1)) (H 'SUB1)", "2 0")]
#[case::in_place_of_a_number("(DEFUN G () (PLUS 2 2)) (G) ((LAMBDA (2) (G)) 5) (G)", "4 10 4")]
#[case::not_by_a_closure("(DEFUN H (X) (EACH '(A) (FUNCTION (LAMBDA (Y) X)))) (H 1)", "(1)")]
#[case::by_a_quoted_lambda("(DEFUN H (X) (EACH '(A) '(LAMBDA (Y) X))) (H 1)", "((A))")]
#[case::by_a_bare_name(
    "(DEFUN G (Y) X) (DEFUN H (X) (LIST (EACH '(A) G) (EACH '(A) (FUNCTION G)))) (H 1)",
    "(((A)) (1))"
)]
#[case::by_a_closure_that_outlives_its_call(
    "(DEFUN G () 0) (DEFUN H (X) (FUNCTION (LAMBDA () (G)))) (NULL (CSETQ C (H 1))) (DEFUN G () X) (C)",
    "NIL 1"
)]
#[case::by_a_label(
    "(DEFUN H (X) ((LABEL L (LAMBDA (N) (COND (N ((LAMBDA (X) (L NIL)) 2)) (T X)))) T)) (H 1)",
    "2"
)]
#[case::after_a_tail_call("(DEFUN G () X) (DEFUN K (X) (G)) (DEFUN H (X) (LIST (K 2) (G))) (H 1)", "(2 1)")]
#[case::shared_with_a_closure(
    "(DEFUN H (X) (LIST (EACH '(1 2) (FUNCTION (LAMBDA (Y) (SETQ X (PLUS X Y))))) X)) (H 1)",
    "((2 4) 4)"
)]
#[case::by_a_symbol_that_is_redefined(
    "(DEFUN G (Y) 0) (EACH '(A B) 'G) (DEFUN G (Y) X) (EACH '(A B) 'G) ((LAMBDA (G) (EACH '(A) 'G)) 'ATOM)",
    "(0 0) ((A B) (B)) (T)"
)]
#[case::not_after_eval_has_bound_it("(DEFUN H (X) (LIST (EVAL 'X '((X . 2))) X (EVAL 'X))) (H 1)", "(2 1 1)")]
fn it_is_seen(#[case] source: &str, #[case] answers: &str, #[values("interpret", "compile")] engine: &str) {
    let out = piped(&format!("-d lisp15 --engine {engine} -"), format!("{EACH} {source}")).ok();
    assert_eq!(out.trim_end().replace('\n', " "), answers);
}

#[rstest]
fn tail_calls_that_bind_take_constant_space(#[values("interpret", "compile", "auto")] engine: &str) {
    let source = "((LAMBDA (EVEN ODD) (EVEN 3000001))
        '(LAMBDA (N) (COND ((ZEROP N) (LIST 'EVEN M)) (T (ODD (SUB1 N)))))
        '(LAMBDA (M) (COND ((ZEROP M) (LIST 'ODD N)) (T (APPLY EVEN (LIST (SUB1 M)))))))";
    assert_eq!(piped(&format!("-d lisp15 --max-depth 9 --engine {engine} -"), source).ok(), "(ODD 1)\n");
}

#[rstest]
fn deep_calls_show_their_newest_bindings(#[values("interpret", "compile")] engine: &str) {
    let source = "(NULL (DEFLIST '((SHOW (LAMBDA (L A) A))) 'FEXPR))
        (DEFUN P (X N) (COND ((ZEROP N) (SHOW)) (T (CAR (LIST (P N (SUB1 N)))))))
        (DEFUN Q (N Y) (COND ((ZEROP N) (FUNCTION (LAMBDA () (EVAL 'Y)))) (T (CAR (LIST (Q (SUB1 N) N))))))
        (DEFUN R (N Z) (COND ((ZEROP N) (LIST (P 0 50) ((Q 70 0)) (P 0 30) (SHOW))) (T (CAR (LIST (R (SUB1 N) N))))))
        (R 40 0)";
    let shown = "((X . 1) (N . 0) (Z . 1))";
    let expected = format!("NIL\n({shown} 1 {shown} ((N . 0) (Z . 1)))\n");
    assert_eq!(piped(&format!("-d lisp15 --engine {engine} -"), source).ok(), expected);
}

#[test]
fn a_variable_that_keeps_changing_does_not_keep_the_compiler_busy() {
    let source = "(DEFUN G () COUNTER) (DEFUN L (N) (COND ((ZEROP N) (G)) (T (L (PROG2 (SETQ COUNTER (ADD1 (G))) (SUB1 N))))))
        (CSETQ COUNTER 0) (L 5000)";
    let run = piped("-d lisp15 --engine compile --stats -", source);
    let compiled: u32 = run.err.split_whitespace().last().unwrap().parse().unwrap();
    assert!(run.out == "0\n5000\n" && (1..20).contains(&compiled), "{run:?}");
}

//! What programs of the period lean on is open-coded, and still means what the built-in function does.

use rstest::rstest;

use crate::support::piped;

fn answers(flags: &str, source: &str) -> String {
    piped(&format!("-d lisp15 {flags} -"), source).ok().trim_end().replace('\n', " ")
}

/// Each form is the body of a function, so that `compile` compiles it.
#[rstest]
#[case::an_indicator_is_not_a_value("(PROG2 (PUT 'S 'A 'B) (GET 'S 'B))", "NIL")]
#[case::equal_numbers_are_one_indicator(
    "(LIST (PUT 'S 1.0 'A) (GET 'S 1) (PUT 'S 1 'B) (GET 'S 1.0))",
    "(A A B B)"
)]
#[case::a_list_of_properties("(GET '(A HUE RED) 'HUE)", "RED")]
#[case::a_computed_print_name("(INTERN (GET 'SKY (CAR '(PNAME))))", "SKY")]
#[case::a_circular_property_list(
    "(PROG (P) (PUT 'S 'A 'B) (SETQ P (PROP 'S 'A NIL)) (RPLACD P (CONS 'C P)) (RETURN (GET 'S 'Z)))",
    "NIL"
)]
#[case::a_computed_indicator_that_defines("(PROG2 (PUT 'G (CAR '(EXPR)) '(LAMBDA () 7)) (G))", "7")]
#[case::a_global_is_its_apval(
    "(LIST (SETQ Z 1) (SETQ Z 2) (CAR (GET 'Z 'APVAL)) (SETQ Z 3) Z)",
    "(1 2 2 3 3)"
)]
#[case::an_old_apval_stays("(LIST (SETQ Z 1) (SETQ Z 2) (GET 'Z 'APVAL) (SETQ Z 3))", "(1 2 (2) 3)")]
#[case::an_apval_comes_to_the_front(
    "(LIST (SETQ Z 1) (PUT 'Z 'HUE 'RED) (SETQ Z 2) (PROP 'Z 'HUE NIL))",
    "(1 RED 2 (RED))"
)]
#[case::csetq_passes_a_binding("((LAMBDA (Z) (LIST (CSETQ Z 1) (CSETQ Z 2) Z)) 0)", "(1 2 0)")]
#[case::joining(
    "(LIST (NCONC NIL 'A) (NCONC (CONS 'A 'B) '(C)) (CONC (LIST 'A 'B) '(C)))",
    "(A (A C) (A B C))"
)]
#[case::applying_to_many("(APPLY 'PLUS (APPEND '(1 2 3) '(4 5 6 7)))", "28")]
#[case::applying_a_closure_to_what_assigns_its_variable(
    "((LAMBDA (Z) (APPLY (FUNCTION (LAMBDA (W) (LIST W Z))) (EVAL '(LIST (SETQ Z 2))))) 1)",
    "(2 2)"
)]
#[case::a_variable_named_after_a_function(
    "(LIST ((LAMBDA (LIST) (LIST 1 2)) 'CONS) (LIST 1 2))",
    "((1 . 2) (1 2))"
)]
#[case::signed_bits(
    "(LIST (LOGAND -1 3) (LOGOR 1 2 -4) (LEFTSHIFT -3 1) (LEFTSHIFT 1 62))",
    "(1 -7 -6 4611686018427387904)"
)]
#[case::mixed_extremes("(LIST (MAX 1 2.0 3) (MIN 3 -2 1) (MAX 1073741824 1))", "(3.0 -2 1073741824)")]
#[case::sums_at_the_edge_of_a_field(
    "((LAMBDA (M) (LIST (ADD1 M) (DIFFERENCE (MINUS M) 2) (PLUS M M))) (CAR '(1073741823)))",
    "(1073741824 -1073741825 2147483646)"
)]
fn unusual_cases_are_the_functions_own(
    #[case] form: &str,
    #[case] answer: &str,
    #[values("interpret", "compile")] engine: &str,
) {
    assert_eq!(answers(&format!("--engine {engine}"), &format!("(DEFUN H () {form}) (H)")), answer);
}

#[rstest]
#[case("(RPLACD 'A 'B)", "rplacd needs a pair, not the atom A")]
#[case("(GET 7 'B)", "get needs a symbol")]
#[case("(APPLY 'CONS (CONS 'A 'B))", "apply needs a list")]
#[case("(APPLY 'LESSP (LIST 'A 1))", "lessp needs a number, not the atom A")]
#[case("(LOGAND 1 2.5)", "logand needs an integer")]
fn so_are_the_reasons(
    #[case] form: &str,
    #[case] reason: &str,
    #[values("interpret", "compile")] engine: &str,
) {
    piped(&format!("-d lisp15 --engine {engine} -"), format!("(DEFUN H () {form}) (H)")).fails(1, reason);
}

#[rstest]
fn a_built_in_function_that_is_applied_fails_at_its_call(
    #[values("(APPLY X '(A 1))", "(LIST (APPLY X '(A 1)))", "(LIST (EVAL 1) (X 'A 1))")] body: &str,
) {
    let source = format!("(DEFUN H (X) {body}) (DEFUN K (X) (LIST (H X))) (K 'LESSP)");
    let [interpreted, compiled] =
        ["interpret", "compile"].map(|engine| piped(&format!("-d lisp15 --engine {engine} -"), &source).err);
    assert!(interpreted.contains("note: in `h[LESSP]`"), "{interpreted}");
    assert_eq!(interpreted, compiled);
}

#[rstest]
#[case::a_pair("(RPLACA OLD NEW)", "(CAR OLD)")]
#[case::a_property("(PUT 'S 'HUE NEW)", "(GET 'S 'HUE)")]
#[case::a_global("(SETQ Z NEW)", "Z")]
#[case::a_binding_that_a_closure_shares("(SETQ W NEW)", "(KEPT)")]
fn an_old_word_keeps_a_young_one_alive(
    #[case] change: &str,
    #[case] look: &str,
    #[values("interpret", "compile")] engine: &str,
) {
    let source = format!(
        "(DEFUN WASTE (N L) (COND ((ZEROP N) NIL) (T (WASTE (SUB1 N) (CONS N N)))))
        (DEFUN CHANGE (NEW) (NULL {change}))
        (DEFUN TURNS (N OLD W KEPT) (PROG (SUM) (SETQ SUM 0) (SETQ KEPT (FUNCTION (LAMBDA () W)))
          L (CHANGE (LIST N N)) (WASTE 150000 NIL) (SETQ SUM (PLUS SUM (CADR {look})))
            (COND ((ZEROP (SETQ N (SUB1 N))) (RETURN SUM))) (GO L)))
        (TURNS 12 (LIST NIL) NIL NIL)"
    );
    assert_eq!(answers(&format!("--engine {engine}"), &source), "78");
}

#[rstest]
fn a_list_that_changes_itself_is_read_again(#[values("interpret", "compile")] engine: &str) {
    let source =
        "(NULL (CSETQ G '(LAMBDA (N X) (COND ((ZEROP N) 'OLD) (T (G (SUB1 N) (RPLACA PLACE 'NEW)))))))
        (NULL (CSETQ PLACE (CDADR (CADR (CADDR G))))) (G 1 NIL)";
    assert_eq!(answers(&format!("--engine {engine}"), source), "NIL NIL NEW");
}

const PAIRS: &str = "(DEFUN PAIRS (N A) (COND ((ZEROP N) A) (T (PAIRS (SUB1 N) (CONS (CONS (GENSYM) N) A)))))
    (DEFUN G () X) (NULL (SETQ A (PAIRS 1000 (LIST (CONS 'X 1) (CONS 'ADD1 'SUB1) (CONS 'X 2)))))";

#[rstest]
#[case::directly("(EVAL '(ADD1 X) A)", "0")]
#[case::in_a_callee("(EVAL '(G) A)", "1")]
#[case::in_another_form("(EVAL '(EVAL (CAR '(X))) A)", "1")]
#[case::by_assignment("(EVAL '(SETQ X 5) A) (EVAL '(G) A)", "5 5")]
#[case::hidden_and_shown("(EVAL 'X (CONS (CONS 'X 3) A)) (EVAL 'X (CDR A))", "3 1")]
#[case::after_a_renaming("(PROG () (EVAL 'X A) (RPLACA (CADR A) 'X) (RETURN (EVAL 'X A)))", "2")]
#[case::after_a_splice(
    "(PROG () (EVAL 'X A) (RPLACD A (CONS (CONS 'X 4) (CDR A))) (RETURN (EVAL 'X A)))",
    "4"
)]
fn a_long_list_of_pairs_is_seen(#[case] forms: &str, #[case] expected: &str) {
    assert_eq!(answers("", &format!("{PAIRS} {forms}")), format!("NIL {expected}"));
}

#[test]
fn a_long_list_of_pairs_is_gone_through_once() {
    let source = format!("{PAIRS} (NULL (MAPLIST A (FUNCTION (LAMBDA (L) (EVAL (CAAR L) A)))))");
    assert_eq!(answers("--max-steps 6000", &source), "NIL NIL");
}

#[test]
fn a_redefinition_leaves_other_machine_code_alone() {
    let others: String =
        (0..20).map(|own| format!("(DEFUN F{own} (X) (COND (X (CONS X (F{own} NIL))) (T X)))")).collect();
    let calls: String = (0..20).map(|own| format!("(F{own} 1)")).collect();
    let turn = format!("(DEFUN G () 1) (G) (TRACE '(G)) (UNTRACE '(G)) (G) (LIST {calls})");
    let run = piped("-d lisp15 --engine compile --stats -", others + &turn.repeat(5));
    let compiled: u32 = run.err.split_whitespace().last().unwrap().parse().unwrap();
    assert!((21..40).contains(&compiled), "{run:?}");
}

#[test]
fn a_loop_whose_routine_is_outdated_goes_on_in_a_new_one() {
    let source = "(DEFUN H (N) (PROG () (DEFINE '((G (LAMBDA (M) (SUB1 M)))))
        L (SETQ N (G N)) (COND ((ZEROP N) (RETURN 'DONE))) (GO L))) (H 100000)";
    let steps = |engine: &str| {
        let run = piped(&format!("-d lisp15 --engine {engine} --stats -"), source);
        assert_eq!(run.out, "DONE\n");
        run.err.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap()
    };
    // A turn is four steps until its calls are written out in the loop, and then one.
    assert!(steps("interpret") < 150_000);
    assert_eq!(steps("interpret"), steps("compile"));
}

//! The dialect for the decks of 1961 and 1962.

mod doublets;
mod packets;

use rstest::rstest;

use crate::support::{Run, lisp704, piped};

fn deck(flags: &str, text: &str) -> Run {
    piped(&format!("{flags} -d evalquote -"), text)
}

#[rstest]
#[case::truth_is_no_t("(LAMBDA (X Y) (LIST (EQ T X) (EQ T Y))) (T *T*)", "(NIL T)")]
#[case::a_changed_definition_runs_as_changed(
    "DEFINE (((ONE (LAMBDA NIL 1))))\n(LAMBDA NIL (PROG2 (RPLACA (CDDR (GET (QUOTE ONE)\n(QUOTE EXPR))) 2) (ONE))) NIL",
    "2"
)]
#[case::a_subr_can_be_copied(
    "(LAMBDA NIL (DEFLIST (LIST (LIST (QUOTE HEAD) (GET (QUOTE CAR)\n(QUOTE SUBR)))) (QUOTE SUBR))) NIL\nHEAD ((A))",
    "(HEAD)\nA"
)]
#[case::define_can_be_defined("DEFINE (((DEFINE (LAMBDA (L) (PRINT (CAAR L))))))\nDEFINE (((G 1)))", "G")]
#[case::the_library_is_machine_code("DEFINE (((CDR (LAMBDA (X) 0)) (NULL CAR)))\nAPPEND ((A) (B))", "(A B)")]
#[case::a_symbol_keeps_its_name("RPLACD (A NIL)\nRPLACD (B (X))\nCONS (A B)", "A\nB\n(A . B)")]
#[case::a_removed_name_is_read_anew("CSET (K 1)\nREMOB (K)\nGET (K APVAL)", "(1)\nNIL\nNIL")]
#[case::a_changed_binding_is_found_far_down(
    "DEFINE (((DOWN (LAMBDA (N) (COND ((ZEROP N)\n(LIST V (SWAP) V)) (T (DOWN (SUB1 N))))))))\n\
     DEFLIST (((SWAP (LAMBDA (L A) (CDR (RPLACA (SASSOC (QUOTE V) A NIL)\n(QUOTE W)))))) FEXPR)\n\
     APPLY (DOWN (50) ((V . 1) (V . 2)))",
    "(SWAP)\n(1 1 2)"
)]
#[case::errorset_catches_a_full_push_down_list(
    "DEFINE (((DEEP (LAMBDA NIL (DEEP)))))\nERRORSET ((DEEP) 1000000000 NIL NIL)",
    "NIL"
)]
#[case::deep_recursion(
    "(LABEL DOWN (LAMBDA (N)\n(COND ((ZEROP N) 0) (T (ADD1 (DOWN (SUB1 N))))))) (200000)",
    "200000"
)]
#[case::an_array_of_three_indices(
    "ARRAY (((C (3 4 5) LIST)))\nC (SET A 2 3 4)\nC (SET (B) 0 0 0)\nC (2 3 4)\nC (0 0 0)\nC (2 3 3)",
    "(C)\nA\n(B)\nA\n(B)\nNIL"
)]
#[case::m_expressions("twice[f; x] = f[f[x]]\nn = 1 + 2\ntwice[λ[[y]; y · n]; 1]\nTWICE (ADD1 5)", "9\n7")]
fn it_answers(#[case] text: &str, #[case] answers: &str) {
    assert_eq!(deck("run", text).ok().trim_end(), answers);
}

#[rstest]
#[case("LAP (((G SUBR 1) (TRA 1 4)) NIL)", "LAP cannot assemble G: 7090 code does not run here")]
#[case("DEFLIST (((G 100000)) SUBR)\nG (A)", "7090 code does not run here")]
#[case("ARRAY (((V (3) LIST)))\nV (3)", "the array V needs an index from 0 to 2")]
#[case("ARRAY (((V (99999 99999) LIST)))", "(I 1)")]
#[case("RPLACA (A B)", "RPLACA needs a pair, not the atom A")]
#[case("REMOB (NIL)", "a symbol that the system can do without")]
#[case("COMPILE ((NOSUCH))", "the names of EXPRs or FEXPRs")]
#[case("CAR A", "CAR is followed by A, and not by a list of arguments")]
#[case("REVERS ((A))", "did you mean `REVERSE`?")]
#[case("MAPCAR ((1) ADD1)", "the system of 1962 has no MAPCAR")]
#[case("MAPLIST (CAR (A B))", "MAPLIST takes the list first")]
#[case("DE (G (X) X)", "a function is defined by DEFINE (((")]
#[case("PUTPROP (A B C)", "DEFLIST (((symbol value)) indicator)")]
#[case("DEFINE ((G (LAMBDA (X) X)))", "three parentheses before the name")]
#[case("DEFINE (((K (CONS 1 2))))\nEVAL (K NIL)", "a constant is made by CSET")]
#[case("(LAMBDA (L) L) (P Q R)", "takes 1 argument, but is given 3 (F 2)")]
#[case("(LAMBDA (G) (G 1)) (0)", "G has no definition, and its value, 0, is no function")]
#[case("(CAR (QUOTE (A)))\n(CDR (QUOTE (A)))", "a form is evaluated by EVAL (form NIL)")]
#[case("(LABEL G (LAMBDA (X) X))\nG (A)", "this LABEL does not define G")]
fn it_says_why_there_is_no_value(#[case] text: &str, #[case] message: &str) {
    deck("run", text).fails(1, message);
}

#[rstest]
#[case("CAR (P Q R)", "`CAR ((P Q R))`")]
#[case("CAR (P)", "the car of an atom")]
fn a_value_that_was_hardly_meant_has_a_warning(#[case] text: &str, #[case] message: &str) {
    assert_eq!(deck("run", text).fails(0, message).out, "(T NIL)\n");
}

#[test]
fn an_error_is_shown_where_it_is_written() {
    let run = deck("run", "DEFINE (((G (LAMBDA (X)\n  (CONS X (H X))))))\nG (A)").fails(1, "<stdin>:2:11");
    assert!(run.err.matches("in `g[A]`, called at <stdin>:3:1").count() == 1, "{}", run.err);
}

#[rstest]
#[case::a_loop("--max-steps 1000", "PROG (NIL A (GO A))")]
#[case::a_circular_form("--max-steps 1000", "(LAMBDA (L) (EVAL (CONS (QUOTE AND) (NCONC L L)) NIL)) ((T))")]
#[case::circles_compared("--max-steps 1000", "(LAMBDA (X Y) (EQUAL (NCONC X X) (NCONC Y Y))) ((A) (A))")]
#[case::a_circle_printed("", "(LAMBDA (X) (NCONC X X)) ((A))")]
#[case::depth("--max-depth 100", "ERRORSET (((LABEL G (LAMBDA NIL (G)))) 100000 NIL NIL)")]
#[case::storage("--memory 704", "PROG ((X) A (SETQ X (CONS X X)) (GO A))")]
fn a_limit_stops_the_run(#[case] flags: &str, #[case] text: &str) {
    assert_eq!(deck(&format!("run {flags}"), &format!("{text}\nCONS (A B)")).fails(3, "error").out, "");
}

#[test]
fn the_trace_and_the_punch_are_not_the_printer() {
    let run = deck("run", "DEFINE (((G (LAMBDA (X) (PUNCH X)))))\nTRACE ((G))\nEVAL ((G 1) NIL)");
    assert_eq!(run.err, "\nARGUMENTS OF G\n1\n1\n\nVALUE OF G\n1\n");
    assert_eq!(run.ok(), "NIL\n1\n");
}

#[test]
fn the_listing_has_all_that_was_printed_in_its_order() {
    let long = ["ABCDEFGHI"; 13].join("\n");
    let text =
        format!("       TEST  ONE\nDEFINE (((G (LAMBDA (X) (H X)))))\nG (A)\nCDR (({long}))\n)\nSTOP)))");
    insta::assert_snapshot!(deck("run --listing", &text).fails(1, "closes nothing").out);
    lisp704("run --listing -e 'car[(A)]'").fails(2, "goes with `--dialect evalquote`");
}

#[test]
fn steps_show_each_rule() {
    let text = "DEFINE (((G (LAMBDA (L) (PROG (N) (SETQ N (MAPLIST L (QUOTE ATOM)))\n\
        A (COND ((OR F N) (RETURN N))) (GO A))))))\nG ((P))";
    insta::assert_snapshot!(deck("steps --explain", text).ok());
    assert_eq!(deck("steps --over g", text).ok(), "G ((P))\n= (G (QUOTE (P)))\n= (NIL)\n");
}

#[rstest]
fn watching_changes_no_answer(#[files("../corpus/evalquote/*")] file: std::path::PathBuf) {
    let steps = lisp704(&format!("steps --gc-stress --lines 30 {file:?}")).ok();
    let ends = steps.split("\n\n").map(|reduction| reduction.lines().last().unwrap().replacen("= ", "", 1));
    assert_eq!(Vec::from_iter(ends), Vec::from_iter(lisp704(&format!("{file:?}")).ok().lines()));
}

#[test]
fn it_is_drawn() {
    assert_eq!(deck("draw", "CONS (A B)").ok(), lisp704("draw -d lisp15 -e 'CONS (A B)'").ok());
    let text = "DEFINE (((G (LAMBDA (X) (PROG NIL A (COND (X (GO A))))))))";
    assert_eq!(deck("draw --flowchart g", text).ok(), piped("draw --flowchart g -d lisp15 -", text).ok());
}

#[rstest]
#[case("CDR (A)", "A is an atom, whose cdr is its property list")]
#[case("(LAMBDA (LIST) (LIST LIST)) (A)", "LIST is the function and not the variable")]
#[case("ZEROP (0.000001)", "floats are equal within")]
#[case("CONS (A)", "CONS takes a missing argument for NIL")]
fn a_comparison_names_the_rule(#[case] doublet: &str, #[case] rule: &str) {
    let text = format!("       TEST  ONE\nCAR ((A))\n{doublet}\nSTOP)))");
    let rows = piped("compare --json --dialects lisp15,evalquote -", text).ok();
    let rows: Vec<&str> = rows.lines().collect();
    assert!(rows.len() == 2 && !rows[0].contains("difference") && rows[1].contains(rule), "{rows:?}");
}

#[rstest]
#[case("translate --to lisp15 corpus/evalquote/sieve.deck", "evalquote is not translated")]
#[case("translate --to evalquote -e 'car[(A)]'", "evalquote is not translated")]
#[case("test --coverage corpus/evalquote/sieve.deck", "does not go with evalquote")]
#[case("mark corpus/evalquote/sieve.deck corpus/evalquote/sieve.deck", "evalquote cannot be marked")]
fn what_needs_a_fixed_program_refuses_it(#[case] command: &str, #[case] message: &str) {
    lisp704(command).fails(2, message);
}

#[test]
fn a_law_is_tried_by_its_interpreter() {
    assert_eq!(deck("run", "for all x: ¬null[cdr[cons[x; car[x]]]] ∨ ¬atom[x]").ok(), "T\n");
    assert_eq!(deck("run", "for all x: atom[cdr[x]]").out, "NIL\n");
}

#[test]
fn the_repl_waits_for_a_list_and_keeps_definitions() {
    let out = piped("repl -d evalquote", "DEFINE (((G (LAMBDA (X)\nX))))\n(LAMBDA (Y) (G Y))\n(A)\ng\n").ok();
    assert!(out.ends_with("\nA\nDEFINE (((G (LAMBDA (X)\nX))))\n"), "{out}");
}

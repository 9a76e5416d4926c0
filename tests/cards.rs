//! Cards as they are found, in both dialects that read decks, and the habits of published programs in `lisp15`.

use rstest::rstest;

use crate::support::{Run, piped};

fn run(dialect: &str, text: &str) -> Run {
    piped(&format!("run -d {dialect} -"), text)
}

#[rstest]
#[case::number_touches_a_parenthesis(format!("       TEST\n{:>72}LISP0010\nSTOP)))", "CAR ((A))"), "A")]
#[case::number_touches_an_atom(format!("       TEST\n{:>72}LISP0010\n B)\nSTOP)))", "CONS (A"), "(A . B)")]
#[case::numbers_with_no_control_card(format!("{:>72}00000010\n{:72}00000020", "CONS (A", " B)"), "(A . B)")]
#[case::split_atom(format!("       TEST\n{:>72}LISP0010\nPLE B)\nSTOP)))", "CONS (AP"), "(APPLE . B)")]
#[case::split_atom_with_no_number(format!("       TEST\n{:>72}\nPLE B)\nSTOP)))", "CONS (AP"), "(APPLE . B)")]
#[case::split_number(format!("       TEST\n{:>72}LISP0010\n25 1)\nSTOP)))", "DIFFERENCE (3."), "2.25")]
#[case::a_shorter_card_ends_its_atom(format!("       TEST\n{:>71}\nB)\nSTOP)))", "CONS (A"), "(A . B)")]
#[case::a_long_line_is_no_card(format!("       TEST\n{:>90}\nSTOP)))", "CAR ((ABCDEFGHIJKLMNOPQ1234))"), "ABCDEFGHIJKLMNOPQ1234")]
#[case::small_letters("       test  one\ncar ((a))\nstop)))\n       fin\n)".to_owned(), "A")]
#[case::tabs("\tSET\nCAR\t((A))\t\t\t\t\t\t\t\tLISP0010\nSTOP\t)))\n\tFIN".to_owned(), "A")]
#[case::machine_room("* ID\n       TAPE    SYSTMP,B3\n       SIZE    10000Q,5000Q\n       DUMP    0,100\n       TEST\nCAR ((A))\nSTOP)))".to_owned(), "A")]
#[case::old_macintosh(format!("       TEST\r{:72}LISP0010\rSTOP)))\r", "CAR ((A))"), "A")]
#[case::windows("       TEST\r\nCAR ((A))\r\nSTOP)))\r\n".to_owned(), "A")]
fn the_cards_are_read(
    #[values("lisp15", "evalquote")] dialect: &str,
    #[case] text: String,
    #[case] answer: &str,
) {
    let run = run(dialect, &text);
    assert_eq!(run.err, "");
    assert_eq!(run.ok().trim_end(), answer);
}

#[rstest]
#[case::no_deck(format!("{:>72}\nB)", "CONS (A"), "(A . B)")]
#[case::a_long_integer(format!("       TEST\n{:>80}\n 1)", "DIFFERENCE (123456789012"), "123456789011")]
#[case::an_equation(format!("{:>79}", "car[(G00001)] = G00001"), "T")]
#[case::names_of_cards("fin = 1\ntest = 2\nsize = 3\nfin\n       test\ntest + size\nsize is undefined".to_owned(), "1\n2\n5\nNIL")]
fn lisp15_takes_nothing_else_for_a_card(#[case] text: String, #[case] answers: &str) {
    assert_eq!(run("lisp15", &text).ok().trim_end(), answers);
}

#[rstest]
#[case("CONS (A B))", "closes nothing")]
#[case("CONS (A B", "never closed: the STOP card comes first")]
#[case("CONS (A . B C)", "only one expression may follow a dot")]
fn in_lisp15_a_mistake_ends_only_its_packet(#[case] card: &str, #[case] cause: &str) {
    let packet = format!("       TEST  ONE\nCAR ((A))\n{card}\nCAR ((B))\nSTOP)))\n");
    let text = format!("{packet}       TEST  TWO\n  CAR ((C))\nSTOP)))");
    assert_eq!(run("lisp15", &text).fails(1, cause).out, "A\nC\n");
    assert_eq!(run("lisp15", &packet).fails(2, cause).out, "");
    piped("translate -d lisp15 --to common-lisp -", text).fails(2, cause);
}

#[rstest]
#[case("cons (a (b . ))", "an expression is missing before this `)`")]
#[case("CONS (A B) CAR", "not followed by a list of arguments")]
#[case("CAR A", "not followed by a list of arguments")]
fn a_syntax_error_in_a_doublet_names_its_cause(#[case] text: &str, #[case] cause: &str) {
    run("lisp15", text).fails(2, cause);
}

#[rstest]
#[case("(DEFINE G . (LAMBDA (X) X))", 1, "try the program with `--lenient`")]
#[case("(LABEL G (LAMBDA (X Y) X))\n(G 'A)", 0, "this LABEL does not define G")]
#[case("(LABEL G (LAMBDA (X Y) X))\n(CAR '(B))\n(ATOM (G 1 2))", 1, "this LABEL does not define G")]
#[case("(LABEL G (LAMBDA (X) X))\n(DEFUN H (X) (G X))", 0, "known only inside it")]
#[case("DEFINE ((G (LAMBDA (X) X)))", 1, "`DEFINE (((G (LAMBDA …)) …))`")]
#[case("DEFINE (G (LAMBDA (X) X))", 1, "`DEFINE (((G (LAMBDA …)) …))`")]
#[case("(DEFINE (G (LAMBDA (X) X)) (H (LAMBDA (X) X)))", 1, "`DEFINE (((G (LAMBDA …)) …))`")]
#[case("(DEFINE K (CONS 1 2))", 0, "`(CSETQ K (CONS …))`")]
#[case("DEFINE (((K (PLUS 1 2))))", 0, "`(CSETQ K (PLUS …))`")]
#[case("CAR (P Q R)", 1, "`CAR ((P Q R))`")]
#[case("CAR (P)", 1, "`CAR ((P))`")]
#[case("(MAPCAR 'ADD1 '(1 2))", 1, "MAPCAR takes the list first")]
#[case("(MAPCAR '(LAMBDA (X) X) '(1 2))", 1, "MAPCAR takes the list first")]
#[case("(DEFUN ALL (G L) (MAPCAR G L))\n(ALL (FUNCTION CAR) '((A)))", 1, "MAPCAR takes the list first")]
#[case("(DE G (X) X)", 1, "(DEFUN F (X) body)")]
#[case("(PUTPROP 'A 1 'B)", 1, "(PUT symbol indicator value)")]
#[case("(DEFUN G (LIST) (LIST LIST))\n(G NIL)", 1, "the variable `list` hides the function `list`")]
#[case("(DEFUN G (LIST) (LIST LIST))\n(G NIL)", 1, "the atom NIL is not a function")]
#[case("(DEFUN G (LIST) (LIST LIST))\n(G 0)", 1, "the number 0 is not a function")]
#[case(
    "(DEFUN G (X) (PROG (LENGTH) (SETQ LENGTH 0) (RETURN (LENGTH X))))\n(G NIL)",
    1,
    "`length` here, so give the variable another name"
)]
#[case("(LAMBDA (X) (EQ (CAR X) (QUOTE PLUS))) (Y)", 1, "`--dialect evalquote`")]
fn a_habit_gets_its_hint(#[case] text: &str, #[case] status: i32, #[case] hint: &str) {
    run("lisp15", text).fails(status, hint);
}

#[rstest]
#[case("(LABEL G (LAMBDA (X) (COND (X (G (CDR X))) (T X))))\n((A))\n(LABEL G (LAMBDA (X) X)) (F)", "LABEL")]
#[case("(DEFINE PROGRAM (CONS 1 2))\n(EVAL PROGRAM)", "does not evaluate")]
#[case("(DEFINE K (CONS 1 2)) ; on purpose", "does not evaluate")]
#[case("(DEFINE TAPE (A B))", "does not evaluate")]
#[case("(MAPCAR '(1 2) 'CAR)", "takes the list first")]
#[case("(MAPCAR '(1 2) (LAMBDA (X) (CAR X)))", "takes the list first")]
#[case("(CAR 'P 'Q)", "own parentheses")]
#[case("(DEFUN G (FN) (FN 1))\n(G 0)", "hides")]
#[case("NOSUCH (A)", "evalquote")]
#[case("CONS (A)", "evalquote")]
#[case("(CAR 'A)", "evalquote")]
fn what_only_looks_like_one_gets_none(#[case] text: &str, #[case] hint: &str) {
    let said = run("lisp15", text).err;
    assert!(!said.lines().any(|line| !line.contains('|') && line.contains(hint)), "{said}");
}

#[test]
fn lenient_rules_take_sectorlisps_definitions() {
    let text = "(DEFINE G . (LAMBDA (X) (CONS X K)))\n(DEFINE K . (P Q))\n(DEFINE J . A)\n(G J)";
    assert_eq!(run("lisp15 --lenient", text).ok(), "(A P Q)\n");
    run("lisp15 --lenient", "CAR ((P) Q R)").fails(0, "drops the others");
}

#[test]
fn a_deck_that_no_other_dialect_reads_is_pointed_to_evalquote() {
    run("lisp", "       TEST  ONE\nCDR (A)\nNOSUCH (A,)\nSTOP)))").fails(2, "`--dialect evalquote`");
}

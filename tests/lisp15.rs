//! The kinds of program that people have published.

use rstest::rstest;

use crate::support::{PROGRAM, finish, lisp704, piped};

#[test]
fn lower_case_with_defun_and_dotted_names() {
    let source = "; Names that end in a dot keep clear of the system's.
(defun empty. (x) (eq x '()))
(defun zip. (xs ys)
  (cond ((empty. xs) '())   ; both end together
        ('t (cons (list (car xs) (car ys)) (zip. (cdr xs) (cdr ys))))))
(zip. '(a b) '(c d))
(empty. '(a))
((label last. (lambda (l) (cond ((empty. (cdr l)) (car l)) ('t (last. (cdr l)))))) '(x y z))";
    assert_eq!(piped("-d lisp15 -", source).ok(), "((A C) (B D))\nNIL\nZ\n");
}

#[test]
fn one_expression_with_quoted_functions_that_reads_and_prints() {
    let source = "((LAMBDA (+ <= _ 15 SHOW) (SHOW (+ (READ) 15) (<= 15 (READ))))
 (QUOTE (LAMBDA (M N) (COND (M (CONS (CAR M) (+ (CDR M) N))) ((QUOTE T) N))))
 (QUOTE (LAMBDA (M N) (COND ((EQ M ()) (QUOTE T)) (N (<= (CDR M) (CDR N))))))
 (QUOTE (LAMBDA () ()))
 (QUOTE (I I))
 (QUOTE (LAMBDA (X Y) (_ (PRINT X) (PRINT Y) (PRINT)))))";
    let run = finish(
        std::process::Command::new(PROGRAM).args(["-d", "lisp15", "--lenient", "-e", source]),
        b"(I)\n(I I I)\n",
    );
    assert_eq!(run.ok(), "(I I I)T\nNIL\n");
}

#[test]
fn a_card_deck() {
    let deck = "*      M948-1207 A DECK FOR TESTING
       TEST LAST OF A LIST
DEFINE ((
(FINAL (LAMBDA (L) (COND ((NULL (CDR L)) (CAR L)) (T (FINAL (CDR L))))))
))
TRACE ((FINAL))
FINAL ((A B))
UNTRACE ((FINAL))
FINAL ((C))
STOP)))    )))    )))
       FIN      END OF THE RUN
";
    let run = piped("-d lisp15 -", deck);
    assert_eq!(run.err, "final[(A B)]\n  final[(B)]\n  final = B\nfinal = B\n");
    assert_eq!(run.ok(), "NIL\nB\nNIL\nC\n");
}

#[rstest]
#[case("member[B; (A B)]", "T")]
#[case("pairlis[(A); (B); ((C . D))]", "((A . B) (C . D))")]
#[case("list[length[(A B)]; reverse[(A B)]]", "(2 (B A))")]
#[case("list[add1[1]; sub1[1]; zerop[0]; onep[2]; minusp[-1]]", "(2 0 T NIL T)")]
#[case("list[remainder[7; 4]; max[1; 3; 2]; min[2; 1]; expt[2; 70]]", "(3 3 1 1180591620717411303424)")]
#[case("eq[gensym[]; gensym[]]", "NIL")]
#[case("evalquote[CONS; (A B)]", "(A . B)")]
#[case("(PROG () (CSET 'A 'B) (CSETQ C A) (RETURN C))", "B")]
#[case("(PROG (X) (SET 'X 'Y) (RETURN X))", "Y")]
#[case("(PROG () (DEFLIST '((A B)) 'P) (RETURN (GET 'A 'P)))", "B")]
#[case("mapcar[(1 2); add1]", "(2 3)")]
#[case("map[(A B); print]", "(A B)\n(B)\nNIL")]
fn the_manuals_functions(#[case] source: &str, #[case] answer: &str) {
    assert_eq!(piped("-d lisp15 -", source).ok().trim_end(), answer);
}

#[rstest]
#[case("(DEFUN G () (SETQ X 'NEW)) (DEFUN F (X) (LIST X (G) X)) (F 'OLD)", "(OLD NEW NEW)")]
#[case("(DEFUN F (X) (CONS (COND ((ATOM X) (SET 'X 'NEW)) (T X)) X)) (F 'OLD)", "(NEW . NEW)")]
#[case("(DEFUN F (X) (PROG () A (COND ((ATOM X) (RETURN X))) (SETQ X (CAR X)) (GO A))) (F '((B)))", "B")]
fn an_assignment_reaches_a_callers_variable(#[case] source: &str, #[case] answer: &str) {
    assert_eq!(piped("-d lisp15 -", source).ok().trim_end(), answer);
}

#[test]
fn error_is_undefined_with_its_argument() {
    lisp704("-d lisp15 -e 'error[(NO SUCH THING)]'").fails(1, "(NO SUCH THING)");
}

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

#[test]
fn standard_input_comes_before_the_source() {
    let source = "(LIST (READ) (READ))\n(OWN DATA)";
    let run = finish(std::process::Command::new(PROGRAM).args(["-d", "lisp15", "-e", source]), b"$$/(/\n");
    assert_eq!(run.ok(), "(|(| (OWN DATA))\n");
}

/// The memory widens, and its partial cycles see the young words only through the write barrier.
#[rstest]
fn a_long_queue_keeps_what_is_added_to_it(#[values("auto", "compile")] engine: &str) {
    let source = "queue[n] = prog[[head; tail]; head := list[0]; tail := head;
      A: [n = 0 → return[cdr[head]]]; rplacd[tail; list[NIL]]; tail := cdr[tail]; rplaca[tail; list[n]]; n := n − 1; go[A]]
    sum[l; s] = [null[l] → s; T → sum[cdr[l]; s + caar[l]]]
    sum[queue[30000]; 0]";
    assert_eq!(piped(&format!("-d lisp15 --engine {engine} -"), source).ok(), "450015000\n");
}

#[test]
fn errorsets_may_be_nested_deep_but_not_without_end() {
    let nest =
        "(DEFUN NEST (N) (COND ((ZEROP N) 0) (T (ADD1 (CAR (ERRORSET '(NEST (SUB1 N)) NIL NIL NIL))))))";
    let run = piped("-d lisp15 -", format!("{nest} (NEST 5000) (NEST -1)")).fails(3, "100000 calls");
    assert_eq!(run.out, "5000\n");
}

#[rstest]
fn a_circle_can_be_looked_at(
    #[values("draw", "draw --format svg", "draw --format dot", "memory")] command: &str,
) {
    let circle = "prog[[x]; x := list[A; B]; attrib[A; x]; rplacd[cdr[x]; x]; return[rplaca[cdr[x]; x]]]";
    assert!(lisp704(&format!("{command} -d lisp15 -e '{circle}'")).ok().contains('A'));
}

#[test]
fn dump_shows_the_registers_in_octal() {
    let out = lisp704("-d lisp15 -e 'dump[0; 1; 0; |TWO WORDS|]'").ok();
    let lines: Vec<&str> = out.lines().collect();
    assert_eq!((lines.len(), lines[0]), (4, "TWO WORDS"));
    assert!(lines[1].starts_with("00000  ") && lines[1].ends_with("077777"), "{out}");
}

#[rstest]
fn a_numbered_deck_may_be_saved_in_any_way(
    #[values("\n", "\r\n", "\r")] end: &str,
    #[values(" ", "\u{a0}")] blank: &str,
) {
    let cards = ["       SET", "READ ()", "STOP)))", "DATA (", "       FIN"];
    let deck = String::from_iter(cards.map(|card| format!("{card:72}DECK0010{end}").replace(' ', blank)));
    assert_eq!(piped("-d lisp15 -", deck).ok(), "DATA\n");
}

#[test]
fn generated_variables_do_not_fill_the_memory() {
    let source = "(PROG (N) (SETQ N 5000) L (EVAL (LIST (LIST 'LAMBDA (LIST (GENSYM)) 'N) 1))
                  (SETQ N (SUB1 N)) (COND ((ZEROP N) (RETURN 'DONE))) (GO L))";
    assert_eq!(piped("-d lisp15 --memory 704 -", source).ok(), "DONE\n");
}

#[rstest]
#[case::floats(
    "(DEFUN W (N X) (COND ((ZEROP N) X) (T (W (SUB1 N) (TIMES 0.5 (PLUS X 1.5))))))",
    "(W 60000 1.0)"
)]
#[case::wide_integers(
    "(DEFUN W (N X) (COND ((ZEROP N) X) (T (W (SUB1 N) (PLUS X N)))))",
    "(W 60000 4000000000)"
)]
#[case::lists(
    "(DEFUN W (N) (COND ((ZEROP N) (SPEAK NIL)) (T (CONS N (W (SUB1 N))))))",
    "(CDR (LAST (W 60000)))"
)]
#[case::unused_closures(
    "(DEFUN V (X) (LAMBDA () 1)) (DEFUN W (N) (COND ((ZEROP N) 0) ((MINUSP N) (V N)) (T (W (SUB1 N)))))",
    "(W 60000)"
)]
fn counts_are_the_same_in_every_engine(#[case] definitions: &str, #[case] work: &str) {
    let source = format!(
        "{definitions}
(DEFUN LAST (L) (COND ((ATOM (CDR L)) L) (T (LAST (CDR L)))))
(PROG (X) (COUNT 10000000) (SETQ X {work}) (RETURN (LIST X (SPEAK NIL) (UNCOUNT NIL))))
(MAPLIST '(50000 70000 100000 130000 200000) (FUNCTION (LAMBDA (L) (NULL (ERRORSET '{work} (CAR L) NIL NIL)))))"
    );
    let [interpreted, others @ ..] = ["interpret", "compile", "auto"]
        .map(|engine| piped(&format!("-d lisp15 --engine {engine} -"), &source).ok());
    assert!(interpreted.ends_with(" NIL)\n") && interpreted.contains("(T "), "{interpreted}");
    assert_eq!(others, [interpreted.clone(), interpreted]);
}

//! The engine never changes an answer.

use rstest::rstest;

use crate::support::{lisp704, piped};

const COUNT: &str = "count[n] = [n = 0 → NIL; T → cons[A; count[n − 1]]]\nlength[l] = [null[l] → 0; T → 1 + length[cdr[l]]]\n";

#[rstest]
#[case::a_million_deep("length[count[1000000]]", "1000000\n")]
#[case::tail_calls("even[n] = n = 0 ∨ odd[n − 1]\nodd[n] = n ≠ 0 ∧ even[n − 1]\neven[6000001]", "F\n")]
#[case::redefinition("f[] = A\ng[n] = [n = 0 → f[]; T → g[n − 1]]\ng[100000]\nf[] = B\ng[100000]", "A\nB\n")]
#[case::closures_outlive_reclamations(
    "keep[x] = λ[[]; x]\nk = keep[count[2]]\nlength[count[100000]]\nk[]",
    "100000\n(A, A)\n"
)]
#[case::through_eval("f[n] = [n = 0 → DONE; T → eval[list[F; n − 1]; list[list[F; f]]]]\nf[20000]", "DONE\n")]
fn hard_cases_agree(
    #[case] source: &str,
    #[case] expected: &str,
    #[values("interpret", "compile", "auto")] engine: &str,
) {
    assert_eq!(piped(&format!("--engine {engine} -"), format!("{COUNT}{source}")).ok(), expected);
}

#[test]
fn a_long_chain_of_delayed_arguments_is_forced() {
    let source = "double[x] = [null[x] → ⋀; 1 → combine[A; combine[A; double[rest[x]]]]]
        grow[n; x] = [null[n] → x; 1 → grow[rest[n]; double[x]]]
        chain[l; x; p] = [null[l] → [p → x; 1 → ⋀]; 1 → chain[rest[l]; first[combine[x; ⋀]]; p]]
        chain[grow[(I,I,I,I,I,I,I,I,I,I,I,I,I,I,I,I,I,I); (A)]; B; 1]";
    for engine in ["interpret", "compile"] {
        assert_eq!(piped(&format!("-d memo8 --engine {engine} -"), source).ok(), "B\n");
    }
}

#[rstest]
#[case("interpret", "", false)]
#[case("auto", "", false)]
#[case("auto", "-e 'compile[(FF)]'", true)]
#[case("compile", "", true)]
fn only_what_is_asked_for_is_compiled(#[case] engine: &str, #[case] asking: &str, #[case] compiles: bool) {
    let run = lisp704(&format!(
        "--stats --engine {engine} -e 'ff[x] = [atom[x] → x; T → ff[car[x]]]' {asking} -e 'ff[((A))]'"
    ));
    assert_eq!(!run.err.contains("routines compiled: 0"), compiles, "{}", run.err);
}

#[test]
fn a_function_whose_loop_is_hot_is_compiled_from_its_start_too() {
    let source =
        "last[l] = prog[[v]; A: [null[l] → return[v]]; v := car[l]; l := cdr[l]; go[A]]\nl = count[1000]\n";
    let run = piped("--stats -", format!("{COUNT}{source}maplist[count[100]; λ[[x]; last[l]]]"));
    assert!(run.err.contains("routines compiled: 2"), "{}", run.err);
}

#[rstest]
fn a_trace_is_the_same(
    #[values("interpret", "compile")] engine: &str,
    #[values("--trace ff", "-e 'trace[(FF)]'")] asking: &str,
) {
    let run = lisp704(&format!("--engine {engine} {asking} -e 'ff[((A))]' -e 'untrace[(FF)]' -e 'ff[B]'"));
    assert_eq!(run.err, "ff[((A))]\n  ff[(A)]\n    ff[A]\n    ff = A\n  ff = A\nff = A\n");
}

const SPIN: &str = "spin[x] = spin[x]\nagain[l; f] = [null[l] → f[]; 1 → again[rest[l]; f]]\n";

#[rstest]
#[case::later_argument_first("g[x; y] = combine[y; x]", "g[spin[A]; first[A]]", "first of the atom A")]
#[case::two_failures("g[x; y] = combine[y; x]", "g[rest[B]; first[A]]", "first of the atom A")]
#[case::failure_between("g[x; y] = combine[first[x]; y]", "g[A; spin[A]]", "first of the atom A")]
#[case::test_between("g[x; y] = [x → y; 1 → y]", "g[A; spin[A]]", "no truth value")]
#[case::orders_differ(
    "g[p; x; y] = [null[p] → [x = y]; 1 → [y = x]]",
    "g[A; spin[A]; rest[B]]",
    "rest of the atom B"
)]
#[case::through_a_call("h[x; y] = [y = x]\ng[x; y] = h[y; x]", "g[rest[B]; spin[A]]", "rest of the atom B")]
#[case::in_a_lambda("", "λ[[x; y]; [y = x]][spin[A]; rest[B]]", "rest of the atom B")]
fn arguments_fail_in_the_order_of_demand(
    #[case] definitions: &str,
    #[case] call: &str,
    #[case] reason: &str,
    #[values("interpret", "compile")] engine: &str,
) {
    let source = format!("{SPIN}{definitions}\nagain[({}A); λ[[]; {call}]]", "A,".repeat(30_000));
    piped(&format!("-d memo8 --max-steps 100000 --engine {engine} -"), source).fails(1, reason);
}

#[rstest]
fn the_steps_reported_are_the_steps_needed(#[values("interpret", "compile")] engine: &str) {
    let source = format!("{SPIN}again[({}A); λ[[]; B]]", "A,".repeat(25_000));
    let run = |flags: &str| piped(&format!("-d memo8 --engine {engine} {flags} -"), &source);
    let steps: u64 = run("--stats").err.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert_eq!(run(&format!("--max-steps {steps}")).ok(), "B\n");
    run(&format!("--max-steps {}", steps - 1)).fails(3, "steps");
}

#[rstest]
#[case::from_a_callee("on[] = trace[(G)]\nmain[] = cons[on[]; g[A]]")]
#[case::from_its_own_argument("main[] = g[cdr[cons[trace[(G)]; A]]]")]
#[case::through_eval("main[] = cons[eval[(TRACE, (QUOTE, (G))); NIL]; g[A]]")]
#[case::in_a_hot_loop(
    "main[] = prog[[n]; n := 200000; L: [n = 1 → trace[(G)]]; g[A]; n := n − 1; [n > 0 → go[L]]]"
)]
#[case::in_a_tail_recursion(
    "loop[n] = [n = 1 → trace[(G)]; n = 0 → g[A]; T → loop[n − 1]]\nmain[] = cons[loop[100000]; loop[0]]"
)]
fn a_trace_reaches_calls_that_are_in_progress(
    #[case] main: &str,
    #[values("interpret", "compile", "auto")] engine: &str,
) {
    let run = piped(&format!("--engine {engine} -"), format!("g[x] = cons[x; x]\n{main}\natom[main[]]"));
    assert_eq!((run.status, &*run.err), (0, "g[A]\ng = (A · A)\n"));
}

#[rstest]
#[case::and("(DEFUN G () (AND 'A 'B)) (DEFUN H (AND) (G)) (G) (H 'CONS) (G)", "B\n(A . B)\nB\n")]
#[case::defined_meanwhile("(PROG () (PRINT (NOT '(A))) (CSET 'NOT 'CAR) (RETURN (NOT '(A))))", "NIL\nA\n")]
#[case::a_special_form(
    "(CSETQ G '(LAMBDA () (PROG () (RETURN 'A)))) (DEFUN H (RETURN) (G)) (G) (H 'ATOM) (G)",
    "(LAMBDA NIL (PROG NIL (RETURN (QUOTE A))))\nA\nNIL\nA\n"
)]
fn a_dynamic_name_means_what_it_is_bound_to_now(#[case] source: &str, #[case] answers: &str) {
    assert_eq!(piped("-d lisp15 -", source).ok(), answers);
}

#[rstest]
#[case::definitions("(DEFINE '((G (LAMBDA (X) (CONS X '(B C))))))")]
#[case::traces("(TRACE '(H)) (UNTRACE '(H)) (SETQ G 'ATOM)")]
fn what_is_replaced_is_reclaimed(#[case] statements: &str) {
    let source = format!(
        "(DEFUN L (N) (PROG () A {statements} (G 1) (SETQ N (SUB1 N)) (COND ((ZEROP N) (RETURN N))) (GO A))) (L 10000)"
    );
    assert_eq!(piped("-d lisp15 --memory 704 -", source).ok(), "0\n");
}

const LATER: &str = "late[x; y] = combine[first[x]; y]\n";

#[rstest]
#[case::another_reason("late[A; rest[B]]")]
#[case::no_end("late[A; spin[A]]")]
#[case::no_end_of_depth("late[A; label[f; λ[[]; first[f[]]]][]]")]
fn haste_changes_no_reason(#[case] call: &str, #[values("interpret", "compile")] engine: &str) {
    // The first trial without haste is over before the failure.
    let source = format!("{SPIN}{LATER}again[({}A); λ[[]; {call}]]", "A,".repeat(30_000));
    piped(&format!("-d memo8 --max-depth 1000 --engine {engine} -"), source).fails(1, "first of the atom A");
}

#[rstest]
fn an_accumulator_in_memo8_takes_no_storage(#[values("interpret", "compile")] engine: &str) {
    let source = format!(
        "many = ({}A)
        flip[l; p] = [null[l] → p; 1 → flip[rest[l]; [p = ODD → EVEN; 1 → ODD]]]
        flips[l; p] = [null[l] → p; 1 → flips[rest[l]; flip[many; p]]]
        flips[many; EVEN]",
        "A,".repeat(998)
    );
    assert_eq!(piped(&format!("-d memo8 --memory 40000 --engine {engine} -"), source).ok(), "ODD\n");
}

#[test]
fn an_argument_that_is_not_needed_is_not_evaluated_in_haste() {
    let source =
        format!("{SPIN}pick[l; x; y] = [null[l] → x; 1 → pick[rest[l]; x; y]]\npick[(A,A); B; spin[A]]");
    let run = piped("-d memo8 --stats -", source);
    let steps: u64 = run.err.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert!(run.out == "B\n" && steps < 10, "{run:?}");
}

//! Messages say what, where, and what may mend it.

use rstest::rstest;

use crate::support::piped;

#[rstest]
#[case::car_of_an_atom("lisp", "f[x] = car[x]\ng[x] = cons[f[x]; x]\ng[X]", 1, &["car of the atom X", "<stdin>:1:8", "in `f`", "called in `g`"])]
#[case::near_miss("lisp", "apend[NIL; NIL]", 1, &["did you mean `append`?"])]
#[case::nil_as_a_test("lisp", "[NIL → A; T → B]", 1, &["--dialect lisp15"])]
#[case::callers_variable("lisp", "f[] = x\ng[x] = cons[f[]; x]\ng[A]", 1, &["--dialect lisp15"])]
#[case::missing_comma("lisp", "(CONS, (CAR Z), (QUOTE, A), (QUOTE, B))", 1, &["comma may be missing"])]
#[case::section_2_notation("lisp", "f(x, y) = x", 2, &["f[x; y]"])]
#[case::unclosed("lisp", "f[x] = [atom[x] → x;\n T → f[car[x]]", 2, &["never closed", "<stdin>:1:8"])]
#[case::several_errors("lisp", "car[;]\ncdr[(A)]\ncons[A → ]", 2, &["<stdin>:1:", "<stdin>:3:"])]
#[case::capitals("lisp", "CAR[(A)]", 2, &["car"])]
#[case::mixed_case("lisp", "Car[(A)]", 2, &["car"])]
#[case::another_dialects_name("memo8", "car[(A)]", 1, &["memo8 writes `first`"])]
#[case::no_null("binary", "null[A]", 1, &["null", "help"])]
#[case::three_elements("binary", "first[(A,B,C)]", 2, &["exactly two elements"])]
#[case::left_out("lisp15", "(RPLACA '(A) 'B)", 1, &["rplaca", "left out"])]
fn the_message_has(#[case] dialect: &str, #[case] source: &str, #[case] status: i32, #[case] parts: &[&str]) {
    let run =
        parts.iter().fold(piped(&format!("-d {dialect} -"), source), |run, part| run.fails(status, part));
    assert!(!run.err.contains('\x1b'), "colour in a pipe");
}

#[test]
fn a_long_chain_of_calls_is_shortened() {
    let source = "f[n] = [n = 0 → car[n]; T → cons[g[n − 1]; NIL]]\ng[n] = cons[f[n]; NIL]\nf[5000]";
    assert!(piped("-", source).fails(1, "more calls").err.lines().count() < 20);
}

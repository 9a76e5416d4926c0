//! Messages say what, where, and what may mend it.

use rstest::rstest;

use crate::support::{lisp704, piped};

#[rstest]
#[case::car_of_an_atom("lisp", "f[x] = car[x]\ng[x] = cons[f[x]; x]\ng[X]", 1, &["car of the atom X", "<stdin>:1:8", "in `f[X]`", "in `g[X]`"])]
#[case::near_miss("lisp", "apend[NIL; NIL]", 1, &["did you mean `append`?"])]
#[case::swap_in_a_definition("lisp", "walk[x] = x\nwalker[x] = x\nwlak[A]", 1, &["did you mean `walk`?"])]
#[case::two_slips_in_a_long_name("lisp", "différence[x] = x\ndifférent[x] = x\ndiférencce[A]", 1, &["did you mean `différence`?"])]
#[case::defined_after_a_miss("lisp", "flaten[A]\nflatten[x] = x\nflaten[A]", 1, &["did you mean `flatten`?"])]
#[case::nil_as_a_test("lisp", "[NIL → A; T → B]", 1, &["--dialect lisp15"])]
#[case::callers_variable("lisp", "f[] = x\ng[x] = cons[f[]; x]\ng[A]", 1, &["--dialect lisp15"])]
#[case::missing_comma("lisp", "(CONS, (CAR Z), (QUOTE, A), (QUOTE, B))", 1, &["comma may be missing"])]
#[case::section_2_notation("lisp", "f[x] = g(x, x)", 2, &["f[x; y]"])]
#[case::list_alone("lisp", "(A, B, C)", 1, &["is evaluated as a form", "`[(A, B, C)]`"])]
#[case::unquoted_list("lisp", "(car (a b))", 1, &["`'(a b)`"])]
#[case::scheme_definition("lisp", "(define (f x) x)", 1, &["DEFUN"])]
#[case::scheme_predicate("lisp15", "(null? '())", 1, &["NULL"])]
#[case::capital_variable("lisp", "f[X] = car[X]", 1, &["`f[x] = car[x]`"])]
#[case::small_atoms("lisp", "cons[a; b]", 1, &["`cons[A; B]`"])]
#[case::list_of_definitions("lisp", "(DEFINE ((F (LAMBDA (X) X))))", 1, &["--dialect lisp15"])]
#[case::doublet("lisp", "CONS (A B)", 2, &["--dialect lisp15"])]
#[case::null_expression("lisp", "combine[A;⋀]", 2, &["--dialect memo8"])]
#[case::extra_argument("lisp15", "((LAMBDA (X) X) 1 2)", 1, &["--lenient"])]
#[case::empty_quotation("lisp15", "(QUOTE)", 1, &["--lenient"])]
#[case::list_in_brackets("lisp", "[P; Q]", 2, &["`(P, Q)`"])]
#[case::dotted_name("lisp", "(DEFUN MY.FN (X) X)", 2, &["`|MY.FN|`"])]
#[case::dotted_name_at_the_end("lisp", "(QUOTE MY.FN)", 1, &["`|MY.FN|`"])]
#[case::long_clause("lisp", "(COND ((NULL NIL) 1 2))", 1, &["the clause ((NULL NIL) 1 2)"])]
#[case::lost_square("lisp", "f(x) = x2 + 1\nf(1)", 1, &["`x^2`"])]
#[case::unopened_conditional("lisp", "f[x] = atom[x] → x; T → A]", 2, &["`[` is missing", "<stdin>:1:8"])]
#[case::conditional_in_lambda("lisp", "f = λ[[w]; atom[w] → w;\nT → car[w]", 2, &["`[` is missing", "<stdin>:1:12"])]
#[case::early_bracket("memo8", "f[y] = [atom[y]⟶[y=X]⟶A;1⟶B];1⟶C]", 2, &["closes the conditional", "<stdin>:1:21"])]
#[case::unclosed_call("lisp", "f[e] = [e → g[e;\ncons[list[e; e; e]];\nT → e]", 2, &["short of an argument", "<stdin>:2:1"])]
#[case::lost_semicolon("memo8", "f[e] = [e⟶[e⟶A;1⟶B] atom[e]⟶C]", 2, &["`;` is missing"])]
#[case::variable_beside_operator("lisp", "f[n] = car[(n - 1)]", 0, &["warning", "`[n - 1]`"])]
#[case::variables_in_a_pair("lisp", "for all x, y: car[(x · y)] = x", 0, &["warning", "cons[x; y]"])]
#[case::variables_in_a_list("memo8", "f[x; y] = (x, y)", 0, &["warning", "the atom X"])]
#[case::quotation_mark("lisp", "atom['a]", 0, &["warning", "write `A`"])]
#[case::bars("lisp", "f[x] = |x|", 0, &["warning", "abs[x]"])]
#[case::arithmetic_as_data("lisp", "(3 + 4) = 7", 0, &["warning", "`[3 + 4]`"])]
#[case::joined_dot("lisp", "(cdr '(a. b))", 0, &["warning", "`A.`"])]
#[case::folded_arrow("lisp", "car[(P ⇒ Q, P → Q)]", 0, &["warning", "`⇒`"])]
#[case::arrows_in_data("lisp", "car[(P -> Q, P → Q)]", 0, &["warning", "different atoms"])]
#[case::split_atom("lisp", "eq[P LU S; PLUS]", 0, &["warning", "only by their blanks"])]
#[case::unclosed("lisp", "f[x] = [atom[x] → x;\n T → f[car[x]]", 2, &["never closed", "<stdin>:1:8"])]
#[case::several_errors("lisp", "car[;]\ncdr[(A)]\ncons[A → ]", 2, &["<stdin>:1:", "<stdin>:3:"])]
#[case::capitals("lisp", "CAR[(A)]", 2, &["car"])]
#[case::mixed_case("lisp", "Car[(A)]", 2, &["car"])]
#[case::another_dialects_name("memo8", "car[(A)]", 1, &["memo8 writes `first`"])]
#[case::no_null("binary", "null[A]", 1, &["null", "help"])]
#[case::three_elements("binary", "first[(A,B,C)]", 2, &["exactly two elements"])]
#[case::fexpr_as_a_value("lisp15", "(APPLY 'SELECT '(1 2))", 1, &["select", "FEXPR"])]
#[case::changing_a_pair("lisp", "rplaca[(A); B]", 1, &["never changes", "--dialect lisp15"])]
#[case::left_out("lisp15", "(ARRAY '((A (3) LIST)))", 1, &["array", "left out"])]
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

#[rstest]
#[case::far_miss("lisp", "(lot 1)", "did you mean")]
#[case::another_word("lisp", "last[(A)]", "did you mean")]
#[case::no_better_in_memo8("lisp", "[1 → car[(A)]]", "--dialect")]
#[case::no_better_in_lisp15("lisp", "[A → car[B]]", "--dialect")]
#[case::endless_if_lenient("lisp", "f[x] = f[cdr[x]]\nf[(A)]", "--lenient")]
#[case::no_better_if_lenient("lisp15", "(CAR 'A)", "--lenient")]
#[case::only_readable_in_lisp15("lisp", "FOO (A)", "--dialect")]
#[case::anothers_variable("lisp", "f[x] = x\ncar[x]", "variable of")]
#[case::data_in_small_letters("lisp", "f[x] = eval[(car x); ((x (x-axis b)))]", "warning")]
#[case::arrows_of_conditionals("lisp", "[F → A; T -> B]", "warning")]
#[case::name_with_a_dot("lisp", "(defun null. (x) (eq x '()))\n(null. 'a)", "warning")]
#[case::ignored_variable("lisp", "f[x] = x\nk[f; y] = y", "warning")]
fn the_message_lacks(#[case] dialect: &str, #[case] source: &str, #[case] part: &str) {
    let run = piped(&format!("-d {dialect} -"), source);
    assert!(!run.err.contains(part), "{}", run.err);
}

#[test]
fn a_check_that_checks_nothing_is_pointed_out() {
    lisp704("test -e 'l = (A, B)' -e 'last[l] = B'").fails(0, "`[last[l]] = …`").fails(0, "nothing to check");
}

#[test]
fn a_lambda_list_is_drawn_as_a_list_and_a_function_is_not_drawn() {
    assert!(lisp704("draw -e '(LAMBDA, (X), X)'").ok().contains("│ LAMBDA │"));
    assert_eq!(lisp704("draw -e 'λ[[x]; x]'").fails(2, "no list structure").out, "");
}

#[rstest]
#[case::a_call_is_no_atom("f[(A)]", "unbound", "capitals")]
#[case::mapcar("mapcar[(A); car]", "maplist[x; λ[[y]; f[car[y]]]]", "MAPLIST")]
#[case::load("load[LISTS]", "give several files together", "evalquote")]
fn a_hint_does_not_mislead(#[case] source: &str, #[case] said: &str, #[case] unsaid: &str) {
    let run = piped("-", source).fails(1, said);
    assert!(!run.err.contains(unsaid), "{}", run.err);
}

#[rstest]
fn an_operand_that_is_nested_too_deeply_is_called_so(#[values("(", "1+(", "(-")] opening: &str) {
    let source = format!("{}1{} + 1", opening.repeat(100_000), ")".repeat(100_000));
    piped("-", source).fails(2, "nested more than 10000 deep");
}

#[cfg(target_os = "linux")]
#[test]
fn help_that_cannot_be_written_is_a_failure() {
    let mut command = std::process::Command::new(crate::support::PROGRAM);
    let output = command.arg("--help").stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

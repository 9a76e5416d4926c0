//! The search for counterexamples, under `run`, `test` and `compare`.

use std::collections::HashSet;

use lisp704::core::inner::SessionInner;
use lisp704::core::inner::law::Smallest;
use lisp704::core::text::Style;
use lisp704::core::{Datum, ItemKind, Tree};
use lisp704::{DialectName, Options};
use rstest::rstest;

use crate::support::{lisp704, piped};

#[rstest]
#[case("lisp", "for all x: cons[car[x]; cdr[x]] = x", "x = NIL,")]
#[case("lisp", "for all x where ¬atom[x]: car[x] = cdr[x]", "x = (A),")]
#[case("lisp", "for all p, q: p ∧ q = q ∧ p", "p = NIL, q = T,")]
#[case("lisp", "f[x] = [eq[x; ZEBRA] → A; T → x]\ng[x] = f[x]\nfor all x: g[x] = x", "x = ZEBRA,")]
#[case("lisp", "(DEFINE, F, (LAMBDA, (X), (EQUAL, X, '(Z))))\nfor all x: f[x] = F", "x = (Z),")]
#[case("lisp", "put[SKY; HUE; BLUE]\nfor all x where atom[x]: get[x; HUE] = NIL", "x = SKY,")]
#[case("lisp", "for all n where numberp[n] ∧ n < 7: n · 2 = n + 2 = 4", "n = 4,")]
#[case("lisp", "for all x: atom[x]", "x = (NIL), where the value is F")]
#[case(
    "lisp",
    "n[x] = [atom[x] → NIL; T → cons[NIL; n[cdr[x]]]]\nfor all x: ¬equal[n[x]; n[(NIL, NIL, NIL, NIL, NIL)]]",
    "x = (NIL, NIL, NIL, NIL, NIL),"
)]
#[case("memo8", "for all x, y: first[combine[x;y]] = x", "x = ⋀, y = A,")]
#[case("linear", "for all x where ¬null[x]: first[x] = x", "x = AA,")]
#[case("binary", "for all x where ¬atom[x]: first[x] = rest[x]", "x = (B,A),")]
#[case("lisp15", "g[] = x\nfor all x: g[] = NIL", "x = A,")]
fn the_smallest_counterexample_is_found(
    #[case] dialect: &str,
    #[case] source: &str,
    #[case] counterexample: &str,
    #[values("--engine interpret", "--engine compile", "--memory 704")] way: &str,
) {
    piped(&format!("-d {dialect} {way} -"), source)
        .fails(0, &format!("smallest counterexample is {counterexample}"));
}

/// With k leaves there are Catalan(n) · k^(n+1) expressions of n pairs, where any two make a pair.
#[rstest]
#[case(DialectName::Lisp, "x", [5, 25, 250, 3125])]
#[case(DialectName::Binary, "x", [4, 16, 128, 1280])]
#[case(DialectName::Linear, "x", [5, 16, 64, 256])]
#[case(DialectName::Memo8, "x", [5, 5, 30, 205])]
#[case(DialectName::Binary, "x, y", [16, 128, 1280, 14336])]
fn each_case_comes_once_and_in_order_of_size(
    #[case] name: DialectName,
    #[case] variables: &str,
    #[case] counts: [usize; 4],
) {
    let mut session = lisp704::session(name.dialect(), Options::default(), Box::new(())).unwrap();
    let program = session.read("law", &format!("for all {variables}: x = x"));
    let ItemKind::Law(law) = &program.items[0].kind else { panic!() };
    let cases: Vec<Vec<Datum>> = Smallest::new(&session.mentions(law)).take(counts.iter().sum()).collect();
    let size = |case: &Vec<Datum>| case.iter().map(|value| value.leaves().count() - 1).sum::<usize>();
    let expected = counts.iter().enumerate().flat_map(|(size, &count)| std::iter::repeat_n(size, count));
    assert!(cases.iter().map(size).eq(expected));
    let text = |value: &Datum| Style::default().brief(name.dialect(), Tree::Written(value));
    let texts: HashSet<Vec<String>> = cases.iter().map(|case| case.iter().map(text).collect()).collect();
    assert_eq!(texts.len(), cases.len());
}

#[test]
fn the_cases_are_counted() {
    let run = piped("test --cases 30 -", "for all x where ¬atom[x]: cons[car[x]; cdr[x]] = x");
    assert_eq!(run.err, "note: <stdin>:1:1: no counterexample found: 30 cases tried, 5 passed over\n");
    assert_eq!(run.ok(), "1 passed, 0 failed, in 1 source\n");
}

#[test]
fn a_case_that_never_ends_is_passed_over() {
    let source = "f[x] = [null[x] → f[x]; T → x]\nfor all x: f[x] = x\nA";
    assert_eq!(
        piped("--cases 10 --max-steps 99 -", source).fails(0, "10 cases tried, 1 passed over").out,
        "T\nA\n"
    );
}

#[rstest]
#[case("for all x: revrse[x] = revrs[x]", "`revrse` is unbound")]
#[case("f[x] = f[x]\nfor all x: f[x] = x", "limit of 5000 steps")]
#[case("for all x where F: x = A", "never true")]
fn a_law_that_no_case_tests_gets_a_warning(#[case] source: &str, #[case] cause: &str) {
    piped("-", source).fails(0, "no case put this law to the test").fails(0, cause);
}

#[test]
fn test_shows_both_sides_of_the_counterexample() {
    let run = piped("test -", "∀ x, y: append[x; y] = append[y; x]").fails(1, "x = NIL, y = A");
    run.fails(1, "the left side is A").fails(1, "the right side is undefined (car of the atom A)");
}

#[test]
fn test_names_the_first_false_link() {
    let run = piped("test -", "ff[((A · B) · C)]\n= ff[(A · B)]\n= ff[B]\n= C").fails(1, "link 2 of 3");
    run.fails(1, "<stdin>:3:3").fails(1, "before has the value A").fails(1, "this side has the value B");
}

#[rstest]
#[case("lisp,memo8,linear,binary", "for all x: car[cdr[x]]", "x = (A,A).")]
#[case("lisp,memo8", "for all x: atom[x]", "x = NIL.")]
#[case("lisp,memo8", "for all x, y: cons[x; y]", "x = NIL, y = A.")]
#[case("lisp,lisp15", "for all x: [x → A; T → B]", "x = NIL.")]
#[case("lisp,memo8", "for all x: first[x]", "no disagreement found: 200 cases tried")]
#[case("lisp,memo8", "for all x, y: car[cons[x; y]] = x", "holds ┆ fails at x = ⋀, y = A")]
fn compare_finds_where_the_dialects_differ(#[case] dialects: &str, #[case] law: &str, #[case] found: &str) {
    let out = piped(&format!("compare --cases 200 --dialects {dialects} -"), law).ok();
    assert!(out.contains(found), "{out}");
}

#[test]
fn json_has_the_counterexample() {
    let object: serde_json::Value =
        serde_json::from_str(&lisp704("--json -e 'for all x: car[x] = x'").ok()).unwrap();
    assert_eq!(object["value"], "F");
    assert_eq!(
        object["counterexample"],
        serde_json::json!({ "arguments": "x = NIL", "sides": ["undefined", "NIL"] })
    );
}

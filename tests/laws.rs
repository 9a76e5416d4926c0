//! The search for counterexamples, under `run`, `test` and `compare`.

use std::collections::HashSet;

use lisp704::core::inner::SessionInner;
use lisp704::core::inner::law::Smallest;
use lisp704::core::text::Style;
use lisp704::core::{Datum, ItemKind, Outcome, Tree};
use lisp704::{DialectName, Options};
use rstest::rstest;

use crate::support::mutants::{Mutant, mutants};
use crate::support::{lisp704, outcomes, piped};

#[rstest]
#[case("lisp", "for all x: cons[car[x]; cdr[x]] = x", "x = NIL,")]
#[case("lisp", "for all x where ¬atom[x]: car[x] = cdr[x]", "x = (A),")]
#[case("lisp", "for all p, q: p ∧ q = q ∧ p", "p = NIL, q = T,")]
#[case("lisp", "f[x] = [eq[x; ZEBRA] → A; T → x]\ng[x] = f[x]\nfor all x: g[x] = x", "x = ZEBRA,")]
#[case("lisp", "(DEFINE, F, (LAMBDA, (X), (EQUAL, X, '(Z))))\nfor all x: f[x] = F", "x = (Z),")]
#[case("lisp", "put[SKY; HUE; BLUE]\nfor all x where atom[x]: get[x; HUE] = NIL", "x = SKY,")]
#[case("lisp", "for all n where numberp[n] ∧ n < 7: n · 2 = n + 2 = 4", "n = 0,")]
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
    assert_eq!(
        run.err,
        "note: <stdin>:1:1: no counterexample found: 25 cases tested, of 30 tried; 5 passed over\n"
    );
    assert_eq!(run.ok(), "1 passed, 0 failed, in 1 source\n");
}

const LENGTH: &str = "len[x] = [atom[x] → 0; T → 1 + len[cdr[x]]]";
const SORTED: &str = "sorted[x] = null[x] ∨ null[cdr[x]] ∨ car[x] < cadr[x] ∧ sorted[cdr[x]]";
const DEPTH: &str = "depth[x] = [atom[x] → 0; T → 1 + depth[car[x]]]";
const BURN: &str = "burn[n; x] = [n = 0 → x; T → burn[n − 1; x]]";

#[rstest]
#[case("for all n: n · 1 = n · n", "n = 2,".to_owned())]
#[case("for all n where numberp[n]: abs[n] = n", "n = -1,".to_owned())]
#[case("for all n where numberp[n]: n · n < 5000000", "n = 2237,".to_owned())]
#[case("for all n where numberp[n]: n < 2^62", "n = 4611686018427387904,".to_owned())]
#[case("for all x: len[x] < 20", format!("x = ({}),", ["NIL"; 20].join(", ")))]
#[case("for all x: depth[x] < 15", format!("x = {}NIL{},", "(".repeat(15), ")".repeat(15)))]
#[case("for all x where sorted[x]: len[x] < 12", "x = (".to_owned())]
#[case("for all x, y where len[x] = len[y]: len[x] < 9", format!("x = ({0}), y = ({0}),", ["NIL"; 9].join(", ")))]
fn a_large_counterexample_is_found_and_shrunk(#[case] law: &str, #[case] counterexample: String) {
    let source = [LENGTH, SORTED, DEPTH, law].join("\n");
    let run = piped("-", &source).fails(0, &format!("counterexample is {counterexample}"));
    assert_eq!(piped("--engine interpret -", &source).err, run.err);
}

#[rstest]
fn a_functional_gets_functions(#[values("lisp", "lisp15")] dialect: &str) {
    let source = "each[x; f] = [null[x] → NIL; T → cons[f[x]; each[cdr[x]; f]]]\n\
                  some[x; f] = [null[x] → NIL; null[cdr[x]] → list[f[x]]; T → some[cdr[x]; f]]\n\
                  for all x, f: some[x; f] = each[x; f]";
    piped(&format!("test -d {dialect} -"), source).fails(1, "this law is false");
}

#[test]
fn an_inner_function_gets_what_the_examples_give_it() {
    let source = "check[x] = inner[list[x; times[1234; 4321]; list[x]]]\n\
                  inner[l] = [cadr[l] / 4321 = 1234 ∧ eq[car[l]; caaddr[l]] → A]\n\
                  check[K] = A\nfor all l where inner[l] = A: F";
    piped("test -", source).fails(1, "this law is false");
}

#[test]
fn a_long_string_is_tried() {
    let source = "drop[n; x] = [null[n] ∨ null[x] → x; T → drop[rest[n]; rest[x]]]\n\
                  twice[x] = [null[x] → x; T → combine[I; combine[I; twice[rest[x]]]]]\n\
                  for all x: null[drop[twice[twice[twice[III]]]; x]]";
    let run = piped("-d linear -", source);
    assert_eq!(run.err.split("x = ").nth(1).unwrap().find(','), Some(25), "{}", run.err);
}

/// The wrong prover forgets the other formulas on the left when it takes a negation apart there.
#[test]
fn a_function_of_formulas_gets_formulas() {
    let right = std::fs::read_to_string(crate::support::root().join("corpus/lisp/wang.lisp")).unwrap();
    let mut wrong = right.replace("→ valid[left; cons[cadr[p]", "→ valid[NIL; cons[cadr[p]");
    for name in ["theorem[", "valid[", "assume[", "prove[", "expand["] {
        wrong = wrong.replace(name, &format!("my_{name}"));
    }
    piped("test -", format!("{right}{wrong}for all p: my_theorem[p] = theorem[p]"))
        .fails(1, "the left side is F");
}

#[test]
fn every_wrong_mutant_of_a_small_program_is_caught() {
    let source = std::fs::read_to_string(crate::support::root().join("corpus/binary/lists.binary")).unwrap();
    let is_caught = |mutant: &&Mutant| {
        let verdict = outcomes(DialectName::Binary, &mutant.with_law, &Options::default()).pop();
        matches!(verdict, Some(Outcome::Verdict { holds: false, .. }))
    };
    let all = mutants(DialectName::Binary, &source);
    assert_eq!(HashSet::<_>::from_iter(all.iter().map(|mutant| mutant.kind)).len(), 5);
    let survivors: Vec<&str> = all.iter().filter(|it| !is_caught(it)).map(|it| &*it.definition).collect();

    // These two are right.
    assert_eq!(survivors, ["mutant[x] = x = END ∧ atom[x]", "mutant[x] = atom[x] ∧ END = x"]);
}

#[rstest]
#[case("lisp", "for all x, y where sorted[x]: len[append[x; y]] = len[x] + len[y]")]
#[case("lisp15", "for all x, y: length[append[x; y]] = length[append[reverse[x]; y]]")]
fn the_same_cases_are_tried_on_every_engine(#[case] dialect: &str, #[case] law: &str) {
    let note = |flags| {
        piped(&format!("test -d {dialect} {flags} -"), [LENGTH, SORTED, law].join("\n"))
            .fails(0, "cases tested")
            .err
    };
    let usual = note("");
    assert_eq!([note("--engine interpret"), note("--engine compile")], [usual.clone(), usual.clone()]);
    assert_ne!(note("--seed 1"), usual);
}

#[rstest]
#[case::slow("lisp", "for all x: burn[90000; x] = x")]
#[case::slow_on_both_sides("lisp", "for all x: burn[900000; x] = burn[800000; x]")]
#[case::slow_condition("lisp", "for all x where burn[90000; T]: x = x")]
#[case::slow_where_large("lisp", "for all n where numberp[n] ∧ n ≥ 0: burn[2^n; A] = A")]
#[case::endless_where_undefined("lisp", "f[x] = [atom[x] → f[x]; T → car[x]]\nfor all x: f[x] = car[x]")]
#[case::short_of_storage("lisp --memory 704 --free 60", "for all x, y: append[x; y] = append[x; y]")]
#[case::changes_its_argument(
    "lisp15",
    "for all x where ¬atom[x]: cdr[rplacd[x; list[cdr[x]]]] = list[cdr[x]]"
)]
fn a_right_program_passes(#[case] dialect: &str, #[case] law: &str) {
    piped(&format!("test --cases 400 -d {dialect} -"), format!("{BURN}\n{law}")).ok();
}

#[rstest]
#[case("f[x] = [null[x] → x; T → f[x]]\nfor all x: f[x] = x", "x = A")]
#[case("f[x] = [equal[x; (P, (Q), R)] → f[x]; T → x]\nfor all x: f[x] = x", "x = (P, (Q), R)")]
#[case("f[n] = [n = 7 → f[n]; T → T]\nfor all n: f[n]", "n = 7")]
fn a_tiny_case_that_never_ends_is_a_counterexample(#[case] source: &str, #[case] counterexample: &str) {
    piped("test -", source).fails(1, counterexample).fails(1, "is unfinished (the limit of 10000000 steps");
}

#[rstest]
#[case("for all x: revrse[x] = revrs[x]", "`revrse` is unbound")]
#[case("f[x] = f[x]\nfor all x: f[x] = f[x]", "the limit of")]
#[case("for all x where F: x = A", "never true")]
#[case("for all x ∈ NIL: x = A", "a list with elements")]
#[case("for all x ∈ (A · B): x = x", "a list with elements")]
fn a_law_that_no_case_tests_is_undefined(#[case] source: &str, #[case] cause: &str) {
    assert_eq!(
        piped("--cases 200 -", source).fails(1, "no case put this law to the test").fails(1, cause).out,
        "undefined\n"
    );
}

#[rstest]
#[case("for all x where x = A: x = x", "only 1 case put")]
#[case("for all n ∈ (1, −1): burn[n + 10 · n; A] = burn[n; A]", "1 of this law's 2 cases hit a limit")]
#[case("l = (A, B, C, D, E, G)\nfor all x ∈ l, y ∈ l, z ∈ l: x = x", "only the first 200")]
fn a_law_that_few_cases_test_gets_a_warning(#[case] law: &str, #[case] warning: &str) {
    piped("test --cases 200 --max-steps 9999 -", format!("{BURN}\n{law}")).fails(0, warning);
}

#[rstest]
#[case("lisp", "for all l ∈ ((A, B), (C)), x in l: among[x; l]", "3 cases tested")]
#[case("lisp", "for all l, x ∈ l: x = car[l]", "l = (A, NIL), x = NIL")]
#[case(
    "lisp",
    "for all f \\in list[car; cdr],\n x:\n f[cons[x; A]] = x",
    "x = NIL, where the left side is A"
)]
#[case("lisp", "for all n ∈ (10, 1000000): burn[n; A] = A", "2 cases tested")]
#[case("lisp15", "for all x ∈ ((A B) (C)): nconc[x; list[Z]] = append[x; (Z)]", "no counterexample")]
#[case("memo8", "for all x ∈ (A,(B)): atom[x]", "x = (B)")]
#[case("linear", "for all x ∈ ABC: char[x]", "3 cases tested")]
#[case("linear", "for all x ∈ (A, (B,C)): char[x]", "x = \"(B,C)\"")]
#[case("binary", "for all x ∈ (A,(B,C)): atom[x]", "3 cases tested")]
#[case("binary", "for all x ∈ (A,(B,NIL)): atom[x]", "2 cases tested")]
fn a_variable_may_range_over_a_list(#[case] dialect: &str, #[case] law: &str, #[case] note: &str) {
    piped(&format!("-d {dialect} --gc-stress -"), format!("{BURN}\n{law}")).fails(0, note);
}

#[rstest]
fn ranges_are_translated(#[values("lisp", "memo8", "linear", "binary", "lisp15")] to: &str) {
    let source =
        "l = ((A, B), (C))\nfor all x ∈ l, y ∈ x: among[y; x]\nfor all x ∈ l, y: cdr[cons[y; cdr[x]]] = NIL";
    let translation = piped(&format!("translate --to {to} -"), source).ok();
    let run = piped(&format!("test --cases 300 -d {to} -"), &translation).fails(1, "3 cases tested");
    assert_eq!(run.out, "1 passed, 1 failed, in 1 source\n", "{translation}");
}

#[rstest]
#[case("for all n: n · 1 = n · n", 0, "F\n", "n = 2")]
#[case(
    "for all x: cons[x; x] = cons[x; x]",
    0,
    "T\n",
    "the 704 tries only the smallest cases: 300 cases tested"
)]
#[case("for all x: lenght[x] = lenght[x]", 1, "undefined\n", "`lenght` is unbound")]
#[case("l = (1, 2)\nfor all x ∈ l, y, z ∈ (3, 4): x < z", 0, "T\n", "300 cases tested")]
#[case("for all x ∈ (1, 2, 3), y ∈ (3, 4): x < y", 0, "F\n", "x = 3, y = 3")]
#[case("for all x ∈ cdr[(A, B)]: x = B", 0, "T\n", "1 case tested")]
fn the_704_tries_the_smallest_cases(
    #[case] source: &str,
    #[case] status: i32,
    #[case] out: &str,
    #[case] note: &str,
) {
    assert_eq!(piped("--engine 704 --cases 300 -", source).fails(status, note).out, out);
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
#[case("lisp,memo8", "for all x: first[x]", "of 200 tried")]
#[case("lisp,binary", "for all x: atom[x]", "fails at x = (NIL) ┆ fails at x = (A,A)")]
#[case("lisp,memo8", "for all x: lenght[x] = lenght[x]", "≠1 lisp: no case put the law to the test")]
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

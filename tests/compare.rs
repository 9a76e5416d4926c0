//! `lisp704 compare`

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{lisp704, piped};

fn row(source: &str) -> Value {
    serde_json::from_str(&piped("compare --json --max-steps 10000 -", source).ok()).unwrap()
}

fn column(row: &Value, field: &str) -> Value {
    row["results"].as_object().unwrap().values().map(|cell| cell[field].clone()).collect()
}

#[rstest]
#[case("rest[(A,B)]", json!(["(B)", "(B)", "\"A,B)\"", "B"]), "linear: rest drops the first character")]
#[case("cons[A; B]", json!(["(A · B)", null, "AB", "(A,B)"]), "memo8: combine onto the atom B")]
#[case("k[x; y] = x\nk[A; cdr[cdr[A]]]", json!([null, "A", null, null]), "memo8: an argument is evaluated only if it is used")]
#[case("loop[x] = loop[x]\nλ[[x]; A][loop[A]]", json!([null, "A", null, null]), "memo8: an argument is evaluated only if it is used")]
#[case("[(A,B,C)]", json!(["(A, B, C)", "(A,B,C)", "\"(A,B,C)\"", null]), "exactly two elements")]
fn differences_are_explained(#[case] source: &str, #[case] values: Value, #[case] rule: &str) {
    let row = row(source);
    assert_eq!((column(&row, "value"), &row["agree"]), (values, &json!(false)));
    assert!(row["difference"].as_str().unwrap().contains(rule), "{row}");
}

#[rstest]
#[case("[eq[A; A]]")]
#[case("[A = B]")]
#[case("[(A,(B,C))]")]
#[case("[1 → AB]")]
#[case("[F → A; T → NIL]")]
#[case("car[NIL]")]
fn spelling_is_no_difference(#[case] source: &str) {
    assert_eq!(row(source)["agree"], true);
}

#[test]
fn each_kind_of_answer_is_only_a_cell() {
    let row = row("loop[x] = loop[x]\n[atom[cdr[(A,B,C)]] → A; T → loop[A]]");
    assert_eq!(column(&row, "status"), json!(["limit", "limit", "undefined", "unreadable"]));
    assert!(row["results"]["lisp"].get("value").is_none());
}

#[rstest]
#[case("rest[(A,B)]", 1)]
#[case("[A = A]", 0)]
fn a_difference_can_fail(#[case] source: &str, #[case] status: i32) {
    assert_eq!(piped("compare --fail-on-difference", source).status, status);
}

#[test]
fn the_table_fits_the_terminal() {
    let out = lisp704("compare corpus/lisp/diff.lisp").ok();
    assert!(out.lines().all(|line| line.chars().count() <= 100), "{out}");
}

#[test]
fn markdown_keeps_text_as_text() {
    let out = lisp704("compare --markdown --dialects lisp,lisp15 -e '[|`<b>|]'").ok();
    assert_eq!(
        out.lines().last().unwrap(),
        "|  | `` [\\|`<b>\\|] `` | `` \\|`<b>\\| `` | `` \\|`<b>\\| `` |"
    );
}

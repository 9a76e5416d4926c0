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
#[case("lisp,memo8", "k[x; y] = x\nk[car[(A,B)]; car[NIL]]", &["every argument is evaluated", "`car[NIL]` never is"])]
#[case("lisp,memo8", "k[x; y] = x\nk[atom[NIL]; car[A]] = T", &["`car[A]` has no value", "`car[A]` never is"])]
#[case("lisp,linear,lisp15", "car[(A B)]", &["first half of a pair", "the first character", "first half of a pair"])]
#[case("lisp,memo8", "k[x; y] = y\nk[atom[NIL]; cons[A; B]]", &["cons makes a pair", "combine onto the atom B"])]
#[case("lisp,memo8", "cons[atom[NIL]; B]", &["cons makes a pair", "combine onto the atom B"])]
#[case("lisp,binary", "l = cdr[(A,B)]\n[atom[l] → A; T → B]", &["`cdr[(A,B)]` is (B)", "second element itself"])]
#[case("lisp,binary", "car[cons[cdr[(A,B)]; cdr[(C,D)]]]", &["`cdr[(A,B)]`", "`cdr[(A,B)]`"])]
#[case("lisp,lisp15", "cdr[cons[assoc[A; ((A, B))]; pair[(A); (B)]]]", &["own `pair`", "own `pair`"])]
#[case("lisp,lisp15", "x = B\ng[] = x\nf[x] = g[]\nf[A]", &["where it is written, so `x` is B", "variables are dynamic"])]
#[case("lisp,lisp15", "[cdr[(A)] → A; T → B]", &["no truth value", "takes NIL as false"])]
#[case("lisp,lisp15", "prog[[u; v]; u := pair[(A); (B)]; v := assoc[A; ((A, B))]; return[v]]", &["`assoc`", "`assoc`"])]
#[case("lisp,memo8", "append[(A); (B)]", &["it has `append`", "it has no `append`, which is lisp's; `--supply`"])]
#[case("lisp,lisp15", "f[n] = [n = 0 → pair[(A); (B)]; T → f[n − 1]]\nf[90000]", &["no cause was found", "no cause was found"])]
fn a_cause_is_named_only_if_it_reaches_the_answer(
    #[case] dialects: &str,
    #[case] source: &str,
    #[case] lines: &[&str],
) {
    let row: Value =
        serde_json::from_str(&piped(&format!("compare --json --dialects {dialects} -"), source).ok())
            .unwrap();
    let difference = row["difference"].as_str().unwrap();
    assert_eq!(difference.lines().count(), lines.len(), "{difference}");
    for ((line, dialect), words) in difference.lines().zip(dialects.split(',')).zip(lines) {
        assert!(line.starts_with(&format!("{dialect}: ")) && line.contains(words), "{difference}");
    }
}

#[rstest]
#[case("append[(A); (B)]", json!(["(A, B)", "(A,B)", "\"(A,B)\"", null]))]
#[case("join[x] = A\nappend[NIL; (A,NIL)]", json!(["(A, NIL)", "(A,NIL)", "\"(A,NIL)\"", "(A,NIL)"]))]
#[case("append[x; y] = A\nappend[B; C]", json!(["A", "A", "A", "A"]))]
fn what_a_dialect_lacks_can_be_supplied(#[case] source: &str, #[case] values: Value) {
    let row: Value = serde_json::from_str(&piped("compare --json --supply -", source).ok()).unwrap();
    assert_eq!(column(&row, "value"), values);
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

use std::cell::RefCell;
use std::rc::Rc;

use lisp704_corpus::PROGRAMS;
use rstest::rstest;
use serde_json::{Value, json};

fn replies(request: Value) -> Vec<Value> {
    let replies = Rc::new(RefCell::new(Vec::new()));
    let kept = replies.clone();
    crate::serve_json(&request, &(Rc::new(move |reply| kept.borrow_mut().push(reply)) as crate::Reply));
    replies.take()
}

fn run(source: &str) -> Vec<Value> {
    replies(json!({ "kind": "run", "dialect": "lisp", "source": source }))
}

fn view(kind: &str, source: &str, item: usize) -> Value {
    replies(json!({ "kind": kind, "dialect": "lisp", "source": source, "item": item, "to": "memo8" }))
        .remove(0)
}

/// The text that the editor would mark.
fn marked(source: &str, stretch: &Value) -> String {
    let [from, to] = ["from", "to"].map(|end| stretch[end].as_u64().unwrap() as usize);
    String::from_utf16(&source.encode_utf16().collect::<Vec<_>>()[from..to]).unwrap()
}

#[test]
fn each_program_of_the_corpus_is_an_example_once() {
    let catalogue = replies(json!({ "kind": "examples" })).remove(0);
    let sections = catalogue["sections"].as_array().unwrap().iter();
    let mut paths: Vec<_> = sections
        .flat_map(|it| it["examples"].as_array().unwrap())
        .map(|it| it["path"].as_str().unwrap())
        .collect();
    let mut corpus: Vec<_> = PROGRAMS.iter().map(|(path, _)| *path).collect();
    paths.sort_unstable();
    corpus.sort_unstable();
    assert_eq!(paths, corpus);
}

#[rstest]
#[case::plain("cons[A; car[B]]")]
#[case::wide_characters("# 𝜆 → 😀\ncons[|😀|; car[B]]")]
#[case::longer_when_read("cons[ﬀ[A]; car[B]]")]
#[case::shorter_when_read("[T \\rightarrow car[B]]")]
#[case::look_alikes_on_both_sides("[T ⇒ car[B]； T ⇒ A]")]
#[case::another_line_end("f[x] = x\u{2028}\u{200b}f[car[B]]")]
fn a_problem_is_at_its_place_in_the_editor(#[case] source: &str) {
    assert_eq!(marked(source, &run(source).last().unwrap()["problem"]), "car[B]");
}

#[test]
fn nothing_runs_if_an_item_cannot_be_read() {
    let replies = run("car[(A)]\ncar[(A]");
    assert_eq!((replies.len(), &replies[0]["items"]), (1, &json!([])));
    assert_eq!(marked("car[(A)]\ncar[(A]", &replies[0]["problems"][0]), "(");
}

#[rstest]
#[case("f[x] = cons[x; f[x]]\nf[A]", "Hint: the recursion may never end")]
#[case("first[(A,B)]", "Hint: lisp writes `car` for `first`; try the dialect `memo8`, which has `first`")]
fn a_hint_names_no_flag(#[case] source: &str, #[case] hint: &str) {
    assert_eq!(run(source).last().unwrap()["problem"]["remarks"].as_array().unwrap().last().unwrap(), hint);
}

#[test]
fn what_is_printed_has_an_end() {
    let replies = run("f[n] = [n = 0 → DONE; T → f[car[list[n − 1; print[n]]]]]\nf[100000]");
    assert!(
        replies.len() < 11_000 && replies[replies.len() - 2]["text"].as_str().unwrap().contains("left out")
    );
    assert_eq!(replies.last().unwrap()["text"], "DONE");
}

#[rstest]
#[case::memory("memory")]
#[case::reduction("reduction")]
fn a_view_sees_the_effects_of_earlier_items(#[case] kind: &str) {
    let reply = view(kind, "put[FIDO; KIND; DOG]\nget[FIDO; KIND]", 1);
    assert_eq!(reply["recording"]["frames"].as_array().unwrap().last().unwrap()["text"][2], "DOG");
}

#[test]
fn only_what_an_item_needs_is_translated_or_listed() {
    let source = "half[x] = x / 2.0\nswap[x] = cons[second[x]; list[car[x]]]\nsecond[x] = cadr[x]\nswap[(A, B)]\nhalf[3]";
    for (kind, item) in [("translation", 1), ("translation", 3), ("listing", 3)] {
        let text = view(kind, source, item)["text"].as_str().unwrap().to_lowercase();
        assert!(text.contains("second") && text.contains("swap") && !text.contains("half"), "{text}");
    }
    assert!(view("listing", source, 4)["text"].as_str().unwrap().contains("HALF"));
}

#[test]
fn a_translation_has_the_properties_that_its_item_looks_at() {
    let reply = view("translation", "put[SKY; HUE; BLUE]\ncar[(UNUSED)]\nhue[x] = get[x; HUE]\nhue[SKY]", 3);
    let text = reply["text"].as_str().unwrap();
    assert!(text.contains("BLUE") && !text.contains("UNUSED"), "{text}");
}

#[test]
fn the_comparison_is_of_the_chosen_item() {
    let reply = view("comparison", "f[x] = cdr[x]\ncar[(A,B)]\nf[(A,B)]\ncar[A]", 2);
    assert_eq!(reply["rows"].as_array().unwrap().len(), 1);
    assert_eq!(reply["rows"][0]["cells"][3], json!({ "dialect": "binary", "text": "B", "reason": null }));
}

#[test]
fn with_few_free_registers_there_is_a_reclamation_and_still_a_value() {
    let reply = view("memory", include_str!("../page/welcome.lisp"), 3);
    let frames = reply["recording"]["frames"].as_array().unwrap();
    assert!(frames.iter().any(|frame| frame["phase"] == "sweep"));
    assert_eq!(frames.last().unwrap()["text"][2], "(D, C, B, A)");
}

#[rstest]
#[case::a_function_that_puts("paint[x] = put[x; HUE; BLUE]\npaint[SKY]\nget[SKY; HUE]", "paint[SKY")]
#[case::input("read[]\ncar[(UNUSED)]\nread[]", "step1 = read[world]")]
fn a_translation_has_the_effects_before_its_item(#[case] source: &str, #[case] kept: &str) {
    let request =
        json!({ "kind": "translation", "source": source, "input": "A\nB", "item": 2, "to": "memo8" });
    let text = replies(request)[0]["text"].to_string();
    assert!(text.contains(kept) && !text.contains("UNUSED"), "{text}");
}

//! `lsp`, through its protocol, and in Neovim.

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::{PROGRAM, finish, piped, root};

const URI: &str = "file:///work.lisp";

/// Opens a text, and asks one thing about a line and a column. It gives the answer and the diagnostics.
fn ask(text: &str, method: &str, (line, character): (u32, u32)) -> (Value, Vec<Value>) {
    let (document, position) = (json!({ "uri": URI }), json!({ "line": line, "character": character }));
    let range = json!({ "start": position, "end": { "line": 99, "character": 0 } });
    let messages = [
        json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "method": "initialized", "params": {} }),
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": { "uri": URI, "text": "", "version": 1 } } }),
        json!({ "method": "textDocument/didChange", "params": { "textDocument": document, "contentChanges": [{ "text": text }] } }),
        json!({ "id": 1, "method": format!("textDocument/{method}"), "params": { "textDocument": document, "position": position, "range": range } }),
        json!({ "id": 2, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ];
    let framed = messages.map(|mut message| {
        message["jsonrpc"] = "2.0".into();
        format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len())
    });
    let out = piped("lsp", framed.concat()).ok();
    let bodies = out.split("Content-Length: ").skip(1).map(|own| own.split_once("\r\n\r\n").unwrap().1);
    let replies: Vec<Value> = bodies.map(|body| serde_json::from_str(body).unwrap()).collect();
    let diagnostics = replies.iter().rev().find_map(|own| own["params"]["diagnostics"].as_array()).unwrap();
    (replies.iter().find(|own| own["id"] == 1).unwrap()["result"].clone(), diagnostics.clone())
}

/// "line:start-end"
fn place(range: &Value) -> String {
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

fn each(list: &Value, text: impl Fn(&Value) -> String) -> Vec<String> {
    list.as_array().unwrap().iter().map(text).collect()
}

#[rstest]
#[case::signs("f[x] = [x = |𝔸𝔸| → λ[[y]; y]; T → zork]", "0:36-40")]
#[case::ligature("ﬀ[x] = cons[x; zork]", "0:15-19")]
#[case::windows("# 😀\r\n\r\nf[x] = cons[x; zork]\r\n", "2:15-19")]
#[case::mixed_line_ends("# a\r# b\ncons[A; zork]", "2:8-12")]
#[case::byte_order_mark("\u{feff}cons[A; zork]", "0:9-13")]
fn positions_count_units_of_utf16(#[case] text: &str, #[case] expected: &str) {
    let (_, diagnostics) = ask(text, "hover", (0, 0));
    let unbound = diagnostics.iter().filter(|own| own["message"].as_str().unwrap().contains("zork"));
    assert_eq!(Vec::from_iter(unbound.map(|own| place(&own["range"]))), [expected]);
}

#[test]
fn each_item_has_its_answer_though_one_is_broken_and_one_endless() {
    let text = "f[x] = f[x]\ncar[(A]\nf[A]\ncdr[(A, B)]\ncar[(A)] = B\nfor all x: car[cons[x; x]] = x";
    let (hints, diagnostics) = ask(text, "inlayHint", (0, 0));
    let hints = each(&hints, |own| format!("{} {}", own["position"]["line"], own["label"].as_str().unwrap()));
    assert_eq!(hints, ["2 … no value within 300000 steps", "3 ⇒ (B)", "4 ✗ false", "5 ✓ true"]);
    let kinds =
        diagnostics.iter().map(|own| format!("{} {}", own["range"]["start"]["line"], own["severity"]));
    assert_eq!(Vec::from_iter(kinds), ["1 1", "2 2", "4 1"]);
}

#[rstest]
#[case::name("f[x] = apend[x; x]", "0:7-12 append")]
#[case::form("(DEFUN, F, (X), (APEND, X, X))", "0:17-22 APPEND")]
#[case::unused("f[x; y] = x", "0:5-6 y_")]
#[case::equality("f[x] = eq[x; (A)]", "0:7-17 equal[x; (A)]")]
fn a_hint_is_a_quick_fix(#[case] text: &str, #[case] expected: &str) {
    let edit = |action: &Value| {
        let edit = &action["edit"]["changes"][URI][0];
        format!("{} {}", place(&edit["range"]), edit["newText"].as_str().unwrap())
    };
    assert_eq!(each(&ask(text, "codeAction", (0, 0)).0, edit), [expected]);
}

const TWICE: &str = "twice[x] = append[x; x]\nk = twice[(A)] # c";

#[rstest]
#[case::library((0, 12), "`append[x; y]`")]
#[case::own((1, 5), "    twice[x] = append[x; x]")]
#[case::variable((0, 18), "the variable `x`")]
fn hovering_explains_a_name(#[case] position: (u32, u32), #[case] start: &str) {
    let (hover, _) = ask(TWICE, "hover", position);
    assert!(hover["contents"]["value"].as_str().unwrap().starts_with(start), "{hover}");
}

#[test]
fn names_lead_to_their_definitions() {
    assert_eq!(place(&ask(TWICE, "definition", (1, 6)).0["range"]), "0:0-5");
    assert_eq!(place(&ask(TWICE, "definition", (0, 21)).0["range"]), "0:6-7");
    assert_eq!(
        each(&ask(TWICE, "documentSymbol", (0, 0)).0, |own| own["detail"].to_string()),
        ["\"twice[x]\"", "\"k\""]
    );
}

#[rstest]
#[case::arrow("f[x] = [T ->", "0:10-12 →")]
#[case::lambda("f = lambda", "0:4-10 λ")]
#[case::library("f[x] = appe", "0:7-11 append")]
#[case::variable("f[total] = car[tot", "0:15-18 total")]
fn a_word_is_completed(#[case] text: &str, #[case] expected: &str) {
    let (list, _) = ask(text, "completion", (0, 99));
    let edit =
        |own: &Value| format!("{} {}", place(&own["textEdit"]["range"]), own["label"].as_str().unwrap());
    assert_eq!(each(&list["items"], edit)[0], expected);
}

#[test]
fn a_document_is_laid_out_and_coloured() {
    assert_eq!(ask("f[x]=x", "formatting", (0, 0)).0[0]["newText"], "f[x] = x\n");
    let function_variable_sign_constant_comment =
        [0, 0, 1, 5, 0, 0, 2, 1, 6, 0, 0, 3, 1, 4, 0, 0, 2, 3, 1, 0, 0, 4, 4, 0, 0];
    assert_eq!(
        ask("f[x] = (A) # 😀", "semanticTokens/full", (0, 0)).0["data"],
        json!(function_variable_sign_constant_comment)
    );
}

#[test]
fn what_is_no_message_is_refused() {
    piped("lsp", "car[(A)]\n").fails(2, "no message of an editor's");
}

#[test]
#[ignore = "needs nvim"]
fn neovim_mends_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("work.lisp");
    std::fs::write(&file, "f[x]=[x=|𝔸|→λ[[y];y];T→apend[x;x]]\n").unwrap();
    let mut command = std::process::Command::new("nvim");
    command
        .args(["--headless", "--clean", "-n"])
        .arg(&file)
        .arg("-S")
        .arg(root().join("tests/faults/neovim.lua"));
    finish(command.env("LISP704", PROGRAM).env("HOME", folder.path()), b"").ok();
    assert_eq!(std::fs::read_to_string(file).unwrap(), "f[x] = [x = |𝔸| → λ[[y]; y]; T → append[x; x]]\n");
}

#[test]
fn a_lone_carriage_return_moves_no_place() {
    let text = "# a\r# b\nzork";
    let document =
        lisp704_faults::editor::Document::new(Default::default(), "source", text.to_owned()).unwrap();
    assert_eq!(document.places().of(document.problems[0].span), Some([8, 12]));
}

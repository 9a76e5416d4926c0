//! What the editor may ask, and the answers in the protocol's words.

use lisp704_core::Diagnostic;
use lisp704_core::inner::shorten;
use lisp704_faults::editor::{Colour, Document};
use serde_json::{Value, json};

use super::positions::View;
use crate::commands::fmt::WIDTH;

type Handler = fn(&View<'_>, &Value) -> Option<Value>;

const COLOURS: [(Colour, &str); 7] = [
    (Colour::Comment, "comment"),
    (Colour::Constant, "string"),
    (Colour::Number, "number"),
    (Colour::Keyword, "keyword"),
    (Colour::Sign, "operator"),
    (Colour::Function, "function"),
    (Colour::Variable, "variable"),
];
const MOST_DIAGNOSTICS: usize = 500;
const LONGEST_LINE: usize = 400;
/// The protocol's numbers for a severity, for the kind of a completion, and for that of a symbol.
const ERROR_OR_WARNING: [u8; 2] = [1, 2];
const VARIABLE_OR_FUNCTION: [u8; 2] = [6, 3];
const CONSTANT_OR_FUNCTION: [u8; 2] = [14, 12];

pub(super) fn capabilities() -> Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": 1 },
        "hoverProvider": true,
        "definitionProvider": true,
        "completionProvider": { "triggerCharacters": [">", "\\", "/", "=", "~"] },
        "documentSymbolProvider": true,
        "documentFormattingProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "inlayHintProvider": true,
        "semanticTokensProvider": {
            "legend": { "tokenTypes": COLOURS.map(|(_, name)| name), "tokenModifiers": [] },
            "full": true,
        },
    })
}

pub(super) fn handler(method: &str) -> Option<Handler> {
    Some(match method.strip_prefix("textDocument/")? {
        "hover" => hover,
        "definition" => definition,
        "completion" => completions,
        "documentSymbol" => outline,
        "formatting" => formatting,
        "codeAction" => fixes,
        "inlayHint" => answers,
        "semanticTokens/full" => colours,
        _ => return None,
    })
}

fn diagnostic(view: &View<'_>, problem: &Diagnostic) -> Value {
    let hints = problem.hints.iter().map(|hint| format!("help: {hint}"));
    let lines = std::iter::once(problem.message.clone()).chain(problem.notes.iter().cloned()).chain(hints);
    json!({
        "range": view.range(problem.span),
        "severity": ERROR_OR_WARNING[usize::from(problem.is_warning)],
        "source": "lisp704",
        "message": Vec::from_iter(lines.map(|line| shorten(&line, LONGEST_LINE).into_owned())).join("\n"),
    })
}

pub(super) fn diagnostics(document: &Document) -> Vec<Value> {
    let view = View::new(document);
    document.problems.iter().take(MOST_DIAGNOSTICS).map(|problem| diagnostic(&view, problem)).collect()
}

fn hover(view: &View<'_>, asked: &Value) -> Option<Value> {
    let (word, text) = view.document.hover(view.byte(&asked["position"]))?;
    Some(json!({ "contents": { "kind": "markdown", "value": text }, "range": view.range(word) }))
}

fn definition(view: &View<'_>, asked: &Value) -> Option<Value> {
    let place = view.document.definition(view.byte(&asked["position"]))?;
    Some(json!({ "uri": asked["textDocument"]["uri"], "range": view.range(place) }))
}

fn completions(view: &View<'_>, asked: &Value) -> Option<Value> {
    let items = view.document.completions(view.byte(&asked["position"])).into_iter().map(|own| {
        json!({
            "label": own.text,
            "filterText": own.typed.unwrap_or(&own.text),
            "detail": own.detail,
            "kind": VARIABLE_OR_FUNCTION[usize::from(own.is_function)],
            "textEdit": { "range": view.range(own.replaced), "newText": own.text },
        })
    });
    Some(json!({ "isIncomplete": true, "items": Vec::from_iter(items) }))
}

fn outline(view: &View<'_>, _: &Value) -> Option<Value> {
    let symbols = view.document.outline().into_iter().map(|own| {
        json!({
            "name": own.name.to_string(),
            "detail": own.heading(),
            "kind": CONSTANT_OR_FUNCTION[usize::from(own.variables.is_some())],
            "range": view.range(own.whole),
            "selectionRange": view.range(own.place_of_name),
        })
    });
    Some(symbols.collect())
}

fn formatting(view: &View<'_>, _: &Value) -> Option<Value> {
    let text = view.document.formatted(WIDTH.into())?;
    let edit = (text != view.document.typed)
        .then(|| json!({ "range": view.range(view.document.whole()), "newText": text }));
    Some(edit.into_iter().collect())
}

/// Those of the problems on the lines that are asked about.
fn fixes(view: &View<'_>, asked: &Value) -> Option<Value> {
    let [first, last] =
        ["start", "end"].map(|end| asked["range"][end]["line"].as_u64().unwrap_or(0) as usize);
    let is_asked = |problem: &&Diagnostic| matches!(view.ends(problem.span), [(start, _), (end, _)] if start <= last && first <= end);
    let (uri, mut actions) = (asked["textDocument"]["uri"].as_str()?, Vec::new());
    for problem in view.document.problems.iter().filter(is_asked).take(10) {
        actions.extend(view.document.fixes(problem).into_iter().map(|fix| {
            json!({
                "title": format!("Write `{}`", fix.text),
                "kind": "quickfix",
                "diagnostics": [diagnostic(view, problem)],
                "edit": { "changes": { uri: [{ "range": view.range(fix.replaced), "newText": fix.text }] } },
            })
        }));
    }
    Some(actions.into())
}

fn answers(view: &View<'_>, asked: &Value) -> Option<Value> {
    let line = |end: &str, otherwise: usize| {
        asked["range"][end]["line"].as_u64().map_or(otherwise, |line| line as usize)
    };
    let shown = line("start", 0)..=line("end", usize::MAX);
    let answers = view.document.answers.iter().filter(|(item, _)| shown.contains(&view.ends(*item)[1].0));
    Some(answers.map(|(item, text)| json!({ "position": view.range(*item)["end"], "label": text, "paddingLeft": true })).collect())
}

/// Five numbers for each stretch, whose place is counted from that of the one before.
fn colours(view: &View<'_>, _: &Value) -> Option<Value> {
    let (mut data, mut last) = (Vec::new(), (0, 0));
    for (span, colour) in view.document.colours() {
        let [(line, start), (_, end)] = view.ends(span);
        if end > start && (line, start) >= last {
            let kind = COLOURS.iter().position(|(own, _)| *own == colour)?;
            data.extend([
                line - last.0,
                if line == last.0 { start - last.1 } else { start },
                end - start,
                kind,
                0,
            ]);
            last = (line, start);
        }
    }
    Some(json!({ "data": data }))
}

//! The playground's engine, which runs in a worker. Requests and replies are JSON, and their
//! types are written down in `../page/protocol.ts`.

mod answers;
mod examples;
mod excerpt;
mod problems;
mod subject;
#[cfg(test)]
mod tests;
mod views;

use std::rc::Rc;

use lisp704_core::{Options, Storage};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

/// Takes each reply as soon as it is known, so that what comes before an endless item is seen.
type Reply = Rc<dyn Fn(Value)>;

/// A browser's tab has less memory than a program of its own.
fn options() -> Options {
    let mut options = Options::default();
    options.storage = Storage::Words(30_000_000);
    options.limits.text = 1 << 20;
    options
}

fn serve_json(request: &Value, reply: &Reply) {
    let dialect = request["dialect"].as_str().and_then(|name| name.parse().ok()).unwrap_or_default();
    let source = request["source"].as_str().unwrap_or_default();
    match request["kind"].as_str() {
        Some("examples") => reply(examples::catalogue()),
        Some("run") => answers::run(dialect, source, reply),
        _ => reply(
            views::view(dialect, source, request)
                .unwrap_or_else(|why| json!({ "kind": "refusal", "text": why })),
        ),
    }
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post_message(json: &str);
}

/// Answers a request, by messages from the worker.
#[wasm_bindgen]
pub fn serve(request: &str) {
    let reply: Reply = Rc::new(|message| post_message(&message.to_string()));
    serve_json(&serde_json::from_str(request).unwrap_or_default(), &reply);
}

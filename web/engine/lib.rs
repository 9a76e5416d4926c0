//! The playground's engine, which runs in a worker. Requests and replies are JSON, and their
//! types are written down in `../page/protocol.ts`.

mod answers;
mod examples;
mod excerpt;
mod exercises;
mod problems;
mod subject;
#[cfg(test)]
mod tests;
mod views;
mod work;

use std::rc::Rc;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use work::Work;

/// Takes each reply as soon as it is known, so that what comes before an endless item is seen.
type Reply = Rc<dyn Fn(Value)>;

fn serve_json(request: &Value, reply: &Reply) {
    let work = Work::of(request);
    let refusal = |why: String| json!({ "kind": "refusal", "text": why });
    match request["kind"].as_str() {
        Some("examples") => reply(examples::catalogue()),
        Some("run") => answers::run(&work, reply),
        Some("handout") => reply(exercises::handout(&work).unwrap_or_else(refusal)),
        _ => reply(views::view(&work, request).unwrap_or_else(refusal)),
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

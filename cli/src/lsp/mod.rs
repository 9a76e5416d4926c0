//! `lisp704 lsp`: a language server on standard input and output.

mod positions;
mod requests;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::time::Duration;

use lisp704::DialectName;
use lisp704_faults::editor::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, ProtocolError, Request, Response};
use serde_json::{Value, json};

use crate::console::{Console, Exit};
use crate::flags::one_of;

const PAUSE: Duration = Duration::from_millis(30);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The dialect of every file [default: from each file's ending, else lisp]
    #[arg(short, long, value_parser = one_of::<DialectName>())]
    dialect: Option<DialectName>,
    /// Some editors pass this
    #[arg(long, hide = true)]
    stdio: bool,
}

struct Server<'a> {
    connection: &'a Connection,
    dialect: Option<DialectName>,
    documents: HashMap<String, Document>,
    /// Texts that have not been looked at yet, because more was being typed. Each has its version.
    changed: BTreeMap<String, (String, Value)>,
}

impl Server<'_> {
    /// If the editor has gone, the next message to be received says so.
    fn send(&self, message: impl Into<Message>) {
        _ = self.connection.sender.send(message.into());
    }

    fn publish(&self, uri: &str, version: &Value, diagnostics: Vec<Value>) {
        let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
        if !version.is_null() {
            params["version"] = version.clone();
        }
        self.send(Notification::new("textDocument/publishDiagnostics".to_owned(), params));
    }

    fn catch_up(&mut self) {
        for (uri, (text, version)) in std::mem::take(&mut self.changed) {
            let name = uri.rsplit('/').next().unwrap_or_default();
            let dialect = self.dialect.or(DialectName::of_file(Path::new(name))).unwrap_or_default();
            if let Some(document) = Document::new(dialect, name, text) {
                self.publish(&uri, &version, requests::diagnostics(&document));
                self.documents.insert(uri, document);
            }
        }
    }

    fn note(&mut self, Notification { method, params }: Notification) {
        let document = &params["textDocument"];
        let Some(uri) = document["uri"].as_str() else { return };
        let text = match &*method {
            "textDocument/didOpen" => document["text"].as_str().map(str::to_owned),
            "textDocument/didChange" => {
                let known = self
                    .changed
                    .get(uri)
                    .map(|(text, _)| text)
                    .or(self.documents.get(uri).map(|own| &own.typed));
                let changes = params["contentChanges"].as_array().into_iter().flatten();
                Some(changes.fold(known.cloned().unwrap_or_default(), positions::changed))
            }
            "textDocument/didClose" => {
                self.documents.remove(uri);
                self.changed.remove(uri);
                return self.publish(uri, &Value::Null, Vec::new());
            }
            _ => None,
        };
        // Positions count a lone carriage return as the end of a line.
        let text = text
            .map(|text| Vec::from_iter(text.split("\r\n").map(|part| part.replace('\r', "\n"))).join("\r\n"));
        self.changed.extend(text.map(|text| (uri.to_owned(), (text, document["version"].clone()))));
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        self.catch_up();
        let document = params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri));
        self.send(match requests::handler(&method) {
            Some(handle) => Response::new_ok(
                id,
                document.and_then(|document| handle(&positions::View::new(document), &params)),
            ),
            None => Response::new_err(
                id,
                ErrorCode::MethodNotFound as i32,
                format!("there is no method {method}"),
            ),
        });
    }
}

/// Serves until the editor ends it, and says whether that was done in due form.
fn serve(connection: &Connection, dialect: Option<DialectName>) -> Result<bool, ProtocolError> {
    let (id, _) = connection.initialize_start()?;
    let about = json!({ "name": "lisp704", "version": env!("CARGO_PKG_VERSION") });
    connection
        .initialize_finish(id, json!({ "capabilities": requests::capabilities(), "serverInfo": about }))?;
    let mut server = Server { connection, dialect, documents: HashMap::new(), changed: BTreeMap::new() };
    loop {
        // The texts are looked at once the typing pauses.
        let next = connection.receiver.recv_timeout(PAUSE).or_else(|_| {
            server.catch_up();
            connection.receiver.recv()
        });
        let Ok(message) = next else { break };
        match message {
            Message::Request(request) if request.method == "shutdown" => {
                server.catch_up();
                return connection.handle_shutdown(&request);
            }
            Message::Request(request) => server.answer(request),
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => server.note(notification),
            Message::Response(_) => {}
        }
    }
    Ok(false)
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let (connection, threads) = Connection::stdio();
    let refuse = |error: &dyn std::fmt::Display| {
        console.refuse(
            format!("this is no message of an editor's: {error}"),
            Some("an editor starts `lisp704 lsp`; the manual's page on finding faults says how"),
        )
    };
    let served = serve(&connection, arguments.dialect);
    // The thread that writes holds standard output until then.
    drop(connection);
    if served.as_ref().err().is_none_or(ProtocolError::channel_is_disconnected) {
        threads.join().map_err(|error| refuse(&error))?;
    }
    let was_shut_down = served.map_err(|error| refuse(&error))?;
    Ok(if was_shut_down { Exit::Success } else { Exit::Undefined })
}

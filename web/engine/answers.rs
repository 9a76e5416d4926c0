//! Running a whole program, with a reply for each item.

use lisp704_core::inner::{AnswerInner, DiagnosticInner};
use lisp704_core::{Answer, Diagnostic, Host, Item, Outcome};
use lisp704_faults::{Places, check, retrace};
use lisp704_views::DialectName;
use lisp704_views::inner::{SecondOpinion, better_reader, has_answer, own_session, refutation};
use serde_json::{Value, json};

use crate::Reply;
use crate::problems::problem;

/// What a program may print. An endless one would otherwise swamp the page.
const MOST_PRINTED_BYTES: usize = 200_000;
const MOST_PRINTINGS: usize = 5000;
const MOST_PROBLEMS: usize = 100;

struct Page {
    reply: Reply,
    bytes: usize,
    printings: usize,
}

impl Page {
    fn is_full(&self) -> bool {
        self.bytes > MOST_PRINTED_BYTES || self.printings > MOST_PRINTINGS
    }
}

impl Host for Page {
    fn print(&mut self, text: &str) {
        if self.is_full() {
            return;
        }
        self.bytes += text.len();
        self.printings += 1;
        let text = if self.is_full() { "\n… and the rest of what is printed is left out\n" } else { text };
        (self.reply)(json!({ "kind": "printed", "text": text }));
    }

    fn trace(&mut self, line: &str) {
        self.print(&format!("{line}\n"));
    }
}

/// What the user should be told about an item beside its answer.
fn complaint(item: &Item, answer: &Answer) -> Option<Diagnostic> {
    match &answer.outcome {
        Outcome::Verdict { holds: false, expected, actual, .. } => {
            let mut why = refutation(item, answer, expected, actual);
            why.is_warning = true;
            Some(why)
        }
        _ => answer.complaints().next().cloned(),
    }
}

fn answer_json(answer: &Answer, problem: Option<Value>) -> Value {
    let (status, text) = match &answer.outcome {
        Outcome::Value(text) => ("value", &**text),
        Outcome::Verdict { holds, text, .. } => (if *holds { "true" } else { "false" }, &**text),
        Outcome::Done => ("done", ""),
        Outcome::Limit(..) => ("limit", "a limit was hit"),
        Outcome::NotDone(_) => ("undone", "not carried out"),
        _ => ("undefined", "undefined"),
    };
    let search = answer.inner.search.as_ref().map(ToString::to_string);
    json!({ "kind": "answer", "status": status, "text": text, "search": search, "problem": problem })
}

/// As on the command line, nothing runs if anything cannot be read, and a limit ends the run.
pub(crate) fn run(dialect: DialectName, source: &str, reply: &Reply) {
    let host = Page { reply: reply.clone(), bytes: 0, printings: 0 };
    let mut session = match own_session(dialect, crate::options(), Box::new(host)) {
        Ok(session) => session,
        Err(limit) => return reply(json!({ "kind": "failure", "text": limit.to_string() })),
    };
    let mut program = session.read("program", source);
    if let Some((_, first)) = program.errors.first_mut() {
        if let Some(hint) = better_reader(&mut session, 1) {
            *first = first.clone().with(hint);
        }
        program.items.clear();
    }
    let read = crate::subject::text_read(&session).to_owned();
    let places = Places::new(&read, source);
    let findings = check(dialect, &crate::options(), &[("program", source)])
        .map(|report| report.findings)
        .unwrap_or_default();
    let doubts = program.errors.iter().map(|(_, error)| error).chain(&findings).take(MOST_PROBLEMS);
    let problems: Vec<Value> =
        doubts.map(|doubt| problem(doubt, places.of(doubt.span).unwrap_or_default())).collect();
    let entry = |item: &Item| {
        let [from, to] = places.of(item.span).unwrap_or_default();
        json!({ "from": from, "to": to, "hasAnswer": has_answer(&session, item) })
    };
    reply(
        json!({ "kind": "read", "items": program.items.iter().map(entry).collect::<Vec<_>>(), "problems": problems }),
    );

    let mut opinion = SecondOpinion::default();
    for item in &program.items {
        let mut answer = session.run(item, program.notation);
        retrace(&mut session, &mut answer);
        // What was found beforehand is not said twice.
        answer.inner.warnings.retain(|warning| !findings.contains(warning));
        let problem = complaint(item, &answer).map(|mut why| {
            opinion.check(&mut why, &mut session, item.span);
            problem(&why, places.of(why.span.or(item.span)).unwrap_or_default())
        });
        reply(answer_json(&answer, problem));
        if matches!(answer.outcome, Outcome::Limit(..)) {
            break;
        }
    }
}

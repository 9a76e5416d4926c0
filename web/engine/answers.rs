//! Running a whole program, with a reply for each item.

use lisp704_core::inner::{AnswerInner, DiagnosticInner, SessionInner};
use lisp704_core::{Answer, Diagnostic, Host, Item, Outcome, Session};
use lisp704_faults::{Input, Places, check, retrace};
use lisp704_views::inner::{SecondOpinion, better_reader, has_answer, own_session, refutation};
use serde_json::{Value, json};

use crate::Reply;
use crate::problems::problem;
use crate::work::Work;

/// What a program may print. An endless one would otherwise swamp the page.
const MOST_PRINTED_BYTES: usize = 200_000;
const MOST_PRINTINGS: usize = 5000;
const MOST_PROBLEMS: usize = 100;

struct Page {
    reply: Reply,
    input: Input,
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

    fn read_line(&mut self) -> Option<String> {
        self.input.read_line()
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

/// The hint for an unbound name that one of the later items defines.
fn defined_later(why: &Diagnostic, session: &Session, later: &[Item]) -> Option<String> {
    let name = why.cause()?.unbound()?;
    let item = later.iter().find(|item| session.definitions(item).iter().any(|(own, _)| own == name))?;
    let line = session.sources().place(item.span)?.line;
    Some(format!("`{name}` is defined only in line {line}; items run in order, so put the call below that"))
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
pub(crate) fn run(work: &Work<'_>, reply: &Reply) {
    let Work { dialect, source, ref options, .. } = *work;
    let host = Page { reply: reply.clone(), input: work.input(), bytes: 0, printings: 0 };
    let mut session = match own_session(dialect, options.clone(), Box::new(host)) {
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
    let findings =
        check(dialect, options, &[("program", source)]).map(|report| report.findings).unwrap_or_default();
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

    if !work.exercise.is_empty() {
        reply(crate::exercises::marks(work));
    }

    let mut opinion = SecondOpinion::default();
    for (index, item) in program.items.iter().enumerate() {
        let mut answer = session.run(item, program.notation);
        retrace(&mut session, &mut answer);
        // What was found beforehand is not said twice.
        answer.inner.warnings.retain(|warning| !findings.contains(warning));
        let problem = complaint(item, &answer).map(|mut why| {
            match defined_later(&why, &session, &program.items[index + 1..]) {
                Some(hint) => why.set_hints(vec![hint.into()]),
                None => opinion.check(&mut why, &mut session, item.span),
            }
            problem(&why, places.of(why.span.or(item.span)).unwrap_or_default())
        });
        reply(answer_json(&answer, problem));
        if matches!(answer.outcome, Outcome::Limit(..)) {
            break;
        }
    }
}

//! `lisp704 run --listing`: a run as the printer of 1961 showed it.

use lisp704_core::inner::{Cause, DiagnosticInner, SessionInner};
use lisp704_core::text::{Notation, Style};
use lisp704_core::{Answer, Diagnostic, Item, ItemKind, Outcome, Program, Session, Tree};

use super::each_item;
use crate::console::{Console, Exit};

const START: &str = "EVALQUOTE OPERATOR.    INPUT LISTS NOW BEING READ.";
const END: &str = "END OF EVALQUOTE OPERATOR";

pub(super) fn run(session: &mut Session, programs: &[Program], console: &Console) -> Exit {
    let mut is_open = false;
    let exit = each_item(session, programs, console, |session, item, notation| {
        if let ItemKind::Direction(Some(_)) = item.kind {
            print(&format!("            {}", session.sources().text(item.span).to_uppercase()), console);
        }
        if !std::mem::replace(&mut is_open, true) {
            print(START, console);
        }
        if let ItemKind::Direction(None) = item.kind {
            print(END, console);
            is_open = false;
        }
        list(session, item, notation, console)
    });
    if is_open && exit != Exit::Limit {
        print(END, console);
    }
    exit
}

/// Some lines, and an empty one after them.
fn print(text: &str, console: &Console) {
    console.end_line();
    console.print_on_paper(&format!("{text}\n\n"));
}

fn list(session: &mut Session, item: &Item, notation: Notation, console: &Console) -> Answer {
    let (dialect, style) = (session.dialect(), Style { notation, ascii: true });
    let arguments = match &item.kind {
        ItemKind::Direction(_) | ItemKind::Unreadable(_) => None,
        ItemKind::Form(form) if let Some((function, list)) = Tree::Written(form).pair() => {
            Some([function, list].map(|part| style.abridged(dialect, part, usize::MAX)).join("\n"))
        }
        _ => Some(session.sources().text(item.span).to_owned()),
    };
    if let Some(arguments) = arguments {
        print(&format!(" FUNCTION   EVALQUOTE   HAS BEEN ENTERED, ARGUMENTS..\n{arguments}"), console);
    }
    let answer = session.run(item, notation);
    // The printer showed the value of DEFINE too.
    let unprinted = session
        .last_value()
        .filter(|_| answer.outcome == Outcome::Done)
        .and_then(|value| session.machine().print(value).ok());
    match (answer.outcome.diagnostic(), answer.outcome.line().or(unprinted.as_deref())) {
        (Some(error), _) => print(&error_lines(error, matches!(item.kind, ItemKind::Unreadable(_))), console),
        (_, Some(value)) => print(&format!("END OF EVALQUOTE, VALUE IS ..\n{value}"), console),
        _ => {}
    }
    answer
}

fn error_lines(error: &Diagnostic, ends_reading: bool) -> String {
    let lines = match error.cause() {
        Some(Cause::Numbered { code, lines, .. }) => {
            let (letters, number) = code.split_once(' ').unwrap_or_default();
            format!("*** ERROR NUMBER *{letters:2} {number}* ***\n{}", lines.join("\n"))
        }
        _ => format!("*** ERROR ***\n{}", error.message.to_uppercase()),
    };
    if ends_reading { lines + "\n\nREADING TERMINATED BY AN ERROR." } else { lines }
}

//! Any bytes are a deck of binary cards or are refused, and a deck of text reads the same with its cards numbered.
#![no_main]

use lisp704::{DialectName, Outcome};
use lisp704_fuzz::options;
use lisp704_ibm704::cards;

/// The answers up to the first limit, and whether all could be read.
fn answers(dialect: DialectName, text: &str) -> (Vec<Option<String>>, bool) {
    let mut session = lisp704::session(dialect.dialect(), options(), Box::new(())).expect("the library fits");
    let program = session.read("deck", text);
    program.errors.iter().take(20).for_each(|(_, error)| drop(error.render(session.sources(), false)));
    let outcomes = program.items.iter().take(20).map(|item| session.run(item, program.notation).outcome);
    let outcomes = outcomes.take_while(|outcome| !matches!(outcome, Outcome::Limit(..)));
    (outcomes.map(|outcome| outcome.line().map(str::to_owned)).collect(), program.errors.is_empty())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, flags, bytes @ ..] = bytes else { return };
    if let Ok(deck) = cards::in_file(bytes) {
        deck.iter().for_each(|card| drop((card.words(), card.text())));
        assert_eq!(cards::file_of(&deck), bytes);
    }
    let dialect = if choice & 1 == 0 { DialectName::Evalquote } else { DialectName::Lisp15 };
    let text = String::from_utf8_lossy(bytes);
    let is_punched = |line: &str| {
        line.len() <= 72
            && line.chars().all(|sign| matches!(sign, 'A'..='Z' | '0'..='9') || " ()+-*/=$,.".contains(sign))
    };
    lisp704::core::with_large_stack(|| {
        if flags & 1 == 0 || !text.lines().all(is_punched) {
            return drop(answers(dialect, &text));
        }
        let deck = |number: &str| text.lines().map(|line| format!("{line:72}{number}\n")).collect::<String>();
        let [one, other] = ["LISP0010", "00000020"]
            .map(|number| answers(dialect, &format!("       TEST\n{}", deck(number))));
        assert_eq!(one, other);
    });
});

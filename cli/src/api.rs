//! Running, translating and comparing, for Rust programs.

use lisp704_core::text::Sources;
use lisp704_core::{Answer, Options, Outcome};
use lisp704_views::inner::{error_of, with_stack_for_compiling};
use lisp704_views::{Comparison, DialectName, Error, session};

/// Runs a source, and gives an answer for each item that is not a definition carried out.
/// It stops after an item that hits a limit. What the program prints is dropped.
///
/// ```
/// use lisp704::{DialectName, Options, Outcome};
///
/// let answers = lisp704::run(DialectName::Lisp, "car[X]", &Options::default())?;
/// let Outcome::Undefined(why) = &answers[0].outcome else { unreachable!() };
/// assert_eq!(why.message, "car of the atom X");
/// # Ok::<(), lisp704::Error>(())
/// ```
pub fn run(dialect: DialectName, source: &str, options: &Options) -> Result<Vec<Answer>, Error> {
    with_stack_for_compiling(|| {
        let mut session = session(dialect.dialect(), options.clone(), Box::new(()))?;
        let program = session.read("source", source);
        if !program.errors.is_empty() {
            return Err(error_of(program.errors.iter().map(|(_, error)| error), session.sources()));
        }
        let mut answers: Vec<Answer> = Vec::new();
        for item in &program.items {
            answers.extend(
                Some(session.run(item, program.notation)).filter(|answer| answer.outcome != Outcome::Done),
            );
            if answers.last().is_some_and(|last| matches!(last.outcome, Outcome::Limit(..))) {
                break;
            }
        }
        Ok(answers)
    })
}

/// Translates a source into another dialect.
///
/// ```
/// use lisp704::DialectName::{Binary, Lisp};
///
/// let translation = lisp704::translate(Lisp, Binary, "swap[x] = cons[cdr[x]; car[x]]")?;
/// assert_eq!(translation.lines().last(), Some("swap[x] = combine[rest[x]; first[x]]"));
/// # Ok::<(), lisp704::Error>(())
/// ```
pub fn translate(from: DialectName, to: DialectName, source: &str) -> Result<String, Error> {
    let mut sources = Sources::default();
    let request = lisp704_translate::Request::new(from.dialect(), to.dialect());
    request
        .program(&mut sources, "source", source)
        .map(|it| it.text)
        .map_err(|errors| error_of(&errors, &sources))
}

/// Runs the same text under each dialect's own rules, with only the spellings made synonyms.
///
/// ```
/// use lisp704::{DialectName, Options};
///
/// let comparison = lisp704::compare(&DialectName::ORIGINAL, "rest[(A,B)]", &Options::default())?;
/// let values: Vec<_> = comparison.rows[0].cells.iter().filter_map(|cell| cell.value.as_deref()).collect();
/// assert_eq!(values, ["(B)", "(B)", "\"A,B)\"", "B"]);
/// assert!(comparison.rows[0].difference.is_some());
/// # Ok::<(), lisp704::Error>(())
/// ```
pub fn compare(dialects: &[DialectName], source: &str, options: &Options) -> Result<Comparison, Error> {
    Comparison::of_sources(dialects, &[("source", source)], options)
}

//! Running and translating, for Rust programs.

use std::fmt;

use lisp704_core::text::Sources;
use lisp704_core::{Answer, Diagnostic, Dialect, Host, Limit, Options, Outcome, Session};

use crate::DialectName;

/// Why nothing was run or translated. It displays as the program would report it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, sources: &Sources) -> Self {
        Self(
            diagnostics
                .into_iter()
                .take(20)
                .map(|diagnostic| diagnostic.render(sources, false))
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self(format!("error: {limit}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// A session in any dialect, with the compiler if this build has it.
///
/// ```
/// use lisp704::{DialectName, Options};
///
/// let mut session = lisp704::session(DialectName::Memo8.dialect(), Options::default(), Box::new(()))?;
/// let program = session.read("example", "second[x] = first[rest[x]]\nsecond[(A,B,C)]");
/// let answers: Vec<_> = program.items.iter().map(|item| session.run(item, program.notation)).collect();
/// assert_eq!(answers[1].outcome.line(), Some("B"));
/// # Ok::<(), lisp704::core::Limit>(())
/// ```
pub fn session(
    dialect: &'static dyn Dialect,
    options: Options,
    host: Box<dyn Host>,
) -> Result<Session, Limit> {
    #[cfg_attr(not(feature = "compiler"), expect(unused_mut))]
    let mut session = Session::new(dialect, options, host)?;
    #[cfg(feature = "compiler")]
    session.set_backend(Box::new(lisp704_compiler::Jit::default()));
    Ok(session)
}

/// Takes once, for many items, the stack that compiled code runs on.
#[doc(hidden)]
pub fn with_stack_for_compiling<T>(work: impl FnOnce() -> T) -> T {
    if cfg!(feature = "compiler") { lisp704_core::with_large_stack(work) } else { work() }
}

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
            return Err(Error::new(program.errors.iter().map(|(_, error)| error), session.sources()));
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
/// assert_eq!(translation, "swap[x] = combine[rest[x]; first[x]]\n");
/// # Ok::<(), lisp704::Error>(())
/// ```
pub fn translate(from: DialectName, to: DialectName, source: &str) -> Result<String, Error> {
    let mut sources = Sources::default();
    let request = lisp704_translate::Request::new(from.dialect(), to.dialect());
    request
        .program(&mut sources, "source", source)
        .map(|it| it.text)
        .map_err(|errors| Error::new(&errors, &sources))
}

//! The first LISPs, as John McCarthy wrote them down, on a simulated IBM 704.
//!
//! Three functions do what the program's main commands do: [`run`], [`translate`] and [`compare`].
//! For more control, open a [`session`]. For a dialect of your own, implement
//! [`core::Dialect`], as the example `toy_dialect` does.
//!
//! ```
//! use lisp704::{DialectName, Options};
//!
//! let answers = lisp704::run(DialectName::Lisp, "ff[((A · B) · C)]", &Options::default())?;
//! assert_eq!(answers[0].outcome.line(), Some("A"));
//! # Ok::<(), lisp704::Error>(())
//! ```
#![warn(missing_docs)]

mod api;

pub use api::{compare, run, translate};
/// The machine, the grammar and the `Dialect` trait.
pub use lisp704_core as core;
pub use lisp704_core::{Answer, Options, Outcome};
#[doc(inline)]
pub use lisp704_views::{Cell, Comparison, DialectName, Error, Row, Status};

/// ```
/// use lisp704::{DialectName, Options};
///
/// let mut session = lisp704::session(DialectName::Memo8.dialect(), Options::default(), Box::new(()))?;
/// let program = session.read("example", "second[x] = first[rest[x]]\nsecond[(A,B,C)]");
/// let answers: Vec<_> = program.items.iter().map(|item| session.run(item, program.notation)).collect();
/// assert_eq!(answers[1].outcome.line(), Some("B"));
/// # Ok::<(), lisp704::core::Limit>(())
/// ```
#[doc(inline)]
pub use lisp704_views::session;

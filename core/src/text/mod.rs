//! Reading and printing: sources, M-expressions, and the S-expressions that dialects share.

mod decode;
pub(crate) mod doubts;
mod fitting;
pub(crate) mod formulas;
pub(crate) mod grammar;
pub(crate) mod items;
mod layout;
mod list_layout;
mod look_alikes;
pub(crate) mod mistakes;
pub(crate) mod notation;
pub(crate) mod outline;
mod printer;
mod reading;
mod sexpr_print;
mod sexpr_read;
mod signs;
mod syntax;
mod tex;

#[doc(hidden)]
pub use decode::decode;
#[doc(hidden)]
pub use grammar::is_name;
#[doc(hidden)]
pub use layout::Layout;
pub(crate) use printer::BRIEF;
pub use printer::{Printer, Style, describe};
/// Another name for [`SyntaxError`].
pub use reading::SyntaxError as Slip;
pub use reading::{Card, Lexicon, Parsed, Reading, SyntaxError};
pub use syntax::{Lists, Punctuation, Syntax};

pub use crate::options::Notation;
#[doc(hidden)]
pub use crate::source::shorten;
pub use crate::source::{Place, Sources, Span};

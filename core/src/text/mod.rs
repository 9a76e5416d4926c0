//! Reading and printing: sources, M-expressions, and the S-expressions that dialects share.

pub(crate) mod decode;
pub(crate) mod doubts;
pub(crate) mod fitting;
pub(crate) mod formula_notes;
mod formulas;
pub(crate) mod grammar;
pub(crate) mod items;
pub(crate) mod layout;
pub(crate) mod list_layout;
mod look_alikes;
mod lost_brackets;
pub(crate) mod mistakes;
pub(crate) mod notation;
pub(crate) mod original;
pub(crate) mod outline;
pub(crate) mod printer;
mod reading;
mod sexpr_print;
mod sexpr_read;
mod signs;
mod syntax;
mod tex;

pub(crate) use grammar::is_name;
pub(crate) use layout::Layout;
pub(crate) use printer::{BRIEF, StyleInner};
pub use printer::{Printer, Style, describe};
/// Another name for [`SyntaxError`].
pub use reading::SyntaxError as Slip;
pub use reading::{Card, Lexicon, Parsed, Reading, SyntaxError};
pub use syntax::{Lists, Punctuation, Syntax};

pub use crate::host::Notation;
pub use crate::host::{Place, Sources, Span};

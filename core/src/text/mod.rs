//! Reading and printing: sources, M-expressions, and the S-expressions that dialects share.

mod decode;
mod grammar;
mod items;
mod layout;
mod list_layout;
mod look_alikes;
mod outline;
mod printer;
mod reading;
mod sexpr_print;
mod sexpr_read;
mod signs;
mod source;

#[doc(hidden)]
pub use decode::decode;
#[doc(hidden)]
pub use grammar::is_name;
#[doc(hidden)]
pub use items::{is_unfinished, read_data, read_program};
#[doc(hidden)]
pub use layout::Layout;
pub use printer::{Printer, Style};
#[doc(hidden)]
pub use printer::{describe, shorten};
pub use reading::{Card, Lexicon, Notation, Parsed, Reading, Slip};
pub use sexpr_read::{Lists, Syntax};
pub use source::{Place, Sources, Span};

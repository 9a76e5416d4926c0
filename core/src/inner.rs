//! The inner API: all that lisp704's own crates use of the core beyond what is published. It may change in
//! any release. Such a method of a published type belongs to one of the traits here, which must be imported.

pub use crate::data::{Arithmetic, Integral, Numeric};
pub use crate::diagnostics::{Cause, DiagnosticInner, Hint, Proposal, nearest};
pub use crate::dialect::{
    Cards, InnerDialect, Interpreter, MEMO_EVAL, is_in_library, is_unfinished, meaning, read_data,
    read_program, resolve, subrs, with_variables, written_call, written_function,
};
pub use crate::host::{
    SourcesInner, SpanInner, counted, has_room_for, is_interrupted, on_one_line, set_interrupted, shorten,
};
pub use crate::memory::{Events, Images, Inspect, ObjectList, Places, PropertyLists, Reclaim};
pub use crate::program::{DataPlaces, ItemKindInner, Law, ProgramInner, names_used_undefined};
pub use crate::rules::{Effects, Half, Open, Resource, first_action};
pub use crate::run::console::Wording;
pub use crate::run::engine::Attempts;
pub use crate::run::loading::{DynamicVariables, Hiding, Keeper, Loader, Stage};
pub use crate::run::{MachineInner, Occasion, Subr};
pub use crate::session::{AnswerInner, FalseLink, Flaw, Listings, SessionInner};
pub use crate::syntax::{ExprInner, NameInner};
pub use crate::term::environment::EnvironmentInner;
pub use crate::term::node::{Call, Clause, Function, Namespace, Node, Reason, TermInner};
pub use crate::term::variable::{Variable, Variables};
pub use crate::text::decode::decode;
pub use crate::text::fitting::{Indent, Piece, fit};
pub use crate::text::grammar::is_name;
pub use crate::text::layout::Layout;
pub use crate::text::original::Original;
pub use crate::text::printer::{PrinterInner, StyleInner, length_between_bars};

pub mod code {
    pub use crate::code::*;
}

pub mod law {
    pub use crate::law::*;
}

pub mod memory {
    pub use crate::memory::*;
}

pub mod steps {
    pub use crate::steps::*;
}

pub mod whole {
    pub use crate::whole::*;
}

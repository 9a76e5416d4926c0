//! Tests across the crates, and of the built program.

mod bindings;
mod cards;
mod cases;
mod compare;
mod corpus;
mod course;
mod diagnostics;
mod engines;
mod evalquote;
#[cfg(feature = "faults")]
mod faults;
mod ibm704;
mod imports;
mod input;
mod laws;
mod limits;
mod lisp15;
mod manual;
mod mark;
mod modern;
mod numbers;
mod oracle;
mod passes;
mod period;
mod pictures;
mod printing;
mod program;
mod published;
mod recording;
mod reductions;
mod repl;
mod safety;
mod steps;
mod support;
mod translation;

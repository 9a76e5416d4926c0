//! Tests across the crates, and of the built program.

mod bindings;
mod cases;
mod compare;
mod corpus;
mod diagnostics;
mod engines;
mod ibm704;
mod imports;
mod input;
mod laws;
mod limits;
mod lisp15;
mod manual;
mod numbers;
mod oracle;
mod passes;
mod pictures;
mod printing;
mod program;
mod published;
mod recording;
mod repl;
mod safety;
mod steps;
mod support;
mod translation;

//! The compiler (paper §4f): it turns a machine's routines into machine code with Cranelift.
//!
//! Compiled code works on the 704's memory itself. It open-codes the elementary functions, and
//! asks the machine for whatever is rare: more free registers, a built-in function, a reason.
//! This crate serves the `lisp704` crate, and has no stable interface of its own.

mod jit;
mod list_building;
mod runtime;
mod stubs;
mod translate;
mod unboxed;

pub use jit::Jit;

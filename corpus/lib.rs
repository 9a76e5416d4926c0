//! The corpus, built in so that `lisp704 examples` works away from the checkout.

/// Each program's path within the corpus, and its text.
pub const PROGRAMS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/programs.rs"));

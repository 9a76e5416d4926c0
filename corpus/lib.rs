//! The corpus, built in so that `lisp704 examples` works away from the checkout.

/// Each program's path within the corpus, and its text.
pub const PROGRAMS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/programs.rs"));

/// A program's first line, which is a comment that says what it is.
#[doc(hidden)]
pub fn title(text: &str) -> &str {
    text.lines().next().unwrap_or_default().trim_start_matches(['#', ';', '*', ' '])
}

//! Expressions (memo §4.2): atoms, and lists of exactly two elements. Each list is one register.

use lisp704_core::text::{Lists, Syntax};

pub(crate) const SYNTAX: Syntax = Syntax::new(Lists::TwoElements);

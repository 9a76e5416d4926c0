//! S-expressions (memo §2.1): atoms, the null expression `⋀`, and lists. There is no dot.

use lisp704_core::text::{Lists, Syntax};

pub(crate) const SYNTAX: Syntax = Syntax::new(Lists::NullEnded);

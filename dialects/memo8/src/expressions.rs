//! S-expressions (memo §2.1): atoms, the null expression `⋀`, and lists. There is no dot.

use lisp704_core::text::{Lists, Punctuation, Syntax};

pub(crate) const SYNTAX: Syntax = {
    let mut syntax = Syntax::new(Lists::NullEnded);
    syntax.punctuation = Some(Punctuation {
        null: Ok(()),
        // (A,,B) has three elements, of which the second is ⋀.
        empty_slot: Ok(()),
        dot: Err("there is no dot in this dialect: a list has only elements"),
        pairs_only: None,
    });
    syntax
};

//! The library: what the memo's LISP can express is in `lists.memo8`, and the rest is here.

use lisp704_core::{Arity, Builtin, Reply};

pub(crate) const LISTS: &str = include_str!("lists.memo8");

pub(crate) const BUILTINS: &[Builtin] = &[
    Builtin::EVAL,
    Builtin {
        name: "apply",
        arity: Arity::Exactly(2),
        run: |machine, arguments| {
            Ok(Reply::Apply(arguments[0], machine.list_argument("apply", arguments[1])?))
        },
    },
];

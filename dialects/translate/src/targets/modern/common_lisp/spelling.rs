//! Which names a program of Common Lisp may have.

use std::sync::LazyLock;

use lisp704_core::Name;
use rustc_hash::FxHashSet;

use crate::naming::{Role, Spelling, Usage};
use crate::targets::modern::language::plain_name;
use crate::targets::modern::prelude::Prelude;

pub(super) static STANDARD_NAMES: LazyLock<FxHashSet<&str>> =
    LazyLock::new(|| include_str!("standard_names.txt").split_whitespace().collect());

/// The words that a program is written with, apart from the names of functions.
const SYNTAX: &str = "t nil quote function lambda defun defparameter let let* labels if cond when and or not progn \
                      prog go return setq funcall declare declaim optimize safety debug defpackage in-package";

/// The names that are not the program's to give.
pub(super) struct Reserved<'a>(pub(super) &'a Prelude);

impl Spelling for Reserved<'_> {
    fn spell(&self, symbol: &Name, usage: Usage) -> String {
        match usage.role {
            Role::Function if !usage.is_users && !usage.is_defined => symbol.symbol().to_lowercase(),
            Role::Variable => plain_name(symbol).replace(['*', '&'], "_"),
            Role::Value => format!("*{}*", plain_name(symbol).trim_matches('*')),
            _ => plain_name(symbol),
        }
    }

    fn forbids(&self, spelling: &str, usage: Usage) -> bool {
        let is_preludes = self.0.names().any(|name| name == spelling);
        // A variable may be called `list`, but not `pi`, `*`, or anything else that has a value.
        let has_value = STANDARD_NAMES.contains(spelling) && !spelling.chars().all(char::is_alphanumeric);
        match usage.role {
            Role::Function | Role::OwnName => is_preludes || SYNTAX.split(' ').any(|word| word == spelling),
            Role::Value => is_preludes || has_value,
            Role::Variable => has_value || matches!(spelling, "t" | "nil" | "pi"),
            Role::Place => spelling == "nil",
        }
    }

    fn cannot_be_hidden(&self, spelling: &str) -> bool {
        !self.0.names().any(|name| name == spelling)
    }

    fn has_two_spaces(&self) -> bool {
        true
    }
}

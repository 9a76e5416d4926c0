//! How a name is used, and what a language allows.

use lisp704_core::Name;

use crate::tree::Code;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Variable,
    /// The variable of a `label`.
    OwnName,
    /// A label of a `prog`.
    Place,
    /// A global name whose every definition is a λ, or that has none and is called.
    Function,
    /// Any other global name.
    Value,
}

/// How a name is used.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub(crate) role: Role,
    pub(crate) is_called: bool,
    /// It stands somewhere else than in function position.
    pub(crate) is_read: bool,
    pub(crate) is_defined: bool,
    pub(crate) may_be_undefined: bool,
    pub(crate) is_users: bool,
}

impl Usage {
    pub(crate) fn is_global(self) -> bool {
        matches!(self.role, Role::Function | Role::Value)
    }
}

/// A language's rules for names.
pub(crate) trait Spelling {
    /// As near to the symbol as can be written.
    fn spell(&self, symbol: &Name, usage: Usage) -> String;

    fn forbids(&self, spelling: &str, usage: Usage) -> bool;

    /// Whether the target's function of this name can be written even where the user has that name.
    fn cannot_be_hidden(&self, _spelling: &str) -> bool {
        false
    }

    /// Whether functions and variables have a name space each.
    fn has_two_spaces(&self) -> bool {
        false
    }

    /// Whether a variable is seen by the functions that are called while it is bound.
    fn is_dynamic(&self) -> bool {
        false
    }

    /// A name that the expression will be written with, which no variable around it may have.
    fn implied(&self, _code: &Code) -> Option<String> {
        None
    }
}

//! Built-in functions, and the one description of each. SUBR is LISP 1.5's word for a function in machine code.

use super::Machine;
use crate::data::Numeric;
use crate::rules::{Effects, Open, Resource};
use crate::{Arity, Expr, Failure, Reply, Value};

type Work = fn(&mut Machine, &[Value]) -> Result<Reply, Failure>;

/// A library function that the dialect cannot express. Its arguments are evaluated first.
#[derive(Clone, Copy, Debug)]
pub struct Builtin {
    /// Its name.
    pub name: &'static str,
    /// How many arguments it takes.
    pub arity: Arity,
    /// What it does. The arguments are safe from reclamation meanwhile.
    pub run: fn(&mut Machine, &[Value]) -> Result<Reply, Failure>,
}

impl Builtin {
    /// `eval[e]`, for a dialect whose forms are evaluated with no bindings.
    pub const EVAL: Self = Self {
        name: "eval",
        arity: Arity::Exactly(1),
        run: |_, form| Ok(Reply::Evaluate(form[0], Vec::new())),
    };
}

/// A built-in function, with all that lowering, the translator, the 704 and the manual know of it.
#[derive(Clone, Copy, Debug)]
pub struct Subr {
    /// Its name, its arity and its work.
    pub builtin: Builtin,
    /// What a call may do.
    pub effects: Effects,
    /// What the engines may compute in place of calling it.
    pub numeric: Option<Numeric>,
    /// What else they may do in place of that.
    pub open: Option<Open>,
    /// It is a function of numbers, so a law that reaches it is tried on some.
    pub takes_numbers: bool,
    /// What a call on these arguments amounts to, if that can be said without the function.
    pub expansion: fn(&[Expr]) -> Option<Expr>,
    /// A call as the manual shows it.
    pub heading: &'static str,
    /// What it gives. This is empty if the function is only for the library's own use.
    pub meaning: &'static str,
    /// An item that is true.
    pub example: &'static str,
}

impl Subr {
    /// A function with no effects. Its name is its heading as far as the bracket.
    pub const fn new(heading: &'static str, arity: Arity, run: Work) -> Self {
        let mut length = 0;
        while length < heading.len() && heading.as_bytes()[length] != b'[' {
            length += 1;
        }
        let builtin = Builtin { name: heading.split_at(length).0, arity, run };
        Self {
            builtin,
            effects: Effects::NONE,
            numeric: None,
            open: None,
            takes_numbers: false,
            expansion: |_| None,
            heading,
            meaning: "",
            example: "",
        }
    }

    /// `eval[e]`, for a dialect whose forms are evaluated with no bindings.
    pub const EVAL: Self = Self::new("eval[e]", Builtin::EVAL.arity, Builtin::EVAL.run).calls_back();

    /// One that a dialect has given as a plain [`Builtin`], and that may therefore do anything.
    pub(crate) fn undescribed(builtin: Builtin) -> Self {
        Self { builtin, ..Self::new(builtin.name, builtin.arity, builtin.run) }
            .changes(&[Resource::Definitions])
            .calls_back()
    }

    /// The number of arguments for which it has a routine, so that calling it as a value takes no more than
    /// calling a λ. That routine is its open-coded form.
    pub(crate) fn routine_arity(&self) -> Option<usize> {
        let is_open = self.numeric.is_some() || self.open.is_some() && !self.effects.calls_back;
        is_open.then(|| self.builtin.arity.nearest(2))
    }

    /// The same with its line of the manual.
    pub const fn gives(self, meaning: &'static str, example: &'static str) -> Self {
        Self { meaning, example, ..self }
    }

    /// Sets [`Effects::reads`].
    pub const fn reads(self, reads: &'static [Resource]) -> Self {
        Self { effects: Effects { reads, ..self.effects }, ..self }
    }

    /// Sets [`Effects::changes`].
    pub const fn changes(self, changes: &'static [Resource]) -> Self {
        Self { effects: Effects { changes, ..self.effects }, ..self }
    }

    /// Sets [`Effects::calls_back`].
    pub const fn calls_back(self) -> Self {
        Self { effects: Effects { calls_back: true, ..self.effects }, ..self }
    }

    /// Sets [`Effects::defines_only_by`].
    pub const fn defines_only_by(self, argument: usize, symbols: &'static [&'static str]) -> Self {
        Self { effects: Effects { defines_only_by: Some((argument, symbols)), ..self.effects }, ..self }
    }

    /// Sets [`Subr::numeric`].
    pub const fn computes(self, numeric: Numeric) -> Self {
        Self { numeric: Some(numeric), ..self.takes_numbers() }
    }

    /// Sets [`Subr::open`].
    pub const fn opens(self, open: Open) -> Self {
        Self { open: Some(open), ..self }
    }

    /// Sets [`Subr::takes_numbers`].
    pub const fn takes_numbers(self) -> Self {
        Self { takes_numbers: true, ..self }
    }

    /// Sets [`Subr::expansion`].
    pub const fn expands(self, expansion: fn(&[Expr]) -> Option<Expr>) -> Self {
        Self { expansion, ..self }
    }
}

//! The common form's operations, and short ways to build expressions.

use lisp704_core::{Constant, Datum, Diagnostic, Elementary, Expr, Kind, Name, Role, Rules, deeper};
use strum::{EnumString, IntoStaticStr};

/// A translation, or the reason why there is none.
pub(crate) type Carried<T = Expr> = Result<T, Diagnostic>;

/// The elementary operations of the common form, spelt as its preludes call them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub(crate) enum Operation {
    Car,
    Cdr,
    /// A cdr that is sure to be a list.
    Rest,
    Cons,
    /// A cons onto what is sure to be a list.
    Combine,
    Eq,
    Atom,
    Null,
}

/// Marks that keep the translator's own names apart from the user's, until all are spelt.
pub(crate) mod mark {
    pub(crate) const OPERATION: char = '@';
    /// A function that the target has.
    pub(crate) const TARGET: char = '!';
    pub(crate) const LIBRARY: char = '+';
    pub(crate) const HELPER: char = '*';
    pub(crate) const WAY_IN: char = '<';
    pub(crate) const WAY_OUT: char = '>';
}

pub(crate) fn marked(mark: char, spelling: &str) -> Name {
    Name::new(&format!("{mark}{spelling}"))
}

impl Operation {
    pub(crate) fn of_elementary(function: &Elementary) -> Self {
        match function.role {
            Role::First => Self::Car,
            Role::Rest => Self::Cdr,
            Role::Combine => Self::Cons,
            Role::Equal => Self::Eq,
            _ if function.name == "null" => Self::Null,
            _ => Self::Atom,
        }
    }

    /// The operation that stands in function position, if one does.
    pub(crate) fn named(function: &Expr) -> Option<Self> {
        function.as_name()?.symbol().strip_prefix(mark::OPERATION)?.parse().ok()
    }

    pub(crate) fn name(self) -> Name {
        marked(mark::OPERATION, self.into())
    }

    pub(crate) fn is_predicate(self) -> bool {
        matches!(self, Self::Eq | Self::Atom | Self::Null)
    }

    pub(crate) fn arity(self) -> usize {
        if matches!(self, Self::Cons | Self::Combine | Self::Eq) { 2 } else { 1 }
    }
}

pub(crate) fn call(function: impl Into<Expr>, arguments: Vec<Expr>) -> Expr {
    Kind::Call(function.into(), arguments).into()
}

pub(crate) fn lambda(variables: Vec<Name>, body: Expr) -> Expr {
    Kind::Lambda(variables, body).into()
}

pub(crate) fn atom(name: &str) -> Expr {
    Datum::atom(name).into()
}

/// The truth value of whatever dialect the program ends up in.
pub(crate) fn truth(holds: bool) -> Expr {
    Kind::Constant(Constant::Truth(holds)).into()
}

/// A conditional with no true test, which is undefined in every dialect.
pub(crate) fn undefined() -> Expr {
    Kind::Conditional(vec![(truth(false), truth(false))]).into()
}

/// `x`, `y`, … as many as wanted.
pub(crate) fn variables(count: usize) -> Vec<Name> {
    let name =
        |index: usize| ["x", "y", "z"].get(index).map_or_else(|| format!("x{index}"), |&name| name.into());
    (0..count).map(|index| Name::new(&name(index))).collect()
}

pub(crate) fn references(names: &[Name]) -> Vec<Expr> {
    names.iter().cloned().map(Expr::from).collect()
}

pub(crate) fn constant(expr: &Expr) -> Option<&Datum> {
    match expr.kind() {
        Kind::Constant(Constant::Written(datum)) => Some(datum),
        _ => None,
    }
}

/// What a test makes of the expression, if it is a truth value written out.
pub(crate) fn constant_truth(expr: &Expr, rules: &Rules) -> Option<bool> {
    if let Kind::Constant(Constant::Truth(holds)) = expr.kind() {
        return Some(*holds);
    }
    let is_among = |names: &[&str]| names.iter().any(|name| constant(expr).is_some_and(|own| own.is(name)));
    is_among(rules.truth.yes).then_some(true).or(is_among(rules.truth.no).then_some(false))
}

/// Whether writing the expression twice changes nothing and costs nothing.
pub(crate) fn is_simple(expr: &Expr) -> bool {
    matches!(expr.kind(), Kind::Name(_) | Kind::Constant(_))
        && !matches!(constant(expr), Some(Datum::Pair(_)))
}

pub(crate) fn is_function(expr: &Expr) -> bool {
    match expr.kind() {
        Kind::Label(_, inner) => deeper(|| is_function(inner)),
        other => matches!(other, Kind::Lambda(..)),
    }
}

/// Replaces the free occurrences of names. The caller sees to it that nothing is captured.
pub(crate) fn substitute(expr: &Expr, values: &[(&Name, &Expr)]) -> Expr {
    if let Some(name) = expr.as_name() {
        return values
            .iter()
            .find(|(variable, _)| *variable == name)
            .map_or(expr, |(_, value)| value)
            .clone();
    }
    let free: Vec<_> =
        values.iter().copied().filter(|(name, _)| !expr.bound_names().contains(name)).collect();
    expr.map(|child| substitute(child, &free))
}

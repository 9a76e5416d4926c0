//! The common form's operations, and short ways to build expressions.

use lisp704_core::{
    Constant, Datum, Diagnostic, Elementary, Expr, Kind, Name, Operator, Role, Rules, deeper,
};
use strum::{EnumString, IntoStaticStr};

/// A translation, or the reason why there is none.
pub(crate) type Carried<T = Expr> = Result<T, Diagnostic>;

/// The elementary operations of the common form, spelt as its preludes call them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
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
    /// An atom that does not end lists.
    Symbol,
    /// Combine, car and rest, for the universal function of a source that has no lists of its own.
    Link,
    Head,
    Tail,

    // No way out has these: each is gone by the stage that its comment names.
    /// The last argument of `search`, which is called if it is a function and else returned (`resolve`).
    Otherwise,
    /// Its argument, which decides something (`specialise`).
    Test,
    /// Its argument, which must not be a function (`closures`).
    Data,
    /// Whether its argument is a function; it stands only as the test of a clause (`closures`).
    IsClosure,
    /// Whether a function takes the list of its arguments, and a call of such a one (`closures`).
    IsVariadic,
    CallVariadic,
}

/// Marks that keep the translator's own names apart from the user's, until all are spelt.
pub(crate) mod mark {
    pub(crate) const OPERATION: char = '@';
    /// A function that the target has.
    pub(crate) const TARGET: char = '!';
    pub(crate) const LIBRARY: char = '+';
    /// A part of the universal function. What it calls is never data.
    pub(crate) const UNIVERSAL: char = '=';
    /// A λ that has become a definition.
    pub(crate) const LIFTED: char = '^';
    /// The one variable of a λ that takes any number of arguments, as a list.
    pub(crate) const ALL_ARGUMENTS: char = '&';
    pub(crate) const HELPER: char = '*';
    pub(crate) const WAY_IN: char = '<';
    pub(crate) const WAY_OUT: char = '>';
}

pub(crate) fn marked(mark: char, spelling: &str) -> Name {
    Name::new(&format!("{mark}{spelling}"))
}

pub(crate) fn has_mark(name: &Name, mark: char) -> bool {
    name.symbol().starts_with(mark)
}

/// Whether the name is the translator's own. The user's have been made spellable.
pub(crate) fn is_marked(name: &Name) -> bool {
    name.symbol().starts_with(|first: char| first.is_ascii_punctuation())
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

    /// The operation and its arguments, if the expression is a call of one.
    pub(crate) fn of_call(expr: &Expr) -> Option<(Self, &[Expr])> {
        let Kind::Call(function, arguments) = expr.kind() else { return None };
        Some((Self::named(function)?, arguments))
    }

    pub(crate) fn on(self, arguments: Vec<Expr>) -> Expr {
        call(self.name(), arguments)
    }

    pub(crate) fn is_predicate(self) -> bool {
        matches!(self, Self::Eq | Self::Atom | Self::Null | Self::Symbol | Self::IsClosure | Self::IsVariadic)
    }

    /// Which half of a pair it takes, if it takes one.
    pub(crate) fn half(self) -> Option<usize> {
        match self {
            Self::Car | Self::Head => Some(0),
            Self::Cdr | Self::Rest | Self::Tail => Some(1),
            _ => None,
        }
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

/// A conditional, which may have no clauses.
pub(crate) fn conditional(clauses: Vec<(Expr, Expr)>) -> Expr {
    if clauses.is_empty() { undefined() } else { Kind::Conditional(clauses).into() }
}

pub(crate) fn not(test: Expr) -> Expr {
    Kind::Operation(Operator::Not, vec![test]).into()
}

/// The operands with a connective between them. One stands alone.
pub(crate) fn joined(sign: Operator, mut operands: Vec<Expr>) -> Expr {
    if operands.len() == 1 { operands.remove(0) } else { Kind::Operation(sign, operands).into() }
}

/// `p ∨ q ∨ …`
pub(crate) fn any_of(tests: Vec<Expr>) -> Expr {
    if tests.is_empty() { truth(false) } else { joined(Operator::Or, tests) }
}

/// The new expression, at the place of the old in its source.
pub(crate) fn in_place_of(old: &Expr, new: &Expr) -> Expr {
    Expr::new(new.kind().clone(), old.span)
}

pub(crate) fn is_true(expr: &Expr) -> bool {
    matches!(expr.kind(), Kind::Constant(Constant::Truth(true)))
}

/// Variables that can hide none of the user's names.
pub(crate) fn own_variables(count: usize) -> Vec<Name> {
    (1..=count).map(|number| marked(mark::HELPER, &format!("x{number}"))).collect()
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

pub(crate) fn is_variadic(expr: &Expr) -> bool {
    matches!(expr.kind(), Kind::Lambda(variables, _) if variables.first().is_some_and(|all| has_mark(all, mark::ALL_ARGUMENTS)))
}

/// The same expression, as if it were written in no source.
pub(crate) fn without_places(expr: &Expr) -> Expr {
    expr.map(without_places).kind().clone().into()
}

//! From an expression to the form that represents it (paper §3e, memo §3.1).

use crate::syntax::NameInner;
use crate::{Constant, Datum, Expr, Kind, Name, Statement, deeper};

/// A form, or the part that has none, with the reason.
type Represented = Result<Datum, (Expr, String)>;

/// How a dialect puts its forms together.
pub struct Shapes<'a> {
    /// A form, from its head and its parts.
    pub form: &'a dyn Fn(Vec<Datum>) -> Datum,
    /// A list of variables.
    pub variables: &'a dyn Fn(Vec<Datum>) -> Datum,
    /// A test and its expression.
    pub clause: &'a dyn Fn(Datum, Datum) -> Datum,
    /// The form of a constant.
    pub constant: &'a dyn Fn(&Datum) -> Datum,
}

/// [`represent`], for a dialect in which everything is the same kind of list.
pub fn represent_as_lists(
    expr: &Expr,
    list: &dyn Fn(Vec<Datum>) -> Datum,
    constant: &dyn Fn(&Datum) -> Datum,
) -> Represented {
    represent(
        expr,
        &Shapes { form: list, variables: list, clause: &|test, value| list(vec![test, value]), constant },
    )
}

/// The form that represents an expression.
pub fn represent(expr: &Expr, shapes: &Shapes<'_>) -> Represented {
    let symbol = Name::atom;
    let form = |head: &str, parts: Vec<Datum>| (shapes.form)([vec![Datum::atom(head)], parts].concat());
    let names = |variables: &[Name]| (shapes.variables)(variables.iter().map(symbol).collect());
    let mut parts = expr
        .children()
        .into_iter()
        .map(|child| deeper(|| represent(child, shapes)))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(match expr.kind() {
        Kind::Constant(Constant::Written(datum)) => (shapes.constant)(datum),

        Kind::Name(name) | Kind::NameOr(name, _) => symbol(name),
        Kind::Call(..) => (shapes.form)(parts),
        Kind::Operation(operator, _) if operator.is_negation() => {
            form("NOT", vec![form(operator.symbol(), parts)])
        }
        Kind::Operation(operator, _) => form(operator.symbol(), parts),
        Kind::Conditional(_) => form(
            "COND",
            parts.chunks(2).map(|both| (shapes.clause)(both[0].clone(), both[1].clone())).collect(),
        ),
        Kind::Lambda(variables, _) => form("LAMBDA", vec![names(variables), parts.remove(0)]),
        Kind::Label(name, _) => form("LABEL", vec![symbol(name), parts.remove(0)]),
        Kind::Assign(name, _) => form("SETQ", vec![symbol(name), parts.remove(0)]),
        Kind::Go(label) => form("GO", vec![symbol(label)]),
        Kind::Return(_) => form("RETURN", parts),
        Kind::Prog(variables, statements) => {
            let mut actions = parts.into_iter();
            // An atom would be taken for a label.
            let action = |action: Datum| {
                if matches!(action, Datum::Pair(_)) { action } else { form("ATOM", vec![action]) }
            };
            let lines = statements.iter().filter_map(|statement| match statement {
                Statement::Label(label) => Some(symbol(label)),
                Statement::Do(_) => actions.next().map(action),
            });
            form("PROG", std::iter::once(names(variables)).chain(lines).collect())
        }
        Kind::Malformed(reason) => return Err((expr.clone(), reason.clone())),
        Kind::Constant(_) => return Err((expr.clone(), "this constant has no text".to_owned())),
    })
}

//! What `eval` and `apply` amount to when their arguments are written out.

use super::Dialect;
use crate::syntax::ExprInner;
use crate::{Datum, Expr, Kind, Name, Options, Surroundings, Tree};

/// Reads a form that no machine holds, where these variables are bound.
pub fn with_variables<T>(
    options: &Options,
    variables: &[Name],
    read: impl FnOnce(&Surroundings<'_>) -> T,
) -> T {
    let (mode, nesting) = (options.mode, options.limits.nesting);
    read(&Surroundings {
        mode,
        nesting,
        is_bound: &|name| variables.contains(name),
        show: &|_| "this".to_owned(),
    })
}

pub(crate) fn has_built_in(dialect: &dyn Dialect, name: &Name) -> bool {
    dialect.builtins().iter().any(|builtin| Name::new(builtin.name) == *name)
}

/// Whether the library has a function of this spelling, built in or written out.
pub fn is_in_library(dialect: &dyn Dialect, spelling: &str) -> bool {
    let defines = |line: &str| line.strip_prefix(spelling).is_some_and(|rest| rest.starts_with(['[', ' ']));
    dialect.builtins().iter().any(|builtin| builtin.name == spelling)
        || dialect.library().iter().any(|text| text.lines().any(defines))
}

/// The function that a constant represents, if it does.
pub fn written_function(dialect: &dyn Dialect, options: &Options, form: &Expr) -> Option<Expr> {
    let form = Tree::Written(form.as_datum()?);
    with_variables(options, &[], |around| dialect.function(form, around).ok()?)
}

/// The expression that a call of the built-in function of this name means, if it is such a call.
/// Its free names are global ones, whatever variables are in sight of the call.
pub fn written_call(
    dialect: &dyn Dialect,
    options: &Options,
    name: &Name,
    arguments: &[Expr],
) -> Option<Expr> {
    (matches!(name.symbol(), "EVAL" | "APPLY") && has_built_in(dialect, name)).then_some(())?;
    let rules = dialect.rules(options.mode);
    let elements = |list: &Datum| {
        let (elements, last) = list.elements();
        (Some(last) == rules.end_of_list().as_ref())
            .then(|| elements.into_iter().cloned().collect::<Vec<_>>())
    };
    let eval = |form: &Expr, variables: &[Name]| {
        let form = Tree::Written(form.as_datum()?);
        with_variables(options, variables, |around| dialect.eval(form, around).ok())
    };
    let call = |function: Expr, values: Vec<Datum>| {
        Kind::Call(function, values.into_iter().map(Expr::from).collect()).into()
    };
    match (name.symbol(), arguments, rules.program_feature) {
        ("EVAL", [form], false) => eval(form, &[]),
        ("EVAL", [form, pairs], true) => {
            let binding = |pair: &Datum| match elements(pair)?.as_slice() {
                [Datum::Atom(variable), value] => Some((Name::of_symbol(variable), value.clone())),
                _ => None,
            };
            let (variables, values): (Vec<_>, Vec<_>) =
                elements(pairs.as_datum()?)?.iter().map(binding).collect::<Option<_>>()?;
            let body = eval(form, &variables)?;
            Some(if variables.is_empty() { body } else { call(Kind::Lambda(variables, body).into(), values) })
        }
        ("APPLY", [function, values], _) => {
            Some(call(written_function(dialect, options, function)?, elements(values.as_datum()?)?))
        }
        _ => None,
    }
}

//! What `eval` and `apply` amount to when their arguments are written out.

use super::Dialect;
use crate::{Datum, Expr, Kind, Name, Options, Surroundings, Tree};

/// The expression that a call of the built-in function of this name means, if it is such a call.
/// Its free names are global ones, whatever variables are in sight of the call.
pub fn written_call(
    dialect: &dyn Dialect,
    options: &Options,
    name: &Name,
    arguments: &[Expr],
) -> Option<Expr> {
    let is_built_in = || dialect.builtins().iter().any(|builtin| Name::new(builtin.name) == *name);
    (matches!(name.symbol(), "EVAL" | "APPLY") && is_built_in()).then_some(())?;
    let rules = dialect.rules(options.mode);
    let elements = |list: &Datum| {
        let (elements, last) = list.elements();
        (Some(last) == rules.end_of_list().as_ref())
            .then(|| elements.into_iter().cloned().collect::<Vec<_>>())
    };
    let read = |form: &Datum, variables: &[Name], is_function: bool| {
        let (mode, nesting) = (options.mode, options.limits.nesting);
        let around = Surroundings {
            mode,
            nesting,
            is_bound: &|name| variables.contains(name),
            show: &|_| "this".to_owned(),
        };
        let form = Tree::Written(form);
        if is_function { dialect.function(form, &around).ok()? } else { dialect.eval(form, &around).ok() }
    };
    let call = |function: Expr, values: Vec<Datum>| {
        Kind::Call(function, values.into_iter().map(Expr::from).collect()).into()
    };
    let arguments: Vec<&Datum> = arguments.iter().map(Expr::as_datum).collect::<Option<_>>()?;
    match (name.symbol(), &arguments[..], rules.program_feature) {
        ("EVAL", [form], false) => read(form, &[], false),
        ("EVAL", [form, pairs], true) => {
            let binding = |pair: &Datum| match elements(pair)?.as_slice() {
                [Datum::Atom(variable), value] => Some((Name::of_symbol(variable), value.clone())),
                _ => None,
            };
            let (variables, values): (Vec<_>, Vec<_>) =
                elements(pairs)?.iter().map(binding).collect::<Option<_>>()?;
            let body = read(form, &variables, false)?;
            Some(if variables.is_empty() { body } else { call(Kind::Lambda(variables, body).into(), values) })
        }
        ("APPLY", [function, values], _) => Some(call(read(function, &[], true)?, elements(values)?)),
        _ => None,
    }
}

//! Doing the work of `eval` and `apply` beforehand, where their forms are written out.

use crate::dialect::{has_built_in, written_call, written_function};
use crate::syntax::NameInner;
use crate::{Dialect, Expr, Kind, Name, Options, deeper};

pub(super) struct WrittenForms<'a> {
    pub(super) dialect: &'a dyn Dialect,
    pub(super) options: &'a Options,
    /// Whether the program gives the name a meaning of its own.
    pub(super) is_defined: &'a dyn Fn(&Name) -> bool,
}

impl WrittenForms<'_> {
    /// The expression, with what each such form means in its place. `variables` are those in sight.
    pub(super) fn replaced(&self, expr: &Expr, variables: &mut Vec<Name>) -> Expr {
        let outer = variables.len();
        variables.extend_from_slice(expr.bound_names());
        let expr = expr.map(|child| self.replaced(child, variables));
        variables.truncate(outer);
        self.call(&expr, variables).map_or_else(|| expr.clone(), |kind| Expr::new(kind, expr.span))
    }

    fn call(&self, call: &Expr, variables: &[Name]) -> Option<Kind> {
        let Kind::Call(function, arguments) = call.kind() else { return None };
        let name = function.as_name().filter(|name| !variables.contains(name) && !(self.is_defined)(name))?;
        // A form sees none of the variables.
        let placed = |meant: Expr| {
            let is_clear = !meant.free_names().iter().any(|name| variables.contains(name));
            is_clear.then(|| {
                Expr::new(deeper(|| self.replaced(&meant, &mut Vec::new())).kind().clone(), call.span)
            })
        };
        if let Some(meant) = written_call(self.dialect, self.options, name, arguments) {
            // No `go` or `return` can leave a form, so it becomes a function.
            let function = Kind::Label(Name::system(""), Kind::Lambda(Vec::new(), placed(meant)?).into());
            return Some(Kind::Call(function.into(), Vec::new()));
        }
        let ("APPLY", [applied, list]) = (name.symbol(), &arguments[..]) else { return None };
        let meant = written_function(self.dialect, self.options, applied)
            .filter(|_| has_built_in(self.dialect, name))?;
        Some(Kind::Call(function.clone(), vec![placed(meant)?, list.clone()]))
    }
}

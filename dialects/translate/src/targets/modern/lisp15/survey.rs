//! Which names of a `lisp15` program have a meaning that is known only when it runs.

use lisp704_core::inner::{ExprInner, ItemKindInner, NameInner};
use lisp704_core::{Constant, Datum, Expr, Kind, Name, Operator, Tree, deeper};
use rustc_hash::FxHashSet;

use crate::source::{Listing, Vocabulary};

/// The functions that evaluate forms, those that call an argument, and those that give meanings to names.
const EVALUATING: [&str; 5] = ["EVAL", "EVLIS", "EVALQUOTE", "ERRORSET", "SELECT"];
const APPLYING: [&str; 8] = ["APPLY", "MAP", "MAPCAR", "MAPCON", "MAPLIST", "SEARCH", "SASSOC", "PROP"];
const DEFINING: [&str; 5] = ["DEFINE", "CSET", "SET", "REMPROP", "TRACESET"];

pub(super) struct Survey {
    /// The names that some λ, label or prog binds.
    pub(super) bound: FxHashSet<Name>,
    pub(super) fexprs: FxHashSet<Name>,
}

/// The names that a call of DEFLIST or PUT makes FEXPRs.
fn fexprs_made(call: &Expr) -> Vec<Name> {
    let Kind::Call(function, arguments) = call.kind() else { return Vec::new() };
    let symbol = |datum| Name::of(Tree::Written(datum));
    let constants: Vec<&Datum> = arguments.iter().map_while(Expr::as_datum).collect();
    match (function.as_name().map(Name::symbol), &constants[..]) {
        (Some("DEFLIST"), [entries, indicator]) if indicator.is("FEXPR") => {
            entries.elements().0.into_iter().filter_map(|entry| symbol(entry.elements().0.first()?)).collect()
        }
        (Some("PUT"), [name, indicator, ..]) if indicator.is("FEXPR") => symbol(name).into_iter().collect(),
        _ => Vec::new(),
    }
}

impl Survey {
    pub(super) fn of(listing: &Listing) -> Self {
        let expressions: Vec<Expr> =
            listing.entries.iter().flat_map(|entry| entry.kind.expressions()).collect();
        let parts = || expressions.iter().flat_map(Expr::descendants);
        let mut fexprs: FxHashSet<Name> = parts().flat_map(fexprs_made).collect();
        let (defined, bound) =
            (listing.defined_names(), parts().flat_map(Expr::bound_names).cloned().collect());
        fexprs.extend(Some(Name::new("select")).filter(|name| !defined.contains(name)));
        Self { bound, fexprs }
    }

    fn is_fexpr_call(&self, expr: &Expr) -> bool {
        matches!(expr.kind(), Kind::Call(function, _) if function.as_name().is_some_and(|name| self.fexprs.contains(name)))
    }

    /// The expression with no FEXPR in it. A call of one is handed to `eval`, and so is a `prog` that it may leave.
    pub(super) fn plain(&self, expr: &Expr, source: &Vocabulary) -> Expr {
        let jumps =
            |call: &Expr| call.descendants().any(|part| matches!(part.kind(), Kind::Go(_) | Kind::Return(_)));
        let is_interpreted = match expr.kind() {
            Kind::Prog(..) => expr.descendants().any(|part| self.is_fexpr_call(part) && jumps(part)),
            _ => self.is_fexpr_call(expr),
        };
        match expr.kind() {
            _ if is_interpreted && let Some(form) = form_of(expr, source) => {
                Expr::new(Kind::Call(evaluator().into(), vec![form.into()]), expr.span)
            }
            Kind::NameOr(name, _) if self.bound.contains(name) => {
                Expr::new(Kind::Name(name.clone()), expr.span)
            }
            Kind::NameOr(_, constant) => Expr::new(Kind::Constant(constant.clone()), expr.span),
            // FUNCTION of a name closes it as FUNCTION of a λ does, and every λ that is a value is closed.
            Kind::Operation(Operator::Close, operands)
                if let [only] = &operands[..]
                    && only.parameters().is_some() =>
            {
                deeper(|| self.plain(only, source))
            }
            _ => expr.map(|child| self.plain(child, source)),
        }
    }
}

/// Stands for the library's `eval`, whatever the program defines.
pub(super) fn evaluator() -> Name {
    Name::new("eval").private()
}

pub(super) fn form_of(expr: &Expr, source: &Vocabulary) -> Option<Datum> {
    match expr.form() {
        Some(Constant::Written(form)) => Some(form.clone()),
        _ => source.dialect.represent(expr).ok(),
    }
}

pub(super) fn evaluates(name: &Name) -> bool {
    *name == evaluator() || EVALUATING.contains(&name.symbol())
}

pub(super) fn applies(name: &Name) -> bool {
    APPLYING.contains(&name.symbol())
}

pub(super) fn defines(name: &Name) -> bool {
    DEFINING.contains(&name.symbol())
}

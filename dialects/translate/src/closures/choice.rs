//! Which functions must become data.

use lisp704_core::inner::ExprInner;
use lisp704_core::{Expr, Kind, Name};
use rustc_hash::FxHashSet;

use super::Count;
use crate::build::Operation;
use crate::flow::Flow;
use crate::flow::kinds::DATA;
use crate::listing::Listing;
use crate::vocabulary::Vocabulary;

/// The function of a call that is no operation, and its arguments.
pub(super) fn as_call(expr: &Expr) -> Option<(&Expr, Count, &[Expr])> {
    match (expr.kind(), Operation::of_call(expr)) {
        (_, Some((Operation::CallVariadic, [function, list]))) => {
            Some((function, None, std::slice::from_ref(list)))
        }
        (Kind::Call(function, arguments), None) => Some((function, Some(arguments.len()), arguments)),
        _ => None,
    }
}

/// The variables of the places around a function that it uses.
pub(super) fn carried<'e>(function: &'e Expr, flow: &Flow<'_>) -> Vec<&'e Expr> {
    let mut free: FxHashSet<Name> = function.free_names().into_iter().collect();
    let inner = function
        .descendants()
        .flat_map(|part| flow.functions_of(part).filter(|_| part.parameters().is_some()));
    let own: FxHashSet<_> = inner.flat_map(|it| flow.parameters(it)).collect();
    let is_outer =
        |part: &&Expr| flow.global(part).is_none() && flow.binding(part).is_some_and(|it| !own.contains(&it));
    function
        .descendants()
        .filter(is_outer)
        .filter(|part| part.as_name().is_some_and(|name| free.remove(name)))
        .collect()
}

pub(super) fn choose(listing: &Listing, flow: &Flow<'_>, target: &Vocabulary) -> FxHashSet<usize> {
    let (has_strings, mut chosen) = (target.dialect.lexicon().strings, FxHashSet::default());
    // The functions of each of these must all be data, or none.
    let mut together: Vec<&Expr> =
        listing.parts().filter_map(as_call).map(|(function, ..)| function).collect();
    for (operation, arguments) in listing.parts().filter_map(Operation::of_call) {
        let held = match (operation, arguments) {
            (Operation::CallVariadic, _) => &[],
            (Operation::IsClosure, [x]) if !flow.may_be(x, DATA) => &[],
            (Operation::IsVariadic, [f])
                if flow.functions_of(f).all(|it| flow.is_variadic(it)) && !flow.may_be(f, DATA) =>
            {
                &[]
            }
            (Operation::IsClosure | Operation::IsVariadic | Operation::Data, _) => arguments,
            _ if has_strings => arguments,
            (Operation::Cons | Operation::Combine, _) if target.rules.has_null => &arguments[1..],
            _ => &[],
        };
        chosen.extend(held.iter().flat_map(|expr| flow.functions_of(expr)));
        together.extend(
            arguments.first().filter(|_| matches!(operation, Operation::IsClosure | Operation::IsVariadic)),
        );
    }
    let mut looked_into = FxHashSet::default();
    loop {
        let before = chosen.len();
        for function in
            chosen.clone().into_iter().filter(|&function| has_strings && looked_into.insert(function))
        {
            chosen.extend(
                carried(&flow.functions[function], flow).into_iter().flat_map(|it| flow.functions_of(it)),
            );
        }
        for expr in &together {
            if flow.functions_of(expr).any(|function| chosen.contains(&function)) {
                chosen.extend(flow.functions_of(expr));
            }
        }
        if chosen.len() == before {
            return chosen;
        }
    }
}

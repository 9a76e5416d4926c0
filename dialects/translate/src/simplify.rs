//! Saying things in the target's own words.

use lisp704_core::{Expr, Kind, Name, Operator};
use rustc_hash::FxHashSet;

use crate::build::{Operation, call, constant, joined, mark, marked, not};
use crate::flow::Flow;
use crate::flow::kinds::END;
use crate::listing::Listing;
use crate::vocabulary::Vocabulary;

/// The paper goes as far as `caddar`.
const LONGEST_PATH: usize = 4;

/// Chooses between the two meanings of `atom`, which differ only on the end of lists.
pub(crate) fn choose_atom_tests(listing: &mut Listing, flow: &Flow<'_>, target: &Vocabulary) {
    let has_symbol = target.rules.has_null && !target.dialect.lexicon().strings;
    let own = if has_symbol { Operation::Symbol } else { Operation::Atom };
    listing.change(|expr| atom_tests(expr, flow, own));
}

fn atom_tests(expr: &Expr, flow: &Flow<'_>, own: Operation) -> Expr {
    let changed = expr.map(|child| atom_tests(child, flow, own));
    match (expr.kind(), changed.kind()) {
        (_, Kind::Call(_, arguments))
            if let Some((Operation::Atom | Operation::Symbol, [x])) = Operation::of_call(expr)
                && !flow.may_be(x, END) =>
        {
            own.on(arguments.clone())
        }
        // null[x] ∨ atom[x] is the paper's atom[x], and so for ¬null[x] ∧ ¬atom[x].
        (Kind::Operation(sign @ (Operator::And | Operator::Or), old), Kind::Operation(_, new))
            if own == Operation::Atom =>
        {
            let mut operands: Vec<Expr> = Vec::new();
            let mut previous: Option<(Operation, &[Expr])> = None;
            for (old, new) in old.iter().zip(new) {
                let test = negated(old, *sign).and_then(Operation::of_call);
                let is_half_of_atom = match (previous, test) {
                    (Some((Operation::Null, [x])), Some((Operation::Atom | Operation::Symbol, [y])))
                    | (Some((Operation::Atom | Operation::Symbol, [x])), Some((Operation::Null, [y]))) => {
                        flow.are_same(x, y)
                    }
                    _ => false,
                };
                previous = test.filter(|_| !is_half_of_atom);
                match negated(new, *sign).and_then(Operation::of_call).filter(|_| is_half_of_atom) {
                    Some((_, x)) => {
                        let whole = Operation::Atom.on(x.to_vec());
                        operands.pop();
                        operands.push(if *sign == Operator::Or { whole } else { not(whole) });
                    }
                    None => operands.push(new.clone()),
                }
            }
            joined(*sign, operands)
        }
        _ => changed,
    }
}

/// An operand of ∨, or what an operand of ∧ denies.
fn negated(operand: &Expr, sign: Operator) -> Option<&Expr> {
    match operand.kind() {
        _ if sign == Operator::Or => Some(operand),
        Kind::Operation(Operator::Not, inner) => inner.first(),
        _ => None,
    }
}

/// Writes `cadr` and its kin, and `list`, if the target has them and the program has no other use for the name.
pub(crate) fn abbreviate(listing: &mut Listing, target: &Vocabulary) {
    let taken: FxHashSet<Name> = crate::names::all_names(listing).into_iter().collect();
    let is_free = |name: &Name| !taken.contains(name) && target.knows(name);
    if target.knows(&Name::new("list")) {
        listing.change(|expr| abbreviated(expr, &is_free));
    }
}

fn abbreviated(expr: &Expr, is_free: &dyn Fn(&Name) -> bool) -> Expr {
    let (mut path, mut inner) = (String::new(), expr);
    while let Some((operation, [pair])) = Operation::of_call(inner)
        && let Some(half) = operation.half().filter(|_| path.len() < LONGEST_PATH)
    {
        path.push(['a', 'd'][half]);
        inner = pair;
    }
    let (mut elements, mut end) = (Vec::new(), expr);
    while let Some((Operation::Cons | Operation::Combine, [first, rest])) = Operation::of_call(end) {
        elements.push(first);
        end = rest;
    }
    let each = |part: &Expr| lisp704_core::deeper(|| abbreviated(part, is_free));
    let (composition, list) = (format!("c{path}r"), Name::new("list"));
    match elements.len() {
        0 if path.len() > 1 && is_free(&Name::new(&composition)) => {
            call(marked(mark::TARGET, &composition), vec![each(inner)])
        }
        0 => expr.map(each),
        2.. if constant(end).is_some_and(|end| end.is("NIL")) && is_free(&list) => {
            call(marked(mark::TARGET, "list"), elements.into_iter().map(each).collect())
        }
        _ => elements.into_iter().rfold(each(end), |rest, first| Operation::Cons.on(vec![each(first), rest])),
    }
}

//! Lexical scope in a dialect whose variables are dynamic.
//!
//! A λ there is closed over the bindings of its place, so only two things can go wrong: a
//! variable may hide a global name from a function that is called, and a label is not closed.

use lisp704_core::inner::ExprInner;
use lisp704_core::{Expr, Kind, Name, deeper};
use rustc_hash::FxHashSet;

use crate::build::{call, constant, lambda, references, substitute};
use crate::listing::Listing;
use crate::names::{Fresh, Renaming};
use crate::vocabulary::Vocabulary;

pub(crate) fn keep_lexical(listing: &mut Listing, target: &Vocabulary) {
    let globals: FxHashSet<Name> = listing.free_names().collect();
    let (mut fresh, mut renaming) = (Fresh::new(listing), Renaming::default());
    for name in listing
        .parts()
        .flat_map(Expr::bound_names)
        .filter(|name| globals.contains(name) && !target.is_elementary(name))
    {
        renaming
            .variables
            .entry(name.clone())
            .or_insert_with(|| fresh.name(name.symbol(), |new| target.knows(new)));
    }
    renaming.apply(listing);
    let mut closer = Closer { target, fresh, bound: Vec::new() };
    listing.change(|expr| closer.expression(expr));
}

struct Closer<'a> {
    target: &'a Vocabulary,
    fresh: Fresh,
    /// Each name in sight, with its number of arguments if it is a label.
    bound: Vec<(Name, Option<usize>)>,
}

impl Closer<'_> {
    /// Renames the variables that would hide a label's free ones from its recursive calls, if any would.
    fn unshadow(&mut self, expr: &Expr, free: &[Name]) -> Option<Expr> {
        if !expr.descendants().flat_map(Expr::bound_names).any(|name| free.contains(name)) {
            return None;
        }
        let mut names = expr.bound_names().to_vec();
        let mut inside = expr.map(|child| self.unshadow(child, free).unwrap_or_else(|| child.clone()));
        for name in names.iter_mut().filter(|name| free.contains(name)) {
            let old = std::mem::replace(name, self.fresh.name(name.symbol(), |new| self.target.knows(new)));
            inside = inside.map(|body| substitute(body, &[(&old, &name.clone().into())]));
        }
        Some(match inside.kind() {
            Kind::Lambda(_, body) => lambda(names, body.clone()),
            Kind::Label(_, body) => Kind::Label(names.remove(0), body.clone()).into(),
            _ => inside,
        })
    }

    fn expression(&mut self, expr: &Expr) -> Expr {
        let outer = self.bound.len();
        match expr.kind() {
            // Written alone, the atom F would be read as NIL.
            Kind::Constant(_)
                if let Some(datum) =
                    constant(expr).filter(|&datum| self.target.dialect.operand(datum.clone()) != *datum) =>
            {
                let list = lisp704_core::Datum::pair(datum.clone(), lisp704_core::Datum::atom("NIL"));
                return call(Name::new("car"), vec![list.into()]);
            }
            Kind::Name(name)
                if let Some(&(_, Some(arity))) = self.bound.iter().rfind(|(bound, _)| bound == name) =>
            {
                let variables: Vec<Name> = (0..arity).map(|_| self.fresh.name("x", |_| false)).collect();
                return lambda(variables.clone(), call(expr.clone(), references(&variables)));
            }
            Kind::Call(function, arguments) if function.as_name().is_some() => {
                return call(
                    function.clone(),
                    arguments.iter().map(|argument| deeper(|| self.expression(argument))).collect(),
                );
            }
            Kind::Label(..) if let Some(renamed) = self.unshadow(expr, &expr.free_names()) => {
                return deeper(|| self.expression(&renamed));
            }
            Kind::Label(name, _) => self.bound.push((name.clone(), expr.parameters().map(<[Name]>::len))),
            _ => self.bound.extend(expr.bound_names().iter().map(|name| (name.clone(), None))),
        }
        let changed = expr.map(|child| self.expression(child));
        self.bound.truncate(outer);
        changed
    }
}

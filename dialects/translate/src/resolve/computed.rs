//! Calls whose function may be data, or may take any number of arguments.
//!
//! Such a call is handed to the universal function. That lets more values flow, so the program is
//! analysed again, until no more are found. What then proves simpler than it might have been is simplified.

use lisp704_core::inner::has_room_for;
use lisp704_core::{Diagnostic, Expr, Kind, Limit, Name, Scope};
use rustc_hash::FxHashSet;

use super::Resolver;
use crate::build::{
    Carried, Operation, call, conditional, has_mark, in_place_of, is_function, is_simple, lambda, mark,
    marked,
};
use crate::flow::Flow;
use crate::flow::kinds::{CODE, DATA, FORM, FUNCTION, UNCARRIED, UNKNOWN};
use crate::listing::{Entry, Listing};

struct Round<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    flow: &'r Flow<'a>,
    listing: &'r Listing,
    in_sight: Vec<Name>,
    /// Whether functions may have to become data.
    tests_closures: bool,
    has_changed: bool,
}

/// The arguments, if it is a call of this marked name.
fn call_of<'e>(expr: &'e Expr, mark: char, name: &str) -> Option<&'e [Expr]> {
    let Kind::Call(function, arguments) = expr.kind() else { return None };
    (function.as_name()?.symbol().strip_prefix(mark) == Some(name)).then_some(arguments)
}

/// Whether every call is plainly that of a λ, so that there is nothing to look for.
fn is_first_order(listing: &Listing) -> bool {
    let data = listing
        .entries
        .iter()
        .filter_map(Entry::defined)
        .filter(|(_, value)| !is_function(value) || crate::build::is_variadic(value));
    let variables =
        listing.parts().filter(|part| matches!(part.kind(), Kind::Lambda(..))).flat_map(Expr::bound_names);
    let doubtful: FxHashSet<&Name> = data.map(|(name, _)| name).chain(variables).collect();
    listing.parts().all(|part| match part.kind() {
        Kind::Call(function, _) => {
            function.as_name().map_or_else(|| is_function(function), |name| !doubtful.contains(name))
        }
        _ => true,
    })
}

impl Resolver<'_> {
    pub(super) fn carry_computed(&mut self, listing: &mut Listing) -> Carried<()> {
        self.complete(listing)?;
        if is_first_order(listing) {
            return Ok(());
        }
        loop {
            let flow = Flow::of(listing, self.source, self.target);
            let looked_up =
                listing.parts().filter_map(|part| call_of(part, mark::LIBRARY, "GLOBAL")).flatten();
            let looked_up = looked_up.fold(0, |kinds, symbol| kinds | flow.kinds(symbol));
            if looked_up & UNCARRIED != 0
                && let Some(refusal) = self.refusal_of_forms(listing)
            {
                return Err(refusal);
            }
            let tests_closures = listing.parts().any(|part| {
                matches!(Operation::of_call(part), Some((Operation::IsClosure | Operation::IsVariadic, _)))
            });
            let mut round = Round {
                resolver: self,
                flow: &flow,
                listing,
                in_sight: Vec::new(),
                tests_closures,
                has_changed: false,
            };
            let mut changed = listing.entries.clone();
            for entry in changed
                .iter_mut()
                .filter(|entry| !entry.defined().is_some_and(|(name, _)| has_mark(name, mark::UNIVERSAL)))
            {
                entry.change(|expr| round.expression(expr))?;
            }
            let opens = looked_up & UNKNOWN != 0 && !round.resolver.symbols.are_open;
            if !round.has_changed && !opens {
                listing.change(|expr| self.settled(expr, &flow));
                return self.follow_definitions(listing);
            }
            listing.entries = changed;
            self.symbols.are_open |= opens;
            if opens && let Some(index) = listing.position_of(&marked(mark::LIBRARY, "global")) {
                let table = self.table(&Name::new("global"), listing)?;
                listing.entries[index].map(|_| table.clone());
            }
            self.complete(listing)?;
        }
    }

    fn settled(&self, expr: &Expr, flow: &Flow<'_>) -> Expr {
        let changed = expr.map(|child| self.settled(child, flow));
        let has_variadic = |function: &Expr| flow.functions_of(function).any(|it| flow.is_variadic(it));
        let simpler = match (expr.kind(), changed.kind()) {
            (Kind::Call(_, old), Kind::Call(function, new))
                if Operation::named(function) == Some(Operation::Otherwise) =>
            {
                let x = Name::new("x");
                match new[0].clone() {
                    function if flow.may_be(&old[0], FUNCTION) => function,
                    value if is_simple(&value) => lambda(Vec::new(), value),
                    value => call(lambda(vec![x.clone()], lambda(Vec::new(), x.into())), vec![value]),
                }
            }
            (_, Kind::Call(_, new))
                if let Some([function, _]) = call_of(expr, mark::LIBRARY, "APPLY")
                    && !flow.may_be(function, CODE)
                    && !has_variadic(function)
                    && let Some(arguments) = self.elements(&new[1]) =>
            {
                call(new[0].clone(), arguments)
            }
            // `spread` keeps a clause for each number of arguments that its functions take.
            (Kind::Conditional(old), Kind::Conditional(new))
                if let Some((Operation::IsVariadic, [function])) = Operation::of_call(&old[0].0) =>
            {
                let is_needed = |index: usize| match old[index].1.kind() {
                    Kind::Call(_, arguments) if index > 0 => {
                        flow.may_be(function, UNKNOWN)
                            || flow.callees(function, arguments.len()).next().is_some()
                    }
                    _ => has_variadic(function),
                };
                conditional(
                    (0..new.len())
                        .filter(|&index| is_needed(index))
                        .map(|index| new[index].clone())
                        .collect(),
                )
            }
            _ => return changed,
        };
        in_place_of(expr, &simpler)
    }
}

impl Round<'_, '_> {
    fn expression(&mut self, expr: &Expr) -> Carried {
        let outer = self.in_sight.len();
        self.in_sight.extend_from_slice(expr.bound_names());
        let callee = if let Kind::Call(function, _) = expr.kind() {
            function.as_name().map(|_| function.identity())
        } else {
            None
        };
        let changed = expr.try_map(|child| {
            if Some(child.identity()) == callee { Ok(child.clone()) } else { self.expression(child) }
        });
        self.in_sight.truncate(outer);
        let changed = changed?;
        let general = self.general(expr, &changed)?;
        self.has_changed |= general.is_some();
        Ok(general.map_or(changed, |general| in_place_of(expr, &general)))
    }

    /// What must be written for an expression, if it cannot stay as it is. `new` has its parts rewritten.
    fn general(&mut self, old: &Expr, new: &Expr) -> Carried<Option<Expr>> {
        if let Some(builtin) = old
            .as_name()
            .and_then(|name| name.symbol().strip_prefix(mark::TARGET))
            .filter(|_| self.tests_closures)
        {
            return self.resolver.wrapped_builtin(&Name::new(builtin), old).map(Some);
        }
        let (Kind::Call(function, given), Kind::Call(new_function, arguments)) = (old.kind(), new.kind())
        else {
            return Ok(None);
        };
        let flow = self.flow;
        Ok(Some(match Operation::named(function) {
            Some(Operation::Otherwise)
                if flow.may_be(&given[0], FORM)
                    || flow.may_be(&given[0], FUNCTION) && flow.may_be(&given[0], DATA) =>
            {
                self.resolver.helper("otherwise", arguments.clone())?
            }
            None if call_of(old, mark::UNIVERSAL, "SPREAD").is_some() && flow.may_be(&given[0], CODE) => {
                self.apply(arguments[0].clone(), arguments[1].clone(), &[])?
            }
            None if flow.may_be(function, CODE)
                || flow.functions_of(function).any(|it| flow.is_variadic(it)) =>
            {
                // The list is nested as deep as it is long.
                if let Some(depth) = (0..arguments.len()).find(|&depth| !has_room_for(depth)) {
                    return Err(Diagnostic::new(Limit::HostStack(depth as u32).to_string(), old.span));
                }
                let mut list = self.resolver.helper("no_more", Vec::new())?;
                for argument in arguments.iter().rev() {
                    list = self.resolver.helper("more", vec![argument.clone(), list])?;
                }
                match flow.may_be(function, CODE) {
                    true => self.apply(new_function.clone(), list, &self.in_sight.clone())?,
                    false => self.resolver.helper("spread", vec![new_function.clone(), list])?,
                }
            }
            _ => return Ok(None),
        }))
    }

    /// Has the universal function apply what may be data. A form can see the variables whose symbols it may hold.
    fn apply(&mut self, function: Expr, list: Expr, in_sight: &[Name]) -> Carried {
        if self.resolver.source.rules.scope != Scope::CallersPairs {
            return self.resolver.helper("apply_to", vec![function, list]);
        }
        let (mut pairs, mut seen) = (Vec::new(), FxHashSet::default());
        for variable in in_sight.iter().rev() {
            let symbol = self.listing.symbol(variable);
            if self.resolver.symbols.is_mentioned(symbol) && seen.insert(variable) {
                pairs.push(
                    self.resolver
                        .helper("list", vec![self.resolver.symbol(symbol), variable.clone().into()])?,
                );
            }
        }
        let pairs = self.resolver.helper("list", pairs)?;
        self.resolver.helper("apply_on", vec![function, list, pairs])
    }
}

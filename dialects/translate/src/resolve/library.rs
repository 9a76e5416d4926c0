//! What becomes of a name that the user has not given a meaning.

use lisp704_core::inner::{written_call, written_function};
use lisp704_core::{Arity, Datum, Expr, Kind, Mode, Name, Operator, deeper};

use super::Resolver;
use crate::build::{
    Carried, Operation, atom, call, constant, in_place_of, lambda, mark, marked, references, substitute,
    truth, undefined, variables,
};

/// A longer call of `list` is made in halves, lest it be nested too deeply.
const LONGEST_LIST: usize = 64;

impl Resolver<'_> {
    /// Such a name, used as a value.
    pub(super) fn library_value(&mut self, name: &Name, expr: &Expr) -> Carried {
        let connective = Operator::connective(name).map(|sign| 1 + usize::from(sign != Operator::Not));
        let arity = match name.symbol() {
            "NULL" if self.source.knows(name) => Some(1),
            "SEARCH" if self.source.knows(name) => Some(4),
            _ => (self.source.rules.elementary_named(name, Mode::default()).map(|function| function.arity()))
                .or(connective)
                .or(self.source.numeric_predicate(name))
                .or(self.source.derived_function(name).map(|_| 1)),
        };
        match arity.map(variables) {
            Some(variables) => {
                let body = Expr::new(Kind::Call(name.clone().into(), references(&variables)), expr.span);
                // The library's meaning is wanted, even if the user gives the name another.
                let was_users = self.defined.remove(name);
                let value = self.expression(&lambda(variables, body));
                if was_users {
                    self.defined.insert(name.clone());
                }
                value
            }
            None => self.library_name(name, expr),
        }
    }

    fn library_name(&mut self, name: &Name, expr: &Expr) -> Carried {
        if let Some(refusal) = self.refusal_of(name, expr) {
            return Err(refusal);
        }
        let is_visible = self.in_library.is_some() || self.source.knows(name);
        Ok(match is_visible.then(|| self.wanted(name)).flatten() {
            Some(own) => own.into(),
            None if self.source.builtin(name).is_some() => marked(mark::TARGET, name.symbol()).into(),
            None => name.clone().into(),
        })
    }

    /// A built-in function of the target's as a λ, which unlike it can be made into data.
    pub(super) fn wrapped_builtin(&mut self, name: &Name, expr: &Expr) -> Carried {
        match self.source.builtin(name).map(|subr| subr.builtin.arity) {
            Some(Arity::Exactly(count)) => {
                let variables = variables(count);
                Ok(lambda(variables.clone(), call(expr.clone(), references(&variables))))
            }
            _ => Ok(self
                .wanted(&Name::new(if name.symbol() == "PLUS" { "sum" } else { "product" }))
                .map_or_else(undefined, Expr::from)),
        }
    }

    /// A call of one of the functions that only the library and the translator can see.
    pub(super) fn helper(&mut self, name: &str, arguments: Vec<Expr>) -> Carried {
        let name = Name::new(name);
        self.as_part_of(Some(&name), |this| this.library_call(&name, arguments, &undefined()))
    }

    pub(super) fn library_call(&mut self, name: &Name, mut arguments: Vec<Expr>, expr: &Expr) -> Carried {
        if let Some(function) = self.source.derived_function(name).or_else(|| self.short_helper(name)) {
            let function = self.expression(&function)?;
            return Ok(match function.kind() {
                Kind::Lambda(variables, body) if variables.len() == arguments.len() => {
                    substitute(body, &variables.iter().zip(&arguments).collect::<Vec<_>>())
                }
                _ => call(function, arguments),
            });
        }
        let is_in = |function: &str| self.in_library.as_ref().is_some_and(|own| own.symbol() == function);
        match (name.symbol(), &mut arguments[..]) {
            ("VARIADIC", [function])
                if self.in_library.is_some()
                    && let Kind::Lambda(own, body) = function.kind() =>
            {
                let all = marked(mark::ALL_ARGUMENTS, own[0].symbol());
                return Ok(lambda(vec![all.clone()], substitute(body, &[(&own[0], &all.into())])));
            }
            ("IS_CLOSURE" | "LINK" | "HEAD" | "TAIL", _)
                if self.in_library.is_some()
                    && let Ok(operation) = name.symbol().parse::<Operation>() =>
            {
                return Ok(operation.on(arguments));
            }
            _ if !self.source.knows(name) => {}
            // Only a wrong number of operands keeps a connective from being one.
            _ if Operator::connective(name).is_some() => return Ok(undefined()),
            ("NULL", [_]) => return Ok(Operation::Null.on(arguments)),
            ("LIST", _) => return self.list(arguments),
            // The last argument of `search` is always made a function.
            ("FUNCTIONP", _) if is_in("SEARCH") => return Ok(truth(true)),
            ("SEARCH", [_, _, _, last]) if !is_in("SEARCH") => {
                *last = in_place_of(last, &Operation::Otherwise.on(vec![last.clone()]));
            }
            ("EVAL" | "APPLY", given)
                if let Some(meaning) = written_call(self.source.dialect, self.options, name, given)
                    .filter(|it| self.can_stand_here(it)) =>
            {
                return self.expression(&meaning);
            }
            ("APPLY", [function, _])
                if let Some(meaning) = written_function(self.source.dialect, self.options, function)
                    .filter(|it| self.can_stand_here(it)) =>
            {
                *function = self.expression(&meaning)?;
            }
            _ => {}
        }
        Ok(call(self.library_name(name, expr)?, arguments))
    }

    fn list(&mut self, mut elements: Vec<Expr>) -> Carried {
        if elements.len() <= LONGEST_LIST {
            return Ok(elements
                .into_iter()
                .rfold(atom("NIL"), |rest, first| Operation::Cons.on(vec![first, rest])));
        }
        if let Some(data) =
            elements.iter().map(|element| constant(element).cloned()).collect::<Option<Vec<_>>>()
        {
            return Ok(Datum::list(data, Datum::atom("NIL")).into());
        }
        let later = elements.split_off(elements.len() / 2);
        let halves = vec![self.list(elements)?, self.list(later)?];
        self.helper("append", halves)
    }

    /// The elements of a list that is written out.
    pub(super) fn elements(&self, list: &Expr) -> Option<Vec<Expr>> {
        if let Some((Operation::Cons, [first, rest])) =
            Operation::of_call(list).filter(|_| self.source.rules.end.is_some())
        {
            return Some([vec![first.clone()], deeper(|| self.elements(rest))?].concat());
        }
        let (elements, last) = constant(list)?.elements();
        (Some(last) == self.source.rules.end_of_list().as_ref())
            .then(|| elements.into_iter().cloned().map(Expr::from).collect())
    }

    /// Whether a form means here what it means to `eval`, which sees none of the variables of this place.
    /// It has also missed the earlier stages, so it must not need them.
    fn can_stand_here(&self, meaning: &Expr) -> bool {
        let is_plain = |part: &Expr| {
            !crate::recursive::is_program_feature(part)
                && !matches!(part.kind(), Kind::Malformed(_))
                && part.bound_names().iter().chain(part.as_name()).all(crate::names::is_ordinary)
        };
        meaning.descendants().all(is_plain)
            && !meaning.free_names().iter().any(|name| self.bound.contains(name))
    }
}

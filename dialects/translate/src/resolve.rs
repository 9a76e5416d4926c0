//! Making a program stand alone: its elementary functions become the common operations, the
//! library functions that it uses are written into it, and what cannot be carried is refused.

use lisp704_core::{Datum, Diagnostic, Expr, Kind, Mode, Name, Operator, Options, Tree};
use rustc_hash::FxHashSet;

use crate::build::{
    Carried, Operation, atom, call, constant, lambda, mark, marked, references, truth, undefined, variables,
};
use crate::listing::{Entry, Listing, with_surroundings};
use crate::vocabulary::Vocabulary;

/// Wraps the last argument of `search`, which is called if it is a function and else returned.
pub(crate) const OTHERWISE: &str = "@OTHERWISE";

struct Resolver<'a> {
    source: &'a Vocabulary,
    target: &'a Vocabulary,
    options: &'a Options,
    defined: FxHashSet<Name>,
    bound: Vec<Name>,
    in_library: bool,
    /// Library functions that are used, in the order met.
    wanted: Vec<Name>,
}

pub(crate) fn resolve(
    listing: &mut Listing,
    source: &Vocabulary,
    target: &Vocabulary,
    options: &Options,
) -> Result<(), Vec<Diagnostic>> {
    let (defined, early) = (listing.defined_names(), listing.names_used_undefined());
    let mut redefined: Vec<Name> =
        early.into_iter().filter(|name| defined.contains(name) && source.knows(name)).collect();
    redefined.sort();
    let mut resolver = Resolver {
        source,
        target,
        options,
        defined,
        bound: Vec::new(),
        in_library: false,
        wanted: Vec::new(),
    };
    listing.try_change(|expr| resolver.expression(expr))?;
    resolver.defined.clear();
    resolver.in_library = true;
    // Until the user's definition is reached, such a name means the library's function.
    let mut helpers = Vec::new();
    for name in redefined {
        let value = resolver.expression(&name.clone().into()).map_err(|_| {
            let definition = listing.entries.iter().filter_map(Entry::defined).find(|(own, _)| **own == name);
            let what = format!("the library's `{name}`, which is used before it is redefined,");
            vec![resolver.refusal(
                &what,
                "give the new function another name",
                definition.map_or(&undefined(), |(_, value)| value),
            )]
        })?;
        helpers.push(Entry::definition(name, value, ""));
    }
    let mut library = Vec::new();
    while let Some(name) = resolver.wanted.get(library.len()).cloned() {
        let definition = source
            .library_function(&name)
            .map_or_else(|| Ok(undefined()), |value| resolver.expression(value));
        library.push(Entry::definition(
            marked(mark::LIBRARY, name.symbol()),
            definition.map_err(|refusal| vec![refusal])?,
            "",
        ));
    }
    if let Some(first) = library.first_mut() {
        first.above = format!("# From {}'s library.\n", source.name);
    }
    library.extend(helpers);
    listing.prepend(library);
    Ok(())
}

impl Resolver<'_> {
    fn refusal(&self, what: &str, why: &str, expr: &Expr) -> Diagnostic {
        let mut refusal =
            Diagnostic::new(format!("{what} cannot be translated to {}", self.target.name), expr.span);
        refusal.notes.push(why.to_owned());
        refusal
    }

    fn is_users(&self, name: &Name) -> bool {
        self.defined.contains(name) || self.bound.iter().rev().any(|variable| variable == name)
    }

    fn operation(&self, name: &Name) -> Option<Operation> {
        self.source.rules.elementary_named(name, Mode::default()).map(Operation::of_elementary)
    }

    fn each(&mut self, all: &[Expr]) -> Carried<Vec<Expr>> {
        all.iter().map(|expr| self.expression(expr)).collect()
    }

    /// Every part of the result is new, so that the analysis can tell parts by their identity.
    fn expression(&mut self, expr: &Expr) -> Carried {
        let resolved = match expr.kind() {
            Kind::Name(name) if !self.is_users(name) => self.library_value(name, expr)?,
            Kind::Call(function, arguments) => match function.as_name() {
                Some(name) if self.operation(name).is_some() || !self.is_users(name) => {
                    self.library_call(name, arguments, expr)?
                }
                _ => call(self.expression(function)?, self.each(arguments)?),
            },
            Kind::Operation(operator, operands) => self.operator(*operator, operands, expr)?,
            Kind::Conditional(clauses) if clauses.is_empty() => undefined(),
            Kind::Malformed(_) => undefined(),
            Kind::Constant(_) if self.confuses_numbers(expr) => {
                return Err(self.refusal(
                    "a whole number written as a float",
                    "it equals an integer, and as atoms the two would differ",
                    expr,
                ));
            }
            _ => {
                let outer = self.bound.len();
                self.bound.extend_from_slice(expr.bound_names());
                let resolved = expr.try_map(|child| self.expression(child));
                self.bound.truncate(outer);
                resolved?
            }
        };
        Ok(Expr::new(resolved.kind().clone(), expr.span))
    }

    fn confuses_numbers(&self, expr: &Expr) -> bool {
        let is_whole_float = |leaf: &Datum| matches!(leaf, Datum::Number(lisp704_core::Number::Float(float)) if float.fract() == 0.0);
        !self.target.rules.program_feature
            && constant(expr).is_some_and(|datum| datum.leaves().any(is_whole_float))
    }

    fn operator(&mut self, operator: Operator, operands: &[Expr], expr: &Expr) -> Carried {
        Ok(match (operator, operands) {
            _ if !operator.admits(operands.len()) => undefined(),
            (Operator::And | Operator::Or, []) => {
                let names = if operator == Operator::And {
                    self.source.rules.truth.yes
                } else {
                    self.source.rules.truth.no
                };
                atom(names[0])
            }
            (Operator::And | Operator::Or, [only]) => self.expression(only)?,
            (Operator::Equal, _) => self.elementary(Operation::Eq, operands)?,
            (Operator::NotEqual, _) => {
                Kind::Operation(Operator::Not, vec![self.elementary(Operation::Eq, operands)?]).into()
            }
            _ if operator.is_connective()
                || self.source.rules.program_feature && self.target.rules.program_feature =>
            {
                Kind::Operation(operator, self.each(operands)?).into()
            }
            _ if !self.source.rules.program_feature => undefined(),
            _ => return Err(self.refusal("arithmetic", "there are no numbers in that dialect", expr)),
        })
    }

    fn elementary(&mut self, operation: Operation, arguments: &[Expr]) -> Carried {
        let arguments = self.each(arguments)?;
        Ok(if arguments.len() == operation.arity() { call(operation.name(), arguments) } else { undefined() })
    }

    /// A name that the user has not given a meaning, used as a value.
    fn library_value(&mut self, name: &Name, expr: &Expr) -> Carried {
        let connective = Operator::connective(name).map(|sign| 1 + usize::from(sign != Operator::Not));
        let arity = match name.symbol() {
            "NULL" | "NUMBERP" if self.source.knows(name) => Some(1),
            "LESSP" | "GREATERP" if self.source.knows(name) => Some(2),
            "LIST" | "SEARCH" if self.source.knows(name) => {
                return Err(self.refusal(
                    &format!("`{name}` as a value"),
                    "call it by name, or pass a λ that does",
                    expr,
                ));
            }
            _ => self
                .operation(name)
                .map(Operation::arity)
                .or(connective)
                .or(self.source.derived_function(name).map(|_| 1)),
        };
        match arity.map(variables) {
            Some(variables) => {
                let outer = self.bound.len();
                self.bound.extend_from_slice(&variables);
                let body = self.library_call(name, &references(&variables), expr);
                self.bound.truncate(outer);
                Ok(lambda(variables, body?))
            }
            None => self.library_name(name, expr),
        }
    }

    fn library_name(&mut self, name: &Name, expr: &Expr) -> Carried {
        if self.source.library_function(name).is_some() {
            if !self.wanted.contains(name) {
                self.wanted.push(name.clone());
            }
            Ok(marked(mark::LIBRARY, name.symbol()).into())
        } else if self.source.is_builtin(name) {
            self.builtin(name, expr)
        } else {
            Ok(name.clone().into())
        }
    }

    fn builtin(&self, name: &Name, expr: &Expr) -> Carried {
        let (what, why) = match name.symbol() {
            "EVAL" | "APPLY" => {
                return Err(self.refusal(
                    &format!("`{name}` of a computed form"),
                    "which program a form stands for is known only when it is a constant",
                    expr,
                ));
            }
            "FUNCTIONP" | "TRACE" | "UNTRACE" | "COMPILE" => {
                (format!("`{name}`"), "it is about the source's own functions")
            }
            _ if self.target.is_builtin(name) => return Ok(marked(mark::TARGET, name.symbol()).into()),
            "GET" | "PUT" => (format!("`{name}`"), "there are no property lists in that dialect"),
            "READ" | "PRINT" => (format!("`{name}`"), "there is no reading or printing in that dialect"),
            _ => (format!("arithmetic (`{name}`)"), "there are no numbers in that dialect"),
        };
        Err(self.refusal(&what, why, expr))
    }

    fn library_call(&mut self, name: &Name, arguments: &[Expr], expr: &Expr) -> Carried {
        if let Some(operation) = self.operation(name) {
            return self.elementary(operation, arguments);
        }
        if let Some(operator) = Operator::connective(name) {
            return self.operator(operator, arguments, expr);
        }
        if let Some(Kind::Lambda(variables, body)) =
            self.source.derived_function(name).as_ref().map(Expr::kind)
        {
            let [argument] = arguments else { return Ok(undefined()) };
            return self.expression(&crate::build::substitute(body, &[(&variables[0], argument)]));
        }
        match (name.symbol(), arguments) {
            _ if !self.source.knows(name) => {}
            ("NULL", _) => return self.elementary(Operation::Null, arguments),
            ("LIST", _) if arguments.len() < self.options.limits.nesting as usize => {
                let cons = |rest, first| call(Operation::Cons.name(), vec![first, rest]);
                return Ok(self.each(arguments)?.into_iter().rfold(atom("NIL"), cons));
            }
            // Only the library's `search` asks, and its last argument is always made a function.
            ("FUNCTIONP", _) if self.in_library => return Ok(truth(true)),
            ("SEARCH", [_, _, _, _]) if !self.in_library => {
                let mut arguments = self.each(arguments)?;
                arguments[3] = Expr::new(
                    Kind::Call(Name::of_symbol(OTHERWISE).into(), vec![arguments[3].clone()]),
                    arguments[3].span,
                );
                return Ok(call(self.library_name(name, expr)?, arguments));
            }
            // A form sees the global names, not the variables of the place where eval is called.
            ("EVAL" | "APPLY", _)
                if let Some(meaning) = self.constant_form(name, arguments)
                    && !meaning.free_names().iter().any(|name| self.bound.contains(name)) =>
            {
                return self.expression(&meaning);
            }
            _ => {}
        }
        Ok(call(self.library_name(name, expr)?, self.each(arguments)?))
    }

    /// What `eval` or `apply` amounts to when the form is written out.
    fn constant_form(&self, name: &Name, arguments: &[Expr]) -> Option<Expr> {
        let (dialect, end) = (self.source.dialect, self.source.rules.end_of_list());
        let elements = |list: &Datum| {
            let (elements, last) = list.elements();
            (Some(last) == end.as_ref()).then(|| elements.into_iter().cloned().collect::<Vec<_>>())
        };
        let eval = |form: &Expr, variables: &[Name]| {
            let form = Tree::Written(constant(form)?);
            with_surroundings(self.options, variables, |around| dialect.eval(form, around).ok())
        };
        match (name.symbol(), arguments, self.source.rules.program_feature) {
            ("EVAL", [form], false) => eval(form, &[]),
            ("EVAL", [form, pairs], true) => {
                let binding = |pair: &Datum| match elements(pair)?.as_slice() {
                    [Datum::Atom(variable), value] => {
                        Some((Name::of_symbol(variable), Expr::from(value.clone())))
                    }
                    _ => None,
                };
                let (variables, values): (Vec<_>, Vec<_>) =
                    elements(constant(pairs)?)?.iter().map(binding).collect::<Option<_>>()?;
                let body = eval(form, &variables)?;
                Some(if variables.is_empty() { body } else { call(lambda(variables, body), values) })
            }
            ("APPLY", [function, values], _) => {
                let meaning = |form| {
                    with_surroundings(self.options, &[], |around| {
                        dialect.function(Tree::Written(form), around).ok()
                    })
                };
                let function =
                    constant(function).map_or(Some(function.clone()), |form| meaning(form).flatten())?;
                Some(call(function, elements(constant(values)?)?.into_iter().map(Expr::from).collect()))
            }
            _ => None,
        }
        .filter(|meaning| meaning.descendants().all(is_plain))
    }
}

/// A form that only now comes to light has missed the earlier stages, so it must not need them.
fn is_plain(part: &Expr) -> bool {
    !crate::recursive::is_program_feature(part)
        && part.bound_names().iter().chain(part.as_name()).all(crate::names::is_ordinary)
}

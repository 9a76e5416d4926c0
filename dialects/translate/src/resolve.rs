//! Making a program stand alone. It starts from the terms that the source's own eval makes: their
//! primitives become the common operations, the library functions that they use are written into
//! the program, and what cannot be carried is refused.

use lisp704_core::term::{Namespace, Node, Term};
use lisp704_core::{
    Constant, Datum, Diagnostic, Expr, Kind, Limit, Mode, Name, Operator, Options, Tree, deeper, has_room_for,
};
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
    /// The variables in sight.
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

    /// A name that the user has not given a meaning.
    fn library_name_of<'t>(&self, term: &'t Term) -> Option<&'t Name> {
        let Node::Named(namespace, name, _) = term.node() else { return None };
        (*namespace == Namespace::Library || !self.defined.contains(name)).then_some(name)
    }

    fn operation(&self, name: &Name) -> Option<Operation> {
        self.source.rules.elementary_named(name, Mode::default()).map(Operation::of_elementary)
    }

    fn expression(&mut self, expr: &Expr) -> Carried {
        self.term(&lisp704_core::resolve(
            self.source.dialect,
            Mode::default(),
            expr,
            self.in_library,
            &Constant::clone,
        ))
    }

    fn each<'t>(&mut self, all: impl IntoIterator<Item = &'t Term>) -> Carried<Vec<Expr>> {
        all.into_iter().map(|term| self.term(term)).collect()
    }

    /// Every part of the result is new, so that the analysis can tell parts by their identity.
    fn term(&mut self, term: &Term) -> Carried {
        let Some(source) = term.source() else { return Ok(undefined()) };
        let resolved = deeper(|| self.parts(term, source))?;
        Ok(Expr::new(resolved.kind().clone(), source.span))
    }

    /// The term says what its expression means, and the expression how to write that.
    fn parts(&mut self, term: &Term, source: &Expr) -> Carried {
        Ok(match (term.node(), source.kind()) {
            (Node::Fail(_), _) => undefined(),
            (Node::Delay(argument), _) => self.term(&argument.body)?,
            (Node::IfLibrary(_, name, library, users), _) => {
                let chosen = if self.defined.contains(name) { users } else { library };
                self.parts(chosen, chosen.source().unwrap_or(source))?
            }
            (_, Kind::Name(_)) if let Some(name) = self.library_name_of(term) => {
                self.library_value(name, source)?
            }
            (_, Kind::Constant(_)) if self.confuses_numbers(source) => {
                let why = "it equals an integer, and as atoms the two would differ";
                return Err(self.refusal("a whole number written as a float", why, source));
            }
            (Node::Primitive(function, operands), _) => {
                call(Operation::of_elementary(function).name(), self.each(operands)?)
            }
            (_, Kind::Operation(sign, _)) => {
                let operands = self.each(term.operands())?;
                self.operator(*sign, operands, source)?
            }
            (Node::Test(clauses, _), _) if clauses.is_empty() => undefined(),
            (Node::Test(clauses, _), _) => {
                let clauses = clauses.iter().map(|it| Ok((self.term(&it.test)?, self.term(&it.value)?)));
                Kind::Conditional(clauses.collect::<Carried<_>>()?).into()
            }
            (Node::Function(function), _) => self.binder(source, &function.body)?,
            (Node::Call(whole), Kind::Label(name, _))
                if let Node::Function(function) = whole.function.node() =>
            {
                Kind::Label(name.clone(), self.within(source.bound_names(), &function.body)?).into()
            }
            (Node::Bind(_, arguments, body), Kind::Call(function, _)) if function.as_name().is_none() => {
                call(self.binder(function, body)?, self.each(arguments)?)
            }
            (Node::Bind(_, arguments, _), _) => self.each(arguments).map(|_| undefined())?,
            (Node::Call(whole), Kind::Call(..)) => match self.library_name_of(&whole.function) {
                Some(name) => {
                    let arguments = self.each(&whole.arguments)?;
                    self.library_call(name, arguments, source)?
                }
                None => call(self.term(&whole.function)?, self.each(&whole.arguments)?),
            },
            _ => source.clone(),
        })
    }

    fn within(&mut self, variables: &[Name], body: &Term) -> Carried {
        self.bound.extend_from_slice(variables);
        let body = self.term(body);
        self.bound.truncate(self.bound.len() - variables.len());
        body
    }

    /// A λ, or the label of one, around its body.
    fn binder(&mut self, source: &Expr, body: &Term) -> Carried {
        let outer = self.bound.len();
        self.bound.extend_from_slice(source.bound_names());
        let is_label = matches!(source.kind(), Kind::Label(..));
        let whole = source.try_map(|inner| if is_label { self.binder(inner, body) } else { self.term(body) });
        self.bound.truncate(outer);
        whole
    }

    fn confuses_numbers(&self, expr: &Expr) -> bool {
        let is_whole_float = |leaf: &Datum| matches!(leaf, Datum::Number(lisp704_core::Number::Float(float)) if float.fract() == 0.0);
        !self.target.rules.program_feature
            && constant(expr).is_some_and(|datum| datum.leaves().any(is_whole_float))
    }

    fn operator(&mut self, operator: Operator, mut operands: Vec<Expr>, expr: &Expr) -> Carried {
        let truth = self.source.rules.truth;
        Ok(match (operator, operands.len()) {
            (Operator::And, 0) => atom(truth.yes[0]),
            (Operator::Or, 0) => atom(truth.no[0]),
            (Operator::And | Operator::Or, 1) => operands.remove(0),
            (Operator::Equal, _) => elementary(Operation::Eq, operands),
            (Operator::NotEqual, _) => {
                Kind::Operation(Operator::Not, vec![elementary(Operation::Eq, operands)]).into()
            }
            _ if operator.is_connective()
                || self.source.rules.program_feature && self.target.rules.program_feature =>
            {
                Kind::Operation(operator, operands).into()
            }
            _ if !self.source.rules.program_feature => undefined(),
            _ => return Err(self.refusal("arithmetic", "there are no numbers in that dialect", expr)),
        })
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
                let body = Expr::new(Kind::Call(name.clone().into(), references(&variables)), expr.span);
                self.expression(&lambda(variables, body))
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

    fn library_call(&mut self, name: &Name, mut arguments: Vec<Expr>, expr: &Expr) -> Carried {
        if let Some(function) = self.source.derived_function(name) {
            let function = self.expression(&function)?;
            let (Kind::Lambda(variables, body), [argument]) = (function.kind(), &arguments[..]) else {
                return Ok(undefined());
            };
            return Ok(crate::build::substitute(body, &[(&variables[0], argument)]));
        }
        match (name.symbol(), arguments.len()) {
            _ if !self.source.knows(name) => {}
            // Only a wrong number of operands keeps a connective from being one.
            _ if Operator::connective(name).is_some() => return Ok(undefined()),
            ("NULL", _) => return Ok(elementary(Operation::Null, arguments)),
            ("LIST", count) if count < self.options.limits.nesting as usize => {
                if let Some(depth) = (0..count).find(|&depth| !has_room_for(depth)) {
                    return Err(Diagnostic::new(Limit::HostStack(depth as u32).to_string(), expr.span));
                }
                let cons = |rest, first| call(Operation::Cons.name(), vec![first, rest]);
                return Ok(arguments.into_iter().rfold(atom("NIL"), cons));
            }
            // Only the library's `search` asks, and its last argument is always made a function.
            ("FUNCTIONP", _) if self.in_library => return Ok(truth(true)),
            ("SEARCH", 4) if !self.in_library => {
                let marked = Kind::Call(Name::of_symbol(OTHERWISE).into(), vec![arguments[3].clone()]);
                arguments[3] = Expr::new(marked, arguments[3].span);
            }
            ("APPLY", 2)
                if constant(&arguments[0]).is_none()
                    && let Some(values) = self.elements(&arguments[1]) =>
            {
                return Ok(call(arguments.remove(0), values.into_iter().map(Expr::from).collect()));
            }
            // A form sees the global names, not the variables of the place where eval is called.
            ("EVAL" | "APPLY", _)
                if let Some(meaning) = self.constant_form(name, &arguments)
                    && !meaning.free_names().iter().any(|name| self.bound.contains(name)) =>
            {
                return self.expression(&meaning);
            }
            _ => {}
        }
        Ok(call(self.library_name(name, expr)?, arguments))
    }

    /// The elements of a list that is written out.
    fn elements(&self, list: &Expr) -> Option<Vec<Datum>> {
        let (elements, last) = constant(list)?.elements();
        (Some(last) == self.source.rules.end_of_list().as_ref())
            .then(|| elements.into_iter().cloned().collect())
    }

    /// What `eval` or `apply` amounts to when the form is written out.
    fn constant_form(&self, name: &Name, arguments: &[Expr]) -> Option<Expr> {
        let dialect = self.source.dialect;
        let eval = |form: &Expr, variables: &[Name]| {
            let form = Tree::Written(constant(form)?);
            with_surroundings(self.options, variables, |around| dialect.eval(form, around).ok())
        };
        match (name.symbol(), arguments, self.source.rules.program_feature) {
            ("EVAL", [form], false) => eval(form, &[]),
            ("EVAL", [form, pairs], true) => {
                let binding = |pair: &Datum| match self.elements(&pair.clone().into())?.as_slice() {
                    [Datum::Atom(variable), value] => {
                        Some((Name::of_symbol(variable), Expr::from(value.clone())))
                    }
                    _ => None,
                };
                let (variables, values): (Vec<_>, Vec<_>) =
                    self.elements(pairs)?.iter().map(binding).collect::<Option<_>>()?;
                let body = eval(form, &variables)?;
                Some(if variables.is_empty() { body } else { call(lambda(variables, body), values) })
            }
            ("APPLY", [function, values], _) => {
                let form = Tree::Written(constant(function)?);
                let function =
                    with_surroundings(self.options, &[], |around| dialect.function(form, around).ok())??;
                Some(call(function, self.elements(values)?.into_iter().map(Expr::from).collect()))
            }
            _ => None,
        }
        .filter(|meaning| meaning.descendants().all(is_plain))
    }
}

fn elementary(operation: Operation, arguments: Vec<Expr>) -> Expr {
    if arguments.len() == operation.arity() { call(operation.name(), arguments) } else { undefined() }
}

/// A form that only now comes to light has missed the earlier stages, so it must not need them.
fn is_plain(part: &Expr) -> bool {
    !crate::recursive::is_program_feature(part)
        && part.bound_names().iter().chain(part.as_name()).all(crate::names::is_ordinary)
}

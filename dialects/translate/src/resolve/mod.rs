//! Making a program stand alone. It starts from the terms that the source's own eval makes: their
//! primitives become the common operations, the library functions that they use are written into
//! the program, and what cannot be carried is refused.

mod computed;
mod library;
mod refusals;
mod supply;
mod tables;

use lisp704_core::inner::{Namespace, Node, TermInner};
use lisp704_core::term::Term;
use lisp704_core::{Constant, Datum, Diagnostic, Expr, Kind, Mode, Name, Operator, Options, deeper};
use rustc_hash::FxHashSet;

use crate::build::{
    Carried, Operation, atom, call, constant, in_place_of, lambda, mark, marked, not, substitute, undefined,
};
use crate::listing::Listing;
use crate::vocabulary::Vocabulary;
use supply::Supply;
use tables::Symbols;

struct Resolver<'a> {
    source: &'a Vocabulary,
    target: &'a Vocabulary,
    options: &'a Options,
    /// The names that have the user's meanings here.
    defined: FxHashSet<Name>,
    /// The variables in sight.
    bound: Vec<Name>,
    /// The library function that is being resolved, if it is not the user's text.
    in_library: Option<Name>,
    supply: Supply,
    symbols: Symbols,
}

pub(crate) fn resolve(
    listing: &mut Listing,
    source: &Vocabulary,
    target: &Vocabulary,
    options: &Options,
) -> Result<(), Vec<Diagnostic>> {
    let (supply, symbols) = (Supply::default(), Symbols::of(listing));
    let mut resolver = Resolver {
        source,
        target,
        options,
        defined: FxHashSet::default(),
        bound: Vec::new(),
        in_library: None,
        supply,
        symbols,
    };
    // A definition may be run at any later time. Any other item sees just the definitions before it.
    let mut all = listing.defined_names();
    listing.try_each(|entry| {
        let Some((name, _)) = entry.defined() else { return entry.change(|expr| resolver.expression(expr)) };
        resolver.defined.insert(name.clone());
        std::mem::swap(&mut resolver.defined, &mut all);
        let resolved = entry.change(|expr| resolver.expression(expr));
        std::mem::swap(&mut resolver.defined, &mut all);
        resolved
    })?;
    resolver.carry_computed(listing).map_err(|refusal| vec![refusal])?;
    resolver.arrange(listing);
    Ok(())
}

impl Resolver<'_> {
    fn is_users(&self, name: &Name) -> bool {
        self.in_library.is_none() && self.defined.contains(name)
    }

    /// A name that the user has not given a meaning.
    fn library_name_of<'t>(&self, term: &'t Term) -> Option<&'t Name> {
        let Node::Named(namespace, name, _) = term.node() else { return None };
        (*namespace == Namespace::Library || !self.is_users(name)).then_some(name)
    }

    fn expression(&mut self, expr: &Expr) -> Carried {
        let is_library = self.in_library.is_some();
        self.term(&lisp704_core::inner::resolve(
            self.source.dialect,
            Mode::default(),
            expr,
            is_library,
            &Constant::clone,
        ))
    }

    /// Does something as a part of a library function, or with `None` of one of the user's.
    fn as_part_of<T>(&mut self, function: Option<&Name>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer =
            (std::mem::replace(&mut self.in_library, function.cloned()), std::mem::take(&mut self.bound));
        let result = work(self);
        (self.in_library, self.bound) = outer;
        result
    }

    fn each<'t>(&mut self, all: impl IntoIterator<Item = &'t Term>) -> Carried<Vec<Expr>> {
        all.into_iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Carried {
        let Some(source) = term.source() else { return Ok(undefined()) };
        let resolved = deeper(|| self.parts(term, source))?;
        Ok(in_place_of(source, &resolved))
    }

    /// The term says what its expression means, and the expression how to write that.
    fn parts(&mut self, term: &Term, source: &Expr) -> Carried {
        Ok(match (term.node(), source.kind()) {
            (Node::Fail(_), _) => undefined(),
            (Node::Delay(argument), _) => self.term(&argument.body)?,
            (Node::IfLibrary(_, name, library, users), _) => {
                let chosen = if self.is_users(name) { users } else { library };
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
                Operation::of_elementary(function).on(self.each(operands)?)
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
                recomputed(name, self.within(source.bound_names(), &function.body)?)
            }
            (Node::Bind(_, arguments, body), Kind::Call(function, _)) if function.as_name().is_none() => {
                call(self.binder(function, body)?, self.each(arguments)?)
            }
            (Node::Bind(_, arguments, _), Kind::Call(function, _)) => {
                let arguments = self.each(arguments)?;
                self.miscounted(function, arguments)
            }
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

    /// An elementary function with the wrong number of arguments is as wrong in the target.
    fn miscounted(&self, function: &Expr, arguments: Vec<Expr>) -> Expr {
        let own =
            function.as_name().and_then(|name| self.source.rules.elementary_named(name, Mode::default()));
        match own.and_then(|own| self.target.rules.elementary_for(own.role)).filter(|far| far.name != "=") {
            Some(far) => call(marked(mark::TARGET, far.name), arguments),
            None => undefined(),
        }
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
            (Operator::Equal, _) => Operation::Eq.on(operands),
            (Operator::NotEqual, _) => not(Operation::Eq.on(operands)),
            _ if operator.is_connective()
                || self.source.rules.program_feature && self.target.rules.program_feature =>
            {
                Kind::Operation(operator, operands).into()
            }
            _ if !self.source.rules.program_feature => undefined(),
            _ => return Err(self.refusal("arithmetic", "there are no numbers in that dialect", expr)),
        })
    }
}

/// The label of what is no λ: each use of its name evaluates it again.
fn recomputed(name: &Name, body: Expr) -> Expr {
    if !body.free_names().contains(name) {
        return body;
    }
    let again = lambda(Vec::new(), substitute(&body, &[(name, &call(name.clone(), Vec::new()))]));
    call(Kind::Label(name.clone(), again), Vec::new())
}

//! Programs as data (paper §3e, memo §3.1): turning forms into expressions, and back.
//!
//! A dialect implements [`Grammar`], and gives it out in [`Dialect::forms`](crate::Dialect::forms).

mod represent;

pub use represent::{Shapes, represent, represent_as_lists};

use crate::host::Span;
use crate::syntax::ExprInner;
use crate::syntax::NameInner;
use crate::{Datum, Expr, ItemKind, Kind, Limit, Mode, Name, Operator, Shape, Tree, deeper};

/// Parts of a form beyond which it is refused: shared structure can make one exponentially large.
const MOST_PARTS: u32 = 4_000_000;

/// What a dialect may ask about the place where a form stands.
pub struct Surroundings<'a> {
    /// The switches.
    pub mode: Mode,
    /// How many levels deep the form may be nested.
    pub nesting: u32,
    /// Whether a variable of this name is bound there.
    pub is_bound: &'a dyn Fn(&Name) -> bool,
    /// Prints an expression, shortened, for a message.
    pub show: &'a dyn Fn(Tree<'_>) -> String,
}

/// What is a dialect's own in its forms: what an atom means, and which forms are special.
pub trait Grammar: Sync {
    /// The expression that a form represents if it is no pair.
    fn atom(&self, form: Tree<'_>, reader: &FormReader<'_>) -> Kind;

    /// The expression that `(head, parts…)` represents; `None` if it is a call.
    fn special(
        &self,
        head: &str,
        parts: &[Tree<'_>],
        reader: &mut FormReader<'_>,
    ) -> Result<Option<Kind>, Limit> {
        reader.common(head, parts)
    }

    /// The elements of a list; `None` if the form is no proper one.
    fn elements<'t>(&self, list: Tree<'t>) -> Option<Vec<Tree<'t>>> {
        let (elements, end) = list.elements();
        (matches!(end.shape(), Shape::Null) || end.is("NIL")).then_some(elements)
    }

    /// The parts of a form after its head.
    fn parts<'t>(&self, _head: Option<&str>, rest: Tree<'t>) -> Option<Vec<Tree<'t>>> {
        self.elements(rest)
    }

    /// Whether `EQ` stands for the sign `=`, which has no name.
    fn spells_equality(&self) -> bool {
        false
    }

    /// Whether a list that begins with this symbol represents a function.
    fn starts_function(&self, head: &str, _reader: &FormReader<'_>) -> bool {
        matches!(head, "LAMBDA" | "LABEL")
    }

    /// The name that an atom in function position stands for.
    fn function_name(&self, atom: Tree<'_>) -> Option<Name> {
        Name::of(atom)
    }
}

/// Turns forms into expressions, keeping track of the variables that they bind.
pub struct FormReader<'a> {
    grammar: &'a dyn Grammar,
    /// Where the outermost form stands.
    pub around: &'a Surroundings<'a>,
    bound: Vec<Name>,
    depth: u32,
    parts: u32,
    span: Span,
}

impl<'a> FormReader<'a> {
    /// A reader for one outermost form.
    pub fn new(grammar: &'a dyn Grammar, around: &'a Surroundings<'a>) -> Self {
        Self { grammar, around, bound: Vec::new(), depth: 0, parts: 0, span: Span::NOWHERE }
    }

    /// Whether the symbol is a variable here.
    pub fn is_bound(&self, symbol: &str) -> bool {
        self.binds(symbol) || (self.around.is_bound)(&Name::of_symbol(symbol))
    }

    /// Whether the outermost form itself binds the symbol here.
    pub fn binds(&self, symbol: &str) -> bool {
        self.bound.iter().any(|name| name.is_read() && name.symbol() == symbol)
    }

    /// The expression that a form represents.
    pub fn eval(&mut self, form: Tree<'_>) -> Result<Expr, Limit> {
        self.depth += 1;
        self.parts += 1;
        if self.depth > self.around.nesting {
            return Err(Limit::Nesting(self.around.nesting));
        }
        if !crate::host::has_room_for(self.depth as usize) {
            return Err(Limit::HostStack(self.depth));
        }
        if self.parts > MOST_PARTS {
            return Err(Limit::Size);
        }
        let outer = self.span;
        self.span = form.span().or(outer);
        let kind = match form.pair() {
            None => self.grammar.atom(form, self),
            Some((head, rest)) => deeper(|| self.compound(form, head, rest))?,
        };
        self.depth -= 1;
        let list = form.pair().map(|_| form.constant());
        Ok(Expr::of_form(kind, std::mem::replace(&mut self.span, outer), list))
    }

    fn compound(&mut self, form: Tree<'_>, head: Tree<'_>, rest: Tree<'_>) -> Result<Kind, Limit> {
        let (grammar, name) = (self.grammar, head.name());
        let Some(parts) = grammar.parts(name.as_deref(), rest) else {
            return Ok(Kind::Malformed(format!("{} is not a well-formed form", self.shown(form))));
        };
        if name.as_deref() == Some("EQ") && grammar.spells_equality() {
            return Ok(Kind::Operation(Operator::Equal, self.evlis(&parts)?));
        }
        if let Some(kind) = name.map(|name| grammar.special(&name, &parts, self)).transpose()?.flatten() {
            return Ok(kind);
        }
        let function = match grammar.function_name(head) {
            Some(name) => Expr::new(Kind::Name(name), self.span),
            None => self.eval(head)?,
        };
        Ok(Kind::Call(function, self.evlis(&parts)?))
    }

    // Rust 1.95 miscompiles a function that gives the same `Tree` to two closures: the second sees
    // what the first made of its copy. So this closure is called from a function of its own.
    #[inline(never)]
    fn shown(&self, form: Tree<'_>) -> String {
        (self.around.show)(form)
    }

    /// The expressions that some forms represent.
    pub fn evlis(&mut self, forms: &[Tree<'_>]) -> Result<Vec<Expr>, Limit> {
        forms.iter().map(|&form| self.eval(form)).collect()
    }

    /// `(QUOTE, e)`
    pub fn quote(&self, parts: &[Tree<'_>]) -> Kind {
        match parts {
            [quoted] => Kind::Constant(quoted.constant()),
            _ => malformed("QUOTE", "one expression"),
        }
    }

    /// `(COND, (p, e), …)`. `clause` takes one apart.
    pub fn evcon_with<'t>(
        &mut self,
        clauses: &[Tree<'t>],
        clause: impl Fn(Tree<'t>) -> Option<(Tree<'t>, Tree<'t>)>,
    ) -> Result<Kind, Limit> {
        let mut read = Vec::new();
        for &form in clauses {
            read.push(match clause(form) {
                Some((test, value)) => (self.eval(test)?, self.eval(value)?),
                // It is undefined only if it is reached.
                None => {
                    let reason = format!("the clause {} is not a test and an expression", self.shown(form));
                    let fault = Expr::new(Kind::Malformed(reason), form.span().or(self.span));
                    (fault.clone(), fault)
                }
            });
        }
        Ok(Kind::Conditional(read))
    }

    /// `(COND, (p, e), …)`
    pub fn evcon(&mut self, clauses: &[Tree<'_>]) -> Result<Kind, Limit> {
        let grammar = self.grammar;
        self.evcon_with(clauses, |clause| <[_; 2]>::try_from(grammar.elements(clause)?).ok().map(Into::into))
    }

    /// The names in a list of variables.
    pub fn variables(&self, list: Tree<'_>) -> Option<Vec<Name>> {
        self.grammar
            .elements(list)?
            .into_iter()
            .map(|variable| self.grammar.function_name(variable))
            .collect()
    }

    /// Does `read` with more variables bound.
    pub fn binding<T>(&mut self, variables: &[Name], read: impl FnOnce(&mut Self) -> T) -> T {
        self.bound.extend_from_slice(variables);
        let result = read(self);
        self.bound.truncate(self.bound.len() - variables.len());
        result
    }

    /// `(LAMBDA, (X, …), e)`
    pub fn lambda(&mut self, parts: &[Tree<'_>]) -> Result<Kind, Limit> {
        Ok(match *parts {
            [list, body] if let Some(variables) = self.variables(list) => {
                let body = self.binding(&variables, |reader| reader.eval(body))?;
                Kind::Lambda(variables, body)
            }
            _ => malformed("LAMBDA", "a list of variables and one expression"),
        })
    }

    /// `(LABEL, F, e)`
    pub fn label(&mut self, parts: &[Tree<'_>]) -> Result<Kind, Limit> {
        Ok(match *parts {
            [name, body] if let Some(name) = self.grammar.function_name(name) => {
                let body = self.binding(std::slice::from_ref(&name), |reader| reader.eval(body))?;
                Kind::Label(name, body)
            }
            _ => malformed("LABEL", "a name and one expression"),
        })
    }

    /// The forms that every dialect has; `None` for any other head.
    pub fn common(&mut self, head: &str, parts: &[Tree<'_>]) -> Result<Option<Kind>, Limit> {
        Ok(Some(match head {
            "QUOTE" => self.quote(parts),
            "COND" => self.evcon(parts)?,
            "LAMBDA" => self.lambda(parts)?,
            "LABEL" => self.label(parts)?,
            _ => return Ok(None),
        }))
    }

    /// The function that an expression represents: a name, or a LAMBDA or LABEL list.
    pub fn function(&mut self, form: Tree<'_>) -> Result<Option<Expr>, Limit> {
        match form.pair() {
            None if form.is("EQ") && self.grammar.spells_equality() => {
                let sides = ["x", "y"].map(Name::of_symbol);
                let body = Kind::Operation(Operator::Equal, sides.iter().cloned().map(Expr::from).collect());
                Ok(Some(Kind::Lambda(sides.to_vec(), body.into()).into()))
            }
            None => Ok(self.grammar.function_name(form).map(Expr::from)),
            Some((head, _)) if head.name().is_some_and(|head| self.grammar.starts_function(&head, self)) => {
                self.eval(form).map(Some)
            }
            Some(_) => Ok(None),
        }
    }

    /// A definition's value: the function that a LAMBDA or LABEL list represents, or else the expression itself.
    pub fn definiens(&mut self, form: Tree<'_>) -> Result<Expr, Limit> {
        let function = if form.pair().is_some() { self.function(form)? } else { None };
        Ok(function.unwrap_or_else(|| Kind::Constant(form.constant()).into()))
    }

    /// What a constant that stands alone means: a list is a form or a definition.
    pub fn item(&mut self, datum: &Datum) -> Result<ItemKind, Limit> {
        let form = Tree::Written(datum);
        let parts = self.grammar.elements(form).unwrap_or_default();
        let name = parts.get(1).copied().and_then(Name::of);
        Ok(match (&parts[..], name) {
            _ if form.pair().is_none() => ItemKind::Expression(datum.clone().into()),
            ([head, _, value], Some(name)) if head.is("DEFINE") => {
                ItemKind::Definition(name, self.definiens(*value)?)
            }
            ([head, _, function @ ..], Some(name)) if head.is("DEFUN") => {
                self.span = form.span();
                ItemKind::Definition(name, Expr::new(self.lambda(function)?, form.span()))
            }
            ([head, ..], _) if head.is("DEFINE") || head.is("DEFUN") => {
                let shape = "a name and a value: (DEFINE, F, (LAMBDA, …)) or (DEFUN F (X) …)";
                ItemKind::Expression(Expr::new(malformed("a definition", shape), form.span()))
            }
            _ => ItemKind::Expression(self.eval(form)?),
        })
    }
}

/// A form that does not have its parts.
pub fn malformed(head: &str, parts: &str) -> Kind {
    Kind::Malformed(format!("{head} takes {parts}"))
}

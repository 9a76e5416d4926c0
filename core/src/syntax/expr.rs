//! The tree of an M-expression (paper §2, §3b), which is also what a form represents.

use std::rc::Rc;

use easy_ext::ext;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::host::Span;
use crate::{Datum, Name, Value, deeper};

/// An expression of the dialect, standing for itself.
#[derive(Clone, Debug)]
pub enum Constant {
    /// Not yet in the memory.
    Written(Datum),
    /// In the memory, at a location of its own.
    Stored(Value),
    /// The dialect's truth or falsehood.
    Truth(bool),
}

impl Constant {
    /// Where it is, once it has been stored.
    pub(crate) fn location(&self) -> Value {
        if let Self::Stored(value) = *self { value } else { Value::END }
    }
}

/// The signs that are written between or before their operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Operator {
    Implies,
    Or,
    And,
    Not,
    Equal,
    NotEqual,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Plus,
    Difference,
    Times,
    Quotient,
    Minus,
    /// Closes a function over the dynamic bindings: `FUNCTION`.
    Close,
    Power,
}

impl Operator {
    /// The connective that may be written as a call of this name.
    pub fn connective(name: &Name) -> Option<Self> {
        [Self::And, Self::Or, Self::Not, Self::Implies]
            .into_iter()
            .find(|sign| sign.symbol() == name.symbol())
    }

    /// The symbol of the function that the sign stands for, or whose negation it stands for.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Implies => "IMPLIES",
            Self::Or => "OR",
            Self::And => "AND",
            Self::Not => "NOT",
            Self::Equal | Self::NotEqual => "EQ",
            Self::Less | Self::AtLeast => "LESSP",
            Self::Greater | Self::AtMost => "GREATERP",
            Self::Plus => "PLUS",
            Self::Difference => "DIFFERENCE",
            Self::Times => "TIMES",
            Self::Quotient => "QUOTIENT",
            Self::Minus => "MINUS",
            Self::Close => "FUNCTION",
            Self::Power => "EXPT",
        }
    }

    /// Whether it is the negation of what [`Operator::symbol`] names.
    pub fn is_negation(self) -> bool {
        matches!(self, Self::NotEqual | Self::AtLeast | Self::AtMost)
    }

    /// Whether it is one of the conditionals in disguise: ∧ ∨ ¬ ⊃.
    pub fn is_connective(self) -> bool {
        matches!(self, Self::Implies | Self::Or | Self::And | Self::Not)
    }

    /// Whether the connective can have so many operands.
    pub fn admits(self, count: usize) -> bool {
        match self {
            Self::Not => count == 1,
            Self::Implies => count == 2,
            _ => true,
        }
    }
}

/// One line of a `prog`.
#[derive(Clone, Debug)]
pub enum Statement {
    /// A place to go to.
    Label(Name),
    /// An expression whose value is dropped. A conditional here may have no true test.
    Do(Expr),
}

/// The forms of expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// `(A, B)`
    Constant(Constant),
    /// `x`
    Name(Name),
    /// A name that stands for the constant while it has no value.
    NameOr(Name, Constant),
    /// `f[a; b]`
    Call(Expr, Vec<Expr>),
    /// `a ∧ b`
    Operation(Operator, Vec<Expr>),
    /// `[p → e; …]`
    Conditional(Vec<(Expr, Expr)>),
    /// `λ[[x; y]; e]`
    Lambda(Vec<Name>, Expr),
    /// `label[f; e]`
    Label(Name, Expr),
    /// `prog[[v; w]; s; …]`
    Prog(Vec<Name>, Vec<Statement>),
    /// `v := e`
    Assign(Name, Expr),
    /// `go[L]`
    Go(Name),
    /// `return[e]`
    Return(Expr),
    /// A form with no meaning. Evaluating it is undefined, for this reason.
    Malformed(String),
}

/// An expression with its place in the source. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Expr {
    /// Where it is written.
    pub span: Span,
    inner: Rc<Inner>,
}

#[derive(Debug)]
struct Inner {
    kind: Kind,
    form: Option<Constant>,
}

impl Expr {
    /// An expression written at `span`.
    pub fn new(kind: Kind, span: Span) -> Self {
        Self::of_form(kind, span, None)
    }

    /// Its form.
    pub fn kind(&self) -> &Kind {
        &self.inner.kind
    }

    /// Tells this expression from every other that is alive, however alike.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.inner) as usize
    }

    /// The name, if it is one.
    pub fn as_name(&self) -> Option<&Name> {
        match self.kind() {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// `λ[[x1; …]; function[x1; …]]`
    pub(crate) fn forwarding(function: Self, arity: usize) -> Self {
        let parameters = Name::numbered(arity);
        let call = Kind::Call(function, parameters.iter().cloned().map(Self::from).collect());
        Kind::Lambda(parameters, call.into()).into()
    }

    /// The expressions directly inside it, in the order written.
    pub fn children(&self) -> Vec<&Self> {
        match self.kind() {
            Kind::Call(function, arguments) => std::iter::once(function).chain(arguments).collect(),
            Kind::Operation(_, operands) => operands.iter().collect(),
            Kind::Conditional(clauses) => clauses.iter().flat_map(|(test, value)| [test, value]).collect(),
            Kind::Lambda(_, inner) | Kind::Label(_, inner) | Kind::Assign(_, inner) | Kind::Return(inner) => {
                vec![inner]
            }
            Kind::Prog(_, statements) => statements
                .iter()
                .filter_map(
                    |statement| if let Statement::Do(action) = statement { Some(action) } else { None },
                )
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The same form with each child replaced.
    pub fn try_map<E>(&self, mut change: impl FnMut(&Self) -> Result<Self, E>) -> Result<Self, E> {
        let mut each =
            |all: &[Self]| all.iter().map(|child| deeper(|| change(child))).collect::<Result<Vec<Self>, E>>();
        let mut one = |inner: &Self| each(std::slice::from_ref(inner)).map(|mut changed| changed.remove(0));
        let kind = match self.kind() {
            Kind::Call(function, arguments) => Kind::Call(one(function)?, each(arguments)?),
            Kind::Operation(operator, operands) => Kind::Operation(*operator, each(operands)?),
            Kind::Conditional(clauses) => Kind::Conditional(
                clauses
                    .iter()
                    .map(|(test, value)| Ok((one(test)?, one(value)?)))
                    .collect::<Result<_, E>>()?,
            ),
            Kind::Lambda(variables, body) => Kind::Lambda(variables.clone(), one(body)?),
            Kind::Label(name, body) => Kind::Label(name.clone(), one(body)?),
            Kind::Assign(name, value) => Kind::Assign(name.clone(), one(value)?),
            Kind::Return(value) => Kind::Return(one(value)?),
            Kind::Prog(variables, statements) => {
                let statement = |statement: &Statement| match statement {
                    Statement::Do(action) => one(action).map(Statement::Do),
                    label => Ok(label.clone()),
                };
                Kind::Prog(variables.clone(), statements.iter().map(statement).collect::<Result<_, E>>()?)
            }
            _ => return Ok(self.clone()),
        };
        Ok(Self::new(kind, self.span))
    }

    /// [`Expr::try_map`] for a change that cannot fail.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        let Ok(changed) = self.try_map(|child| Ok::<_, std::convert::Infallible>(change(child)));
        changed
    }

    /// It and everything inside it.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// The names that it binds in its children.
    pub fn bound_names(&self) -> &[Name] {
        match self.kind() {
            Kind::Lambda(variables, _) | Kind::Prog(variables, _) => variables,
            Kind::Label(name, _) => std::slice::from_ref(name),
            _ => &[],
        }
    }

    /// The names that it uses and does not bind, in the order first used.
    pub fn free_names(&self) -> Vec<Name> {
        /// `bound` counts the binders of each name that stand around the expression.
        fn collect<'a>(expr: &'a Expr, bound: &mut FxHashMap<&'a Name, usize>, free: &mut Vec<&'a Name>) {
            if let Kind::Name(name) | Kind::NameOr(name, _) | Kind::Assign(name, _) = expr.kind()
                && bound.get(name).is_none_or(|&binders| binders == 0)
            {
                free.push(name);
            }
            expr.bound_names().iter().for_each(|name| *bound.entry(name).or_default() += 1);
            for child in expr.children() {
                deeper(|| collect(child, bound, free));
            }
            expr.bound_names().iter().for_each(|name| *bound.entry(name).or_default() -= 1);
        }
        let (mut free, mut seen) = (Vec::new(), FxHashSet::default());
        collect(self, &mut FxHashMap::default(), &mut free);
        free.into_iter().filter(|name| seen.insert(*name)).cloned().collect()
    }
}

/// The derived drop would recur as deep as the expression, on whatever stack is left.
impl Drop for Expr {
    fn drop(&mut self) {
        if let Some(inner) = Rc::get_mut(&mut self.inner) {
            deeper(|| inner.kind = Kind::Malformed(String::new()));
        }
    }
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Self {
        Self::new(kind, Span::NOWHERE)
    }
}

impl From<Name> for Expr {
    fn from(name: Name) -> Self {
        Kind::Name(name).into()
    }
}

impl From<Datum> for Expr {
    fn from(datum: Datum) -> Self {
        Kind::Constant(Constant::Written(datum)).into()
    }
}

/// Where an expression came from, and whether it is a function.
#[ext(ExprInner)]
pub impl Expr {
    /// The constant, if it is one that is written in a source.
    fn as_datum(&self) -> Option<&Datum> {
        if let Kind::Constant(Constant::Written(datum)) = self.kind() { Some(datum) } else { None }
    }

    /// An expression that was read from this list.
    fn of_form(kind: Kind, span: Span, form: Option<Constant>) -> Self {
        Self { span, inner: Rc::new(Inner { kind, form }) }
    }

    /// The list that it was read from, unless it was written as an M-expression.
    fn form(&self) -> Option<&Constant> {
        self.inner.form.as_ref()
    }

    /// The variables, if it is a λ or the label of one.
    fn parameters(&self) -> Option<&[Name]> {
        let lambda = if let Kind::Label(_, inner) = self.kind() { inner } else { self };
        if let Kind::Lambda(variables, _) = lambda.kind() { Some(variables) } else { None }
    }
}

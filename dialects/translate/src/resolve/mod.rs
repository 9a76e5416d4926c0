//! Making a program stand alone. Its constants and elementary functions become the common form's,
//! the library functions that it uses are written into it, and what cannot be carried is refused.

mod computed;
mod library;
mod supply;
mod tables;

use lisp704_core::text::Span;
use lisp704_core::{Diagnostic, Name, Operator, deeper};
use rustc_hash::FxHashSet;

use crate::target::{Carried, Setting};
use crate::tree::{Code, Global, Node, Operation, Origin, Program, Variable};
pub(crate) use computed::settle_tests_of_functions;
use supply::Supply;
use tables::Symbols;

/// The target's own function for a name of the source's library, or why that cannot be translated.
pub(crate) type Natives<'a> = &'a dyn Fn(&Name) -> Result<Option<Global>, &'static str>;

struct Resolver<'a> {
    setting: &'a Setting<'a>,
    natives: Option<Natives<'a>>,
    /// The names that have the user's meanings here.
    defined: FxHashSet<Name>,
    /// It is not the user's text that is being resolved.
    is_in_library: bool,
    supply: Supply,
    symbols: Symbols,
    refusals: Vec<Diagnostic>,
}

/// With `natives` the target also has `eval`, and can call data, so no universal function is written in.
pub(crate) fn resolve(
    program: &mut Program,
    setting: &Setting<'_>,
    natives: Option<Natives<'_>>,
) -> Result<(), Vec<Diagnostic>> {
    let symbols = Symbols::of(program);
    let mut resolver = Resolver {
        setting,
        natives,
        defined: FxHashSet::default(),
        is_in_library: false,
        supply: Supply::new(setting.source, &symbols),
        symbols,
        refusals: Vec::new(),
    };
    // A definition may be run at any later time. Any other item sees just the definitions before it.
    let mut all: FxHashSet<Name> = program.definitions().map(|(name, _)| name.symbol.clone()).collect();
    for item in &mut program.items {
        let defined = item.defined().map(|(name, _)| name.symbol.clone());
        if let Some(name) = &defined {
            resolver.defined.insert(name.clone());
            std::mem::swap(&mut resolver.defined, &mut all);
        }
        let known = resolver.refusals.len();
        for code in item.expressions_mut() {
            resolver.resolve(code);
        }
        resolver.refusals.truncate(known + 1);
        if let Some(refusal) = resolver.refusals.get_mut(known) {
            refusal.span = refusal.span.or(item.span);
        }
        if defined.is_some() {
            std::mem::swap(&mut resolver.defined, &mut all);
        }
    }
    resolver.complete(program);
    if resolver.refusals.is_empty() && natives.is_none() {
        resolver.carry_computed(program).map_err(|refusal| vec![refusal])?;
    }
    resolver.arrange(program);
    if resolver.refusals.is_empty() { Ok(()) } else { Err(resolver.refusals) }
}

impl Resolver<'_> {
    fn is_users(&self, name: &Global) -> bool {
        name.origin == Origin::User && !self.is_in_library && self.defined.contains(&name.symbol)
    }

    /// The name, if it is one of the source's that the user has not given a meaning.
    fn library_name(&self, code: &Code) -> Option<Name> {
        let is_sources = |name: &&Global| matches!(name.origin, Origin::User | Origin::Dialect);
        code.as_global()
            .filter(is_sources)
            .filter(|name| !self.is_users(name))
            .map(|name| name.symbol.clone())
    }

    /// Does something as a part of the library, or else of the user's text.
    fn within_library<T>(&mut self, is_in_library: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_in_library, is_in_library);
        let result = work(self);
        self.is_in_library = outer;
        result
    }

    fn resolved(&mut self, mut code: Code) -> Code {
        self.resolve(&mut code);
        code
    }

    fn resolve(&mut self, code: &mut Code) {
        let span = code.span;
        if let Some(name) = self.library_name(code) {
            return code.rewrite(self.library_value(&name, span));
        }
        match &mut *code.node {
            Node::Constant(datum) => *datum = self.setting.encoding.to_common(datum),
            Node::Call(function, arguments) if let Some(name) = self.library_name(function) => {
                let call = self.written_call(&name, arguments).unwrap_or_else(|| {
                    let arguments = self.each(arguments);
                    self.library_call(&name, arguments, span)
                });
                code.rewrite(call);
            }
            Node::Sign(sign, operands) => {
                let operands = self.each(operands);
                let resolved = self.sign(*sign, operands, span);
                code.rewrite(resolved);
            }
            _ => {
                code.each_child(|child| self.resolve(child));
                recompute_label(code);
            }
        }
    }

    fn each(&mut self, all: &mut Vec<Code>) -> Vec<Code> {
        std::mem::take(all).into_iter().map(|code| deeper(|| self.resolved(code))).collect()
    }

    /// A sign means the library's function, whatever the user has defined.
    fn sign(&mut self, sign: Operator, operands: Vec<Code>, span: Span) -> Code {
        let positive = match sign {
            Operator::And | Operator::Or => return Code::joined(sign, operands),
            _ if sign.is_connective() => return Node::Sign(sign, operands).into(),
            Operator::Equal | Operator::NotEqual => self.equality(operands),
            _ if !self.setting.source.has_numbers() => return Code::undefined(),
            _ => self.library_call(&Name::of_symbol(sign.symbol()), operands, span),
        };
        if sign.is_negation() { Code::negation(positive) } else { positive }
    }

    fn equality(&self, operands: Vec<Code>) -> Code {
        Code::apply(
            if self.setting.source.has_strings() { Operation::SameChar } else { Operation::Eq },
            operands,
        )
    }

    fn refusal_of(&self, name: &Name, span: Span) -> Carried<()> {
        let why = match self.natives.map(|natives| natives(name)) {
            _ if self.setting.source.is_untranslatable(name) => {
                "it reports on the source's own calls or errors"
            }
            Some(Err(why)) => why,
            _ => return Ok(()),
        };
        Err(self.setting.refusal(&format!("`{name}`"), why, span))
    }
}

/// The label of what is no λ stands for the whole, which each use evaluates again.
fn recompute_label(code: &mut Code) {
    let Node::Label(variable, inner) = &mut *code.node else { return };
    if matches!(*inner.node, Node::Lambda(..)) {
        return;
    }
    let (variable, mut body): (Variable, Code) = (variable.clone(), inner.take());
    if !body.free_variables().contains(&variable) {
        return code.rewrite(body);
    }
    body.substitute(&|own| (*own == variable).then(|| Code::call(own, [])));
    code.rewrite(Code::call(Node::Label(variable, Node::Lambda(Vec::new(), body).into()), []));
}

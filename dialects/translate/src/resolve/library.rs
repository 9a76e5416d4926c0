//! What becomes of a name that the user has not given a meaning.

use lisp704_core::inner::{written_call, written_function};
use lisp704_core::text::Span;
use lisp704_core::{Arity, Datum, Elementary, Expr, Mode, Name, Number, Operator, Role};

use super::Resolver;
use crate::source::Reader;
use crate::tree::{Code, Global, Node, Operation, Variable};

/// A longer call of `list`, `plus` or `times` is made in halves, lest it be nested too deeply.
const LONGEST_LIST: usize = 64;

/// Evaluates the arguments of a call that has the wrong number of them, and is undefined.
fn miscounted(mut arguments: Vec<Code>) -> Code {
    arguments.retain(|argument| !argument.is_simple() && argument.as_constant().is_none());
    if arguments.is_empty() {
        return Code::undefined();
    }
    Node::Let(Variable::several(arguments.len()), arguments, Code::undefined()).into()
}

impl Resolver<'_> {
    fn elementary(&self, name: &Name) -> Option<&'static Elementary> {
        self.setting.source.rules.elementary_named(name, Mode::default())
    }

    /// The operation that a built-in function is, and how many arguments it takes.
    fn operation(&self, name: &Name) -> Option<(Operation, Arity)> {
        let (source, operation) = (self.setting.source, name.symbol().parse::<Operation>().ok()?);
        if self.natives.is_some() && operation.effects().uses {
            return None;
        }
        match source.builtin(name) {
            Some(subr) => Some((operation, subr.builtin.arity)),
            None => {
                (operation == Operation::Null && source.knows(name)).then_some((operation, Arity::Exactly(1)))
            }
        }
    }

    /// Such a name, used as a value.
    pub(super) fn library_value(&mut self, name: &Name, span: Span) -> Code {
        let arity = match (self.elementary(name), self.operation(name), Operator::connective(name)) {
            (Some(function), ..) => function.arity(),
            (_, Some((_, Arity::Exactly(count))), _) => count,
            (.., Some(sign)) => 1 + usize::from(sign != Operator::Not),
            _ if self.setting.source.derived_function(name).is_some() => 1,
            _ => return self.named(name, span),
        };
        self.with_arity(name, arity, span)
    }

    pub(super) fn with_arity(&mut self, name: &Name, arity: usize, span: Span) -> Code {
        Code::function(arity, |arguments| self.library_call(name, arguments, span))
    }

    fn named(&mut self, name: &Name, span: Span) -> Code {
        let is_visible = self.is_in_library || self.setting.source.knows(name);
        if let Err(refusal) = self.refusal_of(name, span) {
            self.refusals.push(refusal);
            return Code::undefined();
        }
        let native = || self.natives.and_then(|natives| natives(name).ok()?);
        let found = is_visible.then(|| native().or_else(|| self.supplied_name(name))).flatten();
        found.unwrap_or_else(|| Global::users(name)).into()
    }

    /// A call of one of the functions that only the library and the translator can see.
    pub(super) fn helper(&mut self, name: &str, arguments: impl Into<Vec<Code>>) -> Code {
        self.within_library(true, |this| this.library_call(&Name::new(name), arguments.into(), Span::NOWHERE))
    }

    /// What a call of `eval` or `apply` amounts to, if its form is written out. The arguments are not yet resolved.
    pub(super) fn written_call(&mut self, name: &Name, arguments: &mut Vec<Code>) -> Option<Code> {
        let (source, options) = (self.setting.source, &self.setting.choices.options);
        if self.natives.is_some() || self.is_in_library || source.builtin(name).is_none() {
            return None;
        }
        let written: Vec<Expr> =
            arguments.iter().map_while(|own| Some(own.as_constant()?.clone().into())).collect();
        let read = |this: &mut Self, meaning: Expr| {
            let code = Reader::new(source, &this.defined).code(&meaning);
            this.resolved(code)
        };
        if let Some(meaning) =
            written_call(source.dialect, options, name, &written).filter(|_| written.len() == arguments.len())
        {
            return Some(read(self, meaning));
        }
        let function = written.first().filter(|_| name.symbol() == "APPLY" && arguments.len() == 2)?;
        let function = read(self, written_function(source.dialect, options, function)?);
        let list = self.resolved(arguments.remove(1));
        Some(self.library_call(name, vec![function, list], Span::NOWHERE))
    }

    /// A call of such a name, on arguments that are resolved.
    pub(super) fn library_call(&mut self, name: &Name, arguments: Vec<Code>, span: Span) -> Code {
        let source = self.setting.source;
        if let Some(function) = self.elementary(name) {
            return self.elementary_call(function, arguments);
        }
        if let Some((operation, arity)) = self.operation(name) {
            return operation_call(operation, arity, arguments, span);
        }
        if let Some(function) = source.derived_function(name).or_else(|| self.short_helper(name)) {
            let function = self.within_library(true, |this| this.resolved(Reader::own(source, &function)));
            return written_in_place(function, arguments);
        }
        let own = match name.symbol() {
            _ if !self.is_in_library || self.supplied_name(name).is_some() => None,
            "VARIADIC" => Some(Operation::Variadic),
            "IS_CLOSURE" => Some(Operation::IsClosure),
            "IS_NUMBER" => Some(Operation::Numberp),
            "LINK" => Some(Operation::Combine),
            "HEAD" => Some(Operation::Car),
            "TAIL" => Some(Operation::Rest),
            _ => None,
        };
        match (own, Operator::connective(name)) {
            (Some(operation), _) => Code::apply(operation, arguments),
            (_, Some(sign)) if sign.admits(arguments.len()) => self.sign(sign, arguments, span),
            (_, Some(_)) => miscounted(arguments),
            _ if name.symbol() == "LIST" && source.knows(name) => self.list(arguments),
            _ => Code::call(self.named(name, span), arguments),
        }
    }

    fn elementary_call(&self, function: &Elementary, mut operands: Vec<Code>) -> Code {
        use Operation::*;
        if operands.len() != function.arity() {
            return miscounted(operands);
        }
        let (source, as_lists) = (self.setting.source, self.setting.encoding.has_pairs_as_lists());
        let operation = match function.role {
            Role::Equal => return self.equality(operands),
            Role::First if source.has_strings() => FirstChar,
            Role::Rest if source.has_strings() => RestChars,
            Role::Combine if source.has_strings() => PrefixChar,
            Role::Rest if as_lists => return Code::apply(Car, [Code::apply(Rest, operands)]),
            Role::Combine if as_lists => {
                operands[1].wrap(|second| Code::apply(Combine, [second, Code::nil()]));
                Combine
            }
            Role::First => Car,
            Role::Rest if source.rules.has_null => Rest,
            Role::Rest => Cdr,
            Role::Combine if source.rules.has_null => ConsOntoList,
            Role::Combine => Cons,
            _ if function.name == "null" => Null,
            _ if source.rules.has_null || as_lists => Symbol,
            _ => Atom,
        };
        Code::apply(operation, operands)
    }

    fn list(&mut self, mut elements: Vec<Code>) -> Code {
        if elements.len() <= LONGEST_LIST {
            return elements
                .into_iter()
                .rfold(Code::nil(), |rest, first| Code::apply(Operation::Cons, [first, rest]));
        }
        if let Some(data) = elements.iter().map(|own| own.as_constant().cloned()).collect::<Option<Vec<_>>>()
        {
            return Datum::list(data, Datum::atom("NIL")).into();
        }
        let later = elements.split_off(elements.len() / 2);
        let halves = [self.list(elements), self.list(later)];
        self.helper("append", halves)
    }
}

fn operation_call(operation: Operation, arity: Arity, mut operands: Vec<Code>, span: Span) -> Code {
    let apply = |operands: Vec<Code>| {
        let mut code = Code::apply(operation, operands);
        code.span = span;
        code
    };
    match arity {
        Arity::Exactly(count) if count == operands.len() => apply(operands),
        Arity::Exactly(_) => miscounted(operands),
        _ if operands.len() > LONGEST_LIST => {
            let later = operands.split_off(operands.len() / 2);
            apply([operands, later].map(|half| operation_call(operation, arity, half, span)).into())
        }
        // A sum or a product. Its unit makes sure that a single operand is a number.
        _ => {
            let unit = Datum::Number(Number::Small(i64::from(operation == Operation::Times)));
            let first = if operands.len() < 2 { unit.into() } else { operands.remove(0) };
            operands.into_iter().fold(first, |so_far, next| apply(vec![so_far, next]))
        }
    }
}

/// The body of a function that uses each of its variables once, with the arguments in their places.
fn written_in_place(function: Code, arguments: Vec<Code>) -> Code {
    match function.into_node() {
        Node::Lambda(variables, mut body) if variables.len() == arguments.len() => {
            let mut arguments: Vec<Option<Code>> = arguments.into_iter().map(Some).collect();
            body.each_part(&mut |part| {
                let index =
                    part.as_local().and_then(|own| variables.iter().position(|variable| variable == own));
                if let Some(argument) = index.and_then(|index| arguments[index].take()) {
                    *part = argument;
                }
            });
            body
        }
        _ => miscounted(arguments),
    }
}

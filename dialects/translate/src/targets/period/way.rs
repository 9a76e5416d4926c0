//! Leaving the common form: its constants are encoded, and its operations become the dialect's functions.

use lisp704_core::Operator;
use rustc_hash::FxHashMap;

use crate::encoding::Encoding;
use crate::helpers::supply;
use crate::passes::closures::Holds;
use crate::source::Vocabulary;
use crate::target::Setting;
use crate::tree::{Code, Global, Node, Operation, Origin, Program};

/// A chain of ∧ or of ∨ that is no longer than this joins the like chain around it.
const SHORT_CHAIN: usize = 7;

#[derive(Clone, Copy)]
pub(super) struct Way {
    /// The function that does an operation's work, or else its sign.
    pub(super) function: fn(Operation) -> Result<&'static str, Operator>,
    /// Defines those that the dialect lacks, in the dialect.
    pub(super) prelude: &'static str,
    /// Definitions that come before those, if every list is a proper one.
    pub(super) for_lists: &'static str,
    /// The definitions that are short enough to write in place.
    pub(super) in_place: &'static [&'static str],
    pub(super) in_place_for_lists: &'static [&'static str],
    /// The predicate of the prelude that holds of encodings alone, unless everything is one.
    pub(super) is_encoding: Option<&'static str>,
    pub(super) holds: Holds,
}

impl Way {
    pub(super) fn follow(
        &self,
        program: &mut Program,
        dialect: &Vocabulary,
        setting: &Setting<'_>,
        encoding: &Encoding,
    ) {
        program.each_part(|part| {
            if let Node::Apply(Operation::Answer, test) = &mut *part.node {
                let [yes, no] = [true, false].map(|holds| Code::atom(setting.source.answer(holds)));
                let answer = Code::conditional(vec![(test[0].take(), yes), (Code::truth(true), no)]);
                part.rewrite(answer);
            }
        });
        program.encode_constants(|datum| encoding.to_target(datum));
        if let Some(predicate) = self.is_encoding {
            program.confine_laws(&Global::new(Origin::Prelude, predicate));
        }
        self.replace_operations(program, dialect, setting);
        program.each_part(join_signs);
    }

    pub(super) fn replace_operations(
        &self,
        program: &mut Program,
        dialect: &Vocabulary,
        setting: &Setting<'_>,
    ) {
        program.each_part(|part| {
            let Node::Apply(operation, operands) = &mut *part.node else { return };
            let operation = match *operation {
                Operation::ValueOf => Operation::Car,
                Operation::WorldOf => Operation::Rest,
                other => other,
            };
            *part.node = match (self.function)(operation) {
                Ok(name) => Node::Call(Global::new(Origin::Prelude, name).into(), std::mem::take(operands)),
                Err(sign) => Node::Sign(sign, std::mem::take(operands)),
            };
        });
        let (for_lists, in_place) =
            if setting.choices.lists { (self.for_lists, self.in_place_for_lists) } else { ("", &[][..]) };
        supply(program, Origin::Prelude, dialect.dialect, &[for_lists, self.prelude].concat(), &|_| {});

        let prelude = program.definitions().filter(|(name, _)| name.origin == Origin::Prelude);
        let short = |name: &Global| {
            self.in_place.iter().chain(in_place).any(|own| *name == Global::new(Origin::Prelude, own))
        };
        let prelude: FxHashMap<Global, Option<Code>> =
            prelude.map(|(name, value)| (name.clone(), short(name).then(|| value.clone()))).collect();
        program.each_part(|part| match &mut *part.node {
            Node::Global(name) if name.origin == Origin::Prelude && !prelude.contains_key(name) => {
                name.origin = Origin::Target
            }
            Node::Call(function, arguments)
                if let Some(Some(short)) = function.as_global().and_then(|name| prelude.get(name))
                    && let Node::Lambda(variables, body) = &*short.node
                    && let ([x], [argument]) = (&variables[..], &arguments[..])
                    && (argument.is_simple()
                        || body.parts().filter(|own| own.as_local() == Some(x)).count() == 1) =>
            {
                let mut body = body.clone();
                body.substitute(&|_| Some(argument.clone()));
                part.rewrite(body);
            }
            _ => {}
        });
        program.drop_unused(|name| name.origin == Origin::Prelude);
    }
}

/// Writes `x ≠ y` for `¬[x = y]` and the like, and one chain of ∧ for a chain in a chain.
fn join_signs(code: &mut Code) {
    match &mut *code.node {
        Node::Sign(Operator::Not, operands) => {
            let Node::Sign(sign, sides) = &mut *operands[0].node else { return };
            let negation = match sign {
                Operator::Equal => Operator::NotEqual,
                Operator::Less => Operator::AtLeast,
                Operator::Greater => Operator::AtMost,
                _ => return,
            };
            *code.node = Node::Sign(negation, std::mem::take(sides));
        }
        Node::Sign(sign @ (Operator::And | Operator::Or), operands) => {
            for mut operand in std::mem::take(operands) {
                match &mut *operand.node {
                    Node::Sign(inner, more) if inner == sign && more.len() <= SHORT_CHAIN => {
                        operands.append(more)
                    }
                    _ => operands.push(operand),
                }
            }
        }
        _ => {}
    }
}

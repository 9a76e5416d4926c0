//! What an item leads to, through the program's definitions and the library's.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::ItemKindInner;
use crate::rules::Resource;
use crate::run::MachineInner;
use crate::run::loading::Body;
use crate::{Datum, Expr, ItemKind, Kind, Machine, Name, Operator};

/// The items that define each name.
pub(super) type Definitions<'a> = FxHashMap<&'a Name, Vec<&'a ItemKind>>;

pub(super) fn definitions(program: &[ItemKind]) -> Definitions<'_> {
    let mut definitions = Definitions::default();
    for item in program {
        if let Some((name, _)) = item.defined() {
            definitions.entry(name).or_default().push(item);
        }
    }
    definitions
}

#[derive(Default)]
pub(super) struct Reach {
    /// The program's own names among them.
    pub(super) defined: FxHashSet<Name>,
    pub(super) atoms: Vec<Datum>,
    pub(super) has_arithmetic: bool,
    /// Some variable is used as a function.
    pub(super) calls_a_variable: bool,
    /// What running it may change.
    pub(super) changes: Vec<Resource>,
}

impl Reach {
    fn take_in(&mut self, expr: &Expr) {
        let free = expr.free_names();
        for part in expr.descendants() {
            match part.kind() {
                Kind::Operation(Operator::Equal | Operator::NotEqual | Operator::Close, _) => {}
                Kind::Operation(sign, _) => self.has_arithmetic |= !sign.is_connective(),
                Kind::Call(function, _) => {
                    self.calls_a_variable |= function.as_name().is_some_and(|name| !free.contains(name))
                }
                Kind::Assign(name, _) if free.contains(name) => self.changes.push(Resource::Variables),
                _ => {}
            }
        }
    }

    pub(super) fn new(machine: &mut Machine, item: &ItemKind, definitions: &Definitions<'_>) -> Self {
        let (mut reach, mut seen) = (Self::default(), FxHashSet::default());
        let (mut waiting, mut others) = (vec![item], Vec::new());
        while let Some(item) = waiting.pop() {
            reach.atoms.extend(item.atoms());
            for expr in item.expressions() {
                reach.take_in(&expr);
            }
            for name in item.mentions().into_iter().filter(|name| seen.insert(name.clone())) {
                match definitions.get(&name) {
                    Some(items) => {
                        waiting.extend(items);
                        reach.defined.insert(name);
                    }
                    None => others.push(name),
                }
            }
        }
        while let Some(name) = others.pop() {
            let function = machine.loader().library_value(&name).ok().flatten();
            match function
                .and_then(|word| machine.memory.routine_of(word))
                .map(|id| machine.functions.body(id))
            {
                Some(Body::Builtin(subr)) => {
                    reach.has_arithmetic |= subr.takes_numbers;
                    reach.changes.extend(subr.effects.changes);
                }
                Some(Body::Written(procedure)) if let Some(source) = &procedure.function.source => {
                    reach.take_in(source);
                    others.extend(source.free_names().into_iter().filter(|name| seen.insert(name.clone())));
                }
                _ => {}
            }
        }
        reach
    }
}

//! Hints for a name that has no value.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::explain::unbound_reason;
use super::spelling::{Dictionary, nearness};
use super::{Machine, Mishap};
use crate::term::{Function, Namespace};
use crate::text::is_name;
use crate::{Failure, Name};

#[derive(Default)]
pub(super) struct Hints {
    /// Those given in this item. A law may meet one name in every case.
    pub(super) given: FxHashMap<Name, Vec<String>>,
    /// The names that have been defined since a hint was last needed.
    pub(super) unindexed: FxHashSet<Name>,
    defined: Dictionary,
    /// The definitions that have had a variable of each name.
    owners: FxHashMap<Name, BTreeSet<Name>>,
}

impl Machine {
    pub(super) fn unbound(&self, name: &Name, variables: Vec<Name>) -> Failure {
        let known = &mut *self.hints.borrow_mut();
        for defined in std::mem::take(&mut known.unindexed) {
            for variable in self.lexical_function(&defined).iter().flat_map(|function| &function.parameters) {
                known.owners.entry(variable.name().clone()).or_default().insert(defined.clone());
            }
            known.defined.0.insert(defined.symbol().to_owned());
        }
        let hints = known.given.get(name).cloned().unwrap_or_else(|| self.hints_for(name, variables, known));
        known.given.insert(name.clone(), hints.clone());
        Failure::undefined(unbound_reason(name)).with_hints(hints)
    }

    fn lexical_function(&self, name: &Name) -> Option<&Function> {
        let value = self.definitions.value(Namespace::Global, name, &self.memory)?;
        Some(&*self.functions.procedure(self.memory.routine_of(value)?)?.function).filter(|it| !it.is_dynamic)
    }

    fn hints_for(&self, name: &Name, variables: Vec<Name>, known: &Hints) -> Vec<String> {
        let symbol = crate::host::shorten(name.symbol(), 60);
        let owner = (known.owners.get(name).into_iter().flatten())
            .filter_map(|defined| self.lexical_function(defined))
            .filter(|function| function.parameters.iter().any(|own| own.name() == name))
            .find_map(|function| function.name.as_ref());
        let mut hints: Vec<String> = Vec::new();
        if self.definitions.defined.contains(name) {
            hints.extend(self.language.hint(Mishap::Hidden));
        } else if symbol.contains(['→', '⟶']) || symbol.contains("->") {
            hints.push("these parentheses are read as data; write the conditional as [p → e; …]".into());
        } else if symbol.contains(' ') {
            hints.push(format!(
                "`{symbol}` is one atom: a comma may be missing, as in `{}`",
                symbol.replacen(' ', ", ", 1)
            ));
        } else if let Some(hint) = self
            .language
            .hint(Mishap::Unbound(name))
            .or_else(|| self.console.host.hint_for_name(&name.to_string()))
        {
            hints.push(hint);
        } else if matches!(&*symbol, "T" | "F" | "NIL") {
            hints.push(format!("if you mean the atom, write it in capitals: {symbol}"));
        } else if let Some(base) =
            symbol.strip_suffix('2').map(Name::of_symbol).filter(|base| variables.contains(base))
        {
            hints.push(format!("if a square is meant, write `{base}^2`"));
        } else if let Some(near) = self.near_miss(name, variables, &known.defined) {
            hints.push(format!("did you mean `{near}`?"));
        }
        if let Some(owner) = owner {
            hints.push(format!(
                "`{name}` is a variable of `{owner}`, but a function sees only its own variables"
            ));
            hints.extend(self.language.hint(Mishap::CallersVariable));
        }
        hints
    }

    fn near_miss(&self, name: &Name, variables: Vec<Name>, defined: &Dictionary) -> Option<Name> {
        let is_defined = |name: Name| self.definitions.defined.contains(&name) && is_name(&name);
        let near = defined.neighbours(name.symbol(), |word| is_defined(Name::of_symbol(word)));
        (variables.into_iter().chain(self.system_names()).chain(near.into_iter().map(Name::of_symbol)))
            .filter_map(|known| Some((nearness(name.symbol(), known.symbol())?, known)))
            .filter(|(_, known)| is_name(known))
            .min()
            .map(|(_, nearest)| nearest)
    }
}

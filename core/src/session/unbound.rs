//! Hints for a name that has no value.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::diagnostics::{Dictionary, Hint, Proposal, nearest, nearness};
use crate::host::shorten;
use crate::run::Occasion;
use crate::term::{Function, Namespace};
use crate::text::is_name;
use crate::{Machine, Mishap, Name};

/// What is known of names, for finding out what one with no value was meant to be.
#[derive(Default)]
pub(super) struct Names {
    defined: Dictionary,
    /// The definitions that have had a variable of each name.
    owners: FxHashMap<Name, BTreeSet<Name>>,
    /// What other dialects make of a name.
    pub(super) elsewhere: Option<Box<Elsewhere>>,
}

type Elsewhere = dyn Fn(&str) -> Option<Hint>;

fn lexical_function<'a>(machine: &'a Machine, name: &Name) -> Option<&'a Function> {
    let value = machine.definitions.value(Namespace::Global, name, &machine.memory)?;
    let function = &machine.functions.procedure(machine.memory.routine_of(value)?)?.function;
    (!function.is_dynamic).then_some(function)
}

impl Names {
    fn catch_up(&mut self, machine: &mut Machine) {
        for defined in std::mem::take(&mut machine.definitions.newly_defined) {
            // The system's own FEXPRs are defined under names that no program can mention.
            if defined.is_systems() {
                continue;
            }
            for variable in lexical_function(machine, &defined).iter().flat_map(|own| &own.parameters) {
                self.owners.entry(variable.name().clone()).or_default().insert(defined.clone());
            }
            self.defined.0.insert(defined.symbol().to_owned());
        }
    }

    /// What may have been meant by the name, where these variables are in sight.
    pub(super) fn meant(
        &mut self,
        machine: &mut Machine,
        name: &Name,
        in_sight: &[Name],
        is_called: bool,
    ) -> Option<Hint> {
        self.catch_up(machine);
        let (symbol, spelling) = (shorten(name.symbol(), 60), name.to_string());
        let known = || {
            let own = machine.language.hint(Occasion::Mishap(Mishap::Unbound(name)));
            own.or_else(|| self.elsewhere.as_ref()?(&spelling))
                .or_else(|| machine.console.host.hint_for_name(&spelling).map(Hint::from))
        };
        let squared = symbol.strip_suffix('2').map(Name::of_symbol).filter(|base| in_sight.contains(base));
        Some(if machine.definitions.defined.contains(name) {
            machine.language.hint(Occasion::Hidden)?
        } else if symbol.contains(['→', '⟶']) || symbol.contains("->") {
            "these parentheses are read as data; write the conditional as [p → e; …]".into()
        } else if symbol.contains(' ') {
            let advice = format!("`{symbol}` is one atom, so a comma may be missing");
            Hint::new(advice, Proposal::Text(symbol.replacen(' ', ", ", 1)))
        } else if let Some(hint) = known() {
            hint
        } else if !is_called && matches!(&*symbol, "T" | "F" | "NIL") {
            format!("if you mean the atom, write it in capitals: {symbol}").into()
        } else if let Some(base) = squared {
            Hint::new("if a square is meant, write it with its sign", Proposal::Text(format!("{base}^2")))
        } else {
            Hint::new("", Proposal::Name(self.near_miss(machine, name, in_sight)?.to_string()))
        })
    }

    fn near_miss(&self, machine: &Machine, name: &Name, in_sight: &[Name]) -> Option<Name> {
        let is_defined = |name: Name| machine.definitions.defined.contains(&name) && is_name(&name);
        let near = self.defined.neighbours(name.symbol(), |word| is_defined(Name::of_symbol(word)));
        let known = in_sight
            .iter()
            .cloned()
            .chain(machine.definitions.system_names(&*machine.language))
            .chain(near.into_iter().map(Name::of_symbol));
        let close = known.filter(|own| nearness(name.symbol(), own.symbol()).is_some());
        nearest(name.symbol(), close.filter(is_name), Name::symbol)
    }

    /// The hints for a name that is another function's variable, if it is one.
    pub(super) fn anothers(&mut self, machine: &mut Machine, name: &Name) -> Vec<Hint> {
        self.catch_up(machine);
        let owner = (self.owners.get(name).into_iter().flatten())
            .filter_map(|defined| lexical_function(machine, defined))
            .filter(|function| function.parameters.iter().any(|own| own.name() == name))
            .find_map(|function| function.name.as_ref());
        let Some(owner) = owner else { return Vec::new() };
        let advice =
            format!("`{name}` is a variable of `{owner}`, but a function sees only its own variables");
        [advice.into()]
            .into_iter()
            .chain(machine.language.hint(Occasion::Mishap(Mishap::CallersVariable)))
            .collect()
    }
}

//! Definitions and constants as properties (§7.3).
//!
//! The machine keeps each name's value in a cell, where a call finds it at once. This module keeps
//! that cell in step with the first EXPR, FEXPR or APVAL on the property list, which is the newest.

use std::collections::HashMap;

use lisp704_core::inner::NameInner;
use lisp704_core::inner::{ExprInner, MachineInner, ObjectList, PropertyLists};
use lisp704_core::{Constant, Expr, Failure, Limit, Machine, Name, Value};
use lisp704_lisp::inner::name;
use strum::{EnumIter, IntoEnumIterator, IntoStaticStr, VariantNames};

use super::{parts, state};

/// The indicators that mean something to the system.
#[derive(Clone, Copy, PartialEq, Eq, EnumIter, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "UPPERCASE")]
pub(super) enum Indicator {
    Expr,
    Fexpr,
    Apval,
    Subr,
    Pname,
}

/// Those that give a symbol a meaning.
pub(super) const DEFINING: &[&str] = &["EXPR", "FEXPR", "APVAL"];

/// A property that gives a symbol's name a value.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Meaning {
    symbol: Value,
    indicator: Indicator,
    property: Value,
}

#[derive(Default)]
pub(super) struct Definitions {
    /// The symbol of each indicator.
    indicators: Vec<Value>,
    /// The property that each name's value was made from.
    in_force: HashMap<Name, Meaning>,
}

/// Where a name's FEXPR is kept.
pub(crate) fn fexpr_name(name: &Name) -> Name {
    name.companion("as fexpr")
}

impl Indicator {
    pub(super) fn of(machine: &mut Machine, symbol: Value) -> Option<Self> {
        let mut all = Self::iter().zip(&state(machine).definitions.indicators);
        all.find(|&(_, &own)| own == symbol).map(|(indicator, _)| indicator)
    }

    /// Finds their symbols, which no program may remove.
    pub(super) fn intern_all(machine: &mut Machine) -> Result<(), Limit> {
        let symbols =
            Self::iter().map(|own| machine.memory().intern(own.into())).collect::<Result<_, _>>()?;
        state(machine).definitions.indicators = symbols;
        Ok(())
    }

    pub(super) fn defines(self) -> bool {
        DEFINING.contains(&self.into())
    }
}

/// The first property that gives the symbol a meaning.
fn meaning(machine: &mut Machine, symbol: Value) -> Option<Meaning> {
    let properties: Vec<_> = machine.memory().properties(symbol).collect();
    properties.into_iter().find_map(|(indicator, holder)| {
        let indicator = Indicator::of(machine, indicator).filter(|own| own.defines())?;
        let [property, _] = machine.halves(holder)?;
        let is_usable = indicator != Indicator::Apval || machine.halves(property).is_some();
        is_usable.then_some(Meaning { symbol, indicator, property })
    })
}

fn put_first(machine: &mut Machine, symbol: Value, indicator: Value, property: Value) -> Result<(), Limit> {
    machine.memory().remove_property(symbol, indicator);
    machine.memory().put_property(symbol, indicator, property).map(drop)
}

/// Gives a symbol a property, which takes effect if it is a definition or a constant.
pub(super) fn put(
    machine: &mut Machine,
    symbol: Value,
    indicator: Value,
    property: Value,
) -> Result<(), Failure> {
    if Indicator::of(machine, indicator).is_some_and(Indicator::defines) {
        put_first(machine, symbol, indicator, property)?;
        return follow(machine, symbol);
    }
    // The next assignment must bring the constant to the front again.
    let first = machine.memory().properties(symbol).next();
    if first.is_some_and(|(own, _)| Indicator::of(machine, own) == Some(Indicator::Apval)) {
        let name = name(machine, "put", symbol)?;
        machine.loader().set_mirror(&name, Value::END);
    }
    Ok(machine.memory().put_property(symbol, indicator, property).map(drop)?)
}

/// Records a property whose value the name has just been given.
fn record(machine: &mut Machine, name: &Name, indicator: Indicator, property: Value) -> Result<Value, Limit> {
    let (symbol, indicator_symbol) = machine.memory().holding(&[property], |memory| {
        Ok::<_, Limit>((name.stored(memory)?, memory.intern(indicator.into())?))
    })?;
    put_first(machine, symbol, indicator_symbol, property)?;
    state(machine).definitions.in_force.insert(name.clone(), Meaning { symbol, indicator, property });
    machine.loader().stop_watching(symbol);
    Ok(symbol)
}

/// `cset`, and an assignment to a name that is not bound.
pub(super) fn set_constant(machine: &mut Machine, name: &Name, value: Value) -> Result<(), Failure> {
    machine.set_global(name, value)?;
    let property = machine.memory().cons(value, Value::END)?;
    record(machine, name, Indicator::Apval, property)?;
    machine.loader().set_mirror(name, property);
    Ok(())
}

/// A definition that stands in a source. Its EXPR is the form that it is written as, or else the
/// one that represents it.
pub(super) fn define_function(machine: &mut Machine, name: &Name, function: &Expr) -> Result<(), Failure> {
    let form = machine.loader().form_of(function)?;
    let pairs = if let Some(Constant::Written(written)) = function.form() {
        let (value, pairs) = machine.loader().definiens(name, form, Some(written))?;
        machine.set_global(name, value)?;
        pairs
    } else {
        machine.loader().define_function(name, function)?;
        parts(machine, form, |_| true).into_iter().filter(|&part| machine.halves(part).is_some()).collect()
    };
    let symbol = record(machine, name, Indicator::Expr, form)?;
    machine.loader().watch(symbol, pairs);
    Ok(())
}

/// Makes a symbol mean what its property list says, now and when that is next changed in place.
pub(super) fn follow(machine: &mut Machine, symbol: Value) -> Result<(), Failure> {
    let name = name(machine, "a definition", symbol)?;
    if machine.loader().check_definable(&name).is_err() {
        return Ok(());
    }
    machine.loader().expose();
    machine.loader().set_mirror(&name, Value::END);
    let meaning = meaning(machine, symbol);
    let in_force = &mut state(machine).definitions.in_force;
    let before = match meaning {
        Some(meaning) => in_force.insert(name.clone(), meaning),

        None => in_force.remove(&name),
    };
    let mut pairs = Vec::new();
    if before != meaning {
        machine.loader().stop_watching(symbol);
        pairs = take_effect(machine, &name, meaning)?;
    }
    // Any other symbol may be reclaimed.
    if meaning.is_some() || machine.memory().is_interned(symbol) {
        let start = machine.memory().after_pname(symbol).unwrap_or(Value::END);
        pairs.extend(machine.memory().tails(start).chain(meaning.map(|meaning| meaning.property)));
        machine.loader().watch(symbol, pairs);
    }
    Ok(())
}

/// The same, after a pair that the symbol's meaning depends on has been changed.
pub(super) fn renew(machine: &mut Machine, symbol: Value) -> Result<(), Failure> {
    let name = name(machine, "a definition", symbol)?;
    if let Some(outdated) = state(machine).definitions.in_force.get_mut(&name) {
        outdated.property = Value::END;
    }
    follow(machine, symbol)
}

fn take_effect(machine: &mut Machine, name: &Name, meaning: Option<Meaning>) -> Result<Vec<Value>, Failure> {
    let Some(Meaning { indicator, property, .. }) = meaning else {
        machine.loader().undefine(&fexpr_name(name))?;
        return machine.loader().undefine(name).map(|()| Vec::new());
    };
    let (value, pairs) = match machine.halves(property) {
        Some([value, _]) if indicator == Indicator::Apval => (value, Vec::new()),
        // Between two changes a form may be a circle. That is a fault only if it is called.
        _ => match machine.loader().definiens(name, property, None) {
            Err(Failure::Limit(Limit::Nesting(_) | Limit::Size)) => (property, Vec::new()),
            other => other?,
        },
    };
    if indicator == Indicator::Fexpr {
        machine.loader().hide_global(name)?;
        machine.set_global(&fexpr_name(name), value)?;
    } else {
        machine.set_global(name, value)?;
    }
    Ok(pairs)
}

/// A symbol has been taken off the object list. Its meaning leaves the name that it had and goes with
/// it, and the definitions that mention it go on doing so.
pub(super) fn rename(machine: &mut Machine, symbol: Value, old: &Name) -> Result<(), Failure> {
    machine.loader().stop_watching(symbol);
    if state(machine).definitions.in_force.remove(old).is_some() {
        take_effect(machine, old, None)?;
    }
    follow(machine, symbol)?;
    for own in state(machine).definitions.in_force.values().copied().collect::<Vec<_>>() {
        if own.indicator != Indicator::Apval && parts(machine, own.property, |_| true).contains(&symbol) {
            renew(machine, own.symbol)?;
        }
    }
    Ok(())
}

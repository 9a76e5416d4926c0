//! Atoms as list structure (page 56 and §7.3), and numbers.
//!
//! The machine keeps a symbol's name in front of its property list, where RPLACD cannot lose it. The
//! PNAME that a program sees is a copy, which is made when the program first looks.
//!
//! An octal number is kept as a symbol with its numeral for a name, so that it prints as it was read.

use lisp704_core::inner::{MachineInner, ObjectList, PropertyLists};
use lisp704_core::{Failure, Machine, Number, Value};
use lisp704_lisp15::inner::{numeral, words};
use num_traits::Signed;

pub(crate) use crate::system::NIL;
use crate::system::{properties, state, system};

/// The 7090 keeps a number's sign apart from its magnitude, so this is no plain zero.
pub(crate) const MINUS_ZERO: &str = "-0";

pub(crate) fn car(machine: &mut Machine, value: Value) -> Value {
    machine.halves(value).map_or_else(|| system(machine).car_of_atoms, |[first, _]| first)
}

#[inline]
pub(crate) fn cdr(machine: &mut Machine, value: Value) -> Result<Value, Failure> {
    machine.halves(value).map_or_else(|| cdr_of_atom(machine, value), |[_, rest]| Ok(rest))
}

fn cdr_of_atom(machine: &mut Machine, atom: Value) -> Result<Value, Failure> {
    if let Some(number) = number(machine, atom) {
        let mode = machine.memory().intern(if matches!(number, Number::Float(_)) { "FLO" } else { "FIX" })?;
        return Ok(machine.memory().list(&[mode, atom])?);
    }
    if properties(machine.memory(), atom) == NIL {
        let (pname, name) =
            (system(machine).pname, machine.tree(atom).name().unwrap_or_default().into_owned());
        let words = words(machine, &name)?;
        let list = machine.memory().list(&[pname, words])?;
        set_cdr(machine, atom, list);
    }
    Ok(properties(machine.memory(), atom))
}

/// Overwrites a pair on the program's behalf.
pub(crate) fn overwrite(machine: &mut Machine, pair: Value, [first, rest]: [Value; 2]) {
    state(machine).changes += 1;
    machine.loader().replace(pair, first, rest);
}

/// Changes the cdr of a pair or a symbol. False if it is neither.
pub(crate) fn set_cdr(machine: &mut Machine, value: Value, rest: Value) -> bool {
    let pair = machine.memory().after_pname(value).unwrap_or(value);
    let Some([first, _]) = machine.halves(pair).filter(|_| !is_number(machine, value)) else { return false };
    overwrite(machine, pair, [first, rest]);
    true
}

#[inline]
pub(crate) fn number(machine: &Machine, value: Value) -> Option<Number> {
    let memory = machine.memory_to_look_at();
    memory.number(value).or_else(|| {
        memory.initial(value).filter(|&initial| initial.is_ascii_digit() || initial == '-')?;
        let name = machine.tree(value).name()?;
        if name == MINUS_ZERO { Some(Number::Small(0)) } else { numeral(&name) }
    })
}

#[inline]
pub(crate) fn is_number(machine: &Machine, value: Value) -> bool {
    number(machine, value).is_some()
}

/// An integer as the system prints it in octal: 512 is `1Q3`. `None` if it has too many digits.
pub(crate) fn octal(number: &Number) -> Option<String> {
    let integer = number.integer()?;
    let digits = integer.magnitude().to_str_radix(8);
    let first = &digits[..digits.trim_end_matches('0').len().max(1)];
    let scale = Some(digits.len() - first.len()).filter(|&zeros| zeros > 0).map(|zeros| zeros.to_string());
    let sign = if integer.is_negative() { "-" } else { "" };
    Some(format!("{sign}{first}Q{}", scale.unwrap_or_default())).filter(|text| numeral(text).is_some())
}

/// The same location, or equal integers: where those lie is not for a program to know.
#[inline]
pub(crate) fn eq(machine: &Machine, left: Value, right: Value) -> bool {
    let integer = |value| number(machine, value).filter(|number| !matches!(number, Number::Float(_)));
    left == right || integer(left).is_some_and(|left| integer(right) == Some(left))
}

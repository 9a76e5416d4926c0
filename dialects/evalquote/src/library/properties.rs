//! Property lists (pages 58 to 60). Any element of one may be an indicator, and a flag stands alone.

use lisp704_core::Arity::Exactly;
use lisp704_core::inner::Resource::{Output, Pairs, Properties, Symbols};
use lisp704_core::inner::{MachineInner, ObjectList, PropertyLists, Subr};
use lisp704_core::{Failure, Machine, Reply, Value};
use lisp704_lisp15::inner::CONSTANTS;

use super::Replied;
use super::structure::as_list;
use crate::atoms::{self, NIL};
use crate::codes::with_hints;
use crate::hints::A_DEFINITION;
use crate::system::{TRUTH, state, system};

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("get", Exactly(2), get).reads(&[Properties, Pairs]),
    Subr::new("put", Exactly(3), |machine, all| put(machine, all[0], all[1], all[2]).map(|()| Reply::Value(all[2])))
        .changes(&[Properties, Pairs]),
    Subr::new("deflist", Exactly(2), deflist).changes(&[Properties, Pairs]),
    Subr::new("cset", Exactly(2), |machine, both| cset(machine, both[0], both[1]).map(Reply::Value)).changes(&[Properties, Pairs]),
    Subr::new("remprop", Exactly(2), |machine, both| remove(machine, both[0], both[1], 2)).changes(&[Properties, Pairs]),
    Subr::new("flag", Exactly(2), |machine, both| flag(machine, both[0], both[1])).changes(&[Properties, Pairs]),
    Subr::new("remflag", Exactly(2), |machine, both| remflag(machine, both[0], both[1])).changes(&[Properties, Pairs]),
    Subr::new("trace", Exactly(1), |machine, one| tracing(machine, one[0], flag)).changes(&[Properties, Pairs]),
    Subr::new("untrace", Exactly(1), |machine, one| tracing(machine, one[0], remflag)).changes(&[Properties, Pairs]),
    Subr::new("printprop", Exactly(1), printprop).reads(&[Properties]).changes(&[Output]),
    Subr::new("remob", Exactly(1), remob).changes(&[Symbols]),
];

/// What follows the indicator in a list, or in a symbol's property list.
pub(crate) fn rest_after(
    machine: &mut Machine,
    list: Value,
    indicator: Value,
) -> Result<Option<Value>, Failure> {
    let list = as_list(machine, list)?;
    let memory = machine.memory_to_look_at();
    let mut entries = memory.tails(list).filter_map(|tail| memory.pair(tail));
    Ok(entries.find(|&(own, _)| atoms::eq(machine, own, indicator)).map(|(_, rest)| rest))
}

fn get(machine: &mut Machine, both: &[Value]) -> Replied {
    let rest = rest_after(machine, both[0], both[1])?;
    Ok(Reply::Value(rest.map_or(NIL, |rest| atoms::car(machine, rest))))
}

fn check_symbol(machine: &Machine, function: &str, value: Value) -> Result<(), Failure> {
    let is_symbol = machine.tree(value).name().is_some() && !atoms::is_number(machine, value);
    if is_symbol { Ok(()) } else { Err(machine.needs(function, "a symbol", value)) }
}

/// Puts the elements in front of a symbol's property list.
fn put_in_front(machine: &mut Machine, symbol: Value, elements: &[Value]) -> Result<(), Failure> {
    let list = atoms::cdr(machine, symbol)?;
    let list = elements.iter().try_rfold(list, |rest, &first| machine.memory().cons(first, rest))?;
    atoms::set_cdr(machine, symbol, list);
    Ok(())
}

/// A new property goes in front, and an old one is replaced where it stands.
pub(crate) fn put(
    machine: &mut Machine,
    symbol: Value,
    indicator: Value,
    property: Value,
) -> Result<(), Failure> {
    machine.holding(&[symbol, indicator, property], |machine| {
        let list = atoms::cdr(machine, symbol)?;
        match rest_after(machine, list, indicator)?.and_then(|holder| Some((holder, machine.halves(holder)?)))
        {
            Some((holder, [_, rest])) => {
                atoms::overwrite(machine, holder, [property, rest]);
                Ok(())
            }
            None => put_in_front(machine, symbol, &[indicator, property]),
        }
    })
}

fn deflist(machine: &mut Machine, both: &[Value]) -> Replied {
    let is_define = both[1] == system(machine).expr;
    let wrong = |machine: &Machine, given| {
        let failure = machine.needs(
            if is_define { "DEFINE" } else { "DEFLIST" },
            "a list of lists, each of a symbol and its value",
            given,
        );
        with_hints(
            failure,
            is_define.then(|| format!("{A_DEFINITION}, with three parentheses before the name").into()),
        )
    };
    let mut entries = Vec::new();
    for entry in machine.memory().list_elements(both[0]).ok_or_else(|| wrong(machine, both[0]))? {
        match Vec::from_iter(machine.memory().elements(entry).take(2))[..] {
            [symbol, property] if check_symbol(machine, "DEFLIST", symbol).is_ok() => {
                entries.push((symbol, property))
            }
            _ => return Err(wrong(machine, both[0])),
        }
    }
    for &(symbol, property) in &entries {
        put(machine, symbol, both[1], property)?;
    }
    Ok(Reply::Value(machine.memory().list(&Vec::from_iter(entries.into_iter().map(|(symbol, _)| symbol)))?))
}

/// Gives the APVAL, which is the list of the value.
pub(crate) fn cset(machine: &mut Machine, symbol: Value, value: Value) -> Result<Value, Failure> {
    check_symbol(machine, "CSET", symbol)?;
    let (indicator, apval) = (system(machine).apval, machine.memory().cons(value, NIL)?);
    put(machine, symbol, indicator, apval).map(|()| apval)
}

/// Wherever the indicator stands after the first word, takes out so many elements.
fn remove(machine: &mut Machine, start: Value, indicator: Value, count: usize) -> Replied {
    let list = atoms::cdr(machine, start)?;
    let tails: Vec<Value> = machine.memory().tails(list).collect();
    let (mut before, mut index) = (start, 0);
    while let Some(&tail) = tails.get(index) {
        if machine.halves(tail).is_some_and(|[own, _]| atoms::eq(machine, own, indicator)) {
            index += count;
            atoms::set_cdr(machine, before, tails.get(index).copied().unwrap_or(NIL));
        } else {
            (before, index) = (tail, index + 1);
        }
    }
    Ok(Reply::Value(NIL))
}

fn flag(machine: &mut Machine, symbols: Value, indicator: Value) -> Replied {
    for symbol in machine.list_argument("FLAG", symbols)? {
        check_symbol(machine, "FLAG", symbol)?;
        let list = atoms::cdr(machine, symbol)?;
        if rest_after(machine, list, indicator)?.is_none() {
            put_in_front(machine, symbol, &[indicator])?;
        }
    }
    Ok(Reply::Value(NIL))
}

fn remflag(machine: &mut Machine, symbols: Value, indicator: Value) -> Replied {
    for symbol in machine.list_argument("REMFLAG", symbols)? {
        remove(machine, symbol, indicator, 1)?;
    }
    Ok(Reply::Value(NIL))
}

fn tracing(
    machine: &mut Machine,
    functions: Value,
    change: fn(&mut Machine, Value, Value) -> Replied,
) -> Replied {
    machine.list_argument("TRACE", functions)?;
    let indicator = system(machine).trace;
    change(machine, functions, indicator)
}

fn printprop(machine: &mut Machine, one: &[Value]) -> Replied {
    check_symbol(machine, "PRINTPROP", one[0])?;
    machine.write(&format!("(PROPERTIES OF {})\n", machine.print(one[0])?))?;
    let list = atoms::cdr(machine, one[0])?;
    for element in Vec::from_iter(machine.memory().elements(list)) {
        machine.print_line(element)?;
    }
    Ok(Reply::Value(NIL))
}

fn remob(machine: &mut Machine, one: &[Value]) -> Replied {
    check_symbol(machine, "REMOB", one[0])?;
    if state(machine).own_symbols.contains(&one[0]) {
        return Err(machine.needs("REMOB", "a symbol that the system can do without", one[0]));
    }
    machine.memory().unintern(one[0]);
    Ok(Reply::Value(NIL))
}

/// Gives the constants of pages 69 and 85 their values.
pub(crate) fn set_constants(machine: &mut Machine) -> Result<(), Failure> {
    let more = [("T", TRUTH), (TRUTH, TRUTH), ("F", "NIL"), ("NIL", "NIL"), ("DASH", "-")];
    let to_come = ["OBLIST", "CURCHAR", "CHARCOUNT"].map(|name| (name, "NIL"));
    for (name, value) in CONSTANTS.into_iter().chain(more).chain(to_come) {
        let (symbol, value) = (machine.memory().intern(name)?, machine.memory().intern(value)?);
        cset(machine, symbol, value)?;
    }
    Ok(())
}

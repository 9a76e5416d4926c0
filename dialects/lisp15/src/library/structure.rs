//! Changing list structure (§7.4).

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Resource::Pairs;
use lisp704_core::inner::{Half, MachineInner, Open, PropertyLists, Subr};
use lisp704_core::{Failure, Limit, Machine, Reply, Value};

use super::definitions;
use crate::library::Replied;

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("rplaca[x; y]", Exactly(2), rplaca).changes(&[Pairs]).opens(Open::Replace(Half::Address))
        .gives("the pair x, whose address is now y", "rplaca[list[A; B]; C] = (C B)"),
    Subr::new("rplacd[x; y]", Exactly(2), rplacd).changes(&[Pairs]).opens(Open::Replace(Half::Decrement))
        .gives("the pair x, whose decrement is now y", "rplacd[list[A; B]; C] = (A . C)"),
    Subr::new("nconc[x; y]", Exactly(2), |machine, both| join(machine, "nconc", both))
        .changes(&[Pairs]).opens(Open::Join)
        .gives("the list x, which now ends in y", "nconc[list[A]; (B)] = (A B)"),
    Subr::new("conc[x; …]", AtLeast(0), |machine, all| join(machine, "conc", all))
        .changes(&[Pairs]).opens(Open::Join)
        .gives("the lists, joined in the same way", "conc[list[A]; NIL; (B)] = (A B)"),
];

fn halves(machine: &Machine, function: &str, pair: Value) -> Result<[Value; 2], Failure> {
    machine.halves(pair).ok_or_else(|| machine.needs(function, "a pair", pair))
}

/// The pair may be part of a definition or a constant, which then changes with it.
fn replace(machine: &mut Machine, pair: Value, address: Value, decrement: Value) -> Replied {
    for symbol in machine.loader().replace(pair, address, decrement) {
        definitions::renew(machine, symbol)?;
    }
    Ok(Reply::Value(pair))
}

fn rplaca(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let [_, decrement] = halves(machine, "rplaca", arguments[0])?;
    replace(machine, arguments[0], arguments[1], decrement)
}

fn rplacd(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let [address, _] = halves(machine, "rplacd", arguments[0])?;
    replace(machine, arguments[0], address, arguments[1])
}

/// Makes `rest` the decrement of a list's last pair.
pub(super) fn attach(machine: &mut Machine, function: &str, list: Value, rest: Value) -> Replied {
    let last = machine.memory().tails(list).last().ok_or_else(|| machine.needs(function, "a list", list))?;
    let [address, end] = halves(machine, function, last)?;
    if machine.halves(end).is_some() {
        return Err(Limit::Circular.into());
    }
    replace(machine, last, address, rest)
}

fn join(machine: &mut Machine, function: &str, lists: &[Value]) -> Replied {
    let mut joined = lists.last().copied().unwrap_or(Value::END);
    for &list in lists.iter().rev().skip(1).filter(|&&list| list != Value::END) {
        attach(machine, function, list, joined)?;
        joined = list;
    }
    Ok(Reply::Value(joined))
}

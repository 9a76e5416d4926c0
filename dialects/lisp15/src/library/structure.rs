//! Changing list structure (§7.4).

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::PropertyLists;
use lisp704_core::{Builtin, Failure, Limit, Machine, Reply, Value};

use super::{Replied, definitions};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin { name: "rplaca", arity: Exactly(2), run: rplaca },
    Builtin { name: "rplacd", arity: Exactly(2), run: rplacd },
    Builtin { name: "nconc", arity: Exactly(2), run: |machine, both| join(machine, "nconc", both) },
    Builtin { name: "conc", arity: AtLeast(0), run: |machine, all| join(machine, "conc", all) },
];

fn halves(machine: &Machine, function: &str, pair: Value) -> Result<[Value; 2], Failure> {
    machine.halves(pair).ok_or_else(|| machine.needs(function, "a pair", pair))
}

/// The pair may be part of a definition or a constant, which then changes with it.
fn replace(machine: &mut Machine, pair: Value, address: Value, decrement: Value) -> Replied {
    for symbol in machine.replace(pair, address, decrement) {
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

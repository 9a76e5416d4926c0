//! Property lists (pages 58 to 60), and the object list.

use std::collections::BTreeMap;

use lisp704_core::Arity::Exactly;
use lisp704_core::inner::Resource::{Definitions, Pairs, Properties, Symbols};
use lisp704_core::inner::{MachineInner, ObjectList, Open, PropertyLists, Subr};
use lisp704_core::{Failure, Machine, Reply, Value};
use lisp704_lisp::inner::name;
use strum::VariantNames;

use super::definitions::{self, DEFINING, Indicator};
use super::{characters, structure};
use crate::library::{NIL, Replied};

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("get[s; indicator]", Exactly(2), get).reads(&[Properties])
        .changes(&[Definitions]).defines_only_by(1, DEFINING).opens(Open::Get(Indicator::VARIANTS))
        .gives("the property of the symbol s, or NIL; s may also be a list of indicators and properties",
               "get[(HUE RED); HUE] = RED"),
    Subr::new("put[s; indicator; value]", Exactly(3), put)
        .changes(&[Properties, Definitions]).defines_only_by(1, DEFINING).opens(Open::Put(DEFINING))
        .gives("as in `lisp`, but with the indicator EXPR, FEXPR or APVAL it also defines s", "put[SKY; DEPTH; 9] = 9"),
    Subr::new("prop[s; indicator; u]", Exactly(3), prop).reads(&[Properties]).calls_back()
        .gives("all that follows the indicator, or else `u[]`", "prop[(HUE RED); HUE; list] = (RED)"),
    Subr::new("deflist[x; indicator]", Exactly(2), deflist)
        .changes(&[Properties, Definitions]).defines_only_by(1, DEFINING)
        .gives("the symbols, each of which gets a property", "deflist[((SKY BLUE)); HUE] = (SKY)"),
    Subr::new("attrib[s; e]", Exactly(2), attrib).changes(&[Pairs, Properties, Definitions])
        .gives("the list e, which now ends the property list of s", "attrib[SEA; (HUE GREEN)] = (HUE GREEN)"),
    Subr::new("remprop[s; indicator]", Exactly(2), remprop)
        .changes(&[Properties, Definitions]).defines_only_by(1, DEFINING)
        .gives("NIL, after removing the property", "remprop[SEA; HUE] = NIL"),
    Subr::new("cset[s; value]", Exactly(2), cset).changes(&[Properties, Definitions]).opens(Open::SetGlobal)
        .gives("the value, which becomes the constant value of s", "cset[PI; 3.14] = 3.14"),
    Subr::new("oblist", Exactly(0), |machine, _| oblist(machine).map(Reply::Value)).changes(&[Symbols])
        .gives("the object list: every symbol, in a list for each first character", "[caar[oblist]] = blank"),
    Subr::new("remob[s]", Exactly(1), remob).changes(&[Symbols, Definitions])
        .gives("NIL, after taking s off the object list, so that its name is read as a new symbol", "remob[SEA] = NIL"),
];

/// The word before a symbol's properties.
pub(super) fn start(machine: &mut Machine, function: &str, symbol: Value) -> Result<Value, Failure> {
    machine.memory().after_pname(symbol).ok_or_else(|| machine.needs(function, "a symbol", symbol))
}

/// What follows the indicator on a symbol's property list, or in any other list.
fn rest_after(
    machine: &mut Machine,
    function: &str,
    list: Value,
    indicator: Value,
) -> Result<Option<Value>, Failure> {
    let is_symbol = machine.halves(list).is_none() && start(machine, function, list).map(|_| true)?;
    let memory = &*machine.memory();
    let is_it = |&(own, _): &(Value, Value)| memory.equal_atoms(own, indicator);
    let found = match is_symbol {
        true => memory.properties(list).find(is_it),
        false => memory.tails(list).filter_map(|tail| memory.pair(tail)).find(is_it),
    };
    match (found, Indicator::of(machine, indicator)) {
        (None, Some(indicator)) if is_symbol => {
            let made = unstored(machine, list, indicator)?;
            Ok(made.map(|property| machine.memory().cons(property, Value::END)).transpose()?)
        }
        _ => Ok(found.map(|(_, rest)| rest)),
    }
}

/// A property that the system keeps in another shape, and makes when it is asked for.
fn unstored(machine: &mut Machine, symbol: Value, indicator: Indicator) -> Result<Option<Value>, Failure> {
    let name = name(machine, "get", symbol)?;
    let value = match (indicator, name.symbol()) {
        (Indicator::Pname, print_name) => return Ok(Some(characters::words(machine, print_name)?)),
        (Indicator::Subr, _) => return Ok(machine.loader().library_value(&name)?),
        (Indicator::Apval, "T" | "F" | "NIL") => machine.truth(name.symbol() == "T"),
        (Indicator::Apval, "OBLIST") => oblist(machine)?,
        (Indicator::Apval, "DASH") => machine.memory().intern("-")?,
        _ => return Ok(None),
    };
    Ok(Some(machine.memory().cons(value, Value::END)?))
}

fn get(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let (list, indicator) = (arguments[0], arguments[1]);
    // The program may go on to change the constant or the definition in place.
    match Indicator::of(machine, indicator) {
        Some(Indicator::Apval) => follow_if_symbol(machine, list)?,
        Some(Indicator::Expr | Indicator::Fexpr) => machine.loader().expose(),
        _ => {}
    }
    let rest = rest_after(machine, "get", list, indicator)?;
    Ok(Reply::Value(rest.and_then(|rest| machine.halves(rest)).map_or(Value::END, |[first, _]| first)))
}

fn prop(machine: &mut Machine, arguments: &[Value]) -> Replied {
    follow_if_symbol(machine, arguments[0])?;
    let rest = rest_after(machine, "prop", arguments[0], arguments[1])?;
    Ok(rest.map_or_else(|| Reply::Apply(arguments[2], Vec::new()), Reply::Value))
}

fn follow_if_symbol(machine: &mut Machine, value: Value) -> Result<(), Failure> {
    if machine.memory().after_pname(value).is_some() { definitions::follow(machine, value) } else { Ok(()) }
}

fn put(machine: &mut Machine, arguments: &[Value]) -> Replied {
    start(machine, "put", arguments[0])?;
    definitions::put(machine, arguments[0], arguments[1], arguments[2])?;
    Ok(Reply::Value(arguments[2]))
}

fn deflist(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let (indicator, mut symbols) = (arguments[1], Vec::new());
    let is_function = matches!(Indicator::of(machine, indicator), Some(Indicator::Expr | Indicator::Fexpr));
    for entry in machine.list_argument("deflist", arguments[0])? {
        let Some(&[symbol, property]) = machine.memory().list_elements(entry).as_deref() else {
            return Err(machine.needs("deflist", "lists of a symbol and a value", entry));
        };
        let name = name(machine, "deflist", symbol)?;
        if is_function {
            machine.loader().check_definable(&name)?;
        }
        definitions::put(machine, symbol, indicator, property)?;
        symbols.push(symbol);
    }
    Ok(Reply::Value(machine.memory().list(&symbols)?))
}

fn attrib(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let list = machine.memory().after_pname(arguments[0]).unwrap_or(arguments[0]);
    structure::attach(machine, "attrib", list, arguments[1])?;
    follow_if_symbol(machine, arguments[0])?;
    Ok(Reply::Value(arguments[1]))
}

fn remprop(machine: &mut Machine, arguments: &[Value]) -> Replied {
    start(machine, "remprop", arguments[0])?;
    machine.memory().remove_property(arguments[0], arguments[1]);
    if Indicator::of(machine, arguments[1]).is_some_and(Indicator::defines) {
        definitions::follow(machine, arguments[0])?;
    }
    NIL
}

fn cset(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let name = name(machine, "cset", arguments[0])?;
    definitions::set_constant(machine, &name, arguments[1])?;
    Ok(Reply::Value(arguments[1]))
}

fn oblist(machine: &mut Machine) -> Result<Value, Failure> {
    for name in machine.loader().known_names() {
        machine.memory().intern(name.symbol())?;
    }
    buckets(machine)
}

/// Every symbol that has been read, in a bucket for each first character.
pub fn buckets(machine: &mut Machine) -> Result<Value, Failure> {
    let mut symbols = machine.memory().object_list();
    symbols.sort();
    let mut buckets: BTreeMap<Option<char>, Vec<Value>> = BTreeMap::new();
    for (name, symbol) in symbols {
        buckets.entry(name.chars().next()).or_default().push(symbol);
    }
    let memory = machine.memory();
    Ok(buckets.values().try_rfold(Value::END, |rest, symbols| {
        let bucket = memory.holding(&[rest], |memory| memory.list(symbols))?;
        memory.cons(bucket, rest)
    })?)
}

fn remob(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let symbol = arguments[0];
    let name = name(machine, "remob", symbol)?;
    if machine.memory().is_interned(symbol) {
        if Indicator::of(machine, symbol).is_some() || !machine.variables().unintern(symbol, &name)? {
            return Err(machine.needs("remob", "a symbol that the system can do without", symbol));
        }
        definitions::rename(machine, symbol, &name)?;
    }
    NIL
}

//! The functions of the manual's appendices A and F. Those that LISP can express are in `lists.lisp15`.
//!
//! A name that ends in `_` is for the library's own use, or for that of the dialect's eval.

mod characters;
mod definitions;
mod exits;
mod interpreter;
mod numbers;
mod output;
mod properties;
mod structure;
mod system;

use std::collections::HashSet;

use lisp704_core::inner::{Attempts, Keeper, MachineInner, Subr};
use lisp704_core::term::Term;
use lisp704_core::{Failure, Machine, Name, Reply, Value};

pub use characters::words;
pub(crate) use definitions::fexpr_name;
pub use numbers::expt;
pub use properties::buckets;
pub use system::Errorset;

pub(crate) const LISTS: &str = include_str!("lists.lisp15");

/// The constants of pages 69 and 85, but for those that are made when they are needed.
pub const CONSTANTS: [(&str, &str); 13] = [
    ("*T*", "T"),
    ("BLANK", " "),
    ("COMMA", ","),
    ("DOLLAR", "$"),
    ("EOF", characters::END_OF_FILE),
    ("EOR", characters::END_OF_RECORD),
    ("EQSIGN", "="),
    ("LPAR", "("),
    ("PERIOD", "."),
    ("PLUSS", "+"),
    ("RPAR", ")"),
    ("SLASH", "/"),
    ("STAR", "*"),
];

type Replied = Result<Reply, Failure>;

const NIL: Replied = Ok(Reply::Value(Value::END));

/// What the library remembers from one call to the next.
#[derive(Default)]
struct State {
    definitions: definitions::Definitions,
    characters: characters::Characters,
    counter: system::Counter,
    exit: Option<exits::Exit>,
    variables: Option<interpreter::OwnVariables>,
}

fn state(machine: &mut Machine) -> &mut State {
    machine.state()
}

/// Empties the buffer of characters and the card, and turns the cons counter off.
pub fn forget(machine: &mut Machine) {
    let state = state(machine);
    (state.characters, state.counter) = Default::default();
    machine.set_trap(None);
}

fn truth(machine: &Machine, holds: bool) -> Replied {
    Ok(Reply::Value(machine.truth(holds)))
}

/// The atoms and pairs of an expression, but for the elements that are not to be entered.
fn parts(machine: &Machine, whole: Value, enters: impl Fn(Value) -> bool) -> HashSet<Value> {
    let (mut parts, mut waiting) = (HashSet::new(), vec![whole]);
    while let Some(next) = waiting.pop() {
        if parts.insert(next)
            && let Some([first, rest]) = machine.halves(next)
        {
            waiting.push(rest);
            if enters(first) {
                waiting.push(first);
            }
        }
    }
    parts
}

/// The built-in functions.
pub const TABLES: &[&[Subr]] = &[
    lisp704_lisp::inner::SUBRS,
    lisp704_lisp::inner::ARITHMETIC,
    characters::SUBRS,
    exits::SUBRS,
    interpreter::SUBRS,
    numbers::SUBRS,
    output::SUBRS,
    properties::SUBRS,
    structure::SUBRS,
    system::SUBRS,
];

/// Puts the system's own constants and FEXPRs on their property lists.
pub(crate) fn prepare(machine: &mut Machine) -> Result<(), Failure> {
    machine
        .allow_changes(Keeper { function: definitions::define_function, value: definitions::set_constant });
    definitions::Indicator::intern_all(machine)?;
    for (name, value) in CONSTANTS {
        let value = machine.memory().intern(value)?;
        definitions::set_constant(machine, &Name::of_symbol(name), value)?;
    }
    for (name, function) in [("SELECT", "select_"), ("FUNARG", "funarg_")] {
        let (symbol, fexpr) = (machine.memory().intern(name)?, machine.memory().intern("FEXPR")?);
        let function = machine.loader().library_value(&Name::new(function))?.unwrap_or(Value::END);
        definitions::put(machine, symbol, fexpr, function)?;
    }
    Ok(())
}

/// The function that makes a constant's value, if that is not stored.
pub(crate) fn maker_of(constant: &Name) -> Option<&'static str> {
    match constant.symbol() {
        "OBLIST" => Some("oblist"),
        "DASH" => Some("dash_"),
        _ => None,
    }
}

/// A call of the library's function, whatever the user has defined.
pub(crate) fn call(function: &str, arguments: Vec<Term>) -> Term {
    Term::library(&Name::new(function), Term::end()).call(arguments)
}

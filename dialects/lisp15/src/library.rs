//! The manual's common functions that cannot be written in `lists.lisp15`.

use std::cmp::Ordering;

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::{Builtin, Failure, Machine, Name, Reply, Value};
use lisp704_lisp::forms::label;
use lisp704_lisp::library::{self, name};
use lisp704_lisp::numbers::number;

pub(crate) const LISTS: &str = include_str!("lists.lisp15");

pub(crate) const BUILTINS: &[Builtin] = &[
    Builtin { name: "eval", arity: AtLeast(1), run: eval },
    Builtin { name: "apply", arity: AtLeast(2), run: apply },
    Builtin { name: "print", arity: AtLeast(0), run: print },
    Builtin { name: "terpri", arity: Exactly(0), run: |machine, _| write(machine, "\n") },
    Builtin {
        name: "prin1",
        arity: Exactly(1),
        run: |machine, one| write(machine, &machine.print(one[0])?).map(|_| Reply::Value(one[0])),
    },
    Builtin {
        name: "gensym",
        arity: Exactly(0),
        run: |machine, _| Ok(Reply::Value(machine.generate_symbol()?)),
    },
    Builtin { name: "error", arity: AtLeast(0), run: error },
    Builtin { name: "cset", arity: Exactly(2), run: cset },
    Builtin { name: "set", arity: Exactly(2), run: set },
    Builtin { name: "deflist", arity: Exactly(2), run: deflist },
    Builtin {
        name: "max",
        arity: AtLeast(1),
        run: |machine, all| extreme(machine, "max", all, Ordering::Greater),
    },
    Builtin {
        name: "min",
        arity: AtLeast(1),
        run: |machine, all| extreme(machine, "min", all, Ordering::Less),
    },
];

/// Why a function of the manual is not here.
pub(crate) fn left_out(name: &Name) -> Option<String> {
    let reason = match name.symbol() {
        "RPLACA" | "RPLACD" | "NCONC" | "CONC" | "EFFACE" | "ATTRIB" | "REMPROP" => {
            "list structure is never changed, so that it is never circular"
        }
        "ARRAY" => "there are no arrays",
        "LAP" | "OPDEFINE" => "there is no 7090 to assemble for",
        "SPECIAL" | "COMMON" | "UNSPECIAL" | "UNCOMMON" => {
            "every variable is dynamic, and needs no declaration"
        }
        "ERRORSET" | "COUNT" | "UNCOUNT" | "SPEAK" | "RECLAIM" | "DUMP" | "PUNCH" | "OBLIST" | "REMOB"
        | "PROP" | "FLAG" | "REMFLAG" => "only the manual's common functions are here",
        "LOGOR" | "LOGAND" | "LOGXOR" | "LEFTSHIFT" => "integers are exact, not 36-bit words",
        "PACK" | "UNPACK" | "MKNAM" | "INTERN" | "CLEARBUFF" | "STARTREAD" | "ADVANCE" | "ENDREAD" => {
            "there is no reading by characters"
        }
        _ => return None,
    };
    Some(format!("LISP 1.5's `{name}` is left out of lisp15: {reason}"))
}

/// A list of dotted pairs as bindings.
fn bindings(machine: &mut Machine, function: &str, more: &[Value]) -> Result<Vec<(Name, Value)>, Failure> {
    if more.len() > 1 && !machine.options().mode.lenient {
        return Err(Failure::undefined(format!("`{function}` takes nothing after its list of pairs")));
    }
    let mut bindings = Vec::new();
    for pair in machine.list_argument(function, more.first().copied().unwrap_or(Value::END))? {
        let binding = machine
            .memory()
            .pair(pair)
            .and_then(|(variable, value)| Some((label(machine.tree(variable))?, value)));
        bindings.push(
            binding
                .ok_or_else(|| machine.needs(function, "dotted pairs of a variable and its value", pair))?,
        );
    }
    Ok(bindings)
}

fn eval(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    Ok(Reply::Evaluate(arguments[0], bindings(machine, "eval", &arguments[1..])?))
}

fn apply(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    let values = machine.list_argument("apply", arguments[1])?;
    for (name, value) in bindings(machine, "apply", &arguments[2..])?.into_iter().rev() {
        machine.bind(&name, value)?;
    }
    Ok(Reply::Apply(arguments[0], values))
}

fn write(machine: &mut Machine, text: &str) -> Result<Reply, Failure> {
    machine.write(text)?;
    Ok(Reply::Value(Value::END))
}

fn print(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    match (machine.options().mode.lenient, arguments) {
        (true, []) => write(machine, "\n"),
        (true, [value, ..]) => write(machine, &machine.print(*value)?),
        (false, [_]) => library::print(machine, arguments),
        (false, _) => {
            Err(Failure::undefined(format!("`print` takes 1 argument, but is given {}", arguments.len())))
        }
    }
}

fn error(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    let words: Vec<String> = arguments.iter().map(|&argument| machine.brief(argument)).collect();
    Err(Failure::undefined(format!("error[{}] was called", words.join("; "))))
}

fn cset(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    machine.set_global(&name(machine, "cset", arguments[0])?, arguments[1])?;
    Ok(Reply::Value(arguments[1]))
}

fn set(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    machine.assign(&name(machine, "set", arguments[0])?, arguments[1])?;
    Ok(Reply::Value(arguments[1]))
}

fn deflist(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    let (indicator, mut symbols) = (arguments[1], Vec::new());
    if machine.tree(indicator).is("FEXPR") {
        return Err(Failure::undefined(
            "LISP 1.5's FEXPRs are left out of lisp15: a function's arguments are always evaluated",
        ));
    }
    for entry in machine.list_argument("deflist", arguments[0])? {
        let Some(&[symbol, value]) = machine.memory().list_elements(entry).as_deref() else {
            return Err(machine.needs("deflist", "lists of a symbol and a value", entry));
        };
        let name = name(machine, "deflist", symbol)?;
        if machine.tree(indicator).is("EXPR") {
            machine.define_form(&name, value)?;
        }
        library::put(machine, &[symbol, indicator, value])?;
        symbols.push(symbol);
    }
    Ok(Reply::Value(machine.memory().list(&symbols)?))
}

fn extreme(
    machine: &mut Machine,
    function: &str,
    values: &[Value],
    beyond: Ordering,
) -> Result<Reply, Failure> {
    let mut best = (values[0], number(machine, function, values[0])?);
    for &value in &values[1..] {
        let other = number(machine, function, value)?;
        if other.compare(&best.1) == beyond {
            best = (value, other);
        }
    }
    Ok(Reply::Value(best.0))
}

//! The library: what LISP can express is in `lists.lisp`, and the rest is here.

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::{Builtin, Datum, Expr, Failure, Kind, Machine, Name, Reply, Value};

pub(crate) const LISTS: &str = include_str!("lists.lisp");

/// Longer calls of `list` are left to the built-in function.
const MOST_OPEN_CODED: usize = 64;

pub(crate) const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "list",
        arity: AtLeast(0),
        run: |machine, values| Ok(Reply::Value(machine.memory().list(values)?)),
    },
    Builtin { name: "apply", arity: Exactly(2), run: apply },
    Builtin { name: "eval", arity: Exactly(2), run: eval },
    Builtin {
        name: "functionp",
        arity: Exactly(1),
        run: |machine, one| functionp(machine, one[0], |head| head == "LAMBDA"),
    },
    Builtin { name: "get", arity: Exactly(2), run: get },
    Builtin { name: "put", arity: Exactly(3), run: put },
    Builtin { name: "read", arity: Exactly(0), run: read },
    Builtin { name: "print", arity: Exactly(1), run: print },
    Builtin { name: "trace", arity: Exactly(1), run: |machine, names| trace(machine, names[0], true) },
    Builtin { name: "untrace", arity: Exactly(1), run: |machine, names| trace(machine, names[0], false) },
    Builtin { name: "compile", arity: Exactly(1), run: compile },
];

/// The functions above that evaluate nothing and change no definition.
pub(crate) const INERT: [&str; 5] = ["list", "functionp", "get", "read", "print"];

fn call(name: &str, arguments: Vec<Expr>) -> Expr {
    Kind::Call(Name::new(name).into(), arguments).into()
}

/// `cadr[x]` is `car[cdr[x]]`, and so on for any run of a and d (paper §3d).
pub(crate) fn composition(name: &Name) -> Option<Expr> {
    let path = name.symbol().strip_prefix('C')?.strip_suffix('R')?;
    let step = |inner, letter| match letter {
        'A' => Some(call("car", vec![inner])),
        'D' => Some(call("cdr", vec![inner])),
        _ => None,
    };
    let body = path.chars().rev().try_fold(Name::new("x").into(), step).filter(|_| path.len() > 1)?;
    Some(Kind::Lambda(vec![Name::new("x")], body).into())
}

/// `list[a; b]` is `cons[a; cons[b; NIL]]`.
pub(crate) fn open_coded(name: &Name, arguments: &[Expr]) -> Option<Expr> {
    let cons =
        |rest, first: &Expr| Expr::new(call("cons", vec![first.clone(), rest]).kind().clone(), first.span);
    (name.symbol() == "LIST" && arguments.len() <= MOST_OPEN_CODED)
        .then(|| arguments.iter().rfold(Datum::atom("NIL").into(), cons))
}

fn apply(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    Ok(Reply::Apply(arguments[0], machine.list_argument("apply", arguments[1])?))
}

fn eval(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    let mut bindings = Vec::new();
    for pair in machine.list_argument("eval", arguments[1])? {
        match machine.memory().list_elements(pair).as_deref() {
            Some(&[variable, value]) if let Some(name) = machine.tree(variable).name() => {
                bindings.push((Name::of_symbol(&name), value))
            }
            _ => return Err(machine.needs("eval", "pairs that are lists of a symbol and its value", pair)),
        }
    }
    Ok(Reply::Evaluate(arguments[0], bindings))
}

pub fn functionp(machine: &mut Machine, value: Value, is_lambda: fn(&str) -> bool) -> Result<Reply, Failure> {
    let head = machine.tree(value).pair().and_then(|(head, _)| head.name());
    let is_form = head.is_some_and(|head| is_lambda(&head) || head == "LABEL");
    let is_function = is_form || machine.memory().is_function(value);
    Ok(Reply::Value(machine.truth(is_function)))
}

fn get(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    let property = machine.memory().property(arguments[0], arguments[1]);
    property.map(Reply::Value).ok_or_else(|| machine.needs("get", "a symbol", arguments[0]))
}

fn put(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    let is_symbol = machine.memory().put_property(arguments[0], arguments[1], arguments[2])?;
    if is_symbol {
        Ok(Reply::Value(arguments[2]))
    } else {
        Err(machine.needs("put", "a symbol", arguments[0]))
    }
}

fn read(machine: &mut Machine, _: &[Value]) -> Result<Reply, Failure> {
    machine
        .read()?
        .map(Reply::Value)
        .ok_or_else(|| Failure::undefined("read has come to the end of the input"))
}

pub fn print(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    machine.write(&(machine.print(arguments[0])? + "\n"))?;
    Ok(Reply::Value(arguments[0]))
}

/// The name that a symbol stands for, as an argument of `function`.
pub fn name(machine: &Machine, function: &str, symbol: Value) -> Result<Name, Failure> {
    machine
        .tree(symbol)
        .name()
        .map(|name| Name::of_symbol(&name))
        .ok_or_else(|| machine.needs(function, "a symbol", symbol))
}

fn names(machine: &Machine, function: &str, list: Value) -> Result<Vec<Name>, Failure> {
    machine.list_argument(function, list)?.into_iter().map(|symbol| name(machine, function, symbol)).collect()
}

fn trace(machine: &mut Machine, list: Value, traced: bool) -> Result<Reply, Failure> {
    for name in names(machine, if traced { "trace" } else { "untrace" }, list)? {
        machine.set_traced(name, traced);
    }
    Ok(Reply::Value(Value::END))
}

fn compile(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    for name in names(machine, "compile", arguments[0])? {
        if !machine.select_for_compiling(&name)? {
            return Err(Failure::undefined(format!(
                "compile needs the names of functions, and `{name}` is none"
            )));
        }
    }
    Ok(Reply::Value(arguments[0]))
}

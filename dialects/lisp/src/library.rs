//! The library: what LISP can express is in `lists.lisp`, and the rest is here.

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Resource::{Definitions, Input, Output, Properties, Traces};
use lisp704_core::inner::Subr;
use lisp704_core::inner::{Attempts, Cause, MachineInner, NameInner, Open};
use lisp704_core::{Datum, Expr, Failure, Kind, Machine, Name, Reply, Value};

pub(crate) const LISTS: &str = include_str!("lists.lisp");

/// Longer calls of `list` are left to the built-in function.
const MOST_OPEN_CODED: usize = 64;

/// The built-in functions, but for those of arithmetic.
#[rustfmt::skip]
pub const SUBRS: &[Subr] = &[
    Subr::new("list[x; …]", AtLeast(0), |machine, all| Ok(Reply::Value(machine.memory().list(all)?)))
        .expands(conses).opens(Open::List).gives("a list of its arguments", "list[A; car[(B)]] = (A, B)"),
    Subr::new("apply[f; args]", Exactly(2), apply).calls_back().opens(Open::Apply)
        .gives("the value of f for a list of arguments", "apply[(LAMBDA, (X), (CONS, X, X)); (A)] = (A · A)"),
    Subr::new("eval[e; a]", Exactly(2), eval).calls_back()
        .gives("the value of the form e, whose variables are in the list of pairs a",
               "eval[(CAR, X); ((X, (A, B)))] = A"),
    Subr::new("errorset[e; a]", Exactly(2), errorset).calls_back().changes(&[Traces])
        .gives("a list of the value of `eval[e; a]`; END if that reads past the input; else UNDEFINED, with the reason on standard error",
               "errorset[(CAR, X); ((X, (A, B)))] = (A)"),
    Subr::new("functionp[x]", Exactly(1), |machine, one| functionp(machine, one[0], |head| head == "LAMBDA"))
        .gives("whether x is a function, or a LAMBDA or LABEL list", "functionp[λ[[x]; x]] = T"),
    Subr::new("get[s; indicator]", Exactly(2), get).reads(&[Properties]).opens(Open::Get(&[]))
        .gives("that property, or NIL if there is none", "get[SEA; HUE] = NIL"),
    Subr::new("put[s; indicator; value]", Exactly(3), put).changes(&[Properties]).opens(Open::Put(&[]))
        .gives("the value, which it records as a property of the symbol s", "put[SKY; HUE; BLUE] = BLUE"),
    Subr::new("read[]", Exactly(0), read).changes(&[Input])
        .gives("the next expression on standard input, which in this example is `(A, B)`", "car[read[]] = A"),
    Subr::new("print[x]", Exactly(1), print).changes(&[Output])
        .gives("x, which it also writes on a line of standard output", "print[(A, B)] = (A, B)"),
    Subr::new("trace[names]", Exactly(1), |machine, one| trace(machine, one[0], true)).changes(&[Traces])
        .gives("NIL; from then on the calls of those functions are [shown](seeing.md#tracing)", "trace[(FF)] = NIL"),
    Subr::new("untrace[names]", Exactly(1), |machine, one| trace(machine, one[0], false)).changes(&[Traces])
        .gives("NIL; their calls are no longer shown", "untrace[(FF)] = NIL"),
    Subr::new("compile[names]", Exactly(1), compile).reads(&[Definitions])
        .gives("its argument; those functions are [compiled](engines.md) without waiting until they are hot",
               "compile[(FF)] = (FF)"),
];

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
fn conses(arguments: &[Expr]) -> Option<Expr> {
    let cons =
        |rest, first: &Expr| Expr::new(call("cons", vec![first.clone(), rest]).kind().clone(), first.span);
    (arguments.len() <= MOST_OPEN_CODED).then(|| arguments.iter().rfold(Datum::atom("NIL").into(), cons))
}

fn apply(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    Ok(Reply::Apply(arguments[0], machine.list_argument("apply", arguments[1])?))
}

fn eval(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    let mut bindings = Vec::new();
    for pair in machine.list_argument("eval", arguments[1])? {
        match machine.memory().list_elements(pair).as_deref() {
            Some(&[variable, value]) if let Some(name) = Name::of(machine.tree(variable)) => {
                bindings.push((name, value))
            }
            _ => return Err(machine.needs("eval", "pairs that are lists of a symbol and its value", pair)),
        }
    }
    Ok(Reply::Evaluate(arguments[0], bindings))
}

/// A limit is no error of the program's, so it is not caught.
fn errorset(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    let word = match eval(machine, arguments).and_then(|reply| machine.attempt(reply)) {
        Ok(value) => return Ok(Reply::Value(machine.memory().list(&[value])?)),
        Err(limit @ Failure::Limit(_)) => return Err(limit),
        Err(Failure::Caused(cause, _)) if matches!(*cause, Cause::EndOfInput) => "END",
        Err(reason) => {
            machine.remark(&format!("error: {reason}"));
            "UNDEFINED"
        }
    };
    machine.recover();
    Ok(Reply::Value(machine.memory().store(&Datum::atom(word))?))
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
    machine.read()?.map(Reply::Value).ok_or_else(|| Cause::EndOfInput.into())
}

pub fn print(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    machine.print_line(arguments[0])?;
    Ok(Reply::Value(arguments[0]))
}

/// The name that a symbol stands for, as an argument of `function`.
pub fn name(machine: &Machine, function: &str, symbol: Value) -> Result<Name, Failure> {
    Name::of(machine.tree(symbol)).ok_or_else(|| machine.needs(function, "a symbol", symbol))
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

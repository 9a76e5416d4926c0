//! What an item means. A doublet goes to evalquote; an M-expression is turned into its form, by the
//! rules of §1.6, and goes to eval.

use lisp704_core::inner::{EnvironmentInner, ExprInner, MachineInner, NameInner, Node, Places, TermInner};
use lisp704_core::term::{Environment, Term};
use lisp704_core::{
    Constant, Datum, Dialect, Expr, Failure, ItemKind, Kind, Machine, Name, Operator, Tree, Value, deeper,
};
use lisp704_lisp::Lisp;

use crate::expressions::SYNTAX;
use crate::library::properties::{cset, put};
use crate::system::{TRUTH, state, system};

/// The name of the call that stands for a doublet. No source can write it.
const DOUBLET: &str = "doublet";

/// A doublet is kept as the pair of its function and its list.
pub(crate) fn item(doublet: &Datum) -> ItemKind {
    let call = Kind::Call(Name::system(DOUBLET).into(), vec![doublet.clone().into()]);
    let expr = Expr::new(call, Tree::Written(doublet).span());
    if is_define(doublet) { ItemKind::Command(expr) } else { ItemKind::Expression(expr) }
}

pub(crate) fn is_define(doublet: &Datum) -> bool {
    Tree::Written(doublet).pair().is_some_and(|(function, _)| function.is("DEFINE"))
}

/// The doublet that an item's expression stands for, if it stands for one.
pub(crate) fn doublet(expr: &Expr) -> Option<&Datum> {
    let Kind::Call(head, arguments) = expr.kind() else { return None };
    arguments.first().filter(|_| head.as_name() == Some(&Name::system(DOUBLET)))?.as_datum()
}

/// The same expression with each λ that is an argument in FUNCTION.
fn closed(expr: &Expr) -> Expr {
    let expr = deeper(|| expr.map(closed));
    let Kind::Call(function, arguments) = expr.kind() else { return expr };
    let close = |argument: &Expr| match argument.parameters() {
        Some(_) => Kind::Operation(Operator::Close, vec![argument.clone()]).into(),
        None => argument.clone(),
    };
    Kind::Call(function.clone(), arguments.iter().map(close).collect()).into()
}

pub(crate) fn represent(expr: &Expr) -> Result<Datum, (Expr, String)> {
    let constant = |constant: &Datum| match constant {
        _ if constant.is(TRUTH) => Datum::atom("T"),
        _ if constant.is("NIL") || matches!(constant, Datum::Number(_)) => constant.clone(),
        _ => SYNTAX.list(vec![Datum::atom("QUOTE"), constant.clone()]),
    };
    lisp704_core::forms::represent_as_lists(&closed(expr), &|elements| SYNTAX.list(elements), &constant)
}

pub(crate) fn form(expr: &Expr) -> Result<Datum, Failure> {
    represent(expr).map_err(|(_, reason)| Failure::undefined(reason))
}

/// Puts an expression into the memory, and notes where its lists are written.
pub(crate) fn store(machine: &mut Machine, written: &Datum) -> Result<Value, Failure> {
    let stored = machine.memory().store(written)?;
    for (list, span) in machine.memory().places(written, stored) {
        if let Some(halves) = machine.halves(list) {
            state(machine).places.insert(list, (span, halves));
        }
    }
    Ok(stored)
}

/// `f[x] = e` gives F an EXPR.
pub(crate) fn define_function(machine: &mut Machine, name: &Name, function: &Expr) -> Result<(), Failure> {
    let (symbol, expr) = (name.stored(machine.memory())?, system(machine).expr);
    let function = store(machine, &form(function)?)?;
    put(machine, symbol, expr, function)
}

/// `x = e` gives X an APVAL.
pub(crate) fn define_constant(machine: &mut Machine, name: &Name, value: Value) -> Result<(), Failure> {
    let symbol = machine.holding(&[value], |machine| name.stored(machine.memory()))?;
    cset(machine, symbol, value).map(drop)
}

/// The machine asks for terms for the library, which stands for machine code, and for the sides of a law.
pub(crate) fn term(e: &Expr, a: &Environment<'_>) -> Term {
    let library = |name: &Name| Term::library(name, a.unbound(name));
    match e.kind() {
        Kind::Call(head, arguments)
            if a.is_library()
                && let Some(name) = head.as_name().filter(|name| matches!(name.symbol(), "CAR" | "CDR")) =>
        {
            library(name).call(a.evlis(arguments))
        }
        _ if a.is_library() => Lisp.term(e, a),
        Kind::Lambda(..) => a.closure(e),
        _ => {
            let mut arguments = vec![a.form(e)];
            for name in e.free_names() {
                let variable = a.name(&name);
                if matches!(variable.node(), Node::Local(_)) {
                    arguments.extend([a.constant(&Constant::Written(name.atom())), variable]);
                }
            }
            library(&Name::new("eval_")).call(arguments)
        }
    }
}

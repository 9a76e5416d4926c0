//! What programs see of the interpreter: eval, apply, FEXPRs and the list of pairs (appendix B).

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Resource::{Definitions, Properties, Variables};
use lisp704_core::inner::{Hiding, MachineInner, NameInner, ObjectList, Open, PropertyLists, Subr};
use lisp704_core::{Failure, Machine, Name, Reply, Value};
use lisp704_lisp::inner::{functionp, name};

use super::{parts, state, truth};
use crate::expressions::is_lambda;
use crate::library::Replied;

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("eval[e; a]", AtLeast(1), eval).calls_back()
        .gives("the value of the form e; the pairs a may be left out", "eval[(CAR X); ((X A B))] = A"),
    Subr::new("apply[f; args; a]", AtLeast(2), apply).calls_back().opens(Open::Apply)
        .gives("the value of f for a list of arguments; the pairs a may be left out", "apply[CONS; (A B)] = (A . B)"),
    Subr::new("set[s; value]", Exactly(2), set).changes(&[Variables, Properties, Definitions])
        .gives("the value, which it assigns to the variable that s names", "prog[[v]; set[V; A]; return[v]] = A"),
    Subr::new("functionp[x]", Exactly(1), |machine, one| functionp(machine, one[0], is_lambda))
        .gives("as in `lisp`, but a list may also begin with λ", "functionp[(λ (X) X)] = T"),
    Subr::new("call_fexpr_", Exactly(2), call_fexpr).calls_back(),
    Subr::new("funarg_", Exactly(2), funarg).changes(&[Variables]),
    Subr::new("takes_one_", Exactly(1), takes_one).changes(&[Variables]),
];

/// Two dynamic variables that no program sees. They are generated symbols, so that closures can carry them.
#[derive(Clone)]
pub(super) struct OwnVariables {
    /// For each FEXPR that is running, the newest first: `(pairs . call)`.
    running: Name,
    /// While eval works for a FEXPR: `(form . call)`.
    pub(super) evaluated: Name,
}

pub(super) fn own_variables(machine: &mut Machine) -> Result<OwnVariables, Failure> {
    if let Some(own) = &state(machine).variables {
        return Ok(own.clone());
    }
    let mut generate = |spelling| {
        let symbol = machine.memory().fresh_symbol(spelling)?;
        machine.keep(symbol);
        name(machine, "a FEXPR", symbol)
    };
    let own = OwnVariables { running: generate("RUNNING")?, evaluated: generate("EVALUATED")? };
    Ok(state(machine).variables.insert(own).clone())
}

/// Applies a FEXPR to the forms of a call and to the caller's pairs.
pub(super) fn call_fexpr(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let (function, call) = (arguments[0], arguments[1]);
    let OwnVariables { running, evaluated } = own_variables(machine)?;
    let pairs = machine.variables().visible_pairs(|name| *name != running && *name != evaluated)?;
    let outer = machine.variables().look_up(&running).unwrap_or(Value::END);
    let entry = machine.memory().cons(pairs, call)?;
    let all = machine.memory().cons(entry, outer)?;
    machine.bind(&running, all)?;
    let forms = machine.halves(call).map_or(Value::END, |[_, forms]| forms);
    Ok(Reply::Apply(function, vec![forms, pairs]))
}

/// Binds the pairs that may end the arguments of `function`, for the form. They are added to the present
/// bindings, unless they end in a FEXPR's list. That is all its caller saw, and the FEXPR's own must not show.
pub(super) fn use_pairs(
    machine: &mut Machine,
    function: &str,
    form: Value,
    more: &[Value],
) -> Result<(), Failure> {
    if more.len() > 1 && !machine.options().mode.lenient {
        return Err(Failure::undefined(format!("`{function}` takes nothing after its list of pairs")));
    }
    let Some(&pairs) = more.first() else { return Ok(()) };
    if let Some(OwnVariables { running, evaluated }) = state(machine).variables.clone()
        && let Some([entry, outer]) =
            machine.variables().look_up(&running).and_then(|all| machine.halves(all))
        && let Some([own, call]) = machine.halves(entry)
        && (own == Value::END || machine.memory().tails(pairs).any(|tail| tail == own))
    {
        // Every list ends in the empty one, so then only the form can tell whom eval works for.
        let is_for_caller = own != Value::END || involves(machine, form, call);
        let hiding = match pairs {
            _ if is_for_caller => Hiding::All,
            Value::END => Hiding::OfGlobals,
            _ => Hiding::Nothing,
        };
        machine.variables().bind_pairs(function, pairs, hiding)?;
        if is_for_caller {
            machine.bind(&running, outer)?;
        }
        let in_hand = machine.memory().cons(form, call)?;
        return Ok(machine.bind(&evaluated, in_hand)?);
    }
    match function {
        "apply" => machine.variables().bind_pairs(function, pairs, Hiding::Nothing),
        _ => machine.variables().bind_pairs_for(form, function, pairs),
    }
}

/// Whether a form has a list in common with the forms of a call, or a variable that is bound.
fn involves(machine: &mut Machine, form: Value, call: Value) -> bool {
    let forms = machine.halves(call).map_or(Value::END, |[_, forms]| forms);
    if machine.memory().list_elements(forms).is_some_and(|all| all.contains(&form)) {
        return true;
    }
    let (own, given) = (parts(machine, form, |_| true), parts(machine, forms, |_| true));
    own.intersection(&given)
        .any(|&part| Name::of_atom(machine.tree(part)).is_none_or(|name| machine.variables().is_bound(&name)))
}

fn eval(machine: &mut Machine, arguments: &[Value]) -> Replied {
    use_pairs(machine, "eval", arguments[0], &arguments[1..])?;
    Ok(Reply::Evaluate(arguments[0], Vec::new()))
}

fn apply(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let values = machine.list_argument("apply", arguments[1])?;
    use_pairs(machine, "apply", arguments[0], &arguments[2..])?;
    Ok(Reply::Apply(arguments[0], values))
}

fn set(machine: &mut Machine, arguments: &[Value]) -> Replied {
    if !machine.variables().assign_at_once(arguments[0], arguments[1])? {
        machine.assign(&name(machine, "set", arguments[0])?, arguments[1])?;
    }
    Ok(Reply::Value(arguments[1]))
}

/// The FEXPR that makes the closure which the manual writes `(FUNARG function pairs)`.
fn funarg(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let Some(&[function, pairs]) = machine.memory().list_elements(arguments[0]).as_deref() else {
        return Err(Failure::undefined("FUNARG takes a function and a list of pairs"));
    };
    machine.variables().bind_pairs("FUNARG", pairs, Hiding::All)?;
    Ok(Reply::Value(machine.variables().funarg(function)?))
}

/// Whether a function takes just one argument.
fn takes_one(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let (function, _) = machine.loader().definiens(&Name::new("u"), arguments[0], None)?;
    let arity = machine.loader().arity(function);
    truth(machine, arity == Some(1))
}

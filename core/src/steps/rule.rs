//! Which rule a step applies, in words.

use super::display::Display;
use super::state::State;
use crate::code::{Origin, Procedure};
use crate::host::shorten;
use crate::run::loading::Body;
use crate::syntax::NameInner;
use crate::term::{Node, Term, TermInner, Variable};
use crate::{Action, Elementary, Expr, Kind, Name, Operator, Role, Value};

/// Characters of a value, and variables of a call, that a rule's sentence has room for.
const LONGEST_VALUE: usize = 30;
const MOST_VARIABLES: usize = 4;

/// What the evaluator is about to do.
#[derive(Clone, Copy)]
pub(super) enum Rule<'a> {
    /// Nothing: the reduction starts or ends.
    None,
    Apply(Value, &'a [Value]),
    /// Binds the variables of a λ to the values that were kept last.
    Bind(&'a [Variable]),
    Prog,
    Elementary(&'static Elementary, &'a [Value]),
    Test(Value),
    LookUp(&'a Name),
    Assign(&'a Name, Value),
    Go,
    Return,
}

/// Whether a function is the library's shorthand for a few elementary ones, as `null` and `cadr` are.
pub(super) fn is_abbreviation(procedure: &Procedure) -> bool {
    let is_elementary = |part: &Term| {
        matches!(
            part.node(),
            Node::Constant(_) | Node::Local(_) | Node::Primitive(..) | Node::Test(..) | Node::Fail(_)
        )
    };
    procedure.origin == Origin::Library && procedure.function.body.descendants().all(is_elementary)
}

impl Rule<'_> {
    pub(super) fn sentence(self, state: &State<'_>) -> String {
        match self {
            Self::None => String::new(),
            Self::Apply(function, arguments) => application(state, function, arguments),
            Self::Bind(variables) => {
                let values: Vec<Value> =
                    (state.top() - variables.len()..state.top()).map(|slot| state.slot(slot)).collect();
                call(state, "the λ", variables, &values)
            }
            Self::Prog => "the prog makes its variables, and starts at its first statement".to_owned(),
            Self::Elementary(function, arguments) => elementary(state, function, arguments),
            Self::Test(value) => test(state, value),
            Self::LookUp(name) => format!("{name} is looked up"),
            Self::Assign(name, value) => format!("{name} is given the value {}", brief(state, value)),
            Self::Go => "go carries on at its label".to_owned(),
            Self::Return => "return ends the prog, and gives it this value".to_owned(),
        }
    }

    /// The name of the function that is applied.
    pub(super) fn callee(self, state: &State<'_>) -> Option<Name> {
        let Self::Apply(function, _) = self else { return None };
        let (machine, functions) = (&state.machine, &state.machine.functions);
        let Some(id) = machine.memory.routine_of(function) else { return Name::of(machine.tree(function)) };
        functions.procedure(id).or_else(|| functions.entered_by(id))?.function.name.clone()
    }

    /// Whether it is that of a test which is true.
    pub(super) fn is_true_test(self, state: &State<'_>) -> bool {
        let machine = &state.machine;
        matches!(self, Self::Test(value) if machine.truth.test(value, &machine.memory) == Some(true))
    }
}

fn brief(state: &State<'_>, value: Value) -> String {
    shorten(&Display::new(state).text_of(value), LONGEST_VALUE).into_owned()
}

fn application(state: &State<'_>, function: Value, arguments: &[Value]) -> String {
    let machine = &state.machine;
    match machine.memory.routine_of(function).map(|id| machine.functions.body(id)) {
        Some(Body::Written(procedure)) => {
            let written = &procedure.function;
            let name = written.name.as_ref().map_or("the λ".to_owned(), Name::to_string);
            match written.body.source() {
                _ if written.parameters.len() != arguments.len() => {
                    format!("{name} is given a number of arguments that is not its own")
                }
                // An elementary function that has been passed as a value.
                _ if let Node::Primitive(own, _) = written.body.node()
                    && own.name == name
                    && procedure.origin == Origin::Library =>
                {
                    let values: Option<Vec<Value>> =
                        arguments.iter().map(|&argument| machine.memory.remembered(argument)).collect();
                    values.map_or_else(
                        || format!("{name} is applied"),
                        |values| elementary(state, own, &values),
                    )
                }
                Some(body) if is_abbreviation(procedure) => {
                    let variables: Vec<String> =
                        written.parameters.iter().map(|variable| variable.name().to_string()).collect();
                    format!(
                        "{name}[{}] is short for {}",
                        variables.join("; "),
                        Display::new(state).text(body)
                    )
                }
                _ => call(state, &name, &written.parameters, arguments),
            }
        }
        Some(Body::Builtin(subr)) => format!("the built-in function {} is applied", subr.builtin.name),
        Some(_) => "the function is applied under the bindings that it carries".to_owned(),
        None => format!("{} is taken as a function, and applied", brief(state, function)),
    }
}

fn call(state: &State<'_>, function: &str, variables: &[Variable], values: &[Value]) -> String {
    let binding = |(variable, value): (&Variable, &Value)| {
        let is_delayed = state.machine.memory.remembered(*value).is_none();
        format!(
            "{} = {}{}",
            variable.name(),
            brief(state, *value),
            if is_delayed { " unevaluated" } else { "" }
        )
    };
    let bindings: Vec<String> = variables.iter().zip(values).take(MOST_VARIABLES).map(binding).collect();
    let with = if bindings.is_empty() { "" } else { ", with " };
    let more = if variables.len() > MOST_VARIABLES { " and so on" } else { "" };
    format!("{function} gives way to its body{with}{}{more}", bindings.join(" and "))
}

fn elementary(state: &State<'_>, function: &Elementary, arguments: &[Value]) -> String {
    let (machine, name) = (&state.machine, function.name);
    let described: Vec<String> = arguments
        .iter()
        .map(|&argument| shorten(&machine.describe(argument), 2 * LONGEST_VALUE).into_owned())
        .collect();
    let described = described.join(" and ");
    match function.action(&machine.memory, arguments) {
        None => format!("{name} is not defined for {described}"),
        Some(Action::Answer(holds)) if function.role == Role::Equal => {
            let are_lists = arguments.iter().all(|argument| argument.is_pair());
            let finding = match (are_lists, holds) {
                (true, true) => "the two lists lie at one location",
                (true, false) => "the two lists lie at different locations",
                (false, true) => "the two that are compared are the same",
                (false, false) => "the two that are compared differ",
            };
            match state.level.source().map(Expr::kind) {
                Some(Kind::Call(..)) => {
                    format!("{finding}, so {name} gives {}", machine.brief(machine.truth(holds)))
                }
                // The sign may be ≠.
                _ => finding.to_owned(),
            }
        }
        Some(Action::Answer(true)) => format!("{name} holds of {described}"),
        Some(Action::Answer(false)) => format!("{name} does not hold of {described}"),
        Some(Action::End) => format!("{name} of {described} is {}", machine.brief(Value::END)),
        Some(_) if let Some(part) = function.meaning.strip_prefix("is ") => format!("{name} takes {part}"),
        Some(_) => format!("{name} {}", function.meaning),
    }
}

fn test(state: &State<'_>, value: Value) -> String {
    let (machine, shown) = (&state.machine, brief(state, value));
    let Some(holds) = machine.truth.test(value, &machine.memory) else {
        return format!("the test is {shown}, which is no truth value");
    };
    let connective = match state.level.source().map(Expr::kind) {
        Some(Kind::Operation(sign, _)) => Some(*sign),
        Some(Kind::Call(head, _)) => head.as_name().and_then(Operator::connective),
        _ => None,
    };
    match (connective, holds) {
        (None, true) => format!("the test is {shown}, so its clause is chosen"),
        (None, false) => format!("the test is {shown}, so its clause goes"),
        (Some(Operator::And), false) => format!("an operand is {shown}, so the conjunction is false"),
        (Some(Operator::Or), true) => format!("an operand is {shown}, so the disjunction is true"),
        (Some(Operator::Implies), false) => format!("the premise is {shown}, so the implication is true"),
        (Some(Operator::And | Operator::Or | Operator::Implies), _) => {
            format!("an operand is {shown}, which decides nothing, so it goes")
        }
        _ => format!("the negation of {shown} is {}", machine.brief(machine.truth(!holds))),
    }
}

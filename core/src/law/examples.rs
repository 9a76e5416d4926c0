//! Cases from the program itself: what it gives to the functions that a law gives its variables to.

use super::expressions::measure;
use super::reach::{Definitions, Reach};
use crate::program::{ItemKindInner, Law};
use crate::rules::Resource;
use crate::run::MachineInner;
use crate::steps::{Moment, Watcher, reduce};
use crate::syntax::ExprInner;
use crate::term::Namespace;
use crate::{Datum, Expr, ItemKind, Kind, Machine, Name, Role, Rules, Value};

/// Pairs in a value beyond which it is left out.
const LARGEST: usize = 2000;
const MOST_EXAMPLES: usize = 400;
/// The items that are run again, the calls that are noted in each, and the steps that all may take.
const MOST_ITEMS: usize = 40;
const CALLS_IN_AN_ITEM: usize = 60;
const STEPS: u64 = 200_000;
const HASTY_STEPS: u64 = 100_000;

/// A value for each variable that has no range, as far as one is known.
pub(super) type Example = Vec<Option<Datum>>;

/// The calls of named functions in an item.
fn calls(item: &ItemKind) -> Vec<(Name, Vec<Expr>)> {
    let call = |part: &Expr| match part.kind() {
        Kind::Call(function, arguments) => Some((function.as_name()?.clone(), arguments.clone())),
        _ => None,
    };
    item.expressions().iter().flat_map(Expr::descendants).filter_map(call).collect()
}

/// An argument as data: a constant, the value of a global name, or the form of a function.
pub(super) fn as_data(machine: &Machine, argument: &Expr) -> Option<Datum> {
    let datum = match argument.kind() {
        Kind::Name(name) => match machine.definitions.value(Namespace::Global, name, &machine.memory) {
            Some(value) if !machine.memory.is_function(value) => machine.tree(value).to_datum(LARGEST),
            None if !machine.language.is_elementary(name) => None,
            _ => machine.language.represent(argument).ok(),
        },
        Kind::Lambda(..) => machine.language.represent(argument).ok(),
        _ => argument.as_datum().cloned(),
    };
    datum.filter(|datum| measure(std::slice::from_ref(datum), LARGEST).is_some())
}

/// Notes the arguments of some functions' calls. They are kept from reclamation until the item ends.
struct Listener<'a> {
    functions: &'a [Name],
    calls: Vec<(Name, Vec<Value>)>,
    steps_left: u64,
}

impl Watcher for Listener<'_> {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        if let Some(function) = moment.situation.callee().filter(|name| self.functions.contains(name)) {
            let arguments = moment.situation.arguments();
            moment.machine().memory.base.forms.extend(&arguments);
            self.calls.push((function, arguments));
        }
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0 && self.calls.len() < CALLS_IN_AN_ITEM
    }

    fn patience(&self) -> u64 {
        0
    }
}

pub(super) struct Examples {
    /// The law's calls: each function, and for each variable the index of the argument that it is.
    uses: Vec<(Name, Vec<Option<usize>>)>,
    pub(super) all: Vec<Example>,
}

impl Examples {
    pub(super) fn new(law: &Law) -> Self {
        let variables = law.free_variables();
        let places = |(function, arguments): (Name, Vec<Expr>)| {
            let place = |&variable: &&Name| arguments.iter().position(|own| own.as_name() == Some(variable));
            Some((function, Vec::from_iter(variables.iter().map(place))))
                .filter(|(_, all)| all.iter().any(Option::is_some))
        };
        Self {
            uses: calls(&ItemKind::Law(law.clone())).into_iter().filter_map(places).collect(),
            all: Vec::new(),
        }
    }

    fn add(&mut self, function: &Name, argument: impl Fn(usize) -> Option<Datum>) {
        for (_, places) in self.uses.iter().filter(|(own, _)| own == function) {
            let example: Example = places.iter().map(|&place| argument(place?)).collect();
            if example.iter().any(Option::is_some)
                && self.all.len() < MOST_EXAMPLES
                && !self.all.contains(&example)
            {
                self.all.push(example);
            }
        }
    }

    /// Offers each variable the forms of some simple functions, as far as the dialect has them.
    pub(super) fn add_functions(&mut self, machine: &Machine, rules: &Rules, variables: usize) {
        let x = Name::new("x");
        let of_x = |body: Expr| Expr::from(Kind::Lambda(vec![x.clone()], body));
        let doubling = rules.elementary_for(Role::Combine).map(|combine| {
            of_x(Kind::Call(Name::new(combine.name).into(), vec![x.clone().into(); 2]).into())
        });
        let elementary = rules.elementary.iter().map(|function| Expr::from(Name::new(function.name)));
        let functions = elementary.chain([of_x(x.clone().into())]).chain(doubling);
        for form in functions.filter_map(|function| machine.language.represent(&function).ok()) {
            let example =
                |variable| (0..variables).map(|own| (own == variable).then(|| form.clone())).collect();
            self.all.extend((0..variables).map(example));
        }
    }

    /// Takes the arguments that are written out.
    pub(super) fn read(&mut self, machine: &Machine, item: &ItemKind) {
        for (function, arguments) in calls(item) {
            self.add(&function, |index| as_data(machine, arguments.get(index)?));
        }
    }

    /// Takes the arguments that are computed, as those of an inner function are. For that it runs the
    /// program's expressions and checks again, but only those that change nothing.
    pub(super) fn watch(
        &mut self,
        machine: &mut Machine,
        program: &[ItemKind],
        definitions: &Definitions<'_>,
    ) {
        let functions = Vec::from_iter(
            self.uses.iter().map(|(own, _)| own.clone()).filter(|own| definitions.contains_key(own)),
        );
        let is_telling = |item: &&ItemKind| {
            let reach = Reach::new(machine, item, definitions);
            functions.iter().any(|own| reach.defined.contains(own))
                && reach.changes.iter().all(|&own| own == Resource::Output)
        };
        let evaluated = program
            .iter()
            .filter(|item| !functions.is_empty() && item.defined().is_none() && !item.operands().is_empty());
        let items: Vec<&ItemKind> =
            evaluated.take(10 * MOST_ITEMS).filter(is_telling).take(MOST_ITEMS).collect();
        let sides = Vec::from_iter(
            items.iter().flat_map(|item| item.operands()).filter(|side| side.as_datum().is_none()),
        );
        let mut steps_left = if machine.options().inner.is_hasty { HASTY_STEPS } else { STEPS };
        let was_muted = machine.mute(true);
        for (index, side) in sides.iter().enumerate() {
            let share = steps_left / (sides.len() - index).min(4) as u64;
            let mut listener = Listener { functions: &functions, calls: Vec::new(), steps_left: share };
            machine.begin_case(share);
            _ = reduce(machine, side, &mut listener);
            steps_left -= share - listener.steps_left;
            for (function, arguments) in listener.calls {
                // An argument that was passed unevaluated has its value by now, if it was ever used.
                self.add(&function, |index| {
                    machine.tree(machine.memory.remembered(*arguments.get(index)?)?).to_datum(LARGEST)
                });
            }
        }
        machine.mute(was_muted);
    }
}

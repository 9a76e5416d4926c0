//! The loop that carries out one step of the interpreter after another, and what every step may use.

use lisp704_core::inner::steps::Watcher;
use lisp704_core::inner::{Attempts, MachineInner, ObjectList, PropertyLists};
use lisp704_core::{Failure, Machine, Name, Value};
use lisp704_lisp15::inner::buckets;
use rustc_hash::FxHashMap;

use super::push_down::{Frame, PushDownList, Waits};
use super::routines::Routines;
use super::steps::Audience;
use super::{Next, Run, Step};
use crate::atoms::{self, NIL};
use crate::codes::Code;
use crate::library::properties;
use crate::system::{self, Indicator, get, state, system};

/// Pairs that are searched one by one before it is asked where the variable was found the last time.
const NEARBY: usize = 24;
/// So many turns of the loop count as a step even if nothing is applied in them, as in a circular form.
const TURNS_IN_A_STEP: u32 = 32;

/// The value of a doublet, which is the pair of its function and its list.
pub(crate) fn evalquote(
    machine: &mut Machine,
    doublet: Value,
    watcher: Option<&mut dyn Watcher>,
) -> Result<Value, Failure> {
    run(machine, doublet, watcher, |run| {
        run.doublet = Some(doublet);
        run.check_doublet(doublet)?;
        run.evalquote(doublet)
    })
}

/// The value of a form. Each of its variables is followed by its value.
pub(crate) fn eval(
    machine: &mut Machine,
    form: Value,
    bindings: &[Value],
    watcher: Option<&mut dyn Watcher>,
) -> Result<Value, Failure> {
    run(machine, form, watcher, |run| {
        let a = bindings.chunks_exact(2).try_rfold(NIL, |a, both| run.bind(both[0], both[1], a))?;
        Ok(Next::Eval(form, a))
    })
}

fn run(
    machine: &mut Machine,
    form: Value,
    watcher: Option<&mut dyn Watcher>,
    start: impl FnOnce(&mut Run<'_>) -> Step,
) -> Result<Value, Failure> {
    machine.holding(&[form], |machine| {
        let limits = machine.options().limits;
        let names = machine.options().trace.iter().map(|name| Name::new(name.trim()));
        let traced =
            names.filter_map(|name| machine.memory_to_look_at().symbol_named(name.symbol())).collect();
        let mut run = Run {
            system: system(machine),
            routines: machine.state::<Routines>().0.clone(),
            push_down: PushDownList::new(machine.held(), limits),
            machine,
            form,
            doublet: None,
            errorsets: Vec::new(),
            scratch: Vec::new(),
            spread: Vec::new(),
            traced,
            found: FxHashMap::default(),
            found_since: (0, 0),
        };
        let first = start(&mut run);
        run.finish(first, watcher.map(Audience::new))
    })
}

impl Run<'_> {
    fn finish(&mut self, mut step: Step, mut audience: Option<Audience<'_>>) -> Result<Value, Failure> {
        let mut turns = 0_u32;
        loop {
            let next = step.or_else(|failure| self.catch(failure))?;
            self.hold(next);
            audience.take_if(|audience| !audience.show(self, next));
            turns += 1;
            if matches!(next, Next::Apply(..) | Next::Operate(..)) || turns == TURNS_IN_A_STEP {
                turns = 0;
                if let Err(limit) = self.machine.take_steps(1) {
                    step = Err(limit.into());
                    continue;
                }
            }
            step = match next {
                Next::Eval(form, a) => self.eval(form, a),
                Next::Apply(function, args, a) => self.apply(function, args, a),
                Next::Operate(name, args, a) => self.operate(name, args, a),
                Next::Value(value) => match self.pop() {
                    Some(frame) => self.resume(frame, value),
                    None => return Ok(value),
                },
            };
        }
    }

    fn resume(&mut self, frame: Frame, value: Value) -> Step {
        self.form = frame.form;
        match frame.waits {
            Waits::Body | Waits::Variable => Ok(Next::Value(value)),
            Waits::TracedBody => {
                self.trace("VALUE", frame.kept, [value]);
                Ok(Next::Value(value))
            }
            Waits::Function => Ok(Next::Apply(value, frame.rest, frame.a)),
            Waits::Argument | Waits::Operand | Waits::Element => self.after_argument(frame, value),
            Waits::Test => self.after_test(frame, value),
            Waits::Conjunct | Waits::Disjunct => self.after_operand(frame, value),
            Waits::Statement => self.statements(frame.rest, frame.a),
            Waits::LastStatement => Ok(Next::Value(frame.rest)),
            Waits::Label => self.go_to(value),
            Waits::Setq => self.set(frame.kept, value, frame.a, Code::A4),
            Waits::Csetq => properties::cset(self.machine, frame.kept, value).map(Next::Value),
            Waits::Selector | Waits::Case => self.after_selecting(frame, value),
            Waits::Maplist | Waits::Mapcon | Waits::Map => self.after_mapping(frame, value),
            Waits::Search => self.after_searching(frame, value),
            Waits::Errorset => self.after_errorset(frame, value),
        }
    }

    /// As in the manual's listings, TRACE does not show the function that the doublet itself names.
    pub(super) fn is_traced(&self, name: Value) -> bool {
        let memory = self.machine.memory_to_look_at();
        let is_flagged =
            memory.elements(system::properties(memory, name)).any(|own| own == self.system.trace);
        is_flagged && (self.doublet != Some(self.form) || self.push_down.depth() > 0)
            || self.traced.contains(&name)
    }

    /// Notes that the function of this name is in progress.
    pub(super) fn enter(&mut self, name: Value, args: Value, a: Value) -> Result<(), Failure> {
        let mut waits = Waits::Body;
        if self.is_traced(name) {
            waits = Waits::TracedBody;
            self.trace("ARGUMENTS", name, Vec::from_iter(self.machine.memory_to_look_at().elements(args)));
        }
        self.push(Frame { waits, form: self.form, rest: args, kept: name, a })
    }

    fn trace(&mut self, what: &str, name: Value, values: impl IntoIterator<Item = Value>) {
        self.machine.remark("");
        self.machine.remark(&format!("{what} OF {}", self.machine.brief(name)));
        for value in values {
            self.machine.remark(&self.machine.print(value).unwrap_or_else(|_| self.machine.brief(value)));
        }
    }

    #[inline]
    pub(super) fn car(&self, value: Value) -> Value {
        self.machine.halves(value).map_or(self.system.car_of_atoms, |[first, _]| first)
    }

    #[inline]
    pub(super) fn cdr(&mut self, value: Value) -> Result<Value, Failure> {
        atoms::cdr(self.machine, value)
    }

    /// The element at an index. Past the end of a list it is what the car of an atom is.
    #[inline]
    pub(super) fn element(&self, list: Value, index: usize) -> Value {
        self.car((0..index).fold(list, |list, _| self.machine.halves(list).map_or(NIL, |[_, rest]| rest)))
    }

    /// Turns round, in place, a list that no program has seen.
    pub(super) fn reversed(&mut self, mut list: Value) -> Value {
        let mut reversed = NIL;
        while let Some([first, rest]) = self.machine.halves(list) {
            if rest != reversed {
                self.machine.loader().replace(list, first, reversed);
            }
            (reversed, list) = (list, rest);
        }
        reversed
    }

    pub(super) fn get(&self, symbol: Value, indicator: Value) -> Option<Value> {
        get(self.machine.memory_to_look_at(), symbol, indicator)
    }

    pub(super) fn definition(&self, symbol: Value) -> Option<(Indicator, Value)> {
        self.system.definition(self.machine.memory_to_look_at(), symbol)
    }

    /// `car[get[symbol; APVAL]]`, if there is an APVAL.
    pub(super) fn constant(&mut self, symbol: Value) -> Result<Option<Value>, Failure> {
        match self.get(symbol, self.system.apval) {
            Some(_) if symbol == self.system.oblist => buckets(self.machine).map(Some),
            apval => Ok(apval.map(|apval| self.car(apval))),
        }
    }

    /// The newest binding of a variable in a list of pairs.
    pub(super) fn sassoc(&mut self, variable: Value, a: Value) -> Option<Value> {
        let mut rest = a;
        for _ in 0..NEARBY {
            let [binding, others] = self.machine.halves(rest)?;
            if self.machine.halves(binding).is_some_and(|[own, _]| own == variable) {
                return Some(binding);
            }
            rest = others;
        }
        let now = (self.machine.statistics().reclamations, state(self.machine).changes);
        if std::mem::replace(&mut self.found_since, now) != now {
            self.found.clear();
        }
        let (memory, last) = (self.machine.memory_to_look_at(), self.found.get(&variable).copied());
        let binding = memory.tails(a).find_map(|tail| match last {
            Some((list, binding)) if list == tail => Some(binding),
            _ => Some(memory.pair(tail)?.0)
                .filter(|&it| memory.pair(it).is_some_and(|(own, _)| own == variable)),
        })?;
        self.found.insert(variable, (a, binding));
        Some(binding)
    }
}

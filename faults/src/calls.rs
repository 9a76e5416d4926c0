//! The calls that are in progress, with their arguments, as a watcher comes to know them.

use lisp704_core::inner::steps::{Event, Moment, Step};
use lisp704_core::inner::{MachineInner, shorten};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Machine, Name, Shape, Value};
use rustc_hash::FxHashMap;

/// The depth to which a computation is followed. The evaluator of terms goes little deeper.
pub const DEEPEST: usize = 190_000;
/// Characters for the arguments of one call, and the fewest for each.
const ROOM: usize = 64;
const LEAST_ROOM: usize = 14;
/// Calls that are shown from the inner and the outer end of a long chain.
pub(crate) const INNERMOST: usize = 5;
const OUTERMOST: usize = 3;

enum Argument {
    Text(String),
    /// It is safe from reclamation for now, and may yet be evaluated.
    Waiting(Value),
}

pub(crate) struct Call {
    pub(crate) function: Option<Name>,
    arguments: Vec<Argument>,
    place: Span,
    is_librarys: bool,
    /// The depth of the part that it has become, as the situation tells it and as the events do.
    depth: usize,
    waiting: usize,
    /// The tail calls before it that are not kept.
    pub(crate) omitted: u64,
}

/// Outermost first. A tail call follows its caller, though that has left the push-down list.
#[derive(Default)]
pub struct Calls {
    pub(crate) stack: Vec<Call>,
    waiting: usize,
    /// The computation has failed or been given up, so this is to stay as it is.
    is_final: bool,
    /// Whether each name is the library's.
    library: FxHashMap<Name, bool>,
}

fn room_for_each(count: usize) -> usize {
    (ROOM / count.max(1)).max(LEAST_ROOM)
}

impl Call {
    fn settle(&mut self, machine: &Machine) {
        let room = room_for_each(self.arguments.len());
        for argument in &mut self.arguments {
            if let Argument::Waiting(value) = *argument {
                *argument = Argument::Text(machine.argument_text(value, room));
            }
        }
    }

    pub(crate) fn text(&self) -> String {
        let texts = self.arguments.iter().map(|argument| match argument {
            Argument::Text(text) => text,
            Argument::Waiting(_) => "…",
        });
        let name = self.function.as_ref().map_or("λ".to_owned(), Name::to_string);
        format!("{name}[{}]", shorten(&Vec::from_iter(texts).join("; "), 2 * ROOM))
    }
}

impl Calls {
    fn is_librarys(&mut self, name: &Name, machine: &mut Machine) -> bool {
        *self.library.entry(name.clone()).or_insert_with(|| {
            let mut loader = machine.loader();
            loader.parameters(name).is_some() && loader.has_value(name) && !loader.has_own_value(name)
        })
    }

    /// To be told of every moment.
    pub fn see(&mut self, moment: &mut Moment<'_, '_>) {
        if moment.step == Step::Start {
            (self.stack, self.is_final) = (Vec::new(), false);
            return;
        }
        while self.stack.pop_if(|call| moment.situation.has_left(call.depth)).is_some() {}
        let (function, values, depth) =
            (moment.situation.callee(), moment.situation.arguments(), moment.situation.depth());
        let is_applied = function.is_some() || !values.is_empty();
        if let Some(caller) = self.stack.last_mut().filter(|caller| is_applied && caller.depth == depth) {
            caller.settle(moment.machine());
        }
        if function.is_none() && (moment.step != Step::Call || values.is_empty()) {
            return;
        }
        // The library's inner functions, whose names end in `_`, mean nothing to a user.
        let is_librarys = function.as_ref().is_some_and(|name| self.is_librarys(name, moment.machine()));
        let in_library = self.stack.last().is_some_and(|caller| caller.is_librarys);
        if is_librarys && (in_library || function.as_ref().is_some_and(|name| name.symbol().ends_with('_'))) {
            return;
        }
        let (machine, room) = (moment.situation.machine_to_look_at(), room_for_each(values.len()));
        let argument = |value: Value| match machine.evaluated(value) {
            Some(own) if matches!(machine.tree(own).shape(), Shape::Function) => {
                Argument::Text(shorten(&moment.situation.contents(own), room).into_owned())
            }
            // A variable may be assigned, and its first value reclaimed; but `cadr` and its kin assign nothing.
            Some(_) if moment.step == Step::Call => Argument::Text(machine.argument_text(value, room)),
            _ => Argument::Waiting(value),
        };
        let arguments = values.into_iter().map(argument).collect();
        let place = if in_library { Span::NOWHERE } else { moment.situation.span() };
        self.push(Call { function, arguments, place, is_librarys, depth, waiting: self.waiting, omitted: 0 });
    }

    /// Of a long run of tail calls, only the ends are kept.
    fn push(&mut self, call: Call) {
        if let Some(first) = self.stack.len().checked_sub(INNERMOST + OUTERMOST + 1)
            && self.stack[first].depth == call.depth
        {
            let dropped = self.stack.remove(first + OUTERMOST);
            self.stack[first + OUTERMOST].omitted += dropped.omitted + 1;
        }
        self.stack.push(call);
    }

    /// To be told of every event.
    pub fn hear(&mut self, machine: &Machine, event: &Event<'_>) {
        match event {
            Event::Waits => self.waiting += 1,
            Event::Ends(result) => {
                if matches!(result, Some(Err(_))) {
                    self.finish(machine);
                }
                while !self.is_final && self.stack.pop_if(|call| call.waiting == self.waiting).is_some() {}
                self.waiting = self.waiting.saturating_sub(1);
            }
            _ => {}
        }
    }

    pub(crate) fn finish(&mut self, machine: &Machine) {
        if !std::mem::replace(&mut self.is_final, true) {
            self.stack.iter_mut().for_each(|call| call.settle(machine));
        }
    }

    pub fn innermost(&self) -> Option<String> {
        self.stack.last().map(Call::text)
    }

    /// A line for each call, innermost first. The middle of a long chain is left out.
    pub fn lines(&self, sources: Option<&Sources>) -> Vec<String> {
        let (mut lines, mut omitted) = (Vec::new(), 0);
        for (index, call) in self.stack.iter().enumerate().rev() {
            if index >= OUTERMOST && index + INNERMOST < self.stack.len() {
                omitted += 1 + call.omitted;
                continue;
            }
            match std::mem::replace(&mut omitted, call.omitted) {
                0 => {}
                1 => lines.push("… through 1 more call".to_owned()),
                more => lines.push(format!("… through {more} more calls")),
            }
            let place = sources.and_then(|sources| sources.place(call.place));
            let place = place.map(|place| format!(", called at {place}")).unwrap_or_default();
            lines.push(format!("in `{}`{place}", call.text()));
        }
        lines
    }
}

//! The machine's parts, and what else only lisp704's own crates may ask of it.

use easy_ext::ext;

use super::console::Wording;
use super::loading::{DynamicVariables, Keeper, Loader};
use super::{Machine, engine};
use crate::code::Coverage;
use crate::memory::holding;
use crate::{Expr, Failure, Limit, Limits, Memory, Name, Statistics, Value};

/// The parts of the machine.
#[ext(MachineInner)]
pub impl Machine {
    /// The part that defines names and makes functions.
    #[inline]
    fn loader(&mut self) -> Loader<'_> {
        let Self { memory, truth, options, definitions, functions, forms, code, .. } = self;
        let (language, style) = (&*self.language, self.console.style);
        Loader { memory, language, truth, options, style, definitions, functions, forms, code }
    }

    /// The part that binds variables dynamically.
    fn variables(&mut self) -> DynamicVariables<'_> {
        DynamicVariables { loader: self.loader() }
    }

    /// The part that puts values into words.
    fn wording(&self) -> Wording<'_> {
        let Self { memory, truth, options, .. } = self;
        Wording {
            memory,
            language: &*self.language,
            truth,
            style: self.console.style,
            most: options.limits.text,
        }
    }

    /// The memory, for those who change nothing.
    fn memory_to_look_at(&self) -> &Memory {
        &self.memory
    }

    /// The address and the decrement of a pair.
    fn halves(&self, value: Value) -> Option<[Value; 2]> {
        self.memory.pair(value).map(|(address, decrement)| [address.undelayed(), decrement])
    }

    /// The value itself, or that of a delayed argument if it has been evaluated.
    fn evaluated(&self, value: Value) -> Option<Value> {
        self.memory.remembered(value)
    }

    /// The start of an argument's value, or of its text if it has not been evaluated.
    fn argument_text(&self, argument: Value, most: usize) -> String {
        engine::trace::text(self, argument, most)
    }

    /// The innermost function with a name that was running when the last item failed.
    fn failed_function(&self) -> Option<&Name> {
        self.backtrace.functions().next()
    }

    /// Applies a λ on top of whatever is running, and leaves that as it was.
    fn apply_aside(&mut self, function: &Expr, arguments: &[Value]) -> Result<Value, Failure> {
        let result = self.holding(arguments, |machine| {
            let function = machine.evaluate(function)?;
            engine::call(machine, function, arguments)
        });
        self.backtrace = engine::Backtrace::default();
        result
    }

    /// The places whose reaching is noted.
    fn coverage(&mut self) -> &mut Coverage {
        &mut self.code.coverage
    }

    /// The limits, which may be changed between two items.
    fn limits(&mut self) -> &mut Limits {
        &mut self.options.limits
    }

    /// Keeps a value from reclamation for good.
    fn keep(&mut self, value: Value) {
        self.memory.base.permanent.push(value);
    }

    /// What the dialect's built-in functions remember from one call to the next.
    fn state<T: Default + 'static>(&mut self) -> &mut T {
        let index = self.states.iter().position(|state| state.is::<T>()).unwrap_or_else(|| {
            self.states.push(Box::new(T::default()));
            self.states.len() - 1
        });
        self.states[index].downcast_mut().expect("the state has been found by its type")
    }

    /// The next line of the program's input; `None` at its end.
    fn read_line(&mut self) -> Result<Option<String>, Limit> {
        let line = self.console.read_line();
        self.poll().map(|()| line)
    }

    /// Has the program's output and its trace dropped, or shown again. It gives what was so before.
    fn mute(&mut self, is_muted: bool) -> bool {
        std::mem::replace(&mut self.console.is_muted, is_muted)
    }

    /// Writes a value on a line of the program's output. If that is dropped, no time goes into its text.
    fn print_line(&mut self, value: Value) -> Result<(), Limit> {
        if self.console.is_muted { Ok(()) } else { self.write(&(self.print(value)? + "\n")) }
    }

    /// Writes a line where the trace goes.
    fn remark(&mut self, line: &str) {
        self.console.host.trace(line);
    }

    /// What the machine has done so far.
    fn statistics(&self) -> Statistics {
        Statistics {
            steps: self.fuel.taken(),
            words: self.memory.words_taken(),
            live_words: self.memory.words_live(),
            reclamations: self.memory.reclamations(),
            compiled: self.code.tiers.compiled,
        }
    }

    /// Runs `work` with the values safe from reclamation, and lets go of whatever it left held.
    #[inline]
    fn holding<T>(&mut self, values: &[Value], work: impl FnOnce(&mut Self) -> T) -> T {
        holding(self, |machine| &mut machine.memory, values, work)
    }

    /// The values that are safe from reclamation until [`MachineInner::holding`] lets go of them.
    #[inline]
    fn held(&mut self) -> &mut Vec<Value> {
        &mut self.memory.base.held
    }

    /// The same, for those who change nothing.
    #[inline]
    fn held_to_look_at(&self) -> &[Value] {
        &self.memory.base.held
    }

    /// Gives a name a global value, by way of the keeper.
    fn set_constant(&mut self, name: &Name, value: Value) -> Result<(), Failure> {
        (self.definitions.keeper_of(name).value)(self, name, value)
    }

    /// Lets programs change list structure, and has definitions carried out by the keeper.
    fn allow_changes(&mut self, keeper: Keeper) {
        self.memory.allow_changes();
        self.definitions.keeper = keeper;
    }
}

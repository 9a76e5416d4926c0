//! What the published API lets a built-in function ask of the machine.

use super::{Machine, MachineInner};
use crate::host::is_interrupted;
use crate::{Failure, Limit, Memory, Name, Options, Tree, Value};

impl Machine {
    /// The memory.
    pub fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    /// What the user chose.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// A value, to be taken apart or printed.
    pub fn tree(&self, value: Value) -> Tree<'_> {
        Tree::Stored(&self.memory, value)
    }

    /// What predicates answer.
    pub fn truth(&self, holds: bool) -> Value {
        self.truth.answer(holds)
    }

    /// The whole text of a value.
    pub fn print(&self, value: Value) -> Result<String, Limit> {
        self.wording().print(value, |_| {})
    }

    /// The text of a value, short enough for a message.
    pub fn brief(&self, value: Value) -> String {
        self.wording().brief(value)
    }

    /// Names a value in a message: "the atom X".
    pub fn describe(&self, value: Value) -> String {
        self.wording().describe(value)
    }

    /// Says that a built-in function was given the wrong kind of argument.
    pub fn needs(&self, function: &str, wanted: &str, given: Value) -> Failure {
        self.wording().needs(function, wanted, given)
    }

    /// The elements of a built-in function's argument, which must be a list.
    pub fn list_argument(&self, function: &str, list: Value) -> Result<Vec<Value>, Failure> {
        self.memory.list_elements(list).ok_or_else(|| self.needs(function, "a list", list))
    }

    /// Gives the console a chance to interrupt. A slow built-in function calls this.
    pub fn poll(&mut self) -> Result<(), Limit> {
        let may_continue = self.console.host.may_continue(&self.statistics()) && !is_interrupted();
        if may_continue { Ok(()) } else { Err(Limit::Interrupted) }
    }

    /// Writes on the program's output.
    pub fn write(&mut self, text: &str) -> Result<(), Limit> {
        if !self.console.is_muted {
            self.console.host.print(text);
        }
        self.poll()
    }

    /// The next expression of the program's input; `None` at its end.
    pub fn read(&mut self) -> Result<Option<Value>, Failure> {
        let datum = self.console.read(&*self.language, self.options.limits.text);
        // The wait may have been ended by an interrupt.
        self.poll()?;
        let datum = datum?;
        Ok(datum.map(|datum| self.memory.store(&datum)).transpose()?)
    }

    /// A new symbol, different from all others: G00001, G00002 and so on.
    pub fn generate_symbol(&mut self) -> Result<Value, Limit> {
        self.memory.generate_symbol()
    }

    /// Defines a name as the function that a form represents, or else as the form itself.
    pub fn define_form(&mut self, name: &Name, form: Value) -> Result<(), Failure> {
        let (value, _) = self.loader().definiens(name, form, None)?;
        self.set_global(name, value)
    }

    /// Gives a name a global value. A dialect whose built-in functions do this must not deny it
    /// in [`Dialect::redefines`](crate::Dialect::redefines).
    pub fn set_global(&mut self, name: &Name, value: Value) -> Result<(), Failure> {
        self.loader().set_global(name, value)
    }

    /// Starts or stops showing the calls and values of the functions that have this name.
    pub fn set_traced(&mut self, name: Name, traced: bool) {
        self.loader().set_traced(name, traced);
    }

    /// Has a function compiled at its next call. False if the name stands for no function.
    pub fn select_for_compiling(&mut self, name: &Name) -> Result<bool, Limit> {
        self.loader().select_for_compiling(name)
    }

    /// Binds a dynamic variable until the running built-in function, or its tail call, returns.
    pub fn bind(&mut self, name: &Name, value: Value) -> Result<(), Limit> {
        self.variables().bind(name, value)
    }

    /// Changes the newest binding of a dynamic variable, or else the name's global value.
    pub fn assign(&mut self, name: &Name, value: Value) -> Result<(), Failure> {
        let is_assigned = self.definitions.assign(name, value, &mut self.memory);
        if is_assigned { Ok(()) } else { self.set_constant(name, value) }
    }
}

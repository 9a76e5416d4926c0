//! Built-in functions, and what the machine does for them.

use super::{Body, Machine};
use crate::host::is_interrupted;
use crate::text::{BRIEF, Layout, Printer, StyleInner};
use crate::{Arity, Constant, Expr, Failure, Limit, Memory, Name, Options, Tree, Value};

/// Bytes of a value that are printed before it is asked whether the value is circular or too long.
const SURELY_FINITE: usize = 1 << 16;

/// What a built-in function does when it is finished.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reply {
    /// Gives a value.
    Value(Value),
    /// Has a function applied in its place, as a tail call.
    Apply(Value, Vec<Value>),
    /// Has a form evaluated in its place, with these bindings. Of a repeated name the first counts.
    Evaluate(Value, Vec<(Name, Value)>),
}

/// A library function that the dialect cannot express. Its arguments are evaluated first.
#[derive(Clone, Copy, Debug)]
pub struct Builtin {
    /// Its name.
    pub name: &'static str,
    /// How many arguments it takes.
    pub arity: Arity,
    /// What it does. The arguments are safe from reclamation meanwhile.
    pub run: fn(&mut Machine, &[Value]) -> Result<Reply, Failure>,
}

impl Builtin {
    /// `eval[e]`, for a dialect whose forms are evaluated with no bindings.
    pub const EVAL: Self = Self {
        name: "eval",
        arity: Arity::Exactly(1),
        run: |_, form| Ok(Reply::Evaluate(form[0], Vec::new())),
    };
}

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

    /// The address and the decrement of a pair.
    #[doc(hidden)]
    pub fn halves(&self, value: Value) -> Option<[Value; 2]> {
        self.memory.pair(value).map(|(address, decrement)| [address.undelayed(), decrement])
    }

    /// The memory, for those who change nothing.
    #[doc(hidden)]
    pub fn memory_to_look_at(&self) -> &crate::Memory {
        &self.memory
    }

    /// What predicates answer.
    pub fn truth(&self, holds: bool) -> Value {
        self.truth.answer(holds)
    }

    /// The whole text of a value.
    pub fn print(&self, value: Value) -> Result<String, Limit> {
        self.print_with(value, |_| {})
    }

    /// The same with each symbol as its print name, though it might not be read back so.
    #[doc(hidden)]
    pub fn print_names(&self, value: Value) -> Result<String, Limit> {
        self.print_with(value, |printer| printer.omits_bars = true)
    }

    fn print_with(&self, value: Value, prepare: fn(&mut Printer)) -> Result<String, Limit> {
        let up_to = |most: usize| {
            self.console.style.collect(most, |printer| {
                prepare(printer);
                self.language.print(self.tree(value), printer);
            })
        };
        let most = self.options.limits.text;
        let text = match up_to(most.min(SURELY_FINITE)) {
            Ok(text) => Some(text),
            Err(_) if self.memory.allows_changes() && self.memory.is_circular(value) => {
                return Err(Limit::Circular);
            }
            // Shared structure can stand for far more text than could be written before giving up.
            Err(_) if self.memory.has_more_pairs(value, most) => None,
            Err(_) => up_to(most).ok(),
        };
        self.memory.add_effort(text.as_ref().map_or(most, String::len));
        text.ok_or(if is_interrupted() { Limit::Interrupted } else { Limit::Text(most) })
    }

    pub(crate) fn abridged(&self, tree: Tree<'_>, most: usize) -> String {
        self.console.style.abridge(most, |printer| self.language.print(tree, printer))
    }

    /// The text of a value, short enough for a message.
    pub fn brief(&self, value: Value) -> String {
        self.abridged(self.tree(value), BRIEF)
    }

    /// Names a value in a message: "the atom X".
    pub fn describe(&self, value: Value) -> String {
        self.language.describe(self.tree(value), &self.brief(value))
    }

    pub(crate) fn constant_text(&self, constant: &Constant, most: usize) -> String {
        let tree = match constant {
            Constant::Written(datum) => Tree::Written(datum),
            Constant::Stored(value) => self.tree(*value),
            Constant::Truth(holds) => self.tree(self.truth(*holds)),
        };
        self.console.style.in_expression(tree, self.abridged(tree, most))
    }

    /// The text of an expression, on one line.
    #[doc(hidden)]
    pub fn expression_text(&self, expr: &Expr) -> String {
        self.laid_out(usize::MAX, |layout| layout.expression(expr))
    }

    pub(crate) fn laid_out(&self, width: usize, write: impl FnOnce(Layout<'_>) -> String) -> String {
        let constant = &|constant: &Constant| self.constant_text(constant, BRIEF);
        write(Layout { style: self.console.style, width, breaks_lists: false, constant })
    }

    /// Says that a built-in function was given the wrong kind of argument.
    pub fn needs(&self, function: &str, wanted: &str, given: Value) -> Failure {
        Failure::undefined(format!("{function} needs {wanted}, not {}", self.describe(given)))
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

    /// The next line of the program's input; `None` at its end.
    #[doc(hidden)]
    pub fn read_line(&mut self) -> Result<Option<String>, Limit> {
        let line = self.console.read_line();
        self.poll().map(|()| line)
    }

    /// Writes a line where the trace goes.
    #[doc(hidden)]
    pub fn remark(&mut self, line: &str) {
        self.console.host.trace(line);
    }

    /// A new symbol, different from all others: G00001, G00002 and so on.
    pub fn generate_symbol(&mut self) -> Result<Value, Limit> {
        self.memory.generate_symbol()
    }

    /// Whether the name is the user's, the library's or elementary.
    #[doc(hidden)]
    pub fn has_value(&mut self, name: &Name) -> bool {
        self.derive(name).is_ok() && self.definitions.library.contains_key(name)
            || self.definitions.defined.contains(name)
    }

    /// Defines a name as the function that a form represents, or else as the form itself.
    pub fn define_form(&mut self, name: &Name, form: Value) -> Result<(), Failure> {
        let (value, _) = self.definiens(name, form, None)?;
        self.set_global(name, value)
    }

    /// How many arguments a function takes, if it is a closure or built in and that is settled.
    #[doc(hidden)]
    pub fn arity(&self, mut function: Value) -> Option<usize> {
        loop {
            match self.functions.body(self.memory.routine_of(function)?) {
                Body::Funarg => function = self.memory.word(self.memory.word(function).decrement).address,
                Body::Written(procedure) => return Some(procedure.function.parameters.len()),
                Body::Builtin(subr) if let Arity::Exactly(count) = subr.builtin.arity => return Some(count),
                _ => return None,
            }
        }
    }

    /// The library's value of a name, whatever the user has defined.
    #[doc(hidden)]
    pub fn library_value(&mut self, name: &Name) -> Result<Option<Value>, Limit> {
        self.derive(name)?;
        Ok(self.definitions.library.get(name).copied())
    }

    /// Keeps a value from reclamation for good.
    #[doc(hidden)]
    pub fn keep(&mut self, value: Value) {
        self.memory.base.permanent.push(value);
    }

    /// What the dialect's built-in functions remember from one call to the next.
    #[doc(hidden)]
    pub fn state<T: Default + 'static>(&mut self) -> &mut T {
        if !self.state.is::<T>() {
            self.state = Box::new(T::default());
        }
        self.state.downcast_mut().expect("the state has just been given this type")
    }
}

//! The rare instructions, tracing, and a program's input and output.

use super::Machine;
use super::code::Duty;
use crate::text::{is_unfinished, read_data};
use crate::{Builtin, Failure, Limit, Name, Reply, Value};

/// Levels of a trace that are shown by indentation alone.
const DEEPEST_INDENT: usize = 30;
const TRACED_VALUE: usize = 400;

impl Machine {
    /// Carries out the `Service` instruction at `pc`.
    pub(super) fn serve(&mut self, pc: usize, operands: &[Value]) -> Result<Value, Failure> {
        let site = self.code.sites[pc].clone();
        let last = operands.last().copied().unwrap_or(Value::END);
        match site.as_ref().map(|site| &site.duty) {
            Some(Duty::SetBox) => self.memory.set_decrement(operands[0], last),
            Some(Duty::Assign(name)) => self.assign(name, last)?,
            Some(Duty::TraceCall(name)) => self.trace_call(name, operands),
            Some(Duty::TraceValue(name)) => self.trace_value(name, last),
            Some(Duty::CloseOverBindings) => return Ok(self.close_over_bindings(last)?),
            _ => {}
        }
        Ok(last)
    }

    /// `FUNCTION`: the function with the dynamic bindings that are visible now.
    pub(super) fn close_over_bindings(&mut self, function: Value) -> Result<Value, Limit> {
        let field = self.globals.funarg.map_or(Value::END, |funarg| funarg.field());
        let pairs = self.memory.holding(&[function], crate::Memory::capture_bindings)?;
        let carried = self.memory.cons(function, pairs)?;
        self.memory.cons(field, carried)
    }

    pub(super) fn run_builtin(&mut self, builtin: Builtin, arguments: &[Value]) -> Result<Reply, Failure> {
        let traced =
            self.globals.traced.iter().find(|name| name.symbol().eq_ignore_ascii_case(builtin.name)).cloned();
        let Some(name) = traced else { return (builtin.run)(self, arguments) };
        self.trace_call(&name, arguments);
        let reply = (builtin.run)(self, arguments)?;
        match reply {
            Reply::Value(value) => self.trace_value(&name, value),
            _ => self.trace_depth -= 1,
        }
        Ok(reply)
    }

    fn trace_line(&mut self, text: &str) {
        let indent = "  ".repeat(self.trace_depth.min(DEEPEST_INDENT));
        let depth = if self.trace_depth > DEEPEST_INDENT {
            format!("{{{}}} ", self.trace_depth)
        } else {
            String::new()
        };
        self.host.trace(&format!("{indent}{depth}{text}"));
    }

    /// An argument that has not been evaluated is shown as it was written.
    fn traced_text(&self, value: Value) -> String {
        let field = self.memory.word(value).address;
        let pending = (value.is_delayed() && !field.is_pointer())
            .then(|| self.written(crate::memory::RoutineId(field.location())));
        match pending.flatten() {
            Some(delayed) => {
                crate::text::shorten(&self.expression_text(&delayed.body), TRACED_VALUE).into_owned()
            }
            None => self.style.abridged(
                self.dialect,
                self.tree(if value.is_delayed() { field } else { value }),
                TRACED_VALUE,
            ),
        }
    }

    /// The text of an expression, on one line.
    #[doc(hidden)]
    pub fn expression_text(&self, expr: &crate::Expr) -> String {
        let constant = |constant: &crate::Constant| match constant {
            crate::Constant::Written(datum) => self.style.brief(self.dialect, crate::Tree::Written(datum)),
            crate::Constant::Stored(value) => self.brief(*value),
            crate::Constant::Truth(holds) => self.brief(self.truth(*holds)),
        };
        crate::text::Layout { style: self.style, width: usize::MAX, breaks_lists: false, constant: &constant }
            .expression(expr)
    }

    fn trace_call(&mut self, name: &Name, arguments: &[Value]) {
        let arguments: Vec<String> = arguments.iter().map(|&argument| self.traced_text(argument)).collect();
        self.trace_line(&format!("{name}[{}]", arguments.join("; ")));
        self.trace_depth += 1;
    }

    fn trace_value(&mut self, name: &Name, value: Value) {
        self.trace_depth = self.trace_depth.saturating_sub(1);
        self.trace_line(&format!("{name} = {}", self.traced_text(value)));
    }

    /// Says that a built-in function was given the wrong kind of argument.
    pub fn needs(&self, function: &str, wanted: &str, given: Value) -> Failure {
        Failure::undefined(format!("{function} needs {wanted}, not {}", self.describe(given)))
    }

    /// The elements of a built-in function's argument, which must be a list.
    pub fn list_argument(&self, function: &str, list: Value) -> Result<Vec<Value>, Failure> {
        self.memory.list_elements(list).ok_or_else(|| self.needs(function, "a list", list))
    }

    /// Writes on the program's output.
    pub fn write(&mut self, text: &str) -> Result<(), Limit> {
        self.host.print(text);
        self.poll()
    }

    /// The next expression of the program's input; `None` at its end.
    pub fn read(&mut self) -> Result<Option<Value>, Failure> {
        let mut text = String::new();
        // Only a line that may close the last bracket is worth a look at the whole.
        let mut open = 0_isize;
        while self.input.is_empty() {
            let line = self.host.read_line();
            open += line
                .iter()
                .flat_map(|line| line.chars())
                .map(|sign| isize::from(sign == '(') - isize::from(sign == ')'))
                .sum::<isize>();
            text.extend(line.iter().flat_map(|line| [line.as_str(), "\n"]));
            if text.len() > self.options.limits.text {
                return Err(Limit::Text(self.options.limits.text).into());
            }
            if line.as_ref().is_some_and(|line| {
                open > 0 && (!line.contains([';', '|']) || is_unfinished(self.dialect, &text))
            }) {
                continue;
            }
            let (data, _) =
                read_data(self.dialect, &self.options, &std::mem::take(&mut text)).map_err(|error| {
                    Failure::undefined(format!("the input cannot be read: {}", error.message))
                })?;
            self.input.extend(data);
            open = 0;
            if line.is_none() {
                break;
            }
        }
        Ok(self.input.pop_front().map(|datum| self.memory.store(&datum)).transpose()?)
    }

    /// A new symbol, different from all others: G00001, G00002 and so on.
    pub fn generate_symbol(&mut self) -> Result<Value, Limit> {
        self.symbols_made += 1;
        self.memory.fresh_symbol(&format!("G{:05}", self.symbols_made))
    }
}

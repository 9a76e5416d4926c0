//! `:break`: stopping at a call, to look round.

use lisp704::DialectName;
use lisp704_core::inner::steps::{Event, Format, Moment, Step, Watcher};
use lisp704_core::inner::{
    DiagnosticInner, MachineInner, is_interrupted, meaning, read_program, set_interrupted, with_variables,
};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Diagnostic, Expr, ItemKind, Kind, Machine, Name, Value};
use lisp704_faults::{Calls, DEEPEST};
use lisp704_views::inner::printable;

use super::editor::{self, Editor};
use crate::console::Console;

const HELP: &str = "Type an expression, which sees the variables, or one of these:
  :variables  show the variables
  :where      show the calls in progress
  :step       take one step
  :next       go on until this part has its value
  :continue   go on to the next break
  :run        go on without stopping again
  :abort      give the computation up";
const LONGEST_VALUE: usize = 400;

/// How far to go before stopping again, if no break comes first.
enum Until {
    /// Not even a break stops it.
    End,
    Break,
    NextStep,
    /// The part at this depth has its value.
    Value(usize),
}

pub(super) struct Debugger<'a> {
    console: &'a Console,
    editor: &'a mut Editor,
    dialect: DialectName,
    breaks: &'a [Name],
    calls: Calls,
    until: Until,
    /// A deck's function is stopped at one step later, when its variables have been bound.
    is_entering: bool,
}

/// The variables of the function that is being entered, or else of the one that is running.
fn variables(moment: &mut Moment<'_, '_>) -> Vec<(Name, Value)> {
    let callee = moment.situation.callee().filter(|_| moment.step == Step::Call);
    if let Some(names) = callee.and_then(|callee| moment.machine().loader().parameters(&callee)) {
        return names.into_iter().zip(moment.situation.arguments()).collect();
    }
    let slots = moment.situation.push_down_list().pop().map(|call| call.slots).unwrap_or_default();
    let mut variables: Vec<(Name, Value)> = Vec::new();
    for (name, value) in slots.into_iter().filter_map(|(name, value)| Some((name?, value))) {
        variables.retain(|(hidden, _)| *hidden != name);
        variables.push((name, value));
    }
    variables
}

impl<'a> Debugger<'a> {
    pub(super) fn new(
        console: &'a Console,
        editor: &'a mut Editor,
        dialect: DialectName,
        breaks: &'a [Name],
    ) -> Self {
        Self {
            console,
            editor,
            dialect,
            breaks,
            calls: Calls::default(),
            until: Until::Break,
            is_entering: false,
        }
    }

    fn show_variables(&self, moment: &mut Moment<'_, '_>) {
        for (name, value) in variables(moment) {
            self.console.line(printable(&format!(
                "  {name} = {}",
                moment.machine().argument_text(value, LONGEST_VALUE)
            )));
        }
    }

    fn evaluate(
        &self,
        entry: &str,
        moment: &mut Moment<'_, '_>,
        sources: &mut Sources,
    ) -> Result<(), Diagnostic> {
        let (names, values): (Vec<Name>, Vec<Value>) = variables(moment).into_iter().unzip();
        let (dialect, options) = (self.dialect.dialect(), moment.machine().options().clone());
        let program = read_program(dialect, &options, entry, Some((sources, "entry")));
        if let Some((_, mistake)) = program.errors.first() {
            return Err(mistake.clone());
        }
        for item in &program.items {
            if dialect.inner().interpreter.is_some() && matches!(item.kind, ItemKind::Form(_)) {
                let error = Diagnostic::new("a doublet cannot see the variables", item.span);
                return Err(error.with_hint("write an M-expression, such as car[x]"));
            }
            let kinds = with_variables(&options, &names, |around| meaning(dialect, item, around));
            let Ok([ItemKind::Expression(expr)]) = kinds.as_deref() else {
                let error = Diagnostic::new("at a break only an expression can be evaluated", item.span);
                return Err(
                    error.with_hint("to compare two values, put the whole in square brackets: [x = A]")
                );
            };
            let function = Expr::new(Kind::Lambda(names.clone(), expr.clone()), Span::NOWHERE);
            let machine = moment.machine();
            let text = machine.apply_aside(&function, &values).and_then(|value| Ok(machine.print(value)?));
            self.console.line(text.map_err(|failure| Diagnostic::of(failure, item.span))?);
        }
        Ok(())
    }

    /// Takes entries until one says how to go on. `None` gives the computation up.
    fn converse(&mut self, moment: &mut Moment<'_, '_>) -> Option<Until> {
        loop {
            self.console.end_line();
            self.console.flush();
            let entry = editor::read_entry(self.editor, "break", self.dialect).ok()?;
            self.console.restart_clock();
            let Some(command) = entry.trim().strip_prefix(':') else {
                let mut sources = Sources::default();
                if let Err(error) = self.evaluate(&entry, moment, &mut sources) {
                    self.console.report(&error, &sources);
                }
                set_interrupted(false);
                continue;
            };
            let commands = ["help", "variables", "where", "step", "next", "continue", "run", "abort", "quit"];
            match commands.into_iter().find(|own| own.starts_with(command)) {
                Some("variables") => self.show_variables(moment),
                Some("where") => self
                    .calls
                    .lines(None)
                    .iter()
                    .for_each(|line| self.console.line(printable(&format!("  {line}")))),
                Some("step") => return Some(Until::NextStep),
                Some("next") => return Some(Until::Value(moment.situation.depth())),
                Some("continue") => return Some(Until::Break),
                Some("run") => return Some(Until::End),
                Some("abort" | "quit") => return None,
                _ => self.console.line(HELP),
            }
        }
    }
}

impl Watcher for Debugger<'_> {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        if is_interrupted() {
            return true;
        } else if moment.situation.depth() > DEEPEST {
            self.console.remark("note: this recursion is too deep to follow, so it goes on without breaks");
            return false;
        }
        self.calls.see(moment);
        let callee = moment
            .situation
            .callee()
            .filter(|callee| moment.step != Step::Start && self.breaks.contains(callee));
        let is_known =
            callee.as_ref().is_some_and(|callee| moment.machine().loader().parameters(callee).is_some());
        let is_break = std::mem::replace(&mut self.is_entering, callee.is_some() && !is_known) || is_known;
        let has_come = match self.until {
            Until::Break | Until::End => false,
            Until::NextStep => true,
            Until::Value(depth) => moment.situation.has_left(depth),
        };
        if matches!(moment.step, Step::Start | Step::End) || !is_break && !has_come {
            return true;
        }
        self.console.end_line();
        if let Some(call) = self.calls.innermost().filter(|_| is_break) {
            self.console.line(printable(&format!("stopped at {call}; `:help` says what can be done here")));
            self.show_variables(moment);
        } else {
            let format = Format::new(self.dialect.dialect().lexicon(), self.console.width());
            self.console.line(moment.side(moment.suited(format)));
            self.console.line(printable(&format!("    # next: {}", moment.rule())));
        }
        match self.converse(moment) {
            Some(until) => self.until = until,
            None => set_interrupted(true),
        }
        !matches!(self.until, Until::End)
    }

    fn hear(&mut self, machine: &Machine, event: Event<'_>) {
        self.calls.hear(machine, &event);
    }

    fn follows_definitions(&self) -> bool {
        true
    }

    fn patience(&self) -> u64 {
        u64::MAX
    }
}

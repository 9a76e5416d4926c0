//! Noticing where a step follows a rule that no other dialect has, so that a comparison can name it.

use lisp704_core::inner::{MachineInner, PropertyLists};
use lisp704_core::{Number, Value};

use super::push_down::Waits;
use super::{Next, Run};
use crate::atoms;
use crate::system::Indicator::Subr;

/// Pairs and frames that are looked through.
const NEARBY: usize = 200;

impl Run<'_> {
    pub(super) fn own_rule(&self, next: Next) -> Option<String> {
        match next {
            Next::Eval(form, a) => self.rule_for_form(form, a),
            Next::Apply(function, args, _) => self.rule_for_subroutine(function, args),
            Next::Operate(name, ..) if self.doublet == Some(self.form) => Some(format!(
                "{} is an FSUBR, so even a doublet's arguments are evaluated",
                self.machine.brief(name)
            )),
            _ => None,
        }
    }

    fn rule_for_form(&self, form: Value, a: Value) -> Option<String> {
        let memory = self.machine.memory_to_look_at();
        let is_bound = |symbol| {
            memory
                .elements(a)
                .take(NEARBY)
                .any(|pair| memory.pair(pair).is_some_and(|(own, _)| own == symbol))
        };
        let (symbol, meaning) = match memory.pair(form) {
            Some((head, _)) => (head, self.definition(head).map(|_| "function")?),
            None => (form, self.get(form, self.system.apval).map(|_| "constant")?),
        };
        let name = self.machine.brief(symbol);
        if is_bound(symbol) {
            Some(format!(
                "the property list comes before the list of pairs, so {name} is the {meaning} and not the variable"
            ))
        } else if name == "GO" {
            self.rule_for_exit()
        } else {
            None
        }
    }

    fn rule_for_exit(&self) -> Option<String> {
        let nearest =
            self.frames().take(NEARBY).find(|frame| frame.waits.is_prog() || frame.waits.is_call())?;
        let is_another_function = nearest.waits.is_call() && self.newest_that(Waits::is_prog).is_some();
        is_another_function.then(|| "GO and RETURN act on the newest PROG, from any function".to_owned())
    }

    fn rule_for_subroutine(&self, function: Value, args: Value) -> Option<String> {
        let (_, subr) = self.definition(function).filter(|&(indicator, _)| indicator == Subr)?;
        let (routine, machine) = (&self.routines[self.address(subr)?], &*self.machine);
        let count = machine.memory_to_look_at().tails(args).count();
        let both = [self.car(args), self.element(args, 1)];
        let is_atom = |value| machine.halves(value).is_none();
        Some(match &*routine.name {
            name if routine.arity.nearest(count) != count => {
                format!("{name} takes a missing argument for NIL, and passes over an extra one")
            }
            "RETURN" => self.rule_for_exit()?,
            "EQ" | "EQUAL"
                if both[0] != both[1] && both.iter().all(|&it| is_atom(it) && machine.brief(it) == "T") =>
            {
                "truth prints as T, but is the symbol *T*".to_owned()
            }
            "EQUAL" | "ZEROP" | "ONEP"
                if matches!(atoms::number(machine, both[0]), Some(Number::Float(_))) =>
            {
                "floats are equal within 0.000003, and none equals an integer".to_owned()
            }
            _ if let Some(path) = routine.path() => {
                let mut value = both[0];
                let letter = path.bytes().rev().find(|&letter| {
                    let Some(halves) = machine.halves(value) else { return true };
                    value = halves[usize::from(letter == b'D')];
                    false
                })?;
                let part = if letter == b'D' {
                    "cdr is its property list"
                } else {
                    "car is a value that no program has"
                };
                format!("{} is an atom, whose {part}", machine.brief(value))
            }
            _ => return None,
        })
    }
}

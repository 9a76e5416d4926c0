//! Hints for an error, from the state in which it has found the interpreter.

use lisp704_core::inner::{Hint, MachineInner, Proposal, is_in_library, nearest};
use lisp704_core::{Arity, Failure, Name, Value};
use lisp704_lisp15::Lisp15;
use lisp704_lisp15::inner::for_one_list;

use super::Run;
use super::push_down::Waits;
use crate::atoms::NIL;
use crate::codes::{Code, with_hints};
use crate::hints::{A_DEFINITION, for_a_form};
use crate::system::{Indicator, function_names, state};

/// Pairs in a doublet that is worth writing out again.
const LARGEST_DOUBLET: usize = 10_000;

impl Run<'_> {
    /// For an atom that has no value, no definition or no binding.
    pub(super) fn hint_for(&mut self, code: Code, atom: Value, a: Value) -> Option<Hint> {
        let head =
            self.doublet.and_then(|doublet| self.machine.halves(self.car(doublet))).map(|[head, _]| head);
        if head
            .is_some_and(|head| ![self.system.lambda, self.system.label, self.system.funarg].contains(&head))
        {
            return Some(for_a_form());
        }
        let symbol = self.machine.tree(atom).name()?.into_owned();
        let name = Name::of_symbol(&symbol);
        if state(self.machine).forgotten.contains(&name) {
            let advice = format!(
                "{symbol} was defined in a packet whose memory has been restored; what a SET packet defines lasts"
            );
            return Some(advice.into());
        }
        let is_function = matches!(code, Code::A2 | Code::A9);
        Some(match (code, self.definition(atom)) {
            (Code::A4 | Code::A5, _) => format!("a constant is made by CSET ({symbol} value)").into(),
            (Code::A2, Some((Indicator::Fexpr | Indicator::Fsubr, _))) => {
                format!("{symbol} is a special form, which can begin a form but cannot be applied").into()
            }
            (Code::A8, Some(_)) => format!(
                "{symbol} names a function, which is passed as (FUNCTION {symbol}); a constant is made by CSET, and not by DEFINE"
            )
            .into(),
            _ if is_function && symbol == "LAMBDA" => "a LAMBDA that is an argument stands in (FUNCTION …)".into(),
            _ if is_function && matches!(&*symbol, "DEFUN" | "DE" | "DEFPROP") => A_DEFINITION.into(),
            _ if is_function && symbol == "PUTPROP" => "a property is given by DEFLIST (((symbol value)) indicator)".into(),
            _ if is_function && is_in_library(&Lisp15, &name.to_string()) => Hint::new(
                format!("the system of 1962 has no {symbol}, but you can define it"),
                Proposal::dialect("lisp15", "which has it"),
            ),
            _ => {
                let bound = self.machine.memory_to_look_at().elements(a).take(100);
                let variables = bound.filter_map(|pair| Some(Name::of_symbol(&self.machine.tree(self.car(pair)).name()?)));
                let known = if is_function { function_names(self.machine) } else { variables.collect() };
                Hint::new("", Proposal::Name(nearest(&symbol, known, Name::symbol)?.symbol().to_owned()))
            }
        })
    }

    /// For a doublet that gives a function of one argument several.
    pub(super) fn hint_for_one_list(&self, args: Value) -> Option<Hint> {
        let doublet =
            self.doublet.filter(|&it| self.machine.halves(it).is_some_and(|[_, own]| own == args))?;
        for_one_list(&self.machine.tree(doublet).to_datum(LARGEST_DOUBLET)?)
    }

    /// For an error inside a mapping whose list is a function.
    pub(super) fn hint_for_mapping(&self) -> Option<Hint> {
        let (index, _) =
            self.newest_that(|waits| matches!(waits, Waits::Maplist | Waits::Mapcon | Waits::Map))?;
        let call = self.frame(index.checked_sub(1)?);
        let list = self.car(call.rest);
        let is_function = self.definition(list).is_some()
            || [self.system.funarg, self.system.lambda].contains(&self.car(list));
        is_function.then(|| {
            format!("{} takes the list first, and the function second", self.machine.brief(call.kept)).into()
        })
    }

    pub(super) fn check_doublet(&mut self, doublet: Value) -> Result<(), Failure> {
        let (function, args) = (self.car(doublet), self.cdr(doublet)?);
        if args != NIL && self.machine.halves(args).is_none() {
            let [function, args] = [function, args].map(|value| self.machine.brief(value));
            let failure = Failure::undefined(format!(
                "{function} is followed by {args}, and not by a list of arguments"
            ));
            return Err(with_hints(failure, [for_a_form()]));
        }
        self.warn_of_extra_arguments(function, args);
        Ok(())
    }

    /// `CAR (P Q R)` has a value, but hardly the one that was meant.
    fn warn_of_extra_arguments(&mut self, function: Value, args: Value) -> Option<()> {
        let (_, subr) = self.definition(function).filter(|&(indicator, _)| indicator == Indicator::Subr)?;
        let routine = &self.routines[self.address(subr)?];
        self.machine
            .memory_to_look_at()
            .elements(args)
            .nth(1)
            .filter(|_| routine.arity == Arity::Exactly(1))?;
        let mend = match &*routine.name {
            "DEFINE" => A_DEFINITION.into(),
            _ => self.hint_for_one_list(args)?,
        };
        self.machine.remark(&format!(
            "warning: {} takes one argument, and passes over the others; {mend}",
            routine.name
        ));
        Some(())
    }
}

//! Hints for programs that were written for another system, or whose parentheses have slipped.

use lisp704_core::inner::{Hint, MachineInner, Proposal, nearest};
use lisp704_core::{Datum, Dialect, Name, Value};
use lisp704_lisp15::Lisp15;
use lisp704_lisp15::inner::{defined_name, for_one_list};

use crate::errors::Code;
use crate::push_down::Waits;
use crate::run::Run;
use crate::system::{Indicator, function_names, state};

/// Pairs in a doublet that is worth writing out again.
const LARGEST_DOUBLET: usize = 10_000;

pub(crate) const A_DEFINITION: &str = "a function is defined by DEFINE (((F (LAMBDA (X) …))))";

/// For one who has written a form where a doublet must stand.
pub(crate) fn for_a_form() -> Hint {
    let advice = "every item is a function followed by a list of arguments, as in CAR ((A B)); a form is evaluated by EVAL (form NIL)";
    Hint::new(advice, Proposal::dialect("lisp15", "which takes forms too"))
}

fn in_lisp15(name: &Name) -> bool {
    let spelling = name.to_string();
    let defines = |line: &str| line.strip_prefix(&spelling).is_some_and(|rest| rest.starts_with('['));
    Lisp15.builtins().iter().any(|builtin| builtin.name == spelling)
        || Lisp15.library().iter().any(|text| text.lines().any(defines))
}

impl Run<'_> {
    /// For an atom that has no value, no definition or no binding.
    pub(crate) fn hint_for(&mut self, code: Code, atom: Value, a: Value) -> Option<Hint> {
        let computes_function = self.frames().last().is_some_and(|frame| frame.waits == Waits::Function);
        if computes_function && self.frames().all(|frame| !frame.waits.is_call()) {
            return Some(for_a_form());
        }
        let symbol = self.machine.tree(atom).name()?.into_owned();
        let name = Name::of_symbol(&symbol);
        if state(self.machine).packets.forgotten.contains(&name) {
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
            _ if is_function && in_lisp15(&name) => Hint::new(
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
    pub(crate) fn hint_for_one_list(&self, args: Value) -> Option<Hint> {
        let doublet =
            self.doublet.filter(|&it| self.machine.halves(it).is_some_and(|[_, own]| own == args))?;
        for_one_list(&self.machine.tree(doublet).to_datum(LARGEST_DOUBLET)?)
    }

    /// For an error inside a mapping whose list is a function.
    pub(crate) fn hint_for_mapping(&self) -> Option<Hint> {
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
}

/// The last definition in the first of a DEFINE's arguments.
fn last_definition(args: &Datum) -> Option<&Datum> {
    args.elements().0.first()?.elements().0.into_iter().rfind(|entry| defined_name(entry).is_some())
}

/// For a DEFINE whose list has ended too soon.
pub(crate) fn for_early_end(args: &Datum) -> Option<Hint> {
    let name = defined_name(last_definition(args)?)?;
    Some(
        format!("the list of definitions ends after that of {name}, so look there for a `)` too many").into(),
    )
}

/// For a DEFINE whose list does not end.
pub(crate) fn for_late_end(args: &Datum) -> Option<Hint> {
    let last = last_definition(args)?;
    let mut waiting = last.elements().0;
    waiting.reverse();
    while let Some(part) = waiting.pop() {
        if let Some(inner) = defined_name(part) {
            let name = defined_name(last)?;
            return Some(format!("the definition of {name} has not ended where that of {inner} starts, so look there for a missing `)`").into());
        }
        waiting.extend(part.elements().0.into_iter().rev());
    }
    None
}

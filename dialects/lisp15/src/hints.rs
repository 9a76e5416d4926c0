//! Hints for programs that were written for another system.

use lisp704_core::inner::{Cause, Hint, Occasion, Proposal};
use lisp704_core::text::{Notation, Style};
use lisp704_core::{Arity, Datum, Mishap, Name, Tree};
use lisp704_lisp::Lisp;

use crate::doublets::without_quotes;
use crate::forms::dotted_definition;

pub(crate) fn hint(occasion: Occasion<'_>) -> Option<Hint> {
    let if_lenient = |gain: &str| {
        Hint::new("", Proposal::Rules { dialect: None, is_lenient: true, gain: gain.to_owned() })
    };
    Some(match occasion {
        Occasion::Mishap(Mishap::Unbound(name)) => left_out(name)?.into(),
        Occasion::Mishap(Mishap::Elementary(_, [argument])) if argument.is("NIL") => {
            if_lenient("which gives NIL instead")
        }
        Occasion::Failed { form: Some(form), .. } if let Some(hint) = for_definition(form) => hint,
        Occasion::Failed { form: Some(form), cause: Some(Cause::WrongCount { wanted, .. }), .. }
            if *wanted == Arity::Exactly(1) =>
        {
            for_one_list(&without_quotes(form)?)?
        }
        Occasion::Failed { form: Some(form), cause: Some(Cause::OutsideDomain { function, .. }), .. }
            if let Some(doublet) = without_quotes(form)
                && doublet.elements().0[0].is(&function.to_uppercase()) =>
        {
            for_one_list(&doublet)?
        }
        Occasion::Failed { cause: Some(cause), library: Some(function), .. } => for_mapping(function, cause)?,
        Occasion::Hidden => "a FEXPR is no value, and cannot be applied; it can only begin a form".into(),
        Occasion::Form(form)
            if let [head, _, _, ..] = form.elements().0[..]
                && head.is("DEFINE") =>
        {
            lisp704_lisp::inner::hint(occasion)?
        }
        Occasion::Other => {
            if_lenient("which takes what is missing for NIL and drops what is extra, as sectorlisp does")
        }
        _ => return None,
    })
}

/// For a DEFINE in the shape that another system has, or with too few parentheses.
fn for_definition(form: &Datum) -> Option<Hint> {
    if let Some((name, _)) = dotted_definition(Tree::Written(form)) {
        let advice = format!("leave out the dot, and write (DEFINE {} (LAMBDA …))", name.symbol());
        let gain = "which takes sectorlisp's definitions as they are".to_owned();
        return Some(Hint::new(advice, Proposal::Rules { dialect: None, is_lenient: true, gain }));
    }
    let form = without_quotes(form).unwrap_or_else(|| form.clone());
    let Datum::Pair(whole) = &form else { return None };
    let first = *whole.rest.elements().0.first().filter(|_| whole.first.is("DEFINE"))?;
    let name = defined_name(first).or_else(|| defined_name(&whole.rest))?;
    let advice = "DEFINE takes one argument, which is a list of definitions";
    Some(Hint::new(advice, Proposal::Text(format!("DEFINE ((({name} (LAMBDA …)) …))"))))
}

/// The name in `(NAME (LAMBDA …))`.
pub fn defined_name(entry: &Datum) -> Option<&str> {
    let [Datum::Atom(name), function, ..] = entry.elements().0[..] else { return None };
    let is_lambda = Tree::Written(function).pair().is_some_and(|(head, _)| head.is("LAMBDA"));
    (is_lambda && !["FUNCTION", "QUOTE"].contains(&&**name)).then_some(name)
}

/// For a doublet whose list is meant as the one argument. It is the pair of its function and its list.
pub fn for_one_list(doublet: &Datum) -> Option<Hint> {
    let (function, arguments) = Tree::Written(doublet).pair()?;
    arguments.pair()?;
    let text = |tree| Style { notation: Notation::Blanks, ascii: false }.brief(&Lisp, tree);
    let advice =
        "a doublet's list holds all the arguments, so a list that is one of them needs its own parentheses";
    Some(Hint::new(
        advice,
        Proposal::Text(format!("{} ({})", text(function.name().map(|_| function)?), text(arguments))),
    ))
}

/// A function has been walked as a list, or a list has been applied.
fn for_mapping(function: &Name, cause: &Cause) -> Option<Hint> {
    let is_swapped = match cause {
        Cause::OutsideDomain { .. } | Cause::NoFunction(_) => true,
        other => other.unbound().is_some_and(|name| name.symbol() == "NIL"),
    };
    let symbol = function.symbol();
    let advice =
        format!("{symbol} takes the list first and the function second, as in ({symbol} L (FUNCTION F))");
    (is_swapped && matches!(symbol, "MAP" | "MAPCAR" | "MAPCON" | "MAPLIST")).then(|| advice.into())
}

/// Why a function of the manual is not here.
fn left_out(name: &Name) -> Option<String> {
    let reason = match name.symbol() {
        "ARRAY" => "there are no arrays",
        "LAP" | "OPDEFINE" | "READLAP" | "PUNCHLAP" => "there is no 7090 to assemble for",
        "LOAD" | "PLB" => "there is no loader for binary cards",
        _ => return None,
    };
    Some(format!("LISP 1.5's `{name}` is left out of lisp15: {reason}"))
}

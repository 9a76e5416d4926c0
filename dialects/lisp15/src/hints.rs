//! Hints for programs that were written for another system.

use lisp704_core::inner::{Hint, Occasion, Proposal};
use lisp704_core::{Mishap, Name};

pub(crate) fn hint(occasion: Occasion<'_>) -> Option<Hint> {
    let if_lenient = |gain: &str| {
        Hint::new("", Proposal::Rules { dialect: None, is_lenient: true, gain: gain.to_owned() })
    };
    Some(match occasion {
        Occasion::Mishap(Mishap::Unbound(name)) => left_out(name)?.into(),
        Occasion::Mishap(Mishap::Elementary(_, [argument])) if argument.is("NIL") => {
            if_lenient("which gives NIL instead")
        }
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

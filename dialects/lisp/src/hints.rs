//! Hints for those who expect another LISP.

use lisp704_core::inner::{Hint, Occasion, Proposal};
use lisp704_core::{Mishap, Number, Role, Shape};

/// The hint for an undefined value, if there is one.
pub fn hint(occasion: Occasion<'_>) -> Option<Hint> {
    let in_lisp15 = |advice: &str, gain: &str| Hint::new(advice, Proposal::dialect("lisp15", gain));
    Some(match occasion {
        Occasion::Mishap(mishap) => match mishap {
            Mishap::NoTruthValue(test) if test.is("NIL") => {
                in_lisp15("NIL is not false in this LISP, so test with null[…]", "where it is")
            }
            Mishap::NoTruthValue(test) if matches!(test.shape(), Shape::Number(Number::Small(0 | 1))) => {
                Hint::new("this LISP writes T and F for 1 and 0", Proposal::dialect("memo8", "which takes both"))
            }
            Mishap::NoTruthValue(_) => in_lisp15("only T is true in this LISP", "where anything but NIL is"),
            Mishap::Elementary(Role::First | Role::Rest, [argument]) if argument.is("NIL") => {
                let (dialect, gain) = (Some("lisp15".to_owned()), "which gives NIL".to_owned());
                Hint::new("NIL is an atom and has no parts", Proposal::Rules { dialect, is_lenient: true, gain })
            }
            Mishap::CallersVariable => in_lisp15("", "where variables are dynamic, and a function sees its caller's"),
            Mishap::Unbound(name) if matches!(name.symbol(), "FUNCTION" | "CSETQ") => {
                in_lisp15("it is a form of LISP 1.5", "which has it")
            }
            Mishap::Unbound(name) if name.symbol() == "FACTORIAL" => {
                "`n!` calls the function `factorial`, which you can define as the paper does: n! = (n = 0 → 1, T → n · (n − 1)!)".into()
            }
            _ => return None,
        },
        Occasion::Form(form) => match form.elements().0[..] {
            [head, _] if head.is("DEFINE") => in_lisp15("a list of definitions is LISP 1.5's way", "which takes one"),
            [head, heading, ..] if head.is("DEFINE") && heading.pair().is_some() => {
                "Scheme's (define (f x) body) is written (DEFUN F (X) body), or as an M-expression f[x] = body".into()
            }
            [head, ..] if head.is("SETQ") => in_lisp15(
                "a global name is defined by (DEFINE X value), or as an M-expression x = value",
                "where SETQ defines it",
            ),
            _ => return None,
        },
        _ => return None,
    })
}

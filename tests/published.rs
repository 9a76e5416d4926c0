//! Published items that none of our own crates uses as an outsider might.

use lisp704::core::term::{Environment, Term};
use lisp704::core::text::{Parsed, Printer, Reading};
use lisp704::core::{
    Datum, Description, Diagnostic, Dialect, Expr, Failure, Host, Mode, Name, Rules, Session, Tree,
};
use lisp704::{DialectName, Options, Outcome};
use rstest::rstest;

use crate::support::said;

/// `lisp`, but a call fits its arguments unless its function is called `exact`.
struct Fitting(&'static dyn Dialect);

impl Dialect for Fitting {
    fn description(&self) -> Description {
        self.0.description()
    }

    fn rules(&self, mode: Mode) -> Rules {
        self.0.rules(mode)
    }

    fn read<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        self.0.read(text, reading)
    }

    fn print(&self, tree: Tree<'_>, printer: &mut Printer) {
        self.0.print(tree, printer);
    }

    fn term(&self, expr: &Expr, environment: &Environment<'_>) -> Term {
        let term = self.0.term(expr, environment);
        let is_exact = expr.children().first().and_then(|head| head.as_name()) == Some(&Name::new("exact"));
        if is_exact { term } else { term.fitting_arguments() }
    }
}

struct Silent;

impl Host for Silent {
    fn print(&mut self, _: &str) {}
}

#[rstest]
#[case("loose[A]", "(A)")]
#[case("loose[A; B; C]", "(A · B)")]
#[case("λ[[f]; f[A]][loose]", "(A)")]
#[case("exact[A; B]", "(A · B)")]
#[case("exact[A]", "no value")]
#[case("and[T; F; car[A]]", "F")]
fn a_dialect_may_fit_the_arguments_of_some_calls(#[case] call: &str, #[case] answer: &str) {
    let dialect = Box::leak(Box::new(Fitting(DialectName::Lisp.dialect())));
    let mut session = Session::new(dialect, Options::default(), Box::new(Silent)).unwrap();
    let program =
        session.read("source", &format!("loose[x; y] = cons[x; y]\nexact[x; y] = cons[x; y]\n{call}"));
    let answers: Vec<_> = program.items.iter().map(|item| session.run(item, program.notation)).collect();
    assert_eq!(said(&answers[2].outcome).split(':').next(), Some(answer));
}

#[test]
fn failures_may_go_to_another_thread() {
    let sent: (Failure, Option<Diagnostic>, Outcome, Name) =
        (Failure::undefined("why"), None, Outcome::Done, Name::new("x"));
    let copy = std::thread::scope(|scope| scope.spawn(|| sent.clone()).join().unwrap());
    assert_eq!(copy, sent);
}

//! A dialect of one's own, outside lisp704's crates: Tally LISP, whose expressions are counts.
//!
//! `O` is zero and `III` is three. Run it with `cargo run --example toy_dialect`.

use lisp704::core::text::{Parsed, Printer, Reading};
use lisp704::core::{
    Action, Datum, Description, Dialect, Elementary, Guard, Limit, Mode, Options, Role, Rules, Tree, Truth,
};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_a, tag};

struct Tally;

/// A count is a chain of registers, one for each stroke, that ends in the null expression.
const FUNCTIONS: &[Elementary] = &[
    Elementary {
        name: "less",
        role: Role::Rest,
        rules: &[(&[Guard::Pair(0)], Action::Decrement)],
        undefined: "nothing is less than {0}",
        meaning: "drops a stroke",
    },
    Elementary {
        name: "stroke",
        role: Role::Combine,
        rules: &[(&[], Action::Cons)],
        undefined: "",
        meaning: "adds a stroke",
    },
    Elementary {
        name: "zero",
        role: Role::Predicate,
        rules: &[(&[Guard::End(0)], Action::Answer(true)), (&[], Action::Answer(false))],
        undefined: "",
        meaning: "holds of O",
    },
];

impl Dialect for Tally {
    fn description(&self) -> Description {
        Description {
            name: "tally",
            origin: "this example",
            expressions: "counts",
            undefined: "less of O",
            example: "III",
        }
    }

    fn rules(&self, _mode: Mode) -> Rules {
        let mut rules = Rules::new(FUNCTIONS, Truth::LETTERS);
        rules.has_null = true;
        rules
    }

    fn read<'a>(&self, text: &'a str, _reading: &Reading<'a>) -> Parsed<'a, Datum> {
        let strokes =
            is_a("I").map(|strokes: &str| Datum::list(vec![Datum::Null; strokes.len()], Datum::Null));
        alt((strokes, tag("O").map(|_| Datum::Null), alt((tag("T"), tag("F"))).map(Datum::atom))).parse(text)
    }

    fn print(&self, tree: Tree<'_>, printer: &mut Printer) {
        match (tree.name(), tree.elements().0.len()) {
            (Some(truth_value), _) => printer.push(&truth_value),
            (None, 0) => printer.push("O"),
            (None, count) => printer.push(&"I".repeat(count)),
        }
    }

    fn describe(&self, _tree: Tree<'_>, printed: &str) -> String {
        printed.to_owned()
    }

    fn library(&self) -> Vec<&'static str> {
        vec!["plus[m; n] = [zero[m] → n; T → stroke[O; plus[less[m]; n]]]"]
    }
}

const PROGRAM: &str = "
times[m; n] = [zero[m] → O; T → plus[n; times[less[m]; n]]]
times[II; III]
less[O]
";

fn answers() -> Result<Vec<String>, Limit> {
    let mut session = lisp704::session(&Tally, Options::default(), Box::new(()))?;
    let program = session.read("example", PROGRAM);
    let outcomes = program.items.iter().map(|item| session.run(item, program.notation).outcome);
    Ok(outcomes
        .filter_map(|outcome| {
            outcome.diagnostic().map(|why| why.message.as_str()).or(outcome.line()).map(str::to_owned)
        })
        .collect())
}

fn main() -> Result<(), Limit> {
    answers()?.iter().for_each(|answer| println!("{answer}"));
    Ok(())
}

#[test]
fn it_counts() {
    assert_eq!(answers().unwrap(), ["IIIIII", "nothing is less than O"]);
}

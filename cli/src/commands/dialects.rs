//! `lisp704 dialects`: what the crates declare, side by side.

use lisp704::DialectName;
use lisp704_core::{Arguments, Description, Mode, Rules, Scope};
use strum::IntoEnumIterator;

use crate::console::{Console, Exit};

type Aspect = (&'static str, fn(&Description, &Rules) -> String);

const ASPECTS: [Aspect; 10] = [
    ("from", |words, _| words.origin.to_owned()),
    ("expressions", |words, _| words.expressions.to_owned()),
    ("functions", |_, rules| elementary(rules, false)),
    ("predicates", |_, rules| elementary(rules, true)),
    ("undefined", |words, _| words.undefined.to_owned()),
    ("answers", |_, rules| format!("{} {}", rules.truth.yes[0], rules.truth.no[0])),
    ("tests take", |_, rules| {
        if rules.truth.others_are_true {
            "anything".to_owned()
        } else {
            [rules.truth.yes, rules.truth.no].concat().join(" ")
        }
    }),
    ("arguments", |_, rules| {
        if rules.arguments == Arguments::Substituted { "substituted" } else { "by value" }.to_owned()
    }),
    ("variables", |_, rules| if rules.scope == Scope::Dynamic { "dynamic" } else { "lexical" }.to_owned()),
    ("prints", |words, _| words.example.to_owned()),
];

fn elementary(rules: &Rules, predicates: bool) -> String {
    let chosen = rules.elementary.iter().filter(|function| function.is_predicate() == predicates);
    chosen.map(|function| function.name).collect::<Vec<_>>().join(" ")
}

pub(crate) fn main(console: &Console) -> Result<Exit, Exit> {
    let mut table = super::table(false, true, console);
    table.set_header(std::iter::once(String::new()).chain(DialectName::iter().map(|name| name.to_string())));
    for (aspect, of) in ASPECTS {
        let cells = DialectName::iter()
            .map(DialectName::dialect)
            .map(|dialect| of(&dialect.description(), &dialect.rules(Mode::default())));
        table.add_row(std::iter::once(aspect.to_owned()).chain(cells));
    }
    let endings = DialectName::iter().map(|name| format!(".{}", name.ending()));
    table.add_row(std::iter::once("file ending".to_owned()).chain(endings));
    console.line(table);
    Ok(Exit::Success)
}

//! Choosing the definitions of a prelude that a program uses.
//!
//! A prelude is a text of definitions with an empty line between them. One that begins with a line such as
//! `;;if floats !linear` is only for the programs that have the first of those traits and lack the second.
//! Of several that define one name, the first counts. A word in braces stands for something of the program's.

use lisp704_core::text::{Notation, Style};
use lisp704_core::{Datum, Tree};
use rustc_hash::FxHashSet;

use super::language::Needs;
use super::page::{Page, Syntax, quoted};
use super::words::{quotes, words};
use crate::target::Setting;
use crate::tree::{Code, Node, Origin, Program};

struct Definition {
    names: Vec<String>,
    text: String,
}

pub(super) struct Prelude {
    /// Those that the program uses, in their order.
    definitions: Vec<Definition>,
}

/// The atoms that the source prints otherwise than by their names: each, as it is printed alone, and in a list.
fn spellings(program: &Program, setting: &Setting<'_>) -> Vec<(Datum, String, String)> {
    let (source, mut seen, mut spellings) = (setting.source, FxHashSet::default(), Vec::new());
    let style = Style { notation: program.notation, ascii: true };
    let print =
        |value: &Datum| style.print(source.dialect, Tree::Written(value), usize::MAX).unwrap_or_default();
    for leaf in program.leaves().filter(|_| !source.has_strings()) {
        let Some(atom @ Datum::Atom(_)) = setting.encoding.back_to_source(leaf) else { continue };
        let name = Tree::Written(&atom).name().unwrap_or_default().into_owned();
        if seen.insert(name.clone()) {
            let [pair, other] = [&atom, &Datum::atom("A")].map(|first| {
                print(&Datum::pair(first.clone(), Datum::pair(Datum::atom("A"), Datum::atom("A"))))
            });
            let (alone, inside) = (print(&atom), pair[1..pair.len() + 2 - other.len()].to_owned());
            if alone != name || inside != name {
                spellings.push((atom, alone, inside));
            }
        }
    }
    spellings
}

/// The names of the prelude and of the language that a program will be written with.
fn wanted(program: &Program) -> Vec<String> {
    let natives = program.globals().filter(|name| name.origin == Origin::Target);
    let mut wanted: Vec<String> = natives.map(|name| name.symbol.symbol().to_lowercase()).collect();
    let may_fail = |clauses: &[(Code, _)]| !clauses.iter().any(|(test, _)| test.is_true());
    if program.parts().any(|part| matches!(&*part.node, Node::Conditional(clauses) if may_fail(clauses))) {
        wanted.push("undefined".to_owned());
    }
    wanted.extend(program.items.iter().filter_map(Page::runner).map(str::to_owned));
    wanted
}

impl Prelude {
    pub(super) fn of(
        text: &str,
        program: &Program,
        setting: &Setting<'_>,
        needs: Needs,
        syntax: &dyn Syntax,
    ) -> Self {
        let (datum, string) =
            (|own: &Datum| quoted(own, setting.source, syntax), |own: &str| syntax.string(own));
        let (source, spellings) = (setting.source, spellings(program, setting));
        let has_commas = program.notation == Notation::Commas;
        let uses = |symbol: &str| program.globals().any(|name| name.is(Origin::Target, symbol));
        let traits = [
            (source.name, true),
            ("commas", has_commas),
            ("floats", needs.has_floats),
            ("nil", needs.may_open_nil),
            ("functions", needs.tests_functions),
            ("variadic", needs.has_variadic),
            ("forms", needs.has_forms),
            ("constants", needs.has_constants),
            ("circles", ["RPLACA", "RPLACD", "NCONC"].into_iter().any(uses)),
            ("spellings", !spellings.is_empty() || uses("READ-VALUE")),
        ];
        let holds =
            |word: &str| traits.contains(&(word.trim_start_matches('!'), true)) != word.starts_with('!');
        let mut all = Vec::new();
        for text in text.trim_end().split("\n\n") {
            let (condition, text) =
                text.strip_prefix(";;if ").and_then(|own| own.split_once('\n')).unwrap_or(("", text));
            if condition.split_whitespace().all(holds) {
                all.push(Definition { names: defined_names(text), text: text.to_owned() });
            }
        }
        let (mut waiting, mut used) = (wanted(program), vec![false; all.len()]);
        while let Some(name) = waiting.pop() {
            if let Some(index) = all.iter().position(|own| own.names.contains(&name))
                && !std::mem::replace(&mut used[index], true)
            {
                waiting.extend(
                    words(&all[index].text)
                        .filter(|(before, _)| !quotes(before))
                        .map(|(_, word)| word.to_owned()),
                );
            }
        }
        let spelling = |(atom, alone, inside): &(Datum, String, String)| {
            format!("({} {} {})", datum(atom), string(alone), string(inside))
        };
        let separator = match (has_commas, source.has_numbers()) {
            (false, _) => " ",
            (true, true) => ", ",
            (true, false) => ",",
        };
        let answer = |holds| {
            if source.has_strings() {
                string(source.answer(holds))
            } else {
                datum(&Datum::atom(source.answer(holds)))
            }
        };
        let fillings = [
            ("{separator}", separator.to_owned()),
            ("{true}", answer(true)),
            ("{false}", answer(false)),
            ("{spellings}", spellings.iter().map(spelling).collect::<Vec<_>>().join("\n    ")),
        ];
        let mut definitions: Vec<Definition> =
            all.into_iter().zip(used).filter_map(|(own, is_used)| is_used.then_some(own)).collect();
        for definition in &mut definitions {
            for (blank, filling) in &fillings {
                definition.text = definition.text.replace(blank, filling);
            }
        }
        Self { definitions }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().flat_map(|own| &own.names).map(String::as_str)
    }

    pub(super) fn text(&self) -> String {
        self.definitions.iter().map(|own| format!("{}\n\n", own.text)).collect()
    }
}

/// The first word of each line that begins a definition, and the name of each further function that it says it makes.
fn defined_names(text: &str) -> Vec<String> {
    let named =
        text.lines().filter(|line| line.starts_with("(def")).filter_map(|line| Some(words(line).nth(1)?.1));
    let made = text
        .lines()
        .filter_map(|line| line.strip_prefix(";; This defines "))
        .flat_map(|names| names.split([' ', ',', '.']));
    named.chain(made.filter(|name| name.contains(['-', '?']))).map(str::to_owned).collect()
}

//! Writing into a program the helpers that it uses. Those in this folder are in the common form: `lisp`
//! with the names of [`Operation`], where T and F are the target's truth values and digits are atoms.

use lisp704_core::{Datum, Expr, Name};
use rustc_hash::FxHashSet;

use crate::encoding::spelt;
use crate::source::{Reader, Vocabulary, definitions_in};
use crate::tree::{Code, Global, Item, Kit, Node, Operation, Origin, Program};

impl Kit {
    fn text(self) -> &'static str {
        match self {
            Self::Lists => include_str!("lists.lisp"),
            Self::Strings => include_str!("strings.lisp"),
            Self::Numerals => include_str!("numerals.lisp"),
            Self::World => include_str!("world.lisp"),
            Self::Locations => include_str!("locations.lisp"),
        }
    }

    pub(crate) fn name(self, spelling: &str) -> Global {
        Global::new(Origin::Helper(self), spelling)
    }

    pub(crate) fn call(self, spelling: &str, arguments: impl Into<Vec<Code>>) -> Code {
        Code::call(self.name(spelling), arguments)
    }

    /// Defines those of its helpers that the program uses.
    pub(crate) fn supply(self, program: &mut Program) {
        supply(program, Origin::Helper(self), &lisp704_lisp::Lisp, self.text(), &in_common_form);
    }
}

fn in_common_form(part: &mut Code) {
    match &mut *part.node {
        Node::Constant(datum) if datum.is("T") || datum.is("F") => *part.node = Node::Truth(datum.is("T")),
        Node::Constant(datum) if !matches!(datum, Datum::Atom(_)) => *datum = spelt(datum),
        Node::Call(function, arguments)
            if let Some(name) = function.as_global().filter(|name| name.origin == Origin::Target)
                && let Ok(operation) = name.symbol.symbol().parse::<Operation>() =>
        {
            *part.node = Node::Apply(operation, std::mem::take(arguments));
        }
        _ => {}
    }
}

/// Defines the names of this origin that the program uses, from a text. Of two definitions there the
/// first counts. A name that the text does not define is the target's. `adjust` sees each part.
pub(crate) fn supply(
    program: &mut Program,
    origin: Origin,
    dialect: &'static dyn lisp704_core::Dialect,
    text: &str,
    adjust: &dyn Fn(&mut Code),
) {
    let own = |name: &&Global| name.origin == origin;
    let mut waiting: Vec<Global> = program.globals().filter(own).cloned().collect();
    if waiting.is_empty() {
        return;
    }
    let mut done: FxHashSet<Global> =
        program.definitions().map(|(name, _)| name).filter(own).cloned().collect();
    let dialect = Vocabulary::of(dialect);
    let definitions: Vec<(Name, Expr, String)> = definitions_in(&dialect, text);
    let position = |symbol: &Name| definitions.iter().position(|(name, ..)| name == symbol);
    let mut supplied = Vec::new();
    while let Some(name) = waiting.pop() {
        let Some(index) = position(&name.symbol).filter(|_| done.insert(name.clone())) else { continue };
        let (_, value, comment) = &definitions[index];
        let mut value = Reader::own(&dialect, value);
        value.each_part(&mut |part| {
            if let Node::Global(used) = &mut *part.node {
                used.origin = if position(&used.symbol).is_some() { origin } else { Origin::Target };
                waiting.push(used.clone());
            }
            adjust(part);
        });
        supplied.push((index, Item::definition(name, value, comment)));
    }
    supplied.sort_by_key(|(index, _)| *index);
    program.prepend(supplied.into_iter().map(|(_, item)| item).collect());
}

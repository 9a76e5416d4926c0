//! The definitions made so far: showing one, and writing all as a source.

use lisp704_core::inner::{Layout, SessionInner, read_program, subrs};
use lisp704_core::text::{Notation, Style};
use lisp704_core::{Constant, Datum, Dialect, Item, ItemKind, Name, Options, Session, Tree};

const WIDTH: usize = 100;

struct Definition {
    text: String,
    item: Item,
    names: Vec<Name>,
}

#[derive(Default)]
pub(super) struct Definitions(Vec<Definition>);

/// An item in blank notation, which no other item can cause to be read otherwise.
fn in_blanks(dialect: &dyn Dialect, item: &Item) -> String {
    let style = Style { notation: Notation::Blanks, ascii: false };
    let constant = |constant: &Constant| match constant {
        // Outside a list, an atom needs the bars that comma notation would give it.
        Constant::Written(atom @ Datum::Atom(name)) if !name.contains(' ') => {
            Style::default().abridged(dialect, Tree::Written(atom), usize::MAX)
        }
        Constant::Written(datum) => style.abridged(dialect, Tree::Written(datum), usize::MAX),
        _ => String::new(),
    };
    Layout { style, width: WIDTH, breaks_lists: !dialect.lexicon().strings, constant: &constant }
        .item(&item.kind)
}

impl Definitions {
    pub(super) fn add(&mut self, session: &Session, item: &Item) {
        let names = session.definitions(item).into_iter().map(|(name, _)| name).collect();
        self.0.push(Definition {
            text: session.sources().text(item.span).to_owned(),
            item: item.clone(),
            names,
        });
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().flat_map(|definition| &definition.names)
    }

    /// The text of the name's newest definition.
    pub(super) fn of(&self, name: &Name) -> Option<&str> {
        self.0.iter().rfind(|definition| definition.names.contains(name)).map(|definition| &*definition.text)
    }

    /// All of them, as they were typed unless they would then be read otherwise: each entry had a
    /// notation of its own, and a source has only one.
    pub(super) fn source(&self, dialect: &dyn Dialect, options: &Options) -> String {
        let typed: String = self.0.iter().map(|definition| format!("{}\n", definition.text)).collect();
        let meant: String =
            self.0.iter().map(|definition| in_blanks(dialect, &definition.item) + "\n").collect();
        let program = read_program(dialect, options, &typed, None);
        let read: String = program.items.iter().map(|item| in_blanks(dialect, item) + "\n").collect();
        if read == meant && program.warnings.is_empty() { typed } else { meant }
    }
}

/// The definition of a library function, or what can be said of one that has none.
pub(super) fn in_library(dialect: &dyn Dialect, options: &Options, name: &Name) -> Option<String> {
    if let Some(function) = dialect.rules(options.mode).elementary_named(name, options.mode) {
        return Some(format!("# {name} is elementary: it {}", function.meaning));
    }
    let written = dialect.library().into_iter().rev().find_map(|text| {
        let is_it = |item: &Item| matches!(&item.kind, ItemKind::Definition(own, _) if own == name);
        let item = read_program(dialect, &Options::default(), text, None).items.into_iter().find(is_it)?;
        text.get(item.span.range()).map(str::to_owned)
    });
    let derived = || {
        let function = dialect.derived_function(name).filter(|_| name.symbol().len() < WIDTH)?;
        Some(in_blanks(
            dialect,
            &Item { span: function.span, kind: ItemKind::Definition(name.clone(), function) },
        ))
    };
    let built_in = || {
        let subr = subrs(dialect).into_iter().rfind(|subr| Name::new(subr.builtin.name) == *name)?;
        Some(format!(
            "# {} is built in, and has no definition in LISP. For example:\n{}",
            subr.heading, subr.example
        ))
    };
    written.or_else(derived).or_else(built_in)
}

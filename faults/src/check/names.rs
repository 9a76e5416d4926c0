//! What the whole program does with each name.

use lisp704_core::inner::{ExprInner, ItemKindInner};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Datum, Expr, ItemKind, Kind, Mode, Name, Program, Scope, Statement};
use lisp704_views::DialectName;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::words::words;

type Set = FxHashSet<Name>;

const SET_BY_THE_SYSTEM: [&str; 3] = ["curchar", "charcount", "oblist"];

/// One of the things that an item means.
pub(super) struct Meaning {
    pub(super) source: usize,
    pub(super) item: Span,
    pub(super) kind: ItemKind,
}

impl Meaning {
    /// An equation may well be written to show that some part of it does not matter.
    pub(super) fn is_demonstration(&self) -> bool {
        self.kind.check_name().is_some()
    }
}

#[derive(Default)]
pub(super) struct Names<'a> {
    pub(super) meanings: &'a [Meaning],
    /// The meanings that define each name.
    definitions: FxHashMap<&'a Name, Vec<usize>>,
    /// What an item that cannot be read may be meant to define, and what a deck's own system has.
    opaque: Set,
    pub(super) atoms: Set,
    pub(super) labels: Set,
    bound: Set,
    assigned: Set,
    free: Set,
    /// A function sees its caller's variables, and the program may make definitions from data.
    is_dynamic: bool,
    pub(super) is_deck: bool,
}

impl<'a> Names<'a> {
    pub(super) fn new(
        dialect: DialectName,
        meanings: &'a [Meaning],
        programs: &[Program],
        sources: &Sources,
    ) -> Self {
        let is_dynamic = dialect.dialect().rules(Mode::default()).scope == Scope::Dynamic;
        let mut names =
            Self { meanings, is_dynamic, is_deck: dialect == DialectName::Evalquote, ..Self::default() };
        for (index, meaning) in meanings.iter().enumerate() {
            if let Some((name, _)) = meaning.kind.defined() {
                names.definitions.entry(name).or_default().push(index);
            }
            for expr in meaning.kind.expressions() {
                if is_dynamic {
                    names.free.extend(expr.free_names());
                }
                expr.descendants().for_each(|part| names.note(part));
            }
        }
        for (span, _) in programs.iter().flat_map(|program| &program.errors) {
            // An M-expression starts with the name that it defines, but a form may define many.
            let count = if sources.text(*span).starts_with(char::is_lowercase) { 1 } else { usize::MAX };
            names.opaque.extend(
                words(sources.whole_text(*span), span.range()).take(count).map(|(_, word)| Name::new(word)),
            );
        }
        if is_dynamic {
            names.opaque.extend(SET_BY_THE_SYSTEM.map(Name::new));
        }
        if let Some(interpreter) = dialect.dialect().inner().interpreter {
            names.opaque.extend(
                interpreter.system_names().into_iter().filter(|name| !names.definitions.contains_key(name)),
            );
        }
        names
    }

    fn note(&mut self, part: &Expr) {
        self.bound.extend(part.bound_names().iter().cloned());
        match part.kind() {
            Kind::Assign(name, _) => _ = self.assigned.insert(name.clone()),
            Kind::Prog(_, statements) => {
                for statement in statements {
                    if let Statement::Label(label) = statement {
                        self.labels.insert(label.clone());
                    }
                }
            }
            _ => {}
        }
        for leaf in part.as_datum().into_iter().flat_map(Datum::leaves) {
            if let Datum::Atom(symbol) = leaf {
                self.atoms.insert(Name::of_symbol(symbol));
            }
        }
    }

    pub(super) fn mentions(&self, spelling: &str) -> bool {
        let name = Name::new(spelling);
        self.atoms.contains(&name) || self.free.contains(&name)
    }

    pub(super) fn is_bound_somewhere(&self, name: &Name) -> bool {
        self.bound.contains(name)
    }

    /// Whether the name may get a value that no definition shows. Outside all functions, no caller can have bound it.
    pub(super) fn is_unsettled(&self, name: &Name, in_function: bool) -> bool {
        let may_be_set = || {
            self.atoms.contains(name)
                || self.assigned.contains(name)
                || in_function && self.bound.contains(name)
        };
        self.opaque.contains(name) || self.is_dynamic && may_be_set()
    }

    /// Whether the program may define a name that its text does not have.
    pub(super) fn may_define_anything(&self) -> bool {
        self.is_dynamic && ["read", "mknam", "intern"].iter().any(|maker| self.mentions(maker))
    }

    /// Whether a variable may be used from outside its own function: by another function, or by a LAMBDA list.
    pub(super) fn may_be_seen(&self, name: &Name) -> bool {
        self.free.contains(name) || self.atoms.contains(name) && (self.is_dynamic || self.mentions("lambda"))
    }

    /// The meanings that define the name for a source: its own, or else any.
    pub(super) fn definitions(&self, name: &Name, source: usize) -> Vec<usize> {
        let all = self.definitions.get(name).map_or(&[][..], Vec::as_slice);
        let own: Vec<usize> =
            all.iter().copied().filter(|&index| self.meanings[index].source == source).collect();
        if own.is_empty() { all.to_vec() } else { own }
    }

    /// How many arguments a definition takes, if it is a λ.
    pub(super) fn arity(&self, definition: usize) -> Option<usize> {
        Some(self.meanings[definition].kind.defined()?.1.parameters()?.len())
    }
}

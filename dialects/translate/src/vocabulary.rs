//! The names that a dialect knows before any program is read.

use lisp704_core::inner::{Numeric, Subr, read_program, subrs};
use lisp704_core::{Arity, Dialect, Expr, ItemKind, Mode, Name, Operator, Options, Rules};
use rustc_hash::FxHashMap;

pub(crate) struct Vocabulary {
    pub(crate) dialect: &'static dyn Dialect,
    pub(crate) name: &'static str,
    pub(crate) rules: Rules,
    library: FxHashMap<Name, Expr>,
    builtins: FxHashMap<Name, Subr>,
}

impl Vocabulary {
    pub(crate) fn of(dialect: &'static dyn Dialect) -> Self {
        let texts = dialect.library().into_iter();
        let items = texts.flat_map(|text| read_program(dialect, &Options::default(), text, None).items);
        let definition =
            |kind| if let ItemKind::Definition(name, value) = kind { Some((name, value)) } else { None };
        Self {
            dialect,
            name: dialect.description().name,
            rules: dialect.rules(Mode::default()),
            library: items.filter_map(|item| definition(item.kind)).collect(),
            builtins: subrs(dialect).into_iter().map(|subr| (Name::new(subr.builtin.name), subr)).collect(),
        }
    }

    pub(crate) fn is_elementary(&self, name: &Name) -> bool {
        self.rules.elementary_named(name, Mode::default()).is_some()
    }

    pub(crate) fn builtin(&self, name: &Name) -> Option<&Subr> {
        self.builtins.get(name)
    }

    /// How many arguments it takes, if it is a built-in predicate on numbers.
    pub(crate) fn numeric_predicate(&self, name: &Name) -> Option<usize> {
        let subr = self.builtin(name).filter(|subr| subr.numeric.is_some_and(Numeric::is_predicate))?;
        if let Arity::Exactly(count) = subr.builtin.arity { Some(count) } else { None }
    }

    pub(crate) fn builtin_names(&self) -> impl Iterator<Item = Name> {
        self.builtins.keys().cloned()
    }

    /// All that it knows, but of an endless family only the first members.
    pub(crate) fn names(&self) -> impl Iterator<Item = Name> {
        let others = "and or not implies caar cadr cdar cddr cadar caddr caddar cadddr".split(' ');
        let spelt = self.rules.elementary.iter().map(|function| function.name).chain(others).map(Name::new);
        spelt.chain(self.builtin_names()).chain(self.library.keys().cloned()).filter(|name| self.knows(name))
    }

    pub(crate) fn library_function(&self, name: &Name) -> Option<&Expr> {
        self.library.get(name)
    }

    /// A member of an endless family, such as `cadr`.
    pub(crate) fn derived_function(&self, name: &Name) -> Option<Expr> {
        let is_within_limits = name.symbol().len() <= Options::default().limits.nesting as usize;
        is_within_limits.then(|| self.dialect.derived_function(name)).flatten()
    }

    pub(crate) fn knows(&self, name: &Name) -> bool {
        self.is_elementary(name)
            || self.builtin(name).is_some()
            || self.library.contains_key(name)
            || Operator::connective(name).is_some()
            || self.derived_function(name).is_some()
    }
}

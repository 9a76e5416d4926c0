//! The names that a dialect knows before any program is read.

use lisp704_core::{Dialect, Expr, ItemKind, Mode, Name, Operator, Options, Rules, read_program};
use rustc_hash::FxHashMap;

pub(crate) struct Vocabulary {
    pub(crate) dialect: &'static dyn Dialect,
    pub(crate) name: &'static str,
    pub(crate) rules: Rules,
    library: FxHashMap<Name, Expr>,
    builtins: Vec<Name>,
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
            builtins: dialect.builtins().iter().map(|builtin| Name::new(builtin.name)).collect(),
        }
    }

    pub(crate) fn is_elementary(&self, name: &Name) -> bool {
        self.rules.elementary_named(name, Mode::default()).is_some()
    }

    pub(crate) fn is_builtin(&self, name: &Name) -> bool {
        self.builtins.contains(name)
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
            || self.is_builtin(name)
            || self.library.contains_key(name)
            || Operator::connective(name).is_some()
            || self.derived_function(name).is_some()
    }
}

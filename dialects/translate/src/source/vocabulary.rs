//! The names that a dialect knows before any program is read.

use lisp704_core::inner::{Numeric, Resource, Subr, read_program, subrs};
use lisp704_core::{Datum, Dialect, Expr, ItemKind, Mode, Name, Operator, Options, Rules, Session};
use rustc_hash::{FxHashMap, FxHashSet};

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

    pub(crate) fn has_strings(&self) -> bool {
        self.dialect.lexicon().strings
    }

    pub(crate) fn has_numbers(&self) -> bool {
        self.rules.program_feature
    }

    /// What its predicates answer.
    pub(crate) fn answer(&self, holds: bool) -> &'static str {
        if holds { self.rules.truth.yes[0] } else { self.rules.truth.no[0] }
    }

    /// What a test makes of the constant, if it is a truth value.
    pub(crate) fn truth_of(&self, constant: &Datum) -> Option<bool> {
        let is_among = |names: &[&str]| names.iter().any(|name| constant.is(name));
        if is_among(self.rules.truth.yes) {
            Some(true)
        } else {
            is_among(self.rules.truth.no).then_some(false)
        }
    }

    pub(crate) fn is_elementary(&self, name: &Name) -> bool {
        self.rules.elementary_named(name, Mode::default()).is_some()
    }

    pub(crate) fn builtin(&self, name: &Name) -> Option<&Subr> {
        self.builtins.get(name)
    }

    /// Tracing shows the calls of the source's own functions, which a translation does not have.
    pub(crate) fn is_untranslatable(&self, name: &Name) -> bool {
        self.builtin(name).is_some_and(|subr| subr.effects.touches(Resource::Traces))
    }

    /// Whether it is a built-in function that needs a world or numerals. Without numbers, arithmetic is undefined anyway.
    pub(crate) fn is_costly(&self, name: &Name, has_numbers: bool) -> bool {
        self.builtin(name).is_some_and(|subr| {
            [Resource::Properties, Resource::Input, Resource::Output]
                .into_iter()
                .any(|own| subr.effects.touches(own))
                || subr.numeric.is_some_and(|own| has_numbers || own == Numeric::IsNumber)
        })
    }

    /// All that it knows, but of an endless family only the first members.
    pub(crate) fn names(&self) -> impl Iterator<Item = Name> {
        let others = "and or not implies caar cadr cdar cddr cadar caddr caddar cadddr".split(' ');
        let spelt = self.rules.elementary.iter().map(|function| function.name).chain(others).map(Name::new);
        spelt.chain(self.builtins.keys().chain(self.library.keys()).cloned()).filter(|name| self.knows(name))
    }

    /// The constants and FEXPRs that it has besides, which only a running machine can list.
    pub(crate) fn prepared_names(&self) -> FxHashSet<Name> {
        if self.dialect.inner().prepare.is_none() {
            return FxHashSet::default();
        }
        let session = Session::new(self.dialect, Options::default(), Box::new(()));
        session.iter().flat_map(Session::names).filter(|name| !self.knows(name)).collect()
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

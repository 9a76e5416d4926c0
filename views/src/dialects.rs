//! The list of dialects. A new one is a crate and an entry here.

use std::path::Path;

use lisp704_core::inner::{Hint, Proposal, is_in_library};
use lisp704_core::{Dialect, Mode, Name, Role};
use lisp704_translate::Language;
use strum::{Display, EnumIter, EnumString, IntoEnumIterator, VariantNames};

/// The dialects that come with lisp704.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, EnumIter, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum DialectName {
    /// The LISP of the 1960 paper.
    #[default]
    Lisp,
    /// The LISP of AI Memo 8.
    Memo8,
    /// Linear LISP.
    Linear,
    /// Binary LISP.
    Binary,
    /// LISP 1.5's rules.
    Lisp15,
    /// The interpreter of the LISP 1.5 manual, for card decks.
    Evalquote,
}

/// The dialect, or the Lisp of today, that has this name.
pub fn language_named(name: &str) -> Option<Language> {
    let dialect = || name.parse().ok().map(|own: DialectName| own.dialect().into());
    name.parse().ok().map(Language::Modern).or_else(dialect)
}

impl DialectName {
    /// The four of the papers, which are compared unless others are asked for.
    pub const ORIGINAL: [Self; 4] = [Self::Lisp, Self::Memo8, Self::Linear, Self::Binary];

    /// The dialect itself.
    pub fn dialect(self) -> &'static dyn Dialect {
        match self {
            Self::Lisp => &lisp704_lisp::Lisp,
            Self::Memo8 => &lisp704_memo8::Memo8,
            Self::Linear => &lisp704_linear::Linear,
            Self::Binary => &lisp704_binary::Binary,
            Self::Lisp15 => &lisp704_lisp15::Lisp15,
            Self::Evalquote => &lisp704_evalquote::Evalquote,
        }
    }

    /// The ending of its files, without the dot.
    pub fn ending(self) -> &'static str {
        if self == Self::Evalquote { "deck" } else { self.dialect().description().name }
    }

    /// The dialect that a file's ending names, in either case.
    pub fn of_file(path: &Path) -> Option<Self> {
        let ending = path.extension()?;
        Self::iter().find(|own| ending.eq_ignore_ascii_case(own.ending()))
    }

    /// Whether the name is elementary or the library's.
    pub(crate) fn has(self, spelling: &str) -> bool {
        let (dialect, name, mode) = (self.dialect(), Name::new(spelling), Mode::default());
        if let Some(interpreter) = dialect.inner().interpreter {
            return interpreter.system_names().contains(&name);
        }
        dialect.rules(mode).elementary_named(&name, mode).is_some()
            || is_in_library(dialect, spelling)
            || spelling.len() < 100 && dialect.derived_function(&name).is_some()
    }

    /// A hint for a name that has no value in this dialect, if it has one in another or in a later Lisp.
    pub fn hint_for_name(self, spelling: &str) -> Option<String> {
        Some(self.typed_hint_for_name(spelling)?.to_string())
    }

    pub(crate) fn typed_hint_for_name(self, spelling: &str) -> Option<Hint> {
        let (name, mode) = (Name::new(spelling), Mode::default());
        let habit = crate::habits::mend(spelling, |own| self.has(own));
        // A deck's LOAD reads binary cards, which is not what is meant.
        let Some(other) =
            Self::iter().find(|&other| other != self && other.has(spelling) && spelling != "load")
        else {
            return habit.map(Hint::from);
        };
        let role = other.dialect().rules(mode).elementary_named(&name, mode).map(|function| function.role);
        let own = role
            .filter(|&role| role != Role::Predicate)
            .and_then(|role| self.dialect().rules(mode).elementary_for(role));
        let mend = match own {
            Some(own) => format!("{self} writes `{}` for `{name}`", own.name),
            None => habit.unwrap_or_else(|| format!("{self} has no `{name}`, but you can define it")),
        };
        Some(Hint::new(mend, Proposal::dialect(other, format!("which has `{name}`"))))
    }
}

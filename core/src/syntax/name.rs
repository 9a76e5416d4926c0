//! The names of variables and functions.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use easy_ext::ext;

use super::{Shape, Tree};
use crate::memory::ObjectList;
use crate::{Datum, Limit, Memory, Number, Value};

/// A variable or function name. It is kept as its symbol's capitals and shown in lower case.
///
/// Two names that are spelt alike differ if their atoms do, as a generated symbol does from one that is read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    spelling: Arc<str>,
    atom: Atom,
    /// No form can mention it.
    is_systems: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Atom {
    /// The symbol that its spelling is read as.
    Read,
    Number,
    /// A symbol that is not on the object list. Whatever may bind the name keeps it alive.
    Unlisted(Value),
}

impl Name {
    /// The name as an M-expression spells it.
    pub fn new(spelling: &str) -> Self {
        Self::of_symbol(&spelling.to_uppercase())
    }

    /// The name that a symbol stands for in a form.
    pub fn of_symbol(symbol: &str) -> Self {
        Self { spelling: symbol.into(), atom: Atom::Read, is_systems: false }
    }

    /// `x1`, `x2` and so on, which hide no variable of the program's.
    pub(crate) fn numbered(count: usize) -> Vec<Self> {
        (1..=count).map(|number| Self::system(&format!("x{number}"))).collect()
    }

    /// The symbol that stands for it in a form.
    pub fn symbol(&self) -> &str {
        &self.spelling
    }

    pub(crate) fn is_systems(&self) -> bool {
        self.is_systems
    }

    /// Whether reading its spelling gives this name.
    pub(crate) fn is_read(&self) -> bool {
        self.atom == Atom::Read && !self.is_systems
    }

    pub(crate) fn unlisted_symbol(&self) -> Option<Value> {
        if let Atom::Unlisted(symbol) = self.atom { Some(symbol) } else { None }
    }
}

/// Names that are more than their spellings.
#[ext(NameInner)]
pub impl Name {
    /// The name that a symbol is.
    fn of(symbol: Tree<'_>) -> Option<Name> {
        let name = Self::of_symbol(&symbol.name()?);
        Some(match symbol {
            Tree::Stored(memory, own) if memory.symbol_named(name.symbol()) != Some(own) => {
                Self { atom: Atom::Unlisted(own), ..name }
            }
            _ => name,
        })
    }

    /// The name that a symbol or a number is.
    fn of_atom(atom: Tree<'_>) -> Option<Name> {
        Self::of(atom).or_else(|| match atom.shape() {
            Shape::Number(number) => Some(Self { atom: Atom::Number, ..Self::new(&number.to_string()) }),
            _ => None,
        })
    }

    /// A name for the system's own use, which is different from all of the program's.
    fn system(purpose: &str) -> Self {
        Self { is_systems: true, ..Self::of_symbol(purpose) }
    }

    /// A name that is spelt the same, but that no source and no form can mention.
    fn private(&self) -> Self {
        Self { is_systems: true, ..self.clone() }
    }

    /// One for the system's use, for something that belongs to this name.
    fn companion(&self, purpose: &str) -> Self {
        Self { atom: self.atom, ..Self::system(&[self.symbol(), purpose].join(" ")) }
    }

    /// Its atom, as it is written.
    fn atom(&self) -> Datum {
        let number = Number::parse(&self.spelling).filter(|_| self.atom == Atom::Number);
        number.map_or_else(|| Datum::atom(&self.spelling), Datum::Number)
    }

    /// Its atom, in the memory.
    fn stored(&self, memory: &mut Memory) -> Result<Value, Limit> {
        match self.atom {
            Atom::Read => memory.intern(&self.spelling),
            Atom::Number => memory.store(&self.atom()),
            Atom::Unlisted(symbol) => Ok(symbol),
        }
    }
}

/// Few names are spelt alike, and names are looked up very often.
impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.spelling.as_bytes());
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&crate::host::shorten(&self.spelling.to_lowercase(), 200))
    }
}

//! How a dialect declares its variety of S-expressions.

use crate::Number;

/// What parentheses make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lists {
    /// Pairs written with a dot, and lists that abbreviate those ending in the atom NIL.
    Dotted,
    /// Lists that end in the null expression, which an empty slot also stands for.
    NullEnded,
    /// Lists of exactly two elements, each one pair.
    TwoElements,
}

/// One dialect's variety of S-expressions, with a reader and a printer for them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Syntax {
    /// What parentheses make.
    pub lists: Lists,
    /// Numerals are numbers, not symbols.
    pub numbers: bool,
    /// In comma notation an atom may hold single blanks.
    pub blanks_in_atoms: bool,
    /// What is printed between elements in comma notation.
    pub comma: &'static str,
    /// What may stand between parentheses, if not what is usual for such lists.
    pub punctuation: Option<Punctuation>,
    #[doc(hidden)]
    pub inner: InnerSyntax,
}

/// What only lisp704's own dialects declare.
#[derive(Clone, Copy, Debug)]
pub struct InnerSyntax {
    /// Atoms that are read as themselves whatever blanks are in them.
    pub whole_words: &'static [&'static str],
    /// The number that a word in capitals stands for, if it is a numeral of the dialect's own.
    pub own_numeral: fn(&str) -> Option<Number>,
    /// After this mark any character may be the delimiter of a name that is taken as it stands.
    pub delimited_names: Option<&'static str>,
    /// Under lenient rules, a dot that can be no pair's is an atom.
    pub stray_dots: bool,
    /// How names are printed, if the dialect has no bars to make them read back.
    pub spelling: Option<fn(&str) -> &str>,
}

/// What may stand between parentheses. Whatever may not has the words that tell a user so.
#[derive(Clone, Copy, Debug)]
pub struct Punctuation {
    /// The null expression, `⋀`.
    pub null: Result<(), &'static str>,
    /// Nothing between two commas, which then stands for the null expression.
    pub empty_slot: Result<(), &'static str>,
    /// A dot before the last expression.
    pub dot: Result<(), &'static str>,
    /// If every list must have two elements, the hint for one that has not.
    pub pairs_only: Option<&'static str>,
}

impl Syntax {
    /// S-expressions with no numbers and no blanks, printed close.
    pub const fn new(lists: Lists) -> Self {
        let inner = InnerSyntax {
            whole_words: &[],
            own_numeral: |_| None,
            delimited_names: None,
            stray_dots: false,
            spelling: None,
        };
        Self { lists, numbers: false, blanks_in_atoms: false, comma: ",", punctuation: None, inner }
    }

    /// The word that an atom with blanks in it stands for, if there is one.
    pub(super) fn whole_word(&self, name: &str) -> Option<&'static str> {
        self.inner
            .whole_words
            .iter()
            .copied()
            .find(|word| word.chars().eq(name.chars().filter(|&next| next != ' ')))
    }

    pub(super) fn punctuation(&self) -> Punctuation {
        let only_in = |lists: Lists, complaint| if self.lists == lists { Ok(()) } else { Err(complaint) };
        self.punctuation.unwrap_or(Punctuation {
            null: only_in(Lists::NullEnded, "write an atom in its place"),
            empty_slot: only_in(Lists::NullEnded, "an element is missing before this comma"),
            dot: only_in(Lists::Dotted, "there is no dot in this dialect"),
            pairs_only: (self.lists == Lists::TwoElements).then_some("nest them"),
        })
    }
}

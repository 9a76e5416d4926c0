//! The library stands for the system's machine code, so no definition of a program's disturbs it.
//! It is `lisp15`'s where that agrees with the manual, and the rest is here.

pub(crate) mod arrays;
mod numbers;
pub(crate) mod properties;
pub(crate) mod structure;
mod system;

use lisp704_core::inner::Subr;
use lisp704_core::{Dialect, Failure, Reply};
use lisp704_lisp15::Lisp15;
use lisp704_lisp15::inner::TABLES as SHARED;

type Table = &'static [Subr];
type Replied = Result<Reply, Failure>;

const OWN: [Table; 5] = [arrays::SUBRS, numbers::SUBRS, properties::SUBRS, structure::SUBRS, system::SUBRS];

/// `lisp15`'s built-in functions, and then those that take the place of some.
pub(crate) const TABLES: [Table; SHARED.len() + OWN.len()] = joined(SHARED, &OWN);

pub(crate) const fn joined<const COUNT: usize>(first: &[Table], second: &[Table]) -> [Table; COUNT] {
    let (mut tables, mut index) = ([first[0]; COUNT], 0);
    while index < COUNT {
        tables[index] = if index < first.len() { first[index] } else { second[index - first.len()] };
        index += 1;
    }
    tables
}

/// The M-expressions that are `lisp15`'s too.
const SHARED_DEFINITIONS: &str = "add1 among append common copy cp1 efface excise length map member pause prog2 \
    punchdef recip reverse shown_ special sub1 subst traceset traceset_ uncommon unspecial untraceset";

pub(crate) fn texts() -> Vec<&'static str> {
    let library = Lisp15.library();
    let definition = |name: &str| {
        let heading = format!("{name}[");
        let paragraphs = library.iter().flat_map(|text| text.split_inclusive("\n\n"));
        paragraphs.filter(|text| text.lines().any(|line| line.starts_with(&heading))).last()
    };
    SHARED_DEFINITIONS.split_whitespace().filter_map(definition).chain([include_str!("lists.deck")]).collect()
}

//! The manual's line for a function of the library.

use lisp704_core::Name;
use lisp704_views::DialectName;

const LIBRARY: &str = include_str!("../../library.md");
const LISP15: &str = include_str!("../../lisp15-library.md");

/// The heading, what it gives, and an example. The later dialects have `lisp`'s functions too.
pub(super) fn line(dialect: DialectName, name: &Name) -> Option<[&'static str; 3]> {
    let sections = match dialect {
        DialectName::Lisp15 | DialectName::Evalquote => vec![DialectName::Lisp15, DialectName::Lisp],
        own => vec![own],
    };
    let spelling = name.to_string();
    let is_path = spelling.len() > 3 && spelling.replace(['a', 'd'], "") == "cr";
    let spelling = if is_path { "cadr" } else { &spelling };
    sections.into_iter().find_map(|dialect| {
        let is_its = |part: &&str| part.lines().next() == Some(&dialect.to_string());
        let section =
            if dialect == DialectName::Lisp15 { LISP15 } else { LIBRARY.split("\n## ").find(is_its)? };
        let row = section
            .lines()
            .filter_map(|line| line.strip_prefix("| "))
            .find(|row| row.split(['`', '[']).nth(1) == Some(spelling))?;
        Vec::from_iter(row.trim_end_matches([' ', '|']).split(" | ")).try_into().ok()
    })
}

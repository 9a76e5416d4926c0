//! Writing a program out as source text.

use lisp704_core::inner::{Layout, StyleInner, read_program};
use lisp704_core::text::{Notation, Span, Style};
use lisp704_core::{Constant, Datum, Diagnostic, Name, Options, Tree};

use crate::listing::Listing;
use crate::names::Fresh;
use crate::vocabulary::Vocabulary;

/// The text of the program. It is read again, so that nothing is written that `run` would not accept.
pub(crate) fn write(
    listing: &Listing,
    target: &Vocabulary,
    options: &Options,
    width: usize,
) -> Result<String, Vec<Diagnostic>> {
    let style = Style { notation: listing.notation, ascii: options.ascii };
    let constant = |constant: &Constant| match constant {
        Constant::Written(datum) => datum_text(datum, target, style),
        Constant::Truth(true) => target.rules.truth.yes[0].to_owned(),
        _ => target.rules.truth.no[0].to_owned(),
    };
    let (layout, mut text) = (
        Layout { style, width, breaks_lists: !target.dialect.lexicon().strings, constant: &constant },
        listing.heading.clone(),
    );
    for entry in &listing.entries {
        let gap = if entry.beside.is_empty() { "" } else { "  " };
        text.extend([&entry.above, &layout.item(&entry.item()), gap, &entry.beside, "\n"]);
    }
    text += &listing.ending;
    let mut options = options.clone();
    options.notation = None;
    let mut ballast = String::new();
    for doubling in 0.. {
        let program = read_program(target.dialect, &options, &format!("{text}{ballast}"), None);
        if program.notation == listing.notation || target.dialect.lexicon().strings {
            let refusal = |(_, error): (Span, Diagnostic)| {
                Diagnostic::new(format!("the translation could not be run: {}", error.message), Span::NOWHERE)
            };
            let refusals: Vec<_> = program.errors.into_iter().map(refusal).collect();
            return if refusals.is_empty() { Ok(text + &ballast) } else { Err(refusals) };
        }
        let name = Fresh::new(listing).name("notation", |name| target.knows(name));
        ballast = lists_in(listing.notation, &name, 1 << doubling);
    }
    Ok(text)
}

/// A source's notation is that of most of its lists, and the translation may have too few.
fn lists_in(notation: Notation, name: &Name, count: usize) -> String {
    let list = if notation == Notation::Commas { "(A, B)" } else { "(A B)" };
    format!("# This sets the notation to {notation}.\n{}", format!("{name} = {list}\n").repeat(count))
}

fn datum_text(datum: &Datum, target: &Vocabulary, style: Style) -> String {
    let (Ok(text) | Err(text)) = style.print(target.dialect, Tree::Written(datum), usize::MAX);
    if target.dialect.lexicon().strings {
        return text
            .strip_prefix('"')
            .and_then(|text| text.strip_suffix('"'))
            .filter(|text| is_parenthesised(text))
            .unwrap_or(&text)
            .to_owned();
    }
    style.in_expression(Tree::Written(datum), text)
}

/// Whether the text is one list of plain atoms, and so needs no quotation marks.
fn is_parenthesised(text: &str) -> bool {
    let mut depth = 0;
    let closes = text.char_indices().find(|&(_, sign)| {
        depth += i64::from(sign == '(') - i64::from(sign == ')');
        depth == 0
    });
    text.starts_with('(')
        && closes.is_some_and(|(at, _)| at + 1 == text.len())
        && text.chars().all(|sign| matches!(sign, 'A'..='Z' | '0'..='9' | '(' | ')' | ',' | '·'))
}

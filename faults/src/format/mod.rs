//! Laying a source out.
//!
//! Each item is written anew by the layout that the translator uses, and is then read back. It stays as
//! it was unless it has the same meaning, the same words, and each comment between the same words.

mod spelling;

use std::ops::Range;

use lisp704_core::inner::{Layout, Original, Piece, ProgramInner, SourcesInner, fit, read_program};
use lisp704_core::text::{Notation, Sources, Span, Style};
use lisp704_core::{Constant, Diagnostic, Dialect, Item, ItemKind, Options, Program, Tree, deeper};

use crate::places::Places;
pub(crate) use spelling::SIGNS;
use spelling::{Spelling, has_papers_signs, with_signs};

/// Which signs to write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signs {
    /// The paper's if the source has any of those, and else ASCII.
    AsFound,
    Paper,
    Ascii,
}

struct Formatter<'a> {
    dialect: &'a dyn Dialect,
    options: &'a Options,
    /// The source with look-alike characters made plain.
    text: &'a str,
    program: &'a Program,
    style: Style,
    width: usize,
}

/// What laying out must not change.
#[derive(PartialEq)]
struct Substance {
    meanings: Vec<String>,
    /// The letters, digits and parentheses before each comment, the comment, and those after the last.
    words: Vec<String>,
}

fn substance(dialect: &dyn Dialect, options: &Options, source: &str) -> Option<Substance> {
    let mut sources = Sources::default();
    let program = read_program(dialect, options, source, Some((&mut sources, "")));
    let text = sources.text(sources.extents().next().filter(|_| program.errors.is_empty())?);
    let style = Style { notation: Notation::Commas, ascii: false };
    let constant = &|constant: &Constant| match constant {
        Constant::Written(datum) => style.abridged(dialect, Tree::Written(datum), usize::MAX),
        other => format!("{other:?}"),
    };
    let layout = Layout { style, width: usize::MAX, breaks_lists: false, constant };
    let skeleton = |code: &str| {
        let kept: String = code
            .to_lowercase()
            .chars()
            .filter(|&sign| sign.is_alphanumeric() || "()∀∈".contains(sign))
            .collect();
        kept.replace('λ', "lambda").replace('∀', "forall").replace('∈', "in")
    };
    let (mut words, mut end) = (Vec::new(), 0);
    for comment in &program.comments {
        words.extend([
            skeleton(text.get(end..comment.range().start)?),
            text[comment.range()].trim_end().to_owned(),
        ]);
        end = comment.range().end;
    }
    words.push(skeleton(&text[end..]));
    Some(Substance { meanings: program.items.iter().map(|item| layout.item(&item.kind)).collect(), words })
}

impl Formatter<'_> {
    fn comments_in(&self, bytes: Range<usize>) -> &[Span] {
        let before =
            |place: usize| self.program.comments.partition_point(|comment| comment.range().start < place);
        &self.program.comments[before(bytes.start)..before(bytes.end)]
    }

    fn laid_out(&self, item: &Item) -> String {
        let is_form = matches!(item.kind, ItemKind::Form(_) | ItemKind::FormClaim(_));
        let (spelling, breaks_lists) =
            (Spelling::new(self.dialect, self.style, is_form), !self.dialect.lexicon().strings);
        let spelling = &|bytes: Range<usize>| spelling.of(self.text, bytes.clone(), self.comments_in(bytes));
        if is_form {
            // A quotation mark or a function's name may stand before the list.
            let text = spelling(item.span.range());
            let (before, list) = text.split_at(text.find('(').unwrap_or(0));
            let pieces = [before, list].map(|part| Piece::Text(part.to_owned()));
            return fit(&pieces, self.width, breaks_lists.then_some(self.style.notation));
        }
        let original = Original {
            text: self.text,
            item: item.span,
            comments: self.comments_in(item.span.range()),
            spelling,
        };
        Layout { style: self.style, width: self.width, breaks_lists, constant: &|_| String::new() }
            .item_as_written(&item.kind, original)
    }

    /// The item's new text, if one is safe. The formulas of the paper's section 2 get only their signs changed.
    fn item(&self, item: &Item, changes_signs: bool) -> Option<String> {
        let old = &self.text[item.span.range()];
        let wanted = substance(self.dialect, self.options, old)?;
        let is_safe =
            |new: &String| new == old || substance(self.dialect, self.options, new).as_ref() == Some(&wanted);
        let respelt = || changes_signs.then(|| with_signs(old, self.style.ascii)).filter(is_safe);
        Some(deeper(|| self.laid_out(item))).filter(is_safe).or_else(respelt)
    }
}

/// What stands between two items, without blanks at the ends of its lines or more than two empty lines in a row.
fn tidy(gap: &str) -> String {
    let mut tidied = gap.split('\n').map(str::trim_end).collect::<Vec<_>>().join("\n");
    while tidied.contains("\n\n\n\n") {
        tidied = tidied.replace("\n\n\n\n", "\n\n\n");
    }
    tidied
}

/// Whether the last line of an item's text has a comment, which would swallow whatever followed.
fn ends_in_comment(new: &str, comments: &[Span], text: &str) -> bool {
    comments.last().is_some_and(|last| new.ends_with(text[last.range()].trim_end()))
}

/// The source laid out to a width, or its mistakes. It is kept in `sources` under this name.
pub fn format(
    dialect: &dyn Dialect,
    options: &Options,
    (name, source): (&str, &str),
    (signs, width): (Signs, usize),
    sources: &mut Sources,
) -> Result<String, Vec<Diagnostic>> {
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| source.contains(end)).unwrap_or("\n");
    let typed = source.replace("\r\n", "\n").replace('\r', "\n");
    let program = read_program(dialect, options, &typed, Some((sources, name)));
    let mistakes = program.mistakes();
    if !mistakes.is_empty() {
        return Err(mistakes);
    }
    // On cards the columns matter.
    if dialect.inner().cards.is_some() || (dialect.lexicon().inner.margin)(&typed) != typed {
        return Ok(source.to_owned());
    }
    let whole = sources.extents().last().unwrap_or(Span::NOWHERE);
    let (text, mut options) = (sources.text(whole), options.clone());
    let places = Places::new(text, &typed);
    let as_typed = |bytes: Range<usize>| {
        typed.get(places.typed_byte(bytes.start)..places.typed_byte(bytes.end)).unwrap_or_default()
    };
    let ascii = match signs {
        Signs::AsFound => !has_papers_signs(text, &program.comments),
        other => other == Signs::Ascii,
    };
    let before = substance(dialect, &options, source);
    let unsettled = options.clone();
    options.notation = Some(program.notation);
    let style = Style { notation: program.notation, ascii };
    let formatter = Formatter { dialect, options: &options, text, program: &program, style, width };
    // A program may read the rest of its own source, character by character.
    let data = dialect.inner().data_in.and_then(|data_in| data_in(text).first_reading);
    let (mut new, mut end, mut needs_line_end) = (String::new(), 0, false);
    for item in program.items.iter().take_while(|item| data.is_none_or(|data| item.span.range().end < data)) {
        let gap = tidy(as_typed(end..item.span.range().start));
        add_gap(&mut new, &gap, needs_line_end);
        let own = formatter.item(item, signs != Signs::AsFound);
        needs_line_end = own
            .as_ref()
            .is_some_and(|own| ends_in_comment(own, formatter.comments_in(item.span.range()), text));
        new += &own.unwrap_or_else(|| as_typed(item.span.range()).to_owned());
        end = item.span.range().end;
    }
    match data {
        Some(_) => new += as_typed(end..text.len()),
        None => add_gap(&mut new, tidy(as_typed(end..text.len())).trim_end(), needs_line_end),
    }
    let new = new.replace('\n', line_end);
    if substance(dialect, &unsettled, &new) != before {
        let error = Diagnostic::new(
            format!("{name} cannot be laid out without changing what it means"),
            Span::NOWHERE,
        );
        return Err(vec![error.with_hint("it is left as it was")]);
    }
    Ok(new)
}

/// Adds a tidy gap, so that the next item starts a line.
fn add_gap(new: &mut String, gap: &str, needs_line_end: bool) {
    if new.is_empty() {
        *new += gap.trim_start_matches('\n');
    } else if needs_line_end && !gap.is_empty() && !gap.starts_with('\n') {
        *new += &format!("\n{}", gap.trim_start());
    } else {
        *new += gap;
    }
    if !new.is_empty() && !new.ends_with('\n') {
        new.push('\n');
    }
}

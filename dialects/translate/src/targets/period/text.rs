//! Writing a program out as source text.

use lisp704_core::inner::{Layout, StyleInner, read_program};
use lisp704_core::text::{Notation, Span, Style};
use lisp704_core::{Constant, Datum, Diagnostic, ItemKind, Tree};

use crate::naming::Names;
use crate::source::Vocabulary;
use crate::target::{Carried, Choices};
use crate::tree::Program;

/// The text of the program, whose items are written as `kinds`. It is read again, so that nothing is
/// written that `run` would not accept.
pub(super) fn write(
    program: &Program,
    kinds: &[Vec<ItemKind>],
    names: &Names,
    target: &Vocabulary,
    choices: &Choices,
) -> Carried<String> {
    let style = Style { notation: program.notation, ascii: choices.options.ascii };
    let constant = |constant: &Constant| match constant {
        Constant::Written(datum) => datum_text(datum, target, style),
        other => target.answer(matches!(other, Constant::Truth(true))).to_owned(),
    };
    let layout =
        Layout { style, width: choices.width, breaks_lists: !target.has_strings(), constant: &constant };
    let mut text = program.heading.clone();
    for (item, kinds) in program.items.iter().zip(kinds) {
        let gap = if item.beside.is_empty() { "" } else { "  " };
        let lines: Vec<String> = kinds.iter().map(|kind| layout.item(kind)).collect();
        text.extend([&item.above, &lines.join("\n"), gap, &item.beside, "\n"]);
    }
    text += &program.ending;
    let mut options = choices.options.clone();
    options.notation = None;
    let mut spellings = (0..).map(|more| format!("notation{}", "_".repeat(more)));
    let name = spellings.find(|own| !names.is_taken(&own.to_uppercase())).unwrap_or_default();
    let (mut ballast, mut count) = (String::new(), 1);
    loop {
        let mut read = read_program(target.dialect, &options, &format!("{text}{ballast}"), None);
        if read.notation == program.notation || target.has_strings() {
            let Some((_, error)) = read.errors.drain(..).next() else { return Ok(text + &ballast) };
            return Err(Diagnostic::new(
                format!("the translation could not be run: {}", error.message),
                Span::NOWHERE,
            ));
        }
        (ballast, count) = (lists_in(program.notation, &name, count), count * 2);
    }
}

/// A source's notation is that of most of its lists, and the translation may have too few.
fn lists_in(notation: Notation, name: &str, count: usize) -> String {
    let list = if notation == Notation::Commas { "(A, B)" } else { "(A B)" };
    format!("# This sets the notation to {notation}.\n{}", format!("{name} = {list}\n").repeat(count))
}

fn datum_text(datum: &Datum, target: &Vocabulary, style: Style) -> String {
    let (Ok(text) | Err(text)) = style.print(target.dialect, Tree::Written(datum), usize::MAX);
    if target.has_strings() {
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

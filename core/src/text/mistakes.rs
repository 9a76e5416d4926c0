//! Saying what is wrong with a text that cannot be read, and guessing what was meant.

use super::signs::arrow;
use super::{Reading, Span, SyntaxError};
use crate::Diagnostic;
use crate::diagnostics::{DiagnosticInner, Hint, Proposal};
use crate::host::shorten;

fn is_part_of_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Says what stands where something else was needed, and guesses why.
pub(crate) fn expected<'a, T>(what: &str, text: &'a str) -> Result<T, nom::Err<SyntaxError<'a>>> {
    let rest = text.trim_start();
    let word = rest.split(|next| !is_part_of_word(next)).next().filter(|word| !word.is_empty());
    let found = word.unwrap_or(&rest[..rest.ceil_char_boundary(1)]);
    if found.is_empty() {
        return SyntaxError::new(rest, format!("expected {what}, but the item ends here")).fail();
    }
    let shown = if found == "\\" { found.to_owned() } else { found.escape_debug().to_string() };
    let error = SyntaxError::new(found, format!("expected {what}, found `{}`", shorten(&shown, 30)));
    let hint = match found {
        _ if arrow(rest).is_ok() => {
            "an arrow stands in a conditional, `[p → e; T → e]`: look for a `[` that is missing, or a `]` or `;` out of place"
        }
        "(" => "in an item with square brackets, and in any dialect but lisp, a call is written f[x; y]",
        "∧" => "the null expression is written `⋀` or `Λ`; `∧` means \"and\"",
        "\"" | "“" => "only Linear LISP has quoted strings; here `|…|` spells an atom",
        "|" => "the absolute value of x may be written abs[x]",
        "\\" | "$" | "&" | "{" | "}" => {
            "of TeX, only the names of signs are read, such as `\\rightarrow`; delete the markup"
        }
        "…" | "·" if rest.starts_with("· ·") || rest.starts_with('…') => {
            "the texts' dots stand for any number of terms; write the terms out"
        }
        _ if word.is_some() => "a `;` or an operator may be missing before it",
        _ => return error.fail(),
    };
    error.hint(hint).fail()
}

/// A separator follows the first expression in brackets, as in `[P; Q]`.
pub(super) fn missing_arrow<'a, T>(closer: &str, text: &'a str) -> Result<T, nom::Err<SyntaxError<'a>>> {
    let rest = text.trim_start();
    let hint = match closer {
        "]" => {
            "square brackets make no list: a constant list is written `(P, Q)`, and a computed one `list[p; q]`"
        }
        _ => {
            "these parentheses hold a formula, not a list; an item that has lists writes its calls with square brackets, as in `car[(A, B)]`"
        }
    };
    let message = format!("expected `→` or `{closer}`, found `{}`", &rest[..1]);
    SyntaxError::before(rest, message).hint(hint).fail()
}

pub(super) fn closes_nothing(closer: char, at: &str) -> SyntaxError<'_> {
    let opener = if closer == ')' { '(' } else { '[' };
    SyntaxError::before(at, format!("this `{closer}` closes nothing"))
        .hint(format!("take it out, or look for a missing `{opener}` before it"))
}

pub(super) fn mixed_case<'a, T>(text: &'a str) -> Result<T, nom::Err<SyntaxError<'a>>> {
    let word = text.split(|next| !is_part_of_word(next)).next().unwrap_or(text);
    let short = shorten(word, 40);
    SyntaxError::new(word, format!("`{short}` mixes capitals and small letters"))
        .hint(format!(
            "a name is all in lower case, `{}`; an atom is all in capitals, `{}`",
            short.to_lowercase(),
            short.to_uppercase()
        ))
        .fail()
}

/// A hint for a word such as `MY.FN`, if the text has one.
pub(crate) fn dotted_word(text: &str) -> Option<Hint> {
    let has_inner_dot = |word: &&str| {
        word.split_once('.').is_some_and(|(before, after)| {
            before.starts_with(char::is_alphabetic) && after.starts_with(char::is_alphabetic)
        })
    };
    let words = text
        .split('|')
        .step_by(2)
        .flat_map(|part| part.split(|next| !is_part_of_word(next) && !".-".contains(next)));
    let word = shorten(words.into_iter().find(has_inner_dot)?, 40);
    let advice = format!("the dot in `{word}` makes a pair; an atom with a dot in it needs bars");
    Some(Hint::new(advice, Proposal::Text(format!("|{}|", word.to_uppercase()))))
}

pub(crate) fn diagnose(error: nom::Err<SyntaxError<'_>>, item: &str, reading: &Reading<'_>) -> Diagnostic {
    let error = match error {
        nom::Err::Error(error) | nom::Err::Failure(error) if !error.message.is_empty() => error,
        _ => SyntaxError::new(item, "this cannot be read"),
    };
    let span = reading.span_of(error.at);
    if let Some(number) = page_number(item, span, reading) {
        return Diagnostic::new("this line looks like a stray page number", reading.span_of(number))
            .with_hint("delete it, or make it a comment with `#`");
    }
    let dotted = (error.at.starts_with('.') || error.follows_dot).then(|| dotted_word(item)).flatten();
    let lost = item
        .contains("(cid:")
        .then(|| "`(cid:…)` stands for a character that the PDF has lost; in the paper it is ε".into());
    let hint = lost.or(dotted).or(error.hint.map(|hint| *hint));
    hint.into_iter().fold(Diagnostic::new(error.message, span), Diagnostic::with)
}

/// A line of the item that holds only `14` or `-14-`, at the error or just before it.
fn page_number<'a>(item: &'a str, error: Span, reading: &Reading<'_>) -> Option<&'a str> {
    let lines = item.lines().map(str::trim).filter(|line| !line.is_empty());
    let so_far: Vec<&str> = lines.take_while(|line| reading.span_of(line).start <= error.start).collect();
    so_far
        .into_iter()
        .rev()
        .take(2)
        .find(|line| is_page_number(line) && (*line != item || line.starts_with('-')))
}

pub(super) fn is_page_number(line: &str) -> bool {
    let digits = line.strip_prefix('-').and_then(|rest| rest.strip_suffix('-')).unwrap_or(line).trim();
    (1..=4).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
}

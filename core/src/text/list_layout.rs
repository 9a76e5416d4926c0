//! Breaking the text of a long list into lines, between its elements.
//!
//! A comment in it stands between two line ends. If it starts with a blank, it stays on the line of what is before it.

use unicode_width::UnicodeWidthStr;

use super::Notation;

/// What a comment adds to the width of its list: more than any line has.
const COMMENT: usize = 1 << 10;

/// The parentheses, separators and other stretches of a printed list.
fn tokens(mut text: &str, separator: char) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let (mut in_bars, mut is_escaped) = (false, false);
        let mut ends_word = |sign: char| {
            let was_escaped = std::mem::take(&mut is_escaped);
            is_escaped = in_bars && sign == '\\' && !was_escaped;
            in_bars ^= sign == '|' && !was_escaped;
            !in_bars && (sign == '(' || sign == ')' || sign == '\n' || sign == separator)
        };
        let length = match text.find(&mut ends_word) {
            Some(0) if first == separator => 1 + usize::from(text[1..].starts_with(' ')),
            Some(0) if first == '\n' => text[1..].find('\n').map_or(1, |end| end + 2),
            Some(0) => 1,
            end => end.unwrap_or(text.len()),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
    tokens
}

/// For each token, the columns that it takes; for an opening parenthesis, that its whole list takes.
fn widths(tokens: &[&str]) -> Vec<usize> {
    let (mut widths, mut open, mut total) = (Vec::new(), Vec::new(), 0);
    for &token in tokens {
        if token == "(" {
            open.push((widths.len(), total));
        }
        total += if token.starts_with('\n') { COMMENT } else { token.width() };
        widths.push(token.width());
        if token == ")"
            && let Some((index, before)) = open.pop()
        {
            widths[index] = total - before;
        }
    }
    widths
}

/// A list that starts at `column`, with as many elements on each line as fit the width.
pub(crate) fn wrap(
    list: &str,
    notation: Notation,
    mut column: usize,
    width: usize,
    deepest_indent: usize,
) -> String {
    let separator = if notation == Notation::Commas { ',' } else { ' ' };
    let tokens = tokens(list, separator);
    let (widths, mut text, mut line) = (widths(&tokens), String::new(), 0);
    // For each open list: its indentation, and the line on which its latest element started.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (index, &token) in tokens.iter().enumerate() {
        let next = widths.get(index + 1).copied().unwrap_or(0);
        if token.starts_with('\n') {
            let indent = " ".repeat(open.last().map_or(0, |&(indent, _)| indent));
            text.truncate(text.trim_end().len());
            let gap = if token.starts_with("\n ") { [" ", ""] } else { ["\n", &indent] };
            text.extend([gap[0], gap[1], token.trim_matches('\n'), "\n", &indent]);
            (column, line) = (indent.len(), line + 1);
            if let Some((_, started)) = open.last_mut() {
                *started = line;
            }
            continue;
        }
        match open.last_mut() {
            _ if token == "(" => open.push((
                (column + if tokens.get(index + 1) == Some(&"(") { 1 } else { 2 }).min(deepest_indent),
                line,
            )),
            _ if token == ")" => drop(open.pop()),
            Some((indent, started))
                if token.starts_with(separator)
                    && (*started < line || column + token.len() + next + 1 > width) =>
            {
                text.extend([token.trim_end(), "\n", &" ".repeat(*indent)]);
                (column, line, *started) = (*indent, line + 1, line + 1);
                continue;
            }
            _ => {}
        }
        text.push_str(token);
        column += token.width();
    }
    text
}

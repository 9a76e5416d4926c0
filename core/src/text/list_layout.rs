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

/// A list whose end has not been written yet.
struct OpenList {
    indent: usize,
    /// The line on which its latest element started.
    started: usize,
    /// If its elements are to stand one below the other, how many may share the first line.
    heading: Option<usize>,
}

/// A list that starts at `column`, with as many elements on each line as fit the width.
/// The clauses of a COND and the statements of a PROG get a line each, unless all fit.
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
    let mut open: Vec<OpenList> = Vec::new();
    for (index, &token) in tokens.iter().enumerate() {
        let following = tokens.get(index + 1).copied().unwrap_or_default();
        match open.last_mut() {
            list if token.starts_with('\n') => {
                let indent = " ".repeat(list.as_ref().map_or(0, |list| list.indent));
                text.truncate(text.trim_end().len());
                let gap = if token.starts_with("\n ") { [" ", ""] } else { ["\n", &indent] };
                text.extend([gap[0], gap[1], token.trim_matches('\n'), "\n", &indent]);
                (column, line) = (indent.len(), line + 1);
                list.into_iter().for_each(|list| list.started = line);
                continue;
            }
            _ if token == "(" => {
                let heading = ["COND", "PROG"].iter().position(|head| head.eq_ignore_ascii_case(following));
                open.push(OpenList {
                    indent: (column + if following == "(" { 1 } else { 2 }).min(deepest_indent),
                    started: line,
                    heading: heading.filter(|_| column + widths[index] > width),
                })
            }
            _ if token == ")" => drop(open.pop()),
            Some(list) if token.starts_with(separator) => {
                // A quotation mark stays with its list, and a label with its statement.
                let next: usize = widths.iter().skip(index + 1).take(1 + usize::from(following == "'")).sum();
                let has_own_line =
                    list.heading == Some(0) && (tokens[index - 1] == ")" || tokens[index - 2] == "(");
                list.heading = list.heading.map(|count| count.saturating_sub(1));
                if has_own_line || list.started < line || column + token.len() + next + 1 > width {
                    text.extend([token.trim_end(), "\n", &" ".repeat(list.indent)]);
                    (column, line, list.started) = (list.indent, line + 1, line + 1);
                    continue;
                }
            }
            _ => {}
        }
        text.push_str(token);
        column += token.width();
    }
    text
}

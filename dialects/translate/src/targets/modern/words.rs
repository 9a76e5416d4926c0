//! The words of a prelude's text.

/// The words of a text, each with what stands before it. Comments, strings and characters hold none.
pub(super) fn words(mut text: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_part = |sign: char| !sign.is_whitespace() && !"()'`,@;\"#".contains(sign);
    std::iter::from_fn(move || {
        let (whole, mut start) = (text, 0);
        while let Some(sign) = whole[start..].chars().next().filter(|&sign| !is_part(sign)) {
            let rest = &whole[start + sign.len_utf8()..];
            start += sign.len_utf8()
                + match sign {
                    ';' => rest.find('\n').unwrap_or(rest.len()),
                    '"' => end_of_string(rest),
                    '#' if rest.starts_with('\\') => rest.chars().take(2).map(char::len_utf8).sum(),
                    _ => 0,
                };
        }
        let end = whole[start..].find(|sign| !is_part(sign)).map_or(whole.len(), |length| start + length);
        text = &whole[end..];
        (end > 0).then(|| (&whole[..start], &whole[start..end]))
    })
}

fn end_of_string(text: &str) -> usize {
    let mut is_escaped = false;
    let end = text.find(|sign| {
        let is_end = sign == '"' && !is_escaped;
        is_escaped = sign == '\\' && !is_escaped;
        is_end
    });
    end.map_or(text.len(), |end| end + 1)
}

/// Whether the word after this text is a quoted symbol, and so no name.
pub(super) fn quotes(before: &str) -> bool {
    before.ends_with('\'') && !before.ends_with("#'")
}

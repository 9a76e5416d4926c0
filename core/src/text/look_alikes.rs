//! The characters that PDFs, web pages and word processors put in place of ours.

/// What a character stands for outside strings and `|…|`, if not for itself.
pub(super) fn plain(character: char) -> Option<&'static str> {
    if character.is_ascii() {
        return match character {
            '\x0b' | '\x0c' => Some(" "),
            '\x1a' => Some(""),
            _ => None,
        };
    }
    Some(match character {
        '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => "",
        '\u{fe0e}' | '\u{fe0f}' | '\u{feff}' => "",
        _ if character.is_whitespace() => " ",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        '‐'..='―' | '−' | '﹣' | '－' => "-",
        '‘' | '’' | '′' | 'ʼ' | '´' => "'",
        '⇒' | '⟹' | '➔' | '➙' | '➛' | '➜' | '➝' | '➞' | '➡' | '⭢' | '⇾' | '⇨' | '↦' | '￫' | '🡒' => {
            "→"
        }
        '•' | '⋅' | '・' | '‧' | '･' | '⸱' | '\u{387}' => "·",
        '∗' => "*",
        '⁄' | '∕' => "/",
        '⋁' => "∨",
        '⩽' | '≦' => "≤",
        '⩾' | '≧' => "≥",
        '𝜆' | '𝛌' | '𝝀' => "λ",
        '（' => "(",
        '）' => ")",
        '［' => "[",
        '］' => "]",
        '，' => ",",
        '；' | '\u{37e}' => ";",
        '＝' => "=",
        _ => return None,
    })
}

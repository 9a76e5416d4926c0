//! Box diagrams, flowcharts, listings of registers and punched cards.
//!
//! A picture is laid out once, as a `Drawing` on a grid of characters, which is then written
//! as text or as SVG. Graphviz does its own layout, so DOT is written from the graph.

mod boxes;
mod card;
mod dot;
mod drawing;
mod flowchart;
mod flowchart_layout;
mod registers;
mod structure;
mod svg;
mod text;

pub use card::punched_card;
pub(crate) use drawing::Standing;
pub use flowchart::Flowchart;
pub use registers::Listing;
pub use structure::Structure;
pub(crate) use structure::{Field, Register};

/// The text with each control character made visible, so that none can act on a terminal or spoil a file.
pub fn printable(text: &str) -> String {
    let shown = |sign: char| match sign {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(sign)).unwrap_or(sign),
        '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => sign,
    };
    text.chars().map(shown).collect()
}

/// The text as the content of an element or an attribute, in SVG or HTML.
pub(crate) fn markup(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

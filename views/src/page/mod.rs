//! A recording of a reduction, and the page in which `explore` puts it with the player.
//!
//! The playground has the same player, which is in the folder `player`.

mod census;
mod frame;
mod reclamation;
mod recording;
mod scene;

use lisp704_core::text::Span;
use lisp704_core::{Program, Session};
use serde_json::json;

use crate::pictures::markup;
pub use recording::{Plan, Recording, pinned};

/// The player's modules as one, since a page that stands alone can import nothing.
fn script() -> String {
    let modules = [
        include_str!("player/elements.js"),
        include_str!("player/memory.js"),
        include_str!("player/player.js"),
        include_str!("page.js"),
    ];
    modules
        .iter()
        .flat_map(|module| module.split_inclusive('\n'))
        .filter(|line| !line.starts_with("import "))
        .collect()
}

impl Recording {
    /// The whole page. It needs no other file.
    pub fn page(&self, session: &Session, programs: &[Program]) -> String {
        let sources = session.sources();
        let texts: Vec<&str> = programs
            .iter()
            .filter_map(|program| program.items.first())
            .map(|item| sources.whole_text(item.span))
            .collect();
        // The script counts as UTF-16 does, in all the sources together.
        let length = |text: &str| text.encode_utf16().count();
        let place = |span: Span| {
            let own = texts.iter().position(|&text| std::ptr::eq(text, sources.whole_text(span)))?;
            let start = texts[..own].iter().map(|text| length(text) + 1).sum::<usize>()
                + length(texts[own].get(..span.range().start)?);
            Some([start, start + length(sources.text(span))])
        };
        let first = self.frames.first().map(|frame| frame.text.concat()).unwrap_or_default();
        let title = format!(
            "{} in {}",
            lisp704_core::inner::shorten(&lisp704_core::inner::on_one_line(&first), 60),
            session.dialect().description().name
        );
        let data = json!({ "recording": self.to_json(place), "source": texts.join("\n") });
        // With no `<` in it, nothing in the data can end its element.
        let data = data
            .to_string()
            .replace('<', "\\u003c")
            .replace('\u{2028}', "\\u2028")
            .replace('\u{2029}', "\\u2029");
        format!(
            include_str!("page.html"),
            title = markup(&title),
            style = concat!(include_str!("player/player.css"), include_str!("page.css")),
            player = include_str!("player/player.html"),
            script = script(),
            data = data
        )
    }
}

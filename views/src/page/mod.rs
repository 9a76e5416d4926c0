//! The page that `explore` writes: a recording, and the script that plays it.

mod map;
mod recording;

use lisp704_core::text::Span;
use lisp704_core::{Program, Session};
use serde_json::json;

use crate::pictures::markup;
pub use recording::Recording;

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
        let frames: Vec<_> = self.frames.iter().map(|frame| frame.to_json(place(frame.span))).collect();
        let title = format!(
            "{} in {}",
            lisp704_core::text::shorten(&self.frames[0].text.concat(), 60),
            session.dialect().description().name
        );
        let data = json!({
            "frames": frames,
            "source": texts.join("\n"),
            "diagrams": self.diagrams,
            "firstRegister": self.map.first(),
            "limit": self.is_cut_off().then_some(self.most),
        });
        // With no `<` in it, nothing in the data can end its element.
        let data = data
            .to_string()
            .replace('<', "\\u003c")
            .replace('\u{2028}', "\\u2028")
            .replace('\u{2029}', "\\u2029");
        format!(
            include_str!("page.html"),
            title = markup(&title),
            style = include_str!("page.css"),
            script = include_str!("player.js"),
            data = data
        )
    }
}

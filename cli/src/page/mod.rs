//! The page that `explore` writes: a recording, and the script that plays it.

mod map;
mod recording;

use lisp704_core::Session;
use lisp704_core::text::Span;
use serde_json::json;

use crate::pictures::markup;
pub(crate) use recording::Recording;

impl Recording {
    /// The whole page. It needs no other file.
    pub(crate) fn page(&self, session: &Session) -> String {
        let sources = session.sources();
        let mut texts: Vec<(&str, &str)> = Vec::new();
        let mut place = |span: Span| {
            let source = (sources.place(span)?.source, sources.whole_text(span));
            let number = texts.iter().position(|own| std::ptr::eq(own.1, source.1)).unwrap_or(texts.len());
            texts.extend((number == texts.len()).then_some(source));
            // The script counts as UTF-16 does.
            let offset =
                |bytes: usize| source.1.get(..bytes).map_or(0, |before| before.encode_utf16().count());
            Some([number, offset(span.range().start), offset(span.range().end)])
        };
        let frames: Vec<_> = self.frames.iter().map(|frame| frame.to_json(place(frame.span))).collect();
        let title = format!(
            "{} in {}",
            lisp704_core::text::shorten(&self.frames[0].text.concat(), 60),
            session.dialect().description().name
        );
        let data = json!({
            "frames": frames,
            "sources": texts.iter().map(|(name, text)| json!({ "name": name, "text": text })).collect::<Vec<_>>(),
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

//! A source's items with their comments, before they are read into the tree.

use lisp704_core::inner::{ItemKindInner, ProgramInner, nearest, read_program};
use lisp704_core::text::{Notation, Sources, Span};
use lisp704_core::{Diagnostic, Dialect, ItemKind, Name, Options};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Entry {
    pub(crate) kind: ItemKind,
    pub(crate) span: Span,
    /// The comments and empty lines above it, each with its line end.
    pub(crate) above: String,
    /// The comment on its last line.
    pub(crate) beside: String,
}

pub(crate) struct Listing {
    /// The opening comment, if an empty line follows it.
    pub(crate) heading: String,
    pub(crate) entries: Vec<Entry>,
    pub(crate) ending: String,
    pub(crate) notation: Notation,
}

/// The comments between two items, with at most one empty line in a row.
fn between(text: &str) -> (String, String) {
    let mut lines = text.split('\n').map(str::trim);
    let (beside, mut above) = (lines.next().unwrap_or_default().to_owned(), String::new());
    lines.next_back();
    for line in lines {
        if !line.is_empty() || above != "\n" && !above.ends_with("\n\n") {
            above.extend([line, "\n"]);
        }
    }
    (beside, above)
}

impl Listing {
    /// Reads a source, with each form turned into what it means.
    pub(crate) fn read(
        dialect: &dyn Dialect,
        options: &Options,
        sources: &mut Sources,
        name: &str,
        text: &str,
    ) -> Result<Self, Vec<Diagnostic>> {
        let program = read_program(dialect, options, text, Some((sources, name)));
        let errors = program.mistakes();
        if !errors.is_empty() {
            return Err(errors);
        }
        let known = program.items.first().map(|item| item.span).or(program.comments.first().copied());
        let text = sources.whole_text(known.unwrap_or(Span::NOWHERE));
        let (mut entries, mut done) = (Vec::<Entry>::new(), 0);
        let mut comments = program.comments.iter().peekable();
        let gap = |entries: &mut Vec<Entry>, text: &str| match entries.last_mut() {
            Some(last) => {
                let above;
                (last.beside, above) = between(text);
                above
            }
            None => between(&format!("\n{text}")).1,
        };
        for item in &program.items {
            let range = item.span.range();
            let mut above = gap(&mut entries, &text[done..range.start]);
            // A comment inside an item has no place in its translation, and moves above it.
            while let Some(&comment) = comments.next_if(|comment| comment.range().start < range.end) {
                if comment.range().start > range.start {
                    above.extend([sources.text(comment).trim(), "\n"]);
                }
            }
            let kinds = lisp704_core::inner::with_variables(options, &[], |around| {
                lisp704_core::inner::meaning(dialect, item, around)
            });
            for kind in kinds.map_err(|limit| vec![Diagnostic::new(limit.to_string(), item.span)])? {
                let above = std::mem::take(&mut above);
                entries.push(Entry { kind, span: item.span, above, beside: String::new() });
            }
            done = range.end;
        }
        let ending = gap(&mut entries, &format!("{}\n", text[done..].trim_end()));
        let heading = entries
            .first_mut()
            .and_then(|first| Some(first.above.drain(..first.above.rfind("\n\n")? + 2).collect()));
        Ok(Self { heading: heading.unwrap_or_default(), entries, ending, notation: program.notation })
    }

    pub(crate) fn defined_names(&self) -> FxHashSet<Name> {
        self.entries.iter().filter_map(|entry| entry.kind.defined()).map(|(name, _)| name.clone()).collect()
    }

    /// Keeps only the definitions of these names, and those that they need. A name in a constant
    /// counts as needed, since it may be evaluated.
    pub(crate) fn keep_only(&mut self, wanted: &[String]) -> Result<(), Diagnostic> {
        let mut mentions: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
        for entry in &self.entries {
            if let Some((name, _)) = entry.kind.defined() {
                mentions.entry(name.clone()).or_default().extend(entry.kind.mentions());
            }
        }
        let mut waiting: Vec<Name> = wanted.iter().map(|spelling| Name::new(spelling)).collect();
        if let Some(missing) = waiting.iter().find(|name| !mentions.contains_key(name)) {
            let refusal = Diagnostic::new(format!("the source does not define `{missing}`"), Span::NOWHERE);
            return Err(match nearest(missing.symbol(), mentions.keys().cloned(), Name::symbol) {
                Some(near) => refusal.with_hint(format!("did you mean `{near}`?")),
                None => refusal,
            });
        }
        let mut needed = FxHashSet::default();
        while let Some(name) = waiting.pop() {
            waiting.extend(mentions.remove(&name).unwrap_or_default());
            needed.insert(name);
        }
        self.entries.retain(|entry| entry.kind.defined().is_some_and(|(name, _)| needed.contains(name)));
        if let Some(first) = self.entries.first_mut() {
            first.above = first.above.trim_start().to_owned();
        }
        self.heading.clear();
        self.ending.clear();
        Ok(())
    }

    /// Turns each law into a comment that quotes it.
    pub(crate) fn comment_out_laws(&mut self, sources: &Sources) {
        let mut waiting = String::new();
        for mut entry in std::mem::take(&mut self.entries) {
            waiting += &entry.above;
            if let ItemKind::Law(_) = entry.kind {
                for line in format!("Law: {}  {}", sources.text(entry.span).trim(), entry.beside).lines() {
                    waiting.extend(["# ", line.trim_end(), "\n"]);
                }
            } else {
                entry.above = std::mem::take(&mut waiting);
                self.entries.push(entry);
            }
        }
        self.ending.insert_str(0, &waiting);
    }
}

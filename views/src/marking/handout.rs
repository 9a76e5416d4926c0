//! What a student is shown of a file of checks.

use std::collections::HashSet;

use lisp704_core::inner::{ItemKindInner, SessionInner, SourcesInner};
use lisp704_core::text::Span;
use lisp704_core::{ItemKind, Name, Program, Session};

use super::Exercise;
use super::terms::MARK;

pub struct Handout {
    /// The paragraphs of the comment at the head of the file. The first is its title.
    pub task: Vec<String>,
    /// The file without the model answer, and without the comments that might give it away.
    pub text: String,
}

/// Where the definitions stand that only the model answer needs, and that answer itself.
fn model_answer(session: &Session, program: &Program, required: &[Name]) -> Vec<Span> {
    let mut left: Vec<(Span, Vec<ItemKind>)> =
        program.items.iter().map(|item| (item.span, session.meaning(item).unwrap_or_default())).collect();
    let mut needed: HashSet<Name> = HashSet::new();
    loop {
        let is_needed = |kind: &ItemKind| {
            kind.defined().is_none_or(|(name, _)| needed.contains(name) && !required.contains(name))
        };
        let kept: Vec<_> = left.extract_if(.., |(_, kinds)| kinds.iter().any(is_needed)).collect();
        if kept.is_empty() {
            return left.into_iter().map(|(span, _)| span).collect();
        }
        needed.extend(kept.iter().flat_map(|(_, kinds)| kinds).flat_map(ItemKind::mentions));
    }
}

impl Exercise {
    pub fn handout(&self) -> Result<Handout, String> {
        let mut session = self.session()?;
        let program = session.read(&self.checks.name, &self.checks.text);
        let sources = session.sources();
        let whole = sources.extents().next().map_or("", |whole| sources.text(whole));
        let is_of_the_task =
            |line: &&str| line.trim_start().starts_with(['#', ';']) && !line.starts_with(MARK);
        let blanks = whole.len() - whole.trim_start().len();
        let head: String = whole[blanks..].split_inclusive('\n').take_while(is_of_the_task).collect();
        let lines =
            Vec::from_iter(head.lines().map(|line| line.trim().trim_start_matches(['#', ';']).trim()));
        let task = lines
            .split(|line| line.is_empty())
            .filter(|lines| !lines.is_empty())
            .map(|lines| lines.join(" "));

        let is_hidden = |comment: &Span| {
            comment.range().start >= blanks + head.len() && !sources.text(*comment).starts_with(MARK)
        };
        let mut hidden = model_answer(&session, &program, &self.required);
        hidden.extend(program.comments.iter().copied().filter(is_hidden));
        hidden.sort_by_key(|span| span.range().start);
        let (mut text, mut end) = (String::new(), 0);
        for span in hidden {
            text += whole.get(end..span.range().start).unwrap_or_default();
            end = end.max(span.range().end);
        }
        text += &whole[end..];
        let mut lines = Vec::from_iter(text.lines().map(str::trim_end));
        lines.dedup_by(|next, last| next.is_empty() && last.is_empty());
        Ok(Handout { task: task.collect(), text: lines.join("\n") + "\n" })
    }
}

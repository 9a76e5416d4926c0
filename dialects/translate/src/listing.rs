//! A program with its comments, as the translator passes it from stage to stage.

use lisp704_core::text::{Notation, Sources, Span};
use lisp704_core::{Diagnostic, Dialect, Expr, ItemKind, Name, Options, Surroundings, read_program};
use rustc_hash::FxHashSet;

use crate::build::{Carried, is_function};

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) kind: ItemKind,
    pub(crate) span: Span,
    /// The comments and empty lines above it, each with its line end.
    pub(crate) above: String,
    /// The comment on its last line.
    pub(crate) beside: String,
}

pub(crate) struct Listing {
    /// The opening comment, which stays above any helpers.
    pub(crate) heading: String,
    pub(crate) entries: Vec<Entry>,
    pub(crate) ending: String,
    pub(crate) notation: Notation,
}

impl Entry {
    pub(crate) fn definition(name: Name, value: Expr, above: &str) -> Self {
        let (kind, above) = (ItemKind::Definition(name, value), above.to_owned());
        Self { kind, span: Span::NOWHERE, above, beside: String::new() }
    }

    pub(crate) fn defined(&self) -> Option<(&Name, &Expr)> {
        if let ItemKind::Definition(name, value) = &self.kind { Some((name, value)) } else { None }
    }

    /// Whether running it computes anything.
    pub(crate) fn is_evaluated(&self) -> bool {
        !self.defined().is_some_and(|(_, value)| is_function(value))
    }

    pub(crate) fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            ItemKind::Definition(_, expr) | ItemKind::Expression(expr) | ItemKind::Claim(expr) => vec![expr],
            ItemKind::Equation(left, right) => vec![left, right],
            ItemKind::Chain(sides) => sides.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn change(&mut self, mut change: impl FnMut(&Expr) -> Carried) -> Carried<()> {
        match &mut self.kind {
            ItemKind::Definition(_, expr) | ItemKind::Expression(expr) | ItemKind::Claim(expr) => {
                *expr = change(expr)?;
            }
            ItemKind::Equation(left, right) => (*left, *right) = (change(left)?, change(right)?),
            ItemKind::Chain(sides) => *sides = sides.iter().map(change).collect::<Carried<_>>()?,
            _ => {}
        }
        Ok(())
    }
}

/// Lets a dialect's eval look at a form that stands where only `variables` are bound.
pub(crate) fn with_surroundings<T>(
    options: &Options,
    variables: &[Name],
    look: impl FnOnce(&Surroundings<'_>) -> T,
) -> T {
    let (mode, nesting) = (options.mode, options.limits.nesting);
    look(&Surroundings {
        mode,
        nesting,
        is_bound: &|name| variables.contains(name),
        show: &|_| "this".to_owned(),
    })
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
        if !program.errors.is_empty() {
            return Err(program.errors.into_iter().map(|(_, error)| error).collect());
        }
        if let Some(law) = program.items.iter().find(|item| matches!(item.kind, ItemKind::Law(_))) {
            let mut refusal = Diagnostic::new("a law cannot be translated", law.span);
            refusal.notes.push(
                "it speaks of all the expressions of its own dialect, and another has others".to_owned(),
            );
            return Err(vec![refusal.with_hint("`lisp704 compare` shows in which dialects it holds")]);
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
            let kinds =
                with_surroundings(options, &[], |around| lisp704_core::meaning(dialect, item, around));
            for kind in kinds.map_err(|limit| vec![Diagnostic::new(limit.to_string(), item.span)])? {
                entries.push(Entry {
                    kind,
                    span: item.span,
                    above: std::mem::take(&mut above),
                    beside: String::new(),
                });
            }
            done = range.end;
        }
        let ending = gap(&mut entries, &format!("{}\n", text[done..].trim_end()));
        let heading = entries
            .first_mut()
            .and_then(|first| Some(first.above.drain(..first.above.rfind("\n\n")? + 2).collect()));
        Ok(Self { heading: heading.unwrap_or_default(), entries, ending, notation: program.notation })
    }

    /// Changes every expression, and collects a refusal for each item that has one.
    pub(crate) fn try_change(
        &mut self,
        mut change: impl FnMut(&Expr) -> Carried,
    ) -> Result<(), Vec<Diagnostic>> {
        self.try_each(|entry| entry.change(&mut change))
    }

    pub(crate) fn try_each(
        &mut self,
        mut change: impl FnMut(&mut Entry) -> Carried<()>,
    ) -> Result<(), Vec<Diagnostic>> {
        let mut refusals = Vec::new();
        for entry in &mut self.entries {
            if let Err(mut refusal) = change(entry) {
                refusal.span = refusal.span.or(entry.span);
                refusals.push(refusal);
            }
        }
        if refusals.is_empty() { Ok(()) } else { Err(refusals) }
    }

    pub(crate) fn change(&mut self, mut change: impl FnMut(&Expr) -> Expr) {
        let _ = self.try_change(|expr| Ok(change(expr)));
    }

    /// Puts helpers before the first item, set off by an empty line.
    pub(crate) fn prepend(&mut self, helpers: Vec<Entry>) {
        if let Some(first) =
            self.entries.first_mut().filter(|first| !helpers.is_empty() && !first.above.starts_with('\n'))
        {
            first.above.insert(0, '\n');
        }
        self.entries.splice(..0, helpers);
    }

    /// Every expression of the program, and every one inside those.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.entries.iter().flat_map(Entry::expressions).flat_map(Expr::descendants)
    }

    pub(crate) fn defined_names(&self) -> FxHashSet<Name> {
        self.entries.iter().filter_map(Entry::defined).map(|(name, _)| name.clone()).collect()
    }

    pub(crate) fn free_names(&self) -> impl Iterator<Item = Name> {
        self.entries.iter().flat_map(Entry::expressions).flat_map(Expr::free_names)
    }

    /// The global names that may be looked up while the program has not defined them.
    pub(crate) fn names_used_undefined(&self) -> FxHashSet<Name> {
        let (mut defined, mut waiting, mut early) = (FxHashSet::default(), Vec::new(), FxHashSet::default());
        for entry in &self.entries {
            waiting.extend(entry.expressions().into_iter().flat_map(Expr::free_names));
            if entry.is_evaluated() {
                early.extend(waiting.drain(..).filter(|name| !defined.contains(name)));
            }
            defined.extend(entry.defined().map(|(name, _)| name.clone()));
        }
        early.extend(waiting.into_iter().filter(|name| !defined.contains(name)));
        early
    }
}

//! A program with its comments, as the translator passes it from stage to stage.

use lisp704_core::inner::{ItemKindInner, Law, read_program};
use lisp704_core::text::{Notation, Sources, Span};
use lisp704_core::{Diagnostic, Dialect, Expr, ItemKind, Name, Options};
use rustc_hash::FxHashMap;

use crate::build::{Carried, is_marked, is_true, truth};

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) kind: ItemKind,
    pub(crate) span: Span,
    /// The comments and empty lines above it, each with its line end.
    pub(crate) above: String,
    /// The comment on its last line.
    pub(crate) beside: String,
    /// It is a law, held as a chain of functions of the law's variables: the condition, the sides, and the ranges.
    pub(crate) is_law: bool,
    /// The indices of the law's variables that have ranges.
    pub(crate) ranged: Vec<usize>,
    /// It was made from a `prog`, or from an item that had one.
    pub(crate) was_flowchart: bool,
}

pub(crate) struct Listing {
    /// The opening comment, which stays above any helpers.
    pub(crate) heading: String,
    pub(crate) entries: Vec<Entry>,
    pub(crate) ending: String,
    pub(crate) notation: Notation,
    /// The symbols that stand in forms for the names that have been spelt anew.
    pub(crate) symbols: FxHashMap<Name, Name>,
}

impl Entry {
    fn new(kind: ItemKind, span: Span, above: String) -> Self {
        let is_law = matches!(kind, ItemKind::Law(_));
        let mut ranged = Vec::new();
        let kind = match kind {
            ItemKind::Law(law) => {
                let condition = law.condition.clone().unwrap_or_else(|| truth(true));
                ranged.extend((0..law.ranges.len()).filter(|&index| law.ranges[index].is_some()));
                let ranges = ranged.iter().filter_map(|&index| law.range_function(index));
                ItemKind::Chain(
                    [&condition]
                        .into_iter()
                        .chain(&law.sides)
                        .map(|part| law.function(part))
                        .chain(ranges)
                        .collect(),
                )
            }
            other => other,
        };
        Self { kind, span, above, beside: String::new(), is_law, ranged, was_flowchart: false }
    }

    pub(crate) fn definition(name: Name, value: Expr, above: &str) -> Self {
        Self::new(ItemKind::Definition(name, value), Span::NOWHERE, above.to_owned())
    }

    /// The item as it is written.
    pub(crate) fn item(&self) -> ItemKind {
        let functions = self.expressions();
        let Some((condition, sides)) = functions.split_first().filter(|_| self.is_law) else {
            return self.kind.clone();
        };
        let body = |function: &&Expr| function.children()[0].clone();
        let (variables, (sides, lists)) =
            (condition.bound_names().to_vec(), sides.split_at(sides.len() - self.ranged.len()));
        let range = |index| Some(body(&lists[self.ranged.iter().position(|&own| own == index)?]));
        let (ranges, sides) = ((0..variables.len()).map(range).collect(), sides.iter().map(body).collect());
        ItemKind::Law(Law {
            variables,
            ranges,
            condition: Some(body(condition)).filter(|it| !is_true(it)),
            sides,
        })
    }

    /// Changes the body of each function of a law, given its index and the law's variables.
    pub(crate) fn change_law(&mut self, mut change: impl FnMut(usize, &[Name], &Expr) -> Expr) {
        let mut indices = 0..;
        if self.is_law {
            self.map(|function| {
                function.map(|body| change(indices.next().unwrap_or(0), function.bound_names(), body))
            });
        }
    }

    /// Whether it defines a name of the translator's own.
    pub(crate) fn is_helper(&self) -> bool {
        self.defined().is_some_and(|(name, _)| is_marked(name))
    }

    pub(crate) fn defined(&self) -> Option<(&Name, &Expr)> {
        self.kind.defined()
    }

    pub(crate) fn is_evaluated(&self) -> bool {
        self.kind.is_evaluated()
    }

    pub(crate) fn expressions(&self) -> Vec<&Expr> {
        self.kind.operands()
    }

    pub(crate) fn change(&mut self, mut change: impl FnMut(&Expr) -> Carried) -> Carried<()> {
        self.kind.operands_mut().try_for_each(|expr| change(expr).map(|changed| *expr = changed))
    }

    /// [`Entry::change`] for a change that cannot fail.
    pub(crate) fn map(&mut self, mut change: impl FnMut(&Expr) -> Expr) {
        let _ = self.change(|expr| Ok(change(expr)));
    }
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
                entries.push(Entry::new(kind, item.span, std::mem::take(&mut above)));
            }
            done = range.end;
        }
        let ending = gap(&mut entries, &format!("{}\n", text[done..].trim_end()));
        let heading = entries
            .first_mut()
            .and_then(|first| Some(first.above.drain(..first.above.rfind("\n\n")? + 2).collect()));
        Ok(Self {
            heading: heading.unwrap_or_default(),
            entries,
            ending,
            notation: program.notation,
            symbols: FxHashMap::default(),
        })
    }

    /// Changes every item, and collects a refusal for each that has one.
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
        self.entries.iter_mut().for_each(|entry| entry.map(&mut change));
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
}

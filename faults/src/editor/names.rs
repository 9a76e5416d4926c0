//! The names of a document: what each is, where it is defined, and which may be typed.

use std::ops::Range;

use lisp704_core::inner::{ExprInner, ItemKindInner, SessionInner, SpanInner, shorten};
use lisp704_core::text::Span;
use lisp704_core::{Expr, ItemKind, Kind, Name};

use super::{Document, manual};
use crate::format::SIGNS;
use crate::words::{is_in_word, place_of, words};

const LONGEST_DEFINITION: usize = 600;

pub struct Definition {
    pub name: Name,
    /// Its variables, if it is a function.
    pub variables: Option<Vec<Name>>,
    pub whole: Span,
    pub place_of_name: Span,
}

/// What may take the place of the text before the cursor.
pub struct Completion {
    pub replaced: Span,
    pub text: String,
    /// What has been typed, if that is no beginning of the text.
    pub typed: Option<&'static str>,
    pub detail: String,
    pub is_function: bool,
}

impl Document {
    /// The definitions, in their order.
    pub fn outline(&self) -> Vec<Definition> {
        let mut outline = Vec::new();
        for item in &self.program().items {
            let definitions = self.report.session.definitions(item);
            let mut from = item.span.range().start;
            for (name, value) in &definitions {
                // One DEFINE may have many, each of which stands after the value before it.
                let rest = item.span.part(from..item.span.range().end);
                let place_of_name = place_of(name, rest, self.sources());
                let is_inside = value.span.is_known() && value.span.range().end > place_of_name.range().end;
                let whole =
                    if definitions.len() > 1 && is_inside { place_of_name.to(value.span) } else { item.span };
                from = if is_inside { value.span.range().end } else { from };
                outline.push(Definition {
                    name: name.clone(),
                    variables: value.parameters().map(<[_]>::to_vec),
                    whole,
                    place_of_name,
                });
            }
        }
        outline
    }

    fn word_at(&self, byte: usize) -> Range<usize> {
        let (before, after) = self.text().split_at(self.text().floor_char_boundary(byte));
        before.trim_end_matches(is_in_word).len()
            ..self.text().len() - after.trim_start_matches(is_in_word).len()
    }

    /// The expressions of the item at this place.
    pub(super) fn expressions(&self, item: Span) -> Vec<Expr> {
        let items = &self.program().items;
        let Ok(index) = items.binary_search_by_key(&item.range().start, |own| own.span.range().start) else {
            return Vec::new();
        };
        self.report.session.meaning(&items[index]).iter().flatten().flat_map(ItemKind::expressions).collect()
    }

    /// The name at a byte. Capitals are a name only in a form.
    fn name_at(&self, byte: usize) -> Option<(Span, Name)> {
        let word = self.whole().part(self.word_at(byte));
        let is_constant = |part: &Expr| matches!(part.kind(), Kind::Constant(_)) && part.span.overlaps(word);
        let is_data =
            self.expressions(self.item_at(byte)).iter().any(|expr| expr.descendants().any(is_constant));
        let is_comment = self.program().comments.iter().any(|comment| comment.overlaps(word));
        (!word.range().is_empty() && !is_data && !is_comment)
            .then(|| (word, Name::new(self.sources().text(word))))
    }

    /// Where the variable is bound that a name at this place stands for.
    fn binding(&self, name: &Name, word: Span) -> Option<Span> {
        let item = self.item_at(word.range().start);
        let (expressions, is_form) =
            (self.expressions(item), self.text()[word.range()].starts_with(char::is_uppercase));
        // The variables of a heading or a law stand before the expression that they are bound in.
        let extent = |part: &Expr| {
            if !is_form && expressions.iter().any(|own| own.identity() == part.identity()) {
                item
            } else {
                part.span
            }
        };
        let binders =
            expressions.iter().flat_map(Expr::descendants).filter(|part| part.bound_names().contains(name));
        Some(place_of(name, binders.map(extent).filter(|span| span.overlaps(word)).last()?, self.sources()))
    }

    /// The definition that is in force at a place, or else the first.
    fn definition_of(&self, name: &Name, byte: usize) -> Option<Definition> {
        let (mut before, after): (Vec<_>, Vec<_>) = self
            .outline()
            .into_iter()
            .filter(|own| own.name == *name)
            .partition(|own| own.whole.range().start <= byte);
        before.pop().or(after.into_iter().next())
    }

    pub fn definition(&self, byte: usize) -> Option<Span> {
        let (word, name) = self.name_at(byte)?;
        self.binding(&name, word).or_else(|| Some(self.definition_of(&name, byte)?.place_of_name))
    }

    /// The name at a byte, and what there is to say of it in Markdown.
    pub fn hover(&self, byte: usize) -> Option<(Span, String)> {
        let (word, name) = self.name_at(byte)?;
        let text = if let Some(binding) = self.binding(&name, word) {
            format!("the variable `{name}`, bound in line {}", self.sources().place(binding)?.line)
        } else if let Some(definition) = self.definition_of(&name, byte) {
            // Indented, the user's text stays text, whatever marks it has.
            shorten(self.sources().text(definition.whole), LONGEST_DEFINITION)
                .lines()
                .map(|line| format!("    {line}\n"))
                .collect()
        } else {
            let [heading, meaning, example] = manual::line(self.dialect, &name)?;
            format!("{heading}: {meaning}\n\nFor example, {example}")
        };
        Some((word, text))
    }

    pub fn completions(&self, byte: usize) -> Vec<Completion> {
        let byte = self.text().floor_char_boundary(byte);
        let (before, start) = (&self.text()[..byte], self.word_at(byte).start);
        let typed = &before[start..];
        let sign = |(sign, spelling): (&str, &'static str)| {
            let length = if spelling.starts_with(typed) && !typed.is_empty() {
                typed.len()
            } else {
                before.ends_with(spelling).then_some(spelling.len())?
            };
            let replaced = self.whole().part(byte - length..byte);
            Some(Completion {
                replaced,
                text: sign.to_owned(),
                typed: Some(spelling),
                detail: spelling.to_owned(),
                is_function: false,
            })
        };
        let mut completions: Vec<Completion> = SIGNS.into_iter().filter_map(sign).collect();
        if typed.is_empty() && !completions.is_empty() {
            return completions;
        }
        let (item, outline) = (self.item_at(byte), self.outline());
        let mut names: Vec<Name> =
            outline.iter().map(|own| own.name.clone()).chain(self.report.session.names()).collect();
        let functions = names.len();
        // While an item is being typed it cannot be read, so any word in it may be a variable.
        let is_other = |(bytes, word): &(Range<usize>, &str)| {
            bytes.start != start && word.starts_with(char::is_lowercase)
        };
        names.extend(
            self.expressions(item).iter().flat_map(Expr::descendants).flat_map(Expr::bound_names).cloned(),
        );
        names.extend(words(self.text(), item.range()).filter(is_other).map(|(_, word)| Name::new(word)));
        let mut seen = rustc_hash::FxHashSet::default();
        for (index, name) in names.iter().enumerate().filter(|&(_, name)| seen.insert(name)) {
            let text = if typed.starts_with(char::is_uppercase) {
                name.symbol().to_owned()
            } else {
                name.to_string()
            };
            if text.starts_with(typed) {
                let detail = match outline.get(index) {
                    Some(own) => own.heading(),
                    None => manual::line(self.dialect, name)
                        .map_or_else(String::new, |[heading, ..]| heading.replace('`', "")),
                };
                completions.push(Completion {
                    replaced: self.whole().part(start..byte),
                    text,
                    typed: None,
                    detail,
                    is_function: index < functions,
                });
            }
        }
        completions
    }
}

impl Definition {
    /// `f[x; y]`
    pub fn heading(&self) -> String {
        let variables =
            self.variables.as_ref().map(|all| Vec::from_iter(all.iter().map(Name::to_string)).join("; "));
        format!("{}{}", self.name, variables.map(|all| format!("[{all}]")).unwrap_or_default())
    }
}

//! Warnings about text that can be read, but probably not as its writer meant.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::name_text;
use super::outline::Outline;
use super::{Sources, Span};
use crate::diagnostics::DiagnosticInner;
use crate::host::shorten;
use crate::program::ItemKindInner;
use crate::syntax::ExprInner;
use crate::{Datum, Diagnostic, Expr, Item, ItemKind, Kind, Name, Number, deeper};

const MOST_WARNINGS: usize = 20;
const OPERATORS: &str = "+-−*/×·∙.^<>=≠≤≥∧∨¬⊃→⟶!";
const TWO_ARROWS: &str = "write one kind of arrow throughout, or spell an atom exactly between bars";

/// A warning if one arrow is read as `→` although the source also has another.
pub(crate) fn mixed_arrows(outline: &Outline) -> Option<Diagnostic> {
    let spelling = |arrow: char| if arrow == '>' { "->".to_owned() } else { arrow.to_string() };
    let &(folded, place) = outline.arrows.iter().find(|(arrow, _)| !"→⟶>".contains(*arrow))?;
    let &(other, _) = outline.arrows.iter().find(|&&(arrow, _)| arrow != folded)?;
    let message = format!(
        "this source mixes the arrows `{folded}` and `{}`, and `{folded}` is read as `→`",
        spelling(other)
    );
    Some(Diagnostic::warning(message, place).with_hint(TWO_ARROWS))
}

/// What the sources read so far have shown, against which the next is checked.
#[derive(Default)]
pub(crate) struct Doubts {
    /// The defined names, and whether each is a constant.
    defined: FxHashMap<Name, bool>,
    /// The atoms, by their names less the blanks. `None` once a warning has been given.
    spellings: FxHashMap<String, Option<String>>,
    /// The first arrow seen in data, until a warning has been given.
    arrow: Option<Option<&'static str>>,
}

impl Doubts {
    /// The warnings about the items of one source.
    pub(crate) fn check(&mut self, items: &[Item], sources: &Sources) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        self.arrow = None;
        for item in items {
            for expr in item.kind.expressions() {
                in_constants(&expr, &mut Vec::new(), sources, &mut warnings);
            }
            if let (ItemKind::Form(Datum::Atom(_)), text) = (&item.kind, sources.text(item.span))
                && text.starts_with('|')
            {
                warnings.extend(
                    bars(text, &[])
                        .map(|(message, hint)| Diagnostic::warning(message, item.span).with_hint(hint)),
                );
            }
            warnings.extend(formula_as_side(item, sources));
            warnings.extend(dot_in_quotation(item, sources));
            warnings.extend(self.check_as_definition(item, sources));
            for atom in item.kind.atoms() {
                if let Datum::Atom(name) = &atom {
                    warnings.extend(self.twin(name, item.span));
                    warnings.extend(self.second_arrow(name, item.span));
                }
            }
            warnings.truncate(MOST_WARNINGS);
        }
        warnings
    }

    /// `last[l] = B`, where `l` is a constant, defines `last` and checks nothing.
    fn check_as_definition(&mut self, item: &Item, sources: &Sources) -> Option<Diagnostic> {
        let (name, value) = match &item.kind {
            ItemKind::Definition(name, value) => (name, value),
            ItemKind::Form(Datum::Pair(form)) if form.first.is("DEFINE") => {
                if let [Datum::Atom(name), value] = form.rest.elements().0[..] {
                    let is_function = matches!(value, Datum::Pair(pair) if pair.first.is("LAMBDA") || pair.first.is("LABEL"));
                    self.defined.insert(Name::of_symbol(name), !is_function);
                }
                return None;
            }
            _ => return None,
        };
        self.defined.insert(name.clone(), value.parameters().is_none());
        let Kind::Lambda(parameters, body) = value.kind() else { return None };
        let all_defined = parameters.iter().all(|own| self.defined.contains_key(own));
        let mut suspects = parameters
            .iter()
            .filter(|own| self.defined.get(own).is_some_and(|&is_constant| is_constant || all_defined))
            .peekable();
        suspects.peek().filter(|_| value.span.start == item.span.start)?;
        let used = body.free_names();
        let ignored = suspects.find(|own| !used.contains(own))?;
        let left = sources.text(item.span).split('=').next().unwrap_or_default().trim();
        let left = shorten(&left.replace('(', "[").replace(')', "]"), 60).into_owned();
        let message = format!(
            "this defines `{name}`: here `{ignored}` is a variable, which the body ignores, and not the `{ignored}` defined before"
        );
        Some(Diagnostic::warning(message, item.span).with_hint(format!(
            "for an equation, put the left side in square brackets: `[{left}] = …`; for a definition, rename the variable"
        )))
    }

    /// `P LU S` and `PLUS` are two atoms.
    fn twin(&mut self, name: &str, place: Span) -> Option<Diagnostic> {
        let squeezed =
            if name.contains(' ') { name.replace(' ', "").into() } else { std::borrow::Cow::from(name) };
        let Some(known) = self.spellings.get_mut(&*squeezed) else {
            self.spellings.insert(squeezed.into_owned(), Some(name.to_owned()));
            return None;
        };
        let other = known.take_if(|other| other != name && !squeezed.is_empty())?;
        let message = format!(
            "`{}` and `{}` are two atoms, which differ only by their blanks",
            shorten(name, 40),
            shorten(&other, 40)
        );
        Some(
            Diagnostic::warning(message, place)
                .with_hint(format!("if one atom is meant, write `{}` for both", shorten(&squeezed, 40))),
        )
    }

    /// In data an arrow is part of an atom, so its spelling counts.
    fn second_arrow(&mut self, name: &str, place: Span) -> Option<Diagnostic> {
        let own = ["→", "⟶", "->"].into_iter().find(|&arrow| name.contains(arrow))?;
        let other = self.arrow.get_or_insert(Some(own)).take_if(|other| *other != own)?;
        let message = format!(
            "this source mixes the arrows `{other}` and `{own}` in data, where they make different atoms"
        );
        Some(Diagnostic::warning(message, place).with_hint(TWO_ARROWS))
    }
}

fn in_constants(expr: &Expr, scope: &mut Vec<Name>, sources: &Sources, warnings: &mut Vec<Diagnostic>) {
    if let Some(datum) = expr.as_datum().filter(|_| warnings.len() < MOST_WARNINGS) {
        let text = sources.text(expr.span).trim_start_matches(['[', ' ']).trim_end_matches([']', ' ']);
        let doubt = match text.chars().next() {
            Some('\'') => Some(quotation(text)),
            Some('|') => bars(text, scope),
            Some('(') => variable_in_data(text, scope).or_else(|| joined_dot(datum, text)),
            _ => None,
        };
        warnings.extend(doubt.map(|(message, hint)| Diagnostic::warning(message, expr.span).with_hint(hint)));
    }
    let outer = scope.len();
    scope.extend_from_slice(expr.bound_names());
    for child in expr.children() {
        deeper(|| in_constants(child, scope, sources, warnings));
    }
    scope.truncate(outer);
}

/// A message and its mend.
type Doubt = (String, String);

fn quotation(text: &str) -> Doubt {
    let plain = shorten(&text[1..], 40).to_uppercase();
    (
        format!("in an M-expression, `{}` is the list (QUOTE, {plain})", shorten(text, 40)),
        format!("a constant stands for itself, and needs no quotation mark: write `{plain}`"),
    )
}

fn bars(text: &str, scope: &[Name]) -> Option<Doubt> {
    let inside = text.trim_matches('|').trim().replace('−', "-");
    let is_variable = name_text(&inside).is_ok_and(|(_, name)| scope.contains(&Name::new(name)));
    (is_variable || inside.starts_with('-') && Number::is_numeral(&inside)).then(|| {
        let inside = shorten(&inside, 40);
        (
            format!("here the bars spell the atom `{inside}`"),
            format!("for the absolute value, write `abs[{inside}]`"),
        )
    })
}

/// `(n - 1)` is a list of three atoms. So is `(x, y)` one of two, if every small word is a variable.
fn variable_in_data(text: &str, scope: &[Name]) -> Option<Doubt> {
    if scope.is_empty() || !text.contains(char::is_lowercase) {
        return None;
    }
    let code: String = text
        .lines()
        .flat_map(|line| line.split(';').next().unwrap_or(line).split('|').step_by(2))
        .collect::<Vec<_>>()
        .join(" ");
    let is_part = |next: char| next.is_alphanumeric() || next == '_';
    let is_operator = |next: char| OPERATORS.contains(next);
    let mut has_others = false;
    let (mut first_variable, mut beside_operator) = (None, None);
    for word in code.split(|next| !is_part(next)).filter(|word| word.starts_with(char::is_lowercase)) {
        let start = word.as_ptr() as usize - code.as_ptr() as usize;
        let (before, after) = (code[..start].trim_end(), code[start + word.len()..].trim_start());
        // The hyphen of `x-axis` joins two words of one atom.
        let is_compound = code[..start]
            .strip_suffix('-')
            .is_some_and(|other| other.ends_with(char::is_alphabetic) && has_others)
            || code[start + word.len()..]
                .strip_prefix('-')
                .and_then(|other| name_text(other).ok())
                .is_some_and(|(_, other)| !scope.contains(&Name::new(other)));
        if !scope.contains(&Name::new(word)) || is_compound {
            has_others = true;
            continue;
        }
        first_variable.get_or_insert(word);
        if before.ends_with(is_operator) || after.starts_with(is_operator) {
            beside_operator.get_or_insert(word);
        }
    }
    let word = beside_operator.or(first_variable.filter(|_| !has_others))?;
    let inside = shorten(text[1..].strip_suffix(')').unwrap_or(text), 60);
    let mend = match inside.contains(['·', '.']) {
        _ if beside_operator.is_none() => {
            "to put a variable's value in a list, build the list with a function, as in `list[x; y]`"
                .to_owned()
        }
        true => {
            format!("to compute, group with square brackets, `[{inside}]`, or make a pair with `cons[x; y]`")
        }
        false => format!("to compute, group with square brackets: `[{inside}]`"),
    };
    Some((
        format!(
            "these parentheses hold data, so `{word}` in them is not the variable but the atom {}",
            word.to_uppercase()
        ),
        mend,
    ))
}

/// `(A. B)` is no pair.
fn joined_dot(datum: &Datum, text: &str) -> Option<Doubt> {
    let written = text.match_indices('.').filter(|&(at, _)| {
        text[at + 1..].starts_with(char::is_whitespace)
            && !text[at + 1..].trim_start().starts_with([')', ','])
    });
    let words: FxHashSet<String> = written
        .filter_map(|(at, _)| {
            text[..=at].rsplit(|next: char| next.is_whitespace() || "(,".contains(next)).next()
        })
        .map(str::to_uppercase)
        .collect();
    let word = datum.leaves().filter(|_| !words.is_empty()).find_map(|leaf| match leaf {
        Datum::Atom(name) => name.split(' ').find(|word| word.len() > 1 && words.contains(*word)),
        _ => None,
    })?;
    let (word, stem) = (shorten(word, 40), shorten(&word[..word.len() - 1], 40));
    Some((
        format!("the dot is part of the atom `{word}`, and makes no pair"),
        format!("for a pair, put a blank before the dot: `({stem} . …)`"),
    ))
}

/// The same in a form's quotations. Elsewhere in a form, a name such as `eval.` is usual.
fn dot_in_quotation(item: &Item, sources: &Sources) -> Option<Diagnostic> {
    let (ItemKind::Form(form), true) = (&item.kind, sources.text(item.span).contains(". ")) else {
        return None;
    };
    let mut waiting = vec![form];
    while let Some(part) = waiting.pop() {
        match part.elements().0[..] {
            [head, quoted @ Datum::Pair(pair)] if head.is("QUOTE") => {
                if let Some((message, hint)) =
                    joined_dot(quoted, sources.text(pair.span)).filter(|_| quoted.elements().0.len() <= 2)
                {
                    return Some(Diagnostic::warning(message, pair.span).with_hint(hint));
                }
            }
            ref parts => waiting.extend(parts),
        }
    }
    None
}

/// `(3 + 4) = 7` compares a list with a number.
fn formula_as_side(item: &Item, sources: &Sources) -> Option<Diagnostic> {
    let ItemKind::Equation(left, right) = &item.kind else { return None };
    let inside = sources.text(left.span).strip_prefix('(')?.strip_suffix(')')?;
    let is_arithmetic = inside.contains(|next| "+-*/×^<>≤≥".contains(next))
        && inside
            .chars()
            .all(|next| next.is_ascii_digit() || OPERATORS.contains(next) || " ()".contains(next));
    (is_arithmetic && left.as_datum().is_some() && right.as_datum().is_some()).then(|| {
        Diagnostic::warning("these parentheses hold data, so nothing in them is computed", left.span)
            .with_hint(format!("to compute, group with square brackets: `[{}]`", shorten(inside, 60)))
    })
}

//! The notation of the paper's section 2, which has parentheses where section 3 has square brackets.
//!
//! From section 3 on, parentheses hold data. They hold a formula only where data would make no
//! sense: see [`Grammar::formula`].

use nom::Parser;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::char;
use nom::combinator::not;

use super::formula_notes::{Extent, Formulas, SUPERSCRIPTS, is_superscript};
use super::grammar::{Grammar, Standing, name_text, sign};
use super::signs::{COMPARISON, arrow, infix, precedence};
use super::{Parsed, SyntaxError};
use crate::{Datum, Expr, Kind, Name, Number, Operator};

/// What was read and the rest of the text, or `None` if the text is of another kind.
type Tried<'a, T> = Result<Option<(&'a str, T)>, nom::Err<SyntaxError<'a>>>;

fn exclamation(text: &str) -> Parsed<'_, (char, ())> {
    (char('!'), not(char('='))).parse(text)
}

/// Whether the item has no square bracket, and has a call, λ, label or `!` outside all parentheses.
pub(super) fn is_formula(item: &str) -> bool {
    let (mut depth, mut in_bars, mut is_found) = (0_usize, false, false);
    for (at, character) in item.match_indices(['[', '(', ')', '|', '!']) {
        let is_outside = depth == 0;
        let word = || {
            let before = item[..at].trim_end();
            &before
                [before.trim_end_matches(|last: char| last.is_alphanumeric() || "_'".contains(last)).len()..]
        };
        match character {
            "[" if !in_bars => return false,
            "|" => in_bars = !in_bars,
            _ if in_bars => {}
            "(" => {
                is_found |= is_outside && word().starts_with(char::is_lowercase) && word() != "where";
                depth += 1;
            }
            ")" => depth = depth.saturating_sub(1),
            _ if !is_outside || exclamation(&item[at..]).is_err() => {}
            _ => {
                is_found |= item[..at].ends_with(|last: char| last.is_alphanumeric() || last == ')')
                    && !word().starts_with('\'')
            }
        }
    }
    is_found
}

/// Whether the operands of the sign must be numbers.
fn is_numerical(operator: Operator) -> bool {
    !operator.is_connective() && !matches!(operator, Operator::Equal | Operator::NotEqual)
}

fn is_proposition(expr: &Expr) -> bool {
    matches!(expr.kind(), Kind::Operation(sign, _) if precedence(*sign) <= COMPARISON)
}

impl<'a> Grammar<'a, '_> {
    fn extent(&self) -> Extent {
        self.formulas.map_or(Extent::Nowhere, |formulas| formulas.extent.get())
    }

    pub(super) fn in_formula(&self) -> bool {
        self.extent() > Extent::Nowhere
    }

    /// Reads with at least so much in section 2's notation.
    pub(super) fn within<T>(&self, extent: Extent, read: impl FnOnce() -> T) -> T {
        let Some(formulas) = self.formulas else { return read() };
        let outer = formulas.extent.replace(extent.max(self.extent()));
        let result = read();
        formulas.extent.set(outer);
        result
    }

    fn offset(&self, text: &str) -> u32 {
        self.reading.span_of(text).start
    }

    /// Whether the text starts with a parenthesis that has been found to hold a formula.
    pub(super) fn opens_formula(&self, text: &str) -> bool {
        text.starts_with('(')
            && self.formulas.is_some_and(|formulas| {
                let at = self.offset(text);
                formulas.found.borrow().iter().rev().find(|&&open| open <= at) == Some(&at)
            })
    }

    /// The text after a `(` that opens a part of a formula.
    pub(super) fn open_formula(&self, text: &'a str) -> Result<&'a str, nom::Err<SyntaxError<'a>>> {
        let rest = self.need("(", "`(`", text)?;
        if let Some(formulas) = self.formulas {
            formulas.found.borrow_mut().push(self.offset(text.trim_start()));
        }
        Ok(rest)
    }

    /// `(x, y)`
    pub(super) fn round_variables(&self, text: &'a str) -> Parsed<'a, Vec<Name>> {
        self.until(")", self.open_formula(text)?, |_, text| self.variable(text))
    }

    /// An operand in section 2's notation, if one stands here.
    pub(super) fn formula(&self, text: &'a str, place: Standing) -> Tried<'a, Expr> {
        let Some(formulas) = self.formulas else { return Ok(None) };
        if text.starts_with('(') {
            return self.parenthesised(formulas, text, place);
        }
        if text.starts_with('|') {
            return Ok(self.absolute_value(text, place));
        }
        if text.starts_with('{') && (self.in_formula() || place.after == Some(Operator::Power)) {
            return self.braced(text).map(Some);
        }
        let Ok((rest, word)) = name_text.or(tag("λ")).parse(text) else { return Ok(None) };
        let (rest, kind) = match word {
            "λ" | "lambda" if self.in_formula() && sign("(")(rest).is_ok() => {
                let (rest, variables) = self.round_variables(self.open_formula(rest)?)?;
                let (rest, body) = self.body(")", &variables, rest)?;
                (rest, Kind::Lambda(variables, body))
            }
            "label" if self.in_formula() && sign("(")(rest).is_ok() => {
                let (rest, name) = self.variable(self.open_formula(rest)?)?;
                let (rest, body) = self.body(")", std::slice::from_ref(&name), rest)?;
                (rest, Kind::Label(name, body))
            }
            _ if let Some(at) = word.find(is_superscript)
                && !self.is_in_scope(&Name::new(word))
                && !formulas.defined.borrow().contains(&Name::new(word)) =>
            {
                (&text[at..], Kind::Name(Name::new(&word[..at])))
            }
            _ => return Ok(None),
        };
        Ok(Some(self.node(text, rest, kind)))
    }

    /// The operator of which something is an operand, and whether it is that operator's last.
    fn role(&self, place: Standing, rest: &'a str) -> Option<(Operator, bool)> {
        let next = infix(rest.trim_start()).ok().map(|(_, sign)| sign);
        match (place.operator(rest), place.after) {
            _ if self.raises(rest) => Some((Operator::Power, false)),
            (Some((_, sign)), _) => Some((sign, false)),
            (_, before) => before.map(|sign| (sign, sign != Operator::Not && next != Some(sign))),
        }
    }

    /// The parentheses that open the text, if they hold a formula.
    fn parenthesised(&self, formulas: &Formulas<'_>, text: &'a str, place: Standing) -> Tried<'a, Expr> {
        let read = || {
            self.within(Extent::Inside, || {
                self.enclosed(")", text, self.open_formula(text)?, Standing::WHOLE)
            })
        };
        let read_if = |is_wanted: &dyn Fn(&Expr) -> bool| {
            Ok(self.attempt(|| read().ok().filter(|(_, expr)| is_wanted(expr))))
        };
        if self.extent() == Extent::Throughout {
            return read().map(Some);
        }
        let index = formulas.parentheses.binary_search_by_key(&self.offset(text), |pair| pair.open);
        let Some(pair) = index.ok().map(|index| formulas.parentheses[index]) else { return Ok(None) };
        let Some(rest) = pair.close.checked_sub(pair.open).and_then(|length| text.get(length as usize + 1..))
        else {
            return Ok(None);
        };
        let is_doubled = || {
            self.in_formula()
                && self.reading.code[..pair.open as usize].trim_end().ends_with('(')
                && sign(")")(rest).is_ok()
        };
        // `(A, B) + 1` has a list where a number belongs, but `(x +) · 2` is a formula with a slip.
        let read_unless_data = || {
            self.is_too_deep.set(false);
            let mut mistake = None;
            let formula = self.attempt(|| read().map_err(|own| mistake = Some(own)).ok());
            let is_formula =
                || self.is_too_deep.get() || text[..text.len() - rest.len()].contains(char::is_lowercase);
            mistake.filter(|_| is_formula()).map_or(Ok(formula), Err)
        };
        match self.role(place, rest) {
            Some((operator, _)) if is_numerical(operator) => read_unless_data(),
            Some((operator, false)) if operator.is_connective() => read_unless_data(),
            Some((operator, true)) if operator.is_connective() => {
                read_if(&|expr| is_proposition(expr) || self.is_conditional(expr))
            }
            None if is_doubled() => read().map(Some),
            None if !(place.is_whole && pair.has_arrow) => Ok(None),
            // Reading inner clauses both ways, at every level, would take quadratic time or worse.
            None if formulas.is_skimming.get() => {
                Ok(Some(self.node(text, rest, Kind::Conditional(Vec::new()))))
            }
            // A mistake in a later clause must not turn the whole into data.
            None if self.starts_conditional(formulas, &text[1..]) => read().map(Some),
            None if self.skim(formulas, read).is_ok_and(|(_, expr)| self.is_conditional(&expr)) => {
                read_if(&|_| true)
            }
            _ => Ok(None),
        }
    }

    /// Whether a test shows that its clauses are a conditional, and no list such as `(P → Q, Q → R)`.
    fn is_telling(&self, test: &Expr) -> bool {
        let tells = |part: &Expr| match part.kind() {
            Kind::Name(name) => self.is_in_scope(name),
            Kind::Operation(operator, _) => precedence(*operator) == COMPARISON,
            _ => false,
        };
        tells(test) || is_proposition(test) && test.descendants().any(tells)
    }

    fn is_conditional(&self, expr: &Expr) -> bool {
        matches!(expr.kind(), Kind::Conditional(clauses) if clauses.iter().any(|(test, _)| self.is_telling(test)))
    }

    /// Reads ahead, passing over any conditionals within.
    fn skim<T>(&self, formulas: &Formulas<'_>, read: impl FnOnce() -> T) -> T {
        formulas.is_skimming.set(true);
        let result = self.peek(read);
        formulas.is_skimming.set(false);
        result
    }

    fn starts_conditional(&self, formulas: &Formulas<'_>, text: &'a str) -> bool {
        self.skim(formulas, || self.within(Extent::Inside, || self.expression(text)))
            .is_ok_and(|(rest, test)| arrow(rest.trim_start()).is_ok() && self.is_telling(&test))
    }

    /// TeX's `{e}` and `{a \over b}`.
    fn braced(&self, text: &'a str) -> Parsed<'a, Expr> {
        let (rest, above) = self.expression(&text[1..])?;
        let Ok((rest, _)) = sign("\\over")(rest) else { return Ok((self.need("}", "`}`", rest)?, above)) };
        let (rest, below) = self.expression(rest)?;
        Ok(self.node(
            text,
            self.need("}", "`}`", rest)?,
            Kind::Operation(Operator::Quotient, vec![above, below]),
        ))
    }

    /// `|e|`, where the bars cannot be meant to spell an atom.
    fn absolute_value(&self, text: &'a str, place: Standing) -> Option<(&'a str, Expr)> {
        self.attempt(|| {
            let (rest, inside) = self.within(Extent::Throughout, || self.expression(&text[1..])).ok()?;
            let (rest, _) = sign("|")(rest).ok()?;
            let is_operand = self.role(place, rest).is_some_and(|(operator, _)| is_numerical(operator));
            (self.in_formula() || is_operand)
                .then(|| self.node(text, rest, Kind::Call(Name::new("abs").into(), vec![inside])))
        })
    }

    /// The dialect's constant, but a number ends where its exponent starts.
    pub(super) fn plain_constant(&self, text: &'a str) -> Parsed<'a, Datum> {
        let numeral = self.formulas.and_then(|_| crate::data::numeral(text).ok());
        match numeral.filter(|(rest, _)| rest.starts_with(is_superscript)) {
            Some((rest, digits)) => (self.constants.read)(digits).map(|(_, number)| (rest, number)),
            None => (self.constants.read)(text),
        }
    }

    /// Whether an exponent or `!` starts the text.
    pub(super) fn raises(&self, text: &'a str) -> bool {
        sign("^")(text).is_ok()
            || self.formulas.is_some() && (text.starts_with(is_superscript) || exclamation(text).is_ok())
    }

    /// `(x, y)`, `²` or `!` after an operand.
    pub(super) fn suffix(&self, operand: &Expr, text: &'a str) -> Tried<'a, Kind> {
        let suffixed = if self.formulas.is_none() {
            return Ok(None);
        } else if let Ok((rest, _)) = exclamation(text) {
            (rest, Kind::Call(Name::new("factorial").into(), vec![operand.clone()]))
        } else if let Ok((rest, raised)) = take_while1::<_, _, ()>(is_superscript)(text) {
            let digit = |raised| {
                SUPERSCRIPTS.chars().zip('0'..).find(|&(own, _)| own == raised).map(|(_, digit)| digit)
            };
            let exponent = Number::parse(&raised.chars().filter_map(digit).collect::<String>());
            let exponent = Datum::Number(exponent.unwrap_or(Number::Small(1))).into();
            (rest, Kind::Operation(Operator::Power, vec![operand.clone(), exponent]))
        } else if self.in_formula() && sign("(")(text).is_ok() {
            if matches!(operand.kind(), Kind::Constant(_) | Kind::Operation(..)) {
                return SyntaxError::before(text.trim_start(), "an operator is missing before this `(`")
                    .hint("a product needs its sign, as in `0.5 · (x + y)`")
                    .fail();
            }
            let (rest, arguments) =
                self.until(")", self.open_formula(text)?, |_, text| self.expression(text))?;
            (rest, Kind::Call(operand.clone(), arguments))
        } else {
            return Ok(None);
        };
        self.sink(text)?;
        Ok(Some(suffixed))
    }
}

//! The grammar of M-expressions, which is the same in every dialect (paper §3b, memo §2.3–2.7).

use std::cell::{Cell, RefCell};

use nom::Parser;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{not, opt, recognize};
use nom::sequence::terminated;

use super::formula_notes::Formulas;
use super::mistakes::{expected, missing_arrow, mixed_case};
use super::signs::{COMPARISON, arrow, infix, minus, negation, precedence};
use super::{Parsed, Reading, SyntaxError};
use crate::diagnostics::Proposal;
use crate::host::shorten;
use crate::syntax::ExprInner;
use crate::{Constant, Datum, Expr, Kind, Name, Operator, Rules, Statement, deeper};

/// The one part of an M-expression that is a dialect's own.
pub(crate) struct Constants<'a, 'r> {
    pub(crate) dialect: &'static str,
    pub(crate) has_strings: bool,
    pub(crate) has_bare_labels: bool,
    pub(crate) read: &'r dyn Fn(&'a str) -> Parsed<'a, Datum>,
    pub(crate) operand: &'r dyn Fn(Datum) -> Datum,
}

pub(crate) struct Grammar<'a, 'r> {
    pub(super) constants: &'r Constants<'a, 'r>,
    pub(super) reading: &'r Reading<'a>,
    pub(super) rules: Rules,
    /// Absent if the dialect's parentheses hold nothing but data.
    pub(super) formulas: Option<&'r Formulas<'r>>,
    /// The variables of the place being read.
    scope: RefCell<Vec<Name>>,
    depth: Cell<u32>,
    /// The depth of the deepest part of the expression being read.
    deepest: Cell<u32>,
    in_prog: Cell<bool>,
    /// The last mistake was that of being nested too deeply.
    pub(super) is_too_deep: Cell<bool>,
}

/// Where an expression stands, which decides how far it reaches and what parentheses hold there.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    /// It reaches over the operators that bind at least so tightly.
    pub(super) loosest: u8,
    /// The operator before it.
    pub(super) after: Option<Operator>,
    /// It is a whole item, side or body.
    pub(super) is_whole: bool,
    /// It is part of a side of a chain, so it ends at `=`.
    pub(super) in_side: bool,
}

impl Standing {
    pub(super) const WHOLE: Self = Self { loosest: 0, after: None, is_whole: true, in_side: false };

    /// The infix operator at the start of the text, if the expression reaches over it.
    pub(super) fn operator(self, text: &str) -> Option<(&str, Operator)> {
        infix(text.trim_start()).ok().filter(|&(_, sign)| {
            precedence(sign) >= self.loosest && !(self.in_side && sign == Operator::Equal)
        })
    }

    fn operand_of(self, sign: Operator) -> Self {
        let leans_right =
            matches!(sign, Operator::Implies | Operator::Power | Operator::Not | Operator::Minus);
        Self {
            loosest: precedence(sign) + u8::from(!leans_right),
            after: Some(sign),
            is_whole: false,
            ..self
        }
    }
}

fn is_small_letter(character: char) -> bool {
    character.is_lowercase() && character != 'λ'
}

/// A run of small letters, digits and underscores that starts with a letter.
pub(super) fn name_text(text: &str) -> Parsed<'_, &str> {
    let more = take_while(|next: char| is_small_letter(next) || next.is_numeric() || next == '_');
    recognize((satisfy(is_small_letter), more)).parse(text)
}

/// Whether an M-expression can spell the name.
pub fn is_name(name: &Name) -> bool {
    let spelling = name.symbol().to_lowercase();
    name_text(&spelling).is_ok_and(|(rest, _)| rest.is_empty()) && Name::new(&spelling) == *name
}

/// A sign, after any blanks.
pub(super) fn sign<'a>(spelling: &'static str) -> impl Fn(&'a str) -> Parsed<'a, &'a str> {
    move |text| tag(spelling)(text.trim_start())
}

pub(super) fn separator(text: &str) -> Parsed<'_, char> {
    one_of(";,")(text.trim_start())
}

impl<'a, 'r> Grammar<'a, 'r> {
    pub(crate) fn new(
        constants: &'r Constants<'a, 'r>,
        rules: Rules,
        reading: &'r Reading<'a>,
        formulas: Option<&'r Formulas<'r>>,
    ) -> Self {
        Self {
            constants,
            reading,
            rules,
            formulas,
            scope: RefCell::default(),
            depth: Cell::new(0),
            deepest: Cell::new(0),
            in_prog: Cell::new(false),
            is_too_deep: Cell::new(false),
        }
    }

    pub(super) fn node(&self, start: &'a str, rest: &'a str, kind: Kind) -> (&'a str, Expr) {
        (rest, Expr::new(kind, self.reading.span(start, rest)))
    }

    fn deepen(&self, text: &'a str) -> Result<(), nom::Err<SyntaxError<'a>>> {
        self.depth.set(self.depth.get() + 1);
        self.reach(self.depth.get(), text)
    }

    /// What has been read becomes the first part of something, and so lies one level deeper.
    pub(super) fn sink(&self, text: &'a str) -> Result<(), nom::Err<SyntaxError<'a>>> {
        self.reach(self.deepest.get() + 1, text)
    }

    fn reach(&self, depth: u32, text: &'a str) -> Result<(), nom::Err<SyntaxError<'a>>> {
        self.deepest.set(self.deepest.get().max(depth));
        let most = self.reading.limits.nesting;
        let has_room = crate::host::has_room_for(depth as usize);
        self.is_too_deep.set(!has_room || depth > most);
        if !has_room {
            return SyntaxError::before(text, crate::Limit::HostStack(depth).to_string()).fail();
        }
        if depth <= most {
            return Ok(());
        }
        SyntaxError::before(text, format!("expressions are nested more than {most} deep here"))
            .proposing("only data in parentheses may be nested to any depth", Proposal::limit("max-nesting"))
            .fail()
    }

    pub(super) fn need(
        &self,
        spelling: &'static str,
        what: &str,
        text: &'a str,
    ) -> Result<&'a str, nom::Err<SyntaxError<'a>>> {
        sign(spelling)(text).map_or_else(|_| expected(what, text), |(rest, _)| Ok(rest))
    }

    /// Reads with more variables in scope.
    pub(super) fn binding<T>(&self, variables: &[Name], read: impl FnOnce() -> T) -> T {
        let outer = self.scope.borrow().len();
        self.scope.borrow_mut().extend_from_slice(variables);
        let result = read();
        self.scope.borrow_mut().truncate(outer);
        result
    }

    pub(super) fn is_in_scope(&self, name: &Name) -> bool {
        self.scope.borrow().contains(name)
    }

    /// Tries one reading of a text. If that fails or is not wanted, it leaves no trace.
    pub(super) fn attempt<T>(&self, read: impl FnOnce() -> Option<T>) -> Option<T> {
        self.undo_unless(Option::is_some, read)
    }

    /// Reads ahead, and leaves no trace.
    pub(super) fn peek<T>(&self, read: impl FnOnce() -> T) -> T {
        self.undo_unless(|_| false, read)
    }

    fn undo_unless<T>(&self, is_kept: fn(&T) -> bool, read: impl FnOnce() -> T) -> T {
        let (depth, deepest, in_prog) = (self.depth.get(), self.deepest.get(), self.in_prog.get());
        let found = self.formulas.map(Formulas::count);
        let result = read();
        if !is_kept(&result) {
            self.depth.set(depth);
            self.deepest.set(deepest);
            self.in_prog.set(in_prog);
            if let Some((formulas, count)) = self.formulas.zip(found) {
                formulas.forget_after(count);
            }
        }
        result
    }

    pub(super) fn expression(&self, text: &'a str) -> Parsed<'a, Expr> {
        self.expression_at(text, Standing::default())
    }

    pub(super) fn expression_at(&self, text: &'a str, place: Standing) -> Parsed<'a, Expr> {
        let text = text.trim_start();
        if self.rules.program_feature
            && let Ok((rest, name)) = terminated(name_text, sign(":=")).parse(text)
        {
            self.deepen(text)?;
            let (rest, value) = deeper(|| self.expression(rest))?;
            self.depth.set(self.depth.get() - 1);
            return Ok(self.node(text, rest, Kind::Assign(Name::new(name), value)));
        }
        self.operation(text, place)
    }

    /// Operands, joined by the operators that the place admits.
    fn operation(&self, text: &'a str, place: Standing) -> Parsed<'a, Expr> {
        let text = text.trim_start();
        let (depth, beside) = (self.depth.get(), self.deepest.take());
        self.deepen(text)?;
        let (mut rest, mut left) = deeper(|| self.prefixed(text, place))?;
        while let Some((after, operator)) = place.operator(rest) {
            self.sink(rest)?;
            let mut operands = vec![left];
            let mut next = Some(after);
            while let Some(after) = next {
                let (after, right) = deeper(|| self.operation(after, place.operand_of(operator)))?;
                operands.push(right);
                rest = after;
                let again =
                    place.operator(rest).filter(|&(_, sign)| precedence(sign) == precedence(operator));
                if again.is_some() && precedence(operator) == COMPARISON {
                    return SyntaxError::before(rest.trim_start(), "comparisons cannot be chained here")
                        .hint("join them with `∧`, or put one of them in square brackets: [a = b] = T")
                        .fail();
                }
                next = again.filter(|_| operator.is_connective()).map(|(after, _)| after);
            }
            left = self.node(text, rest, Kind::Operation(operator, operands)).1;
        }
        self.depth.set(depth);
        self.deepest.set(self.deepest.get().max(beside));
        Ok((rest, left))
    }

    fn prefixed(&self, text: &'a str, place: Standing) -> Parsed<'a, Expr> {
        // The sign of −3 is the number's own, but −3² is the negative of a square.
        let is_constant = || self.plain_constant(text).is_ok_and(|(rest, _)| !self.raises(rest));
        let (rest, operator) = match (negation(text), minus(text)) {
            (Ok((rest, _)), _) => (rest, Operator::Not),
            (_, Ok((rest, _))) if arrow(text).is_err() && !is_constant() => (rest, Operator::Minus),
            _ => return self.applied(text, place),
        };
        let (rest, operand) = self.operation(rest, place.operand_of(operator))?;
        Ok(self.node(text, rest, Kind::Operation(operator, vec![operand])))
    }

    /// An operand and what follows it: lists of arguments, exponents and `!`.
    fn applied(&self, text: &'a str, place: Standing) -> Parsed<'a, Expr> {
        let formula = self.formula(text, place)?;
        let (mut rest, mut function) = formula.map_or_else(|| self.operand(text), Ok)?;
        loop {
            let (after, kind) = if let Ok((after, _)) = sign("[")(rest) {
                self.sink(rest)?;
                let (after, arguments) = self.arguments(after)?;
                (after, Kind::Call(function, arguments))
            } else if let Some(suffixed) = self.suffix(&function, rest)? {
                suffixed
            } else {
                return Ok((rest, function));
            };
            (rest, function) = self.node(text, after, kind);
        }
    }

    /// `a; b]`
    fn arguments(&self, text: &'a str) -> Parsed<'a, Vec<Expr>> {
        self.until("]", text, |earlier, text| {
            let (rest, argument) = self.expression(text)?;
            if arrow(rest.trim_start()).is_ok() {
                return self.arrow_among(earlier, &argument);
            }
            Ok((rest, argument))
        })
    }

    /// What follows the separator after an element.
    fn past_separator(&self, closer: &str, text: &'a str) -> Result<&'a str, nom::Err<SyntaxError<'a>>> {
        let wanted = if closer == "]" { "`;` or `]`" } else { "`,` or `)`" };
        separator(text).map_or_else(|_| expected(wanted, text), |(rest, _)| Ok(rest))
    }

    /// Elements with separators between, up to and including the closer. Each is read knowing those before it.
    pub(super) fn until<T>(
        &self,
        closer: &'static str,
        mut text: &'a str,
        element: impl Fn(&[T], &'a str) -> Parsed<'a, T>,
    ) -> Parsed<'a, Vec<T>> {
        let mut elements = Vec::new();
        loop {
            if let Ok((rest, _)) = sign(closer)(text) {
                return Ok((rest, elements));
            }
            if !elements.is_empty() {
                text = self.past_separator(closer, text)?;
            }
            let (rest, next) = element(&elements, text)?;
            elements.push(next);
            text = rest;
        }
    }

    pub(super) fn variables(&self, text: &'a str) -> Parsed<'a, Vec<Name>> {
        self.until("]", self.need("[", "`[` and a list of variables", text)?, |_, text| self.variable(text))
    }

    pub(super) fn variable(&self, text: &'a str) -> Parsed<'a, Name> {
        name_text.map(Name::new).parse(text.trim_start()).or_else(|_| expected("a name in lower case", text))
    }

    fn operand(&self, text: &'a str) -> Parsed<'a, Expr> {
        if let Ok((rest, _)) = sign("[")(text) {
            return self.enclosed("]", text, rest, Standing::default());
        }
        let (rest, word) = opt(name_text.or(tag("λ"))).parse(text)?;
        let Some(word) = word else { return self.constant(text) };
        if rest.starts_with(char::is_alphabetic) {
            return mixed_case(text);
        }
        if let Some((rest, name)) = self.split_name(word, rest) {
            return Ok(self.node(text, rest, Kind::Name(name)));
        }
        let (rest, kind) = match (word, sign("[")(rest)) {
            ("λ" | "lambda", Ok((rest, _))) => {
                let (rest, variables) = self.variables(rest)?;
                let (rest, body) = self.body("]", &variables, rest)?;
                (rest, Kind::Lambda(variables, body))
            }
            ("λ", _) => return expected("`[` after λ, as in λ[[x; y]; e]", rest),
            ("label", Ok((rest, _))) => {
                let (rest, name) = self.variable(rest)?;
                let (rest, body) = self.body("]", std::slice::from_ref(&name), rest)?;
                (rest, Kind::Label(name, body))
            }
            ("prog", Ok((rest, _))) if sign("[")(rest).is_ok() => self.prog(word, rest)?,
            ("go", Ok((rest, _))) if self.in_prog.get() => {
                let (rest, label) = label(rest.trim_start()).or_else(|_| expected("a label", rest))?;
                (self.need("]", "`]`", rest)?, Kind::Go(label))
            }
            ("return", Ok((rest, _))) if self.in_prog.get() => {
                let (rest, value) = self.expression(rest)?;
                (self.need("]", "`]`", rest)?, Kind::Return(value))
            }
            _ => (rest, Kind::Name(Name::new(word))),
        };
        Ok(self.node(text, rest, kind))
    }

    /// `; e]`, where `e` sees the variables.
    pub(super) fn body(&self, closer: &'static str, variables: &[Name], text: &'a str) -> Parsed<'a, Expr> {
        let (rest, _) = separator(text).or_else(|_| expected("`;` and an expression", text))?;
        let (rest, body) = self.binding(variables, || self.expression_at(rest, Standing::WHOLE))?;
        if arrow(rest.trim_start()).is_ok() {
            return self.unopened_conditional(&body);
        }
        Ok((self.need(closer, if closer == "]" { "`]`" } else { "`)`" }, rest)?, body))
    }

    /// A conditional, or an expression that is only grouped. `place` is that of its values.
    pub(super) fn enclosed(
        &self,
        closer: &'static str,
        start: &'a str,
        text: &'a str,
        place: Standing,
    ) -> Parsed<'a, Expr> {
        let (mut rest, mut test) = self.expression_at(text, place)?;
        if let Ok((rest, _)) = sign(closer)(rest) {
            test.span = self.reading.span(start, rest);
            return Ok((rest, test));
        }
        if separator(rest).is_ok() {
            return missing_arrow(closer, rest);
        }
        let mut clauses = Vec::new();
        loop {
            let (after, _) = arrow(rest.trim_start()).or_else(|_| expected("`→` after the test", rest))?;
            let (after, value) = self.expression_at(after, place)?;
            if closer == "]" && arrow(after.trim_start()).is_ok() {
                return self.second_arrow(&value);
            }
            if closer == "]" && name_text(after.trim_start()).is_ok() {
                return SyntaxError::before(after.trim_start(), "a `;` is missing before this")
                    .hint("a `;` stands between two clauses; or else an operator or a `]` is missing")
                    .fail();
            }
            clauses.push((test, value));
            if let Ok((after, _)) = (opt(separator), sign(closer)).parse(after) {
                return Ok(self.node(start, after, Kind::Conditional(clauses)));
            }
            (rest, test) = self.expression(self.past_separator(closer, after)?)?;
        }
    }

    fn prog(&self, word: &'a str, text: &'a str) -> Parsed<'a, Kind> {
        if !self.rules.program_feature {
            let message = format!("{} has no program feature", self.constants.dialect);
            return SyntaxError::new(word, message).hint("write the loop as a recursive function").fail();
        }
        let (rest, variables) = self.variables(text)?;
        let outer = self.in_prog.replace(true);
        let (rest, statements) = self.binding(&variables, || self.statements(rest))?;
        self.in_prog.set(outer);
        Ok((self.need("]", "`]`", rest)?, Kind::Prog(variables, statements)))
    }

    fn statements(&self, mut rest: &'a str) -> Parsed<'a, Vec<Statement>> {
        let mut statements = Vec::new();
        while sign("]")(rest).is_err() {
            rest = self.past_separator("]", rest)?;
            while let Some((after, name)) = self.statement_label(rest.trim_start()) {
                statements.push(Statement::Label(name));
                rest = after;
            }
            if !rest.trim_start().starts_with([']', ';']) {
                let (after, action) = self.expression(rest)?;
                statements.push(Statement::Do(action));
                rest = after;
            }
        }
        Ok((rest, statements))
    }

    /// `A:`, or in LISP 1.5's manual just `A`, before a statement or standing alone.
    fn statement_label(&self, text: &'a str) -> Option<(&'a str, Name)> {
        let with_colon = terminated(label, (sign(":"), not(char('=')))).parse(text).ok();
        with_colon.or_else(|| {
            let (rest, name) = label(text).ok().filter(|_| self.constants.has_bare_labels)?;
            let is_in_capitals = text.starts_with(char::is_uppercase) && text.starts_with(name.symbol());
            let ends_here =
                rest.trim_start().starts_with(|next: char| next.is_lowercase() || "[;]".contains(next));
            (is_in_capitals && ends_here).then_some((rest, name))
        })
    }

    /// `f irst[`, as the paper's PDF gives `first[`.
    fn split_name(&self, start: &str, text: &'a str) -> Option<(&'a str, Name)> {
        let (rest, end) =
            name_text(text.strip_prefix(' ')?).ok().filter(|(rest, _)| rest.starts_with('['))?;
        let name = Name::new(&[start, end].concat());
        self.rules.elementary_named(&name, self.reading.mode).map(|_| (rest, name))
    }

    fn constant(&self, text: &'a str) -> Parsed<'a, Expr> {
        let (rest, datum) = match self.plain_constant(text) {
            Err(nom::Err::Error(_)) => return expected("an expression", text),
            other => other?,
        };
        let written = &text[..text.len() - rest.len()];
        if written.starts_with(char::is_alphanumeric) && written.ends_with(char::is_alphanumeric) {
            if rest.starts_with(is_small_letter) {
                return mixed_case(text);
            }
            if (sign("[")(rest).is_ok() || self.in_formula() && sign("(")(rest).is_ok())
                && written.starts_with(char::is_alphabetic)
            {
                let written = shorten(written, 40);
                return SyntaxError::before(
                    text,
                    format!("`{written}` is in capitals, so it is a constant and not a function"),
                )
                .hint(format!("names are in lower case: `{}[…]`", written.to_lowercase()))
                .fail();
            }
        }
        let datum = match self.rules.end_of_list() {
            Some(end) if self.reading.mode.synonyms && written == "NIL" => end,
            _ => datum,
        };
        Ok(self.node(text, rest, Kind::Constant(Constant::Written((self.constants.operand)(datum)))))
    }

    /// The constant, if the expression is nothing else.
    pub(super) fn lone_constant(&self, expr: &Expr) -> Option<Datum> {
        expr.as_datum().filter(|_| !self.is_grouped(expr)).cloned()
    }

    /// Whether the whole expression stands in brackets of its own.
    pub(super) fn is_grouped(&self, expr: &Expr) -> bool {
        let text = &self.reading.code[expr.span.range()];
        let opens_here = text.starts_with('[') || self.opens_formula(text);
        opens_here && expr.children().first().is_none_or(|first| first.span.start > expr.span.start)
    }
}

fn label(text: &str) -> Parsed<'_, Name> {
    let is_part = |next: char| next.is_alphanumeric() || next == '_';
    recognize((satisfy(is_part), take_while(is_part))).map(Name::new).parse(text)
}

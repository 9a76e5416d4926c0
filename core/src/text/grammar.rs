//! The grammar of M-expressions, which is the same in every dialect (paper §3b, memo §2.3–2.7).

use std::cell::Cell;

use nom::Parser;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{not, opt, recognize, verify};
use nom::sequence::terminated;

use super::signs::{COMPARISON, arrow, infix, minus, negation, precedence};
use super::{Parsed, Reading, SyntaxError, shorten};
use crate::{Constant, Datum, Expr, Kind, Name, Operator, Rules, Statement, deeper};

/// The one part of an M-expression that is a dialect's own.
pub(crate) struct Constants<'a, 'r> {
    pub(crate) dialect: &'static str,
    pub(crate) has_strings: bool,
    pub(crate) read: &'r dyn Fn(&'a str) -> Parsed<'a, Datum>,
    pub(crate) operand: &'r dyn Fn(Datum) -> Datum,
}

pub(crate) struct Grammar<'a, 'r> {
    pub(super) constants: &'r Constants<'a, 'r>,
    pub(super) reading: &'r Reading<'a>,
    pub(super) rules: Rules,
    depth: Cell<u32>,
    /// The depth of the deepest part of the expression being read.
    deepest: Cell<u32>,
    in_prog: Cell<bool>,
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

fn separator(text: &str) -> Parsed<'_, char> {
    one_of(";,")(text.trim_start())
}

/// Says what stands where something else was needed, and guesses why.
pub(crate) fn expected<'a, T>(what: &str, text: &'a str) -> Result<T, nom::Err<SyntaxError<'a>>> {
    let rest = text.trim_start();
    let is_part = |next: char| next.is_alphanumeric() || next == '_';
    let word = rest.split(|next| !is_part(next)).next().filter(|word| !word.is_empty());
    let found = word.unwrap_or(&rest[..rest.ceil_char_boundary(1)]);
    if found.is_empty() {
        return SyntaxError::new(rest, format!("expected {what}, but the item ends here")).fail();
    }
    let error = SyntaxError::new(
        found,
        format!("expected {what}, found `{}`", shorten(&found.escape_debug().to_string(), 30)),
    );
    let hint = match found {
        _ if arrow(rest).is_ok() => "a conditional stands in square brackets: [p → e; T → e]",
        "(" => "the paper's section 2 writes f(x, y); here parentheses hold data, so write f[x; y]",
        "∧" => "the null expression is written `⋀` or `Λ`; `∧` means \"and\"",
        "\"" | "“" => "quoted strings belong to `--dialect linear`; elsewhere `|…|` spells an atom",
        "|" => "the paper's |x| is written abs[x]",
        "²" | "^" => "write the square of x as x · x",
        _ if word.is_some() => "a `;` or an operator may be missing before it",
        _ => return error.fail(),
    };
    error.hint(hint).fail()
}

impl<'a, 'r> Grammar<'a, 'r> {
    pub(crate) fn new(constants: &'r Constants<'a, 'r>, rules: Rules, reading: &'r Reading<'a>) -> Self {
        Self {
            constants,
            reading,
            rules,
            depth: Cell::new(0),
            deepest: Cell::new(0),
            in_prog: Cell::new(false),
        }
    }

    fn node(&self, start: &'a str, rest: &'a str, kind: Kind) -> (&'a str, Expr) {
        (rest, Expr::new(kind, self.reading.span(start, rest)))
    }

    fn deepen(&self, text: &'a str) -> Result<(), nom::Err<SyntaxError<'a>>> {
        self.depth.set(self.depth.get() + 1);
        self.reach(self.depth.get(), text)
    }

    /// What has been read becomes the first part of something, and so lies one level deeper.
    fn sink(&self, text: &'a str) -> Result<(), nom::Err<SyntaxError<'a>>> {
        self.reach(self.deepest.get() + 1, text)
    }

    fn reach(&self, depth: u32, text: &'a str) -> Result<(), nom::Err<SyntaxError<'a>>> {
        self.deepest.set(self.deepest.get().max(depth));
        let most = self.reading.limits.nesting;
        if !crate::stack::has_room_for(depth as usize) {
            return SyntaxError::before(text, crate::Limit::HostStack(depth).to_string()).fail();
        }
        if depth <= most {
            return Ok(());
        }
        SyntaxError::before(text, format!("expressions are nested more than {most} deep here"))
            .hint("`--max-nesting` sets the limit; data in parentheses may be nested to any depth")
            .fail()
    }

    fn need(
        &self,
        spelling: &'static str,
        what: &str,
        text: &'a str,
    ) -> Result<&'a str, nom::Err<SyntaxError<'a>>> {
        sign(spelling)(text).map_or_else(|_| expected(what, text), |(rest, _)| Ok(rest))
    }

    pub(super) fn expression(&self, text: &'a str) -> Parsed<'a, Expr> {
        let text = text.trim_start();
        if self.rules.program_feature
            && let Ok((rest, name)) = terminated(name_text, sign(":=")).parse(text)
        {
            self.deepen(text)?;
            let (rest, value) = deeper(|| self.expression(rest))?;
            self.depth.set(self.depth.get() - 1);
            return Ok(self.node(text, rest, Kind::Assign(Name::new(name), value)));
        }
        self.operation(text, 0)
    }

    /// Operands joined by the operators that bind at least as tightly as `loosest`.
    fn operation(&self, text: &'a str, loosest: u8) -> Parsed<'a, Expr> {
        let text = text.trim_start();
        let (depth, beside) = (self.depth.get(), self.deepest.take());
        self.deepen(text)?;
        let (mut rest, mut left) = deeper(|| self.prefixed(text))?;
        while let Ok((after, operator)) =
            verify(infix, |&sign| precedence(sign) >= loosest).parse(rest.trim_start())
        {
            self.sink(rest)?;
            let tighter = precedence(operator) + u8::from(operator != Operator::Implies);
            let mut operands = vec![left];
            let mut next = Some(after);
            while let Some(after) = next {
                let (after, right) = deeper(|| self.operation(after, tighter))?;
                operands.push(right);
                rest = after;
                let again = infix(rest.trim_start())
                    .ok()
                    .filter(|&(_, sign)| precedence(sign) == precedence(operator));
                if again.is_some() && precedence(operator) == COMPARISON {
                    return SyntaxError::before(rest.trim_start(), "comparisons cannot be chained")
                        .hint("put one of them in square brackets: [a = b] = T")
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

    fn prefixed(&self, text: &'a str) -> Parsed<'a, Expr> {
        let is_constant = || (self.constants.read)(text).is_ok();
        let (rest, operator) = match (negation(text), minus(text)) {
            (Ok((rest, _)), _) => (rest, Operator::Not),
            (_, Ok((rest, _))) if arrow(text).is_err() && !is_constant() => (rest, Operator::Minus),
            _ => return self.applied(text),
        };
        let (rest, operand) = self.operation(rest, precedence(operator))?;
        Ok(self.node(text, rest, Kind::Operation(operator, vec![operand])))
    }

    /// An operand and the argument lists that follow it.
    fn applied(&self, text: &'a str) -> Parsed<'a, Expr> {
        let (mut rest, mut function) = self.operand(text)?;
        while let Ok((after, _)) = sign("[")(rest) {
            self.sink(rest)?;
            let (after, arguments) = self.until_bracket(after, |text| self.expression(text))?;
            (rest, function) = self.node(text, after, Kind::Call(function, arguments));
        }
        Ok((rest, function))
    }

    /// Elements with separators between, up to and including the `]`.
    fn until_bracket<T>(
        &self,
        mut text: &'a str,
        element: impl Fn(&'a str) -> Parsed<'a, T>,
    ) -> Parsed<'a, Vec<T>> {
        let mut elements = Vec::new();
        loop {
            if let Ok((rest, _)) = sign("]")(text) {
                return Ok((rest, elements));
            }
            if !elements.is_empty() {
                (text, _) = separator(text).or_else(|_| expected("`;` or `]`", text))?;
            }
            let (rest, next) = element(text)?;
            elements.push(next);
            text = rest;
        }
    }

    pub(super) fn variables(&self, text: &'a str) -> Parsed<'a, Vec<Name>> {
        self.until_bracket(self.need("[", "`[` and a list of variables", text)?, |text| self.variable(text))
    }

    fn variable(&self, text: &'a str) -> Parsed<'a, Name> {
        name_text.map(Name::new).parse(text.trim_start()).or_else(|_| expected("a name in lower case", text))
    }

    fn operand(&self, text: &'a str) -> Parsed<'a, Expr> {
        if let Ok((rest, _)) = sign("[")(text) {
            return self.bracketed(text, rest);
        }
        let (rest, word) = opt(name_text.or(tag("λ"))).parse(text)?;
        let Some(word) = word else { return self.constant(text) };
        if rest.starts_with(char::is_alphabetic) {
            return mixed_case(text);
        }
        let (rest, kind) = match (word, sign("[")(rest)) {
            ("λ" | "lambda", Ok((rest, _))) => {
                let (rest, variables) = self.variables(rest)?;
                let (rest, body) = self.last_part(rest)?;
                (rest, Kind::Lambda(variables, body))
            }
            ("λ", _) => return expected("`[` after λ, as in λ[[x; y]; e]", rest),
            ("label", Ok((rest, _))) => {
                let (rest, name) = self.variable(rest)?;
                let (rest, body) = self.last_part(rest)?;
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

    /// `; e]`
    fn last_part(&self, text: &'a str) -> Parsed<'a, Expr> {
        let (rest, _) = separator(text).or_else(|_| expected("`;` and an expression", text))?;
        let (rest, body) = self.expression(rest)?;
        Ok((self.need("]", "`]`", rest)?, body))
    }

    /// A conditional, or an expression in brackets for grouping.
    fn bracketed(&self, start: &'a str, text: &'a str) -> Parsed<'a, Expr> {
        let (mut rest, mut test) = self.expression(text)?;
        if let Ok((rest, _)) = sign("]")(rest) {
            test.span = self.reading.span(start, rest);
            return Ok((rest, test));
        }
        let mut clauses = Vec::new();
        loop {
            let (after, _) = arrow(rest.trim_start()).or_else(|_| expected("`→` after the test", rest))?;
            let (after, value) = self.expression(after)?;
            clauses.push((test, value));
            if let Ok((after, _)) = (opt(separator), sign("]")).parse(after) {
                return Ok(self.node(start, after, Kind::Conditional(clauses)));
            }
            let (after, _) = separator(after).or_else(|_| expected("`;` or `]`", after))?;
            (rest, test) = self.expression(after)?;
        }
    }

    fn prog(&self, word: &'a str, text: &'a str) -> Parsed<'a, Kind> {
        if !self.rules.program_feature {
            let message = format!("{} has no program feature", self.constants.dialect);
            return SyntaxError::new(word, message).hint("write the loop as a recursive function").fail();
        }
        let (mut rest, variables) = self.variables(text)?;
        let (mut statements, outer) = (Vec::new(), self.in_prog.replace(true));
        while sign("]")(rest).is_err() {
            (rest, _) = separator(rest).or_else(|_| expected("`;` or `]`", rest))?;
            while let Ok((after, name)) =
                terminated(label, (sign(":"), not(char('=')))).parse(rest.trim_start())
            {
                statements.push(Statement::Label(name));
                rest = after;
            }
            if !rest.trim_start().starts_with([']', ';']) {
                let (after, action) = self.expression(rest)?;
                statements.push(Statement::Do(action));
                rest = after;
            }
        }
        self.in_prog.set(outer);
        Ok((self.need("]", "`]`", rest)?, Kind::Prog(variables, statements)))
    }

    fn constant(&self, text: &'a str) -> Parsed<'a, Expr> {
        let (rest, datum) = match (self.constants.read)(text) {
            Err(nom::Err::Error(_)) => return expected("an expression", text),
            other => other?,
        };
        let written = &text[..text.len() - rest.len()];
        if written.starts_with(char::is_alphanumeric) && written.ends_with(char::is_alphanumeric) {
            if rest.starts_with(is_small_letter) {
                return mixed_case(text);
            }
            if sign("[")(rest).is_ok() && written.starts_with(char::is_alphabetic) {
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
        match expr.kind() {
            Kind::Constant(Constant::Written(datum)) if !self.is_grouped(expr) => Some(datum.clone()),
            _ => None,
        }
    }

    /// Whether the whole expression stands in brackets of its own.
    pub(super) fn is_grouped(&self, expr: &Expr) -> bool {
        let opens_here = self.reading.code[expr.span.range()].starts_with('[');
        opens_here && expr.children().first().is_none_or(|first| first.span.start > expr.span.start)
    }
}

fn label(text: &str) -> Parsed<'_, Name> {
    let is_part = |next: char| next.is_alphanumeric() || next == '_';
    recognize((satisfy(is_part), take_while(is_part))).map(Name::new).parse(text)
}

fn mixed_case<'a, T>(text: &'a str) -> Result<T, nom::Err<SyntaxError<'a>>> {
    let word = text.split(|next: char| !next.is_alphanumeric() && next != '_').next().unwrap_or(text);
    let short = shorten(word, 40);
    SyntaxError::new(word, format!("`{short}` mixes capitals and small letters"))
        .hint(format!(
            "a name is all in lower case, `{}`; an atom is all in capitals, `{}`",
            short.to_lowercase(),
            short.to_uppercase()
        ))
        .fail()
}

//! Writing M-expressions out again, indented to a width.

use super::Style;
use super::fitting::{Indent, Piece, fit};
use super::original::Original;
use super::signs::{precedence, spelling};
use crate::{Constant, Expr, ItemKind, Kind, Name, Operator, Statement};

/// How a dialect's programs are written.
pub struct Layout<'a> {
    /// Which signs to use.
    pub style: Style,
    /// Columns in a line.
    pub width: usize,
    /// A long list may be broken into lines, because blanks in it mean nothing.
    pub breaks_lists: bool,
    /// The text of a constant.
    pub constant: &'a dyn Fn(&Constant) -> String,
}

struct Pieces<'a> {
    layout: &'a Layout<'a>,
    pieces: Vec<Piece>,
    original: Option<Original<'a>>,
}

impl Layout<'_> {
    /// The text of an expression.
    pub fn expression(&self, expr: &Expr) -> String {
        self.write(|pieces| pieces.expression(expr, 0))
    }

    /// The text of an item, which reads back as the same kind of item.
    pub fn item(&self, item: &ItemKind) -> String {
        self.write(|pieces| pieces.item(item))
    }

    /// The same with the comments, the brackets and the spelling of constants that its source has.
    pub fn item_as_written(&self, item: &ItemKind, original: Original<'_>) -> String {
        let mut pieces = Pieces { layout: self, pieces: Vec::new(), original: Some(original) };
        pieces.item(item);
        let last = pieces.original.map(|original| original.last_comments()).unwrap_or_default();
        fit(&pieces.pieces, self.width, self.breaks_lists.then_some(self.style.notation)) + &last
    }

    /// The text of an expression that is to stand in a chain, in brackets if it needs them there.
    pub(crate) fn side(&self, expr: &Expr, is_first: bool) -> String {
        let is_connective = matches!(expr.kind(), Kind::Operation(sign, _) if sign.is_connective());
        let needs_brackets = has_bare_equal(expr) || is_first && (is_connective || is_heading(expr));
        self.write(|pieces| if needs_brackets { pieces.grouped(expr) } else { pieces.expression(expr, 0) })
    }

    fn write(&self, build: impl FnOnce(&mut Pieces<'_>)) -> String {
        let mut pieces = Pieces { layout: self, pieces: Vec::new(), original: None };
        build(&mut pieces);
        fit(&pieces.pieces, self.width, self.breaks_lists.then_some(self.style.notation))
    }
}

fn names(names: &[Name]) -> String {
    names.iter().map(|name| name.symbol().to_lowercase()).collect::<Vec<_>>().join("; ")
}

/// A name, or a call on names, before `=` would be read as a definition.
fn is_heading(expr: &Expr) -> bool {
    match expr.kind() {
        Kind::Call(function, arguments) => {
            arguments.iter().chain([function]).all(|part| part.as_name().is_some())
        }
        other => matches!(other, Kind::Name(_)),
    }
}

/// Whether an `=` would stand in its text outside all brackets.
fn has_bare_equal(expr: &Expr) -> bool {
    let mut waiting = vec![expr];
    while let Some(part) = waiting.pop() {
        match part.kind() {
            Kind::Operation(Operator::Equal, _) | Kind::Assign(..) => return true,
            Kind::Operation(Operator::And | Operator::Or | Operator::Implies, operands) => {
                waiting.extend(operands)
            }
            _ => {}
        }
    }
    false
}

impl Pieces<'_> {
    fn text(&mut self, text: impl Into<String>) {
        self.pieces.push(Piece::Text(text.into()));
    }

    fn then_gap(&mut self, text: impl Into<String>) {
        self.text(text);
        self.pieces.push(Piece::Gap);
    }

    fn group(&mut self, indent: Indent, inside: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Open(indent));
        inside(self);
        self.pieces.push(Piece::Close);
    }

    /// `[a; b; c]`
    fn bracketed<T>(&mut self, indent: Indent, elements: &[T], mut each: impl FnMut(&mut Self, &T)) {
        self.text("[");
        self.group(indent, |this| {
            for (index, element) in elements.iter().enumerate() {
                if index > 0 {
                    this.then_gap(";");
                }
                each(this, element);
            }
        });
        self.text("]");
    }

    /// A heading, and a body that goes on the next line if it must.
    fn headed(&mut self, heading: String, body: &Expr, loosest: u8) {
        self.group(Indent::Hanging, |this| {
            this.then_gap(heading);
            this.expression(body, loosest);
        });
    }

    fn item(&mut self, item: &ItemKind) {
        let alone = |this: &mut Self, expr: &Expr| {
            let starts_as_definition = || {
                let first = std::iter::successors(Some(expr), |outer| match outer.kind() {
                    Kind::Operation(sign, operands) if *sign != Operator::Not => operands.first(),
                    _ => None,
                });
                first.into_iter().any(|part| matches!(part.kind(), Kind::Operation(Operator::Equal, sides) if is_heading(&sides[0])))
            };
            match expr.kind() {
                // A constant alone would be read as a form, or as half of a doublet.
                Kind::Operation(Operator::Equal, _) | Kind::Constant(_) => this.grouped(expr),
                _ if starts_as_definition() => this.grouped(expr),
                _ => this.expression(expr, 0),
            }
        };
        match item {
            ItemKind::Definition(name, value) => match (names(std::slice::from_ref(name)), value.kind()) {
                (name, Kind::Lambda(variables, body))
                    if self.original.as_ref().is_none_or(Original::has_heading) =>
                {
                    self.headed(format!("{name}[{}] =", names(variables)), body, 0)
                }
                (name, _) => self.headed(format!("{name} ="), value, 0),
            },
            ItemKind::Expression(expr) | ItemKind::Command(expr) => alone(self, expr),
            ItemKind::Equation(left, right) => self.sides(&[left.clone(), right.clone()]),
            ItemKind::Chain(sides) => self.sides(sides),
            ItemKind::Law(law) => {
                for (index, (variable, range)) in law.variables.iter().zip(&law.ranges).enumerate() {
                    self.text(if index == 0 { "for all " } else { ", " });
                    self.text(names(std::slice::from_ref(variable)));
                    if let Some(range) = range {
                        self.text(if self.layout.style.ascii { " in " } else { " ∈ " });
                        self.expression(range, 0);
                    }
                }
                if let Some(condition) = &law.condition {
                    self.text(" where ");
                    self.expression(condition, 0);
                }
                self.text(": ");
                self.sides(&law.sides);
            }
            ItemKind::Claim(expr) => {
                alone(self, expr);
                self.text(" is undefined");
            }
            ItemKind::Direction(direction) => self.text(direction.unwrap_or("STOP")),
            ItemKind::Unreadable(_) => {}
            ItemKind::Form(datum) | ItemKind::FormClaim(datum) => {
                self.text((self.layout.constant)(&Constant::Written(datum.clone())));
                if matches!(item, ItemKind::FormClaim(_)) {
                    self.text(" is undefined");
                }
            }
        }
    }

    fn sides(&mut self, sides: &[Expr]) {
        let loosest = precedence(Operator::Equal) + 1;
        let is_column = self.original.as_ref().is_some_and(|original| original.is_column(sides));
        if is_column || self.original.is_some() && sides.len() > 2 {
            return self.group(Indent::Aligned, |this| {
                this.expression(&sides[0], loosest);
                for side in &sides[1..] {
                    this.pieces.push(if is_column { Piece::Break } else { Piece::Gap });
                    this.comments_before(side);
                    this.text("= ");
                    this.expression(side, loosest);
                }
            });
        }
        for (index, side) in sides.iter().enumerate() {
            match index {
                0 if is_heading(side) => self.grouped(side),
                0 => self.expression(side, loosest),
                _ => self.group(Indent::Margin, |this| {
                    this.then_gap(" =");
                    this.expression(side, loosest);
                }),
            }
        }
    }

    fn comments_before(&mut self, expr: &Expr) {
        if let Some(original) = &mut self.original {
            original.place_comments_before(expr, &mut self.pieces);
        }
    }

    /// A source has all the brackets that it needs.
    fn grouped(&mut self, expr: &Expr) {
        if self.original.is_some() {
            return self.expression(expr, 0);
        }
        self.text("[");
        self.expression(expr, 0);
        self.text("]");
    }

    fn call(&mut self, function: impl FnOnce(&mut Self), arguments: &[Expr]) {
        self.group(Indent::Hanging, |this| {
            function(this);
            this.bracketed(Indent::Arguments, arguments, |this, argument| this.expression(argument, 0));
        });
    }

    /// Writes an expression, in brackets if it binds less tightly than `loosest`.
    fn expression(&mut self, expr: &Expr, loosest: u8) {
        self.comments_before(expr);
        let Some(original) = &mut self.original else { return crate::deeper(|| self.form(expr, loosest)) };
        let (is_bracketed, constant) = (original.is_bracketed(expr), original.constant(expr));
        if is_bracketed {
            self.text("[");
        }
        match constant {
            Some(text) => self.text(text),
            None => crate::deeper(|| self.form(expr, 0)),
        }
        if is_bracketed {
            self.text("]");
        }
    }

    fn form(&mut self, expr: &Expr, loosest: u8) {
        let ascii = self.layout.style.ascii;
        match expr.kind() {
            Kind::Constant(constant) | Kind::NameOr(_, constant) => {
                let text = (self.layout.constant)(constant);
                // An atom with signs in it would run into an operator beside it.
                let is_plain = text.starts_with(['(', '|', '"', '⋀'])
                    || text.ends_with(char::is_alphanumeric)
                        && text.starts_with(|first: char| {
                            first.is_alphanumeric() || first == '-' && loosest <= precedence(Operator::Power)
                        });
                self.text(if is_plain || loosest == 0 { text } else { format!("[{text}]") });
            }
            Kind::Name(name) => self.text(names(std::slice::from_ref(name))),
            Kind::Call(function, arguments) => {
                let is_word = |constant| (self.layout.constant)(constant).starts_with(char::is_alphabetic);
                let is_atom = matches!(function.kind(), Kind::Constant(constant) if is_word(constant));
                self.call(
                    |this| if is_atom { this.grouped(function) } else { this.expression(function, u8::MAX) },
                    arguments,
                );
            }
            Kind::Operation(operator, operands) => self.operation(expr, *operator, operands, loosest),
            Kind::Conditional(clauses) => self.bracketed(Indent::Aligned, clauses, |this, (test, value)| {
                this.group(Indent::Hanging, |this| {
                    this.expression(test, 1);
                    this.then_gap(if ascii { " ->" } else { " →" });
                    this.expression(value, 0);
                });
            }),
            Kind::Lambda(variables, body) => {
                self.headed(
                    format!("{}[[{}];", if ascii { "lambda" } else { "λ" }, names(variables)),
                    body,
                    0,
                );
                self.text("]");
            }
            Kind::Label(name, body) => {
                self.headed(format!("label[{};", names(std::slice::from_ref(name))), body, 0);
                self.text("]");
            }
            Kind::Prog(variables, statements) => self.prog(variables, statements),
            Kind::Assign(..) if loosest > 0 => self.grouped(expr),
            Kind::Assign(name, value) => {
                self.headed(format!("{} :=", names(std::slice::from_ref(name))), value, 0)
            }
            Kind::Go(label) => self.text(format!("go[{}]", label.symbol())),
            Kind::Return(value) => self.call(|this| this.text("return"), std::slice::from_ref(value)),
            Kind::Malformed(_) => self.text("<malformed>"),
        }
    }

    /// An operand whose parentheses or bars `lisp` would take for a formula's.
    fn operand(&mut self, operand: &Expr, loosest: u8, may_be_formula: bool) {
        match operand.kind() {
            Kind::Constant(constant)
                if may_be_formula && (self.layout.constant)(constant).starts_with(['(', '|']) =>
            {
                self.grouped(operand)
            }
            _ => self.expression(operand, loosest),
        }
    }

    fn operation(&mut self, whole: &Expr, operator: Operator, operands: &[Expr], loosest: u8) {
        let (level, ascii) = (precedence(operator), self.layout.style.ascii);
        let sign = spelling(operator, ascii);
        let takes_formulas = !matches!(operator, Operator::Equal | Operator::NotEqual);
        match operands {
            [operand] if matches!(operator, Operator::Not | Operator::Minus) && level >= loosest => {
                self.text(sign);
                let is_constant =
                    matches!(operand.kind(), Kind::Constant(_) | Kind::Operation(Operator::Minus, _));
                if operator == Operator::Minus && is_constant {
                    self.grouped(operand)
                } else {
                    self.operand(operand, precedence(Operator::Minus), true)
                }
            }
            _ if operator == Operator::Close => {
                operands.iter().for_each(|inner| self.expression(inner, loosest))
            }
            _ if level < loosest => self.grouped(whole),
            [base, exponent] if operator == Operator::Power => {
                self.operand(base, level + 1, true);
                self.text(sign);
                self.operand(exponent, level, true);
            }
            [first, others @ ..]
                if !others.is_empty() && (sign.is_ascii() || !ascii || self.original.is_some()) =>
            {
                self.group(Indent::Aligned, |this| {
                    this.operand(first, level + u8::from(level < precedence(Operator::Plus)), takes_formulas);
                    for operand in others {
                        this.then_gap(format!(" {sign}"));
                        this.operand(operand, level + 1, takes_formulas);
                    }
                })
            }
            _ => self.call(|this| this.text(operator.symbol().to_lowercase()), operands),
        }
    }

    fn prog(&mut self, variables: &[Name], statements: &[Statement]) {
        let label = |statement: &Statement| match statement {
            Statement::Label(label) => Some(format!("{}: ", label.symbol())),
            Statement::Do(_) => None,
        };
        // In a source, the labels get a column of their own.
        let widths = statements.iter().filter_map(label).map(|label| label.chars().count());
        let margin = widths.max().filter(|_| self.original.is_some()).unwrap_or(0);
        self.group(Indent::Hanging, |this| {
            this.text(format!("prog[[{}]", names(variables)));
            for line in statements.split_inclusive(|statement| matches!(statement, Statement::Do(_))) {
                this.text(";");
                this.pieces.push(if margin > 0 { Piece::Break } else { Piece::Gap });
                let labels: String = line.iter().filter_map(label).collect();
                let Some(Statement::Do(action)) = line.last() else { return this.text(labels.trim_end()) };
                this.comments_before(action);
                this.text(format!("{labels:margin$}"));
                this.expression(action, 0);
            }
        });
        self.text("]");
    }
}

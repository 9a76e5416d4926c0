//! Laying a program out in parentheses. The forms that the two languages spell alike are here.

use lisp704_core::inner::{Indent, Piece, fit};
use lisp704_core::text::Notation;
use lisp704_core::{Datum, Operator, Tree, deeper};

use super::language::as_integer;
use crate::naming::Names;
use crate::source::Vocabulary;
use crate::target::Setting;
use crate::tree::{Code, Global, Item, Node, Program, Purpose, Variable};

/// What a language spells in its own way.
pub(super) trait Syntax {
    /// Writes a form of its own, if the expression is one.
    fn form(&self, page: &mut Page<'_>, code: &Code) -> bool;
    fn definition(&self, page: &mut Page<'_>, name: &Global, value: &Code);
    fn words(&self) -> &Words;
    fn symbol(&self, name: &str) -> String;
    /// What stands for itself, and so needs no quotation mark.
    fn evaluates_to_itself(&self, text: &str) -> bool;
    fn string(&self, text: &str) -> String;
}

pub(super) struct Words {
    pub(super) truth: [&'static str; 2],
    pub(super) otherwise: &'static str,
    pub(super) sequence: &'static str,
    pub(super) empty_list: &'static str,
    /// The atom NIL, in a dialect where that is not the empty list.
    pub(super) atom_nil: &'static str,
}

pub(super) struct Page<'a> {
    pub(super) names: &'a Names,
    setting: &'a Setting<'a>,
    syntax: &'a dyn Syntax,
    pieces: Vec<Piece>,
}

/// The source's comments, as the two languages write them.
pub(super) fn comments(lines: &str, mark: &str) -> String {
    let line = |line: &str| match line.trim_start_matches(['#', ';']) {
        _ if line.is_empty() => "\n".to_owned(),
        words if words.is_empty() || words.starts_with(' ') => format!("{mark}{words}\n"),
        words => format!("{mark} {words}\n"),
    };
    lines.lines().map(line).collect()
}

impl<'a> Page<'a> {
    pub(super) fn new(names: &'a Names, setting: &'a Setting<'a>, syntax: &'a dyn Syntax) -> Self {
        Self { names, setting, syntax, pieces: Vec::new() }
    }

    /// The text of the items, with their comments.
    pub(super) fn program(&mut self, program: &Program) -> String {
        let (mut text, mut was_function) = (String::new(), false);
        for item in &program.items {
            let is_function = !item.is_evaluated();
            if (was_function || is_function) && !item.above.starts_with('\n') && !text.is_empty() {
                text.push('\n');
            }
            was_function = is_function;
            self.item(item);
            let form =
                fit(&std::mem::take(&mut self.pieces), self.setting.choices.width, Some(Notation::Blanks));
            let end = if item.beside.is_empty() {
                "\n".to_owned()
            } else {
                format!("  {}", comments(&item.beside, ";"))
            };
            text.extend([comments(&item.above, ";;"), form, end]);
        }
        text.trim_start().to_owned() + &comments(&program.ending, ";;")
    }

    /// The form of the prelude that runs an item, and keeps it from stopping the later ones.
    pub(super) fn runner(item: &Item) -> Option<&'static str> {
        Some(match &item.purpose {
            Purpose::Definition(_, value) if value.is_function() || value.as_constant().is_some() => {
                return None;
            }
            Purpose::Definition(..) => "define-value",
            Purpose::Expression(_) => "show",
            Purpose::Command(_) => "attempt",
            Purpose::Claim(_) => "check-undefined",
            Purpose::Chain(_) | Purpose::Law(_) => "check",
        })
    }

    fn item(&mut self, item: &Item) {
        match (Self::runner(item), item.defined()) {
            (Some(runner), Some((name, value))) => {
                self.hanging(&format!("{runner} {}", self.names.of_global(name).0), |this| this.value(value))
            }
            (None, Some((name, value))) => self.syntax.definition(self, name, value),
            (runner, None) => self.call(runner.unwrap_or_default(), item.expressions()),
        }
    }

    /// One form, after a gap.
    pub(super) fn value(&mut self, code: &Code) {
        self.gap();
        self.code(code);
    }

    pub(super) fn text(&mut self, text: impl Into<String>) {
        self.pieces.push(Piece::Text(text.into()));
    }

    pub(super) fn gap(&mut self) {
        self.pieces.push(Piece::Gap);
    }

    pub(super) fn line_end(&mut self) {
        self.pieces.push(Piece::Break);
    }

    pub(super) fn group(&mut self, indent: Indent, inside: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Open(indent));
        inside(self);
        self.pieces.push(Piece::Close);
    }

    /// `(head …)`, whose later lines hang under its start.
    pub(super) fn hanging(&mut self, head: &str, inside: impl FnOnce(&mut Self)) {
        self.group(Indent::Hanging, |this| {
            this.text("(");
            this.text(head);
            inside(this);
            this.text(")");
        });
    }

    /// Some parts under one another, if they do not fit on a line.
    pub(super) fn aligned<T>(
        &mut self,
        indent: Indent,
        parts: impl IntoIterator<Item = T>,
        mut each: impl FnMut(&mut Self, T),
    ) {
        self.group(indent, |this| {
            for (index, part) in parts.into_iter().enumerate() {
                if index > 0 {
                    this.gap();
                }
                each(this, part);
            }
        });
    }

    pub(super) fn call<'c>(&mut self, head: &str, arguments: impl IntoIterator<Item = &'c Code>) {
        let mut arguments = arguments.into_iter().peekable();
        self.hanging(head, |this| {
            if arguments.peek().is_some() {
                this.text(" ");
                this.aligned(Indent::Arguments, arguments, Self::code);
            }
        });
    }

    pub(super) fn variables(&self, variables: &[Variable]) -> String {
        variables.iter().map(|variable| self.names.of_variable(variable).0).collect::<Vec<_>>().join(" ")
    }

    /// The value that is computed only for its effects, and what follows it.
    fn as_sequence<'c>(&self, code: &'c Code) -> Option<(&'c Code, &'c Code)> {
        let Node::Let(variables, values, body) = &*code.node else { return None };
        let ([variable], [value]) = (&variables[..], &values[..]) else { return None };
        let (_, usage) = self.names.of_variable(variable);
        (!variable.is_written && !usage.is_read && !usage.is_called).then_some((value, body))
    }

    /// The forms of a body, each after a gap, or on a line of its own if there are several.
    pub(super) fn body(&mut self, code: &Code) {
        self.forms(code, if self.as_sequence(code).is_some() { Self::line_end } else { Self::gap });
    }

    /// A definition, whose body begins on a line of its own.
    pub(super) fn function(&mut self, head: &str, body: &Code) {
        self.hanging(head, |this| this.forms(body, Self::line_end));
    }

    fn forms(&mut self, mut code: &Code, before_each: fn(&mut Self)) {
        while let Some((statement, others)) = self.as_sequence(code) {
            before_each(self);
            self.code(statement);
            code = others;
        }
        before_each(self);
        self.code(code);
    }

    /// `((variable value) …)`
    pub(super) fn bindings(&mut self, bindings: Vec<(&Variable, &Code)>) {
        self.text("(");
        self.aligned(Indent::Aligned, bindings, |this, (variable, value)| {
            this.call(this.names.of_variable(variable).0, [value])
        });
        self.text(")");
    }

    pub(super) fn code(&mut self, code: &Code) {
        deeper(|| {
            if !self.syntax.form(self, code) {
                self.common_form(code);
            }
        });
    }

    fn common_form(&mut self, code: &Code) {
        let words = self.syntax.words();
        match &*code.node {
            Node::Constant(datum) => self.constant(datum),
            Node::Truth(holds) => self.text(words.truth[usize::from(*holds)]),
            Node::Local(variable) => self.text(self.names.of_variable(variable).0),
            Node::Global(name) => self.text(self.names.of_global(name).0),
            Node::Sign(Operator::Implies, operands) => {
                self.call("or", [&Code::negation(operands[0].clone()), &operands[1]])
            }
            Node::Sign(sign, operands) => self.call(&sign.symbol().to_lowercase(), operands),
            Node::Conditional(clauses) => self.conditional(clauses),
            Node::Lambda(variables, body) => {
                self.hanging(&format!("lambda ({})", self.variables(variables)), |this| this.body(body))
            }
            Node::Let(..) if self.as_sequence(code).is_some() => {
                self.hanging(words.sequence, |this| this.body(code))
            }
            Node::Let(variables, values, body) => {
                self.local_variables(variables.iter().zip(values).collect(), body)
            }
            _ => unreachable!("each language writes its calls and labels, and what is left of a prog"),
        }
    }

    fn local_variables<'c>(&mut self, mut bindings: Vec<(&'c Variable, &'c Code)>, mut body: &'c Code) {
        let (is_single, mut head) = (bindings.len() == 1, "let ");
        while let Node::Let(variables, values, inner) = &*body.node
            && is_single
            && variables.len() == 1
            && self.as_sequence(body).is_none()
        {
            bindings.push((&variables[0], &values[0]));
            (body, head) = (inner, "let* ");
        }
        self.hanging(head, |this| {
            this.bindings(bindings);
            this.body(body);
        });
    }

    fn conditional(&mut self, clauses: &[(Code, Code)]) {
        let is_branching =
            |code: &Code| matches!(*code.node, Node::Conditional(_)) || self.as_sequence(code).is_some();
        match clauses {
            [] => self.text("(undefined)"),
            [(test, value), (last, otherwise)]
                if last.is_true() && !is_branching(value) && !is_branching(otherwise) =>
            {
                self.call("if", [test, value, otherwise])
            }
            [(test, value)] if !test.is_true() && !is_branching(value) => {
                self.call("if", [test, value, &Code::undefined()])
            }
            _ if clauses.iter().any(|(test, _)| test.is_true()) => {
                self.clauses(clauses.iter().collect(), Self::body)
            }
            _ => self.clauses(
                clauses.iter().chain([&(Code::truth(true), Code::undefined())]).collect(),
                Self::body,
            ),
        }
    }

    /// `cond`, with a line for each clause. `consequent` writes a gap, and what follows the test.
    pub(super) fn clauses(&mut self, mut clauses: Vec<&(Code, Code)>, consequent: impl Fn(&mut Self, &Code)) {
        clauses.truncate(
            clauses.iter().position(|(test, _)| test.is_true()).map_or(clauses.len(), |last| last + 1),
        );
        self.text("(cond ");
        self.group(Indent::Aligned, |this| {
            for (index, (test, value)) in clauses.into_iter().enumerate() {
                if index > 0 {
                    this.line_end();
                }
                this.text("(");
                this.group(Indent::Aligned, |this| {
                    if test.is_true() {
                        this.text(this.syntax.words().otherwise)
                    } else {
                        this.code(test)
                    }
                    consequent(this, value);
                });
                this.text(")");
            }
        });
        self.text(")");
    }

    fn constant(&mut self, common: &Datum) {
        let datum = self.setting.encoding.back_to_source(common).unwrap_or_else(|| common.clone());
        if self.setting.source.has_strings() {
            return self.text(
                self.syntax.string(&lisp704_linear::inner::text(Tree::Written(&datum)).unwrap_or_default()),
            );
        }
        let text = quoted(&datum, self.setting.source, self.syntax);
        if !self.syntax.evaluates_to_itself(&text) {
            self.text("'");
        }
        self.text(text);
    }
}

/// A value of the source's, as it stands in a quotation.
pub(super) fn quoted(datum: &Datum, source: &Vocabulary, syntax: &dyn Syntax) -> String {
    let words = syntax.words();
    let is_end = |datum: &Datum| source.rules.end_of_list().as_ref() == Some(datum);
    let (mut text, mut waiting) = (String::new(), vec![Ok(datum)]);
    while let Some(next) = waiting.pop() {
        match next {
            Err(sign) => text.push_str(sign),
            Ok(end) if is_end(end) => text.push_str(words.empty_list),
            Ok(atom) if atom.is("NIL") => text.push_str(words.atom_nil),
            Ok(atom) if let Some(integer) = as_integer(atom, source) => text += &integer.to_string(),
            Ok(Datum::Atom(name)) => text += &syntax.symbol(name),
            Ok(Datum::Number(number)) => text += &number.to_string(),
            Ok(list) => {
                let (elements, end) = list.elements();
                waiting.push(Err(")"));
                waiting.extend([Ok(end), Err(" . ")].into_iter().filter(|_| !is_end(end)));
                for (index, &element) in elements.iter().enumerate().rev() {
                    waiting.extend([Ok(element), Err(if index == 0 { "(" } else { " " })]);
                }
            }
        }
    }
    text
}

//! A `prog` as a flowchart (paper §6).

use std::collections::HashMap;

use lisp704_core::inner::shorten;
use lisp704_core::{Constant, Expr, Kind, Name, Statement, deeper};

use super::drawing::Outline;
use super::printable;

const LONGEST_TEXT: usize = 70;

pub(super) struct Node {
    pub(super) outline: Outline,
    pub(super) text: String,
    pub(super) label: String,
    /// Where control goes, with the answer that sends it there.
    pub(super) exits: Vec<(&'static str, usize)>,
}

pub struct Flowchart {
    pub(super) nodes: Vec<Node>,
}

/// The prog as straight-line code, whose exits name lines.
enum Line {
    Node(Node),
    Jump(usize),
    Go(Name),
}

struct Builder<'a> {
    lines: Vec<Line>,
    labels: HashMap<Name, usize>,
    text: &'a dyn Fn(&Expr) -> String,
}

fn node(outline: Outline, text: &str, exits: Vec<(&'static str, usize)>) -> Node {
    Node { outline, text: printable(&shorten(text, LONGEST_TEXT)), label: String::new(), exits }
}

fn is_true(test: &Expr) -> bool {
    match test.kind() {
        Kind::Constant(Constant::Written(datum)) | Kind::NameOr(_, Constant::Written(datum)) => datum.is("T"),
        other => {
            matches!(other, Kind::Constant(Constant::Truth(true)) | Kind::NameOr(_, Constant::Truth(true)))
        }
    }
}

impl Builder<'_> {
    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Label(name) => _ = self.labels.entry(name.clone()).or_insert(self.lines.len()),
                Statement::Do(action) => self.statement(action),
            }
        }
    }

    fn statement(&mut self, action: &Expr) {
        let returns = || action.descendants().any(|part| matches!(part.kind(), Kind::Return(_)));
        match action.kind() {
            Kind::Go(label) => self.lines.push(Line::Go(label.clone())),
            Kind::Return(_) => {
                self.lines.push(Line::Node(node(Outline::Round, &(self.text)(action), Vec::new())))
            }
            Kind::Conditional(clauses) => deeper(|| self.conditional(clauses)),
            Kind::Prog(variables, statements) if variables.is_empty() && !returns() => {
                deeper(|| self.statements(statements))
            }
            _ => self.lines.push(Line::Node(node(
                Outline::Plain,
                &(self.text)(action),
                vec![("", self.lines.len() + 1)],
            ))),
        }
    }

    fn conditional(&mut self, clauses: &[(Expr, Expr)]) {
        let mut ends = Vec::new();
        for (test, action) in clauses {
            if is_true(test) {
                self.statement(action);
                break;
            }
            let start = self.lines.len();
            self.lines.push(Line::Jump(start));
            self.statement(action);
            ends.push(self.lines.len());
            self.lines.push(Line::Jump(start));
            self.lines[start] = Line::Node(node(
                Outline::Pointed,
                &(self.text)(test),
                vec![("yes", start + 1), ("no", self.lines.len())],
            ));
        }
        let end = self.lines.len();
        ends.into_iter().for_each(|line| self.lines[line] = Line::Jump(end));
    }

    /// The line of the node that control reaches from a line. A `go` that reaches none becomes a node.
    fn reached(&mut self, mut line: usize) -> usize {
        let mut turns = 0;
        loop {
            turns += 1;
            match &self.lines[line] {
                Line::Node(_) => return line,
                Line::Jump(target) => line = *target,
                Line::Go(label) => match self.labels.get(label) {
                    Some(&target) if turns <= self.lines.len() => line = target,
                    target => {
                        self.lines[line] = Line::Node(node(
                            Outline::Plain,
                            &format!("go[{}]", label.symbol()),
                            target.map(|&target| ("", target)).into_iter().collect(),
                        ))
                    }
                },
            }
        }
    }
}

impl Flowchart {
    /// The chart of the first `prog` in a function's definition, if it has one.
    pub fn new(name: &Name, definition: &Expr, text: &dyn Fn(&Expr) -> String) -> Option<Self> {
        let statements = definition.descendants().find_map(|part| {
            if let Kind::Prog(_, statements) = part.kind() { Some(statements) } else { None }
        })?;
        let parameters = definition
            .descendants()
            .find(|part| !matches!(part.kind(), Kind::Label(..)))
            .filter(|part| matches!(part.kind(), Kind::Lambda(..)));
        let heading = Kind::Call(
            name.clone().into(),
            parameters.map_or(&[][..], Expr::bound_names).iter().cloned().map(Expr::from).collect(),
        );
        let mut builder = Builder {
            lines: vec![Line::Node(node(Outline::Round, &text(&heading.into()), vec![("", 1)]))],
            labels: HashMap::new(),
            text,
        };
        builder.statements(statements);
        builder.lines.push(Line::Node(node(Outline::Round, "return[NIL]", Vec::new())));
        let reached: Vec<usize> = (0..builder.lines.len()).map(|line| builder.reached(line)).collect();
        let mut labels: Vec<(usize, &Name)> =
            builder.labels.iter().map(|(name, &line)| (reached[line], name)).collect();
        labels.sort();
        let (mut numbers, mut nodes) = (HashMap::new(), Vec::new());
        for (line, content) in builder.lines.into_iter().enumerate() {
            if let Line::Node(mut node) = content {
                let names: Vec<&str> =
                    labels.iter().filter(|label| label.0 == line).map(|label| label.1.symbol()).collect();
                node.label = printable(&shorten(&names.join(", "), LONGEST_TEXT));
                numbers.insert(line, nodes.len());
                nodes.push(node);
            }
        }
        nodes.iter_mut().flat_map(|node| &mut node.exits).for_each(|exit| exit.1 = numbers[&reached[exit.1]]);
        if !nodes.iter().flat_map(|node| &node.exits).any(|exit| exit.1 + 1 == nodes.len()) {
            nodes.pop();
        }
        Some(Self { nodes })
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }
}

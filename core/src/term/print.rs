//! Terms as text: each is its form, followed by its parts in brackets or on the lines below.

use super::{Function, Namespace, Node, Term, TermInner, Variable};
use crate::{Value, deeper};

/// A term whose text is no longer than this stays on one line.
const WIDTH: usize = 64;
const MOST_INDENTED: usize = 40;

struct Lines<'a> {
    /// Each with its depth.
    lines: Vec<(usize, String)>,
    constant: &'a dyn Fn(Value) -> String,
}

pub(crate) fn print(function: &Function, constant: &dyn Fn(Value) -> String) -> String {
    let mut text = Lines { lines: Vec::new(), constant };
    text.node(heading(function), vec![&function.body], 1);
    text.lines
        .iter()
        .map(|(depth, line)| format!("{}{line}\n", "  ".repeat(MOST_INDENTED.min(*depth))))
        .collect()
}

fn names(variables: &[Variable]) -> String {
    variables.iter().map(|variable| format!(" {}", variable.name())).collect()
}

fn heading(function: &Function) -> String {
    let mut heading =
        format!("{}λ{}", if function.is_dynamic { "dynamic " } else { "" }, names(&function.parameters));
    for (word, variables) in [(" labelled", function.label.as_slice()), (" carrying", &function.carried)] {
        if !variables.is_empty() {
            heading = heading + word + &names(variables);
        }
    }
    heading
}

impl Lines<'_> {
    fn term(&mut self, term: &Term, depth: usize) {
        let mut parts = term.children();
        let head = match term.node() {
            Node::Constant(constant) => (self.constant)(constant.location()),
            Node::Form(_) => "form".to_owned(),
            Node::Local(variable) => variable.name().to_string(),
            Node::Named(namespace, name, otherwise) => {
                parts.retain(|_| !matches!(otherwise.node(), Node::Fail(_)));
                let place = match namespace {
                    Namespace::Dynamic => "dynamic",
                    Namespace::Global => "global",
                    Namespace::Library => "library",
                };
                format!("{place} {name}")
            }
            Node::Bind(variables, ..) => format!("bind{}", names(variables)),
            Node::Delay(function) | Node::Function(function) => {
                parts.push(&function.body);
                if function.is_delayed { "delay".to_owned() } else { heading(function) }
            }
            Node::Force(variable) => format!("force {}", variable.name()),
            Node::Funarg(_) => "funarg".to_owned(),
            Node::Primitive(function, _) => function.name.to_owned(),
            Node::Test(clauses, otherwise) => {
                self.lines.push((depth, "test".to_owned()));
                for clause in clauses {
                    let word = if clause.sense { "when" } else { "unless" };
                    self.node(word.to_owned(), vec![&clause.test, &clause.value], depth + 1);
                }
                return self.node("else".to_owned(), vec![otherwise], depth + 1);
            }
            Node::Call(_) => "call".to_owned(),
            Node::IfLibrary(_, name, library, _) => {
                parts = vec![library];
                format!("if-library {name}")
            }
            Node::Assign(variable, _) => format!("assign {}", variable.name()),
            Node::AssignDynamic(name, _) => format!("assign dynamic {name}"),
            Node::Prog(_) => "prog".to_owned(),
            Node::Go(progs, statement) => format!("go {progs} {statement}"),
            Node::Return(_) => "return".to_owned(),
            Node::Fail(_) => "fail".to_owned(),
        };
        self.node(head, parts, depth);
    }

    fn node(&mut self, head: String, parts: Vec<&Term>, depth: usize) {
        let first = self.lines.len();
        self.lines.push((depth, head));
        for part in &parts {
            deeper(|| self.term(part, depth + 1));
        }
        let own = &self.lines[first..];
        if !parts.is_empty()
            && own.len() == parts.len() + 1
            && own.iter().map(|(_, line)| line.chars().count() + 2).sum::<usize>() <= WIDTH
        {
            let parts: Vec<String> = self.lines.drain(first + 1..).map(|(_, line)| line).collect();
            self.lines[first].1 += &format!("[{}]", parts.join("; "));
        }
    }
}

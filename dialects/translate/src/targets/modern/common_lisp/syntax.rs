//! The forms that Common Lisp spells in its own way.

use std::collections::BTreeSet;

use lisp704_core::deeper;

use crate::naming::{Names, Role, Usage};
use crate::targets::modern::language::is_plain;
use crate::targets::modern::page::{Page, Syntax, Words};
use crate::tree::{Code, Global, Node, Origin, Statement, Variable};

/// The standard names that the program gives to functions of its own.
pub(super) struct Shadowing(pub(super) BTreeSet<String>);

impl Shadowing {
    /// A name as it must be written to have its standard meaning.
    pub(super) fn standard(&self, name: &str) -> String {
        if self.0.contains(name) { format!("cl:{name}") } else { name.to_owned() }
    }

    /// The name, if the expression is that of a function.
    fn function_name(&self, names: &Names, code: &Code) -> Option<String> {
        let (spelling, usage) = match &*code.node {
            Node::Global(name) if name.origin == Origin::Target => {
                return Some(self.standard(names.of_global(name).0));
            }
            Node::Global(name) => names.of_global(name),
            _ => names.of_variable(code.as_local()?),
        };
        matches!(usage.role, Role::Function | Role::OwnName).then(|| spelling.to_owned())
    }

    /// `(labels ((f (x) …)) …)`
    fn labels(&self, page: &mut Page<'_>, label: &Variable, lambda: &Code, body: impl FnOnce(&mut Page<'_>)) {
        let head =
            format!("{} ({})", page.names.of_variable(label).0, page.variables(lambda.bound_variables()));
        page.hanging("labels (", |page| {
            page.hanging(&head, |page| page.body(lambda.children()[0]));
            page.text(")");
            page.gap();
            body(page);
        });
    }

    fn call(&self, page: &mut Page<'_>, whole: &Code, function: &Code, arguments: &[Code]) {
        let names = page.names;
        match (self.function_name(names, function), &*function.node) {
            (Some(name), Node::Global(own)) if own.is(Origin::Target, "WITH-PAIRS") => {
                page.hanging(&name, |page| {
                    for part in &arguments[..2] {
                        page.text(" ");
                        page.code(part);
                    }
                    page.value(&arguments[2]);
                })
            }
            (Some(name), _) => page.call(&name, arguments),
            // The arguments then stand where the label's name is in sight.
            (_, Node::Label(label, lambda))
                if let (name, _) = names.of_variable(label)
                    && !arguments
                        .iter()
                        .flat_map(Code::parts)
                        .any(|part| self.function_name(names, part).is_some_and(|own| own == name)) =>
            {
                self.labels(page, label, lambda, |page| page.call(name, arguments))
            }
            _ => page.call("funcall", whole.children()),
        }
    }

    fn prog(&self, page: &mut Page<'_>, variables: &[Variable], statements: &[Statement]) {
        let has_labels = statements.iter().any(|statement| matches!(statement, Statement::Label(_)));
        page.hanging(&format!("prog ({})", page.variables(variables)), |page| {
            for statement in statements {
                page.line_end();
                match statement {
                    Statement::Label(label) => page.text(page.names.of_variable(label).0),
                    Statement::Do(action) => {
                        page.text(if has_labels { "  " } else { "" });
                        // An atom would be taken for a label.
                        let is_atom = matches!(
                            *action.node,
                            Node::Local(_) | Node::Global(_) | Node::Constant(_) | Node::Truth(_)
                        );
                        if is_atom { page.call("progn", [action]) } else { self.statement(page, action) }
                    }
                }
            }
        });
    }

    fn statement(&self, page: &mut Page<'_>, action: &Code) {
        let consequent = |page: &mut Page<'_>, action: &Code| {
            page.gap();
            deeper(|| self.statement(page, action));
        };
        match action.clauses_of_statement() {
            Some([(test, action)]) => page.hanging("when ", |page| {
                page.code(test);
                consequent(page, action);
            }),
            Some(clauses) => page.clauses(clauses.iter().collect(), consequent),
            None => page.code(action),
        }
    }
}

impl Syntax for Shadowing {
    fn form(&self, page: &mut Page<'_>, code: &Code) -> bool {
        let names = page.names;
        match &*code.node {
            _ if let Some(name) = self.function_name(names, code) => page.text(format!("#'{name}")),
            Node::Call(function, arguments) => self.call(page, code, function, arguments),
            Node::Label(label, lambda) => self.labels(page, label, lambda, |page| page.code(&label.into())),
            Node::Prog(variables, statements) => self.prog(page, variables, statements),
            Node::Assign(variable, value) => page.call("setq", [&variable.into(), value]),
            Node::Go(label) => page.text(format!("(go {})", names.of_variable(label).0)),
            Node::Return(value) => page.call("return", [value]),
            _ => return false,
        }
        true
    }

    fn definition(&self, page: &mut Page<'_>, name: &Global, value: &Code) {
        match (page.names.of_global(name), &*value.node) {
            ((name, Usage { role: Role::Function, .. }), Node::Lambda(variables, body)) => {
                page.function(&format!("defun {name} ({})", page.variables(variables)), body)
            }
            ((name, _), _) => page.hanging(&format!("defparameter {name}"), |page| page.value(value)),
        }
    }

    fn words(&self) -> &Words {
        &Words { truth: ["nil", "t"], otherwise: "t", sequence: "progn", empty_list: "nil", atom_nil: ":nil" }
    }

    fn symbol(&self, name: &str) -> String {
        if is_plain(name) && name.is_ascii() && name.to_uppercase() == name {
            return name.to_owned();
        }
        format!("|{}|", name.replace('\\', "\\\\").replace('|', "\\|"))
    }

    fn evaluates_to_itself(&self, text: &str) -> bool {
        matches!(text, "nil" | ":nil")
            || text.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit())
    }

    fn string(&self, text: &str) -> String {
        format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

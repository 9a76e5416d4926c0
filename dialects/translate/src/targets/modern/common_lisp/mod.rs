//! Into Common Lisp. The program has a package of its own, which shadows the standard names that it defines.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use lisp704_core::{Name, deeper};
use rustc_hash::FxHashSet;

use super::language::{Needs, Operands, is_plain, plain_name, prepare, replace_operations};
use super::page::{Page, Syntax, Words, comments};
use super::prelude::{Prelude, note, quotes, words};
use crate::naming::{Names, Role, Spelling, Usage};
use crate::passes::{cells, recursive};
use crate::target::{Carried, Setting, Target, Translation};
use crate::tree::{Code, Global, Item, Node, Operation, Origin, Program, Statement, Variable};

static STANDARD_NAMES: LazyLock<FxHashSet<&str>> =
    LazyLock::new(|| include_str!("standard_names.txt").split_whitespace().collect());

/// The words that a program is written with, apart from the names of functions.
const SYNTAX: &str = "t nil quote function lambda defun defparameter let let* labels if cond when and or not progn \
                      prog go return setq funcall declare declaim optimize safety debug defpackage in-package";

pub(crate) struct CommonLisp;

/// The names that are not the program's to give.
struct Reserved<'a>(&'a Prelude);

/// The standard names that the program gives to functions of its own.
struct Shadowing(BTreeSet<String>);

pub(super) fn function(operation: Operation, operands: Operands) -> &'static str {
    use Operation::*;
    let Operands { are_strings, may_be_numbers, may_be_float } = operands;
    match operation {
        Rest => "cdr",
        Combine => "cons",
        ConsOntoList => "combine",
        Eq if are_strings => "equal",
        Eq if may_be_numbers && may_be_float => "same-p",
        Eq if may_be_numbers => "eql",
        Null if are_strings => "empty-p",
        Symbol if are_strings => "char-p",
        Symbol => "symbol-p",
        FirstChar => "first-char",
        RestChars => "rest-chars",
        PrefixChar => "prefix-char",
        SameChar => "same-char-p",
        Plus => "+",
        Difference | Minus => "-",
        Times => "*",
        Quotient if may_be_float => "divide",
        Quotient => "truncate",
        Rem if may_be_float => "float-rem",
        Expt if may_be_float => "raise-to",
        Lessp => "<",
        Greaterp => ">",
        Read => "read-value",
        Print => "print-line",
        NewCell => "list",
        Contents => "car",
        SetCell => "set-cell",
        Variadic => "make-variadic",
        OnList => "variadic-function",
        IsVariadic => "variadic-p",
        IsClosure => "closure-p",
        Answer => "truth-value",
        other => other.spelling(),
    }
}

impl Target for CommonLisp {
    fn name(&self) -> &'static str {
        "common-lisp"
    }

    fn has_numbers_and_effects(&self) -> bool {
        true
    }

    fn knows(&self, name: &Name) -> bool {
        STANDARD_NAMES.contains(&*name.symbol().to_lowercase())
    }

    fn write(&self, mut program: Program, setting: &Setting<'_>) -> Carried<Translation> {
        if setting.choices.recursive {
            cells::put_shared_variables_in_cells(&mut program);
            recursive::remove_progs(&mut program, setting, true);
        }
        let flow = prepare(&mut program, setting);
        let needs = replace_operations(&mut program, &flow, setting.source, function);
        Ok(text(&program, setting, needs))
    }
}

/// Common Lisp's own `cadr` of too short a list is NIL.
fn checked_compositions(program: &Program) -> String {
    let natives = program.items.iter().flat_map(Item::globals).filter(|name| name.origin == Origin::Target);
    let names: BTreeSet<String> = natives.map(|name| name.symbol.to_string()).collect();
    let definition = |name: &String| {
        let path = name
            .strip_prefix('c')?
            .strip_suffix('r')
            .filter(|path| path.len() > 1 && path.trim_matches(['a', 'd']).is_empty())?;
        let body = path.chars().rfold("x".to_owned(), |inner, half| format!("(c{half}r {inner})"));
        Some(format!("(defun {name} (x) {body})\n\n"))
    };
    names.iter().filter_map(definition).collect()
}

pub(super) fn text(program: &Program, setting: &Setting<'_>, needs: Needs) -> Translation {
    let compositions = if needs.may_open_nil { checked_compositions(program) } else { String::new() };
    let parts = [
        include_str!("functions.cl"),
        "\n",
        &compositions,
        include_str!("lisp15.cl"),
        "\n",
        include_str!("items.cl"),
    ];
    let prelude = Prelude::of(&parts.concat(), program, setting, needs, &Shadowing(BTreeSet::new()));
    let names = Names::choose(program, &Reserved(&prelude));
    let shadowing = Shadowing(
        names.functions().filter(|name| STANDARD_NAMES.contains(name)).map(str::to_owned).collect(),
    );
    let shadowed: BTreeSet<&str> = prelude
        .names()
        .filter(|name| STANDARD_NAMES.contains(name))
        .chain(shadowing.0.iter().map(String::as_str))
        .collect();

    let mut text = comments(&(note(setting, &shadowing) + &program.heading), ";;;");
    text += "(defpackage #:program\n  (:use #:common-lisp)";
    for (index, name) in shadowed.iter().enumerate() {
        text.extend([
            if index == 0 {
                "\n  (:shadow"
            } else if index % 6 == 0 {
                "\n          "
            } else {
                ""
            },
            " #:",
            name,
        ]);
    }
    text += if shadowed.is_empty() { ")\n" } else { "))\n" };
    text += include_str!("opening.cl");
    if needs.has_floats {
        text += "(setf *read-default-float-format* 'double-float)\n";
    }
    text.push('\n');
    for (before, word) in words(&prelude.text()) {
        text.extend([before, &if quotes(before) { word.to_owned() } else { shadowing.standard(word) }]);
    }
    text += ";;; The program.\n\n";
    text += &Page::new(&names, setting, &shadowing).program(program);
    Translation { text, encoding: setting.encoding.clone(), warnings: Vec::new() }
}

impl Spelling for Reserved<'_> {
    fn spell(&self, symbol: &Name, usage: Usage) -> String {
        match usage.role {
            Role::Function if !usage.is_users && !usage.is_defined => symbol.symbol().to_lowercase(),
            Role::Variable => plain_name(symbol).replace(['*', '&'], "_"),
            Role::Value => format!("*{}*", plain_name(symbol).trim_matches('*')),
            _ => plain_name(symbol),
        }
    }

    fn forbids(&self, spelling: &str, usage: Usage) -> bool {
        let is_preludes = self.0.names().any(|name| name == spelling);
        // A variable may be called `list`, but not `pi`, `*`, or anything else that has a value.
        let has_value = STANDARD_NAMES.contains(spelling) && !spelling.chars().all(char::is_alphanumeric);
        match usage.role {
            Role::Function | Role::OwnName => is_preludes || SYNTAX.split(' ').any(|word| word == spelling),
            Role::Value => is_preludes || has_value,
            Role::Variable => has_value || matches!(spelling, "t" | "nil" | "pi"),
            Role::Place => spelling == "nil",
        }
    }

    fn cannot_be_hidden(&self, spelling: &str) -> bool {
        !self.0.names().any(|name| name == spelling)
    }

    fn has_two_spaces(&self) -> bool {
        true
    }
}

impl Shadowing {
    /// A name as it must be written to have its standard meaning.
    fn standard(&self, name: &str) -> String {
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

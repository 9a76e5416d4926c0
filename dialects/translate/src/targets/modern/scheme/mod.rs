//! Into Scheme. It has no `go`, so a `prog` becomes functions, and it may evaluate arguments in any order.

use lisp704_core::Name;
use lisp704_core::inner::Indent;
use rustc_hash::FxHashSet;

use super::language::{Operands, is_plain, plain_name, prepare, replace_operations};
use super::note::note;
use super::page::{Page, Syntax, Words, comments};
use super::prelude::Prelude;
use crate::naming::{Names, Role, Spelling, Usage};
use crate::passes::{cells, order, recursive};
use crate::target::{Carried, Setting, Target, Translation};
use crate::tree::{Code, Global, Node, Operation, Origin, Program};

/// The words that a program is written with, apart from the names of functions.
const SYNTAX: &str = "quote define lambda let let* letrec if cond else => and or not begin _";

pub(crate) struct Scheme;

/// The names that are not the program's to give.
struct Reserved<'a>(&'a Prelude);

/// Whether Chez Scheme may have this name. The list has those that are letters and digits alone.
fn may_be_standard(spelling: &str) -> bool {
    let is_word = spelling.chars().all(|sign| sign.is_alphanumeric() || sign == '_');
    !is_word && !spelling.contains('_')
        || include_str!("standard_names.txt").split_whitespace().any(|name| name == spelling)
}

fn function(operation: Operation, operands: Operands) -> &'static str {
    use Operation::*;
    let Operands { are_strings, may_be_numbers, may_be_float, are_numbers } = operands;
    match operation {
        Rest => "cdr",
        Combine => "cons",
        ConsOntoList => "combine",
        Eq if are_strings => "equal?",
        Eq if are_numbers => "=",
        Eq if may_be_numbers && may_be_float => "same?",
        Eq if may_be_numbers => "eqv?",
        Eq => "eq?",
        Atom => "atom?",
        Null if are_strings => "empty?",
        Null => "null?",
        Symbol if are_strings => "one-char?",
        Symbol => "atomic-symbol?",
        FirstChar => "first-char",
        RestChars => "rest-chars",
        PrefixChar => "prefix-char",
        SameChar => "same-char?",
        Plus => "+",
        Difference | Minus => "-",
        Times if may_be_float => "multiply",
        Times => "*",
        Quotient if may_be_float => "divide",
        Rem if may_be_float => "float-remainder",
        Rem => "remainder",
        Expt if may_be_float => "raise-to",
        Lessp => "<",
        Greaterp => ">",
        Numberp => "number?",
        Read => "read-value",
        Print => "print-line",
        NewCell => "box",
        Contents => "unbox",
        SetCell => "assign!",
        Variadic => "make-variadic",
        OnList => "variadic-function",
        IsVariadic => "variadic?",
        IsClosure => "closure?",
        Answer => "truth-value",
        other => other.spelling(),
    }
}

impl Target for Scheme {
    fn name(&self) -> &'static str {
        "scheme"
    }

    fn has_numbers_and_effects(&self) -> bool {
        true
    }

    /// A symbol cannot be called there.
    fn knows(&self, _: &Name) -> bool {
        false
    }

    fn write(&self, mut program: Program, setting: &Setting<'_>) -> Carried<Translation> {
        cells::put_shared_variables_in_cells(&mut program);
        recursive::remove_progs(&mut program, setting, true);
        let flow = prepare(&mut program, setting);
        order::fix_order(&mut program, &flow);
        let needs = replace_operations(&mut program, &flow, setting.source, function);
        let prelude = Prelude::of(
            concat!(include_str!("functions.ss"), "\n", include_str!("items.ss")),
            &program,
            setting,
            needs,
            self,
        );
        let names = Names::choose(&program, &Reserved(&prelude));
        let text = [
            comments(&(note(setting, self) + &program.heading), ";;;"),
            prelude.text(),
            ";;; The program.\n\n".to_owned(),
            declarations(&program, &names),
            Page::new(&names, setting, self).program(&program),
        ];
        Ok(Translation { text: text.concat(), encoding: setting.encoding.clone(), warnings: Vec::new() })
    }
}

/// A standard name that is used before the program's own definition of it would keep its standard meaning there.
fn declarations(program: &Program, names: &Names) -> String {
    let (mut met, mut text) = (FxHashSet::default(), String::new());
    for item in &program.items {
        met.extend(item.defined().filter(|_| !item.is_evaluated()).map(|(name, _)| name));
        for name in item.globals().filter(|name| name.origin != Origin::Target) {
            let (spelling, _) = names.of_global(name);
            if met.insert(name) && may_be_standard(spelling) {
                text += &format!("(define {spelling})\n");
            }
        }
        met.extend(item.defined().map(|(name, _)| name));
    }
    if text.is_empty() { text } else { format!(";; These are the program's own from here on.\n{text}\n") }
}

impl Spelling for Reserved<'_> {
    fn spell(&self, symbol: &Name, _: Usage) -> String {
        plain_name(symbol)
    }

    fn forbids(&self, spelling: &str, usage: Usage) -> bool {
        let is_preludes = self.0.names().any(|name| name == spelling);
        match usage.role {
            _ if SYNTAX.split(' ').any(|word| word == spelling) => true,
            Role::Function | Role::Value => {
                is_preludes || usage.may_be_undefined && may_be_standard(spelling)
            }
            _ => is_preludes && spelling == "undefined",
        }
    }
}

impl Syntax for Scheme {
    fn form(&self, page: &mut Page<'_>, code: &Code) -> bool {
        let names = page.names;
        match &*code.node {
            Node::Call(function, arguments) => match &*function.node {
                Node::Global(name) => page.call(names.of_global(name).0, arguments),
                Node::Local(variable) => page.call(names.of_variable(variable).0, arguments),
                Node::Label(label, lambda) if lambda.bound_variables().len() == arguments.len() => page
                    .hanging(&format!("let {} ", names.of_variable(label).0), |page| {
                        page.bindings(lambda.bound_variables().iter().zip(arguments).collect());
                        page.body(lambda.children()[0]);
                    }),
                _ => {
                    page.text("(");
                    page.aligned(Indent::Aligned, code.children(), Page::code);
                    page.text(")");
                }
            },
            Node::Label(label, lambda) => page.hanging("letrec ", |page| {
                page.bindings(vec![(label, lambda)]);
                page.value(&label.into());
            }),
            _ => return false,
        }
        true
    }

    fn definition(&self, page: &mut Page<'_>, name: &Global, value: &Code) {
        let (name, _) = page.names.of_global(name);
        match &*value.node {
            Node::Lambda(variables, body) => page.function(
                &format!("define ({})", format!("{name} {}", page.variables(variables)).trim_end()),
                body,
            ),
            _ => page.hanging(&format!("define {name}"), |page| page.value(value)),
        }
    }

    fn words(&self) -> &Words {
        &Words {
            truth: ["#f", "#t"],
            otherwise: "else",
            sequence: "begin",
            empty_list: "()",
            atom_nil: "NIL",
        }
    }

    fn symbol(&self, name: &str) -> String {
        let escaped = |sign: char| {
            if sign.is_ascii_alphabetic() { sign.to_string() } else { format!("\\x{:X};", sign as u32) }
        };
        match name {
            _ if is_plain(name) => name.to_owned(),
            _ if name.contains(|sign: char| "|\\".contains(sign) || sign.is_control()) => {
                name.chars().map(escaped).collect()
            }
            _ => format!("|{name}|"),
        }
    }

    fn evaluates_to_itself(&self, text: &str) -> bool {
        text.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit())
    }

    fn string(&self, text: &str) -> String {
        let escaped = |sign: char| match sign {
            '"' | '\\' => format!("\\{sign}"),
            '\n' => "\\n".to_owned(),
            _ if sign.is_control() || sign == '\u{2028}' => format!("\\x{:X};", sign as u32),
            _ => sign.to_string(),
        };
        format!("\"{}\"", text.chars().map(escaped).collect::<String>())
    }
}

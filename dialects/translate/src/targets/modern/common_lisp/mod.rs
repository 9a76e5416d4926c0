//! Into Common Lisp. The program has a package of its own, which shadows the standard names that it defines.

mod spelling;
mod syntax;

use std::collections::BTreeSet;

use lisp704_core::Name;

use super::language::{Needs, Operands, prepare, replace_operations};
use super::note::note;
use super::page::{Page, comments};
use super::prelude::Prelude;
use super::words::{quotes, words};
use crate::naming::Names;
use crate::passes::{cells, recursive};
use crate::target::{Carried, Setting, Target, Translation};
use crate::tree::{Operation, Origin, Program};
use spelling::{Reserved, STANDARD_NAMES};
use syntax::Shadowing;

pub(crate) struct CommonLisp;

pub(super) fn function(operation: Operation, operands: Operands) -> &'static str {
    use Operation::*;
    let Operands { are_strings, may_be_numbers, may_be_float, are_numbers } = operands;
    match operation {
        Rest => "cdr",
        Combine => "cons",
        ConsOntoList => "combine",
        Eq if are_strings => "equal",
        Eq if are_numbers => "=",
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
    let natives = program.globals().filter(|name| name.origin == Origin::Target);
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

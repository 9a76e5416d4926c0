//! From `lisp15` into Common Lisp, which has its truth values, its `prog` and most of its functions.
//!
//! Common Lisp's special variables cannot be closed over, as FUNCTION must. So a variable that is looked
//! for from outside its own text is kept on a list of pairs, as in LISP 1.5. Every other is lexical.

mod late;
mod natives;
mod survey;

use lisp704_core::inner::{DiagnosticInner, ItemKindInner};
use lisp704_core::{Diagnostic, ItemKind, Name, Operator, deeper};
use rustc_hash::FxHashSet;

use super::common_lisp;
use super::language::replace_operations;
use crate::flow::Flow;
use crate::resolve::resolve;
use crate::source::{Listing, Reader};
use crate::target::{Setting, Translation};
use crate::tree::{Code, Global, Node, Origin, Program, Variable};
use late::Late;
use natives::native;
use survey::{Survey, form_of};

pub(crate) fn common_lisp_of_lisp15(
    mut listing: Listing,
    setting: &Setting<'_>,
) -> Result<Translation, Vec<Diagnostic>> {
    let (source, survey, defined) = (setting.source, Survey::of(&listing), listing.defined_names());
    let mentions_expr =
        listing.entries.iter().any(|entry| entry.kind.mentions().contains(&Name::new("expr")));
    let mut forms = Vec::new();
    for entry in &mut listing.entries {
        let function = entry.kind.defined().filter(|_| mentions_expr && !entry.kind.is_evaluated());
        forms.push(function.and_then(|(_, function)| form_of(function, source)));
        if let ItemKind::Command(expr) = &mut entry.kind {
            *expr = survey.plain(expr, source);
        }
        for expr in entry.kind.operands_mut() {
            *expr = survey.plain(expr, source);
        }
    }
    let mut program = Reader::new(source, &defined).program(listing);
    let warnings = warnings(&program);
    let late = Late::of(&program, &survey, &defined, setting);
    for item in &mut program.items {
        let is_function = !item.is_evaluated();
        for code in item.expressions_mut() {
            late.rewrite(code, is_function);
        }
    }
    late.record_meanings(&mut program, forms, setting);
    resolve(&mut program, setting, Some(&|name| natives::of(name, source)))?;
    for code in program.expressions_mut() {
        use_own_truth(code, false);
    }
    call_values(&mut program);
    let mut needs = replace_operations(&mut program, &Flow::default(), source, common_lisp::function);
    let constants = source.prepared_names();
    needs.has_constants =
        late.sought.iter().any(|name| constants.contains(name) || matches!(name.symbol(), "*T*" | "DASH"));
    needs.has_forms = late.has_forms;
    Ok(Translation { warnings, ..common_lisp::text(&program, setting, needs) })
}

fn warnings(program: &Program) -> Vec<Diagnostic> {
    let is_errorset =
        |part: &&Code| part.as_global_call().is_some_and(|(name, _)| name.is(Origin::User, "ERRORSET"));
    let message = "in common-lisp `errorset` catches undefined values, but does not count words or steps";
    program
        .parts()
        .find(is_errorset)
        .map(|call| Diagnostic::warning(message, call.span))
        .into_iter()
        .collect()
}

/// Common Lisp's `or` gives the operand that is true, and LISP 1.5's gives T unless that is the last.
fn use_own_truth(code: &mut Code, is_tested: bool) {
    let is_predicate =
        |code: &Code| code.as_operation().is_some_and(|(operation, _)| operation.is_predicate());
    match &mut *code.node {
        Node::Constant(atom) if atom.is("T") => code.rewrite(Node::Truth(true)),
        Node::Conditional(clauses) => {
            for (test, value) in clauses {
                deeper(|| (use_own_truth(test, true), use_own_truth(value, is_tested)));
            }
        }
        Node::Sign(sign, operands) => {
            let last = operands.len() - usize::from(*sign != Operator::Not);
            for (index, operand) in operands.iter_mut().enumerate() {
                deeper(|| use_own_truth(operand, is_tested || index != last));
                if *sign == Operator::Or && index != last && !is_tested && !is_predicate(operand) {
                    operand.wrap(|test| Code::joined(Operator::And, vec![test, Code::truth(true)]));
                }
            }
        }
        _ => code.each_child(|child| use_own_truth(child, false)),
    }
}

/// What is not plainly a function may be a symbol, a LAMBDA list or a closure over pairs.
fn call_values(program: &mut Program) {
    let computed = program.definitions().filter(|(_, value)| !value.is_function());
    let constants: FxHashSet<Global> = computed.map(|(name, _)| name.clone()).collect();
    let labels = program.parts().filter(|part| matches!(*part.node, Node::Label(..)));
    let labels: FxHashSet<Variable> = labels.flat_map(Code::bound_variables).cloned().collect();
    program.each_part(|part| {
        let Node::Call(function, _) = &*part.node else { return };
        let is_plain = match &*function.node {
            Node::Global(name) => !constants.contains(name),
            Node::Local(variable) => labels.contains(variable),
            _ => function.is_function(),
        };
        if !is_plain {
            let parts: Vec<Code> = part.children_mut().into_iter().map(Code::take).collect();
            part.rewrite(Code::call(native("call-value"), parts));
        }
    });
}

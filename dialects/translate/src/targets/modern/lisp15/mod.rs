//! From `lisp15` into Common Lisp, which has its truth values, its `prog` and most of its functions.
//!
//! Common Lisp's special variables cannot be closed over, as FUNCTION must. So a variable that is looked
//! for from outside its own text is kept on a list of pairs, as in LISP 1.5. Every other is lexical.

mod natives;
mod survey;

use lisp704_core::inner::{DiagnosticInner, ItemKindInner, NameInner};
use lisp704_core::{Datum, Diagnostic, ItemKind, Name, Operator, deeper};
use rustc_hash::FxHashSet;

use super::common_lisp;
use super::language::replace_operations;
use crate::flow::Flow;
use crate::resolve::resolve;
use crate::source::{Listing, Reader};
use crate::target::{Setting, Translation};
use crate::tree::{Code, Global, Item, Node, Origin, Program, Purpose, Variable};
use natives::native;
use survey::{Survey, defines, evaluates, evaluator, form_of};

/// The names that are looked up while the program runs.
struct Late {
    /// A variable or a definition of such a name must be there to be found.
    sought: FxHashSet<Name>,
    /// Such a name may mean something else than its definition.
    changing: FxHashSet<Name>,
    /// A variable of such a name may be assigned, so only its pair has its value.
    assigned: FxHashSet<Name>,
    has_forms: bool,
    has_dynamic_variables: bool,
}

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

fn quoted(name: &Name) -> Code {
    name.atom().into()
}

fn command(function: &str, arguments: impl Into<Vec<Code>>) -> Item {
    Item::new(Purpose::Command(Code::call(native(function), arguments)), "")
}

impl Late {
    fn of(program: &Program, survey: &Survey, defined: &FxHashSet<Name>, setting: &Setting<'_>) -> Self {
        let (source, mentioned) = (setting.source, program.mentioned());
        let globals = || program.items.iter().flat_map(Item::globals);
        let free: FxHashSet<&Name> =
            globals().filter(|name| name.origin == Origin::User).map(|name| &name.symbol).collect();
        let mentions =
            |symbols: &[&str]| symbols.iter().any(|symbol| mentioned.contains(&Name::of_symbol(symbol)));
        let is_used = |test: fn(&Name) -> bool| {
            globals().any(|name| test(&name.symbol) && !defined.contains(&name.symbol))
        };
        let has_forms = is_used(evaluates) || mentions(&["LAMBDA", "LABEL", "Λ", "EVAL"]);
        let redefines = is_used(defines)
            || mentions(&["EXPR", "APVAL"])
            || has_forms && mentions(&["SETQ", "CSETQ", "CSET", "SET", "DEFINE"]);
        let mut assigned = assigned_names(program);
        let is_unknown = |name: &Name| !defined.contains(name) && !source.knows(name) && *name != evaluator();
        let is_changing = |name: &&Name| {
            let may_be_set =
                redefines && mentioned.contains(name) && (!source.knows(name) || assigned.contains(name));
            survey.bound.contains(name) || is_unknown(name) || may_be_set
        };
        let changing: FxHashSet<Name> = free.into_iter().filter(is_changing).cloned().collect();
        let calls_values = program.parts().any(|part| matches!(&*part.node, Node::Call(function, _) if function.as_global().is_none() && !function.is_function()))
            || globals().any(|name| ["APPLY", "MAP", "SEARCH", "SASSOC", "PROP"].iter().any(|start| name.symbol.symbol().starts_with(start)));
        let mut sought = changing.clone();
        let may_be_sought = |name: &Name| {
            has_forms || redefines && survey.bound.contains(name) || calls_values && !is_unknown(name)
        };
        sought.extend(
            mentioned
                .iter()
                .filter(|name| may_be_sought(name) || calls_values && survey.bound.contains(name))
                .cloned(),
        );
        let has_dynamic_variables = has_forms || sought.iter().any(|name| survey.bound.contains(name));
        let target = |part: &Code| {
            if let Node::Assign(own, _) = &*part.node { Some(own.symbol.clone()) } else { None }
        };
        assigned.extend(program.parts().filter_map(target));
        if is_used(|name| name.symbol() == "SET") || has_forms && mentions(&["SETQ", "SET"]) {
            assigned.extend(mentioned.iter().cloned());
        }
        Self { sought, changing, assigned, has_forms, has_dynamic_variables }
    }

    fn is_dynamic(&self, variable: &Variable) -> bool {
        self.sought.contains(&variable.symbol)
    }

    /// `is_called` says that it stands in function position or as a definition, where a λ keeps no bindings.
    fn rewrite(&self, code: &mut Code, is_called: bool) {
        let is_call = matches!(*code.node, Node::Call(..) | Node::Label(..) | Node::Sign(Operator::Close, _));
        for (index, child) in code.children_mut().into_iter().enumerate() {
            deeper(|| self.rewrite(child, is_call && index == 0));
        }
        let looked_up = |name: &Name| Code::call(native("value-of"), [quoted(name)]);
        let new = match &mut *code.node {
            Node::Global(name) if name.symbol == evaluator() => native("evaluate").into(),
            Node::Global(name) if name.origin == Origin::User && self.changing.contains(&name.symbol) => {
                looked_up(&name.symbol)
            }
            Node::Local(variable)
                if self.is_dynamic(variable) && self.assigned.contains(&variable.symbol) =>
            {
                looked_up(&variable.symbol)
            }
            Node::Assign(variable, value) if self.is_dynamic(variable) => {
                Code::call(native("assign"), [quoted(&variable.symbol), value.take()])
            }
            Node::Sign(Operator::Close, function) => self.closed(function.remove(0)),
            Node::Prog(variables, _) => {
                let all = variables.clone();
                variables.retain(|variable| {
                    !self.is_dynamic(variable) || !self.assigned.contains(&variable.symbol)
                });
                return self.bind(code, &all, |_| Code::nil());
            }
            Node::Let(variables, _, body) => return self.bind(body, variables, Code::from),
            Node::Lambda(variables, body) => {
                self.bind(body, variables, Code::from);
                code.take()
            }
            Node::Label(variable, inner) => {
                if let Node::Lambda(_, body) = &mut *inner.node {
                    self.bind(body, std::slice::from_ref(variable), Code::from);
                }
                code.take()
            }
            _ => return,
        };
        code.rewrite(if new.is_function() && !is_called { self.closed(new) } else { new });
    }

    fn closed(&self, function: Code) -> Code {
        if self.has_dynamic_variables { Code::call(native("make-funarg"), [function]) } else { function }
    }

    /// Puts those of the variables that are dynamic on the list of pairs, while the body is evaluated.
    fn bind<'v>(&self, body: &mut Code, variables: &'v [Variable], value: fn(&'v Variable) -> Code) {
        let dynamic: Vec<&Variable> = variables.iter().filter(|variable| self.is_dynamic(variable)).collect();
        if !dynamic.is_empty() {
            let names =
                Datum::list(dynamic.iter().map(|variable| variable.symbol.atom()), Datum::atom("NIL"));
            let values = Code::call(native("list"), dynamic.into_iter().map(value).collect::<Vec<_>>());
            body.wrap(|body| Code::call(native("with-pairs"), [names.into(), values, body]));
        }
    }

    /// Has each meaning that may be sought recorded under its symbol. `forms` are the items' EXPRs.
    fn record_meanings(&self, program: &mut Program, forms: Vec<Option<Datum>>, setting: &Setting<'_>) {
        let source = setting.source;
        let mut library: Vec<&Name> = self.sought.iter().filter(|name| source.knows(name)).collect();
        let (defined, early) = (program.definition_counts(), program.used_undefined());
        library.retain(|name| {
            !defined.contains_key(&Global::users(name)) || early.contains(&Global::users(name))
        });
        library.retain(|name| {
            natives::of(name, source).is_ok() && !source.is_untranslatable(name) && is_carried(name, setting)
        });
        library.sort();
        let of_library = |name: &Name| Code::from(Global { symbol: name.clone(), origin: Origin::Dialect });
        let mut first: Vec<Item> = library
            .into_iter()
            .map(|name| command("give-meaning", [quoted(name), of_library(name)]))
            .collect();
        if self.sought.contains(&Name::new("select")) {
            first.push(command(
                "put-property",
                [Code::atom("SELECT"), Code::atom("FEXPR"), of_library(&Name::new("select_"))],
            ));
        }
        for (item, form) in std::mem::take(&mut program.items).into_iter().zip(forms) {
            let defined = item.defined().map(|(name, _)| (name.clone(), item.is_evaluated()));
            program.items.push(item);
            let Some((name, is_constant)) = defined else { continue };
            let symbol = || quoted(&name.symbol);
            program.items.extend(
                form.map(|form| command("put-property", [symbol(), Code::atom("EXPR"), form.into()])),
            );
            if self.sought.contains(&name.symbol)
                || program.items.last().is_some_and(|last| last.defined().is_none())
            {
                program.items.push(command(
                    if is_constant { "set-constant" } else { "give-meaning" },
                    [symbol(), name.clone().into()],
                ));
            }
        }
        if let Some(item) = first.first_mut() {
            item.above =
                "# The functions of the library that may be looked up by their symbols.\n".to_owned();
        }
        program.prepend(first);
    }
}

/// The names that a call which defines or assigns is given as a constant, alone or at the heads of lists.
fn assigned_names(program: &Program) -> FxHashSet<Name> {
    let is_defining =
        |name: &Global| defines(&name.symbol) || matches!(name.symbol.symbol(), "PUT" | "DEFLIST");
    let calls = program.parts().filter_map(Code::as_global_call).filter(|(name, _)| is_defining(name));
    let mut names = FxHashSet::default();
    for given in calls.filter_map(|(_, arguments)| arguments.first()?.as_constant()) {
        let heads = given.elements().0.into_iter().filter_map(|entry| entry.elements().0.first().copied());
        names.extend(heads.chain([given]).filter_map(|head| Name::of(lisp704_core::Tree::Written(head))));
    }
    names
}

/// Whether a function of the library needs nothing that is refused. Merely being mentioned is no reason to refuse a program.
fn is_carried(name: &Name, setting: &Setting<'_>) -> bool {
    let (source, mut waiting, mut seen) = (setting.source, vec![name.clone()], FxHashSet::default());
    while let Some(name) = waiting.pop() {
        match natives::of(&name, source) {
            Err(_) => return false,
            _ if source.is_untranslatable(&name) => return false,
            Ok(None) if seen.insert(name.clone()) => {
                waiting.extend(source.library_function(&name).into_iter().flat_map(|own| own.free_names()))
            }
            Ok(_) => {}
        }
    }
    true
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

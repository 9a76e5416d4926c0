//! The names that are looked up while the program runs, on the list of pairs or under their symbols.

use lisp704_core::inner::NameInner;
use lisp704_core::{Datum, Name, Operator, Tree, deeper};
use rustc_hash::FxHashSet;

use super::natives::{self, native};
use super::survey::{Survey, applies, defines, evaluates, evaluator};
use crate::target::Setting;
use crate::tree::{Code, Global, Item, Node, Origin, Program, Purpose, Variable};

pub(super) struct Late {
    /// A variable or a definition of such a name must be there to be found.
    pub(super) sought: FxHashSet<Name>,
    /// Such a name may mean something else than its definition.
    changing: FxHashSet<Name>,
    /// A variable of such a name may be assigned, so only its pair has its value.
    assigned: FxHashSet<Name>,
    pub(super) has_forms: bool,
    has_dynamic_variables: bool,
}

fn is_computed_call(code: &Code) -> bool {
    matches!(&*code.node, Node::Call(function, _) if function.as_global().is_none() && !function.is_function())
}

fn quoted(name: &Name) -> Code {
    name.atom().into()
}

fn command(function: &str, arguments: impl Into<Vec<Code>>) -> Item {
    Item::new(Purpose::Command(Code::call(native(function), arguments)), "")
}

impl Late {
    pub(super) fn of(
        program: &Program,
        survey: &Survey,
        defined: &FxHashSet<Name>,
        setting: &Setting<'_>,
    ) -> Self {
        let (source, mentioned) = (setting.source, program.mentioned());
        let globals: FxHashSet<&Global> = program.globals().collect();
        let calls = |is_it: fn(&Name) -> bool| {
            globals.iter().any(|name| is_it(&name.symbol) && !defined.contains(&name.symbol))
        };
        let mentions =
            |symbols: &[&str]| symbols.iter().any(|symbol| mentioned.contains(&Name::of_symbol(symbol)));

        let has_forms = calls(evaluates) || mentions(&["LAMBDA", "LABEL", "Λ", "EVAL"]);
        let may_assign = calls(|name| name.symbol() == "SET") || has_forms && mentions(&["SETQ", "SET"]);
        let may_define = may_assign
            || calls(defines)
            || mentions(&["EXPR", "APVAL"])
            || has_forms && mentions(&["CSETQ", "CSET", "DEFINE"]);
        let may_call_symbols = calls(applies) || program.parts().any(is_computed_call);

        let mut assigned = assigned_names(program);
        let is_unknown = |name: &Name| !defined.contains(name) && !source.knows(name) && *name != evaluator();
        let may_be_given_a_meaning = |name: &Name| {
            may_define && mentioned.contains(name) && (!source.knows(name) || assigned.contains(name))
        };
        let free = globals.iter().filter(|name| name.origin == Origin::User).map(|name| &name.symbol);
        let changing: FxHashSet<Name> = free
            .filter(|name| survey.bound.contains(name) || is_unknown(name) || may_be_given_a_meaning(name))
            .cloned()
            .collect();

        let may_be_sought = |name: &&Name| match survey.bound.contains(name) {
            _ if has_forms => true,
            true => may_define || may_call_symbols,
            false => may_call_symbols && !is_unknown(name),
        };
        let sought: FxHashSet<Name> =
            mentioned.iter().filter(may_be_sought).chain(&changing).cloned().collect();
        for part in program.parts() {
            if let Node::Assign(variable, _) = &*part.node {
                assigned.insert(variable.symbol.clone());
            }
        }
        if may_assign {
            assigned.extend(mentioned);
        }
        let has_dynamic_variables = has_forms || sought.iter().any(|name| survey.bound.contains(name));
        Self { sought, changing, assigned, has_forms, has_dynamic_variables }
    }

    fn is_dynamic(&self, variable: &Variable) -> bool {
        self.sought.contains(&variable.symbol)
    }

    /// `is_called` says that it stands in function position or as a definition, where a λ keeps no bindings.
    pub(super) fn rewrite(&self, code: &mut Code, is_called: bool) {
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
    pub(super) fn record_meanings(
        &self,
        program: &mut Program,
        forms: Vec<Option<Datum>>,
        setting: &Setting<'_>,
    ) {
        let source = setting.source;
        let mut library: Vec<&Name> = self.sought.iter().filter(|name| source.knows(name)).collect();
        let (defined, early) = (program.definition_counts(), program.used_undefined());
        library.retain(|name| {
            !defined.contains_key(&Global::users(name)) || early.contains(&Global::users(name))
        });
        library.retain(|name| is_carried(name, setting));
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
        names.extend(heads.chain([given]).filter_map(|head| Name::of(Tree::Written(head))));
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

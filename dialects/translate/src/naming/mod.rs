//! Choosing every name, once, when the program is about to be written.
//!
//! The user's names stay as they are unless they would mean something else. Then they gain a number.

mod scopes;
mod spelling;

use lisp704_core::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::{Code, Global, Node, Origin, Program, Statement, Variable};
pub(crate) use spelling::{Role, Spelling, Usage};

#[derive(Default)]
pub(crate) struct Names {
    globals: FxHashMap<Global, (String, Usage)>,
    variables: FxHashMap<Variable, (String, Usage)>,
    /// The spellings that a new name may not take.
    taken: FxHashSet<String>,
    tried: FxHashMap<String, usize>,
}

impl Names {
    pub(crate) fn choose(program: &Program, spelling: &dyn Spelling) -> Self {
        let mut names = Self::default();
        let order = names.survey(program);
        for (variable, (own, usage)) in &mut names.variables {
            *own = spelling.spell(&variable.symbol, *usage);
        }
        names.name_globals(order, spelling);
        let mut renamed = scopes::hiders(program, &names, spelling);
        let globals: FxHashSet<&String> = names.globals.values().map(|(own, _)| own).collect();
        for (variable, (own, usage)) in &names.variables {
            let hides_from_callees = spelling.is_dynamic()
                && usage.role != Role::Place
                && globals.contains(own)
                && !spelling.cannot_be_hidden(own);
            if hides_from_callees || spelling.forbids(own, *usage) {
                renamed.insert(variable.clone());
            }
        }
        names.rename(program, &renamed, spelling);
        names
    }

    /// Notes how each name is used, and gives the global ones in the order met.
    fn survey(&mut self, program: &Program) -> Vec<Global> {
        let (mut order, undefined) = (Vec::new(), program.used_undefined());
        let mut note = |globals: &mut FxHashMap<Global, (String, Usage)>,
                        name: &Global,
                        change: &dyn Fn(&mut Usage)| {
            let (_, usage) = globals.entry(name.clone()).or_insert_with(|| {
                order.push(name.clone());
                let (may_be_undefined, is_users) = (undefined.contains(name), name.origin == Origin::User);
                (
                    String::new(),
                    Usage { role: Role::Function, may_be_undefined, is_users, ..Usage::default() },
                )
            });
            change(usage);
        };
        for item in &program.items {
            if let Some((name, value)) = item.defined() {
                note(&mut self.globals, name, &|usage| {
                    usage.is_defined = true;
                    if !matches!(*value.node, Node::Lambda(..)) {
                        usage.role = Role::Value;
                    }
                });
            }
            self.bind(item.variables(), Role::Variable);
            let mut callee = None;
            for part in item.parts() {
                let is_called = callee.is_some_and(|callee| std::ptr::eq(callee, part));
                let used = |usage: &mut Usage| {
                    *(if is_called { &mut usage.is_called } else { &mut usage.is_read }) = true
                };
                match &*part.node {
                    Node::Global(name) => note(&mut self.globals, name, &used),
                    Node::Local(variable) | Node::Assign(variable, _) => {
                        used(&mut self.variables.entry(variable.clone()).or_default().1)
                    }
                    Node::Call(function, _) => callee = Some(function),
                    Node::Label(..) => self.bind(part.bound_variables(), Role::OwnName),
                    _ => {
                        self.bind(part.bound_variables(), Role::Variable);
                        self.bind(&places(part), Role::Place);
                    }
                }
            }
        }
        for (_, usage) in self.globals.values_mut().filter(|(_, usage)| !usage.is_defined && !usage.is_called)
        {
            usage.role = Role::Value;
        }
        order
    }

    fn bind(&mut self, variables: &[Variable], role: Role) {
        for variable in variables {
            let (_, usage) = self.variables.entry(variable.clone()).or_default();
            (usage.role, usage.is_users) = (role, variable.is_written);
        }
    }

    /// The target's names are fixed, and the user's have the next claim.
    fn name_globals(&mut self, mut order: Vec<Global>, spelling: &dyn Spelling) {
        order.sort_by_key(|name| (!name.is_fixed(), name.origin != Origin::User));
        let users: FxHashSet<String> =
            self.variables.values().filter(|(_, usage)| usage.is_users).map(|(own, _)| own.clone()).collect();
        let mut displaced = Vec::new();
        for name in order {
            let Some((own, usage)) = self.globals.get_mut(&name) else { continue };
            if name.is_fixed() {
                usage.role = Role::Function;
            }
            *own = spelling
                .spell(&name.symbol, Usage { is_users: usage.is_users && !name.is_fixed(), ..*usage });
            if name.is_fixed() {
                self.taken.extend((!spelling.cannot_be_hidden(own)).then(|| own.clone()));
            } else if spelling.forbids(own, *usage)
                || !usage.is_users && !spelling.has_two_spaces() && users.contains(own)
                || !self.taken.insert(own.clone())
            {
                displaced.push(name);
            }
        }
        self.taken.extend(self.variables.values().map(|(own, _)| own.clone()));
        for name in displaced {
            let (own, usage) = self.globals[&name].clone();
            let new = self.numbered(&own, &name.symbol, usage, spelling);
            self.globals.insert(name, (new, usage));
        }
    }

    fn numbered(&mut self, old: &str, symbol: &Name, usage: Usage, spelling: &dyn Spelling) -> String {
        let number = self.tried.entry(old.to_owned()).or_insert(1);
        loop {
            *number += 1;
            let new = spelling.spell(&Name::of_symbol(&format!("{}_{number}", symbol.symbol())), usage);
            if !spelling.forbids(&new, usage) && self.taken.insert(new.clone()) {
                return new;
            }
        }
    }

    /// Gives these variables names that nothing else in their items has.
    fn rename(&mut self, program: &Program, renamed: &FxHashSet<Variable>, spelling: &dyn Spelling) {
        for item in &program.items {
            let inner =
                item.parts().flat_map(|part| [part.bound_variables().to_vec(), places(part)].concat());
            let mut new_names = Vec::new();
            for variable in item.variables().iter().cloned().chain(inner).filter(|own| renamed.contains(own))
            {
                let (old, usage) = self.variables[&variable].clone();
                new_names.push(self.numbered(&old, &variable.symbol, usage, spelling));
                self.variables.insert(variable, (new_names[new_names.len() - 1].clone(), usage));
            }
            if !new_names.is_empty() {
                self.tried.clear();
            }
            for name in new_names {
                self.taken.remove(&name);
            }
        }
    }

    pub(crate) fn of_global(&self, name: &Global) -> (&str, Usage) {
        let (spelling, usage) = &self.globals[name];
        (spelling, *usage)
    }

    pub(crate) fn of_variable(&self, variable: &Variable) -> (&str, Usage) {
        let (spelling, usage) = &self.variables[variable];
        (spelling, *usage)
    }

    /// The spellings of the functions that the program names.
    pub(crate) fn functions(&self) -> impl Iterator<Item = &str> {
        let globals =
            self.globals.iter().filter(|(name, _)| name.origin != Origin::Target).map(|(_, own)| own);
        let all = globals.chain(self.variables.values());
        all.filter(|(_, usage)| matches!(usage.role, Role::Function | Role::OwnName))
            .map(|(own, _)| own.as_str())
    }

    pub(crate) fn is_taken(&self, spelling: &str) -> bool {
        self.taken.contains(spelling)
    }
}

fn places(code: &Code) -> Vec<Variable> {
    let Node::Prog(_, statements) = &*code.node else { return Vec::new() };
    let place =
        |statement: &Statement| if let Statement::Label(own) = statement { Some(own.clone()) } else { None };
    statements.iter().filter_map(place).collect()
}

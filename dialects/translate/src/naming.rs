//! Choosing every name, once, when the program is about to be written.
//!
//! The user's names stay as they are unless they would mean something else. Then they gain a number.

use lisp704_core::{Name, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::{Code, Global, Node, Origin, Program, Statement, Variable};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Variable,
    /// The variable of a `label`.
    OwnName,
    /// A label of a `prog`.
    Place,
    /// A global name whose every definition is a λ, or that has none and is called.
    Function,
    /// Any other global name.
    Value,
}

/// How a name is used.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub(crate) role: Role,
    pub(crate) is_called: bool,
    /// It stands somewhere else than in function position.
    pub(crate) is_read: bool,
    pub(crate) is_defined: bool,
    pub(crate) may_be_undefined: bool,
    pub(crate) is_users: bool,
}

impl Usage {
    pub(crate) fn is_global(self) -> bool {
        matches!(self.role, Role::Function | Role::Value)
    }
}

/// A language's rules for names.
pub(crate) trait Spelling {
    /// As near to the symbol as can be written.
    fn spell(&self, symbol: &Name, usage: Usage) -> String;

    fn forbids(&self, spelling: &str, usage: Usage) -> bool;

    /// Whether the target's function of this name can be written even where the user has that name.
    fn cannot_be_hidden(&self, _spelling: &str) -> bool {
        false
    }

    /// Whether functions and variables have a name space each.
    fn has_two_spaces(&self) -> bool {
        false
    }

    /// Whether a variable is seen by the functions that are called while it is bound.
    fn is_dynamic(&self) -> bool {
        false
    }

    /// A name that the expression will be written with, which no variable around it may have.
    fn implied(&self, _code: &Code) -> Option<String> {
        None
    }
}

#[derive(Default)]
pub(crate) struct Names {
    globals: FxHashMap<Global, (String, Usage)>,
    variables: FxHashMap<Variable, (String, Usage)>,
    /// The spellings that a new name may not take.
    taken: FxHashSet<String>,
    tried: FxHashMap<String, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Common,
    Functions,
    Places,
}

/// Finds the variables that would hide a name which is used inside their scopes.
struct Scopes<'a> {
    names: &'a Names,
    spelling: &'a dyn Spelling,
    /// The variables of each spelling, the innermost last.
    bound: FxHashMap<(Space, &'a str), Vec<Variable>>,
    /// The free variables of each label.
    carried: FxHashMap<Variable, Vec<Variable>>,
    renamed: FxHashSet<Variable>,
}

impl Names {
    pub(crate) fn choose(program: &Program, spelling: &dyn Spelling) -> Self {
        let mut names = Self::default();
        let order = names.survey(program);
        for (variable, (own, usage)) in &mut names.variables {
            *own = spelling.spell(&variable.symbol, *usage);
        }
        names.name_globals(order, spelling);
        let mut scopes = Scopes {
            names: &names,
            spelling,
            bound: FxHashMap::default(),
            carried: FxHashMap::default(),
            renamed: FxHashSet::default(),
        };
        for item in &program.items {
            scopes.within(item.variables(), |scopes| {
                item.expressions().into_iter().for_each(|code| scopes.visit(code))
            });
        }
        let mut renamed = scopes.renamed;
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
        let is_fixed = |name: &Global| matches!(name.origin, Origin::Target | Origin::Dialect);
        order.sort_by_key(|name| (!is_fixed(name), name.origin != Origin::User));
        let users: FxHashSet<String> =
            self.variables.values().filter(|(_, usage)| usage.is_users).map(|(own, _)| own.clone()).collect();
        let mut displaced = Vec::new();
        for name in order {
            let Some((own, usage)) = self.globals.get_mut(&name) else { continue };
            if is_fixed(&name) {
                usage.role = Role::Function;
            }
            *own = spelling
                .spell(&name.symbol, Usage { is_users: usage.is_users && !is_fixed(&name), ..*usage });
            if is_fixed(&name) {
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

impl<'a> Scopes<'a> {
    fn key(&self, (spelling, usage): (&'a str, Usage)) -> (Space, &'a str) {
        match usage.role {
            Role::Place => (Space::Places, spelling),
            Role::Function | Role::OwnName if self.spelling.has_two_spaces() => (Space::Functions, spelling),
            _ => (Space::Common, spelling),
        }
    }

    fn within(&mut self, variables: &[Variable], visit: impl FnOnce(&mut Self)) {
        let (names, mut siblings) = (self.names, FxHashSet::default());
        for variable in variables {
            let key = self.key(names.of_variable(variable));
            if !siblings.insert(key) {
                self.renamed.insert(variable.clone());
            }
            self.bound.entry(key).or_default().push(variable.clone());
        }
        visit(self);
        for variable in variables {
            if let Some(bound) = self.bound.get_mut(&self.key(names.of_variable(variable))) {
                bound.pop();
            }
        }
    }

    /// Notes the use of a variable, or with `None` of a global name.
    fn used(&mut self, key: (Space, &'a str), variable: Option<&Variable>) {
        let Some(bound) =
            self.bound.get(&key).filter(|_| variable.is_none_or(|own| !self.renamed.contains(own)))
        else {
            return;
        };
        for hider in bound.iter().rev().take_while(|&own| Some(own) != variable) {
            match variable {
                _ if self.renamed.contains(hider) => {}
                Some(own) if hider.is_written && !own.is_written => {
                    self.renamed.insert(own.clone());
                    return;
                }
                _ => _ = self.renamed.insert(hider.clone()),
            }
        }
    }

    fn visit(&mut self, code: &Code) {
        let names = self.names;
        if let Some(implied) = self.spelling.implied(code) {
            let hiders =
                self.bound.iter().filter(|((_, own), _)| *own == implied).flat_map(|(_, bound)| bound);
            self.renamed.extend(hiders.cloned());
        }
        deeper(|| match &*code.node {
            Node::Local(variable) | Node::Assign(variable, _) | Node::Go(variable) => {
                // Under dynamic scope a label finds its free variables where it is called.
                for own in self.carried.get(variable).cloned().unwrap_or_default().iter().chain([variable]) {
                    self.used(self.key(names.of_variable(own)), Some(own));
                }
                code.children().into_iter().for_each(|child| self.visit(child));
            }
            Node::Global(name) => {
                let is_fixed = matches!(name.origin, Origin::Target | Origin::Dialect);
                if !(is_fixed && self.spelling.cannot_be_hidden(names.of_global(name).0)) {
                    self.used(self.key(names.of_global(name)), None);
                }
            }
            Node::Let(variables, values, body) => {
                for value in values {
                    self.visit(value);
                }
                self.within(variables, |this| this.visit(body));
            }
            other => {
                if let (Node::Label(variable, _), true) = (other, self.spelling.is_dynamic()) {
                    let mut free = code.free_variables();
                    free.extend(
                        free.iter()
                            .filter_map(|own| self.carried.get(own))
                            .flatten()
                            .cloned()
                            .collect::<Vec<_>>(),
                    );
                    self.carried.insert(variable.clone(), free);
                }
                let own = [code.bound_variables().to_vec(), places(code)].concat();
                self.within(&own, |this| {
                    for child in code.children() {
                        this.visit(child);
                    }
                });
            }
        })
    }
}

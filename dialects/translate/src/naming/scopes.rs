//! Finding the variables that would hide a name which is used inside their scopes.

use lisp704_core::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::{Role, Spelling, Usage};
use super::{Names, places};
use crate::tree::{Code, Node, Program, Variable};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Common,
    Functions,
    Places,
}

struct Scopes<'a> {
    names: &'a Names,
    spelling: &'a dyn Spelling,
    /// The variables of each spelling, the innermost last.
    bound: FxHashMap<(Space, &'a str), Vec<Variable>>,
    /// The free variables of each label.
    carried: FxHashMap<Variable, Vec<Variable>>,
    renamed: FxHashSet<Variable>,
}

pub(super) fn hiders(program: &Program, names: &Names, spelling: &dyn Spelling) -> FxHashSet<Variable> {
    let mut scopes = Scopes {
        names,
        spelling,
        bound: FxHashMap::default(),
        carried: FxHashMap::default(),
        renamed: FxHashSet::default(),
    };
    for item in &program.items {
        scopes.within(item.variables(), |scopes| scopes.visit_each(item.expressions()));
    }
    scopes.renamed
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

    fn visit_each<'c>(&mut self, all: impl IntoIterator<Item = &'c Code>) {
        for code in all {
            self.visit(code);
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
                self.visit_each(code.children());
            }
            Node::Global(name) => {
                if !(name.is_fixed() && self.spelling.cannot_be_hidden(names.of_global(name).0)) {
                    self.used(self.key(names.of_global(name)), None);
                }
            }
            Node::Let(variables, values, body) => {
                self.visit_each(values);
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
                self.within(&own, |this| this.visit_each(code.children()));
            }
        })
    }
}

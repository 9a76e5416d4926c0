//! From a flowchart to functions: one for each box that is reached in several ways, of the variables
//! that are still needed there. An assignment becomes the binding of a new variable.

use lisp704_core::{Name, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::chart::{Block, Exit, LONGEST_RUN, Place};
use super::ways::{live_variables, shorten_ways};
use crate::tree::{Code, Global, Node, Variable};

pub(super) struct Builder<'a> {
    blocks: Vec<Block>,
    /// In how many ways each box is reached.
    ways: Vec<usize>,
    live: Vec<FxHashSet<Variable>>,
    functions: FxHashMap<Place, Global>,
    waiting: Vec<Place>,
    /// What stands for each variable that has been assigned, and what stood for it before.
    values: FxHashMap<Variable, Code>,
    trail: Vec<(Variable, Option<Code>)>,
    manner: &'a Manner<'a>,
}

pub(super) struct Manner<'a> {
    /// What the new functions are named after.
    pub(super) stem: &'a str,
    /// The variables that a LAMBDA list may see, and that must therefore stay variables.
    pub(super) visible: &'a FxHashSet<Name>,
    /// Whether the order in which expressions are evaluated can be seen.
    pub(super) has_effects: bool,
}

impl<'a> Builder<'a> {
    /// The expression that does what the chart does, and the functions that it calls.
    pub(super) fn build(mut blocks: Vec<Block>, manner: &'a Manner<'a>) -> (Code, Vec<(Global, Code)>) {
        shorten_ways(&mut blocks);
        let (mut sources, mut reached, mut waiting) = (vec![Vec::new(); blocks.len()], Vec::new(), vec![0]);
        while let Some(place) = waiting.pop() {
            reached.push(place);
            for next in blocks[place].successors() {
                waiting.extend(sources[next].is_empty().then_some(next));
                sources[next].push(place);
            }
        }
        let mut builder = Self {
            ways: sources.iter().map(Vec::len).collect(),
            live: live_variables(&blocks, &reached, &sources),
            blocks,
            functions: FxHashMap::default(),
            waiting: Vec::new(),
            values: FxHashMap::default(),
            trail: Vec::new(),
            manner,
        };
        let (start, mut made) = (builder.block(0, 0), Vec::new());
        while let Some(place) = builder.waiting.pop() {
            let variables: Vec<Variable> =
                builder.variables_at(place).iter().map(|own| builder.renew(own)).collect();
            let body = builder.block(place, 0);
            builder.forget(0);
            made.push((place, builder.functions[&place].clone(), Code::from(Node::Lambda(variables, body))));
        }
        made.sort_by_key(|(place, ..)| *place);
        (start, made.into_iter().map(|(_, name, function)| (name, function)).collect())
    }

    fn variables_at(&self, place: Place) -> Vec<Variable> {
        let mut variables: Vec<Variable> = self.live[place].iter().cloned().collect();
        variables.sort();
        variables
    }

    fn give(&mut self, variable: &Variable, value: Code) {
        self.trail.push((variable.clone(), self.values.insert(variable.clone(), value)));
    }

    fn renew(&mut self, variable: &Variable) -> Variable {
        let new = variable.another();
        self.give(variable, (&new).into());
        new
    }

    fn forget(&mut self, mark: usize) {
        for (variable, before) in self.trail.drain(mark..).rev() {
            match before {
                Some(value) => self.values.insert(variable, value),
                None => self.values.remove(&variable),
            };
        }
    }

    fn present(&self, mut code: Code) -> Code {
        code.substitute(&|variable| self.values.get(variable).cloned());
        code
    }

    fn is_visible(&self, variable: &Variable) -> bool {
        self.manner.visible.contains(&variable.symbol)
    }

    /// What going to a box amounts to, inside so many levels of the function that is being written.
    fn go(&mut self, place: Place, depth: usize) -> Code {
        let block = &self.blocks[place];
        if let Exit::Value(value) = &block.exit
            && block.steps.is_empty()
            && value.is_simple()
        {
            return self.present(value.clone());
        }
        if self.ways[place] == 1 && block.label.is_none() && depth < LONGEST_RUN {
            return deeper(|| self.block(place, depth));
        }
        if !self.functions.contains_key(&place) {
            let ending = block.label.as_ref().map_or("then", Name::symbol);
            self.functions.insert(place, Global::made(&format!("{}_{ending}", self.manner.stem)));
            self.waiting.push(place);
        }
        let arguments: Vec<Code> =
            self.variables_at(place).iter().map(|own| self.present(own.into())).collect();
        Code::call(self.functions[&place].clone(), arguments)
    }

    fn block(&mut self, place: Place, mut depth: usize) -> Code {
        let (Block { steps, exit, .. }, mark) = (self.take_block(place), self.trail.len());
        let mut bindings = Vec::new();
        for (variable, value) in steps {
            let value = self.present(value);
            if value.is_simple()
                && !self.is_visible(&variable)
                && !value.as_local().is_some_and(|own| self.is_visible(own))
            {
                self.give(&variable, value);
            } else {
                bindings.push((self.renew(&variable), value));
            }
        }
        depth += bindings.len().max(1);
        let mut body = match exit {
            Exit::Value(value) => self.present(value),
            Exit::Go(next) => self.go(next, depth),
            Exit::Branch(branches) => self.branch(branches, depth),
        };
        self.forget(mark);
        while let Some((variable, value)) = bindings.pop() {
            body = self.bind(variable, value, body);
        }
        body
    }

    /// A box is written once, but its label is looked at by each way to it.
    fn take_block(&mut self, place: Place) -> Block {
        let label = self.blocks[place].label.clone();
        std::mem::replace(&mut self.blocks[place], Block { label, ..Block::default() })
    }

    fn branch(&mut self, branches: Vec<(Code, Place)>, depth: usize) -> Code {
        let mut clauses: Vec<(Code, Code)> =
            branches.into_iter().map(|(test, next)| (self.present(test), self.go(next, depth))).collect();
        if let Some((test, last)) = clauses.last_mut()
            && test.is_true()
            && let Node::Conditional(more) = &mut *last.node
        {
            let more = std::mem::take(more);
            clauses.pop();
            clauses.extend(more);
        }
        Code::conditional(clauses)
    }

    /// `body`, with the variable having the value. A value that is used once is written where it is used.
    fn bind(&self, variable: Variable, value: Code, mut body: Code) -> Code {
        let uses = body.parts().filter(|part| part.as_local() == Some(&variable)).take(2).count();
        if uses == 1
            && !self.is_visible(&variable)
            && let Some(place) = sure_use(&mut body, &variable, self.manner.has_effects)
        {
            *place = value;
            return body;
        }
        Code::binding(variable, value, body)
    }
}

/// The use of a variable that is sure to be evaluated. If it `must_be_first`, nothing is computed before it.
fn sure_use<'c>(code: &'c mut Code, variable: &Variable, must_be_first: bool) -> Option<&'c mut Code> {
    let evaluated = match &*code.node {
        Node::Local(own) if own == variable => return Some(code),
        Node::Sign(sign, _) if sign.is_connective() => 1,
        Node::Conditional(_) => 1,
        Node::Let(variables, ..) => variables.len(),
        Node::Call(..) | Node::Apply(..) | Node::Sign(..) => usize::MAX,
        _ => 0,
    };
    for child in code.children_mut().into_iter().take(evaluated) {
        let computes =
            !child.is_function() && matches!(*child.node, Node::Apply(..)) || !child.children().is_empty();
        if let Some(found) = deeper(|| sure_use(child, variable, must_be_first)) {
            return Some(found);
        }
        if must_be_first && computes {
            break;
        }
    }
    None
}

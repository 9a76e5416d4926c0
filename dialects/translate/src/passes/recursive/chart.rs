//! The flowchart of a function's body: boxes of assignments, and the ways between them.
//!
//! Whatever assigns or jumps inside an expression is taken out before it, with a new variable for each
//! value that must be kept meanwhile. So `cons[car[v]; v := A]` becomes `t := car[v]; v := A; cons[t; v]`.

use lisp704_core::{Name, Operator, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::target::Setting;
use crate::tree::{Code, Node, Statement, Variable};

/// Assignments in a row after which a new box starts, lest the nesting grow without bound.
pub(super) const LONGEST_RUN: usize = 40;

/// The number of a box. The first is the entrance.
pub(super) type Place = usize;

#[derive(Default)]
pub(super) struct Block {
    pub(super) steps: Vec<(Variable, Code)>,
    pub(super) exit: Exit,
    /// The label that a `go` comes here by.
    pub(super) label: Option<Name>,
    /// The variables that a LAMBDA list could see here.
    pub(super) visible: Vec<Variable>,
}

pub(super) enum Exit {
    Value(Code),
    Go(Place),
    /// With no true test it is undefined.
    Branch(Vec<(Code, Place)>),
}

impl Default for Exit {
    fn default() -> Self {
        Self::Branch(Vec::new())
    }
}

/// What is to become of an expression's value.
#[derive(Clone)]
enum Goal {
    Result,
    Assigned(Variable, Place),
    Dropped(Place),
}

struct Drawer<'a> {
    setting: &'a Setting<'a>,
    visible_symbols: &'a FxHashSet<Name>,
    visible: Vec<Variable>,
    blocks: Vec<Block>,
    current: Place,
    labels: FxHashMap<Variable, Place>,
    /// The goal of each `prog` around the expression in hand.
    progs: Vec<Goal>,
}

/// Whether evaluating it may assign or jump. The λs in it have been converted already.
pub(super) fn acts(code: &Code) -> bool {
    code.parts().any(Code::is_program_feature)
}

pub(super) fn draw(
    body: Code,
    in_sight: &[Variable],
    visible_symbols: &FxHashSet<Name>,
    setting: &Setting<'_>,
) -> Vec<Block> {
    let mut drawer = Drawer {
        setting,
        visible_symbols,
        visible: Vec::new(),
        blocks: Vec::new(),
        current: 0,
        labels: FxHashMap::default(),
        progs: Vec::new(),
    };
    drawer.see(in_sight);
    drawer.new_block();
    drawer.finish(body, &Goal::Result);
    drawer.blocks
}

impl Drawer<'_> {
    fn see(&mut self, variables: &[Variable]) {
        self.visible
            .extend(variables.iter().filter(|own| self.visible_symbols.contains(&own.symbol)).cloned());
    }

    fn new_block(&mut self) -> Place {
        self.blocks.push(Block { visible: self.visible.clone(), ..Block::default() });
        self.blocks.len() - 1
    }

    fn leave(&mut self, exit: Exit) {
        self.blocks[self.current].exit = exit;
    }

    fn go_on_to(&mut self, next: Place) {
        self.leave(Exit::Go(next));
        self.current = next;
    }

    fn step(&mut self, variable: Variable, value: Code) {
        if self.blocks[self.current].steps.len() >= LONGEST_RUN {
            let next = self.new_block();
            self.go_on_to(next);
        }
        self.blocks[self.current].steps.push((variable, value));
    }

    /// Evaluates an expression, and leaves the present box.
    fn finish(&mut self, mut code: Code, goal: &Goal) {
        if !acts(&code) {
            return self.arrive(code, goal);
        }
        if is_branching(&code) {
            code.spell_out_connective();
        }
        let outer = self.visible.len();
        deeper(|| match code.into_node() {
            Node::Conditional(clauses) => self.conditional(clauses, goal),
            Node::Let(variables, values, body) => {
                self.bind(variables, values);
                self.finish(body, goal);
            }
            Node::Prog(variables, statements) => self.prog(variables, statements, goal),
            Node::Go(label) => {
                let place = self.labels[&label];
                self.blocks[place].label = Some(label.symbol);
                self.leave(Exit::Go(place));
            }
            Node::Return(value) => self.finish(value, &self.progs.last().cloned().unwrap_or(Goal::Result)),
            other => {
                let value = self.value(other.into());
                self.arrive(value, goal);
            }
        });
        self.visible.truncate(outer);
    }

    fn arrive(&mut self, value: Code, goal: &Goal) {
        match goal {
            Goal::Result => self.leave(Exit::Value(value)),
            Goal::Assigned(variable, next) => {
                self.step(variable.clone(), value);
                self.leave(Exit::Go(*next));
            }
            Goal::Dropped(next) => {
                self.drop_value(value);
                self.leave(Exit::Go(*next));
            }
        }
    }

    fn drop_value(&mut self, value: Code) {
        if !value.is_simple() && value.as_constant().is_none() {
            self.step(Variable::new("dropped"), value);
        }
    }

    /// Adds the steps that the expression needs, and gives what is then left of it.
    fn value(&mut self, mut code: Code) -> Code {
        if !acts(&code) {
            return code;
        }
        if is_branching(&code) {
            let (result, next) = (Variable::new("result"), self.new_block());
            self.finish(code, &Goal::Assigned(result.clone(), next));
            self.current = next;
            return (&result).into();
        }
        deeper(|| match &mut *code.node {
            Node::Assign(variable, value) => {
                let value = self.value(value.take());
                self.step(variable.clone(), value);
                Code::from(&*variable)
            }
            Node::Let(variables, values, body) => {
                let outer = self.visible.len();
                self.bind(std::mem::take(variables), std::mem::take(values));
                let value = self.value(body.take());
                self.visible.truncate(outer);
                value
            }
            _ => {
                self.operands(code.children_mut());
                code.take()
            }
        })
    }

    /// Whatever comes before the last operand that acts is kept from it.
    fn operands(&mut self, operands: Vec<&mut Code>) {
        let last = operands.iter().rposition(|operand| acts(operand)).unwrap_or(0);
        for (index, operand) in operands.into_iter().enumerate() {
            *operand = self.value(operand.take());
            if index < last && !matches!(*operand.node, Node::Constant(_) | Node::Truth(_) | Node::Global(_))
            {
                let kept = Variable::new("kept");
                self.step(kept.clone(), std::mem::replace(operand, (&kept).into()));
            }
        }
    }

    fn bind(&mut self, variables: Vec<Variable>, values: Vec<Code>) {
        for (variable, value) in variables.iter().zip(values) {
            let value = self.value(value);
            self.step(variable.clone(), value);
        }
        self.see(&variables);
    }

    fn conditional(&mut self, clauses: Vec<(Code, Code)>, goal: &Goal) {
        let (mut branches, mut values) = (Vec::new(), Vec::new());
        for (test, value) in clauses {
            if acts(&test) && !branches.is_empty() {
                let next = self.new_block();
                branches.push((Code::truth(true), next));
                self.leave(Exit::Branch(std::mem::take(&mut branches)));
                self.current = next;
            }
            let (test, place) = (self.value(test), self.new_block());
            let is_last = self.setting.truth_of(&test) == Some(true);
            branches.push((test, place));
            values.push((place, value));
            if is_last {
                break;
            }
        }
        self.leave(Exit::Branch(branches));
        for (place, value) in values {
            self.current = place;
            self.finish(value, goal);
        }
    }

    fn prog(&mut self, variables: Vec<Variable>, statements: Vec<Statement>, goal: &Goal) {
        for variable in &variables {
            self.blocks[self.current].steps.push((variable.clone(), Code::nil()));
        }
        self.see(&variables);
        for statement in &statements {
            if let Statement::Label(label) = statement {
                let place = self.new_block();
                self.labels.insert(label.clone(), place);
            }
        }
        self.progs.push(goal.clone());
        for statement in statements {
            match statement {
                Statement::Label(label) => self.go_on_to(self.labels[&label]),
                Statement::Do(action)
                    if !is_branching(&action) && !matches!(*action.node, Node::Let(..)) || !acts(&action) =>
                {
                    let value = self.value(action);
                    self.drop_value(value);
                }
                Statement::Do(action) => {
                    let next = self.new_block();
                    self.finish(action, &Goal::Dropped(next));
                    self.current = next;
                }
            }
        }
        self.progs.pop();
        self.arrive(Code::nil(), goal);
    }
}

/// Whether control may take more than one way through it, once its first operand is evaluated.
fn is_branching(code: &Code) -> bool {
    match &*code.node {
        Node::Sign(Operator::And | Operator::Or | Operator::Implies, operands) => {
            operands.iter().skip(1).any(acts)
        }
        other => matches!(other, Node::Conditional(_) | Node::Prog(..) | Node::Go(_) | Node::Return(_)),
    }
}

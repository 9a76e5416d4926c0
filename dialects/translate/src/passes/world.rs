//! Effects, in a dialect that has none. All that can change is one value, the *world*.
//!
//! A function that looks at the world takes it as one more argument. One that changes it gives its
//! value followed by the new world. Inside a function the world is simply a variable that is assigned,
//! so `recursive` does the rest.

use lisp704_core::inner::DiagnosticInner;
use lisp704_core::{Datum, Diagnostic, deeper};

use crate::encoding::Encoding;
use crate::flow::{FamilyEffects, Flow};
use crate::target::Setting;
use crate::tree::{Code, Effects, Global, Item, Kit, Node, Operation, Program, Purpose, Statement, Variable};

/// Rewrites the body of one function, or one expression of an item.
struct Body<'a> {
    effects: &'a FamilyEffects<'a>,
    world: Variable,
    /// The `prog` around the expression in hand gives the function's result.
    returns_result: bool,
}

struct Items<'a> {
    effects: FamilyEffects<'a>,
    setting: &'a Setting<'a>,
    /// The world as the items so far have left it.
    world: Global,
    steps: usize,
}

/// Gives warnings about what the translation cannot do as the source does.
pub(crate) fn pass_the_world(
    program: &mut Program,
    setting: &Setting<'_>,
    encoding: &Encoding,
) -> Vec<Diagnostic> {
    if !program.applies(|operation| operation.effects().uses) {
        return Vec::new();
    }
    let read = program
        .parts()
        .find(|part| matches!(*part.node, Node::Apply(Operation::Read, _)))
        .map(|part| part.span);
    let (reads, flow) = (read.is_some(), Flow::of(program, setting));
    let effects = FamilyEffects::new(program, &flow);
    let mut items = Items { effects, setting, world: Global::made("world"), steps: 0 };
    let uses_world = |item: &Item| item.expressions().into_iter().any(|code| items.effects.of(code).uses);
    let last_use = program.items.iter().rposition(uses_world);
    let mut warnings = Vec::new();
    if let Some(read) = read.filter(|_| setting.input.is_none()) {
        let message = format!(
            "{} cannot read, so the input must be a part of the translation, and it is empty",
            setting.target.name()
        );
        warnings.push(
            Diagnostic::warning(message, read)
                .with_hint("give `--input FILE`, or fill in the definition of `input`"),
        );
    }
    for (index, item) in std::mem::take(&mut program.items).into_iter().enumerate() {
        if matches!(&item.purpose, Purpose::Claim(code) if items.effects.of(code).changes) {
            warnings.push(Diagnostic::warning(
                "what this changes or prints before it is undefined is lost in the translation",
                item.span,
            ));
        }
        program.items.extend(items.item(item, Some(index) < last_use));
    }
    let (input, mut start) = (Global::made("input"), Vec::new());
    if reads {
        let data = Datum::list(
            setting.input.unwrap_or_default().iter().map(|own| encoding.without_printed(own)),
            Datum::atom("NIL"),
        );
        start.push(Item::definition(
            input.clone(),
            data.into(),
            "# What `read` gives, one element after another.\n",
        ));
    }
    let first = Kit::World.call("new_world", [if reads { input.into() } else { Code::nil() }]);
    start.push(Item::definition(items.world, first, ""));
    program.prepend(start);
    Kit::World.supply(program);
    warnings
}

impl Items<'_> {
    /// The item, after a *step* for each of its expressions that changes the world.
    fn item(&mut self, mut item: Item, is_world_needed_later: bool) -> Vec<Item> {
        let all: Vec<Effects> = item.expressions().into_iter().map(|code| self.effects.of(code)).collect();
        // A law is tried many times, and a true claim has no value, so neither leaves a world behind.
        let can_step = !matches!(item.purpose, Purpose::Law(_) | Purpose::Claim(_));
        let (is_expression, mut steps) = (matches!(item.purpose, Purpose::Expression(_)), Vec::new());
        for (index, code) in item.expressions_mut().into_iter().enumerate() {
            let (effects, later) = (all[index], &all[index + 1..]);
            let shows = effects.prints && self.setting.choices.shows_printing && can_step;
            let leaves_world = effects.changes && (is_world_needed_later || later.iter().any(|own| own.uses));
            let must_come_first = effects.uses && later.iter().any(|own| own.changes);
            let is_step = can_step && (leaves_world || must_come_first || shows && !is_expression);
            let gives_world = effects.changes && (is_step || shows);
            self.rewrite(code, gives_world);
            if is_step {
                self.steps += 1;
                let step = Global::made(&format!("step{}", self.steps));
                steps.push(Item::definition(step.clone(), std::mem::replace(code, step.clone().into()), ""));
                if leaves_world {
                    let mut world = Code::apply(Operation::WorldOf, [step.clone().into()]);
                    if effects.prints {
                        world = Kit::World.call("without_output", [world]);
                    }
                    steps.push(Item::definition(self.world.clone(), world, ""));
                }
                if shows && !is_expression {
                    steps.push(Item::new(Purpose::Expression(Kit::World.call("printed", [step.into()])), ""));
                }
            }
            if shows && is_expression {
                code.wrap(|result| Kit::World.call("answer", [result]));
            } else if gives_world {
                code.wrap(|result| Code::apply(Operation::ValueOf, [result]));
            }
        }
        item.after(steps)
    }

    fn rewrite(&self, code: &mut Code, gives_world: bool) {
        let body = Body { effects: &self.effects, world: Variable::new("w"), returns_result: false };
        body.whole(code, gives_world);
        let is_assigned =
            code.parts().any(|part| matches!(&*part.node, Node::Assign(own, _) if *own == body.world));
        if is_assigned {
            code.wrap(|code| Code::binding(body.world, self.world.clone().into(), code));
        } else {
            code.substitute(&|variable| (*variable == body.world).then(|| self.world.clone().into()));
        }
    }
}

impl Body<'_> {
    fn whole(&self, code: &mut Code, gives_world: bool) {
        if gives_world { self.result(code) } else { self.value(code) }
    }

    /// Makes the expression give its value followed by the world.
    fn result(&self, code: &mut Code) {
        if self.effects.of(code).changes {
            code.spell_out_connective();
        }
        let own = self.effects.own(code);
        match &mut *code.node {
            Node::Conditional(clauses) => {
                for (test, value) in clauses {
                    deeper(|| (self.value(test), self.result(value)));
                }
            }
            Node::Let(_, values, body) => {
                for value in values {
                    deeper(|| self.value(value));
                }
                deeper(|| self.result(body));
            }
            Node::Prog(_, statements) => {
                statements.push(Statement::Do(Node::Return(Code::nil()).into()));
                let inside = Body { returns_result: true, world: self.world.clone(), ..*self };
                code.each_child(|action| inside.value(action));
            }
            _ if own.changes => self.hand_over(code),
            _ => {
                self.value(code);
                *code = Code::apply(Operation::Combine, [code.take(), (&self.world).into()]);
            }
        }
    }

    /// Makes the expression give its value, and leave the new world in the variable.
    fn value(&self, code: &mut Code) {
        let own = self.effects.own(code);
        let of_function =
            if code.is_function() { self.effects.of_function(code) } else { Effects::default() };
        match &mut *code.node {
            Node::Lambda(variables, body) => {
                let inside = Body { world: Variable::new("w"), returns_result: false, ..*self };
                inside.whole(body, of_function.changes);
                variables.extend(of_function.uses.then_some(inside.world));
            }
            Node::Prog(..) => {
                let inside = Body { returns_result: false, world: self.world.clone(), ..*self };
                code.each_child(|action| inside.value(action));
            }
            Node::Return(value) if self.returns_result => deeper(|| self.result(value)),
            _ if own.uses => self.hand_over(code),
            _ => code.each_child(|child| self.value(child)),
        }
        if own.changes {
            let result = Variable::new("result");
            let half = |operation| Code::apply(operation, [(&result).into()]);
            let assignment = Node::Assign(self.world.clone(), half(Operation::WorldOf)).into();
            let then = Code::binding(Variable::new("dropped"), assignment, half(Operation::ValueOf));
            *code = Code::binding(result, code.take(), then);
        }
    }

    /// Gives the world to a call, or to the helper that does an operation's work.
    fn hand_over(&self, code: &mut Code) {
        code.each_child(|child| self.value(child));
        if let Node::Apply(operation, operands) = &mut *code.node {
            let call = Kit::World.call(operation.spelling(), std::mem::take(operands));
            code.rewrite(call);
        }
        if let Node::Call(_, arguments) = &mut *code.node {
            arguments.push((&self.world).into());
        }
    }
}

//! Flowcharts as recursion (paper §6): each branch point of a `prog` becomes a function of its variables.
//! No closure may share a variable with an assignment; `cells` sees to that.

mod chart;
mod functions;
mod ways;

use lisp704_core::Name;
use rustc_hash::FxHashSet;

use crate::target::Setting;
use crate::tree::{Code, Global, Item, Node, Origin, Program, Variable};
use functions::{Builder, Manner};

struct Converter<'a> {
    setting: &'a Setting<'a>,
    manner: Manner<'a>,
    in_sight: Vec<Variable>,
    made: Vec<(Global, Code)>,
}

/// `is_resolved` is false of a program that stays in its dialect, whose LAMBDA lists are still run by that.
pub(crate) fn remove_progs(program: &mut Program, setting: &Setting<'_>, is_resolved: bool) {
    let mut visible = FxHashSet::default();
    let mut has_effects = program.applies(|operation| operation.effects().uses);
    if !is_resolved {
        let mentioned = program.mentioned();
        let is_called = |symbol: &str| program.globals().any(|own| own.is(Origin::User, symbol));
        has_effects |= ["PRINT", "READ", "PUT"]
            .into_iter()
            .any(|own| is_called(own) || mentioned.contains(&Name::new(own)));
        if ["LAMBDA", "LABEL"].into_iter().any(|head| mentioned.contains(&Name::new(head))) {
            visible = mentioned;
        }
    }
    for mut item in std::mem::take(&mut program.items) {
        if !item.parts().any(Code::is_program_feature) {
            program.items.push(item);
            continue;
        }
        let stem = item.defined().map_or("prog".to_owned(), |(name, _)| name.symbol.symbol().to_owned());
        let manner = Manner { stem: &stem, visible: &visible, has_effects };
        let mut converter =
            Converter { setting, manner, in_sight: item.variables().to_vec(), made: Vec::new() };
        for code in item.expressions_mut() {
            converter.body(code);
        }
        item.was_flowchart = true;
        let definition =
            |(name, function)| Item { was_flowchart: true, ..Item::definition(name, function, "") };
        let made: Vec<Item> = converter.made.into_iter().map(definition).collect();
        // What is computed at once needs the new functions before it.
        if item.is_evaluated() {
            program.items.extend(item.after(made));
        } else {
            program.items.push(item);
            program.items.extend(made);
        }
    }
}

impl Converter<'_> {
    /// The whole of an item or of a function, which no `go` can leave.
    fn body(&mut self, code: &mut Code) {
        self.inner_functions(code);
        if chart::acts(code) {
            let blocks = chart::draw(code.take(), &self.in_sight, self.manner.visible, self.setting);
            let (start, made) = Builder::build(blocks, &self.manner);
            code.rewrite(start);
            self.made.extend(made);
        }
    }

    fn inner_functions(&mut self, code: &mut Code) {
        let outer = self.in_sight.len();
        self.in_sight.extend_from_slice(code.bound_variables());
        match &*code.node {
            Node::Lambda(..) | Node::Label(..) => code.each_child(|body| self.body(body)),
            // Its variables are not in sight of its values.
            Node::Let(variables, ..) => {
                let (own, mut values) = (self.in_sight.split_off(outer), variables.len());
                code.each_child(|child| {
                    if values == 0 {
                        self.in_sight.extend_from_slice(&own);
                    }
                    values = values.saturating_sub(1);
                    self.inner_functions(child);
                });
            }
            _ => code.each_child(|child| self.inner_functions(child)),
        }
        self.in_sight.truncate(outer);
    }
}

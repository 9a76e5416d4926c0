//! What a call of each family of functions may do besides giving a value.

use lisp704_core::deeper;
use rustc_hash::FxHashMap;

use super::{Family, Flow};
use crate::tree::{Code, Effects, Item, Node, Program};

pub(crate) struct FamilyEffects<'a> {
    flow: &'a Flow,
    of_family: FxHashMap<Family, Effects>,
}

impl<'a> FamilyEffects<'a> {
    pub(crate) fn new(program: &Program, flow: &'a Flow) -> Self {
        let mut callers: FxHashMap<Family, Vec<Family>> = FxHashMap::default();
        let mut news: Vec<(Family, Effects)> = Vec::new();
        let outermost = program.items.iter().flat_map(Item::expressions);
        let mut waiting: Vec<(&Code, Option<Family>)> = outermost.map(|code| (code, None)).collect();
        while let Some((code, mut within)) = waiting.pop() {
            match (&*code.node, within) {
                (Node::Lambda(..), _) => within = flow.family_of(code),
                (Node::Apply(operation, _), Some(family)) => news.push((family, operation.effects())),
                (Node::Call(function, _), Some(caller)) if let Some(callee) = flow.family_of(function) => {
                    callers.entry(callee).or_default().push(caller)
                }
                _ => {}
            }
            waiting.extend(code.children().into_iter().map(|child| (child, within)));
        }
        let mut of_family: FxHashMap<Family, Effects> = FxHashMap::default();
        while let Some((family, effects)) = news.pop() {
            let known = of_family.entry(family).or_default();
            if *known | effects != *known {
                *known = *known | effects;
                news.extend(callers.get(&family).into_iter().flatten().map(|&caller| (caller, effects)));
            }
        }
        Self { flow, of_family }
    }

    /// The effects of calling a λ, or what stands in function position.
    pub(crate) fn of_function(&self, function: &Code) -> Effects {
        self.flow
            .family_of(function)
            .and_then(|family| self.of_family.get(&family))
            .copied()
            .unwrap_or_default()
    }

    /// The effects of an expression, once its parts have been evaluated.
    pub(crate) fn own(&self, code: &Code) -> Effects {
        match &*code.node {
            Node::Apply(operation, _) => operation.effects(),
            Node::Call(function, _) => self.of_function(function),
            _ => Effects::default(),
        }
    }

    pub(crate) fn of(&self, code: &Code) -> Effects {
        let evaluated = if code.is_function() { Vec::new() } else { code.children() };
        evaluated.into_iter().fold(self.own(code), |all, child| all | deeper(|| self.of(child)))
    }
}

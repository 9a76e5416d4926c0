//! A program with its comments, and what it defines, mentions and reaches.

use lisp704_core::inner::NameInner;
use lisp704_core::text::{Notation, Span};
use lisp704_core::{Datum, Name, Operator, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Code, Global, Node, Operation, Variable};

pub(crate) struct Law {
    pub(crate) variables: Vec<Variable>,
    pub(crate) ranges: Vec<Option<Code>>,
    pub(crate) condition: Code,
    pub(crate) sides: Vec<Code>,
}

pub(crate) enum Purpose {
    Definition(Global, Code),
    Expression(Code),
    /// An expression whose value is not printed.
    Command(Code),
    /// An equation, or a longer chain.
    Chain(Vec<Code>),
    Claim(Code),
    Law(Law),
}

pub(crate) struct Item {
    pub(crate) purpose: Purpose,
    pub(crate) span: Span,
    /// The comments and empty lines above it, each with its line end.
    pub(crate) above: String,
    /// The comment on its last line.
    pub(crate) beside: String,
    /// It was made from statements, each of which must be evaluated.
    pub(crate) was_flowchart: bool,
}

pub(crate) struct Program {
    /// The opening comment, which stays above any helpers.
    pub(crate) heading: String,
    pub(crate) items: Vec<Item>,
    pub(crate) ending: String,
    pub(crate) notation: Notation,
}

/// The outermost expressions of an item, by shared or by mutable reference.
macro_rules! expressions {
    ($purpose:expr) => {
        match $purpose {
            Purpose::Definition(_, only)
            | Purpose::Expression(only)
            | Purpose::Command(only)
            | Purpose::Claim(only) => vec![only],
            Purpose::Chain(sides) => sides.into_iter().collect(),
            Purpose::Law(Law { ranges, condition, sides, .. }) => {
                ranges.into_iter().flatten().chain([condition]).chain(sides).collect()
            }
        }
    };
}

impl Item {
    pub(crate) fn new(purpose: Purpose, above: &str) -> Self {
        Self {
            purpose,
            span: Span::NOWHERE,
            above: above.to_owned(),
            beside: String::new(),
            was_flowchart: false,
        }
    }

    pub(crate) fn definition(name: Global, value: Code, above: &str) -> Self {
        Self::new(Purpose::Definition(name, value), above)
    }

    pub(crate) fn defined(&self) -> Option<(&Global, &Code)> {
        if let Purpose::Definition(name, value) = &self.purpose { Some((name, value)) } else { None }
    }

    /// Whether running it computes anything.
    pub(crate) fn is_evaluated(&self) -> bool {
        self.defined().is_none_or(|(_, value)| !value.is_function())
    }

    pub(crate) fn expressions(&self) -> Vec<&Code> {
        expressions!(&self.purpose)
    }

    pub(crate) fn expressions_mut(&mut self) -> Vec<&mut Code> {
        expressions!(&mut self.purpose)
    }

    /// The variables that it binds in its expressions, as a law does.
    pub(crate) fn variables(&self) -> &[Variable] {
        if let Purpose::Law(law) = &self.purpose { &law.variables } else { &[] }
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = &Code> {
        self.expressions().into_iter().flat_map(Code::parts)
    }

    pub(crate) fn globals(&self) -> impl Iterator<Item = &Global> {
        self.parts().filter_map(Code::as_global)
    }

    /// The item, with some that it needs before it. Its comment goes above them all.
    pub(crate) fn after(mut self, mut earlier: Vec<Self>) -> Vec<Self> {
        if let Some(first) = earlier.first_mut() {
            first.above.insert_str(0, &std::mem::take(&mut self.above));
        }
        earlier.push(self);
        earlier
    }
}

impl Program {
    /// Every expression of the program, and every one inside those.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Code> {
        self.items.iter().flat_map(Item::parts)
    }

    /// Each use of a global name.
    pub(crate) fn globals(&self) -> impl Iterator<Item = &Global> {
        self.items.iter().flat_map(Item::globals)
    }

    pub(crate) fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Code> {
        self.items.iter_mut().flat_map(Item::expressions_mut)
    }

    /// Visits every part, each after those inside it.
    pub(crate) fn each_part(&mut self, mut change: impl FnMut(&mut Code)) {
        for code in self.expressions_mut() {
            code.each_part(&mut change);
        }
    }

    pub(crate) fn encode_constants(&mut self, mut encode: impl FnMut(&Datum) -> Datum) {
        self.each_part(|part| {
            if let Node::Constant(datum) = &mut *part.node {
                *datum = encode(datum);
            }
        });
    }

    pub(crate) fn applies(&self, is_it: impl Fn(Operation) -> bool) -> bool {
        self.parts().filter_map(Code::as_operation).any(|(operation, _)| is_it(operation))
    }

    /// Puts helpers before the first item, set off by an empty line.
    pub(crate) fn prepend(&mut self, helpers: Vec<Item>) {
        if let Some(first) = self.items.first_mut()
            && !helpers.is_empty()
            && !first.above.starts_with('\n')
        {
            first.above.insert(0, '\n');
        }
        self.items.splice(..0, helpers);
    }

    /// A law speaks of the source's values, so it is claimed only of what this predicate takes for their encodings.
    pub(crate) fn confine_laws(&mut self, is_encoding: &Global) {
        for item in &mut self.items {
            let Purpose::Law(law) = &mut item.purpose else { continue };
            let test = |variable: &Variable| Code::call(is_encoding.clone(), [variable.into()]);
            let mut tests: Vec<Code> = law.variables.iter().map(test).collect();
            match law.condition.take().into_node() {
                Node::Sign(Operator::And, others) => tests.extend(others),
                Node::Truth(true) => {}
                other => tests.push(other.into()),
            }
            law.condition = Code::joined(Operator::And, tests);
        }
    }

    pub(crate) fn definitions(&self) -> impl Iterator<Item = (&Global, &Code)> {
        self.items.iter().filter_map(Item::defined)
    }

    /// How many times each name is defined.
    pub(crate) fn definition_counts(&self) -> FxHashMap<Global, usize> {
        let mut counts = FxHashMap::default();
        for (name, _) in self.definitions() {
            *counts.entry(name.clone()).or_default() += 1;
        }
        counts
    }

    /// The atoms and numbers of its constants.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = &Datum> {
        self.parts().filter_map(Code::as_constant).flat_map(Datum::leaves)
    }

    /// The names that the atoms of its constants would stand for in a form.
    pub(crate) fn mentioned(&self) -> FxHashSet<Name> {
        self.leaves().filter_map(|leaf| Name::of(Tree::Written(leaf))).collect()
    }

    /// The names that running these items may come to.
    pub(crate) fn reached_from(&self, is_start: impl Fn(&Item) -> bool) -> FxHashSet<Global> {
        let mut definitions: FxHashMap<&Global, Vec<&Item>> = FxHashMap::default();
        for item in &self.items {
            if let Some((name, _)) = item.defined() {
                definitions.entry(name).or_default().push(item);
            }
        }
        let mut waiting: Vec<&Item> = self.items.iter().filter(|item| is_start(item)).collect();
        let mut reached = FxHashSet::default();
        while let Some(item) = waiting.pop() {
            for name in item.globals() {
                waiting.extend(definitions.remove(name).unwrap_or_default());
                reached.insert(name.clone());
            }
        }
        reached
    }

    /// Drops the definitions that are there only to be used, and are not.
    pub(crate) fn drop_unused(&mut self, is_helper: impl Fn(&Global) -> bool) {
        let used = self.reached_from(|item| item.defined().is_none_or(|(name, _)| !is_helper(name)));
        self.items
            .retain(|item| item.defined().is_none_or(|(name, _)| !is_helper(name) || used.contains(name)));
        if let Some(first) = self.items.first_mut() {
            first.above = first.above.trim_start().to_owned();
        }
    }

    /// The names that may be looked up before they are defined, or that never are.
    pub(crate) fn used_undefined(&self) -> FxHashSet<Global> {
        let mut definitions: FxHashMap<&Global, &Item> = FxHashMap::default();
        let (mut reached, mut waiting, mut early) = (FxHashSet::default(), Vec::new(), FxHashSet::default());
        for item in &self.items {
            if item.is_evaluated() {
                waiting.extend(item.globals());
                while let Some(name) = waiting.pop() {
                    match definitions.get(name) {
                        _ if !reached.insert(name) => {}
                        Some(definition) => waiting.extend(definition.globals()),
                        None => _ = early.insert(name.clone()),
                    }
                }
            }
            if let Some((name, _)) = item.defined() {
                // A closure that an earlier item has kept may now come to the new definition.
                if reached.contains(name) {
                    waiting.extend(item.globals());
                }
                definitions.insert(name, item);
            }
        }
        early.extend(self.globals().filter(|name| !definitions.contains_key(name)).cloned());
        early
    }
}

//! The parts of the universal function that are made anew for each program.

use lisp704_core::text::Span;
use lisp704_core::{Arguments, Datum, Name, Operator};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use crate::tree::{Code, Global, Item, Node, Operation, Origin, Program, Variable};

pub(super) struct Table {
    pub(super) symbol: &'static str,
    pub(super) origin: Origin,
    pub(super) comment: &'static str,
}

pub(super) const TABLES: [Table; 3] = [
    Table {
        symbol: "SPREAD",
        origin: Origin::Universal,
        comment: "# Calls a function on a list of arguments.\n",
    },
    Table {
        symbol: "IS_DEFINED",
        origin: Origin::Universal,
        comment: "# Whether the program has given its own meaning to a connective.\n",
    },
    // Its calls are treated as the user's are.
    Table {
        symbol: "GLOBAL",
        origin: Origin::Library,
        comment: "# What each symbol names, of those that a form can hold.\n",
    },
];

/// The most arguments that a function of a library takes.
const LIBRARY_ARITY: usize = 4;

/// The symbols that a form can hold. A program cannot make any that its text does not have.
pub(super) struct Symbols {
    mentioned: FxHashSet<Name>,
    /// Forms may come from outside the program, and hold any symbol.
    pub(super) are_open: bool,
    /// A form may call for arithmetic or effects, which the target has not.
    pub(super) are_costly: bool,
    /// The user's global names, in order.
    definitions: Vec<Name>,
    /// The number of arguments of each name that is defined once, as a function.
    arities: FxHashMap<Name, usize>,
}

impl Symbols {
    pub(super) fn of(program: &Program) -> Self {
        let (mut definitions, mut arities) = (Vec::new(), FxHashMap::default());
        let (counts, mut seen) = (program.definition_counts(), FxHashSet::default());
        for (name, value) in program.definitions().filter(|(name, _)| seen.insert(*name)) {
            definitions.push(name.symbol.clone());
            if let (Node::Lambda(variables, _), 1) = (&*value.node, counts[name]) {
                arities.insert(name.symbol.clone(), variables.len());
            }
        }
        // Predicates give T and F.
        let mut mentioned: FxHashSet<Name> =
            program.mentioned().into_iter().chain(["T", "F"].map(Name::new)).collect();
        let reads = program.globals().any(|name| name.is(Origin::User, "READ"));
        if reads {
            mentioned.extend(["PROG", "SETQ"].map(Name::new));
        }
        Self { mentioned, are_open: false, are_costly: false, definitions, arities }
    }

    pub(super) fn is_mentioned(&self, symbol: &Name) -> bool {
        self.mentioned.contains(symbol)
    }
}

impl Resolver<'_> {
    pub(super) fn table(&mut self, name: &Name, program: &Program) -> Code {
        match name.symbol() {
            "SPREAD" => self.spread(program),
            "IS_DEFINED" => self.is_defined(&[]),
            _ => self.global(),
        }
    }

    /// The constant that stands for a name in a form.
    pub(super) fn symbol(&self, spelling: &str) -> Code {
        let has_strings = self.setting.source.has_strings();
        let written =
            if has_strings { lisp704_linear::inner::string(spelling) } else { Datum::atom(spelling) };
        self.setting.encoding.to_common(&written).into()
    }

    fn global(&mut self) -> Code {
        let source = self.setting.source;
        // A string can be computed, so there any name can be.
        let is_open = self.symbols.are_open || source.has_strings();
        let can_afford = self.symbols.are_costly || self.setting.target.has_numbers_and_effects();
        let mut library: Vec<Name> = source.names().chain(self.symbols.mentioned.iter().cloned()).collect();
        library.retain(|name| {
            source.knows(name)
                && !self.defined.contains(name)
                && !source.is_untranslatable(name)
                && (can_afford || !source.is_costly(name, true))
        });
        library.sort();
        library.dedup();
        let mut names = [self.symbols.definitions.clone(), library].concat();
        names.retain(|name| is_open || self.symbols.is_mentioned(name));
        let (variable, mut clauses) = (Variable::new("symbol"), Vec::new());
        for name in names {
            let value = match self.symbols.arities.get(&name) {
                // Only this λ need then have all its arguments delayed.
                Some(&count) if source.rules.arguments == Arguments::Substituted => {
                    Code::function(count, |arguments| Code::call(Global::users(&name), arguments))
                }
                _ => self.within_library(false, |this| this.resolved(Global::users(&name).into())),
            };
            let mut operands = vec![Code::from(&variable), self.symbol(name.symbol())];
            // The name of an elementary function is known in either case.
            let is_caseless = source.has_strings() && source.is_elementary(&name);
            operands.extend(is_caseless.then(|| self.symbol(&name.to_string())));
            clauses.push((self.helper(if is_caseless { "spells" } else { "same" }, operands), value));
        }
        Node::Lambda(vec![variable], Code::conditional(clauses)).into()
    }

    fn spread(&mut self, program: &Program) -> Code {
        let (function, all) = (Variable::new("f"), Variable::new("args"));
        let arity = |part: &Code| if let Node::Lambda(own, _) = &*part.node { Some(own.len()) } else { None };
        let arities: FxHashSet<usize> = program.parts().filter_map(arity).chain(0..=LIBRARY_ARITY).collect();
        let whole = Code::call(Code::apply(Operation::OnList, [(&function).into()]), [(&all).into()]);
        let mut clauses = vec![(Code::apply(Operation::IsVariadic, [(&function).into()]), whole)];
        let (mut arguments, mut others) = (Vec::new(), Code::from(&all));
        for count in 0..=arities.iter().copied().max().unwrap_or(0) {
            if arities.contains(&count) {
                clauses.push((
                    self.helper("is_end", [others.clone()]),
                    Code::call(&function, arguments.clone()),
                ));
            }
            arguments.push(self.helper("next", [others.clone()]));
            others = self.helper("tail", [others]);
        }
        Node::Lambda(vec![function, all], Code::conditional(clauses)).into()
    }

    fn is_defined(&mut self, symbols: &[Name]) -> Code {
        Code::function(1, |x| {
            let is_it = |name: &Name| self.helper("same", [x[0].clone(), self.symbol(name.symbol())]);
            Code::joined(Operator::Or, symbols.iter().map(is_it).collect())
        })
    }

    /// Keeps `is_defined` true to the definitions that have been reached.
    pub(super) fn follow_definitions(&mut self, program: &mut Program) {
        let own = Global::new(Origin::Universal, "is_defined");
        let Some(first) = position_of(program, &own) else { return };
        let (mut symbols, mut has_run, mut index) = (Vec::new(), false, 0);
        while let Some(item) = program.items.get(index) {
            index += 1;
            has_run |=
                item.is_evaluated() && item.expressions().iter().any(|code| !code.children().is_empty());
            let Some((name, _)) = item.defined().filter(|_| item.span != Span::NOWHERE) else { continue };
            if Operator::connective(&name.symbol).is_some() && !symbols.contains(&name.symbol) {
                symbols.push(name.symbol.clone());
                let new = Item::definition(own.clone(), self.is_defined(&symbols), "");
                if has_run { program.items.insert(index, new) } else { program.items[first] = new }
            }
        }
    }
}

/// Where the name is first defined.
pub(super) fn position_of(program: &Program, name: &Global) -> Option<usize> {
    program.items.iter().position(|item| item.defined().is_some_and(|(own, _)| own == name))
}

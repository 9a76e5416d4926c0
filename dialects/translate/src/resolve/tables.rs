//! The parts of the universal function that are made anew for each program.

use lisp704_core::inner::ExprInner;
use lisp704_core::text::Span;
use lisp704_core::{Arguments, Datum, Expr, Name, Operator};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use crate::build::{
    Carried, Operation, any_of, atom, call, conditional, is_variadic, lambda, mark, marked, own_variables,
    references,
};
use crate::listing::{Entry, Listing};

/// Their names, and the marks that they get. The calls in `global` are treated as the user's are.
pub(super) const TABLES: [(&str, char); 4] = [
    ("SPREAD", mark::UNIVERSAL),
    ("IS_NUMBER", mark::UNIVERSAL),
    ("IS_DEFINED", mark::UNIVERSAL),
    ("GLOBAL", mark::LIBRARY),
];
/// The most arguments that a function of a library takes.
const LIBRARY_ARITY: usize = 4;

pub(super) fn comment(table: &Name) -> &'static str {
    match table.symbol() {
        "SPREAD" => "# Calls a function on a list of arguments.\n",
        "IS_DEFINED" => "# Whether the program has given its own meaning to a connective.\n",
        "GLOBAL" => "# What each symbol names, of those that a form can hold.\n",
        _ => "",
    }
}

/// The symbols that a form can hold. A program cannot make any that its text does not have.
pub(super) struct Symbols {
    mentioned: FxHashSet<Name>,
    numbers: Vec<Datum>,
    /// Forms may come from outside the program, and hold any symbol.
    pub(super) are_open: bool,
    /// The user's global names in order, with their symbols.
    definitions: Vec<(Name, Name)>,
    /// The number of arguments of each name that is defined once, as a function.
    arities: FxHashMap<Name, usize>,
}

impl Symbols {
    pub(super) fn of(listing: &Listing) -> Self {
        let (counts, mut seen, mut spelt) =
            (listing.definition_counts(), FxHashSet::default(), FxHashSet::default());
        let written =
            || listing.entries.iter().filter(|entry| entry.span != Span::NOWHERE).filter_map(Entry::defined);
        let is_new_number =
            |leaf: &&Datum| matches!(leaf, Datum::Number(number) if spelt.insert(number.to_string()));
        Self {
            // Predicates give T and F.
            mentioned: listing.mentioned().into_iter().chain(["T", "F"].map(Name::new)).collect(),
            numbers: listing.leaves().filter(is_new_number).cloned().collect(),
            are_open: false,
            definitions: written()
                .filter(|(name, _)| seen.insert(*name))
                .map(|(name, _)| (name.clone(), listing.symbol(name).clone()))
                .collect(),
            arities: written()
                .filter(|(name, _)| counts[name] == 1)
                .filter_map(|(name, value)| Some((name.clone(), value.parameters()?.len())))
                .collect(),
        }
    }

    pub(super) fn is_mentioned(&self, symbol: &Name) -> bool {
        self.mentioned.contains(symbol)
    }
}

impl Resolver<'_> {
    pub(super) fn table(&mut self, name: &Name, listing: &Listing) -> Carried {
        match name.symbol() {
            "SPREAD" => self.spread(listing),
            "IS_NUMBER" => self.is_number(),
            "IS_DEFINED" => self.is_defined(&[]),
            _ => self.global(),
        }
    }

    /// The constant that stands for a name in a form.
    pub(super) fn symbol(&self, name: &Name) -> Expr {
        if self.source.dialect.lexicon().strings {
            lisp704_linear::inner::string(name.symbol()).into()
        } else {
            atom(name.symbol())
        }
    }

    fn global(&mut self) -> Carried {
        // A string can be computed, so there any name can be.
        let is_open = self.symbols.are_open || self.source.dialect.lexicon().strings;
        let mut rows = self.symbols.definitions.clone();
        let mut library: Vec<Name> =
            self.source.names().chain(self.symbols.mentioned.iter().cloned()).collect();
        library.retain(|name| {
            self.source.knows(name)
                && !self.defined.contains(name)
                && self.refusal_of(name, &atom("")).is_none()
        });
        library.sort();
        library.dedup();
        rows.extend(library.into_iter().map(|name| (name.clone(), name)));
        rows.retain(|(_, symbol)| is_open || self.symbols.is_mentioned(symbol));
        let (variable, mut clauses) = (marked(mark::HELPER, "symbol"), Vec::new());
        for (name, symbol) in rows {
            let value = match self.symbols.arities.get(&name) {
                // Only this λ need then have all its arguments delayed.
                Some(&count) if self.source.rules.arguments == Arguments::Substituted => {
                    let variables = own_variables(count);
                    lambda(variables.clone(), call(name, references(&variables)))
                }
                _ => self.as_part_of(None, |this| this.expression(&name.into()))?,
            };
            clauses.push((self.helper("same", vec![variable.clone().into(), self.symbol(&symbol)])?, value));
        }
        Ok(lambda(vec![variable], conditional(clauses)))
    }

    fn spread(&mut self, listing: &Listing) -> Carried {
        let (function, all) = (Name::new("f"), Name::new("args"));
        let arities = listing
            .parts()
            .filter(|part| !is_variadic(part))
            .filter_map(|part| Some(part.parameters()?.len()));
        let arities: FxHashSet<usize> = arities.chain(0..=LIBRARY_ARITY).collect();
        let whole = Operation::CallVariadic.on(references(&[function.clone(), all.clone()]));
        let mut clauses = vec![(Operation::IsVariadic.on(vec![function.clone().into()]), whole)];
        let (mut arguments, mut others) = (Vec::new(), Expr::from(all.clone()));
        for count in 0..=arities.iter().copied().max().unwrap_or(0) {
            if arities.contains(&count) {
                clauses.push((
                    self.helper("is_end", vec![others.clone()])?,
                    call(function.clone(), arguments.clone()),
                ));
            }
            arguments.push(self.helper("next", vec![others.clone()])?);
            others = self.helper("tail", vec![others])?;
        }
        Ok(lambda(vec![function, all], conditional(clauses)))
    }

    fn is_number(&mut self) -> Carried {
        let x = Name::new("x");
        let body = match &self.symbols.numbers[..] {
            _ if self.target.rules.program_feature => self.helper("numberp", vec![x.clone().into()])?,
            [] => atom("F"),
            numbers => self.helper(
                "is_in",
                vec![x.clone().into(), Datum::list(numbers.to_vec(), Datum::atom("NIL")).into()],
            )?,
        };
        Ok(lambda(vec![x], body))
    }

    fn is_defined(&mut self, symbols: &[Name]) -> Carried {
        let x = Name::new("x");
        let mut tests = Vec::new();
        for symbol in symbols {
            tests.push(self.helper("same", vec![x.clone().into(), self.symbol(symbol)])?);
        }
        let body = if tests.is_empty() { atom(self.source.rules.truth.no[0]) } else { any_of(tests) };
        Ok(lambda(vec![x], body))
    }

    /// Keeps `is_defined` true to the definitions that have been reached.
    pub(super) fn follow_definitions(&mut self, listing: &mut Listing) -> Carried<()> {
        let own = marked(mark::UNIVERSAL, "is_defined");
        let Some(first) = listing.position_of(&own) else {
            return Ok(());
        };
        let (mut symbols, mut has_run, mut index) = (Vec::new(), false, 0);
        while let Some(entry) = listing.entries.get(index) {
            index += 1;
            has_run |=
                entry.is_evaluated() && entry.expressions().iter().any(|expr| !expr.children().is_empty());
            let Some((name, _)) = entry.defined().filter(|_| entry.span != Span::NOWHERE) else { continue };
            let symbol = listing.symbol(name);
            if Operator::connective(symbol).is_some() && !symbols.contains(symbol) {
                symbols.push(symbol.clone());
                let new = Entry::definition(own.clone(), self.is_defined(&symbols)?, "");
                if has_run { listing.entries.insert(index, new) } else { listing.entries[first] = new }
            }
        }
        Ok(())
    }
}

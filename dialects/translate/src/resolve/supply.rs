//! Writing into the program the library functions that it wants, and the universal function.

use std::cell::OnceCell;

use lisp704_core::text::Span;
use lisp704_core::{Expr, Kind, Name};
use rustc_hash::FxHashSet;

use super::Resolver;
use super::tables::{Symbols, TABLES};
use crate::source::{Reader, Vocabulary, definitions_in};
use crate::tree::{Code, Global, Item, Origin, Program};

const APPLY: &str = include_str!("universal/apply.mexpr");
/// A helper with no more parts than this only gives another name to something, and is written in place.
const SHORT: usize = 4;

/// A function that is written in the source's dialect, and that its library lacks or has built in.
struct Helper {
    name: Global,
    value: Expr,
    comment: String,
}

pub(super) struct Supply {
    helpers: OnceCell<Vec<Helper>>,
    /// Whether a computed form may hold a PROG.
    has_program_feature: bool,
    /// The library's names that have been defined ahead of the user's own definitions.
    predefined: FxHashSet<Name>,
}

impl Supply {
    pub(super) fn new(source: &Vocabulary, symbols: &Symbols) -> Self {
        let is_mentioned = ["PROG", "SETQ"].iter().any(|head| symbols.is_mentioned(&Name::new(head)));
        let has_program_feature = source.rules.program_feature && is_mentioned;
        Self { helpers: OnceCell::new(), has_program_feature, predefined: FxHashSet::default() }
    }

    fn helpers(&self, source: &Vocabulary) -> &[Helper] {
        self.helpers.get_or_init(|| {
            let (library, universal): (&[&str], &[&str]) = match source.name {
                "lisp" => (
                    &[include_str!("universal/library.lisp"), APPLY],
                    &[include_str!("universal/paper.lisp")],
                ),
                "memo8" => (&[APPLY], source.dialect.inner().universal),
                _ => (&[], source.dialect.inner().universal),
            };
            let read = |origin, texts: &[&str]| {
                let helper = move |(symbol, value, comment)| Helper {
                    name: Global { symbol, origin },
                    value,
                    comment,
                };
                definitions_in(source, &texts.concat()).into_iter().map(helper)
            };
            let mut helpers: Vec<Helper> =
                read(Origin::Library, library).chain(read(Origin::Universal, universal)).collect();
            if self.has_program_feature && !helpers.is_empty() {
                for helper in
                    helpers.iter_mut().filter(|helper| helper.name.is(Origin::Universal, "EVALUATE"))
                {
                    helper.name.symbol = Name::new("evaluate_simply");
                }
                helpers.extend(read(Origin::Universal, &[include_str!("universal/program_feature.lisp")]));
            }
            helpers
        })
    }
}

fn is_supplied(name: &Global) -> bool {
    matches!(name.origin, Origin::Library | Origin::Universal)
}

impl Resolver<'_> {
    fn helpers(&self) -> &[Helper] {
        self.supply.helpers(self.setting.source)
    }

    fn find_helper(&self, symbol: &Name) -> Option<&Helper> {
        self.helpers().iter().find(|helper| helper.name.symbol == *symbol)
    }

    pub(super) fn short_helper(&self, name: &Name) -> Option<Expr> {
        if !self.is_in_library || self.setting.source.knows(name) {
            return None;
        }
        let helper = self.find_helper(name)?;
        let Kind::Lambda(_, body) = helper.value.kind() else { return None };
        body.descendants().nth(SHORT).is_none().then(|| helper.value.clone())
    }

    /// What a function that can be supplied is called in the program.
    pub(super) fn supplied_name(&self, symbol: &Name) -> Option<Global> {
        let origin = match TABLES.iter().find(|table| table.symbol == symbol.symbol()) {
            Some(table) => table.origin,
            None if self.setting.source.library_function(symbol).is_some() => Origin::Library,
            None => self.find_helper(symbol)?.name.origin,
        };
        Some(Global { symbol: symbol.clone(), origin })
    }

    /// Adds the definitions that are used and are not yet there.
    pub(super) fn complete(&mut self, program: &mut Program) {
        loop {
            let mut present: FxHashSet<Global> =
                program.definitions().map(|(name, _)| name.clone()).collect();
            let mut wanted: Vec<Global> = program.globals().cloned().collect();
            let mut new = Vec::new();
            while let Some(name) = wanted.pop() {
                if is_supplied(&name) && present.insert(name.clone()) {
                    let value = self.definition(&name.symbol, program);
                    wanted.extend(value.parts().filter_map(Code::as_global).cloned());
                    new.push(Item::definition(name, value, ""));
                }
            }
            program.items.splice(..0, new);
            if !self.predefine(program) {
                return;
            }
        }
    }

    fn definition(&mut self, symbol: &Name, program: &Program) -> Code {
        let source = self.setting.source;
        let Some(written) =
            self.find_helper(symbol).map(|helper| &helper.value).or(source.library_function(symbol))
        else {
            return self.table(symbol, program);
        };
        let code = Reader::own(source, written);
        self.within_library(true, |this| this.resolved(code))
    }

    /// Until the user's definition is reached, a name of the library's means the library's function.
    fn predefine(&mut self, program: &mut Program) -> bool {
        let source = self.setting.source;
        let mut early: Vec<Name> = program
            .used_undefined()
            .into_iter()
            .filter(|name| self.is_users(name))
            .map(|name| name.symbol)
            .collect();
        // Once is enough, though the definition of `eval` may itself seem to look `eval` up.
        early.retain(|name| source.knows(name) && self.supply.predefined.insert(name.clone()));
        early.sort();
        let start = first_of_users(program);
        for name in &early {
            let users = program
                .items
                .iter()
                .find(|item| item.defined().is_some_and(|(own, _)| *own == Global::users(name)));
            let (span, known) = (users.map_or(Span::NOWHERE, |item| item.span), self.refusals.len());
            let value = match source.library_function(name) {
                Some(function) => self.with_arity(name, function.bound_names().len(), span),
                None => self.library_value(name, span),
            };
            if let Some(refusal) = self.refusals.split_off(known).pop() {
                let hint = "it is used before this definition is reached; give the new function another name";
                self.refusals.push(refusal.with_hint(hint));
            }
            program
                .items
                .insert(start, Item::definition(Global::users(name), value, "# Until it is redefined.\n"));
        }
        !early.is_empty()
    }

    /// Drops the functions that proved not to be needed, and puts the others in order under their comments.
    pub(super) fn arrange(&self, program: &mut Program) {
        program.drop_unused(is_supplied);
        let mut supplied: Vec<(usize, Item)> = Vec::new();
        for mut item in program.items.drain(..first_of_users(program)) {
            let Some((name, _)) = item.defined() else { continue };
            let table = TABLES.iter().position(|table| table.symbol == name.symbol.symbol());
            let helper = self.helpers().iter().position(|helper| helper.name == *name);
            let (rank, comment) = match (table, helper) {
                (Some(table), _) => (self.helpers().len() + 1 + table, TABLES[table].comment),
                (_, Some(helper)) => (1 + helper, self.helpers()[helper].comment.as_str()),
                _ => (0, ""),
            };
            item.above = comment.to_owned();
            supplied.push((rank, item));
        }
        supplied.sort_by_key(|(rank, item)| (*rank, item.defined().map(|(name, _)| name.symbol.clone())));
        let mut supplied: Vec<Item> = supplied.into_iter().map(|(_, item)| item).collect();
        let universal = supplied
            .iter()
            .position(|item| item.defined().is_some_and(|(name, _)| name.origin == Origin::Universal));
        if let Some(first) = supplied.first_mut().filter(|_| universal != Some(0)) {
            first.above.insert_str(0, &format!("# From {}'s library.\n", self.setting.source.name));
        }
        if let Some(index) = universal.filter(|&index| index > 0) {
            supplied[index].above.insert(0, '\n');
        }
        program.prepend(supplied);
    }
}

/// Where the user's items start, after the supplied ones.
fn first_of_users(program: &Program) -> usize {
    program.items.iter().take_while(|item| item.defined().is_some_and(|(name, _)| is_supplied(name))).count()
}

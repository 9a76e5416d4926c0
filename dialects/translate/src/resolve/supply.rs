//! Writing into the program the library functions that it wants, and the universal function.

use std::cell::OnceCell;

use lisp704_core::text::Sources;
use lisp704_core::{Diagnostic, Expr, Kind, Name, Options};
use rustc_hash::FxHashSet;

use super::Resolver;
use super::tables::TABLES;
use crate::build::{Carried, has_mark, is_marked, mark, marked, undefined};
use crate::listing::{Entry, Listing};

const APPLY: &str = include_str!("universal/apply.mexpr");
const MEMO: &str = include_str!("universal/memo.mexpr");
/// A helper with no more parts than this only gives another name to something, and is written in place.
const SHORT: usize = 4;

/// A function that is written in the source's dialect, and that its library lacks or has built in.
struct Helper {
    mark: char,
    name: Name,
    value: Expr,
    comment: String,
}

#[derive(Default)]
pub(super) struct Supply {
    helpers: OnceCell<Vec<Helper>>,
    /// What has been asked for, under its marked name and its own.
    wanted: Vec<(Name, Name)>,
    /// How many of those are in the program.
    supplied: usize,
}

impl Resolver<'_> {
    fn helpers(&self) -> &[Helper] {
        self.supply.helpers.get_or_init(|| {
            let (library, universal): (&[&str], &[&str]) = match self.source.name {
                "lisp" => (
                    &[include_str!("universal/library.lisp"), APPLY],
                    &[include_str!("universal/paper.lisp")],
                ),
                "memo8" => (&[APPLY], &[MEMO, include_str!("universal/forms.memo8")]),
                "linear" => (&[], &[MEMO, include_str!("universal/forms.linear")]),
                _ => (&[], &[MEMO, include_str!("universal/forms.binary")]),
            };
            let mut helpers = self.read_helpers(mark::LIBRARY, library);
            helpers.extend(self.read_helpers(mark::UNIVERSAL, universal));
            if self.source.rules.program_feature
                && ["PROG", "SETQ"].iter().any(|head| self.symbols.is_mentioned(&Name::new(head)))
            {
                for helper in helpers.iter_mut().filter(|helper| helper.name.symbol() == "EVALUATE") {
                    helper.name = Name::new("evaluate_simply");
                }
                helpers.extend(
                    self.read_helpers(mark::UNIVERSAL, &[include_str!("universal/program_feature.lisp")]),
                );
            }
            helpers
        })
    }

    fn read_helpers(&self, mark: char, texts: &[&str]) -> Vec<Helper> {
        let listing = Listing::read(
            self.source.dialect,
            &Options::default(),
            &mut Sources::default(),
            "helpers",
            &texts.concat(),
        );
        let helper = |entry: Entry| {
            let (name, value) = entry.defined()?;
            Some(Helper {
                mark,
                name: name.clone(),
                value: crate::build::without_places(value),
                comment: entry.above.trim_start().to_owned(),
            })
        };
        listing.into_iter().flat_map(|listing| listing.entries).filter_map(helper).collect()
    }

    fn find_helper(&self, name: &Name) -> Option<&Helper> {
        self.helpers().iter().find(|helper| helper.name == *name)
    }

    pub(super) fn short_helper(&self, name: &Name) -> Option<Expr> {
        let helper = self
            .in_library
            .as_ref()
            .filter(|_| !self.source.knows(name))
            .and_then(|_| self.find_helper(name))?;
        let Kind::Lambda(_, body) = helper.value.kind() else { return None };
        body.descendants().nth(SHORT).is_none().then(|| helper.value.clone())
    }

    /// The marked name of a function that can be supplied, as it now will be.
    pub(super) fn wanted(&mut self, name: &Name) -> Option<Name> {
        let mark = match TABLES.iter().find(|(table, _)| *table == name.symbol()) {
            Some(&(_, mark)) => mark,
            None if self.source.library_function(name).is_some() => mark::LIBRARY,
            None => self.find_helper(name)?.mark,
        };
        let both = (marked(mark, name.symbol()), name.clone());
        if !self.supply.wanted.contains(&both) {
            self.supply.wanted.push(both.clone());
        }
        Some(both.0)
    }

    /// Adds what has been wanted since the last time.
    pub(super) fn complete(&mut self, listing: &mut Listing) -> Carried<()> {
        loop {
            let mut new = Vec::new();
            while let Some((own, name)) = self.supply.wanted.get(self.supply.supplied).cloned() {
                self.supply.supplied += 1;
                let written = self
                    .source
                    .library_function(&name)
                    .or_else(|| Some(&self.find_helper(&name)?.value))
                    .cloned();
                let value = match written {
                    Some(value) => self.as_part_of(Some(&name), |this| this.expression(&value))?,
                    None => self.table(&name, listing)?,
                };
                new.push(Entry::definition(own, value, ""));
            }
            listing.entries.splice(..0, new);
            if !self.predefine(listing)? {
                return Ok(());
            }
        }
    }

    /// Until the user's definition is reached, a name of the library's means the library's function.
    fn predefine(&mut self, listing: &mut Listing) -> Carried<bool> {
        let mut early: Vec<Name> = listing.names_used_undefined().into_iter().collect();
        early.retain(|name| self.defined.contains(name) && self.source.knows(name));
        early.sort();
        let start = listing.first_of_users();
        for name in &early {
            let users = listing.entries.iter().filter_map(Entry::defined).find(|(own, _)| *own == name);
            let place = users.map_or_else(undefined, |(_, value)| value.clone());
            let value = self.as_part_of(None, |this| this.library_value(name, &place)).map_err(
                |refusal: Diagnostic| {
                    refusal.with_hint(
                        "it is used before this definition is reached; give the new function another name",
                    )
                },
            )?;
            listing
                .entries
                .insert(start, Entry::definition(name.clone(), value, "# Until it is redefined.\n"));
        }
        Ok(!early.is_empty())
    }

    /// Drops the functions that proved not to be needed, and puts the others in order under their comments.
    pub(super) fn arrange(&self, listing: &mut Listing) {
        let used: FxHashSet<Name> = listing.reached_from(|entry| !entry.is_helper());
        listing
            .entries
            .retain(|entry| entry.defined().is_none_or(|(name, _)| !is_marked(name) || used.contains(name)));
        let start = listing.first_of_users();
        let mut supplied: Vec<(usize, Entry)> = Vec::new();
        for mut entry in listing.entries.drain(..start) {
            let Some((own, name)) =
                entry.defined().and_then(|(own, _)| self.supply.wanted.iter().find(|both| both.0 == *own))
            else {
                continue;
            };
            let table = TABLES.iter().position(|(table, _)| *table == name.symbol());
            let rank = match table {
                Some(table) => self.helpers().len() + 1 + table,
                None if self.source.library_function(name).is_some() => 0,
                None => {
                    1 + self
                        .helpers()
                        .iter()
                        .position(|helper| marked(helper.mark, helper.name.symbol()) == *own)
                        .unwrap_or(0)
                }
            };
            entry.above = match table {
                Some(_) => super::tables::comment(name).to_owned(),
                None if rank == 0 => String::new(),
                None => self.helpers()[rank - 1].comment.clone(),
            };
            supplied.push((rank, entry));
        }
        supplied.sort_by_key(|(rank, _)| *rank);
        let mut supplied: Vec<Entry> = supplied.into_iter().map(|(_, entry)| entry).collect();
        let universal = supplied
            .iter()
            .position(|entry| entry.defined().is_some_and(|(name, _)| has_mark(name, mark::UNIVERSAL)));
        if let Some(first) = supplied.first_mut().filter(|_| universal != Some(0)) {
            first.above.insert_str(0, &format!("# From {}'s library.\n", self.source.name));
        }
        if let Some(index) = universal.filter(|&index| index > 0) {
            supplied[index].above.insert(0, '\n');
        }
        listing.prepend(supplied);
    }
}

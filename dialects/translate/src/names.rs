//! Keeping names apart: the user's stay as they are unless they would mean something else.

use lisp704_core::inner::is_name;
use lisp704_core::{Expr, ItemKind, Kind, Name, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::mark;
use crate::listing::Listing;
use crate::vocabulary::Vocabulary;

/// Words that start a form of their own when a bracket follows.
const KEYWORDS: [&str; 5] = ["LAMBDA", "LABEL", "PROG", "GO", "RETURN"];

/// Makes names that the program does not have.
pub(crate) struct Fresh {
    taken: FxHashSet<Name>,
    tried: FxHashMap<String, usize>,
}

impl Fresh {
    pub(crate) fn new(listing: &Listing) -> Self {
        let keywords = KEYWORDS.map(Name::of_symbol);
        Self { taken: all_names(listing).into_iter().chain(keywords).collect(), tried: FxHashMap::default() }
    }

    /// The wanted name, or as near to it as can be spelt and is neither taken nor avoided.
    pub(crate) fn name(&mut self, wanted: &str, avoided: impl Fn(&Name) -> bool) -> Name {
        let plain =
            |letter: char| if letter.is_ascii_alphanumeric() { letter.to_ascii_lowercase() } else { '_' };
        let mut stem: String = wanted.chars().map(plain).collect();
        if !stem.starts_with(|first: char| first.is_ascii_lowercase()) {
            stem.insert(0, 'v');
        }
        let tried = self.tried.entry(stem.clone()).or_default();
        loop {
            *tried += 1;
            let name = Name::new(&if *tried == 1 { stem.clone() } else { format!("{stem}_{tried}") });
            if !avoided(&name) && self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// Each name of the program once, in the order met.
pub(crate) fn all_names(listing: &Listing) -> Vec<Name> {
    let defined = listing.entries.iter().filter_map(|entry| entry.defined().map(|(name, _)| name));
    let inner = listing.parts().flat_map(|part| match part.kind() {
        Kind::Name(name) | Kind::Assign(name, _) => std::slice::from_ref(name),
        _ => part.bound_names(),
    });
    let mut seen = FxHashSet::default();
    defined.chain(inner).filter(|name| seen.insert(*name)).cloned().collect()
}

pub(crate) fn called_names(listing: &Listing) -> FxHashSet<Name> {
    let called = |part: &Expr| {
        if let Kind::Call(function, _) = part.kind() { function.as_name().cloned() } else { None }
    };
    listing.parts().filter_map(called).collect()
}

/// New names for variables, and for global names.
#[derive(Default)]
pub(crate) struct Renaming {
    pub(crate) variables: FxHashMap<Name, Name>,
    pub(crate) globals: FxHashMap<Name, Name>,
}

impl Renaming {
    pub(crate) fn everywhere(&mut self, old: Name, new: Name) {
        self.variables.insert(old.clone(), new.clone());
        self.globals.insert(old, new);
    }

    pub(crate) fn apply(&self, listing: &mut Listing) {
        if self.variables.is_empty() && self.globals.is_empty() {
            return;
        }
        listing.change(|expr| self.expression(expr, &mut Vec::new()));
        for entry in &mut listing.entries {
            if let ItemKind::Definition(name, _) = &mut entry.kind {
                *name = self.globals.get(name).unwrap_or(name).clone();
            }
        }
    }

    pub(crate) fn expression(&self, expr: &Expr, bound: &mut Vec<Name>) -> Expr {
        let outer = bound.len();
        bound.extend(expr.bound_names().iter().filter(|name| self.concerns(name)).cloned());
        let changed = expr.map(|child| self.expression(child, bound));
        let new = |name: &Name| {
            let table =
                if self.concerns(name) && bound.contains(name) { &self.variables } else { &self.globals };
            table.get(name).unwrap_or(name).clone()
        };
        let kind = match changed.kind() {
            Kind::Name(name) => Kind::Name(new(name)),
            Kind::Assign(name, value) => Kind::Assign(new(name), value.clone()),
            Kind::Lambda(variables, body) => Kind::Lambda(variables.iter().map(new).collect(), body.clone()),
            Kind::Label(name, body) => Kind::Label(new(name), body.clone()),
            Kind::Prog(variables, statements) => {
                Kind::Prog(variables.iter().map(new).collect(), statements.clone())
            }
            other => other.clone(),
        };
        bound.truncate(outer);
        Expr::new(kind, expr.span)
    }

    fn concerns(&self, name: &Name) -> bool {
        self.variables.contains_key(name) || self.globals.contains_key(name)
    }
}

/// Renames what only an S-form can name, such as `eval.` or a label `*A*`.
pub(crate) fn make_spellable(listing: &mut Listing, source: &Vocabulary) {
    let (mut fresh, mut renaming) = (Fresh::new(listing), Renaming::default());
    let (called, defined) = (called_names(listing), listing.defined_names());
    let has_prog = listing.parts().any(|part| matches!(part.kind(), Kind::Prog(..)));
    let keywords = &KEYWORDS[..if has_prog { 5 } else { 3 }];
    for name in all_names(listing) {
        if !is_name(&name)
            || keywords.contains(&name.symbol()) && (called.contains(&name) || defined.contains(&name))
        {
            let new = fresh.name(name.symbol(), |new| source.knows(new));
            listing.symbols.insert(new.clone(), name.clone());
            renaming.everywhere(name, new);
        }
    }
    renaming.apply(listing);
    if has_prog {
        let mut labels = FxHashMap::default();
        let mut spell = |label: &Name| {
            let is_plain =
                label.symbol().bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'));
            let new = || fresh.name(&format!("place_{}", label.symbol()), |_| false);
            if is_plain && !label.symbol().is_empty() {
                label.clone()
            } else {
                labels.entry(label.clone()).or_insert_with(new).clone()
            }
        };
        listing.change(|expr| relabel(expr, &mut spell));
    }
}

pub(crate) fn relabel(expr: &Expr, new: &mut dyn FnMut(&Name) -> Name) -> Expr {
    let changed = expr.map(|child| relabel(child, new));
    let kind = match changed.kind() {
        Kind::Go(label) => Kind::Go(new(label)),
        Kind::Prog(variables, statements) => {
            let statement = |statement: &Statement| match statement {
                Statement::Label(label) => Statement::Label(new(label)),
                action => action.clone(),
            };
            Kind::Prog(variables.clone(), statements.iter().map(statement).collect())
        }
        _ => return changed,
    };
    Expr::new(kind, expr.span)
}

/// Gives the marked names their spellings, and moves the user's out of the target's way.
pub(crate) fn spell(listing: &mut Listing, target: &Vocabulary) {
    let (names, mut fresh, mut renaming) = (all_names(listing), Fresh::new(listing), Renaming::default());
    let own = |name: &Name| name.symbol().strip_prefix(mark::TARGET).map(Name::of_symbol);
    let relied_on: FxHashSet<Name> = names.iter().filter_map(own).collect();
    let (called, defined, undefined) =
        (called_names(listing), listing.defined_names(), listing.names_used_undefined());
    for name in names {
        let clashes = || match target.is_elementary(&name) {
            true => called.contains(&name) || defined.contains(&name) || undefined.contains(&name),
            false => relied_on.contains(&name) || undefined.contains(&name) && target.knows(&name),
        };
        let new = match own(&name) {
            Some(own) => own,
            None if !is_name(&name) => {
                fresh.name(&name.symbol()[1..], |new| target.is_elementary(new) || relied_on.contains(new))
            }
            None if clashes() => fresh.name(name.symbol(), |new| target.knows(new)),
            None => continue,
        };
        renaming.everywhere(name, new);
    }
    renaming.apply(listing);
}

/// Whether the name can be written anywhere in an M-expression.
pub(crate) fn is_ordinary(name: &Name) -> bool {
    is_name(name) && !KEYWORDS.contains(&name.symbol())
}

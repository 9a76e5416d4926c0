//! The atoms from which a law's cases are made.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::Law;
use crate::{Datum, Expr, ItemKind, Mode, Name, Rules};

/// Atoms without repeats, in the order first met.
#[derive(Default)]
struct Atoms {
    listed: Vec<Datum>,
    seen: FxHashSet<(bool, String)>,
}

impl Atoms {
    /// Says whether the atom is new.
    fn add(&mut self, atom: &Datum) -> bool {
        let is_new = match atom {
            Datum::Atom(name) => self.seen.insert((false, name.to_string())),
            Datum::Number(number) => self.seen.insert((true, number.to_string())),
            _ => false,
        };
        if is_new {
            self.listed.push(atom.clone());
        }
        is_new
    }
}

/// What a program mentions, as one of its laws sees it.
pub(crate) struct Mentions {
    /// The end of lists, two new atoms, the truth values, and the atoms of the law and of the
    /// definitions that it leads to. Lists are made of these.
    pub(super) near: Vec<Datum>,
    /// The program's other atoms. The law can hardly tell them from new ones, and there may be
    /// hundreds, so they are tried alone and not in lists.
    pub(super) far: Vec<Datum>,
}

impl Mentions {
    pub(crate) fn new(law: &Law, program: &[ItemKind], rules: &Rules, mode: Mode) -> Self {
        let mut definitions: FxHashMap<&Name, Vec<&ItemKind>> = FxHashMap::default();
        for item in program {
            if let ItemKind::Definition(name, _) = item {
                definitions.entry(name).or_default().push(item);
            }
        }
        let mut atoms = Atoms::default();
        let end = rules.end_of_list();
        atoms.seen.extend(rules.end.map(|name| (false, name.to_owned())));
        for truth in [rules.truth.yes[0], rules.truth.no[0]] {
            atoms.add(&Datum::atom(truth));
        }
        // Where NIL is a synonym of the null expression, it is of interest even to a dialect that has neither.
        if mode.synonyms && end.is_none() {
            atoms.add(&Datum::atom("NIL"));
        }
        let own = ItemKind::Law(law.clone());
        let mut waiting = vec![&own];
        while let Some(item) = waiting.pop() {
            let mut names: Vec<Name> = item.expressions().iter().flat_map(Expr::free_names).collect();
            for atom in item.atoms() {
                // A symbol may be used as the function that it names.
                if let (true, Datum::Atom(symbol)) = (atoms.add(&atom), &atom) {
                    names.push(Name::of_symbol(symbol));
                }
            }
            waiting.extend(names.iter().filter_map(|name| definitions.remove(name)).flatten());
        }
        let reached = std::mem::take(&mut atoms.listed);
        let letters = ('A'..=char::MAX).filter(|&letter| letter.is_uppercase() && letter != 'Λ');
        let new: Vec<Datum> = letters
            .map(|letter| Datum::atom(&letter.to_string()))
            .filter(|atom| atoms.add(atom))
            .take(2)
            .collect();
        let far = program.iter().flat_map(ItemKind::atoms).filter(|atom| atoms.add(atom)).collect();
        Self { near: end.into_iter().chain(new).chain(reached).collect(), far }
    }
}

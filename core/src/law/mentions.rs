//! What a program mentions, from which the cases of its laws are made.

use rustc_hash::FxHashSet;

use super::examples::{Example, Examples, as_data};
use super::expressions::{Builder, integer, is_pair};
use super::reach::{Reach, definitions};
use crate::program::{ItemKindInner, Law};
use crate::rules::Resource;
use crate::{Datum, Expr, ItemKind, Kind, Machine, Rules};

const MOST_CONSTANTS: usize = 500;
const SPARE_ATOMS: usize = 40;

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

    fn add_new_letters(&mut self, count: usize) -> Vec<Datum> {
        let letters = ('A'..=char::MAX).filter(|&letter| letter.is_uppercase() && letter != 'Λ');
        letters
            .map(|letter| Datum::atom(&letter.to_string()))
            .filter(|atom| self.add(atom))
            .take(count)
            .collect()
    }
}

/// What a program mentions, as one of its laws sees it.
pub struct Mentions {
    pub(super) builder: Builder,
    /// How many of the law's variables have no range.
    pub(super) variables: usize,
    /// The end of lists, two new atoms, the truth values, a few integers if the law has to do with
    /// numbers, and the atoms of the law and of the definitions that it leads to. Lists are made of these.
    pub(super) near: Vec<Datum>,
    /// The program's other atoms. The law can hardly tell them from new ones, and there may be
    /// hundreds, so among the smallest cases they are tried alone and not in lists.
    pub(super) far: Vec<Datum>,
    /// Further new atoms, for lists whose elements must all differ.
    pub(super) spare: Vec<Datum>,
    pub(crate) has_numbers: bool,
    /// The constants of the items that have to do with the law, and those of the others.
    pub(super) constants: [Vec<Datum>; 2],
    /// What the program gives to the functions that the law gives its variables to, variable by variable.
    pub(super) examples: Vec<Example>,
    /// The law may change the list structure of its cases.
    pub(super) changes_pairs: bool,
}

fn constants(machine: &Machine, items: &[&ItemKind]) -> Vec<Datum> {
    let expressions: Vec<Expr> = items.iter().flat_map(|item| item.expressions()).collect();
    let all = expressions.iter().flat_map(Expr::descendants);
    let data =
        all.filter(|part| !matches!(part.kind(), Kind::Lambda(..))).filter_map(|part| as_data(machine, part));
    data.filter(is_pair).take(MOST_CONSTANTS).collect()
}

impl Mentions {
    pub(crate) fn new(machine: &mut Machine, law: &Law, program: &[ItemKind], rules: &Rules) -> Self {
        let (definitions, end) = (definitions(program), rules.end_of_list());
        let reach = Reach::new(machine, &ItemKind::Law(law.clone()), &definitions);
        let is_number = |atom: &Datum| matches!(atom, Datum::Number(_));
        let has_numbers =
            rules.program_feature && (reach.has_arithmetic || reach.atoms.iter().any(is_number));
        let mut atoms = Atoms::default();
        atoms.seen.extend(rules.end.map(|name| (false, name.to_owned())));
        let mut wanted = Vec::from([rules.truth.yes[0], rules.truth.no[0]].map(Datum::atom));
        // Where NIL is a synonym of the null expression, it is of interest even to a dialect that has neither.
        if machine.options().mode.synonyms && end.is_none() {
            wanted.push(Datum::atom("NIL"));
        }
        if has_numbers {
            wanted.extend([0, 1, 2].map(integer));
        }
        for atom in wanted.iter().chain(&reach.atoms) {
            atoms.add(atom);
        }
        let reached = std::mem::take(&mut atoms.listed);
        let near = end.into_iter().chain(atoms.add_new_letters(2)).chain(reached).collect();
        let far = program.iter().flat_map(ItemKind::atoms).filter(|atom| atoms.add(atom)).collect();
        let is_related = |item: &&ItemKind| {
            item.defined().is_some_and(|(name, _)| reach.defined.contains(name))
                || item.mentions().iter().any(|name| reach.defined.contains(name))
        };
        let (related, others): (Vec<&ItemKind>, Vec<&ItemKind>) = program.iter().partition(is_related);
        let mut examples = Examples::new(law);
        for item in related.iter().chain(&others) {
            examples.read(machine, item);
        }
        if reach.calls_a_variable {
            examples.add_functions(machine, rules, law.free_variables().len());
        }
        // A program that is compiled as a whole has not run yet.
        if !machine.definitions.is_whole {
            examples.watch(machine, program, &definitions);
        }
        Self {
            builder: Builder::new(rules),
            variables: law.free_variables().len(),
            near,
            far,
            // A symbol keeps its words for good, and few may be free.
            spare: atoms.add_new_letters(if machine.options().free.is_some() { 0 } else { SPARE_ATOMS }),
            has_numbers,
            constants: [constants(machine, &related), constants(machine, &others)],
            examples: examples.all,
            changes_pairs: reach.changes.contains(&Resource::Pairs),
        }
    }
}

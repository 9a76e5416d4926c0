//! What a program mentions, from which the cases of its laws are made.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions::{Builder, integer, is_pair, measure};
use crate::program::{ItemKindInner, Law};
use crate::rules::Resource;
use crate::run::MachineInner;
use crate::run::loading::Body;
use crate::term::Namespace;
use crate::{Datum, Expr, ItemKind, Kind, Machine, Name, Operator, Rules};

/// Pairs in a constant, and constants, beyond which the rest are left out.
const LARGEST_CONSTANT: usize = 2000;
const MOST_CONSTANTS: usize = 500;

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

/// What a law leads to, through the program's definitions and the library's.
#[derive(Default)]
pub(super) struct Reach {
    /// The program's own names among them.
    defined: FxHashSet<Name>,
    atoms: Vec<Datum>,
    has_arithmetic: bool,
    pub(super) changes_pairs: bool,
}

fn has_arithmetic(expr: &Expr) -> bool {
    let is_arithmetic = |sign: Operator| {
        !sign.is_connective() && !matches!(sign, Operator::Equal | Operator::NotEqual | Operator::Close)
    };
    expr.descendants().any(|part| matches!(part.kind(), Kind::Operation(sign, _) if is_arithmetic(*sign)))
}

impl Reach {
    fn new(machine: &mut Machine, law: &Law, program: &[ItemKind]) -> Self {
        let mut definitions: FxHashMap<&Name, Vec<&ItemKind>> = FxHashMap::default();
        for item in program {
            if let Some((name, _)) = item.defined() {
                definitions.entry(name).or_default().push(item);
            }
        }
        let (mut reach, mut seen) = (Self::default(), FxHashSet::default());
        let own = ItemKind::Law(law.clone());
        let (mut waiting, mut others) = (vec![&own], Vec::new());
        while let Some(item) = waiting.pop() {
            reach.atoms.extend(item.atoms());
            reach.has_arithmetic |= item.expressions().iter().any(has_arithmetic);
            for name in item.mentions().into_iter().filter(|name| seen.insert(name.clone())) {
                match definitions.get(&name) {
                    Some(items) => {
                        waiting.extend(items);
                        reach.defined.insert(name);
                    }
                    None => others.push(name),
                }
            }
        }
        while let Some(name) = others.pop() {
            let function = machine.loader().library_value(&name).ok().flatten();
            match function
                .and_then(|word| machine.memory.routine_of(word))
                .map(|id| machine.functions.body(id))
            {
                Some(Body::Builtin(subr)) => {
                    reach.has_arithmetic |= subr.takes_numbers;
                    reach.changes_pairs |= subr.effects.changes.contains(&Resource::Pairs);
                }
                Some(Body::Written(procedure)) if let Some(source) = &procedure.function.source => {
                    reach.has_arithmetic |= has_arithmetic(source);
                    others.extend(source.free_names().into_iter().filter(|name| seen.insert(name.clone())));
                }
                _ => {}
            }
        }
        reach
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
    pub(super) examples: Vec<Vec<Option<Datum>>>,
    pub(super) reach: Reach,
}

/// The calls of named functions in an item.
fn calls(item: &ItemKind) -> Vec<(Name, Vec<Expr>)> {
    let call = |part: &Expr| match part.kind() {
        Kind::Call(function, arguments) => Some((function.as_name()?.clone(), arguments.clone())),
        _ => None,
    };
    item.expressions().iter().flat_map(Expr::descendants).filter_map(call).collect()
}

/// An argument as data: a constant, the value of a global name, or the form of a function.
fn as_data(machine: &Machine, argument: &Expr) -> Option<Datum> {
    let datum = match argument.kind() {
        Kind::Name(name) => match machine.definitions.value(Namespace::Global, name, &machine.memory) {
            Some(value) if !machine.memory.is_function(value) => {
                machine.tree(value).to_datum(LARGEST_CONSTANT)
            }
            None if !machine.language.is_elementary(name) => None,
            _ => machine.language.represent(argument).ok(),
        },
        Kind::Lambda(..) => machine.language.represent(argument).ok(),
        _ => argument.as_datum().cloned(),
    };
    datum.filter(|datum| measure(std::slice::from_ref(datum), LARGEST_CONSTANT).is_some())
}

fn examples(machine: &Machine, law: &Law, items: &[&ItemKind]) -> Vec<Vec<Option<Datum>>> {
    let (own_calls, variables) = (calls(&ItemKind::Law(law.clone())), law.free_variables());
    let mut examples = Vec::new();
    for (function, given) in items.iter().flat_map(|item| calls(item)) {
        for (_, own) in own_calls.iter().filter(|(own, _)| *own == function) {
            let value = |&variable: &&Name| {
                as_data(machine, given.get(own.iter().position(|own| own.as_name() == Some(variable))?)?)
            };
            let example: Vec<Option<Datum>> = variables.iter().map(value).collect();
            if example.iter().any(Option::is_some)
                && examples.len() < MOST_CONSTANTS
                && !examples.contains(&example)
            {
                examples.push(example);
            }
        }
    }
    examples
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
        let (reach, end) = (Reach::new(machine, law, program), rules.end_of_list());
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
        Self {
            builder: Builder::new(rules),
            variables: law.free_variables().len(),
            near,
            far,
            spare: atoms.add_new_letters(40),
            has_numbers,
            constants: [constants(machine, &related), constants(machine, &others)],
            examples: examples(machine, law, &[related, others].concat()),
            reach,
        }
    }
}

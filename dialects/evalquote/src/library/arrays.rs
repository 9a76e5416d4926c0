//! Arrays (§4.4).
//!
//! An array is its name's SUBR: the pair of its dimensions and a tree of its elements, in which the bits
//! of an element's number choose between car and cdr. So it is list structure, which the collector and
//! Overlord deal with as with any other, and a part that has never been set takes no words.

use lisp704_core::Arity::Exactly;
use lisp704_core::inner::Resource::Properties;
use lisp704_core::inner::{MachineInner, Subr};
use lisp704_core::{Failure, Machine, Number, Reply, Value};

use super::Replied;
use super::properties::put;
use crate::atoms::{self, NIL};
use crate::codes::Code;
use crate::system::system;

const MOST_INDICES: usize = 3;
const MOST_ELEMENTS: u64 = 1 << 32;

pub(super) const SUBRS: &[Subr] = &[Subr::new("array", Exactly(1), array).changes(&[Properties])];

fn natural(machine: &Machine, value: Value) -> Option<u64> {
    if let Number::Small(integer) = atoms::number(machine, value)? { integer.try_into().ok() } else { None }
}

fn dimensions(machine: &Machine, list: Value) -> Option<Vec<u64>> {
    let sizes = machine.memory_to_look_at().list_elements(list)?;
    let sizes: Vec<u64> = sizes.into_iter().map(|size| natural(machine, size)).collect::<Option<_>>()?;
    ((1..=MOST_INDICES).contains(&sizes.len()) && !sizes.contains(&0)).then_some(sizes)
}

fn size(dimensions: &[u64]) -> Option<u64> {
    dimensions
        .iter()
        .try_fold(1_u64, |size, &next| size.checked_mul(next))
        .filter(|&size| size <= MOST_ELEMENTS)
}

fn array(machine: &mut Machine, one: &[Value]) -> Replied {
    let mut names = Vec::new();
    for declaration in machine.list_argument("ARRAY", one[0])? {
        let wrong = |machine: &Machine| {
            machine.needs(
                "ARRAY",
                "declarations such as (ALPHA (7 10) LIST), with up to three indices",
                declaration,
            )
        };
        let Some(&[name, sizes, kind]) = machine.memory().list_elements(declaration).as_deref() else {
            return Err(wrong(machine));
        };
        let is_right = machine.tree(kind).is("LIST") && machine.tree(name).name().is_some();
        let dimensions = dimensions(machine, sizes).filter(|_| is_right).ok_or_else(|| wrong(machine))?;
        size(&dimensions).ok_or_else(|| {
            Code::I1.error("there is no room for so large an array", Some(machine.brief(name)))
        })?;
        let (subr, array) = (system(machine).subr, machine.memory().cons(sizes, NIL)?);
        put(machine, name, subr, array)?;
        names.push(name);
    }
    Ok(Reply::Value(machine.memory().list(&names)?))
}

/// `alpha[i; j]` or `alpha[SET; x; i; j]`. `None` if the property is no array.
pub(crate) fn access(
    machine: &mut Machine,
    name: Value,
    array: Value,
    args: Value,
) -> Option<Result<Value, Failure>> {
    let dimensions = dimensions(machine, machine.halves(array)?[0])?;
    let levels = size(&dimensions)?.next_power_of_two().ilog2();
    let args: Vec<Value> = machine.memory().elements(args).collect();
    let (value, indices) = match &args[..] {
        [set, value, indices @ ..] if machine.tree(*set).is("SET") => (Some(*value), indices),
        indices => (None, indices),
    };
    let number = dimensions.iter().enumerate().try_fold(0, |number, (place, &size)| {
        Some(number * size + natural(machine, *indices.get(place)?).filter(|&index| index < size)?)
    });
    let Some(number) = number else {
        let ranges: Vec<String> = dimensions.iter().map(|size| format!("from 0 to {}", size - 1)).collect();
        let reason =
            format!("the array {} needs an index {}", machine.brief(name), ranges.join(", and one "));
        return Some(Err(Failure::undefined(reason)));
    };
    // The tree is the array's cdr, so the way to an element starts with one more turn.
    let turns = [1].into_iter().chain((0..levels).rev().map(|level| (number >> level & 1) as usize));
    Some(match value {
        None => Ok(turns.fold(array, |tree, turn| machine.halves(tree).map_or(NIL, |halves| halves[turn]))),
        Some(value) => set(machine, array, &Vec::from_iter(turns), value),
    })
}

fn set(machine: &mut Machine, mut tree: Value, turns: &[usize], value: Value) -> Result<Value, Failure> {
    for (level, &turn) in turns.iter().enumerate() {
        let mut halves = machine.halves(tree).unwrap_or([NIL; 2]);
        let is_last = level + 1 == turns.len();
        if is_last || machine.halves(halves[turn]).is_none() {
            halves[turn] = if is_last { value } else { machine.memory().cons(NIL, NIL)? };
            machine.loader().replace(tree, halves[0], halves[1]);
        }
        tree = halves[turn];
    }
    Ok(value)
}

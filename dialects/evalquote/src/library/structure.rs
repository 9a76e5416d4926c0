//! The elementary functions, and those that join and change list structure (pages 56 to 62).

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Resource::{Pairs, Properties};
use lisp704_core::inner::{Attempts, MachineInner, PropertyLists, Subr};
use lisp704_core::{Failure, Limit, Machine, Number, Reply, Value};

use super::Replied;
use crate::atoms::{self, NIL};
use crate::codes::Code;

/// Floats that differ by less are equal.
const TOLERANCE: f64 = 3e-6;
/// Comparisons that count as a step, so that comparing circles can be stopped.
const COMPARISONS_IN_A_STEP: u32 = 64;

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("car", Exactly(1), |machine, one| Ok(Reply::Value(atoms::car(machine, one[0])))).reads(&[Pairs]),
    Subr::new("cdr", Exactly(1), |machine, one| atoms::cdr(machine, one[0]).map(Reply::Value)).reads(&[Pairs, Properties]),
    Subr::new("cons", Exactly(2), |machine, both| Ok(Reply::Value(machine.memory().cons(both[0], both[1])?))),
    Subr::new("atom", Exactly(1), |machine, one| truth(machine, machine.halves(one[0]).is_none())),
    Subr::new("null", Exactly(1), |machine, one| truth(machine, one[0] == NIL)),
    Subr::new("eq", Exactly(2), |machine, both| truth(machine, atoms::eq(machine, both[0], both[1]))),
    Subr::new("equal", Exactly(2), |machine, both| equal(machine, both[0], both[1]).and_then(|holds| truth(machine, holds)))
        .reads(&[Pairs]),
    Subr::new("pair", Exactly(2), pair).reads(&[Pairs]),
    Subr::new("rplaca", Exactly(2), rplaca).changes(&[Pairs]),
    Subr::new("rplacd", Exactly(2), rplacd).changes(&[Pairs, Properties]),
    Subr::new("nconc", Exactly(2), |machine, both| conc(machine, both).map(Reply::Value)).changes(&[Pairs, Properties]),
    Subr::new("conc", AtLeast(0), |machine, all| conc(machine, all).map(Reply::Value)).changes(&[Pairs, Properties]),
    Subr::new("attrib", Exactly(2), |machine, both| conc(machine, both).map(|_| Reply::Value(both[1])))
        .changes(&[Pairs, Properties]),
];

fn truth(machine: &Machine, holds: bool) -> Replied {
    Ok(Reply::Value(machine.truth(holds)))
}

pub(crate) fn equal(machine: &mut Machine, left: Value, right: Value) -> Result<bool, Failure> {
    let (mut next, mut waiting, mut count) = (Some((left, right)), Vec::new(), 0_u32);
    while let Some((left, right)) = next.take().or_else(|| waiting.pop()) {
        count = count.wrapping_add(1);
        if count.is_multiple_of(COMPARISONS_IN_A_STEP) {
            machine.take_steps(1)?;
        }
        match (machine.halves(left), machine.halves(right)) {
            _ if atoms::eq(machine, left, right) => {}
            // Two circles of addresses would leave decrements waiting without end.
            (Some(_), Some(_)) if waiting.len() > machine.options().limits.depth as usize => {
                return Err(Code::G2.error("the push-down list is full, so the lists may be circles", None));
            }
            (Some(one), Some(other)) => {
                waiting.push((one[1], other[1]));
                next = Some((one[0], other[0]));
            }
            _ => match (atoms::number(machine, left), atoms::number(machine, right)) {
                (Some(Number::Float(one)), Some(Number::Float(other))) if (one - other).abs() < TOLERANCE => {
                }
                _ => return Ok(false),
            },
        }
    }
    Ok(true)
}

/// The manual's program gives the last pair first.
fn pair(machine: &mut Machine, both: &[Value]) -> Replied {
    let [left, right] =
        [both[0], both[1]].map(|list| Vec::from_iter(machine.memory_to_look_at().elements(list)));
    if left.len() != right.len() {
        let (code, which) = if left.len() < right.len() { (Code::F2, "first") } else { (Code::F3, "second") };
        return Err(code.error(format!("the {which} argument of PAIR is too short"), None));
    }
    let memory = machine.memory();
    let pairs = left.into_iter().zip(right).try_fold(NIL, |rest, (first, second)| {
        let pair = memory.holding(&[rest], |memory| memory.cons(first, second))?;
        memory.cons(pair, rest)
    });
    Ok(Reply::Value(pairs?))
}

fn rplaca(machine: &mut Machine, both: &[Value]) -> Replied {
    let [_, rest] = machine.halves(both[0]).ok_or_else(|| machine.needs("RPLACA", "a pair", both[0]))?;
    atoms::overwrite(machine, both[0], [both[1], rest]);
    Ok(Reply::Value(both[0]))
}

fn rplacd(machine: &mut Machine, both: &[Value]) -> Replied {
    match atoms::set_cdr(machine, both[0], both[1]) {
        true => Ok(Reply::Value(both[0])),
        false => Err(machine.needs("RPLACD", "a pair or a symbol", both[0])),
    }
}

/// The list itself, or a symbol's property list.
pub(super) fn as_list(machine: &mut Machine, value: Value) -> Result<Value, Failure> {
    if value == NIL || machine.halves(value).is_some() { Ok(value) } else { atoms::cdr(machine, value) }
}

/// Makes each list end in the next. The lists must be safe from reclamation.
pub(crate) fn conc(machine: &mut Machine, lists: &[Value]) -> Result<Value, Failure> {
    let mut joined = lists.last().copied().unwrap_or(NIL);
    for &list in lists.iter().rev().skip(1).filter(|&&list| list != NIL) {
        let start = as_list(machine, list)?;
        let last = machine.memory().tails(start).last().unwrap_or(list);
        if machine.halves(last).is_some_and(|[_, end]| machine.halves(end).is_some()) {
            return Err(Limit::Circular.into());
        }
        atoms::set_cdr(machine, last, joined);
        joined = list;
    }
    Ok(joined)
}

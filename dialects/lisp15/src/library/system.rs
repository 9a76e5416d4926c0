//! Errors, the cons counter (§6.4), and the rest of what concerns the system as a whole.

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Resource::{Counts, Output};
use lisp704_core::inner::{Attempts, Inspect, MachineInner, Reclaim, Subr};
use lisp704_core::{Failure, Limit, Machine, Number, Reply, Statistics, Value};
use lisp704_lisp::inner::answer;
use num_traits::{Signed, ToPrimitive};

use super::{interpreter, numbers, state};
use crate::library::{NIL, Replied};

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("error[x; …]", AtLeast(0), error)
        .gives("no value; the message shows its arguments", "error[OOPS] is undefined"),
    Subr::new("errorset[e; n; m; a]", Exactly(4), errorset).changes(&[Counts]).calls_back()
        .gives("`list[eval[e; a]]`, or NIL if that is undefined or needs more than n words or steps; unless m is NIL, the reason is reported",
               "errorset[(CAR 1); 100; NIL; NIL] = NIL"),
    Subr::new("count[n]", Exactly(1), count).changes(&[Counts])
        .gives("NIL; the cons counter is on, and taking more than n words or steps is undefined; with NIL it goes on from where it stood",
               "count[1000] = NIL"),
    Subr::new("uncount[NIL]", AtLeast(0), uncount).changes(&[Counts])
        .gives("NIL; the counter is off", "uncount[NIL] = NIL"),
    Subr::new("speak[NIL]", AtLeast(0), speak).reads(&[Counts])
        .gives("the words that it has counted", "lessp[speak[NIL]; 1000] = T"),
    Subr::new("gensym[]", Exactly(0), |machine, _| Ok(Reply::Value(machine.generate_symbol()?)))
        .gives("a new symbol", "eq[gensym[]; gensym[]] = NIL"),
    Subr::new("reclaim[]", Exactly(0), reclaim).gives("NIL, after a reclamation cycle", "[reclaim[]] = NIL"),
    Subr::new("tempus-fugit", Exactly(0), tempus_fugit).reads(&[Counts]).changes(&[Output])
        .gives("NIL, after reporting the steps and words so far", "eval[(TEMPUS-FUGIT)] = NIL"),
    Subr::new("dump[low; high; mode; title]", Exactly(4), dump).changes(&[Output])
        .gives("NIL, after printing those registers in octal; mode 1 parts a pair's decrement and address",
               "dump[0; 2; 0; START] = NIL"),
];

#[derive(Clone, Copy, Default)]
pub(super) struct Counter {
    allowed: u64,
    /// Words counted until it was last turned off.
    counted: u64,
    /// While it is on, the words that had been taken when it was turned on.
    since: Option<u64>,
}

fn counted(machine: &mut Machine) -> u64 {
    let Counter { counted, since, .. } = state(machine).counter;
    counted + since.map_or(0, |since| machine.words_counted() - since)
}

fn turn_on(machine: &mut Machine, allowed: u64, counted: u64) {
    state(machine).counter = Counter { allowed, counted, since: Some(machine.words_counted()) };
    machine.set_trap(Some(allowed.saturating_sub(counted)));
}

fn turn_off(machine: &mut Machine) -> Counter {
    state(machine).counter = Counter { counted: counted(machine), since: None, ..state(machine).counter };
    machine.set_trap(None);
    state(machine).counter
}

/// A number of words or a location. `None` for NIL.
fn amount(machine: &mut Machine, function: &str, value: Value) -> Result<Option<u64>, Failure> {
    if value == Value::END {
        return Ok(None);
    }
    let amount = numbers::integer(machine, function, value)?;
    Ok(Some(if amount.is_negative() { 0 } else { amount.to_u64().unwrap_or(u64::MAX) }))
}

fn count(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let allowed = amount(machine, "count", arguments[0])?;
    let before = turn_off(machine);
    turn_on(machine, allowed.unwrap_or(before.allowed), if allowed.is_some() { 0 } else { before.counted });
    NIL
}

fn uncount(machine: &mut Machine, _: &[Value]) -> Replied {
    turn_off(machine);
    NIL
}

fn speak(machine: &mut Machine, _: &[Value]) -> Replied {
    let counted = counted(machine);
    answer(machine, &Number::Small(counted as i64))
}

fn error(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let words: Vec<String> = arguments.iter().map(|&argument| machine.brief(argument)).collect();
    Err(Failure::undefined(format!("error[{}] was called", words.join("; "))))
}

/// The cons counter as it stood outside an errorset.
pub struct Errorset {
    outer: Counter,
    trap: Option<u64>,
}

impl Errorset {
    /// Turns the counter on, with the number of words that are allowed.
    pub fn enter(machine: &mut Machine, allowed: Value) -> Result<Self, Failure> {
        let allowed = amount(machine, "errorset", allowed)?.unwrap_or(u64::MAX);
        let (trap, outer) = (machine.trap(), turn_off(machine));
        turn_on(machine, allowed, 0);
        Ok(Self { outer, trap })
    }

    /// Puts the counter back. It fails if more words have been taken than were allowed.
    pub fn leave(self, machine: &mut Machine) -> Result<(), Failure> {
        let has_run_out = machine.trap() == Some(0);
        state(machine).counter = Counter { since: self.trap.map(|_| machine.words_counted()), ..self.outer };
        machine.set_trap(self.trap);
        if has_run_out { Err(Limit::Counter.into()) } else { Ok(()) }
    }
}

/// A limit is no error of the program's, so it is not caught.
fn errorset(machine: &mut Machine, arguments: &[Value]) -> Replied {
    interpreter::use_pairs(machine, "errorset", arguments[0], &arguments[3..])?;
    let errorset = Errorset::enter(machine, arguments[1])?;
    let result = machine.attempt(Reply::Evaluate(arguments[0], Vec::new()));
    let left = errorset.leave(machine);
    let result = result.and_then(|value| left.map(|()| value));
    match result {
        Ok(value) => Ok(Reply::Value(machine.memory().list(&[value])?)),
        Err(limit @ Failure::Limit(_)) => Err(limit),
        Err(reason) => {
            machine.recover();
            state(machine).exit = None;
            if arguments[2] != Value::END {
                machine.remark(&format!("error within errorset: {reason}"));
            }
            NIL
        }
    }
}

fn reclaim(machine: &mut Machine, _: &[Value]) -> Replied {
    machine.memory().reclaim();
    NIL
}

/// The machine has no clock, so its time is told in steps.
fn tempus_fugit(machine: &mut Machine, _: &[Value]) -> Replied {
    let Statistics { steps, words, .. } = machine.statistics();
    machine.remark(&format!("{steps} steps and {words} words so far"));
    NIL
}

/// The registers in octal. In mode 1 each is shown as its decrement and its address.
fn dump(machine: &mut Machine, arguments: &[Value]) -> Replied {
    let mut setting = |index: usize| amount(machine, "dump", arguments[index]).map(Option::unwrap_or_default);
    let (low, high, mode) = (setting(0)?, setting(1)?, setting(2)?);
    machine.write(&format!("{}\n", machine.wording().print_names(arguments[3])?))?;
    for location in low..=high.min(u64::from(machine.memory().size() - 1)) {
        let register = machine.memory().register(location as u32);
        let word = match (machine.halves(register.value), register.bits) {
            (Some([address, decrement]), bits) if mode == 1 || bits.is_none() => {
                format!("{:05o} {:05o}", decrement.location(), address.location())
            }
            (_, bits) => bits.map_or("wider than a word".to_owned(), |bits| format!("{bits:012o}")),
        };
        machine.write(&format!("{location:05o}  {word}\n"))?;
    }
    NIL
}

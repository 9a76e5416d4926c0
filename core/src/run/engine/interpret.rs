//! The interpreter's inner loop. It does what is quick, and stops at any instruction that is not.

use super::quick::{self, AtHand};
use crate::code::{Op, Operand, Slot};
use crate::memory::{Frame, PushDownList, Registers, WINDOW, Word, Words, kind};
use crate::run::loading::EntryPoint;
use crate::{Machine, Value};

/// The instruction being run, and where its frame starts on the push-down list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Control {
    pub(super) pc: usize,
    pub(super) base: usize,
}

#[inline(always)]
fn window(slots: &mut [Value], base: usize) -> &mut [Value; WINDOW] {
    slots[base..].first_chunk_mut().expect("a call makes room for its frame")
}

pub(super) fn interpret(machine: &mut Machine, control: &mut Control) {
    let mut registers = std::mem::replace(&mut machine.memory.registers, Registers::new(0));
    match registers.guarded() {
        Some(mut guarded) => interpret_on(machine, &mut guarded, control),
        None => interpret_on(machine, &mut registers[..], control),
    }
    machine.memory.registers = registers;
}

#[inline(never)]
fn interpret_on(machine: &mut Machine, memory: &mut (impl Words + ?Sized), control: &mut Control) {
    let ops = &machine.code.ops[..];
    let entries = &machine.code.entries[..];
    let entry_of = |routine: u32| entries.get(routine as usize).copied().unwrap_or_default();
    let mut free = AtHand { run: machine.memory.run, holes: &mut machine.memory.holes };
    let mut fuel = machine.fuel.left;
    let bindings = &mut machine.memory.base.bindings;
    let PushDownList { slots, frames, most_frames, .. } = &mut machine.memory.base.push_down;
    let mut room = frames.capacity().min(*most_frames);
    let highest_base = slots.len() - WINDOW;
    let mut base = control.base;
    let mut next = ops[control.pc..].iter();
    let mut frame = window(slots, base);

    macro_rules! slot {
        ($slot:expr) => {
            frame[usize::from($slot)]
        };
    }
    macro_rules! operand {
        ($operand:expr) => {
            match $operand {
                Operand::Slot(slot) => slot!(slot),
                Operand::Constant(value) => value,
            }
        };
    }
    macro_rules! pc {
        () => {
            ops.len() - next.len() - 1
        };
    }
    macro_rules! jump {
        ($target:expr) => {{
            next = ops[$target as usize..].iter();
            continue;
        }};
    }
    macro_rules! jump_if {
        ($condition:expr, $target:expr) => {
            if $condition {
                // Keeps this a branch, which the processor can run ahead of.
                std::hint::cold_path();
                jump!($target);
            }
        };
    }
    macro_rules! or_stop {
        ($quick:expr) => {{
            let Some(result) = $quick else { break };
            result
        }};
    }
    macro_rules! enter {
        ($entry:expr, $own:expr, $first:expr, $count:expr, $tail:expr, $resume:expr, $on_leaving:block) => {
            let (entry, first, count): (EntryPoint, Slot, Slot) = ($entry, $first, $count);
            if entry.pc == 0 || fuel == 0 {
                break;
            }
            if $tail {
                for index in 0..count {
                    slot!(index) = slot!(first.wrapping_add(index));
                }
            } else {
                if frames.len() >= room || base + usize::from(first) > highest_base {
                    break;
                }
                $on_leaving
                frames.push(Frame { resume: ($resume) as u32, base: base as u32 });
                base += usize::from(first);
                frame = window(slots, base);
            }
            slot!(count) = $own;
            fuel -= 1;
            jump!(entry.pc);
        };
    }
    macro_rules! while_next_is {
        ($pattern:pat => $body:block) => {
            while let Some(&$pattern) = next.as_slice().first() {
                next.next();
                $body
            }
        };
    }

    loop {
        let unread = next.clone();
        match *or_stop!(next.next()) {
            Op::JumpIfIs { .. } | Op::Address { .. } | Op::Decrement { .. } | Op::Move { .. } => {
                next = unread;
                // The four commonest instructions mostly come in this order, and then a loop's turn. Asking
                // for each in turn is quicker than jumping through the table of all.
                while_next_is!(Op::JumpIfIs { slot, value, sense, target } => {
                    jump_if!((slot!(slot) == value) == sense, target);
                });
                while_next_is!(Op::Address { to, from, otherwise } => {
                    jump_if!(!slot!(from).is_pair(), otherwise);
                    slot!(to) = memory.word(slot!(from)).address;
                });
                while_next_is!(Op::Decrement { to, from, otherwise } => {
                    jump_if!(!slot!(from).is_pair(), otherwise);
                    slot!(to) = memory.word(slot!(from)).decrement;
                });
                while_next_is!(Op::Move { to, from } => { slot!(to) = slot!(from) });
                if let Some(&Op::Loop { target, .. }) = next.as_slice().first()
                    && fuel > 0
                {
                    fuel -= 1;
                    jump!(target);
                }
            }
            Op::Constant { to, value } => slot!(to) = value,
            Op::Cons { to, address, decrement, .. } => {
                let word = Word { address: slot!(address), decrement: slot!(decrement) };
                slot!(to) = or_stop!(free.store(memory, word));
            }
            Op::Close { to, field, carried } => {
                let word = Word { address: field, decrement: slot!(carried) };
                slot!(to) = or_stop!(free.store(memory, word)).with_kind(field.kind_of_word());
            }
            Op::Unpack { from, count } => quick::unpack(memory, frame, from, count),
            Op::Jump { target } | Op::JumpIfValid { target } => jump!(target),
            Op::JumpIfPair { slot, sense, target } => {
                jump_if!(slot!(slot).is_pair() == sense, target)
            }
            Op::JumpIfAtom { slot, sense, target } => {
                jump_if!(slot!(slot).is_atomic() == sense, target);
            }
            Op::JumpIfNumber { slot, sense, target } => {
                jump_if!(slot!(slot).is_number() == sense, target)
            }
            Op::JumpIfSame { left, right, sense, target } => {
                jump_if!(or_stop!(quick::is_same(memory, slot!(left), operand!(right))) == sense, target)
            }
            Op::JumpIfLess { left, right, sense, target } => {
                jump_if!(
                    or_stop!(quick::order(memory, slot!(left), operand!(right))).is_lt() == sense,
                    target
                )
            }
            Op::JumpIfGreater { left, right, sense, target } => {
                jump_if!(
                    or_stop!(quick::order(memory, slot!(left), operand!(right))).is_gt() == sense,
                    target
                )
            }
            Op::Compute { operation, to, left, right, .. } => {
                slot!(to) =
                    or_stop!(quick::compute(memory, &mut free, operation, slot!(left), operand!(right)));
            }
            Op::Loop { target, .. } => {
                if fuel == 0 {
                    break;
                }
                fuel -= 1;
                jump!(target);
            }
            Op::Call { routine, first, count, tail } => {
                enter!(entry_of(routine.0), routine.field(), first, count, tail, pc!() + 1, {});
            }
            Op::CallValue { function, first, count, tail, has_pairs } => {
                machine.backtrace.last_call = if tail { pc!() as u32 } else { 0 };
                let mut function = slot!(function);
                if function.kind() != kind::OTHER {
                    function = or_stop!(machine.forms.recent(function).filter(|_| !has_pairs));
                }
                let field = memory.word(function).address;
                let entry = entry_of(field.mark_number());
                if entry.arity != u32::from(count) || field.mark_kind() != kind::ROUTINE {
                    break;
                }
                enter!(entry, function, first, count, tail, pc!() + 1, {});
            }
            Op::Return { slot } => {
                bindings.unbind(frames.len());
                frame[0] = slot!(slot);
                let caller = or_stop!(frames.pop());
                base = caller.base as usize;
                frame = window(slots, base);
                jump!(caller.resume);
            }
            Op::Force { slot, top } => {
                let delayed = slot!(slot);
                if !delayed.is_delayed() {
                    continue;
                }
                if delayed == Value::AWAITED {
                    slot!(slot) = slot!(top);
                    *most_frames = most_frames.saturating_sub(1);
                    room = room.min(*most_frames);
                    continue;
                }
                let field = memory.word(delayed).address;
                if field.is_mark() {
                    // It resumes at this instruction, which then takes the value.
                    enter!(entry_of(field.mark_number()), delayed, top, 0, false, pc!(), {
                        slot!(slot) = Value::AWAITED;
                        *most_frames += 1;
                        room = frames.capacity().min(*most_frames);
                    });
                }
                slot!(slot) = field;
            }
            Op::Peek { slot, otherwise } => {
                if slot!(slot).is_delayed() {
                    let field = memory.word(slot!(slot)).address;
                    jump_if!(field.is_mark(), otherwise);
                    slot!(slot) = field;
                }
            }
            Op::Remember { delayed, value } => {
                memory.set_word(slot!(delayed), Word { address: slot!(value), decrement: Value::END });
            }
            Op::LookUp { to, name, otherwise } => match bindings.cell(name).value(memory) {
                Some(value) => slot!(to) = value,
                None => jump!(otherwise),
            },
            Op::Bind { name, slot, again: true } => bindings.cell(name).bound = slot!(slot),
            Op::Bind { name, slot, .. } => bindings.bind(name, slot!(slot), frames.len()),
            Op::Assign { name, slot, is_global: false, otherwise } => {
                jump_if!(
                    !bindings.cell(name).assign(slot!(slot), memory, &mut machine.memory.barrier),
                    otherwise
                );
            }
            Op::Assign { name, slot, otherwise, .. } => {
                jump_if!(
                    !bindings.cell(name).assign_global(slot!(slot), memory, &mut machine.memory.barrier),
                    otherwise
                );
            }
            Op::Replace { half, pair, value, is_quiet, otherwise } => {
                let barrier = &mut machine.memory.barrier;
                jump_if!(!slot!(pair).is_pair() || !is_quiet && barrier.is_watched(slot!(pair)), otherwise);
                quick::replace(memory, barrier, half, slot!(pair), slot!(value));
            }
            Op::Walk { walk, slot, key, otherwise } => {
                match quick::walk(memory, walk, slot!(slot), operand!(key)) {
                    Some(found) => slot!(slot) = found,
                    None => jump!(otherwise),
                }
            }
            Op::OnIntegers { operation, to, left, right, otherwise, .. } => {
                match quick::on_integers(memory, operation, slot!(left), slot!(right)) {
                    Some(result) => slot!(to) = or_stop!(free.number(memory, result)),
                    None => jump!(otherwise),
                }
            }
            Op::Halt | Op::Service { .. } | Op::Fail => break,
        }
    }
    *control = Control { pc: pc!(), base };
    machine.memory.run = free.run;
    machine.fuel.left = fuel;
}

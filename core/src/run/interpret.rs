//! The interpreter's inner loop. It does what is quick, and stops at any instruction that is not.

use super::Machine;
use super::code_cache::EntryPoint;
use crate::Value;
use crate::code::{Op, Slot};
use crate::memory::{Frame, PushDownList, Registers, WINDOW, Word, Words, kind};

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

impl Machine {
    pub(super) fn interpret(&mut self, control: &mut Control) {
        let mut registers = std::mem::replace(&mut self.memory.registers, Registers::new(0));
        match registers.guarded() {
            Some(mut guarded) => self.interpret_on(&mut guarded, control),
            None => self.interpret_on(&mut registers[..], control),
        }
        self.memory.registers = registers;
    }

    #[inline(never)]
    fn interpret_on(&mut self, memory: &mut (impl Words + ?Sized), control: &mut Control) {
        let ops = &self.code.ops[..];
        let entries = &self.code.entries[..];
        let entry_of = |routine: u32| entries.get(routine as usize).copied().unwrap_or_default();
        let has_numbers = self.memory.has_numbers;
        let mut run = self.memory.run;
        let mut fuel = self.fuel.left;
        let bindings = &mut self.memory.base.bindings;
        let PushDownList { slots, frames, most_frames, .. } = &mut self.memory.base.push_down;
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
        macro_rules! allocate {
            ($address:expr, $decrement:expr) => {{
                if run.next == run.end {
                    break;
                }
                let register = Value(run.next);
                run.next += Value::at(1).0;
                memory.set_word(register, Word { address: $address, decrement: $decrement });
                register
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
            let Some(op) = next.next() else { break };
            match *op {
                Op::JumpIfIs { .. } | Op::Address { .. } | Op::Decrement { .. } | Op::Move { .. } => {
                    next = unread;
                    // The four commonest instructions mostly come in this order. Asking for each in turn
                    // is quicker than jumping through the table of all.
                    while_next_is!(Op::JumpIfIs { slot, value, sense, target } => {
                        jump_if!((slot!(slot) == value) == sense, target);
                    });
                    while_next_is!(Op::Address { to, from, otherwise } => {
                        let word = memory.word(slot!(from));
                        jump_if!(!word.is_pair(), otherwise);
                        slot!(to) = word.address;
                    });
                    while_next_is!(Op::Decrement { to, from, otherwise } => {
                        let word = memory.word(slot!(from));
                        jump_if!(!word.is_pair(), otherwise);
                        slot!(to) = word.decrement;
                    });
                    while_next_is!(Op::Move { to, from } => { slot!(to) = slot!(from) });
                }
                Op::Constant { to, value } => slot!(to) = value,
                Op::Cons { to, address, decrement, .. } => {
                    slot!(to) = allocate!(slot!(address), slot!(decrement))
                }
                Op::Close { to, field, carried } => {
                    let word = allocate!(field, slot!(carried));
                    slot!(to) = if field.kind() == kind::PENDING { word.delayed() } else { word };
                }
                Op::Unpack { from, count } => {
                    let mut link = memory.word(slot!(from).undelayed());
                    slot!(from + count + 1) = link.decrement;
                    for index in from..from + count {
                        link = memory.word(link.decrement);
                        slot!(index + 1) = link.address;
                    }
                }
                Op::Jump { target } | Op::JumpIfValid { target } => jump!(target),
                Op::JumpIfPair { slot, sense, target } => {
                    jump_if!(memory.word(slot!(slot)).is_pair() == sense, target)
                }
                Op::JumpIfAtom { slot, sense, target } => {
                    jump_if!((memory.word(slot!(slot)).address == Value::ATOM_MARK) == sense, target);
                }
                Op::JumpIfSame { left, right, sense, target } => {
                    let (left, right) = (slot!(left), slot!(right));
                    if has_numbers && left != right && memory.is_number(left) && memory.is_number(right) {
                        break;
                    }
                    jump_if!((left == right) == sense, target);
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
                Op::CallValue { function, first, count, tail, has_pairs, .. } => {
                    let mut function = slot!(function);
                    if memory.word(function).address.kind() != kind::ROUTINE {
                        let Some(made) = self.forms.recent(function).filter(|_| !has_pairs) else { break };
                        function = made;
                    }
                    let entry = entry_of(memory.word(function).address.location());
                    if entry.arity != u32::from(count) {
                        break;
                    }
                    enter!(entry, function, first, count, tail, pc!() + 1, {});
                }
                Op::Return { slot } => {
                    bindings.unbind(frames.len() as u32);
                    frame[0] = slot!(slot);
                    let Some(caller) = frames.pop() else { break };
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
                    let field = memory.word(delayed.undelayed()).address;
                    if !field.is_pointer() {
                        // It resumes at this instruction, which then takes the value.
                        enter!(entry_of(field.location()), delayed, top, 0, false, pc!(), {
                            slot!(slot) = Value::AWAITED;
                            *most_frames += 1;
                            room = frames.capacity().min(*most_frames);
                        });
                    }
                    slot!(slot) = field;
                }
                Op::Peek { slot, otherwise } => {
                    if slot!(slot).is_delayed() {
                        let field = memory.word(slot!(slot).undelayed()).address;
                        jump_if!(!field.is_pointer(), otherwise);
                        slot!(slot) = field;
                    }
                }
                Op::Remember { delayed, value } => {
                    memory.set_word(slot!(delayed), Word { address: slot!(value), decrement: Value::END });
                }
                Op::LookUp { to, name, otherwise } => {
                    let cell = bindings.cell(name);
                    let mut value = cell.bound;
                    if value.kind() != 0 {
                        value = if value.is_delayed() {
                            memory.word(value.undelayed()).decrement
                        } else {
                            cell.defined
                        };
                        jump_if!(value == Value::UNBOUND, otherwise);
                    }
                    slot!(to) = value;
                }
                Op::Bind { name, slot } => bindings.bind(name, slot!(slot), frames.len() as u32),
                Op::Halt | Op::Service { .. } | Op::Fail => break,
            }
        }
        *control = Control { pc: pc!(), base };
        self.memory.run = run;
        self.fuel.left = fuel;
    }
}

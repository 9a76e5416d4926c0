//! The boxes of a picture of the memory: what is in use, the garbage, and the free-storage list.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use lisp704_core::inner::memory::Contents;
use lisp704_core::inner::{Inspect, MachineInner, shorten};
use lisp704_core::{Machine, Memory, Value};

use super::census::Census;
use crate::pictures::{Field, Register, Standing, Structure, printable};

const MOST_IN_USE: usize = 40;
const MOST_GARBAGE: usize = 24;
const MOST_FREE: usize = 8;

/// A value on the push-down list, and the variable that it belongs to.
pub(super) type Held = (Option<String>, Value);

/// What the reduction has to do with, and so is drawn before anything else.
#[derive(Default)]
pub(super) struct Interest {
    /// Those of the newest call first.
    pub(super) held: Vec<Held>,
    /// Every register that the reduction has taken.
    pub(super) taken: HashSet<u32>,
}

pub(super) struct Scene {
    structure: Structure,
    /// What stands before the location over each box.
    names: Vec<String>,
}

/// The registers that a register's fields point to.
fn targets(memory: &Memory, location: u32) -> impl Iterator<Item = u32> {
    let fields = match memory.register(location).contents {
        Contents::Pair(address, decrement) => vec![address, decrement],
        Contents::Function(carried) | Contents::Delayed(carried) => vec![carried],
        _ => Vec::new(),
    };
    fields.into_iter().filter_map(|field| memory.target(field))
}

/// The registers of an atom: its first word, and what hangs on its association list.
fn atom_registers(memory: &Memory, atom: u32) -> Vec<u32> {
    let Contents::Atom(list) = memory.register(atom).contents else { return Vec::new() };
    let (mut found, mut waiting) = (BTreeSet::from([atom]), Vec::from_iter(memory.target(list)));
    while let Some(next) = waiting.pop() {
        let is_part = matches!(memory.register(next).contents, Contents::Pair(..) | Contents::Full(_));
        if is_part && next >= memory.first_user_register() && found.insert(next) {
            waiting.extend(targets(memory, next));
        }
    }
    found.into_iter().collect()
}

/// Chooses the registers that get a box.
struct Chooser<'a> {
    machine: &'a Machine,
    memory: &'a Memory,
    /// Those that are parts of atoms, which are drawn as text.
    atomic: HashSet<u32>,
}

impl Chooser<'_> {
    fn is_number(&self, location: u32) -> bool {
        let register = self.memory.register(location);
        matches!(register.contents, Contents::Atom(_)) && self.machine.tree(register.value).name().is_none()
    }

    fn can_be_drawn(&self, location: u32) -> bool {
        match self.memory.register(location).contents {
            Contents::Pair(..) | Contents::Function(_) | Contents::Delayed(_) => true,
            _ => self.is_number(location),
        }
    }

    fn stands_alone(&self, location: u32) -> bool {
        self.is_number(location) || !self.atomic.contains(&location) && self.can_be_drawn(location)
    }

    /// A number needs no box of its own if another box shows it.
    fn without_shown_numbers(&self, mut chosen: BTreeSet<u32>) -> BTreeSet<u32> {
        let shown: HashSet<u32> = chosen.iter().flat_map(|&own| targets(self.memory, own)).collect();
        chosen.retain(|location| !(shown.contains(location) && self.is_number(*location)));
        chosen
    }

    /// What the calls hold, then what else the reduction has made, and the program's constants if all fit.
    fn in_use(&self, live: &BTreeSet<u32>, interest: &Interest) -> BTreeSet<u32> {
        let mut chosen = BTreeSet::new();
        let held = interest.held.iter().filter_map(|&(_, value)| self.memory.target(value));
        let made =
            live.iter().rev().copied().filter(|own| interest.taken.contains(own) && self.stands_alone(*own));
        let mut waiting: Vec<u32> = held.chain(made).collect();
        waiting.reverse();
        while let Some(next) = waiting.pop().filter(|_| chosen.len() < MOST_IN_USE) {
            if live.contains(&next) && self.can_be_drawn(next) && chosen.insert(next) {
                waiting.extend(targets(self.memory, next).filter(|&target| !self.is_number(target)));
            }
        }
        let is_constant = |own: &&u32| {
            !self.atomic.contains(own) && matches!(self.memory.register(**own).contents, Contents::Pair(..))
        };
        let with_constants: BTreeSet<u32> =
            chosen.iter().chain(live.iter().filter(is_constant)).copied().collect();
        self.without_shown_numbers(if with_constants.len() <= MOST_IN_USE { with_constants } else { chosen })
    }

    fn garbage(&self, garbage: &[u32]) -> BTreeSet<u32> {
        let newest = garbage.iter().rev().copied().filter(|&own| self.stands_alone(own));
        self.without_shown_numbers(newest.take(MOST_GARBAGE).collect())
    }

    /// A pointer to a register that has no box is written as its location.
    fn register(&self, location: u32, numbers: &BTreeMap<u32, usize>) -> Register {
        let mut locations = vec![location];
        let mut field = |value: Value| match self.memory.target(value) {
            Some(target) if self.is_number(target) => {
                locations.extend(atom_registers(self.memory, target));
                Field::atom(self.machine, value)
            }
            Some(target) if let Some(&number) = numbers.get(&target) => Field::Pointer(number),
            Some(target) if self.can_be_drawn(target) => Field::location(target),
            Some(_) => Field::atom(self.machine, value),
            None => Field::Text(String::new()),
        };
        let register = self.memory.register(location);
        let fields = match register.contents {
            Contents::Pair(address, decrement) => [field(address), field(decrement)],
            Contents::Function(carried) => [Field::Text("λ".to_owned()), field(carried)],
            Contents::Delayed(carried) => [Field::Text("delay".to_owned()), field(carried)],
            _ => [Field::Text("no.".to_owned()), field(register.value)],
        };
        Register { fields, label: String::new(), standing: None, locations }
    }
}

impl Scene {
    pub(super) fn new(machine: &Machine, census: &Census, interest: &Interest) -> Self {
        let memory = machine.memory_to_look_at();
        let live: BTreeSet<u32> = census.all(Standing::Used).chain(census.all(Standing::Taken)).collect();
        let garbage: Vec<u32> = census.all(Standing::Garbage).collect();
        let atomic = live.iter().chain(&garbage).flat_map(|&own| atom_registers(memory, own)).collect();
        let chooser = Chooser { machine, memory, atomic };
        let parts = [chooser.in_use(&live, interest), chooser.garbage(&garbage)];
        let numbers: BTreeMap<u32, usize> = parts.iter().flatten().copied().zip(0..).collect();
        let mut roots = Vec::new();
        for part in &parts {
            // What is left after the heads of the lists is in a circle.
            let inner: HashSet<u32> = part.iter().flat_map(|&own| targets(memory, own)).collect();
            let heads = part.iter().filter(|own| !inner.contains(own));
            roots.extend(heads.chain(part).map(|own| Field::Pointer(numbers[own])));
        }
        let inner: HashSet<u32> = live.iter().flat_map(|&own| targets(memory, own)).collect();
        let name = |own: &u32| {
            let mut holders =
                interest.held.iter().filter(|&&(_, value)| memory.target(value) == Some(*own)).peekable();
            if !live.contains(own) || holders.peek().is_none() && inner.contains(own) {
                return String::new();
            }
            format!(
                "▸{} ",
                printable(&shorten(holders.find_map(|(name, _)| name.as_deref()).unwrap_or(""), 8))
            )
        };
        let registers = parts.iter().flatten().map(|&own| chooser.register(own, &numbers)).collect();
        let mut scene = Self {
            structure: Structure { registers, roots, is_cut_off: false },
            names: parts.iter().flatten().map(name).collect(),
        };
        scene.add_free_storage(census);
        scene
    }

    fn add_free_storage(&mut self, census: &Census) {
        let free: Vec<u32> = census.all(Standing::Free).take(MOST_FREE + 1).collect();
        let Structure { registers, roots, .. } = &mut self.structure;
        for (index, &location) in free.iter().enumerate().take(MOST_FREE) {
            if index == 0 {
                roots.push(Field::Pointer(registers.len()));
            }
            let next = match free.get(index + 1) {
                None => Field::Text("0".to_owned()),
                Some(&next) if index + 1 == MOST_FREE => Field::location(next),
                Some(_) => Field::Pointer(registers.len() + 1),
            };
            let fields = [Field::Text(String::new()), next];
            registers.push(Register {
                fields,
                label: String::new(),
                standing: None,
                locations: vec![location],
            });
            self.names.push(if index == 0 { "FREE " } else { "" }.to_owned());
        }
    }

    /// The location of each box.
    pub(super) fn boxes(&self) -> impl Iterator<Item = u32> {
        self.structure.registers.iter().map(|register| register.locations[0])
    }

    /// A marked box with an arrow to this one.
    pub(super) fn marked_holder(&self, location: u32, census: &Census) -> Option<u32> {
        let number = self.boxes().position(|own| own == location)?;
        let points_here = |field: &Field| matches!(field, Field::Pointer(target) if *target == number);
        let holders =
            self.structure.registers.iter().filter(|register| register.fields.iter().any(points_here));
        holders.map(|holder| holder.locations[0]).find(|&own| census.standing(own) == Some(Standing::Marked))
    }

    /// The picture, `width` characters wide. The standings may have changed since the boxes were chosen.
    pub(super) fn svg(&mut self, census: &Census, shows_signs: bool, width: usize) -> String {
        for (register, name) in self.structure.registers.iter_mut().zip(&self.names) {
            let location = register.locations[0];
            register.standing = census.standing(location);
            let sign = match register.standing {
                _ if !shows_signs => "",
                Some(Standing::Marked) => "−",
                _ => "+",
            };
            register.label = format!("{name}{sign}{location:o}");
        }
        self.structure.drawing(width).to_inline_svg()
    }
}

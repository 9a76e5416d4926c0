//! A listing of registers: location, word, fields and meaning, all in octal as on the 704.

use std::collections::{HashMap, HashSet};

use lisp704_core::inner::memory::{Contents, Register};
use lisp704_core::inner::{Inspect, MachineInner, shorten};
use lisp704_core::{Machine, Value};

use super::printable;

const HEADING: &str = "location  word          prefix decrement tag address  meaning";
const LONGEST_MEANING: usize = 60;

pub struct Listing<'a> {
    machine: &'a mut Machine,
    /// What the words of association lists are for.
    roles: HashMap<u32, String>,
}

impl<'a> Listing<'a> {
    pub fn new(machine: &'a mut Machine) -> Self {
        Self { machine, roles: HashMap::new() }
    }

    fn register(&mut self, value: Value) -> Register {
        self.machine.memory().register(value.location())
    }

    /// The registers that a value is made of, each once. Only if it is itself an atom is that opened.
    pub fn structure(&mut self, value: Value) -> Vec<u32> {
        let (mut waiting, mut seen, mut locations) = (vec![value], HashSet::new(), Vec::new());
        while let Some(next) = waiting.pop() {
            let parts = match self.register(next).contents {
                Contents::Atom(_) | Contents::Null if !locations.is_empty() => continue,
                Contents::Pair(address, decrement) => vec![decrement, address],
                Contents::Atom(rest) | Contents::Function(rest) | Contents::Delayed(rest) => vec![rest],
                _ => Vec::new(),
            };
            if seen.insert(next) {
                locations.push(next.location());
                waiting.extend(parts);
            }
        }
        locations
    }

    fn chain(&self, first: Value) -> Vec<(Value, Value)> {
        let mut seen = HashSet::new();
        let words = std::iter::successors(Some(first), |&word| Some(self.machine.halves(word)?[1]));
        let words = words.take_while(|&word| seen.insert(word));
        words.filter_map(|word| Some((word, self.machine.halves(word)?[0]))).collect()
    }

    /// Notes what each word of an atom's association list is for (paper §4b).
    fn learn(&mut self, atom: Value, association_list: Value) {
        let is_symbol = self.machine.tree(atom).name().is_some();
        let mut data = Vec::new();
        for (index, (word, address)) in self.chain(association_list).into_iter().enumerate() {
            let role = match (is_symbol, index) {
                (true, 1) => {
                    data = self.chain(address);
                    "the print name hangs here".to_owned()
                }
                (false, 1..) => {
                    data.push((word, address));
                    continue;
                }
                _ if index % 2 == 0 => format!("the indicator {}", self.machine.brief(address)),
                _ => format!("the property {}", self.machine.brief(address)),
            };
            self.roles.insert(word.location(), role);
        }
        for (index, (word, full)) in data.into_iter().enumerate() {
            self.roles.insert(
                word.location(),
                format!("word {} of the {}", index + 1, if is_symbol { "print name" } else { "number" }),
            );
            if !is_symbol {
                self.roles.insert(full.location(), "a full word of the number".to_owned());
            }
        }
    }

    fn meaning(&self, register: &Register) -> String {
        match &register.contents {
            _ if let Some(role) = self.roles.get(&register.location) => role.clone(),
            Contents::Free => "free".to_owned(),
            Contents::Full(characters) => format!("the characters {characters}"),
            Contents::Function(_) => "a function, and the values that it carries".to_owned(),
            Contents::Delayed(_) => "an argument not yet evaluated".to_owned(),
            Contents::Pair(..) => self.machine.brief(register.value),
            _ => self.machine.describe(register.value),
        }
    }

    pub fn text(&mut self, locations: &[u32]) -> String {
        let registers: Vec<Register> =
            locations.iter().map(|&location| self.machine.memory().register(location)).collect();
        for location in 0..self.machine.memory().size() {
            if let Register { contents: Contents::Atom(list), value, .. } =
                self.machine.memory().register(location)
            {
                self.learn(value, list);
            }
        }
        let line = |register: &Register| {
            let bits = register.bits.unwrap_or(0);
            let fields = match register.contents {
                Contents::Full(_) => String::new(),
                _ => format!(
                    "{:<6o} {:05o}     {:<3o} {:05o}",
                    bits >> 33,
                    bits >> 18 & 0o77777,
                    bits >> 15 & 7,
                    bits & 0o77777
                ),
            };
            format!(
                "{:05o}     {bits:012o}  {fields:28}  {}\n",
                register.location,
                printable(&shorten(&self.meaning(register), LONGEST_MEANING))
            )
        };
        std::iter::once(format!("{HEADING}\n")).chain(registers.iter().map(line)).collect()
    }
}

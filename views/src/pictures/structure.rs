//! The registers that a picture shows, each once.

use std::collections::HashMap;

use lisp704_core::inner::{MachineInner, shorten};
use lisp704_core::{Machine, Value};

use super::drawing::Standing;
use super::printable;

const LONGEST_ATOM: usize = 40;

/// An address or a decrement.
#[derive(Clone)]
pub(crate) enum Field {
    /// What is no pair, or stands for pairs that there is no room for.
    Text(String),
    Pointer(usize),
}

impl Field {
    /// What stands for an arrow that is not drawn.
    pub(crate) fn location(target: u32) -> Self {
        Self::Text(format!("→{target:o}"))
    }

    /// The text of what is no pair.
    pub(crate) fn atom(machine: &Machine, value: Value) -> Self {
        Self::Text(printable(&shorten(&machine.brief(value), LONGEST_ATOM)))
    }
}

pub(crate) struct Register {
    pub(crate) fields: [Field; 2],
    pub(crate) label: String,
    /// In a picture of the memory, what has become of it, and the locations that its box stands for.
    pub(crate) standing: Option<Standing>,
    pub(crate) locations: Vec<u32>,
}

pub struct Structure {
    pub(crate) registers: Vec<Register>,
    pub(crate) roots: Vec<Field>,
    /// Some registers are left out.
    pub is_cut_off: bool,
}

impl Structure {
    /// The first `most` registers that the value reaches, nearest first.
    pub fn new(machine: &Machine, root: Value, most: usize) -> Self {
        let (mut found, mut numbers, mut is_cut_off) = (Vec::new(), HashMap::new(), false);
        let mut field = |value: Value, found: &mut Vec<Value>| {
            if machine.tree(value).pair().is_none() {
                return Field::atom(machine, value);
            }
            if found.len() >= most && !numbers.contains_key(&value) {
                is_cut_off = true;
                return Field::Text("...".to_owned());
            }
            Field::Pointer(*numbers.entry(value).or_insert_with(|| {
                found.push(value);
                found.len() - 1
            }))
        };
        let roots = vec![field(root, &mut found)];
        let mut registers = Vec::new();
        while let Some(&value) = found.get(registers.len())
            && let Some(halves) = machine.halves(value)
        {
            let fields = halves.map(|half| field(half, &mut found));
            registers.push(Register { fields, label: String::new(), standing: None, locations: Vec::new() });
        }
        Self { registers, roots, is_cut_off }
    }
}

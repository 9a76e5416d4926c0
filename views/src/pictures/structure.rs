//! The registers that some values are made of, each once.

use std::collections::HashMap;

use lisp704_core::text::shorten;
use lisp704_core::{Machine, Value};

use super::printable;

const LONGEST_ATOM: usize = 40;

/// An address or a decrement.
#[derive(Clone)]
pub(super) enum Field {
    /// What is no pair, or stands for pairs that there is no room for.
    Text(String),
    Pointer(usize),
}

pub(super) struct Register {
    pub(super) location: u32,
    pub(super) fields: [Field; 2],
    pub(super) label: String,
    pub(super) is_fresh: bool,
}

pub struct Structure {
    pub(super) registers: Vec<Register>,
    pub(super) roots: Vec<Field>,
    /// Some registers are left out.
    pub is_cut_off: bool,
}

impl Structure {
    /// The first `most` registers that the values reach, nearest first.
    pub fn new(machine: &Machine, values: &[Value], most: usize) -> Self {
        let (mut found, mut numbers, mut is_cut_off) = (Vec::new(), HashMap::new(), false);
        let mut field = |value: Value, found: &mut Vec<Value>| {
            if machine.tree(value).pair().is_none() {
                return Field::Text(printable(&shorten(&machine.brief(value), LONGEST_ATOM)));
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
        let roots = values.iter().map(|&value| field(value, &mut found)).collect();
        let mut registers = Vec::new();
        while let Some(&value) = found.get(registers.len())
            && let Some(halves) = machine.halves(value)
        {
            let fields = halves.map(|half| field(half, &mut found));
            registers.push(Register {
                location: value.location(),
                fields,
                label: String::new(),
                is_fresh: false,
            });
        }
        Self { registers, roots, is_cut_off }
    }

    /// Writes a label over each register, and picks out the fresh ones, by location.
    pub fn annotate(&mut self, label: impl Fn(u32) -> String, is_fresh: impl Fn(u32) -> bool) {
        for register in &mut self.registers {
            (register.label, register.is_fresh) =
                (printable(&label(register.location)), is_fresh(register.location));
        }
    }
}

//! Looking at the registers, for listings and pictures.

use easy_ext::ext;

use super::{Memory, Reclamation, Value, kind, symbols};

/// One register.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// Where it is.
    pub location: u32,
    /// The value that names it.
    pub value: Value,
    /// Its 36 bits; `None` if its fields have outgrown them.
    pub bits: Option<u64>,
    /// What it holds.
    pub contents: Contents,
}

/// The kinds of word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contents {
    /// On the free-storage list.
    Free,
    /// The first word of an atom, whose association list follows.
    Atom(Value),
    /// The null expression.
    Null,
    /// An address and a decrement.
    Pair(Value, Value),
    /// 36 bits of data, here read as characters.
    Full(String),
    /// A function, with the list of the values that it carries.
    Function(Value),
    /// An argument not yet evaluated, with the list of the values that it needs.
    Delayed(Value),
}

/// Looking at the registers.
#[ext(Inspect)]
pub impl Memory {
    /// Registers in use or free.
    fn size(&self) -> u32 {
        self.size
    }

    /// The register at a location below the size.
    fn register(&self, location: u32) -> Register {
        let word = self.registers[location as usize];
        let contents = match word.address {
            Value::FREE_MARK => Contents::Free,
            Value::ATOM_MARK => Contents::Atom(word.decrement),
            Value::NULL_MARK => Contents::Null,
            _ if word.is_full() => Contents::Full(symbols::characters(word.full_bits())),
            field if field.mark_kind() == kind::ROUTINE => Contents::Function(word.decrement),
            field if field.mark_kind() == kind::PENDING => Contents::Delayed(word.decrement),
            field => Contents::Pair(field.undelayed(), word.decrement),
        };
        let kind = match contents {
            Contents::Atom(entry) if self.word(entry).address != Value::PNAME => kind::NUMBER,
            Contents::Delayed(_) => kind::PAIR,
            _ => word.address.kind_of_word(),
        };
        Register { location, value: Value::at(location).with_kind(kind), bits: word.packed(), contents }
    }

    /// The register that a field points to, unless the field is a mark or a small integer.
    fn target(&self, field: Value) -> Option<u32> {
        field.is_pointer().then(|| field.location()).filter(|&location| location < self.size)
    }

    /// The first register that was free when the program was read. Those below are the system's.
    fn first_user_register(&self) -> u32 {
        self.free.start
    }

    /// Starts keeping each reclamation's figures.
    fn record_reclamations(&mut self) {
        self.free.cycles.get_or_insert_default();
    }

    /// The figures kept since then, up to any widening.
    fn recorded_reclamations(&self) -> &[Reclamation] {
        self.free.cycles.as_deref().unwrap_or_default()
    }
}

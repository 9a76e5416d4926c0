//! Atomic symbols, which are association lists (paper §4b).
//!
//! ```text
//! [77777|·]→[PNAME|·]→[·|·]→[indicator|·]→[value|·]→ …
//!                      ↓
//!                     [·|·]→[·|0]
//!                      ↓     ↓
//!                    DIFFER ENTIAT …
//! ```

use std::rc::Rc;

use easy_ext::ext;
use rustc_hash::FxHashMap;

use super::{Memory, PropertyLists, Value, Word};
use crate::Limit;

/// The 704's characters, by octal code. A blank code in this table other than 60 is unused.
const CHARACTERS: &[u8; 64] = b"0123456789 =    +ABCDEFGHI .)   -JKLMNOPQR $*    /STUVWXYZ ,(   ";
const BLANK: u8 = 0o60;
const FILL: u8 = 0o77;
/// Four codes follow, which together are a Unicode code point.
const ESCAPE: u8 = 0o76;
/// The inverse of [`CHARACTERS`].
const CODES: [u8; 128] = {
    let (mut codes, mut code) = ([ESCAPE; 128], 0);
    while code < CHARACTERS.len() {
        codes[CHARACTERS[code] as usize] = code as u8;
        code += 1;
    }
    codes[b' ' as usize] = BLANK;
    codes
};

pub(super) struct Symbols {
    pub(super) by_name: FxHashMap<Rc<str>, Value>,
    pub(super) fix: Value,
    pub(super) flo: Value,
    pub(super) generated: u64,
}

impl Default for Symbols {
    fn default() -> Self {
        Self { by_name: FxHashMap::default(), fix: Value::END, flo: Value::END, generated: 0 }
    }
}

/// The character of a code that is used.
pub fn character_of(code: u8) -> Option<char> {
    CHARACTERS
        .get(usize::from(code))
        .filter(|&&known| known != b' ' || code == BLANK)
        .map(|&known| char::from(known))
}

/// The full words of a text. A character that the 704 lacks is written as four digits in this base.
pub fn encode(text: &str, base: u32) -> Vec<u64> {
    let (mut words, mut count) = (Vec::with_capacity(text.len().div_ceil(6)), 0);
    let mut add = |code: u8| {
        if count % 6 == 0 {
            words.push((1 << 36) - 1);
        }
        words[count / 6] ^= u64::from(code ^ FILL) << (30 - count % 6 * 6);
        count += 1;
    };
    for character in text.chars() {
        match CODES.get(character as usize) {
            None | Some(&ESCAPE) => {
                add(ESCAPE);
                for place in [3, 2, 1, 0] {
                    add((u32::from(character) / base.pow(place) % base) as u8);
                }
            }
            Some(&code) => add(code),
        }
    }
    words
}

fn codes(bits: u64) -> [u8; 6] {
    [30, 24, 18, 12, 6, 0].map(|shift| (bits >> shift) as u8 & 0o77)
}

/// The six characters of one word, with `?` for those that the 704 lacks.
pub(super) fn characters(bits: u64) -> String {
    let shown = |code: u8| character_of(code).unwrap_or('?');
    codes(bits).into_iter().filter(|&code| code != FILL).map(shown).collect()
}

fn decode(words: impl Iterator<Item = u64>) -> String {
    let mut codes = words.flat_map(codes);
    let mut name = String::new();
    while let Some(code) = codes.next().filter(|&code| code != FILL) {
        name.push(if code == ESCAPE {
            let point = codes.by_ref().take(4).fold(0, |point, code| point << 6 | u32::from(code));
            char::from_u32(point).unwrap_or(char::REPLACEMENT_CHARACTER)
        } else {
            char::from(CHARACTERS[usize::from(code)])
        });
    }
    name
}

impl Memory {
    /// Puts the end of lists at location 0, and makes the indicators.
    pub(super) fn lay_foundation(&mut self, end: Option<&str>) -> Result<(), Limit> {
        self.cons(Value::NULL_MARK, Value::END)?;
        self.base.permanent.push(Value::END);
        // PNAME's own association list needs PNAME, so its first word comes first.
        self.cons(Value::ATOM_MARK, Value::END)?;
        for (first_word, name) in [(Value::PNAME, Some("PNAME")), (Value::END, end)] {
            if let Some(name) = name {
                let decrement = self.print_name_entry(name)?;
                self.overwrite(first_word, Word { address: Value::ATOM_MARK, decrement });
                self.enter(name, first_word);
            }
        }
        self.symbols.fix = self.intern("FIX")?;
        self.symbols.flo = self.intern("FLO")?;
        Ok(())
    }

    /// A list of words whose addresses point to full words.
    pub(super) fn full_words(&mut self, words: &[u64]) -> Result<Value, Limit> {
        words.iter().rev().try_fold(Value::END, |rest, &bits| {
            let Word { address, decrement } = Word::full(bits);
            let full = self.holding(&[rest], |memory| memory.cons(address, decrement))?;
            self.cons(full, rest)
        })
    }

    pub(super) fn bits_of(&self, full_words: Value) -> impl Iterator<Item = u64> {
        self.elements(full_words).map(|full| self.word(full).full_bits())
    }

    fn print_name_entry(&mut self, name: &str) -> Result<Value, Limit> {
        let words = self.full_words(&encode(name, 64))?;
        let hanging = self.cons(words, Value::END)?;
        self.cons(Value::PNAME, hanging)
    }

    fn enter(&mut self, name: &str, symbol: Value) {
        self.symbols.by_name.insert(name.into(), symbol);
        self.base.permanent.push(symbol);
    }

    pub(crate) fn generate_symbol(&mut self) -> Result<Value, Limit> {
        self.symbols.generated += 1;
        self.fresh_symbol(&format!("G{:05}", self.symbols.generated))
    }

    /// The one symbol with this name.
    pub fn intern(&mut self, name: &str) -> Result<Value, Limit> {
        if let Some(symbol) = self.symbol_named(name) {
            return Ok(symbol);
        }
        let symbol = self.fresh_symbol(name)?;
        self.enter(name, symbol);
        Ok(symbol)
    }

    /// The name of a symbol, read from its print-name words.
    pub(crate) fn print_name(&self, symbol: Value) -> Option<String> {
        Some(decode(self.bits_of(self.word(self.after_pname(symbol)?).address)))
    }

    /// Whether the memory itself needs the symbol, to tell symbols and numbers apart.
    pub(crate) fn is_indicator(&self, symbol: Value) -> bool {
        [Value::PNAME, self.symbols.fix, self.symbols.flo].contains(&symbol)
    }
}

/// The symbols that can be read by their names, and those that cannot.
#[ext(ObjectList)]
pub impl Memory {
    /// A new symbol that is different from every other, whatever its name.
    fn fresh_symbol(&mut self, name: &str) -> Result<Value, Limit> {
        let entry = self.print_name_entry(name)?;
        self.cons(Value::ATOM_MARK, entry)
    }

    /// The one symbol with this name, if it has been made.
    fn symbol_named(&self, name: &str) -> Option<Value> {
        self.symbols.by_name.get(name).copied()
    }

    /// The character that is all of a symbol's name.
    fn character(&self, symbol: Value) -> Option<char> {
        let words = self.word(self.after_pname(symbol)?).address;
        match codes(self.word(self.pair(words)?.0).full_bits()) {
            [ESCAPE, ..] => self.print_name(symbol)?.parse().ok(),
            [code, FILL, ..] => character_of(code),
            _ => None,
        }
    }

    /// The first character of a symbol's name, if the 704 has it.
    fn initial(&self, symbol: Value) -> Option<char> {
        let words = self.word(self.after_pname(symbol)?).address;
        character_of(codes(self.word(self.pair(words)?.0).full_bits())[0])
    }

    /// Lets a symbol be reclaimed, and its name be read as a new one.
    fn unintern(&mut self, symbol: Value) {
        if let Some(name) = self.print_name(symbol).filter(|_| self.is_interned(symbol)) {
            self.symbols.by_name.remove(&*name);
            self.base.permanent.retain(|&other| other != symbol);
        }
    }

    /// Every symbol that can be read by its name.
    fn object_list(&self) -> Vec<(Rc<str>, Value)> {
        self.symbols.by_name.iter().map(|(name, &symbol)| (name.clone(), symbol)).collect()
    }

    /// Whether the symbol is the one that its name is read as.
    fn is_interned(&self, symbol: Value) -> bool {
        self.print_name(symbol).is_some_and(|name| self.symbol_named(&name) == Some(symbol))
    }
}

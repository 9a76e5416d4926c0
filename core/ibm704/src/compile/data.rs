//! The program's constants, as list structure and full words (paper §4a–b).

use lisp704_core::inner::whole::Part;
use lisp704_core::text::Notation;
use lisp704_core::{Datum, Name, Number, Value, deeper};
use rustc_hash::FxHashMap;

use super::{Compiled, Compiler};
use crate::assembler::Line;
use crate::characters;
use crate::instruction::{SIGN, WORDS};

/// A field that points to something.
pub(super) type Pointer = String;

#[derive(Default)]
pub(super) struct Data {
    /// The base registers that hold the constants and the global names' values.
    pub(super) base: Vec<Line>,
    pub(super) lists: Vec<Line>,
    pub(super) full_words: Vec<Line>,
    /// Location 0, which is the head of what ends lists.
    pub(super) end: Line,
    pub(super) has_numbers: bool,
    pointers: FxHashMap<Value, Pointer>,
    registers: FxHashMap<Pointer, String>,
    indicators: FxHashMap<String, Pointer>,
}

/// The indicator of the spelling that an atom needs in a notation, if its print name would not read back.
pub(super) fn spelling_indicator(notation: Notation, is_alone: bool) -> String {
    format!("{notation} {}", if is_alone { "alone" } else { "inside" }).to_uppercase()
}

impl Data {
    fn register(&mut self, address: &str, decrement: &str, remark: &str) -> Pointer {
        let label = format!("C{}", self.lists.len());
        self.lists.push(Line::new(&label, &format!("PZE {address},0,{decrement}"), remark));
        format!("-{label}")
    }

    fn full_word(&mut self, word: u64, remark: &str) -> Pointer {
        let label = format!("W{}", self.full_words.len());
        self.full_words.push(Line::new(&label, &format!("OCT {word:012o}"), remark));
        format!("-{label}")
    }

    fn list(&mut self, elements: &[Pointer]) -> Pointer {
        elements.iter().rfold("0".to_owned(), |rest, first| self.register(first, &rest, ""))
    }

    /// The list of a text's full words.
    pub(super) fn text(&mut self, text: &str) -> Pointer {
        let remarks = [text.escape_debug().to_string()].into_iter().chain(std::iter::repeat(String::new()));
        let words: Vec<Pointer> = characters::words(text)
            .into_iter()
            .zip(remarks)
            .map(|(word, remark)| self.full_word(word, &remark))
            .collect();
        self.list(&words)
    }

    /// The indicator and the value that give an atom its print name.
    fn print_name(&mut self, name: &str) -> [Pointer; 2] {
        [self.indicator("PNAME"), self.text(name)]
    }

    /// An atom of the system's own, which no program can mention.
    pub(super) fn indicator(&mut self, name: &str) -> Pointer {
        if !self.indicators.contains_key(name) {
            let head = self.lists.len();
            let pointer = self.register("ATOM", "0", name);
            self.indicators.insert(name.to_owned(), pointer);
            let properties = self.print_name(name);
            self.lists[head].fields = format!("ATOM,0,{}", self.list(&properties));
        }
        self.indicators[name].clone()
    }

    /// A base register that holds the pointer.
    pub(super) fn hold(&mut self, label: &str, pointer: &str, remark: &str) {
        self.base.push(Line::new(label, &format!("PZE 0,0,{pointer}"), remark));
    }

    /// The same, under a label of its own unless there is one already.
    pub(super) fn held(&mut self, pointer: &str, remark: &str) -> String {
        if !self.registers.contains_key(pointer) {
            let label = format!("Q{}", self.registers.len());
            self.hold(&label, pointer, remark);
            self.registers.insert(pointer.to_owned(), label);
        }
        self.registers[pointer].clone()
    }
}

impl Compiler {
    /// How an atom is printed inside a list or a string, if not as its name.
    fn spelling_inside(&self, name: &str, notation: Notation) -> Option<String> {
        let (atom, end) = (Datum::atom(name), self.whole.end_of_list.clone());
        if self.whole.has_strings {
            return Some(self.whole.spelt(&atom, notation).strip_prefix('"')?.strip_suffix('"')?.to_owned());
        }
        let after = if end.is_some() { ")".len() } else { ",A)".len() };
        let list = self.whole.spelt(&Datum::pair(atom, end.unwrap_or_else(|| Datum::atom("A"))), notation);
        Some(list[1..list.len() - after].to_owned()).filter(|spelling| spelling != name)
    }

    fn association_list(&mut self, name: &str) -> Pointer {
        let mut properties = Vec::from(self.data.print_name(name));
        for notation in self.whole.notations() {
            let alone =
                Some(self.whole.spelt(&Datum::atom(name), notation)).filter(|spelling| spelling != name);
            for (spelling, is_alone) in [(alone, true), (self.spelling_inside(name, notation), false)] {
                if let Some(spelling) = spelling {
                    properties.extend([
                        self.data.indicator(&spelling_indicator(notation, is_alone)),
                        self.data.text(&spelling),
                    ]);
                }
            }
        }
        if self.whole.names_function(&Name::of_symbol(name)) {
            properties.extend([self.data.indicator("NAMES"), self.data.indicator("NAMES")]);
        }
        self.data.list(&properties)
    }

    pub(super) fn make_end(&mut self) {
        let name = self.whole.printed(Value::END);
        let properties = self.data.print_name(&name);
        self.data.end = Line::new("", &format!("PZE ATOM,0,{}", self.data.list(&properties)), &name);
    }

    fn number(&mut self, number: &Number) -> Compiled<Pointer> {
        let word = match *number {
            Number::Small(integer) if integer.unsigned_abs() < SIGN => {
                integer.unsigned_abs() | if integer < 0 { SIGN } else { 0 }
            }
            Number::Float(_) => {
                return Err(
                    self.refusal("a float", "the 704's floats have 27 bits, and would give other answers")
                );
            }
            _ => return Err(self.refusal("an integer that is too large", "the 704's integers have 35 bits")),
        };
        self.data.has_numbers = true;
        let word = self.data.full_word(word, "");
        Ok(self.data.register("NUMBER", &word, &number.to_string()))
    }

    pub(super) fn pointer(&mut self, value: Value) -> Compiled<Pointer> {
        if let Some(pointer) = self.data.pointers.get(&value) {
            return Ok(pointer.clone());
        }
        if self.data.lists.len() > WORDS {
            self.room()?;
        }
        let pointer = match self.whole.part(value) {
            Part::End => "0".to_owned(),
            Part::Unbound => "NUMBER-1".to_owned(),
            Part::Pair(first, rest) => {
                let [first, rest] = [first, rest].map(|half| deeper(|| self.pointer(half)));
                self.data.register(&first?, &rest?, "")
            }
            Part::Symbol(name) => {
                let list = self.association_list(&name);
                self.data.register("ATOM", &list, &self.whole.printed(value))
            }
            Part::Number(number) => self.number(&number)?,
            Part::Function | Part::Builtin(_) => {
                let entry = self.entry(value)?;
                self.data.register(&format!("-{entry}"), "0", "a function")
            }
        };
        self.data.pointers.insert(value, pointer.clone());
        Ok(pointer)
    }

    /// The register from which instructions take a constant.
    pub(super) fn constant(&mut self, value: Value) -> Compiled<String> {
        Ok(match &*self.pointer(value)? {
            "0" => "ZERO".to_owned(),
            "NUMBER-1" => "UNSET".to_owned(),
            pointer => self.data.held(pointer, &self.whole.printed(value)),
        })
    }
}

//! The program's constants, as list structure and full words (paper §4a–b).

use lisp704_core::inner::whole::Part;
use lisp704_core::text::Notation;
use lisp704_core::{Datum, Name, Number, Value, deeper};
use rustc_hash::FxHashMap;

use super::{Compiled, Compiler};
use crate::assembler::Line;
use crate::instruction::{SIGN, WORDS};
use crate::{characters, floats};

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
    /// The constants that hold a number for which no word is wide enough, with the limit that they meet.
    pub(super) too_large: FxHashMap<Value, &'static str>,
    /// Each symbol, after the first word of its print name.
    pub(super) symbols: Vec<(u64, Pointer)>,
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

    pub(super) fn list(&mut self, elements: &[Pointer]) -> Pointer {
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

    /// Its first word comes first, since what it names may well mention it.
    fn make_symbol(&mut self, value: Value, name: &str) -> Compiled<Pointer> {
        let head = self.data.lists.len();
        let pointer = self.data.register("ATOM", "0", &self.whole.printed(value));
        self.data.pointers.insert(value, pointer.clone());
        self.data.lists[head].fields = self.symbol_fields(name, &pointer)?;
        Ok(pointer)
    }

    fn symbol_fields(&mut self, name: &str, pointer: &str) -> Compiled<String> {
        self.data
            .symbols
            .push((characters::words(name).first().copied().unwrap_or(u64::MAX), pointer.to_owned()));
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
        let name = Name::of_symbol(name);
        properties.extend(self.meanings(&name)?);
        let is_traced = self.whole.traced.iter().flatten().any(|traced| *traced == name);
        Ok(format!("ATOM,{},{}", u8::from(is_traced), self.data.list(&properties)))
    }

    pub(super) fn make_end(&mut self) -> Compiled {
        let name = self.whole.printed(Value::END);
        let fields = if self.end_is_symbol() {
            self.symbol_fields(&name, "0")?
        } else {
            let properties = self.data.print_name(&name);
            format!("ATOM,0,{}", self.data.list(&properties))
        };
        self.data.end = Line::new("", &format!("PZE {fields}"), &name);
        Ok(())
    }

    fn number(&mut self, value: Value, number: &Number) -> Pointer {
        let (word, limit) = match *number {
            Number::Small(integer) if integer.unsigned_abs() < SIGN => {
                (Some(integer.unsigned_abs() | if integer < 0 { SIGN } else { 0 }), "")
            }
            Number::Float(float) => (floats::nearest(float), "TOOFAT"),
            _ => (None, "TOOBIG"),
        };
        if word.is_none() {
            self.data.too_large.insert(value, limit);
        }
        let is_float = matches!(number, Number::Float(_));
        if is_float {
            self.runtime.want("FLOATS");
        }
        let word = self.data.full_word(word.unwrap_or(SIGN - 1), "");
        let pointer = self.data.register("NUMBER", &word, &self.whole.printed(value));
        if let Some(register) = self.data.lists.last_mut().filter(|_| is_float) {
            register.fields = format!("NUMBER,1,{word}");
        }
        pointer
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
                let [address, decrement] = [first, rest].map(|half| deeper(|| self.pointer(half)));
                if let Some(&limit) = [first, rest].iter().find_map(|half| self.data.too_large.get(half)) {
                    self.data.too_large.insert(value, limit);
                }
                self.data.register(&address?, &decrement?, "")
            }
            Part::Symbol(name) => self.make_symbol(value, &name)?,
            Part::Number(number) => self.number(value, &number),
            Part::Function => {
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

//! What names stand for while the program runs.

use lisp704_core::{Datum, Name};

use super::data::Pointer;
use super::{Compiled, Compiler};

impl Compiler {
    /// The base register of a name whose value changes as the program runs.
    pub(super) fn global(&mut self, name: &Name) -> Compiled<String> {
        let known = self.globals.iter().position(|own| own == name);
        let label = format!("G{}", known.unwrap_or(self.globals.len()));
        if known.is_none() {
            self.globals.push(name.clone());
            let first = self.whole.first_value(name);
            let pointer = self.pointer(first)?;
            self.data.hold(&label, &pointer, &format!("the value of {name}"));
        }
        Ok(label)
    }

    pub(super) fn symbol(&mut self, name: &str) -> Compiled<Pointer> {
        let symbol = self.whole.constant(&Datum::atom(name))?;
        self.pointer(symbol)
    }

    /// The symbol of a name that an instruction mentions.
    pub(super) fn held_symbol(&mut self, name: &Name) -> Compiled<Pointer> {
        let pointer = self.symbol(name.symbol())?;
        self.data.held(&pointer, name.symbol());
        Ok(pointer)
    }

    /// The indicators and values by which eval finds what a symbol names.
    pub(super) fn meanings(&mut self, name: &Name) -> Compiled<Vec<Pointer>> {
        let mut properties = Vec::new();
        if !self.whole.looks_up_names {
            return Ok(properties);
        }
        if self.whole.defines(name) {
            properties.extend([self.data.indicator("OWNS"), format!("-{}", self.global(name)?)]);
        }
        if let Some(function) = self.whole.library_value(name) {
            properties.extend([self.data.indicator("LIBRY"), self.pointer(function)?]);
        }
        Ok(properties)
    }

    /// Makes the symbol of every name, since a form that is read may have any.
    pub(super) fn make_every_symbol(&mut self) -> Compiled {
        self.whole.names().iter().try_for_each(|name| self.symbol(name.symbol()).map(drop))
    }

    /// A list of every name as a string, each followed by its symbol. An elementary one may be in small letters too.
    pub(super) fn spellings(&mut self) -> Compiled<Pointer> {
        let mut elements = Vec::new();
        for name in self.whole.names() {
            let small = self.whole.is_elementary(&name).then(|| name.to_string());
            for spelling in [name.symbol().to_owned()].into_iter().chain(small) {
                let mut characters: Vec<Datum> =
                    spelling.chars().map(|own| Datum::atom(&own.to_string())).collect();
                let last = characters.pop().unwrap_or(Datum::Null);
                let string = self.whole.constant(&Datum::list(characters, last))?;
                elements.extend([self.pointer(string)?, self.symbol(name.symbol())?]);
            }
        }
        Ok(self.data.list(&elements))
    }

    /// Whether what ends lists is a symbol, as NIL is.
    pub(super) fn end_is_symbol(&self) -> bool {
        matches!(self.whole.end_of_list, Some(Datum::Atom(_)))
    }
}

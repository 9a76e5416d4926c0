//! Translating values, and undoing that.

use lisp704_core::inner::{SourcesInner, SpanInner, read_data, read_program};
use lisp704_core::text::{Notation, Sources, Style};
use lisp704_core::{Datum, Diagnostic, Dialect, ItemKind, Options, Tree};

use crate::ways::{self, Way};

/// How one dialect's values are held in another.
pub struct Encoding {
    from: &'static dyn Dialect,
    to: &'static dyn Dialect,
    ways: [Way; 2],
}

impl Encoding {
    /// The encoding that a translation from one dialect to the other uses, or why there is none.
    pub fn new(from: &'static dyn Dialect, to: &'static dyn Dialect) -> Result<Self, String> {
        Ok(Self { from, to, ways: ways::between(from, to)? })
    }

    pub fn encode(&self, value: &Datum) -> Datum {
        (self.ways[1].encode)(&(self.ways[0].encode)(value))
    }

    /// The value that this is the encoding of, if there is one.
    pub fn decode(&self, encoded: &Datum) -> Option<Datum> {
        (self.ways[0].decode)(&(self.ways[1].decode)(encoded)?).filter(|value| self.encode(value) == *encoded)
    }

    /// Encodes or decodes a text that has one value a line. The line `undefined` stays as it is.
    pub fn lines(
        &self,
        decode: bool,
        options: &Options,
        sources: &mut Sources,
        name: &str,
        text: &str,
    ) -> Result<String, Vec<Diagnostic>> {
        let (reader, writer) = if decode { (self.to, self.from) } else { (self.from, self.to) };
        let mut options = options.clone();
        let notation = read_program(reader, &options, text, None).notation;
        let style = Style { notation: writer.lexicon().notation, ascii: options.ascii };
        options.notation = Some(notation);
        let (whole, mut output, mut errors, mut start) =
            (sources.keep(name, text), String::new(), Vec::new(), 0);
        for line in text.split(['\n', '\r']) {
            let (span, line) = (whole.part(start..start + line.len()), line.trim());
            start += span.range().len() + 1;
            let translated = match value(reader, &options, line) {
                _ if line == "undefined" => Ok(line.to_owned()),
                Ok(None) => continue,
                Ok(Some(value)) => match if decode { self.decode(&value) } else { Some(self.encode(&value)) }
                {
                    Some(value) => style.print(writer, Tree::Written(&value), usize::MAX),
                    None => {
                        Err(format!("this is not the encoding of any value of {}", writer.description().name))
                    }
                },
                Err(message) => Err(message),
            };
            match translated {
                Ok(line) => output.extend([&line, "\n"]),
                Err(message) => errors.push(Diagnostic::new(message, span)),
            }
        }
        if errors.is_empty() { Ok(output) } else { Err(errors) }
    }
}

/// The value on a line; `None` if there is only a comment or nothing.
fn value(dialect: &dyn Dialect, options: &Options, line: &str) -> Result<Option<Datum>, String> {
    let (mut data, _) = read_data(dialect, options, line).map_err(|error| error.message)?;
    if data.len() <= 1 {
        return Ok(data.pop());
    }
    // Outside parentheses only the grammar of items knows an atom with blanks in it.
    match read_program(dialect, options, line, None).items.as_slice() {
        [item] if let (ItemKind::Form(atom), Some(Notation::Commas)) = (&item.kind, options.notation) => {
            Ok(Some(atom.clone()))
        }
        _ => Err("a line holds one value, and this has more".to_owned()),
    }
}

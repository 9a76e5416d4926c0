//! Encoding and decoding a text that has one value a line.

use lisp704_core::inner::{SourcesInner, SpanInner, read_data, read_program};
use lisp704_core::text::{Notation, Sources, Style};
use lisp704_core::{Datum, Diagnostic, Dialect, ItemKind, Number, Options, Tree};

use super::{Encoding, Lines, Numbers};

impl Encoding {
    /// Encodes or decodes a text that has one value a line. The line `undefined` stays as it is.
    pub fn lines(
        &self,
        decode: bool,
        options: &Options,
        sources: &mut Sources,
        name: &str,
        text: &str,
    ) -> Result<Lines, Vec<Diagnostic>> {
        let (reader, writer) = if decode { (self.to, self.from) } else { (self.from, self.to) };
        let mut options = options.clone();
        let notation = read_program(reader, &options, text, None).notation;
        let style = Style { notation: writer.lexicon().notation, ascii: options.ascii };
        options.notation = Some(notation);
        let (whole, mut lines, mut errors, mut start) =
            (sources.keep(name, text), Lines::default(), Vec::new(), 0);
        for line in text.split(['\n', '\r']) {
            let (span, line) = (whole.part(start..start + line.len()), line.trim());
            start += span.range().len() + 1;
            if line == "undefined" {
                lines.text += "undefined\n";
                continue;
            }
            let written = value(reader, &options, line).and_then(|given| {
                let Some(given) = given else { return Ok(()) };
                let values = if decode { self.decoded(&given)? } else { vec![self.encoded(&given)?] };
                lines.has_numbers |=
                    if decode { values.iter().any(shows_number) } else { shows_number(&given) };
                for value in &values {
                    lines.text.extend([&style.print(writer, Tree::Written(value), usize::MAX)?, "\n"]);
                }
                Ok(())
            });
            errors.extend(written.err().map(|message| Diagnostic::new(message, span)));
        }
        if errors.is_empty() { Ok(lines) } else { Err(errors) }
    }

    fn decoded(&self, encoded: &Datum) -> Result<Vec<Datum>, String> {
        self.decode_lines(encoded).ok_or_else(|| {
            format!("this is not the encoding of any value of {}", self.from.description().name)
        })
    }

    fn encoded(&self, value: &Datum) -> Result<Datum, String> {
        let has_float = value.leaves().any(|leaf| matches!(leaf, Datum::Number(Number::Float(_))));
        if has_float && self.numbers == Numbers::Numerals {
            return Err("a float has no numeral".to_owned());
        }
        Ok(self.encode(value))
    }
}

fn shows_number(value: &Datum) -> bool {
    value.leaves().any(|leaf| matches!(leaf, Datum::Number(_)))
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

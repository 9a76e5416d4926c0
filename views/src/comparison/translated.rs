//! Each dialect runs its own faithful translation, and the decoded answers must agree.

use lisp704_core::inner::SessionInner;
use lisp704_core::text::Style;
use lisp704_core::{Options, Outcome, Tree};
use lisp704_translate::{Request, Translation};

use super::{Cell, Comparison, DEFAULT_STEPS, Row, reasons, with_step_limit};
use crate::error::error_of;
use crate::{DialectName, Error};

/// A translation into Linear LISP takes many more steps than its original.
const STEPS_FOR_EACH: u64 = 20;

/// A program and the dialect that it is written in.
struct Original<'a> {
    dialect: DialectName,
    name: &'a str,
    text: &'a str,
    options: Options,
}

/// An expression with one dialect's answer to it.
#[derive(Clone)]
struct Answered {
    expression: String,
    cell: Cell,
    holds_function: bool,
}

impl Original<'_> {
    fn translation(&self, to: DialectName) -> Result<Translation, Error> {
        let mut sources = Default::default();
        let mut request = Request::new(self.dialect.dialect(), to.dialect());
        (request.choices.options, request.choices.shows_printing) = (self.options.clone(), false);
        request.program(&mut sources, self.name, self.text).map_err(|errors| error_of(&errors, &sources))
    }

    fn answers(&self, to: DialectName) -> Result<Vec<Answered>, Error> {
        let (from, mut options) = (self.dialect.dialect(), self.options.clone());
        let (mut text, mut encoding) = (self.text.to_owned(), None);
        if to != self.dialect {
            let translation = self.translation(to)?;
            (text, encoding) = (translation.text, Some(translation.encoding));
            (options.notation, options.mode.strict) = (None, false);
        }
        let style = Style { notation: from.lexicon().notation, ascii: options.ascii };
        let (truth, most) = (from.rules(options.mode).truth, options.limits.text);
        let mut session = crate::session(to.dialect(), options, Box::new(()))?;
        let program = session.read(self.name, &text);
        if !program.errors.is_empty() {
            return Err(error_of(program.errors.iter().map(|(_, error)| error), session.sources()));
        }
        let mut answers = Vec::new();
        for item in &program.items {
            let answer = session.run(item, program.notation);
            let mut cell = Cell::from(&answer);
            let mut holds_function = false;
            cell.decoded = match (&answer.outcome, session.last_value()) {
                (Outcome::Done | Outcome::NotDone(_), _) => continue,
                (Outcome::Verdict { holds, .. }, _) => {
                    Some(if *holds { truth.yes[0] } else { truth.no[0] }.to_owned())
                }
                (Outcome::Value(text), Some(value)) => match session.machine().tree(value).to_datum(most) {
                    Some(value) => encoding
                        .as_ref()
                        .map_or(Some(value.clone()), |encoding| encoding.decode(&value))
                        .map(|value| style.abridged(from, Tree::Written(&value), most)),
                    None => {
                        holds_function = true;
                        Some(text.clone())
                    }
                },
                _ => None,
            };
            let expression = session.sources().text(item.span).trim().to_owned();
            answers.push(Answered { expression, cell, holds_function });
        }
        Ok(answers)
    }
}

impl Comparison {
    /// Translates a source into each dialect, runs the translations and compares their decoded answers.
    pub fn of_translations(
        dialects: &[DialectName],
        from: DialectName,
        name: &str,
        text: &str,
        options: &Options,
    ) -> Result<Self, Error> {
        let original = Original {
            dialect: from,
            name,
            text,
            options: with_step_limit(options, STEPS_FOR_EACH * DEFAULT_STEPS),
        };
        let own = original.answers(from)?;
        let columns = dialects
            .iter()
            .map(|&to| if to == from { Ok(own.clone()) } else { original.answers(to) })
            .collect::<Result<Vec<_>, _>>()?;
        let row = |(index, original): (usize, Answered)| {
            let cell = |column: &Vec<Answered>| {
                column.get(index).map_or_else(
                    || Cell::unreadable("the translation has no such item"),
                    |answered| answered.cell.clone(),
                )
            };
            let cells: Vec<Cell> = columns.iter().map(cell).collect();
            // Functions cannot be compared, and a translation may hold them as lists.
            let agree = cells.iter().all(|cell| {
                cell.status == original.cell.status
                    && (original.holds_function || cell.decoded == original.cell.decoded)
            });
            let failures = reasons::failures(dialects, &cells).join("\n");
            let difference = (!agree).then(|| {
                if failures.is_empty() {
                    "the decoded answers differ; see if the original applies equality to lists".to_owned()
                } else {
                    failures
                }
            });
            Row { expression: original.expression, cells, difference }
        };
        Ok(Self {
            dialects: dialects.to_vec(),
            rows: own.into_iter().enumerate().map(row).collect(),
            notes: Vec::new(),
        })
    }
}

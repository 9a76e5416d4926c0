//! An arrow where none can stand is the first sign of a bracket that was lost earlier.

use super::SyntaxError;
use super::grammar::Grammar;
use crate::host::shorten;
use crate::{Expr, Kind};

impl<'a> Grammar<'a, '_> {
    fn written(&self, expr: &Expr) -> &'a str {
        self.reading.code.get(expr.span.range()).unwrap_or_default().trim_end()
    }

    /// The arrow follows something that no `[` has made a test.
    pub(super) fn unopened_conditional<T>(&self, test: &Expr) -> Result<T, nom::Err<SyntaxError<'a>>> {
        let text = self.written(test);
        SyntaxError::new(text, "a `[` is missing before this test")
            .hint(format!(
                "an arrow follows it, and a conditional stands in square brackets: `[{} → …]`",
                shorten(text, 60)
            ))
            .fail()
    }

    /// The arrow follows the value of a clause.
    pub(super) fn second_arrow<T>(&self, value: &Expr) -> Result<T, nom::Err<SyntaxError<'a>>> {
        let text = self.written(value);
        if !(self.is_grouped(value) && text.ends_with(']')) {
            return self.unopened_conditional(value);
        }
        SyntaxError::new(&text[text.len() - 1..], "this `]` closes the conditional before its first arrow")
            .hint(format!("take it out, to have `{} → …]`", shorten(&text[..text.len() - 1], 60)))
            .fail()
    }

    /// The arrow follows the last of a call's arguments so far.
    pub(super) fn arrow_among<T>(
        &self,
        earlier: &[Expr],
        test: &Expr,
    ) -> Result<T, nom::Err<SyntaxError<'a>>> {
        for part in earlier.iter().flat_map(Expr::descendants) {
            if let Kind::Call(function, arguments) = part.kind()
                && let Some(elementary) =
                    function.as_name().and_then(|name| self.rules.elementary_named(name, self.reading.mode))
                && arguments.len() < elementary.arity()
            {
                let message = format!(
                    "a `]` is missing inside this call, which leaves `{}` short of an argument",
                    elementary.name
                );
                return SyntaxError::new(self.written(part), message)
                    .hint("an inner call has run on into the next argument, and the clause into the next clause")
                    .fail();
            }
        }
        SyntaxError::new(self.written(test), "this test stands among the arguments of a call")
            .hint("if it starts the next clause, a `]` is missing before it; if it starts a conditional, a `[` is")
            .fail()
    }
}

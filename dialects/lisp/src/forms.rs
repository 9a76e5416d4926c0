//! Programs as data (paper §3e): which expression each S-expression represents.

use lisp704_core::forms::{self, FormReader, Grammar, malformed};
use lisp704_core::inner::NameInner;
use lisp704_core::{Datum, Expr, Kind, Limit, Name, Statement, Tree};

use crate::expressions::SYNTAX;

pub(crate) struct Forms;

impl Grammar for Forms {
    fn atom(&self, form: Tree<'_>, reader: &FormReader<'_>) -> Kind {
        match Name::of(form) {
            Some(name) if !matches!(name.symbol(), "T" | "F" | "NIL") || reader.is_bound(name.symbol()) => {
                Kind::Name(name)
            }
            _ => Kind::Constant(form.constant()),
        }
    }

    fn special(
        &self,
        head: &str,
        parts: &[Tree<'_>],
        reader: &mut FormReader<'_>,
    ) -> Result<Option<Kind>, Limit> {
        reader
            .common(head, parts)?
            .map_or_else(|| program_feature(head, parts, reader), |kind| Ok(Some(kind)))
    }
}

/// `PROG`, `SETQ`, `GO` and `RETURN`, unless a variable has the name.
pub fn program_feature(
    head: &str,
    parts: &[Tree<'_>],
    reader: &mut FormReader<'_>,
) -> Result<Option<Kind>, Limit> {
    if !matches!(head, "PROG" | "SETQ" | "GO" | "RETURN") || reader.is_bound(head) {
        return Ok(None);
    }
    Ok(Some(match (head, parts) {
        ("PROG", [list, lines @ ..]) if let Some(variables) = reader.variables(*list) => {
            let statement = |reader: &mut FormReader<'_>, line: Tree<'_>| match Name::of_atom(line) {
                Some(label) => Ok(Statement::Label(label)),
                None => reader.eval(line).map(Statement::Do),
            };
            let statements = reader.binding(&variables, |reader| {
                lines.iter().map(|&line| statement(reader, line)).collect::<Result<_, _>>()
            })?;
            Kind::Prog(variables, statements)
        }
        ("SETQ", [variable, value]) if let Some(name) = Name::of_atom(*variable) => {
            Kind::Assign(name, reader.eval(*value)?)
        }
        ("GO", [place]) if let Some(label) = Name::of_atom(*place) => Kind::Go(label),
        ("RETURN", [value]) => Kind::Return(reader.eval(*value)?),
        ("PROG", _) => malformed(head, "a list of variables, then statements"),
        ("SETQ", _) => malformed(head, "a variable and an expression"),
        ("GO", _) => malformed(head, "a label"),
        _ => malformed(head, "one expression"),
    }))
}

/// The S-expression that represents an expression (paper §3e).
pub(crate) fn represent(expr: &Expr) -> Result<Datum, (Expr, String)> {
    let list = |elements| SYNTAX.list(elements);
    forms::represent_as_lists(expr, &list, &|constant| list(vec![Datum::atom("QUOTE"), constant.clone()]))
}

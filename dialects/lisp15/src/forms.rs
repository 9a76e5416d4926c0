//! LISP 1.5's forms, in which any atom may be a variable, and what they mean as whole items.

use lisp704_core::forms::{FormReader, Grammar, malformed};
use lisp704_core::inner::ExprInner;
use lisp704_core::inner::NameInner;
use lisp704_core::{Constant, Datum, Expr, ItemKind, Kind, Limit, Name, Operator, Shape, Surroundings, Tree};
use lisp704_lisp::inner::program_feature;

use crate::doublets::without_quotes;
use crate::expressions::SMALL_LAMBDA;
use crate::lenient;

pub(crate) struct Forms;

const NIL: Constant = Constant::Truth(false);
impl Grammar for Forms {
    fn atom(&self, form: Tree<'_>, reader: &FormReader<'_>) -> Kind {
        match Name::of_atom(form) {
            Some(name) if reader.binds(name.symbol()) && form.name().is_some() => Kind::Name(name),
            Some(name) if name.symbol() == "F" => Kind::NameOr(name, NIL),
            Some(name) if name.symbol() == "T" || matches!(form.shape(), Shape::Number(_)) => {
                Kind::NameOr(name, form.constant())
            }
            Some(name) if name.symbol() != "NIL" => Kind::Name(name),
            _ => Kind::Constant(form.constant()),
        }
    }

    fn special(
        &self,
        head: &str,
        parts: &[Tree<'_>],
        reader: &mut FormReader<'_>,
    ) -> Result<Option<Kind>, Limit> {
        if reader.around.mode.lenient
            && let Some(kind) = lenient::special(head, parts, reader)?
        {
            return Ok(Some(kind));
        }
        Ok(Some(match (head, parts) {
            ("LABEL" | "FUNCTION" | "CSETQ" | SMALL_LAMBDA, _)
                if reader.is_bound(head) && !is_labelled_lambda(head, parts) =>
            {
                return Ok(None);
            }
            (SMALL_LAMBDA, _) => return self.special("LAMBDA", parts, reader),
            ("FUNCTION", [function]) => {
                let function = match Name::of_atom(*function) {
                    Some(name) => name.into(),
                    None => reader.eval(*function)?,
                };
                Kind::Operation(Operator::Close, vec![function])
            }
            ("FUNCTION", _) => malformed(head, "one function"),
            ("CSETQ", [name, value]) => {
                Kind::Call(Name::new("cset").into(), vec![quoted(*name), reader.eval(*value)?])
            }
            ("CSETQ", _) => malformed(head, "a name and an expression"),
            _ => {
                return reader
                    .common(head, parts)?
                    .map_or_else(|| program_feature(head, parts, reader), |kind| Ok(Some(kind)));
            }
        }))
    }

    fn starts_function(&self, head: &str, reader: &FormReader<'_>) -> bool {
        matches!(head, "LAMBDA" | "LABEL") || head == SMALL_LAMBDA && !reader.is_bound(head)
    }

    fn function_name(&self, atom: Tree<'_>) -> Option<Name> {
        Name::of_atom(atom)
    }
}

/// The function that an expression represents. As on page 70, a form may compute one.
pub(crate) fn function(form: Tree<'_>, around: &Surroundings<'_>) -> Result<Option<Expr>, Limit> {
    let mut reader = FormReader::new(&Forms, around);
    match form.pair().and_then(|(head, _)| head.name()).as_deref() {
        Some("FUNARG" | "FUNCTION" | "QUOTE" | "COND") => reader.eval(form).map(Some),
        _ => reader.function(form),
    }
}

/// `(LABEL F (LAMBDA …))` keeps its meaning even where LABEL is a variable.
fn is_labelled_lambda(head: &str, parts: &[Tree<'_>]) -> bool {
    matches!((head, parts), ("LABEL", [_, body]) if body.pair().is_some_and(|(first, _)| first.is("LAMBDA")))
}

fn quoted(form: Tree<'_>) -> Expr {
    Expr::new(Kind::Constant(form.constant()), form.span())
}

/// `((name value) …)` as definitions.
fn definitions(list: Tree<'_>, reader: &mut FormReader<'_>) -> Result<Option<Vec<ItemKind>>, Limit> {
    let Some(entries) = Forms.elements(list) else { return Ok(None) };
    let mut definitions = Vec::new();
    for entry in entries {
        match Forms.elements(entry).as_deref() {
            Some(&[name, value]) if let Some(name) = Name::of_atom(name) => {
                definitions.push(ItemKind::Definition(name, reader.definiens(value)?))
            }
            _ => return Ok(None),
        }
    }
    Ok(Some(definitions))
}

/// The name and the value of sectorlisp's `(DEFINE F . (LAMBDA …))`, unless it reads as `(DEFINE F value)`.
pub(crate) fn dotted_definition(form: Tree<'_>) -> Option<(Name, Tree<'_>)> {
    let (name, value) = form.pair().filter(|(head, _)| head.is("DEFINE"))?.1.pair()?;
    let is_plain = value.is("NIL") || value.pair().is_some_and(|(_, rest)| rest.is("NIL"));
    Some((Name::of(name).filter(|_| !is_plain)?, value))
}

/// What a constant means when it is a whole item.
pub(crate) fn item(datum: &Datum, around: &Surroundings<'_>) -> Result<Vec<ItemKind>, Limit> {
    let (form, mut reader) = (Tree::Written(datum), FormReader::new(&Forms, around));
    if let Some((name, value)) = dotted_definition(form).filter(|_| around.mode.lenient) {
        return Ok(vec![ItemKind::Definition(name, reader.definiens(value)?)]);
    }
    if let Some(&[head, mut list]) = Forms.elements(form).as_deref()
        && head.is("DEFINE")
    {
        if let Some(&[quote, inner]) = Forms.elements(list).as_deref()
            && quote.is("QUOTE")
        {
            list = inner;
        }
        let call = || Expr::new(Kind::Call(Name::new("define").into(), vec![quoted(list)]), form.span());
        return Ok(definitions(list, &mut reader)?.unwrap_or_else(|| vec![ItemKind::Command(call())]));
    }
    Ok(vec![match form.name() {
        Some(name) if name != "NIL" => {
            ItemKind::Expression(Kind::NameOr(Name::of_symbol(&name), form.constant()).into())
        }
        _ => with_form(reader.item(datum)?, datum),
    }])
}

/// Gives the meaning of a `DEFUN` or a doublet the form that it is short for.
fn with_form(meaning: ItemKind, item: &Datum) -> ItemKind {
    let of_form =
        |expr: Expr, form| Expr::of_form(expr.kind().clone(), expr.span, Some(Constant::Written(form)));
    let (parts, end) = item.elements();
    match (meaning, &parts[..]) {
        (ItemKind::Definition(name, function), [head, _, rest @ ..]) if head.is("DEFUN") => {
            let rest = Datum::list(rest.iter().map(|&part| part.clone()), end.clone());
            let lambda = Datum::pair(Datum::atom("LAMBDA"), rest).written_at(function.span);
            ItemKind::Definition(name, of_form(function, lambda))
        }
        (ItemKind::Expression(call), _) if let Some(form) = without_quotes(item) => {
            ItemKind::Expression(of_form(call, form))
        }
        (other, _) => other,
    }
}

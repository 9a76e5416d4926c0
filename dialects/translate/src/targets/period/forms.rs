//! An item as data (paper §3e, memo §3.1).

use lisp704_core::inner::{ExprInner, ItemKindInner, with_variables};
use lisp704_core::{Datum, Diagnostic, Expr, ItemKind, Kind, Name, Options, Tree};

use crate::source::Vocabulary;
use crate::target::Carried;
use crate::tree::{Item, Purpose};

fn list(elements: Vec<Datum>, dialect: &Vocabulary) -> Datum {
    Datum::list(elements, dialect.rules.end_of_list().unwrap_or(Datum::Null))
}

fn has_form_items(dialect: &Vocabulary) -> bool {
    let form = list(vec![Datum::atom("QUOTE"), Datum::atom("A")], dialect);
    let meaning = with_variables(&Options::default(), &[], |around| dialect.dialect.form_item(&form, around));
    meaning.is_ok_and(|kinds| matches!(&kinds[..], [ItemKind::Expression(expr)] if expr.as_datum().is_some_and(|own| own.is("A"))))
}

/// Whether the item can be written as one form. The others hand their forms to `eval`.
pub(super) fn stands_alone(item: &Item, dialect: &Vocabulary) -> bool {
    let is_data = |datum: &Datum| {
        !Tree::Written(datum).pair().is_some_and(|(head, _)| head.is("LAMBDA") || head.is("LABEL"))
    };
    let fits = match &item.purpose {
        Purpose::Definition(_, value) => value.is_function() || value.as_constant().is_some_and(is_data),
        other => !matches!(other, Purpose::Chain(_)),
    };
    fits && has_form_items(dialect)
}

/// `kind` is what the item would be as an M-expression.
pub(super) fn as_data(mut kind: ItemKind, item: &Item, dialect: &Vocabulary) -> Carried<ItemKind> {
    let form = |expr: &Expr| -> Carried<Datum> {
        dialect
            .dialect
            .represent(expr)
            .map_err(|(part, reason)| Diagnostic::new(reason, part.span.or(item.span)))
    };
    // An atom that stands alone is a constant, so its form needs something around it.
    let whole = |expr: &Expr| match (form(expr)?, expr.as_datum()) {
        (whole @ Datum::Pair(_), _) => Ok(whole),
        (_, Some(datum)) => Ok(list(vec![Datum::atom("QUOTE"), datum.clone()], dialect)),
        _ => form(&Kind::Call(Kind::Lambda(Vec::new(), expr.clone()).into(), Vec::new()).into()),
    };
    Ok(match &kind {
        ItemKind::Law(_) => return Err(Diagnostic::new("a law cannot be written as data", item.span)),
        ItemKind::Definition(name, value) if stands_alone(item, dialect) => {
            let value = value.as_datum().cloned().map_or_else(|| form(value), Ok)?;
            ItemKind::Form(list(vec![Datum::atom("DEFINE"), Datum::atom(name.symbol()), value], dialect))
        }
        ItemKind::Claim(expr) if stands_alone(item, dialect) => ItemKind::FormClaim(whole(expr)?),
        ItemKind::Expression(expr) if stands_alone(item, dialect) => ItemKind::Form(whole(expr)?),
        _ => {
            for expr in kind.operands_mut().filter(|expr| expr.as_datum().is_none()) {
                let arguments = [form(expr)?].into_iter().chain(dialect.rules.end.map(Datum::atom));
                *expr = Kind::Call(Name::new("eval").into(), arguments.map(Expr::from).collect()).into();
            }
            kind
        }
    })
}

//! What there is to see of an item.

use lisp704_core::inner::{ExprInner, ItemKindInner, MachineInner, SessionInner};
use lisp704_core::{Expr, Item, ItemKind, Kind, Session};

/// Whether `run` would print a line for the item.
pub fn has_answer(session: &Session, item: &Item) -> bool {
    session.meaning(item).is_ok_and(|kinds| kinds.iter().any(ItemKind::has_answer))
}

/// Whether the item is true or false.
pub fn is_check(item: &Item) -> bool {
    item.kind.check_name().is_some()
}

/// The item, but a list that stands alone and is a LAMBDA or plainly no program is taken as the list itself.
/// Where a value is to be looked at, that is what the user means.
pub fn as_data_unless_form(session: &mut Session, item: &Item) -> Item {
    let ItemKind::Form(datum) = &item.kind else { return item.clone() };
    let is_data = session.dialect().inner().interpreter.is_none()
        && match session.meaning(item).as_deref() {
            Ok([ItemKind::Expression(expr)]) => {
                let is_no_call = |part: &Expr| match part.kind() {
                    Kind::Call(function, _) => {
                        matches!(function.kind(), Kind::Constant(_) | Kind::NameOr(..))
                    }
                    other => matches!(other, Kind::Malformed(_)),
                };
                let has_no_variables = expr.descendants().all(|part| part.bound_names().is_empty());
                is_no_call(expr)
                    || expr.parameters().is_some()
                    || has_no_variables
                        && expr
                            .descendants()
                            .filter_map(Expr::as_name)
                            .any(|name| !session.machine().loader().has_value(name))
            }
            _ => false,
        };
    if is_data {
        Item { kind: ItemKind::Expression(datum.clone().into()), span: item.span }
    } else {
        item.clone()
    }
}

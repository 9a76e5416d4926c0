//! Giving the global names of an item others in their places.

use super::{ItemKindInner, Law};
use crate::{Expr, ItemKind, Kind, Name};

/// The new name of one that is to have another.
type Renaming<'a> = &'a dyn Fn(&Name) -> Option<Name>;

/// A part in which nothing changes stays the very same, and so keeps the form that it was read from.
fn in_expression(expr: &Expr, bound: &mut Vec<Name>, rename: Renaming<'_>) -> Expr {
    let outer = bound.len();
    bound.extend_from_slice(expr.bound_names());
    let mut has_changed = false;
    let inside = expr.map(|child| {
        let renamed = in_expression(child, bound, rename);
        has_changed |= renamed.identity() != child.identity();
        renamed
    });
    bound.truncate(outer);
    let new = |name: &Name| rename(name).filter(|_| !bound.contains(name));
    match inside.kind() {
        Kind::Name(name) if let Some(name) = new(name) => Expr::new(Kind::Name(name), expr.span),
        Kind::NameOr(name, constant) if let Some(name) = new(name) => {
            Expr::new(Kind::NameOr(name, constant.clone()), expr.span)
        }
        Kind::Assign(name, value) if let Some(name) = new(name) => {
            Expr::new(Kind::Assign(name, value.clone()), expr.span)
        }
        _ if has_changed => inside,
        _ => expr.clone(),
    }
}

pub(super) fn renamed(item: &ItemKind, rename: Renaming<'_>) -> ItemKind {
    let mut item = item.clone();
    for expr in item.operands_mut() {
        *expr = in_expression(expr, &mut Vec::new(), rename);
    }
    match &mut item {
        ItemKind::Definition(name, _) if let Some(new) = rename(name) => *name = new,
        ItemKind::Command(expr) => *expr = in_expression(expr, &mut Vec::new(), rename),
        ItemKind::Law(Law { variables, ranges, condition, sides }) => {
            let ranges =
                ranges.iter_mut().enumerate().filter_map(|(index, range)| Some((index, range.as_mut()?)));
            for (seen, part) in
                condition.iter_mut().chain(sides).map(|part| (variables.len(), part)).chain(ranges)
            {
                *part = in_expression(part, &mut variables[..seen].to_vec(), rename);
            }
        }
        _ => {}
    }
    item
}

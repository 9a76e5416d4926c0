//! Whether a program defines its names before it comes to them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ItemKindInner;
use crate::{Expr, ItemKind, Name};

/// The names that the items may look up before they define them, or that they never define.
pub fn names_used_undefined<'a>(items: impl Iterator<Item = &'a ItemKind> + Clone) -> FxHashSet<Name> {
    let mut definitions: FxHashMap<&Name, &Expr> = FxHashMap::default();
    let (mut reached, mut waiting, mut early) = (FxHashSet::default(), Vec::new(), FxHashSet::default());
    for item in items.clone() {
        if item.is_evaluated() {
            waiting.extend(item.operands().into_iter().flat_map(Expr::free_names));
            while let Some(name) = waiting.pop() {
                match definitions.get(&name) {
                    _ if !reached.insert(name.clone()) => {}
                    Some(value) => waiting.extend(value.free_names()),
                    None => _ = early.insert(name),
                }
            }
        }
        if let Some((name, value)) = item.defined() {
            // A closure that an earlier item has kept may now come to the new definition.
            if reached.contains(name) {
                waiting.extend(value.free_names());
            }
            definitions.insert(name, value);
        }
    }
    let mentioned = items.flat_map(ItemKind::operands).flat_map(Expr::free_names);
    early.extend(mentioned.filter(|name| !definitions.contains_key(name)));
    early
}

//! A copy of the symbols and of all that they lead to, as LISP 1.5's monitor kept one on tape.

use std::rc::Rc;

use easy_ext::ext;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Memory, PropertyLists, Value, Word};

pub(super) struct Image {
    symbols: FxHashMap<Rc<str>, Value>,
    generated: u64,
    /// Each pair, with what it held.
    pairs: Vec<(Value, Word)>,
}

/// Undoing all that a program has done to its symbols.
#[ext(Images)]
pub impl Memory {
    /// Makes the copy. What is in it is safe from reclamation until it is dropped.
    fn save_image(&mut self) {
        let symbols = self.symbols.by_name.clone();
        let mut waiting: Vec<Value> = symbols.values().copied().collect();
        let (mut seen, mut pairs) = (FxHashSet::default(), Vec::new());
        while let Some(next) = waiting.pop() {
            if !seen.insert(next) {
                continue;
            }
            waiting.extend(self.after_pname(next));
            if let Some((address, decrement)) = self.pair(next) {
                pairs.push((next, Word { address, decrement }));
                waiting.extend([address, decrement]);
            }
        }
        self.base.imaged = seen.into_iter().collect();
        self.image = Some(Image { symbols, generated: self.symbols.generated, pairs });
    }

    /// Puts back what has been changed since, and drops the copy.
    fn restore_image(&mut self) {
        let Some(Image { symbols, generated, pairs }) = self.image.take() else { return };
        for (pair, word) in pairs {
            if self.word(pair) != word {
                self.overwrite(pair, word);
            }
        }
        let listed: FxHashSet<Value> = self.symbols.by_name.values().copied().collect();
        self.base.permanent.retain(|value| !listed.contains(value));
        self.base.permanent.extend(symbols.values());
        (self.symbols.by_name, self.symbols.generated) = (symbols, generated);
        self.drop_image();
    }

    /// Lets the changes stand.
    fn drop_image(&mut self) {
        self.image = None;
        self.base.imaged.clear();
    }
}

//! The routine by which a closure over dynamic bindings is entered. It restores them, and calls the function.

use std::cell::RefCell;

use super::{Lowered, Lowering};
use crate::code::facts::{Known, sealing};
use crate::code::{Op, Operand, Procedure, Routine, RoutineId, Slot, SlowPath, Walk, World};
use crate::memory::NameId;
use crate::{Name, Value};

/// For a function that sees more variables than this, it is quicker to restore all.
const MOST_SEEN: usize = 8;

pub(crate) fn lower_entrance(id: RoutineId, inner: &Procedure, world: &dyn World) -> Lowered<Routine> {
    let assumptions = RefCell::default();
    let known = Known::new(world, &assumptions);
    let variable = |name: &Name| world.cell(name).zip(known.symbol_of(name));
    let seen = sealing::variables_seen(inner, known).filter(|names| names.len() <= MOST_SEEN);
    let seen: Option<Vec<_>> = seen.and_then(|names| names.iter().map(variable).collect());
    let mut lowering = Lowering::new(inner, known);
    lowering.entrance(seen.as_deref())?;
    Ok(Routine { id, reads_itself: true, ..lowering.finish(&assumptions)? })
}

impl Lowering<'_> {
    /// `seen` has each variable that the function can see, with its symbol, if those are known.
    fn entrance(&mut self, seen: Option<&[(NameId, Value)]>) -> Lowered {
        let count = self.own.function.parameters.len() as Slot;
        let (all, pairs) = (self.assembler.label(), count + 2);
        self.top = pairs;
        self.push()?;
        if seen.is_none_or(|seen| !seen.is_empty()) {
            self.assembler.emit(Op::Unpack { from: count, count: 1 });
            self.assembler.emit(Op::Decrement { to: pairs, from: pairs, otherwise: all });
        }
        let call = |this: &mut Self| {
            let op = Op::Call { routine: this.own.id, first: 0, count, tail: true };
            this.emit_at(op, SlowPath::None, (0..count).map(Operand::Slot).collect());
        };
        if let Some(seen) = seen {
            for &(_, symbol) in seen {
                let (slot, key) = (self.copy_of(Operand::Slot(pairs))?, Operand::Constant(symbol));
                self.assembler.constants.push(symbol);
                self.assembler.emit(Op::Walk { walk: Walk::Binding, slot, key, otherwise: all });
            }
            for (&(name, _), slot) in seen.iter().zip(pairs + 1..) {
                self.assembler.emit(Op::Bind { name, slot, again: false });
            }
            call(self);
        }
        self.assembler.place(all);
        self.emit_at(Op::Service { to: pairs, top: pairs + 1 }, SlowPath::Rebind, vec![Operand::Slot(pairs)]);
        call(self);
        Ok(())
    }
}

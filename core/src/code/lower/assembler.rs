//! Collects a routine's instructions, and straightens out its jumps.

use crate::code::{Op, Position, Site, Slot, SlowPath};
use crate::host::Span;
use crate::{Expr, Limit, Value};

const MOST_LINES: usize = 1 << 22;

/// Until the routine is finished, a jump's target is the number of a label.
pub(super) type Label = u32;
type Line = (Op, Option<Box<Site>>);

#[derive(Default)]
pub(super) struct Assembler {
    lines: Vec<Line>,
    places: Vec<u32>,
    /// Failures go after the rest, out of the way.
    failures: Vec<(Label, Box<Site>)>,
    /// The expression that the next instructions come from, if that is to be kept.
    pub(super) source: Option<Expr>,
    /// What the instructions mention, beyond the function's own constants.
    pub(super) constants: Vec<Value>,
    /// The most slots that they use.
    pub(super) slots: Slot,
}

impl Assembler {
    pub(super) fn label(&mut self) -> Label {
        self.places.push(0);
        self.places.len() as Label - 1
    }

    pub(super) fn place(&mut self, label: Label) {
        self.places[label as usize] = self.lines.len() as u32;
    }

    pub(super) fn emit(&mut self, op: Op) {
        let site = self.source.clone().map(|source| {
            let position = Position { span: Span::NOWHERE, function: None, called_at: None };
            Box::new(Site { position, slow_path: SlowPath::None, operands: Vec::new(), source: Some(source) })
        });
        self.lines.push((op, site));
    }

    pub(super) fn emit_with(&mut self, op: Op, site: Box<Site>) {
        self.lines.push((op, Some(site)));
    }

    pub(super) fn jump(&mut self, target: Label) {
        self.emit(Op::Jump { target });
    }

    pub(super) fn failure(&mut self, site: Box<Site>) -> Label {
        let label = self.label();
        self.failures.push((label, site));
        label
    }

    pub(super) fn finish(&mut self, is_atom: impl Fn(Value) -> bool) -> Result<Vec<Line>, Limit> {
        for (label, site) in std::mem::take(&mut self.failures) {
            self.place(label);
            self.emit_with(Op::Fail, site);
        }
        self.emit(Op::Fail);
        if self.lines.len() > MOST_LINES {
            return Err(Limit::Size);
        }
        let mut lines = std::mem::take(&mut self.lines);
        retarget(&mut lines, &self.places);
        for _ in 0..3 {
            thread_jumps(&mut lines, &is_atom);
            let before = lines.len();
            lines = without_needless(lines);
            if lines.len() == before {
                break;
            }
        }
        Ok(lines)
    }
}

fn retarget(lines: &mut [Line], places: &[u32]) {
    for target in lines.iter_mut().filter_map(|(op, _)| op.target_mut()) {
        *target = places[*target as usize];
    }
}

/// Sends each jump to where it ends up. Only `Loop` goes backward, so one pass from the end does it.
fn thread_jumps(lines: &mut [Line], is_atom: impl Fn(Value) -> bool) {
    let through =
        |lines: &[Line], pc: u32| if let Op::Jump { target } = lines[pc as usize].0 { target } else { pc };
    for pc in (0..lines.len()).rev() {
        let mut op = lines[pc].0;
        if let Some(target) = op.target_mut().filter(|target| **target as usize > pc) {
            *target = through(lines, *target);
        }
        // `atom[x] ∧ x = NIL`, which is how null is defined, needs only its second test.
        if let Op::JumpIfAtom { slot, sense: false, target } = op
            && let next = through(lines, pc as u32 + 1)
            && let Op::JumpIfIs { slot: same, value, sense: false, target: also } = lines[next as usize].0
            && (same, also) == (slot, target)
            && is_atom(value)
        {
            op = Op::Jump { target: next };
        }
        lines[pc].0 = op;
    }
}

/// Drops what cannot be reached and jumps to the next line, and turns round a test that skips a jump.
fn without_needless(mut lines: Vec<Line>) -> Vec<Line> {
    let (mut kept, mut is_target) = (vec![false; lines.len()], vec![false; lines.len()]);
    let mut waiting = vec![0];
    while let Some(pc) = waiting.pop() {
        if !std::mem::replace(&mut kept[pc], true) {
            if let Some(target) = lines[pc].0.target() {
                is_target[target as usize] = true;
                waiting.push(target as usize);
            }
            if lines[pc].0.falls_through() {
                waiting.push(pc + 1);
            }
        }
    }
    let reachable: Vec<usize> = (0..lines.len()).filter(|&pc| kept[pc]).collect();
    for (index, &pc) in reachable.iter().enumerate() {
        let next = reachable.get(index + 1).map(|&next| next as u32);
        let Op::Jump { target } = lines[pc].0 else { continue };
        if Some(target) == next {
            kept[pc] = false;
        } else if let Some(before) =
            pc.checked_sub(1).filter(|_| !is_target[pc]).map(|before| &mut lines[before].0)
            && before.target() == next
            && let Some(sense) = before.sense_mut()
        {
            *sense = !*sense;
            if let Some(skipped) = before.target_mut() {
                *skipped = target;
            }
            kept[pc] = false;
        }
    }
    let numbers: Vec<u32> = kept
        .iter()
        .scan(0, |count, &kept| Some(std::mem::replace(count, *count + u32::from(kept))))
        .collect();
    retarget(&mut lines, &numbers);
    lines.into_iter().zip(kept).filter_map(|(line, kept)| kept.then_some(line)).collect()
}

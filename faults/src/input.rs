//! A host with lines that are known in advance.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use lisp704_core::Host;

/// It gives its lines to `read`, and prints nothing. Its clones share them.
#[derive(Clone, Default)]
pub struct Input(Rc<RefCell<VecDeque<String>>>);

impl Input {
    pub fn add(&self, lines: impl IntoIterator<Item = String>) {
        self.0.borrow_mut().extend(lines);
    }
}

impl Host for Input {
    fn read_line(&mut self) -> Option<String> {
        self.0.borrow_mut().pop_front()
    }
}

//! What helps to find a fault.

mod backtraces;
mod check;
mod editor;
mod layout;

//! From a text to the tree.

pub(crate) mod faults;
mod listing;
mod reader;
mod vocabulary;

pub(crate) use listing::Listing;
pub(crate) use reader::{Reader, definitions_in};
pub(crate) use vocabulary::Vocabulary;

//! Each pass takes out of a program one thing that some targets lack. A target chooses its passes.

pub(crate) mod cells;
pub(crate) mod closures;
pub(crate) mod lazy;
pub(crate) mod lists;
pub(crate) mod locations;
pub(crate) mod numbers;
pub(crate) mod order;
pub(crate) mod recursive;
pub(crate) mod simplify;
pub(crate) mod truth;
pub(crate) mod world;

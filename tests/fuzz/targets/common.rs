//! What the fuzz targets share. The first two bytes of an input choose the dialects and the options.

use lisp704::core::Storage;
use lisp704::{DialectName, Options};

pub fn dialect(choice: u8) -> DialectName {
    DialectName::ORIGINAL.get(usize::from(choice % 5)).copied().unwrap_or(DialectName::Lisp15)
}

/// Limits low enough for every input to end soon.
pub fn options() -> Options {
    let mut options = Options::default();
    (options.limits.steps, options.limits.digits, options.limits.text) = (Some(3000), 300, 20_000);
    (options.storage, options.free) = (Storage::Words(200_000), Some(2000));
    options
}

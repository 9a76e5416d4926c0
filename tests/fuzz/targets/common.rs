//! What the fuzz targets share. The first two bytes of an input choose the dialects and the options.

use lisp704::core::Storage;
use lisp704::{DialectName, Options};

pub fn dialect(choice: u8) -> DialectName {
    let later = [DialectName::Lisp15, DialectName::Evalquote];
    let index = usize::from(choice % 6);
    DialectName::ORIGINAL.get(index).copied().unwrap_or_else(|| later[index % 2])
}

/// Limits low enough for every input to end soon.
pub fn options() -> Options {
    let mut options = Options::default();
    (options.limits.steps, options.limits.digits, options.limits.text) = (Some(3000), 300, 20_000);
    options.limits.cases = Some(30);
    (options.storage, options.free) = (Storage::Words(200_000), Some(2000));
    options
}

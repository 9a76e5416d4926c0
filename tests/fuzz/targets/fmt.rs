//! A text that can be read can be laid out, and then stays as it is.
#![no_main]

use lisp704::core::inner::{ProgramInner, read_program};
use lisp704_faults::{Signs, format};
use lisp704_fuzz::{dialect, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, flags, bytes @ ..] = bytes else { return };
    let (dialect, text, mut options) =
        (dialect(*choice).dialect(), String::from_utf8_lossy(bytes), options());
    options.limits.nesting = 300;
    let signs = [Signs::AsFound, Signs::AsFound, Signs::Paper, Signs::Ascii][usize::from(flags & 3)];
    let manner = (signs, 20 + usize::from(flags >> 2));
    let laid_out = |text: &str| format(dialect, &options, ("source", text), manner, &mut Default::default());
    lisp704::core::with_large_stack(|| match laid_out(&text) {
        Ok(new) => assert_eq!(laid_out(&new).as_ref(), Ok(&new)),
        // It may refuse where line ends are data: inside a `$$` name, or for ADVANCE.
        Err(_) if text.contains("$$") || text.contains("ADVANCE") => {}
        Err(why) => assert!(!read_program(dialect, &options, &text, None).mistakes().is_empty(), "{why:?}"),
    });
});

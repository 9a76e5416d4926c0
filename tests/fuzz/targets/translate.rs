//! A program is refused, or its translation keeps every value that it has under `--strict`.
#![no_main]

use lisp704::{Comparison, Status};
use lisp704_fuzz::{dialect, options};
use lisp704_translate::Request;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, flags, bytes @ ..] = bytes else { return };
    let (from, to, text, mut options) =
        (dialect(*choice), dialect(flags >> 2), String::from_utf8_lossy(bytes), options());
    options.mode.strict = true;
    lisp704::core::with_large_stack(|| {
        let mut request = Request::new(from.dialect(), to.dialect());
        (request.choices.as_data, request.choices.recursive) = (flags & 1 != 0, flags & 2 != 0);
        if let Err(refusals) = request.program(&mut Default::default(), "source", &text) {
            return assert!(
                refusals.iter().all(|refusal| !refusal.message.contains("could not be run")),
                "{refusals:?}"
            );
        }
        let Ok(comparison) = Comparison::of_translations(&[from, to], from, "source", &text, &options) else {
            return;
        };
        // A claim may turn on an undefined item that gains a value.
        for row in comparison.rows.iter().filter(|row| !row.expression.ends_with("undefined")) {
            if row.cells.iter().any(|cell| cell.status == Status::Limit) {
                break;
            }
            assert!(row.difference.is_none() || row.cells[0].status == Status::Undefined, "{row:#?}");
        }
    });
});

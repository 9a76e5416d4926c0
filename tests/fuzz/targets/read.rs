//! Any bytes are read or refused, each message can be shown, and what is printed reads back.
#![no_main]

use lisp704::core::Tree;
use lisp704::core::inner::{decode, is_unfinished, read_data, read_program};
use lisp704::core::text::{Notation, Sources, Style};
use lisp704_fuzz::{dialect, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, flags, bytes @ ..] = bytes else { return };
    let Ok(text) = decode(bytes) else { return };
    let (dialect, mut options, mut sources) = (dialect(*choice).dialect(), options(), Sources::default());
    (options.mode.synonyms, options.limits.nesting) = (flags & 1 != 0, 300);
    let program = read_program(dialect, &options, &text, Some((&mut sources, "source")));
    for diagnostic in program.errors.iter().map(|(_, error)| error).chain(&program.warnings).take(20) {
        assert!(diagnostic.render(&sources, false).len() < 4000);
    }
    is_unfinished(dialect, &text);
    // LISP 1.5 prints an unusual name without the marks that it was read with.
    if dialect.description().name == "evalquote" && (text.contains("$$") || text.contains('|')) {
        return;
    }
    let Ok((data, notation)) = read_data(dialect, &options, &text) else { return };
    (options.notation, options.mode.synonyms) = (Some(notation), false);
    for datum in data {
        let printed =
            Style { notation, ascii: flags & 2 != 0 }.abridged(dialect, Tree::Written(&datum), usize::MAX);
        // In blank notation an atom alone is printed as it is in a list, where `#` starts no comment.
        if notation == Notation::Blanks && !printed.starts_with('(') && printed.contains('#') {
            continue;
        }
        assert_eq!(
            read_data(dialect, &options, &printed).ok().map(|(data, _)| data),
            Some(vec![datum]),
            "{printed}"
        );
    }
});

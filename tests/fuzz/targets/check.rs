//! Any text can be checked and shown in an editor, and `check` finds no error in a lone expression that has a value.
#![no_main]

use lisp704::core::inner::SpanInner;
use lisp704::core::{ItemKind, Kind};
use lisp704::{DialectName, Outcome};
use lisp704_faults::editor::Document;
use lisp704_fuzz::{dialect, options};

fn look_round(dialect: DialectName, text: &str, byte: usize) {
    let document = Document::new(dialect, "source", text.to_owned()).expect("the library fits");
    let (places, units) = (document.places(), text.encode_utf16().count());
    let byte = places.read_byte(text.floor_char_boundary(byte));
    let mut spans = Vec::from_iter(document.colours().into_iter().map(|(span, _)| span));
    spans.extend(document.problems.iter().map(|problem| problem.span));
    spans
        .extend(document.problems.iter().take(2).flat_map(|own| document.fixes(own)).map(|fix| fix.replaced));
    spans.extend(document.outline().iter().flat_map(|own| [own.whole, own.place_of_name]));
    spans.extend(document.completions(byte).iter().take(3).map(|own| own.replaced));
    spans.extend(document.definition(byte).into_iter().chain(document.hover(byte).map(|(word, _)| word)));
    for [start, end] in spans.into_iter().filter_map(|span| places.of(span)) {
        assert!(start <= end && end <= units);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, flags, bytes @ ..] = bytes else { return };
    let (dialect, text) = (dialect(*choice), String::from_utf8_lossy(bytes));
    lisp704::core::with_large_stack(|| {
        if flags & 3 == 0 {
            return look_round(dialect, &text, usize::from(*flags));
        }
        let report =
            lisp704_faults::check(dialect, &options(), &[("source", &text)]).expect("the library fits");
        report.findings.iter().take(20).for_each(|own| drop(own.render(report.session.sources(), false)));
        let mut session =
            lisp704::session(dialect.dialect(), options(), Box::new(())).expect("the library fits");
        let program = session.read("source", &text);
        for item in program.items.iter().take(20) {
            let outcome = session.run(item, program.notation).outcome;
            // All of such an expression is reached, unless arguments are substituted.
            let is_plain = matches!(&item.kind, ItemKind::Expression(expr) if expr.descendants().all(|part| {
                matches!(part.kind(), Kind::Call(..) | Kind::Name(_) | Kind::Constant(_))
            }));
            if is_plain && dialect == DialectName::Lisp && matches!(outcome, Outcome::Value(_)) {
                let mut errors = report.findings.iter().filter(|own| !own.is_warning);
                assert_eq!(errors.find(|own| own.span.overlaps(item.span)), None);
            }
        }
    });
});

//! The interpreter, the compiler and the stepper give the same answers, short of a limit.
#![no_main]

use lisp704::core::Engine;
use lisp704::core::inner::SessionInner;
use lisp704::core::inner::steps::{Format, Moment, Watcher};
use lisp704::{DialectName, Options, Outcome};
use lisp704_fuzz::{dialect, options};

/// Gives `lisp15` a list, a form and a FEXPR, since random text would seldom come to make them.
const PRELUDE: &str = "cell = list[A; B]
form = (LAMBDA (U) (CAR U))
DEFLIST (((IF (LAMBDA (L A) (EVAL (COND ((EVAL (CAR L) A) (CADR L)) (T (CADDR L))) A)))) FEXPR)";

/// Looks at the first few steps.
struct Glance(u8);

impl Watcher for Glance {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        let text = moment.text();
        assert_eq!(moment.marked(Format::ONE_LINE).concat(), text);
        moment.marked(Format::new(Default::default(), 20));
        moment.rule();
        moment
            .situation
            .push_down_list()
            .iter()
            .flat_map(|call| &call.slots)
            .for_each(|(_, slot)| drop(moment.situation.contents(*slot)));
        self.0 += 1;
        self.0 < 40
    }

    fn patience(&self) -> u64 {
        3000
    }
}

fn answers(dialect: DialectName, text: &str, options: &Options, watched: bool) -> Vec<Option<String>> {
    let mut session =
        lisp704::session(dialect.dialect(), options.clone(), Box::new(())).expect("the library fits");
    if dialect == DialectName::Lisp15 {
        let prelude = session.read("prelude", PRELUDE);
        prelude.items.iter().for_each(|item| drop(session.run(item, prelude.notation)));
    }
    let program = session.read("source", text);
    let outcomes =
        program.items.iter().take(30).map(|item| {
            session.run_watched(item, program.notation, watched.then_some(&mut Glance(0))).outcome
        });
    outcomes
        .take_while(|outcome| !matches!(outcome, Outcome::Limit(..)))
        .map(|outcome| outcome.line().map(str::to_owned))
        .collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, flags, bytes @ ..] = bytes else { return };
    let (dialect, text, mut options) = (dialect(*choice), String::from_utf8_lossy(bytes), options());
    (options.mode.strict, options.mode.lenient, options.engine) =
        (flags & 1 != 0, flags & 2 != 0, Engine::Interpret);
    lisp704::core::with_large_stack(|| {
        let expected = answers(dialect, &text, &options, false);
        options.gc_stress = flags & 4 != 0;
        options.engine = if flags & 8 != 0 { Engine::Compile } else { Engine::Interpret };
        let actual = answers(dialect, &text, &options, flags & 16 != 0);
        expected.iter().zip(&actual).for_each(|(expected, actual)| assert_eq!(expected, actual));
    });
});

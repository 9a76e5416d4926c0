//! The engines give what the evaluator of terms gives: the same answers, reasons and traces.

use std::cell::RefCell;
use std::rc::Rc;

use lisp704::core::inner::SessionInner;
use lisp704::core::inner::steps::{Moment, Watcher};
use lisp704::core::{Dialect, Engine, Host, Storage};
use lisp704::{DialectName, Options, Outcome};
use proptest::prelude::*;
use rstest::rstest;

use crate::support::outsider::Outsider;
use crate::support::random::Maker;
use crate::support::{piped, said, seeded};

/// No program that ends takes so many steps, unless it is repeated.
const STEPS: u64 = 5_000;
/// Enough repetitions for a function to get hot.
const MANY: usize = 25_000;
const NO_END: &str = "no end";

/// Keeps the evaluator at work, by never looking away.
struct Steady;

impl Watcher for Steady {
    fn see(&mut self, _: &mut Moment<'_, '_>) -> bool {
        true
    }

    fn patience(&self) -> u64 {
        0
    }
}

struct Trace(Rc<RefCell<String>>);

impl Host for Trace {
    fn trace(&mut self, line: &str) {
        self.0.borrow_mut().extend([line, "\n"]);
    }
}

/// Each item's answer with its trace. With no engine, the evaluator gives them.
fn answers(
    dialect: &'static dyn Dialect,
    source: &str,
    mut options: Options,
    engine: Option<Engine>,
) -> Vec<[String; 2]> {
    options.engine = engine.unwrap_or(Engine::Interpret);
    options.limits.steps.get_or_insert(STEPS);
    options.limits.depth = 300;
    let trace = Rc::default();
    let mut session = lisp704::session(dialect, options, Box::new(Trace(Rc::clone(&trace)))).unwrap();
    let program = session.read("source", source);
    assert!(program.errors.is_empty(), "{:?}\n{source}", program.errors);
    let answer = |item| {
        let outcome =
            session.run_watched(item, program.notation, engine.is_none().then_some(&mut Steady)).outcome;
        let trace = trace.take();
        if let Outcome::Limit(..) = outcome {
            [NO_END.to_owned(), String::new()]
        } else {
            [said(&outcome), trace]
        }
    };
    lisp704::core::with_large_stack(|| program.items.iter().map(answer).collect())
}

fn with_many(dialect: DialectName, count: usize, program: &str) -> String {
    let list = match dialect {
        DialectName::Linear => "A".repeat(count),
        DialectName::Binary => format!("{}A{}", "(A,".repeat(count), ")".repeat(count)),
        _ => format!("({}A)", "A,".repeat(count - 1)),
    };
    format!("many = {list}\n{program}")
}

fn options(flags: &str) -> Options {
    let mut options = Options::default();
    options.mode.lenient = flags == "--lenient";
    options.notation = Some(lisp704::core::text::Notation::Commas);
    options
}

fn choices() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 1200)
}

#[rstest]
#[case("lisp", "")]
#[case("memo8", "")]
#[case("linear", "")]
#[case("binary", "")]
#[case("lisp15", "")]
#[case("lisp15", "--lenient")]
fn random_programs_mean_what_their_terms_do(#[case] name: DialectName, #[case] flags: &str) {
    let (dialect, outsider) = (name.dialect(), Outsider::like(name.dialect()).dialect());
    proptest!(seeded(60), |(choices in choices(), gc_stress: bool)| {
        let program = with_many(name, 2, &Maker::new(name, &choices).wild_program());
        let expected = engines_agree(dialect, &program, options(flags), gc_stress)?;
        let by_rules = answers(outsider, &program, options(flags), Some(Engine::Compile));
        prop_assert_eq!(&by_rules, &expected, "by the rules alone:\n{}", program);
    });
}

#[rstest]
fn random_programs_that_change_lists_and_call_fexprs_do_too(#[values("", "--lenient")] flags: &str) {
    let name = DialectName::Lisp15;
    proptest!(seeded(60), |(choices in choices(), gc_stress: bool)| {
        let program = with_many(name, 2, &Maker::new(name, &choices).manual_program());
        engines_agree(name.dialect(), &program, options(flags), gc_stress)?;
    });
}

#[test]
fn random_programs_in_the_style_of_the_period_do_too() {
    let dialect = DialectName::Lisp15.dialect();
    proptest!(seeded(150), |(choices in choices(), gc_stress: bool)| {
    let program = Maker::new(DialectName::Lisp15, &choices).classic_program();
    let expected = engines_agree(dialect, &program, Options::default(), gc_stress)?;
    // Here the numbers need no words, so the interpreter open-codes what it does with them.
    let interpreted = answers(dialect, &program, Options::default(), Some(Engine::Interpret));
    prop_assert_eq!(interpreted, expected, "{}", program);
    });
}

#[test]
fn random_programs_in_that_style_take_the_same_steps_on_each_engine() {
    proptest!(seeded(40), |(choices in choices())| {
    let program = Maker::new(DialectName::Lisp15, &choices).classic_program();
    let [interpreted, compiled] = ["interpret", "compile"].map(|engine| {
    let run = piped(&format!("-d lisp15 --max-steps {STEPS} --max-depth 300 --stats --engine {engine} -"), &program);
    (run.out, run.err.lines().find(|line| line.starts_with("steps:")).map(str::to_owned))
    });
    prop_assert!(interpreted.1.is_some());
    prop_assert_eq!(interpreted, compiled, "{}", program);
    });
}

/// The evaluator's answers, which each engine must give too.
fn engines_agree(
    dialect: &'static dyn Dialect,
    program: &str,
    mut options: Options,
    gc_stress: bool,
) -> Result<Vec<[String; 2]>, TestCaseError> {
    let expected = answers(dialect, program, options.clone(), None);
    (options.gc_stress, options.free) =
        (gc_stress, Some(if dialect.description().name == "lisp15" { 6000 } else { 3000 }));
    for (engine, storage) in [(Engine::Interpret, Storage::Ibm704), (Engine::Compile, options.storage)] {
        options.storage = storage;
        let actual = answers(dialect, program, options.clone(), Some(engine));
        prop_assert_eq!(&actual, &expected, "{}:\n{}", engine, program);
    }
    Ok(expected)
}

#[rstest]
#[case("lisp", "")]
#[case("memo8", "")]
#[case("linear", "")]
#[case("binary", "")]
#[case("lisp15", "--lenient")]
fn an_answer_does_not_depend_on_how_long_a_program_has_run(#[case] name: DialectName, #[case] flags: &str) {
    proptest!(seeded(16), |(choices in choices())| {
        // Effects would make a second evaluation differ from the first.
        let program = Maker::new(name, &choices).wild_program().replace("cset[", "cons[");
        let program = program.replace("untrace[", "atom[").replace("trace[", "atom[");
        let mut options = options(flags);
        let expected = answers(name.dialect(), &with_many(name, 1, &program), options.clone(), None);
        options.limits.steps = Some(200 * MANY as u64);
        let actual = answers(name.dialect(), &with_many(name, MANY, &program), options, Some(Engine::Auto));
        prop_assert_eq!(actual, expected, "{}", program);
    });
}

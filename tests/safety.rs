//! Whatever safe Rust does with the API, and whatever the host refuses, nothing crashes.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lisp704::core::{
    Action, Arity, Builtin, Dialect, Elementary, Engine, Guard, Limit, Name, Reply, Role, Rules, Session,
    Value,
};
use lisp704::{DialectName, Options};
use rstest::rstest;

use crate::support::outsider::Outsider;
use crate::support::said;

thread_local! {
    static SMUGGLED: RefCell<Vec<Value>> = RefCell::default();
}

const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "hoard",
        arity: Arity::Exactly(1),
        run: |machine, list| {
            let tails = std::iter::successors(Some(list[0]), |&it| Some(machine.memory().pair(it)?.1));
            SMUGGLED.with_borrow_mut(|all| all.extend(tails));
            Ok(Reply::Value(Value::END))
        },
    },
    Builtin {
        name: "smuggled",
        arity: Arity::Exactly(0),
        run: |_, _| Ok(Reply::Value(SMUGGLED.with_borrow_mut(|all| all.pop()).unwrap_or(Value::END))),
    },
    Builtin { name: "explode", arity: Arity::Exactly(0), run: |_, _| panic!("a built-in function panics") },
    Builtin {
        name: "redefine",
        arity: Arity::Exactly(1),
        run: |machine, value| {
            machine.set_global(&Name::new("g"), value[0]).map(|()| Reply::Value(Value::END))
        },
    },
];

fn session(like: DialectName, engine: Engine, words: u32) -> Session {
    let dialect: &dyn Dialect = Outsider { builtins: BUILTINS, ..Outsider::like(like.dialect()) }.dialect();
    let mut options = Options::default();
    options.engine = engine;
    options.storage = lisp704::core::Storage::Words(words);
    options.limits.steps = Some(3_000_000);
    options.limits.text = 100_000;
    lisp704::session(dialect, options, Box::new(())).unwrap()
}

fn last_answer(session: &mut Session, source: &str) -> String {
    let program = session.read("source", source);
    assert!(program.errors.is_empty(), "{:?}", program.errors);
    let outcomes: Vec<_> =
        program.items.iter().map(|item| session.run(item, program.notation).outcome).collect();
    said(outcomes.last().unwrap())
}

#[rstest]
fn a_foreign_or_stale_value_does_no_harm(
    #[values("lisp", "memo8", "lisp15")] like: DialectName,
    #[values(Engine::Interpret, Engine::Compile)] engine: Engine,
    #[values(false, true)] is_foreign: bool,
) {
    let spelt = |text: &str| match like {
        DialectName::Memo8 => {
            text.replace("car[", "first[").replace("cdr[", "rest[").replace("cons[", "combine[")
        }
        _ => text.to_owned(),
    };
    let uses = "each[l; f] = [null[l] → l; T → cons[f[l]; each[cdr[l]; f]]]
        twice[l] = [null[l] → l; T → cons[A; cons[A; twice[cdr[l]]]]]
        grow[n; l] = [null[n] → l; T → grow[cdr[n]; twice[l]]]
        churn[] = atom[each[grow[(I,I,I,I,I,I,I,I,I,I,I,I); (A)]; λ[[l]; λ[[]; each[l; l]]]]]
        look[v] = [atom[v] → v; T → look[cdr[v]]]
        dig[v] = [atom[v] → v; T → dig[car[v]]]
        call[v] = v[]";
    let mut own = session(like, engine, 20_000);
    last_answer(&mut own, &spelt(uses));
    let mut other = session(like, engine, 10_000_000);
    last_answer(&mut other, &spelt(uses));
    let doublings = if is_foreign { "I,".repeat(18) } else { "I,".repeat(11) };
    last_answer(if is_foreign { &mut other } else { &mut own }, &format!("hoard[grow[({doublings}I); (A)]]"));
    assert!(SMUGGLED.with_borrow(Vec::len) > 4000);
    let attempts =
        ["atom[v]", "look[v]", "dig[v]", "call[v]", "call[car[v]]", "cons[v; v]", "v = v", "eval[v; v]"];
    for attempt in attempts.iter().cycle().take(160) {
        let source =
            format!("λ[[v]; [churn[] → v; T → {attempt}]][smuggled[]]\nλ[[v]; {attempt}][smuggled[]]");
        last_answer(&mut own, &spelt(&source));
        SMUGGLED.with_borrow_mut(|all| all.truncate(all.len().saturating_sub(23)));
    }
    assert_eq!(last_answer(&mut session(like, engine, 20_000), &spelt("car[(A)]")), "A");
}

#[rstest]
fn a_panic_in_a_built_in_function_reaches_the_caller(
    #[values(Engine::Interpret, Engine::Compile)] engine: Engine,
) {
    let mut session = session(DialectName::Lisp, engine, 100_000);
    last_answer(&mut session, "f[l] = [null[l] → explode[]; T → cons[f[cdr[l]]; l]]");
    let panic = catch_unwind(AssertUnwindSafe(|| last_answer(&mut session, "f[(A, B)]"))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"a built-in function panics"));
    // The session goes on, and finds the large stack again.
    let compiled = session.statistics().compiled;
    assert_eq!(last_answer(&mut session, "g[x] = cons[x; x]\ng[A]"), "(A · A)");
    assert_eq!(session.statistics().compiled > compiled, engine == Engine::Compile);
}

#[rstest]
fn a_built_in_function_may_redefine_what_its_caller_has_inlined(
    #[values(Engine::Interpret, Engine::Compile)] engine: Engine,
) {
    let source =
        "g[] = OLD\nmain[y] = list[g[]; redefine[λ[[]; NEW]]; g[]; redefine[(LAMBDA, (), Y)]; g[]]\nmain[A]";
    assert_eq!(
        last_answer(&mut session(DialectName::Lisp, engine, 100_000), source),
        "(OLD, NIL, NEW, NIL, A)"
    );
}

const fn unary(rules: &'static [lisp704::core::Rule]) -> Elementary {
    Elementary { name: "odd", role: Role::First, rules, undefined: "", meaning: "" }
}

#[rstest]
#[case::unguarded_part(|rules: &mut Rules| rules.elementary = const { &[unary(&[(&[], Action::Address)])] })]
#[case::second_argument(|rules: &mut Rules| rules.elementary = const { &[unary(&[(&[], Action::Argument(1))])] })]
#[case::cons_of_one(|rules: &mut Rules| rules.elementary = const { &[unary(&[(&[], Action::Cons)])] })]
#[case::same_of_one(|rules: &mut Rules| rules.elementary = const { &[unary(&[(&[Guard::Same], Action::End)])] })]
#[case::no_truth(|rules: &mut Rules| rules.truth.yes = &[])]
fn rules_that_cannot_be_followed_are_refused(#[case] change: fn(&mut Rules)) {
    let dialect = Outsider { change, ..Outsider::like(DialectName::Lisp.dialect()) }.dialect();
    let refusal = Session::new(dialect, Options::default(), Box::new(())).err();
    assert!(matches!(refusal, Some(Limit::Rules { .. })), "{refusal:?}");
}

#[test]
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn where_memory_may_not_be_executed_functions_are_interpreted() {
    use std::os::unix::process::CommandExt;

    let mut command = std::process::Command::new(crate::support::PROGRAM);
    command.args(["--engine", "compile", "--stats", "-e", "f[x] = cons[x; x]", "-e", "f[A]"]);
    // SAFETY: prctl is one system call, which may be made between fork and exec.
    let is_supported = unsafe {
        command.pre_exec(|| Ok(_ = libc::prctl(libc::PR_SET_MDWE, libc::PR_MDWE_REFUSE_EXEC_GAIN, 0, 0, 0)));
        libc::prctl(libc::PR_GET_MDWE, 0, 0, 0, 0) == 0
    };
    let run = crate::support::finish(&mut command, b"");
    assert_eq!(run.err.contains("routines compiled: 0"), is_supported, "{}", run.err);
    assert_eq!(run.ok(), "(A · A)\n");
}

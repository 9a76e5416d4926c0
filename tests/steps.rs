//! A reduction ends where a run does.

use std::path::PathBuf;

use lisp704::core::inner::SessionInner;
use lisp704::core::inner::steps::{Moment, Step, Watcher};
use lisp704::{DialectName, Options, Outcome};
use proptest::prelude::*;
use rstest::{Context, rstest};

use crate::support::random::Maker;
use crate::support::{lisp704, outcomes, piped, said, seeded};

/// Keeps each line, and stops watching after so many.
struct Lines(Vec<String>, usize);

impl Watcher for Lines {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        self.0.push(if moment.step == Step::End { moment.value_text() } else { moment.text() });
        self.0.len() < self.1
    }

    fn patience(&self) -> u64 {
        u64::MAX
    }
}

fn reduced(
    dialect: DialectName,
    source: &str,
    options: &Options,
    most: usize,
) -> Vec<(Outcome, Vec<String>)> {
    let mut session = lisp704::session(dialect.dialect(), options.clone(), Box::new(())).unwrap();
    let program = session.read("source", source);
    let reduce = |item| {
        let mut lines = Lines(Vec::new(), most);
        (session.run_watched(item, program.notation, Some(&mut lines)).outcome, lines.0)
    };
    program.items.iter().map(reduce).filter(|(outcome, _)| *outcome != Outcome::Done).collect()
}

#[rstest]
fn the_last_line_is_the_answer(
    #[values("lisp", "memo8", "linear", "binary", "lisp15")] dialect: DialectName,
) {
    proptest!(seeded(40), |(choices in prop::collection::vec(any::<u8>(), 400), most in prop_oneof![Just(5000), 1..30_usize])| {
        let (program, mut options) = (Maker::new(dialect, &choices).program(), Options::default());
        let answers = outcomes(dialect, &program, &options);
        (options.gc_stress, options.free) = (true, Some(3000));
        let reductions = reduced(dialect, &program, &options, most);
        prop_assert_eq!(reductions.len(), answers.len());
        for ((outcome, lines), answer) in reductions.iter().zip(&answers) {
            prop_assert_eq!(said(outcome), said(answer), "{}", program);
            if let Outcome::Value(value) = answer && lines.len() < most {
                prop_assert_eq!(lines.last(), Some(value), "{}", program);
            }
        }
    });
}

#[rstest]
fn the_corpus_reduces_to_its_answers(#[files("../corpus/*/*")] file: PathBuf) {
    let (dialect, source, options) =
        (DialectName::of_file(&file).unwrap(), std::fs::read_to_string(&file).unwrap(), Options::default());
    let reductions: Vec<String> =
        reduced(dialect, &source, &options, 300).iter().map(|(outcome, _)| said(outcome)).collect();
    assert_eq!(reductions, outcomes(dialect, &source, &options).iter().map(said).collect::<Vec<_>>());
}

#[rstest]
#[case::lisp("-e 'ff[((A · B) · C)]'")]
#[case::memo8_calls("-d memo8 --calls -e 'subst[(A,B);X;((X,A),C)]'")]
#[case::memo8_substitutes("-d memo8 -e 'λ[[x;y];combine[x;x]][rest[(A,B)];first[A]]'")]
#[case::no_capture("-d memo8 -e 'g[x] = x' -e 'λ[[y]; λ[[g]; combine[y;g]][⋀]][g[A]]'")]
#[case::prog("-e 'prog[[n]; n := 1; L: [n = 0 → return[DONE]]; n := n − 1; go[L]]'")]
#[case::form("-e '((LAMBDA, (X), (CAR, X)), (QUOTE, (A)))'")]
#[case::explained(
    "--explain -e 'ff[(A · B)]' -e 'null[A] ∨ ¬[A ≠ B] ∨ cadr[(A, B)] = B' -e 'eq[(A); (A)] ∧ T'"
)]
#[case::explained_delay("--explain -d memo8 -e 'λ[[x;y];combine[x;x]][rest[(A,B)];first[A]]'")]
#[case::explained_prog("--explain -e 'prog[[n]; n := 1; L: [n = 0 → return[DONE]]; n := n − 1; go[L]]'")]
#[case::explained_form("--explain --ascii -d lisp15 -e '((LAMBDA (X) (AND X (CAR X))) (QUOTE (A)))'")]
#[case::stepped_over("--explain --over ff -e 'cons[ff[((A))]; ff[(B)]]'")]
fn reductions(#[case] arguments: &str, #[context] context: Context) {
    insta::assert_snapshot!(context.description.unwrap(), lisp704(&format!("steps {arguments}")).ok());
}

#[test]
fn the_rule_that_fails_is_named() {
    let run = lisp704("steps --explain -e 'car[A]'").fails(1, "car of the atom A");
    assert_eq!(run.out, "car[A]\n    # car is not defined for the atom A\n= undefined\n");
}

#[test]
fn long_expressions_are_indented_and_folded_only_on_request() {
    let steps = |flags: &str| lisp704(&format!("steps {flags} corpus/lisp/diff.lisp")).ok();
    // A value stands on one line.
    let widest = |output: &str| {
        output.lines().filter(|line| !line.starts_with("= (")).map(|line| line.chars().count()).max().unwrap()
    };
    let [plain, folded, unfolded] = ["", "--width 100", "--width 100 --unfolded"].map(steps);
    assert!(widest(&plain) > 600 && !plain.contains("\n "));
    assert!(widest(&folded) <= 100 && folded.contains("λ[[z]; …]") && folded.len() < unfolded.len() / 2);
    let signs = |output: &str| output.replace(char::is_whitespace, "");
    assert_eq!(signs(&unfolded), signs(&plain));
}

#[test]
fn an_endless_reduction_is_cut_off() {
    let out = piped("steps --lines 5 -", "loop[x] = loop[cons[x; x]]\nloop[A]").ok();
    assert!(out.contains("`--lines 50` shows more") && out.lines().count() < 10, "{out}");
}

#[test]
fn a_long_reduction_still_ends_in_its_value() {
    let out = lisp704("steps --lines 5 -e 'subst[X; B; (A, B, C, B)]'").ok();
    assert!(out.contains("cut off") && out.ends_with("\n= (A, X, C, X)\n"), "{out}");
}

#[test]
fn a_trace_is_shown_beside_the_reduction() {
    assert_eq!(lisp704("steps --trace ff -e 'ff[(A)]'").err, "ff[(A)]\n  ff[A]\n  ff = A\nff = A\n");
}

/// The reductions in what `steps` prints that end in a value, and show nothing but M-expressions.
fn chains(output: &str) -> impl Iterator<Item = &str> {
    let is_plain = |chain: &&str| {
        ["…", "undefined", "prog[", "<function>", "\nand the"].iter().all(|part| !chain.contains(part))
            && !chain.starts_with('(')
    };
    output.split("\n\n").filter(is_plain).filter(|chain| chain.trim().contains('\n'))
}

#[rstest]
fn a_reduction_is_a_true_chain(#[values("lisp", "memo8", "linear", "binary")] dialect: DialectName) {
    proptest!(seeded(25), |(choices in prop::collection::vec(any::<u8>(), 400))| {
        let program = Maker::new(dialect, &choices).program();
        // Equality of lists asks where they lie, which no text shows.
        let output = piped(&format!("steps --strict -d {dialect} -"), &program).out;
        for chain in chains(&output) {
            let mut options = Options::default();
            options.inner.checks_reductions = true;
            let last = outcomes(dialect, &format!("{program}\n{chain}"), &options).pop();
            prop_assert!(matches!(last, Some(Outcome::Verdict { holds: true, .. })), "{}\n{}\n{:?}", program, chain, last);
        }
    });
}

#[rstest]
#[case("lisp", "", "F ∧ T")]
#[case("lisp", "", "[A = B] ∨ [A = A]")]
#[case("lisp", "l = (A, B)", "cdr[l]")]
#[case("lisp", "l = (A, B)", "l")]
#[case("lisp", "", "among[B; (A, B)]")]
#[case("lisp", "", "car[(A., B)]")]
#[case("lisp", "", "car[(+, B)]")]
#[case("lisp", "", "cdr[cons[car[(A+B C)]; (D E)]]")]
#[case("lisp", "", "F ∧ [(A)] ∧ T")]
#[case("lisp", "n! = (n = 0 → 1, T → n · (n − 1)!)", "−2! + (1 − 3)²")]
#[case("memo8", "", "subst[(A,B);X;((X,A),C)]")]
#[case("lisp15", "", "append[(A B); (C D)]")]
fn this_reduction_is_a_true_chain(
    #[case] dialect: &str,
    #[case] definitions: &str,
    #[case] expression: &str,
    #[values("", "--explain --unfolded --width 24")] flags: &str,
) {
    let chain = piped(&format!("steps {flags} -d {dialect} -"), format!("{definitions}\n{expression}")).ok();
    let report = piped(&format!("test --reductions -d {dialect} -"), format!("{definitions}\n{chain}"));
    assert_eq!(report.out, "1 passed, 0 failed, in 1 source\n", "{chain}{}", report.err);
}

#[rstest]
#[case("lisp", "maplist[(A, B); car]", "# car takes the first half of a pair")]
#[case("lisp", "λ[[f]; f[A; A]][eq]", "are the same")]
#[case("lisp", "λ[[f]; f[A]][cdr]", "# cdr is not defined for the atom A")]
#[case("linear", "λ[[f]; f[AB]][first]", "# first takes the first character")]
#[case("binary", "λ[[f]; f[A]][atom]", "# atom holds of the atom A")]
#[case("lisp15", "maplist[(A B); car]", "# car takes the first half of a pair")]
fn an_elementary_function_that_is_passed_has_its_own_rule(
    #[case] dialect: &str,
    #[case] source: &str,
    #[case] rule: &str,
) {
    let out = piped(&format!("steps --explain -d {dialect} -"), source).out;
    assert!(out.contains(rule) && !out.contains("x1"), "{out}");
}

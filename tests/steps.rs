//! A reduction ends where a run does.

use std::path::PathBuf;

use lisp704::core::steps::{Moment, Step, Watcher};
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
fn reductions(#[case] arguments: &str, #[context] context: Context) {
    insta::assert_snapshot!(context.description.unwrap(), lisp704(&format!("steps {arguments}")).ok());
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

//! The translator's promise.

use std::path::PathBuf;

use lisp704::core::read_data;
use lisp704::core::text::Sources;
use lisp704::{Comparison, DialectName, Options, Status};
use lisp704_translate::{Encoding, Form, Request};
use proptest::prelude::*;
use rstest::{Context, rstest};

use crate::support::random::Maker;
use crate::support::{lisp704, outcomes, piped, said, seeded};

/// The reasons that docs/translate.md lists, by words of their messages.
const REFUSALS: [&str; 8] = [
    "a law",
    "before it is redefined",
    "arithmetic",
    "`put`",
    "of a computed form",
    "may be used as a function",
    "may be treated as data",
    "from lisp15",
];

fn strict() -> Options {
    let mut options = Options::default();
    options.mode.strict = true;
    options
}

#[rstest]
fn values_are_kept(
    #[values("lisp", "memo8", "linear", "binary")] from: DialectName,
    #[values("lisp", "memo8", "linear", "binary", "lisp15")] to: DialectName,
) {
    proptest!(seeded(40), |(choices in prop::collection::vec(any::<u8>(), 400))| {
        let program = Maker::new(from, &choices).program();
        let comparison = Comparison::of_translations(&[from, to], from, "source", &program, &strict());
        let comparison = comparison.map_err(|error| TestCaseError::fail(format!("{error}\n{program}")))?;
        for row in &comparison.rows {
            let is_equality_of_lists = row.cells[0].reason.as_ref().is_some_and(|why| why.contains("atoms only"));
            let may_gain_a_value = row.cells[0].status == Status::Undefined && (to == DialectName::Memo8 || is_equality_of_lists);
            prop_assert!(row.difference.is_none() || may_gain_a_value, "{:#?}\n{}\n{}", row, program, lisp704::translate(from, to, &program).unwrap());
        }
    });
}

#[rstest]
fn decoding_undoes_encoding(
    #[values("lisp", "memo8", "linear", "binary")] from: DialectName,
    #[values("lisp", "memo8", "linear", "binary")] to: DialectName,
) {
    let (encoding, options) = (Encoding::new(from.dialect(), to.dialect()).unwrap(), Options::default());
    proptest!(seeded(100), |(choices in prop::collection::vec(any::<u8>(), 60))| {
        let text = Maker::new(from, &choices).value(3);
        let lines = |decode, text: &str| encoding.lines(decode, &options, &mut Sources::default(), "data", text).unwrap();
        let read = |text: &str| read_data(from.dialect(), &options, text).unwrap().0;
        prop_assert_eq!(read(&lines(true, &lines(false, &text))), read(&text), "{}", text);
    });
}

#[rstest]
fn a_change_of_form_keeps_the_answers(#[values("lisp", "memo8", "linear", "binary")] dialect: DialectName) {
    proptest!(seeded(40), |(choices in prop::collection::vec(any::<u8>(), 400))| {
        let mut text = Maker::new(dialect, &choices).program();
        let answers = |text: &str| outcomes(dialect, text, &strict()).iter().map(|outcome| outcome.line().map(str::to_owned)).collect::<Vec<_>>();
        let expected = answers(&text);
        for (form, recursive) in [(Form::S, false), (Form::M, false), (Form::M, true)] {
            let mut request = Request::new(dialect.dialect(), dialect.dialect());
            (request.form, request.recursive) = (form, recursive);
            let next = request.program(&mut Sources::default(), "source", &text).map_err(|why| TestCaseError::fail(format!("{why:?}\n{text}")))?;
            prop_assert_eq!(&answers(&next), &expected, "{}\n{}", text, next);
            prop_assert!(!recursive || !next.contains("prog["));
            text = next;
        }
    });
}

#[rstest]
fn the_corpus_is_translated_or_refused(#[files("../corpus/*/*")] file: PathBuf) {
    let (from, source) = (DialectName::of_file(&file).unwrap(), std::fs::read_to_string(&file).unwrap());
    for to in DialectName::ORIGINAL {
        match Comparison::of_translations(&[to], from, "source", &source, &Options::default()) {
            Ok(comparison) => {
                assert!(comparison.rows.iter().all(|row| row.difference.is_none()), "{to}: {comparison:#?}")
            }
            Err(error) => {
                assert!(REFUSALS.iter().any(|reason| error.to_string().contains(reason)), "{to}: {error}")
            }
        }
    }
}

#[rstest]
fn the_corpus_runs_as_data(
    #[files("../corpus/*/*")]
    #[exclude("lisp15$|/laws/")]
    file: PathBuf,
) {
    let (dialect, options) = (DialectName::of_file(&file).unwrap(), Options::default());
    let answers = |text: &str| outcomes(dialect, text, &options).iter().map(said).collect::<Vec<_>>();
    assert_eq!(
        answers(&lisp704(&format!("translate --form s {file:?}")).ok()),
        answers(&std::fs::read_to_string(file).unwrap())
    );
}

#[rstest]
fn diff_and_turing_keep_their_values(
    #[values("corpus/lisp/diff.lisp", "corpus/memo8/diff.memo8", "corpus/memo8/turing.memo8")] file: &str,
) {
    assert!(
        !lisp704(&format!("compare --translated --fail-on-difference {file}")).ok().contains("undefined")
    );
}

#[rstest]
#[case::label_under_dynamic_scope(
    "lisp",
    "lisp15",
    "λ[[t]; label[f; λ[[x]; [atom[x] → t; T → λ[[t]; f[t]][car[x]]]]][(A)]][B]"
)]
#[case::atom_before_a_list("lisp", "lisp15", "[CONS]\n[NIL]")]
#[case::backslash_alone("linear", "lisp15", r#"first["\\"]"#)]
#[case::label_in_a_prog(
    "lisp",
    "binary",
    "prog[[v]; v := A; v := label[f; λ[[x]; [atom[x] → v; T → f[cdr[x]]]]][(B)]; return[v]]"
)]
fn awkward_programs_keep_their_values(#[case] from: &str, #[case] to: &str, #[case] source: &str) {
    assert!(
        !piped(&format!("compare --translated --fail-on-difference -d {from} --dialects {to}"), source)
            .ok()
            .contains("undefined")
    );
}

#[rstest]
#[case::diff_to_memo8("--to memo8 corpus/lisp/diff.lisp")]
#[case::diff_as_data("--form s corpus/lisp/diff.lisp")]
#[case::flowchart("--recursive corpus/lisp/flowchart.lisp")]
#[case::trees_to_lisp("--to lisp corpus/binary/trees.binary")]
fn translations(#[case] arguments: &str, #[context] context: Context) {
    insta::assert_snapshot!(context.description.unwrap(), lisp704(&format!("translate {arguments}")).ok());
}

#[rstest]
#[case("lisp", "memo8", "(A, B)", "(A,B)")]
#[case("lisp", "memo8", "(A · B)", "(A,DOT,B)")]
#[case("lisp", "binary", "(A · B)", "(A,B)")]
#[case("lisp", "linear", "(A, B)", "\"(A,B)\"")]
#[case("memo8", "lisp", "(NIL,⋀)", "(NIL*, NIL)")]
#[case("linear", "lisp", "AB", "(A, B)")]
fn data_looks_ordinary(#[case] from: &str, #[case] to: &str, #[case] value: &str, #[case] encoding: &str) {
    assert_eq!(piped(&format!("translate --data --from {from} --to {to}"), value).ok().trim_end(), encoding);
}

#[rstest]
#[case("f[x] = x + 1", "arithmetic")]
#[case("get[A; B]", "`get`")]
#[case("print[A]", "`print`")]
#[case("f[x] = eval[x; NIL]", "computed form")]
fn a_refusal_writes_nothing(#[case] source: &str, #[case] reason: &str) {
    let folder = tempfile::tempdir().unwrap();
    piped(&format!("translate --to memo8 -o {:?}", folder.path().join("out")), source)
        .fails(2, reason)
        .fails(2, "<stdin>:1:");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

//! The translator's promise.

use lisp704::core::inner::subrs;
use std::path::PathBuf;

use lisp704::core::inner::read_data;
use lisp704::core::text::Sources;
use lisp704::{Comparison, DialectName, Options, Status};
use lisp704_translate::{Encoding, Request};
use proptest::prelude::*;
use rstest::{Context, rstest};

use crate::support::random::Maker;
use crate::support::{lisp704, outcomes, piped, said, seeded};

/// The reasons that docs/translate.md lists, by words of their messages.
const REFUSALS: [&str; 3] = ["arithmetic", "`put`", "from lisp15"];

fn strict() -> Options {
    let mut options = Options::default();
    options.mode.strict = true;
    options
}

#[rstest]
fn values_are_kept(
    #[values("lisp", "memo8", "linear", "binary")] from: DialectName,
    #[values("lisp", "memo8", "linear", "binary", "lisp15")] to: DialectName,
    #[values(false, true)] is_universal: bool,
) {
    proptest!(seeded(30), |(choices in prop::collection::vec(any::<u8>(), 400))| {
        let mut maker = Maker::new(from, &choices);
        let program = if is_universal { maker.universal_program() } else { maker.program() };
        let comparison = Comparison::of_translations(&[from, to], from, "source", &program, &strict());
        prop_assume!(!comparison.as_ref().is_err_and(|error| is_universal && error.to_string().contains("outlive an assignment")));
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
        let lines = |decode, text: &str| encoding.lines(decode, &options, &mut Sources::default(), "data", text).unwrap().text;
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
        for (as_data, recursive) in [(true, false), (false, false), (false, true)] {
            let mut request = Request::new(dialect.dialect(), dialect.dialect());
            (request.choices.as_data, request.choices.recursive) = (as_data, recursive);
            let next = request.program(&mut Sources::default(), "source", &text).map_err(|why| TestCaseError::fail(format!("{why:?}\n{text}")))?.text;
            prop_assert_eq!(&answers(&next), &expected, "{}\n{}", text, next);
            prop_assert!(!recursive || !next.contains("prog["));
            text = next;
        }
    });
}

#[rstest]
fn the_corpus_checks_itself_in_translation(#[files("../corpus/*/*")] file: PathBuf) {
    let (from, source) = (DialectName::of_file(&file).unwrap(), std::fs::read_to_string(&file).unwrap());
    for to in DialectName::ORIGINAL.into_iter().filter(|&to| to != from) {
        match lisp704::translate(from, to, &source) {
            Ok(translation) => drop(piped(&format!("test -d {to} -"), &translation).ok()),
            Err(error) => {
                assert!(REFUSALS.iter().any(|reason| error.to_string().contains(reason)), "{to}: {error}")
            }
        }
    }
}

#[rstest]
fn the_corpus_runs_as_data(
    #[files("../corpus/*/*")]
    #[exclude("lisp15$|/laws/|/checks")]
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
#[case::label_of_a_pair("lisp", "lisp15", "car[label[g; cons[A; B]]]")]
#[case::label_of_a_stream("lisp", "lisp15", "car[cdr[label[g; cons[A; λ[[]; g]]]][]]")]
#[case::church_pairs("lisp", "linear", "kons[x; y] = λ[[s]; s[x; y]]\ncar[list[kons[A; B]]][λ[[x; y]; y]]")]
#[case::function_as_a_rest("lisp", "memo8", "cdr[cons[A; car]][(B)]")]
#[case::list_as_a_value("lisp", "binary", "maplist[(A, B); list]")]
#[case::search_both_ways("lisp", "linear", "f[u] = search[(A); null; car; u]\nf[B]\nf[λ[[]; C]]")]
#[case::built_in_then_redefined("lisp", "memo8", "f[x] = list[x; x]\nf[A]\nlist[x; y] = y\nf[A]\nlist[A; B]")]
#[case::callers_pairs("lisp", "binary", "f[g; y] = g[A]\nf[(LAMBDA, (X), (CONS, X, Y)); B]")]
#[case::callers_prog_variable(
    "lisp",
    "binary",
    "f[g] = prog[[y]; y := B; return[g[A]]]\nf[(LAMBDA, (X), (CONS, X, Y))]"
)]
#[case::connective_until_defined(
    "lisp",
    "binary",
    "g[e] = eval[e; NIL]\ng[(OR, T, X)]\nor[x; y] = y\ng[(OR, T, 1)]"
)]
#[case::name_that_only_a_form_can_spell(
    "lisp",
    "memo8",
    "(DEFUN A+ (X) (CONS X X))\n(APPLY (CAR '(A+)) '(B))"
)]
#[case::arithmetic_in_a_form("lisp", "lisp15", "g[e] = eval[e; NIL]\ng[(PLUS, 1, (TIMES, 2, 3), 4)]")]
#[case::unused_argument_in_a_form("memo8", "binary", "g[e] = eval[e]\ng[((LAMBDA,(X,Y),X),T,(FIRST,NIL))]")]
#[case::return_in_an_argument("lisp", "memo8", "prog[[v]; cons[return[A]; v]]")]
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
#[case::turing_to_lisp("--to lisp corpus/memo8/turing.memo8")]
#[case::laws_to_lisp("--to lisp corpus/laws/memo.memo8")]
#[case::diagonal_to_lisp("--to lisp corpus/memo8/diagonal.memo8")]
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
#[case("eval[cdr[(A, PRINT, T)]; NIL]", "`print`")]
#[case("(defun inc (n) (+ n 1))", "`+` is not defined")]
#[case("(defun sq (n) \"doc\" (times n n))", "malformed")]
#[case("f[x] = prog[[]; go[NOWHERE]]", "no label NOWHERE")]
#[case("prog[[v; f]; f := λ[[]; v]; v := A; return[f[]]]", "a λ")]
fn a_refusal_writes_nothing(#[case] source: &str, #[case] reason: &str) {
    let folder = tempfile::tempdir().unwrap();
    piped(&format!("translate --to memo8 -o {:?}", folder.path().join("out")), source)
        .fails(2, reason)
        .fails(2, "<stdin>:1:");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[rstest]
#[case::ff(
    "memo8",
    "lisp",
    "ff[x] = [null[x] ∨ atom[x] → x; 1 → ff[first[x]]]",
    "ff[x] = [atom[x] → x; T → ff[car[x]]]"
)]
#[case::no_null(
    "binary",
    "memo8",
    "ff[x] = [atom[x] → x; 1 → ff[first[x]]]",
    "ff[x] = [atom[x] → x; 1 → ff[first[x]]]"
)]
#[case::null_tested(
    "memo8",
    "lisp",
    "f[x] = [null[x] → A; atom[x] → B]",
    "f[x] = [null[x] → A; atom[x] → B]"
)]
#[case::compositions("memo8", "lisp", "third[x] = first[rest[rest[x]]]", "third[x] = caddr[x]")]
#[case::no_need_of_eval("lisp", "binary", "f[g] = apply[g; list[A]]", "f[g] = g[A]")]
#[case::only_tested(
    "memo8",
    "lisp",
    "p[x] = null[x] ∨ x = A\n[p[A] → B]",
    "p[x] = null[x] ∨ x = A\n[p[A] → B]"
)]
#[case::cannot_fail("memo8", "lisp", "k[x; y] = x\nk[A; first[(B)]]", "k[x; y] = x\nk[A; car[(B)]]")]
fn translations_are_plain(
    #[case] from: &str,
    #[case] to: &str,
    #[case] source: &str,
    #[case] expected: &str,
) {
    assert_eq!(piped(&format!("translate --from {from} --to {to}"), source).ok().trim_end(), expected);
}

#[rstest]
#[case("prog[[]; car[A]; return[B]]")]
#[case("prog[[v]; v := car[A]; return[B]]")]
#[case("prog[[v]; v := car[A]; go[L]; L: return[B]]")]
fn a_statement_that_fails_is_not_lost(#[case] source: &str) {
    let translation = piped("translate --to memo8", source).ok();
    piped("run -d memo8 -", &translation).fails(1, "first of the atom A");
}

#[rstest]
fn a_long_call_of_list_is_translated(#[values("A", "car[(A)]")] element: &str) {
    let source = format!("null[list[{}]]", vec![element; 10_000].join("; "));
    assert_eq!(piped("run -d binary -", piped("translate --to binary", &source).ok()).ok(), "F\n");
}

#[test]
fn by_value_delays_nothing_and_says_so() {
    let source = "k[x; y] = x\nk[A; first[B]]";
    assert!(piped("translate --from memo8 --to lisp", source).ok().contains("λ[[]; car[B]]"));
    let plain = piped("translate --from memo8 --to lisp --by-value", source).ok();
    assert!(
        plain.starts_with("# Every argument is evaluated") && plain.ends_with("k[A; car[B]]\n"),
        "{plain}"
    );
}

#[test]
fn an_unbound_function_is_named() {
    piped("translate --to memo8", "(defun f (x) (mapcar x x))").fails(0, "`mapcar` is not defined");
}

#[test]
fn a_false_law_stays_false() {
    let translation = piped("translate --to memo8", "for all x: cons[x; x] = cons[x; NIL]").ok();
    assert_eq!(piped("run -d memo8 -", &translation).ok(), "0\n");
}

/// A form that is copied cannot be seen beforehand. `None` stands for a translation that must be undefined.
#[rstest]
#[case("(SETQ X 'OLD) (SETQ G (LAMBDA () X)) (SETQ X 'NEW) (RETURN (G))", None)]
#[case("(SETQ X 'OLD) (SETQ G (LAMBDA () (SETQ X 'NEW))) (G) (RETURN X)", None)]
#[case("(SETQ X 'OLD) (RETURN ((LAMBDA (H Y) (H)) (LAMBDA () X) (SETQ X 'NEW)))", None)]
#[case("(SETQ X 'OLD) (SETQ G (LIST (LAMBDA () X))) (SETQ X 'NEW) (RETURN ((CAR G)))", None)]
#[case("(SETQ X 'OLD) (SETQ G (LAMBDA () X)) (RETURN (G))", Some("OLD"))]
#[case("(SETQ G (LAMBDA (Y) Y)) (SETQ X 'NEW) (RETURN (G X))", Some("NEW"))]
#[case("(SETQ X '(A)) (SETQ X (MAPLIST X (LAMBDA (Y) (CAR X)))) (SETQ X (CAR X)) (RETURN X)", Some("A"))]
fn a_computed_form_never_copies_an_assigned_variable(
    #[case] statements: &str,
    #[case] value: Option<&str>,
    #[values("memo8", "linear")] to: &str,
) {
    let source = format!(
        "form = (PROG (X G) {statements})\neq[eval[subst[A; A; form]; NIL]; {}]",
        value.unwrap_or("NEW")
    );
    assert_eq!(piped("-", &source).ok(), "T\n");
    let translation = piped(&format!("translate --to {to} -"), &source).ok();
    assert_eq!(piped(&format!("-d {to} -"), translation).out.trim() == "undefined", value.is_none());
}

/// A new row of a table must not leave the translator or the 704 with a name that they do not know.
#[rstest]
fn each_built_in_function_is_carried_or_refused(
    #[values("translate --to memo8 -", "translate --to lisp15 -", "compile -")] command: &str,
) {
    let mut carried = 0;
    for subr in subrs(DialectName::Lisp.dialect()) {
        let made = piped(command, subr.example);
        if !made.err.is_empty() {
            made.fails(2, "cannot");
            continue;
        }
        let report = match command.split(' ').nth(2) {
            Some(to) => piped(&format!("test -d {to} -"), &made.out),
            None => piped("test --engine 704 -", subr.example),
        };
        assert!(report.out.contains("1 passed") || subr.example.contains("read[]"), "{}", subr.heading);
        carried += 1;
    }
    assert!(carried > 0);
}

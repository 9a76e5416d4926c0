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

/// A translation without the note at its head.
fn after_note(translation: &str) -> &str {
    translation.split_once("\n\n").unwrap().1.trim_end()
}

/// What a translation answers, decoded as its note says.
fn decoded(source: &str, to: &str, flags: &str) -> String {
    let translation = piped(&format!("translate --to {to} {flags} -"), source).ok();
    let note = translation.split("\n\n").next().unwrap().replace("\n#", "");
    let flags = note.split_once("Decode with").map_or("", |(_, flags)| flags.split('.').next().unwrap());
    piped(
        &format!("translate --decode --from {to} --to lisp {flags}"),
        piped(&format!("-d {to} -"), &translation).out,
    )
    .ok()
}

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
                assert!(
                    matches!(from, DialectName::Lisp15 | DialectName::Evalquote)
                        || ["floats", "`errorset`"].iter().any(|why| error.to_string().contains(why)),
                    "{to}: {error}"
                )
            }
        }
    }
}

#[rstest]
fn the_corpus_runs_as_data(
    #[files("../corpus/*/*")]
    #[exclude("lisp15$|deck$|/laws/|/checks|/course/")]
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
#[case::form_in_small_letters("linear", "binary", r#"eval[rest["x(rest,(QUOTE,AB))"]]"#)]
#[case::form_in_mixed_letters("linear", "lisp", r#"eval[rest["x(Combine,(QUOTE,A),(fIRST,(QUOTE,B)))"]]"#)]
#[case::symbol_in_small_letters("lisp", "memo8", "eval[cdr[(A, |cdr|, (QUOTE, (A, B)))]; NIL]")]
#[case::return_in_an_argument("lisp", "memo8", "prog[[v]; cons[return[A]; v]]")]
#[case::eval_until_defined("linear", "lisp", "g[x] = A\ng[eval]\neval = BC\nrest[eval]")]
#[case::variable_called_where("lisp", "memo8", "for all x, where: car[cons[x; where]] = x")]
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
#[case("f[x] = x + 0.5", "floats")]
#[case("[(1.0)]", "a whole number written as a float")]
#[case("trace[(FF)]", "`trace`")]
#[case("eval[cdr[(A, TRACE, NIL)]; NIL]", "`trace`")]
#[case("(defun inc (n) (+ n 1))", "`+` is not defined")]
#[case("(defun sq (n) \"doc\" (times n n))", "malformed")]
#[case("f[x] = prog[[]; go[NOWHERE]]", "no label NOWHERE")]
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
#[case::predicate_alone(
    "lisp",
    "lisp15",
    "p[x] = [atom[x] → F; T → null[cdr[x]]]",
    "p[x] = [atom[x] → NIL; T → null[cdr[x]]]"
)]
#[case::predicate_compared("lisp", "binary", "p[x] = atom[x]\np[A] = T", "p[x] = atom[x]\np[A] = 1")]
#[case::predicate_handed_on(
    "memo8",
    "lisp",
    "any[p; x] = [p[x] → A; 1 → B]\nany[λ[[y]; null[y]]; C]",
    "any[p; x] = [p[x] → A; T → B]\nany[λ[[y]; null[y]]; C]"
)]
#[case::sum_of_two(
    "lisp",
    "lisp15",
    "g[f] = f[1; 2]\ng[plus]",
    "# From lisp's library.\nplus[x; y] = x + y\n\ng[f] = f[1; 2]\ng[plus]"
)]
#[case::cannot_fail("memo8", "lisp", "k[x; y] = x\nk[A; first[(B)]]", "k[x; y] = x\nk[A; car[(B)]]")]
fn translations_are_plain(
    #[case] from: &str,
    #[case] to: &str,
    #[case] source: &str,
    #[case] expected: &str,
) {
    assert_eq!(after_note(&piped(&format!("translate --from {from} --to {to}"), source).ok()), expected);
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
        after_note(&plain).starts_with("# Every argument is evaluated") && plain.ends_with("k[A; car[B]]\n"),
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
        if made.status != 0 {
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

#[rstest]
fn effects_and_integers_are_kept(#[values("memo8", "linear", "binary", "lisp15")] to: &str) {
    proptest!(seeded(12), |(choices in prop::collection::vec(any::<u8>(), 300))| {
        let program = Maker::new(DialectName::Lisp, &choices).program_with_effects(false);
        prop_assert_eq!(decoded(&program, to, ""), piped("-", &program).ok(), "{}", program);
    });
}

#[rstest]
#[case::factorial("n! = (n = 0 → 1, T → n · (n − 1)!)\n25!")]
#[case::signs(
    "list[−7 / 2; 7 / −2; rem[−7; 2]; rem[7; −2]; 0 − 0; −0; 100 − 99; 99 − 100; abs[−3]; −5 · −5; 0 · −5; 1000 / 10]"
)]
#[case::powers("list[2^70; (−2)^3; (−2)^10; 0^0; 0^5; 1^100000000000000000001; (−1)^100000000000000000001]")]
#[case::undefined(
    "1 / 0\nrem[1; 0]\nA + 1\n[(NUMBER, 1)] + 1\ncar[12]\ncdr[12]\n[A < 1]\nplus[A]\nget[1; P]"
)]
#[case::numerals_are_atoms(
    "list[atom[1 + 1]; eq[1 + 1; 2]; eq[2; |2|]; numberp[(NUMBER, 1)]; numberp[car]; cons[A; 5]; equal[(1, 2); list[1; 1 + 1]]]"
)]
#[case::arithmetic_in_a_form("g[e] = eval[e; NIL]\ng[(PLUS, 1, (TIMES, 2, 3), 4)]")]
#[case::effects_in_a_form(
    "g[e] = eval[e; NIL]\ng[(PRINT, (PUT, (QUOTE, A), (QUOTE, P), (QUOTE, B)))]\nget[A; P]"
)]
#[case::numbers_stay_atoms("put[A; P; (1, 2.5)]\nget[A; P]\nget[1; P]")]
#[case::function_as_a_property("null[put[A; P; λ[[x]; put[x; P; B]]]]\nget[A; P][A]\nget[A; P]")]
#[case::printing("x = print[(PRINTED, A)]\nmaplist[(A, B); print]\nprog[[]; [F → print[C]]]\n[x]")]
#[case::an_undefined_item_changes_nothing("put[A; P; B]\nput[A; P; car[C]]\nget[A; P]")]
#[case::shared_variable("prog[[v; f]; f := λ[[]; v]; v := A; return[f[]]]")]
#[case::assigned_by_a_closure(
    "last[l] = prog[[v]; maplist[l; λ[[m]; v := car[m]]]; return[v]]\nlast[(A, B)]"
)]
#[case::shared_in_a_loop(
    "prog[[v; l]; L: v := cons[A; v]; l := cons[λ[[]; v]; l]; [null[cdr[l]] → go[L]]; return[cadr[l][]]]"
)]
#[case::assigned_before_the_call("λ[[v]; search[(A); λ[[l]; T]; λ[[l]; v]; v := B]][C]")]
#[case::locations(
    "twin[x] = cons[x; x]\nsame[x] = eq[car[x]; cdr[x]]\nlist[same[twin[(A)]]; same[((A), A)]; same[cons[list[A]; list[A]]]; print[(B)]]"
)]
fn what_only_lisp_has_is_carried(#[case] source: &str, #[values("memo8", "linear", "binary")] to: &str) {
    assert_eq!(decoded(source, to, ""), piped("-", source).out);
}

#[rstest]
fn the_input_is_a_part_of_the_translation(#[values("memo8", "linear", "binary")] to: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "(A, 7) 35\n(PLUS, 1, 2)").unwrap();
    let source = "cadr[read[]] + read[]\neval[read[]; NIL]\nread[]";
    assert_eq!(decoded(source, to, &format!("--input {:?}", file.path())), "42\n3\nundefined\n");
    piped(&format!("translate --to {to}"), "read[]").fails(0, "`--input FILE`");
}

#[test]
fn an_effect_that_is_lost_gets_a_warning() {
    piped("translate --to memo8", "car[put[A; P; B]] is undefined").fails(0, "is lost");
}

#[rstest]
#[case("--data --to memo8", "(12, NUMBER)", "(12,NUMBER)")]
#[case("--data --to memo8 --numbers numerals", "(-12, NUMBER)", "((NUMBER,MINUS,1,2),NUMBER*)")]
#[case("--data --to binary --printed", "(PRINTED · 1)", "(PRINTED*,1)")]
#[case("--decode --from memo8 --to lisp", "(NUMBER,1,2)", "(NUMBER, 1, 2)")]
#[case("--decode --from memo8 --to lisp --numbers numerals", "(A,NUMBER,1,2)", "(A · 12)")]
#[case("--decode --from memo8 --to lisp --printed", "(PRINTED,A,(B))", "A\n(B)")]
fn data_says_how_numbers_are_held(#[case] flags: &str, #[case] given: &str, #[case] expected: &str) {
    let run = piped(&format!("translate {flags}"), given);
    assert_eq!(run.err.contains("--numbers atoms"), !flags.contains("--numbers") && given.contains('1'));
    assert_eq!(run.ok().trim_end(), expected);
}

#[rstest]
fn what_is_no_numeral_is_not_decoded(
    #[values("(NUMBER)", "NUMBER", "(NUMBER,0,1)", "(NUMBER,MINUS,0)", "(NUMBER,12)")] line: &str,
) {
    piped("translate --decode --from memo8 --to lisp --numbers numerals", line).fails(2, "not the encoding");
}

#[rstest]
#[case::function("(DEFUN MY-F (X) (CAR X))\n(MAPLIST '(A B) 'MY-F)\n(MY-F '(C))")]
#[case::constant("(DEFINE MY-K (A B))\n(EVAL (CAR '(MY-K)) NIL)")]
#[case::variable(
    "(DEFUN G (FN MY-X) (PROG (Y) (SETQ Y MY-X) (RETURN (FN))))\n(G '(LAMBDA () (CONS MY-X Y)) 'A)"
)]
#[case::a_head_of_forms("setq[x] = car[x]\nsetq[(A)]\nmaplist[(B); SETQ]")]
#[case::shared_variable("prog[[v; f]; f := λ[[]; v]; v := A; return[f[]]]")]
fn a_name_in_a_constant_survives_a_change_of_form(
    #[case] source: &str,
    #[values("--form s", "--form m", "--recursive")] flag: &str,
) {
    let translation = piped(&format!("translate {flag}"), source).ok();
    assert_eq!(piped("-", &translation).ok(), piped("-", source).ok(), "{translation}");
}

#[rstest]
fn an_unbound_name_gains_no_value(
    #[values("star", "blank", "dash", "eof", "select[A; B]", "length[(A)]")] source: &str,
) {
    assert_eq!(piped("-d lisp15 -", piped("translate --to lisp15", source).ok()).out, "undefined\n");
}

#[rstest]
fn no_message_shows_an_inner_name(#[values("(CAR A)", "(SELECT 1)")] source: &str) {
    assert!(!piped("-d lisp15 -", source).fails(1, "error").err.contains("select_"));
}

const LAST: &str = "last[x] = [null[cdr[x]] → car[x]; T → last[cdr[x]]]";

#[test]
fn proper_lists_need_no_helpers() {
    let translation = piped("translate --to memo8 --lists", LAST).ok();
    assert_eq!(after_note(&translation), "last[x] = [null[rest[x]] → first[x]; 1 → last[rest[x]]]");
    let translation = piped("translate --to binary --lists", LAST).ok();
    assert_eq!(after_note(&translation), "last[x] = [rest[x] = NIL → first[x]; 1 → last[rest[x]]]");
    let translation = piped("translate --from memo8 --to lisp --lists", "f[x; y] = combine[x; y]").ok();
    assert_eq!(after_note(&translation), "f[x; y] = cons[x; y]");
    piped("translate --to memo8 --lists", "car[((A · B))]").fails(2, "dotted pair");
}

#[rstest]
fn proper_lists_keep_their_values(#[values("memo8", "linear", "binary")] to: &str) {
    let source = format!("{LAST}\nappend[list[last[((A, B), (C, (D)))]]; cdr[((E), NIL, F)]]");
    assert_eq!(decoded(&source, to, "--lists"), "((C, (D)), NIL, F)\n");
}

#[test]
fn one_function_is_translated_with_what_it_needs() {
    let source = "# Mine.\nf[x] = g[x; k]\nh[x] = x + 0.5\ng[x; y] = cons[x; y]\nk = A\nf[B]";
    let translation = piped("translate --to binary --function f", source).ok();
    assert_eq!(after_note(&translation), "# Mine.\nf[x] = g[x; k]\ng[x; y] = combine[x; y]\nk = A");
    piped("translate --to binary --function lsat", LAST).fails(2, "did you mean `last`");
}

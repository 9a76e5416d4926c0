//! `lisp704 mark`, and what else a teacher does with `test`.

use std::path::Path;

use rstest::rstest;
use serde_json::Value;

use crate::support::{Run, lisp704, piped};

const REVERSE: &str = "rev[x] = [null[x] → NIL; T → append[rev[cdr[x]]; list[car[x]]]]";

/// Runs a command in a folder that has these files.
fn among(files: &[(&str, &[u8])], arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(Path::new(name));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let mut command = std::process::Command::new(crate::support::PROGRAM);
    crate::support::finish(command.args(shlex::split(arguments).unwrap()).current_dir(folder.path()), b"")
}

fn objects(run: &Run) -> Vec<Value> {
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The checks that one submission passes, as a row of + and −, and its object.
fn marked(checks: &str, submission: &str, flags: &str) -> (String, Value) {
    let helper = "is_ok[x] = equal[x; (B, A)]";
    let files = [("c", checks.as_bytes()), ("s", submission.as_bytes()), ("h", helper.as_bytes())];
    let run = among(&files, &format!("mark --json --max-steps 100000 {flags} c s"));
    let object = objects(&run).pop().unwrap_or_else(|| panic!("{}", run.err));
    let sign = |check: &Value| if check["passed"] == true { '+' } else { '-' };
    let row: String = object["checks"].as_array().unwrap().iter().map(sign).collect();
    assert_eq!(run.status, i32::from(row.contains('-')));
    (row, object)
}

#[rstest]
#[case::right(REVERSE, "+++")]
#[case::empty("", "---")]
#[case::own_checks_count_for_nothing("rev[x] = x\nrev[A] = A\nrev[A] = B\nfor all x: rev[x] = x", "---")]
#[case::calls_the_teachers("rev[x] = model[x]", "---")]
#[case::reaches_it_as_data("rev[x] = apply[MODEL; list[x]]", "---")]
#[case::redefines_the_teachers("rev[x] = NIL\nmodel[x] = NIL", "---")]
#[case::redefines_what_that_uses("rev[x] = NIL\nappend[x; y] = NIL\nnull[x] = T", "---")]
#[case::has_a_helper_of_that_name(
    "model[x; y] = [null[x] → y; T → model[cdr[x]; cons[car[x]; y]]]\nrev[x] = model[x; NIL]",
    "+++"
)]
#[case::loops("rev[x] = rev[x]", "---")]
#[case::prints_without_end("rev[x] = rev[print[x]]\nrev[A]", "---")]
#[case::loops_outside_its_functions(&format!("f[x] = f[x]\nf[A]\nc = f[A]\nf[B]\n{REVERSE}"), "+++")]
fn a_submission_decides_only_its_own_marks(
    #[case] submission: &str,
    #[case] row: &str,
    #[values("lisp", "lisp15")] dialect: &str,
) {
    let model = REVERSE.replace("rev[", "model[");
    let checks = format!("{model}\nrev[(A, B)] = (B, A)\nfor all x: rev[x] = model[x]\nrev[A] is undefined");
    assert_eq!(marked(&checks, submission, &format!("-d {dialect}")).0, row);
}

#[test]
fn a_submission_cannot_change_the_teachers_truth() {
    let checks = "(DEFUN MODEL (X) (COND ((ATOM X) X) (T (CAR X))))\nfor all x: g[x] = model[x]";
    assert_eq!(marked(checks, "(DEFUN G (X) (COND ((ATOM X) X)))\ncset[T; NIL]", "-d lisp15").0, "-");
}

#[test]
fn the_teacher_keeps_the_systems_constants() {
    assert_eq!(
        marked("sign[] = dollar\n[f[]] = list[sign[]]", "f[] = ($)\ncset[DOLLAR; A]", "-d lisp15").0,
        "+"
    );
}

#[test]
fn a_teachers_function_in_quotation_gets_a_warning() {
    among(&[("c", b"own[x] = x\nf[(A)] = maplist[(A); OWN]"), ("s", b"")], "mark c s")
        .fails(1, "will not find `own`");
}

#[test]
fn the_teachers_definitions_are_no_properties() {
    let checks = "(DEFINE ((MODEL (LAMBDA (X) (CAR X)))))\nf[(A B)] = model[(A B)]";
    assert_eq!(marked(checks, "(DEFUN F (X) (CAR X))", "-d lisp15").0, "+");
    assert_eq!(marked(checks, "f[x] = apply[get[MODEL; EXPR]; list[x]; NIL]", "-d lisp15").0, "-");
    assert_eq!(marked(checks, "f[x] = B\ndeflist[((MODEL (LAMBDA (X) 'B))); EXPR]", "-d lisp15").0, "-");
}

#[rstest]
#[case("", "", "++")]
#[case("", "--require append", "--")]
#[case("saved = append\nappend = saved", "--require append", "--")]
#[case("append[x; y] = y", "", "-+")]
#[case("append[x; y] = y", "--require append", "--")]
#[case("append[x; y] = [null[x] → y; T → cons[car[x]; append[cdr[x]; y]]]", "--require append", "++")]
fn the_library_stands_in_unless_a_function_is_required(
    #[case] submission: &str,
    #[case] flags: &str,
    #[case] row: &str,
) {
    let checks = "twice[x] = append[x; x]\nappend[(A); (B)] = (A, B)\ntwice[(A)] = (A, A)";
    assert_eq!(marked(checks, submission, flags).0, row);
}

#[rstest]
#[case("f[x] = [is_ok[x] → x; T → (B, A)]", "+")]
#[case("f[x] = x\nis_ok[x] = T", "-")]
fn a_shared_helper_can_be_used_and_not_changed(#[case] submission: &str, #[case] row: &str) {
    assert_eq!(marked("is_ok[f[(A)]] = T", submission, "--with h").0, row);
}

#[test]
fn a_check_has_a_weight_and_a_bound() {
    let run = lisp704("mark --json --require reverse,last corpus/class/checks.lisp corpus/class");
    let scores: Vec<_> =
        objects(&run).iter().map(|it| (it["score"].as_u64(), it["out_of"].as_u64())).collect();
    assert_eq!(scores, [3, 7, 6, 8].map(|score| (Some(score), Some(8))));
    assert!(objects(&run)[2]["checks"][2]["reason"].as_str().unwrap().contains("1000 are allowed"));
}

#[rstest]
#[case("A = A #: wieght 2", "did you mean `weight`")]
#[case("A = A #: weight -1", "a whole number")]
#[case("A = A #: steps 1,000", "no term")]
#[case("#: weight 2\nf[x] = x\nA = A", "belong to no check")]
#[case("for all x: f[x] = x #: steps 5", "each of its variables has a range")]
#[case("f[x] = x", "nothing to check")]
#[case("f[A = A", "c:1")]
fn faulty_checks_mark_nobody(#[case] checks: &str, #[case] message: &str) {
    assert_eq!(among(&[("c", checks.as_bytes()), ("s", b"")], "mark c s").fails(2, message).out, "");
}

#[test]
fn whatever_is_handed_in_gets_a_row() {
    let utf16: Vec<u8> = "\u{feff}f[x] = [T → x]".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(&str, &[u8]); 7] = [
        ("in/c.lisp", b"f[A] = A"),
        ("in/a.lisp", &utf16),
        ("in/b.lisp", b"f[x] = x\ng[x] = car[x"),
        ("in/d.lisp", b"\x7fELF\0\0\0\x01\xff"),
        ("in/e.lisp", b"f[x] = grow[x]\ngrow[x] = grow[list[x; x; x; x]]"),
        ("in/f.lisp", b"f[x] = cons[f[x]; x]"),
        ("in/notes.txt", b""),
    ];
    let run =
        among(&files, "mark --json in/c.lisp in lost.lisp").fails(1, "notes.txt has no dialect's ending");
    let reason = |object: &Value| object["checks"][0]["reason"].as_str().unwrap_or("passed").to_owned();
    let expected = ["passed", "in line 2", "cannot be read", "storage exhausted", "depth", "cannot be read"];
    assert_eq!(objects(&run).len(), expected.len());
    for (object, words) in objects(&run).iter().zip(expected) {
        assert!(reason(object).contains(words), "{object}");
    }
}

#[test]
fn no_cell_is_a_formula() {
    let files: [(&str, &[u8]); 4] =
        [("c", b"-1 = f[]"), ("=1+1", b"f[] = -1"), (" @a;=b", b""), ("a,\"b\"", b"")];
    let run = among(&files, r#"mark --csv c =1+1 ' @a;=b' 'a,"b"'"#);
    let rows = [
        r#""source","passed","failed","score","out_of","check 1""#,
        r#""'=1+1",1,0,1,1,1"#,
        r#""' @a;=b",0,1,0,1,0"#,
        r#""a,""b""",0,1,0,1,0"#,
    ];
    assert_eq!(Vec::from_iter(run.out.lines()), rows);
}

#[test]
fn feedback_shows_neither_the_teachers_text_nor_flags() {
    let checks = "model[x] = cons[SECRET; car[x]]\nf[A] = model[A]\ng[A] = A";
    let run = among(&[("c", checks.as_bytes()), ("s", b"f[x] = x\ng[x] = g[x]")], "mark --max-steps 999 c s");
    assert!(run.out.contains("car of the atom A") && run.out.contains("in line 2, the limit"), "{}", run.out);
    assert!(!run.out.contains("SECRET") && !run.out.contains("--"), "{}", run.out);
}

#[test]
fn a_teacher_who_forgets_to_require_is_told() {
    lisp704("mark corpus/class/checks.lisp corpus/class/deep.lisp").fails(0, "give `--require reverse`");
}

#[rstest]
#[case("test in -e 'f[A] = A'", "1 passed, 1 failed, in 2 sources")]
#[case("test -e 'f[A] = A' in/a.lisp in/b.lisp", "1 passed, 1 failed, in 2 sources")]
#[case("test in/a.lisp -e 'f[A] = B' in/b.lisp -e 'f[A] = A'", "2 passed, 0 failed, in 2 sources")]
#[case("test --with h in -e 'g[A] = A'", "1 passed, 1 failed, in 2 sources")]
fn a_text_is_tried_with_each_file(#[case] arguments: &str, #[case] tally: &str) {
    let run =
        among(&[("in/a.lisp", b"f[x] = B"), ("in/b.lisp", b"f[x] = x"), ("h", b"g[x] = f[x]")], arguments);
    assert_eq!(run.out.trim(), tally);
    assert_eq!(run.err.contains("that was with in/a.lisp"), run.status == 1, "{}", run.err);
}

#[rstest]
fn test_goes_on_after_a_limit(#[values("auto", "704")] engine: &str) {
    let source = "f[x] = cons[f[x]; x]\nf[A] = A\ncar[(A)] = A\nf[B] = A\ncdr[(A)] = A\ncons[A; B] = (A · B)";
    let run = piped(&format!("test --max-steps 99999 --engine {engine} -"), source).fails(3, "actual: NIL");
    assert_eq!(run.out, "2 passed, 3 failed, in 1 source\n");
}

#[rstest]
#[case("lisp", "f[x] = [atom[x] → A; null[cdr[x]] → B; T → C]\ng[x] = x\nf[(A)]\nf[A] = A\nf[(A, B)] = C", &["1:22: no check reached the clause `null[cdr[x]] → B` of `f`", "2:1: no check reached `g`", "2 of 4"])]
#[case("lisp", "g[x] = x\nf[x] = [atom[x] → g[x]; T → C]\nfor all x: f[x] = f[x]", &["3 of 3"])]
#[case("lisp15", "(DEFUN F (X) (COND ((ATOM X) X) (X X) (T X)))\nf[(A)] = (A)", &["clause `atom[x] → x`", "clause `T → x`", "1 of 3"])]
#[case("memo8", "k[x; y] = [atom[x] → x; 1 → y]\nf[x] = k[x; [atom[x] → B; 1 → C]]\nf[A] = A", &["`1 → y`", "`atom[x] → B`", "`1 → C`", "1 of 4"])]
fn coverage_lists_the_clauses_that_no_check_reached(
    #[case] dialect: &str,
    #[case] source: &str,
    #[case] lines: &[&str],
    #[values("interpret", "compile")] engine: &str,
) {
    let out = piped(&format!("test --coverage --cases 50 --engine {engine} -d {dialect} -"), source).ok();
    assert_eq!(out.lines().count(), lines.len() + 1, "{out}");
    assert!(out.lines().zip(lines).all(|(line, words)| line.contains(words)), "{out}");
}

#[rstest]
#[case("f[x] = x\nf[y] = A\nA = A", Some("replaces the definition in line 1"))]
#[case("(DEFUN F (X) X)\n(DEFINE F (LAMBDA (X) X))\nA = A", Some("defined a second time"))]
#[case("f[x] = x\nf[y] = A  # on purpose\nA = A", None)]
#[case("append[x; y] = y\nA = A", None)]
#[case("last[x] = x\nlsat[NIL] is undefined", Some("did you mean `last`"))]
#[case("f[x] = cra[x]\nf[A] is undefined", Some("`cra` is defined nowhere"))]
#[case("car[NIL] is undefined", None)]
#[case("f[x] = [x = (A) → B; T → C]\nA = A", Some("`equal[x; (A)]`"))]
#[case("(DEFUN F (X) (EQ '(A) X))\nA = A", Some("never true"))]
#[case("f[x] = [x = NIL → B; equal[x; (A)] → C]\nA = A", None)]
fn a_silent_mistake_gets_a_warning(
    #[case] source: &str,
    #[case] warning: Option<&str>,
    #[values("auto", "704")] engine: &str,
) {
    let run = piped(&format!("test --engine {engine} -"), source).fails(0, warning.unwrap_or_default());
    assert_eq!(run.err.matches("warning").count(), usize::from(warning.is_some()), "{}", run.err);
}

#[test]
fn checks_with_a_mistake_in_one_packet_are_refused() {
    let checks = "       TEST  A\nCAR ((A)))\nf[A] = A\nSTOP)))\n       TEST  B\nf[B] = B\nSTOP)))";
    among(&[("c", checks.as_bytes()), ("s", b"f[x] = x")], "mark -d lisp15 c s").fails(2, "closes nothing");
}

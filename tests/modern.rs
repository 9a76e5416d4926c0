//! Translations into Common Lisp and Scheme print what their sources do. All but the first tests need
//! `sbcl` and `chezscheme`, and are run by `cargo test --test whole -- --ignored modern`.

use std::path::PathBuf;
use std::process::Command;

use lisp704::DialectName;
use proptest::prelude::*;
use rstest::{Context, rstest};

use crate::support::random::Maker;
use crate::support::{finish, lisp704, piped, seeded};

#[rstest]
#[case::flowchart_to_common_lisp("--to common-lisp corpus/lisp/flowchart.lisp")]
#[case::flowchart_to_scheme("--to scheme corpus/lisp/flowchart.lisp")]
#[case::delays_to_scheme("--to scheme corpus/memo8/examples.memo8 --function both,either")]
#[case::strings_to_common_lisp("--to common-lisp corpus/linear/strings.linear")]
#[case::dynamic_to_common_lisp(
    "--to common-lisp -d lisp15 -e '(DEFUN WHOSE () OWNER)' -e '(DEFUN ASK (OWNER Y) (CONS Y (WHOSE)))'"
)]
fn translations(#[case] arguments: &str, #[context] context: Context) {
    insta::assert_snapshot!(context.description.unwrap(), lisp704(&format!("translate {arguments}")).ok());
}

#[rstest]
#[case("--to scheme -d lisp15 -e 'car[(A)]'", "except to common-lisp")]
#[case("--to scheme --form s -e 'car[(A)]'", "no form to choose")]
#[case("--to scheme --data -e A", "no encoding")]
#[case("--to common-lisp -e 'trace[(FF)]'", "`trace` cannot")]
#[case("--to common-lisp -d lisp15 -e '(REMOB (QUOTE A))'", "`remob` cannot")]
fn refusals(#[case] arguments: &str, #[case] reason: &str) {
    lisp704(&format!("translate {arguments}")).fails(2, reason);
}

/// The source's translation must print just what the source does, and complain of nothing.
fn agrees(from: DialectName, to: &str, source: &str, input: &str) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    let (original, script) = (folder.path().join("source"), folder.path().join("script"));
    let without_laws: Vec<&str> = source.lines().filter(|line| !line.starts_with("for all")).collect();
    std::fs::write(&original, without_laws.join("\n")).unwrap();
    let expected = piped(&format!("run --ascii -d {from} {original:?}"), input);
    assert!(expected.status <= 1, "{}", expected.err);
    let translation = piped(&format!("translate --from {from} --to {to}"), source).ok();
    std::fs::write(&script, &translation).unwrap();
    let program = if to == "scheme" { "chezscheme" } else { "sbcl" };
    let run = finish(Command::new(program).arg("--script").arg(script), input.as_bytes());
    // Chez Scheme warns of a call that has the wrong number of arguments, which the source has too.
    let complains = run.err.lines().any(|line| !line.starts_with("Warning in compile"));
    if (run.status, &run.out, complains) == (0, &expected.out, false) {
        return Ok(());
    }
    Err(format!("{source}\n{translation}\nexpected\n{}\nbut got\n{}{}", expected.out, run.out, run.err))
}

#[track_caller]
fn assert_agrees(from: DialectName, to: &str, source: &str, input: &str) {
    if let Err(report) = agrees(from, to, source, input) {
        panic!("{report}");
    }
}

#[rstest]
#[ignore = "needs sbcl and chezscheme"]
fn the_corpus_prints_the_same(
    // The first two count on errorset, and a deck is not translated.
    #[files("../corpus/*/*")]
    #[exclude("circles|system|deck$")]
    file: PathBuf,
) {
    let (from, source) = (DialectName::of_file(&file).unwrap(), std::fs::read_to_string(&file).unwrap());
    assert_agrees(from, "common-lisp", &source, "");
    if from != DialectName::Lisp15 {
        assert_agrees(from, "scheme", &source, "");
    }
}

#[rstest]
#[ignore = "needs sbcl and chezscheme"]
fn random_programs_print_the_same(
    #[values("lisp", "memo8", "linear", "binary")] from: DialectName,
    #[values("common-lisp", "scheme")] to: &str,
    #[values(false, true)] is_universal: bool,
) {
    proptest!(seeded(25), |(choices in prop::collection::vec(any::<u8>(), 400))| {
        let mut maker = Maker::new(from, &choices);
        let program = if is_universal { maker.universal_program() } else { maker.program() };
        agrees(from, to, &program, "").map_err(TestCaseError::fail)?;
    });
}

#[rstest]
#[ignore = "needs sbcl and chezscheme"]
fn random_effects_print_the_same(#[values("common-lisp", "scheme")] to: &str) {
    proptest!(seeded(40), |(choices in prop::collection::vec(any::<u8>(), 400))| {
        let program = Maker::new(DialectName::Lisp, &choices).program_with_effects(true);
        agrees(DialectName::Lisp, to, &program, "(A, B) 5 C (D . 7) E F G H").map_err(TestCaseError::fail)?;
    });
}

#[rstest]
#[ignore = "needs sbcl"]
fn random_programs_of_lisp15_print_the_same(#[values(false, true)] is_universal: bool) {
    proptest!(seeded(25), |(choices in prop::collection::vec(any::<u8>(), 400))| {
        let mut maker = Maker::new(DialectName::Lisp15, &choices);
        let program = if is_universal { maker.universal_program() } else { maker.program() };
        agrees(DialectName::Lisp15, "common-lisp", &program, "").map_err(TestCaseError::fail)?;
    });
}

#[rstest]
#[case::reserved_names(
    "lisp",
    "if[t; nil; list] = list[t; nil]\nlet[define; else; pi] = cons[define; cons[else; pi]]\nshow[quote] = if[quote; let[A; B; C]; cons]
     show[D]\nlength[x] = reverse[x]\nreverse[x] = MINE\nlength[(A)]\nfeatures = (A)\n[features]\nlast[(A)]\nvector[A]\npi"
)]
#[case::one_name_space(
    "lisp",
    "f[x] = cons[x; x]\ng[f; cadr] = f[cadr]\ng[f; A]\nh = f\nh[B]\nh = (C)\n[h]\nk[car] = car[car]\nk[(A)]\nlabel[f; λ[[x]; x]][f[A]]"
)]
#[case::nil_is_not_false(
    "lisp",
    "[NIL → A; T → B]\ncar[NIL]\ncadr[(A)]\nnull[F]\nlist[atom[NIL]; null[T]]\n[(T, F, NIL)]\natom[car]\n[car]"
)]
#[case::null_is_not_nil(
    "memo8",
    "null[NIL]\n[(NIL,,⋀,T,1,007)]\natom[⋀]\natom[NIL]\n[(⋀)]\n[T → A]\n[⋀ → A; 1 → B]\ncombine[A; NIL]"
)]
#[case::nil_is_an_atom("binary", "[(A,NIL)]\natom[NIL]\nfirst[NIL]\n[(NIL,(0,F))]")]
#[case::characters(
    "linear",
    "[\"a\\\"\\\\\\n λ\"]\nrest[A]\nchar[⋀]\ncombine[\"É\"; \"É\"]\n[\"1\" → A]\n[AB = AB]\neval[rest[\"x(rest,(QUOTE,AB))\"]]"
)]
#[case::odd_atoms(
    "lisp",
    "[(|a b|, A B, |1|, ||, |\\||, A+B, 1+, -, |.|, A., #, :K, É, +I)]\n[|A+B|]\n[APPLE PIE]"
)]
#[case::blank_notation("memo8", "(QUOTE (A () (B C)))\n(QUOTE (()))")]
#[case::numbers(
    "lisp",
    "−7 / 2\nrem[−7; 2]\n2^100\n2^−1\n(−8)^0.5\n0 · 1.5\n1 / 0\n1.0 / 0\n[1 = 1.0]\n[(1)] = (1.0)\n1e16\n1e15\n0.0001\n0.00001\n1.5e300 · 1.5e300
     rem[5.5; 2]\nA + 1\nplus[A]\nplus[]\n[2^80 = 2^80]\nmaplist[(1, 2); λ[[l]; apply[times; l]]]\n[2 ≤ 2]\nnumberp[A]\n−0.0"
)]
#[case::failed_definitions(
    "lisp",
    "x = (A)\nx = car[A]\n[x]\ny = car[A]\n[y]\nf[A]\nf[x] = x\nf[A]\nf[A; B]\ncar[A; B]\n(+ 1 2)\n(COND A)\ngo[L]\nB"
)]
#[case::order_of_effects(
    "lisp",
    "cons[print[A]; print[B]]\nlist[get[A; P]; put[A; P; 1]; get[A; P]]\ncons[print[C]; car[A]]\nprog[[]; car[A]; return[B]]\nget[NIL; P]\nget[1; P]"
)]
#[case::shared_variable(
    "lisp",
    "counter[] = prog[[n]; n := 0; return[λ[[]; n := n + 1]]]\nc = counter[]\nlist[c[]; c[]; counter[][]]"
)]
#[case::tail_calls(
    "lisp",
    "even[n] = n = 0 ∨ odd[n − 1]\nodd[n] = n ≠ 0 ∧ even[n − 1]\neven[100000001]\nvia[f; n] = [n = 0 → DONE; T → f[f; n − 1]]\nvia[via; 100000000]"
)]
#[case::deep_recursion("lisp", "count[n] = [n = 0 → 0; T → 1 + count[n − 1]]\ncount[1000000]")]
#[case::delayed_once(
    "memo8",
    "k[x; y] = x\nspin[x] = spin[x]\nk[A; spin[B]]\npick[p; x] = [p → [x = x → x]; 1 → B]
     deep[l; p] = [null[l] → A; 1 → pick[p; deep[rest[l]; p]]]\ndeep[(A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A,A); 1]"
)]
#[case::reading("lisp", "read[]\nread[]\nread[] + 1\neval[read[]; NIL]\nread[]\nread[]\nread[]")]
#[ignore = "needs sbcl and chezscheme"]
fn awkward_programs_print_the_same(
    #[case] from: DialectName,
    #[case] source: &str,
    #[values("common-lisp", "scheme")] to: &str,
) {
    assert_agrees(from, to, source, "(a, APPLE PIE . 2.5)\n(B C) 41\n(CONS (PLUS 1 2) 'NIL) |a b| NIL");
}

#[rstest]
#[case::dynamic_scope(
    "(DEFUN PEEK () X)\n(DEFUN CALL (X FN) (FN))\n((LAMBDA (X) (CALL 'IN '(LAMBDA () X))) 'OUT)\n((LAMBDA (X) (CALL 'IN (FUNCTION PEEK))) 'OUT)\n(PEEK)"
)]
#[case::closure_assigns(
    "(DEFUN SEE () N)\n(DEFUN RUN (N FN) (FN))\n(PROG (N) (SETQ N 1) (RUN 5 (FUNCTION (LAMBDA () (SETQ N (ADD1 N))))) (RETURN (SEE)))"
)]
#[case::truth(
    "(OR 'A 'B)\n(OR NIL 'B)\n(AND 'A 'B)\n(CAR NIL)\n(COND (NIL 1))\n(EQ F NIL)\n(MEMBER 'A '(B A))\n(MAPCAR '(1 2) 'ADD1)"
)]
#[case::any_name("((LAMBDA (+ 2 T) (+ 2 T)) 'CONS 'A 'B)\n(DEFUN IF (LIST) (CAR LIST))\n(IF '(A))")]
#[case::defined_while_running(
    "(DEFUN G () 1)\n(DEFUN H () (G))\n(H)\n(NULL (DEFINE (LIST (LIST 'G '(LAMBDA () 2)))))\n(H)\n(GET 'H 'EXPR)\n(CSETQ K 3)\n(SETQ K (ADD1 K))\n(LIST K)"
)]
#[case::words(
    "(LIST (LOGAND -5 3) (LOGOR -4 1) (LOGXOR -1 -3) (LOGAND) (EXPT -1 -3) (EXPT 2 -1) (LEFTSHIFT -7 -1))\n(LITER '(A))"
)]
#[case::a_long_loop(
    "(DEFUN DOWN (N) (COND ((ZEROP N) (SEE)) (T (DOWN (SUB1 N)))))\n(DEFUN SEE () N)\n(DOWN 1000000)"
)]
#[case::characters(
    "(PROG () (CLEARBUFF) (PACK 'O) (PACK 7) (RETURN (INTERN (MKNAM))))\n(PROG () (PRIN1 LPAR) (PRIN1 'A) (TERPRI))\n(UNPACK 'A1)\n(GENSYM)"
)]
#[ignore = "needs sbcl"]
fn awkward_programs_of_lisp15_print_the_same(#[case] source: &str) {
    assert_agrees(DialectName::Lisp15, "common-lisp", source, "");
}

#[test]
#[ignore = "needs sbcl"]
fn printing_a_circle_stops_the_run() {
    let source = "(PROG (X) (SETQ X (LIST 'A)) (RETURN (RPLACD X X)))";
    let script = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &script,
        piped("translate -d lisp15 --to common-lisp", format!("(CAR '(A))\n{source}\n(CAR '(B))")).ok(),
    )
    .unwrap();
    let run = finish(Command::new("sbcl").arg("--script").arg(script.path()), b"");
    assert_eq!((run.status, run.out.as_str()), (3, "A\n"));
}

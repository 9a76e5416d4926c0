//! `check` finds what is wrong, and only that.

use lisp704::{DialectName, Options, Outcome};
use proptest::prelude::*;
use rstest::rstest;
use serde_json::Value;

use crate::support::random::Maker;
use crate::support::{lisp704, outcomes, piped, seeded};

/// Each finding as "error 1:6 message", and the status.
fn findings(flags: &str, source: &str) -> (Vec<String>, i32) {
    let run = piped(&format!("check --json {flags} -"), source);
    let line = |line: &str| {
        let own: Value = serde_json::from_str(line).unwrap();
        let [severity, message] = ["severity", "message"].map(|name| own[name].as_str().unwrap());
        format!("{severity} {}:{} {message}", own["line"], own["column"])
    };
    (run.out.lines().map(line).collect(), run.status)
}

#[rstest]
#[case::unbound("", "f[x] = [atom[x] → x; T → apend[x; x]]", "error 1:26 the name `apend` is unbound")]
#[case::in_a_form("", "(DEFUN, F, (X), (APEND, X, X))", "error 1:18 the name `apend` is unbound")]
#[case::in_a_law("", "for all x: append[x; z] = x", "error 1:22 the name `z` is unbound")]
#[case::callers_variable("", "f[] = y\ng[y] = cons[y; f[]]", "error 1:7 the name `y` is unbound")]
#[case::above_its_definition("", "f[A]\nf[x] = x", "error 1:1 `f` is still unbound here")]
#[case::too_few("", "g[x; y] = cons[x; y]\nf[x] = g[x]", "error 2:8 `g` takes 2 arguments, but is given 1")]
#[case::library("", "f[x] = append[x]", "error 1:8 `append` takes 2")]
#[case::elementary("-d binary", "f[x] = rest[x; x]", "error 1:8 `rest` takes 1")]
#[case::label("", "f = label[g; λ[[x]; g[x; x]]]", "error 1:21 `g` takes 1")]
#[case::own_append("", "append[x] = x\nf[x] = append[x; x]", "error 2:8 `append` takes 1")]
#[case::after_t("", "f[x] = [T → x; atom[x] → A]", "warning 1:16 this clause is never reached")]
#[case::after_1("-d memo8", "f[x] = [1 → x; atom[x] → A]", "warning 1:16 this clause is never reached")]
#[case::cond("-d lisp15", "(DEFUN F (X) (COND (T X) ((ATOM X) 1)))", "warning 1:27 this clause")]
#[case::no_label("", "f[x] = prog[[]; L: print[x]; go[M]]", "error 1:30 there is no label M")]
#[case::constant("", "f[x] = cons[x; car[cdr[(A)]]]", "error 1:16 car of the atom NIL")]
#[case::in_an_equation("", "car[A] = B", "error 1:1 car of the atom A")]
#[case::null_string("-d linear", "f[x] = combine[first[⋀]; x]", "error 1:16 first of the null string")]
#[case::one_constant("-d memo8", "f[x] = combine[x; A]", "error 1:8 combine onto the atom A")]
#[case::strict("--strict", "f[x] = eq[(A); x]", "error 1:8 equality is defined for atoms only")]
#[case::unused("", "f[x; y] = x", "warning 1:6 the variable `y` is never used")]
#[case::only_assigned("", "f[] = prog[[a]; a := B]", "warning 1:13 the variable `a` is never used")]
#[case::deck("-d evalquote", "DEFINE (((G (LAMBDA (X) (H X)))))", "warning 1:26 the name `h` is unbound")]
fn it_finds(#[case] flags: &str, #[case] source: &str, #[case] finding: &str) {
    let (all, status) = findings(flags, source);
    assert!(all.iter().any(|own| own.starts_with(finding)), "{all:?}");
    assert_eq!(status, i32::from(finding.starts_with("error")), "{all:?}");
}

#[rstest]
#[case::endless("", "spin[x] = spin[x]\nspin[A]")]
#[case::defined_below("", "f[x] = g[x]\ng[x] = x\nf[A]")]
#[case::functional_argument("", "f[g; x] = g[x; x]\nmaplist[(A); λ[[y]; B]]")]
#[case::a_variable_hides_a_function("", "f[append] = append[A]")]
#[case::claim("", "car[A] is undefined\nnothing[A] is undefined")]
#[case::demonstration("", "[F ∧ car[A]] = F\n[T → A; T → car[A]] = A")]
#[case::underscore("", "f[x; y_] = x")]
#[case::on_purpose("", "f[x] = cons[x; car[A]]  # on purpose")]
#[case::dynamic("-d lisp15", "f[] = y\ng[y] = f[]\ng[B]")]
#[case::defined_while_running("-d lisp15", "f[x] = zork[x]\ndefine[list[list[ZORK; (LAMBDA (X) X)]]]")]
#[case::globals("-d lisp15", "(CSETQ A 1)\n(SETQ B 2)\nCSET (C 3)\n(DEFUN F () (LIST A B C CURCHAR))")]
#[case::fexpr("-d lisp15", "DEFLIST (((Q (LAMBDA (L A) (CONS L A)))) FEXPR)\n(Q (NO SUCH) (CAR 'A))")]
#[case::lenient("-d lisp15 --lenient", "(CAR NIL)\n(CONS 'A)")]
fn it_does_not_cry_wolf(#[case] flags: &str, #[case] source: &str) {
    assert_eq!(findings(flags, source), (Vec::new(), 0));
}

#[test]
fn the_corpus_is_clean() {
    assert_eq!(lisp704("check --json corpus").ok(), "");
}

#[test]
fn an_item_that_cannot_be_read_hides_no_other_fault_and_causes_none() {
    let (all, status) = findings("", "f[x] = [atom[x\ng[x] = f[cons[x; z]]");
    assert_eq!(all, ["error 1:13 this `[` is never closed", "error 2:18 the name `z` is unbound"]);
    assert_eq!(status, 2);
}

#[test]
fn sources_share_their_definitions_and_a_hint_names_the_nearest() {
    lisp704("check -e 'f[x] = walk[x]' -e 'walk[x] = x'").ok();
    lisp704("check -e 'f[x] = wlak[x]' -e 'walk[x] = x'").fails(1, "did you mean `walk`?");
    lisp704("check -e 'f[] = prog[[]; NEXT: go[NETX]]'").fails(1, "did you mean `NEXT`?");
}

#[rstest]
fn what_has_a_value_has_no_unbound_name(
    #[values("lisp", "memo8", "linear", "binary", "lisp15")] dialect: DialectName,
) {
    proptest!(seeded(60), |(choices in prop::collection::vec(any::<u8>(), 400))| {
        let mut maker = Maker::new(dialect, &choices);
        let program = if dialect == DialectName::Lisp15 { maker.manual_program() } else { maker.program() };
        let mut options = Options::default();
        options.limits.steps = Some(100_000);
        let report = lisp704_faults::check(dialect, &options, &[("source", &program)]).unwrap();
        let is_unbound = |message: &str| message.contains("unbound");
        let fails_so = outcomes(dialect, &program, &options).iter().any(|own| matches!(own, Outcome::Limit(..)) || own.diagnostic().is_some_and(|why| is_unbound(&why.message)));
        let is_foreseen = report.findings.iter().any(|own| is_unbound(&own.message));
        prop_assert!(fails_so || !is_foreseen, "{:?}\n{}", report.findings, program);
    });
}

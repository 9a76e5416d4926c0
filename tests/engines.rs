//! The engine never changes an answer.

use lisp704::core::Engine;
use lisp704::{DialectName, Options};
use proptest::prelude::*;
use rstest::rstest;

use crate::support::random::Maker;
use crate::support::{lisp704, outcomes, piped, said, seeded};

#[rstest]
fn random_programs_agree(#[values("lisp", "memo8", "linear", "binary", "lisp15")] dialect: DialectName) {
    proptest!(seeded(40), |(choices in prop::collection::vec(any::<u8>(), 400), gc_stress: bool)| {
        let program = Maker::new(dialect, &choices).program();
        let answers = |engine, gc_stress| {
            let mut options = Options::default();
            (options.engine, options.gc_stress, options.free) = (engine, gc_stress, Some(3000));
            outcomes(dialect, &program, &options).iter().map(said).collect::<Vec<_>>()
        };
        prop_assert_eq!(answers(Engine::Interpret, false), answers(Engine::Compile, gc_stress), "{}", program);
    });
}

const COUNT: &str = "count[n] = [n = 0 → NIL; T → cons[A; count[n − 1]]]\nlength[l] = [null[l] → 0; T → 1 + length[cdr[l]]]\n";

#[rstest]
#[case::a_million_deep("length[count[1000000]]", "1000000\n")]
#[case::tail_calls("even[n] = n = 0 ∨ odd[n − 1]\nodd[n] = n ≠ 0 ∧ even[n − 1]\neven[6000001]", "F\n")]
#[case::redefinition("f[] = A\ng[n] = [n = 0 → f[]; T → g[n − 1]]\ng[100000]\nf[] = B\ng[100000]", "A\nB\n")]
#[case::closures_outlive_reclamations(
    "keep[x] = λ[[]; x]\nk = keep[count[2]]\nlength[count[100000]]\nk[]",
    "100000\n(A, A)\n"
)]
#[case::through_eval("f[n] = [n = 0 → DONE; T → eval[list[F; n − 1]; list[list[F; f]]]]\nf[20000]", "DONE\n")]
fn hard_cases_agree(
    #[case] source: &str,
    #[case] expected: &str,
    #[values("interpret", "compile", "auto")] engine: &str,
) {
    assert_eq!(piped(&format!("--engine {engine} -"), format!("{COUNT}{source}")).ok(), expected);
}

#[test]
fn a_long_chain_of_delayed_arguments_is_forced() {
    let source = "double[x] = [null[x] → ⋀; 1 → combine[A; combine[A; double[rest[x]]]]]
        grow[n; x] = [null[n] → x; 1 → grow[rest[n]; double[x]]]
        chain[l; x; p] = [null[l] → [p → x; 1 → ⋀]; 1 → chain[rest[l]; first[combine[x; ⋀]]; p]]
        chain[grow[(I,I,I,I,I,I,I,I,I,I,I,I,I,I,I,I,I,I); (A)]; B; 1]";
    for engine in ["interpret", "compile"] {
        assert_eq!(piped(&format!("-d memo8 --engine {engine} -"), source).ok(), "B\n");
    }
}

#[rstest]
#[case("interpret", "", false)]
#[case("auto", "", false)]
#[case("auto", "-e 'compile[(FF)]'", true)]
#[case("compile", "", true)]
fn only_what_is_asked_for_is_compiled(#[case] engine: &str, #[case] asking: &str, #[case] compiles: bool) {
    let run = lisp704(&format!(
        "--stats --engine {engine} -e 'ff[x] = [atom[x] → x; T → ff[car[x]]]' {asking} -e 'ff[((A))]'"
    ));
    assert_eq!(!run.err.contains("routines compiled: 0"), compiles, "{}", run.err);
}

#[test]
fn a_function_whose_loop_is_hot_is_compiled_from_its_start_too() {
    let source =
        "last[l] = prog[[v]; A: [null[l] → return[v]]; v := car[l]; l := cdr[l]; go[A]]\nl = count[1000]\n";
    let run = piped("--stats -", format!("{COUNT}{source}maplist[count[100]; λ[[x]; last[l]]]"));
    assert!(run.err.contains("routines compiled: 2"), "{}", run.err);
}

#[rstest]
fn a_trace_is_the_same(
    #[values("interpret", "compile")] engine: &str,
    #[values("--trace ff", "-e 'trace[(FF)]'")] asking: &str,
) {
    let run = lisp704(&format!("--engine {engine} {asking} -e 'ff[((A))]' -e 'untrace[(FF)]' -e 'ff[B]'"));
    assert_eq!(run.err, "ff[((A))]\n  ff[(A)]\n    ff[A]\n    ff = A\n  ff = A\nff = A\n");
}

//! Below the limits things work, and at them the run ends with a short message.

use rstest::rstest;

use crate::support::{lisp704, piped};

fn nested(depth: usize) -> String {
    format!("{}A{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn data_a_million_deep_is_read_marked_compared_and_printed() {
    let deep = nested(1_000_000);
    let out = piped("-", format!("x = {deep}\ny = {deep}\nequal[x; y]\n[x] = y\ncons[x; NIL]")).ok();
    assert!(out == format!("T\nT\n({deep})\n"));
}

#[rstest]
#[case::in_values("(A → ", ")")]
#[case::in_tests("(", " → A)")]
fn deep_data_with_arrows_stays_data(#[case] before: &str, #[case] after: &str) {
    let deep = format!("{}B{}", before.repeat(100_000), after.repeat(100_000));
    assert_eq!(piped("-", format!("x = {deep}\natom[x]")).ok(), "F\n");
}

#[test]
fn conditionals_may_be_nested_in_tests() {
    let nested = format!("{}1{}", "(λ[[y]; ".repeat(50), "][0] < 2 → 1)".repeat(50));
    assert_eq!(piped("-", nested).ok(), "1\n");
}

#[rstest]
#[case::calls(|depth| format!("{}NIL{}", "cons[A; ".repeat(depth), "]".repeat(depth)))]
#[case::sums(|depth| format!("1{}", " + 1".repeat(depth)))]
#[case::sums_of_sums(|depth| format!("[1{0}]{0}", " + 1".repeat(depth / 2)))]
fn the_nesting_limit_counts_levels(#[case] source: fn(usize) -> String) {
    piped("-", source(9_990)).ok();
    piped("-", source(10_010)).fails(2, "nested more than 10000 deep");
}

#[rstest]
fn deep_data_is_translated(#[values("memo8", "linear", "binary")] to: &str) {
    let translation = piped(&format!("translate --to {to}"), format!("ff[{}]\n", nested(100_000))).ok();
    assert!(translation.matches('(').count() >= 100_000);
}

#[rstest]
#[case::recursion("--max-depth 100000", "f[x] = cons[f[x]; x]\nf[A]", "depth limit")]
#[case::allocation("--memory 100000", "f[x] = f[cons[x; x]]\nf[A]", "free storage exhausted")]
#[case::the_704("--memory 704", "f[x] = f[cons[x; x]]\nf[A]", "free storage exhausted")]
#[case::steps("--max-steps 1000", "f[x] = f[x]\nf[A] is undefined", "1000 steps")]
#[case::digits("--max-digits 1000", "f[n] = f[n · n]\nf[2]", "1000 digits")]
#[case::text(
    "--max-text 100000",
    "f[n; x] = [n = 0 → x; T → f[n − 1; cons[x; x]]]\nf[60; A]",
    "too long to print"
)]
fn a_limit_ends_the_run(
    #[case] flag: &str,
    #[case] source: &str,
    #[case] message: &str,
    #[values("interpret", "compile")] engine: &str,
) {
    let run = piped(&format!("{flag} --engine {engine} -"), format!("{source}\nAFTER")).fails(3, message);
    assert!(run.out.is_empty() && run.err.len() < 2000, "{run:?}");
}

#[rstest]
fn a_million_open_brackets_are_refused(
    #[values("[", "(", "f[", "¬")] opener: &str,
    #[values("run", "translate --to memo8", "steps")] command: &str,
) {
    assert!(piped(command, opener.repeat(1_000_000)).fails(2, "error").err.len() < 2000);
}

#[test]
#[cfg(target_os = "linux")]
fn several_machines_share_a_limited_address_space() {
    let line = "ulimit -d 1000000; lisp704 compare --memory 100000000 -e '[A = A]'";
    assert!(crate::manual::shell(line, &crate::support::root()).ok().contains("[A = A]"));
}

#[test]
fn a_message_about_an_exponential_value_is_short() {
    let source = "f[n; x] = [n = 0 → x; T → f[n − 1; cons[x; x]]]\n[f[60; A] → A]\nf[60; A] = f[60; A]";
    let run = piped("-", source).fails(1, "no truth value");
    assert!(run.err.len() < 2000 && run.out == "undefined\nT\n");
}

#[rstest]
fn output_never_overwrites_input(
    #[values("translate --to memo8", "draw --format svg", "explore")] command: &str,
) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "car[(A)]").unwrap();
    lisp704(&format!("{command} {0:?} -o {0:?}", file.path())).fails(2, "would be overwritten");
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "car[(A)]");
}

#[rstest]
fn the_704_has_room_for_the_same_under_each_engine(#[values("interpret", "compile", "auto")] engine: &str) {
    let make = |length| {
        let source = format!("mk[n] = [n = 0 → NIL; T → cons[A; mk[n − 1]]]\natom[mk[{length}]]");
        piped(&format!("--memory 704 --engine {engine} -"), source)
    };
    assert_eq!(make(14_900).ok(), "F\n");
    make(15_000).fails(3, "free storage exhausted");
}

const DELAYED_COUNT: &str = "
    dbl[x] = [null[x] → ⋀; 1 → combine[A; combine[A; dbl[rest[x]]]]]
    inc[n] = [null[n] → (I); first[n] = O → combine[I; rest[n]]; 1 → combine[O; inc[rest[n]]]]
    add[l; n] = [null[l] → n; 1 → add[rest[l]; inc[n]]]
    square[l; k; n] = [null[l] → n; 1 → square[rest[l]; k; add[k; n]]]
    count[k] = square[k; k; ⋀]\n";

#[rstest]
fn a_chain_of_delayed_arguments_takes_no_depth(#[values("interpret", "compile", "auto")] engine: &str) {
    let source = format!("{DELAYED_COUNT}count[{}(A){}]", "dbl[".repeat(9), "]".repeat(9));
    let answer = piped(&format!("--dialect memo8 --max-depth 600 --engine {engine} -"), source).ok();
    assert_eq!(answer, format!("({}I)\n", "O,".repeat(18)));
}

#[rstest]
fn the_depth_limit_is_the_same_after_delayed_arguments(
    #[values("run --engine interpret", "run --engine compile", "steps --lines 1", "steps --lines 100000")]
    command: &str,
) {
    let run = |length| {
        let list = vec!["A"; length].join(",");
        let source = format!("{DELAYED_COUNT}null[combine[count[(A,A,A,A,A,A)]; dbl[({list})]]]");
        piped(&format!("{command} --dialect memo8 --max-depth 20 -"), source)
    };
    run(17).ok();
    run(21).fails(3, "depth limit");
}

#[test]
fn recursion_too_wide_for_the_hosts_stack_goes_on_in_the_interpreter() {
    let parameters: String = (0..40).map(|index| format!("; x{index}")).collect();
    let uses: String = (0..40).map(|index| format!(" ∧ atom[x{index}]")).collect();
    let source = format!(
        "f[n{parameters}] = [null[n] → T; T → f[cdr[n]{parameters}]{uses}]
        mk[n] = [n = 0 → NIL; T → cons[A; mk[n − 1]]]\nf[mk[2000000]{}]",
        "; A".repeat(40)
    );
    assert_eq!(piped("-", source).ok(), "T\n");
}

#[rstest]
#[cfg(target_os = "linux")]
fn deep_expressions_need_no_large_stack(
    #[values("run", "steps --lines 1", "translate --to memo8")] command: &str,
) {
    let folder = tempfile::tempdir().unwrap();
    let source = format!("atom[{}NIL{}]", "cons[A; ".repeat(9_000), "]".repeat(9_000));
    std::fs::write(folder.path().join("deep.lisp"), source).unwrap();
    let run = crate::manual::shell(&format!("ulimit -v 250000; lisp704 {command} deep.lisp"), folder.path());
    assert!(run.ok().trim_end().ends_with(['F', ']']));
}

#[test]
#[cfg(target_os = "linux")]
fn a_call_that_translates_too_deep_for_the_host_is_refused_at_its_place() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("long.lisp"), format!("λ[[g]; g[A{}]][list]", "; A".repeat(28_000)))
        .unwrap();
    let line = "ulimit -v 120000; lisp704 translate --to memo8 --max-nesting 30000 long.lisp";
    let run = crate::manual::shell(line, folder.path());
    assert_eq!(run.status, 2, "{}", run.out);
    assert!(run.out.contains("the host has no memory"), "{}", run.out);
    assert!(run.out.contains("long.lisp:1:8"), "{}", run.out);
}

#[rstest]
#[case::long_lists("b = mk[100000; NIL]\nl[x] = l[apply[list; x]]\nl[b]")]
#[case::large_integers("l[x] = l[x + 1]\nl[7^100000]")]
#[case::printing("l[x] = l[print[x]]\nl[7^30000]")]
fn the_work_of_built_in_functions_counts_as_steps(
    #[case] source: &str,
    #[values("interpret", "compile")] engine: &str,
) {
    let source = format!("mk[n; a] = [n = 0 → a; T → mk[n − 1; cons[A; a]]]\n{source}");
    let run = piped(&format!("--json --max-steps 200000 --engine {engine} -"), source);
    let last: serde_json::Value = serde_json::from_str(run.out.lines().last().unwrap()).unwrap();
    assert_eq!((run.status, last["steps"].as_u64()), (3, Some(200_000)));
    assert!(last["words"].as_u64().unwrap() <= 64 * 200_000 && run.out.len() <= 65 * 200_000);
}
